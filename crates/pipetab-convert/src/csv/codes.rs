//! The diagnostic codes of CSV and TSV.

pipetab_core::codes! {
    /// A row has only nulls, and CSV cannot tell it from an empty row.
    ///
    /// Spreadsheets save empty rows, so readers skip them, and this row would be lost on the way
    /// back. Add a column that is never null, or use a format such as JSON.
    NULL_ROW = Warning "csv/null-row";

    /// The bytes are not text in an encoding that can be assumed.
    ///
    /// UTF-8, UTF-16, UTF-32 and Windows-1252 are recognised. Another code page could be misread
    /// without a sign, so name it with `--encoding`, or save the file as UTF-8. In a file that is
    /// otherwise UTF-8, retype the character that the error points at.
    INVALID_ENCODING = Error "csv/invalid-encoding";

    /// The file is read in an encoding that was not asked for.
    ///
    /// A file that is not UTF-8 is taken for Windows-1252, which Western European and American
    /// spreadsheets save. Check an accented letter, and settle it with `--encoding`. A byte order
    /// mark outranks that option.
    ASSUMED_ENCODING = Warning "csv/assumed-encoding";

    /// The file is UTF-16 or UTF-32.
    ///
    /// Its byte order mark or the pattern of its zero bytes says so. Nothing needs to be done.
    WIDE_ENCODING = Info "csv/wide-encoding";

    /// Fields are separated by something other than a plain comma.
    ///
    /// The delimiter is the one that a `sep=` line declares, or else whichever of comma,
    /// semicolon, tab and pipe splits the rows as it does the header. `--delimiter` sets it.
    /// Spaces that follow every delimiter are padding; quotes keep them in a value.
    DIALECT = Info "csv/dialect",
        bad "bin;stock\nA1;4\n",
        good "bin,stock\nA1,4\n";

    /// More than one delimiter fits the file.
    ///
    /// The columns depend on which is meant. Settle it with `--delimiter`.
    AMBIGUOUS_DELIMITER = Warning "csv/ambiguous-delimiter",
        bad "part;price, net\nbolt;1,50\n",
        good "part,price\nbolt,1.50\n";

    /// Lines above the header were skipped.
    ///
    /// Reports often start with a title or with details of the export, which are no part of the
    /// table. `--skip-rows` says how many lines stand above the header, which may be 0.
    TITLE = Warning "csv/title",
        bad "Stock in March\n\nbin,stock\nA1,4\n",
        good "bin,stock\nA1,4\n";

    /// The file has nothing but empty lines.
    ///
    /// Even a table with no rows needs a line that names its columns.
    MISSING_HEADER = Error "csv/missing-header",
        bad "\n",
        good "bin,stock\n";

    /// The first row looks like data, but names the columns.
    ///
    /// It has numbers or dates like those below it. If the file has no header, give `--no-header`.
    VALUE_IN_HEADER = Warning "csv/value-in-header",
        bad "A1,4\nA2,7\n",
        good "bin,stock\nA1,4\nA2,7\n";

    /// A row is the same as the header, and is read as data.
    ///
    /// That is left over from joining files, and turns columns of numbers into text. Remove it.
    REPEATED_HEADER = Info "csv/repeated-header",
        bad "bin,stock\nA1,4\nbin,stock\nA2,7\n",
        good "bin,stock\nA1,4\nA2,7\n";

    /// The last row looks like totals, and is read as data.
    ///
    /// A sum over the converted column would count everything twice. `--skip-footer 1` leaves the
    /// row out.
    TOTAL_ROW = Info "csv/total-row",
        bad "bin,stock\nA1,4\nTotal,4\n",
        good "bin,stock\nA1,4\n";

    /// An apostrophe before `=`, `+`, `-` or `@` was removed.
    ///
    /// Exports put it there to keep a spreadsheet from running the text as a formula. If it is
    /// part of the value, give `--raw-text`.
    FORMULA_GUARD = Info "csv/formula-guard",
        bad "bin,note\nA1,'=full\n",
        good "bin,note\nA1,full\n";

    /// `--lossy` filled short rows with nulls.
    ///
    /// The fields that a row has are taken for its first columns. Check that none in the middle
    /// is missing, and leave out notes below the table with `--skip-footer`.
    SHORT_ROW = Warning "csv/short-row";

    /// Spaces around column names were left out.
    ///
    /// They cannot be seen in a spreadsheet, and would keep the column from being found by name.
    PADDED_HEADER = Info "csv/padded-header",
        bad "bin ,stock\nA1,4\n",
        good "bin,stock\nA1,4\n";

    /// A column has no name.
    ///
    /// It is named after its position, as `column_2`. Give it a name in the header.
    UNNAMED_COLUMN = Warning "csv/unnamed-column",
        bad "bin,,stock\nA1,top,4\n",
        good "bin,shelf,stock\nA1,top,4\n";

    /// Two columns have the same name.
    ///
    /// Columns are found by name, so the later one gets a number, as in `bin_2`.
    DUPLICATE_COLUMN = Warning "csv/duplicate-column",
        bad "bin,bin\nA1,A2\n",
        good "from,to\nA1,A2\n";

    /// The header has more than 65,536 columns.
    ///
    /// The limit keeps memory bounded. Split the table, or turn its columns into rows.
    TOO_MANY_COLUMNS = Error "csv/too-many-columns";

    /// Columns with neither a name nor a value were skipped.
    ///
    /// Spreadsheets save them after the last real column when cells there were once used.
    EMPTY_COLUMN = Info "csv/empty-column",
        bad "bin,stock,\nA1,4,\n",
        good "bin,stock\nA1,4\n";

    /// Empty lines, or rows of nothing but delimiters, were skipped.
    ///
    /// Spreadsheets save them between and below the real rows. To keep a row, give it a value;
    /// `""` is the empty string.
    EMPTY_ROW = Info "csv/empty-row",
        bad "bin,stock\nA1,4\n,\n",
        good "bin,stock\nA1,4\n";

    /// A row has more or fewer fields than the header has columns.
    ///
    /// There is no telling which value belongs in which column. Put a value that holds the
    /// delimiter or a line break in quotes, and keep the delimiter of an empty value. `--skip-rows`,
    /// `--skip-footer` and `--comment` leave out lines that are no rows, and `--lossy` fills short
    /// rows with nulls.
    RAGGED_ROW = Error "csv/ragged-row",
        bad "bin,holds\nA1,nuts, bolts\n",
        good "bin,holds\nA1,\"nuts, bolts\"\n";

    /// A quote opens a field, and none closes it.
    ///
    /// All the rest of the file would be one value. Close the field. A quote that is part of a
    /// value is doubled, and the whole field stands in quotes.
    UNCLOSED_QUOTE = Error "csv/unclosed-quote",
        bad "bin,holds\nA1,\"nuts\n",
        good "bin,holds\nA1,\"nuts\"\n";

    /// A quoted field goes on after its closing quote.
    ///
    /// Either a quote inside it is not doubled, or its own closing quote is missing and that of a
    /// later field was taken for it. `--quote` and `--escape` read files that have other rules.
    STRAY_QUOTE = Error "csv/stray-quote",
        bad "bin,holds\nA1,\"2\" nails\"\n",
        good "bin,holds\nA1,\"2\"\" nails\"\n";

    /// A quoted field spans lines that each look like a row.
    ///
    /// Two stray quotes, such as ditto marks, make one value of all the rows between them. If
    /// they are part of the values, double them and put those fields in quotes.
    JOINED_ROWS = Warning "csv/joined-rows",
        bad "bin,holds\nA1,\"\nA2,\"\n",
        good "bin,holds\nA1,\"\"\"\"\nA2,\"\"\"\"\n";

    /// A record is longer than 16 MiB.
    ///
    /// The limit keeps memory bounded, and reading stops at this record. Keep very large values
    /// in files of their own.
    RECORD_TOO_LONG = Error "csv/record-too-long";
}
