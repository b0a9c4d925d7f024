//! A file with the facts of one case, or of many.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read};
use std::ops::Range;
use std::sync::Arc;

use pipetab_core::plumbing::{Place, json};
use pipetab_core::{Diagnostic, ReadError, limits};
use serde_json::value::RawValue;

use super::facts::{Facts, FactsText};
use crate::codes;

const BYTE_ORDER_MARK: &[u8] = "\u{feff}".as_bytes();

/// The most bytes that are held in memory at once. A pipe or a small compressed file can give
/// endless input.
const MOST_HELD: usize = 256 * 1024 * 1024;

/// Reads the [`Facts`] of each case in a file, and carries on after a case that is invalid.
///
/// NDJSON is streamed, and each case is returned as soon as its line has been read. Objects that
/// span lines, and arrays of objects, are read whole, up to 256 MiB.
#[derive(Debug)]
pub struct FactsReader<R> {
    input: BufReader<R>,
    state: FactsState,
    /// The number and the first byte of the next line.
    line: u64,
    offset: u64,
}

#[derive(Debug)]
enum FactsState {
    /// Only blank lines have been read so far.
    Undecided,
    Lines,
    /// The input has been read to its end, and these cases are left.
    Whole(Arc<FactsText>, VecDeque<Range<usize>>),
    Ended,
}

impl<R: Read> FactsReader<R> {
    /// Makes a reader that detects the layout. The input is read as NDJSON if its first line is a
    /// whole object. Empty input gives an error.
    pub fn new(input: R) -> Self {
        Self {
            input: BufReader::with_capacity(64 * 1024, input),
            state: FactsState::Undecided,
            line: 1,
            offset: 0,
        }
    }

    /// Makes a reader that always reads the input as NDJSON.
    pub fn ndjson(input: R) -> Self {
        Self {
            state: FactsState::Lines,
            ..Self::new(input)
        }
    }

    /// Whether the next case may have to wait for input, so that results should be flushed first.
    #[doc(hidden)]
    pub fn may_block(&self) -> bool {
        matches!(self.state, FactsState::Undecided | FactsState::Lines)
            && !self.input.buffer().trim_ascii_start().contains(&b'\n')
    }

    /// Appends a line, whose number is `number`, to `bytes`. Gives its length.
    fn read_line(&mut self, bytes: &mut Vec<u8>, number: u64) -> Result<usize, ReadError> {
        let longest = limits::LINE_BYTES + "\r\n".len();
        let mut input = self.input.by_ref().take(longest as u64);
        let length = input.read_until(b'\n', bytes)?;
        let line = &bytes[bytes.len() - length..];
        let line = line.strip_suffix(b"\n").unwrap_or(line);
        if line.strip_suffix(b"\r").unwrap_or(line).len() > limits::LINE_BYTES {
            let message = "the line is longer than the limit of 16 MiB";
            let long = Diagnostic::new(codes::LINE_TOO_LONG, message).at(Place::point(number, 1));
            return Err(invalid(long.with_help("write one case a line")));
        }
        Ok(length)
    }

    /// The next line that is not blank.
    fn next_line(&mut self) -> Result<Vec<u8>, ReadError> {
        loop {
            let mut bytes = Vec::new();
            self.read_line(&mut bytes, self.line)?;
            if self.offset == 0 && bytes.starts_with(BYTE_ORDER_MARK) {
                bytes.drain(..BYTE_ORDER_MARK.len());
                self.offset = BYTE_ORDER_MARK.len() as u64;
            }
            if bytes.is_empty() || !bytes.trim_ascii().is_empty() {
                return Ok(bytes);
            }
            self.advance(&bytes);
        }
    }

    /// Appends all other lines to the first.
    fn read_rest(&mut self, bytes: &mut Vec<u8>) -> Result<(), ReadError> {
        let mut number = self.line + 1;
        while self.read_line(bytes, number)? > 0 {
            if bytes.len() > MOST_HELD {
                let message = "facts that are not NDJSON are longer than the limit of 256 MiB";
                let long = Diagnostic::new(codes::INVALID_FACTS, message);
                return Err(invalid(long.with_help("write one case a line")));
            }
            number += 1;
        }
        Ok(())
    }

    /// Moves past `bytes`, and gives the line and the offset at which they start.
    fn advance(&mut self, bytes: &[u8]) -> (u64, u64) {
        let start = (self.line, self.offset);
        self.line += u64::from(bytes.ends_with(b"\n"));
        self.offset += bytes.len() as u64;
        start
    }

    fn source(&mut self, bytes: Vec<u8>) -> Result<Arc<FactsText>, ReadError> {
        let (line, offset) = self.advance(&bytes);
        let text = String::from_utf8(bytes).map_err(|error| {
            let at = error.utf8_error().valid_up_to();
            let lossy = String::from_utf8_lossy(error.as_bytes()).into_owned();
            let error = Diagnostic::new(codes::INVALID_ENCODING, "the facts are not UTF-8");
            let error = error.at(FactsText::new(lossy, line, offset).place(at..at));
            invalid(error.with_help("save the file as UTF-8"))
        })?;
        Ok(FactsText::new(text, line, offset))
    }

    fn read(&mut self) -> Result<Option<Facts>, ReadError> {
        let is_decided = match &mut self.state {
            FactsState::Ended => return Ok(None),
            FactsState::Whole(source, cases) => {
                let facts = cases.pop_front().map(|case| source.facts(case));
                return facts.transpose().map_err(invalid);
            }
            FactsState::Lines => true,
            FactsState::Undecided => false,
        };
        // If reading a line fails partway, we cannot tell where the next case starts, so reading
        // ends.
        self.state = FactsState::Ended;
        let mut bytes = self.next_line()?;
        if !is_decided && !is_object(&bytes) {
            self.read_rest(&mut bytes)?;
            let source = self.source(bytes)?;
            let cases = cases(&source).map_err(invalid)?;
            self.state = FactsState::Whole(source, cases);
            return self.read();
        }
        if bytes.is_empty() {
            return Ok(None);
        }
        self.state = FactsState::Lines;
        let source = self.source(bytes)?;
        source
            .facts(0..source.text.len())
            .map(Some)
            .map_err(invalid)
    }
}

impl<R: Read> Iterator for FactsReader<R> {
    type Item = Result<Facts, ReadError>;

    fn next(&mut self) -> Option<Self::Item> {
        self.read().transpose()
    }
}

fn invalid(error: Diagnostic) -> ReadError {
    ReadError::Invalid(error.into())
}

fn is_object(line: &[u8]) -> bool {
    line.trim_ascii_start().starts_with(b"{")
        && str::from_utf8(line).is_ok_and(|text| json::check(text).is_ok())
}

/// The values that follow one another in the text, with arrays replaced by their elements.
fn cases(source: &FactsText) -> Result<VecDeque<Range<usize>>, Diagnostic> {
    if source.text.is_empty() {
        return Err(source.invalid(0..0, "the file of facts is empty"));
    }
    let (mut cases, mut end) = (VecDeque::new(), 0);
    for value in serde_json::Deserializer::from_str(&source.text).into_iter::<&RawValue>() {
        let Ok(value) = value else {
            // Reading the rest as a case reports the mistake in it.
            cases.push_back(end..source.text.len());
            break;
        };
        let value = value.get();
        end = source.range(value).end;
        match json::elements(value) {
            Some(elements) => cases.extend(elements.map(|element| source.range(element))),
            None => cases.push_back(source.range(value)),
        }
    }
    Ok(cases)
}
