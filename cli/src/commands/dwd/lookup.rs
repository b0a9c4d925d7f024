//! `pipetab dwd lookup`

use std::path::PathBuf;

use pipetab::dwd::{LookupEntry, LookupTable};
use pipetab::{ErrorKind, Result, Rule};

use super::{OutputFormat, loading, readings};
use crate::failure::{Status, usage};
use crate::input::InputFile;
use crate::output;
use crate::plumbing::{escape_controls, quote};

const EXAMPLES: &str = "\
Examples:
  # Print the postage for one destination and weight
  pipetab dwd lookup postage.dwd --key Destination=Europe \\
    --key 'Weight=Up to 50 g'
  # Name the destination by its id, and print the postage for every weight
  pipetab dwd lookup postage.dwd --key K1=K1.2";

/// Print the values that a lookup table has for the given keys
#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// The DWD file with the lookup table, or - for standard input
    file: PathBuf,

    /// A dimension and one of its keys, each by label or id (repeatable). A dimension that you
    /// leave out matches any key
    #[arg(long, value_name = "DIMENSION=LABEL", required = true)]
    key: Vec<String>,

    /// The format of the result
    #[arg(long, value_name = "FORMAT", default_value = "human")]
    output_format: OutputFormat,
}

pub(super) fn run(args: &Args) -> Result<Status> {
    let input = InputFile::named(&args.file);
    let (rule, warnings) = pipetab::read_lookup(input.input(), &loading(&[])?, |table| {
        args.key
            .iter()
            .filter_map(|argument| split(argument, table).ok())
            .collect()
    })?;
    input.report(&warnings);
    let table = rule.lookup_table()?;
    let keys = args.key.iter().map(|argument| split(argument, &table));
    let (entries, unknown) = match Rule::entries(&table, keys.collect::<Result<Vec<_>, _>>()?) {
        Ok(entries) => (entries, None),
        Err(error) if error.kind() == ErrorKind::Refused => (Vec::new(), Some(error)),
        Err(error) => return Err(error),
    };
    output::print(&match args.output_format {
        OutputFormat::Human => human(&entries, &table),
        OutputFormat::Json => {
            let values: Vec<_> = entries.iter().map(|entry| entry.value()).collect();
            format!("{}\n", serde_json::json!({ "values": values }))
        }
    })?;
    match unknown {
        Some(error) => {
            let refused = input.refused(&format!("has no such value: {error}"));
            Err(refused.with_help(error.help().unwrap_or_default()))
        }
        None if entries.is_empty() => Err(input.refused("has no value at these keys")),
        None => Ok(Status::Fine),
    }
}

/// Splits `argument` at the `=` that gives a known dimension and key. Failing that, it prefers a
/// split that gives a known dimension.
fn split<'a>(argument: &'a str, table: &LookupTable<'_>) -> Result<(&'a str, &'a str)> {
    let lacking = |&(dimension, key): &(&str, &str)| match table.position(dimension) {
        Ok(at) => u8::from(table.dimensions()[at].key(key).is_err()),
        Err(_) => 2,
    };
    readings(argument).min_by_key(lacking).ok_or_else(|| {
        let problem = format!("`--key` {} has no `=`", quote(argument));
        usage(problem, "write `--key DIMENSION=LABEL`")
    })
}

/// Formats the values. A single value is printed alone, for scripts. Several are each followed by
/// their keys.
fn human(entries: &[&LookupEntry<'_>], table: &LookupTable<'_>) -> String {
    let line = |entry: &&LookupEntry<'_>| {
        let value = escape_controls(entry.value());
        if entries.len() == 1 {
            return format!("{value}\n");
        }
        let keys = entry
            .keys()
            .map(|(at, key)| format!("{}={}", table.dimensions()[at].label(), key.label()));
        let keys = keys.collect::<Vec<_>>().join(", ");
        format!("{value}\t{}\n", escape_controls(&keys))
    };
    entries.iter().map(line).collect()
}
