/** The options. Each has the name and the meaning of the command's flag: `dateOrder` is `--date-order`. */

import type * as groups from "./declared.js";
import type { Diagnostic } from "./diagnostics.js";

export type { InputFormat, Key } from "./declared.js";

/** The text of a file, or its bytes. */
export type Input = string | Uint8Array;

export type OutputFormat = Exclude<groups.InputFormat, "dmn"> | "markdown" | "html";

export interface CheckOptions extends groups.Input, Omit<groups.Checking, "threads"> {
  /** Gets each warning and info of a call that succeeds. Without it, warnings go to `console.warn`. */
  onWarning?: (diagnostic: Diagnostic) => void;
}

/** Where the table is in CSV or JSON, and how to read its cells. */
export interface ImportOptions
  extends CheckOptions,
    groups.Selection,
    groups.Finding,
    groups.Types,
    groups.Dialect {}

/** What opens an encrypted file. While one is given, no diagnostic shows a cell. */
export interface SecretOptions extends groups.Secrets {}

/** What a sealed file has to prove. */
export interface ProofOptions extends SecretOptions, groups.Proofs, Pick<groups.Verifying, "key"> {}

export interface ValidateOptions
  extends Omit<CheckOptions, "onWarning" | "strict">,
    groups.Constraints,
    SecretOptions {}

export interface ParseOptions extends ImportOptions, ProofOptions {
  /** Gives floats and JSON cells as their text, with every digit. */
  rawNumbers?: boolean;
}

export interface WriteOptions
  extends Omit<CheckOptions, "name" | "from">,
    groups.Selection,
    groups.Types,
    groups.Writing {}

export interface ConvertOptions extends ImportOptions, ProofOptions, WriteOptions {
  to: OutputFormat;
}

export interface RewriteOptions extends Omit<CheckOptions, "onWarning">, groups.Rewriting {}

export interface VerifyOptions extends CheckOptions, ProofOptions, groups.Verifying {}

export interface SealOptions
  extends CheckOptions,
    SecretOptions,
    Omit<groups.Proofs, "legacy">,
    groups.Signing,
    groups.Sealing {}

export interface EditOptions
  extends Omit<SealOptions, keyof groups.Sealing>,
    groups.Changing,
    groups.Constraints {}

export interface DiffOptions
  extends Omit<ImportOptions, "columns" | "where">,
    ProofOptions,
    groups.Constraints,
    groups.Matching,
    groups.Comparing {}

export interface UpdateOptions
  extends Omit<ImportOptions, "columns" | "where">,
    EditOptions,
    groups.Matching,
    groups.Updating {}

export interface MergeOptions
  extends Omit<EditOptions, "base" | "onWarning">,
    groups.Matching,
    groups.Merging {}

export interface VerifyTokenOptions
  extends CheckOptions,
    Omit<ProofOptions, "require" | "legacy">,
    groups.Tokens {}

export interface EvaluateOptions
  extends Pick<CheckOptions, "strict" | "ignore" | "onWarning">,
    groups.Evaluating {}

export interface AnalyzeOptions extends Pick<CheckOptions, "onWarning">, groups.Analyzing {}
