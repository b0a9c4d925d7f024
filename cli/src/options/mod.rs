//! The flags that several commands share, and the library's options that they stand for.

mod declared;
mod diagnostics;
mod opening;
mod reading;
mod rules;

use std::str::FromStr;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use pipetab::{Error, Format, SealModes};

pub(crate) use declared::ImportFlags;
pub(crate) use diagnostics::DiagnosticFlags;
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
