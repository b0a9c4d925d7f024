//! The diagnostic codes of conversions to DTL and TDAT.

pipetab_core::codes! {
    /// The output format cannot hold a value, a type or a table.
    ///
    /// DTL has no escapes, so it cannot hold a pipe or a line break in a string, a comma in an array
    /// element, or a row that looks like a comment, a blank line or a header. Change the value, pick
    /// another format, or let `--lossy` put a substitute in its place.
    UNREPRESENTABLE = Error "convert/unrepresentable";

    /// A value that DTL cannot hold was replaced, as `--lossy` allows.
    ///
    /// A pipe becomes `¦`, a line break a space, and a comma in an array element `;`. A row that
    /// would be misread gets a no-break space.
    SUBSTITUTED = Warning "convert/substituted";

    /// An empty string was written as null.
    ///
    /// DTL spells both as an empty cell. TDAT, JSON and CSV keep them apart.
    EMPTY_STRING = Warning "convert/empty-string";

    /// A table or column was renamed, since the output format cannot hold its name.
    ///
    /// TDAT names have no whitespace or pipes. DTL names have none of `|`, `^`, `,`, `:`, `(` and `)`.
    RENAMED = Warning "convert/renamed";

    /// A table with no columns was given one.
    ///
    /// A DTL table needs a field. The table has no rows, so no value is made up.
    PLACEHOLDER_COLUMN = Warning "convert/placeholder-column";

    /// A column was written as text, since TDAT lacks its type.
    ///
    /// Every value is kept, and arrays are spelled as JSON. `--schema` restores the type on the way
    /// back.
    TYPE_AS_TEXT = Info "convert/type-as-text";

    /// Timestamps with an offset were written in UTC.
    ///
    /// TDAT times have no zone. Each is still the same instant, but its local time is gone.
    MOVED_TO_UTC = Info "convert/moved-to-utc";

    /// Times with no zone were written to TDAT, where they count as UTC.
    ///
    /// If the clocks were elsewhere, each is now another moment. Say where they were with
    /// `--assume-tz`, as `UTC`, `+01:00` or `Europe/Oslo`.
    ASSUMED_UTC = Warning "convert/assumed-utc";
}
