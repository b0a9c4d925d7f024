//! The flags that settle what a file leaves open.

use pipetab::{Column, DateOrder, DecimalMark, Delimiter, Encoding, Options, TimeZone};

use super::{named_parser, one_line};

#[derive(Debug, clap::Args)]
#[command(next_help_heading = "Types and spellings")]
pub(crate) struct ImportFlags {
    /// The types of these columns, in DTL's notation: 'id:i,zip:s,state:e(open,paid)'
    #[arg(long, value_name = "FIELDS", value_parser = schema)]
    schema: Vec<Fields>,

    /// How to read dates such as 03/04/2026
    #[arg(long, value_name = "ORDER", value_parser = named_parser::<DateOrder>(["dmy", "mdy"]))]
    date_order: Option<DateOrder>,

    /// How to read numbers such as 1,234
    #[arg(long, value_name = "MARK", value_parser = named_parser::<DecimalMark>(["point", "comma"]))]
    decimal: Option<DecimalMark>,

    /// The zone of times that have none: UTC, +01:00, Europe/Oslo
    #[arg(long, value_name = "ZONE", allow_hyphen_values = true)]
    assume_tz: Option<TimeZone>,

    /// The delimiter of CSV input: one character, or `tab` [default: detected]
    #[arg(long, value_name = "CHARACTER")]
    delimiter: Option<Delimiter>,

    /// The encoding of CSV input, such as windows-1251 or shift_jis [default: detected]
    #[arg(long, value_name = "NAME")]
    encoding: Option<Encoding>,

    /// In CSV and TSV, neither add nor remove the apostrophe that keeps text from running as a formula
    #[arg(long)]
    raw_text: bool,
}

/// The columns of one `--schema`.
#[derive(Debug, Clone)]
struct Fields(Vec<Column>);

fn schema(text: &str) -> Result<Fields, String> {
    pipetab::parse_schema(text).map(Fields).map_err(one_line)
}

impl ImportFlags {
    pub(crate) fn apply(&self, options: &mut Options) {
        let columns = self.schema.iter().flat_map(|fields| &fields.0);
        options.schema = columns.cloned().collect();
        options.date_order = self.date_order;
        options.decimal = self.decimal;
        options.assume_tz.clone_from(&self.assume_tz);
        options.delimiter = self.delimiter;
        options.encoding = self.encoding;
        options.raw_text = self.raw_text;
    }
}
