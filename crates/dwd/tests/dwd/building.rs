//! The builder and the writer.

use dwd::{Document, DocumentBuilder, Truth, Uuid, Version};

use crate::{HEAD, ROWS, rule};

pub(crate) fn started() -> DocumentBuilder {
    let id = Uuid::from_u128(0x7c1d9e52_3a40_4f6b_8e17_b2c5d0a94f38);
    Document::builder()
        .rule_id(id)
        .version(Version::new(1, 0, 0))
}

#[test]
fn the_writer_follows_the_grammar() {
    let loose =
        rule("INDEX|DATA|1|2\r\n\n|T_W1_W1_W1|01|1\n|T_K1|x|1||\n|K1|a|001|\n|W1|b|1|\nlate|y");
    let body = "|late|y|\n|INDEX|DATA|1|2|\n|V_K1|x|1|\n|K1|a|1|\n|W1|b|1|\n|T_W1_W1_W1|01|1|\n";
    assert_eq!(loose.to_text().unwrap(), format!("{HEAD}{body}"));
    assert_eq!(rule(body), loose);
    let array = rule("|INDEX|DATA|1|\n|K1|a|01|\n|V_K1|x|01|\n");
    assert!(array.to_text().unwrap().ends_with("|T_K1|x|01|\n"));
}

#[test]
fn what_the_grammar_lacks_leaves_no_output() {
    for body in [
        format!("{ROWS}|T_W1.1_W2.1_W3.1|--|1|\n"),
        "|a|b\rc|\n".to_owned(),
    ] {
        let mut out = Vec::new();
        assert!(matches!(
            rule(&body).write(&mut out),
            Err(dwd::WriteError::Structure(_))
        ));
        assert_eq!(out, b"");
    }
}

#[test]
fn expressions_are_written_on_one_line_without_pipes() {
    let built = started()
        .columns([1])
        .expression_row("W3.1", &["a|b\n"], [1])
        .build()
        .unwrap();
    assert_eq!(
        built.truth_table().unwrap().rows()[0].label(),
        r#"["a\u007cb\n"]"#
    );
}

#[test]
fn the_builder_refuses_what_would_not_read_back() {
    let table = || started().columns(1..=2);
    for (builder, reason) in [
        (Document::builder(), "no `rule_id`"),
        (started().metadata("a", "x|\n|b|y"), r"character `\n`"),
        (started().metadata("a|b", "x"), "a key is"),
        (started().metadata("W1", "x"), "reserved"),
        (
            started().metadata("rule_id", "x"),
            "already on line 1, in `|rule_id|x|`",
        ),
        (started().row("K1", "a", [1]), "`columns`"),
        (started().columns(1..), "1,048,576"),
        (table().row("X1", "a", [1]), "not a row id"),
        (table().row("K1", "a|1", [2]), "pipe"),
        (table().row("K1", "a", [0]), "not a column number"),
        (table().cell("T_W1_W2_W3", Truth::True, 1), "no row `W1`"),
        (
            table().array_row("K1", "a", [Truth::Unknown; 2]),
            "other form",
        ),
        (
            table()
                .array_row("K1", "a", [Truth::True; 2])
                .row("K2", "b", [10, 11]),
            "other form",
        ),
    ] {
        let error = builder.build().unwrap_err().to_string();
        assert!(error.contains(reason), "{error}");
    }
}
