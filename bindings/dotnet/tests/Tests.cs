using System;
using System.Collections.Generic;
using System.IO;
using System.Linq;
using System.Text.RegularExpressions;
using System.Threading.Tasks;
using Pipetab;
using static Harness;

static class Tests
{
    const string Header = "@dtlv1.0^dtWEB^pTest^c0^s0^w0^none\n@sec^none^0x0^none^0\n";

    static DtlValue Cell(string type, string text) =>
        new DtlParser().Parse($"{Header}T|c:{type},d:i|1|S0|W0|C0\n{text}|1\n").GetTable("T").Rows[0]["c"];

    static string Frozen(string name) => File.ReadAllText(Fixture($"sealed/v1/{name}"));

    static string[] Fixtures(string extensions) =>
        Directory.GetFiles(Fixture(""), "*", SearchOption.AllDirectories).Where(it => Regex.IsMatch(it, $@"\.({extensions})$")).ToArray();

    public static void EachFixtureHasTheDiagnosticsOfTheCommand()
    {
        Equal(true, Fixtures("dtl|tdat|dwd").Length > 50);
        foreach (string path in Fixtures("dtl|tdat|dwd"))
        {
            var ours = new DtlParser(new Options { ["name"] = path }).Validate(File.ReadAllBytes(path));
            var theirs = Command("validate", path, "--output-format=json").Item2;
            var rows = ours.Count == 0 ? new DtlRow[0] : new DtlParser(new Options { From = "json" }).Parse(theirs).Tables[0].Rows;
            Equal(ours.Count == 0, theirs == "[]\n", path);
            Equal(
                string.Join("\n", rows.Select(it => $"{it["line"]} {it["column"]} {it["end_column"]} {it["severity"]} {it["code"]} {it["message"]} {it["help"]}")),
                string.Join("\n", ours.Select(it => $"{it.Line} {it.Column} {it.EndColumn} {it.Severity.ToString().ToLower()} {it.Code} {it.Message} {it.Help}")),
                path);
        }
    }

    public static void ConstraintsComeAsTextWithTheFilesThatTheyName()
    {
        var options = new Options
        {
            Name = "orders.tdat",
            Config = "[[table]]\nfiles = 'orders.tdat'\nreferences = [{ columns = ['sku'], file = 'parts.tdat' }]",
            Files = new Dictionary<string, string> { ["parts.tdat"] = "parts\n|sku:i\n|1\n" },
        };
        var found = new DtlParser(options).Validate("orders\n|sku:i\n|1\n|2\n");
        Equal("4 constraint/broken-reference", string.Join(",", found.Select(it => $"{it.Line} {it.Code}")));
    }

    public static void EachFixtureHasTheValuesOfTheCommand()
    {
        foreach (string path in Fixtures("dtl|tdat|dwd|dmn|csv|json|ndjson|parquet|xls"))
        {
            var parser = new DtlParser(new Options { ["name"] = path });
            var theirs = Command("convert", path, "--to=json");
            if (theirs.Item1 != 0)
            {
                var error = Throws<PipetabException>(() => parser.ParseFile(path));
                Equal(theirs.Item1 == 1, new[] { "invalid", "unverified", "refused" }.Contains(error.Kind), path);
                foreach (var it in error.Diagnostics) Contains(it.Code, theirs.Item2);
                continue;
            }
            // A model gets a new id each time.
            Func<string, string> sameId = text => path.EndsWith(".dmn") ? Regex.Replace(text, "[0-9a-f-]{36}", "") : text;
            Equal(sameId(theirs.Item2), sameId(parser.Convert(File.ReadAllBytes(path), "json").Text), path);
            foreach (var table in parser.ParseFile(path).Tables.Where(_ => !theirs.Item2.Contains("rule_id")))
            {
                var rows = table.Rows.Select(row => "{" + string.Join(",", table.Fields.Select(it => $"\"{it.Name}\":{row[it.Name].ToJson()}")) + "}\n");
                Equal(Command("convert", path, "--to=ndjson", "--table", table.Name).Item2, string.Concat(rows), path);
            }
        }
    }

    public static void EachTypeHasItsCasts()
    {
        var table = new DtlParser().ParseFile(Fixture("dtl/ok/every-type.dtl")).GetTable("ALL");
        var row = table.Rows[0];
        Equal(new Guid("0b9f6c1e-52d4-4a7b-8c3e-1f2a3b4c5d6e"), (Guid)row["id"]);
        Equal("Order #12 ^ \"up\"", (string)row["s"]);
        Equal(Tuple.Create(-7, -7L, -7.0, 2.5, 2.50m), Tuple.Create((int)row["i"], (long)row["i"], (double)row["i"], (double)row["f"], (decimal)row["f"]));
        Equal(Tuple.Create(true, false), Tuple.Create((bool)row["b"], (bool)table.Rows[1]["b"]));
        Equal(new DateTime(2024, 2, 29), (DateTime)row["d"]);
        Equal("2025-01-15T10:30:00.0000000+04:00", ((DateTimeOffset)row["t"]).ToString("o"));
        Equal("2025-01-15T06:30:00.0000000Z", ((DateTime)row["t"]).ToString("o"));
        Equal("{\"k\":[1.10,null]}", (string)row["j"]);
        Equal(6, row["a"].ToList().Sum(it => (int)it));
        Equal("A+ O-", string.Join(" ", table.Fields.Single(it => it.Type == DtlType.Enum).EnumValues));
        Equal(true, table.Rows[2].All(it => it.IsNull && (string)it == null));
        Equal("é🔩\t\u0001\\", (string)new DtlParser().Parse("t\n|s:s\n|\"é🔩\\t\\u0001\\\\\"\n").Tables[0].Rows[0][0]);
        Equal(DateTimeKind.Utc, ((DateTime)new DtlParser().ParseFile(Fixture("examples/weather.tdat")).Tables[0].Rows[0]["installed"]).Kind);
        Equal("2026-01-02T03:04:00.0000000-01:30", ((DateTimeOffset)Cell("T", "2026-01-02T03:04-0130")).ToString("o"));
    }

    public static void ACastNeverChangesAValueInSilence()
    {
        Throws<OverflowException>(() => (int)Cell("i", "2147483648"));
        Throws<OverflowException>(() => (decimal)Cell("f", "0.123456789012345678901234567891"));
        Throws<OverflowException>(() => (decimal)Cell("f", "1e-40"));
        Throws<OverflowException>(() => (DateTimeOffset)Cell("T", "2026-01-02T03:04:05.123456789Z"));
        Throws<OverflowException>(() => (DateTime)Cell("D", "0000-01-01"));
        Equal(1234567, ((DateTime)Cell("T", "1970-01-01T00:00:00.123456700Z")).Ticks % 10000000);
        Throws<InvalidCastException>(() => (int)Cell("f", "1.5"));
        Contains("is empty", Throws<InvalidCastException>(() => (long)Cell("i", "")).Message);
        var heard = new StringWriter();
        System.Diagnostics.Trace.Listeners.Add(new System.Diagnostics.TextWriterTraceListener(heard));
        Equal(Tuple.Create(0.1 + 0.2, ""), Tuple.Create((double)Cell("f", "0.30000000000000004"), heard.ToString()));
        Equal(9007199254740992.0, (double)Cell("i", "9007199254740993"));
        Contains("cannot hold the value in c", heard.ToString());
    }

    public static void InvalidInputThrowsWithItsDiagnostics()
    {
        var error = Throws<PipetabException>(() => Cell("e(paid,due)", "piad"));
        Contains("line 4, column 1", error.Message);
        Contains("4:1: error[dtl/enum-mismatch]", error.Diagnostics.Single().ToString());
        Contains("line 4 has half", Throws<PipetabException>(() => Cell("s", "\ud83d")).Message);
        Equal("usage", Throws<PipetabException>(() => new DtlParser().Parse("?")).Kind);
        Equal("usage", Throws<PipetabException>(() => new DtlParser(new Options { ["strcit"] = true }).Parse("t\n")).Kind);
    }

    public static void ARuleGivesTheJsonOfTheCommand()
    {
        string path = Fixture("examples/parking-permit.dwd");
        var outcome = Rule.Parse(File.ReadAllText(path)).Evaluate(new Dictionary<string, object> { ["W3.1"] = true });
        Equal(Command("dwd", "eval", path, "--fact=W3.1=true", "--output-format=json").Item2, outcome.ToJson() + "\n");
        Equal("decision", new DtlParser().ParseFile(path).Tables[0].Name);

        var rule = Rule.Parse(new DtlParser().Convert("if kg,if day,then fee\n< 1.5,> 2026-01-01,5.10\n", "dwd").Text);
        var facts = new Dictionary<string, object> { ["kg"] = 1.25, ["day"] = new DateTime(2026, 1, 2) };
        Equal("{\"fee\":5.10}", rule.Evaluate(facts).Result);
        Equal("1", rule.Evaluate("{\"kg\": 1}").Undetermined.Single());
        Equal("refused", Throws<PipetabException>(() => rule.Evaluate("{\"kg\": \"many\"}")).Kind);
        Equal("invalid", Throws<PipetabException>(() => Rule.Parse("|rule_id|x|\n")).Kind);
    }

    public static void SealedFilesAndTokensAreVerified()
    {
        var options = new Options { Key = Frozen("test-ed25519.pub"), Secret = Frozen("test-secret.key") };
        var parser = new DtlParser(options);
        var proof = parser.Verify(Frozen("one-table.dtl"));
        Equal(true, proof.IsTrusted && proof.IsDecrypted);
        Equal(Frozen("plain.json"), parser.Convert(Frozen("one-table.dtl"), "json").Text);
        Equal("unverified", Throws<PipetabException>(() => parser.Parse(Frozen("one-table.dtl").Replace("^p", "^pX"))).Kind);
        Equal("needs_secret", Throws<PipetabException>(() => new DtlParser().Parse(Frozen("s2-key.dtl"))).Kind);
        Equal(true, new DtlParser(new Options { Passphrase = "public test passphrase" }).Verify(Frozen("s2-passphrase.dtl")).IsDecrypted);
        Throws<ArgumentNullException>(() => new Options { Key = null });

        Contains("expired", Throws<PipetabException>(() => parser.VerifyToken(Frozen("token-id.compact"))).Message);
        options["at"] = new DateTimeOffset(2026, 6, 1, 12, 0, 0, TimeSpan.Zero);
        Equal("u-17", (string)parser.VerifyToken(Frozen("token-id.compact")).GetTable("USER").Rows[0]["uid"]);
        options.Audience = "other";
        Equal("unverified", Throws<PipetabException>(() => parser.VerifyToken(Frozen("token-id.dtl"))).Kind);
    }

    public static void NoReleasedNameIsMissing()
    {
        var members = typeof(Rule).Assembly.GetExportedTypes().SelectMany(type => type.GetMembers().Select(it => $"{type.FullName}: {it}"));
        Equal("", string.Join("\n", File.ReadAllLines(Fixture("released/csharp.txt")).Except(members)));
    }

    public static void TablesAreComparedUpdatedAndMerged()
    {
        var parser = new DtlParser(new Options { By = new[] { "id" } });
        Func<string, string> bins = row => $"bins\n|id:i|price:f|n:i\n{row}\n";
        Equal("bins: 0 rows added, 1 changed, 0 removed\n~ id=1  price: 1.50 → 1.6\n", parser.Diff(bins("|1|1.50|5"), bins("|1|1.6|5")).ToString());
        Equal(true, parser.Diff(bins("|1|1.50|5"), "n,price,id\n5,1.50,1\n").IsEmpty);
        var updated = parser.Update(bins("|1|1.50|5"), "id,price,n\n1,1.5,6\n");
        Equal(Tuple.Create(1L, bins("|1|1.50|6")), Tuple.Create(updated.Changed, updated.File.Text));
        Equal(bins("|1|2|6"), parser.Merge(bins("|1|1|5"), bins("|1|2|5"), bins("|1|1|6")).Text);
        var failed = parser.Merge(bins("|1|1|5"), bins("|1|2|5"), bins("|1|3|5"));
        Equal(Tuple.Create(false, "merge/conflict"), Tuple.Create(failed.IsClean, failed.Diagnostics[0].Code));
    }

    public static void SeveralThreadsShareARule()
    {
        var rule = Rule.Parse(new DtlParser(new Options { From = "csv", SkipRows = 1 }).Convert("Fees\nif age,then fee\n< 18,5\n>= 18,20\n", "dwd").Text);
        GC.Collect();
        Parallel.For(0, 50, age => Equal(age < 18 ? "{\"fee\":5}" : "{\"fee\":20}", rule.Evaluate($"{{\"age\":{age}}}").Result));
    }

    public static void SeveralThreadsShareAParser()
    {
        var parser = new DtlParser();
        Parallel.For(0, 50, at => Equal(at, (int)parser.Parse($"t\n|n:i\n|{at}\n").Tables[0].Rows[0]["n"]));
    }

    // Its blocks of C# make one program, and its blocks of text are what that prints.
    public static void TheGuideRuns()
    {
        string guide = File.ReadAllText(Path.Combine(Checkout, "docs/csharp.md"));
        Func<string, string> blocks = language => string.Concat(
            Regex.Matches(guide, $"^```{language}\n(.*?)^```", RegexOptions.Singleline | RegexOptions.Multiline).Cast<Match>().Select(it => it.Groups[1].Value));
        var lines = blocks("csharp").Split('\n').ToLookup(it => it.StartsWith("using "));
        File.WriteAllText("Guide.cs", $"{string.Join("\n", lines[true])}\nclass Guide {{ static void Main() {{\n{string.Join("\n", lines[false])}\n}} }}");
        Equal(Tuple.Create(0, ""), Run("mcs", "-r:Pipetab.dll Guide.cs"));
        Equal(Tuple.Create(0, blocks("text")), Run("mono", $"\"{Path.GetFullPath("Guide.exe")}\"", Fixture("examples")));
    }
}
