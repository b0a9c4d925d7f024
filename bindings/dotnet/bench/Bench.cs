// `cargo xtask bench dotnet` runs this. It times one call on a loaded rule, best of 20 rounds.

using System;
using System.Collections.Generic;
using System.Diagnostics;
using System.Linq;
using Pipetab;

static class Bench
{
    static void Main()
    {
        string bands = string.Concat(Enumerable.Range(0, 400).Select(n => $"[{n}..{n + 1}),{n}\n"));
        var rule = Rule.Parse(new DtlParser(new Options { From = "csv" }).Convert("if age,then fee\n" + bands, "dwd").Text);
        double fastest = double.MaxValue;
        for (int round = 0; round < 20; round++)
        {
            var clock = Stopwatch.StartNew();
            for (int age = 0; age < 400; age++) rule.Evaluate(new Dictionary<string, object> { ["age"] = age });
            fastest = Math.Min(fastest, clock.Elapsed.TotalMilliseconds / 400);
        }
        Console.WriteLine($"One `Evaluate` on a rule of 400 rows takes {fastest:F3} ms.");
    }
}
