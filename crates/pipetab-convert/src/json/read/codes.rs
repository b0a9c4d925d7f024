//! The diagnostic codes of reading JSON as tables.

pipetab_core::codes! {
    /// The file is not text in an encoding that pipetab can detect.
    ///
    /// JSON is UTF-8; UTF-16, UTF-32 and Windows-1252 are recognised too. Name any other
    /// encoding with `--encoding`, or save the file as UTF-8.
    INVALID_ENCODING = Error "json/invalid-encoding";

    /// The file is not UTF-8, and is read as Windows-1252.
    ///
    /// Another code page could look the same. Check an accented letter, and settle it with
    /// `--encoding`.
    ASSUMED_ENCODING = Warning "json/assumed-encoding";

    /// The file is UTF-16 or UTF-32.
    ///
    /// pipetab detected that from its byte order mark or the pattern of its zero bytes. Nothing
    /// needs to be done.
    WIDE_ENCODING = Info "json/wide-encoding";

    /// The text is not JSON.
    ///
    /// JSON has no comments, trailing commas, single quotes, bare keys or `NaN`, although
    /// JavaScript and Python allow some of them. Reading stops at the first such mistake.
    SYNTAX = Error "json/syntax",
        bad "[{\"bin\":\"A1\"},]\n",
        good "[{\"bin\":\"A1\"}]\n";

    /// A row is neither an object nor an array under a header.
    ///
    /// A single value, such as a string, is not a row. Write each row as an object. Rows can also
    /// be arrays if the first array names the columns, or with `--no-header`.
    NOT_A_ROW = Error "json/not-a-row",
        bad "[\"A1\"]\n",
        good "[{\"bin\":\"A1\"}]\n";

    /// An object is read as one row, but may hold a table.
    ///
    /// If the rows are nested inside the object, give their JSON Pointer with `--rows-at`. If each
    /// member is a column, give `--orient columns`. If it really is one row, `--from ndjson`
    /// confirms that.
    ONE_ROW = Info "json/one-row",
        bad "{\"bin\":[\"A1\",\"A2\"]}\n",
        good "[{\"bin\":\"A1\"},{\"bin\":\"A2\"}]\n";

    /// There is no table where the options say that there is one.
    ///
    /// `--rows-at` takes a JSON Pointer to an array of rows, such as `/result/records`, and
    /// `--orient columns` needs an object whose members are all arrays or all objects.
    NO_ROWS = Error "json/no-rows";

    /// A row has more or fewer values than the table has columns.
    ///
    /// pipetab cannot tell which value belongs in which column. Write `null` for a missing value,
    /// or use `--lossy` to fill short rows with nulls.
    RAGGED_ROW = Error "json/ragged-row",
        bad "[[\"bin\",\"n\"],[\"A1\"]]\n",
        good "[[\"bin\",\"n\"],[\"A1\",null]]\n";

    /// Empty arrays among the rows were skipped.
    ///
    /// The API of a spreadsheet gives one for each blank row. To keep a row, give it a `null` for
    /// each column.
    EMPTY_ROW = Info "json/empty-row",
        bad "[[\"bin\",\"n\"],[],[\"A1\",4]]\n",
        good "[[\"bin\",\"n\"],[\"A1\",4]]\n";

    /// `--lossy` filled short rows or columns with nulls.
    ///
    /// The nulls were added at the end. Check that no value is missing from the middle.
    SHORT_ROW = Warning "json/short-row";

    /// The first array looks like data, but is used as the header.
    ///
    /// It has numbers or dates like those below it. If there is no header, give `--no-header`.
    VALUE_IN_HEADER = Warning "json/value-in-header",
        bad "[[\"A1\",\"4\"],[\"A2\",\"7\"]]\n",
        good "[[\"bin\",\"n\"],[\"A2\",\"7\"]]\n";

    /// The last array looks like totals, and is read as data.
    ///
    /// A sum over the converted column would count everything twice. `--skip-footer 1` leaves the
    /// row out.
    TOTAL_ROW = Info "json/total-row",
        bad "[[\"bin\",\"n\"],[\"A1\",4],[\"Total\",4]]\n",
        good "[[\"bin\",\"n\"],[\"A1\",4]]\n";

    /// Two columns of a header have the same name.
    ///
    /// Columns are found by name, so the later one gets a number, as in `bin_2`.
    DUPLICATE_COLUMN = Warning "json/duplicate-column",
        bad "[[\"bin\",\"bin\"]]\n",
        good "[[\"from\",\"to\"]]\n";

    /// Spaces around the names in a header were left out.
    ///
    /// They would keep the column from being found by name.
    PADDED_HEADER = Info "json/padded-header",
        bad "[[\"bin \"]]\n",
        good "[[\"bin\"]]\n";

    /// A header has no name for a column.
    ///
    /// It is named after its position, such as `column_2`. Give it a name in the header.
    UNNAMED_COLUMN = Warning "json/unnamed-column",
        bad "[[\"bin\",null]]\n",
        good "[[\"bin\",\"n\"]]\n";

    /// An object has the same key twice.
    ///
    /// Only one of the values could be kept. Rename or remove the other.
    DUPLICATE_KEY = Error "json/duplicate-key",
        bad "[{\"bin\":\"A1\",\"bin\":\"A2\"}]\n",
        good "[{\"from\":\"A1\",\"to\":\"A2\"}]\n";

    /// Two tables have the same name.
    ///
    /// Tables are found by name, so one would hide the other. Join their rows, or rename one.
    DUPLICATE_TABLE = Error "json/duplicate-table",
        bad "{\"bins\":[{\"n\":1}],\"bins\":[{\"n\":2}]}\n",
        good "{\"bins\":[{\"n\":1},{\"n\":2}]}\n";

    /// An escape is one half of a surrogate pair.
    ///
    /// It stands for no character. This happens when text is cut in the middle of an emoji. Add the
    /// other half of the pair, or remove this escape.
    LONE_SURROGATE = Error "json/lone-surrogate",
        bad "[{\"mark\":\"\\ud83d\"}]\n",
        good "[{\"mark\":\"\\ud83d\\udce6\"}]\n";

    /// A row is longer than 16 MiB.
    ///
    /// The limit keeps memory bounded. You can also get this error if a whole table was read as one
    /// row. A table may be of any size if it is an array of objects at the top of the file or
    /// directly in the top object, or if `--rows-at` points to it. An object of columns may take up
    /// to 256 MiB.
    ROW_TOO_LONG = Error "json/row-too-long";

    /// A value is nested deeper than 128 levels.
    ///
    /// The limit protects the programs that read it next. Flatten the value.
    TOO_DEEP = Error "json/too-deep";

    /// A table has more than 65,536 columns.
    ///
    /// Each distinct key is a column. Where the keys are data, such as ids, make them values.
    TOO_MANY_COLUMNS = Error "json/too-many-columns";

    /// Members that stand beside the tables were left out.
    ///
    /// Web services wrap their rows in an object with counts, links and the like, which belong to
    /// no table. `--rows-at` picks the rows. If the whole object is one row, give `--from ndjson`.
    SKIPPED_MEMBER = Warning "json/skipped-member",
        bad "{\"bins\":[{\"n\":1}],\"page\":1}\n",
        good "{\"bins\":[{\"n\":1}]}\n";

    /// A column holds values of different kinds, and is read as text.
    ///
    /// A column has one type, and pipetab never turns a JSON string into a number or a boolean
    /// unless you ask. Correct the odd value, or give the type with `--schema`.
    MIXED_COLUMN = Warning "json/mixed-column",
        bad "[{\"n\":1},{\"n\":\"2\"}]\n",
        good "[{\"n\":1},{\"n\":2}]\n";

    /// A column of numbers is read as text, so that no digit is lost.
    ///
    /// Integers have 64 bits and floats have the range of a double. At least one value in this
    /// column is too large or too small for that.
    HUGE_NUMBER = Info "json/huge-number",
        bad "[{\"n\":9223372036854775808}]\n",
        good "[{\"n\":9223372036854775807}]\n";

    /// A column of times is read as text, because they have no zone.
    ///
    /// A timestamp names an exact moment, which a time without a zone does not. Give the zone with
    /// `--assume-tz`.
    MISSING_ZONE = Info "json/missing-zone",
        bad "[{\"due\":\"2026-03-01T09:30:00\"}]\n",
        good "[{\"due\":\"2026-03-01T09:30:00Z\"}]\n";

    /// A column of times is read as text, because one of them is skipped or repeated in the assumed
    /// zone.
    ///
    /// When the clocks change, an hour is skipped or repeated, so a time in it is not one exact
    /// moment. Add the offset to that value.
    AMBIGUOUS_TIME = Warning "json/ambiguous-time";

    /// The description of a table cannot be read.
    ///
    /// In the shape that `--with-schema` writes, a table has its name in `table`, the `name` and
    /// `type` of each column in `schema`, and its `rows`.
    INVALID_SCHEMA = Error "json/invalid-schema",
        bad r#"{"table":"BINS","schema":[{"name":"n","type":"int"}],"rows":[]}"#,
        good r#"{"table":"BINS","schema":[{"name":"n","type":"i"}],"rows":[]}"#;

    /// A row has a key that its table's schema lacks.
    ///
    /// The value would be lost. Add the column to `schema`, or correct the key.
    UNKNOWN_COLUMN = Error "json/unknown-column",
        bad r#"{"table":"BINS","schema":[{"name":"n","type":"i"}],"rows":[{"m":1}]}"#,
        good r#"{"table":"BINS","schema":[{"name":"n","type":"i"}],"rows":[{"n":1}]}"#;

    /// A value does not have the type that the schema gives its column.
    ///
    /// Correct the value or the type. An empty cell is `null`.
    TYPE_MISMATCH = Error "json/type-mismatch",
        bad r#"{"table":"BINS","schema":[{"name":"n","type":"i"}],"rows":[{"n":"1"}]}"#,
        good r#"{"table":"BINS","schema":[{"name":"n","type":"i"}],"rows":[{"n":1}]}"#;

    /// A table has more or fewer rows than its `count` says.
    ///
    /// Rows may have been lost. If they were added or removed on purpose, correct or remove
    /// `count`.
    WRONG_COUNT = Error "json/wrong-count",
        bad r#"{"table":"BINS","schema":[{"name":"n","type":"i"}],"rows":[{"n":1}],"count":2}"#,
        good r#"{"table":"BINS","schema":[{"name":"n","type":"i"}],"rows":[{"n":1}],"count":1}"#;
}
