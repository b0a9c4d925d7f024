//! `pipetab convert`

mod arguments;
mod folder;
mod rules;
mod tables;
mod target;

use std::io::{self, Write};

use pipetab_convert::plumbing::TableOutputs;

pub(super) use self::arguments::Args;
use self::target::Target;
use super::Global;
use crate::failure::{Failure, Status};
use crate::input::Content;
use crate::output::Output;
use crate::reading::Reading;

/// One conversion.
struct Job<'a> {
    args: &'a Args,
    target: Target,
    reading: Reading<'a>,
    /// Whether the tables are a rule's grids.
    of_rule: bool,
}

/// Where a conversion writes.
enum Destination<'a> {
    /// One output for everything.
    Whole(&'a mut (dyn Write + Send)),
    /// One for each table.
    Parts(&'a TableOutputs),
}

/// How a conversion ends. The inner error is one in writing, which its destination has to name.
type Outcome = Result<io::Result<()>, Failure>;

pub(super) fn run(args: &Args, global: &Global) -> Result<Status, Failure> {
    let target = args.target()?;
    let input = args.reading.input()?;
    let job = Job {
        args,
        target,
        reading: args.reading.start(&input, global.threads()),
        of_rule: false,
    };
    if let Some(folder) = args.folder() {
        let parts = TableOutputs::default();
        job.run(Destination::Parts(&parts))?
            .map_err(|error| Failure::unwritable(folder, error))?;
        folder::write(&parts, folder, &target.extension(), &input)?;
    } else {
        let mut output = Output::create(args.output.as_deref(), &input)?;
        job.run(Destination::Whole(&mut output))?
            .map_err(|error| output.failed(error))?;
        output.commit()?;
    }
    Ok(Status::Fine)
}

impl Job<'_> {
    fn run(mut self, to: Destination<'_>) -> Outcome {
        let outcome = self
            .reading
            .content(self.target.wish())
            .and_then(|content| match content {
                Content::Rule(rule) => rules::write(&rule, to, &mut self),
                Content::Tables(mut source) => tables::write(&mut source, None, to, &mut self),
            });
        self.reading.report();
        // The input may be valid, and yet hold what the output cannot.
        outcome.map_err(|failure| match failure {
            Failure::Invalid { name } => Failure::Rejected {
                name,
                verdict: "was not converted".to_owned(),
                help: None,
            },
            failure => failure,
        })
    }
}
