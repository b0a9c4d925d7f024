//! The guesses that `fix` made, each with its line in the file as it was.

use std::sync::Arc;

use pipetab_core::Code;

/// One change that [`fix`](crate::fix) made by guessing.
#[derive(Debug, Clone, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct Guess {
    /// The mistake that it mends.
    pub code: Code,
    /// The line of the original text on which it starts, counting from 1.
    pub line: u64,
    /// The text that it replaced.
    pub old: String,
    /// What it put there.
    pub new: String,
}

/// The way back from the lines of a text that has been edited to those of the original.
#[derive(Debug, Clone, Default)]
pub(super) struct LineMap {
    /// For each round of edits, where lines have moved: a line after it, and the same one before.
    rounds: Vec<Arc<[(u64, u64)]>>,
}

impl LineMap {
    /// The map after one more round, whose `moves` are in order.
    pub(super) fn after(&self, moves: Vec<(u64, u64)>) -> Self {
        let mut rounds = self.rounds.clone();
        rounds.push(moves.into());
        Self { rounds }
    }

    pub(super) fn original(&self, line: u64) -> u64 {
        self.rounds.iter().rev().fold(line, |line, moves| {
            let earlier = &moves[..moves.partition_point(|&(after, _)| after <= line)];
            earlier
                .last()
                .map_or(line, |(after, before)| before + (line - after))
        })
    }
}
