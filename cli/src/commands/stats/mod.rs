//! `pipetab stats`

mod human;
mod json;
mod rank;
mod sink;
mod summary;
mod tally;

use dwd::GridStyle;
use pipetab_convert::plumbing::MemorySource;
use pipetab_core::plumbing::Source;

use sink::StatsSink;

use super::{Global, OutputFormat};
use crate::failure::{Failure, Status};
use crate::input::Content;
use crate::layout::Screen;
use crate::output::Output;
use crate::reading::{Reading, ReadingOptions, Wish};

const EXAMPLES: &str = "\
Examples:
  pipetab stats shop.dtl                                 Sum up every table
  pipetab stats orders.csv                               See which columns could be enums
  pipetab stats shop.dtl --table ORDERS --output-format json";

/// Check a file and count its rows, with the nulls, range and values of each column
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The format of the result
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    output_format: OutputFormat,

    #[command(flatten)]
    reading: ReadingOptions,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status, Failure> {
    let input = args.reading.input()?;
    let mut output = Output::create(None, &input)?;
    let mut reading = args.reading.start(&input, global.threads());
    let outcome = sum_up(args.output_format, &mut reading, &mut output);
    reading.report();
    outcome?;
    output.commit()?;
    Ok(Status::Fine)
}

fn sum_up(
    format: OutputFormat,
    reading: &mut Reading<'_>,
    out: &mut Output,
) -> Result<(), Failure> {
    let content = reading.content(Wish::Tables)?;
    // No `--schema` applies to a rule.
    let suggests = !matches!(content, Content::Rule(_));
    let mut source: Box<dyn Source> = match content {
        Content::Tables(tables) => tables,
        Content::Rule(rule) => match rule.to_grids(GridStyle::Readable) {
            Ok(grids) => Box::new(MemorySource::new(grids)),
            Err(errors) => return Err(reading.refused(errors, "cannot be read as a grid")),
        },
    };
    let screen = Screen::of_stdout();
    let sink = StatsSink::new(&mut *out, format, screen, suggests);
    let written = reading.carry(&mut source, sink)?;
    written.map_err(|error| out.failed(error))
}
