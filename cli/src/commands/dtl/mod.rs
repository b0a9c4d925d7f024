//! `pipetab dtl`: hashes, encryption, signatures and tokens.

mod anchor;
mod append;
pub(super) mod changing;
mod digest;
pub(super) mod edit;
mod keygen;
mod open;
mod rekey;
mod seal;
mod sealing;
mod token;
mod verify;

use pipetab::Result;

use super::{Global, OutputFormat};
use crate::failure::Status;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    Keygen(keygen::Args),
    Seal(seal::Args),
    Verify(verify::Args),
    Open(open::Args),
    Edit(edit::Args),
    Append(append::Args),
    Rekey(rekey::Args),
    Digest(digest::Args),
    Anchor(anchor::Args),
    /// Issue and verify DTLAuth tokens
    ///
    /// A token is a small DTL file that is encrypted and signed. An ID token says who a user is,
    /// and an access token says what a user may do.
    #[command(subcommand)]
    Token(token::Command),
}

impl Command {
    pub(super) fn run(self, global: &Global) -> Result<Status> {
        match self {
            Self::Keygen(args) => keygen::run(&args),
            Self::Seal(args) => seal::run(&args, global),
            Self::Verify(args) => verify::run(&args, global),
            Self::Open(args) => open::run(&args, global),
            Self::Edit(args) => edit::run(&args, global),
            Self::Append(args) => append::run(&args, global),
            Self::Rekey(args) => rekey::run(&args, global),
            Self::Digest(args) => digest::run(&args),
            Self::Anchor(args) => anchor::run(&args, global),
            Self::Token(command) => command.run(),
        }
    }
}
