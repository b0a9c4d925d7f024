//! Proofs that come before their data table, put aside until the end of the file.

use std::collections::VecDeque;
use std::io;
use std::ops::Range;
use std::sync::Arc;

use dtl::plumbing::TableHeader;
use pipetab_core::plumbing::{Block, Part, Run, Scanned, Spool};

#[derive(Debug, Default)]
pub(super) struct DeferredProofs {
    text: Spool,
    runs: VecDeque<(Arc<TableHeader>, Run, Range<u64>)>,
}

impl DeferredProofs {
    pub(super) fn keep(
        &mut self,
        table: &Arc<TableHeader>,
        block: &Block,
        run: &Run,
    ) -> io::Result<()> {
        let start = self.text.len();
        self.text
            .append(block.text()[run.bytes.clone()].as_bytes())?;
        let run = Run {
            bytes: 0..run.bytes.len(),
            ..*run
        };
        self.runs
            .push_back((Arc::clone(table), run, start..self.text.len()));
        Ok(())
    }

    /// The next run, as a block of its own.
    pub(super) fn next_run(
        &mut self,
    ) -> io::Result<Option<(Arc<TableHeader>, Scanned<TableHeader>)>> {
        let Some((table, run, range)) = self.runs.pop_front() else {
            return Ok(None);
        };
        let text = io::read_to_string(self.text.read(range))?;
        let scanned = Scanned {
            block: Block::new(text.into(), 0, run.first_line),
            parts: vec![Part::Rows(Arc::clone(&table), run)],
            origin: None,
        };
        Ok(Some((table, scanned)))
    }
}
