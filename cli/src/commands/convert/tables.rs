//! From tables to each output format.

use pipetab_convert::plumbing::{
    CsvOptions, CsvSink, HtmlSink, JsonSink, MarkdownSink, NdjsonSink, Preface, Shape, convert,
};
use pipetab_core::plumbing::Source;

use super::{Job, Target, rules};
use crate::failure::Failure;

/// Writes `source`, under `preface` where the format has a place for one.
pub(super) fn write(
    source: &mut dyn Source,
    preface: Option<Preface>,
    job: &mut Job<'_>,
) -> Result<(), Failure> {
    let options = job.options();
    let (out, found) = (&mut *job.out, &mut *job.found);
    let shape = match job.args.with_schema {
        true => Shape::WithSchema,
        false => Shape::Plain,
    };
    let delimited = |delimiter| CsvOptions {
        delimiter,
        raw_text: job.args.raw_text,
    };
    let written = match job.target {
        Target::Json => convert(source, JsonSink::new(out, shape), options, found),
        Target::Ndjson => convert(source, NdjsonSink::new(out), options, found),
        Target::Csv => convert(source, CsvSink::new(out, delimited(b',')), options, found),
        Target::Tsv => convert(source, CsvSink::new(out, delimited(b'\t')), options, found),
        Target::Markdown => {
            let sink = preface
                .into_iter()
                .fold(MarkdownSink::new(out), MarkdownSink::with_preface);
            convert(source, sink, options, found)
        }
        Target::Html => {
            let sink = preface
                .into_iter()
                .fold(HtmlSink::new(out), HtmlSink::with_preface);
            convert(source, sink, options, found)
        }
        Target::Dwd => return rules::write_grid_as_rule(source, job),
    };
    written.map_err(|error| job.failed(error))
}
