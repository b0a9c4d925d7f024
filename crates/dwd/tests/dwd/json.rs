//! The JSON of a rule.

use crate::rule;

/// The members after the two required ones.
fn members(body: &str) -> String {
    let json = rule(body).to_json().unwrap();
    let head = r#"{"rule_id":"7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38","ruledata_version":"1.0.0","#;
    json.strip_prefix(head)
        .unwrap()
        .strip_suffix('}')
        .unwrap()
        .to_owned()
}

#[test]
fn keys_nest_and_values_stay_strings() {
    assert_eq!(
        members("|b.2.x|2|\n|a|\"\\\t|\n|b.1.x|1|\n|c.0|z|\n|1|[]|\n"),
        r#""b":[{"x":"1"},{"x":"2"}],"a":"\"\\\t","c":{"0":"z"},"1":"[]""#
    );
}

#[test]
fn links_keep_their_digits_and_order() {
    let links = |value| members(&format!("|linked_rules_or_lookups|{value}|\n"));
    assert_eq!(links(""), r#""linked_rules_or_lookups":[]"#);
    assert_eq!(
        links(r#"[{"z": 1.10, "a": 12345678901234567890123}]"#),
        r#""linked_rules_or_lookups":[{"z":1.10,"a":12345678901234567890123}]"#
    );
}

#[test]
fn the_table_has_rows_and_cells() {
    assert_eq!(
        members("|INDEX|DATA|1|2|\n|W1|{\"n\": 1.0}|01|10|\n|T_W1_W1_W1|--|1|\n"),
        concat!(
            r#""truth_table":{"form":"array","columns":[1,2],"rows":[{"id":"W1","label":"{\"n\": 1.0}","#,
            r#""expression":{"n":1.0},"columns":[1],"values":["01","10"]}],"#,
            r#""cells":[{"id":"T_W1_W1_W1","value":"--","column":1}]}"#
        )
    );
}

#[test]
fn keys_that_json_cannot_hold_are_refused_at_their_lines() {
    let errors = rule("|a.b|x|\n|a|x|\n|truth_table.c|x|\n")
        .to_json()
        .unwrap_err();
    let places = errors
        .iter()
        .map(|one| (one.code().as_str(), one.location().unwrap().line()));
    assert_eq!(
        places.collect::<Vec<_>>(),
        [4, 5].map(|line| ("dwd/unrepresentable-key", line))
    );
}
