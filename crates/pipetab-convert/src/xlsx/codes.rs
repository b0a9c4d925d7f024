//! The diagnostic codes of xlsx input and output.

pipetab_core::codes! {
    /// The file is not a workbook.
    ///
    /// pipetab reads xlsx, xls, xlsb and ods workbooks. This file may be another kind of document,
    /// or a text file with the wrong extension. Save it as "Excel Workbook (.xlsx)", or name its
    /// real format with `--from`.
    NOT_A_WORKBOOK = Error "xlsx/not-a-workbook";

    /// The workbook is encrypted.
    ///
    /// pipetab cannot decrypt workbooks. Open it in a spreadsheet program with its password, and
    /// save a copy without one.
    ENCRYPTED = Error "xlsx/encrypted";

    /// The workbook is damaged.
    ///
    /// The file is truncated, fails a checksum, or has a malformed part. Download it again, or let
    /// a spreadsheet program repair it and save it again.
    DAMAGED = Error "xlsx/damaged";

    /// The workbook unpacks to more than can be held in memory.
    ///
    /// A workbook may unpack to at most 1 GiB. Above 32 MiB, it may also unpack to at most 200
    /// times the size of the file. It may have 10,000 sheets, and a table may have 100 million
    /// cells, including empty ones. An xls or ods workbook may have 20 million cells in all of its
    /// sheets together. Save larger data as CSV.
    TOO_LARGE = Error "xlsx/too-large";

    /// There is no table to read or to write.
    ///
    /// A workbook needs a sheet, and a sheet needs a row that names its columns.
    NO_TABLES = Error "xlsx/no-tables";

    /// A sheet that is empty, or holds only a chart or macros, was skipped.
    ///
    /// The sheet has no cells to make a table from. Nothing needs to be done.
    SKIPPED_SHEET = Info "xlsx/skipped-sheet";

    /// A hidden sheet was read like any other.
    ///
    /// The sheet may hold data that its author did not mean to share. Use `--table` to read a
    /// single sheet.
    HIDDEN_SHEET = Warning "xlsx/hidden-sheet";

    /// Rows above the header were skipped.
    ///
    /// Reports often start with a title or with details of the export, which are not part of the
    /// table. Use `--skip-rows` or `--range` to say where the header is.
    TITLE = Warning "xlsx/title";

    /// The first row was used as the header, but it looks like data.
    ///
    /// The row has numbers or booleans where names are expected. If the sheet has no header, pass
    /// `--no-header`. Otherwise, store those names as text.
    VALUE_IN_HEADER = Warning "xlsx/value-in-header";

    /// Spaces around column names were removed.
    ///
    /// The spaces are invisible in the sheet, and would keep the column from being found by name.
    PADDED_HEADER = Info "xlsx/padded-header";

    /// A column has values but no name.
    ///
    /// It is named after its position in the table, as `column_2`. Give it a name in the header.
    UNNAMED_COLUMN = Warning "xlsx/unnamed-column";

    /// Two columns of a sheet have the same name.
    ///
    /// Columns are found by name, so the later one gets a number, as in `bin_2`.
    DUPLICATE_COLUMN = Warning "xlsx/duplicate-column";

    /// Empty columns within a table were skipped.
    ///
    /// The columns have neither a name nor a value. If they separate two tables, put each table on
    /// its own sheet.
    EMPTY_COLUMN = Info "xlsx/empty-column";

    /// Empty rows within a table were skipped.
    ///
    /// If the rows separate two tables, or a table from its totals, put each part on its own sheet.
    EMPTY_ROW = Info "xlsx/empty-row";

    /// The table has merged cells.
    ///
    /// Only the first cell of a merged range holds its value, so the others are null. Unmerge
    /// them, and fill in each cell that the value is meant for.
    MERGED_CELLS = Warning "xlsx/merged-cells";

    /// A cell shows an error, such as `#DIV/0!`.
    ///
    /// The cell has no value to convert. Correct its formula, or pass `--lossy` to read it as null.
    ERROR_CELL = Error "xlsx/error-cell";

    /// A formula has no saved result.
    ///
    /// Programs that write workbooks often leave formulas for the spreadsheet program to calculate,
    /// and some save 0 in place of each result. Open the workbook in a spreadsheet program and save
    /// it, or pass `--lossy` to read the cell as null.
    UNCALCULATED_FORMULA = Error "xlsx/uncalculated-formula";

    /// A formula is read as 0, but may never have been calculated.
    ///
    /// The program that wrote the workbook marked it to be recalculated on opening, so the 0 may be
    /// a placeholder. Other formulas have real results, so it may also be correct. Open the
    /// workbook in a spreadsheet program and save it.
    DOUBTFUL_FORMULA = Warning "xlsx/doubtful-formula";

    /// Cells outside a sheet's only Excel Table were skipped.
    ///
    /// Such cells are usually titles and notes. Pass the Excel Table's name to `--table` to confirm
    /// that you want only its cells, or choose other cells with `--range`.
    OUTSIDE_TABLE = Warning "xlsx/outside-table";

    /// An Excel Table has a totals row, or shares its sheet with others.
    ///
    /// The totals row is skipped. A sheet with several Tables is read as one table, unless
    /// `--table` names one of them.
    EXCEL_TABLE = Info "xlsx/excel-table";

    /// `--lossy` read a cell that has no value as null.
    ///
    /// The cell shows an error, or is a formula with no saved result.
    LOST_CELL = Warning "xlsx/lost-cell";

    /// A column has cells of different kinds, so all of it is text.
    ///
    /// Often one number was entered as text, or there is a note below the table. Correct the cell
    /// that the message names, or give the column's type with `--schema`.
    MIXED_COLUMN = Warning "xlsx/mixed-column";

    /// A column of text looks like numbers, dates or booleans, and stays text.
    ///
    /// Pasted values are often stored as text. Use `--schema` to give the column a type. To confirm
    /// that it is text, give it the type `s` or the cell format "Text".
    STORED_AS_TEXT = Warning "xlsx/stored-as-text";

    /// The last row looks like totals, and is read as data.
    ///
    /// A sum over the converted column would count everything twice. `--skip-footer 1` leaves the
    /// row out.
    TOTAL_ROW = Warning "xlsx/total-row";

    /// Blank text in a column of numbers, booleans or dates is read as null.
    ///
    /// Formulas often return blank text to make a cell look empty. Nothing needs to be done.
    BLANK_TEXT = Info "xlsx/blank-text";

    /// Numbers that are shown with leading zeros are read as text.
    ///
    /// A format such as `00000` is used for codes, whose leading zeros matter. Use `--schema` to
    /// read the column as integers instead.
    LEADING_ZEROS = Info "xlsx/leading-zeros";

    /// A number has more digits than a cell keeps.
    ///
    /// Spreadsheets round to 15 digits, so a long identifier that was entered as a number has lost
    /// its last ones. Check it against its source, and store such values as text.
    ROUNDED_NUMBER = Warning "xlsx/rounded-number";

    /// A column of dates with times stays text, because its zone is not known.
    ///
    /// Spreadsheet cells have no time zone, and a timestamp needs one. Name the zone with
    /// `--assume-tz`. If a clock change in that zone skipped or repeated one of the times, give a
    /// fixed offset instead.
    NO_ZONE = Warning "xlsx/no-zone";

    /// A table does not fit in a workbook.
    ///
    /// Excel allows 1,048,576 rows including the header, 16,384 columns, and 32,767 characters in a
    /// cell. pipetab writes at most 10,000 sheets to a workbook and 100 million cells to a sheet,
    /// since it reads no more. Split the table, or convert it to CSV or Parquet.
    SHEET_LIMIT = Error "xlsx/sheet-limit";

    /// A sheet was given a different name from its table.
    ///
    /// An Excel sheet name has 1 to 31 characters. It cannot contain any of `: \ / ? * [ ]`, start
    /// or end with an apostrophe, or be `History`. Two names must differ in more than letter case.
    RENAMED_SHEET = Warning "xlsx/renamed-sheet";

    /// Numbers or dates were written as text, because a cell would change them.
    ///
    /// Excel keeps 15 digits of an integer, floats only to double precision, and dates from
    /// 1900-03-01 on. pipetab reads such text back as the original value.
    WRITTEN_AS_TEXT = Info "xlsx/written-as-text";

    /// An empty string was written as an empty cell, and will read back as null.
    ///
    /// If the difference matters, use a format such as CSV or JSON.
    EMPTY_STRING = Warning "xlsx/empty-string";

    /// A row has only empty cells, so it will be skipped when the workbook is read back.
    ///
    /// Add a column that is never null, or use a format such as JSON.
    NULL_ROW = Warning "xlsx/null-row";
}
