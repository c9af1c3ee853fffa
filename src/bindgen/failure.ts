// The error for what the user can mend.

/** A problem with the user's input or machine. Its message says all there is to say, so it needs no stack trace. */
export class Failure extends Error {}

/** The command line itself is wrong. */
export class UsageError extends Error {}
