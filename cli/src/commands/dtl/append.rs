//! `pipetab dtl append`

use std::path::PathBuf;

use pipetab::{Format, Result};

use super::Global;
use super::changing::ChangingFlags;
use crate::failure::Status;
use crate::input::{InputFile, forbid_second_stdin};
use crate::keys::Purpose;
use crate::options::{ImportFlags, format_parser};
use crate::output;
use crate::walk::ConfigFlags;

const EXAMPLES: &str = "\
Examples:
  # Add rows to a file that is not sealed
  pipetab dtl append log.dtl today.csv
  # Add rows to a W2 file; only the new rows get your row signature
  pipetab dtl append log.dtl today.csv --key me.pem --signers team";

/// Add rows to a table, and renew the file's seal if it has one
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, mut_arg("schema", |schema| schema.hide(true)))]
pub(crate) struct Args {
    /// The DTL file, sealed or not
    file: PathBuf,

    /// The new rows, in any format that `convert` reads, or - for standard input
    rows: PathBuf,

    /// The table that gets the rows [default: the file's only table]
    #[arg(long, value_name = "NAME")]
    table: Option<String>,

    /// The format of ROWS [default: detected from the extension or content]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = format_parser(Format::READABLE))]
    from: Option<Format>,

    /// If DTL cannot hold a value, replace it and warn instead of failing
    #[arg(long)]
    lossy: bool,

    #[command(flatten)]
    changing: ChangingFlags,

    #[command(flatten)]
    import: ImportFlags,

    #[command(flatten)]
    config: ConfigFlags,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let (file, rows) = (InputFile::named(&args.file), InputFile::named(&args.rows));
    forbid_second_stdin(&[&file, &rows])?;
    let mut options = args.changing.options(global, Purpose::Decrypt)?;
    (options.from, options.lossy) = (args.from, args.lossy);
    options.table.clone_from(&args.table);
    options.config = args.changing.config(&args.config, &args.file)?;
    args.import.apply(&mut options);
    let mut output = args.changing.output(&args.file, &options)?;
    let appended = pipetab::append(file.input(), rows.input(), &mut output, &options);
    let appended = appended
        .map_err(|error| output::naming(output.name(), args.changing.keys.explain(error)))?;
    options.check_warnings(rows.name(), &appended.row_warnings)?;
    options.check_warnings(file.name(), &appended.warnings)?;
    rows.report(&appended.row_warnings);
    file.report(&appended.warnings);
    output.commit()?;
    Ok(Status::Fine)
}
