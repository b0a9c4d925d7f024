//! From tables to each output format.

use std::io::Write;

use pipetab_convert::plumbing::{
    CsvOptions, CsvSink, DtlSink, EachTable, HtmlSink, JsonSink, MarkdownSink, NdjsonSink,
    PageHeader, Shape, Sink, TdatSink,
};
use pipetab_core::plumbing::Source;

use super::{Destination, Job, Outcome, Target, rules};
use crate::reading::Reading;

/// Writes `source`, under `preface` where the format has a place for one.
pub(super) fn write(
    source: &mut dyn Source,
    preface: Option<PageHeader>,
    to: Destination<'_>,
    job: &mut Job<'_>,
) -> Outcome {
    let shape = if job.args.with_schema {
        Shape::WithSchema
    } else {
        Shape::Plain
    };
    let (lossy, raw_text) = (job.args.reading.lossy, job.args.reading.import.raw_text);
    let route = Route {
        source,
        to,
        reading: &mut job.reading,
    };
    match job.target {
        Target::Json => route.through(|out| JsonSink::new(out, shape)),
        Target::Ndjson => route.through(NdjsonSink::new),
        Target::Csv | Target::Tsv => {
            let delimiter = match job.target {
                Target::Tsv => b'\t',
                _ => b',',
            };
            let options = CsvOptions {
                delimiter,
                raw_text,
            };
            let typed = !job.of_rule;
            route.through(|out| CsvSink::new(out, options).typed(typed))
        }
        Target::Markdown => route.through(|out| MarkdownSink::new(out, preface.clone())),
        Target::Html => route.through(|out| HtmlSink::new(out, preface.clone())),
        #[cfg(feature = "parquet")]
        Target::Parquet => {
            use pipetab_convert::plumbing::ParquetSink;
            let threads = route.reading.threads;
            route.through(|out| ParquetSink::new(out, lossy).with_threads(threads))
        }
        #[cfg(not(feature = "parquet"))]
        Target::Parquet => Ok(Err(crate::failure::not_built_in("parquet"))),
        #[cfg(feature = "xlsx")]
        Target::Xlsx => route.through(pipetab_convert::plumbing::XlsxSink::new),
        #[cfg(not(feature = "xlsx"))]
        Target::Xlsx => Ok(Err(crate::failure::not_built_in("xlsx"))),
        Target::Dtl => route.through(|out| DtlSink::new(out, lossy)),
        Target::Tdat => route.through(TdatSink::new),
        Target::Dwd => rules::write_grid_as_rule(route.source, route.to, job),
    }
}

/// All of a conversion but its sink.
struct Route<'s, 'a, 'r, 'o> {
    source: &'s mut dyn Source,
    to: Destination<'o>,
    reading: &'a mut Reading<'r>,
}

impl<'o> Route<'_, '_, '_, 'o> {
    fn through<S: Sink>(self, sink: impl Fn(Box<dyn Write + Send + 'o>) -> S + Send) -> Outcome {
        match self.to {
            Destination::Whole(out) => self.reading.carry(self.source, sink(Box::new(out))),
            Destination::Parts(parts) => {
                let each = EachTable::new(parts, move |part| sink(Box::new(part)));
                self.reading.carry(self.source, each)
            }
        }
    }
}
