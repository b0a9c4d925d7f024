/** Tables that change: diff, update and merge. */

import { call, type Reply, textOf, warn } from "./call.js";
import type { Diagnostic } from "./diagnostics.js";
import { parseJson } from "./json.js";
import type { DiffOptions, Input, MergeOptions, UpdateOptions } from "./options.js";
import type { Row } from "./tables.js";

/** What differs in one table. */
export interface TableDiff {
  name: string;
  status: "added" | "removed" | "changed";
  key: string[];
  columns: {
    added: string[];
    removed: string[];
    renamed: { from: string; to: string }[];
    retyped: { name: string; from: string; to: string }[];
  };
  added: Row[];
  removed: Row[];
  changed: { key: Row; row: number; cells: Record<string, { from: unknown; to: unknown }> }[];
}

/** What differs between two files. */
export interface Diff {
  isEmpty: boolean;
  /** The tables that differ. A float is the nearest number here, and exact in `json`. */
  tables: TableDiff[];
  /** What has changed in the key slots, the modes and the signer. */
  seal: { what: string; from: string | null; to: string | null }[];
  /** The three formats of `pipetab diff`. */
  text: string;
  markdown: string;
  json: string;
}

/** The result of `update`. */
export interface Updated {
  /** The new file, or null after a dry run. */
  text: string | null;
  table: string;
  added: number;
  changed: number;
  removed: number;
  /** The differences after a dry run, and otherwise null. */
  diff: Diff | null;
}

/** The result of `merge`. */
export interface Merged {
  /** The merged file. It has git's markers around each conflict. */
  text: string;
  clean: boolean;
  /** An error for each conflict, and any warnings and infos. */
  diagnostics: Diagnostic[];
}

/**
 * Compares the tables of two files. `by` names the columns of their key.
 *
 * @throws {PipetabError} If a file has a mistake, or a key is null or not unique.
 */
export function diff(before: Input, after: Input, options: DiffOptions = {}): Diff {
  const reply = call("diff", { inputs: [before, after], hasPeers: true }, options);
  warn(reply.diagnostics, options);
  return diffOf(reply);
}

/** Makes a table of a DTL or TDAT file hold `rows`. Its types, comments and unchanged lines stay. */
export function update(file: Input, rows: Input, options: UpdateOptions = {}): Updated {
  const reply = call("update", { inputs: [file, rows], hasPeers: true }, options);
  warn(reply.diagnostics, options);
  const { table, added, changed, removed } = reply.details as Omit<Updated, "text" | "diff">;
  const counts = { table, added, changed, removed };
  if (options.dryRun) return { ...counts, text: null, diff: diffOf(reply) };
  return { ...counts, text: textOf(reply), diff: null };
}

/** Merges two changed versions of a DTL or TDAT file. A conflict throws nothing: check `clean`. */
export function merge(base: Input, ours: Input, theirs: Input, options: MergeOptions = {}): Merged {
  const reply = call("merge", { inputs: [base, ours, theirs], hasPeers: true }, options);
  const { clean } = reply.details as Pick<Merged, "clean">;
  return { text: textOf(reply), clean, diagnostics: reply.diagnostics };
}

function diffOf(reply: Reply): Diff {
  const json = textOf(reply);
  const { tables, seal = [] }: Pick<Diff, "tables"> & Partial<Diff> = parseJson(json);
  const { text, markdown } = reply.details as Pick<Diff, "text" | "markdown">;
  return { isEmpty: tables.length + seal.length === 0, tables, seal, text, markdown, json };
}
