//! `pipetab dtl token`

mod issue;
mod verify;

use std::io::Read;

use pipetab::dtl_security::token;
use pipetab::{Error, Result};

use crate::failure::Status;
use crate::input::InputFile;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    Issue(issue::Args),
    Verify(verify::Args),
}

impl Command {
    pub(super) fn run(self) -> Result<Status> {
        match self {
            Self::Issue(args) => issue::run(&args),
            Self::Verify(args) => verify::run(&args),
        }
    }
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Kind {
    /// Who a user is
    Id,
    /// What a user may do
    Access,
}

impl From<Kind> for token::Kind {
    fn from(kind: Kind) -> Self {
        match kind {
            Kind::Id => Self::Id,
            Kind::Access => Self::Access,
        }
    }
}

/// The input, cut off one byte past `limit`, so that too much can be told from just enough.
fn read_up_to(limit: usize, input: &InputFile) -> Result<Vec<u8>> {
    let (mut reader, mut bytes) = (input.input().open()?.take(limit as u64 + 1), Vec::new());
    let read = reader.read_to_end(&mut bytes);
    read.map_err(|error| Error::read(input.name(), error))?;
    Ok(bytes)
}
