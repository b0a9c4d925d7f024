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
    /// Reading stops at this line. Check that the file is DWD and has kept its line breaks.
    LINE_TOO_LONG = Error "dwd/line-too-long";

    /// A rule is longer than 256 MiB, or has more than 2 million lines or 500,000 metadata keys.
    ///
    /// A rule is held in memory whole. Reading stops at the limit, so that endless input cannot use
    /// up memory. Split the rule.
    RULE_TOO_LARGE = Error "dwd/rule-too-large";

    /// The file holds a Markdown code fence.
    ///
    /// This usually means that the file was pasted from a chat. Keep only the text between the
    /// fences. `pipetab fix --unsafe` removes the fences and all that stands outside them.
    MARKDOWN_FENCE = Error "dwd/markdown-fence",
        bad rule!("```\n"),
        good rule!();

    /// The file holds a marker that git left when it could not merge.
    ///
    /// Keep the lines that you want, and remove the markers. `pipetab fix` leaves such a file
    /// alone.
    CONFLICT_MARKER = Error "dwd/conflict-marker",
        bad rule!(">>>>>>> new-rates\n"),
        good rule!();

    /// A line holds the dashes that stand under the headings of a Markdown table.
    ///
    /// It is read as metadata whose key is dashes. Remove it.
    SEPARATOR_ROW = Info "dwd/separator-row",
        bad "|rule_id|7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38|\n|---|---|\n|ruledata_version|1.0.0|\n",
        good rule!();

    /// A line lacks a field that its kind of record needs, or has one too many.
    ///
    /// Metadata is `|key|value|`, a row is `|id|label|…|`, and a cell is `|id|value|column|`.
    /// DWD has no comments, and a value cannot go on to a second line.
    INVALID_RECORD = Error "dwd/invalid-record",
        bad rule!("Harbour dues\n"),
        good rule!("|title|Harbour dues|\n");

    /// `rule_id` or `ruledata_version` is missing.
    ///
    /// Every file needs both. `rule_id` distinguishes the rule from all others, and
    /// `ruledata_version` says how to read the file.
    MISSING_KEY = Error "dwd/missing-key",
        bad "|ruledata_version|1.0.0|\n",
        good rule!();

    /// The first field is neither a metadata key nor the id of a table record.
    ///
    /// A key consists of segments joined by dots, as in `in_effect.1.country`. A segment holds
    /// ASCII letters, digits, `_` and `-`. No whitespace may stand around the key.
    INVALID_KEY = Error "dwd/invalid-key",
        bad rule!("|short title|Dues|\n"),
        good rule!("|short_title|Dues|\n");

    /// A metadata key has more than 64 segments.
    ///
    /// Each segment is a level of nesting, and the limit keeps deep nesting from using up memory.
    /// Use fewer segments.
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
    /// A version in SemVer 2.0.0 has three numbers, `MAJOR.MINOR.PATCH`, with no `v` and no leading
    /// zeros.
    INVALID_VERSION = Error "dwd/invalid-version",
        bad "|rule_id|7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38|\n|ruledata_version|1.0|\n",
        good rule!();

    /// `version_standard_url` or `metadata.rule.url` is not a URL.
    ///
    /// A URL (RFC 3986) needs a scheme such as `https://`. Spaces and text outside ASCII must be
    /// percent-encoded.
    INVALID_URL = Error "dwd/invalid-url",
        bad rule!("|metadata.rule.url|example.org/dues|\n"),
        good rule!("|metadata.rule.url|https://example.org/dues|\n");

    /// `linked_rules_or_lookups` is neither a JSON array nor empty.
    ///
    /// Put the links in square brackets, even when there is only one.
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
    /// The line starts with `|INDEX|DATA|`, followed by each column number once, counting from 1.
    INVALID_INDEX = Error "dwd/invalid-index",
        bad rule!("|INDEX|1|2|\n"),
        good rule!("|INDEX|DATA|1|2|\n");

    /// There is a second `INDEX` line.
    ///
    /// A file holds one truth table. Move the second table to a file of its own.
    DUPLICATE_INDEX = Error "dwd/duplicate-index",
        bad rule!("|INDEX|DATA|1|\n|INDEX|DATA|1|2|\n"),
        good rule!("|INDEX|DATA|1|2|\n");

    /// `INDEX` or a row has more than the limit of 1,048,576 columns.
    ///
    /// Split the table into several, and name them in `linked_rules_or_lookups`.
    TOO_MANY_COLUMNS = Error "dwd/too-many-columns";

    /// A field that should be a column number is something else.
    ///
    /// A column number is a whole number from 1. A label that holds a pipe can also cause this
    /// error: unless the label is valid JSON, it ends at that pipe, and the rest is read as column
    /// numbers.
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
    /// A table must be in one form throughout. In coordinates form each row lists column numbers,
    /// and in array form each has a truth value for every column. In a mix, `10` and `11` could be
    /// either a column or a value.
    MIXED_FORMS = Error "dwd/mixed-forms",
        bad rule!("|INDEX|DATA|1|2|\n|K1.1|North|01|00|\n|K1.2|South|2|\n"),
        good rule!("|INDEX|DATA|1|2|\n|K1.1|North|01|00|\n|K1.2|South|00|01|\n");

    /// Two rows have the same id.
    ///
    /// A reference to that id would be ambiguous. Note that `V_K1.1` and `T_K1.1` are two spellings
    /// of one id.
    DUPLICATE_ROW = Error "dwd/duplicate-row",
        bad rule!("|INDEX|DATA|1|2|\n|K1.1|North|1|\n|K1.1|South|2|\n"),
        good rule!("|INDEX|DATA|1|2|\n|K1.1|North|1|\n|K1.2|South|2|\n");

    /// Two cells have the same id.
    ///
    /// A cell's id names a scenario, a function and an expression. That combination has only one
    /// truth value, even if the two cells give different columns. Remove one of the cells, or
    /// correct its id.
    DUPLICATE_CELL = Error "dwd/duplicate-cell",
        bad table!("|T_W1.1_W2.1_W3.1|01|1|\n|T_W1.1_W2.1_W3.1|00|1|\n"),
        good table!("|T_W1.1_W2.1_W3.1|01|1|\n");

    /// A `T_` or `V_` id names a row that the file does not have.
    ///
    /// Correct the id, or add the row. It may stand before or after the line that names it.
    UNDECLARED_ROW = Error "dwd/undeclared-row",
        bad table!("|T_W1.1_W2.1_W3.2|01|1|\n"),
        good table!("|T_W1.1_W2.1_W3.1|01|1|\n");

    /// A metadata key cannot be written in the rule's JSON.
    ///
    /// Only conversion to JSON reports this. A key cannot have both a value and other keys beneath
    /// it, since a JSON member cannot be both a string and an object. A key also cannot be named
    /// `truth_table`, which holds the table. Rename the key.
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
    /// pipetab reads it in full, but other programs need only support lines of 2000 characters.
    /// Only the first such line in a file is reported. A wide table cannot avoid long lines, so
    /// ignore this code for such a file.
    LONG_LINE = Warning "dwd/long-line";

    /// A value or label holds a control character other than a tab.
    ///
    /// pipetab keeps the character, but the DWD grammar does not allow it, so pipetab will not
    /// write the rule again. Remove it.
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
    /// The pipe is kept as text, but DWD has no escape for it and other programs may end the value
    /// there. A table record with a mistyped id also gets this warning, since it is read as
    /// metadata.
    PIPE_IN_VALUE = Warning "dwd/pipe-in-value",
        bad rule!("|title|Arrivals|departures|\n"),
        good rule!("|title|Arrivals and departures|\n");

    /// Array indices skip a number, do not start at 1, or are mixed with names.
    ///
    /// They are read as the members of an object. Number the elements 1, 2, 3 to get an array.
    IRREGULAR_ARRAY = Warning "dwd/irregular-array",
        bad rule!("|port.1|Bergen|\n|port.3|Oslo|\n"),
        good rule!("|port.1|Bergen|\n|port.2|Oslo|\n");

    /// A key has a value of its own, and other keys beneath it.
    ///
    /// Both are read, but JSON cannot hold both, so converting the rule to JSON fails. Move the
    /// value down to a key of its own, such as `port.name` for `port`.
    VALUE_AND_PARENT = Warning "dwd/value-and-parent",
        bad rule!("|port|Bergen|\n|port.code|NOBGO|\n"),
        good rule!("|port.name|Bergen|\n|port.code|NOBGO|\n");

    /// The columns in `INDEX` are not numbered 1, 2, 3 and so on.
    ///
    /// pipetab uses the numbers as given, but other programs may identify columns by position.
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
    /// The missing values at the end are taken as `00`. If a value was left out earlier in the row,
    /// those after it are in the wrong columns.
    SHORT_ROW = Warning "dwd/short-row",
        bad rule!("|INDEX|DATA|1|2|\n|K1.1|North|01|\n"),
        good rule!("|INDEX|DATA|1|2|\n|K1.1|North|01|00|\n");

    /// A `T_` record has a column that one of the rows in its id does not list.
    ///
    /// pipetab takes a record's meaning from its id, so it reads the record anyway. Programs that
    /// use the column instead would read a different rule.
    UNLISTED_COLUMN = Warning "dwd/unlisted-column",
        bad table!("|T_W1.1_W2.1_W3.1|01|2|\n"),
        good table!("|T_W1.1_W2.1_W3.1|01|1|\n");

    /// A truth value is the deprecated `--`.
    ///
    /// In earlier versions of DWD it meant "don't care". pipetab reads it, but the grammar no
    /// longer allows it, so pipetab will not write the rule again. Use one of the four values, or
    /// leave the cell out.
    DEPRECATED_DONT_CARE = Warning "dwd/deprecated-dont-care",
        bad table!("|T_W1.1_W2.1_W3.1|--|1|\n"),
        good table!("|T_W1.1_W2.1_W3.1|10|1|\n");

    /// The table holds `11`, both true and false.
    ///
    /// The DWD specification asks that contradictions be reviewed. Many rules use `11` for "either
    /// way", so only the first in a file is reported, and it never fails a check.
    CONTRADICTION = Info "dwd/contradiction",
        bad table!("|T_W1.1_W2.1_W3.1|11|1|\n"),
        good table!("|T_W1.1_W2.1_W3.1|01|1|\n");
}
