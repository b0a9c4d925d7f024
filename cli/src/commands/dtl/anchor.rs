//! `pipetab dtl anchor`

use std::path::PathBuf;

use pipetab::dtl_security::Anchor;
use pipetab::{Format, Result};

use super::Global;
use super::sealing::{SealingFlags, conclude};
use crate::failure::{Status, bad_request};
use crate::input::InputFile;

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
    sealing: SealingFlags,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let anchor = Anchor::new(&args.chain, &args.txid, args.block).map_err(bad_request)?;
    let input = InputFile::single(Some(&args.file))?;
    let key = args.sealing.signing.key()?;
    let sealer = args.sealing.sealer(key.as_ref(), global)?;
    let mut output = args.sealing.output()?;
    let bytes = input.input().open_as(Format::Dtl)?;
    conclude(sealer.anchor(&anchor, bytes, &mut output), &input, &output)?;
    output.commit()?;
    Ok(Status::Fine)
}
