//! The diagnostic codes of inference and of `--schema`. Their examples are CSV.

pipetab_core::codes! {
    /// A column's values are not in the standard spelling of their type.
    ///
    /// Decimal commas, grouped digits, padding, words for booleans and local forms of dates are
    /// read where they can mean only one thing. The notice shows how the first was read. To keep
    /// the text as it is, give the column the type `s` with `--schema`.
    RESPELLED = Info "infer/respelled",
        bad "day\n31.03.2026\n",
        good "day\n2026-03-31\n";

    /// A column stays text, because its values can be read in two ways.
    ///
    /// `03/04/2026` is in March or in April, `1,234` is about one or over a thousand, and a year
    /// of two digits has no century. Settle it with `--date-order` or `--decimal`.
    AMBIGUOUS = Warning "infer/ambiguous",
        bad "day\n03/04/2026\n",
        good "day\n2026-04-03\n";

    /// A column is read as floats, but could mean something else.
    ///
    /// Beside `835`, the point of `12.480` may group thousands. `3,7` may be a list where other
    /// columns have decimal points, and `1.1` and `1.10` may be two versions. Settle it with
    /// `--decimal`, or give the column the type `s` or `f` with `--schema`.
    DOUBTFUL_NUMBER = Warning "infer/doubtful-number",
        bad "people\n12.480\n835\n",
        good "people\n12480\n835\n";

    /// A column stays text, because no one reading fits all its values.
    ///
    /// It mixes decimal marks, orders of day and month, or dates and times, or it goes against
    /// `--decimal` or `--date-order`. Spell its values alike.
    MIXED = Warning "infer/mixed-spellings",
        bad "day\n31/03/2026\n03/31/2026\n",
        good "day\n2026-03-31\n2026-03-31\n";

    /// A column stays text, because its times have no zone.
    ///
    /// A timestamp is a moment, and a time without a zone could be any of many. Say where the
    /// clocks were with `--assume-tz`, as `UTC`, `+01:00` or `Europe/Oslo`.
    MISSING_ZONE = Warning "infer/missing-zone",
        bad "left\n2026-03-31T09:30:00\n",
        good "left\n2026-03-31T09:30:00Z\n";

    /// A column stays text only because of words such as `NA`, `NULL` or `-`.
    ///
    /// They often stand for a missing value, but may be values themselves. Name the word with
    /// `--null`, or give the column its type with `--schema`, which reads them as null.
    NULL_WORD = Warning "infer/null-word",
        bad "bin,stock\nA1,4\nA2,NA\n",
        good "bin,stock\nA1,4\nA2,\n";

    /// Cells that are not empty were read as null.
    ///
    /// Words such as `NA` are null in a column to which `--schema` gives a type other than text.
    /// So is `""` in a file that quotes every field, and thus has no other way to write null;
    /// the type `s` in `--schema` keeps it as the empty string.
    ASSUMED_NULL = Info "infer/assumed-null",
        bad "\"bin\",\"note\"\n\"A1\",\"\"\n",
        good "bin,note\nA1,\n";

    /// A column stays text because of a few cells.
    ///
    /// All its other values are numbers, or dates, so these may be slips. Mend them, or give the
    /// column the type `s` with `--schema` to say that text is meant.
    STRAY_VALUE = Info "infer/stray-value",
        bad "stock\n4\n7\n1O\n12\n",
        good "stock\n4\n7\n10\n12\n";

    /// A column stays text, because its values are marked as text.
    ///
    /// They stand in quotes in a file that does not quote other text, or are written as
    /// `="00501"`, which is read as `00501`. To read them as another type, give it with `--schema`.
    MARKED_TEXT = Info "infer/marked-text",
        bad "bin,code\nA1,\"12\"\n",
        good "bin,code\nA1,12\n";

    /// A value cannot be read as the type of its column.
    ///
    /// It does not fit the type that `--schema` gives, or it is a time that the clocks of the zone
    /// in `--assume-tz` skipped or showed twice. Mend the value, or give the column another type.
    MISFIT = Error "schema/misfit";

    /// A value fits the type that `--schema` gives, but in more than one way.
    ///
    /// Settle it with `--date-order`, `--decimal` or `--assume-tz`, as the error says. Only the
    /// first such value of a column is reported.
    UNSETTLED = Error "schema/unsettled";

    /// `--schema` names a column that the input does not have.
    ///
    /// Names match exactly, in their letter case too, and as the input spells them.
    UNKNOWN_COLUMN = Error "schema/unknown-column";
}
