//! Input for the readers that need more than one pass.

use std::fs::{self, File};
use std::io::{self, Read};

use pipetab_convert::plumbing::Replay;
use pipetab_core::{Diagnostic, limits};

use super::{Bytes, Compression, Foreign, Input};
use crate::{codes, progress};

impl Input {
    /// What [`Input::bytes`] gave: in place if it is a plain file, and otherwise copied aside.
    pub(crate) fn replay(&self, format: Foreign, bytes: Bytes) -> io::Result<Replay> {
        let replay = match self.in_place()? {
            Some(replay) => replay,
            None if matches!(format, Foreign::Xlsx | Foreign::Parquet) => Replay::spool(bytes)?,
            None => Replay::spool(Bounded { bytes, unbroken: 0 })?,
        };
        Ok(progress::watch_passes(replay))
    }

    fn in_place(&self) -> io::Result<Option<Replay>> {
        let is_file = |path: &_| fs::metadata(path).is_ok_and(|metadata| metadata.is_file());
        let Some(path) = self.path().filter(is_file) else {
            return Ok(None);
        };
        let replay = Replay::file(File::open(path)?)?;
        let mut magic = Vec::new();
        replay
            .reader()
            .take(Compression::MAGIC_BYTES as u64)
            .read_to_end(&mut magic)?;
        Ok(Compression::of_magic(&magic)
            .or(Compression::of_path(path))
            .is_none()
            .then_some(replay))
    }
}

/// All of a text, for a command that rewrites it.
pub(crate) fn read_whole(bytes: Bytes) -> io::Result<Vec<u8>> {
    let mut whole = Vec::new();
    Bounded { bytes, unbroken: 0 }.read_to_end(&mut whole)?;
    Ok(whole)
}

/// Text that fails where no line and no JSON row can still be within the limit. The reader would
/// say so too, but only after an endless line had filled the disk.
struct Bounded {
    bytes: Bytes,
    /// How much has been read since anything that may end a row.
    unbroken: usize,
}

impl Read for Bounded {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        // UTF-32 takes four bytes for one.
        const MOST: usize = 4 * limits::LINE_BYTES + 1024;
        let length = self.bytes.read(buffer)?;
        self.unbroken = match memchr::memrchr3(b'\n', b'\r', b'}', &buffer[..length]) {
            Some(last) => length - last,
            None => self.unbroken + length,
        };
        if self.unbroken > MOST {
            let mistake = Diagnostic::new(
                codes::ENDLESS_LINE,
                "a line is longer than the limit of 16 MiB",
            );
            return Err(io::Error::new(io::ErrorKind::InvalidData, mistake));
        }
        Ok(length)
    }
}
