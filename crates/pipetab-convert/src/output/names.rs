//! Makes table and column names valid and unique for an output format.

use std::collections::{HashMap, HashSet};

use pipetab_core::plumbing::{TableCount, TableStart, quote};
use pipetab_core::{Column, Diagnostic, Diagnostics, Schema};

use super::codes;

/// Hands out names, and numbers any that are already taken.
#[derive(Debug, Default)]
pub struct UniqueNames {
    taken: HashSet<String>,
    /// The last number appended to each name, so that many duplicates take linear time.
    numbers: HashMap<String, u64>,
    ignore_case: bool,
}

impl UniqueNames {
    /// Creates a set that ignores case, as some file systems do.
    pub fn ignoring_case() -> Self {
        Self {
            ignore_case: true,
            ..Self::default()
        }
    }

    /// Claims `name` if it is free, and otherwise the first free one of `name_2`, `name_3` and so
    /// on.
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

/// The tables that have been written to a DTL or TDAT file.
#[derive(Debug, Default)]
pub(crate) struct WrittenTables {
    names: UniqueNames,
    count: TableCount,
}

/// How one format adjusts names. Each function returns a valid name unchanged.
pub(crate) struct NameRules {
    pub(crate) format: &'static str,
    pub(crate) table: fn(&Schema) -> String,
    pub(crate) column: fn(&str) -> String,
}

impl NameRules {
    /// The schema of `table` with names that the format can hold. Each change is a warning,
    /// and a table past the reader's limits is an error.
    pub(crate) fn adjust(
        &self,
        table: &TableStart,
        tables: &mut WrittenTables,
        diagnostics: &mut Diagnostics,
    ) -> Schema {
        let schema = &table.schema;
        let mut warn = |what: String, old: &str, new: &str| {
            if old != new {
                let message = format!("{what} is written as {}", quote(new));
                let warning = Diagnostic::new(codes::RENAMED, message);
                diagnostics.push(
                    warning
                        .with_help(format!("{} cannot hold the name as it is", self.format))
                        .at_line(table.line),
                );
            }
        };
        let name = tables.names.claim(&(self.table)(schema));
        warn(
            format!("table {}", quote(schema.name())),
            schema.name(),
            &name,
        );

        // Valid names are claimed first, so an adjusted name never displaces one.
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
        let adjusted = Schema::new(name, columns);
        match tables.count.admit(adjusted.name()) {
            Ok(count) => tables.count = count,
            Err(reason) => {
                let error = Diagnostic::new(codes::UNREPRESENTABLE, reason).at_line(table.line);
                diagnostics.push(error.with_help("split the input"));
            }
        }
        adjusted
    }
}

/// Trims `name` and passes each character through `replace`. Control characters, pipes and byte
/// order marks become `_`, and so does an empty name.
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
