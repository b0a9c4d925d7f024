//! The recipients that a command encrypts to, and the identity that it decrypts with.

use std::path::PathBuf;
use std::sync::Arc;

use pipetab::Result;
use pipetab::dtl_security::{Identity, Recipient};

use super::{HEADING, KeyPassphraseFlag, file};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = HEADING)]
pub(crate) struct IdentityFlag {
    /// Decrypt with this private key: one from `dtl keygen --algorithm age`, or an OpenSSH Ed25519
    /// key
    #[arg(long, value_name = "FILE")]
    identity: Option<PathBuf>,
}

impl IdentityFlag {
    pub(crate) fn is_given(&self) -> bool {
        self.identity.is_some()
    }

    pub(crate) fn load(&self, passphrase: &KeyPassphraseFlag) -> Result<Option<Arc<Identity>>> {
        let load = |path| passphrase.load("--identity", path, Identity::from_key_file);
        Ok(self
            .identity
            .as_deref()
            .map(load)
            .transpose()?
            .map(Arc::new))
    }
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = HEADING)]
pub(crate) struct ReadersFlag {
    /// Require that only the recipients in this file, and the holders of the secrets given, can
    /// read the sealed file (repeatable)
    #[arg(long, value_name = "FILE|KEY")]
    readers: Vec<PathBuf>,
}

impl ReadersFlag {
    pub(crate) fn is_given(&self) -> bool {
        !self.readers.is_empty()
    }

    pub(crate) fn load(&self) -> Result<Option<Vec<Recipient>>> {
        let readers = recipients("--readers", &self.readers)?;
        Ok(self.is_given().then_some(readers))
    }
}

/// Loads the recipients given as `option`. Each value is a public key, or the path of a file of
/// keys.
pub(crate) fn recipients(option: &'static str, values: &[PathBuf]) -> Result<Vec<Recipient>> {
    let mut all = Vec::new();
    for value in values {
        // A value that looks like a key is never read as a path, so that a file with that name
        // cannot substitute another key.
        match value
            .to_str()
            .map(str::trim)
            .filter(|text| is_spelled(text))
        {
            Some(text) => all.push(text.parse().map_err(|error| {
                super::unusable(&format!("the key given to `{option}`"), &error)
            })?),
            None => all.extend(file::load(option, value, Recipient::list_from_file)?),
        }
    }
    Ok(all)
}

fn is_spelled(text: &str) -> bool {
    let is_age = text.starts_with("age1") && text.bytes().all(|byte| byte.is_ascii_alphanumeric());
    is_age || text.starts_with("ssh-") && text.contains(" AAAA")
}
