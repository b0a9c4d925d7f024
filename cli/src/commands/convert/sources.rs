//! From each input format to tables or a rule.

use std::io;

use pipetab_convert::plumbing::{CsvReadOptions, Tables, read_text_table};

use super::{Job, Target};
use crate::failure::Failure;
use crate::input::{AnyFormat, Bytes, Content, Foreign};

pub(super) fn read(job: &mut Job<'_>) -> Result<Content, Failure> {
    let (input, opening) = (job.input, &job.args.opening);
    let (format, bytes) = input.bytes(job.args.from, job.found)?;
    let format = match format {
        AnyFormat::Own(format) => {
            return opening.read(input, format, bytes, job.threads, job.found);
        }
        AnyFormat::Foreign(format) => format,
    };
    opening.forbid_keys(input)?;
    if job.target != Target::Dwd {
        return Err(Failure::usage(
            format!(
                "{} is JSON, CSV or TSV, which converts only to DWD",
                input.name()
            ),
            "if it holds a rule or a grid, use `--to dwd`",
        ));
    }
    let content = match format {
        Foreign::Json => json(bytes, job),
        Foreign::Csv => delimited(bytes, None, job),
        Foreign::Tsv => delimited(bytes, Some(b'\t'), job),
    };
    let content = content.map_err(|error| input.failed(error, job.found))?;
    content.ok_or_else(|| input.invalid())
}

fn json(bytes: Bytes, job: &mut Job<'_>) -> io::Result<Option<Content>> {
    let rule = dwd::plumbing::read_json(bytes, job.found)?;
    Ok(rule.map(|rule| Content::Rule(Box::new(rule))))
}

fn delimited(
    bytes: Bytes,
    delimiter: Option<u8>,
    job: &mut Job<'_>,
) -> io::Result<Option<Content>> {
    let options = CsvReadOptions {
        delimiter,
        raw_text: job.args.raw_text,
        ..CsvReadOptions::default()
    };
    let stem = job.input.path().and_then(|path| path.file_prefix());
    let name = stem.map_or("grid".into(), |stem| stem.to_string_lossy());
    let table = read_text_table(bytes, &name, &options, job.found)?;
    Ok(table.map(|table| Content::Tables(Box::new(Tables::new(vec![table])))))
}
