//! `pipetab dwd select`

use std::path::PathBuf;
use std::time::SystemTime;

use clap::builder::NonEmptyStringValueParser;
use pipetab::dwd::Moment;
use pipetab::{Format, Options, Result};

use crate::failure::Status;
use crate::input::InputFile;
use crate::plumbing::escape_controls;
use crate::report::{self, Limit};
use crate::walk::ConfigFlags;
use crate::{output, walk};

const EXAMPLES: &str = "\
Examples:
  # List the rules that are in effect in Quebec now
  pipetab dwd select rules/ --in CA-QC
  # List the rules that are in effect in all of Norway at a given time
  pipetab dwd select rules/ --in NO --at 2026-03-31T09:30:00Z";

/// List the rules that are in effect at a given place and time
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Rules, or folders to search for .dwd files
    #[arg(value_name = "PATH", required = true)]
    paths: Vec<PathBuf>,

    /// A country such as CA, or a subdivision such as CA-QC
    #[arg(long = "in", value_name = "PLACE", value_parser = NonEmptyStringValueParser::new())]
    place: String,

    /// A date or a timestamp. If it has no time zone, each rule's own zone is used [default: now]
    #[arg(long, value_name = "TIME")]
    at: Option<Moment>,

    #[command(flatten)]
    config: ConfigFlags,
}

/// Lists the rules in effect. A rule that cannot be read is reported, and the rest are still
/// listed.
pub(super) fn run(args: &Args) -> Result<Status> {
    let at = args.at.unwrap_or_else(|| SystemTime::now().into());
    let is_wanted = |input: &InputFile| match input.path() {
        Some(path) if !args.paths.iter().any(|named| named == path) => {
            Format::of_path(path) == Some(Format::Dwd)
        }
        _ => true,
    };
    let select = |input: InputFile| {
        let (rule, _) = pipetab::read_rule(input.input(), &Options::default())?;
        let holds = rule.document().is_in_effect(&args.place, at);
        let holds = holds.map_err(|found| input.refused_for(found, "cannot be selected"))?;
        Ok(holds.then_some(input))
    };
    let mut status = Status::Fine;
    let inputs = walk::find(&args.paths, &args.config.load()?).into_iter();
    for input in inputs.filter(|input| input.as_ref().map_or(true, is_wanted)) {
        match input.and_then(select) {
            Ok(Some(input)) => {
                output::print(&(escape_controls(&input.name().to_string_lossy()) + "\n"))?;
            }
            Ok(None) => {}
            Err(error) => {
                report::error(&error, Limit::Fixed);
                status = status.max(Status::of(&error));
            }
        }
    }
    Ok(status)
}
