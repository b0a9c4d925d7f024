//! Tables written as CSV, Markdown and HTML.

use std::num::NonZeroUsize;
use std::sync::Arc;
use std::{io, vec};

use pipetab_convert::plumbing::{
    CsvOptions, CsvSink, HtmlSink, MarkdownSink, MemorySource, PageHeader, PipelineOptions, Sink,
    convert,
};
use pipetab_core::plumbing::{Batch, Chunk, Event, Source, TableStart};
use pipetab_core::{Column, Diagnostics, ElementType, Schema, Table, Type, Value};

const CSV: CsvOptions = CsvOptions {
    delimiter: b',',
    raw_text: false,
};

fn drain(source: &mut dyn Source, sink: impl Sink) -> Diagnostics {
    let options = PipelineOptions {
        table: None,
        strict: false,
        threads: NonZeroUsize::new(2).unwrap(),
    };
    let mut found = Diagnostics::new();
    convert(source, sink, options, &mut found).unwrap();
    found
}

fn csv(table: Table, options: CsvOptions) -> String {
    let mut out = Vec::new();
    let _ = drain(
        &mut MemorySource::new(vec![table]),
        CsvSink::new(&mut out, options),
    );
    String::from_utf8(out).unwrap()
}

fn markdown(tables: Vec<Table>, page_header: Option<PageHeader>) -> String {
    let mut out = Vec::new();
    let sink = MarkdownSink::new(&mut out, page_header);
    let _ = drain(&mut MemorySource::new(tables), sink);
    String::from_utf8(out).unwrap()
}

fn html(tables: Vec<Table>, page_header: Option<PageHeader>) -> String {
    let mut out = Vec::new();
    let sink = HtmlSink::new(&mut out, page_header);
    let _ = drain(&mut MemorySource::new(tables), sink);
    String::from_utf8(out).unwrap()
}

/// A table with `text` as its name, its column's name and its one cell.
fn everywhere(text: &str) -> Table {
    let table = Table::builder(text).column(text, Type::String);
    table.row([text.into()]).build().unwrap()
}

fn stock() -> Table {
    Table::builder("stock")
        .column("n", Type::Integer)
        .column("s", Type::String)
        .row([(-2).into(), "".into()])
        .row([3.into(), Value::Null])
        .row([Value::Null, "null".into()])
        .build()
        .unwrap()
}

fn grid() -> (Vec<Table>, Option<PageHeader>) {
    let names = ["function", "id", "expression", "A", "B"];
    let mut table = Table::new(Schema::new(
        "decision",
        names.map(|it| Column::new(it, Type::String)),
    ));
    table
        .push(["input", "W3.1", "under sail", "01", "00"].map(Value::from))
        .unwrap();
    let waived = [Some("output"), Some("W3.2"), Some("01"), Some("11"), None];
    table.push(waived.map(Value::from)).unwrap();
    let page_header = PageHeader {
        title: Some("Dues <2026>".into()),
        facts: vec![("In effect".into(), "NO & *SE*".into())],
        grid: true,
    };
    (vec![table], Some(page_header))
}

#[test]
fn csv_keeps_null_apart_from_the_empty_string() {
    assert_eq!(csv(stock(), CSV), "n,s\n-2,\"\"\n3,\n,null\n");
}

#[test]
fn csv_quotes_and_guards_headers_and_cells_alike() {
    for (text, field) in [
        ("plain text", "plain text"),
        ("a,\"b\"\nc", "\"a,\"\"b\"\"\nc\""),
        (" a", "\" a\""),
        ("a\u{a0}", "\"a\u{a0}\""),
        ("a;b", "\"a;b\""),
        ("a|b", "\"a|b\""),
        ("SEP=", "\"SEP=\""),
        ("=1+1", "'=1+1"),
        ("''@a", "'''@a"),
        ("-1,5", "\"'-1,5\""),
        ("\ta", "\"'\ta\""),
    ] {
        assert_eq!(csv(everywhere(text), CSV), format!("{field}\n{field}\n"));
    }
    assert!(csv(everywhere("\u{feff}a"), CSV).starts_with("\"\u{feff}a\"\n"));
    let raw = CsvOptions {
        raw_text: true,
        ..CSV
    };
    assert_eq!(csv(everywhere("=a"), raw), "=a\n=a\n");
}

#[test]
fn tsv_spells_types_as_json_does() {
    let table = Table::builder("t")
        .column("b", Type::Boolean)
        .column("f", Type::Float)
        .column("a", Type::Array(ElementType::String))
        .row([
            true.into(),
            Value::Float("-1.10".parse().unwrap()),
            vec!["x,y", "z"].into(),
        ]);
    let options = CsvOptions {
        delimiter: b'\t',
        ..CSV
    };
    assert_eq!(
        csv(table.build().unwrap(), options),
        "b\tf\ta\ntrue\t-1.10\t\"[\"\"x,y\"\",\"\"z\"\"]\"\n"
    );
}

struct Events(vec::IntoIter<Event>);

impl Source for Events {
    fn next_chunk(&mut self, _: &mut Diagnostics) -> io::Result<Option<Chunk>> {
        Ok(self.0.next().map(|event| Chunk::new(0, |_| vec![event])))
    }
}

#[test]
fn only_the_first_row_of_nulls_is_reported() {
    let schema = Arc::new(Schema::new("t", [Column::new("n", Type::Integer)]));
    let mut events = vec![Event::Table(TableStart {
        schema: Arc::clone(&schema),
        line: None,
        rows: None,
        encrypted: false,
    })];
    for (row, value) in (1..).zip([Some(7), None, None]) {
        let mut batch = Batch::new(Arc::clone(&schema), row);
        batch.push_values([Value::from(value)]).unwrap();
        events.push(Event::Rows(batch));
    }
    let found = drain(
        &mut Events(events.into_iter()),
        CsvSink::new(io::sink(), CSV),
    );
    let messages: Vec<_> = found.iter().map(|it| it.message()).collect();
    assert_eq!(
        messages,
        ["row 2 of table `t` has only nulls, so it will read back as an empty row"]
    );
}

#[test]
fn markdown_has_a_heading_for_each_table() {
    assert_eq!(
        markdown(vec![stock(), everywhere("a")], None),
        "## stock\n\n| n | s |\n| --: | --- |\n| -2 |  |\n| 3 | *null* |\n| *null* | null |\n\
         \n## a\n\n| a |\n| --- |\n| a |\n"
    );
}

#[test]
fn no_text_acts_as_markdown() {
    for (text, safe) in [
        (r"a\|b", r"a\\\|b"),
        ("<b>&amp;", "&lt;b&gt;&amp;amp;"),
        ("*a* _b_ c_d `e` ~f~", r"\*a\* \_b\_ c_d \`e\` \~f\~"),
        ("![a](http://www.b)", r"!\[a\](http\://www\.b)"),
        ("a\r\nb\nc\r\x1b", r"a<br>b<br>c\\r\\u{1b}"),
        (" a #", r"&#32;a \#"),
    ] {
        let expected = format!("## {safe}\n\n| {safe} |\n| --- |\n| {safe} |\n");
        assert_eq!(markdown(vec![everywhere(text)], None), expected);
    }
}

#[test]
fn a_markdown_grid_has_a_preface_and_a_legend() {
    let (tables, page_header) = grid();
    let text = markdown(tables, page_header);
    assert!(
        text.starts_with("# Dues &lt;2026&gt;\n\n- **In effect:** NO &amp; \\*SE\\*\n\n| function")
    );
    assert!(text.contains("| output | W3.2 | 01 | 11 |  |\n\n`01` true, `00` false"));
}

#[test]
fn no_text_acts_as_html() {
    let page = html(vec![everywhere("</title><script>&\"\x07")], None);
    assert_eq!(
        page.matches(r"&lt;/title&gt;&lt;script&gt;&amp;&quot;\u{7}")
            .count(),
        4
    );
    assert!(!page.contains("<script"));
}

#[test]
fn html_is_one_page_for_any_number_of_tables() {
    for count in 0..3 {
        let page = html(vec![stock(); count], None);
        assert!(page.starts_with("<!DOCTYPE html>") && page.ends_with("</body>\n</html>\n"));
        assert_eq!(page.matches("<body>").count(), 1);
        for part in [
            "</table>",
            r#"<td class="number">3</td><td class="null">null</td>"#,
        ] {
            assert_eq!(page.matches(part).count(), count);
        }
    }
}

#[test]
fn an_html_grid_marks_only_the_cells_of_scenarios() {
    let (tables, page_header) = grid();
    let page = html(tables, page_header);
    assert!(page.contains("<h1>Dues &lt;2026&gt;</h1>") && page.contains(r#"class="legend""#));
    assert!(page.contains(r#"<tr class="output"><td>output</td><td>W3.2</td><td>01</td>"#));
    assert!(page.contains(r#"<td><span class="truth both" title="both">11</span></td><td></td>"#));
}
