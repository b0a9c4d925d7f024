//! The reader of each format of other programs.

use std::io;

use pipetab_convert::plumbing::{
    self as readers, CsvReadOptions, ImportOptions, MemorySource, Seekable,
};
use pipetab_core::Diagnostics;

use super::Wish;
use crate::input::{AnyFormat, Content, Foreign};

/// Whether the reader sees to `--schema` itself, as it must where it would otherwise respell text.
pub(super) fn applies_schema(format: AnyFormat) -> bool {
    use Foreign::{Csv, Parquet, Tsv, Xlsx};
    matches!(format, AnyFormat::Foreign(Csv | Tsv | Xlsx | Parquet))
}

/// `None` means that there is nothing to go on with, and `found` says why.
pub(super) fn read(
    replay: Seekable,
    format: Foreign,
    wish: Wish,
    csv: &CsvReadOptions,
    import: &ImportOptions,
    found: &mut Diagnostics,
) -> io::Result<Option<Content>> {
    let source = match format {
        Foreign::Json | Foreign::Ndjson if is_rule(&replay, wish)? => {
            let rule = dwd::plumbing::read_json(replay.reader(), found)?;
            return Ok(rule.map(|rule| Content::Rule(Box::new(rule))));
        }
        Foreign::Json | Foreign::Ndjson => {
            readers::json_source(replay, format == Foreign::Ndjson, import, found)?
        }
        Foreign::Csv | Foreign::Tsv if wish == Wish::Rule => {
            let grid = readers::read_text_table(replay.reader(), &import.name, csv, found)?;
            grid.map(|grid| Box::new(MemorySource::new(vec![grid])) as _)
        }
        Foreign::Csv | Foreign::Tsv => readers::csv_source(replay, csv, import, found)?,
        #[cfg(feature = "xlsx")]
        Foreign::Xlsx => readers::xlsx_source(replay, import, wish == Wish::Rule, found)?,
        #[cfg(not(feature = "xlsx"))]
        Foreign::Xlsx => return Err(crate::failure::not_built_in("xlsx")),
        #[cfg(feature = "parquet")]
        Foreign::Parquet => readers::parquet_source(replay, import, found)?,
        #[cfg(not(feature = "parquet"))]
        Foreign::Parquet => return Err(crate::failure::not_built_in("parquet")),
    };
    Ok(source.map(Content::Tables))
}

/// Where a rule is wanted, its reader has the better message for JSON that is none.
fn is_rule(json: &Seekable, wish: Wish) -> io::Result<bool> {
    Ok(wish == Wish::Rule || readers::json_is_rule(json)?)
}
