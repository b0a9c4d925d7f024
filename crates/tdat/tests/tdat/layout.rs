//! The canonical layout.

use std::num::NonZeroUsize;

use proptest::prelude::*;
use tdat::plumbing::{ColumnWidths, write_layout};
use tdat::{Document, limits};

fn format(text: &str, compact: bool) -> String {
    let (mut out, threads) = (Vec::new(), NonZeroUsize::MIN);
    let widths = match compact {
        true => ColumnWidths::default(),
        false => ColumnWidths::measure(text.as_bytes(), threads).unwrap(),
    };
    write_layout(text.as_bytes(), &widths, threads, &mut out).unwrap();
    String::from_utf8(out).unwrap()
}

#[test]
fn columns_align_by_display_width() {
    let text = "\u{feff} a \r\n\n|k:s|v:i\n | \"日本\"|1e2 \n|\"e\u{301}\"|\nb\nc\n|n:i";
    let aligned = "a\n|k:s    |v:i\n|\"日本\" |1e2\n|\"e\u{301}\"    |\n\nb\n\nc\n|n:i\n";
    assert_eq!(format(text, false), aligned);
    assert_eq!(format(text, true), aligned.replace(' ', ""));
}

#[test]
fn a_huge_cell_widens_no_column_and_passes_no_limit() {
    let row = format!("|\"{}\"|1", "x".repeat(limits::LINE_BYTES - 5));
    let formatted = format(&format!("t\n|k:s|v:i\n{row}\n||2\n"), false);
    assert!(formatted == format!("t\n|k:s |v:i\n{row}\n|    |2\n"));
}

#[test]
fn a_string_may_hold_any_number_of_pipes() {
    let string = format!("\"{}\"", "|".repeat(300_000));
    let formatted = format(&format!("t\n|k:s|v:i\n| {string} | 1\n||2\n"), false);
    assert!(formatted == format!("t\n|k:s |v:i\n|{string} |1\n|    |2\n"));
}

const TABLE: &str = concat!(
    r#"[ \t]?\r?\n\n?[ ]?\|[ ]?a ?:s[ \t]?\|b:f ?\r?\n"#,
    r#"([ \t]?\| ?("([a日 |#]|\\u0041|\\"){0,4}")?[ \r]?\| ?(1\.10|1e3|-0)? ?\r?\n\n?){0,4}"#,
);

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn values_and_spellings_stay_and_a_second_run_changes_nothing(a in TABLE, b in TABLE, compact: bool) {
        let text = format!("a{a} b c{b}");
        let formatted = format(&text, compact);
        prop_assert_eq!(formatted.parse::<Document>()?, text.parse::<Document>()?);
        let ink = |text: &str| String::from_iter(text.split_whitespace());
        prop_assert_eq!(ink(&formatted), ink(&text));
        prop_assert!(!formatted.contains(" \n") && !formatted.contains('\r'));
        prop_assert_eq!(format(&format(&text, !compact), compact), &*formatted);
        prop_assert_eq!(format(&formatted, compact), formatted);
    }
}
