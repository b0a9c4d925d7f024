// `cargo xtask docs` writes this file from crates/pipetab-api/src/options/mod.rs.

namespace Pipetab
{
    public sealed partial class Options
    {
        /// <summary>The format of the input. By default it is detected from the extension, and then the content.</summary>
        public string From { get => this["from"] as string; set => this["from"] = value; }
        /// <summary>What messages call the input. Its extension tells the format, and its stem names a table.</summary>
        public string Name { get => this["name"] as string; set => this["name"] = value; }
        /// <summary>Fail on warnings too.</summary>
        public bool Strict { get => true.Equals(this["strict"]); set => this["strict"] = value; }
        /// <summary>Do not report or fix these codes. Only validate can ignore an error, since anything else would then lose rows.</summary>
        public string[] Ignore { get => this["ignore"] as string[]; set => this["ignore"] = value; }
        /// <summary>Keep at most this many diagnostics of each severity, and count the rest. The default is 100, and 0 keeps all.</summary>
        public long? MaxErrors { get => this["max_errors"] as long?; set => this["max_errors"] = value; }
        /// <summary>Use at most this many threads. The default is one for each core, and no result depends on it.</summary>
        public long? Threads { get => this["threads"] as long?; set => this["threads"] = value; }
        /// <summary>A pipetab.toml, whose constraints validate checks and append, edit, update and merge keep. Python takes its path. The other packages take its text, and find the input in it by Name.</summary>
        public string Config { get => this["config"] as string; set => this["config"] = value; }
        /// <summary>Read only this table. If the input's table has no name, as in CSV, this names it.</summary>
        public string Table { get => this["table"] as string; set => this["table"] = value; }
        /// <summary>If a value cannot be converted exactly, replace it and warn instead of failing.</summary>
        public bool Lossy { get => true.Equals(this["lossy"]); set => this["lossy"] = value; }
        /// <summary>Keep only these columns, in this order. In a single text, put a name that contains a comma in double quotes.</summary>
        public string[] Columns { get => this["columns"] as string[]; set => this["columns"] = value; }
        /// <summary>Keep only the rows that pass all of these tests, such as state=open, qty>=100 or country in NO, SE. A table that lacks a column named here or in Columns is left out with a warning.</summary>
        public string[] Where { get => this["where"] as string[]; set => this["where"] = value; }
        /// <summary>Read the first row as data, and name the columns column_1, column_2 and so on.</summary>
        public bool NoHeader { get => true.Equals(this["no_header"]); set => this["no_header"] = value; }
        /// <summary>Skip this many lines or rows at the start. By default, titles above the header are skipped with a warning.</summary>
        public long? SkipRows { get => this["skip_rows"] as long?; set => this["skip_rows"] = value; }
        /// <summary>Skip this many rows at the end, not counting empty ones.</summary>
        public long? SkipFooter { get => this["skip_footer"] as long?; set => this["skip_footer"] = value; }
        /// <summary>Skip the lines or rows that start with this character.</summary>
        public string Comment { get => this["comment"] as string; set => this["comment"] = value; }
        /// <summary>Read only these cells of a worksheet or a CSV file, such as A5:F15.</summary>
        public string Range { get => this["range"] as string; set => this["range"] = value; }
        /// <summary>The path to the rows in JSON input, such as /result/records.</summary>
        public string RowsAt { get => this["rows_at"] as string; set => this["rows_at"] = value; }
        /// <summary>Read each member of a JSON object as a column, as in {"id":[1,2]}.</summary>
        public string Orient { get => this["orient"] as string; set => this["orient"] = value; }
        /// <summary>Set column types in DTL's notation, such as id:i,zip:s,state:e(open,paid). If a column is listed twice, the later type is used.</summary>
        public string Schema { get => this["schema"] as string; set => this["schema"] = value; }
        /// <summary>Read this word as null in any column.</summary>
        public string[] Null { get => this["null"] as string[]; set => this["null"] = value; }
        /// <summary>Whether the day or the month comes first in dates such as 03/04/2026.</summary>
        public string DateOrder { get => this["date_order"] as string; set => this["date_order"] = value; }
        /// <summary>The decimal mark, which decides how to read numbers such as 1,234.</summary>
        public string Decimal { get => this["decimal"] as string; set => this["decimal"] = value; }
        /// <summary>The time zone to assume for times without one, such as UTC, +01:00 or Europe/Oslo.</summary>
        public string AssumeTz { get => this["assume_tz"] as string; set => this["assume_tz"] = value; }
        /// <summary>Do not add or remove the apostrophe that stops a spreadsheet from running CSV or TSV text as a formula.</summary>
        public bool RawText { get => true.Equals(this["raw_text"]); set => this["raw_text"] = value; }
        /// <summary>Read every column as text, unless Schema or the file states its type.</summary>
        public bool NoInfer { get => true.Equals(this["no_infer"]); set => this["no_infer"] = value; }
        /// <summary>The delimiter of CSV input: one character, or tab. By default it is detected.</summary>
        public string Delimiter { get => this["delimiter"] as string; set => this["delimiter"] = value; }
        /// <summary>The quote character of CSV input, or none. The default is the double quote.</summary>
        public string Quote { get => this["quote"] as string; set => this["quote"] = value; }
        /// <summary>The escape character of CSV input, such as a backslash. It makes the quote, delimiter or line break after it part of the value.</summary>
        public string Escape { get => this["escape"] as string; set => this["escape"] = value; }
        /// <summary>The encoding of CSV or JSON input, such as windows-1251 or shift_jis. By default it is detected.</summary>
        public string Encoding { get => this["encoding"] as string; set => this["encoding"] = value; }
        /// <summary>In JSON output, include the file's header and each column's type.</summary>
        public bool WithSchema { get => true.Equals(this["with_schema"]); set => this["with_schema"] = value; }
        /// <summary>The delimiter of CSV or TSV output: one character, or tab.</summary>
        public string OutDelimiter { get => this["out_delimiter"] as string; set => this["out_delimiter"] = value; }
        /// <summary>Start CSV or TSV output with a byte order mark, so that Excel reads it as UTF-8.</summary>
        public bool Bom { get => true.Equals(this["bom"]); set => this["bom"] = value; }
        /// <summary>How a converted rule answers when several scenarios match. For a rule made from a sheet, the default is unique.</summary>
        public string HitPolicy { get => this["hit_policy"] as string; set => this["hit_policy"] = value; }
        /// <summary>List every value that an input or output of a converted rule can have, highest priority first, as in risk=High,Low.</summary>
        public string[] Values { get => this["values"] as string[]; set => this["values"] = value; }
        /// <summary>When writing a rule as a table, give each scenario a column (grid, the default) or a row (rows).</summary>
        public string Layout { get => this["layout"] as string; set => this["layout"] = value; }
        /// <summary>The columns that identify a row. The default is the table's key in Config. With no key, rows are matched by their order.</summary>
        public string[] By { get => this["by"] as string[]; set => this["by"] = value; }
        /// <summary>The path by which Config knows the file. Its extension also tells merge the format.</summary>
        public string Path { get => this["path"] as string; set => this["path"] = value; }
        /// <summary>Leave these columns out of a diff.</summary>
        public string[] IgnoreColumns { get => this["ignore_columns"] as string[]; set => this["ignore_columns"] = value; }
        /// <summary>Add and change rows by their key, and remove none. The new rows may lack other columns.</summary>
        public bool Upsert { get => true.Equals(this["upsert"]); set => this["upsert"] = value; }
        /// <summary>Remove the rows that have the keys of the new rows.</summary>
        public bool Delete { get => true.Equals(this["delete"]); set => this["delete"] = value; }
        /// <summary>Let the table's columns and types follow those of the new rows.</summary>
        public bool Alter { get => true.Equals(this["alter"]); set => this["alter"] = value; }
        /// <summary>Allow the table to lose all its rows.</summary>
        public bool AllowEmpty { get => true.Equals(this["allow_empty"]); set => this["allow_empty"] = value; }
        /// <summary>Write nothing, and give the differences instead.</summary>
        public bool DryRun { get => true.Equals(this["dry_run"]); set => this["dry_run"] = value; }
        /// <summary>The value of a condition for which no fact is given. The default is unknown.</summary>
        public string Missing { get => this["missing"] as string; set => this["missing"] = value; }
        /// <summary>Decrypt the file with this secret, and fail if it was not encrypted with it. Sealing and rekeying encrypt with it, and only they accept several. While a secret, an identity or a recipient is set, no diagnostic shows a cell.</summary>
        public string Secret { get => this["secret"] as string; set => this["secret"] = value; }
        /// <summary>Decrypt the file with this private key, and fail if it was not encrypted to it.</summary>
        public string Identity { get => this["identity"] as string; set => this["identity"] = value; }
        /// <summary>The passphrase that protects the private key in Identity or Key.</summary>
        public string KeyPassphrase { get => this["key_passphrase"] as string; set => this["key_passphrase"] = value; }
        /// <summary>Trust each key in this list, in addition to Key or Trust.</summary>
        public string Signers { get => this["signers"] as string; set => this["signers"] = value; }
        /// <summary>Require every data table to be sealed with at least these modes, such as S2,W1.</summary>
        public string Require { get => this["require"] as string; set => this["require"] = value; }
        /// <summary>Accept a file sealed by dtl-parser 1.2, although it cannot prove that its rows are complete.</summary>
        public bool Legacy { get => true.Equals(this["legacy"]); set => this["legacy"] = value; }
        /// <summary>Require that only these recipients, and the holders of the secrets given, can read the file. When rekeying, this applies to the result.</summary>
        public string Readers { get => this["readers"] as string; set => this["readers"] = value; }
        /// <summary>Require every row of every table to be signed by all the keys given.</summary>
        public bool AllKeys { get => true.Equals(this["all_keys"]); set => this["all_keys"] = value; }
        /// <summary>When verifying, accept a signed file without checking who signed it.</summary>
        public bool IntegrityOnly { get => true.Equals(this["integrity_only"]); set => this["integrity_only"] = value; }
        /// <summary>The kind of token to issue or to require.</summary>
        public string Kind { get => this["kind"] as string; set => this["kind"] = value; }
        /// <summary>Require an ID token with this issuer.</summary>
        public string Issuer { get => this["issuer"] as string; set => this["issuer"] = value; }
        /// <summary>Require an ID token that lists this audience.</summary>
        public string Audience { get => this["audience"] as string; set => this["audience"] = value; }
        /// <summary>Require an access token that grants this scope on the Resource.</summary>
        public string Scope { get => this["scope"] as string; set => this["scope"] = value; }
        /// <summary>The resource on which Scope must be granted.</summary>
        public string Resource { get => this["resource"] as string; set => this["resource"] = value; }
        /// <summary>The time at which a token must be valid. The default is now.</summary>
        public string At { get => this["at"] as string; set => this["at"] = value; }
        /// <summary>The number of seconds by which the clock of a token's issuer may be off.</summary>
        public long? Leeway { get => this["leeway"] as long?; set => this["leeway"] = value; }
    }
}
