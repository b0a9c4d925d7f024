//! The canonical layout.

use dwd::Document;
use dwd::plumbing::format;
use proptest::prelude::*;

use crate::HEAD;

#[test]
fn outer_pipes_are_supplied_and_nothing_moves() {
    let text = format!("\u{feff}{HEAD}\na|\n |INDEX|DATA|1|2| \r\nW1.1|A|01|--\n\n|late| x ");
    let canonical = format!("{HEAD}|a||\n|INDEX|DATA|1|2|\n|W1.1|A|01|--|\n|late| x |\n");
    assert_eq!(format(&text).unwrap(), canonical);
    assert_eq!(format("|title|no id|\n"), None);
}

const BODY: &str = concat!(
    r"( ?\|)?a\|[x |\r]{0,4}\n( ?\n)?( ?\|)?INDEX\|DATA\|1\|2(\| ?)?\r?\n",
    r#"\|?W1\.1\|( A |\{"a":"\|"\})\|01\|(--|11|00)(\|\t?)?\r?\n(\|?late\|[x |]{0,3}\n?)?"#,
);

proptest! {
    #![proptest_config(crate::seeded(200))]

    #[test]
    fn records_stay_and_a_second_run_changes_nothing(body in BODY) {
        let text = format!("{HEAD}{body}");
        let formatted = format(&text).unwrap();
        prop_assert_eq!(formatted.parse::<Document>()?, text.parse::<Document>()?);
        prop_assert!(formatted.lines().all(|line| line.starts_with('|') && line.ends_with('|')));
        prop_assert_eq!(format(&formatted).unwrap(), formatted);
    }
}
