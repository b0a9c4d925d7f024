/**
 * Read, write, validate and convert DWD, DTL and TDAT files.
 *
 * In a browser, `await init()` once before any other call. Node needs no set-up.
 */

export type { Diff, Merged, TableDiff, Updated } from "./changes.js";
export { diff, merge, update } from "./changes.js";
export type { Diagnostic, Edit, ErrorKind, Fix, Severity } from "./diagnostics.js";
export { PipetabError } from "./diagnostics.js";
export { type Explanation, explain } from "./explain.js";
export type { Rewrite } from "./files.js";
export { convert, fix, format, validate } from "./files.js";
export type * from "./options.js";
export type { Analysis, Evaluation, Facts, TestReport, WantedFact } from "./rules.js";
export { Rule } from "./rules.js";
export type { Proof } from "./sealing.js";
export { edit, seal, verify, verifyToken } from "./sealing.js";
export type { DtlDocument, DtlField, DtlTable, Row } from "./tables.js";
export { DtlType, parse, stringify } from "./tables.js";
export { init } from "./wasm.js";
