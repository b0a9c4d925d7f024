import assert from "node:assert/strict";
import { execFileSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import test from "node:test";
import { gzipSync } from "node:zlib";
import * as imported from "pipetab";
import { checkout, dtl, tool } from "./support.mjs";

const run = (program, ...words) =>
  execFileSync(program, words, { encoding: "utf8", stdio: ["ignore", "pipe", "inherit"] });

test("import and require give the same things, with no set-up", async () => {
  const required = createRequire(import.meta.url)("pipetab");
  assert.ok(Object.keys(required).length > 10);
  const { default: _, "module.exports": __, ...named } = imported;
  assert.deepEqual(named, { ...required });
  assert.deepEqual(required.validate("t\n|n:i\n"), []);
  await imported.init();
});

test("the module takes at most 2 MB gzipped", (context) => {
  const { length } = gzipSync(readFileSync("node_modules/pipetab/dist/pipetab.wasm"));
  context.diagnostic(`${length} bytes`);
  assert.ok(length <= 2_000_000);
});

test("the guide compiles under tsc --strict, as ESM and as CommonJS, and its assertions hold", () => {
  const guide = readFileSync(join(checkout, "docs/typescript.md"), "utf8");
  const blocks = Array.from(guide.matchAll(/^```ts\n(.*?)^```/gms), (match) => match[1]);
  assert.ok(blocks.length > 3);
  mkdirSync("guide");
  const files = ["guide/all.mts", "guide/all.cts"];
  for (const file of files) writeFileSync(file, blocks.join("\n"));
  const types = ["--types", "node", "--typeRoots", join(checkout, "node_modules/@types")];
  run(
    join(checkout, "node_modules/.bin/tsc"),
    "--strict",
    "--module",
    "nodenext",
    ...types,
    ...files,
  );
  for (const file of ["all.mjs", "all.cjs"]) {
    execFileSync("node", [join(process.cwd(), "guide", file)], {
      cwd: join(checkout, "fixtures/examples"),
    });
  }
});

test("no released name is missing", () => {
  const lines = readFileSync(join(checkout, "fixtures/released/typescript.txt"), "utf8");
  const uses = lines
    .trim()
    .split("\n")
    .flatMap((line) => {
      const [kind, name, ...members] = line.split(" ");
      const type = `${kind === "value" ? "typeof " : ""}pipetab.${name}`;
      return [type, ...members.map((member) => `(${type})["${member}"]`)];
    });
  assert.ok(uses.length > 100);
  const program = `import * as pipetab from "pipetab"; export type All = [${uses.join(",\n")}];`;
  writeFileSync("released.mts", program);
  const settings = ["--strict", "--noEmit", "--module", "nodenext"];
  run(join(checkout, "node_modules/.bin/tsc"), ...settings, "released.mts");
});

test("memory stays flat over repeated calls, failed ones included", () => {
  const script = `
    const { parse, Rule } = require("pipetab");
    const file = require("fs").readFileSync("rows.dtl", "utf8");
    const used = (calls) => {
      for (let call = 0; call < calls; call++) {
        parse(file);
        try { parse(file + "x|x"); } catch {}
        try { Rule.parse(file); } catch {}
      }
      gc(); gc();
      return process.memoryUsage().external + process.memoryUsage().heapUsed;
    };
    console.log(-used(20) + used(100));`;
  writeFileSync("rows.dtl", dtl("n:i,s:s", ...Array(1000).fill(`1|${"x".repeat(100)}`)));
  // Keeping one copy of each input would take 30 MB.
  assert.ok(Number(run("node", "--expose-gc", "--eval", script)) < 2_000_000);
});

test("Vite serves and builds it for a browser, with no plugin", async (context) => {
  writeFileSync("index.html", '<script type="module" src="page.js"></script>');
  writeFileSync(
    "page.js",
    `import { init, parse, validate } from "pipetab";
    let early;
    try { validate(""); } catch (error) { early = error.help; }
    await init();
    document.title = JSON.stringify([early, parse("t\\n|n:i\\n|7\\n").tables[0].rows]);`,
  );
  const vite = await import(tool.resolve("vite"));
  const executablePath = process.env.CHROMIUM ?? run("which", "chromium").trim();
  const browser = await tool("@playwright/test").chromium.launch({ executablePath });
  context.after(() => browser.close());
  const settings = {
    logLevel: "warn",
    server: { host: "127.0.0.1" },
    preview: { host: "127.0.0.1" },
  };
  await vite.build(settings);
  for (const start of [
    async () => (await vite.createServer(settings)).listen(),
    () => vite.preview(settings),
  ]) {
    const [server, page] = [await start(), await browser.newPage()];
    context.after(() => server.close());
    await page.goto(server.resolvedUrls.local[0]);
    await page.waitForFunction("document.title");
    assert.deepEqual(JSON.parse(await page.title()), ["call `await init()` first", [{ n: 7 }]]);
  }
});
