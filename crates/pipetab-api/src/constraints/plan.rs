//! Fitting constraints to the columns of one table, and checking a batch of its rows on any thread.

use std::ops::{Bound, RangeInclusive};
use std::sync::Arc;

use pipetab_core::limits::KEYED_ROWS;
use pipetab_core::plumbing::{Batch, ValueKey, option, quote};
use pipetab_core::{Diagnostic, Schema, Type, message};
use pipetab_feel::plumbing::{Literal, Test};

use super::block::{Constraint, Demand, Pattern};
use super::keys::{BatchKeys, KeySet, integers};
use super::target::Target;
use super::{codes, is_meant};
use crate::error::Error;
use crate::filter::{CellTest, find_column};

/// A constraint on the file that is being checked.
pub(super) struct Applied<'a> {
    /// `None` stands for every table.
    pub(super) table: Option<&'a str>,
    pub(super) constraint: &'a Constraint,
    /// For a reference, the file that it refers to, or why that could not be read.
    pub(super) target: Option<Arc<Result<Target, Error>>>,
}

/// What to check in one table.
pub(super) struct Plan<'a> {
    pub(super) schema: Arc<Schema>,
    pub(super) checks: Vec<Check<'a>>,
    /// Why some constraints do not fit the table.
    pub(super) misfits: Vec<Diagnostic>,
}

pub(super) struct Check<'a> {
    pub(super) constraint: &'a Constraint,
    pub(super) columns: Vec<usize>,
    pub(super) kind: Kind<'a>,
}

pub(super) enum Kind<'a> {
    MinRows(u64),
    NotNull,
    /// The test, its text, and for an integer column some integers that pass it.
    Values(CellTest, String, Option<RangeInclusive<i64>>),
    Pattern(&'a Pattern),
    Unique,
    /// The keys, and words for where they are.
    Reference(&'a KeySet, String),
}

/// A batch, and what could be found out about it without the rows before it.
pub(super) struct Checked {
    pub(super) batch: Batch,
    /// The index of a check and of a row that fails it.
    pub(super) faults: Vec<(usize, usize)>,
    /// The index of each check of uniqueness, with the keys for it.
    pub(super) keys: Vec<(usize, BatchKeys)>,
}

impl<'a> Plan<'a> {
    pub(super) fn new(constraints: &'a [Applied<'a>], schema: &Arc<Schema>) -> Self {
        let mut plan = Self {
            schema: Arc::clone(schema),
            checks: Vec::new(),
            misfits: Vec::new(),
        };
        for applied in constraints
            .iter()
            .filter(|applied| is_meant(applied.table, schema))
        {
            // Several constraints may name one column that is missing.
            if let Err(misfit) = plan.add(applied)
                && !(plan.misfits.iter()).any(|known| {
                    known.message() == misfit.message() && known.severity() == misfit.severity()
                })
            {
                plan.misfits.push(misfit);
            }
        }
        plan
    }

    fn add(&mut self, applied: &'a Applied<'a>) -> Result<(), Diagnostic> {
        let constraint = applied.constraint;
        let misfit = |code, error: Error| {
            let help = error.help().unwrap_or("correct the one or the other");
            constraint.broken(code, error.message().to_owned(), help)
        };
        let mut columns = Vec::new();
        for name in &constraint.columns {
            let position = find_column(&self.schema, name);
            columns.push(position.map_err(|error| misfit(codes::ABSENT_COLUMN, error))?);
        }
        let first = || &self.schema.columns()[columns[0]];
        let wrong_type = |wanted: String| {
            let (name, ty) = (quote(first().name()), quote(&first().ty().to_string()));
            let problem = format!("column {name} has the type {ty}, {wanted}");
            let help = "change the type of the column, or the constraint";
            Err(constraint.broken(codes::WRONG_TYPE, problem, help))
        };
        let kind = match &constraint.demand {
            Demand::Type(ty) if first().ty() != ty => {
                return wrong_type(format!("and not {}", quote(&ty.to_string())));
            }
            Demand::Table | Demand::Column | Demand::Type(_) => return Ok(()),
            Demand::MinRows(rows) => Kind::MinRows(*rows),
            Demand::Required => Kind::NotNull,
            Demand::Unique => Kind::Unique,
            Demand::Key => {
                for &column in &columns {
                    self.checks.push(Check {
                        constraint,
                        columns: vec![column],
                        kind: Kind::NotNull,
                    });
                }
                Kind::Unique
            }
            Demand::Values(test) => {
                let fitted = CellTest::new(test, first());
                let fitted = fitted.map_err(|error| misfit(codes::WRONG_TYPE, error))?;
                let passing = passing_integers(test).filter(|_| *first().ty() == Type::Integer);
                Kind::Values(fitted, quote(&test.to_string()), passing)
            }
            Demand::Pattern(_) if !matches!(first().ty(), Type::String | Type::Enum(_)) => {
                return wrong_type("but a pattern is for text".to_owned());
            }
            Demand::Pattern(pattern) => Kind::Pattern(pattern),
            Demand::Reference(_) => match applied.target.as_deref() {
                Some(Ok(target)) => {
                    let (keys, place) = target.keys(constraint, &self.schema, &columns)?;
                    Kind::Reference(keys, place)
                }
                Some(Err(error)) => return Err(unreadable(constraint, error)),
                None => return Ok(()),
            },
        };
        self.checks.push(Check {
            constraint,
            columns,
            kind,
        });
        Ok(())
    }

    pub(super) fn check(&self, batch: Batch) -> Checked {
        let (mut faults, mut keys) = (Vec::new(), Vec::new());
        for (index, check) in self.checks.iter().enumerate() {
            let column = check.columns.first().copied().unwrap_or_default();
            let rows = batch.rows().enumerate();
            match &check.kind {
                Kind::MinRows(_) => {}
                Kind::NotNull => {
                    let nulls = rows.filter(|(_, row)| row.cells().is_null(column));
                    faults.extend(nulls.map(|(at, _)| (index, at)));
                }
                Kind::Values(test, _, Some(passing)) => {
                    for (at, number) in integers(&batch, column) {
                        if !passing.contains(&number)
                            && !test.holds(&ValueKey::Number(number.into()))
                        {
                            faults.push((index, at));
                        }
                    }
                }
                Kind::Values(test, _, None) => {
                    for (at, row) in rows {
                        if !row.cells().is_null(column)
                            && !test.holds(&ValueKey::of_cell(row, column))
                        {
                            faults.push((index, at));
                        }
                    }
                }
                Kind::Pattern(pattern) => {
                    for (at, row) in rows {
                        if row
                            .cells()
                            .text(column)
                            .is_some_and(|text| !pattern.regex.is_match(text))
                        {
                            faults.push((index, at));
                        }
                    }
                }
                Kind::Unique => keys.push((index, BatchKeys::new(&batch, &check.columns))),
                Kind::Reference(known, _) => {
                    let own = BatchKeys::new(&batch, &check.columns);
                    let unknown = own.iter().filter(|(_, key)| !known.contains(*key));
                    faults.extend(unknown.map(|(at, _)| (index, at)));
                }
            }
        }
        Checked {
            batch,
            faults,
            keys,
        }
    }
}

/// The integers in the first alternative of `test`, if its ends are whole. Most tests are one such
/// range, and it is far quicker to ask than the test itself.
fn passing_integers(test: &Test) -> Option<RangeInclusive<i64>> {
    let item = test
        .items
        .first()
        .filter(|item| item.orders() && !test.negated)?;
    let end = |bound: Bound<&Literal<'_>>, inward, farthest| match bound {
        Bound::Included(value) => value.text.parse().ok(),
        Bound::Excluded(value) => value.text.parse::<i64>().ok()?.checked_add(inward),
        Bound::Unbounded => Some(farthest),
    };
    let [low, high] = item.bounds();
    Some(end(low, 1, i64::MIN)?..=end(high, -1, i64::MAX)?)
}

/// The diagnostic for a reference whose other end could not be read.
pub(super) fn unreadable(constraint: &Constraint, error: &Error) -> Diagnostic {
    let problem = format!("a reference was not checked: {error}");
    let help = error.advice().cloned();
    let help = help.unwrap_or_else(|| "a path starts at the folder of the configuration".into());
    constraint.broken(codes::UNCHECKED_REFERENCE, problem, help)
}

pub(super) fn encrypted(constraint: &Constraint, table: &str) -> Diagnostic {
    let problem = format!("{table} is encrypted, so a constraint on its rows was not checked");
    let help = message!["give ", option("secret"), " or ", option("identity")];
    constraint.broken(codes::ENCRYPTED, problem, help)
}

pub(super) fn too_many_keys(constraint: &Constraint, table: &str) -> Diagnostic {
    let problem = format!("{table} has too many keys to check");
    let help = format!("the limits are {KEYED_ROWS} rows and 1 GiB of keys, so split the table");
    constraint.broken(codes::TOO_MANY_KEYS, problem, help)
}
