//! Finds tables that are not lists of objects, and tables that the options point to.

use pipetab_core::plumbing::json::skip_space;
use pipetab_core::plumbing::{Position, did_you_mean, option, quote};
use pipetab_core::{Diagnostic, Diagnostics, limits, message};

use super::block::RowLayout;
use super::error::PassError;
use super::frame::{self, Frame};
use super::outline::JsonOutline;
use super::rewrite::{Rewritten, RowList};
use super::scanner::{JsonScanner, ROW_DEPTH};
use super::{codes, member, raw, syntax};
use crate::input::decode::DecodedInput;
use crate::input::layout::TableLayout;
use crate::input::options::ImportOptions;

/// Finds the tables. Also returns the text that the outline refers to, which is a rewritten copy if
/// the rows were not objects.
pub(super) fn find_tables(
    text: &DecodedInput,
    lines: bool,
    options: &ImportOptions,
    diagnostics: &mut Diagnostics,
) -> Result<(JsonOutline, DecodedInput), PassError> {
    let mut scanner = JsonScanner::open(text)?;
    let is_directed =
        options.rows_at.is_some() || options.by_columns || options.layout != TableLayout::default();
    let rewritten = if is_directed || starts_with_arrays(&mut scanner)? {
        // Check the syntax first. The code below assumes valid JSON, and never reads what follows
        // the table.
        if syntax::first_mistake(text, u64::MAX / 2)?.is_some() {
            return Err(PassError::Malformed);
        }
        scanner.peek()?;
        let is_alone = is_alone(text)?;
        if !is_alone && (options.rows_at.is_some() || options.by_columns) {
            let error = Diagnostic::new(
                codes::NO_ROWS,
                "the file has several values, so it is unclear which holds the table",
            );
            let help = message![
                "leave out ",
                option("rows_at"),
                " and ",
                option("orient"),
                " to read each as a row"
            ];
            return Err(PassError::refused(
                error.with_help(help),
                scanner.position(),
            ));
        }
        let rows_at = options.rows_at.as_deref().unwrap_or_default();
        scanner.skip_to(follow_pointer(&mut JsonScanner::open(text)?, rows_at)?)?;
        let (first, start) = (scanner.peek()?, scanner.position());
        let has_objects = first == Some(b'[') && !starts_with_arrays(&mut scanner)?;
        if has_objects && !options.by_columns && options.layout == TableLayout::default() {
            return Ok((
                JsonOutline::single(&options.name, RowLayout::Member, start),
                text.clone(),
            ));
        }
        let is_series = !is_alone || lines && options.rows_at.is_none() && !options.by_columns;
        rewrite(&mut scanner, is_series, options, diagnostics)?
    } else {
        let outline = JsonOutline::read(&mut scanner, lines, &options.name, diagnostics)?;
        let lone = outline
            .lone_object
            .map(|start| of_lone_object(text, start, options, diagnostics));
        match lone.transpose()?.flatten() {
            Some(rewritten) => rewritten,
            None => return Ok((outline, text.clone())),
        }
    };
    let mut outline = JsonOutline::single(&options.name, RowLayout::Lines, Position::START);
    (outline.tables[0].names, outline.tables[0].is_rewritten) = (rewritten.names, true);
    Ok((outline, DecodedInput::of_utf8(rewritten.text.into())))
}

/// Whether the next value is an array whose first item is also an array.
fn starts_with_arrays(scanner: &mut JsonScanner) -> Result<bool, PassError> {
    /// How far to look for the first item. It is more than any real indentation.
    const NEAR: usize = 4096;
    if scanner.peek()? != Some(b'[') {
        return Ok(false);
    }
    scanner.want(NEAR)?;
    let ahead = scanner.ahead();
    Ok(ahead.get(skip_space(ahead, 1)) == Some(&b'['))
}

/// Whether the text has no more than one value.
fn is_alone(text: &DecodedInput) -> Result<bool, PassError> {
    let mut scanner = JsonScanner::open(text)?;
    if matches!(scanner.peek()?, Some(b'{' | b'[')) {
        scanner.skip_value(2 * ROW_DEPTH)?;
        return Ok(scanner.peek()?.is_none());
    }
    Ok(true)
}

/// Rewrites the next table as objects. With `is_series`, its rows are all the top-level values up
/// to the end of the text.
fn rewrite(
    scanner: &mut JsonScanner,
    is_series: bool,
    options: &ImportOptions,
    diagnostics: &mut Diagnostics,
) -> Result<Rewritten, PassError> {
    let (first, start) = (scanner.peek()?, scanner.position());
    let mut rows = RowList::new(options);
    match first {
        Some(b'{') if options.by_columns => {
            return Frame::read(scanner, false)?.transpose(start, options, diagnostics);
        }
        _ if options.by_columns => {
            return Err(frame::not_columns(
                "this is not an object".to_owned(),
                start,
            ));
        }
        _ if is_series && !starts_with_arrays(scanner)? => {
            while scanner.peek()?.is_some() {
                rows.read(scanner, diagnostics)?;
            }
        }
        Some(b'[') => {
            scanner.consume(1);
            scanner.each_item(b']', |scanner| rows.read(scanner, diagnostics))?;
            if is_series && scanner.peek()?.is_some() {
                return Err(PassError::more_after_rows(scanner.position()));
            }
        }
        _ => {
            let frame = if first == Some(b'{') {
                as_frame(scanner, true)?
            } else {
                None
            };
            let table = frame.map(|frame| of_pandas(&frame, start, options, diagnostics));
            return table.transpose()?.flatten().ok_or_else(|| {
                let error = Diagnostic::new(codes::NO_ROWS, "this value is not an array of rows");
                let help = message![
                    "point to one with ",
                    option("rows_at").with_placeholder("/PATH"),
                    ", or give ",
                    option("orient").with_value("columns"),
                    " if each member is a column"
                ];
                PassError::refused(error.with_help(help), start)
            });
        }
    }
    Ok(rows.finish(diagnostics))
}

/// Reads the next object as a [`Frame`], or returns `None` if it is not one.
fn as_frame(scanner: &mut JsonScanner, only_labelled: bool) -> Result<Option<Frame>, PassError> {
    match Frame::read(scanner, only_labelled) {
        Err(PassError::Refused { .. }) => Ok(None),
        frame => frame.map(Some),
    }
}

/// Rewrites `frame` if it has one of the two pandas layouts that cannot be mistaken for a row.
fn of_pandas(
    frame: &Frame,
    start: Position,
    options: &ImportOptions,
    diagnostics: &mut Diagnostics,
) -> Result<Option<Rewritten>, PassError> {
    if frame.is_split() {
        return frame.split_rows(options, diagnostics).map(Some);
    }
    frame
        .is_labelled()
        .then(|| frame.transpose(start, options, diagnostics))
        .transpose()
}

/// Looks for a table in an object that is the whole text. If the object is read as one row instead,
/// a notice suggests any other way to read it.
fn of_lone_object(
    text: &DecodedInput,
    start: Position,
    options: &ImportOptions,
    diagnostics: &mut Diagnostics,
) -> Result<Option<Rewritten>, PassError> {
    let open = || JsonScanner::open(text);
    if let Some(frame) =
        as_frame(&mut open()?, true)?.filter(|it| it.is_split() || it.is_labelled())
    {
        if syntax::first_mistake(text, u64::MAX / 2)?.is_some() {
            return Err(PassError::Malformed);
        }
        return of_pandas(&frame, start, options, diagnostics);
    }
    let nested = match pointer_to_rows(&mut open()?) {
        Err(PassError::Refused { .. }) => None,
        pointer => pointer?.filter(|pointer| pointer.len() < limits::COLUMNS),
    };
    let (what, help) = if let Some(pointer) = nested {
        let is_plain = pointer
            .chars()
            .all(|c| c.is_alphanumeric() || "/_-.".contains(c));
        let rows_at = match is_plain {
            true => option("rows_at").with_value(&pointer),
            false => option("rows_at").with_quoted_value(&pointer),
        };
        (
            format!("it has rows at {}", quote(&pointer)),
            message!["to read those, give ", rows_at],
        )
    } else if as_frame(&mut open()?, false)?.is_some_and(|frame| frame.could_be_table()) {
        let help = message![
            "to read them so, give ",
            option("orient").with_value("columns")
        ];
        ("its members could be columns".to_owned(), help)
    } else {
        return Ok(None);
    };
    let notice = Diagnostic::new(
        codes::ONE_ROW,
        format!("the object is read as one row, but {what}"),
    );
    diagnostics.push(notice.at(start.place()).with_help(help));
    Ok(None)
}

/// The offset of the part of the next value that `pointer` names. Unless `pointer` is empty, the
/// value is consumed, since a key that it has twice would leave the part in doubt.
fn follow_pointer(scanner: &mut JsonScanner, pointer: &str) -> Result<u64, PassError> {
    const LISTED: usize = 12;
    let (first, at) = (scanner.peek()?, scanner.position());
    let Some(path) = pointer.strip_prefix('/') else {
        return Ok(at.offset);
    };
    let (token, rest) = path.split_at(path.find('/').unwrap_or(path.len()));
    let token = token.replace("~1", "/").replace("~0", "~");
    let (mut keys, mut count, mut found) = (Vec::new(), 0_u64, None);
    if scanner.eat(b'{')? || scanner.eat(b'[')? {
        let is_object = first == Some(b'{');
        scanner.each_item(if is_object { b'}' } else { b']' }, |scanner| {
            let here = scanner.position();
            let key = match is_object {
                true => member::key(scanner)?,
                false => count.to_string(),
            };
            count += 1;
            if key != token {
                keys.extend((keys.len() < LISTED).then_some(key));
            } else if found.replace(follow_pointer(scanner, rest)?).is_some() {
                return Err(PassError::refused(raw::duplicate_key(&key), here));
            } else if !rest.is_empty() {
                return Ok(());
            }
            scanner.skip_value(2 * ROW_DEPTH)
        })?;
    }
    found.ok_or_else(|| {
        let keys = keys.iter().map(String::as_str);
        let help = did_you_mean(&token, keys.clone()).unwrap_or_else(|| match count {
            0 => "this value has no parts".to_owned(),
            _ => format!("it has {}", Vec::from_iter(keys.map(quote)).join(", ")),
        });
        let message = message![
            option("rows_at"),
            format!(" leads nowhere: this value has no {}", quote(&token))
        ];
        PassError::refused(Diagnostic::new(codes::NO_ROWS, message).with_help(help), at)
    })
}

/// Consumes a value and returns the pointer to its longest array of objects or arrays.
fn pointer_to_rows(scanner: &mut JsonScanner) -> Result<Option<String>, PassError> {
    let mut longest = None;
    search_for_rows(scanner, &mut String::new(), 0, &mut longest)?;
    Ok(longest.map(|(_, pointer)| pointer))
}

fn search_for_rows(
    scanner: &mut JsonScanner,
    pointer: &mut String,
    depth: usize,
    longest: &mut Option<(u64, String)>,
) -> Result<(), PassError> {
    const DEEPEST: usize = 8;
    let (first, start) = (scanner.peek()?, scanner.position().offset);
    if depth < DEEPEST && scanner.eat(b'{')? {
        let length = pointer.len();
        return scanner.each_item(b'}', |scanner| {
            pointer.truncate(length);
            pointer.push('/');
            pointer.push_str(&member::key(scanner)?.replace('~', "~0").replace('/', "~1"));
            search_for_rows(scanner, pointer, depth + 1, longest)
        });
    }
    if first != Some(b'[') {
        return scanner.skip_value(ROW_DEPTH);
    }
    scanner.consume(1);
    let has_rows = match scanner.peek()? {
        Some(b'[') => !starts_with_arrays(scanner)?,
        first => first == Some(b'{'),
    };
    scanner.skip_rows()?;
    let length = scanner.position().offset - start;
    if has_rows && longest.as_ref().is_none_or(|(most, _)| length > *most) {
        *longest = Some((length, pointer.clone()));
    }
    Ok(())
}
