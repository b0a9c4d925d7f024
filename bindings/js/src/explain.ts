/** The explanations of diagnostic codes. A bundler leaves them out of a program that asks for none. */

import { explanations } from "../generated/explanations.js";
import { call } from "./call.js";
import type { Severity } from "./diagnostics.js";

/** What a diagnostic code means. */
export interface Explanation {
  code: string;
  severity: Severity;
  summary: string;
  /** Why it matters and what to do, in Markdown. */
  explanation: string;
  /** The mistake, and the same without it. */
  example: { notation: "shell" | "words"; setup: string; bad: string; good: string } | null;
}

/** Explains a code such as `dtl/enum-mismatch`. */
export function explain(code: string): Explanation {
  const all: Explanation[] = JSON.parse(explanations);
  const find = (name: string) => all.find((it) => it.code === name);
  // The module also knows a code's short names, and offers the nearest to one that is mistyped.
  return (
    find(code) ?? (find(call("find_code", { inputs: [code] }, {}).details as string) as Explanation)
  );
}
