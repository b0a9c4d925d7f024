//! One table of a file, streamed as dicts or as record batches.

use std::collections::VecDeque;
use std::path::PathBuf;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use arrow_array::{RecordBatch, RecordBatchReader};
use arrow_schema::{ArrowError, SchemaRef};
use pipetab::plumbing::frames::ArrowExport;
use pipetab::plumbing::{Batch, Origin};
use pipetab::{Error, ErrorKind, Options, Reader, Schema};
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyList};

use crate::files::Source;
use crate::tables::{Fields, fields};
use crate::to_python::RowMaker;
use crate::worker::Worker;
use crate::{capsule, errors};

/// One pass over a table.
#[pyclass(frozen, module = "pipetab._native")]
pub(crate) struct Scan {
    input: PathBuf,
    options: Options,
    origin: Origin,
    schema: Schema,
    worker: Worker,
    state: Mutex<State>,
    /// Rows that have been read, but not yet converted to dicts.
    ready: Mutex<VecDeque<Batch>>,
}

#[derive(Default)]
enum State {
    Open(Box<Reader>),
    Ended,
    /// Another thread is reading, or reading has failed or been interrupted.
    #[default]
    Unusable,
}

fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

#[pymethods]
impl Scan {
    #[new]
    fn new(py: Python<'_>, source: Source<'_>, options: &str) -> PyResult<Self> {
        let (worker, options) = (Worker::default(), errors::options(py, options)?.options);
        let (input, name) = (source.input(&worker), source.1.clone());
        let (reader, schema, options) = worker.run(py, move || {
            let mut reader = pipetab::read(input, &options)?;
            let none = || {
                Error::new(
                    ErrorKind::Refused,
                    format!("{} has no table", name.display()),
                )
            };
            let schema = reader.next_table()?.cloned().ok_or_else(none)?;
            Ok((reader, schema, options))
        })?;
        Ok(Self {
            input: source.1,
            options,
            origin: reader.origin().clone(),
            schema,
            worker,
            state: Mutex::new(State::Open(reader.into())),
            ready: Mutex::default(),
        })
    }

    #[getter]
    fn name(&self) -> &str {
        self.schema.name()
    }

    #[getter]
    fn fields(&self) -> Fields {
        fields(&self.schema)
    }

    /// Returns the next few thousand rows, or an empty list at the end.
    fn next_rows<'py>(&self, py: Python<'py>, maker: &RowMaker) -> PyResult<Bound<'py, PyList>> {
        if lock(&self.ready).is_empty() {
            let batches = self.read_on(py, Reader::next_batches)?;
            lock(&self.ready).extend(batches);
        }
        let (rows, batch) = (PyList::empty(py), lock(&self.ready).pop_front());
        let made = batch.map_or(Ok(()), |batch| maker.extend(&rows, &batch));
        // Close the scan on an error, since continuing would skip the rest of this batch.
        made.inspect_err(|_| self.close())?;
        Ok(rows)
    }

    fn close(&self) {
        let _reader = std::mem::take(&mut *lock(&self.state));
        lock(&self.ready).clear();
    }

    /// Returns an Arrow stream of the table. The stream calls `start` for a fresh scan only when
    /// its first rows are read, because DuckDB asks for a stream just to see its schema.
    fn arrow_stream<'py>(&self, start: Bound<'py, PyAny>) -> PyResult<Bound<'py, PyCapsule>> {
        let export = ArrowExport::new(&self.input, &self.origin, &self.schema, &self.options);
        let stream = Stream {
            schema: Arc::clone(export.schema()),
            export: Arc::new(Mutex::new(export)),
            start: start.clone().unbind(),
            scan: None,
            ready: VecDeque::new(),
            has_ended: false,
        };
        capsule::export(start.py(), stream)
    }
}

impl Scan {
    /// Returns the next batches from `read`. An empty result means that the file has ended and is
    /// valid.
    fn read_on<T: Send + 'static>(
        &self,
        py: Python<'_>,
        read: impl FnOnce(&mut Reader) -> pipetab::Result<Vec<T>> + Send + 'static,
    ) -> PyResult<Vec<T>> {
        let state = std::mem::take(&mut *lock(&self.state));
        let mut reader = match state {
            State::Open(reader) => reader,
            State::Ended => {
                *lock(&self.state) = State::Ended;
                return Ok(Vec::new());
            }
            State::Unusable => {
                let problem = "this scan is closed, has failed, or is being read by another thread";
                return Err(PyValueError::new_err(problem));
            }
        };
        let (items, reader) = self.worker.run(py, move || {
            let batches = read(&mut reader)?;
            if batches.is_empty() {
                reader.expect_end("the file has a further table")?;
            }
            Ok((batches, reader))
        })?;
        if items.is_empty() {
            *lock(&self.state) = State::Ended;
            errors::warn(py, &self.input, reader.warnings().clone())?;
        } else {
            *lock(&self.state) = State::Open(reader);
        }
        Ok(items)
    }
}

struct Stream {
    schema: SchemaRef,
    export: Arc<Mutex<ArrowExport>>,
    start: Py<PyAny>,
    scan: Option<Py<Scan>>,
    ready: VecDeque<RecordBatch>,
    has_ended: bool,
}

impl Stream {
    fn read_on(&mut self, py: Python<'_>) -> PyResult<()> {
        let scan = match self.scan.take() {
            Some(scan) => scan,
            None => self.start.call0(py)?.extract(py)?,
        };
        let (scan, export) = (self.scan.insert(scan).get(), Arc::clone(&self.export));
        let batches = scan.read_on(py, move |reader| {
            reader.next_record_batches(&mut lock(&export))
        })?;
        self.has_ended = batches.is_empty();
        self.ready = batches.into();
        if self.has_ended {
            let warnings = lock(&self.export).warnings().clone();
            errors::warn(py, &scan.input, warnings)?;
        }
        Ok(())
    }
}

impl Iterator for Stream {
    type Item = Result<RecordBatch, ArrowError>;

    fn next(&mut self) -> Option<Self::Item> {
        if self.ready.is_empty() && !self.has_ended {
            // The consumer may hold the GIL. `read_on` releases it, since the worker thread needs
            // it to read a file object.
            let read = Python::attach(|py| self.read_on(py).map_err(|error| error.to_string()));
            if let Err(message) = read {
                // The message becomes a C string, which cannot contain NUL.
                let message = message.replace('\0', "\\0");
                return Some(Err(ArrowError::ExternalError(message.into())));
            }
        }
        self.ready.pop_front().map(Ok)
    }
}

impl RecordBatchReader for Stream {
    fn schema(&self) -> SchemaRef {
        Arc::clone(&self.schema)
    }
}
