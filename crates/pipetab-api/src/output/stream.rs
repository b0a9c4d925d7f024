//! Writing to pipes, terminals and devices, where output cannot be undone.

use std::io::{self, BufWriter, Write};

/// Discards what is written once the reader has gone.
///
/// The command then runs to its end, so a mistake late in the input still fails it.
#[derive(Debug)]
pub struct Pipe<W> {
    /// `None` once it is closed.
    writer: Option<W>,
}

impl<W> Pipe<W> {
    /// Wraps `writer`.
    pub fn new(writer: W) -> Self {
        Self {
            writer: Some(writer),
        }
    }

    fn unless_closed<T>(
        &mut self,
        otherwise: T,
        act: impl FnOnce(&mut W) -> io::Result<T>,
    ) -> io::Result<T> {
        match self.writer.as_mut().map(act) {
            Some(Err(error)) if error.kind() == io::ErrorKind::BrokenPipe => self.writer = None,
            Some(outcome) => return outcome,
            None => {}
        }
        Ok(otherwise)
    }
}

impl<W: Write> Write for Pipe<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.unless_closed(bytes.len(), |writer| writer.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        self.unless_closed((), Write::flush)
    }
}

const HELD_BYTES: usize = 4 * 1024 * 1024;

/// Holds back the first [`HELD_BYTES`], so that a small input with a mistake gives no output.
pub(super) struct Held<W: Write> {
    /// `None` once the held bytes have been written.
    held: Option<Vec<u8>>,
    writer: BufWriter<W>,
}

impl<W: Write> Held<W> {
    pub(super) fn new(writer: W) -> Self {
        Self {
            held: Some(Vec::new()),
            writer: BufWriter::new(writer),
        }
    }

    fn release(&mut self) -> io::Result<()> {
        let held = self.held.take();
        held.map_or(Ok(()), |held| self.writer.write_all(&held))
    }

    pub(super) fn commit(mut self) -> io::Result<()> {
        self.release()?;
        self.writer.flush()
    }
}

impl<W: Write> Write for Held<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        match &mut self.held {
            Some(held) if held.len() + bytes.len() <= HELD_BYTES => held.write(bytes),
            _ => self.release().and_then(|()| self.writer.write(bytes)),
        }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.writer.flush()
    }
}
