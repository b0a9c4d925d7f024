//! Names that an output can hold, each once.

use std::collections::{HashMap, HashSet};

use pipetab_core::plumbing::{TableStart, quote};
use pipetab_core::{Column, Diagnostic, Diagnostics, Schema};

use super::codes;
use super::notices::at_line;

/// The names that have been given out.
#[derive(Debug, Default)]
pub struct UniqueNames {
    taken: HashSet<String>,
    /// The last number that was put after each name, so that many alike stay linear.
    numbers: HashMap<String, u64>,
    ignore_case: bool,
}

impl UniqueNames {
    /// Names for a file system, on which `a` may be the same as `A`.
    pub fn ignoring_case() -> Self {
        Self {
            ignore_case: true,
            ..Self::default()
        }
    }

    /// Takes `name` if it is free, and else the first free one of `name_2`, `name_3`….
    pub fn claim(&mut self, name: &str) -> String {
        let key = |name: &str| {
            if self.ignore_case {
                name.to_lowercase()
            } else {
                name.to_owned()
            }
        };
        let mut candidate = name.to_owned();
        while !self.taken.insert(key(&candidate)) {
            let number = self.numbers.entry(key(name)).or_insert(1);
            *number += 1;
            candidate = format!("{name}_{number}");
        }
        candidate
    }
}

/// How one format adjusts names. Each function gives back a name that needs nothing unchanged.
pub(crate) struct NameRules {
    pub(crate) format: &'static str,
    pub(crate) table: fn(&Schema) -> String,
    pub(crate) column: fn(&str) -> String,
}

/// A diagnostic at the header of `table`, if it has a line.
pub(crate) fn at_table(table: &TableStart, diagnostic: Diagnostic) -> Diagnostic {
    at_line(diagnostic, table.line)
}

impl NameRules {
    /// The schema of `table` with names that the format can hold. Each change is a warning.
    pub(crate) fn adjust(
        &self,
        table: &TableStart,
        tables: &mut UniqueNames,
        diagnostics: &mut Diagnostics,
    ) -> Schema {
        let schema = &table.schema;
        let mut warn = |what: String, old: &str, new: &str| {
            if old != new {
                let message = format!("{what} is written as {}", quote(new));
                let warning = Diagnostic::new(codes::RENAMED, message);
                diagnostics.push(at_table(
                    table,
                    warning.with_help(format!("{} cannot hold the name as it is", self.format)),
                ));
            }
        };
        let name = tables.claim(&(self.table)(schema));
        warn(
            format!("table {}", quote(schema.name())),
            schema.name(),
            &name,
        );

        // A name that is fine as it is never gives way to an adjusted one.
        let mut names = UniqueNames::default();
        let kept = |column: &Column| {
            ((self.column)(column.name()) == column.name()).then(|| names.claim(column.name()))
        };
        let kept: Vec<_> = schema.columns().iter().map(kept).collect();
        let columns = schema.columns().iter().zip(kept).map(|(column, kept)| {
            let new = kept.unwrap_or_else(|| names.claim(&(self.column)(column.name())));
            if new != column.name() {
                warn(
                    format!(
                        "column {} of table {}",
                        quote(column.name()),
                        quote(schema.name())
                    ),
                    column.name(),
                    &new,
                );
            }
            Column::new(new, column.ty().clone())
        });
        Schema::new(name, columns)
    }
}

/// `name` without padding, with each character passed through `replace`, and never empty.
pub(crate) fn sanitized(name: &str, replace: impl Fn(char) -> char) -> String {
    let replace = |c: char| {
        if c.is_control() || matches!(c, '|' | '\u{feff}') {
            '_'
        } else {
            replace(c)
        }
    };
    match name.trim() {
        "" => "_".to_owned(),
        name => name.chars().map(replace).collect(),
    }
}
