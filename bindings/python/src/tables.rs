//! Loads, exports and writes whole tables.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use arrow_array::RecordBatchIterator;
use pipetab::dtl::plumbing::{RawTable, raw_tables};
use pipetab::plumbing::frames::{self, ArrowExport, Frame, LoadedTable};
use pipetab::plumbing::output::{self, Output};
use pipetab::plumbing::{Batch, Origin, output_format};
use pipetab::{Column, Diagnostics, Error, ErrorKind, Options, Schema};
use pyo3::prelude::*;
use pyo3::types::{PyCapsule, PyList};

use crate::files::{Destination, Source, Target};
use crate::from_python::Dicts;
use crate::to_python::RowMaker;
use crate::worker::Worker;
use crate::{capsule, errors};

/// The name and the DTL type of each column.
pub(crate) type Fields = Vec<(String, String)>;

/// The version, domain and profile of a DTL file.
pub(crate) type Header = (String, String, String);

pub(crate) fn fields(schema: &Schema) -> Fields {
    let columns = schema.columns().iter();
    Vec::from_iter(columns.map(|column| (column.name().to_owned(), column.ty().to_string())))
}

pub(crate) fn header(origin: &Origin) -> Option<Header> {
    match origin.clone() {
        Origin::Dtl {
            version,
            domain,
            profile,
        } => Some((version, domain, profile)),
        _ => None,
    }
}

fn columns(fields: Fields) -> pipetab::Result<Vec<Column>> {
    // Parse the type with a dummy name, since DTL's limits on names do not apply to other formats.
    let column = |(name, ty): (String, String)| match &pipetab::parse_schema(&format!("x:{ty}"))?[..]
    {
        [column] => Ok(Column::new(name, column.ty().clone())),
        _ => Err(Error::new(
            ErrorKind::Usage,
            format!("`{ty}` is not one type"),
        )),
    };
    fields.into_iter().map(column).collect()
}

/// A table whose rows are still in the library's batches.
#[pyclass(frozen, module = "pipetab._native")]
pub(crate) struct Table {
    rows: Arc<LoadedTable>,
    input: PathBuf,
    options: Arc<Options>,
}

#[pymethods]
impl Table {
    /// Builds a table from dicts. Without `fields`, the types are inferred from the values. If
    /// there are no rows either, the columns come from the `schema` option.
    #[new]
    fn new(
        name: &str,
        fields: Option<Fields>,
        rows: &Bound<'_, PyAny>,
        header: Option<Header>,
        options: &str,
    ) -> PyResult<Self> {
        let raise = |error| errors::raise(rows.py(), error);
        let (dicts, options) = (
            Dicts::new(name, rows)?,
            errors::options(rows.py(), options)?.options,
        );
        let columns = match fields {
            Some(fields) => columns(fields).map_err(raise)?,
            None if dicts.is_empty() => options.schema.clone(),
            None => dicts.infer_columns()?,
        };
        let schema = Arc::new(Schema::new(name, columns));
        let checked = schema.check();
        checked.map_err(|problem| raise(Error::new(ErrorKind::Refused, problem)))?;
        let origin = header.map_or(Origin::Other, |(version, domain, profile)| Origin::Dtl {
            version,
            domain,
            profile,
        });
        let batches = dicts.batches(&schema)?;
        Ok(Self {
            rows: Arc::new(LoadedTable {
                origin,
                schema,
                batches,
            }),
            input: name.into(),
            options: options.into(),
        })
    }

    #[getter]
    fn name(&self) -> &str {
        self.rows.schema.name()
    }

    #[getter]
    fn fields(&self) -> Fields {
        fields(&self.rows.schema)
    }

    #[getter]
    fn header(&self) -> Option<Header> {
        header(&self.rows.origin)
    }

    fn __len__(&self) -> usize {
        self.rows.batches.iter().map(Batch::len).sum()
    }

    fn rows<'py>(&self, py: Python<'py>, maker: &RowMaker) -> PyResult<Bound<'py, PyList>> {
        let rows = PyList::empty(py);
        for batch in &self.rows.batches {
            maker.extend(&rows, batch)?;
        }
        Ok(rows)
    }

    /// Returns an Arrow stream of the table. All rows are converted first, so that a value that
    /// does not fit raises pipetab's exception instead of the consumer's.
    fn arrow_stream<'py>(&self, py: Python<'py>) -> PyResult<Bound<'py, PyCapsule>> {
        let table = Arc::clone(&self.rows);
        let mut export = ArrowExport::new(&self.input, &table.origin, &table.schema, &self.options);
        let work = move || Ok((export.export(&table.batches)?, export));
        let (batches, export) = Worker::default().run(py, work)?;
        errors::warn(py, &self.input, export.warnings().clone())?;
        let batches = batches.into_iter().map(Ok);
        capsule::export(
            py,
            RecordBatchIterator::new(batches, Arc::clone(export.schema())),
        )
    }
}

/// The tables of a file, and its diagnostics as JSON.
#[pyfunction]
pub(crate) fn load(
    py: Python<'_>,
    source: Source<'_>,
    options: &str,
) -> PyResult<(Vec<Table>, String)> {
    let (worker, options) = (Worker::default(), errors::options(py, options)?.options);
    let input = source.input(&worker);
    let work = move || Ok((frames::load(input, &options)?, Arc::new(options)));
    let ((tables, found), options) = worker.run(py, work)?;
    let table = |rows| Table {
        rows: Arc::new(rows),
        input: source.1.clone(),
        options: Arc::clone(&options),
    };
    Ok((
        tables.into_iter().map(table).collect(),
        errors::report(found),
    ))
}

/// Writes tables, each of which is a [`Table`] or the capsule of an Arrow stream.
#[pyfunction]
pub(crate) fn dump(
    tables: Vec<(String, Bound<'_, PyAny>)>,
    target: Target<'_>,
    options: &str,
) -> PyResult<()> {
    let py = target.0.py();
    let given = errors::options(py, options)?;
    let to = output_format(given.to, Some(&target.1)).map_err(|error| errors::raise(py, error))?;
    let frame = |(name, rows): (String, Bound<'_, PyAny>)| match rows.cast::<Table>() {
        Ok(table) => Ok((name, Frame::Loaded(Arc::clone(&table.get().rows)))),
        Err(_) => Ok((name, Frame::Arrow(Box::new(capsule::import(rows.cast()?)?)))),
    };
    let frames = tables.into_iter().map(frame).collect::<PyResult<_>>()?;
    let open = |(options, losses): &mut (Options, Diagnostics), path: &Path| {
        let target = output::Target::lock(path, || ());
        *losses = target.check_conversion(None, options)?;
        Output::plain(&target, options)
    };
    let work = move |(options, mut warnings): (Options, Diagnostics), out: &mut Destination| {
        warnings.absorb(frames::write_frames(frames, to, out, &options)?);
        Ok(warnings)
    };
    let state = (given.options, Diagnostics::new());
    let warnings = Destination::fill(&target, &Worker::default(), state, open, work)?;
    errors::warn(py, &target.1, warnings)
}

/// A table's name, its fields, and the text of each cell.
type Split = (String, Fields, Vec<Vec<String>>);

/// Splits DTL text into its header and tables, even if it has errors.
#[pyfunction]
pub(crate) fn split_dtl(py: Python<'_>, text: &str) -> (Option<Header>, Vec<Split>) {
    let (origin, tables) = py.detach(|| raw_tables(text));
    let split = |RawTable { schema, rows }| (schema.name().to_owned(), fields(&schema), rows);
    (header(&origin), tables.into_iter().map(split).collect())
}
