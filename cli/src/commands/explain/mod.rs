//! `pipetab explain`

mod example;
mod human;
mod markdown;

use std::io;

use pipetab_core::Code;
use pipetab_core::plumbing::{did_you_mean, nearest, quote};

use crate::failure::{Failure, Status};
use crate::{codes, output};
use example::Example;

const EXAMPLES: &str = "\
Examples:
  pipetab explain                      List all codes
  pipetab explain dtl/enum-mismatch    Explain one
  pipetab explain enum-mismatch        The same, since no other format has that name";

/// Explain a diagnostic code, with a bad and a good example
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The code that a report shows in brackets [default: list all codes]
    code: Option<String>,

    /// The format of the result; JSON and Markdown explain every code that they list
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    output_format: Format,
}

#[derive(Debug, Clone, Copy, clap::ValueEnum)]
enum Format {
    Human,
    Json,
    Markdown,
}

/// All that there is to say of a code.
#[derive(Debug, serde::Serialize)]
struct Entry {
    code: &'static str,
    severity: &'static str,
    summary: String,
    /// Paragraphs of Markdown, each on one line.
    explanation: String,
    example: Option<Example>,
}

impl Entry {
    fn new(code: Code) -> Self {
        let mut paragraphs = codes::paragraphs(code).into_iter();
        Self {
            code: code.as_str(),
            severity: code.severity().as_str(),
            summary: paragraphs.next().unwrap_or_default(),
            explanation: paragraphs.collect::<Vec<_>>().join("\n\n"),
            example: Example::of(code),
        }
    }

    fn all() -> Vec<Self> {
        let mut entries: Vec<_> = codes::all().map(Self::new).collect();
        entries.sort_by_key(|entry| entry.code);
        entries
    }
}

pub(super) fn run(args: &Args) -> Result<Status, Failure> {
    let one = args.code.as_deref().map(find).transpose()?.map(Entry::new);
    let text = match (args.output_format, one) {
        (Format::Human, Some(entry)) => human::entry(&entry),
        (Format::Human, None) => Ok(human::list(&Entry::all())),
        (Format::Json, Some(entry)) => json(&entry),
        (Format::Json, None) => json(&Entry::all()),
        (Format::Markdown, Some(entry)) => Ok(markdown::entry(&entry)),
        (Format::Markdown, None) => Ok(markdown::page(&Entry::all())),
    };
    output::print(&text.map_err(output::stdout_failed)?)?;
    Ok(Status::Fine)
}

fn json(value: &impl serde::Serialize) -> io::Result<String> {
    Ok(serde_json::to_string_pretty(value)? + "\n")
}

/// The code that `typed` names, in full, without its format, or as `error[dtl/padding]`.
fn find(typed: &str) -> Result<Code, Failure> {
    let bracketed = typed.split(['[', ']']).nth(1);
    let name = bracketed.unwrap_or(typed).trim().to_ascii_lowercase();
    if let Ok(code) = codes::parse(&name) {
        return Ok(code);
    }
    let short = without_format(&name);
    let help = match namesakes(short)[..] {
        [code] if short == name => return Ok(code),
        ref several @ [_, _, ..] if short == name => {
            let problem = format!("several formats have a code {}", quote(&name));
            return Err(Failure::usage(problem, offer(several)));
        }
        [] if short == name => {
            let shorts = codes::all().map(|code| without_format(code.as_str()));
            nearest(short, shorts).map(|best| offer(&namesakes(best)))
        }
        [] => did_you_mean(&name, codes::all().map(Code::as_str)),
        ref others => Some(offer(others)),
    };
    Err(Failure::usage(
        format!("there is no code {}", quote(typed)),
        help.unwrap_or_else(|| "`pipetab explain` lists all codes".to_owned()),
    ))
}

fn without_format(name: &str) -> &str {
    name.split_once('/').map_or(name, |(_, short)| short)
}

fn namesakes(short: &str) -> Vec<Code> {
    let codes = codes::all().filter(|code| without_format(code.as_str()) == short);
    codes.collect()
}

fn offer(codes: &[Code]) -> String {
    let names: Vec<_> = codes.iter().map(|code| format!("`{code}`")).collect();
    format!("did you mean {}?", names.join(" or "))
}
