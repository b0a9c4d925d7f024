//! The diagnostic codes of DTL.

/// A file of the given lines under plain headers.
macro_rules! file {
    ($body:literal) => {
        concat!(
            "@dtlv1.0^dtWEB^pShop^c0^s0^w0^none\n@sec^none^0x0^none^0\n",
            $body
        )
    };
}

/// A file with the given first header line.
macro_rules! headed {
    ($first:literal) => {
        concat!(
            $first,
            "\n@sec^none^0x0^none^0\nSTOCK|sku:s|1|S0|W0|C0\nA-1\n"
        )
    };
}

pipetab_core::codes! {
    /// The file is not UTF-8.
    ///
    /// DTL allows no other encoding, so save the file as UTF-8. The message says whether it is
    /// UTF-16 or UTF-32. Otherwise it shows the first invalid byte, which usually comes from
    /// Windows-1252.
    INVALID_ENCODING = Error "dtl/invalid-encoding";

    /// Lines end in a carriage return alone.
    ///
    /// Only LF and CRLF end a line, so the whole file would be read as one line. Save it with
    /// either of those line endings.
    INVALID_LINE_ENDING = Error "dtl/invalid-line-ending";

    /// A line is longer than 16 MiB.
    ///
    /// Reading stops at this line, so that endless input cannot use up memory.
    LINE_TOO_LONG = Error "dtl/line-too-long";

    /// A file has more than 2 million tables, or their names take more than 128 MiB.
    ///
    /// pipetab keeps every table name to find duplicates. It stops reading at this limit, so that
    /// endless input cannot use up memory. Split the file.
    TOO_MANY_TABLES = Error "dtl/too-many-tables";

    /// The file holds a Markdown code fence.
    ///
    /// This usually means that the file was pasted from a chat. Keep only the text between the
    /// fences. `pipetab fix --unsafe` removes the fences and all that stands outside them.
    MARKDOWN_FENCE = Error "dtl/markdown-fence",
        bad file!("STOCK|sku:s|1|S0|W0|C0\nA-1\n```\nIs there anything else?\n"),
        good file!("STOCK|sku:s|1|S0|W0|C0\nA-1\n");

    /// The file holds a marker that git left when it could not merge.
    ///
    /// Keep the lines that you want, remove the markers, and correct the row count. `pipetab fix`
    /// leaves such a file alone. A line such as `=======` that is also a valid row is read as one,
    /// unless it is part of a whole conflict in a file that is not sealed, or its table has more
    /// rows than it declares.
    CONFLICT_MARKER = Error "dtl/conflict-marker",
        bad file!("STOCK|sku:s,qty:i|1|S0|W0|C0\nA-1|12\n>>>>>>> restock\n"),
        good file!("STOCK|sku:s,qty:i|1|S0|W0|C0\nA-1|12\n");

    /// A sentence stands after the rows of a table.
    ///
    /// It is neither a row nor a header. Remove it, or start it with `#` to make it a comment.
    STRAY_TEXT = Error "dtl/stray-text",
        bad file!("STOCK|sku:s,qty:i|1|S0|W0|C0\nA-1|12\n\nIs there anything else?\n"),
        good file!("STOCK|sku:s,qty:i|1|S0|W0|C0\nA-1|12\n");

    /// One of the two header lines is missing.
    ///
    /// A file starts with an `@dtlv` line and an `@sec` line. Only blank lines and comments may
    /// come before them.
    MISSING_HEADER = Error "dtl/missing-header",
        bad "STOCK|sku:s|1|S0|W0|C0\nA-1\n",
        good file!("STOCK|sku:s|1|S0|W0|C0\nA-1\n");

    /// A header line appears again, or after the first table.
    ///
    /// This usually means that two files were joined end to end. A file has one pair of header
    /// lines, at its start. Keep the first pair, and all the tables.
    DUPLICATE_HEADER = Error "dtl/duplicate-header",
        bad file!("A|n:i|0|S0|W0|C0\n@dtlv1.0^dtWEB^pShop^c0^s0^w0^none\nB|n:i|0|S0|W0|C0\n"),
        good file!("A|n:i|0|S0|W0|C0\nB|n:i|0|S0|W0|C0\n");

    /// The file is not version 1 of DTL.
    ///
    /// pipetab reads any version 1.x. In another major version, the same text could mean something
    /// else.
    UNSUPPORTED_VERSION = Error "dtl/unsupported-version",
        bad headed!("@dtlv2.0^dtWEB^pShop^c0^s0^w0^none"),
        good headed!("@dtlv1.0^dtWEB^pShop^c0^s0^w0^none");

    /// A header line has the wrong number of fields.
    ///
    /// The first line should have seven fields and the second five. Older tools wrote more or
    /// fewer. In such a line, pipetab finds the mode codes by their letters instead of their
    /// positions.
    HEADER_FIELD_COUNT = Warning "dtl/header-field-count",
        bad headed!("@dtlv1.0^dtWEB^pShop^c0^s0^w0"),
        good headed!("@dtlv1.0^dtWEB^pShop^c0^s0^w0^none");

    /// The domain code is not one of the specification's.
    ///
    /// The known codes are `dtHC`, `dtFN`, `dtLG`, `dtIOT`, `dtAI`, `dtID`, `dtAC`, `dtWEB`,
    /// `dtEDU` and `dtAZ`. The domain changes nothing about how rows are read.
    UNKNOWN_DOMAIN = Warning "dtl/unknown-domain",
        bad headed!("@dtlv1.0^dtWBE^pShop^c0^s0^w0^none"),
        good headed!("@dtlv1.0^dtWEB^pShop^c0^s0^w0^none");

    /// A mode code is not one that DTL defines.
    ///
    /// Security is `S0`, `S1` or `S2`, and signing `W0`, `W1` or `W2`. Compression is `C` and any
    /// number.
    INVALID_MODE = Error "dtl/invalid-mode",
        bad file!("STOCK|sku:s|1|S3|W0|C0\nA-1\n"),
        good file!("STOCK|sku:s|1|S0|W0|C0\nA-1\n");

    /// The mode codes of a table are in lower case.
    ///
    /// pipetab reads them anyway, but other tools expect capitals, as in `S0|W0|C0`.
    LOWERCASE_MODE = Warning "dtl/lowercase-mode",
        bad file!("STOCK|sku:s|1|s0|w0|c0\nA-1\n"),
        good file!("STOCK|sku:s|1|S0|W0|C0\nA-1\n");

    /// The file declares hashes, encryption or signatures, but is not sealed.
    ///
    /// Its checksum is a placeholder, so its rows are read as plain text, and nothing protects
    /// them. Seal the file, or set its modes to 0.
    NOT_SEALED = Warning "dtl/not-sealed",
        bad file!("STOCK|sku:s|1|S2|W1|C0\nA-1\n"),
        good file!("STOCK|sku:s|1|S0|W0|C0\nA-1\n");

    /// The file has no table.
    ///
    /// A file needs at least one table, even if that table has no rows. This one may have been cut
    /// short.
    MISSING_TABLE = Error "dtl/missing-table",
        bad file!(""),
        good file!("STOCK|sku:s|0|S0|W0|C0\n");

    /// A table header is malformed, or rows stand before the first one.
    ///
    /// A table header has six fields: name, schema, row count, and the `S`, `W` and `C` codes.
    INVALID_TABLE_HEADER = Error "dtl/invalid-table-header",
        bad file!("STOCK|sku:s|one|S0|W0|C0\nA-1\n"),
        good file!("STOCK|sku:s|1|S0|W0|C0\nA-1\n");

    /// A table header has the three fields of older files.
    ///
    /// It is read as if it ended in `|S0|W0|C0`. A row can look the same, so such a line counts as
    /// a header only when the table before it has all its rows.
    SHORT_TABLE_HEADER = Warning "dtl/short-table-header",
        bad file!("STOCK|sku:s|1\nA-1\n"),
        good file!("STOCK|sku:s|1|S0|W0|C0\nA-1\n");

    /// Two tables have the same name.
    ///
    /// Tables are found by name, so one would hide the other. Rename one, or merge their rows.
    DUPLICATE_TABLE = Error "dtl/duplicate-table",
        bad file!("STOCK|sku:s|1|S0|W0|C0\nA-1\nSTOCK|sku:s|1|S0|W0|C0\nB-2\n"),
        good file!("STOCK|sku:s|2|S0|W0|C0\nA-1\nB-2\n");

    /// A `HASH_` or `SIG_` table has no data table.
    ///
    /// Such a companion table holds the hashes or signatures of the table that it is named after,
    /// and is left out of conversions. If the data table was deleted on purpose, delete its
    /// companion too.
    ORPHAN_COMPANION = Warning "dtl/orphan-companion",
        bad file!("STOCK|sku:s|0|S0|W0|C0\nHASH_SALES|row:i,hash:s|0|S0|W0|C0\n"),
        good file!("STOCK|sku:s|0|S0|W0|C0\n");

    /// A table has more or fewer rows than its header says.
    ///
    /// Too few rows may mean that the file was cut short, or that a row starts with `#` and is read
    /// as a comment. Correct the count only when you know that the rows are complete.
    ROW_COUNT_MISMATCH = Error "dtl/row-count-mismatch",
        bad file!("STOCK|sku:s|3|S0|W0|C0\nA-1\nB-2\n"),
        good file!("STOCK|sku:s|2|S0|W0|C0\nA-1\nB-2\n");

    /// A field of a schema lacks its name or its type.
    ///
    /// A schema is a list of `name:type` fields separated by commas, such as `sku:s,qty:i`.
    INVALID_FIELD = Error "dtl/invalid-field",
        bad file!("STOCK|sku:s,qty|0|S0|W0|C0\n"),
        good file!("STOCK|sku:s,qty:i|0|S0|W0|C0\n");

    /// Two fields of a table have the same name.
    ///
    /// Cells are found by the name of their field, so one would hide the other. Rename one.
    DUPLICATE_FIELD = Error "dtl/duplicate-field",
        bad file!("STOCK|sku:s,sku:i|0|S0|W0|C0\n"),
        good file!("STOCK|sku:s,qty:i|0|S0|W0|C0\n");

    /// A table has more than 65,536 fields.
    ///
    /// pipetab reads no more fields than that, so the table's rows are not checked. Split the
    /// table.
    TOO_MANY_COLUMNS = Error "dtl/too-many-columns";

    /// A field has a type that DTL does not define.
    ///
    /// The types are `s` (string), `i` (integer), `f` (float), `b` (boolean), `D` (date), `T`
    /// (timestamp), `u` (UUID), `j` (JSON), `e(…)` (enum) and `a(…)` (array). An array holds one of
    /// the first six, as in `a(i)`. Letter case matters.
    UNKNOWN_TYPE = Error "dtl/unknown-type",
        bad file!("STOCK|qty:int|0|S0|W0|C0\n"),
        good file!("STOCK|qty:i|0|S0|W0|C0\n");

    /// An enum's list of values breaks the rules.
    ///
    /// An enum has one to ten values. No value may be empty or hold a parenthesis. For more values,
    /// use type `s`.
    INVALID_ENUM = Error "dtl/invalid-enum",
        bad file!("ORDERS|state:e(open,,paid)|0|S0|W0|C0\n"),
        good file!("ORDERS|state:e(open,paid)|0|S0|W0|C0\n");

    /// An enum lists a value twice.
    ///
    /// No cell is affected, but the second was probably meant to be something else.
    DUPLICATE_ENUM_VALUE = Warning "dtl/duplicate-enum-value",
        bad file!("ORDERS|state:e(open,paid,open)|0|S0|W0|C0\n"),
        good file!("ORDERS|state:e(open,paid)|0|S0|W0|C0\n");

    /// An enum value starts or ends with whitespace.
    ///
    /// The whitespace is part of the value, and cells must repeat it. The specification allows this
    /// where it is intended.
    PADDED_ENUM_VALUE = Info "dtl/padded-enum-value",
        bad file!("ORDERS|state:e(open, paid)|0|S0|W0|C0\n"),
        good file!("ORDERS|state:e(open,paid)|0|S0|W0|C0\n");

    /// There is whitespace around a name, or around a value that is not text.
    ///
    /// pipetab ignores it, but other tools may not. In strings and enum values, whitespace is part
    /// of the data.
    PADDING = Warning "dtl/padding",
        bad file!("STOCK|sku:s,qty:i|1|S0|W0|C0\nA-1| 12\n"),
        good file!("STOCK|sku:s,qty:i|1|S0|W0|C0\nA-1|12\n");

    /// A row has spaces around every pipe, and some of them are part of a value.
    ///
    /// In a string, whitespace is data, so `1 | Ann` holds ` Ann`. That is legal, but usually the
    /// spaces were meant only as layout. `pipetab fix --unsafe` removes them.
    SPACED_PIPES = Info "dtl/spaced-pipes",
        bad file!("STOCK|sku:s,bin:s|1|S0|W0|C0\nA-1 | north\n"),
        good file!("STOCK|sku:s,bin:s|1|S0|W0|C0\nA-1|north\n");

    /// A row holds the names of the fields, or the dashes under the headings of a Markdown table.
    ///
    /// It is read as data like any other row. The table header already names the fields, so
    /// `pipetab fix --unsafe` removes the row.
    HEADING_ROW = Info "dtl/heading-row",
        bad file!("STOCK|sku:s,bin:s|2|S0|W0|C0\nsku|bin\nA-1|north\n"),
        good file!("STOCK|sku:s,bin:s|1|S0|W0|C0\nA-1|north\n");

    /// Every string of a field is in quotes.
    ///
    /// DTL has no quoting, so the quotes are part of each value. Remove them, unless you want them
    /// there. This check looks only at the first 1,000 rows of a table.
    QUOTED_STRINGS = Info "dtl/quoted-strings",
        bad file!("STOCK|sku:s|2|S0|W0|C0\n\"A-1\"\n\"B-2\"\n"),
        good file!("STOCK|sku:s|2|S0|W0|C0\nA-1\nB-2\n");

    /// A cell of type `s` holds the word `null`.
    ///
    /// It is read as a string of those four letters. For a null, leave the cell empty.
    NULL_AS_TEXT = Info "dtl/null-as-text",
        bad file!("STOCK|sku:s,bin:s|1|S0|W0|C0\nA-1|null\n"),
        good file!("STOCK|sku:s,bin:s|1|S0|W0|C0\nA-1|\n");

    /// A cell of type `a(s)` is written like a list in JSON or Python.
    ///
    /// The quotes, and any space after a comma, become part of the elements. Leave them out, or
    /// give the field type `j`.
    QUOTED_ELEMENTS = Info "dtl/quoted-elements",
        bad file!("STOCK|tags:a(s)|1|S0|W0|C0\n[\"zinc\", \"m4\"]\n"),
        good file!("STOCK|tags:a(s)|1|S0|W0|C0\n[zinc,m4]\n");

    /// A row has fewer or more cells than its table has fields.
    ///
    /// Every field needs a cell, so write an empty cell for null. Too many cells may come from a
    /// pipe inside a string, which DTL has no way to escape.
    CELL_COUNT_MISMATCH = Error "dtl/cell-count-mismatch",
        bad file!("STOCK|sku:s,qty:i|1|S0|W0|C0\nA-1\n"),
        good file!("STOCK|sku:s,qty:i|1|S0|W0|C0\nA-1|\n");

    /// A cell of type `i` is not an integer.
    ///
    /// An integer is digits with an optional minus: no plus, point, exponent or separator.
    INVALID_INTEGER = Error "dtl/invalid-integer",
        bad file!("STOCK|qty:i|1|S0|W0|C0\n1,200\n"),
        good file!("STOCK|qty:i|1|S0|W0|C0\n1200\n");

    /// A cell of type `f` is not a decimal number.
    ///
    /// A float has a point for its fraction, and may have an exponent. `NaN` and infinity are not
    /// allowed; leave the cell empty instead.
    INVALID_FLOAT = Error "dtl/invalid-float",
        bad file!("STOCK|price:f|1|S0|W0|C0\n4,50\n"),
        good file!("STOCK|price:f|1|S0|W0|C0\n4.50\n");

    /// A number does not fit in 64 bits.
    ///
    /// As an integer it would overflow, and as a float it would round to zero or infinity. Keep
    /// such numbers in an `s` field.
    NUMBER_OUT_OF_RANGE = Error "dtl/number-out-of-range",
        bad file!("STOCK|serial:i|1|S0|W0|C0\n12345678901234567890\n"),
        good file!("STOCK|serial:s|1|S0|W0|C0\n12345678901234567890\n");

    /// A cell of type `b` is neither `0` nor `1`.
    ///
    /// Write `1` for true and `0` for false. DTL allows no other spelling.
    INVALID_BOOLEAN = Error "dtl/invalid-boolean",
        bad file!("STOCK|metric:b|1|S0|W0|C0\ntrue\n"),
        good file!("STOCK|metric:b|1|S0|W0|C0\n1\n");

    /// A cell of type `D` is not a date.
    ///
    /// A date is `YYYY-MM-DD`, and must exist in the calendar.
    INVALID_DATE = Error "dtl/invalid-date",
        bad file!("ORDERS|due:D|1|S0|W0|C0\n31.03.2026\n"),
        good file!("ORDERS|due:D|1|S0|W0|C0\n2026-03-31\n");

    /// A cell of type `T` is not a timestamp.
    ///
    /// A timestamp is a date, `T`, a time with or without seconds, and a zone: `Z` for UTC, or an
    /// offset such as `+01:00`.
    INVALID_TIMESTAMP = Error "dtl/invalid-timestamp",
        bad file!("ORDERS|placed:T|1|S0|W0|C0\n2026-03-31T09:30:00\n"),
        good file!("ORDERS|placed:T|1|S0|W0|C0\n2026-03-31T09:30:00Z\n");

    /// A cell of type `u` is not a UUID.
    ///
    /// A UUID is 32 hex digits in groups of 8, 4, 4, 4 and 12, joined by hyphens.
    INVALID_UUID = Error "dtl/invalid-uuid",
        bad file!("ORDERS|id:u|1|S0|W0|C0\n7d1f3c0a9b2e4d6f8a5c1e3b5d7f9a0c\n"),
        good file!("ORDERS|id:u|1|S0|W0|C0\n7d1f3c0a-9b2e-4d6f-8a5c-1e3b5d7f9a0c\n");

    /// A cell of type `j` is not a JSON object or array.
    ///
    /// Inside a JSON string, write a pipe as `\u007c`. Nesting is limited to 128 levels.
    INVALID_JSON = Error "dtl/invalid-json",
        bad file!("ORDERS|extra:j|1|S0|W0|C0\n{gift: true}\n"),
        good file!("ORDERS|extra:j|1|S0|W0|C0\n{\"gift\": true}\n");

    /// A cell is not one of its enum's values.
    ///
    /// The cell must match one of the values in the table header exactly, including letter case and
    /// whitespace.
    ENUM_MISMATCH = Error "dtl/enum-mismatch",
        bad file!("ORDERS|state:e(open,paid)|1|S0|W0|C0\nPaid\n"),
        good file!("ORDERS|state:e(open,paid)|1|S0|W0|C0\npaid\n");

    /// A row of an encrypted table is not ciphertext.
    ///
    /// In a sealed file, each row of an `S2` table is one piece of base64. This row was damaged, or
    /// added as plain text. To change such a file, use `pipetab dtl edit`, or open it, edit it and
    /// seal it again.
    INVALID_CIPHERTEXT = Error "dtl/invalid-ciphertext";
}
