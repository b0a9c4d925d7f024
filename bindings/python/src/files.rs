//! Paths, bytes and file objects as the library's inputs and outputs.

use std::io::{self, BufWriter, Cursor, Read, Write};
use std::path::{Path, PathBuf};

use pipetab::{Error, Input, Options};
use pipetab_cli::Output;
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::call::Call;
use crate::errors;

/// How much passes to or from a file object in one call.
const BLOCK_BYTES: usize = 256 * 1024;

/// A path, bytes or a function that reads, and what messages call it.
#[derive(FromPyObject)]
pub(crate) struct Source<'py>(Bound<'py, PyAny>, pub(crate) PathBuf);

impl Source<'_> {
    pub(crate) fn input(&self, call: &Call) -> PyResult<Input> {
        let Self(content, name) = self;
        let input = if content.is_instance_of::<PyString>() {
            Input::path(name)
        } else if let Ok(bytes) = content.cast::<PyBytes>() {
            Input::bytes(bytes.as_bytes())
        } else {
            Input::reader(FileReader {
                read: content.clone().unbind(),
                block: Cursor::default(),
            })
        };
        Ok(call.watch(input.name(name)))
    }
}

struct FileReader {
    read: Py<PyAny>,
    block: Cursor<Vec<u8>>,
}

impl Read for FileReader {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if self.block.position() == self.block.get_ref().len() as u64 {
            self.block = Cursor::new(with_python(|py| {
                let block = self.read.bind(py).call1((BLOCK_BYTES,))?;
                Ok(block.cast::<PyBytes>()?.as_bytes().to_vec())
            })?);
        }
        self.block.read(buffer)
    }
}

/// A function that writes all of the bytes that it is given.
pub(crate) struct FileWriter(Py<PyAny>);

impl Write for FileWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        with_python(|py| self.0.call1(py, (PyBytes::new(py, bytes),)))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Work that was abandoned may outlive the interpreter.
fn with_python<T>(call: impl FnOnce(Python<'_>) -> PyResult<T>) -> io::Result<T> {
    let outcome = Python::try_attach(call).ok_or(io::ErrorKind::BrokenPipe)?;
    outcome.map_err(io::Error::other)
}

/// Where a result goes.
pub(crate) enum Destination {
    /// A file that is replaced whole or not at all, as by the command.
    Path(Box<Output>),
    Function(BufWriter<FileWriter>),
}

impl Destination {
    /// Runs `work` on the path or the function in `target`, and keeps its output if it succeeds.
    pub(crate) fn fill<T: Send + 'static>(
        target: &Bound<'_, PyAny>,
        call: &Call,
        options: Options,
        work: impl FnOnce(&mut (dyn Write + Send), &Options) -> pipetab::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let py = target.py();
        let path = match target.is_instance_of::<PyString>() {
            true => Some(target.extract::<PathBuf>()?),
            false => None,
        };
        let function = FileWriter(target.clone().unbind());
        let (value, destination) = call.run(py, move || {
            let mut destination = match path {
                Some(path) => Self::at(&path, &options)?,
                None => Self::Function(BufWriter::with_capacity(BLOCK_BYTES, function)),
            };
            let value = match &mut destination {
                Self::Path(output) => work(output, &options)?,
                Self::Function(writer) => work(writer, &options)?,
            };
            Ok((value, destination))
        })?;
        // Not on the other thread, which would go on to replace the file after Ctrl-C.
        let committed = py.detach(|| destination.commit());
        committed.map_err(|error| errors::raise(py, error))?;
        Ok(value)
    }

    fn at(path: &Path, options: &Options) -> pipetab::Result<Self> {
        // The command takes `-` for its standard output.
        let path = if path == "-" { "./-".as_ref() } else { path };
        Output::for_reading(Some(path), options).map(|output| Self::Path(output.into()))
    }

    fn commit(self) -> pipetab::Result<()> {
        match self {
            Self::Path(output) => output.commit(),
            Self::Function(mut writer) => {
                let flushed = writer.flush();
                flushed.map_err(|error| Error::write("the output", error))
            }
        }
    }
}
