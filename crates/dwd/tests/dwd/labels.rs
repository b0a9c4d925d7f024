//! Comparisons as people spell them, and those that are not understood.

use dwd::{Document, Facts};

use crate::sheets::{codes, sheet};

fn with_condition(label: &str) -> Document {
    sheet(&format!(
        "function;expression;A\ninput;{label};01\noutput;fee = 5;01"
    ))
}

#[test]
fn the_usual_spellings_of_an_operator_are_read() {
    for (member, shown) in [
        (r#""operator":">=""#, "age ≥ 18"),
        (r#""op":"GTE""#, "age ≥ 18"),
        (r#""op":"greater_than""#, "age > 18"),
        (r#""operator":"<>""#, "age ≠ 18"),
    ] {
        let rule = with_condition(&format!(r#"{{"key":"age",{member},"value":18}}"#));
        let evaluator = rule.evaluator().unwrap();
        assert_eq!(evaluator.conditions()[0].text(), shown);
        let evaluation = evaluator.evaluate(&Facts::new().with("age", 30)).unwrap();
        assert_eq!(evaluation.matched().len(), 1);
    }
}

#[test]
fn what_is_not_understood_is_found_early_and_never_shown_as_equality() {
    for (label, code) in [
        (
            r#"{"key":"age","operator":"about","value":18}"#,
            "dwd/invalid-comparison",
        ),
        (
            r#"{"key":"age","op":"in","value":18}"#,
            "dwd/invalid-comparison",
        ),
        (
            r#"{"key":"age","op":"lt","op":"gt","value":18}"#,
            "dwd/invalid-comparison",
        ),
        (
            r#"{"key":"age","relation":"over","value":18}"#,
            "dwd/not-computed",
        ),
        (
            r#"{"key":"age","op":"lt","value":"old"}"#,
            "dwd/not-computed",
        ),
        (r#"{"key":"age","op":"lt","value":18"#, "dwd/not-computed"),
        ("age >= 18", "dwd/not-computed"),
    ] {
        let rule = with_condition(label);
        let table = rule.decision_table().unwrap();
        assert_eq!(codes(&table.check()), [code], "{label}");
        assert!(!table.conditions()[0].text().contains(" = "), "{label}");
        let validation = dwd::validate(rule.to_text().unwrap().as_bytes()).unwrap();
        assert_eq!(codes(&validation), ["dwd/unusable-label"], "{label}");
    }
    for label in ["is a member", "Stop!", "{placeholder} applies"] {
        assert!(
            with_condition(label)
                .decision_table()
                .unwrap()
                .check()
                .is_empty()
        );
    }
}

#[test]
fn rival_values_of_one_key_draw_a_warning() {
    for (second, expected) in [("01", &["dwd/rival-outputs"][..]), ("00", &[])] {
        let rule = sheet(&format!(
            r#"function;expression;A;B
input;is a member;01;{second}
output;{{"key":"fee","value":5}};01;
output;{{"key":"fee","value":9}};;01"#
        ));
        let table = rule.decision_table().unwrap();
        assert_eq!(codes(table.analyze().unwrap().warnings()), expected);
    }
}

#[test]
fn grid_cells_may_be_spelled_as_they_are_shown() {
    let rule = sheet("function;expression;A;B;C;D;E;F;G;Notes\ninput;wet;T;f;TRUE;N;?;B;-;");
    let table = rule.decision_table().unwrap();
    let cells = (0..table.scenarios().len()).map(|at| table.conditions()[0].value(at));
    let cells = Vec::from_iter(cells.map(|it| it.map_or("", |it| it.as_str())));
    assert_eq!(cells, ["01", "00", "01", "00", "10", "11", ""]);
}
