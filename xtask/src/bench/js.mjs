// Times the package beside JSON.parse and papaparse, best of seven, and prints a table.
// The argument is the stem of a DTL file, and of the same rows as TDAT and as CSV.

import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { convert, parse, Rule } from "pipetab";

const papaparse = createRequire(import.meta.url)("papaparse");
const [dtl, tdat, csv] = ["dtl", "tdat", "csv"].map((it) =>
  readFileSync(`${process.argv[2]}.${it}`, "utf8"),
);
const json = convert(dtl, { to: "json" });
const typing = { header: true, dynamicTyping: true, delimiter: "|", skipEmptyLines: true };
const jobs = {
  "`JSON.parse`": () => Object.values(JSON.parse(json))[0],
  "papaparse with typing": () => papaparse.parse(csv, typing).data,
  "`parse`, DTL": () => parse(dtl).tables[0].rows,
  "`parse`, TDAT": () => parse(tdat).tables[0].rows,
};

const best = {};
const counts = new Set();
for (let round = 0; round < 7; round++) {
  for (const [name, job] of Object.entries(jobs)) {
    globalThis.gc();
    const start = performance.now();
    counts.add(job().length);
    best[name] = Math.min(best[name] ?? Infinity, (performance.now() - start) / 1000);
  }
}
if (counts.size !== 1) throw new Error(`The numbers of rows differ: ${[...counts]}`);

const [ofJson, ofCsv] = Object.values(best);
console.log("| Job | Seconds | Share of `JSON.parse` | Share of papaparse |\n|---|--:|--:|--:|");
for (const [name, seconds] of Object.entries(best)) {
  const shares = [ofJson, ofCsv].map((peer) => (seconds / peer).toFixed(2));
  console.log(`| ${name} | ${seconds.toFixed(3)} | ${shares.join(" | ")} |`);
}

const bands = Array.from({ length: 400 }, (_, n) => `[${n}..${n + 1}),${n}\n`).join("");
const rule = Rule.parse(convert(`if age,then fee\n${bands}`, { from: "csv", to: "dwd" }));
let fastest = Infinity;
for (let round = 0; round < 20; round++) {
  const start = performance.now();
  for (let age = 0; age < 400; age++) rule.evaluate({ age });
  fastest = Math.min(fastest, (performance.now() - start) / 400);
}
console.log(`\nOne \`evaluate\` on a rule of 400 rows takes ${fastest.toFixed(3)} ms.`);
