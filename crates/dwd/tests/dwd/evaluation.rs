//! Running rules on facts.

use dwd::{Diagnostics, Document, Facts, FactsReader, Missing, ReadError, Truth};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};

use crate::rule;

/// A rule from rows of a label and a cell for each scenario, where an empty cell is absent.
fn decision(inputs: &[(&str, &[&str])], outputs: &[(&str, &[&str])]) -> Document {
    let mut body = "|INDEX|DATA|1|\n|W2.1|Input|1|\n|W2.2|Output|1|\n".to_owned();
    for scenario in 1..=inputs[0].1.len() {
        body += &format!("|W1.{scenario}|S{scenario}|1|\n");
    }
    for (row, (label, cells)) in (1..).zip(inputs.iter().chain(outputs)) {
        body += &format!("|W3.{row}|{label}|1|\n");
        let function = if row <= inputs.len() { 1 } else { 2 };
        for (scenario, cell) in (1..).zip(*cells).filter(|(_, cell)| !cell.is_empty()) {
            body += &format!("|T_W1.{scenario}_W2.{function}_W3.{row}|{cell}|1|\n");
        }
    }
    rule(&body)
}

fn brief(found: &Diagnostics) -> String {
    let each = found
        .iter()
        .map(|it| format!("{} {}", it.location().unwrap(), it.code()));
    each.collect::<Vec<_>>().join(", ")
}

/// What the facts make of conditions that must all be true: `yes`, `no`, `open`, or the errors.
fn verdict(labels: &[&str], facts: &str) -> String {
    let inputs: Vec<_> = labels.iter().map(|label| (*label, &["01"][..])).collect();
    let rule = decision(&inputs, &[]);
    let evaluator = rule.evaluator().unwrap();
    match evaluator.evaluate(&facts.parse().unwrap()) {
        Ok(it) if !it.matched().is_empty() => "yes".to_owned(),
        Ok(it) if !it.undetermined().is_empty() => "open".to_owned(),
        Ok(_) => "no".to_owned(),
        Err(found) => brief(&found),
    }
}

#[test]
fn comparisons_are_exact_and_guess_nothing() {
    let refused = "1:6 dwd/invalid-fact";
    for (fact, op, value, expected) in [
        ("9", "lt", "12", "yes"),
        (r#""9""#, "lt", r#""12""#, "yes"),
        ("1.10", "eq", "11e-1", "yes"),
        ("9007199254740993", "gt", "9007199254740992", "yes"),
        ("12", "le", "12.0", "yes"),
        ("12", "ge", "12.01", "no"),
        (r#""01730""#, "eq", "1730", "no"),
        (r#""Red""#, "ne", r#""red""#, "yes"),
        ("true", "eq", "true", "yes"),
        (r#""2026-02-01""#, "gt", r#""2026-01-31""#, "yes"),
        (
            r#""2026-01-01T01:00+02:00""#,
            "lt",
            r#""2026-01-01T00:00Z""#,
            "yes",
        ),
        (
            r#""2026-01-01T00:00:00.50""#,
            "le",
            r#""2026-01-01T00:00:00.5""#,
            "yes",
        ),
        ("null", "ne", "1", "open"),
        (r#""unknown""#, "lt", "1", "open"),
        (r#""both""#, "eq", r#""left""#, "open"),
        (r#""both""#, "eq", r#""both""#, "yes"),
        (
            r#""2026-01-01T00:00""#,
            "lt",
            r#""2026-01-02T00:00Z""#,
            refused,
        ),
        (r#""2026-01-01""#, "lt", r#""2026-01-02T00:00""#, refused),
        (r#""a""#, "lt", r#""b""#, refused),
        (r#""ten""#, "lt", "12", refused),
        ("[1]", "eq", "1", refused),
    ] {
        let label = format!(r#"{{"key":"k","op":"{op}","value":{value}}}"#);
        assert_eq!(
            verdict(&[&label], &format!(r#"{{"k":{fact}}}"#)),
            expected,
            "{fact} {op} {value}"
        );
    }
}

#[test]
fn a_name_must_fit_one_meaning_and_facts_must_agree() {
    let child = r#"{"key":"age","op":"lt","value":12}"#;
    let minor = r#"{"key":"age","op":"lt","value":18}"#;
    let weights = [r#"{"is":"over","kg":5}"#, r#"{"is":"over","kg":9}"#];
    for (labels, facts, expected) in [
        (
            &["is red", r#"{"a":"is","b":"red"}"#][..],
            r#"{"is  red":true}"#,
            "yes",
        ),
        (&["is red", "is red"], r#"{"W3.1":true}"#, "open"),
        (&[child, minor], r#"{"age < 12":true,"W3.2":true}"#, "yes"),
        (&[child], r#"{"age":null,"W3.1":true}"#, "yes"),
        (&[child], r#"{"age":3,"W3.1":true,"other":[]}"#, "yes"),
        (
            &[child],
            r#"{"age":30,"W3.1":true}"#,
            "1:18 dwd/disagreeing-facts",
        ),
        (
            &[child, minor],
            r#"{"age lt":true}"#,
            "1:2 dwd/ambiguous-fact",
        ),
        (&[child, "age"], r#"{"age":true}"#, "1:2 dwd/ambiguous-fact"),
        (&weights, r#"{"over":true}"#, "1:2 dwd/ambiguous-fact"),
        (&["a"], r#"{"a":10}"#, "1:6 dwd/invalid-fact"),
    ] {
        assert_eq!(verdict(labels, facts), expected, "{facts}");
    }
}

#[test]
fn a_missing_key_can_be_false_and_an_override_hides_the_case() {
    let rule = decision(
        &[(r#"{"key":"n","op":"ne","value":1}"#, &["01", "00"])],
        &[],
    );
    let evaluator = rule.evaluator().unwrap().missing(Missing::False);
    assert_eq!(
        evaluator.evaluate(&Facts::new()).unwrap().matched()[0].scenario(),
        "S2"
    );
    let evaluator = evaluator
        .overriding(&Facts::new().with("W3.1", true))
        .unwrap();
    assert_eq!(
        evaluator
            .evaluate(&Facts::new().with("n", 1))
            .unwrap()
            .matched()[0]
            .scenario(),
        "S1"
    );
}

#[test]
fn a_malformed_comparison_stops_the_rule() {
    let rule = decision(&[(r#"{"key":"n","op":"near","value":1}"#, &["01"])], &[]);
    assert_eq!(
        brief(&rule.evaluator().unwrap_err()),
        "7:7 dwd/invalid-comparison"
    );
}

#[test]
fn files_of_facts_give_each_case_or_its_place() {
    for (bytes, expected) in [
        (&b"\xef\xbb\xbf{}\r\n\r\n{}"[..], "1; 3"),
        (b"\n{\n \"a\": 1\n}\n{\n}\n", "2; 5"),
        (b"[{},\n 7,\n {}]", "1; 2:2 dwd/invalid-facts; 3"),
        (b"[]", ""),
        (b" \n", "2:1 dwd/invalid-facts"),
        (
            b"{}\n{\"a\":\n[]\n{}\n",
            "1; 2:6 dwd/invalid-facts; 3:1 dwd/invalid-facts; 4",
        ),
        (b"{\r\n\"a\": tru\r\n}", "2:9 dwd/invalid-facts"),
        (b"{\"a\":1,\"\\u0061\":1}", "1:8 dwd/duplicate-fact"),
        (
            b"{}\n{\"a\":\"\xff\"}\n{}",
            "1; 2:7 dwd/invalid-encoding; 3",
        ),
        (b"{\"a\":\"\\ud800\"}", "1:6 dwd/invalid-facts"),
    ] {
        let cases = FactsReader::new(bytes).map(|case| match case {
            Ok(facts) => facts.line().unwrap().to_string(),
            Err(ReadError::Invalid(found)) => brief(&found),
            Err(error) => panic!("{error}"),
        });
        assert_eq!(
            cases.collect::<Vec<_>>().join("; "),
            expected,
            "{}",
            bytes.escape_ascii()
        );
    }
}

type Rows = Vec<Vec<&'static str>>;

/// The expected JSON, by trying every way to settle the facts that are neither true nor false.
fn brute_force(inputs: &Rows, outputs: &Rows, facts: &[Truth]) -> Value {
    let bit = |world: u32, at: usize| world >> at & 1 == 1;
    let worlds: Vec<u32> = (0..1 << inputs.len())
        .filter(|&world| (0..inputs.len()).all(|at| facts[at] != Truth::from(!bit(world, at))))
        .collect();
    let id = |at: usize| format!("W3.{}", at + 1);
    let name = |scenario: usize| format!("S{}", scenario + 1);
    let (mut matched, mut undetermined) = (Vec::new(), Vec::new());
    for scenario in 0..inputs[0].len() {
        let fails =
            |world, at: usize| inputs[at][scenario] == ["01", "00"][usize::from(bit(world, at))];
        let holds = |&world: &u32| (0..inputs.len()).all(|at| !fails(world, at));
        if worlds.iter().all(holds) {
            matched.push(scenario);
        } else if worlds.iter().any(holds) {
            let needs = (0..inputs.len()).filter(|&at| worlds.iter().any(|&it| fails(it, at)));
            undetermined
                .push(json!({"scenario": name(scenario), "needs": Vec::from_iter(needs.map(id))}));
        }
    }
    let outputs = || (inputs.len()..).zip(outputs);
    let conflicts = outputs()
        .filter(|(_, row)| {
            ["00", "01"]
                .iter()
                .all(|value| matched.iter().any(|&it| row[it] == *value))
        })
        .map(|(at, row)| {
            let sides = matched.iter().filter(|&&it| row[it].starts_with('0'));
            json!({"id": id(at), "scenarios": Vec::from_iter(sides.map(|&it| name(it)))})
        });
    let accounts = matched.iter().map(|&scenario| {
        let cells = outputs().filter(|(_, row)| !row[scenario].is_empty());
        let cells =
            cells.map(|(at, row)| json!({"id": id(at), "text": "x", "value": row[scenario]}));
        json!({"scenario": name(scenario), "assertions": Vec::from_iter(cells)})
    });
    let mut expected = json!({
        "rule_id": "7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38",
        "matched": Vec::from_iter(accounts),
        "undetermined": undetermined,
        "conflicts": Vec::from_iter(conflicts),
    });
    let both: Vec<_> = (0..inputs.len())
        .filter(|&at| facts[at] == Truth::Both)
        .map(id)
        .collect();
    if !both.is_empty() {
        expected["contradictions"] = json!(both);
    }
    expected
}

fn grids() -> impl Strategy<Value = (Rows, Rows)> {
    (1..6_usize).prop_flat_map(|scenarios| {
        let cell = select(&["00", "01", "00", "01", "10", "11", "--", ""][..]);
        let rows = vec(vec(cell, scenarios), 1..5);
        (rows.clone(), rows)
    })
}

proptest! {
    #![proptest_config(crate::seeded(1000))]

    #[test]
    fn evaluation_equals_brute_force(
        (mut inputs, mut outputs) in grids(),
        given in vec(select(vec![None, Some(Truth::True), Some(Truth::False), Some(Truth::Unknown), Some(Truth::Both)]), 4),
        (missing, default) in select(vec![(Missing::Unknown, Truth::Unknown), (Missing::False, Truth::False)]),
    ) {
        // Without any cell, a row could be of either function.
        for row in inputs.iter_mut().chain(&mut outputs).filter(|row| row.concat().is_empty()) {
            row[0] = "10";
        }
        let [ins, outs] = [&inputs, &outputs].map(|rows| Vec::from_iter(rows.iter().map(|row| ("x", &row[..]))));
        let rule = decision(&ins, &outs);
        let mut facts = Facts::new();
        for (row, truth) in (1..=inputs.len()).zip(&given) {
            if let Some(truth) = truth {
                facts = facts.with(format!("W3.{row}"), *truth);
            }
        }
        let truths: Vec<_> = given.iter().map(|truth| truth.unwrap_or(default)).collect();
        let evaluator = rule.evaluator().unwrap().missing(missing);
        let actual = serde_json::to_string(&evaluator.evaluate(&facts).unwrap()).unwrap();
        prop_assert_eq!(actual, brute_force(&inputs, &outputs, &truths).to_string());
    }
}
