//! Opens an input in any format as tables or as a rule. Each format's reader is chosen here.

use std::collections::HashSet;
use std::io::{self, Read};

use pipetab_convert::plumbing::{
    self as readers, CsvReadOptions, ImportOptions, MemorySource, Seekable, TypeSet, retype,
};
use pipetab_core::plumbing::{Source, option};
use pipetab_core::{Column, Type, message};

use crate::error::{Error, Result};
use crate::format::{Format, sniff};
use crate::input::{self, Input};
use crate::job::Job;
use crate::rules;
use crate::sealing::verify;
use crate::select::select;

/// What an input holds.
pub(crate) enum Content {
    /// Tables that are still to be read and checked.
    Tables(Box<dyn Source>),
    /// A rule that has been checked.
    Rule(Box<dwd::Document>),
}

/// Opens `input`, and reads enough of it to know the column types. `target` is the output format,
/// which affects the types that readers infer.
pub(crate) fn open(input: Input, target: Option<Format>, job: &mut Job<'_>) -> Result<Content> {
    job.options.forbid_ignored_errors()?;
    let (format, input) = input.detect_format(job.options)?;
    job.options.check_input(format)?;
    let import = import_options(target, job);
    let content = match format {
        Format::Dtl if job.options.demands_proof() => {
            Content::Tables(verify::verified_source(input.into_bytes(), job)?)
        }
        _ if job.options.demands_proof() => return Err(verify::not_dtl(job)),
        Format::Dmn => Content::Rule(Box::new(rules::dmn::read(input.into_bytes(), job)?)),
        _ => {
            let content = start_reader(input, format, target, &import, job);
            let content = content.map_err(|error| job.unreadable(error))?;
            content.ok_or_else(|| job.invalid())?
        }
    };
    let selected = |source| select(source, job.options).map(Content::Tables);
    match content {
        Content::Tables(source) if applies_schema(format) => selected(source),
        Content::Tables(source) => selected(retype(source, &import)),
        Content::Rule(_) if job.options.selects() => Err(Error::usage(
            "a DWD rule is read whole",
            message!["leave out ", option("columns"), " and ", option("where")],
        )),
        Content::Rule(_) if import.schema.is_empty() => Ok(content),
        Content::Rule(_) => Err(Error::usage(
            "a DWD rule has no column types",
            message!["leave out ", option("schema")],
        )),
    }
}

/// Whether this format's reader applies the `schema` option itself. It has to if it would otherwise
/// change how text is spelled.
fn applies_schema(format: Format) -> bool {
    matches!(
        format,
        Format::Csv | Format::Tsv | Format::Xlsx | Format::Parquet
    )
}

/// Starts the reader for `format`. Returns `None` if the input cannot be used, and then the job's
/// diagnostics say why.
fn start_reader(
    input: Input,
    format: Format,
    target: Option<Format>,
    import: &ImportOptions,
    job: &mut Job<'_>,
) -> io::Result<Option<Content>> {
    let (options, found) = (job.options, &mut job.found);
    let as_rule = |rule: Option<_>| rule.map(|rule| Content::Rule(Box::new(rule)));
    // A table that will become a rule is read as a grid of text.
    let wants_rule = target == Some(Format::Dwd);
    let seekable = |input: Input| match wants_rule {
        true => input.into_seekable_rule(format),
        false => input.into_seekable(format),
    };
    let source: Option<Box<dyn Source>> = match format {
        Format::Dwd => return dwd::plumbing::read(input.into_bytes(), found).map(as_rule),
        Format::Dtl => Some(Box::new(dtl_security::plumbing::source_naming_signer(
            input.into_bytes(),
        ))),
        Format::Tdat => Some(Box::new(tdat::plumbing::scanner(input.into_bytes()))),
        Format::Json | Format::Ndjson => {
            let json = seekable(input)?;
            // If the target is a rule, the rule reader gives the better message for JSON that is
            // not one.
            let is_table = import.rows_at.is_some() || import.by_columns;
            if !is_table && (wants_rule && !is_sheet(&json)? || readers::json_is_rule(&json)?) {
                input::check_rule_size(json.len())?;
                return dwd::plumbing::read_json(json.reader(), found).map(as_rule);
            }
            readers::json_source(json, format == Format::Ndjson, import, found)?
        }
        Format::Csv | Format::Tsv => {
            let given = options.delimiter.map(|delimiter| delimiter.0);
            let csv = CsvReadOptions {
                delimiter: given.or((format == Format::Tsv).then_some(b'\t')),
                encoding: options.encoding.map(|encoding| encoding.0),
                raw_text: options.raw_text,
                quote: options.quote.unwrap_or_default().0,
                escape: options.escape.map(|escape| escape.0),
                layout: import.layout,
                lossy: options.lossy,
            };
            let text = seekable(input)?;
            match wants_rule {
                true => readers::read_text_table(text.reader(), &import.name, &csv, found)?
                    .map(|grid| Box::new(MemorySource::new(vec![grid])) as _),
                false if job.keeps_text => {
                    let import = as_text(readers::csv_names(text.clone(), &csv)?, import);
                    readers::csv_source(text, &csv, &import, found)?
                }
                false => readers::csv_source(text, &csv, import, found)?,
            }
        }
        #[cfg(feature = "xlsx")]
        Format::Xlsx => {
            let all_text = wants_rule || job.keeps_text;
            readers::xlsx_source(input.into_seekable(format)?, import, all_text, found)?
        }
        #[cfg(not(feature = "xlsx"))]
        Format::Xlsx => return Err(crate::error::not_built_in("xlsx")),
        #[cfg(feature = "parquet")]
        Format::Parquet if let Some(folder) = input.folder() => {
            readers::parquet_folder_source(folder, import, found)?
        }
        #[cfg(feature = "parquet")]
        Format::Parquet => readers::parquet_source(input.into_seekable(format)?, import, found)?,
        #[cfg(not(feature = "parquet"))]
        Format::Parquet => return Err(crate::error::not_built_in("parquet")),
        Format::Dmn => unreachable!("`open` reads it"),
        Format::Markdown | Format::Html => {
            let reason = format!("{format} is a format for output only");
            return Err(io::Error::new(io::ErrorKind::Unsupported, reason));
        }
    };
    Ok(source.map(Content::Tables))
}

fn is_sheet(json: &Seekable) -> io::Result<bool> {
    let mut start = Vec::new();
    json.reader()
        .take(sniff::BYTES as u64)
        .read_to_end(&mut start)?;
    Ok(sniff::names_sheet(&start))
}

/// Returns a copy of `import` that reads the columns in `names` as strings, except those that
/// already have a type in it.
fn as_text(names: Vec<String>, import: &ImportOptions) -> ImportOptions {
    let typed: HashSet<_> = import.schema.iter().map(Column::name).collect();
    let others = names
        .into_iter()
        .filter(|name| !typed.contains(name.as_str()));
    let mut import = import.clone();
    import
        .schema
        .extend(others.map(|name| Column::new(name, Type::String)));
    import
}

pub(crate) fn import_options(target: Option<Format>, job: &Job<'_>) -> ImportOptions {
    let options = job.options;
    // A table that has no name of its own takes the name in the `table` option.
    let name = options.table.clone().unwrap_or_else(|| match target {
        Some(Format::Dtl) => input::table_name(&job.name).to_uppercase(),
        _ => input::table_name(&job.name),
    });
    let mut import = options.for_readers(name);
    if target == Some(Format::Tdat) {
        import.type_set = TypeSet::Tdat;
    }
    import
}
