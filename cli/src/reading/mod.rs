//! Reading one input of any format, as `convert`, `show` and `stats` do.

mod foreign;
mod import;

use std::io;
use std::num::NonZeroUsize;
use std::path::PathBuf;

use pipetab_convert::plumbing::{ConvertError, Options, Sink, convert, retype};
use pipetab_core::Diagnostics;
use pipetab_core::plumbing::Source;

use import::ImportFlags;

use crate::failure::Failure;
use crate::input::{AnyFormat, Content, Input};
use crate::opening::OpeningOptions;
use crate::policy::Policy;
use crate::report::{self, Limit};

#[derive(Debug, clap::Args)]
pub(crate) struct ReadingOptions {
    /// The file, or - for standard input [default: piped input]
    file: Option<PathBuf>,

    /// The format of the input [default: by extension, else by content]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    from: Option<AnyFormat>,

    /// Take only this table
    #[arg(long, value_name = "NAME")]
    pub(crate) table: Option<String>,

    /// Replace a value that cannot be carried, with a warning, instead of failing
    #[arg(long)]
    pub(crate) lossy: bool,

    #[command(flatten)]
    pub(crate) import: ImportFlags,

    #[command(flatten)]
    pub(crate) policy: Policy,

    #[command(flatten)]
    opening: OpeningOptions,
}

/// What the input is to become, which steers the readers that infer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Wish {
    Tables,
    Dtl,
    Tdat,
    /// A rule, so that tables are grids of text.
    Rule,
}

/// An input on its way through a command, and what has been found in it.
pub(crate) struct Reading<'a> {
    pub(crate) options: &'a ReadingOptions,
    pub(crate) input: &'a Input,
    pub(crate) found: Diagnostics,
    pub(crate) threads: NonZeroUsize,
}

impl ReadingOptions {
    pub(crate) fn input(&self) -> Result<Input, Failure> {
        self.policy.forbid_ignored_errors()?;
        Input::single(self.file.as_deref())
    }

    pub(crate) fn start<'a>(&'a self, input: &'a Input, threads: NonZeroUsize) -> Reading<'a> {
        Reading {
            options: self,
            input,
            found: self.policy.diagnostics(),
            threads,
        }
    }
}

impl Reading<'_> {
    /// Opens the input, and reads as much as it takes to know its tables' types.
    pub(crate) fn content(&mut self, wish: Wish) -> Result<Content, Failure> {
        let (input, options) = (self.input, self.options);
        let (format, bytes) = input.bytes(options.from, &mut self.found)?;
        let import = import::options(options, input, wish, self.threads);
        let content = match format {
            AnyFormat::Own(format) => {
                options
                    .opening
                    .read(input, format, bytes, self.threads, &mut self.found)?
            }
            AnyFormat::Foreign(format) => {
                options.opening.forbid_keys(input)?;
                let csv = options.import.csv(format);
                let content = input.replay(format, bytes).and_then(|replay| {
                    foreign::read(replay, format, wish, &csv, &import, &mut self.found)
                });
                let content = content.map_err(|error| input.failed(error, &mut self.found))?;
                content.ok_or_else(|| input.invalid())?
            }
        };
        match content {
            _ if import.schema.is_empty() || foreign::applies_schema(format) => Ok(content),
            Content::Tables(source) => Ok(Content::Tables(retype(source, &import))),
            Content::Rule(_) => Err(Failure::usage(
                "a DWD rule has no column types",
                "leave out `--schema`",
            )),
        }
    }

    /// Writes the chosen tables to `sink`. The inner error is the sink's own, in writing.
    pub(crate) fn carry(
        &mut self,
        source: &mut dyn Source,
        sink: impl Sink,
    ) -> Result<io::Result<()>, Failure> {
        let options = Options {
            table: self.options.table.as_deref(),
            strict: self.options.policy.strict,
            threads: self.threads,
        };
        match convert(source, sink, options, &mut self.found) {
            Ok(()) => Ok(Ok(())),
            Err(ConvertError::Write(error)) => Ok(Err(error)),
            Err(ConvertError::Read(error)) => Err(self.input.failed(error, &mut self.found)),
            Err(ConvertError::Invalid) => Err(self.input.invalid()),
            Err(ConvertError::Selection(error)) => Err(error.into()),
        }
    }

    /// The failure for valid input that does not allow what was asked, as `errors` say.
    pub(crate) fn refused(&mut self, errors: Diagnostics, verdict: &str) -> Failure {
        self.found.absorb(errors);
        self.input.rejected(verdict)
    }

    /// Shows all that was found.
    pub(crate) fn report(self) {
        report::to_stderr_within(Limit::MaxErrors, &self.input.name(), &self.found);
    }
}
