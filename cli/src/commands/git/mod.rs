//! `pipetab git`

mod drivers;
mod resolve;
mod setup;

use std::path::Path;

use pipetab::{Config, Input, Options, Result};

use super::Global;
use super::merge::MergeFlags;
use crate::failure::Status;
use crate::input::starts_sealed;
use crate::keys::Purpose;
use crate::plumbing::fit_keys;

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    Setup(setup::Args),
    Resolve(resolve::Args),
    #[command(hide = true)]
    MergeDriver(drivers::MergeArgs),
    #[command(hide = true)]
    Textconv(drivers::TextArgs),
}

impl Command {
    pub(super) fn run(self, global: &Global) -> Result<Status> {
        match self {
            Self::Setup(args) => setup::run(&args, global),
            Self::Resolve(args) => resolve::run(&args, global),
            Self::MergeDriver(args) => drivers::merge(&args, global),
            Self::Textconv(args) => drivers::textconv(&args, global),
        }
    }
}

/// The base, ours and theirs of the file at `path`.
struct Versions<'a> {
    path: &'a Path,
    texts: [Vec<u8>; 3],
}

impl Versions<'_> {
    fn are_sealed(&self) -> bool {
        self.texts.iter().any(|text| starts_sealed(&text[..]))
    }

    fn inputs(&self) -> [Input; 3] {
        let name = |side: &str| format!("{} ({side})", self.path.display());
        let sides = [(0, "base"), (1, "ours"), (2, "theirs")];
        sides.map(|(at, side)| Input::bytes(self.texts[at].clone()).name(name(side)))
    }

    /// Keys are loaded only for a sealed file, since that may mean asking for a passphrase.
    fn options(&self, flags: &MergeFlags, global: &Global) -> Result<Options> {
        let mut options = global.options();
        if self.are_sealed() {
            options = flags.complete(flags.keys.options(global, Purpose::Decrypt)?)?;
            fit_keys(&mut options, self.texts.each_ref().map(Vec::as_slice));
        }
        let folder = Path::new(".").join(self.path);
        options.config =
            Some(Config::discover(folder.parent().unwrap_or(&folder))?.without_other_files());
        options.path = Some(self.path.to_owned());
        Ok(options)
    }
}
