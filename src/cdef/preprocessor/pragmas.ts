// #pragma. One that is not known to be harmless is refused.

import { needsBindgen, quoted, Refusal } from "../refusal.ts";
import { spelling, type Token } from "../tokens/lexer.ts";
import type { Macros } from "./macros.ts";

const HARMLESS =
  /^(once|region|endregion|mark|warning|comment|message|(GCC|clang) (diagnostic|visibility|system_header|push_options|pop_options|target|poison))\b/;
const PACKINGS = ["1", "2", "4", "8", "16"];

export class Pragmas {
  pack: number | undefined;
  readonly #pushed: { label: string | undefined; pack: number | undefined }[] = [];

  obey(hash: Token, tokens: readonly Token[], macros: Macros): void {
    if (tokens[0]?.text === "pack") {
      const macro = tokens.slice(1).find(({ text }) => macros.get(text));
      if (macro) throw new Refusal(macro, "compilers disagree about macros in #pragma pack, so write the number");
      this.#setPacking(hash, tokens.slice(1));
    } else if (!HARMLESS.test(spelling(tokens))) {
      throw needsBindgen(hash, `${quoted(`#pragma ${spelling(tokens)}`)} is unknown and could change a layout`);
    }
  }

  #setPacking(hash: Token, tokens: readonly Token[]): void {
    const form = tokens.map(({ text }) => text).join("");
    const match = /^\((?:(push|pop)(?:,([A-Za-z_]\w*))?(?:,(\w+))?|(\w*))\)$/.exec(form);
    const [, action, label, afterAction, alone] = match ?? [];
    const value = afterAction ?? alone;
    if (!match || (value && (action === "pop" || !PACKINGS.includes(value)))) {
      throw new Refusal(hash, "#pragma pack takes (), (n), (push), (push, n) or (pop), where n is 1, 2, 4, 8 or 16");
    }
    // Without its value, a macro such as _CRT_PACKING would pass for a label.
    if (action === "push" && label && !value) throw needsBindgen(hash, `${quoted(label)} is not a number`);
    if (action === "pop") {
      this.#pop(hash, label);
      return;
    }
    if (action) this.#pushed.push({ label, pack: this.pack });
    if (value || !action) this.pack = value ? Number(value) : undefined;
  }

  #pop(hash: Token, label: string | undefined): void {
    for (;;) {
      const top = this.#pushed.pop();
      if (!top) throw new Refusal(hash, "this #pragma pack(pop) has no matching push");
      this.pack = top.pack;
      if (label === undefined || top.label === label) return;
    }
  }
}
