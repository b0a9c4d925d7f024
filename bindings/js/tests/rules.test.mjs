import assert from "node:assert/strict";
import test from "node:test";
import { convert, Rule } from "pipetab";
import { command, quiet, text, thrown } from "./support.mjs";

const ruleOf = (sheet) => Rule.parse(convert(sheet, { from: "csv", to: "dwd", ...quiet }));
const asCommand = (...words) => JSON.parse(command("dwd", ...words, "--output-format=json").stdout);

test("a rule gives the command's JSON", () => {
  const name = "examples/parking-permit.dwd";
  const rule = Rule.parse(text(name));
  assert.deepEqual(rule.evaluate({ "W3.1": true }), asCommand("eval", name, "--fact=W3.1=true"));
  assert.deepEqual(
    rule.evaluate({}, { missing: "false" }),
    asCommand("eval", name, "--missing=false"),
  );
  assert.deepEqual(rule.analyze(), asCommand("analyze", name));
  assert.equal(rule.evaluate().rule_id, rule.metadata.rule_id);
  assert.deepEqual(
    Rule.parse(text("examples/postage.dwd")).lookup({
      Destination: "Europe",
      Weight: "Up to 250 g",
    }),
    { values: ["5.50"] },
  );
});

test("a sheet decides, and says what it asks for", () => {
  const rule = ruleOf("if age,if country,then fee\n< 18,-,5\n>= 18,NO,12345678901234567890.5\n");
  assert.deepEqual(
    rule.facts.map(({ name, type, values }) => [name, type, values]),
    [
      ["age", "number", []],
      ["country", "text", ["NO"]],
    ],
  );
  const results = rule
    .evaluateAll([{ age: 9 }, { age: 18n, country: "NO" }])
    .map((it) => it.result);
  assert.deepEqual(results, [{ fee: 5 }, { fee: "12345678901234567890.5" }]);
  assert.equal(rule.test("if age,then fee\n9,5\n10,6\n").failures[0].line, 3);
  assert.equal(thrown(() => rule.evaluate({ age: "many" })).kind, "refused");
  assert.match(
    thrown(() => rule.evaluate({ agee: 9 }, { strict: true })).diagnostics[0].help,
    /age/,
  );
  assert.match(thrown(() => rule.analyze({ workLimit: 0 })).message, /raise `workLimit`/);
  assert.equal(thrown(() => Rule.parse("|rule_id|x|\n")).diagnostics[0].line, 1);
});

test("a rule still decides after the module has dropped it for newer ones", () => {
  const first = ruleOf("if age,then fee\n< 18,5\n");
  const other = convert("if age,then fee\n< 18,7\n", { from: "csv", to: "dwd", ...quiet });
  // The module keeps at most 4,096 rules.
  const newer = Array.from({ length: 4100 }, () => Rule.parse(other));
  assert.deepEqual(first.evaluate({ age: 9 }).result, { fee: 5 });
  assert.deepEqual(newer[0].evaluate({ age: 9 }).result, { fee: 7 });
  assert.deepEqual(newer[4099].evaluate({ age: 9 }).result, { fee: 7 });
});
