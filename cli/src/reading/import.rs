//! The flags that settle what a file leaves open.

use std::num::NonZeroUsize;

use clap::builder::{PossibleValuesParser, TypedValueParser};
use pipetab_convert::plumbing::{
    CsvReadOptions, DateOrder, DecimalMark, Encoding, ImportOptions, TypeSet, Zone,
};
use pipetab_core::Column;

use super::{ReadingOptions, Wish};
use crate::input::{Compression, Foreign, Input};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Types and spellings")]
pub(crate) struct ImportFlags {
    /// The types of these columns, in DTL's notation: 'id:i,zip:s,state:e(open,paid)'
    #[arg(long, value_name = "FIELDS", value_parser = schema)]
    schema: Vec<Fields>,

    /// How to read dates such as 03/04/2026
    #[arg(long, value_name = "ORDER", value_parser = either(["dmy", "mdy"], [DateOrder::DayFirst, DateOrder::MonthFirst]))]
    date_order: Option<DateOrder>,

    /// How to read numbers such as 1,234
    #[arg(long, value_name = "MARK", value_parser = either(["point", "comma"], [DecimalMark::Point, DecimalMark::Comma]))]
    decimal: Option<DecimalMark>,

    /// The zone of times that have none: UTC, +01:00, Europe/Oslo
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    assume_tz: Option<Zone>,

    /// The delimiter of CSV input: one character, or `tab` [default: detected]
    #[arg(long, value_name = "CHARACTER", value_parser = delimiter)]
    delimiter: Option<u8>,

    /// The encoding of CSV input, such as windows-1251 or shift_jis [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,

    /// In CSV and TSV, neither add nor remove the apostrophe that keeps text from running as a formula
    #[arg(long)]
    pub(crate) raw_text: bool,
}

/// The columns of one `--schema`.
#[derive(Debug, Clone)]
struct Fields(Vec<Column>);

fn schema(text: &str) -> Result<Fields, String> {
    dtl::plumbing::parse_schema(text)
        .map(Fields)
        .map_err(|error| match error.help() {
            Some(help) => format!("{error}; {help}"),
            None => error.to_string(),
        })
}

fn either<T: Copy + Send + Sync + 'static>(
    names: [&'static str; 2],
    values: [T; 2],
) -> impl TypedValueParser<Value = T> {
    PossibleValuesParser::new(names).map(move |name| values[usize::from(name == names[1])])
}

fn delimiter(text: &str) -> Result<u8, &'static str> {
    match text.as_bytes() {
        b"tab" | br"\t" => Ok(b'\t'),
        &[byte] if !matches!(byte, b'"' | b'\n' | b'\r') => Ok(byte),
        _ => Err("write one ASCII character other than a quote, or `tab`"),
    }
}

impl ImportFlags {
    pub(super) fn csv(&self, format: Foreign) -> CsvReadOptions {
        CsvReadOptions {
            delimiter: self.delimiter.or((format == Foreign::Tsv).then_some(b'\t')),
            encoding: self.encoding,
            raw_text: self.raw_text,
        }
    }
}

pub(super) fn options(
    reading: &ReadingOptions,
    input: &Input,
    wish: Wish,
    threads: NonZeroUsize,
) -> ImportOptions {
    let flags = &reading.import;
    let stem = input
        .path()
        .and_then(Compression::inner_name)
        .and_then(|name| name.file_stem());
    let stem = stem.map_or("table".into(), |stem| stem.to_string_lossy());
    // A table with no name of its own is the one that `--table` asks for.
    let name = reading.table.clone().unwrap_or_else(|| match wish {
        Wish::Dtl => stem.to_uppercase(),
        _ => stem.into_owned(),
    });
    // Of two types for one column, the later holds.
    let mut seen = std::collections::HashSet::new();
    let columns = flags.schema.iter().flat_map(|fields| &fields.0).rev();
    ImportOptions {
        name,
        table: reading.table.clone(),
        schema: columns
            .filter(|column| seen.insert(column.name()))
            .cloned()
            .collect(),
        type_set: if wish == Wish::Tdat {
            TypeSet::Tdat
        } else {
            TypeSet::Full
        },
        date_order: flags.date_order,
        decimal_mark: flags.decimal,
        zone: flags.assume_tz.clone(),
        lossy: reading.lossy,
        threads,
    }
}
