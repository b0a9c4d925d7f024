//! Reading a file of any format into [`Table`]s, by the types of another table where it states none.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use pipetab_core::plumbing::Batch;
use pipetab_core::{Column, Diagnostics, Schema, Type, Value};

use super::load::{Keys, MOST_BYTES, read_bytes, too_large};
use super::table::{Hashes, Rows, Table};
use crate::error::{ErrorKind, Result};
use crate::format::Format;
use crate::input::Input;
use crate::options::Options;

/// An input in any format, which can be read more than once.
pub(super) struct Export {
    input: Input,
    pub(super) name: PathBuf,
    format: Format,
}

impl Export {
    pub(super) fn new(input: Input, options: &Options) -> Result<Self> {
        let name = input.name.clone();
        if input
            .stored_length()
            .is_some_and(|length| length > MOST_BYTES)
        {
            return Err(too_large(&name));
        }
        let input = match input.again() {
            None if input.folder().is_none() => {
                Input::bytes(read_bytes(input)?).name(unpacked(&name))
            }
            _ => input,
        };
        let mut export = Self {
            input,
            name,
            format: Format::Csv,
        };
        export.format = export.open().detect_format(options)?.0;
        Ok(export)
    }

    pub(super) fn open(&self) -> Input {
        let folder = || Input::path(self.input.folder().unwrap_or(&self.name));
        self.input.again().unwrap_or_else(folder)
    }

    pub(super) fn format(&self) -> Format {
        self.format
    }

    /// Whether its format leaves the types of its columns to be guessed.
    pub(super) fn is_untyped(&self) -> bool {
        use Format::{Csv, Json, Ndjson, Tsv, Xlsx};
        matches!(self.format, Csv | Tsv | Json | Ndjson | Xlsx)
    }

    /// The names of its tables and their columns.
    pub(super) fn schemas(&self, options: &Options) -> Result<Vec<Schema>> {
        let options = Options {
            no_infer: true,
            strict: false,
            ..options.clone()
        };
        let (mut reader, mut schemas) = (crate::read(self.open(), &options)?, Vec::new());
        while let Some(schema) = reader.next_table()? {
            schemas.push(schema.clone());
            // These hold only one table, so their rows need not be read.
            if matches!(self.format, Format::Csv | Format::Tsv | Format::Ndjson) {
                break;
            }
        }
        Ok(schemas)
    }

    /// Reads its tables. A rule gives its grids and its metadata.
    pub(super) fn tables(
        &self,
        options: &Options,
        keys: Keys<'_>,
    ) -> Result<(Vec<Table>, Diagnostics)> {
        let (mut reader, mut tables) = (crate::read(self.open(), options)?, Vec::new());
        while let Some(schema) = reader.next_table()? {
            let mut table = self.start(Arc::new(schema.clone()), keys.of(schema));
            loop {
                let batches = reader.next_batches()?;
                if batches.is_empty() {
                    break;
                }
                batches
                    .into_iter()
                    .for_each(|batch| add_batch(&mut table, batch));
            }
            tables.push(table);
        }
        if let Some(rule) = reader.rule() {
            tables.retain(|table| table.name() != "metadata");
            let text = |name| Column::new(name, Type::String);
            let schema = Arc::new(Schema::new("metadata", [text("key"), text("value")]));
            let mut batch = Batch::new(Arc::clone(&schema), 1);
            for entry in rule.metadata().iter() {
                batch.push_values([Value::from(entry.key()), entry.value().into()])?;
            }
            let mut metadata = self.start(schema, vec![0]);
            add_batch(&mut metadata, batch);
            tables.push(metadata);
        }
        Ok((tables, reader.warnings().clone()))
    }

    /// Like `tables`, with the columns read as `types`. If `may_differ`, a column whose cells are
    /// not of its type keeps the type that it has in the input.
    pub(super) fn tables_as(
        &self,
        types: &[Column],
        may_differ: bool,
        options: &Options,
        keys: Keys<'_>,
    ) -> Result<(Vec<Table>, Diagnostics)> {
        // What the caller states comes last, and so wins.
        let typed = |types: &[Column]| Options {
            schema: [types, &options.schema].concat(),
            ..options.clone()
        };
        match self.tables(&typed(types), keys) {
            Err(error) if may_differ && error.kind() == ErrorKind::Invalid => {
                let fits = |column: &&Column| {
                    let only = Options {
                        columns: vec![column.name().to_owned()],
                        ..typed(std::slice::from_ref(column))
                    };
                    crate::convert(self.open(), Format::Json, io::sink(), &only).is_ok()
                };
                let fitting = Vec::from_iter(types.iter().filter(fits).cloned());
                self.tables(&typed(&fitting), keys)
            }
            tables => tables,
        }
    }

    fn start(&self, schema: Arc<Schema>, key: Vec<usize>) -> Table {
        Table::new(self.name.clone(), schema, key, Rows::Batches(Vec::new()))
    }
}

/// The name for the bytes of an input that has been decompressed already.
fn unpacked(name: &Path) -> &Path {
    crate::compression::Compression::inner_name(name).unwrap_or(name)
}

fn add_batch(table: &mut Table, batch: Batch) {
    let (start, hashes) = (table.len(), Hashes::of(&batch, &table.key));
    if let Rows::Batches(batches) = &mut table.rows
        && !batch.is_empty()
    {
        batches.push((start, batch));
    }
    table.add_hashes(hashes);
}
