//! Asking for a passphrase at the terminal.

use std::io::{self, IsTerminal};

use pipetab::Result;
use pipetab::dtl_security::Secret;
use zeroize::Zeroizing;

use crate::failure::usage;

pub(super) const OTHER_WAYS: &str = "use `--passphrase-file FILE` or `--secret FILE`, \
    or set PIPETAB_PASSPHRASE and leave out `--passphrase`";

/// What a secret is wanted for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Purpose {
    /// A slip of the finger would lock the data for good, so a passphrase is typed twice.
    Encrypt,
    Decrypt,
}

pub(super) fn passphrase(purpose: Purpose) -> Result<Secret> {
    let typed = ask("Passphrase: ")?;
    let secret = Secret::from_passphrase(&typed)
        .map_err(|error| super::unusable("the passphrase", &error))?;
    if purpose == Purpose::Encrypt && ask("Passphrase again: ")? != typed {
        return Err(usage(
            "the two passphrases differ",
            "nothing was written; run the command again",
        ));
    }
    Ok(secret)
}

fn ask(prompt: &str) -> Result<Zeroizing<String>> {
    // A job can have a controlling terminal that nobody is watching.
    if !io::stdin().is_terminal() && !io::stderr().is_terminal() {
        let problem = "there is no terminal at which to ask for the passphrase";
        return Err(usage(problem, OTHER_WAYS));
    }
    let typed = rpassword::prompt_password(prompt).map(Zeroizing::new);
    typed.map_err(|_| usage("cannot read a passphrase from the terminal", OTHER_WAYS))
}
