import assert from "node:assert/strict";
import test from "node:test";
import { diff, merge, update } from "pipetab";
import { thrown } from "./support.mjs";

const bins = (...rows) => ["bins", "|id:i|price:f|note:s", ...rows, ""].join("\n");

test("a diff has the changed cells, and every digit in its JSON", () => {
  const found = diff(bins("|1|1.50|"), "id,price,note\n1,1.60,\n", { by: "id" });
  assert.deepEqual(found.tables[0].changed[0].cells, { price: { from: 1.5, to: 1.6 } });
  assert.match(found.json, /"from":1.50,"to":1.60/);
  assert.equal(diff(bins("|1|1.50|"), bins("| 1 | 1.50 |")).isEmpty, true);
});

test("update keeps a spelling, and a dry run gives no file", () => {
  const run = (more) =>
    update(bins("|1|1.50|"), "id,price\n1,1.5\n2,7\n", { by: "id", upsert: true, ...more });
  assert.equal(run().text, bins("|1|1.50|", "|2|7|"));
  const dry = run({ dryRun: true });
  assert.deepEqual([dry.text, dry.added, dry.diff.tables[0].added.length], [null, 1, 1]);
});

test("a conflict is a result, and an error says which input is at fault", () => {
  const run = (theirs) => merge(bins("|1|5|"), bins("|1|6|"), bins(theirs), { by: "id" });
  assert.deepEqual(run('|1|5|"x"'), { text: bins('|1|6|"x"'), clean: true, diagnostics: [] });
  const { clean, diagnostics } = run("|1|7|");
  assert.deepEqual([clean, diagnostics[0].code, diagnostics[0].line], [false, "merge/conflict", 3]);
  assert.equal(thrown(() => run("|x|7|")).diagnostics[0].path, "<theirs>");
});
