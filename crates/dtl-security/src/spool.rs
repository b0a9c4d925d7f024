//! Private storage for what has to be read twice, or is too large to hold.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::ops::Range;

use tempfile::SpooledTempFile;

/// Bytes in memory, or past a few MiB in a temporary file that has no name: no other process can
/// open it by one, and it ends with this process however that ends.
#[derive(Debug)]
pub(crate) struct Spool {
    file: SpooledTempFile,
    length: u64,
}

impl Default for Spool {
    fn default() -> Self {
        Self {
            file: SpooledTempFile::new(2 * 1024 * 1024),
            length: 0,
        }
    }
}

impl Spool {
    pub(crate) fn len(&self) -> u64 {
        self.length
    }

    /// Adds to the end. All appending comes before any reading.
    pub(crate) fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        self.length += bytes.len() as u64;
        self.file.write_all(bytes).map_err(|error| {
            io::Error::new(
                error.kind(),
                format!("no room for a working copy in the temporary folder: {error}"),
            )
        })
    }

    pub(crate) fn read(&mut self, range: Range<u64>) -> io::Result<impl Read + Send> {
        self.file.seek(SeekFrom::Start(range.start))?;
        Ok((&mut self.file).take(range.end - range.start))
    }

    pub(crate) fn read_all(&mut self) -> io::Result<impl Read + Send> {
        self.read(0..self.length)
    }

    pub(crate) fn into_reader(mut self) -> io::Result<SpooledTempFile> {
        self.file.rewind()?;
        Ok(self.file)
    }

    /// A reader that keeps a copy of all it reads. Later passes use the copy, so they see exactly
    /// what the first one checked, even if the input is a pipe or changes on disk.
    pub(crate) fn tee<R: Read>(&mut self, input: R) -> Tee<'_, R> {
        Tee { input, copy: self }
    }
}

pub(crate) struct Tee<'a, R> {
    input: R,
    copy: &'a mut Spool,
}

impl<R: Read> Read for Tee<'_, R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let length = self.input.read(buffer)?;
        self.copy.append(&buffer[..length])?;
        Ok(length)
    }
}
