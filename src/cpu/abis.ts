// The names of the calling conventions.

/** Every calling convention. Its place here is its number in native/classifiers.c. */
export const ABIS = ["sysv", "win64", "aapcs64", "darwin-arm64", "win-arm64"] as const;

export type Abi = (typeof ABIS)[number];

/**
 * What types have said of a convention that the program did not name. Programs rely on that, so it stays.
 * As an alias, it would be a name that their declaration files cannot reach.
 */
export interface Unnamed {
  readonly abi: "sysv" | "win64";
}
