//! Reading JSON and NDJSON as tables.

mod limits;
mod mistakes;
mod properties;
mod shapes;
mod types;

use std::io;

use pipetab_convert::plumbing::{ImportOptions, Seekable, json_source};
use pipetab_core::plumbing::{Event, Origin, pump};
use pipetab_core::{Diagnostics, Table, Value};

#[derive(Debug, Default)]
struct Outcome {
    origin: Origin,
    tables: Vec<Table>,
    /// The line of each row.
    lines: Vec<u64>,
    largest_batch: usize,
    diagnostics: Diagnostics,
}

fn read(input: impl AsRef<[u8]>) -> Outcome {
    read_with(input, false, &ImportOptions::default())
}

fn read_with(input: impl AsRef<[u8]>, lines: bool, options: &ImportOptions) -> Outcome {
    let (mut outcome, mut found) = (Outcome::default(), Diagnostics::new());
    let input = Seekable::spool(input.as_ref()).unwrap();
    let source = json_source(input, lines, options, &mut found).unwrap();
    assert_eq!(source.is_none(), found.has_errors());
    let mut promised = Vec::new();
    if let Some(mut source) = source {
        let keep = |event, _: &mut Diagnostics| {
            match event {
                Event::Origin(origin) => outcome.origin = origin,
                Event::Table(start) => {
                    promised.push(start.rows.unwrap_or(0) as usize);
                    outcome.tables.push(Table::new((*start.schema).clone()));
                }
                Event::Rows(batch) => {
                    outcome.largest_batch = outcome.largest_batch.max(batch.bytes());
                    let table = outcome.tables.last_mut().unwrap();
                    assert_eq!(batch.first_row(), table.len() as u64 + 1);
                    for row in batch.rows() {
                        outcome.lines.push(row.line().unwrap());
                        table.push_copy(row);
                    }
                }
            }
            io::Result::Ok(())
        };
        pump(
            &mut source,
            options.threads,
            &mut found,
            |event, _| event,
            keep,
        )
        .unwrap();
    }
    assert!(outcome.tables.iter().map(Table::len).eq(promised));
    outcome.diagnostics = found;
    outcome
}

impl Outcome {
    /// Each table as `name a:i/b:s + 1/∅`, where `∅` is null.
    #[track_caller]
    fn grid(&self) -> String {
        assert!(!self.diagnostics.has_errors(), "{}", self.diagnostics);
        let show = |value: Value<'_>| match value {
            Value::Null => "∅".to_owned(),
            value => value.to_string(),
        };
        let tables = self.tables.iter().map(|table| {
            let columns = table.schema().columns().iter();
            let columns = columns.map(|column| format!("{}:{}", column.name(), column.ty()));
            let mut lines = vec![columns.collect::<Vec<_>>().join("/")];
            for row in table.rows() {
                lines.push(row.values().map(show).collect::<Vec<_>>().join("/"));
            }
            format!("{} {}", table.name(), lines.join(" + "))
        });
        tables.collect::<Vec<_>>().join("; ")
    }

    /// Each diagnostic as `code line:column`.
    fn found(&self) -> Vec<String> {
        let all = self.diagnostics.iter().map(|one| {
            let place = one.location().map(|at| format!(" {at}"));
            let code = one.code().as_str().trim_start_matches("json/");
            format!("{code}{}", place.unwrap_or_default())
        });
        all.collect()
    }

    #[track_caller]
    fn says(&self, words: &str) {
        let message = self.diagnostics.iter().next().unwrap().message();
        assert!(message.contains(words), "{message}");
    }
}
