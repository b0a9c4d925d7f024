//! Expanding and compacting.

use dwd::{Diagnostics, Document, Form, limits};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::subsequence;

use crate::{HEAD, ROWS, rule};

fn places(found: &Diagnostics) -> Vec<String> {
    let place = |it: &dwd::Diagnostic| format!("{} {}", it.location().unwrap(), it.code());
    found.iter().map(place).collect()
}

fn fields(columns: impl IntoIterator<Item = u32>) -> String {
    columns.into_iter().map(|it| format!("{it}|")).collect()
}

#[test]
fn a_loss_is_refused_or_reported_at_its_place() {
    let cell = format!("{ROWS}|T_W1.1_W2.1_W3.1|--|1|\n");
    for (body, form, place, ending) in [
        (
            "|INDEX|DATA|1|2|3|\n|K1|é|01|10|11|\n",
            Form::Coordinates,
            "4:10",
            "|K1|é|1|\n",
        ),
        (
            "|INDEX|DATA|1|2|\n|K1|a|01|--|\n",
            Form::Array,
            "4:10",
            "|K1|a|01|10|\n",
        ),
        (
            "|INDEX|DATA|1|3|\n|K1|a|2|3|\n",
            Form::Array,
            "4:7",
            "|K1|a|00|01|\n",
        ),
        (
            "|INDEX|DATA|1|\n|K1|a|4000000000|\n",
            Form::Array,
            "4:7",
            "|K1|a|00|\n",
        ),
        (&cell, Form::Array, "7:19", "|T_W1.1_W2.1_W3.1|10|1|\n"),
    ] {
        let document = rule(body);
        assert_eq!(
            places(&document.to_form(form).unwrap_err()),
            [format!("{place} dwd/lossy-form")]
        );
        let lossy = document.to_form_lossy(form).unwrap();
        assert_eq!(
            places(lossy.warnings()),
            [format!("{place} dwd/lost-in-form")]
        );
        assert!(lossy.to_text().unwrap().ends_with(ending), "{body}");
    }
}

#[test]
fn reordering_is_announced() {
    let array = rule("|INDEX|DATA|1|2|\n|K1|a|2|1|2|\n")
        .to_form(Form::Array)
        .unwrap();
    assert_eq!(places(array.warnings()), ["4:7 dwd/reordered-columns"]);
    assert_eq!(array.truth_table().unwrap().rows()[0].columns(), [1, 2]);
}

#[test]
fn limits_hold_even_when_losses_are_allowed() {
    let index = format!("|INDEX|DATA|{}\n", fields(1..=50_000));
    let rows: String = (1..=2001).map(|it| format!("|K1.{it}|a|\n")).collect();
    let long = format!("|K1|{}|\n", "a".repeat(limits::LINE_BYTES - 100));
    for (rows, expected) in [
        (rows, "3:1 dwd/too-many-cells"),
        (long, "4:1 dwd/line-too-long"),
    ] {
        let refusal = rule(&format!("{index}{rows}"))
            .to_form_lossy(Form::Array)
            .unwrap_err();
        assert_eq!(places(&refusal), [expected]);
    }
}

/// An `INDEX` in any order, and rows that list some of it and some columns beyond it.
fn tables() -> impl Strategy<Value = (Vec<u32>, Vec<Vec<u32>>)> {
    let index = subsequence(Vec::from_iter(1..=12), 0..=12).prop_shuffle();
    index.prop_flat_map(|index| {
        let highest = index.iter().copied().max().unwrap_or(0);
        let all = [&index[..], &[highest + 1, highest + 3]].concat();
        let sizes = 0..=all.len();
        (Just(index), vec(subsequence(all, sizes), 4))
    })
}

proptest! {
    #![proptest_config(crate::seeded(1000))]

    #[test]
    fn expand_and_compact_are_inverse((index, rows) in tables()) {
        let mut text = format!("{HEAD}|INDEX|DATA|{}\n", fields(index.clone()));
        for (start, columns) in ["K1|", "K1.1|01", r#"W1|["a|b"]"#, "V_K1.1|10"].iter().zip(&rows) {
            text += &format!("|{start}|{}\n", fields(columns.clone()));
        }
        text += "|T_W1_W1_W1|11|10|\n";
        let expanded = text.parse::<Document>().unwrap().to_form(Form::Array).unwrap();
        let array = expanded.to_text().unwrap();
        let read: Document = array.parse().unwrap();
        prop_assert_eq!(&read, &expanded);
        for (row, columns) in read.truth_table().unwrap().rows().iter().zip(&rows) {
            prop_assert_eq!(row.columns(), columns);
            prop_assert!(row.values().unwrap_or_default().len() >= index.len());
        }
        let compacted = read.to_form(Form::Coordinates).unwrap();
        prop_assert_eq!(compacted.to_text().unwrap(), text);
        prop_assert_eq!(compacted.to_form(Form::Array).unwrap().to_text().unwrap(), array);
    }
}
