/** From JavaScript's arguments to a call of the module, and back. */

import { type Diagnostic, type ErrorKind, PipetabError, placeInString } from "./diagnostics.js";
import type { CheckOptions, ImportOptions, Input } from "./options.js";
import { callModule, type Receiver } from "./wasm.js";

/** @internal */
export interface Request {
  inputs: Input[];
  /** The number of the rule that the call uses or loads. */
  rule?: number;
  /** What the diagnostics are about, if not the first input. Null for a text that the caller never saw. */
  about?: Input | null;
  /** Whether they are about the output, if there is one. */
  isAboutOutput?: boolean;
  /** Whether they can be about any of the inputs. Each then keeps the `path` that says which. */
  hasPeers?: boolean;
  receiver?: Omit<Receiver, "input" | "output">;
}

/** @internal */
export interface Reply {
  /** Undefined if it is not UTF-8. */
  output: string | undefined;
  details: unknown;
  diagnostics: Diagnostic[];
}

interface Report extends Omit<Reply, "output"> {
  error: { kind: ErrorKind; message: string; help: string | null } | null;
}

const utf8 = new TextDecoder("utf-8", { fatal: true, ignoreBOM: true });

/** @internal Runs the operation `name`, and throws its error. */
export function call(name: string, request: Request, options: CheckOptions): Reply {
  const { encoding, onWarning: _, ...given }: ImportOptions = options;
  const inputs = request.inputs.map((input) => decoded(input, encoding));
  const about = request.about === undefined ? inputs[0] : request.about;
  const bytes = inputs.map(toBytes);
  let output: string | undefined;
  const receiver = {
    ...request.receiver,
    input: (at: number) => bytes[at],
    output: (written: Uint8Array) => (output = decode(written)),
  };
  const json = callModule(name, JSON.stringify(given, forLibrary), request.rule ?? 0, receiver);
  const { error, details, diagnostics: found }: Report = JSON.parse(json);
  const path = options.name ?? "<input>";
  const unplaced =
    about === null
      ? {
          line: null,
          column: null,
          end_line: null,
          end_column: null,
          start: null,
          end: null,
          fix: null,
        }
      : {};
  // An offset would not say in which text it is.
  const own = request.hasPeers ? { start: null, end: null, fix: null } : { path, ...unplaced };
  const diagnostics = found.map((it) => ({ ...it, ...own }));
  const subject = request.isAboutOutput && !error ? output : about;
  if (typeof subject === "string" && diagnostics.length > 0) placeInString(diagnostics, subject);
  if (error) throw new PipetabError(error.kind, error.message, error.help, diagnostics);
  return { output, details, diagnostics };
}

/** @internal The output of a call, whose warnings are passed on. */
export function callForText(name: string, request: Request, options: CheckOptions): string {
  const reply = call(name, request, options);
  warn(reply.diagnostics, options);
  return textOf(reply);
}

/** @internal */
export function textOf({ output, diagnostics }: Reply): string {
  if (output !== undefined) return output;
  throw new PipetabError("invalid", "the input is not UTF-8", "save it as UTF-8", diagnostics);
}

/** @internal */
export function warn(diagnostics: Diagnostic[], { onWarning }: CheckOptions): void {
  for (const it of diagnostics) {
    const place = it.line === null ? it.path : `${it.path}:${it.line}:${it.column}`;
    if (onWarning) onWarning(it);
    else if (it.severity === "warning") console.warn(`${place}: warning[${it.code}] ${it.message}`);
  }
}

function decode(bytes: Uint8Array): string | undefined {
  try {
    return utf8.decode(bytes);
  } catch (error) {
    if (error instanceof TypeError) return undefined;
    throw error;
  }
}

/** The module reads only UTF-8, and leaves other encodings to the host. */
function decoded(input: Input, encoding: string | undefined): Input {
  if (encoding === undefined || input === undefined || typeof input === "string") return input;
  try {
    // Without `stream`, some versions of Node read Windows-1252 as Latin-1.
    const decoder = new TextDecoder(encoding, { fatal: true });
    return decoder.decode(input, { stream: true }) + decoder.decode();
  } catch (error) {
    if (error instanceof RangeError)
      throw new PipetabError("usage", `there is no encoding ${encoding}`);
    throw new PipetabError("invalid", `the input is not valid ${encoding}`);
  }
}

function toBytes(input: unknown): Uint8Array {
  if (ArrayBuffer.isView(input))
    return new Uint8Array(input.buffer, input.byteOffset, input.byteLength);
  if (input instanceof ArrayBuffer) return new Uint8Array(input);
  if (typeof input !== "string")
    throw new PipetabError("usage", "the input is not a string or a Uint8Array");
  // TextEncoder would replace it in silence.
  if (!input.isWellFormed()) {
    const line = input.slice(0, input.search(/\p{Surrogate}/u)).split("\n").length;
    throw new PipetabError(
      "invalid",
      `line ${line} has half of a surrogate pair, which is no character`,
    );
  }
  return new TextEncoder().encode(input);
}

/**
 * The library decides what each option means. So it has to see one that is `undefined`, and it
 * gets the bytes of a key as they are.
 */
function forLibrary(this: Record<string, unknown>, name: string, value: unknown): unknown {
  // By now `value` has been through `toJSON`, which a Buffer has.
  const given = this[name];
  if (!ArrayBuffer.isView(given) && !(given instanceof ArrayBuffer)) return value ?? null;
  return { hex: Array.from(toBytes(given), (byte) => byte.toString(16).padStart(2, "0")).join("") };
}
