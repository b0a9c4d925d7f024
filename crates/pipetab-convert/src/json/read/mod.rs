//! JSON and NDJSON as tables, in constant memory.
//!
//! An [`Outline`] says where the rows are. A [`survey`] of them settles the columns, and the
//! [`JsonSource`] then goes through them again. In both passes one thread cuts blocks of whole
//! rows, by brackets and quotes alone, and any thread parses them.

mod block;
mod cell;
pub(crate) mod codes;
mod described;
mod extent;
mod infer;
mod locator;
mod member;
mod outline;
mod raw;
mod rule;
mod scanner;
mod source;
mod stop;
mod survey;
mod syntax;

use std::io;

use pipetab_core::plumbing::{Origin, Source};
use pipetab_core::{Diagnostics, Schema, Severity};

use crate::input::decode::{DecodeCodes, Text};
use crate::input::options::ImportOptions;
use crate::input::seekable::{Seekable, changed};
use crate::input::zone::Zone;
use outline::Outline;
pub use rule::json_is_rule;
use scanner::Scanner;
use source::JsonSource;
use stop::Stop;

const DECODE_CODES: DecodeCodes = DecodeCodes {
    wide: codes::WIDE_ENCODING,
    assumed: codes::ASSUMED_ENCODING,
    invalid: codes::INVALID_ENCODING,
};

/// Opens `input` as tables. `None` comes with an error.
///
/// With `lines`, an object at the top is a row whatever it holds. Without, it is one only if it
/// holds no tables, or if more objects follow.
pub fn json_source(
    input: Seekable,
    lines: bool,
    options: &ImportOptions,
    diagnostics: &mut Diagnostics,
) -> io::Result<Option<Box<dyn Source>>> {
    let Some(text) = Text::open(input, None, DECODE_CODES, diagnostics)? else {
        return Ok(None);
    };
    let errors = diagnostics.count(Severity::Error);
    let error = match open(&text, lines, options, diagnostics) {
        Ok(_) if diagnostics.count(Severity::Error) > errors => return Ok(None),
        Ok(source) => return Ok(Some(Box::new(source))),
        Err(Stop::Io(error)) => return Err(error),
        Err(Stop::Malformed) => syntax::first_mistake(&text, u64::MAX / 2)?.ok_or_else(changed)?,
        Err(Stop::Refused { error, until }) => {
            syntax::first_mistake(&text, until)?.unwrap_or(error)
        }
    };
    diagnostics.push(error);
    Ok(None)
}

fn open(
    text: &Text,
    lines: bool,
    options: &ImportOptions,
    diagnostics: &mut Diagnostics,
) -> Result<JsonSource, Stop> {
    let outline = Outline::read(&mut Scanner::open(text)?, lines, &options.name, diagnostics)?;
    let given = Schema::new("", options.schema.iter().cloned());
    let mut plans = Vec::with_capacity(outline.tables.len());
    survey::survey(
        &mut Scanner::open(text)?,
        &outline.tables,
        options,
        diagnostics,
        |table, survey, found| plans.push(survey.plan(table, &given, options, found)),
    )?;
    let tdat_zone = (outline.origin == Origin::Tdat).then_some(Zone::UTC);
    Ok(JsonSource {
        scanner: Scanner::open(text)?,
        origin: Some(outline.origin),
        plans: plans.into_iter(),
        current: None,
        zone: options.local_zone().or(tdat_zone),
        foreign: outline.foreign,
    })
}
