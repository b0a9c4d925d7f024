//! Writing tables and Arrow streams as one file.

use std::collections::{HashSet, VecDeque};
use std::fmt;
use std::io::{self, Write};
use std::path::Path;
use std::sync::Arc;

use arrow_array::RecordBatchReader;
use pipetab_convert::plumbing::{ImportOptions, arrow_source, retype};
use pipetab_core::plumbing::{
    Batch, Chunk, Event, Origin, Source, Stage, Staged, TableStart, quote,
};
use pipetab_core::{Column, Diagnostics, Schema};

use super::LoadedTable;
use crate::content::{self, Content};
use crate::convert::into_one;
use crate::error::{Error, ErrorKind, Result};
use crate::format::Format;
use crate::job::Job;
use crate::options::Options;
use crate::select::select;

/// The rows of one table to write.
pub enum Frame {
    /// Rows that have been read, or made from another language's values.
    Loaded(Arc<LoadedTable>),
    /// A stream, which is read as the file is written.
    Arrow(Box<dyn RecordBatchReader + Send>),
}

impl fmt::Debug for Frame {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Frame").finish_non_exhaustive()
    }
}

/// Like [`write`](crate::write), for named frames. The file's header comes from the first frame.
pub fn write_frames(
    frames: Vec<(String, Frame)>,
    to: Format,
    out: impl Write + Send,
    options: &Options,
) -> Result<Diagnostics> {
    let open = |job: &mut Job<'_>| {
        options.forbid_keys("write")?;
        options.forbid_ignored_errors()?;
        let import = content::import_options(Some(to), job);
        let (mut names, mut tables) = (HashSet::new(), VecDeque::new());
        for (name, frame) in frames {
            if !names.insert(name.clone()) {
                let problem = format!("there are two tables {}", quote(&name));
                return Err(Error::new(ErrorKind::Refused, problem));
            }
            let source = source_of(&name, frame, &import, job)?;
            let is_first = tables.is_empty();
            tables.push_back(Staged::new(source, Renamed { name, is_first }));
        }
        let lacks_origin = tables.is_empty();
        let chain = Chain {
            tables,
            lacks_origin,
        };
        select(retype(Box::new(chain), &import), options).map(Content::Tables)
    };
    into_one(Job::new(Path::new("<tables>"), options), open, to, out)
}

fn source_of(
    name: &str,
    frame: Frame,
    import: &ImportOptions,
    job: &mut Job<'_>,
) -> Result<Box<dyn Source>> {
    match frame {
        Frame::Loaded(table) => Ok(Box::new(Copies { table, next: None })),
        Frame::Arrow(stream) => {
            let schema = stream.schema();
            let is_here = |column: &&Column| schema.column_with_name(column.name()).is_some();
            let import = ImportOptions {
                name: name.to_owned(),
                table: None,
                schema: import.schema.iter().filter(is_here).cloned().collect(),
                ..import.clone()
            };
            let source = arrow_source(stream, &import, &mut job.found);
            let source = source.map_err(|error| job.unreadable(error))?;
            source.ok_or_else(|| job.invalid())
        }
    }
}

/// A loaded table as a source.
struct Copies {
    table: Arc<LoadedTable>,
    /// The index of the next batch, or `None` before the table has started.
    next: Option<usize>,
}

impl Source for Copies {
    fn next_chunk(&mut self, _: &mut Diagnostics) -> io::Result<Option<Chunk>> {
        let table = Arc::clone(&self.table);
        let Some(at) = self.next.replace(self.next.map_or(0, |at| at + 1)) else {
            let start = TableStart::new(
                Arc::clone(&table.schema),
                None,
                Some(table.batches.iter().map(|it| it.len() as u64).sum()),
            );
            let events = vec![Event::Origin(table.origin.clone()), Event::Table(start)];
            return Ok(Some(Chunk::new(0, |_| events)));
        };
        let bytes = table.batches.get(at).map(Batch::bytes);
        Ok(bytes
            .map(|bytes| Chunk::new(bytes, move |_| vec![Event::Rows(table.batches[at].clone())])))
    }
}

/// Joins several sources of one table each.
struct Chain {
    tables: VecDeque<Staged<Box<dyn Source>, Renamed>>,
    lacks_origin: bool,
}

impl Source for Chain {
    fn next_chunk(&mut self, found: &mut Diagnostics) -> io::Result<Option<Chunk>> {
        if std::mem::take(&mut self.lacks_origin) {
            return Ok(Some(Chunk::new(0, |_| vec![Event::Origin(Origin::Other)])));
        }
        while let Some(source) = self.tables.front_mut() {
            if let Some(chunk) = source.next_chunk(found)? {
                return Ok(Some(chunk));
            }
            self.tables.pop_front();
        }
        Ok(None)
    }
}

/// Gives a table its new name. Only the first table keeps its origin.
struct Renamed {
    name: String,
    is_first: bool,
}

impl Stage for Renamed {
    type Pending = ();
    type State = ();

    fn work(&self, events: Vec<Event>, _: &mut Diagnostics) -> (Vec<Event>, ()) {
        let rename = |schema: &Schema| Arc::new(schema.renamed(&self.name));
        let events = events.into_iter().filter_map(|event| match event {
            Event::Origin(_) if !self.is_first => None,
            Event::Table(mut start) if start.schema.name() != self.name => {
                start.schema = rename(&start.schema);
                Some(Event::Table(start))
            }
            Event::Rows(rows) if rows.schema().name() != self.name => {
                let schema = rename(rows.schema());
                Some(Event::Rows(rows.relabelled(schema)))
            }
            event => Some(event),
        });
        (events.collect(), ())
    }
}
