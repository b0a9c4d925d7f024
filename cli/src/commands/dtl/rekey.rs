//! `pipetab dtl rekey`

use std::path::PathBuf;

use pipetab::Result;

use super::Global;
use super::changing::ChangingFlags;
use super::verify::secret_of;
use crate::failure::Status;
use crate::input::InputFile;
use crate::keys::{self, Purpose};
use crate::{output, terminal};

const EXAMPLES: &str = "\
Each secret that you give will open the new file. A reader whom you remove can
still read earlier copies.

Examples:
  # Add a reader
  pipetab dtl rekey pay.dtl --identity me.age --key me.pem \\
    --add-recipient new.age.pub
  # Remove a reader
  pipetab dtl rekey pay.dtl --identity me.age --key me.pem \\
    --remove-recipient old.age.pub
  # Keep one secret, and stop every other secret from opening the file
  pipetab dtl rekey pay.dtl --secret mine.key --drop-other-secrets";

/// Encrypt a file again with a new key, to add or remove a reader
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The encrypted file
    file: PathBuf,

    /// Also encrypt to this public key, or to each key in this file (repeatable)
    #[arg(long, value_name = "FILE|KEY")]
    add_recipient: Vec<PathBuf>,

    /// Stop encrypting to this public key, or to each key in this file (repeatable)
    #[arg(long, value_name = "FILE|KEY")]
    remove_recipient: Vec<PathBuf>,

    /// Replace the file's recipients with this public key, or the keys in this file (repeatable)
    #[arg(long, value_name = "FILE|KEY")]
    recipient: Vec<PathBuf>,

    /// Allow secrets that are not given here to stop opening the file
    #[arg(long)]
    drop_other_secrets: bool,

    #[command(flatten)]
    changing: ChangingFlags,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let input = InputFile::named(&args.file);
    let mut options = args.changing.options(global, Purpose::Encrypt)?;
    options.recipient = keys::recipients("--recipient", &args.recipient)?;
    options.add_recipient = keys::recipients("--add-recipient", &args.add_recipient)?;
    options.remove_recipient = keys::recipients("--remove-recipient", &args.remove_recipient)?;
    options.drop_other_secrets = args.drop_other_secrets;
    let mut output = args.changing.output(&args.file, &options)?;
    let sealed = pipetab::rekey(input.input(), &mut output, &options);
    let sealed =
        sealed.map_err(|error| output::naming(output.name(), args.changing.keys.explain(error)))?;
    options.check_warnings(input.name(), sealed.warnings())?;
    input.report(sealed.warnings());
    output.commit()?;
    for recipient in sealed.recipients() {
        terminal::message("note", &format!("the recipient {recipient} can read it"));
    }
    for kind in sealed.secret_slots() {
        terminal::message(
            "note",
            &format!("whoever has {} can read it", secret_of(kind)),
        );
    }
    Ok(Status::Fine)
}
