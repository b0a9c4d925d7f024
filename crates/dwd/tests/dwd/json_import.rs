//! Rules from JSON.

use dwd::{Document, Severity, Truth};
use proptest::collection::{btree_map, vec};
use proptest::prelude::*;
use proptest::sample::select;

use crate::building::started;
use crate::grids::{codes, exact};
use crate::properties::{text, truth};

const ID: &str = "7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38";

/// Our own JSON, with `members` on line 2.
fn own(members: &str) -> String {
    format!("{{\"rule_id\":\"{ID}\",\"ruledata_version\":\"1.0.0\",\n{members}}}")
}

/// Our own JSON, with `rows` on line 3.
fn with_rows(rows: &str) -> String {
    own(&format!(
        "\"truth_table\":{{\"columns\":[1,2],\"rows\":[\n{rows}]}}"
    ))
}

fn import(json: &str) -> Document {
    Document::from_json(json).unwrap()
}

#[test]
fn a_label_outranks_a_respelling_of_it_and_either_is_enough() {
    let rule = import(&with_rows(
        r#"{"id":"W3.1","label":"{\"a\":4.50,\"b\":\"\\u007c\"}","expression":{"a":4.5,"b":"|"}},
           {"id":"W3.2","expression":{"z": 1.10, "a": 123456789012345678901234567890}}"#,
    ));
    let labels = rule
        .truth_table()
        .unwrap()
        .rows()
        .iter()
        .map(|row| row.label());
    let expected = [
        r#"{"a":4.50,"b":"\u007c"}"#,
        r#"{"z":1.10,"a":123456789012345678901234567890}"#,
    ];
    assert_eq!(Vec::from_iter(labels), expected);
}

#[test]
fn one_mistake_is_one_error_with_its_line_and_column() {
    let deep = "[".repeat(128) + &"]".repeat(128);
    for (json, expected) in [
        ("".to_owned(), "1:1 invalid-json"),
        ("\u{feff}{\"é\":é}".to_owned(), "1:6 invalid-json"),
        (" [1]".to_owned(), "1:2 invalid-json-rule"),
        ("{}".to_owned(), "1:1 invalid-json-rule"),
        (own(&format!("\"a\":{deep}")), "2:132 json-too-deep"),
        (own(r#""a":"1","a":"2""#), "2:9 invalid-json-rule"),
        (own(r#""a.b":"1""#), "2:1 invalid-json-rule"),
        (own(r#""a":"\ud800""#), "2:5 invalid-json-rule"),
        (own(r#""a":"x\ny""#), "2:5 unwritable"),
        (own(r#""W1":"x""#), "2:6 unwritable"),
        (own(r#""properties":{"id":"7"}"#), "2:20 invalid-uuid"),
        (format!(r#"{{"rule_id":"{ID}"}}"#), "1:1 missing-key"),
        (
            own(r#""truth_table":{"colums":[1]}"#),
            "2:16 invalid-json-rule",
        ),
        (
            own(r#""truth_table":{"columns":[0]}"#),
            "2:27 invalid-json-rule",
        ),
        (
            with_rows(r#"{"id":"W1","label":"1","expression":2}"#),
            "3:37 invalid-json-rule",
        ),
        (
            with_rows(r#"{"id":"W1","label":"a","expression":"a"}"#),
            "3:37 invalid-json-rule",
        ),
        (
            with_rows(r#"{"id":"X","label":""}"#),
            "3:7 invalid-json-rule",
        ),
        (
            with_rows(r#"{"id":"V_K1","label":""}"#),
            "3:1 undeclared-row",
        ),
        (
            with_rows(r#"{"id":"K1","label":"","values":["10","11"]}"#),
            "3:1 mixed-forms",
        ),
        (
            with_rows(r#"{"id":"K1","label":"","columns":[2],"values":["01","00"]}"#),
            "3:1 invalid-json-rule",
        ),
        (
            r#"{"input":[{"a":1,"scenarios":["02"]}]}"#.to_owned(),
            "1:31 invalid-truth-value",
        ),
        (
            r#"{"input":[{"a":1,"scenarios":["01"]},{"b":1,"scenarios":[]}]}"#.to_owned(),
            "1:57 invalid-json-rule",
        ),
        (
            r#"{"input":[{"a":1}]}"#.to_owned(),
            "1:11 invalid-json-rule",
        ),
        (r#"{"input":[]}"#.to_owned(), "1:1 invalid-json-rule"),
    ] {
        let found = Document::from_json(&json).unwrap_err();
        let errors = found.iter().filter(|it| it.severity() == Severity::Error);
        let brief =
            errors.map(|it| format!("{} {}", it.location().unwrap(), &it.code().as_str()[4..]));
        assert_eq!(Vec::from_iter(brief), [expected], "{json}");
    }
}

#[test]
fn a_duplicate_names_the_line_of_the_json() {
    let json = with_rows("\n\n{\"id\":\"K1\",\"label\":\"a\"},\n{\"id\":\"K1\",\"label\":\"b\"}");
    let error = Document::from_json(&json).unwrap_err().to_string();
    assert_eq!(error, "line 6, column 1: row `K1` is already on line 5");
}

#[test]
fn scenarios_by_position_are_named_as_spreadsheet_columns() {
    let values = vec!["\"01\""; 28].join(",");
    let rule = import(&format!(
        r#"{{"properties":{{"id":"{ID}"}},"in_effect":[{{"in":"IS"}}],
            "output_assertions":[{{"key":"fee","value":1.50,"scenarios":[{values}]}}],
            "input_conditions":[{{"expression":{{"key":"age","op":"lt","value":16}},"scenarios":[{values}]}}]}}"#
    ));
    let grid = exact(&rule);
    assert!(grid[0].starts_with("function;id;expression;A;B;") && grid[0].ends_with(";Z;AA;AB"));
    assert!(grid[1].starts_with(r#"input;W3.1;{"key":"age","op":"lt","value":16};01"#));
    assert!(grid[2].starts_with(r#"output;W3.2;{"key":"fee","value":1.50};01"#));
    assert_eq!(rule.rule_id().to_string(), ID);
    assert_eq!(rule.metadata().get("in_effect.1.in"), Some("IS"));
    assert!(rule.warnings().is_empty());
}

#[test]
fn sentences_keep_every_part_in_order() {
    let rule = import(
        r#"{"input":[{"sentence":[{"noun":"boat"},{"verb":"tows"},{"noun":"barge"}],"scenarios":{"Tow":"01"}}],
            "output":[{"sentence":[{"verb":"is due"},{"noun":"toll"}],"scenarios":{"Solo":"00","Tow":"01"},
                       "sentence_order":[{"id":"2","value":"noun"},{"id":"1","value":"verb"}]}]}"#,
    );
    let expected = [
        "function;id;expression;Tow;Solo",
        r#"input;W3.1;[{"noun":"boat"},{"verb":"tows"},{"noun":"barge"}];01;"#,
        r#"output;W3.2;{"noun":"toll","verb":"is due"};01;00"#,
    ];
    assert_eq!(exact(&rule), expected);
    assert_eq!(rule.rule_id().get_version_num(), 4);
}

#[test]
fn what_cannot_be_kept_is_announced() {
    let rule = import(
        r#"{"short title":"Tolls","notes":"a\nb","version_standard_url":"","tags":[],"rank":1.10,
            "input":[{"expression":"tows","scenarios":["01"],"colour":"red"}]}"#,
    );
    let entries = rule
        .metadata()
        .iter()
        .skip(2)
        .map(|it| (it.key(), it.value()));
    assert_eq!(
        Vec::from_iter(entries),
        [("short_title", "Tolls"), ("notes", "a b"), ("rank", "1.10")]
    );
    let [changed, left, text] = ["dwd/not-kept", "dwd/left-behind", "dwd/kept-as-text"];
    assert_eq!(
        codes(rule.warnings()),
        [changed, changed, changed, left, text, changed]
    );
}

proptest! {
    #![proptest_config(crate::seeded(1000))]

    #[test]
    fn our_own_json_gives_the_same_rule(
        entries in btree_map(vec(select(&["a", "input", "1", "2"][..]), 3), text(), 0..5),
        rows in vec((text(), vec(truth(), 3), truth()), 0..5),
        is_array: bool,
    ) {
        let links = r#"[{"z":1.10,"a":123456789012345678901234567890}]"#;
        let mut builder = started().metadata("linked_rules_or_lookups", links).columns(1..=4);
        for (key, value) in &entries {
            builder = builder.metadata(key.join("."), value);
        }
        for (at, (label, values, cell)) in rows.iter().enumerate() {
            let json = format!(r#"{{"z": {},"a":1.10}}"#, serde_json::to_string(label)?);
            let label = if label.contains('|') { &json } else { label };
            let id = format!("W{at}");
            builder = match is_array {
                true => builder.array_row(&id, label, values.iter().copied().chain([Truth::False])),
                false => builder.row(&id, label, (1..).zip(values).filter(|(_, it)| **it == Truth::True).map(|(at, _)| at)),
            };
            builder = builder.cell(&format!("T_W0_W0_{id}"), *cell, 1);
        }
        let built = builder.build()?;
        let json = built.to_json().unwrap();
        let back = Document::from_json(&json).unwrap();
        prop_assert_eq!(&back, &built);
        prop_assert_eq!(back.to_json().unwrap(), json);
    }
}
