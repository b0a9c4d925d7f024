//! `pipetab convert`

mod arguments;
mod rules;
mod sources;
mod tables;
mod target;

use std::num::NonZeroUsize;

use pipetab_convert::plumbing::{ConvertError, Options};
use pipetab_core::Diagnostics;

pub(super) use self::arguments::Args;
use self::target::Target;
use super::Global;
use crate::failure::{Failure, Status};
use crate::input::{Content, Input};
use crate::output::Output;
use crate::report;

/// One conversion.
struct Job<'a> {
    args: &'a Args,
    target: Target,
    threads: NonZeroUsize,
    input: &'a Input,
    out: &'a mut Output,
    found: &'a mut Diagnostics,
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status, Failure> {
    let target = args.target()?;
    args.policy.forbid_ignored_errors()?;
    let input = Input::single(args.file.as_deref())?;
    let mut output = Output::create(args.output.as_deref(), &input)?;
    let mut diagnostics = args.policy.diagnostics();
    let job = &mut Job {
        args,
        target,
        threads: global.threads(),
        input: &input,
        out: &mut output,
        found: &mut diagnostics,
    };
    let outcome = sources::read(job).and_then(|content| match content {
        Content::Rule(rule) => rules::write(&rule, job),
        Content::Tables(mut source) => tables::write(&mut source, None, job),
    });
    report::to_stderr(&input.name(), &diagnostics);
    outcome?;
    output.commit()?;
    Ok(Status::Fine)
}

impl<'a> Job<'a> {
    fn options(&self) -> Options<'a> {
        Options {
            table: self.args.table.as_deref(),
            strict: self.args.policy.strict,
            threads: self.threads,
        }
    }

    fn failed(&mut self, error: ConvertError) -> Failure {
        match error {
            ConvertError::Read(error) => self.input.failed(error, self.found),
            ConvertError::Write(error) => self.out.failed(error),
            ConvertError::Invalid => self.input.invalid(),
            ConvertError::Selection(error) => error.into(),
        }
    }
}
