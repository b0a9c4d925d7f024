//! The lines of the input, one at a time, with a way to look ahead.

use std::collections::VecDeque;
use std::io::{self, Read};

use pipetab_core::plumbing::{Block, BlockReader, Line, Place, TextCodes};
use pipetab_core::{Diagnostic, Diagnostics, limits};

use crate::codes;

const TEXT_CODES: TextCodes = TextCodes {
    encoding: codes::INVALID_ENCODING,
    line_ending: codes::INVALID_LINE_ENDING,
    line_too_long: codes::LINE_TOO_LONG,
};

#[derive(Debug)]
pub(super) struct LineReader<R> {
    input: BlockReader<R>,
    /// The block of the current line, and any that were read to look ahead.
    blocks: VecDeque<Block>,
    /// Where in the first block the next line starts.
    start: usize,
    number: u64,
    crlf: bool,
}

impl<R: Read> LineReader<R> {
    pub(super) fn new(input: R, block_size: usize) -> Self {
        Self {
            input: BlockReader::new(input, TEXT_CODES).block_size(block_size),
            blocks: VecDeque::new(),
            start: 0,
            number: 1,
            crlf: false,
        }
    }

    /// Whether the rest of the file went unread.
    pub(super) fn gave_up(&self) -> bool {
        self.input.gave_up()
    }

    /// Stops reading, since the rule is too large, as `mistake` says.
    pub(super) fn give_up(&mut self, mistake: Diagnostic, found: &mut Vec<Diagnostic>) {
        self.input.give_up();
        self.blocks.clear();
        found.push(mistake.with_help("the rest of the file was not read; split the rule"));
    }

    fn fetch(&mut self, found: &mut Vec<Diagnostic>) -> io::Result<bool> {
        let mut diagnostics = Diagnostics::new();
        let block = self.input.next_block(&mut diagnostics)?;
        found.extend(diagnostics);
        // Blocks read for looking ahead are kept in memory too, so the limits are checked here.
        if let Some(mistake) = block.as_ref().and_then(past_limit) {
            self.give_up(mistake, found);
            return Ok(false);
        }
        Ok(block.map(|block| self.blocks.push_back(block)).is_some())
    }

    /// Makes sure that the next line is at hand, and tells whether there is one.
    pub(super) fn fill(&mut self, found: &mut Vec<Diagnostic>) -> io::Result<bool> {
        let spent = |block: &mut Block| self.start >= block.text().len();
        if self.blocks.pop_front_if(spent).is_some() {
            self.start = 0;
        }
        Ok(!self.blocks.is_empty() || self.fetch(found)?)
    }

    /// After [`Self::fill`]: the next line, and the line ending to add if it lacks one.
    pub(super) fn take(&mut self) -> (Line<'_>, Option<&'static str>) {
        let block = &self.blocks[0];
        let (line, next) = block.line_at(self.start, self.number);
        if self.number == 1 {
            self.crlf = block.text()[..next].ends_with("\r\n");
        }
        self.start = next;
        self.number += 1;
        let ending = if self.crlf { "\r\n" } else { "\n" };
        let lacking = line.lacks_ending().then_some(ending);
        (line, lacking)
    }

    /// After [`Self::fill`]: the next line, which stays next.
    pub(super) fn peek(&self) -> Line<'_> {
        self.blocks[0].line_at(self.start, self.number).0
    }

    /// After [`Self::fill`]: calls `ask` on each line still to come, and returns its first answer.
    pub(super) fn look_ahead<T>(
        &mut self,
        found: &mut Vec<Diagnostic>,
        ask: impl Fn(&Line<'_>) -> Option<T>,
    ) -> io::Result<Option<T>> {
        let (mut position, mut start) = (0, self.start);
        while position < self.blocks.len() || self.fetch(found)? {
            let block = &self.blocks[position];
            let mut lines = block.lines_in(start..block.text().len(), 0);
            if let Some(answer) = lines.find_map(|line| ask(&line)) {
                return Ok(Some(answer));
            }
            (position, start) = (position + 1, 0);
        }
        Ok(None)
    }
}

/// The error at the first line of `block` that ends past a limit, if there is one.
fn past_limit(block: &Block) -> Option<Diagnostic> {
    let length = block.text().len() as u64;
    // A line takes at least a byte.
    if block.offset() + length <= limits::RULE_BYTES
        && block.first_line() + length <= limits::RULE_LINES
    {
        return None;
    }
    block.lines().find_map(|line| {
        let message = if line.span().end > limits::RULE_BYTES {
            "the rule is longer than the limit of 256 MiB"
        } else if line.number() > limits::RULE_LINES {
            "the rule has more lines than the limit of 2 million"
        } else {
            return None;
        };
        Some(Diagnostic::new(codes::RULE_TOO_LARGE, message).at(Place::point(line.number(), 1)))
    })
}

/// A line that outlives its block, for a check that has to wait for the end of the file.
#[derive(Debug)]
pub(super) struct KeptLine {
    text: Box<str>,
    number: u64,
    offset: u64,
}

impl KeptLine {
    pub(super) fn new(line: &Line<'_>) -> Self {
        Self {
            text: line.text().into(),
            number: line.number(),
            offset: line.offset(),
        }
    }

    pub(super) fn line(&self) -> Line<'_> {
        Line::new(&self.text, self.number, self.offset)
    }
}
