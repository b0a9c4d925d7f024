//! The diagnostic codes of conversions to DTL and TDAT.

pipetab_core::codes! {
    /// The output format cannot hold a value, a type or a table.
    ///
    /// DTL has no escapes, so it cannot hold a pipe or a line break in a string, a comma in an
    /// array element, or a row that looks like a comment, a blank line, a header or a conflict marker.
    /// Change the value, choose another format, or pass `--lossy` to write a substitute.
    UNREPRESENTABLE = Error "convert/unrepresentable";

    /// A value that DTL cannot hold was replaced, as `--lossy` allows.
    ///
    /// A pipe becomes `¦`, a line break becomes a space, and a comma in an array element becomes
    /// `;`. A no-break space is added to a row that would otherwise be misread.
    SUBSTITUTED = Warning "convert/substituted";

    /// A row of CSV or JSON was written that is longer than 16 MiB.
    ///
    /// The output is valid, and other programs may read it, but pipetab reads no longer row.
    /// Quotes, escapes and the keys of JSON can make a row longer than it was in the input.
    /// `--strict` refuses to write it.
    ROW_TOO_LONG = Warning "convert/row-too-long";

    /// An empty string was written as null.
    ///
    /// DTL writes both as an empty cell. If the difference matters, convert to TDAT, JSON or CSV,
    /// which keep it.
    EMPTY_STRING = Warning "convert/empty-string";

    /// A table or column was renamed, since the output format cannot hold its name.
    ///
    /// A TDAT name cannot contain whitespace or pipes. A DTL name cannot contain `|`, `^`, `,`,
    /// `:`, `(` or `)`.
    RENAMED = Warning "convert/renamed";

    /// A placeholder column was added to a table with no columns.
    ///
    /// A DTL table needs at least one column. The table has no rows, so no values were added.
    PLACEHOLDER_COLUMN = Warning "convert/placeholder-column";

    /// A column was written as text, since TDAT lacks its type.
    ///
    /// Every value is kept, and arrays are written as JSON. Use `--schema` to restore the type when
    /// you convert the file back.
    TYPE_AS_TEXT = Info "convert/type-as-text";

    /// Timestamps with an offset were written in UTC.
    ///
    /// TDAT times have no zone, so the offsets are lost. Each value is still the same moment.
    MOVED_TO_UTC = Info "convert/moved-to-utc";

    /// Times with no zone were written to TDAT, where they count as UTC.
    ///
    /// If the times were local to another zone, they now mean different moments. Name their zone
    /// with `--assume-tz`, such as `UTC`, `+01:00` or `Europe/Oslo`.
    ASSUMED_UTC = Warning "convert/assumed-utc";
}
