//! Paths, bytes and file objects as the library's inputs and outputs.

use std::io::{self, BufWriter, Cursor, Read, Write};
use std::path::{Path, PathBuf};

use pipetab::plumbing::output::Output;
use pipetab::{Error, Input};
use pyo3::prelude::*;
use pyo3::types::{PyBytes, PyString};

use crate::errors;
use crate::worker::Worker;

/// The number of bytes to read from or write to a file object in one call.
const BLOCK_BYTES: usize = 256 * 1024;

/// A path, bytes or a read function, and its name for messages.
#[derive(FromPyObject)]
pub(crate) struct Source<'py>(Bound<'py, PyAny>, pub(crate) PathBuf);

/// A path or a write function, and its name for messages.
pub(crate) type Target<'py> = (Bound<'py, PyAny>, PathBuf);

impl Source<'_> {
    pub(crate) fn input(&self, worker: &Worker) -> Input {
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
        worker.watch(input.name(name))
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

/// Wraps a Python function that writes all the bytes that it is given.
struct FileWriter(Py<PyAny>);

impl Write for FileWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        with_python(|py| self.0.call1(py, (PyBytes::new(py, bytes),)))?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

/// Runs `call` with the GIL. Fails if the interpreter has shut down, which abandoned work may
/// outlive.
fn with_python<T>(call: impl FnOnce(Python<'_>) -> PyResult<T>) -> io::Result<T> {
    let outcome = Python::try_attach(call).ok_or(io::ErrorKind::BrokenPipe)?;
    outcome.map_err(io::Error::other)
}

/// Where a result goes.
pub(crate) struct Destination {
    worker: Worker,
    writer: Writer,
}

enum Writer {
    Path(Box<Output>),
    Function(BufWriter<FileWriter>),
}

impl Destination {
    /// Runs `work` to write to `target`, a path or a function. For a path, `open` first makes the
    /// output, and may change `state` for `work`. The output is committed only if `work` succeeds.
    pub(crate) fn fill<S: Send + 'static, T: Send + 'static>(
        (target, name): &Target<'_>,
        worker: &Worker,
        mut state: S,
        open: fn(&mut S, &Path) -> pipetab::Result<Output>,
        work: impl FnOnce(S, &mut Self) -> pipetab::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        let py = target.py();
        let path = target.is_instance_of::<PyString>().then(|| name.clone());
        let (function, watched) = (FileWriter(target.clone().unbind()), worker.clone());
        let (value, writer) = worker.run(py, move || {
            let writer = match path {
                Some(path) => Writer::Path(open(&mut state, &path)?.into()),
                None => Writer::Function(BufWriter::with_capacity(BLOCK_BYTES, function)),
            };
            let mut destination = Self {
                worker: watched,
                writer,
            };
            Ok((work(state, &mut destination)?, destination.writer))
        })?;
        // Commit on this thread. The worker keeps running after Ctrl-C, and would still replace the
        // file.
        let committed = py.detach(|| writer.commit());
        committed.map_err(|error| errors::raise(py, error))?;
        Ok(value)
    }

    fn writer(&mut self) -> io::Result<&mut dyn Write> {
        self.worker.check()?;
        Ok(match &mut self.writer {
            Writer::Path(output) => output,
            Writer::Function(writer) => writer,
        })
    }
}

impl Write for Destination {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.writer()?.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer()?.flush()
    }
}

impl Writer {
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
