/** Every calling convention. Its place here is its number in native/classifiers.c. */
export const ABIS = ["sysv", "win64"] as const;

export type Abi = (typeof ABIS)[number];
