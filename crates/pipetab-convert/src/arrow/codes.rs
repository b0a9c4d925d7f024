//! The diagnostic codes of Arrow input and output.

use pipetab_core::Code;

/// The codes and words in which the bridge reports, so that a Parquet file is not called Arrow.
#[derive(Debug)]
pub(crate) struct FormatCodes {
    /// Such as `Parquet`.
    pub(crate) format: &'static str,
    /// What holds a table in that format, such as `file`.
    pub(crate) container: &'static str,
    pub(crate) damaged: Code,
    pub(crate) damaged_help: &'static str,
    pub(crate) too_large: Code,
    pub(crate) too_large_help: &'static str,
    pub(crate) unsupported: Code,
    pub(crate) invalid_columns: Code,
    pub(crate) duplicate_column: Code,
    pub(crate) unfit_value: Code,
    pub(crate) changed_value: Code,
    pub(crate) utc: Code,
    pub(crate) no_zone: Code,
    pub(crate) retyped_column: Code,
    pub(crate) ignored_metadata: Code,
}

pub(super) const ARROW: &FormatCodes = &FormatCodes {
    format: "Arrow",
    container: "stream",
    damaged: DAMAGED,
    damaged_help: "the fault lies with the program that made it",
    too_large: TOO_LARGE,
    too_large_help: "spread the values over several rows or columns",
    unsupported: UNSUPPORTED,
    invalid_columns: INVALID_COLUMNS,
    duplicate_column: DUPLICATE_COLUMN,
    unfit_value: UNFIT_VALUE,
    changed_value: CHANGED_VALUE,
    utc: UTC,
    no_zone: NO_ZONE,
    retyped_column: RETYPED_COLUMN,
    ignored_metadata: IGNORED_METADATA,
};

pipetab_core::codes! {
    /// A record batch breaks Arrow's own rules, or does not have the schema of its stream.
    ///
    /// The fault lies with the program that made it.
    DAMAGED = Error "arrow/damaged";

    /// A row of an Arrow stream is too large, or its types nest too deeply.
    ///
    /// The message names the limit. Spread the values over several rows or columns.
    TOO_LARGE = Error "arrow/too-large";

    /// An Arrow column has a type that pipetab does not read.
    ///
    /// That goes for unions, and for extension types whose stored values would mislead. Cast the
    /// column to another type, such as text.
    UNSUPPORTED = Error "arrow/unsupported";

    /// The columns of an Arrow stream do not make a table.
    ///
    /// A table has at most 65,536 columns, and rows need at least one.
    INVALID_COLUMNS = Error "arrow/invalid-columns";

    /// Two columns of an Arrow stream have the same name.
    ///
    /// Columns are found by name, so the later one gets a number, as in `bin_2`.
    DUPLICATE_COLUMN = Warning "arrow/duplicate-column";

    /// A value cannot be carried to or from Arrow unchanged.
    ///
    /// pipetab gives floats as doubles and timestamps to the microsecond. It reads no NaN,
    /// infinity, binary data or year past 9999, since its tables have none. Change the value or
    /// the type of its column, or let a lossy conversion replace it as the help says.
    UNFIT_VALUE = Error "arrow/unfit-value";

    /// A lossy conversion replaced a value on its way to or from Arrow.
    ///
    /// The message says which, and with what. To keep every digit of a float or a timestamp,
    /// make its column text.
    CHANGED_VALUE = Warning "arrow/changed-value";

    /// Timestamps with an offset were given in UTC.
    ///
    /// Arrow keeps the moment, but has one zone for a whole column. Nothing needs to be done.
    UTC = Info "arrow/utc";

    /// A column of timestamps has no time zone, so it was read as text.
    ///
    /// It holds what a clock showed, but not where. Name the zone as the help says.
    NO_ZONE = Warning "arrow/no-zone";

    /// A column was read as text or JSON, because no other type holds its values.
    ///
    /// That goes for times of day, durations, integers past 64 signed bits, JSON that is not all
    /// objects and arrays, and lists with nulls in them. No value was changed.
    RETYPED_COLUMN = Info "arrow/retyped-column";

    /// What pipetab noted in an Arrow schema was ignored.
    ///
    /// The table's name, its enums and its DTL header travel in the schema's metadata, which
    /// another program may keep while it changes the columns. The values are read all the same.
    IGNORED_METADATA = Info "arrow/ignored-metadata";
}
