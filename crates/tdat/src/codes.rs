//! The diagnostic codes of TDAT.

pipetab_core::codes! {
    /// The file is not UTF-8.
    ///
    /// TDAT allows no other encoding, and guessing one could change the text of strings. Save
    /// the file as UTF-8, with or without a byte order mark.
    INVALID_ENCODING = Error "tdat/invalid-encoding";

    /// Lines end in a carriage return alone.
    ///
    /// Only a line feed ends a line, so the whole file would be one table name. Save it with LF
    /// or CRLF line endings.
    INVALID_LINE_ENDING = Error "tdat/invalid-line-ending",
        bad "bins\r|id:i\r|1\r",
        good "bins\n|id:i\n|1\n";

    /// A line is longer than 16 MiB.
    ///
    /// The limit keeps memory bounded, and reading stops at this line. Check that the file is
    /// TDAT, and keep very large values in files of their own.
    LINE_TOO_LONG = Error "tdat/line-too-long";

    /// A file has more than 2 million tables, or their names take more than 128 MiB.
    ///
    /// pipetab keeps every table name to find duplicates. It stops reading at this limit, so that
    /// endless input cannot use up memory. Split the file.
    TOO_MANY_TABLES = Error "tdat/too-many-tables";

    /// The file holds a Markdown code fence.
    ///
    /// This usually means that the file was pasted from a chat. In TDAT any line without a pipe
    /// names a table, so each fence and each line of prose is read as an empty table.
    /// `pipetab fix --unsafe` removes them.
    MARKDOWN_FENCE = Info "tdat/markdown-fence",
        bad "bins\n|id:i\n|1\n```\n",
        good "bins\n|id:i\n|1\n";

    /// The file holds a marker that git left when it could not merge.
    ///
    /// Keep the lines that you want, and remove the markers. `pipetab fix` leaves such a file
    /// alone. A line such as `=======`, which has no label, is a valid name of a table unless it is
    /// part of a conflict.
    CONFLICT_MARKER = Error "tdat/conflict-marker",
        bad "bins\n|id:i\n|1\n>>>>>>> restock\n",
        good "bins\n|id:i\n|1\n";

    /// A row holds the names of the columns, or the dashes under the headings of a Markdown table.
    ///
    /// The header already names the columns. Remove the row, or if it is data, put its strings in
    /// quotes.
    HEADING_ROW = Error "tdat/heading-row",
        bad "bins\n|id:i|aisle:s\n|---|---\n|1|\"north\"\n",
        good "bins\n|id:i|aisle:s\n|1|\"north\"\n";

    /// A header or a row has no table name above it.
    ///
    /// Each table starts with its name on a line of its own, and has one header. Add the name,
    /// or remove a header that was repeated when files were joined.
    MISSING_TABLE_NAME = Error "tdat/missing-table-name",
        bad "|id:i\n|1\n|2\n",
        good "bins\n|id:i\n|1\n|2\n";

    /// Two tables have the same name.
    ///
    /// Tables are found by name, so one would hide the other. Rename one, or merge their rows.
    DUPLICATE_TABLE = Error "tdat/duplicate-table",
        bad "bins\n|id:i\n|1\n\nbins\n|id:i\n|2\n",
        good "bins\n|id:i\n|1\n|2\n";

    /// A name is empty, or holds a pipe or a control character.
    ///
    /// Names have no quotes or escapes, so they cannot hold the characters that separate cells and
    /// lines. An invisible character would also let two different names look the same. Choose
    /// another name.
    INVALID_NAME = Error "tdat/invalid-name",
        bad "bins|shelves\n|id:i\n|1\n",
        good "bins_and_shelves\n|id:i\n|1\n";

    /// A table or column name has whitespace inside it.
    ///
    /// The name is read with its whitespace, but TDAT's reference tool rejects it. Use `_`
    /// instead. TDAT has no comments: any line of text without a pipe names a table.
    WHITESPACE_IN_NAME = Warning "tdat/whitespace-in-name",
        bad "bins\n|max load:i\n|40\n",
        good "bins\n|max_load:i\n|40\n";

    /// A table's name is followed by a row instead of a header.
    ///
    /// The header gives each column its name and type, and rows cannot be read without it. Add the
    /// header. If the line above was not meant to start a table, remove it, or add its leading pipe
    /// if it is a row.
    MISSING_HEADER = Error "tdat/missing-header",
        bad "bins\n|1|\"north\"\n|2|\"south\"\n",
        good "bins\n|id:i|aisle:s\n|1|\"north\"\n|2|\"south\"\n";

    /// A column has no type, or one that TDAT lacks.
    ///
    /// The type follows the last colon, and is `i` (integer), `f` (float), `b` (boolean),
    /// `s` (string) or `t` (time). Until it is one of these, the column's cells go unchecked.
    INVALID_COLUMN_TYPE = Error "tdat/invalid-column-type",
        bad "bins\n|id:int\n|1\n",
        good "bins\n|id:i\n|1\n";

    /// Two columns of a table have the same name.
    ///
    /// Cells are found by their column's name, so one would hide the other. Rename one.
    DUPLICATE_COLUMN = Error "tdat/duplicate-column",
        bad "bins\n|id:i|id:s\n",
        good "bins\n|id:i|label:s\n";

    /// A table has more than 65,536 columns.
    ///
    /// The limit keeps memory bounded, and the table's rows go unchecked. Split the table, or
    /// turn its columns into rows.
    TOO_MANY_COLUMNS = Error "tdat/too-many-columns";

    /// A header or a row does not start with a pipe.
    ///
    /// A pipe stands before every cell, including the first. That pipe distinguishes a row from a
    /// table name, so add it.
    MISSING_LEADING_PIPE = Error "tdat/missing-leading-pipe",
        bad "bins\n|id:i|aisle:s\n1|\"north\"\n",
        good "bins\n|id:i|aisle:s\n|1|\"north\"\n";

    /// A header or a row ends in a pipe that starts no cell.
    ///
    /// In TDAT a pipe opens a cell, and nothing closes one. A pipe at the end of the line therefore
    /// adds an empty cell that has no column. Remove it.
    TRAILING_PIPE = Error "tdat/trailing-pipe",
        bad "bins\n|id:i|aisle:s\n|1|\"north\"|\n",
        good "bins\n|id:i|aisle:s\n|1|\"north\"\n";

    /// A row has more or fewer cells than its table has columns.
    ///
    /// pipetab cannot tell which value belongs to which column. Write a pipe for each empty cell,
    /// and put quotes around a string that holds a pipe.
    WRONG_CELL_COUNT = Error "tdat/wrong-cell-count",
        bad "bins\n|id:i|aisle:s\n|1\n",
        good "bins\n|id:i|aisle:s\n|1|\n";

    /// A cell of an `i` column is not an integer.
    ///
    /// An integer is decimal digits with an optional minus and exponent, and its value is whole.
    /// It has no quotes, plus sign, leading zero or decimal point. Keep codes such as `007` in
    /// an `s` column.
    INVALID_INTEGER = Error "tdat/invalid-integer",
        bad "bins\n|id:i\n|+7\n",
        good "bins\n|id:i\n|7\n";

    /// A cell of an `f` column is not a number.
    ///
    /// A float is spelled as in JSON, with a digit on both sides of its point. There is no NaN
    /// or infinity: leave the cell empty for a missing value.
    INVALID_FLOAT = Error "tdat/invalid-float",
        bad "bins\n|kg:f\n|.5\n",
        good "bins\n|kg:f\n|0.5\n";

    /// A number does not fit in 64 bits.
    ///
    /// Integers run from -9223372036854775808 to 9223372036854775807, and floats have the range
    /// of a double. Nothing is rounded or wrapped to fit. Keep such numbers in an `s` column.
    NUMBER_OUT_OF_RANGE = Error "tdat/number-out-of-range",
        bad "bins\n|serial:i\n|18446744073709551616\n",
        good "bins\n|serial:s\n|\"18446744073709551616\"\n";

    /// A cell of a `b` column is neither `true` nor `false`.
    ///
    /// These are the only two spellings, in lower case and without quotes.
    INVALID_BOOLEAN = Error "tdat/invalid-boolean",
        bad "bins\n|full:b\n|True\n",
        good "bins\n|full:b\n|true\n";

    /// A cell of a `t` column is not a time.
    ///
    /// A time is `YYYY-MM-DDThh:mm:ss` with an optional fraction, and must exist in the calendar.
    /// It has no zone: convert it to UTC.
    INVALID_TIME = Error "tdat/invalid-time",
        bad "bins\n|counted:t\n|2026-03-01T09:30:00+01:00\n",
        good "bins\n|counted:t\n|2026-03-01T08:30:00\n";

    /// A cell of an `s` column has no quotes.
    ///
    /// Every string is written in double quotes, so that its spaces and pipes are not mistaken for
    /// padding and separators. An empty cell is null, and `""` is the empty string.
    UNQUOTED_STRING = Error "tdat/unquoted-string",
        bad "bins\n|aisle:s\n|north\n",
        good "bins\n|aisle:s\n|\"north\"\n";

    /// A string has no closing quote on its line.
    ///
    /// Strings do not run on to the next line: write a line break as `\n`. A backslash before
    /// the last quote escapes it, so write a final backslash as `\\`.
    UNCLOSED_STRING = Error "tdat/unclosed-string",
        bad "bins\n|aisle:s\n|\"north\n|\"south\"\n",
        good "bins\n|aisle:s\n|\"north\"\n|\"south\"\n";

    /// Text follows the closing quote of a string.
    ///
    /// A string ends at its first unescaped quote. Write a quote inside it as `\"`, and check
    /// that no closing quote or pipe is missing.
    TEXT_AFTER_STRING = Error "tdat/text-after-string",
        bad "bins\n|label:s\n|\"6\" nails\"\n",
        good "bins\n|label:s\n|\"6\\\" nails\"\n";

    /// A backslash in a string starts no valid escape.
    ///
    /// The escapes are those of JSON: `\"`, `\\`, `\/`, `\b`, `\f`, `\n`, `\r`, `\t`, and `\u`
    /// with four hexadecimal digits. Surrogates come in pairs, high then low.
    INVALID_ESCAPE = Error "tdat/invalid-escape",
        bad "bins\n|photo:s\n|\"D:\\images\"\n",
        good "bins\n|photo:s\n|\"D:\\\\images\"\n";

    /// A string holds a control character that is not escaped.
    ///
    /// The characters up to U+001F must be written as escapes, such as `\t` for a tab.
    UNESCAPED_CONTROL = Error "tdat/unescaped-control",
        bad "bins\n|label:s\n|\"M4\tsteel\"\n",
        good "bins\n|label:s\n|\"M4\\tsteel\"\n";
}
