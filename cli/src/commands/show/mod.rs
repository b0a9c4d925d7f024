//! `pipetab show`

mod filter;
mod rule;
mod sink;
mod view;

use pipetab_convert::plumbing::MemorySource;
use pipetab_core::plumbing::{Source, plural};

use filter::Filter;
use sink::{ShowSink, Tally};
use view::Request;

use super::Global;
use crate::failure::{Failure, Status};
use crate::input::Content;
use crate::layout::Screen;
use crate::output::Output;
use crate::reading::{Reading, ReadingOptions, Wish};
use crate::terminal;

const DEFAULT_LIMIT: usize = 100;

const EXAMPLES: &str = "\
Examples:
  pipetab show rule.dwd                                  See what a rule decides
  pipetab show shop.dtl --table ORDERS --limit 10        The first rows of one table
  pipetab show shop.dtl --columns id,total --where paid=false
  pipetab show shop.tdat --where shipped=                Rows where a column is null";

/// Check a file and print its tables aligned, or a rule as its decision grid
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Show only these columns, in this order
    #[arg(long, value_name = "A,B", value_delimiter = ',')]
    columns: Vec<String>,

    /// Show only rows with this value, or with null if it is empty (repeat it to ask for more)
    #[arg(long = "where", value_name = "COLUMN=VALUE", value_parser = Filter::parse)]
    filters: Vec<Filter>,

    /// Show this many rows of each table; 0 shows all [default: 100, or all of a rule]
    #[arg(long, value_name = "N")]
    limit: Option<usize>,

    #[command(flatten)]
    reading: ReadingOptions,
}

impl Args {
    fn request(&self, of_rule: bool) -> Request<'_> {
        Request {
            columns: &self.columns,
            filters: &self.filters,
            limit: match self.limit {
                None if !of_rule => DEFAULT_LIMIT,
                None | Some(0) => usize::MAX,
                Some(limit) => limit,
            },
            of_rule,
        }
    }
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status, Failure> {
    let input = args.reading.input()?;
    let mut output = Output::create(None, &input)?;
    let mut reading = args.reading.start(&input, global.threads());
    let outcome = show(args, &mut reading, &mut output);
    reading.report();
    let lacking = outcome?.verdict()?;
    output.commit()?;
    if lacking > 0 {
        let note = format!(
            "left out {} without those columns",
            plural(lacking, "table")
        );
        terminal::message("note", &note);
    }
    Ok(Status::Fine)
}

fn show(args: &Args, reading: &mut Reading<'_>, out: &mut Output) -> Result<Tally, Failure> {
    let screen = Screen::of_stdout();
    let content = reading.content(Wish::Tables)?;
    let request = args.request(matches!(content, Content::Rule(_)));
    let mut source: Box<dyn Source> = match content {
        Content::Tables(tables) => tables,
        Content::Rule(rule) => {
            let tables = rule::tables(&rule);
            let tables =
                tables.map_err(|errors| reading.refused(errors, "cannot be shown as a grid"))?;
            rule::write_summary(&rule, screen, out).map_err(|error| out.failed(error))?;
            Box::new(MemorySource::new(tables))
        }
    };
    let mut tally = Tally::default();
    let sink = ShowSink::new(&mut *out, screen, request, &mut tally);
    reading
        .carry(&mut source, sink)?
        .map_err(|error| out.failed(error))?;
    Ok(tally)
}
