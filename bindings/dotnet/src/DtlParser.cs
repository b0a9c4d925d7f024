using System.Collections.Generic;
using System.IO;

namespace Pipetab
{
    /// <summary>
    /// Reads, checks and converts DTL, TDAT and DWD, and reads CSV, JSON, xlsx and Parquet. Its methods
    /// throw <see cref="PipetabException"/> for invalid input, and may be called from several threads.
    /// </summary>
    public sealed class DtlParser
    {
        private readonly Options options;

        /// <summary>A parser that uses these options in every call.</summary>
        public DtlParser(Options options = null)
        {
            this.options = options ?? new Options();
        }

        /// <summary>Reads all tables. Given a key or a secret, it verifies the file first. A rule's tables are its grids.</summary>
        public DtlDocument Parse(string text) => Parse(Native.Encode(text));

        /// <summary>Reads all tables in the bytes of a file, which may be compressed.</summary>
        public DtlDocument Parse(byte[] bytes) => new DtlDocument(Native.Call("read", options.Copy(), null, bytes));

        /// <summary>Reads all tables of a file, whose extension tells its format.</summary>
        public DtlDocument ParseFile(string path) =>
            new DtlDocument(Native.Call("read", options.With("name", path), null, File.ReadAllBytes(path)));

        /// <summary>Finds every mistake in DWD, DTL or TDAT. It throws only if the format cannot be told.</summary>
        public IReadOnlyList<Diagnostic> Validate(string text) => Validate(Native.Encode(text));

        /// <summary>Finds every mistake in the bytes of a file.</summary>
        public IReadOnlyList<Diagnostic> Validate(byte[] bytes) => Native.Call("validate", options.Copy(), null, bytes).Warnings;

        /// <summary>Writes a file in another format, such as <c>json</c>, with every value exact.</summary>
        public Output Convert(string text, string to) => Convert(Native.Encode(text), to);

        /// <summary>Writes the bytes of a file in another format.</summary>
        public Output Convert(byte[] bytes, string to) => Native.Call("convert", options.With("to", to), null, bytes);

        /// <summary>Compares the tables of two files. <see cref="Options.By"/> names the columns of their key.</summary>
        public Diff Diff(string before, string after) => Diff(Native.Encode(before), Native.Encode(after));

        /// <summary>Compares the tables in the bytes of two files.</summary>
        public Diff Diff(byte[] before, byte[] after) => new Diff(Native.Call("diff", options.Copy(), null, before, after));

        /// <summary>Makes a table of a DTL or TDAT file hold new rows. Its types, comments and unchanged lines stay.</summary>
        public Updated Update(string file, string rows) => Update(Native.Encode(file), Native.Encode(rows));

        /// <summary>Makes a table in the bytes of a file hold the rows in those of another.</summary>
        public Updated Update(byte[] file, byte[] rows) => new Updated(Native.Call("update", options.Copy(), null, file, rows));

        /// <summary>Merges two changed versions of a DTL or TDAT file. A conflict throws nothing.</summary>
        public Merged Merge(string original, string ours, string theirs) =>
            Merge(Native.Encode(original), Native.Encode(ours), Native.Encode(theirs));

        /// <summary>Merges the bytes of two changed versions of a file.</summary>
        public Merged Merge(byte[] original, byte[] ours, byte[] theirs) =>
            new Merged(Native.Call("merge", options.Copy(), null, original, ours, theirs));

        /// <summary>Checks the proofs of a sealed file.</summary>
        public Proof Verify(string text) => Verify(Native.Encode(text));

        /// <summary>Checks the proofs in the bytes of a sealed file.</summary>
        public Proof Verify(byte[] bytes) => new Proof(Native.Call("verify", options.Copy(), null, bytes));

        /// <summary>Checks the seal, the times and the claims of a token in either form, and gives its tables.</summary>
        public DtlDocument VerifyToken(string token) =>
            new DtlDocument(Native.Call("verify_token", options.With("with_schema", true), null, Native.Encode(token)));
    }

    /// <summary>A file that was written.</summary>
    public sealed class Output
    {
        internal Output(byte[] bytes, IReadOnlyList<Diagnostic> warnings, Json details)
        {
            Details = details;
            Bytes = bytes;
            Warnings = warnings;
        }

        /// <summary>The file.</summary>
        public byte[] Bytes { get; }

        /// <summary>The file as text. xlsx and Parquet have none.</summary>
        public string Text => Native.Utf8.GetString(Bytes);

        /// <summary>What had to be assumed or changed.</summary>
        public IReadOnlyList<Diagnostic> Warnings { get; }

        internal Json Details { get; }

        /// <summary>The file as text.</summary>
        public override string ToString() => Text;
    }

    /// <summary>What a sealed file proves.</summary>
    public sealed class Proof
    {
        private readonly Json json;

        internal Proof(Output output)
        {
            json = Json.Parse(output.Text);
            Warnings = output.Warnings;
        }

        /// <summary>The digest of its data.</summary>
        public string Digest => json["digest"].Text;

        /// <summary>The wallet that signed it, or null. It means something only if <see cref="IsTrusted"/>.</summary>
        public string Signer => json["signer"].Text;

        /// <summary>Whether a key that was given signed it.</summary>
        public bool IsTrusted => json["trusted"].Text == "true";

        /// <summary>Whether its rows were decrypted.</summary>
        public bool IsDecrypted => json["decrypted"].Text == "true";

        /// <summary>What it does not prove.</summary>
        public IReadOnlyList<Diagnostic> Warnings { get; }

        /// <summary>The <c>proof</c> of <c>pipetab dtl verify --output-format json</c>.</summary>
        public string ToJson() => json.Raw;
    }
}
