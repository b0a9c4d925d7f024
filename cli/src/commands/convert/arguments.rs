//! The arguments, and the combinations of them that make no sense.

use std::path::PathBuf;

use super::target::Target;
use crate::failure::Failure;
use crate::input::AnyFormat;
use crate::opening::OpeningOptions;
use crate::output;
use crate::policy::Policy;

const EXAMPLES: &str = "\
Examples:
  pipetab convert orders.dtl --to json                   Print all tables
  pipetab convert orders.dtl --to json --with-schema     Keep the column types
  pipetab convert shop.tdat --table sales -o s.csv       Save one table for a spreadsheet
  pipetab convert pay.dtl --secret data.key --to json    Verify and decrypt first
  pipetab convert grid.csv -o rule.dwd                   Make a rule from a decision grid
  pipetab convert rule.dwd -o rule.html                  Publish a rule's grid
  cat rule.txt | pipetab convert --to json               Convert standard input";

/// Check a file and write it in another format, with every value exact
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The file, or - for standard input [default: piped input]
    pub(super) file: Option<PathBuf>,

    /// The format of the input [default: by extension, else by content]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    pub(super) from: Option<AnyFormat>,

    /// The format of the output [default: by the extension of OUT]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<Target>,

    /// Write to this file, which is replaced only on success [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub(super) output: Option<PathBuf>,

    /// Convert only this table
    #[arg(long, value_name = "NAME")]
    pub(super) table: Option<String>,

    /// In JSON, give the file's header and each column's type as well
    #[arg(long)]
    pub(super) with_schema: bool,

    /// In CSV and TSV, neither add nor remove the apostrophe that keeps text from running as a formula
    #[arg(long)]
    pub(super) raw_text: bool,

    #[command(flatten)]
    pub(super) policy: Policy,

    #[command(flatten)]
    pub(super) opening: OpeningOptions,
}

impl Args {
    pub(super) fn target(&self) -> Result<Target, Failure> {
        let output = self.output.as_deref();
        output::forbid_compression(output)?;
        let target = self.to.or_else(|| Target::of_path(output?));
        let target = target.ok_or_else(|| {
            Failure::usage(
                "cannot tell which format to write",
                "name it with `--to`, as in `--to json`",
            )
        })?;
        if self.with_schema && target != Target::Json {
            return Err(Failure::usage(
                "only JSON has a place for `--with-schema`",
                "use `--to json`",
            ));
        }
        Ok(target)
    }
}
