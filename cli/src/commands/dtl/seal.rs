//! `pipetab dtl seal`

use std::io::Read;
use std::ops::RangeInclusive;
use std::path::PathBuf;

use pipetab::dtl::{Security, Web3};
use pipetab::dtl_security::{SealError, Sealed, Sealer, Secret};
use pipetab::{Format, Result};

use super::Global;
use super::sealing::{SealingFlags, conclude};
use crate::failure::{Status, usage};
use crate::input::InputFile;
use crate::keys::{self, Purpose, SecretFlags};
use crate::output::Output;
use crate::plumbing::Spool;

const EXAMPLES: &str = "\
Modes:
  S1  Hash each row       W1  Sign the file
  S2  Encrypt each row    W2  Sign each row, and the file

Examples:
  pipetab dtl seal a.dtl --mode S1,W1 --key me.pem -o a.dtl            Hash and sign in place
  pipetab dtl seal a.dtl --mode S2 --table PAY --passphrase -o b.dtl   Encrypt one table
  pipetab dtl seal a.dtl --key me.pem --trust you.pem.pub -o a.dtl     Co-sign a W2 file";

/// Add row hashes, encryption or signatures to a file
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The file, or - for standard input [default: piped input]
    file: Option<PathBuf>,

    /// An S mode, a W mode or both, as in S2,W1 [default: those that the file declares]
    #[arg(long, value_name = "MODES", value_delimiter = ',', value_parser = parse_mode)]
    mode: Vec<Mode>,

    /// Seal only this table (repeatable)
    #[arg(long, value_name = "NAME")]
    table: Vec<String>,

    /// Under W2, sign only these rows, as in 1-9 or 1,4-6
    #[arg(long, value_name = "ROWS", value_delimiter = ',', value_parser = parse_rows)]
    rows: Vec<RangeInclusive<u64>>,

    /// The chain id for the second header
    #[arg(long, value_name = "ID")]
    chain_id: Option<String>,

    /// Replace proofs that no longer hold, as after an edit
    #[arg(long)]
    reseal: bool,

    #[command(flatten)]
    sealing: SealingFlags,

    #[command(flatten)]
    secrets: SecretFlags,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Mode {
    Security(Security),
    Web3(Web3),
}

fn parse_mode(text: &str) -> Result<Mode, &'static str> {
    Ok(match &*text.trim().to_ascii_uppercase() {
        "S0" => Mode::Security(Security::None),
        "S1" => Mode::Security(Security::Hashed),
        "S2" => Mode::Security(Security::Encrypted),
        "W0" => Mode::Web3(Web3::None),
        "W1" => Mode::Web3(Web3::FileSigned),
        "W2" => Mode::Web3(Web3::RowSigned),
        _ => return Err("the modes are S0, S1, S2, W0, W1 and W2"),
    })
}

fn parse_rows(text: &str) -> Result<RangeInclusive<u64>, &'static str> {
    let (first, last) = text.split_once('-').unwrap_or((text, text));
    match (first.trim().parse(), last.trim().parse()) {
        (Ok(0), Ok(_)) => Err("rows count from 1"),
        (Ok(first), Ok(last)) if first <= last => Ok(first..=last),
        (Ok(_), Ok(_)) => Err("the lower row comes first"),
        _ => Err("write a row such as 4, or a range such as 1-9"),
    }
}

impl Args {
    fn configure<'a>(&self, mut sealer: Sealer<'a>) -> Result<Sealer<'a>> {
        let (mut security, mut web3) = (None, None);
        for &mode in &self.mode {
            let is_second;
            (is_second, sealer) = match mode {
                Mode::Security(it) => (security.replace(it).is_some(), sealer.security(it)),
                Mode::Web3(it) => (web3.replace(it).is_some(), sealer.web3(it)),
            };
            if is_second {
                return Err(usage(
                    "`--mode` takes at most one S mode and one W mode",
                    "S2 includes S1, and W2 includes W1",
                ));
            }
        }
        sealer = self.table.iter().fold(sealer, Sealer::table);
        sealer = self.rows.iter().cloned().fold(sealer, Sealer::rows);
        sealer = self.chain_id.iter().fold(sealer, Sealer::chain_id);
        Ok(sealer.reseal(self.reseal))
    }
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let input = InputFile::single(args.file.as_deref())?;
    let key = args.sealing.signing.key()?;
    let sealer = args.configure(args.sealing.sealer(key.as_ref(), global)?)?;
    let mut output = args.sealing.output()?;
    let bytes = input.input().open_as(Format::Dtl)?;
    let secrets = args.secrets.all(Purpose::Encrypt)?;
    let spare = match secrets.is_empty() {
        true => keys::environment_passphrase()?,
        false => None,
    };
    let sealer = secrets.iter().fold(sealer, Sealer::secret);
    let outcome = match (&spare, output.scratch_file()) {
        (Some(spare), _) => seal_with_spare(sealer, spare, bytes, &mut output),
        (None, Some(file)) => sealer.seal_into(bytes, file),
        (None, None) => sealer.seal(bytes, &mut output),
    };
    conclude(outcome, &input, &output)?;
    output.commit()?;
    Ok(Status::Fine)
}

/// Uses `spare` only if the seal cannot do without a secret. A pipe can be read only once, so
/// both attempts read a copy.
fn seal_with_spare<'a>(
    sealer: Sealer<'a>,
    spare: &'a Secret,
    bytes: impl Read,
    output: &mut Output,
) -> Result<Sealed, SealError> {
    let copy = Spool::copy_of(bytes).map_err(SealError::Read)?;
    let mut attempt = |sealer: &Sealer<'_>| sealer.seal(copy.read_all(), &mut *output);
    match attempt(&sealer) {
        Err(SealError::NeedsSecret) => attempt(&sealer.secret(spare)),
        outcome => outcome,
    }
}
