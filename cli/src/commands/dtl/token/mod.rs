//! `pipetab dtl token`

mod issue;
mod verify;

use std::io::Read;

use pipetab_core::Diagnostics;

use crate::failure::{Failure, Status};
use crate::input::Input;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    Issue(issue::Args),
    Verify(verify::Args),
}

impl Command {
    pub(super) fn run(self) -> Result<Status, Failure> {
        match self {
            Self::Issue(args) => issue::run(&args),
            Self::Verify(args) => verify::run(&args),
        }
    }
}

/// The input, cut off one byte past `limit`, so that too much can be told from just enough.
fn read_up_to(limit: usize, input: &Input, found: &mut Diagnostics) -> Result<Vec<u8>, Failure> {
    let mut bytes = Vec::new();
    let read = input
        .unpacked(found)?
        .take(limit as u64 + 1)
        .read_to_end(&mut bytes);
    read.map_err(|error| input.failed(error, found))?;
    Ok(bytes)
}
