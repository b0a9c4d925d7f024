//! Decision tables of DMN.

use dwd::Document;

use crate::sheets::{answer, codes};

/// A model with a table over `age`, each of whose rules is an input entry and an output entry.
fn model(attributes: &str, output: &str, rules: &[(&str, &str)]) -> String {
    let rule = |(test, value): &(&str, &str)| {
        format!(
            "<d:rule><d:inputEntry><d:text><![CDATA[{test}]]></d:text></d:inputEntry>\
             <d:outputEntry><d:text>{value}</d:text></d:outputEntry></d:rule>\n"
        )
    };
    format!(
        "<d:definitions xmlns:d='https://www.omg.org/spec/DMN/20191111/MODEL/'>\n\
         <d:decision name='Fare'><d:decisionTable {attributes}>\n\
         <d:input><d:inputExpression><d:text>rider.age</d:text></d:inputExpression></d:input>\n\
         <d:output>{output}</d:output>\n{}</d:decisionTable></d:decision></d:definitions>",
        String::from_iter(rules.iter().map(rule))
    )
}

#[test]
fn a_table_keeps_its_policy_values_and_defaults() {
    let rules = [(">=10", "1"), ("[0..20],99", "2"), ("not(<5)", "2")];
    let values = "<d:outputValues><d:text>2,1,0</d:text></d:outputValues>";
    let default = "<d:defaultOutputEntry><d:text>0</d:text></d:defaultOutputEntry>";
    for (attributes, output, age, expected) in [
        ("", "", 1, r#"{"Fare":2}"#),
        ("", "", 15, "null"),
        ("", default, -1, r#"{"Fare":0}"#),
        ("hitPolicy='PRIORITY'", values, 15, r#"{"Fare":2}"#),
        (
            "hitPolicy='RULE ORDER'",
            "",
            30,
            r#"[{"Fare":1},{"Fare":2}]"#,
        ),
        (
            "hitPolicy='OUTPUT ORDER'",
            values,
            30,
            r#"[{"Fare":2},{"Fare":1}]"#,
        ),
        ("hitPolicy='COLLECT'", "", -1, "[]"),
        (
            "hitPolicy='COLLECT' aggregation='SUM'",
            "",
            15,
            r#"{"Fare":5}"#,
        ),
        (
            "hitPolicy='COLLECT' aggregation='COUNT'",
            "",
            15,
            r#"{"Fare":3}"#,
        ),
    ] {
        let rule = Document::from_dmn(&model(attributes, output, &rules), None).unwrap();
        let rule: Document = rule.to_text().unwrap().parse().unwrap();
        assert_eq!(
            answer(&rule, &format!(r#"{{"rider":{{"age":{age}}}}}"#)),
            expected,
            "{attributes}"
        );
    }
}

#[test]
fn more_feel_is_an_error_that_shows_the_cell() {
    for (test, value, shown) in [
        ("< limit", "1", "`< limit`"),
        ("Low", "1", "`Low`"),
        ("? > 5", "1", "`? > 5`"),
        (r#""a" + "b""#, "1", r#"`"a" + "b"`"#),
        ("-", "age * 2", "`age * 2`"),
    ] {
        let errors = Document::from_dmn(&model("", "", &[(test, value)]), None).unwrap_err();
        let error = errors.iter().next().unwrap();
        assert_eq!(codes(&errors), ["dwd/unsupported-feel"]);
        assert!(error.message().starts_with(shown), "{error}");
        assert_eq!(error.location().unwrap().line(), 5);
    }
    let computed = model("", "", &[("-", "1")]).replace("rider.age", "age + 1");
    assert_eq!(
        codes(&Document::from_dmn(&computed, None).unwrap_err()),
        ["dwd/unsupported-feel"]
    );
}

#[test]
fn broken_models_and_entities_are_refused() {
    let good = model("", "", &[("-", "1")]);
    for xml in [
        format!("<!DOCTYPE d [<!ENTITY a 'aaaa'><!ENTITY b '&a;&a;&a;'>]>{good}"),
        good.replace(">1<", ">&b;<"),
        good[..good.len() / 2].to_owned(),
        good.replace("outputEntry", "other"),
        good.replace("decisionTable", "context"),
        model("hitPolicy='LAST'", "", &[("-", "1")]),
        model("", "", &[]),
        "<a>".repeat(100_000),
        String::new(),
    ] {
        assert_eq!(
            codes(&Document::from_dmn(&xml, None).unwrap_err()),
            ["dwd/invalid-dmn"]
        );
    }
}

#[test]
fn one_of_several_tables_is_picked_by_name() {
    let [one, other] = ["1", "2"].map(|value| model("", "", &[("-", value)]));
    let both = format!("<all>{one}{}</all>", other.replace("Fare", "Toll"));
    assert_eq!(
        answer(&Document::from_dmn(&both, Some("Toll")).unwrap(), "{}"),
        r#"{"Toll":2}"#
    );
    for name in [None, Some("Tax")] {
        let errors = Document::from_dmn(&both, name).unwrap_err();
        assert_eq!(
            errors.iter().next().unwrap().help(),
            Some("name one of `Fare`, `Toll`")
        );
    }
}
