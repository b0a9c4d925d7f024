//! `pipetab dtl anchor`

use std::path::PathBuf;

use dtl_security::Anchor;

use super::Global;
use super::sealing::{SealingOptions, conclude};
use crate::failure::{Failure, Status};
use crate::input::{Format, Input};
use crate::report;

const EXAMPLES: &str = "\
Publish the output of `pipetab dtl digest` in a transaction first. pipetab contacts no chain.

Example:
  pipetab dtl anchor a.dtl --chain ETH --txid 0x5c50e1 --block 21000000 --key me.pem -o a.dtl";

/// Record the transaction in which you published a file's digest
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The file, or - for standard input
    file: PathBuf,

    /// The name of the chain, such as ETH
    #[arg(long, value_name = "NAME")]
    chain: String,

    /// The id of the transaction
    #[arg(long, value_name = "ID")]
    txid: String,

    /// The number of the block that holds the transaction
    #[arg(long, value_name = "N")]
    block: u64,

    #[command(flatten)]
    sealing: SealingOptions,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status, Failure> {
    let anchor = Anchor::new(&args.chain, &args.txid, args.block).map_err(Failure::request)?;
    let input = Input::single(Some(&args.file))?;
    let key = args.sealing.signing.key()?;
    let sealer = args.sealing.sealer(key.as_ref(), global)?;
    let mut output = args.sealing.output(&input)?;
    report::on_stderr(&input, |found| {
        let outcome = sealer.anchor(&anchor, input.expecting(Format::Dtl, found)?, &mut output);
        conclude(outcome, &input, &output, found)
    })?;
    output.commit()?;
    Ok(Status::Fine)
}
