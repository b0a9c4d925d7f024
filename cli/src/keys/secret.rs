//! The ways to give the secret of an encrypted file.

use std::env;
use std::io::{self, IsTerminal};
use std::path::PathBuf;

use pipetab::dtl_security::Secret;
use pipetab::{Error, ErrorKind, Result};
use zeroize::Zeroizing;

use super::{HEADING, IdentityFlag, file};
use crate::failure::usage;

pub(crate) const PASSPHRASE_VARIABLE: &str = "PIPETAB_PASSPHRASE";

/// The errors that can be caused by giving a secret that the file does not use.
const SECRET_CODES: [&str; 2] = ["dtl/unproven", "dtl/wrong-secret"];

#[derive(Debug, clap::Args)]
#[command(next_help_heading = HEADING)]
pub(crate) struct SecretFlags {
    /// A file with the 32-byte encryption secret; `dtl keygen --algorithm aes256` makes one
    #[arg(long, value_name = "FILE")]
    secret: Vec<PathBuf>,

    /// Ask at the terminal for a passphrase to use as the secret
    #[arg(long)]
    passphrase: bool,

    /// A file with a passphrase to use as the secret [default: $PIPETAB_PASSPHRASE, if no secret is
    /// given]
    #[arg(long, value_name = "FILE")]
    passphrase_file: Vec<PathBuf>,
}

impl SecretFlags {
    /// The number of secrets given by flags. `PIPETAB_PASSPHRASE` is not counted.
    pub(crate) fn count(&self) -> usize {
        self.secret.len() + self.passphrase_file.len() + usize::from(self.passphrase)
    }

    /// Loads the secrets given by flags. It prompts last, so that nobody types a passphrase only to
    /// see a file fail to load.
    pub(crate) fn all(&self, purpose: Purpose) -> Result<Vec<Secret>> {
        let keys = self.secret.iter();
        let keys = keys.map(|path| file::load("--secret", path, Secret::from_key_file));
        let passphrases = self.passphrase_file.iter();
        let passphrases = passphrases
            .map(|path| file::load("--passphrase-file", path, Secret::from_passphrase_file));
        let typed = self.passphrase.then_some(purpose).into_iter();
        let typed = typed.map(ask_for_passphrase);
        // Allocate once, since growing the vector would leave copies of secrets in memory.
        let mut secrets = Vec::with_capacity(self.count());
        for secret in keys.chain(passphrases).chain(typed) {
            secrets.push(secret?);
        }
        Ok(secrets)
    }

    /// Loads the secret for a command that takes only one: from the flags, or else from the
    /// environment.
    pub(crate) fn one(&self, purpose: Purpose) -> Result<Option<Secret>> {
        match self.count() {
            0 => environment_passphrase(),
            1 => Ok(self.all(purpose)?.pop()),
            _ => Err(usage(
                "this command takes one secret",
                "give just one of `--secret`, `--passphrase` and `--passphrase-file`",
            )),
        }
    }

    /// Like `one`, for a command that opens a file. Returns `None` if an identity is given instead.
    pub(crate) fn unless(&self, identity: &IdentityFlag) -> Result<Option<Secret>> {
        match (identity.is_given(), self.count()) {
            (false, _) => self.one(Purpose::Decrypt),
            (true, 0) => Ok(None),
            (true, _) => Err(usage(
                "this command takes one secret or one identity",
                "either opens the file, so leave out the other",
            )),
        }
    }

    /// Adds a hint to `error` if `PIPETAB_PASSPHRASE` may have caused it, since the user may not
    /// know that it is set.
    pub(crate) fn explain(&self, identity: &IdentityFlag, error: Error) -> Error {
        let mut codes = error.diagnostics().into_iter().map(|it| it.code().as_str());
        if error.kind() == ErrorKind::Unverified
            && self.count() == 0
            && !identity.is_given()
            && environment_has_passphrase()
            && codes.any(|code| SECRET_CODES.contains(&code))
        {
            return error.with_help(format!(
                "{PASSPHRASE_VARIABLE} is set, and counts as a secret; unset it if the file does not use it"
            ));
        }
        error
    }

    pub(crate) fn required(&self, purpose: Purpose) -> Result<Secret> {
        let secret = self.one(purpose)?;
        secret.ok_or_else(|| Error::new(ErrorKind::NeedsSecret, "this command needs a secret"))
    }
}

/// Reads `PIPETAB_PASSPHRASE`. An empty value counts as unset, since that is how CI passes a secret
/// that it withholds.
fn environment_value() -> Option<Zeroizing<Vec<u8>>> {
    let value = env::var_os(PASSPHRASE_VARIABLE).filter(|value| !value.is_empty())?;
    Some(Zeroizing::new(value.into_encoded_bytes()))
}

pub(crate) fn environment_has_passphrase() -> bool {
    environment_value().is_some()
}

pub(crate) fn environment_passphrase() -> Result<Option<Secret>> {
    let Some(bytes) = environment_value() else {
        return Ok(None);
    };
    let text = str::from_utf8(&bytes).map_err(|_| {
        let problem = format!("{PASSPHRASE_VARIABLE} is not UTF-8");
        usage(problem, "set it again in a UTF-8 locale")
    })?;
    let secret =
        Secret::from_passphrase(text).map_err(|error| super::unusable(PASSPHRASE_VARIABLE, &error));
    secret.map(Some)
}

pub(super) const OTHER_WAYS: &str = "use `--passphrase-file FILE` or `--secret FILE`, \
    or set PIPETAB_PASSPHRASE and leave out `--passphrase`";

/// What a secret is wanted for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// The passphrase is typed twice, since a typing mistake would lock the data for good.
    Encrypt,
    Decrypt,
}

pub(super) fn ask_for_passphrase(purpose: Purpose) -> Result<Secret> {
    let typed = ask("Passphrase: ", OTHER_WAYS)?;
    let secret = Secret::from_passphrase(&typed)
        .map_err(|error| super::unusable("the passphrase", &error))?;
    if purpose == Purpose::Encrypt && ask("Passphrase again: ", OTHER_WAYS)? != typed {
        return Err(usage(
            "the two passphrases differ",
            "nothing was written; run the command again",
        ));
    }
    Ok(secret)
}

/// Shows `prompt` and reads a line without echoing it. `other_ways` is the help to show if there is
/// no terminal.
pub(super) fn ask(prompt: &str, other_ways: &str) -> Result<Zeroizing<String>> {
    // Check the standard streams, since a job can have a controlling terminal that nobody is
    // watching.
    if !io::stdin().is_terminal() && !io::stderr().is_terminal() {
        let problem = "there is no terminal at which to ask for the passphrase";
        return Err(usage(problem, other_ways));
    }
    let typed = rpassword::prompt_password(prompt).map(Zeroizing::new);
    typed.map_err(|_| usage("cannot read a passphrase from the terminal", other_ways))
}
