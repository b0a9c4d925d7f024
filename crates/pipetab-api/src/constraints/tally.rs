//! The half of the check that goes through a file in order: duplicates, counts, and the wording of
//! all that was found.

use std::sync::{Arc, Mutex};

use pipetab_convert::plumbing::cell_text;
use pipetab_core::limits::KEYED_ROWS;
use pipetab_core::plumbing::{Batch, Place, TableStart, lock, nearest, plural, quote};
use pipetab_core::{Diagnostic, Diagnostics, Row, Schema};

use super::block::Demand;
use super::keys::{Full, KeySet};
use super::plan::{self, Applied, Check, Checked, Kind, Plan};
use super::text::{Tables, Text};
use super::{codes, is_meant};
use crate::error::Result;
use crate::options::Options;

/// Reads `text` once, and returns the constraints that it breaks. Its other mistakes go to `found`.
pub(super) fn check(
    text: &mut Text,
    constraints: &[Applied<'_>],
    options: &Options,
    found: &mut Diagnostics,
) -> Result<Diagnostics> {
    let plans = Plans {
        constraints,
        latest: Mutex::default(),
    };
    let mut tally = Tally {
        plans: &plans,
        table: None,
        seen: vec![Seen::Nothing; constraints.len()],
        broken: found.fork(),
        short: found.fork(),
    };
    let work = |batch: Batch| plans.of(batch.schema()).check(batch);
    text.read(options, found, work, &mut tally)?;
    tally.end_table();
    // A row or a header with an error is not read, and must not be reported as missing too.
    if !found.has_errors() {
        tally.report_missing_tables();
        tally.broken.absorb(tally.short);
    }
    Ok(tally.broken)
}

/// Keeps the plan of the latest table, since all its batches need the same one.
struct Plans<'a> {
    constraints: &'a [Applied<'a>],
    latest: Mutex<Option<Arc<Plan<'a>>>>,
}

impl<'a> Plans<'a> {
    fn of(&self, schema: &Arc<Schema>) -> Arc<Plan<'a>> {
        let mut latest = lock(&self.latest);
        latest.take_if(|plan| !Arc::ptr_eq(&plan.schema, schema));
        Arc::clone(latest.get_or_insert_with(|| Arc::new(Plan::new(self.constraints, schema))))
    }
}

/// Whether the table of a constraint has come.
#[derive(Clone)]
enum Seen {
    Nothing,
    /// A table whose name is close to it.
    Similar(String),
    Table,
}

struct Tally<'a, 'b> {
    plans: &'b Plans<'a>,
    table: Option<OpenTable<'a>>,
    seen: Vec<Seen>,
    broken: Diagnostics,
    /// The tables that have too few rows.
    short: Diagnostics,
}

struct OpenTable<'a> {
    plan: Arc<Plan<'a>>,
    /// The line of its header in the file.
    line: u64,
    /// If the file was decrypted, the line of the header in the plain text.
    plain_line: Option<u64>,
    rows: u64,
    /// The keys so far for each check, or `None` if it keeps none or has too many.
    keys: Vec<Option<KeySet>>,
}

impl Tables<Checked> for Tally<'_, '_> {
    fn start(&mut self, table: TableStart, sealed_line: Option<u64>) {
        self.end_table();
        self.note_name(&table.schema);
        let (plan, line) = (self.plans.of(&table.schema), sealed_line.or(table.line));
        let mut report = |misfit: Diagnostic| self.broken.push(misfit.at_line(line));
        plan.misfits.iter().cloned().for_each(&mut report);
        let name = format!("table {}", quote(table.schema.name()));
        if table.encrypted {
            if let Some(check) = plan.checks.first() {
                report(plan::encrypted(check.constraint, &name));
            }
            return;
        }
        let is_too_long = table.rows.is_some_and(|rows| rows > KEYED_ROWS);
        let mut keys = Vec::new();
        for check in &plan.checks {
            let is_unique = matches!(check.kind, Kind::Unique);
            if is_unique && is_too_long {
                report(plan::too_many_keys(check.constraint, &name));
            }
            keys.push((is_unique && !is_too_long).then(KeySet::default));
        }
        self.table = Some(OpenTable {
            plan,
            line: line.unwrap_or_default(),
            plain_line: sealed_line.and(table.line),
            rows: 0,
            keys,
        });
    }

    fn rows(
        &mut self,
        Checked {
            batch,
            faults,
            keys,
        }: Checked,
    ) {
        let Some(table) = &mut self.table else { return };
        table.rows += batch.len() as u64;
        let row = |at| batch.row(at).expect("the index is from this batch");
        for (check, at) in faults {
            table.report(check, row(at), None, &mut self.broken);
        }
        for (check, keys) in keys {
            for (at, key) in keys.iter() {
                let Some(known) = &mut table.keys[check] else {
                    break;
                };
                match known.insert(key, row(at).line().unwrap_or_default()) {
                    Ok(None) => {}
                    Ok(earlier) => table.report(check, row(at), earlier, &mut self.broken),
                    Err(Full) => {
                        table.keys[check] = None;
                        let name = format!("table {}", quote(batch.schema().name()));
                        let refusal =
                            plan::too_many_keys(table.plan.checks[check].constraint, &name);
                        self.broken.push(refusal.at_line(Some(table.line)));
                    }
                }
            }
        }
    }
}

impl Tally<'_, '_> {
    fn note_name(&mut self, schema: &Schema) {
        for (applied, seen) in self.plans.constraints.iter().zip(&mut self.seen) {
            if is_meant(applied.table, schema) {
                *seen = Seen::Table;
            } else if let (Demand::Table, Seen::Nothing, Some(name)) =
                (&applied.constraint.demand, &seen, applied.table)
                && nearest(name, [schema.name()]).is_some()
            {
                *seen = Seen::Similar(schema.name().to_owned());
            }
        }
    }

    fn end_table(&mut self) {
        let Some(table) = self.table.take() else {
            return;
        };
        for check in &table.plan.checks {
            if let Kind::MinRows(least) = check.kind
                && table.rows < least
            {
                let (name, rows) = (quote(table.plan.schema.name()), plural(table.rows, "row"));
                let problem = format!("table {name} has {rows}, but needs at least {least}");
                let short = (check.constraint).broken(
                    codes::TOO_FEW_ROWS,
                    problem,
                    "check that none were lost",
                );
                self.short.push(short.at_line(Some(table.line)));
            }
        }
    }

    fn report_missing_tables(&mut self) {
        for (applied, seen) in self.plans.constraints.iter().zip(&self.seen) {
            let help = match (&applied.constraint.demand, seen) {
                (Demand::Table, Seen::Nothing) => {
                    "add the table, or correct the constraint".to_owned()
                }
                (Demand::Table, Seen::Similar(name)) => format!("did you mean {}?", quote(name)),
                _ => continue,
            };
            let problem = match applied.table {
                Some(name) => format!("the file has no table {}", quote(name)),
                None => "the file has no table".to_owned(),
            };
            self.broken.push(
                applied
                    .constraint
                    .broken(codes::ABSENT_TABLE, problem, help),
            );
        }
    }
}

impl OpenTable<'_> {
    /// Reports that `row` fails a check. For a duplicate, `earlier` is the line of the first row.
    fn report(&self, check: usize, row: Row<'_>, earlier: Option<u64>, broken: &mut Diagnostics) {
        let Check {
            constraint,
            columns,
            kind,
        } = &self.plan.checks[check];
        let cells = describe(row, columns, broken.is_concealing());
        let (code, problem, help) = match kind {
            Kind::MinRows(_) => return,
            Kind::NotNull if matches!(constraint.demand, Demand::Key) => (
                codes::NULL,
                format!("{cells} is null, but is part of the key"),
                "give each row a key",
            ),
            Kind::NotNull => (
                codes::NULL,
                format!("{cells} is null, but is required"),
                "fill in the cell",
            ),
            Kind::Values(_, test, _) => (
                codes::VALUE,
                format!("{cells} does not pass the test {test}"),
                "correct the cell, or the test",
            ),
            Kind::Pattern(pattern) => {
                let problem = format!("{cells} does not match {}", quote(&pattern.text));
                (
                    codes::PATTERN,
                    problem,
                    "the pattern has to match the whole cell",
                )
            }
            Kind::Unique => {
                let line = self.in_file(earlier.unwrap_or_default());
                let problem = format!("{cells} is a duplicate of the row on line {line}");
                (
                    codes::DUPLICATE,
                    problem,
                    "remove or change one of the two rows",
                )
            }
            Kind::Reference(_, place) => {
                let problem = format!("{cells} refers to no row in {place}");
                (
                    codes::BROKEN_REFERENCE,
                    problem,
                    "correct this row, or add that one",
                )
            }
        };
        let place = match self.plain_line {
            // The line holds ciphertext, in which a cell has no column.
            Some(_) => row.line().map(|line| Place::point(self.in_file(line), 1)),
            None => row.place(columns[0]),
        };
        broken.push(constraint.broken(code, problem, help).at(place));
    }

    /// The line in the file of the row that was read from `line`.
    fn in_file(&self, line: u64) -> u64 {
        self.plain_line
            .map_or(line, |header| self.line + (line - header))
    }
}

/// Names the cells of `row` in `columns`, with their values unless those are secret.
fn describe(row: Row<'_>, columns: &[usize], is_secret: bool) -> String {
    let describe = |&column: &usize| {
        let name = quote(row.schema().columns()[column].name());
        match cell_text(row, column, &mut String::new()).filter(|_| !is_secret) {
            Some(text) => format!("{name} = {}", quote(text)),
            None => name,
        }
    };
    Vec::from_iter(columns.iter().map(describe)).join(" with ")
}
