//! What is wrong with a file itself.

/// A whole file: the two required entries, then `lines`.
macro_rules! rule {
    ($($lines:expr),*) => {
        concat!(
            "|rule_id|7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38|\n|ruledata_version|1.0.0|\n",
            $($lines),*
        )
    };
}

/// A whole file with the rows that one cell needs, then `lines`.
macro_rules! table {
    ($lines:expr) => {
        rule!(
            "|INDEX|DATA|1|2|\n|W1.1|A|1|\n|W2.1|Input Condition|1|\n|W3.1|is a resident|1|\n",
            $lines
        )
    };
}

pipetab_core::codes! {
    /// The file is not UTF-8.
    ///
    /// Text in another encoding would be read as the wrong characters. Save the file as UTF-8.
    INVALID_ENCODING = Error "dwd/invalid-encoding";

    /// Lines end in a carriage return alone.
    ///
    /// The whole file would be one line. Save it with LF or CRLF line endings.
    INVALID_LINE_ENDING = Error "dwd/invalid-line-ending",
        bad "|rule_id|7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38|\r|ruledata_version|1.0.0|\r",
        good rule!();

    /// A line is longer than the limit of 16 MiB.
    ///
    /// Reading stops there. Check that the file is DWD and has kept its line breaks.
    LINE_TOO_LONG = Error "dwd/line-too-long";

    /// A rule is longer than 256 MiB, or has more than 2 million lines or 500,000 metadata keys.
    ///
    /// A rule is held in memory whole. Reading stops there, so that endless input cannot use it up.
    RULE_TOO_LARGE = Error "dwd/rule-too-large";

    /// The file holds a Markdown code fence.
    ///
    /// That is how an answer looks that was pasted from a chat. Keep only what stands between the
    /// fences. `fix --unsafe` removes them, with the prose around them.
    MARKDOWN_FENCE = Error "dwd/markdown-fence",
        bad "|rule_id|7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38|\n|ruledata_version|1.0.0|\n```\n",
        good "|rule_id|7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38|\n|ruledata_version|1.0.0|\n";

    /// A line is the dashes under the headings of a Markdown table.
    ///
    /// It is read as metadata whose key is dashes. Remove it.
    SEPARATOR_ROW = Info "dwd/separator-row",
        bad "|rule_id|7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38|\n|---|---|\n|ruledata_version|1.0.0|\n",
        good "|rule_id|7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38|\n|ruledata_version|1.0.0|\n";

    /// A line lacks a field that its kind of record needs, or has one too many.
    ///
    /// Metadata is `|key|value|`, a row is `|id|label|…|`, and a cell is `|id|value|column|`.
    /// DWD has no comments, and a value cannot go on to a second line.
    INVALID_RECORD = Error "dwd/invalid-record",
        bad rule!("Harbour dues\n"),
        good rule!("|title|Harbour dues|\n");

    /// `rule_id` or `ruledata_version` is missing.
    ///
    /// The first tells one rule from another, and the second says how to read the file.
    /// Every file needs both.
    MISSING_KEY = Error "dwd/missing-key",
        bad "|ruledata_version|1.0.0|\n",
        good rule!();

    /// The first field is neither a metadata key nor the id of a table record.
    ///
    /// A key is segments of ASCII letters, digits, `_` and `-`, joined by dots, with no padding.
    INVALID_KEY = Error "dwd/invalid-key",
        bad rule!("|short title|Dues|\n"),
        good rule!("|short_title|Dues|\n");

    /// A metadata key has more than 64 segments.
    ///
    /// Each segment is a level of nesting, and the limit bounds what that can cost. Flatten the key.
    KEY_TOO_DEEP = Error "dwd/key-too-deep",
        bad rule!(
            "|a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.",
            "a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a.a|x|\n"
        ),
        good rule!("|a.a|x|\n");

    /// A metadata key appears twice.
    ///
    /// One of the values would be lost. Remove one, or number them to make an array.
    DUPLICATE_KEY = Error "dwd/duplicate-key",
        bad rule!("|port|Bergen|\n|port|Oslo|\n"),
        good rule!("|port.1|Bergen|\n|port.2|Oslo|\n");

    /// `rule_id` or `properties.id` is not a hyphenated UUID.
    ///
    /// A UUID is 32 hexadecimal digits in groups of 8, 4, 4, 4 and 12.
    INVALID_UUID = Error "dwd/invalid-uuid",
        bad "|rule_id|7c1d9e523a404f6b8e17b2c5d0a94f38|\n|ruledata_version|1.0.0|\n",
        good rule!();

    /// `ruledata_version` is not a semantic version.
    ///
    /// SemVer 2.0.0 has three numbers, `MAJOR.MINOR.PATCH`, with no `v` and no leading zeros.
    INVALID_VERSION = Error "dwd/invalid-version",
        bad "|rule_id|7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38|\n|ruledata_version|1.0|\n",
        good rule!();

    /// `version_standard_url` or `metadata.rule.url` is not a URL.
    ///
    /// RFC 3986 wants a scheme, and percent-encoding for spaces and for text outside ASCII.
    INVALID_URL = Error "dwd/invalid-url",
        bad rule!("|metadata.rule.url|example.org/dues|\n"),
        good rule!("|metadata.rule.url|https://example.org/dues|\n");

    /// `linked_rules_or_lookups` is neither a JSON array nor empty.
    ///
    /// Put the links in square brackets, also when there is only one.
    INVALID_LINKS = Error "dwd/invalid-links",
        bad rule!("|linked_rules_or_lookups|\"postage\"|\n"),
        good rule!("|linked_rules_or_lookups|[\"postage\"]|\n");

    /// JSON is nested deeper than the limit of 128 levels.
    ///
    /// Programs that go on to read the value could run out of stack. Flatten it.
    JSON_TOO_DEEP = Error "dwd/json-too-deep";

    /// A row or cell has no `INDEX` line before it.
    ///
    /// `INDEX` opens the truth table and numbers its columns. Add it, or move it up.
    MISSING_INDEX = Error "dwd/missing-index",
        bad rule!("|K1|Zone|1|2|\n"),
        good rule!("|INDEX|DATA|1|2|\n|K1|Zone|1|2|\n");

    /// The `INDEX` line lacks `DATA`, or lists a column twice.
    ///
    /// It reads `|INDEX|DATA|`, and then the column numbers from 1.
    INVALID_INDEX = Error "dwd/invalid-index",
        bad rule!("|INDEX|1|2|\n"),
        good rule!("|INDEX|DATA|1|2|\n");

    /// There is a second `INDEX` line.
    ///
    /// A file holds one truth table. Give the other a file of its own.
    DUPLICATE_INDEX = Error "dwd/duplicate-index",
        bad rule!("|INDEX|DATA|1|\n|INDEX|DATA|1|2|\n"),
        good rule!("|INDEX|DATA|1|2|\n");

    /// `INDEX` or a row has more than the limit of 1,048,576 columns.
    ///
    /// Split the table into several, and name them in `linked_rules_or_lookups`.
    TOO_MANY_COLUMNS = Error "dwd/too-many-columns";

    /// A field that should be a column number is something else.
    ///
    /// Columns are whole numbers from 1. A label ends at its first pipe unless it is valid JSON,
    /// so the rest of a label with a pipe in it is taken for columns.
    INVALID_COLUMN = Error "dwd/invalid-column",
        bad rule!("|INDEX|DATA|1|2|\n|K1|Zone|1,2|\n"),
        good rule!("|INDEX|DATA|1|2|\n|K1|Zone|1|2|\n");

    /// A truth value is not `00`, `01`, `10` or `11`.
    ///
    /// They stand for false, true, unknown and both. Spreadsheets drop the leading zero unless
    /// the cells are formatted as text.
    INVALID_TRUTH_VALUE = Error "dwd/invalid-truth-value",
        bad table!("|T_W1.1_W2.1_W3.1|1|1|\n"),
        good table!("|T_W1.1_W2.1_W3.1|01|1|\n");

    /// Some rows list column numbers, and others hold truth values.
    ///
    /// A table is in coordinates form or in array form throughout. Otherwise `10` and `11`
    /// could be either a column or a value.
    MIXED_FORMS = Error "dwd/mixed-forms",
        bad rule!("|INDEX|DATA|1|2|\n|K1.1|North|01|00|\n|K1.2|South|2|\n"),
        good rule!("|INDEX|DATA|1|2|\n|K1.1|North|01|00|\n|K1.2|South|00|01|\n");

    /// Two rows have the same id.
    ///
    /// A reference to it would be ambiguous. `V_K1.1` and `T_K1.1` are two spellings of one id.
    DUPLICATE_ROW = Error "dwd/duplicate-row",
        bad rule!("|INDEX|DATA|1|2|\n|K1.1|North|1|\n|K1.1|South|2|\n"),
        good rule!("|INDEX|DATA|1|2|\n|K1.1|North|1|\n|K1.2|South|2|\n");

    /// Two cells have the same id.
    ///
    /// A scenario, a function and an expression have one truth value between them, whatever
    /// the column. Remove one of the cells, or correct its id.
    DUPLICATE_CELL = Error "dwd/duplicate-cell",
        bad table!("|T_W1.1_W2.1_W3.1|01|1|\n|T_W1.1_W2.1_W3.1|00|1|\n"),
        good table!("|T_W1.1_W2.1_W3.1|01|1|\n");

    /// A `T_` or `V_` id names a row that the file does not have.
    ///
    /// Correct the id, or add the row. It may stand before or after the line that names it.
    UNDECLARED_ROW = Error "dwd/undeclared-row",
        bad table!("|T_W1.1_W2.1_W3.2|01|1|\n"),
        good table!("|T_W1.1_W2.1_W3.1|01|1|\n");

    /// A metadata key has no place in the rule's JSON.
    ///
    /// Only conversion reports this. A JSON member cannot be both a string and an object, and
    /// the name `truth_table` is taken by the table. Rename the key.
    UNREPRESENTABLE_KEY = Error "dwd/unrepresentable-key";

    /// A line does not begin with a pipe.
    ///
    /// It is read as if it did, but other programs may refuse it.
    MISSING_LEADING_PIPE = Warning "dwd/missing-leading-pipe",
        bad rule!("title|Harbour dues|\n"),
        good rule!("|title|Harbour dues|\n");

    /// A line does not end with a pipe.
    ///
    /// It is read as if it did. Check that the line was not cut short.
    MISSING_TRAILING_PIPE = Warning "dwd/missing-trailing-pipe",
        bad rule!("|title|Harbour dues\n"),
        good rule!("|title|Harbour dues|\n");

    /// There is whitespace before the first pipe of a line, or after the last.
    ///
    /// It is ignored, but other programs may take it for a field.
    STRAY_WHITESPACE = Warning "dwd/stray-whitespace",
        bad rule!("  |title|Harbour dues|\n"),
        good rule!("|title|Harbour dues|\n");

    /// The last line has no line ending.
    ///
    /// It is read like any other. Check that the file was not cut short.
    MISSING_FINAL_NEWLINE = Warning "dwd/missing-final-newline",
        bad rule!("|title|Harbour dues|"),
        good rule!("|title|Harbour dues|\n");

    /// A line is longer than 1000 characters.
    ///
    /// It is read in full, but other programs need only support 2000. Only a file's first
    /// such line is pointed out. A wide table cannot avoid this; ignore the code there.
    LONG_LINE = Warning "dwd/long-line";

    /// A value or label holds a control character other than a tab.
    ///
    /// It is kept, but the grammar has no place for it, so the rule cannot be written again.
    CONTROL_CHARACTER = Warning "dwd/control-character",
        bad rule!("|title|Harbour\u{b}dues|\n"),
        good rule!("|title|Harbour dues|\n");

    /// Metadata follows the start of the truth table.
    ///
    /// It is read, but other programs may stop looking for metadata at `INDEX`. Move it up.
    METADATA_AFTER_TABLE = Warning "dwd/metadata-after-table",
        bad rule!("|INDEX|DATA|1|\n|title|Harbour dues|\n"),
        good rule!("|title|Harbour dues|\n|INDEX|DATA|1|\n");

    /// A metadata value holds a pipe.
    ///
    /// It is kept as text, but DWD has no escape for it and other programs may end the value
    /// there. A table record with a mistyped id also ends up here.
    PIPE_IN_VALUE = Warning "dwd/pipe-in-value",
        bad rule!("|title|Arrivals|departures|\n"),
        good rule!("|title|Arrivals and departures|\n");

    /// Array indices skip a number, do not start at 1, or stand beside names.
    ///
    /// They are read as the members of an object. Number the elements 1, 2, 3 to get an array.
    IRREGULAR_ARRAY = Warning "dwd/irregular-array",
        bad rule!("|port.1|Bergen|\n|port.3|Oslo|\n"),
        good rule!("|port.1|Bergen|\n|port.2|Oslo|\n");

    /// A key has a value of its own, and other keys beneath it.
    ///
    /// Both are read, but JSON cannot hold them, so that conversion fails. Move the value down
    /// to a key of its own.
    VALUE_AND_PARENT = Warning "dwd/value-and-parent",
        bad rule!("|port|Bergen|\n|port.code|NOBGO|\n"),
        good rule!("|port.name|Bergen|\n|port.code|NOBGO|\n");

    /// `INDEX` does not count 1, 2, 3.
    ///
    /// The columns keep the numbers given, but other programs may go by position.
    IRREGULAR_INDEX = Warning "dwd/irregular-index",
        bad rule!("|INDEX|DATA|1|3|\n"),
        good rule!("|INDEX|DATA|1|2|\n");

    /// A row or cell refers to a column that `INDEX` does not have.
    ///
    /// The reference is kept. Extend `INDEX`, or correct the number.
    COLUMN_BEYOND_INDEX = Warning "dwd/column-beyond-index",
        bad rule!("|INDEX|DATA|1|\n|K1|Zone|1|2|\n"),
        good rule!("|INDEX|DATA|1|2|\n|K1|Zone|1|2|\n");

    /// A row in array form has fewer values than `INDEX` has columns.
    ///
    /// The last columns are taken not to belong to the row. If a value was left out further
    /// up, those after it are in the wrong columns.
    SHORT_ROW = Warning "dwd/short-row",
        bad rule!("|INDEX|DATA|1|2|\n|K1.1|North|01|\n"),
        good rule!("|INDEX|DATA|1|2|\n|K1.1|North|01|00|\n");

    /// A `T_` record has a column that one of the rows in its id does not list.
    ///
    /// The id decides what the record means, so it is read all the same. Programs that go by
    /// the column would read another rule.
    UNLISTED_COLUMN = Warning "dwd/unlisted-column",
        bad table!("|T_W1.1_W2.1_W3.1|01|2|\n"),
        good table!("|T_W1.1_W2.1_W3.1|01|1|\n");

    /// A truth value is the deprecated `--`.
    ///
    /// It meant "don't care". It is kept when read, but is not in the grammar, so the rule
    /// cannot be written again. Use one of the four values, or leave the cell out.
    DEPRECATED_DONT_CARE = Warning "dwd/deprecated-dont-care",
        bad table!("|T_W1.1_W2.1_W3.1|--|1|\n"),
        good table!("|T_W1.1_W2.1_W3.1|10|1|\n");

    /// The table holds `11`, both true and false.
    ///
    /// The draft asks that contradictions be reviewed. Many rules use `11` for "either way",
    /// so only the first in a file is pointed out, and it never fails a check.
    CONTRADICTION = Info "dwd/contradiction",
        bad table!("|T_W1.1_W2.1_W3.1|11|1|\n"),
        good table!("|T_W1.1_W2.1_W3.1|01|1|\n");
}
