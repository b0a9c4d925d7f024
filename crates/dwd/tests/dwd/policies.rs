//! Answers and analysis under each hit policy, against brute force.

use std::collections::BTreeSet;

use dwd::{Document, Facts, HitPolicy, Inputs};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::select;
use serde_json::{Value, json};

use crate::sheets::{answer, sheet, table};

/// A number from 1 to 7, a letter from `w` to `z`, and a boolean: a case from every region.
type Case = (i32, char, bool);
type Cell = (&'static str, fn(Case) -> bool);

const NUMBERS: &[Cell] = &[
    ("-", |_| true),
    ("-", |_| true),
    ("< 4", |it| it.0 < 4),
    (">= 4", |it| it.0 >= 4),
    ("> 6", |it| it.0 > 6),
    ("<= 2", |it| it.0 <= 2),
    ("!= 4", |it| it.0 != 4),
    ("2, 6.0", |it| matches!(it.0, 2 | 6)),
    ("(2..6]", |it| matches!(it.0, 3..=6)),
    ("not([2..4), 6)", |it| !matches!(it.0, 2 | 3 | 6)),
];
const LETTERS: &[Cell] = &[
    ("-", |_| true),
    ("-", |_| true),
    ("x", |it| it.1 == 'x'),
    ("y, z", |it| matches!(it.1, 'y' | 'z')),
    ("!= y", |it| it.1 != 'y'),
    ("not(x, z)", |it| !matches!(it.1, 'x' | 'z')),
];
const BOOLEANS: &[Cell] = &[("-", |_| true), ("true", |it| it.2), ("false", |it| !it.2)];

/// The tests of `a`, `b`, `c` and of `a` again, and the value of `out`.
type Row = ([Cell; 4], i32);

/// The declared values of `out`, in order of priority.
const PRIORITY: [i32; 3] = [2, 3, 1];

fn rule(rows: &[Row], policy: HitPolicy, is_declared: bool) -> Document {
    let line = |(cells, out): &Row| format!("{};{out}", cells.map(|it| it.0).join(";"));
    let text = Vec::from_iter(rows.iter().map(line)).join("\n");
    let values = ["out=2,3,1", "b=x,y,z"].map(|it| it.parse().unwrap());
    let rule = sheet(&format!("if a;if b;if c;IF a;then out\n{text}"));
    rule.declare(Some(policy), &values[..1 + usize::from(is_declared)])
        .unwrap()
}

fn cases(is_declared: bool) -> Vec<Case> {
    let letters = if is_declared { 'x'..='z' } else { 'w'..='z' };
    let pairs = (1..=7).flat_map(|a| letters.clone().map(move |b| (a, b)));
    pairs
        .flat_map(|(a, b)| [(a, b, false), (a, b, true)])
        .collect()
}

fn facts((a, b, c): Case) -> Facts {
    Facts::new()
        .with("a", a)
        .with("b", b.to_string())
        .with("c", c)
}

fn matches(row: &Row, case: Case) -> bool {
    row.0.iter().all(|(_, holds)| holds(case))
}

fn expected(rows: &[Row], policy: HitPolicy, case: Case) -> Value {
    let mut outs = Vec::from_iter(rows.iter().filter(|it| matches(it, case)).map(|it| it.1));
    if matches!(policy, HitPolicy::Priority | HitPolicy::OutputOrder) {
        outs.sort_by_key(|out| PRIORITY.iter().position(|it| it == out));
    }
    let one = match policy.as_str() {
        "collect" | "rule-order" | "output-order" => {
            return outs.iter().map(|out| json!({"out": out})).collect();
        }
        _ if outs.is_empty() => None,
        "unique" => (outs.len() == 1).then(|| outs[0]),
        "any" => outs.iter().all(|out| *out == outs[0]).then(|| outs[0]),
        "sum" => Some(outs.iter().sum()),
        "min" => outs.into_iter().min(),
        "max" => outs.into_iter().max(),
        "count" => Some(outs.len() as i32),
        _ => Some(outs[0]),
    };
    one.map_or(Value::Null, |out| json!({"out": out}))
}

/// The cases that a finding is about, by pasting it into a sheet as its author would.
fn within(inputs: &Inputs<'_>, cases: &[Case]) -> BTreeSet<Case> {
    let cell = |key| {
        let found = inputs.restrictions().iter().find(|it| it.key() == key);
        found.map_or("-".to_owned(), |it| it.test())
    };
    let row = ["a", "b", "c"].map(cell).join(";");
    let rule = sheet(&format!("if a;if b;if c;then out\n{row};1"));
    let evaluator = rule.evaluator().unwrap();
    let holds = |case: &Case| {
        !evaluator
            .evaluate(&facts(*case))
            .unwrap()
            .matched()
            .is_empty()
    };
    cases.iter().copied().filter(holds).collect()
}

fn rows() -> impl Strategy<Value = Vec<Row>> {
    let again = prop_oneof![4 => Just(NUMBERS[0]), 1 => select(NUMBERS)];
    let cells = (select(NUMBERS), select(LETTERS), select(BOOLEANS), again);
    vec((cells.prop_map(<[Cell; 4]>::from), 1..=3), 1..7)
}

fn check_analysis(rows: &[Row], policy: HitPolicy, is_declared: bool) {
    let (rule, cases) = (rule(rows, policy, is_declared), cases(is_declared));
    let table = rule.decision_table().unwrap();
    let analysis = table.analyze().unwrap();
    let those = |holds: &dyn Fn(Case) -> bool| {
        BTreeSet::from_iter(cases.iter().copied().filter(|it| holds(*it)))
    };
    let number = |scenario: dwd::Scenario<'_>| scenario.name().parse::<usize>().unwrap() - 1;

    let gaps = analysis.gaps().iter().flat_map(|gap| within(gap, &cases));
    assert_eq!(
        BTreeSet::from_iter(gaps),
        those(&|case| !rows.iter().any(|it| matches(it, case)))
    );

    let pairs =
        (0..rows.len()).flat_map(|one| (one + 1..rows.len()).map(move |other| [one, other]));
    let forbidden = pairs.filter(|&[one, other]| {
        policy == HitPolicy::Unique || policy == HitPolicy::Any && rows[one].1 != rows[other].1
    });
    let shared = forbidden.map(|pair| {
        (
            pair,
            those(&|case| pair.iter().all(|&at| matches(&rows[at], case))),
        )
    });
    let overlaps = analysis.overlaps().iter();
    let overlaps = overlaps.map(|it| (it.scenarios().map(number), within(it.example(), &cases)));
    assert_eq!(
        Vec::from_iter(overlaps),
        Vec::from_iter(shared.filter(|(_, it)| !it.is_empty()))
    );

    let redundant = Vec::from_iter(analysis.redundant().iter().map(|it| number(it.scenario())));
    // What a caller sees of each case: the answer, and under `any` the values that disagree.
    let outcomes = |without: &[usize]| {
        let kept = (0..rows.len()).filter(|at| !without.contains(at));
        let kept = Vec::from_iter(kept.map(|at| rows[at]));
        let outcome = |&case: &Case| {
            let hits = kept.iter().filter(|it| matches(it, case)).map(|it| it.1);
            match policy {
                HitPolicy::Any => json!(BTreeSet::from_iter(hits)),
                HitPolicy::Unique => json!(Vec::from_iter(hits)),
                _ => expected(&kept, policy, case),
            }
        };
        Vec::from_iter(cases.iter().map(outcome))
    };
    assert_eq!(outcomes(&redundant), outcomes(&[]));
    let rank = |at: usize| match policy {
        HitPolicy::Priority => (PRIORITY.iter().position(|it| *it == rows[at].1), at),
        _ => (None, at),
    };
    for at in 0..rows.len() {
        let winner = |case| {
            (0..rows.len())
                .filter(|&it| matches(&rows[it], case))
                .min_by_key(|&it| rank(it))
        };
        let is_needed = match policy {
            HitPolicy::First | HitPolicy::Priority => {
                cases.iter().any(|it| winner(*it) == Some(at))
            }
            _ => outcomes(&[&redundant[..], &[at]].concat()) != outcomes(&[]),
        };
        assert_eq!(is_needed, !redundant.contains(&at), "row {at}");
    }
}

proptest! {
    #![proptest_config(crate::seeded(40))]

    #[test]
    fn analysis_equals_brute_force_under_each_policy(rows in rows(), is_declared: bool) {
        for &policy in HitPolicy::ALL {
            check_analysis(&rows, policy, is_declared);
        }
    }

    #[test]
    fn answers_equal_brute_force_and_none_hangs_on_a_missing_fact(rows in rows()) {
        for &policy in HitPolicy::ALL {
            let rule = rule(&rows, policy, false);
            let evaluator = rule.evaluator().unwrap();
            let result = |facts| json!(evaluator.evaluate(&facts).unwrap().result());
            for case @ (a, _, c) in cases(false) {
                let expected = expected(&rows, policy, case);
                prop_assert_eq!(&result(facts(case)), &expected, "{}", policy);
                let partial = result(Facts::new().with("a", a).with("c", c));
                prop_assert!(partial.is_null() || partial == expected, "{policy}");
            }
        }
    }

    /// Without a policy, lists and intervals go to the solver of plain conditions.
    #[test]
    fn the_gaps_are_the_same_without_a_policy(rows in rows(), is_declared: bool) {
        let text = rule(&rows, HitPolicy::Collect, is_declared).to_text().unwrap();
        let rule: Document = text.replace("|decision.hit_policy|collect|\n", "").parse().unwrap();
        let table = rule.decision_table().unwrap();
        let has_gap = cases(is_declared).into_iter().any(|case| !rows.iter().any(|it| matches(it, case)));
        prop_assert_eq!(!table.analyze().unwrap().gaps().is_empty(), has_gap);
    }
}

#[test]
fn a_missing_fact_matters_only_where_it_could_change_the_answer() {
    for (policy, outputs, expected) in [
        (HitPolicy::First, ["1", "2"], "null"),
        (HitPolicy::First, ["2.0", "2"], r#"{"n":2}"#),
        (HitPolicy::Any, ["2", "2"], r#"{"n":2}"#),
        (HitPolicy::Unique, ["2", "2"], "null"),
        (HitPolicy::Max, ["1", "2"], r#"{"n":2}"#),
        (HitPolicy::Min, ["1", "2"], "null"),
        (HitPolicy::Sum, ["0", "2"], r#"{"n":2}"#),
        (HitPolicy::Collect, ["2", "2"], "null"),
    ] {
        let [first, second] = outputs;
        let rule = sheet(&format!("if a;then n\ntrue;{first}\n-;{second}"));
        assert_eq!(
            answer(&rule.declare(Some(policy), &[]).unwrap(), "{}"),
            expected,
            "{policy}"
        );
    }
}

#[test]
fn sums_keep_every_digit() {
    for (numbers, sum) in [
        ("0.1\n0.2", "0.3"),
        ("1.50\n-2", "-0.50"),
        ("1e3\n25e-3", "1000.025"),
        (
            "99999999999999999999999999999999999999999\n1",
            "100000000000000000000000000000000000000000",
        ),
    ] {
        let rule = sheet(&format!("then n\n{numbers}")).declare(Some(HitPolicy::Sum), &[]);
        assert_eq!(answer(&rule.unwrap(), "{}"), format!(r#"{{"n":{sum}}}"#));
    }
}

#[test]
fn outputs_must_suit_the_policy() {
    for (outputs, policy, advice) in [
        ("1\nx", HitPolicy::Sum, "adds up numbers"),
        ("1e99999999", HitPolicy::Sum, "1000 digits"),
        ("1\n2026-01-01", HitPolicy::Min, "all of one kind"),
        ("1", HitPolicy::Priority, "--values"),
    ] {
        let errors = sheet(&format!("then n\n{outputs}"))
            .declare(Some(policy), &[])
            .unwrap_err();
        assert!(
            errors.iter().any(|it| it.help().unwrap().contains(advice)),
            "{errors}"
        );
    }
    let grid = Document::from_grid(&table("function;expression;A\noutput;is free;01")).unwrap();
    assert!(grid.declare(Some(HitPolicy::First), &[]).is_err());
}

#[test]
fn gaps_are_given_in_the_authors_terms() {
    for (cells, values, expected) in [
        ("< 65\n> 65", "", &["k = 65"][..]),
        ("<= 64\n>= 65", "", &["k in (64..65)"]),
        ("[18..65)", "", &["k < 18", "k ≥ 65"]),
        ("[18..65)", "k=[0..65)", &["k in [0..18)"]),
        ("<= 2026-03-31\n>= 2026-04-01", "", &[]),
        ("[00:00..12:00)\n> 12:00", "", &["k = 12:00"]),
        ("NO, SE", "", &["k not in (NO, SE)"]),
        ("Low", "k=Low,Mid,High", &["k in (High, Mid)"]),
        ("true", "", &["k = false"]),
    ] {
        let rule = sheet(&format!("if k;then n\n{};1", cells.replace('\n', ";1\n")));
        let rule = rule.declare(None, &Vec::from_iter(values.parse())).unwrap();
        let table = rule.decision_table().unwrap();
        let analysis = table.analyze().unwrap();
        let gaps = analysis
            .gaps()
            .iter()
            .map(|gap| gap.restrictions()[0].to_string());
        assert_eq!(Vec::from_iter(gaps), expected, "{cells}");
    }
}
