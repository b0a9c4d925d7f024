import assert from "node:assert/strict";
import { writeFileSync } from "node:fs";
import { resolve } from "node:path";
import test from "node:test";
import { edit, parse, seal, verify, verifyToken } from "pipetab";
import { bytes, command, dtl, quiet, text, thrown } from "./support.mjs";

const frozen = (name) => text(`sealed/v1/${name}`);
const [key, secret] = [frozen("test-ed25519.pub"), bytes("sealed/v1/test-secret.key")];
const signing = { key: frozen("test-ssh"), secret };
const tables = (input, options) => parse(input, { ...quiet, ...options }).tables;
const plain = tables(frozen("plain.dtl"));

test("the frozen files open", () => {
  assert.deepEqual(tables(frozen("one-table.dtl"), { key, secret }), plain);
  assert.deepEqual(tables(frozen("s2-key.dtl"), { secret: new Uint8Array(32).fill(3) }), plain);
  assert.deepEqual(
    tables(frozen("s2-passphrase.dtl"), { passphrase: "public test passphrase" }),
    plain,
  );
  assert.deepEqual(tables(frozen("recipient-and-secret.dtl"), { key, secret }), plain);
  const theirs = command(
    "dtl",
    "verify",
    "sealed/v1/anchored.dtl",
    "--key=sealed/v1/test-secp256k1.pub",
    "--output-format=json",
  );
  const proof = verify(frozen("anchored.dtl"), { key: frozen("test-secp256k1.pub") });
  assert.deepEqual(proof, JSON.parse(theirs.stdout)[0].proof);
  assert.equal(verify(frozen("anchored.dtl"), { key: proof.signer }).trusted, true);
});

test("a file that was sealed gives rows only for its keys", () => {
  const sealed = seal(frozen("plain.dtl"), { mode: "S2,W1", ...signing });
  assert.notEqual(seal(frozen("plain.dtl"), { mode: "S2,W1", ...signing }), sealed);
  assert.deepEqual(tables(sealed, { key, secret }), plain);
  assert.equal(thrown(() => parse(sealed)).kind, "needs_secret");
  assert.equal(
    thrown(() => parse(sealed, { key: frozen("test-secp256k1.pub"), secret })).kind,
    "unverified",
  );
  assert.equal(
    thrown(() => parse(sealed.replace("^p", "^pX"), { key, secret })).kind,
    "unverified",
  );
  assert.equal(thrown(() => parse(frozen("plain.dtl"), { key })).kind, "unverified");
  for (const unset of [undefined, null, "", []]) {
    assert.equal(thrown(() => parse(frozen("plain.dtl"), { key: unset })).kind, "usage");
  }
});

test("the command opens what a passphrase sealed, however its accents were typed", () => {
  writeFileSync(
    "sealed.dtl",
    seal(frozen("plain.dtl"), { mode: "S2", passphrase: "cafe\u0301 au lait" }),
  );
  writeFileSync("passphrase", "caf\u00e9 au lait");
  const opened = command(
    "convert",
    resolve("sealed.dtl"),
    "--passphrase-file",
    resolve("passphrase"),
    "--to=json",
  );
  assert.equal(opened.stdout, frozen("plain.json"));
});

test("a working copy of more than 2 MiB needs no file", () => {
  const large = dtl("s:s", ...Array(2200).fill("x".repeat(1000)));
  assert.equal(tables(seal(large, { mode: "S2", secret }), { secret })[0].rows.length, 2200);
});

test("a token is judged by its claims, and by the clock", () => {
  const claims = JSON.parse(frozen("claims-id.json"));
  const token = frozen("token-id.compact");
  const at = new Date("2026-06-01T12:00:00Z");
  assert.deepEqual(verifyToken(token, { key, secret, at, audience: "depot.example" }), claims);
  assert.deepEqual(verifyToken(frozen("token-id.dtl"), { key, secret, at }), claims);
  assert.match(thrown(() => verifyToken(token, { key, secret })).message, /expired/);
  assert.equal(
    thrown(() => verifyToken(token, { key, secret, at, audience: "other" })).kind,
    "unverified",
  );
  assert.equal(
    thrown(() => verifyToken(token, { key, secret, at, audience: undefined })).kind,
    "usage",
  );
  assert.equal(thrown(() => verifyToken(token, { secret, at })).kind, "usage");
});

test("an edit keeps the seal, and an unset secret is not passed in silence", () => {
  const plain = "@dtlv1.0^dtWEB^pLog^c0^s0^w0^none\n@sec^none^0x0^none^0\nT|n:i|0|S0|W0|C0\n";
  const secret = "07".repeat(32);
  const sealed = seal(plain, { mode: "S2", secret });
  const base = verify(sealed, { secret }).digest;
  const edited = edit(sealed, `${plain}7\n`, { secret, base });
  assert.deepEqual(parse(edited, { secret }).tables[0].rows, [{ n: 7 }]);
  const stale = thrown(() => edit(edited, plain, { secret, base }));
  assert.equal(stale.diagnostics[0].code, "dtl/stale-base");

  const { warnings } = parse(plain, { secret: undefined, onWarning() {} });
  assert.equal(warnings[0].code, "input/unset-option");
  assert.equal(thrown(() => parse(plain, { secret: undefined, strict: true })).kind, "usage");
});
