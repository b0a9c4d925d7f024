//! The arguments, and the combinations of them that make no sense.

use std::io::{self, IsTerminal};
use std::path::{self, Path, PathBuf};

use super::target::Target;
use crate::failure::Failure;
use crate::reading::ReadingOptions;

const EXAMPLES: &str = "\
Examples:
  pipetab convert orders.dtl --to json                   Print all tables
  pipetab convert orders.dtl --to json --with-schema     Keep the column types
  pipetab convert shop.tdat --table sales -o s.csv       Save one table for a spreadsheet
  pipetab convert sales.xlsx -o sales.dtl                Infer the types of a workbook
  pipetab convert shop.dtl --to parquet -o lake/         Save a file for each table
  pipetab convert pay.dtl --secret data.key --to json    Verify and decrypt first
  pipetab convert grid.csv -o rule.dwd                   Make a rule from a decision grid
  pipetab convert rule.dwd -o rule.html                  Publish a rule's grid
  cat rule.txt | pipetab convert --to json               Convert standard input";

/// Check a file and write it in another format, with every value exact
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The format of the output [default: by the extension of OUT]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<Target>,

    /// Write to this file, replaced only on success, or a file a table into this folder/ [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    pub(super) output: Option<PathBuf>,

    /// In JSON, give the file's header and each column's type as well
    #[arg(long)]
    pub(super) with_schema: bool,

    #[command(flatten)]
    pub(super) reading: ReadingOptions,
}

impl Args {
    pub(super) fn target(&self) -> Result<Target, Failure> {
        let output = self.output.as_deref();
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
        if target.is_binary() && output.is_none() && io::stdout().is_terminal() {
            return Err(Failure::usage(
                "this format is not text, so it is not printed to a terminal",
                "name a file with `-o`",
            ));
        }
        Ok(target)
    }

    /// The output, if it is a folder or ends like one.
    pub(super) fn folder(&self) -> Option<&Path> {
        let ends_like_one = |path: &Path| path.to_string_lossy().ends_with(path::is_separator);
        self.output
            .as_deref()
            .filter(|path| path.is_dir() || ends_like_one(path))
    }
}
