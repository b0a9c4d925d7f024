//! The diagnostic codes of Parquet input and output.

use crate::arrow::codes::FormatCodes;

pub(super) const PARQUET: &FormatCodes = &FormatCodes {
    format: "Parquet",
    container: "file",
    damaged: DAMAGED,
    damaged_help: "fetch or export the file again",
    too_large: TOO_LARGE,
    too_large_help: "unless the file is damaged, export it with smaller pages or in several parts",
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
    /// The file is not Parquet, or it is damaged.
    ///
    /// A Parquet file ends in a footer that says where everything is, so one that was cut short
    /// cannot be read at all. Fetch or export it again.
    DAMAGED = Error "parquet/damaged";

    /// A Parquet file would take more memory than the limits allow.
    ///
    /// A few bytes can declare gigabytes, so sizes are checked before anything is unpacked. The
    /// message names the limit. Export the data again, with smaller pages or in several files.
    TOO_LARGE = Error "parquet/too-large";

    /// A Parquet file uses a codec or a feature that pipetab does not read.
    ///
    /// Pages may be plain, or packed with Snappy, gzip, Brotli, LZ4 or Zstandard. Encrypted files
    /// and variant columns are not read. Export the data again without what the message names.
    UNSUPPORTED = Error "parquet/unsupported";

    /// The columns do not make a table.
    ///
    /// A table has at most 65,536 columns, and rows need at least one. The files of a folder must
    /// agree on the type of each. Export the data again with other columns.
    INVALID_COLUMNS = Error "parquet/invalid-columns";

    /// Two columns of a Parquet file have the same name.
    ///
    /// Columns are found by name, so the later one gets a number, as in `bin_2`.
    DUPLICATE_COLUMN = Warning "parquet/duplicate-column";

    /// A value cannot be carried to or from Parquet unchanged.
    ///
    /// pipetab writes floats as doubles and timestamps to the microsecond. It reads no NaN,
    /// infinity, binary data or year past 9999, since its tables have none. Change the value, or
    /// let `--lossy` replace it as the help says.
    UNFIT_VALUE = Error "parquet/unfit-value";

    /// `--lossy` replaced a value on its way to or from Parquet.
    ///
    /// The message says which, and with what. To keep every digit of a float or a timestamp,
    /// make its column text.
    CHANGED_VALUE = Warning "parquet/changed-value";

    /// Timestamps with an offset were written in UTC.
    ///
    /// Parquet keeps the moment, but has no place for the offset. Nothing needs to be done.
    UTC = Info "parquet/utc";

    /// A column of timestamps has no time zone, so it was read as text.
    ///
    /// The file holds what a clock showed, but not where. Name the zone with `--assume-tz`.
    NO_ZONE = Warning "parquet/no-zone";

    /// A column was read as text or JSON, because no other type holds its values.
    ///
    /// That goes for times of day, durations, periods, integers past 64 signed bits, JSON that is not all
    /// objects and arrays, and lists with nulls in them. No value was changed.
    RETYPED_COLUMN = Info "parquet/retyped-column";

    /// What pipetab noted in a Parquet file was ignored.
    ///
    /// The table's name, its enums and its DTL header travel in the file's metadata. Another
    /// program may keep that while it changes the columns, or a later pipetab may have written
    /// it. The values are read all the same; `--schema` gives a column its type again.
    IGNORED_METADATA = Info "parquet/ignored-metadata";
}
