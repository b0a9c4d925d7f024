//! `pipetab dtl seal`

use std::ops::RangeInclusive;
use std::path::PathBuf;

use pipetab::Result;

use super::Global;
use super::sealing::{SealingFlags, conclude};
use crate::failure::Status;
use crate::input::InputFile;
use crate::keys::{self, IdentityFlag, Purpose, SecretFlags};
use crate::output::{self, PUBLIC};

const EXAMPLES: &str = "\
Modes:
  S1  Hash each row       W1  Sign the file
  S2  Encrypt each row    W2  Sign each row, and the file

Examples:
  # Hash and sign a file in place
  pipetab dtl seal a.dtl --mode S1,W1 --key me.pem -o a.dtl
  # Encrypt one table with a passphrase
  pipetab dtl seal a.dtl --mode S2 --table PAY --passphrase -o b.dtl
  # Add your signature to a W2 file that a colleague has signed
  pipetab dtl seal a.dtl --key me.pem --trust you.pem.pub -o a.dtl
  # Sign a file, and encrypt it to each public key in team.txt
  pipetab dtl seal a.dtl --mode S2,W1 --key me.pem --recipient team.txt -o a.dtl";

/// Add row hashes, encryption or signatures to a file
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The file, or - for standard input [default: piped input]
    file: Option<PathBuf>,

    /// An S mode, a W mode or both, such as S2,W1; see Modes below [default: the modes that the
    /// file declares]
    #[arg(long, value_name = "MODES")]
    mode: Vec<String>,

    /// Seal only this table (repeatable)
    #[arg(long, value_name = "NAME")]
    table: Vec<String>,

    /// In mode W2, sign only these rows, such as 1-9 or 1,4-6
    #[arg(long, value_name = "ROWS", value_delimiter = ',', value_parser = pipetab::parse_rows)]
    rows: Vec<RangeInclusive<u64>>,

    /// The blockchain id to record in the file's @sec line
    #[arg(long, value_name = "ID")]
    chain_id: Option<String>,

    /// Replace hashes and signatures that no longer match, as after an edit, and report each one
    #[arg(long)]
    reseal: bool,

    /// Write to this file, which is replaced only on success. It may be the input [default:
    /// standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    #[command(flatten)]
    sealing: SealingFlags,

    /// Encrypt to this age or OpenSSH Ed25519 public key, or to each key in this file (repeatable)
    #[arg(long, value_name = "FILE|KEY", help_heading = keys::HEADING)]
    recipient: Vec<PathBuf>,

    #[command(flatten)]
    secrets: SecretFlags,

    #[command(flatten)]
    identity: IdentityFlag,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let input = InputFile::single(args.file.as_deref())?;
    let mode = (!args.mode.is_empty()).then(|| args.mode.join(",").parse());
    let (mode, mut options) = (mode.transpose()?, args.sealing.options(global)?);
    options.mode = mode;
    options.tables.clone_from(&args.table);
    options.rows.clone_from(&args.rows);
    options.chain_id.clone_from(&args.chain_id);
    options.reseal = args.reseal;
    options.recipient = keys::recipients("--recipient", &args.recipient)?;
    options.identity = args.identity.load(&args.sealing.signing.passphrase)?;
    // Open the output first, so that nobody types a passphrase only to see that fail.
    let target = output::target(args.output.as_deref())?;
    let mut output = output::start(target.as_ref(), PUBLIC, &options)?;
    let secrets = args.secrets.all(Purpose::Encrypt)?;
    output::forbid_key_file(output.name())?;
    options.secret = secrets.into_iter().map(Into::into).collect();
    if options.secret.is_empty() && options.identity.is_none() {
        options.spare_secret = keys::environment_passphrase()?.map(Into::into);
    }
    if let Some(target) = &target {
        input.report(&target.check_sealing(input.path(), &options)?);
    }
    let outcome = match output.scratch_file() {
        Some(file) => pipetab::seal_to_file(input.input(), file, &options),
        None => pipetab::seal(input.input(), &mut output, &options),
    };
    conclude(outcome, &input, output, &options)
}
