using System;
using System.Collections.Generic;
using System.Linq;

namespace Pipetab
{
    /// <summary>A DWD rule. <see cref="DtlParser.Convert(string, string)"/> makes one of a sheet or of DMN.</summary>
    public sealed class Rule
    {
        private readonly Native.Handle loaded;
        private readonly Dictionary<string, object> options;

        private Rule(byte[] source, Options options)
        {
            this.options = options.Copy();
            loaded = Native.Start("load_rule", this.options, null, source);
            Warnings = Native.Read(loaded).Warnings;
        }

        /// <summary>What had to be assumed in reading it.</summary>
        public IReadOnlyList<Diagnostic> Warnings { get; }

        /// <summary>Reads and checks a rule. With the option <c>["missing"] = "false"</c>, a condition without a fact is false.</summary>
        /// <exception cref="PipetabException">The text is no valid DWD.</exception>
        public static Rule Parse(string text, Options options = null) => new Rule(Native.Encode(text), options ?? new Options());

        /// <summary>Decides one case. A fact is a string, a number, a bool, a date or a time, a cell, or a dictionary of those.</summary>
        /// <exception cref="PipetabException">A fact does not fit the rule.</exception>
        public Evaluation Evaluate(IEnumerable<KeyValuePair<string, object>> facts) =>
            Evaluate(Json.Write(facts.ToDictionary(it => it.Key, it => it.Value)));

        /// <summary>Decides one case, whose facts are a JSON object.</summary>
        /// <exception cref="PipetabException">A fact does not fit the rule.</exception>
        public Evaluation Evaluate(string facts)
        {
            // An array would give many results.
            if (facts.TrimStart().StartsWith("[", StringComparison.Ordinal))
            {
                throw new PipetabException("refused", "the facts are not one JSON object", null, new Diagnostic[0]);
            }
            return new Evaluation(Native.Call("evaluate", options, loaded, Native.Encode(facts)));
        }
    }

    /// <summary>The outcome of a case.</summary>
    public sealed class Evaluation
    {
        private readonly Json json;

        internal Evaluation(Output output)
        {
            json = Json.Parse(output.Text);
            Warnings = output.Warnings;
        }

        /// <summary>The answer as JSON, such as <c>{"fee":5}</c>. It is null if there is none, or the rule has no hit policy.</summary>
        public string Result => json["result"].IsNull ? null : json["result"].Raw;

        /// <summary>The scenarios that match.</summary>
        public IReadOnlyList<string> Matched => json["matched"].Items.Select(it => it["scenario"].Text).ToArray();

        /// <summary>The scenarios that might match, given more facts.</summary>
        public IReadOnlyList<string> Undetermined => json["undetermined"].Items.Select(it => it["scenario"].Text).ToArray();

        /// <summary>Whether the matches disagree, or break the hit policy.</summary>
        public bool HasConflicts => json["conflicts"].Items.Count > 0;

        /// <summary>Such as for a fact that names nothing in the rule.</summary>
        public IReadOnlyList<Diagnostic> Warnings { get; }

        /// <summary>All of it, as <c>pipetab dwd eval --output-format json</c> gives it.</summary>
        public string ToJson() => json.Raw;
    }
}
