//! What `edit`, `append` and `rekey` have in common: a file that is verified, and then replaced.

use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use pipetab::{Error, Options, Result, SealModes};

use super::Global;
use super::sealing::SealingFlags;
use crate::failure::usage;
use crate::keys::{self, IdentityFlag, Purpose, SecretFlags};
use crate::options::seal_modes;
use crate::output::{FileId, Output};

#[derive(Debug, clap::Args)]
pub(super) struct ChangingFlags {
    /// Write to this file, and leave FILE as it is [default: replace FILE, only on success]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Drop the row signatures of others that the change voids
    #[arg(long)]
    reseal: bool,

    /// Require that every table has at least these modes, as in S2,W1
    #[arg(long, value_name = "MODES", value_parser = seal_modes)]
    require: Option<SealModes>,

    #[command(flatten)]
    sealing: SealingFlags,

    #[command(flatten)]
    secrets: SecretFlags,

    #[command(flatten)]
    identity: IdentityFlag,
}

impl ChangingFlags {
    /// Loads the keys and secrets. A passphrase is typed twice if it is to `Encrypt`.
    pub(super) fn options(&self, global: &Global, purpose: Purpose) -> Result<Options> {
        let mut options = self.sealing.options(global)?;
        (options.reseal, options.require) = (self.reseal, self.require);
        options.identity = self.identity.load(&self.sealing.signing.passphrase)?;
        let mut secrets = self.secrets.all(purpose)?;
        if secrets.is_empty() && options.identity.is_none() {
            secrets.extend(keys::environment_passphrase()?);
        }
        options.secret = secrets.into_iter().map(Into::into).collect();
        Ok(options)
    }

    /// See [`SecretFlags::explain`].
    pub(super) fn explain(&self, error: Error) -> Error {
        self.secrets.explain(&self.identity, error)
    }

    /// Waits until no other command is changing the file that is to be replaced.
    pub(super) fn target<'a>(&'a self, file: &'a Path) -> Target<'a> {
        Target::new(self.output.as_deref().unwrap_or(file))
    }
}

/// The file that a change replaces. Two changes at once would lose one of them.
pub(super) struct Target<'a> {
    path: &'a Path,
    _lock: Option<File>,
    version: Option<Version>,
}

impl<'a> Target<'a> {
    fn new(path: &'a Path) -> Self {
        Self {
            path,
            _lock: lock(path),
            version: Version::of(path),
        }
    }

    /// The target of `seal` or `anchor`, if its output replaces its input.
    pub(super) fn in_place(input: Option<&Path>, output: Option<&'a Path>) -> Option<Self> {
        let (input, output) = input.zip(output)?;
        (FileId::of(input)? == FileId::of(output)?).then(|| Self::new(output))
    }

    pub(super) fn output(&self) -> Result<Output> {
        Output::create(Some(self.path))
    }

    /// Saves `output`, unless a program that takes no lock has written the file meanwhile.
    pub(super) fn commit(&self, output: Output) -> Result<()> {
        if Version::of(self.path) != self.version {
            return Err(usage(
                format!(
                    "another program has changed {} meanwhile",
                    self.path.display()
                ),
                "nothing was written; run the command again",
            ));
        }
        output.commit()
    }
}

#[derive(PartialEq)]
struct Version(FileId, u64, Option<SystemTime>);

impl Version {
    fn of(path: &Path) -> Option<Self> {
        let metadata = fs::metadata(path).ok()?;
        Some(Self(
            FileId::of(path)?,
            metadata.len(),
            metadata.modified().ok(),
        ))
    }
}

/// `None` if there is no such file, or it cannot be locked. On Windows a lock would keep this very
/// command from reading it.
fn lock(path: &Path) -> Option<File> {
    let mut has_waited = false;
    loop {
        FileId::of(path).filter(|_| cfg!(unix))?;
        let file = File::open(path).ok()?;
        if let Err(fs::TryLockError::WouldBlock) = file.try_lock() {
            if !std::mem::replace(&mut has_waited, true) {
                let note = format!(
                    "waiting for another command to finish with {}",
                    path.display()
                );
                crate::terminal::message("note", &note);
            }
            file.lock().ok()?;
        }
        // Whoever held the lock may have put a new file in this one's place.
        if FileId::of_open(&file) == FileId::of(path) {
            return Some(file);
        }
    }
}
