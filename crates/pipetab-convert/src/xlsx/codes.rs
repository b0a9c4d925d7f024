//! The diagnostic codes of xlsx input and output.

pipetab_core::codes! {
    /// The file is not a workbook.
    ///
    /// xlsx, xls, xlsb and ods are read. This may be another kind of document, or text under the
    /// wrong name. Save it as "Excel Workbook (.xlsx)", or name its real format with `--from`.
    NOT_A_WORKBOOK = Error "xlsx/not-a-workbook";

    /// The workbook is encrypted.
    ///
    /// Open it in a spreadsheet with its password, and save a copy that has none.
    ENCRYPTED = Error "xlsx/encrypted";

    /// The workbook is damaged.
    ///
    /// It was cut short, fails a checksum, or has a part that breaks the format. Fetch it again,
    /// or let a spreadsheet repair it and save it anew.
    DAMAGED = Error "xlsx/damaged";

    /// The workbook unpacks to more than can be held in memory.
    ///
    /// Its parts may take 1 GiB in all, and past 32 MiB no more than 200 times the size of the
    /// file. It may have 10,000 sheets, and a table 100 million cells, empty ones included. All
    /// sheets of xls or ods may have 20 million. Save larger data as CSV.
    TOO_LARGE = Error "xlsx/too-large";

    /// There is no table to read or to write.
    ///
    /// A workbook needs a sheet, and a sheet needs a row that names its columns.
    NO_TABLES = Error "xlsx/no-tables";

    /// A sheet that is empty, or holds only a chart or macros, was skipped.
    ///
    /// It has no cells to make a table of. Nothing needs to be done.
    SKIPPED_SHEET = Info "xlsx/skipped-sheet";

    /// A hidden sheet was read like any other.
    ///
    /// It may hold what its author did not mean to pass on. `--table` picks a single sheet.
    HIDDEN_SHEET = Warning "xlsx/hidden-sheet";

    /// Rows above the header were skipped.
    ///
    /// Reports often start with a title or with details of the export, which are no part of the
    /// table. `--skip-rows` or `--range` says where the header is.
    TITLE = Warning "xlsx/title";

    /// The first row looks like data, but names the columns.
    ///
    /// It has numbers or booleans where names are expected. If there is no header, give
    /// `--no-header`; otherwise store those names as text.
    VALUE_IN_HEADER = Warning "xlsx/value-in-header";

    /// Spaces around column names were left out.
    ///
    /// They cannot be seen in the sheet, and would keep the column from being found by name.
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
    /// They have neither a name nor a value. If they part two tables, give each its own sheet.
    EMPTY_COLUMN = Info "xlsx/empty-column";

    /// Empty rows within a table were skipped.
    ///
    /// If they part two tables, or a table from its totals, give each its own sheet.
    EMPTY_ROW = Info "xlsx/empty-row";

    /// The table has merged cells.
    ///
    /// Only the first cell of a merged range holds its value, so the others are null. Unmerge
    /// them, and fill in each cell that the value is meant for.
    MERGED_CELLS = Warning "xlsx/merged-cells";

    /// A cell shows an error, such as `#DIV/0!`.
    ///
    /// It has no value to convert. Mend its formula, or let `--lossy` make it null.
    ERROR_CELL = Error "xlsx/error-cell";

    /// A formula has no saved result.
    ///
    /// Programs that write workbooks often leave formulas for the spreadsheet to calculate, and
    /// some put 0 in place of each result. Open the workbook in one and save it, or let `--lossy` make the cell null.
    UNCALCULATED_FORMULA = Error "xlsx/uncalculated-formula";

    /// A formula is read as 0, but may never have been calculated.
    ///
    /// The program that wrote the workbook asked for it to be calculated on opening, yet gave
    /// other formulas a result. Open the workbook in a spreadsheet and save it.
    DOUBTFUL_FORMULA = Warning "xlsx/doubtful-formula";

    /// Cells outside a sheet's only Excel Table were skipped.
    ///
    /// They are mostly titles and notes. `--table` with the Table's name confirms that, and
    /// `--range` picks other cells.
    OUTSIDE_TABLE = Warning "xlsx/outside-table";

    /// An Excel Table has a totals row, or shares its sheet with others.
    ///
    /// The totals row is skipped. A sheet with several Tables is read as one table, unless
    /// `--table` names one of them.
    EXCEL_TABLE = Info "xlsx/excel-table";

    /// `--lossy` made null of a cell that has no value.
    ///
    /// The cell shows an error, or is a formula with no saved result.
    LOST_CELL = Warning "xlsx/lost-cell";

    /// A column has cells of different kinds, so all of it is text.
    ///
    /// Often one number was typed as text, or a note stands below the table. Mend the cell that
    /// is named, or give the column's type with `--schema`.
    MIXED_COLUMN = Warning "xlsx/mixed-column";

    /// A column of text looks like numbers, dates or booleans, and stays text.
    ///
    /// Pasted values are often stored that way. `--schema` gives the column a type; `s`, or the
    /// cell format "Text", confirms that it is text.
    STORED_AS_TEXT = Warning "xlsx/stored-as-text";

    /// The last row looks like totals, and is read as data.
    ///
    /// A sum over the converted column would count everything twice. `--skip-footer 1` leaves the
    /// row out.
    TOTAL_ROW = Warning "xlsx/total-row";

    /// Blank text in a column of numbers, booleans or dates is read as null.
    ///
    /// Formulas give such text to make a cell look empty. Nothing needs to be done.
    BLANK_TEXT = Info "xlsx/blank-text";

    /// Numbers that are shown with leading zeros are read as text.
    ///
    /// A format such as `00000` marks codes, whose zeros matter. `--schema` can ask for integers.
    LEADING_ZEROS = Info "xlsx/leading-zeros";

    /// A number has more digits than a cell keeps.
    ///
    /// Spreadsheets round to 15 digits, so a long identifier that was entered as a number has lost
    /// its last ones. Check it against its source, and store such values as text.
    ROUNDED_NUMBER = Warning "xlsx/rounded-number";

    /// A column of dates with times stays text, because its zone is not known.
    ///
    /// Cells hold no zone, and a timestamp needs one. Give it with `--assume-tz`. A time that the
    /// clocks of that zone skipped or showed twice needs a fixed offset.
    NO_ZONE = Warning "xlsx/no-zone";

    /// A table does not fit in a workbook.
    ///
    /// Excel holds 1,048,576 rows with the header, 16,384 columns, and 32,767 characters in a
    /// cell. Split the table, or convert it to CSV or Parquet. A workbook is written with at most
    /// 10,000 sheets.
    SHEET_LIMIT = Error "xlsx/sheet-limit";

    /// A sheet has another name than its table.
    ///
    /// Excel allows 1 to 31 characters, none of `: \ / ? * [ ]`, no apostrophe at either end, and
    /// not `History`. Names must differ in more than letter case.
    RENAMED_SHEET = Warning "xlsx/renamed-sheet";

    /// Numbers or dates were written as text, because a cell would change them.
    ///
    /// Excel keeps 15 digits of an integer, a double's worth of a float, and dates from
    /// 1900-03-01 on. pipetab reads such text back as the value that it was.
    WRITTEN_AS_TEXT = Info "xlsx/written-as-text";

    /// An empty string was written as an empty cell, and will read back as null.
    ///
    /// If the difference matters, use a format such as CSV or JSON.
    EMPTY_STRING = Warning "xlsx/empty-string";

    /// A row has no value that a sheet would show, so it will be skipped on the way back.
    ///
    /// Add a column that is never null, or use a format such as JSON.
    NULL_ROW = Warning "xlsx/null-row";
}
