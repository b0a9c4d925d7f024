//! `pipetab validate`

use std::io::{self, BufWriter, Write};
use std::path::PathBuf;

use pipetab::{Format, ReportFormat, Reporter, Result, Totals, Validation};

use super::Global;
use crate::failure::{self, Status};
use crate::options::{DiagnosticFlags, format_parser};
use crate::output::{self, Pipe};
use crate::walk::ConfigFlags;
use crate::{schedule, terminal, walk};

const EXAMPLES: &str = "\
Examples:
  # Check every file under this folder
  pipetab validate
  # Check a folder and a file, and fail on warnings too
  pipetab validate --strict rules/ orders.dtl
  # Write a report for another program to read
  pipetab validate --output-format json data/
  # Annotate a pull request from GitHub Actions
  pipetab validate --output-format github .
  # Check standard input
  zcat log.tdat.gz | pipetab validate";

/// Check files, and report every mistake with its line and column
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Files, folders, or - for standard input [default: piped input, or else the current folder]
    #[arg(value_name = "PATH")]
    paths: Vec<PathBuf>,

    /// The format of the input [default: detected from the extension or content]
    #[arg(long, value_name = "FORMAT", ignore_case = true, value_parser = format_parser(Format::NATIVE))]
    from: Option<Format>,

    /// The format of the report
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    output_format: ReportFlag,

    #[command(flatten)]
    diagnostics: DiagnosticFlags,

    /// Do not fail on warnings, even if pipetab.toml sets strict
    #[arg(long, overrides_with = "strict", help_heading = "Diagnostics")]
    no_strict: bool,

    #[command(flatten)]
    config: ConfigFlags,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum ReportFlag {
    /// Each mistake with its source line, a caret and a hint
    Human,
    /// One line for each mistake: `path:line:column: severity[code]: message`
    Concise,
    /// One JSON array, with an object for each mistake
    Json,
    /// Annotations for GitHub Actions
    Github,
    /// SARIF 2.1.0, for code scanning
    Sarif,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status> {
    let config = args.config.load()?;
    let mut options = global.options();
    options.from = args.from;
    options.strict = config.strict;
    options.ignore.clone_from(&config.ignore);
    args.diagnostics.apply(&mut options);
    options.strict &= !args.no_strict;

    let format = match args.output_format {
        ReportFlag::Human => ReportFormat::Human,
        ReportFlag::Concise => ReportFormat::Concise,
        ReportFlag::Json => ReportFormat::Json,
        ReportFlag::Github => ReportFormat::Github,
        ReportFlag::Sarif => ReportFormat::Sarif,
    };
    let reporter = Reporter::new(BufWriter::new(Pipe::new(io::stdout())), format);
    let mut reporter = reporter.colour(terminal::has_colour(&io::stdout()));
    let written = schedule::run(
        walk::find(&args.paths, &config),
        &options,
        |file, options| pipetab::validate(file?.input(), options),
        |group| {
            group
                .into_iter()
                .try_for_each(|it| add(it, &mut reporter))?;
            reporter.flush()
        },
    );
    let totals = written.and_then(|()| reporter.finish());
    let totals = totals.map_err(output::stdout_failed)?;
    if format == ReportFormat::Github && totals.checked > 0 {
        terminal::message("note", &totals.to_string());
    }
    Ok(match totals {
        Totals { unchecked: 1.., .. } => Status::CouldNotRun,
        Totals { failed: 1.., .. } => Status::InputAtFault,
        _ => Status::Fine,
    })
}

fn add(file: Result<Validation>, reporter: &mut Reporter<impl Write>) -> io::Result<()> {
    let (note, error) = match file {
        Ok(validation) => (reporter.add(validation)?, None),
        Err(error) => (reporter.add_error(&error)?, Some(error)),
    };
    if let Some(note) = note {
        terminal::message("note", &note);
    }
    if let Some(error) = error {
        reporter.flush()?;
        failure::print(&error);
    }
    Ok(())
}
