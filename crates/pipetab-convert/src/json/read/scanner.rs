//! Scans JSON text of any size, one token or value at a time.

use std::io::{self, Read};

use pipetab_core::plumbing::json::skip_space;
use pipetab_core::plumbing::simd::Window;
use pipetab_core::plumbing::{BLOCK_SIZE, Position, option};
use pipetab_core::{Diagnostic, limits, message};

use super::codes;
use super::error::PassError;
use crate::input::decode::DecodedInput;

/// The depth limit applies to a cell, and a row adds one level. Any value that DTL can hold can
/// therefore be read back from JSON.
pub(super) const ROW_DEPTH: usize = limits::JSON_DEPTH + 1;

/// Read past what is wanted, so that looking for the next row seldom has to read again.
const SPARE_BYTES: usize = 64;

pub(super) struct JsonScanner {
    input: Box<dyn Read + Send>,
    ended: bool,
    /// It never shrinks, since `read_to_end` would fill it with zeros before each read.
    buffer: Vec<u8>,
    /// How much of `buffer` is consumed, and how much is read.
    at: usize,
    end: usize,
    position: Position,
}

impl JsonScanner {
    pub(super) fn open(text: &DecodedInput) -> io::Result<Self> {
        Ok(Self::new(text.reader()?, text.offset()))
    }

    pub(super) fn new(input: impl Read + Send + 'static, offset: u64) -> Self {
        Self {
            input: Box::new(input),
            ended: false,
            buffer: Vec::new(),
            at: 0,
            end: 0,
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
        &self.buffer[self.at..self.end]
    }

    pub(super) fn consume(&mut self, length: usize) {
        self.position
            .advance(&self.buffer[self.at..self.end][..length]);
        self.at += length;
    }

    /// Reads another block, and returns whether there was more input.
    fn fill(&mut self) -> io::Result<bool> {
        self.fill_with(BLOCK_SIZE)
    }

    fn fill_with(&mut self, bytes: usize) -> io::Result<bool> {
        if self.ended {
            return Ok(false);
        }
        self.buffer.copy_within(self.at..self.end, 0);
        self.end -= std::mem::take(&mut self.at);
        let (before, wanted) = (self.end, self.end + bytes);
        while self.end < wanted && !self.ended {
            // A small file should not pay for a whole block.
            let room = wanted.min(2 * self.buffer.len() + 4096);
            self.buffer.resize(room.max(self.buffer.len()), 0);
            match self.input.read(&mut self.buffer[self.end..room]) {
                Ok(length) => (self.end, self.ended) = (self.end + length, length == 0),
                Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
                Err(error) => return Err(error),
            }
        }
        Ok(self.end > before)
    }

    /// Reads until `length` bytes are buffered, or the input ends.
    pub(super) fn want(&mut self, length: usize) -> io::Result<()> {
        // Reading much more would leave more to be moved the next time.
        if let missing @ 1.. = length.saturating_sub(self.ahead().len()) {
            self.fill_with(missing.max(length / 2) + SPARE_BYTES)?;
        }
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

    /// Consumes whitespace and returns the next byte without consuming it.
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

    pub(super) fn expect(&mut self, mark: u8) -> Result<(), PassError> {
        self.eat(mark)?.then_some(()).ok_or(PassError::Malformed)
    }

    /// Reads until the whole of the next value is buffered, and returns its length.
    pub(super) fn measure(&mut self) -> Result<usize, PassError> {
        let mut extent = Extent::new(self.peek()?.ok_or(PassError::Malformed)?, ROW_DEPTH);
        loop {
            match extent.follow(self.ahead()) {
                Reach::End(0) => return Err(PassError::Malformed),
                Reach::End(length) if length <= limits::LINE_BYTES => return Ok(length),
                Reach::TooDeep(at) => return Err(self.too_deep(at)),
                Reach::More if extent.next <= limits::LINE_BYTES => {
                    self.fill()?.then_some(()).ok_or(PassError::Malformed)?;
                }
                _ => return Err(self.too_long()),
            }
        }
    }

    /// The text of the next value, which is not consumed.
    pub(super) fn value(&mut self) -> Result<&str, PassError> {
        let length = self.measure()?;
        str::from_utf8(&self.ahead()[..length]).map_err(|_| PassError::Malformed)
    }

    /// Consumes a value of any length that nests at most `deepest` levels.
    pub(super) fn skip_value(&mut self, deepest: usize) -> Result<(), PassError> {
        let extent = Extent::new(self.peek()?.ok_or(PassError::Malformed)?, deepest);
        let start = self.position;
        self.skip(extent)?;
        (self.position != start)
            .then_some(())
            .ok_or(PassError::Malformed)
    }

    /// Consumes the rest of an array of rows whose `[` has been consumed.
    pub(super) fn skip_rows(&mut self) -> Result<(), PassError> {
        let mut extent = Extent::new(b'[', ROW_DEPTH + 1);
        extent.follow(b"[");
        extent.next = 0;
        self.skip(extent)
    }

    fn skip(&mut self, mut extent: Extent) -> Result<(), PassError> {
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
                    self.fill()?.then_some(()).ok_or(PassError::Malformed)?;
                }
            }
        }
    }

    /// Calls `visit` at the start of each item of an array or object. Its opening bracket must have
    /// been consumed.
    pub(super) fn each_item(
        &mut self,
        close: u8,
        mut visit: impl FnMut(&mut Self) -> Result<(), PassError>,
    ) -> Result<(), PassError> {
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

    fn too_deep(&self, at: usize) -> PassError {
        let mut position = self.position;
        position.advance(&self.ahead()[..at]);
        let message = "this value is nested deeper than the limit of 128 levels";
        let error = Diagnostic::new(codes::TOO_DEEP, message);
        PassError::refused(error.with_help("flatten it"), position)
    }

    fn too_long(&self) -> PassError {
        let message = "this row is longer than the limit of 16 MiB";
        let help = message![
            "if it holds the table, give ",
            option("rows_at").with_placeholder("/PATH"),
            " or ",
            option("orient").with_value("columns")
        ];
        let error = Diagnostic::new(codes::ROW_TOO_LONG, message).with_help(help);
        PassError::Refused {
            error: error.at(self.position.place()),
            until: self.position.offset + limits::LINE_BYTES as u64,
        }
    }
}

/// The result of searching for a value's end.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// It ends just before this byte.
    End(usize),
    /// The bracket at this byte opens one level too many.
    TooDeep(usize),
    /// It continues past the buffered bytes.
    More,
}

/// The state of a search for one value's end, which can resume when more bytes arrive.
#[derive(Debug)]
pub(super) struct Extent {
    /// The first byte not yet seen. It is past the buffered bytes if they end in a backslash.
    pub(super) next: usize,
    /// Whether the value is a number or a word, which has no closing mark.
    bare: bool,
    in_string: bool,
    depth: usize,
    deepest: usize,
}

impl Extent {
    /// Starts a search in a value that begins with `first` and may nest `deepest` levels.
    pub(super) fn new(first: u8, deepest: usize) -> Self {
        Self {
            next: 0,
            bare: !matches!(first, b'{' | b'[' | b'"'),
            in_string: false,
            depth: 0,
            deepest,
        }
    }

    pub(super) fn follow(&mut self, bytes: &[u8]) -> Reach {
        if self.bare {
            let ends = |&byte: &u8| is_space(byte) || matches!(byte, b',' | b']' | b'}');
            let from = std::mem::replace(&mut self.next, bytes.len());
            let length = bytes[from..].iter().position(ends);
            return length.map_or(Reach::More, |length| Reach::End(from + length));
        }
        // Taking the first bracket on its own lets the first window skip its quotes too.
        if self.next == 0 && self.depth == 0 && matches!(bytes.first(), Some(b'{' | b'[')) {
            (self.next, self.depth) = (1, 1);
        }
        while self.next < bytes.len() {
            let start = self.next;
            let window = Window::at(bytes, start);
            let (quotes, backslashes) = (window.any_of([b'"']), window.any_of([b'\\']));
            let brackets = window.any_of(*b"{}[]");
            self.next = bytes.len().min(start + Window::WIDTH);
            let mut marks = quotes | backslashes | brackets;
            if backslashes == 0 && self.depth > 0 {
                // With no escapes, a byte is in a string if an odd number of quotes precede it.
                let odd = [1, 2, 4, 8, 16, 32]
                    .iter()
                    .fold(quotes, |odd, by| odd ^ odd << by);
                let in_strings = odd ^ u64::from(self.in_string).wrapping_neg();
                marks = brackets & !in_strings;
                if marks == 0 {
                    self.in_string = in_strings >> 63 == 1;
                    continue;
                }
                // The loop below starts at the first bracket that counts.
                let earlier = (marks - 1) & !marks;
                (marks, self.in_string) = ((quotes | brackets) & !earlier, false);
            }
            while marks != 0 {
                let at = start + marks.trailing_zeros() as usize;
                marks &= marks - 1;
                match bytes[at] {
                    b'"' => self.in_string = !self.in_string,
                    b'\\' => {
                        self.next = at + 2;
                        break;
                    }
                    _ if self.in_string => {}
                    b'{' | b'[' if self.depth == self.deepest => return Reach::TooDeep(at),
                    b'{' | b'[' => self.depth += 1,
                    _ => self.depth -= 1,
                }
                if self.depth == 0 && !self.in_string {
                    return Reach::End(at + 1);
                }
            }
        }
        Reach::More
    }
}

fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\n' | b'\r' | b'\t')
}
