//! Going through a text of any size, a token or a value at a time.

use std::io::{self, Read};

use pipetab_core::plumbing::{BLOCK_SIZE, Position};
use pipetab_core::{Diagnostic, limits};

use super::codes;
use super::extent::{Extent, Reach, skip_space};
use super::stop::Stop;
use crate::input::decode::Text;

/// The depth limit is for a cell, so that whatever DTL holds comes back from JSON.
pub(super) const ROW_DEPTH: usize = limits::JSON_DEPTH + 1;

pub(super) struct Scanner {
    input: Box<dyn Read + Send>,
    ended: bool,
    buffer: Vec<u8>,
    /// How much of `buffer` is consumed.
    at: usize,
    position: Position,
}

impl Scanner {
    pub(super) fn open(text: &Text) -> io::Result<Self> {
        Ok(Self::new(text.reader()?, text.offset()))
    }

    pub(super) fn new(input: impl Read + Send + 'static, offset: u64) -> Self {
        Self {
            input: Box::new(input),
            ended: false,
            buffer: Vec::new(),
            at: 0,
            position: Position {
                offset,
                ..Position::START
            },
        }
    }

    pub(super) fn position(&self) -> Position {
        self.position
    }

    /// The bytes that are read and not yet consumed.
    pub(super) fn ahead(&self) -> &[u8] {
        &self.buffer[self.at..]
    }

    pub(super) fn consume(&mut self, length: usize) {
        self.position.advance(&self.buffer[self.at..][..length]);
        self.at += length;
    }

    /// Reads on, and tells whether there was more.
    fn fill(&mut self) -> io::Result<bool> {
        if self.ended {
            return Ok(false);
        }
        self.buffer.drain(..std::mem::take(&mut self.at));
        let mut part = self.input.by_ref().take(BLOCK_SIZE as u64);
        let length = part.read_to_end(&mut self.buffer)?;
        self.ended = length < BLOCK_SIZE;
        Ok(length > 0)
    }

    /// Reads until `length` bytes are ahead, or all that there are.
    pub(super) fn want(&mut self, length: usize) -> io::Result<()> {
        while self.ahead().len() < length && self.fill()? {}
        Ok(())
    }

    /// Goes forward to `offset`, or to the end.
    pub(super) fn skip_to(&mut self, offset: u64) -> io::Result<()> {
        loop {
            let left = offset.saturating_sub(self.position.offset);
            self.consume(left.min(self.ahead().len() as u64) as usize);
            if self.position.offset >= offset || !self.fill()? {
                return Ok(());
            }
        }
    }

    /// Consumes whitespace, and shows the byte after it.
    pub(super) fn peek(&mut self) -> io::Result<Option<u8>> {
        loop {
            self.consume(skip_space(self.ahead(), 0));
            let next = self.ahead().first().copied();
            if next.is_some() || !self.fill()? {
                return Ok(next);
            }
        }
    }

    /// Consumes `mark` if it comes next.
    pub(super) fn eat(&mut self, mark: u8) -> io::Result<bool> {
        let found = self.peek()? == Some(mark);
        self.consume(found.into());
        Ok(found)
    }

    pub(super) fn expect(&mut self, mark: u8) -> Result<(), Stop> {
        self.eat(mark)?.then_some(()).ok_or(Stop::Malformed)
    }

    /// Reads until the whole of the next value is ahead, and gives its length.
    pub(super) fn measure(&mut self) -> Result<usize, Stop> {
        let mut extent = Extent::new(self.peek()?.ok_or(Stop::Malformed)?, ROW_DEPTH);
        loop {
            match extent.follow(self.ahead()) {
                Reach::End(0) => return Err(Stop::Malformed),
                Reach::End(length) if length <= limits::LINE_BYTES => return Ok(length),
                Reach::TooDeep(at) => return Err(self.too_deep(at)),
                Reach::More if extent.next <= limits::LINE_BYTES => {
                    self.fill()?.then_some(()).ok_or(Stop::Malformed)?;
                }
                _ => return Err(self.too_long()),
            }
        }
    }

    /// The text of the next value, which is not consumed.
    pub(super) fn value(&mut self) -> Result<&str, Stop> {
        let length = self.measure()?;
        str::from_utf8(&self.ahead()[..length]).map_err(|_| Stop::Malformed)
    }

    /// Consumes a value of any length, and of up to `deepest` levels.
    pub(super) fn skip_value(&mut self, deepest: usize) -> Result<(), Stop> {
        let extent = Extent::new(self.peek()?.ok_or(Stop::Malformed)?, deepest);
        let start = self.position;
        self.skip(extent)?;
        (self.position != start)
            .then_some(())
            .ok_or(Stop::Malformed)
    }

    /// Consumes the rest of an array of rows, whose `[` is behind.
    pub(super) fn skip_rows(&mut self) -> Result<(), Stop> {
        let mut extent = Extent::new(b'[', ROW_DEPTH + 1);
        extent.follow(b"[");
        extent.next = 0;
        self.skip(extent)
    }

    fn skip(&mut self, mut extent: Extent) -> Result<(), Stop> {
        loop {
            match extent.follow(self.ahead()) {
                Reach::End(length) => {
                    self.consume(length);
                    return Ok(());
                }
                Reach::TooDeep(at) => return Err(self.too_deep(at)),
                Reach::More => {
                    extent.next -= self.ahead().len();
                    self.consume(self.ahead().len());
                    self.fill()?.then_some(()).ok_or(Stop::Malformed)?;
                }
            }
        }
    }

    /// Calls `visit` before each item of the array or object whose opening bracket is behind.
    pub(super) fn each_item(
        &mut self,
        close: u8,
        mut visit: impl FnMut(&mut Self) -> Result<(), Stop>,
    ) -> Result<(), Stop> {
        if self.eat(close)? {
            return Ok(());
        }
        loop {
            self.peek()?;
            visit(self)?;
            if !self.eat(b',')? {
                return self.expect(close);
            }
        }
    }

    fn too_deep(&self, at: usize) -> Stop {
        let mut position = self.position;
        position.advance(&self.ahead()[..at]);
        let message = "this value is nested deeper than the limit of 128 levels";
        let error = Diagnostic::new(codes::TOO_DEEP, message);
        Stop::refused(error.with_help("flatten it"), position)
    }

    fn too_long(&self) -> Stop {
        let message = "this row is longer than the limit of 16 MiB";
        let help = "if it holds the rows, move their array to the top of the file";
        let error = Diagnostic::new(codes::ROW_TOO_LONG, message).with_help(help);
        Stop::Refused {
            error: error.at(self.position.place()),
            until: self.position.offset + limits::LINE_BYTES as u64,
        }
    }
}
