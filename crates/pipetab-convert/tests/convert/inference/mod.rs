//! The types of CSV columns, inferred or given.

mod properties;
mod quoting;
mod schema;
mod spellings;

use std::io;

use pipetab_convert::plumbing::{
    CsvReadOptions, ImportOptions, Seekable, cell_text, codes, csv_source,
};
use pipetab_core::plumbing::{Batch, Event, Source, TableStart, pump};
use pipetab_core::{Diagnostic, Diagnostics, Row};

#[derive(Default)]
struct Outcome {
    tables: Vec<TableStart>,
    batches: Vec<Batch>,
    diagnostics: Diagnostics,
}

fn read(text: &str) -> Outcome {
    read_with(text, &ImportOptions::default())
}

fn read_with(text: &str, options: &ImportOptions) -> Outcome {
    read_csv(text, &CsvReadOptions::default(), options)
}

fn read_csv(text: &str, csv: &CsvReadOptions, options: &ImportOptions) -> Outcome {
    let mut outcome = Outcome::default();
    let input = Seekable::spool(text.as_bytes()).unwrap();
    match csv_source(input, csv, options, &mut outcome.diagnostics).unwrap() {
        Some(source) => outcome.drain(source, options),
        None => assert!(outcome.diagnostics.has_errors()),
    }
    outcome
}

/// A file whose first column, `x`, has these cells, between tabs so that commas need no quotes.
fn column(cells: &[&str], options: &ImportOptions) -> Outcome {
    let rows: String = cells.iter().map(|cell| format!("{cell}\tz\n")).collect();
    let csv = CsvReadOptions {
        delimiter: Some(b'\t'),
        ..CsvReadOptions::default()
    };
    read_csv(&format!("x\ty\n{rows}"), &csv, options)
}

impl Outcome {
    fn drain(&mut self, mut source: Box<dyn Source>, options: &ImportOptions) {
        let keep = |event, _: &mut Diagnostics| {
            match event {
                Event::Table(table) => self.tables.push(table),
                Event::Rows(batch) => self.batches.push(batch),
                Event::Origin(_) => {}
            }
            Ok::<_, io::Error>(())
        };
        let found = &mut self.diagnostics;
        pump(&mut source, options.threads, found, |event, _| event, keep).unwrap();
    }

    fn rows(&self) -> impl Iterator<Item = Row<'_>> {
        self.batches.iter().flat_map(Batch::rows)
    }

    /// A column as `i: 1 / ∅`, where `∅` is null.
    #[track_caller]
    fn column(&self, at: usize) -> String {
        assert!(!self.diagnostics.has_errors(), "{}", self.diagnostics);
        let cell = |row: Row<'_>| {
            let mut scratch = String::new();
            let text = cell_text(row, at, &mut scratch);
            text.unwrap_or("∅").to_owned()
        };
        let cells: Vec<_> = self.rows().map(cell).collect();
        let ty = self.tables[0].schema.columns()[at].ty();
        format!("{ty}: {}", cells.join(" / "))
    }

    /// The diagnostics as `ambiguous@2:1`, without those on how the file is saved.
    fn remarks(&self) -> String {
        let describe = |one: &Diagnostic| {
            let (area, name) = one.code().as_str().split_once('/')?;
            let place = one.location().map_or(String::new(), |at| format!("@{at}"));
            (area != "csv").then(|| format!("{name}{place}"))
        };
        let all: Vec<_> = self.diagnostics.iter().filter_map(describe).collect();
        all.join(" ")
    }

    /// The message and the help of the last diagnostic.
    fn wording(&self) -> String {
        let last = self.diagnostics.iter().last().unwrap();
        format!("{last}; {}", last.help().unwrap())
    }
}

#[track_caller]
fn check(options: &ImportOptions, cases: &[(&[&str], &str, &str)]) {
    for (cells, values, remarks) in cases {
        let outcome = column(cells, options);
        let found = (outcome.column(0), outcome.remarks());
        assert_eq!((&*found.0, &*found.1), (*values, *remarks), "{cells:?}");
    }
}

#[test]
fn each_example_draws_its_code_alone() {
    let is_of_inference = |name: &str| name.starts_with("infer/") || name.starts_with("schema/");
    for code in codes().filter(|code| is_of_inference(code.as_str())) {
        if let Some(example) = code.example() {
            let found = read(example.bad).diagnostics;
            assert_eq!(
                found.iter().map(Diagnostic::code).collect::<Vec<_>>(),
                [code]
            );
            assert!(read(example.good).diagnostics.is_empty(), "{code}");
        }
    }
}

#[test]
fn rows_are_counted_and_keep_their_lines() {
    let outcome = read("a,b\n1,\"x\ny\"\n\n2,z\n");
    let table = &outcome.tables[0];
    assert_eq!((table.line, table.rows), (Some(1), Some(2)));
    let places: Vec<_> = outcome
        .rows()
        .map(|row| (row.number(), row.line()))
        .collect();
    assert_eq!(places, [(1, Some(2)), (2, Some(5))]);
    assert_eq!(read("a,b\n").column(1), "s: ");
    assert!(read("a,b\n1\n").tables.is_empty());
}
