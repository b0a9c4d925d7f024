//! JSON and NDJSON as tables, in constant memory.
//!
//! An [`outline`] says where the rows are. A [`first_pass`] over them settles the columns, and
//! the [`JsonSource`] then goes through them again. In both passes one thread cuts blocks of whole
//! rows, by brackets and quotes alone, and any thread parses them. A table of another [`shape`]
//! is first turned into objects by [`rewrite`].

mod block;
pub(crate) mod codes;
mod error;
mod first_pass;
mod frame;
mod infer;
mod member;
mod outline;
mod raw;
mod rewrite;
mod scanner;
mod shape;
mod source;
mod syntax;

use std::io::{self, Read};
use std::num::NonZeroUsize;

use pipetab_core::plumbing::{Origin, Source, json};
use pipetab_core::{Diagnostics, Schema, Severity, Type, limits};

use crate::infer::{CellParser, ReportedOnce};
use crate::input::decode::{DecodeCodes, DecodedInput};
use crate::input::options::ImportOptions;
use crate::input::seekable::{Seekable, changed};
use crate::input::zone::Zone;
use error::PassError;
use member::Member;
use scanner::JsonScanner;
use source::JsonSource;

const DECODE_CODES: DecodeCodes = DecodeCodes {
    wide: codes::WIDE_ENCODING,
    assumed: codes::ASSUMED_ENCODING,
    invalid: codes::INVALID_ENCODING,
};

/// Opens `input` as tables. Returns `None` after reporting an error.
///
/// With `lines`, an object at the top is always a row. Without it, the object is a row only if it
/// holds no tables, or if more objects follow.
pub fn json_source(
    input: Seekable,
    lines: bool,
    options: &ImportOptions,
    diagnostics: &mut Diagnostics,
) -> io::Result<Option<Box<dyn Source>>> {
    let Some(text) = DecodedInput::open(
        input,
        options.encoding,
        DECODE_CODES,
        options.threads,
        diagnostics,
    )?
    else {
        return Ok(None);
    };
    let errors = diagnostics.count(Severity::Error);
    let error = match open(&text, lines, options, diagnostics) {
        Ok(_) if diagnostics.count(Severity::Error) > errors => return Ok(None),
        Ok(source) => return Ok(Some(Box::new(source))),
        Err(PassError::Io(error)) => return Err(error),
        Err(PassError::Malformed) => {
            syntax::first_mistake(&text, u64::MAX / 2)?.ok_or_else(changed)?
        }
        Err(PassError::Refused { error, until }) => {
            syntax::first_mistake(&text, until)?.unwrap_or(error)
        }
    };
    diagnostics.push(error);
    Ok(None)
}

fn open(
    text: &DecodedInput,
    lines: bool,
    options: &ImportOptions,
    diagnostics: &mut Diagnostics,
) -> Result<JsonSource, PassError> {
    let (outline, text) = shape::find_tables(text, lines, options, diagnostics)?;
    let text = &text;
    let given = Schema::new("", options.schema.iter().cloned());
    let mut readers = Vec::with_capacity(outline.tables.len());
    first_pass::run(
        &mut JsonScanner::open(text)?,
        &outline.tables,
        options,
        diagnostics,
        |table, stats, found| readers.push(stats.into_reader(table, &given, options, found)),
    )?;
    let tdat_zone = (outline.origin == Origin::Tdat).then_some(Zone::UTC);
    Ok(JsonSource {
        scanner: JsonScanner::open(text)?,
        times: (options.assumes_utc() && tdat_zone.is_none())
            .then(|| CellParser::new(Type::Timestamp, options)),
        reported: ReportedOnce::default(),
        origin: Some(outline.origin),
        readers: readers.into_iter(),
        current: None,
        zone: options.local_zone().or(tdat_zone),
        foreign: outline.foreign,
        nulls: options.nulls.as_slice().into(),
    })
}

/// How much of the input to look at. A rule can be recognized much sooner, and a large table should
/// not be read to its end.
const SKIMMED_BYTES: u64 = limits::LINE_BYTES as u64;

const SCENARIO_LISTS: [&str; 4] = ["input_conditions", "input", "output_assertions", "output"];

/// Whether `input` is one object with a `rule_id`, a `truth_table`, or conditions or assertions
/// that have `scenarios`. Tables and columns that merely have those names do not count.
pub fn json_is_rule(input: &Seekable) -> io::Result<bool> {
    let mut start = Vec::new();
    input.reader().take(4).read_to_end(&mut start)?;
    // Detecting the encoding reads the whole file, so do it only for UTF-16 and UTF-32.
    let mut scanner = if start.contains(&0) {
        match DecodedInput::open(
            input.clone(),
            None,
            DECODE_CODES,
            NonZeroUsize::MIN,
            &mut Diagnostics::new(),
        )? {
            Some(text) => JsonScanner::new(text.reader()?.take(SKIMMED_BYTES), 0),
            None => return Ok(false),
        }
    } else {
        let mut scanner = JsonScanner::new(input.reader().take(SKIMMED_BYTES), 0);
        scanner.skip_to(if start.starts_with(b"\xEF\xBB\xBF") {
            3
        } else {
            0
        })?;
        scanner
    };
    let mut is_rule = false;
    let skimmed = member::members(&mut scanner, |scanner, name| {
        is_rule |= match (name.as_str(), scanner.peek()?) {
            ("rule_id", first) => first != Some(b'['),
            ("truth_table", first) => first == Some(b'{'),
            (list, Some(b'[')) if SCENARIO_LISTS.contains(&list) => has_scenarios(scanner)?,
            _ => false,
        };
        Member::skim(scanner, name)
    });
    match skimmed {
        // If more objects follow, the first one is a row.
        Ok(_) => Ok(is_rule && scanner.peek()? != Some(b'{')),
        Err(PassError::Io(error)) => Err(error),
        // The rule reader gives the best error for a malformed rule.
        Err(_) => Ok(is_rule),
    }
}

fn has_scenarios(scanner: &mut JsonScanner) -> Result<bool, PassError> {
    let list = scanner.value()?;
    json::check(list).map_err(|_| PassError::Malformed)?;
    let elements = json::elements(list).into_iter().flatten();
    let mut members = elements.filter_map(json::members).flatten();
    Ok(members.any(|(key, value)| key == r#""scenarios""# && value.starts_with(['[', '{'])))
}
