//! `pipetab dtl anchor`

use std::path::PathBuf;

use pipetab::Result;
use pipetab::dtl_security::Anchor;

use super::Global;
use super::sealing::{SealingFlags, conclude};
use crate::failure::{Status, bad_request};
use crate::input::InputFile;
use crate::output::{self, PUBLIC};

const EXAMPLES: &str = "\
First publish the output of `pipetab dtl digest` in a transaction, with your own
wallet software. pipetab never contacts a blockchain.

Example:
  pipetab dtl anchor a.dtl --chain ETH --txid 0x5c50e1 --block 21000000 \\
    --key me.pem -o a.dtl";

/// Record the blockchain transaction that published a file's digest
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The file, or - for standard input
    file: PathBuf,

    /// The name of the blockchain, such as ETH
    #[arg(long, value_name = "NAME")]
    chain: String,

    /// The id of the transaction
    #[arg(long, value_name = "ID")]
    txid: String,

    /// The number of the block that holds the transaction
    #[arg(long, value_name = "N")]
    block: u64,

    /// Write to this file, which is replaced only on success. It may be the input [default:
    /// standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    #[command(flatten)]
    sealing: SealingFlags,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let anchor = Anchor::new(&args.chain, &args.txid, args.block).map_err(bad_request)?;
    let input = InputFile::named(&args.file);
    let options = args.sealing.options(global)?;
    let mut output = output::open(args.output.as_deref(), PUBLIC, &options)?;
    let outcome = pipetab::anchor(input.input(), &anchor, &mut output, &options);
    conclude(outcome, &input, output, &options)
}
