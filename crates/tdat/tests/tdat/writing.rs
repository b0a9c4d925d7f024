//! What the writer spells, and what it refuses.

use std::collections::BTreeMap;

use tdat::{Column, Schema, Table, Type, Value, WriteError, Writer, limits};

fn schema(table: &str, column: &str, ty: Type) -> Schema {
    Schema::new(table, [Column::new(column, ty)])
}

fn text(writer: Writer<Vec<u8>>) -> String {
    String::from_utf8(writer.finish().unwrap()).unwrap()
}

#[test]
fn times_are_written_in_utc() {
    let mut writer = Writer::new(Vec::new());
    writer
        .begin_table(&schema("t", "at", Type::Timestamp))
        .unwrap();
    writer.serialize(&["2026-01-01T01:00:00.10+04:00"]).unwrap();
    let refused = writer.serialize(&["0000-01-01T00:00+01:00"]).unwrap_err();
    assert!(
        refused
            .to_string()
            .starts_with("table `t`, row 2, column `at`")
    );
    writer
        .serialize(&BTreeMap::from([("at", "2026-01-01T01:00Z")]))
        .unwrap();
    assert_eq!(
        text(writer),
        "t\n|at:t\n|2025-12-31T21:00:00.10\n|2026-01-01T01:00:00\n"
    );
}

#[test]
fn a_refused_table_leaves_nothing_and_takes_no_rows() {
    let mut writer = Writer::new(Vec::new());
    writer
        .begin_table(&schema("t", "x", Type::Integer))
        .unwrap();
    let mut refused = vec![
        schema("t", "y", Type::Integer),
        schema("u", "x", Type::Date),
        Schema::new("u", vec![Column::new("x", Type::Integer); 2]),
    ];
    for name in ["", "a b", " a", "a|b", "a\nb", "\u{feff}a"] {
        refused.extend([
            schema(name, "x", Type::Integer),
            schema("u", name, Type::Integer),
        ]);
    }
    for schema in refused {
        assert!(
            matches!(writer.begin_table(&schema), Err(WriteError::Structure(_))),
            "{schema:?}"
        );
        assert!(matches!(
            writer.write_row([Value::from(1)]),
            Err(WriteError::Structure(_))
        ));
    }
    let no_columns = Table::builder("u").row([]).build().unwrap();
    assert!(matches!(
        writer.write_table(&no_columns),
        Err(WriteError::Row(_))
    ));
    assert_eq!(text(writer), "t\n|x:i\n");
}

#[test]
fn a_refused_row_leaves_nothing() {
    let mut writer = Writer::new(Vec::new());
    writer.begin_table(&schema("t", "x", Type::String)).unwrap();
    let too_long = Value::from("x".repeat(limits::LINE_BYTES - 2));
    for row in [vec![], vec![Value::from(1)], vec![too_long]] {
        assert!(matches!(writer.write_row(row), Err(WriteError::Row(_))));
    }
    writer.write_row([Value::from("a")]).unwrap();
    assert_eq!(text(writer), "t\n|x:s\n|\"a\"\n");
}

#[test]
fn finishing_reports_a_full_output() {
    let mut room = [0; 3];
    let mut writer = Writer::new(&mut room[..]);
    writer.begin_table(&schema("t", "x", Type::String)).unwrap();
    assert!(matches!(writer.finish(), Err(WriteError::Io(_))));
}

#[test]
fn a_table_past_the_limits_of_the_reader_is_refused() {
    let mut writer = tdat::Writer::new(std::io::sink());
    let mut begin = |number| {
        let name = format!("{number}{}", "n".repeat(tdat::limits::TABLE_NAME_BYTES / 9));
        let schema = tdat::Schema::new(name, [tdat::Column::new("a", tdat::Type::Integer)]);
        writer.begin_table(&schema)
    };
    (0..8).try_for_each(&mut begin).unwrap();
    assert!(begin(8).unwrap_err().to_string().contains("128 MiB"));
}
