//! `analyze`, held to brute force.

use std::collections::BTreeSet;
use std::fmt::Write as _;

use dwd::{Analysis, Document, Inputs};
use proptest::prelude::*;

/// A scenario's input cells and output cells. An empty one is absent.
type Column = (Vec<&'static str>, Vec<&'static str>);

fn rule(conditions: &[String], columns: &[Column]) -> Document {
    let mut text = "|rule_id|7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38|\n|ruledata_version|1.0.0|\n\
                    |INDEX|DATA|1|2|\n|W2.1|Input Condition|1|\n|W2.2|Output Assertion|2|\n"
        .to_owned();
    for (n, label) in conditions.iter().enumerate() {
        writeln!(text, "|W3.1.{n}|{label}|1|").unwrap();
    }
    for n in 0..columns[0].1.len() {
        writeln!(text, "|W3.2.{n}|result {n}|2|").unwrap();
    }
    for (scenario, (inputs, outputs)) in columns.iter().enumerate() {
        writeln!(text, "|W1.{scenario}|{scenario}|1|2|").unwrap();
        for (function, cells) in [(1, inputs), (2, outputs)] {
            for (n, cell) in cells
                .iter()
                .enumerate()
                .filter(|(_, cell)| !cell.is_empty())
            {
                writeln!(
                    text,
                    "|T_W1.{scenario}_W2.{function}_W3.{function}.{n}|{cell}|{function}|"
                )
                .unwrap();
            }
        }
    }
    text.parse().unwrap()
}

fn sentences(count: usize) -> Vec<String> {
    (0..count).map(|n| format!("fact {n}")).collect()
}

fn comparison(operator: &str, value: impl std::fmt::Display) -> String {
    format!(r#"{{"key":"x","op":"{operator}","value":{value}}}"#)
}

fn json(conditions: &[String], columns: &[Column]) -> String {
    serde_json::to_string(
        &rule(conditions, columns)
            .decision_table()
            .unwrap()
            .analyze()
            .unwrap(),
    )
    .unwrap()
}

fn matches((inputs, _): &Column, facts: &[bool]) -> bool {
    inputs
        .iter()
        .zip(facts)
        .all(|(cell, &fact)| *cell != if fact { "00" } else { "01" })
}

fn holds(inputs: &Inputs<'_>, facts: &[bool]) -> bool {
    (0..facts.len()).all(|n| inputs.get(&format!("W3.1.{n}")) != Some(!facts[n]))
}

/// Whether anything matches, and all that is asserted, without the scenarios in `removed`.
fn outcome(
    columns: &[Column],
    removed: &[usize],
    facts: &[bool],
) -> (bool, BTreeSet<(usize, &'static str)>) {
    let matched = || {
        columns
            .iter()
            .enumerate()
            .filter(|(at, column)| !removed.contains(at) && matches(column, facts))
    };
    let asserted = matched().flat_map(|(_, (_, outputs))| outputs.iter().copied().enumerate());
    (
        matched().count() > 0,
        asserted.filter(|(_, cell)| !cell.is_empty()).collect(),
    )
}

/// Checks an analysis against each of the possible `worlds`.
fn check(analysis: &Analysis<'_>, columns: &[Column], worlds: &[Vec<bool>]) {
    for facts in worlds {
        let in_gap = analysis.gaps().iter().any(|gap| holds(gap, facts));
        assert_eq!(in_gap, !outcome(columns, &[], facts).0, "{facts:?}");
    }
    assert!(
        analysis
            .gaps()
            .iter()
            .all(|gap| worlds.iter().any(|facts| holds(gap, facts)))
    );

    let mut conflicts = Vec::new();
    for output in 0..columns[0].1.len() {
        for (a, first) in columns.iter().enumerate() {
            for (b, second) in columns.iter().enumerate().skip(a) {
                let opposed = matches!(
                    (first.1[output], second.1[output]),
                    ("00", "01") | ("01", "00")
                );
                if opposed
                    && worlds
                        .iter()
                        .any(|facts| matches(first, facts) && matches(second, facts))
                {
                    conflicts.push((format!("W3.2.{output}"), [a, b]));
                }
            }
        }
    }
    assert_eq!(analysis.conflicts().len(), conflicts.len());
    for (found, (id, pair)) in analysis.conflicts().iter().zip(conflicts) {
        assert_eq!(
            (
                found.assertion().id(),
                found
                    .scenarios()
                    .map(|(one, _)| one.name().parse().unwrap())
            ),
            (&*id, pair)
        );
        let both = |facts: &[bool]| pair.iter().all(|&at| matches(&columns[at], facts));
        assert!(
            worlds
                .iter()
                .all(|facts| holds(found.example(), facts) == both(facts))
        );
    }

    let removed: Vec<usize> = analysis
        .redundant()
        .iter()
        .map(|one| one.scenario().name().parse().unwrap())
        .collect();
    let changes = |removed: &[usize]| {
        worlds
            .iter()
            .any(|facts| outcome(columns, removed, facts) != outcome(columns, &[], facts))
    };
    assert!(!changes(&removed));
    for other in (0..columns.len()).filter(|other| !removed.contains(other)) {
        assert!(
            changes(&[&removed[..], &[other]].concat()),
            "{other} is redundant too"
        );
    }
    assert!(
        analysis
            .redundant()
            .iter()
            .all(|one| one.example().is_some() != one.covered_by().is_empty())
    );
}

fn columns(conditions: usize) -> impl Strategy<Value = Vec<Column>> {
    let cells = |count| {
        prop::collection::vec(
            prop::sample::select(&["00", "00", "01", "01", "10", "11", ""][..]),
            count,
        )
    };
    prop::collection::vec((cells(conditions), cells(2)), 1..9)
}

proptest! {
    #![proptest_config(crate::seeded(300))]

    #[test]
    fn it_equals_brute_force(columns in (0..6_usize).prop_flat_map(columns)) {
        let count = columns[0].0.len();
        let worlds: Vec<Vec<_>> = (0..1 << count).map(|bits| (0..count).map(|n| bits >> n & 1 == 1).collect()).collect();
        let rule = rule(&sentences(count), &columns);
        let table = rule.decision_table().unwrap();
        let analysis = table.analyze()?;
        check(&analysis, &columns, &worlds);
        for gap in analysis.gaps() {
            for (condition, _) in gap.iter() {
                let at: usize = condition.id()["W3.1.".len()..].parse()?;
                let flipped = worlds.iter().filter(|facts| holds(gap, facts)).map(|facts| {
                    facts.iter().enumerate().map(|(n, &fact)| fact != (n == at)).collect::<Vec<_>>()
                });
                prop_assert!(flipped.into_iter().any(|facts| outcome(&columns, &[], &facts).0), "a gap names only what matters");
            }
        }
    }

    #[test]
    fn it_equals_brute_force_on_comparisons_of_one_key(
        tests in prop::collection::vec((prop::sample::select(&["eq", "ne", "lt", "le", "gt", "ge"][..]), 1..4_i32), 4),
        columns in columns(4),
    ) {
        let holds = |x: i32, &(operator, half): &(&str, i32)| {
            matches!((operator, x - 2 * half), ("eq" | "le" | "ge", 0) | ("ne" | "lt" | "le", ..=-1) | ("ne" | "gt" | "ge", 1..))
        };
        let worlds: Vec<Vec<_>> = (1..8).map(|x| tests.iter().map(|test| holds(x, test)).collect()).collect();
        let labels: Vec<_> = tests.iter().map(|(operator, half)| comparison(operator, 2 * half)).collect();
        check(&rule(&labels, &columns).decision_table().unwrap().analyze()?, &columns, &worlds);
    }
}

#[test]
fn one_key_has_one_value() {
    let either = [(vec!["01", ""], vec!["01"]), (vec!["", "01"], vec!["00"])];
    let texts = [comparison("eq", r#""red""#), comparison("eq", r#""blue""#)];
    assert_eq!(
        json(&texts, &either),
        r#"{"gaps":[{"W3.1.0":false,"W3.1.1":false}],"conflicts":[],"redundant":[]}"#
    );
    let dates = [
        comparison("lt", r#""2026-07-01""#),
        comparison("ge", r#""2026-07-01""#),
    ];
    for labels in [dates, [comparison("eq", true), comparison("eq", false)]] {
        assert_eq!(
            json(&labels, &either),
            r#"{"gaps":[],"conflicts":[],"redundant":[]}"#
        );
    }
}

#[test]
fn special_cases_and_later_twins_are_the_redundant_ones() {
    let column = |cell| (vec![cell], vec!["01"]);
    assert!(
        json(
            &sentences(1),
            &[column("01"), column("00"), column("11"), column("10")]
        )
        .ends_with(r#"["0","1","3"]}"#)
    );
}

#[test]
fn many_conditions_are_not_enumerated_and_a_cut_list_says_so() {
    let column = |pair: usize| {
        (
            (0..200)
                .map(|n| if n / 2 == pair { "01" } else { "" })
                .collect(),
            vec!["01"],
        )
    };
    let columns: Vec<_> = (0..12).map(column).collect();
    assert!(
        json(&sentences(200), &columns)
            .ends_with(r#""conflicts":[],"redundant":[],"more_gaps":true}"#)
    );
}

#[test]
fn a_table_past_the_work_limit_is_never_called_complete() {
    // Each input leaves one of n + 1 pigeons out, or puts two in one of n holes.
    let pigeonholes = |holes: usize| {
        let count = (holes + 1) * holes;
        let column = |fixed: &dyn Fn(usize) -> bool, cell| {
            (
                (0..count)
                    .map(|n| if fixed(n) { cell } else { "" })
                    .collect(),
                vec![],
            )
        };
        let mut columns: Vec<Column> = (0..=holes)
            .map(|pigeon| column(&|n| n / holes == pigeon, "00"))
            .collect();
        for first in 0..count {
            columns.extend(
                (first..count)
                    .step_by(holes)
                    .skip(1)
                    .map(|second| column(&|n| n == first || n == second, "01")),
            );
        }
        rule(&sentences(count), &columns)
    };
    const STEPS: u64 = 20_000_000;
    assert!(
        pigeonholes(4)
            .decision_table()
            .unwrap()
            .analyze_within(STEPS)
            .unwrap()
            .is_sound()
    );
    let error = pigeonholes(9)
        .decision_table()
        .unwrap()
        .analyze_within(STEPS)
        .unwrap_err();
    assert!(error.to_string().contains("work limit of 20000000 steps"));
}

#[test]
fn a_cell_that_fits_no_grid_is_named() {
    let text = rule(&sentences(1), &[(vec!["01"], vec![])])
        .to_text()
        .unwrap();
    let rule: Document = text.replace("T_W1.0_W2.1", "T_W2.1_W1.0").parse().unwrap();
    assert_eq!(
        rule.decision_table().unwrap_err().to_string(),
        "line 8, column 1: cell `T_W2.1_W1.0_W3.1.0` has no place in the decision table"
    );
    let rule: Document = text[..text.find("|INDEX").unwrap()].parse().unwrap();
    assert!(
        rule.decision_table()
            .unwrap_err()
            .to_string()
            .contains("no scenarios")
    );
}
