//! `pipetab convert`

use std::fs;
use std::io::{self, IsTerminal};
use std::path::{self, Path, PathBuf};

use pipetab::{Delimiter, Error, Format, Options, Result, TableFiles};

use super::Global;
use crate::failure::{Status, usage};
use crate::input::InputFile;
use crate::options::{ReadingFlags, RuleFlags, SelectionFlags, format_parser};
use crate::output::{self, Output};
use crate::plumbing::quote;
use crate::report::{self, Limit};
use crate::terminal;

const EXAMPLES: &str = "\
Examples:
  # Print all tables as JSON
  pipetab convert orders.dtl --to json
  # Include the column types
  pipetab convert orders.dtl --to json --with-schema
  # Save one table as CSV
  pipetab convert shop.tdat --table sales -o sales.csv
  # Convert a workbook, and infer its column types
  pipetab convert sales.xlsx -o sales.dtl
  # Save each table as a Parquet file in the folder lake/
  pipetab convert shop.dtl --to parquet -o lake/
  # Verify and decrypt a sealed file, and then convert it
  pipetab convert pay.dtl --secret data.key --to json
  # Make a rule from a spreadsheet; the first scenario that matches wins
  pipetab convert fees.csv -o fees.dwd --hit-policy first
  # Make a rule from a DMN decision table
  pipetab convert model.dmn -o rule.dwd
  # Publish a rule as a web page
  pipetab convert rule.dwd -o rule.html
  # Convert standard input
  cat rule.txt | pipetab convert --to json";

/// Check a file and convert it to another format, keeping values exact
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The format of the output [default: from the extension of OUT]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = format_parser(Format::WRITABLE))]
    to: Option<Format>,

    /// Write to this file, which is replaced only on success. Name a folder, such as out/, to get
    /// one file for each table [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// In JSON output, include the file's header and each column's type
    #[arg(long)]
    with_schema: bool,

    /// The delimiter of CSV output: one character, or `tab`
    #[arg(long, value_name = "CHARACTER")]
    out_delimiter: Option<Delimiter>,

    /// Start CSV output with a byte order mark, so that Excel reads it as UTF-8
    #[arg(long)]
    bom: bool,

    #[command(flatten)]
    selection: SelectionFlags,

    #[command(flatten)]
    reading: ReadingFlags,

    #[command(flatten)]
    rule: RuleFlags,
}

impl Args {
    fn target(&self) -> Result<Format> {
        let output = self.output.as_deref();
        let target = self.to.or_else(|| Format::of_path(output?));
        let target = target.ok_or_else(|| {
            usage(
                "cannot tell which format to write",
                "name it with `--to`, as in `--to json`",
            )
        })?;
        let is_binary = matches!(target, Format::Parquet | Format::Xlsx);
        if is_binary && output.is_none() && io::stdout().is_terminal() {
            return Err(usage(
                "this format is not text, so it is not printed to a terminal",
                "name a file with `-o`",
            ));
        }
        Ok(target)
    }

    /// Returns the output path if it is an existing folder, or ends in a path separator.
    fn folder(&self) -> Option<&Path> {
        let ends_like_one = |path: &Path| path.to_string_lossy().ends_with(path::is_separator);
        self.output
            .as_deref()
            .filter(|path| path.is_dir() || ends_like_one(path))
    }
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let (to, file) = (args.target()?, args.reading.file()?);
    let mut options = global.options();
    options.with_schema = args.with_schema;
    options.out_delimiter = args.out_delimiter;
    options.bom = args.bom;
    args.selection.apply(&mut options);
    args.rule.apply(&mut options);
    let input = args.reading.apply(&file, &mut options)?;
    if let Some(folder) = args.folder() {
        let files = pipetab::convert_each(input, to, &options);
        let files = files.map_err(|error| output::naming(folder, args.reading.explain(error)))?;
        report::diagnostics(file.name(), files.warnings(), Limit::MaxErrors);
        save_each(&files, folder, &file, &options)?;
    } else {
        let mut out = open(args.output.as_deref(), &file, &options)?;
        let warnings = pipetab::convert(input, to, &mut out, &options);
        let warnings =
            warnings.map_err(|it| output::naming(out.name(), args.reading.explain(it)))?;
        report::diagnostics(file.name(), &warnings, Limit::MaxErrors);
        out.commit()?;
    }
    Ok(Status::Fine)
}

/// Opens an output, and warns of what the file that it replaces would lose.
fn open(path: Option<&Path>, input: &InputFile, options: &Options) -> Result<Output> {
    let Some(target) = output::target(path)? else {
        return output::stdout(options);
    };
    let losses = target.check_conversion(input.path(), options)?;
    report::diagnostics(target.path(), &losses, Limit::MaxErrors);
    Output::plain(&target, options)
}

/// Saves each file in `folder`, which is made if it is missing.
fn save_each(
    files: &TableFiles,
    folder: &Path,
    input: &InputFile,
    options: &Options,
) -> Result<()> {
    files
        .iter()
        .try_for_each(|file| output::forbid_key_file(&folder.join(file.name())))?;
    fs::create_dir_all(folder).map_err(|error| Error::write(folder, error))?;
    for mut file in files.iter() {
        let (table, name) = (file.table(), file.name());
        if Path::new(name).file_stem() != Some(table.as_ref()) {
            let note = format!("table {} is saved as {}", quote(table), quote(name));
            terminal::message("note", &note);
        }
        let mut out = open(Some(&folder.join(name)), input, options)?;
        io::copy(&mut file, &mut out).map_err(|error| out.failed(error))?;
        out.commit()?;
    }
    Ok(())
}
