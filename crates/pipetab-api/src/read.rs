//! Pulling tables and rows from an input in any format.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::Arc;
use std::{fmt, io, iter, mem};

use dwd::GridStyle;
use dwd::plumbing::NO_GRID;
use pipetab_convert::plumbing::{Capacity, Encoder, MemorySource, Pipeline, Sink};
use pipetab_core::plumbing::{Batch, Chunk, Origin, Source, TableStart, quote};
use pipetab_core::{Diagnostics, Row, RowError, Schema, Table, Type};
use serde::de::DeserializeOwned;

use crate::content::{self, Content};
use crate::error::{Error, Result};
use crate::input::Input;
use crate::job::{self, Job};
use crate::options::Options;

/// Starts reading the tables of an input in any of the [readable formats](crate::Format::READABLE).
///
/// Given [`Options::key`] or [`Options::secret`], it first verifies the whole file, and the rows
/// come from a private copy of the very bytes that were checked.
///
/// ```
/// use pipetab::{Input, Options};
///
/// #[derive(serde::Deserialize)]
/// struct Part {
///     sku: String,
///     stock: Option<u32>,
/// }
///
/// let csv = Input::bytes("sku;stock\nA-1;120\nB-2;\n");
/// let mut reader = pipetab::read(csv, &Options::default())?;
/// let parts: Vec<Part> = reader.deserialize().collect::<Result<_, _>>()?;
/// assert_eq!((&*parts[1].sku, parts[1].stock), ("B-2", None));
/// # Ok::<(), pipetab::Error>(())
/// ```
///
/// # Errors
///
/// If the input cannot be opened or verified, or has a mistake that keeps its types from being
/// known. Other mistakes come from the [`Reader`].
pub fn read(input: Input, options: &Options) -> Result<Reader> {
    let job = Job::new(&input.name, options);
    read_for(input, job)
}

pub(crate) fn read_for(input: Input, job: Job<'_>) -> Result<Reader> {
    let (name, options) = (input.name.clone(), job.options);
    let opened = job.run(|job| match content::open(input, None, job)? {
        Content::Tables(source) => Ok((source, None, job.pipeline())),
        Content::Rule(rule) => Ok((tables_of_rule(&rule, job)?, Some(rule), job.pipeline())),
    });
    let ((source, rule, pipeline), warnings) = opened?;
    let pipeline = Pipeline::new(Queue::default(), pipeline);
    Ok(Reader {
        name,
        rest: Some((source, pipeline)),
        stride: match options.thread_count().get() {
            1 => 1,
            _ => STRIDE_BYTES,
        },
        ready: VecDeque::new(),
        taken: 0,
        table: None,
        origin: Origin::Other,
        is_secret: warnings.is_concealing(),
        warnings,
        rule,
    })
}

/// Its grids, or its metadata if it has none.
pub(crate) fn tables_of_rule(rule: &dwd::Document, job: &Job<'_>) -> Result<Box<dyn Source>> {
    let tables = match rule.to_grids(GridStyle::Readable) {
        Err(errors) if errors.iter().all(|it| it.code() == NO_GRID) => {
            let blank = Table::builder("metadata")
                .column("key", Type::String)
                .column("value", Type::String);
            let table = rule.metadata().iter().fold(blank, |table, entry| {
                table.row([entry.key().into(), entry.value().into()])
            });
            vec![table.build().expect("each row has two strings")]
        }
        grids => grids.map_err(|errors| job.refused_for(errors, "cannot be shown as a grid"))?,
    };
    Ok(Box::new(MemorySource::new(tables)))
}

/// How much input all cores check together before its rows are handed out.
const STRIDE_BYTES: usize = 2 * 1024 * 1024;

/// The tables and rows of an input, in file order and in bounded memory; see [`read`].
///
/// Rows stop short of the first error. The rest of the input is then checked, and one
/// [`Error`](crate::Error) reports all its mistakes; after that there is nothing more. Some
/// mistakes show only at the end, so the input is valid only once
/// [`next_table`](Self::next_table) has given `None`.
///
/// A rule comes as its grids in readable sentences, or as its metadata if it has no grid.
pub struct Reader {
    name: PathBuf,
    /// `None` once the input has ended.
    rest: Option<(Box<dyn Source>, Pipeline<Queue>)>,
    stride: usize,
    ready: VecDeque<Item>,
    /// How many rows of the first item are used up.
    taken: usize,
    table: Option<Arc<Schema>>,
    origin: Origin,
    is_secret: bool,
    warnings: Diagnostics,
    rule: Option<Box<dwd::Document>>,
}

impl Reader {
    /// Moves to the next table. Rows that are skipped on the way are still checked.
    ///
    /// # Errors
    ///
    /// If the input fails, or has a mistake before that table's first row.
    pub fn next_table(&mut self) -> Result<Option<&Schema>> {
        self.taken = 0;
        while self.fill()? {
            if let Some(Item::Table(schema)) = self.ready.pop_front() {
                return Ok(Some(self.table.insert(schema)));
            }
        }
        Ok(None)
    }

    /// Checks the rest of the input. If it has a further table, this fails with `problem` and that
    /// table's name.
    #[doc(hidden)]
    pub fn expect_end(&mut self, problem: &str) -> Result<()> {
        let Some(table) = self.next_table()? else {
            return Ok(());
        };
        let problem = format!("{problem}, {}", quote(table.name()));
        Err(Error::usage(problem, job::pick_a_table()))
    }

    /// The next row of the current table, or of the first table if none was entered yet.
    ///
    /// # Errors
    ///
    /// If the input fails or has a mistake.
    pub fn next_row(&mut self) -> Result<Option<Row<'_>>> {
        if self.table.is_none() {
            self.next_table()?;
        }
        while self.fill()?
            && matches!(self.ready.front(), Some(Item::Rows(rows)) if self.taken == rows.len())
        {
            self.ready.pop_front();
            self.taken = 0;
        }
        let Some(Item::Rows(rows)) = self.ready.front() else {
            return Ok(None);
        };
        self.taken += 1;
        Ok(rows.row(self.taken - 1))
    }

    /// The remaining rows of the current table, as values of your own type.
    /// See [`Row::deserialize`] for how cells map to fields.
    pub fn deserialize<T: DeserializeOwned>(&mut self) -> impl Iterator<Item = Result<T>> {
        iter::from_fn(|| {
            let is_secret = self.is_secret;
            let row = self.next_row().transpose()?;
            Some(row.and_then(|row| {
                match row.deserialize() {
                    // serde's reason quotes the cell.
                    Err(it) if is_secret => Err(RowError::new(
                        it.table(),
                        it.row(),
                        it.column(),
                        "it does not fit its field",
                    )
                    .into()),
                    value => Ok(value?),
                }
            }))
        })
    }

    /// Reads all further tables into memory, to the end of the input.
    ///
    /// # Errors
    ///
    /// If the input fails or has a mistake.
    pub fn read_tables(&mut self) -> Result<Vec<Table>> {
        let mut tables = Vec::new();
        while let Some(schema) = self.next_table()? {
            let mut table = Table::new(schema.clone());
            while let Some(row) = self.next_row()? {
                table.push_copy(row);
            }
            tables.push(table);
        }
        Ok(tables)
    }

    /// The warnings and infos so far. They may run ahead of the rows handed out. If reading fails,
    /// they move to its error.
    pub fn warnings(&self) -> &Diagnostics {
        &self.warnings
    }

    /// The rule that the tables show, if the input is one.
    pub fn rule(&self) -> Option<&dwd::Document> {
        self.rule.as_deref()
    }

    /// The next rows of the current table in bulk, for a caller that does not also take single
    /// rows. There are none at the end of the table.
    #[doc(hidden)]
    pub fn next_batches(&mut self) -> Result<Vec<Batch>> {
        self.fill()?;
        let is_rows = |item: &mut Item| matches!(item, Item::Rows(_));
        let batches = iter::from_fn(|| match self.ready.pop_front_if(is_rows)? {
            Item::Rows(rows) => Some(rows),
            _ => None,
        });
        Ok(batches.collect())
    }

    /// The same as record batches. From here on, the thread that checks some rows also converts
    /// them, so the rest of the table can be read in no other way.
    #[cfg(feature = "arrow")]
    #[doc(hidden)]
    pub fn next_record_batches(
        &mut self,
        export: &mut crate::frames::ArrowExport,
    ) -> Result<Vec<arrow_array::RecordBatch>> {
        /// Converted rows are mostly kept anyway, and the cores meet less often.
        const ARROW_STRIDE_BYTES: usize = 8 * STRIDE_BYTES;
        if let (Some((_, pipeline)), Some(table)) = (&mut self.rest, &self.table) {
            pipeline.sink_mut().encoder.arrow = Some((Arc::clone(table), export.exporter()));
            self.stride = ARROW_STRIDE_BYTES;
        }
        let earlier = self.next_batches()?;
        let mut batches = export.export(&earlier)?;
        let is_arrow = |item: &mut Item| matches!(item, Item::Arrow(_));
        while let Some(Item::Arrow(rows)) = self.ready.pop_front_if(is_arrow) {
            batches.push(export.accept(rows));
        }
        Ok(batches)
    }

    /// What the file says about itself, which is known once a table has been entered.
    #[doc(hidden)]
    pub fn origin(&self) -> &Origin {
        &self.origin
    }

    /// Whether a table or rows are ready, after reading on if none were.
    fn fill(&mut self) -> Result<bool> {
        while self.ready.is_empty() && self.rest.is_some() {
            self.read_on();
        }
        match self.ready.pop_front_if(|it| matches!(it, Item::Failure(_))) {
            Some(Item::Failure(error)) => Err(error),
            _ => Ok(!self.ready.is_empty()),
        }
    }

    fn read_on(&mut self) {
        let Some((mut source, mut pipeline)) = self.rest.take() else {
            return;
        };
        let mut stretch = Stretch {
            source: &mut source,
            bytes_left: self.stride,
            is_last: false,
        };
        let carried = pipeline.carry(&mut stretch, &mut self.warnings);
        let queue = pipeline.sink_mut();
        self.ready.append(&mut queue.items);
        self.origin.clone_from(&queue.origin);
        let outcome = match carried {
            Ok(()) if !stretch.is_last => return self.rest = Some((source, pipeline)),
            Ok(()) => pipeline.finish(&mut self.warnings),
            failed => failed,
        };
        if let Err(error) = outcome {
            let error = job::pipeline_error(&self.name, error);
            let error = error.with_diagnostics(&self.name, mem::take(&mut self.warnings));
            self.ready.push_back(Item::Failure(error));
        }
    }
}

impl fmt::Debug for Reader {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut reader = f.debug_struct("Reader");
        reader.field("name", &self.name).finish_non_exhaustive()
    }
}

/// The next part of a source.
struct Stretch<'a> {
    source: &'a mut dyn Source,
    bytes_left: usize,
    /// Whether the source itself has ended.
    is_last: bool,
}

impl Source for Stretch<'_> {
    fn next_chunk(&mut self, found: &mut Diagnostics) -> io::Result<Option<Chunk>> {
        /// What even an empty chunk counts for, so that a stretch holds only so many.
        const LEAST_BYTES: usize = 1024;
        if self.bytes_left == 0 {
            return Ok(None);
        }
        let chunk = self.source.next_chunk(found)?;
        self.is_last = chunk.is_none();
        let bytes = chunk.as_ref().map_or(0, Chunk::bytes).max(LEAST_BYTES);
        self.bytes_left = self.bytes_left.saturating_sub(bytes);
        Ok(chunk)
    }
}

#[cfg(feature = "arrow")]
use pipetab_convert::plumbing::{ArrowExporter, ArrowRows};

enum Item {
    Table(Arc<Schema>),
    Rows(Batch),
    #[cfg(feature = "arrow")]
    Arrow(ArrowRows),
    Failure(crate::Error),
}

#[derive(Default)]
struct Queue {
    origin: Origin,
    items: VecDeque<Item>,
    encoder: ItemEncoder,
}

/// Leaves rows as they are, but for those of a table that is wanted in Arrow.
#[derive(Clone, Default)]
struct ItemEncoder {
    #[cfg(feature = "arrow")]
    arrow: Option<(Arc<Schema>, Arc<ArrowExporter>)>,
}

impl Encoder for ItemEncoder {
    type Rows = Item;

    #[cfg_attr(not(feature = "arrow"), expect(unused_variables))]
    fn encode(&self, batch: Batch, found: &mut Diagnostics) -> Item {
        #[cfg(feature = "arrow")]
        if let Some((_, exporter)) = self.arrow.as_ref().filter(|(it, _)| it == batch.schema()) {
            return Item::Arrow(exporter.export(&batch, found));
        }
        Item::Rows(batch)
    }
}

impl Sink for Queue {
    type Encoder = ItemEncoder;

    const CAPACITY: Capacity = Capacity::ManyTables;

    fn encoder(&self) -> ItemEncoder {
        self.encoder.clone()
    }

    fn start(&mut self, origin: &Origin) -> io::Result<()> {
        self.origin.clone_from(origin);
        Ok(())
    }

    fn start_table(&mut self, table: &TableStart, _: &mut Diagnostics) -> io::Result<()> {
        self.items.push_back(Item::Table(Arc::clone(&table.schema)));
        Ok(())
    }

    fn write_rows(&mut self, rows: Item) -> io::Result<()> {
        self.items.push_back(rows);
        Ok(())
    }

    fn finish(self) -> io::Result<()> {
        Ok(())
    }
}
