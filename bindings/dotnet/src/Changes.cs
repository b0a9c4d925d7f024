using System.Collections.Generic;
using System.Globalization;

namespace Pipetab
{
    /// <summary>What differs between two files.</summary>
    public sealed class Diff
    {
        private readonly Output output;

        internal Diff(Output output)
        {
            this.output = output;
        }

        /// <summary>Whether there is no difference.</summary>
        public bool IsEmpty => ToString().Length == 0;

        /// <summary>What had to be assumed.</summary>
        public IReadOnlyList<Diagnostic> Warnings => output.Warnings;

        /// <summary>The JSON of <c>pipetab diff</c>, with every digit.</summary>
        public string ToJson() => output.Text;

        /// <summary>The differences for a pull request.</summary>
        public string ToMarkdown() => output.Details["markdown"].Text;

        /// <summary>The differences as <c>pipetab diff</c> prints them.</summary>
        public override string ToString() => output.Details["text"].Text;
    }

    /// <summary>The result of an update.</summary>
    public sealed class Updated
    {
        private readonly Output output;

        internal Updated(Output output)
        {
            this.output = output;
        }

        /// <summary>The new file, or null after a dry run.</summary>
        public Output File => output.Details["text"].IsNull ? output : null;

        /// <summary>The differences after a dry run, and otherwise null.</summary>
        public Diff Diff => File == null ? new Diff(output) : null;

        /// <summary>The number of rows added.</summary>
        public long Added => Count("added");

        /// <summary>The number of rows in which a value has changed.</summary>
        public long Changed => Count("changed");

        /// <summary>The number of rows removed.</summary>
        public long Removed => Count("removed");

        private long Count(string name) => long.Parse(output.Details[name].Text, CultureInfo.InvariantCulture);
    }

    /// <summary>The result of a merge.</summary>
    public sealed class Merged
    {
        private readonly Output output;

        internal Merged(Output output)
        {
            this.output = output;
        }

        /// <summary>Whether there is no conflict.</summary>
        public bool IsClean => output.Details["clean"].Text == "true";

        /// <summary>The merged file. It has git's markers around each conflict.</summary>
        public string Text => output.Text;

        /// <summary>An error for each conflict, and any warnings and infos.</summary>
        public IReadOnlyList<Diagnostic> Diagnostics => output.Warnings;
    }
}
