//! The public keys whose signatures a command accepts.

use std::path::{Path, PathBuf};

use pipetab::Result;
use pipetab::dtl_security::{Signers, Wallet};

use super::{Algorithm, HEADING, file};
use crate::report::{self, Limit};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = HEADING, group = clap::ArgGroup::new("trusted").multiple(true))]
pub(crate) struct TrustFlags {
    /// Require a signature by this key, given as a key file or a wallet. If you repeat it, any one
    /// of the keys will do
    #[arg(long, value_name = "FILE|0xWALLET", group = "trusted")]
    key: Vec<PathBuf>,

    /// Like --key, for each key in this file: wallets, OpenSSH or allowed_signers lines, and PEM
    /// blocks
    #[arg(long, value_name = "FILE", group = "trusted")]
    signers: Vec<PathBuf>,

    /// The algorithm of --key; needed only for a private key in hex
    #[arg(long, value_name = "NAME", ignore_case = true, requires = "key")]
    algorithm: Option<Algorithm>,
}

impl TrustFlags {
    pub(crate) fn is_given(&self) -> bool {
        !self.key.is_empty() || !self.signers.is_empty()
    }

    pub(crate) fn wallets(&self) -> Result<Vec<Wallet>> {
        let load = |path: &PathBuf| wallet("--key", path, self.algorithm);
        let keys = self.key.iter().map(load).collect::<Result<_>>()?;
        Ok([keys, signers(&self.signers)?].concat())
    }
}

/// Loads the wallets from the `--signers` files. An empty file is an error.
pub(crate) fn signers(paths: &[PathBuf]) -> Result<Vec<Wallet>> {
    let mut wallets = Vec::new();
    for path in paths {
        let list = file::load("--signers", path, Signers::from_file)?;
        report::diagnostics(path, list.notes(), Limit::Fixed);
        wallets.extend(list.wallets());
    }
    Ok(wallets)
}

/// Loads the wallets given as `option`. Each value is a wallet, or the path of a key file.
pub(crate) fn wallets(option: &'static str, values: &[PathBuf]) -> Result<Vec<Wallet>> {
    values.iter().map(|it| wallet(option, it, None)).collect()
}

fn wallet(option: &'static str, value: &Path, algorithm: Option<Algorithm>) -> Result<Wallet> {
    // A value that looks like a wallet is never read as a path. Otherwise anyone who can add a file
    // named like a trusted wallet could substitute another key.
    let spelled = value.to_str().map(str::trim).filter(|text| {
        let digits = text.strip_prefix("0x").or_else(|| text.strip_prefix("0X"));
        digits.is_some_and(|digits| digits.bytes().all(|byte| byte.is_ascii_alphanumeric()))
    });
    match spelled {
        Some(text) => text
            .parse()
            .map_err(|error| super::unusable(&format!("the wallet given to `{option}`"), &error)),
        None => file::load(option, value, |bytes| {
            Wallet::from_key_file(bytes, algorithm.map(Into::into))
        }),
    }
}
