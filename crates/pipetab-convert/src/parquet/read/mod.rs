//! A Parquet file as one table.
//!
//! [`footer`] and [`pages`] read the container within [`limits`]. [`plan`] picks each column's
//! type, [`runs`] decodes leaves in file order, and [`assemble`] makes rows of them on any thread.

mod assemble;
mod codec;
mod delta;
mod durations;
mod fault;
mod footer;
mod kind;
mod leaf;
mod limits;
mod pages;
mod plan;
mod runs;
mod shape;
mod spell;
mod target;
mod thrift;

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use pipetab_core::Diagnostics;
use pipetab_core::plumbing::{Chunk, Event, Source, TableStart};

use self::fault::Fault;
use self::plan::Plan;
use self::runs::{Stretch, Stretches};
use crate::input::options::ImportOptions;
use crate::input::seekable::Seekable;
use crate::pipeline::retype::retype;

/// The table in a Parquet file, or `None` if `diagnostics` has been told why there is none.
pub fn parquet_source(
    input: Seekable,
    options: &ImportOptions,
    diagnostics: &mut Diagnostics,
) -> io::Result<Option<Box<dyn Source>>> {
    match ParquetSource::open(&input, options, diagnostics) {
        Ok(source) => Ok(Some(retype(Box::new(source), options))),
        Err(fault) => fault.report(diagnostics).map(|()| None),
    }
}

struct ParquetSource {
    /// The events before the rows, until they are passed on.
    opening: Option<Vec<Event>>,
    plan: Arc<Plan>,
    stretches: Stretches,
    /// Whether a fault has been found in reading.
    stopped: bool,
    /// Whether one has been reported. Work that was under way may find it again.
    reported: Arc<AtomicBool>,
}

impl ParquetSource {
    fn open(
        input: &Seekable,
        options: &ImportOptions,
        found: &mut Diagnostics,
    ) -> Result<Self, Fault> {
        let footer = Arc::new(footer::read(input)?);
        let plan = plan::plan(input, &footer, options, found)?;
        let table = TableStart {
            schema: Arc::clone(&plan.schema),
            line: None,
            rows: Some(footer.file_metadata().num_rows().cast_unsigned()),
            encrypted: false,
        };
        Ok(Self {
            opening: Some(vec![
                Event::Origin(plan.origin.clone()),
                Event::Table(table),
            ]),
            stretches: Stretches::new(input, &footer, 0..plan.kinds.len()),
            plan: Arc::new(plan),
            stopped: false,
            reported: Arc::default(),
        })
    }

    fn chunk(&self, stretch: Result<Stretch, Fault>) -> Chunk {
        let (plan, reported) = (Arc::clone(&self.plan), Arc::clone(&self.reported));
        let bytes = stretch.as_ref().map_or(0, |stretch| stretch.bytes);
        Chunk::with_sequel(bytes, move |found| {
            match stretch.and_then(|stretch| assemble::assemble(&plan, &stretch, found)) {
                Ok(batch) => (vec![Event::Rows(batch)], None),
                Err(fault) => {
                    let report = move |found: &mut Diagnostics| match reported.swap(true, Relaxed) {
                        true => Ok(()),
                        false => fault.report(found),
                    };
                    (Vec::new(), Some(Box::new(report)))
                }
            }
        })
    }
}

impl Source for ParquetSource {
    fn next_chunk(&mut self, _: &mut Diagnostics) -> io::Result<Option<Chunk>> {
        if let Some(opening) = self.opening.take() {
            return Ok(Some(Chunk::new(0, |_| opening)));
        }
        if self.stopped || self.reported.load(Relaxed) {
            return Ok(None);
        }
        let stretch = self.stretches.next();
        self.stopped = stretch.is_err();
        Ok(stretch.transpose().map(|stretch| self.chunk(stretch)))
    }
}
