//! The diagnostic codes of conversions.

pipetab_core::codes! {
    /// A row has only nulls, and CSV cannot tell it from an empty row.
    ///
    /// Spreadsheets save empty rows, so readers skip them, and this row would be lost on the way
    /// back. Add a column that is never null, or use a format such as JSON.
    NULL_ROW = Warning "csv/null-row";
}
