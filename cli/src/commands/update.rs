//! `pipetab update`

use std::io;
use std::path::PathBuf;

use pipetab::{Format, Result};

use super::Global;
use super::diff::for_terminal;
use super::dtl::changing::ChangingFlags;
use crate::failure::Status;
use crate::input::{InputFile, forbid_second_stdin};
use crate::options::{ByFlag, ImportFlags, format_parser};
use crate::output::{self, FileId};
use crate::plumbing::{plural, quote};
use crate::terminal;
use crate::walk::ConfigFlags;

const EXAMPLES: &str = "\
Examples:
  pipetab update prices.dtl march.csv --by sku            Take in this month's export
  pipetab update prices.dtl march.csv --dry-run           Show what that would change
  pipetab update prices.dtl fixes.csv --by sku --upsert   Change some rows, and remove none";

/// Make a table hold new rows, and keep its types, its comments and every unchanged line
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The DTL or TDAT file, which may be sealed
    file: PathBuf,

    /// The new rows, in any format that `convert` reads, or - for standard input
    rows: PathBuf,

    /// The table to update [default: the file's only table]
    #[arg(long, value_name = "NAME")]
    table: Option<String>,

    #[command(flatten)]
    by: ByFlag,

    /// Add and change rows by their key, and remove none. ROWS may lack other columns
    #[arg(long)]
    upsert: bool,

    /// Remove the rows that have the keys in ROWS
    #[arg(long)]
    delete: bool,

    /// Let the table's columns and types follow those of ROWS
    #[arg(long)]
    alter: bool,

    /// Allow the table to lose all its rows
    #[arg(long)]
    allow_empty: bool,

    /// Write nothing, and show the differences
    #[arg(long)]
    dry_run: bool,

    /// The format of ROWS [default: detected from the extension or content]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = format_parser(Format::READABLE))]
    from: Option<Format>,

    /// If the file cannot hold a value, replace it and warn instead of failing
    #[arg(long)]
    lossy: bool,

    #[command(flatten)]
    config: ConfigFlags,

    #[command(flatten)]
    changing: ChangingFlags,

    #[command(flatten)]
    import: ImportFlags<true>,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let (file, rows) = (InputFile::named(&args.file), InputFile::named(&args.rows));
    forbid_second_stdin(&[&file, &rows])?;
    let mut options = args
        .changing
        .with_base(args.changing.keys.options_for(global, &[&file])?);
    (options.from, options.lossy, options.dry_run) = (args.from, args.lossy, args.dry_run);
    (options.upsert, options.delete) = (args.upsert, args.delete);
    (options.alter, options.allow_empty) = (args.alter, args.allow_empty);
    options.table.clone_from(&args.table);
    options.config = args.changing.config(&args.config, &args.file)?;
    args.by.apply(&mut options);
    args.import.apply(&mut options);
    let mut output = (!args.dry_run)
        .then(|| args.changing.output(&args.file, &options))
        .transpose()?;
    let updated = match &mut output {
        Some(output) => pipetab::update(file.input(), rows.input(), &mut *output, &options)
            .map_err(|error| output::naming(output.name(), error)),
        None => pipetab::update(file.input(), rows.input(), io::sink(), &options),
    };
    let updated = updated.map_err(|error| args.changing.keys.explain(error))?;
    options.check_warnings(rows.name(), &updated.row_warnings)?;
    options.check_warnings(file.name(), &updated.warnings)?;
    rows.report(&updated.row_warnings);
    file.report(&updated.warnings);
    if let Some(diff) = &updated.diff {
        output::print(&for_terminal(diff))?;
    }
    if let Some(output) = output {
        let is_in_place =
            file.path().is_some() && FileId::of(output.name()) == FileId::of(&args.file);
        if updated.differs || !is_in_place {
            output.commit()?;
        }
    }
    let (table, added) = (quote(&updated.table), plural(updated.added, "row"));
    let counts = format!(
        "{added} added, {} changed, {} removed",
        updated.changed, updated.removed
    );
    let note = match (updated.differs, args.dry_run) {
        (false, _) => format!("table {table} is up to date"),
        (true, false) if updated.added + updated.changed + updated.removed == 0 => {
            format!("updated the columns of table {table}")
        }
        (true, false) => format!("updated table {table}: {counts}"),
        (true, true) => format!("would update table {table}: {counts}"),
    };
    terminal::message("note", &note);
    Ok(Status::Fine)
}
