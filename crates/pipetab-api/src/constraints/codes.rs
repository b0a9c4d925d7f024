//! The diagnostic codes of constraints. While a secret is in use they keep their messages, so those
//! must then quote no cell.

pipetab_core::codes! {
    /// A row has the same key as an earlier row.
    ///
    /// `key` or `unique` in `pipetab.toml` says that these columns tell the rows of a table apart.
    /// Cells are compared by value, so `1.10` is `1.1`. The message names the line of the earlier
    /// row. Remove one of the two, or give it a key of its own.
    DUPLICATE = Error "constraint/duplicate";

    /// A cell is null, although its column is required or part of the key.
    ///
    /// Fill in the cell. If a row may lack the value, take `required` off the column in
    /// `pipetab.toml`, or list the column under `unique`, which skips nulls, and not under `key`.
    NULL = Error "constraint/null";

    /// A cell does not pass the test in its column's `values`.
    ///
    /// Correct the cell, or widen the test in `pipetab.toml`. In an interval such as `[1..10)`, a
    /// square bracket includes its end and a round one leaves it out.
    VALUE = Error "constraint/value";

    /// A text does not match its column's `pattern`.
    ///
    /// The pattern has to match the whole cell, and letter case counts. Correct the cell, or the
    /// pattern in `pipetab.toml`.
    PATTERN = Error "constraint/pattern";

    /// A row refers to a row that the other table does not have.
    ///
    /// `references` in `pipetab.toml` says where the values of these columns have to be. Correct
    /// the cell, or add the row to the other table. This is also reported when only the other file
    /// is checked, since removing a row there breaks the reference too.
    BROKEN_REFERENCE = Error "constraint/broken-reference";

    /// A table has fewer rows than `min-rows` asks for.
    ///
    /// An export that failed often leaves an empty or a short table. Export it again, or lower the
    /// number in `pipetab.toml`.
    TOO_FEW_ROWS = Error "constraint/too-few-rows";

    /// A constraint names a table that the file does not have.
    ///
    /// Either the table was renamed or removed, or `pipetab.toml` misspells it. Letter case counts.
    ABSENT_TABLE = Error "constraint/absent-table";

    /// A constraint names a column that the table does not have.
    ///
    /// Either the column was renamed or removed, or `pipetab.toml` misspells it. A block without a
    /// `name` covers every table of its files, so give it one if it is meant for one table.
    ABSENT_COLUMN = Error "constraint/absent-column";

    /// A column has a type that does not fit its constraint.
    ///
    /// It differs from the type in `schema`, or cannot hold a value in `values`, or has a `pattern`
    /// but no text, or cannot be compared with the column that it refers to. A column often gets
    /// another type when it is imported again. Give `convert` the type with `--schema`, or correct
    /// `pipetab.toml`.
    WRONG_TYPE = Error "constraint/wrong-type";

    /// A reference could not be checked, because one of its files is missing or has errors.
    ///
    /// The path in `file` starts at the folder of `pipetab.toml`, and leads to DTL or TDAT. If that
    /// file has errors, validate it and correct them first.
    UNCHECKED_REFERENCE = Error "constraint/unchecked-reference";

    /// A table has too many keys to check.
    ///
    /// `key`, `unique` and `references` hold the keys of a table in memory. Such a table may have
    /// 50,000,000 rows, and the values of one key may take 1 GiB. Split the table, or leave that
    /// constraint to a database.
    TOO_MANY_KEYS = Error "constraint/too-many-keys";

    /// The rows of an encrypted table were not checked against their constraints.
    ///
    /// Give `validate` the secret or an identity that opens the file. No message then shows a cell.
    ENCRYPTED = Warning "constraint/not-decrypted";
}
