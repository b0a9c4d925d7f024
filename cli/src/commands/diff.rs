//! `pipetab diff`

use std::io;
use std::path::{Path, PathBuf};

use pipetab::{Diff, Error, Format, Input, Options, Result};
use serde::Serialize;

use super::{Global, trouble};
use crate::failure::{Status, bad_request, usage};
use crate::input::{InputFile, forbid_second_stdin, starts_sealed};
use crate::options::{ByFlag, ImportFlags, OpeningFlags, column_names};
use crate::plumbing::{NativeFormat, escape_controls};
use crate::report::{self, Limit};
use crate::walk::ConfigFlags;
use crate::{git, output, terminal};

const EXAMPLES: &str = "\
Examples:
  pipetab diff orders.dtl export.csv --by id         Compare two files by their key
  pipetab diff --rev HEAD                            Show what is not committed yet
  pipetab diff --rev main --output-format markdown   Describe a pull request

Exit status:
  0  No difference
  1  Some differences
  2  Trouble, such as an invalid input";

/// Show the rows and cells that differ between two files, or since a git revision
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
#[command(
    override_usage = "pipetab diff [OPTIONS] <OLD> <NEW>\n       pipetab diff [OPTIONS] --rev <REV> [PATH]..."
)]
pub(crate) struct Args {
    /// The old and the new file, in any format that `convert` reads. With --rev, the files and
    /// folders to compare [default: the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// Compare each DTL, TDAT and DWD file with its version in this git revision
    #[arg(long, value_name = "REV")]
    rev: Option<String>,

    #[command(flatten)]
    by: ByFlag,

    /// Leave out these columns, separated by commas
    #[arg(long, value_name = "COLUMNS")]
    ignore_columns: Vec<String>,

    /// Compare only this table
    #[arg(long, value_name = "NAME")]
    table: Option<String>,

    /// The format of the result
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    output_format: DiffFormat,

    #[command(flatten)]
    config: ConfigFlags,

    #[command(flatten)]
    import: ImportFlags,

    #[command(flatten)]
    opening: OpeningFlags,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum DiffFormat {
    Human,
    Markdown,
    Json,
}

#[derive(Serialize)]
struct FileDiff {
    path: String,
    #[serde(flatten)]
    diff: Diff,
}

#[derive(Serialize)]
struct Files {
    files: Vec<FileDiff>,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let mut options = global.options();
    options.config = Some(args.config.load()?);
    options.ignore_columns = column_names(&args.ignore_columns);
    options.table.clone_from(&args.table);
    args.by.apply(&mut options);
    args.import.apply(&mut options);
    if let Some(revision) = &args.rev {
        return args.since(revision, &options);
    }
    let [old, new] = &args.paths[..] else {
        return Err(usage(
            "`diff` takes two files",
            "to compare with what git has, add `--rev HEAD`",
        ));
    };
    let (old, new) = (InputFile::named(old), InputFile::named(new));
    forbid_second_stdin(&[&old, &new])?;
    if args.opening.are_given() || old.may_be_sealed() || new.may_be_sealed() {
        args.opening.apply(&mut options)?;
    }
    let diff = args.compare(old.input(), new.input(), &options)?;
    output::print(&match args.output_format {
        DiffFormat::Human => for_terminal(&diff),
        DiffFormat::Markdown => diff.to_markdown(),
        DiffFormat::Json => json(&diff)?,
    })?;
    Ok(if diff.is_empty() {
        Status::Fine
    } else {
        Status::InputAtFault
    })
}

pub(super) fn for_terminal(diff: &Diff) -> String {
    diff.to_text(terminal::has_colour(&io::stdout()))
}

fn json(value: &impl Serialize) -> Result<String> {
    Ok(serde_json::to_string(value).map_err(bad_request)? + "\n")
}

impl Args {
    fn compare(&self, old: Input, new: Input, options: &Options) -> Result<Diff> {
        let diff = pipetab::diff(old, new, options).map_err(|error| self.opening.explain(error))?;
        for (name, warnings) in diff.warnings() {
            report::diagnostics(name, warnings, Limit::Fixed);
        }
        Ok(diff)
    }

    fn since(&self, revision: &str, options: &Options) -> Result<Status> {
        let commit = git::commit(revision)?;
        let here = [PathBuf::from(".")];
        let changed = git::changed_since(
            &commit,
            if self.paths.is_empty() {
                &here
            } else {
                &self.paths
            },
        )?;
        let is_under =
            |file: &Path, path: &Path| file.starts_with(path.strip_prefix(".").unwrap_or(path));
        for path in self
            .paths
            .iter()
            .filter(|path| !changed.iter().any(|file| is_under(&file.path, path)))
        {
            path.symlink_metadata()
                .map_err(|error| Error::read(path, error))?;
        }
        // The keys are for the sealed files among these.
        let mut with_keys = options.clone();
        self.opening.apply(&mut with_keys)?;
        let (mut status, mut files) = (Status::Fine, Vec::new());
        for git::Changed { path, is_new } in changed {
            let is_ours = Format::of_path(&path).and_then(NativeFormat::new).is_some();
            let is_named = self.paths.iter().any(|named| {
                is_under(&path, named) && !named.is_dir() && named.file_name() == path.file_name()
            });
            let is_excluded = options
                .config
                .iter()
                .any(|config| config.exclude.covers(&path));
            if path.is_symlink() || !(is_named || (is_ours && !is_excluded)) {
                continue;
            }
            let old = if is_new {
                Vec::new()
            } else {
                git::content(&commit, &path)?
            };
            let file = InputFile::Path(path.clone());
            let is_sealed = starts_sealed(&old[..]) || (path.exists() && file.may_be_sealed());
            let mut options = if is_sealed { &with_keys } else { options }.clone();
            options.path = Some(path.clone());
            let old = Input::bytes(old).name(format!("{revision}:{}", path.display()));
            let new = if path.exists() {
                file.input()
            } else {
                Input::bytes([]).name(&path)
            };
            match self.compare(old, new, &options) {
                Ok(diff) if diff.is_empty() => {}
                Ok(diff) => {
                    status = status.max(Status::InputAtFault);
                    files.push(FileDiff {
                        path: path.display().to_string(),
                        diff,
                    });
                }
                Err(error) => status = trouble(error),
            }
        }
        let section = |file: &FileDiff| match self.output_format {
            DiffFormat::Markdown => file.diff.to_markdown_of(&file.path),
            _ => format!(
                "{}\n{}",
                escape_controls(&file.path),
                for_terminal(&file.diff)
            ),
        };
        output::print(&match self.output_format {
            DiffFormat::Json => json(&Files { files })?,
            _ => Vec::from_iter(files.iter().map(section)).join("\n"),
        })?;
        Ok(status)
    }
}
