/** From files to rows, and back. */

import { call, callForText, warn } from "./call.js";
import { type Diagnostic, PipetabError } from "./diagnostics.js";
import { parseJson, toJson } from "./json.js";
import type { Input, InputFormat, OutputFormat, ParseOptions, WriteOptions } from "./options.js";

/** The type of a column, by its letter in DTL. */
export const DtlType = {
  /** A `string`. */
  STRING: "s",
  /** A `number`, or a `bigint` past 2^53 − 1. */
  INTEGER: "i",
  /** A `number`. */
  FLOAT: "f",
  BOOLEAN: "b",
  /** A `string` such as `2026-03-31`. */
  DATE: "D",
  /** A `string` such as `2026-03-31T09:30:00+01:00`. */
  TIMESTAMP: "T",
  UUID: "u",
  /** An object or an array. */
  JSON: "j",
  /** An array of the field's `elementType`. */
  ARRAY: "a",
  /** One of the field's `enumValues`. */
  ENUM: "e",
} as const;
export type DtlType = (typeof DtlType)[keyof typeof DtlType];

/** A column. */
export interface DtlField {
  name: string;
  type: DtlType;
  enumValues?: string[];
  elementType?: DtlType;
}

/** A value for each field. An empty cell is `null`. */
// biome-ignore lint/suspicious/noExplicitAny: a cell can be assigned to a variable of its type.
export type Row = Record<string, any>;

export interface DtlTable<R = Row> {
  name: string;
  fields: DtlField[];
  rows: R[];
}

/** The tables of a file in any format. Those of a rule are its grids. */
export interface DtlDocument<R = Row> {
  format: InputFormat;
  /** These three are from the header of DTL. */
  version?: string;
  domain?: string;
  profile?: string;
  tables: DtlTable<R>[];
  /** What had to be assumed. */
  warnings: Diagnostic[];
}

/**
 * Reads all tables of a file. Given a `key` or a `secret`, it verifies the file first.
 *
 * @typeParam R The type of the rows, which is not checked.
 * @throws {PipetabError} If the file has a mistake.
 * @example
 * parse("parts\n|sku:s|stock:i\n|\"A-1\"|120\n").tables[0].rows // [{ sku: "A-1", stock: 120 }]
 */
export function parse<R = Row>(input: Input, options: ParseOptions = {}): DtlDocument<R> {
  const { rawNumbers = false, ...rest } = options;
  const tables: DtlTable[] = [];
  let addRows = (_count: number, _json: string) => {};
  const receiver = {
    table(json: string) {
      const table: DtlTable = { ...JSON.parse(json), rows: [] };
      tables.push(table);
      addRows = rowAdder(table, rawNumbers);
    },
    rows: (count: number, json: string) => addRows(count, json),
  };
  const reply = call(
    rawNumbers ? "parse_raw_numbers" : "parse",
    { inputs: [input], receiver },
    rest,
  );
  warn(reply.diagnostics, options);
  return {
    ...(reply.details as DtlDocument),
    tables: tables as DtlTable<R>[],
    warnings: reply.diagnostics,
  };
}

type Tables = Omit<DtlDocument<object>, "format" | "warnings">;

/** What adds rows to `table`, given all their cells in one JSON array. */
function rowAdder(
  { fields, rows }: DtlTable,
  rawNumbers: boolean,
): (count: number, json: string) => void {
  const names = fields.map((field) => field.name);
  // In a copy of this, `__proto__` is an own property, and assigning to it sets no prototype.
  const blank: Row = Object.fromEntries(names.map((name) => [name, null]));
  const decoders = fields.map((field) => decoder(field, rawNumbers));
  return (count, json) => {
    const cells: unknown[] = JSON.parse(json);
    for (let at = 0, left = count; left > 0; left--) {
      const row = { ...blank };
      for (let column = 0; column < names.length; column++) {
        const cell = cells[at++];
        const decode = decoders[column];
        if (cell !== null) row[names[column] as string] = decode ? decode(cell) : cell;
      }
      rows.push(row);
    }
  };
}

function decoder(field: DtlField, rawNumbers: boolean): ((cell: unknown) => unknown) | undefined {
  if (field.type === DtlType.INTEGER) return integer;
  if (field.elementType === DtlType.INTEGER) return (cell) => (cell as unknown[]).map(integer);
  if (field.type === DtlType.JSON && !rawNumbers) return (cell) => parseJson(cell as string, false);
  return undefined;
}

/** A long one comes as a string. */
function integer(cell: unknown): unknown {
  if (typeof cell !== "string") return cell;
  return Number.isSafeInteger(Number(cell)) ? Number(cell) : BigInt(cell);
}

/**
 * Writes tables as the text of a file.
 *
 * @param tables Rows under the name of each table, whose values decide the types. A document from
 * `parse` keeps its types and its header.
 * @throws {PipetabError} If the format cannot hold a value.
 * @example
 * stringify({ PARTS: [{ sku: "A-1", stock: 120 }] }, "dtl")
 */
export function stringify(
  tables: Tables | Record<string, readonly object[]>,
  format: OutputFormat = "dtl",
  options: WriteOptions = {},
): string {
  const input = isDocument(tables) ? documentAsJson(tables) : tablesAsJson(tables);
  const settings = { ...options, name: "<tables>", from: "json", to: format } as const;
  return callForText("convert", { inputs: [input], about: null }, settings);
}

function isDocument(value: unknown): value is Tables {
  const { tables, warnings } = Object(value) as Partial<DtlDocument>;
  const isTable = (it: DtlTable) => Array.isArray(it?.fields) && Array.isArray(it.rows);
  return Array.isArray(tables) && tables.every(isTable) && (tables.length > 0 || !!warnings);
}

function tablesAsJson(tables: Record<string, readonly object[]>): string {
  if (Object.prototype.toString.call(tables) !== "[object Object]") {
    throw new PipetabError(
      "usage",
      "the tables have no names",
      "give them as in `{ PARTS: rows }`",
    );
  }
  const members = Object.entries(tables).map(
    ([name, rows]) => `${JSON.stringify(name)}:${rowsAsJson(name, rows, toJson)}`,
  );
  return `{${members.join()}}`;
}

function rowsAsJson(
  table: string,
  rows: unknown,
  write: (row: Row, place: () => string) => string,
): string {
  if (!Array.isArray(rows)) throw new PipetabError("usage", `${table} is not an array of rows`);
  const lines = Array.from(rows, (row: unknown, at) => {
    const place = () => `${table}[${at}]`;
    if (Object.prototype.toString.call(row) === "[object Object]") return write(row as Row, place);
    throw new PipetabError("refused", `${place()} is not an object`);
  });
  return `[\n${lines.join(",\n")}]`;
}

/** In the shape of `convert --with-schema`. */
function documentAsJson({ version, domain, profile, tables }: Tables): string {
  const written = tables.map(({ name, fields, rows }) => {
    const schema = fields.map(({ name, type, enumValues, elementType }) => {
      const argument = enumValues?.join() ?? elementType;
      return { name, type: argument === undefined ? type : `${type}(${argument})` };
    });
    const types = new Map(fields.map((field) => [field.name, field.elementType ?? field.type]));
    const writeRow = (row: Row, place: () => string) => {
      const cells = Object.entries(row).map(
        ([key, value]) =>
          `${JSON.stringify(key)}:${cellAsJson(value, types.get(key), () => `${place()}.${key}`)}`,
      );
      return `{${cells.join()}}`;
    };
    const head = `"table":${JSON.stringify(name)},"schema":${JSON.stringify(schema)}`;
    return `{${head},"rows":${rowsAsJson(name, rows, writeRow)}}`;
  });
  const header = domain
    ? `${JSON.stringify({ format: "dtl", version, domain, profile }).slice(0, -1)},`
    : "{";
  return `${header}"tables":[${written.join()}]}`;
}

/** A float or a JSON cell may be the text that `rawNumbers` gave. */
function cellAsJson(value: unknown, type: DtlType | undefined, place: () => string): string {
  if (type === DtlType.JSON && typeof value === "string" && isJson(value)) return value;
  if (type !== DtlType.FLOAT) return toJson(value, place);
  if (Array.isArray(value))
    return `[${Array.from(value, (it) => cellAsJson(it, type, place)).join()}]`;
  if (typeof value === "string" && /^-?\d[\d.eE+-]*$/.test(value)) return value;
  return Object.is(value, -0) ? "-0.0" : toJson(value, place);
}

function isJson(text: string): boolean {
  try {
    return JSON.parse(text) !== undefined;
  } catch {
    return false;
  }
}
