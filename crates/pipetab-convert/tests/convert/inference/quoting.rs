use pipetab_convert::plumbing::{CsvReadOptions, ImportOptions};

use super::{read, read_csv};

#[test]
fn quotes_say_nothing_where_text_or_everything_has_them() {
    for text in [
        "\"n\",\"s\"\n\"1\",\"a\"\n\"\",\"b\"\n",
        "n,s\n\"1\",\"a\"\n\"\",\"b\"\n",
        "n,s,m\n\"1\",\"a\",5\n\"\",\"b\",6\n",
        "n,s\n\"1\",\"2\"\n\"\",\"3\"\n",
    ] {
        assert_eq!(
            (&*read(text).column(0), &*read(text).remarks()),
            ("i: 1 / ∅", ""),
            "{text}"
        );
    }
}

#[test]
fn sparing_quotes_mark_text() {
    let outcome = read("n,s,m\n\"1\",a,\"2\"\n\"\",b,3\n");
    assert_eq!(
        [outcome.column(0), outcome.column(2)],
        ["s: 1 / ", "i: 2 / 3"]
    );
    assert_eq!(outcome.remarks(), "marked-text@2:1");
    assert_eq!(read("n,s\n\"1,5\",a\n").column(0), "f: 1.5");
}

#[test]
fn the_empty_string_is_null_only_where_null_has_no_spelling() {
    let all_quoted = read("\"n\",\"s\"\n\"1\",\"\"\n\"2\",\"b\"\n");
    assert_eq!(
        (&*all_quoted.column(1), &*all_quoted.remarks()),
        ("s: ∅ / b", "assumed-null@2:5")
    );
    assert_eq!(
        read("\"n\",\"s\"\n\"1\",\"\"\n\"2\",\n").column(1),
        "s:  / ∅"
    );
    assert_eq!(read("n,s\n1,\"\"\n").column(1), "s: ");
}

#[test]
fn formulas_and_guards_are_unwrapped_unless_text_is_raw() {
    let text = "s,n\n=\"00501\",1\n\"=\"\"12\"\"\",2\n'-5,3\n\"'=\"\"a\"\"\",4\n";
    assert_eq!(read(text).column(0), "s: 00501 / 12 / -5 / =\"a\"");
    assert_eq!(read(text).remarks(), "marked-text@2:1");
    let raw = CsvReadOptions {
        raw_text: true,
        ..CsvReadOptions::default()
    };
    let outcome = read_csv(text, &raw, &ImportOptions::default());
    assert_eq!(outcome.column(0), "s: =\"00501\" / =\"12\" / '-5 / '=\"a\"");
}

#[test]
fn spaces_after_delimiters_are_padding_though_quoted_fields_have_none() {
    let outcome = read("n, s\n1, bolt\n2,\"nut, small\"\n");
    assert_eq!(outcome.column(1), "s: bolt / nut, small");
}
