//! Reading CSV records.

mod encodings;
mod layouts;
mod mistakes;

use pipetab_convert::plumbing::{CsvReadOptions, read_text_table};
use pipetab_core::{Diagnostics, Table};

struct Outcome {
    table: Option<Table>,
    diagnostics: Diagnostics,
}

fn read(input: impl AsRef<[u8]>) -> Outcome {
    read_with(input, CsvReadOptions::default())
}

fn read_with(input: impl AsRef<[u8]>, options: CsvReadOptions) -> Outcome {
    let mut diagnostics = Diagnostics::new();
    let table = read_text_table(input.as_ref(), "t", &options, &mut diagnostics).unwrap();
    assert_eq!(table.is_none(), diagnostics.has_errors());
    Outcome { table, diagnostics }
}

impl Outcome {
    /// The header and the rows as `a/b + 1/∅`, where `∅` is null.
    #[track_caller]
    fn grid(&self) -> String {
        let Some(table) = &self.table else {
            panic!("refused: {}", self.diagnostics);
        };
        let names = table.schema().columns().iter().map(|column| column.name());
        let mut lines = vec![names.collect::<Vec<_>>().join("/")];
        for row in table.rows() {
            let cells = (0..row.values().len()).map(|at| row.cells().text(at).unwrap_or("∅"));
            lines.push(cells.collect::<Vec<_>>().join("/"));
        }
        lines.join(" + ")
    }

    fn codes(&self) -> Vec<&str> {
        let codes = self.diagnostics.iter().map(|one| one.code().as_str());
        codes.map(|code| code.trim_start_matches("csv/")).collect()
    }

    fn places(&self) -> Vec<String> {
        let places = self.diagnostics.iter().filter_map(|one| one.location());
        places.map(ToString::to_string).collect()
    }

    fn help(&self) -> &str {
        self.diagnostics.iter().find_map(|one| one.help()).unwrap()
    }
}
