//! What the writer writes, and what it refuses.

use dtl::{Column, Document, ElementType, Header, Schema, Table, Type, Value, WriteError, Writer};

use crate::file;

fn written(document: &Document) -> Result<String, WriteError> {
    let mut out = Vec::new();
    let outcome = document.write(&mut out);
    assert_eq!(outcome.is_err(), out.is_empty());
    outcome.map(|()| String::from_utf8(out).unwrap())
}

fn one_cell(ty: Type, value: Value<'_>) -> Document {
    Document::from_iter([Table::builder("T")
        .column("v", ty)
        .row([value])
        .build()
        .unwrap()])
}

fn row_of(ty: Type, value: Value<'_>) -> String {
    written(&one_cell(ty, value))
        .unwrap()
        .lines()
        .last()
        .unwrap()
        .to_owned()
}

const STRINGS: Type = Type::Array(ElementType::String);

#[test]
fn values_that_dtl_cannot_hold_are_refused_with_their_place() {
    for (ty, value) in [
        (Type::String, "a|b".into()),
        (Type::String, "a\nb".into()),
        (Type::String, "a\r".into()),
        (Type::String, "".into()),
        (Type::String, " #f00".into()),
        (Type::String, " ".into()),
        (Type::Integer, Value::Null),
        (Type::Enum(vec!["#1".into()]), "#1".into()),
        (STRINGS, vec!["a,b"].into()),
        (STRINGS, vec![""].into()),
    ] {
        let error = written(&one_cell(ty, value)).unwrap_err().to_string();
        assert!(
            error.starts_with("table `T`, row 1, column `v`: DTL "),
            "{error}"
        );
    }
}

#[test]
fn a_row_shaped_like_a_header_is_refused() {
    let table = ["a", "b", "c", "d", "e", "f"]
        .into_iter()
        .fold(Table::builder("T"), |table, name| {
            table.column(name, Type::String)
        });
    let table = table
        .row(["U", "n:i", "1", "S0", "W0", "C0 # x"].map(Value::from))
        .build()
        .unwrap();
    assert!(
        written(&Document::from_iter([table]))
            .unwrap_err()
            .to_string()
            .contains("as a table header")
    );
}

#[test]
fn brackets_and_escapes_keep_what_would_be_lost() {
    assert_eq!(row_of(STRINGS, vec!["a", "b"].into()), "a,b");
    assert_eq!(row_of(STRINGS, vec!["[a", "b]"].into()), "[[a,b]]");
    assert_eq!(row_of(STRINGS, vec!["#a"].into()), "[#a]");
    assert_eq!(row_of(STRINGS, Value::Array(Vec::new())), "[]");
    assert_eq!(
        row_of(Type::Json, Value::Json(r#"["a|b"]"#.parse().unwrap())),
        r#"["a\u007cb"]"#
    );
}

#[test]
fn names_that_would_not_read_back_are_refused() {
    let table =
        |name: &str, column: &str, ty| Table::builder(name).column(column, ty).build().unwrap();
    for table in [
        table("#T", "a", Type::String),
        table("T ", "a", Type::String),
        table("T", "a,b", Type::String),
        table("T", "", Type::String),
        table("T", "a", Type::Enum(Vec::new())),
        table("T", "a", Type::Enum(vec!["x(y)".into()])),
        Table::builder("T").build().unwrap(),
        Table::builder("HASH_T")
            .column("row", Type::Integer)
            .column("hash", Type::String)
            .build()
            .unwrap(),
    ] {
        assert!(matches!(
            written(&Document::from_iter([table])),
            Err(WriteError::Structure(_))
        ));
    }
    let mut document = Document::with_header(Header::new("dtWEB", "p^1"));
    document.insert(table("T", "a", Type::String));
    assert!(
        written(&document)
            .unwrap_err()
            .to_string()
            .contains("profile")
    );
    assert!(written(&Document::new()).is_err());
}

#[test]
fn the_writer_holds_a_table_to_its_row_count() {
    let schema = Schema::new(
        "T",
        [
            Column::new("n", Type::Integer),
            Column::new("s", Type::String),
        ],
    );
    let row = || [Value::from(1), "".into()];
    let mut writer = Writer::new(Vec::new()).empty_strings_as_null(true);
    assert!(writer.write_row(row()).is_err());
    writer.begin_table(&schema, 1).unwrap();
    assert!(
        writer
            .begin_table(&Schema::new("U", schema.columns().to_vec()), 0)
            .is_err()
    );
    writer.write_row(row()).unwrap();
    assert!(writer.write_row(row()).is_err());
    assert!(writer.begin_table(&schema, 0).is_err());
    assert!(
        writer
            .finish()
            .unwrap()
            .ends_with(b"0\n\nT|n:i,s:s|1|S0|W0|C0\n1|\n")
    );

    let mut short = Writer::new(Vec::new());
    short.begin_table(&schema, 1).unwrap();
    assert!(short.finish().is_err());
}

#[test]
fn declared_modes_and_spellings_survive_a_rewrite() {
    let text =
        file("\nT|x:f,at:T|1|S2|W0|C3\n1.10|2025-11-15T10:00+04\n").replace("c0^s0^w0", "c1^s1^w1");
    assert_eq!(written(&text.parse().unwrap()).unwrap(), text);
}

#[test]
fn a_table_past_the_limits_of_the_reader_is_refused() {
    let mut writer = dtl::Writer::new(std::io::sink());
    let mut begin = |number| {
        let name = format!("{number}{}", "n".repeat(dtl::limits::TABLE_NAME_BYTES / 9));
        let schema = dtl::Schema::new(name, [dtl::Column::new("a", dtl::Type::Integer)]);
        writer.begin_table(&schema, 0)
    };
    (0..8).try_for_each(&mut begin).unwrap();
    assert!(begin(8).unwrap_err().to_string().contains("128 MiB"));
}
