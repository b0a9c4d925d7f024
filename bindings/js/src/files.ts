/** The functions from the text of a file to another text, or to a report. */

import { call, callForText, textOf } from "./call.js";
import type { Diagnostic } from "./diagnostics.js";
import type { ConvertOptions, Input, RewriteOptions, ValidateOptions } from "./options.js";

/**
 * Finds every mistake in DWD, DTL or TDAT. The file is valid if none has the severity `error`.
 * With the text of a `pipetab.toml` as `config`, and a `name`, it checks the constraints too.
 *
 * @throws {PipetabError} If its format cannot be told, or `config` has a mistake.
 */
export function validate(input: Input, options: ValidateOptions = {}): Diagnostic[] {
  return call("validate", { inputs: [input] }, options).diagnostics;
}

/**
 * Writes a file in another format, with every value exact.
 *
 * @throws {PipetabError} If it has a mistake, or a value that the format cannot hold.
 * @example
 * convert("due\n03/04/2026\n", { from: "csv", to: "dtl", dateOrder: "dmy" })
 */
export function convert(input: Input, options: ConvertOptions): string {
  return callForText("convert", { inputs: [input] }, options ?? {});
}

/** What `fix` or `format` made of a file. */
export interface Rewrite {
  text: string;
  /** A sealed file is left as it is, since a change could void its proofs. */
  status: "changed" | "unchanged" | "sealed";
  /** How many mistakes of each code were mended. */
  fixed: Record<string, number>;
  /** The changes that `unsafe` allowed. */
  guesses: { code: string; line: number; old: string; new: string }[];
  /** What is still wrong with `text`. */
  diagnostics: Diagnostic[];
}

/** Mends each mistake in DWD, DTL or TDAT that has only one reading. */
export function fix(input: Input, options: RewriteOptions = {}): Rewrite {
  return rewrite("fix", input, options);
}

/** Gives DWD, DTL or TDAT its canonical layout. */
export function format(input: Input, options: RewriteOptions = {}): Rewrite {
  return rewrite("format", input, options);
}

function rewrite(name: string, input: Input, options: RewriteOptions): Rewrite {
  const reply = call(name, { inputs: [input], isAboutOutput: true }, options);
  const details = reply.details as Pick<Rewrite, "status" | "guesses"> & {
    fixed: [string, number][];
  };
  const fixed = Object.fromEntries(details.fixed);
  return { ...details, fixed, text: textOf(reply), diagnostics: reply.diagnostics };
}
