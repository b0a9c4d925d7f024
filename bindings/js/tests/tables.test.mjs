import assert from "node:assert/strict";
import test from "node:test";
import { convert, DtlType, explain, fix, PipetabError, parse, stringify, validate } from "pipetab";
import { dtl, quiet, text, thrown } from "./support.mjs";

const rowsOf = (input, options) => parse(input, options).tables[0].rows;

test("each type has its value", () => {
  const { tables, domain } = parse(text("dtl/ok/every-type.dtl"));
  const { id: _, ...first } = tables[0].rows[0];
  assert.equal(domain, "dtWEB");
  assert.deepEqual(first, {
    s: 'Order #12 ^ "up"',
    i: -7,
    f: 2.5,
    b: true,
    d: "2024-02-29",
    t: "2025-01-15T10:30:00+04:00",
    j: { k: [1.1, null] },
    a: [1, 2, 3],
    e: "O-",
  });
  assert.ok(Object.values(tables[0].rows[2]).every((cell) => cell === null));
  assert.deepEqual(tables[0].fields.slice(-2), [
    { name: "a", type: DtlType.ARRAY, elementType: DtlType.INTEGER },
    { name: "e", type: DtlType.ENUM, enumValues: ["A+", "O-"] },
  ]);
});

test("an integer past 2^53 - 1 is a bigint, wherever it stands", () => {
  const file = dtl(
    "i:i,a:a(i),j:j",
    '9007199254740991|-9007199254740992,1|{"n":9007199254740993,"s":"9007199254740993"}',
  );
  const rows = [
    { i: 2 ** 53 - 1, a: [-(2n ** 53n), 1], j: { n: 2n ** 53n + 1n, s: "9007199254740993" } },
  ];
  assert.deepEqual(rowsOf(file), rows);
  assert.deepEqual(rowsOf(stringify({ T: rows })), rows);
});

test("a float that is rounded draws a warning, and rawNumbers keeps its digits", () => {
  const file = dtl(
    "f:f,j:j",
    "1.5|[1.5]",
    "0.12345678901234567890|[0.12345678901234567890]",
    "1.00000000000000000001|",
  );
  const heard = [];
  const { warnings } = parse(file, { onWarning: (it) => heard.push(it) });
  assert.deepEqual(heard, warnings);
  assert.deepEqual(
    warnings.map((it) => it.code),
    ["convert/rounded-number", "convert/rounded-number"],
  );
  assert.match(warnings[0].message, /row 2.*`f`/);
  assert.equal(thrown(() => parse(file, { strict: true })).kind, "invalid");
  const raw = parse(file, { rawNumbers: true });
  assert.deepEqual(raw.tables[0].rows[1], {
    f: "0.12345678901234567890",
    j: "[0.12345678901234567890]",
  });
  assert.equal(stringify(raw), file);
});

test("a column named __proto__ is data", () => {
  const csv = '__proto__,constructor\n"{""polluted"":1}",x\n';
  const [row] = rowsOf(csv, { from: "csv" });
  assert.deepEqual(Object.entries(row), [
    ["__proto__", { polluted: 1 }],
    ["constructor", "x"],
  ]);
  assert.equal(Object.getPrototypeOf(row), Object.prototype);
  assert.equal(stringify({ T: [row] }, "csv"), csv);
});

test("positions can be used on the string", () => {
  const file = dtl("s:s,b:b,i:i", "é🔩|true|1", "🔩🔩|1|x🔩");
  const [boolean, integer] = validate(file);
  assert.equal(file.slice(boolean.start, boolean.end), "true");
  assert.equal(
    file.split("\n")[integer.line - 1].slice(integer.column - 1, integer.end_column - 1),
    "x🔩",
  );
  const [{ start, end, text }] = boolean.fix.edits;
  assert.equal(file.slice(0, start) + text + file.slice(end), file.replace("true", "1"));
  assert.equal(validate(Buffer.from(file))[1].column, 6);
  const fixed = fix(file);
  assert.equal(fixed.text.slice(fixed.diagnostics[0].start, fixed.diagnostics[0].end), "x🔩");
});

test("invalid input throws an Error with its diagnostics", () => {
  const error = thrown(() => parse(dtl("e:e(paid,due)", "piad"), { name: "a.dtl" }));
  assert.ok(error instanceof Error && error instanceof PipetabError);
  assert.match(error.message, /^a\.dtl is invalid: line 5, column 1/);
  assert.equal(explain(error.diagnostics[0].code).severity, "error");
  assert.match(
    thrown(() => parse(dtl("s:s", "\ud83d"))).message,
    /line 5 has half of a surrogate pair/,
  );
  for (const input of [undefined, null, 7, {}])
    assert.equal(thrown(() => parse(input)).kind, "usage");
});

test("options are spelled as properties, in calls and in advice", () => {
  const csv = "due\n03/04/2026\n";
  const [doubt] = parse(csv, { from: "csv", ...quiet }).warnings;
  assert.match(doubt.help, /`dateOrder: "dmy"`/);
  assert.equal(
    convert(csv, { from: "csv", to: "ndjson", dateOrder: "dmy" }),
    '{"due":"2026-04-03"}\n',
  );
  assert.deepEqual(rowsOf("n,m\n1,2\n3,4\n", { where: "n=3", columns: "m" }), [{ m: 4 }]);
  assert.match(
    thrown(() => parse(csv, { dateOrdre: "dmy" })).message,
    /no option `dateOrdre`; did you mean `dateOrder`/,
  );
  assert.match(thrown(() => convert(csv, { from: "csv", to: "parquet" })).message, /parquet/);
});

test("the host's time zones and encodings are used", () => {
  const inZone = (at, assumeTz) =>
    rowsOf(`at\n${at}\n`, { from: "csv", schema: "at:T", assumeTz })[0].at;
  assert.equal(inZone("2026-03-29 03:00", "Europe/Oslo"), "2026-03-29T03:00:00+02:00");
  assert.equal(inZone("2026-01-01 12:00", "America/St_Johns"), "2026-01-01T12:00:00-03:30");
  assert.match(thrown(() => inZone("2026-03-29 02:30", "Europe/Oslo")).message, /skipped/);
  assert.match(thrown(() => inZone("2026-10-25 02:30", "Europe/Oslo")).message, /twice/);
  assert.match(thrown(() => inZone("2026-01-01 12:00", "Europe/Atlantis")).message, /unknown zone/);
  const inRule = (zone) =>
    validate(`${text("examples/postage.dwd")}`.replace("country|IE", `tz|${zone}`)).length;
  assert.deepEqual([inRule("Europe/Dublin"), inRule("Europe/Atlantis")], [0, 1]);

  const western = Buffer.from("a,b\n\x80,\xe9\n", "latin1");
  assert.match(thrown(() => parse(western, { from: "csv" })).diagnostics[0].help, /`encoding`/);
  assert.deepEqual(rowsOf(western, { encoding: "windows-1252" }), [{ a: "€", b: "é" }]);
  assert.equal(thrown(() => parse(western, { encoding: "utf-8" })).kind, "invalid");
  const wide = Buffer.from("\ufeffa,b\n🔩,é\n", "utf16le");
  assert.match(
    thrown(() => parse(wide, { from: "csv" })).diagnostics[0].help,
    /`encoding: "UTF-16LE"`/,
  );
  assert.deepEqual(rowsOf(wide, { encoding: "UTF-16LE" }), [{ a: "🔩", b: "é" }]);
});

test("stringify refuses what JSON.stringify would drop", () => {
  const cycle = {};
  cycle.self = cycle;
  for (const value of [
    NaN,
    Infinity,
    new Map([[1, 2]]),
    () => 1,
    Symbol(),
    new Date(NaN),
    new Uint8Array(1),
    cycle,
  ]) {
    assert.match(
      thrown(() => stringify({ T: [{ id: 1 }, { id: 2, value }] })).message,
      /^T\[1\]\.value/,
    );
  }
  assert.match(thrown(() => stringify({ T: [1, 2] })).message, /T\[0\] is not an object/);
  assert.match(thrown(() => stringify([{ id: 1 }])).message, /no names/);
  assert.match(thrown(() => stringify({ T: [{ s: "a|b" }] })).message, /row 1/);
  const rows = [{ at: new Date(0), big: 1e21 }];
  assert.deepEqual(rowsOf(stringify({ T: rows })), [{ at: "1970-01-01T00:00:00.000Z", big: 1e21 }]);
});

test("the deepest JSON is read, and one level more is an error", () => {
  const nested = (depth) => dtl("j:j", "[".repeat(depth) + "]".repeat(depth));
  assert.equal(rowsOf(nested(128))[0].j.flat(Infinity).length, 0);
  assert.equal(thrown(() => parse(nested(100_000))).kind, "invalid");
});

test("constraints come as text, with the files that they name", () => {
  const config = `[[table]]
    files = "orders.tdat"
    references = [{ columns = ["sku"], file = "parts.tdat" }]
    columns.sku.pattern = '\\w-\\d'`;
  const [orders, parts] = ['orders\n|sku:s\n|"é-1"\n|"B-22"\n', 'parts\n|sku:s\n|"é-1"\n'];
  for (const content of [parts, new TextEncoder().encode(parts)]) {
    const found = validate(orders, {
      config,
      name: "orders.tdat",
      files: { "parts.tdat": content },
    });
    assert.deepEqual(
      found.map((it) => [it.code, orders.slice(it.start, it.end)]),
      [
        ["constraint/broken-reference", '"B-22"'],
        ["constraint/pattern", '"B-22"'],
      ],
    );
  }
  const [other] = validate(parts, { config, name: "parts.tdat", files: { "orders.tdat": orders } });
  assert.match(other.message, /^orders\.tdat:4:2: /);
  assert.throws(() => validate(orders, { config }), /has no name/);
});
