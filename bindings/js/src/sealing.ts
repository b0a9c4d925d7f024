/** Sealed DTL files and tokens. */

import { callForText } from "./call.js";
import { parseJson } from "./json.js";
import type {
  EditOptions,
  Input,
  SealOptions,
  VerifyOptions,
  VerifyTokenOptions,
} from "./options.js";
import type { Row } from "./tables.js";

/** What a sealed file proves: the `proof` of `pipetab dtl verify --output-format json`. */
export interface Proof {
  digest: string;
  /** The wallet that signed the file. It means something only if it is `trusted`. */
  signer: string | null;
  trusted: boolean;
  decrypted: boolean;
  opened_by_secret: boolean;
  legacy: boolean;
  tables: {
    name: string;
    rows: number;
    security: string;
    web3: string;
    signers: { wallet: string; rows: number }[];
  }[];
  recipients: string[];
  /** The kind of each key slot that is for a secret: `key`, or `argon2id` for a passphrase. */
  secret_slots?: string[];
  anchors: {
    target: string;
    chain: string;
    txid: string;
    block: number | null;
    current: boolean;
  }[];
}

/** Hashes, encrypts or signs a DTL file, and gives the sealed file. */
export function seal(input: Input, options: SealOptions = {}): string {
  return callForText("seal", { inputs: [input] }, options);
}

/** Seals the plain DTL in `text` as the new content of a sealed file, and gives the new file. */
export function edit(sealed: Input, text: Input, options: EditOptions = {}): string {
  return callForText("edit", { inputs: [sealed, text], about: text }, options);
}

/**
 * Checks the proofs of a sealed file.
 *
 * @throws {PipetabError} Of the kind `unverified`, if the file was changed or does not prove what is asked.
 */
export function verify(input: Input, options: VerifyOptions = {}): Proof {
  return JSON.parse(callForText("verify", { inputs: [input] }, options));
}

/**
 * Checks the seal, the times and the claims of a token, and gives its tables.
 *
 * @throws {PipetabError} Of the kind `unverified`, if the token is not good.
 */
export function verifyToken(token: Input, options: VerifyTokenOptions): Record<string, Row[]> {
  const at = options?.at ?? new Date();
  const settings = {
    name: "<token>",
    ...options,
    at: typeof at === "string" ? at : at.toISOString(),
  };
  return parseJson(callForText("verify_token", { inputs: [token] }, settings));
}
