//! `pipetab validate`

use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use pipetab::{Config, Format, ReportFormat, Reporter, Result, Totals, Validation};

use super::Global;
use crate::failure::{self, Status};
use crate::input::InputFile;
use crate::keys::{IdentityFlag, KeyPassphraseFlag, SecretFlags};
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
  # Check the constraints of an encrypted table too
  pipetab validate pay.dtl --secret data.key
  # Check standard input
  zcat log.tdat.gz | pipetab validate";

/// Check files, and report every mistake with its line and column
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Files, folders, or - for standard input; a pipetab.toml stands for its folder [default: piped input, or else the current folder]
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

    #[command(flatten)]
    secrets: SecretFlags,

    #[command(flatten)]
    identity: IdentityFlag,

    #[command(flatten)]
    key_passphrase: KeyPassphraseFlag,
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
    let mut config = args.config.load()?;
    config.strict &= !args.no_strict;
    let mut options = global.options();
    options.from = args.from;
    args.diagnostics.apply(&mut options);
    options.strict &= !args.no_strict;
    // Without constraints there is nothing to decrypt, so PIPETAB_PASSPHRASE is left alone.
    if config.has_constraints() || args.secrets.count() > 0 || args.identity.is_given() {
        options.secret = Vec::from_iter(args.secrets.unless(&args.identity)?.map(Into::into));
        options.identity = args.identity.load(&args.key_passphrase)?;
    }
    let files = find(&args.paths, &config);
    let config = config.for_run(files.iter().flatten().filter_map(InputFile::path));
    config.check_globs()?;
    if config.has_constraints() && files.iter().flatten().any(|file| file.path().is_none()) {
        terminal::message(
            "note",
            "standard input has no path, so no constraint covers it",
        );
    }
    options.config = Some(config);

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
        files,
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

/// Finds the files to check. A change to the configuration can break any file under its folder, so
/// its path stands for that folder.
fn find(paths: &[PathBuf], config: &Config) -> Vec<Result<InputFile>> {
    let widen = |path: &PathBuf| match path.parent() {
        Some(folder) if path.ends_with(Config::FILE_NAME) && path.is_file() => {
            if !config.is_at(path) {
                let note = format!("{} is not in use; name it with `--config`", path.display());
                terminal::message("note", &note);
            }
            Path::new(".").join(folder).components().collect()
        }
        _ => path.clone(),
    };
    walk::find(&Vec::from_iter(paths.iter().map(widen)), config)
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
