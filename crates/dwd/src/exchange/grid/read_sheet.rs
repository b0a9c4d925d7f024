//! A sheet: a table with the headings `if KEY` and `then KEY`.

use pipetab_core::plumbing::number::is_digits;
use pipetab_core::plumbing::quote;
use pipetab_feel::plumbing::{Dialect, Kind, Literal, Test};

use super::cells::{GridTable, HEADER};
use crate::codes;
use crate::exchange::layout::{Content, Rows, SheetRow};
use crate::exchange::rule_text::RuleText;
use crate::rule::declared::{Heading, HitPolicy, SheetColumn};
use crate::rule::facts::cell_text;
use crate::rule::label::single_spaced;

/// Whether the table has a heading `if KEY`, and whether it has a heading `then KEY`.
pub(super) fn marks(table: GridTable<'_>) -> [bool; 2] {
    let headings = || table.headings().map(|(_, text)| Heading::parse(text));
    [
        headings().any(|heading| matches!(heading, Heading::If(_))),
        headings().any(|heading| matches!(heading, Heading::Then(_))),
    ]
}

pub(super) fn read(table: GridTable<'_>, rule: &mut RuleText<'_>) -> Rows {
    let headings = Vec::from_iter(table.headings().map(|(_, text)| Heading::parse(text)));
    check_headings(table, &headings, rule);
    for (at, heading) in headings.iter().enumerate() {
        check_cells(table, at, heading, rule);
    }
    let mut rows = Vec::new();
    for (position, row) in table.rows() {
        let (mut name, mut cells) = ((rows.len() + 1).to_string(), Vec::new());
        let mut says_nothing = true;
        for (at, heading) in headings.iter().enumerate() {
            let text = cell_text(row, at).unwrap_or_default();
            says_nothing &= heading.key().is_none() || text.trim().is_empty();
            let (content, noun) = match heading {
                Heading::Scenario => {
                    name = single_spaced(&text);
                    continue;
                }
                Heading::If(_) => {
                    let test = Test::parse(&text, Dialect::Sheet);
                    (test.map(|test| test.map(Content::Test)), "test")
                }
                Heading::Then(_) => {
                    let value = Literal::parse_output(&text, Dialect::Sheet);
                    (value.map(|value| value.map(Content::Output)), "value")
                }
                Heading::Note(_) if text.trim().is_empty() => continue,
                Heading::Note(_) => (Ok(Some(Content::Note(text.clone()))), "note"),
            };
            match content {
                Ok(content) => cells.extend(content.map(|content| (at, position, content))),
                Err(help) => {
                    let (text, heading) = (quote(text.trim()), quote(&heading.to_string()));
                    let message = format!("{text} under {heading} is not a {noun}");
                    rule.report(position, codes::INVALID_CELL, message, &help);
                }
            }
        }
        if says_nothing {
            // As a scenario, a subheading or a footnote would match every case.
            let message = "the row has no condition and no output, and was left out";
            let help =
                "to make it a scenario that always matches, write `-` in one of its conditions";
            rule.report(position, codes::EMPTY_SCENARIO, message, help);
            continue;
        }
        rows.push(SheetRow {
            position,
            name,
            cells,
        });
    }
    if rows.is_empty() {
        let help = "write a scenario in each row below the headings";
        rule.report(HEADER, codes::INVALID_GRID, "the sheet has no rows", help);
    }
    Rows {
        position: HEADER,
        policy: HitPolicy::Unique,
        columns: headings.into_iter().map(SheetColumn::from).collect(),
        rows,
    }
}

fn check_headings(table: GridTable<'_>, headings: &[Heading], rule: &mut RuleText<'_>) {
    if !marks(table)[1] {
        let help = "head the column of each output `then KEY`, as in `then fee`";
        rule.report(HEADER, codes::INVALID_GRID, "the sheet has no output", help);
    }
    let mut seen = std::collections::HashSet::new();
    for (at, heading) in headings.iter().enumerate() {
        let name = quote(&heading.to_string());
        match heading {
            Heading::Note(text) if is_slip(text) || holds_tests(table, at) => {
                let message = format!("the column {name} is taken for a note, and decides nothing");
                let help = "head a condition `if KEY` and an output `then KEY`, or rename the note";
                rule.report(HEADER, codes::DOUBTFUL_NOTE, message, help);
            }
            Heading::Scenario | Heading::Then(_) if !seen.insert(heading) => {
                let message = format!("{name} heads two columns");
                rule.report(HEADER, codes::INVALID_GRID, message, "remove or rename one");
            }
            _ => {}
        }
    }
}

/// Points out the first cell of a column that can be read, but perhaps not as it was meant.
fn check_cells(table: GridTable<'_>, column: usize, heading: &Heading, rule: &mut RuleText<'_>) {
    let find = |is_wanted: &dyn Fn(&str) -> bool| {
        let rows = table.rows();
        let mut cells = rows.filter_map(|(at, row)| Some((at, cell_text(row, column)?)));
        cells.find(|(_, text)| is_wanted(text.trim()))
    };
    let kind = |text: &str| Some(Literal::parse_output(text, Dialect::Sheet).ok()??.kind);
    let (doubtful, reading, help) = match heading {
        Heading::If(_) => {
            let is_pair = |text: &str| {
                let unsigned = text.trim_start_matches('-');
                let (whole, fraction) = unsigned.split_once(',').unwrap_or_default();
                is_digits(whole) && is_digits(fraction) && Test::parse(text, Dialect::Sheet).is_ok()
            };
            let help = "write a decimal with a point, or put a space after the comma";
            (find(&is_pair), "a list of two values", help)
        }
        Heading::Then(_) if find(&|text| kind(text) == Some(Kind::Number)).is_some() => {
            let is_bare = |text: &str| !text.starts_with('"') && kind(text) == Some(Kind::Text);
            let help = "write a plain number, or put it in double quotes if it is text";
            (find(&is_bare), "text, though other rows have numbers", help)
        }
        _ => return,
    };
    if let Some((position, text)) = doubtful {
        let (text, heading) = (quote(text.trim()), quote(&heading.to_string()));
        let message = format!("{text} under {heading} is read as {reading}");
        rule.report(position, codes::DOUBTFUL_CELL, message, help);
    }
}

/// Whether a heading is probably a mistyped `if KEY` or `then KEY`.
fn is_slip(heading: &str) -> bool {
    let word = heading
        .split(|c: char| !c.is_alphabetic())
        .next()
        .unwrap_or_default();
    let slips = [
        "if", "iff", "fi", "when", "then", "than", "thn", "tehn", "thne", "hten",
    ];
    slips.iter().any(|slip| slip.eq_ignore_ascii_case(word))
}

fn holds_tests(table: GridTable<'_>, column: usize) -> bool {
    let orders = |text: String| {
        let test = Test::parse(&text, Dialect::Sheet).ok().flatten();
        test.is_some_and(|test| test.items.iter().any(|item| item.orders()))
    };
    table
        .0
        .rows()
        .filter_map(|row| cell_text(row, column))
        .any(orders)
}
