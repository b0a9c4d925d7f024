//! The output of sealing. A file's headers come first but depend on all its other lines, so they
//! are written last.

use std::fs::File;
use std::io::{self, BufRead, BufReader, BufWriter, Seek, SeekFrom, Write};
use std::ops::Range;

use pipetab_core::plumbing::{BLOCK_SIZE, Spool};

use crate::SealError;

pub(super) enum SealOutput<'a> {
    /// For an output that cannot seek. The lines are spooled, and copied out after the headers.
    Spooled {
        lines: Spool,
        out: &'a mut dyn Write,
    },
    /// For a file that is thrown away on failure. Room is left in it for the headers, so nothing is
    /// copied.
    Direct(&'a File),
}

/// The half of a [`SealOutput`] that takes the lines, on any thread.
pub(super) enum LineWriter<'d> {
    Spooled(BufWriter<&'d mut Spool>),
    Direct(BufWriter<&'d File>),
}

/// Marks an I/O error as coming from the output, and not from a working copy.
#[derive(Debug, thiserror::Error)]
#[error(transparent)]
struct OutputError(io::Error);

fn in_output<T>(outcome: io::Result<T>) -> io::Result<T> {
    outcome.map_err(|error| io::Error::other(OutputError(error)))
}

pub(super) fn failure(error: io::Error) -> SealError {
    match error.downcast() {
        Ok(OutputError(error)) => SealError::Write(error),
        Err(error) => SealError::Read(error),
    }
}

impl LineWriter<'_> {
    pub(super) fn append(&mut self, bytes: &[u8]) -> io::Result<()> {
        match self {
            Self::Spooled(spool) => spool.write_all(bytes),
            Self::Direct(file) => in_output(file.write_all(bytes)),
        }
    }

    /// Reserves `length` bytes here for the header lines, and returns their position.
    pub(super) fn leave_room(&mut self, length: usize) -> io::Result<u64> {
        match self {
            Self::Spooled(spool) => spool.flush().map(|()| spool.get_ref().len()),
            Self::Direct(file) => in_output(file.seek(SeekFrom::Current(length as i64)))
                .map(|end| end - length as u64),
        }
    }

    pub(super) fn finish(self) -> io::Result<()> {
        match self {
            Self::Spooled(mut spool) => spool.flush(),
            Self::Direct(mut file) => in_output(file.flush()),
        }
    }
}

impl<'a> SealOutput<'a> {
    pub(super) fn spooled(out: &'a mut dyn Write) -> Self {
        let lines = Spool::default();
        Self::Spooled { lines, out }
    }

    pub(super) fn lines(&mut self) -> LineWriter<'_> {
        match self {
            Self::Spooled { lines, .. } => {
                LineWriter::Spooled(BufWriter::with_capacity(BLOCK_SIZE / 2, lines))
            }
            Self::Direct(file) => {
                LineWriter::Direct(BufWriter::with_capacity(BLOCK_SIZE / 2, file))
            }
        }
    }

    /// Puts the headers where [`LineWriter::leave_room`] said, which completes the output.
    pub(super) fn complete(self, headers: &str, at: u64) -> io::Result<()> {
        match self {
            Self::Spooled { lines, out } => {
                let end = lines.len();
                copy(&lines, 0..at, out)?;
                in_output(out.write_all(headers.as_bytes()))?;
                copy(&lines, at..end, out)?;
                in_output(out.flush())
            }
            Self::Direct(mut file) => in_output(
                file.seek(SeekFrom::Start(at))
                    .and_then(|_| file.write_all(headers.as_bytes())),
            ),
        }
    }
}

fn copy(lines: &Spool, range: Range<u64>, out: &mut dyn Write) -> io::Result<()> {
    let mut from = BufReader::with_capacity(BLOCK_SIZE, lines.read(range));
    while let bytes @ [_, ..] = from.fill_buf()? {
        let length = bytes.len();
        in_output(out.write_all(bytes))?;
        from.consume(length);
    }
    Ok(())
}

/// Writes all of `text` to the output.
pub(super) fn deliver(text: Spool, out: &mut dyn Write) -> Result<(), SealError> {
    copy(&text, 0..text.len(), out).map_err(failure)?;
    out.flush().map_err(SealError::Write)
}
