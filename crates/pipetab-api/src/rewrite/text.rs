//! The text of a file that is being rewritten. Past 2 MiB it is kept in a temporary file.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::num::NonZeroUsize;

use pipetab_convert::plumbing::Seekable;
use pipetab_core::Diagnostics;
use pipetab_core::plumbing::{BLOCK_SIZE, Spool};

use crate::format::NativeFormat;
use crate::sealing::verify::is_sealed;

/// The whole of a file, unpacked, and the means to check it.
#[derive(Debug, Clone)]
pub(super) struct FileText {
    pub(super) format: NativeFormat,
    pub(super) bytes: Seekable,
    pub(super) threads: NonZeroUsize,
}

impl FileText {
    /// The same file with another text.
    pub(super) fn with_text(&self, text: Spool) -> Self {
        let bytes = text.into();
        Self { bytes, ..*self }
    }

    pub(super) fn reader(&self) -> impl BufRead + use<> {
        let room = self.bytes.len().min(BLOCK_SIZE as u64);
        BufReader::with_capacity(room as usize + 1, self.bytes.reader())
    }

    /// Adds what `validate` would report.
    pub(super) fn check(&self, mut found: Diagnostics) -> io::Result<Diagnostics> {
        self.format
            .check(self.bytes.reader(), self.threads, &mut found)?;
        Ok(found)
    }

    pub(super) fn is_sealed(&self) -> io::Result<bool> {
        is_sealed(self.format, self.bytes.reader())
    }

    /// Whether any line ends in CRLF.
    pub(super) fn has_crlf(&self) -> io::Result<bool> {
        let (mut text, mut follows_cr) = (self.reader(), false);
        while let bytes @ [first, ..] = text.fill_buf()? {
            if follows_cr && *first == b'\n' || memchr::memmem::find(bytes, b"\r\n").is_some() {
                return Ok(true);
            }
            follows_cr = bytes.ends_with(b"\r");
            let length = bytes.len();
            text.consume(length);
        }
        Ok(false)
    }

    /// Whether `write` writes exactly this text. It is stopped at the first difference.
    pub(super) fn is_written_by(
        &self,
        write: impl FnOnce(&mut (dyn Write + Send)) -> io::Result<()>,
    ) -> io::Result<bool> {
        let mut comparison = Comparison {
            expected: self.reader(),
            differs: false,
        };
        match write(&mut comparison) {
            _ if comparison.differs => Ok(false),
            written => written.and_then(|()| Ok(comparison.expected.fill_buf()?.is_empty())),
        }
    }

    pub(super) fn equals(&self, mut other: impl Read) -> io::Result<bool> {
        self.is_written_by(|out| io::copy(&mut other, out).map(drop))
    }

    pub(super) fn to_vec(&self) -> io::Result<Vec<u8>> {
        let mut bytes = Vec::with_capacity(self.bytes.len() as usize);
        self.bytes.reader().read_to_end(&mut bytes).map(|_| bytes)
    }
}

/// A writer that fails once it is given other bytes than those expected.
struct Comparison<R> {
    expected: R,
    differs: bool,
}

impl<R: BufRead> Write for Comparison<R> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let expected = self.expected.fill_buf()?;
        let length = expected.len().min(bytes.len());
        if expected[..length] != bytes[..length] || (length == 0 && !bytes.is_empty()) {
            self.differs = true;
            return Err(io::ErrorKind::InvalidData.into());
        }
        self.expected.consume(length);
        Ok(length)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
