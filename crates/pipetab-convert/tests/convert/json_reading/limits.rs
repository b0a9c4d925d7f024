use std::num::NonZeroUsize;

use pipetab_convert::plumbing::ImportOptions;
use pipetab_core::limits;

use super::{read, read_with};

fn keys(count: usize, separator: &str) -> String {
    let keys: Vec<_> = (0..count).map(|n| format!("\"k{n}\":1")).collect();
    format!("{{{}}}", keys.join(separator))
}

#[test]
fn depth_counts_from_the_cell() {
    for (before, after) in [
        ("{\"a\":", "}"),
        ("[{\"a\":", "}]"),
        ("{\"t\":[{\"a\":", "}]}"),
    ] {
        let nested = |depth| format!("{before}{}{}{after}", "[".repeat(depth), "]".repeat(depth));
        assert!(read(nested(128)).diagnostics.is_empty());
        let place = format!("too-deep 1:{}", before.len() + 129);
        assert_eq!(read(nested(129)).found(), [place]);
    }
    read(format!("{{\"a\":{}", "[".repeat(100_000))).says("limit of 128");
}

#[test]
fn columns() {
    let widest = read(format!("[{}]", keys(limits::COLUMNS, ",")));
    assert_eq!(widest.tables[0].schema().columns().len(), limits::COLUMNS);
    for separator in [",", "}\n{"] {
        read(keys(limits::COLUMNS + 1, separator)).says("limit of 65,536");
    }
}

#[test]
fn sparse_rows_make_small_batches() {
    let outcome = read(keys(1000, "}\n{"));
    assert_eq!(outcome.tables[0].len(), 1000);
    assert!(outcome.largest_batch < 1 << 20);
}

#[test]
fn the_longest_row() {
    let row = |bytes: usize| format!(r#"[{{"a":"{}"}}]"#, "x".repeat(bytes - 8));
    assert_eq!(read(row(limits::LINE_BYTES)).tables[0].len(), 1);
    read(row(limits::LINE_BYTES + 1)).says("limit of 16 MiB");
}

#[test]
fn rows_and_escapes_straddle_blocks() {
    let text = |n: usize| r#"\"]}\\é"#.repeat(n % 23);
    let rows = (0..8000).map(|n| format!(r#"{{"n":{n},"s":"{}"}}"#, text(n)));
    let rows = rows.collect::<Vec<_>>().join(",\n");
    let document = format!(r#"{{"t":[{rows},{{"n":0.5}}],"u":[{rows}]}}"#);
    let options = ImportOptions {
        threads: NonZeroUsize::new(3).unwrap(),
        ..ImportOptions::default()
    };
    let outcome = read_with(document, false, &options);
    let cells = (0..8000).map(|n| format!(" + {n}/{}", r#""]}\é"#.repeat(n % 23)));
    let cells: String = cells.collect();
    assert!(outcome.grid() == format!("t n:f/s:s{cells} + 0.5/∅; u n:i/s:s{cells}"));
    assert_eq!(outcome.lines.last(), Some(&15_999));
}
