//! `pipetab convert`

use std::io::Write;
use std::path::{Path, PathBuf};

use clap::ValueEnum;
use pipetab_convert::plumbing::{ConvertError, JsonSink, NdjsonSink, Options, Shape, convert};
use pipetab_core::Diagnostics;
use pipetab_core::plumbing::{Source, json};

use super::Global;
use crate::failure::{Failure, Status};
use crate::input::{Content, Format, Input};
use crate::opening::OpeningOptions;
use crate::output::{self, Output};
use crate::policy::Policy;
use crate::report;

const EXAMPLES: &str = "\
Examples:
  pipetab convert orders.dtl --to json                   Print all tables
  pipetab convert orders.dtl --to json --with-schema     Keep the column types
  pipetab convert shop.tdat --table sales -o s.ndjson    Save one table, a row a line
  pipetab convert pay.dtl --secret data.key --to json    Verify and decrypt first
  cat rule.txt | pipetab convert --to json               Convert standard input";

/// Check a file and write it in another format, with every value exact
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The file, or - for standard input [default: piped input]
    file: Option<PathBuf>,

    /// The format of the input [default: by extension, else by content]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    from: Option<Format>,

    /// The format of the output [default: by the extension of OUT]
    #[arg(long, value_name = "FORMAT", ignore_case = true)]
    to: Option<Target>,

    /// Write to this file, which is replaced only on success [default: standard output]
    #[arg(short, long, value_name = "OUT")]
    output: Option<PathBuf>,

    /// Convert only this table
    #[arg(long, value_name = "NAME")]
    table: Option<String>,

    /// In JSON, give the file's header and each column's type as well
    #[arg(long)]
    with_schema: bool,

    #[command(flatten)]
    policy: Policy,

    #[command(flatten)]
    opening: OpeningOptions,
}

/// An output format. Its name and aliases are also its extensions.
#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Target {
    Json,
    #[value(alias = "jsonl")]
    Ndjson,
}

impl Args {
    fn target(&self) -> Result<Target, Failure> {
        let output = self.output.as_deref();
        output::forbid_compression(output)?;
        let by_extension = || {
            let extension = output.and_then(Path::extension)?.to_str()?;
            Target::from_str(extension, true).ok()
        };
        let target = self.to.or_else(by_extension).ok_or_else(|| {
            Failure::usage(
                "cannot tell which format to write",
                "name it with `--to`, as in `--to json`",
            )
        })?;
        if self.with_schema && target != Target::Json {
            return Err(Failure::usage(
                "only JSON has a place for `--with-schema`",
                "use `--to json`",
            ));
        }
        Ok(target)
    }
}

pub(super) fn run(args: &Args, global: &Global) -> Result<Status, Failure> {
    let target = args.target()?;
    args.policy.forbid_ignored_errors()?;
    let input = Input::single(args.file.as_deref())?;
    let mut output = Output::create(args.output.as_deref(), &input)?;
    let mut diagnostics = args.policy.diagnostics();
    let content = args
        .opening
        .content(&input, args.from, global.threads(), &mut diagnostics);
    let outcome = content.and_then(|content| {
        let (out, found) = (&mut output, &mut diagnostics);
        let written = match content {
            Content::Rule(_) if args.table.is_some() => {
                return Err(Failure::usage(
                    "a DWD rule has no named tables",
                    "leave out `--table`",
                ));
            }
            Content::Rule(rule) => write_rule(&rule, target, args, out, found),
            Content::Tables(mut tables) => {
                write_tables(&mut tables, target, args, global, out, found)
            }
        };
        written.map_err(|error| match error {
            ConvertError::Read(error) => input.failed(error, found),
            ConvertError::Write(error) => out.failed(error),
            ConvertError::Invalid => input.invalid(),
            ConvertError::Selection(error) => error.into(),
        })
    });
    report::to_stderr(&input.name(), &diagnostics);
    outcome?;
    output.commit()?;
    Ok(Status::Fine)
}

fn write_tables(
    source: &mut dyn Source,
    target: Target,
    args: &Args,
    global: &Global,
    out: &mut Output,
    diagnostics: &mut Diagnostics,
) -> Result<(), ConvertError> {
    let options = Options {
        table: args.table.as_deref(),
        strict: args.policy.strict,
        threads: global.threads(),
    };
    let shape = match args.with_schema {
        true => Shape::WithSchema,
        false => Shape::Plain,
    };
    match target {
        Target::Json => convert(source, JsonSink::new(out, shape), options, diagnostics),
        Target::Ndjson => convert(source, NdjsonSink::new(out), options, diagnostics),
    }
}

fn write_rule(
    rule: &dwd::Document,
    target: Target,
    args: &Args,
    out: &mut Output,
    diagnostics: &mut Diagnostics,
) -> Result<(), ConvertError> {
    let mut text = String::new();
    dwd::plumbing::write_json(rule, &mut text, diagnostics);
    if args.policy.fails(diagnostics) {
        return Err(ConvertError::Invalid);
    }
    match target {
        Target::Json => {}
        Target::Ndjson => json::write_compact(&std::mem::take(&mut text), &mut text),
    }
    writeln!(out, "{}", text.trim_end()).map_err(ConvertError::Write)
}
