// A library's table of symbols.

/** Each symbol is made when it is first read, so a large table is cheap. As on Bun and Deno, it can be replaced. */
export function lazySymbols(makers: readonly (readonly [name: string, make: () => unknown])[]): object {
  const symbols = {};
  for (const [name, make] of makers) {
    let made: unknown;
    // This fails, harmlessly, if the program has frozen the table.
    const set = (value: unknown): void => void Reflect.defineProperty(symbols, name, { value, writable: true });
    function get(): unknown {
      made ??= make();
      set(made);
      return made;
    }
    Object.defineProperty(symbols, name, { get, set, enumerable: true, configurable: true });
  }
  return symbols;
}
