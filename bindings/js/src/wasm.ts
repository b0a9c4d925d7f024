/** Loading the WebAssembly module, and calling it. */

import instantiate, {
  __wbg_reset_state,
  call,
  hasRule,
  initSync,
} from "../generated/pipetab_js.js";
import { PipetabError } from "./diagnostics.js";

/** @internal Gives a call its inputs, and takes its results. Its methods must not throw. */
export interface Receiver {
  input(at: number): Uint8Array | undefined;
  output(bytes: Uint8Array): void;
  table?(json: string): void;
  rows?(count: number, json: string): void;
}

interface Location {
  url?: () => URL;
  bytes?: () => Uint8Array<ArrayBuffer>;
}

let location: Location = {};
let loading: Promise<unknown> | undefined;
let isLoaded = false;

/** @internal Says where the module's file is. */
export function locate(where: Location): void {
  location = where;
}

/**
 * Loads the WebAssembly module. A browser needs this once, and Node never.
 *
 * @param source The URL, the bytes or the compiled module of `pipetab/pipetab.wasm`. By default it
 * is fetched from beside this script.
 */
export async function init(source?: string | Uint8Array | object): Promise<void> {
  loading ??= instantiate({
    module_or_path: source ?? location.url?.() ?? location.bytes?.() ?? "",
  });
  try {
    await loading;
    isLoaded = true;
  } catch (error) {
    loading = undefined;
    throw error;
  }
}

/** @internal Whether the module still has the rule with this number. */
export const isRuleLoaded: (rule: number) => boolean = hasRule;

/** @internal The report of the operation `name`, as JSON. */
export function callModule(
  name: string,
  options: string,
  rule: number,
  receiver: Receiver,
): string {
  if (!isLoaded) {
    if (!location.bytes) {
      throw new PipetabError("usage", "pipetab is not loaded yet", "call `await init()` first");
    }
    initSync({ module: location.bytes() });
    isLoaded = true;
  }
  try {
    return call(name, options, rule, receiver);
  } catch (cause) {
    // The module was stopped halfway, so the next call gets a new one.
    __wbg_reset_state();
    const error = new PipetabError(
      "read",
      `pipetab could not finish: ${cause}`,
      "WebAssembly has at most 4 GiB of memory; the command streams files of any size",
    );
    throw Object.assign(error, { cause });
  }
}
