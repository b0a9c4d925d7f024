//! Cutting a byte stream into blocks of whole, valid lines.

use std::io::{self, Read};
use std::ops::Range;
use std::sync::Arc;

use memchr::{memchr, memrchr};

use super::{Line, simd};
use crate::{Code, Diagnostic, Diagnostics, limits};

/// The usual size of a block. It is small enough that a block and its cells stay in a core's own
/// cache.
pub const BLOCK_SIZE: usize = 128 * 1024;

/// A format's codes for the mistakes that are found before its grammar applies.
#[derive(Debug, Clone, Copy)]
pub struct TextCodes {
    /// The text is not UTF-8.
    pub encoding: Code,
    /// Lines end in CR alone.
    pub line_ending: Code,
    /// A line is past [`limits::LINE_BYTES`].
    pub line_too_long: Code,
}

/// Whole lines, each ending in LF: one is added to a last line that lacks it.
#[derive(Debug, Clone)]
pub struct Block {
    text: Arc<str>,
    offset: u64,
    first_line: u64,
    /// Whether the last LF was added by the reader.
    lacks_ending: bool,
}

impl Block {
    /// Its bytes in the file, which do not include a line ending that was added.
    pub fn span(&self) -> Range<u64> {
        let length = self.text().len() - usize::from(self.lacks_ending());
        self.offset()..self.offset() + length as u64
    }

    /// A block of text that did not come through a [`BlockReader`]. It must end in LF.
    pub fn new(text: Arc<str>, offset: u64, first_line: u64) -> Self {
        debug_assert!(text.is_empty() || text.ends_with('\n'));
        Self {
            text,
            offset,
            first_line,
            lacks_ending: false,
        }
    }

    /// Whether this is the last block, and the file's last line has no LF of its own.
    pub fn lacks_ending(&self) -> bool {
        self.lacks_ending
    }

    /// The text, line endings included.
    #[inline]
    pub fn text(&self) -> &Arc<str> {
        &self.text
    }

    /// The position of its first byte in the file.
    pub fn offset(&self) -> u64 {
        self.offset
    }

    /// The number of its first line.
    pub fn first_line(&self) -> u64 {
        self.first_line
    }

    /// The byte offset within the block at which `line` starts.
    #[inline]
    pub fn position(&self, line: &Line<'_>) -> usize {
        (line.offset() - self.offset) as usize
    }

    /// The line that starts at byte `start`, and the start of the next one.
    #[inline]
    pub fn line_at(&self, start: usize, number: u64) -> (Line<'_>, usize) {
        let rest = &self.text[start..];
        let length = memchr(b'\n', rest.as_bytes()).unwrap_or(rest.len());
        let text = &rest[..length];
        let is_unended = self.lacks_ending && length + 1 == rest.len();
        let (text, ending) = match text.strip_suffix('\r') {
            Some(text) => (text, if is_unended { "\r" } else { "\r\n" }),
            None => (text, if is_unended { "" } else { "\n" }),
        };
        let line = Line::new(text, number, self.offset + start as u64).ending_in(ending);
        (line, start + length + 1)
    }

    /// All lines.
    pub fn lines(&self) -> impl Iterator<Item = Line<'_>> {
        self.lines_in(0..self.text.len(), self.first_line)
    }

    /// The lines in a range of bytes that starts with line `first_line`.
    pub fn lines_in(&self, range: Range<usize>, first_line: u64) -> impl Iterator<Item = Line<'_>> {
        let mut start = range.start;
        (first_line..).map_while(move |number| {
            let (line, next) = (start < range.end).then(|| self.line_at(start, number))?;
            start = next;
            Some(line)
        })
    }
}

/// Reads [`Block`]s: drops a byte order mark, checks the encoding, and bounds the line length.
#[derive(Debug)]
pub struct BlockReader<R> {
    input: R,
    codes: TextCodes,
    block_size: usize,
    /// Bytes that were read but not yet handed out. The first is at `offset`, on line `line`.
    pending: Vec<u8>,
    offset: u64,
    line: u64,
    started: bool,
    drained: bool,
    gave_up: bool,
    damaged: bool,
    unterminated: bool,
}

impl<R: Read> BlockReader<R> {
    /// A reader with blocks of about [`BLOCK_SIZE`].
    pub fn new(input: R, codes: TextCodes) -> Self {
        Self {
            input,
            codes,
            block_size: BLOCK_SIZE,
            pending: Vec::new(),
            offset: 0,
            line: 1,
            started: false,
            drained: false,
            gave_up: false,
            damaged: false,
            unterminated: false,
        }
    }

    /// Sets how many bytes to read at a time. No result depends on it.
    pub fn block_size(mut self, bytes: usize) -> Self {
        self.block_size = bytes.clamp(1, limits::LINE_BYTES);
        self
    }

    /// Whether reading stopped early, so that checks of the file's end would mislead.
    pub fn gave_up(&self) -> bool {
        self.gave_up
    }

    /// Whether invalid bytes have been handed out as `?`.
    pub fn damaged(&self) -> bool {
        self.damaged
    }

    /// Stops all reading, for a mistake that the caller reports.
    pub fn give_up(&mut self) {
        self.gave_up = true;
        self.pending = Vec::new();
    }

    /// The next block, or `None` at the end and after a mistake that stops all reading.
    pub fn next_block(&mut self, diagnostics: &mut Diagnostics) -> io::Result<Option<Block>> {
        if self.gave_up {
            return Ok(None);
        }
        let stop = match self.check_start()? {
            Some(foreign) => foreign,
            None => match self.whole_lines()? {
                Ok(0) => return Ok(None),
                Ok(length) => return Ok(Some(self.take(length, diagnostics))),
                Err(unreadable) => unreadable,
            },
        };
        self.give_up();
        diagnostics.push(stop);
        Ok(None)
    }

    fn fill(&mut self, bytes: usize) -> io::Result<()> {
        if !self.drained {
            // A small file should not pay for a whole block.
            self.pending.reserve(if self.line == 1 {
                bytes.min(4096)
            } else {
                bytes
            });
            let mut part = self.input.by_ref().take(bytes as u64);
            self.drained = part.read_to_end(&mut self.pending)? < bytes;
        }
        Ok(())
    }

    fn check_start(&mut self) -> io::Result<Option<Diagnostic>> {
        if self.started {
            return Ok(None);
        }
        self.fill(SNIFF_BYTES)?;
        self.started = true;
        if let Some(name) = wide_encoding(&self.pending) {
            let place = crate::diagnostic::Place::point(1, 1);
            let message = format!("the file is {name}, not UTF-8");
            let foreign = Diagnostic::new(self.codes.encoding, message).at(place);
            return Ok(Some(foreign.with_help("save it as UTF-8")));
        }
        if self.pending.starts_with(BYTE_ORDER_MARK) {
            self.pending.drain(..BYTE_ORDER_MARK.len());
            self.offset = BYTE_ORDER_MARK.len() as u64;
        }
        Ok(None)
    }

    /// Reads until `pending` starts with whole lines, and gives their length.
    fn whole_lines(&mut self) -> io::Result<Result<usize, Diagnostic>> {
        // Only the first line can be too long, since each further one lies within a single read.
        let mut searched = 0;
        let first_end = loop {
            self.fill(self.block_size)?;
            let found = memchr(b'\n', &self.pending[searched..]).map(|at| searched + at);
            searched = self.pending.len();
            if found.is_some() || self.drained || searched > limits::LINE_BYTES + 1 {
                break found;
            }
        };
        let first = &self.pending[..first_end.unwrap_or(searched)];
        if let (1, None, Some(at)) = (self.line, first_end, lone_carriage_return(first)) {
            let message = "lines end in a carriage return alone";
            let mistake = self.point_at(self.codes.line_ending, at, message);
            return Ok(Err(
                mistake.with_help("save the file with LF or CRLF line endings")
            ));
        }
        if first.strip_suffix(b"\r").unwrap_or(first).len() > limits::LINE_BYTES {
            let message = "this line is longer than the limit of 16 MiB";
            let mistake = self.point_at(self.codes.line_too_long, 0, message);
            return Ok(Err(mistake.with_help("the rest of the file was not read")));
        }
        if self.drained && self.pending.last().is_some_and(|&last| last != b'\n') {
            self.pending.push(b'\n');
            self.unterminated = true;
        }
        Ok(Ok(memrchr(b'\n', &self.pending).map_or(0, |last| last + 1)))
    }

    fn take(&mut self, length: usize, diagnostics: &mut Diagnostics) -> Block {
        let bytes = &self.pending[..length];
        let text: Arc<str> = match simdutf8::compat::from_utf8(bytes) {
            Ok(text) => text.into(),
            Err(error) => {
                // A wrong encoding is one mistake, however many bytes show it.
                if !std::mem::replace(&mut self.damaged, true) {
                    let at = error.valid_up_to();
                    let message =
                        format!("the file is not UTF-8: byte 0x{:02X} is invalid", bytes[at]);
                    let mistake = self.point_at(self.codes.encoding, at, message);
                    let help = "it may be Windows-1252 or Latin-1; save it as UTF-8";
                    diagnostics.push(mistake.with_label("the first invalid byte").with_help(help));
                }
                patch(bytes).into()
            }
        };
        let mut block = Block::new(text, self.offset, self.line);
        block.lacks_ending = self.unterminated;
        self.line += simd::count(bytes, *b"\n") as u64;
        self.offset += length as u64;
        self.pending.drain(..length);
        if self.pending.capacity() > 4 * BLOCK_SIZE {
            self.pending.shrink_to(2 * BLOCK_SIZE);
        }
        block
    }

    /// A diagnostic for the character at byte `at` of `pending`.
    fn point_at(&self, code: Code, at: usize, message: impl Into<String>) -> Diagnostic {
        // How many bytes to copy after the mistake. That is enough for an excerpt, and bounds the
        // work on a very long line.
        const AHEAD: usize = 1024;
        let (before, after) = self.pending.split_at(at);
        let start = memrchr(b'\n', before).map_or(0, |newline| newline + 1);
        let rest = &after[..memchr(b'\n', after).unwrap_or(after.len()).min(AHEAD)];
        let length = rest.strip_suffix(b"\r").unwrap_or(rest).len().max(1);
        let text = patch(&self.pending[start..at + length]);
        let number = self.line + simd::count(before, *b"\n") as u64;
        let caret = at - start..text.ceil_char_boundary(at - start + 1);
        Line::new(&text, number, self.offset + start as u64).diagnostic(code, caret, message)
    }
}

const BYTE_ORDER_MARK: &[u8] = b"\xEF\xBB\xBF";

/// How many bytes [`wide_encoding`] wants to see.
const SNIFF_BYTES: usize = 64;

/// The name of the encoding, if the start of a file shows UTF-16 or UTF-32.
fn wide_encoding(start: &[u8]) -> Option<&'static str> {
    let start = &start[..start.len().min(SNIFF_BYTES)];
    // Without a byte order mark, mostly ASCII text has a zero in every other byte.
    let mostly_zero = |first: usize| {
        let zeros = start
            .iter()
            .skip(first)
            .step_by(2)
            .filter(|&&byte| byte == 0);
        start.len() >= 4 && zeros.count() * 4 > start.len()
    };
    match start {
        [0xFF, 0xFE, 0, 0, ..] | [1..=0x7F, 0, 0, 0, 1..=0x7F, 0, 0, 0, ..] => Some("UTF-32LE"),
        [0, 0, 0xFE, 0xFF, ..] | [0, 0, 0, 1..=0x7F, 0, 0, 0, 1..=0x7F, ..] => Some("UTF-32BE"),
        [0xFF, 0xFE, ..] => Some("UTF-16LE"),
        [0xFE, 0xFF, ..] => Some("UTF-16BE"),
        _ => match (mostly_zero(0), mostly_zero(1)) {
            (false, true) => Some("UTF-16LE"),
            (true, false) => Some("UTF-16BE"),
            _ => None,
        },
    }
}

/// `bytes` with each invalid byte replaced by `?`, which keeps every offset true.
fn patch(bytes: &[u8]) -> String {
    let mut text = String::with_capacity(bytes.len());
    for chunk in bytes.utf8_chunks() {
        text.push_str(chunk.valid());
        text.extend(chunk.invalid().iter().map(|_| '?'));
    }
    text
}

/// The position of the first CR, if `start`, which has no LF, holds several lines that end in CR.
fn lone_carriage_return(start: &[u8]) -> Option<usize> {
    let content = start.trim_ascii();
    memchr::memchr(b'\r', start).filter(|_| content.contains(&b'\r'))
}
