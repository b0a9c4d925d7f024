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
    /// DTL allows no other encoding. The message names UTF-16 or UTF-32, or else the first invalid
    /// byte, which usually comes from Windows-1252.
    INVALID_ENCODING = Error "dtl/invalid-encoding";

    /// Lines end in a carriage return alone.
    ///
    /// Only LF and CRLF end a line, so the whole file would read as one.
    INVALID_LINE_ENDING = Error "dtl/invalid-line-ending";

    /// A line is longer than 16 MiB.
    ///
    /// Reading stops there, so that endless input cannot use up memory.
    LINE_TOO_LONG = Error "dtl/line-too-long";

    /// A file has more than 2 million tables, or their names take more than 128 MiB.
    ///
    /// The names are kept, to find duplicates. Reading stops there, so that endless input cannot use
    /// up memory. Split the file.
    TOO_MANY_TABLES = Error "dtl/too-many-tables";

    /// The file holds a Markdown code fence.
    ///
    /// That is how an answer looks that was pasted from a chat. Keep only what stands between the
    /// fences. `fix --unsafe` removes them, with the prose around them.
    MARKDOWN_FENCE = Error "dtl/markdown-fence",
        bad file!("STOCK|sku:s|1|S0|W0|C0\nA-1\n```\nIs there anything else?\n"),
        good file!("STOCK|sku:s|1|S0|W0|C0\nA-1\n");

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

    /// A header line stands where none belongs.
    ///
    /// This is what two files joined end to end look like. A file has one pair of header lines.
    DUPLICATE_HEADER = Error "dtl/duplicate-header",
        bad file!("A|n:i|0|S0|W0|C0\n@dtlv1.0^dtWEB^pShop^c0^s0^w0^none\nB|n:i|0|S0|W0|C0\n"),
        good file!("A|n:i|0|S0|W0|C0\nB|n:i|0|S0|W0|C0\n");

    /// The file is not version 1 of DTL.
    ///
    /// Any 1.x is read. Another major version may mean something else by the same text.
    UNSUPPORTED_VERSION = Error "dtl/unsupported-version",
        bad headed!("@dtlv2.0^dtWEB^pShop^c0^s0^w0^none"),
        good headed!("@dtlv1.0^dtWEB^pShop^c0^s0^w0^none");

    /// A header line has fewer or more fields than the grammar.
    ///
    /// The first line has seven fields and the second five. Older tools wrote other numbers;
    /// the mode codes are then found by their letters.
    HEADER_FIELD_COUNT = Warning "dtl/header-field-count",
        bad headed!("@dtlv1.0^dtWEB^pShop^c0^s0^w0"),
        good headed!("@dtlv1.0^dtWEB^pShop^c0^s0^w0^none");

    /// The domain code is not one of the specification's.
    ///
    /// Known are `dtHC`, `dtFN`, `dtLG`, `dtIOT`, `dtAI`, `dtID`, `dtAC`, `dtWEB`, `dtEDU` and
    /// `dtAZ`. The domain changes nothing about how rows are read.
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
    /// They are read all the same, but other tools look for capitals.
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
    /// The grammar demands at least one, which may have no rows. The file may have been cut short.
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
    /// It is read as if it ended in `|S0|W0|C0`. Since a row can look the same, it counts as a
    /// header only when the table before it has all its rows.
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
    /// Companion tables are left out of conversions. If the data table was deleted on purpose,
    /// delete its companion too.
    ORPHAN_COMPANION = Warning "dtl/orphan-companion",
        bad file!("STOCK|sku:s|0|S0|W0|C0\nHASH_SALES|row:i,hash:s|0|S0|W0|C0\n"),
        good file!("STOCK|sku:s|0|S0|W0|C0\n");

    /// A table has another number of rows than its header says.
    ///
    /// Too few may mean that the file was cut short, or that a row starts with `#` and reads as a
    /// comment. Correct the count only when the rows are known to be complete.
    ROW_COUNT_MISMATCH = Error "dtl/row-count-mismatch",
        bad file!("STOCK|sku:s|3|S0|W0|C0\nA-1\nB-2\n"),
        good file!("STOCK|sku:s|2|S0|W0|C0\nA-1\nB-2\n");

    /// A field of a schema lacks its name or its type.
    ///
    /// A schema is a list of `name:type`, parted by commas.
    INVALID_FIELD = Error "dtl/invalid-field",
        bad file!("STOCK|sku:s,qty|0|S0|W0|C0\n"),
        good file!("STOCK|sku:s,qty:i|0|S0|W0|C0\n");

    /// Two fields of a table have the same name.
    ///
    /// Cells are found by the name of their field, so one would hide the other.
    DUPLICATE_FIELD = Error "dtl/duplicate-field",
        bad file!("STOCK|sku:s,sku:i|0|S0|W0|C0\n"),
        good file!("STOCK|sku:s,qty:i|0|S0|W0|C0\n");

    /// A table has more than 65,536 fields.
    ///
    /// Its rows are not checked.
    TOO_MANY_COLUMNS = Error "dtl/too-many-columns";

    /// A field has a type that DTL does not define.
    ///
    /// The types are `s`, `i`, `f`, `b`, `D`, `T`, `u`, `j`, `e(…)`, and `a(…)` of one of the first
    /// six. Their letter case matters.
    UNKNOWN_TYPE = Error "dtl/unknown-type",
        bad file!("STOCK|qty:int|0|S0|W0|C0\n"),
        good file!("STOCK|qty:i|0|S0|W0|C0\n");

    /// An enum's list of values breaks the rules.
    ///
    /// It has one to ten values, none empty and none with a parenthesis. For more values, use `s`.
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
    /// It is ignored, but other tools may not do so. In strings and enum values, whitespace is data.
    PADDING = Warning "dtl/padding",
        bad file!("STOCK|sku:s,qty:i|1|S0|W0|C0\nA-1| 12\n"),
        good file!("STOCK|sku:s,qty:i|1|S0|W0|C0\nA-1|12\n");

    /// A row has spaces around every pipe, and some of them are part of a value.
    ///
    /// In a string, whitespace is data, so `1 | Ann` holds ` Ann`. That is legal, but mostly the spaces
    /// were meant as layout. `fix --unsafe` removes them.
    SPACED_PIPES = Info "dtl/spaced-pipes",
        bad file!("STOCK|sku:s,bin:s|1|S0|W0|C0\nA-1 | north\n"),
        good file!("STOCK|sku:s,bin:s|1|S0|W0|C0\nA-1|north\n");

    /// A row holds the names of the fields, or the dashes under the headings of a Markdown table.
    ///
    /// It is read as data like any other row. The table header already names the fields, so
    /// `fix --unsafe` removes it.
    HEADING_ROW = Info "dtl/heading-row",
        bad file!("STOCK|sku:s,bin:s|2|S0|W0|C0\nsku|bin\nA-1|north\n"),
        good file!("STOCK|sku:s,bin:s|1|S0|W0|C0\nA-1|north\n");

    /// Every string of a field is in quotes, as far as its first 1,000 rows show.
    ///
    /// DTL has no quoting, so the quotes are part of each value. Remove them, unless that is meant.
    QUOTED_STRINGS = Info "dtl/quoted-strings",
        bad file!("STOCK|sku:s|2|S0|W0|C0\n\"A-1\"\n\"B-2\"\n"),
        good file!("STOCK|sku:s|2|S0|W0|C0\nA-1\nB-2\n");

    /// A cell of type `s` holds the word `null`.
    ///
    /// It is read as those four letters. Null is an empty cell.
    NULL_AS_TEXT = Info "dtl/null-as-text",
        bad file!("STOCK|sku:s,bin:s|1|S0|W0|C0\nA-1|null\n"),
        good file!("STOCK|sku:s,bin:s|1|S0|W0|C0\nA-1|\n");

    /// A cell of type `a(s)` is written as a list in JSON or Python.
    ///
    /// The quotes, and any space after a comma, become part of the elements. Leave them out, or give
    /// the field type `j`.
    QUOTED_ELEMENTS = Info "dtl/quoted-elements",
        bad file!("STOCK|tags:a(s)|1|S0|W0|C0\n[\"zinc\", \"m4\"]\n"),
        good file!("STOCK|tags:a(s)|1|S0|W0|C0\n[zinc,m4]\n");

    /// A row has fewer or more cells than its table has fields.
    ///
    /// Write an empty cell for null. DTL has no escape for a pipe in a string.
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
    /// It would wrap around, or round to zero or infinity. Keep such numbers in an `s` field.
    NUMBER_OUT_OF_RANGE = Error "dtl/number-out-of-range",
        bad file!("STOCK|serial:i|1|S0|W0|C0\n12345678901234567890\n"),
        good file!("STOCK|serial:s|1|S0|W0|C0\n12345678901234567890\n");

    /// A cell of type `b` is neither `0` nor `1`.
    ///
    /// DTL allows no other spelling.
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
    /// The match is exact, in letter case and whitespace too.
    ENUM_MISMATCH = Error "dtl/enum-mismatch",
        bad file!("ORDERS|state:e(open,paid)|1|S0|W0|C0\nPaid\n"),
        good file!("ORDERS|state:e(open,paid)|1|S0|W0|C0\npaid\n");

    /// A row of an encrypted table is not ciphertext.
    ///
    /// In a sealed file, each row of an `S2` table is one run of base64. The row was damaged, or
    /// added in the clear. To change such a file, open it, edit it, and seal it again.
    INVALID_CIPHERTEXT = Error "dtl/invalid-ciphertext";
}
