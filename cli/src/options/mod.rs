//! The flags that several commands share, and the library's options that they stand for.

mod declared;
mod opening;
mod reading;
mod rules;

use std::str::FromStr;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use pipetab::{Code, Error, Format, Options, SealModes};

pub(crate) use declared::ImportFlags;
pub(crate) use opening::{OpeningFlags, ReaderKeyFlags};
pub(crate) use reading::{ReadingFlags, SelectionFlags};
pub(crate) use rules::{CaseFlags, RuleFlags};

/// The parser of a flag that takes one of `formats`.
pub(crate) fn format_parser(formats: &'static [Format]) -> impl TypedValueParser<Value = Format> {
    let values = formats.iter().map(move |format| {
        let value = PossibleValue::new(format.names()[0]).aliases(&format.names()[1..]);
        // The other kinds of workbook can be read, but not written.
        match *format == Format::Xlsx && formats == Format::READABLE {
            true => value.aliases(["xlsm", "xls", "xlsb", "ods"]),
            false => value,
        }
    });
    PossibleValuesParser::new(values).try_map(|name| name.parse::<Format>())
}

/// The parser of a flag that takes one of `names`.
fn named_parser<T>(names: &'static [&'static str]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

/// The parser of a flag that takes modes such as `S2,W1`.
pub(crate) fn seal_modes(text: &str) -> Result<SealModes, String> {
    text.parse().map_err(one_line)
}

/// Joins an error's message and help into one line, since clap has no separate place for help.
fn one_line(error: Error) -> String {
    match error.help() {
        Some(help) => format!("{error}; {help}"),
        None => error.to_string(),
    }
}

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Diagnostics")]
pub(crate) struct DiagnosticFlags {
    /// Fail on warnings too
    #[arg(long)]
    strict: bool,

    /// Do not report this code, such as dtl/unknown-domain. Repeat the option, or separate codes
    /// with commas
    #[arg(long, value_name = "CODE", value_delimiter = ',', value_parser = code)]
    ignore: Vec<Code>,

    /// For each file, show at most this many diagnostics of each severity and count the rest; 0
    /// shows all
    #[arg(long, value_name = "N", default_value_t = Options::default().max_errors)]
    max_errors: usize,
}

fn code(name: &str) -> Result<Code, String> {
    pipetab::parse_code(name).map_err(one_line)
}

impl DiagnosticFlags {
    /// Applies these flags on top of the settings that `options` has from `pipetab.toml`.
    pub(crate) fn apply(&self, options: &mut Options) {
        options.strict |= self.strict;
        options.ignore.extend(&self.ignore);
        options.max_errors = self.max_errors;
    }
}

#[derive(Debug, clap::Args)]
pub(crate) struct ByFlag {
    /// The columns that identify a row, separated by commas [default: the table's key in
    /// pipetab.toml]
    #[arg(long, value_name = "COLUMNS")]
    by: Vec<String>,
}

impl ByFlag {
    pub(crate) fn apply(&self, options: &mut Options) {
        options.by = column_names(&self.by);
    }
}

/// The names in the values of a flag that lists columns.
pub(crate) fn column_names(lists: &[String]) -> Vec<String> {
    lists
        .iter()
        .flat_map(|list| pipetab::parse_columns(list))
        .collect()
}
