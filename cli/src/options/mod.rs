//! The flags that several commands share, and the library's options that they stand for.

mod diagnostics;
mod import;
mod opening;
mod reading;
mod rules;

use std::str::FromStr;

use clap::builder::{PossibleValue, PossibleValuesParser, TypedValueParser};
use pipetab::{Error, Format};

pub(crate) use diagnostics::DiagnosticFlags;
pub(crate) use opening::OpeningFlags;
pub(crate) use reading::ReadingFlags;
pub(crate) use rules::{CaseFlags, RuleFlags};

/// The parser of a flag that takes one of `formats`.
pub(crate) fn format_parser(formats: &'static [Format]) -> impl TypedValueParser<Value = Format> {
    let values = formats.iter().map(move |format| {
        let value = PossibleValue::new(format.names()[0]).aliases(&format.names()[1..]);
        // A workbook with macros can be read, but not written.
        match *format == Format::Xlsx && formats == Format::READABLE {
            true => value.alias("xlsm"),
            false => value,
        }
    });
    PossibleValuesParser::new(values).try_map(|name| name.parse::<Format>())
}

/// The parser of a flag that takes one of `names`.
fn named_parser<T>(names: [&'static str; 2]) -> impl TypedValueParser<Value = T>
where
    T: FromStr<Err = Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

/// An error for clap, which has no place for help.
fn one_line(error: Error) -> String {
    match error.help() {
        Some(help) => format!("{error}; {help}"),
        None => error.to_string(),
    }
}
