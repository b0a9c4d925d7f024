//! Who can read a file, and whether they are all on a list of readers.

use std::io;

use dtl::{Diagnostic, Diagnostics};
use pipetab_core::message;
use pipetab_core::plumbing::{escape_controls, option, plural};

use crate::proofs::Findings;
use crate::{Recipient, Secret, codes};

/// Reports whoever can read the file, other than `allowed` and the holders of `secrets`.
pub(crate) fn check(
    file: &Findings,
    allowed: &[Recipient],
    secrets: &[&Secret],
    diagnostics: &mut Diagnostics,
) -> io::Result<()> {
    if !file.has_ciphertext() {
        let message = "the file is not encrypted, so anyone can read it";
        diagnostics.push(Diagnostic::new(codes::UNLISTED_READER, message));
        return Ok(());
    }
    let table = &file.state.keys;
    for listed in table.recipients() {
        if !listed
            .parse()
            .is_ok_and(|recipient| allowed.contains(&recipient))
        {
            diagnostics.push(unlisted(listed));
        }
    }
    let others = table.count_other_slots(secrets)?;
    if others > 0 {
        let message = format!(
            "the file has {} that no given secret opens",
            plural(others, "key slot")
        );
        diagnostics.push(
            Diagnostic::new(codes::UNLISTED_READER, message).with_help(message![
                "give each secret that may open it with ",
                option("secret"),
                ", or drop the others with `pipetab dtl rekey`"
            ]),
        );
    }
    Ok(())
}

pub(crate) fn unlisted(recipient: &str) -> Diagnostic {
    let recipient = escape_controls(recipient);
    let message = format!("the recipient {recipient} is not on the list of readers");
    Diagnostic::new(codes::UNLISTED_READER, message).with_help(message![
        "an old version may have been restored; remove them with `pipetab dtl rekey` and ",
        option("remove_recipient")
    ])
}
