/** `cargo xtask docs` writes this file from crates/pipetab-api/src/options/mod.rs. */

/** The text or the bytes of a key file. A public key may also be a wallet. */
export type Key = string | Uint8Array;
export type InputFormat = "dtl" | "tdat" | "dwd" | "csv" | "tsv" | "json" | "ndjson" | "dmn";
type Several<T> = T | readonly T[];

export interface Input {
  /** The format of the input. By default it is detected from the extension, and then the content. */
  from?: InputFormat;
  /** What messages call the input. Its extension tells the format, and its stem names a table. */
  name?: string;
}

export interface Checking {
  /** Fail on warnings too. */
  strict?: boolean;
  /** Do not report or fix these codes. Only `validate` can ignore an error, since anything else would then lose rows. */
  ignore?: Several<string>;
  /** Keep at most this many diagnostics of each severity, and count the rest. The default is 100, and 0 keeps all. */
  maxErrors?: number;
  /** Use at most this many threads. The default is one for each core, and no result depends on it. */
  threads?: number;
}

export interface Constraints {
  /** A `pipetab.toml`, whose constraints `validate` checks and `append`, `edit`, `update` and `merge` keep. Python takes its path. The other packages take its text, and find the input in it by `name`. */
  config?: string;
  /** The other files that `config` names: the text or the bytes of each, under its path from `pipetab.toml`. */
  files?: Readonly<Record<string, string | Uint8Array>>;
}

export interface Selection {
  /** Read only this table. If the input's table has no name, as in CSV, this names it. */
  table?: string;
  /** If a value cannot be converted exactly, replace it and warn instead of failing. */
  lossy?: boolean;
  /** Keep only these columns, in this order. In a single text, put a name that contains a comma in double quotes. */
  columns?: Several<string>;
  /** Keep only the rows that pass all of these tests, such as `state=open`, `qty>=100` or `country in NO, SE`. A table that lacks a column named here or in `columns` is left out with a warning. */
  where?: Several<string>;
}

export interface Finding {
  /** Read the first row as data, and name the columns column_1, column_2 and so on. */
  noHeader?: boolean;
  /** Skip this many lines or rows at the start. By default, titles above the header are skipped with a warning. */
  skipRows?: number;
  /** Skip this many rows at the end, not counting empty ones. */
  skipFooter?: number;
  /** Skip the lines or rows that start with this character. */
  comment?: string;
  /** Read only these cells of a worksheet or a CSV file, such as A5:F15. */
  range?: string;
  /** The path to the rows in JSON input, such as /result/records. */
  rowsAt?: string;
  /** Read each member of a JSON object as a column, as in `{"id":[1,2]}`. */
  orient?: "columns";
}

export interface Types {
  /** Set column types in DTL's notation, such as `id:i,zip:s,state:e(open,paid)`. If a column is listed twice, the later type is used. */
  schema?: string;
  /** Read this word as null in any column. */
  null?: Several<string>;
  /** Whether the day or the month comes first in dates such as 03/04/2026. */
  dateOrder?: "dmy" | "mdy";
  /** The decimal mark, which decides how to read numbers such as 1,234. */
  decimal?: "point" | "comma";
  /** The time zone to assume for times without one, such as UTC, +01:00 or Europe/Oslo. */
  assumeTz?: string;
  /** Do not add or remove the apostrophe that stops a spreadsheet from running CSV or TSV text as a formula. */
  rawText?: boolean;
}

export interface Dialect {
  /** Read every column as text, unless `schema` or the file states its type. */
  noInfer?: boolean;
  /** The delimiter of CSV input: one character, or `tab`. By default it is detected. */
  delimiter?: string;
  /** The quote character of CSV input, or `none`. The default is the double quote. */
  quote?: string;
  /** The escape character of CSV input, such as a backslash. It makes the quote, delimiter or line break after it part of the value. */
  escape?: string;
  /** The encoding of CSV or JSON input, such as windows-1251 or shift_jis. By default it is detected. */
  encoding?: string;
}

export interface Writing {
  /** In JSON output, include the file's header and each column's type. */
  withSchema?: boolean;
  /** The delimiter of CSV or TSV output: one character, or `tab`. */
  outDelimiter?: string;
  /** Start CSV or TSV output with a byte order mark, so that Excel reads it as UTF-8. */
  bom?: boolean;
  /** How a converted rule answers when several scenarios match. For a rule made from a sheet, the default is `unique`. */
  hitPolicy?: string;
  /** List every value that an input or output of a converted rule can have, highest priority first, as in `risk=High,Low`. */
  values?: Several<string>;
  /** When writing a rule as a table, give each scenario a column (grid, the default) or a row (rows). */
  layout?: "grid" | "rows";
}

export interface Rewriting {
  /** Leave the columns of TDAT unaligned. In the packages, it also asks for a token in its one-line form. */
  compact?: boolean;
  /** When fixing a file, apply guesses too. */
  unsafe?: boolean;
  /** When fixing a file, renew its row counts too, as after settling a merge conflict. */
  recount?: boolean;
}

export interface Matching {
  /** The columns that identify a row. The default is the table's key in `config`. With no key, rows are matched by their order. */
  by?: Several<string>;
  /** The path by which `config` knows the file. Its extension also tells `merge` the format. */
  path?: string;
}

export interface Comparing {
  /** Leave these columns out of a diff. */
  ignoreColumns?: Several<string>;
}

export interface Updating {
  /** Add and change rows by their key, and remove none. The new rows may lack other columns. */
  upsert?: boolean;
  /** Remove the rows that have the keys of the new rows. */
  delete?: boolean;
  /** Let the table's columns and types follow those of the new rows. */
  alter?: boolean;
  /** Allow the table to lose all its rows. */
  allowEmpty?: boolean;
  /** Write nothing, and give the differences instead. */
  dryRun?: boolean;
}

export interface Evaluating {
  /** The value of a condition for which no fact is given. The default is `unknown`. */
  missing?: "unknown" | "false";
}

export interface Analyzing {
  /** The number of steps after which the analysis of a rule gives up. */
  workLimit?: number;
}

export interface Secrets {
  /** Decrypt the file with this secret, and fail if it was not encrypted with it. Sealing and rekeying encrypt with it, and only they accept several. While a secret, an identity or a recipient is set, no diagnostic shows a cell. */
  secret?: Several<Key>;
  /** A passphrase to use as a secret. */
  passphrase?: string;
}

export interface Proofs {
  /** Trust each key in this list, in addition to `key` or `trust`. */
  signers?: Key;
  /** Require every data table to be sealed with at least these modes, such as S2,W1. */
  require?: string;
  /** Accept a file sealed by `dtl-parser` 1.2, although it cannot prove that its rows are complete. */
  legacy?: boolean;
}

export interface Verifying {
  /** Require a signature by one of these keys. Each is a wallet or a key file. */
  key?: Several<Key>;
  /** Require every row of every table to be signed by all the keys given. */
  allKeys?: boolean;
  /** When verifying, accept a signed file without checking who signed it. */
  integrityOnly?: boolean;
}

export interface Signing {
  /** The private key to sign with. */
  key?: Key;
  /** When a file is changed or sealed again, require it to be signed already by one of these keys, one of `signers`, or `key`. */
  trust?: Several<Key>;
  /** When sealing, replace hashes and signatures that no longer match. When changing a file, drop other people's row signatures that the change invalidates. */
  reseal?: boolean;
  /** The algorithm of `key`. Only a key in hex needs it. */
  algorithm?: "ed25519" | "secp256k1";
}

export interface Sealing {
  /** The modes to seal with, such as S2,W1. The default is the modes that the file declares. */
  mode?: string;
  /** Seal only these tables, together with `table` if that is set. */
  tables?: Several<string>;
  /** In mode W2, sign only these rows, such as 1,4-6. They count from 1. */
  rows?: string;
  /** The blockchain id to record in the file's `@sec` line. */
  chainId?: string;
}

export interface Changing {
  /** Require the file to have this digest still, so that your change cannot undo a later one. */
  base?: string;
  /** Let an edit put the text of an encrypted row in the clear. */
  allowPlaintext?: boolean;
}

export interface Merging {
  /** Also trust each key in this list, but only for the base, which someone who has left may have signed. */
  baseSigners?: Key;
}

export interface Tokens {
  /** The kind of token to issue or to require. */
  kind?: "id" | "access";
  /** Require an ID token with this issuer. */
  issuer?: string;
  /** Require an ID token that lists this audience. */
  audience?: string;
  /** Require an access token that grants this scope on the `resource`. */
  scope?: string;
  /** The resource on which `scope` must be granted. */
  resource?: string;
  /** The time at which a token must be valid. The default is now. */
  at?: Date | string;
  /** The number of seconds by which the clock of a token's issuer may be off. */
  leeway?: number;
}
