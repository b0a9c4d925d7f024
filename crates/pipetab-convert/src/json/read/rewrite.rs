//! Rewrites tables of other shapes as objects, so that the same two passes can read them.
//!
//! Each row stays on its line. Its keys are the positions of its cells, so that long names are
//! not repeated.

use std::fmt::Write as _;

use pipetab_core::plumbing::{Position, Spool, json, option, plural, quote};
use pipetab_core::{Diagnostic, Diagnostics, limits, message};

use super::error::PassError;
use super::scanner::JsonScanner;
use super::{codes, raw};
use crate::infer::CellKind;
use crate::infer::header::{self, HeaderCodes, RowOutline, SAMPLED_ROWS};
use crate::input::layout::{Footer, totals};
use crate::input::options::ImportOptions;

const HEADER_CODES: HeaderCodes = HeaderCodes {
    duplicate: codes::DUPLICATE_COLUMN,
    padded: codes::PADDED_HEADER,
    unnamed: codes::UNNAMED_COLUMN,
};

/// A table rewritten as a series of JSON objects.
#[derive(Debug, Default)]
pub(super) struct Rewritten {
    pub(super) text: Spool,
    /// The name for each position, unless the rows were objects and have kept their keys.
    pub(super) names: Option<Vec<String>>,
    /// How many line breaks `text` has.
    breaks: u64,
    row: String,
}

impl Rewritten {
    pub(super) fn named(names: Vec<String>) -> Self {
        Self {
            names: Some(names),
            ..Self::default()
        }
    }

    pub(super) fn push_cells<'a>(
        &mut self,
        cells: impl Iterator<Item = &'a str>,
        at: Position,
    ) -> Result<(), PassError> {
        let mut row = std::mem::take(&mut self.row);
        row.clear();
        row.push('{');
        for (position, cell) in cells.enumerate() {
            let _ = write!(
                row,
                "{}\"{position}\":{cell}",
                if position > 0 { "," } else { "" }
            );
        }
        row.push('}');
        self.push_object(&row, at)?;
        self.row = row;
        Ok(())
    }

    fn push_object(&mut self, row: &str, at: Position) -> Result<(), PassError> {
        if let Some((_, error)) = raw::lone_surrogate(row) {
            return Err(PassError::refused(error, at));
        }
        while self.breaks + 1 < at.line {
            self.text.append(b"\n")?;
            self.breaks += 1;
        }
        self.breaks += memchr::memchr_iter(b'\n', row.as_bytes()).count() as u64;
        Ok(self.text.append(row.as_bytes())?)
    }
}

/// Makes column names from the cells of a header row.
pub(super) fn names<'a>(
    cells: impl Iterator<Item = &'a str>,
    at: Position,
    diagnostics: &mut Diagnostics,
) -> Result<Vec<String>, PassError> {
    let name = |cell| match raw::lone_surrogate(cell) {
        Some((_, error)) => Err(PassError::refused(error, at)),
        None if cell == "null" => Ok(String::new()),
        None => Ok(json::string(cell).unwrap_or(cell.into()).into_owned()),
    };
    let cells: Vec<_> = Result::from_iter(cells.take(limits::COLUMNS + 1).map(name))?;
    if cells.len() > limits::COLUMNS {
        return Err(PassError::too_many_columns(at));
    }
    let locate = |_, code, message| Diagnostic::new(code, message).at(at.place());
    Ok(header::column_names(
        &cells,
        HEADER_CODES,
        locate,
        diagnostics,
    ))
}

pub(super) fn cells(row: &str) -> impl Iterator<Item = &str> {
    json::elements(row).into_iter().flatten()
}

/// Rewrites the items of a list of rows, which must be all arrays or all objects.
pub(super) struct RowList<'a> {
    options: &'a ImportOptions,
    out: Rewritten,
    items: u64,
    footer: Footer<(String, Position)>,
    has_objects: bool,
    /// The header and the first rows, kept to check whether the header looks like data.
    outlines: Vec<RowOutline>,
    header: Option<(String, Position)>,
    last: Option<(String, Position)>,
    /// How many rows were short, and where the first is.
    short: Option<(u64, Position)>,
    /// The same for empty arrays, which are skipped.
    empty: Option<(u64, Position)>,
}

impl<'a> RowList<'a> {
    pub(super) fn new(options: &'a ImportOptions) -> Self {
        Self {
            options,
            out: Rewritten::default(),
            items: 0,
            footer: Footer::new(&options.layout),
            has_objects: false,
            outlines: Vec::new(),
            header: None,
            last: None,
            short: None,
            empty: None,
        }
    }

    /// Consumes the item that comes next.
    pub(super) fn read(
        &mut self,
        scanner: &mut JsonScanner,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), PassError> {
        let (at, row) = (scanner.position(), scanner.value()?.to_owned());
        scanner.consume(row.len());
        self.items += 1;
        if !self.options.layout.rows().contains(&(self.items - 1)) {
            return Ok(());
        }
        if row.starts_with('[') && cells(&row).next().is_none() {
            self.empty.get_or_insert((0, at)).0 += 1;
            return Ok(());
        }
        match self.footer.push((row, at)) {
            Some((row, at)) => self.add(row, at, diagnostics),
            None => Ok(()),
        }
    }

    fn add(
        &mut self,
        row: String,
        at: Position,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), PassError> {
        let layout = &self.options.layout;
        if row.starts_with('{') && self.out.names.is_none() {
            self.has_objects = true;
            return self.out.push_object(&row, at);
        }
        if !row.starts_with('[') || self.has_objects {
            let error = Diagnostic::new(codes::NOT_A_ROW, "this is not a row like the others");
            return Err(PassError::refused(
                error.with_help("make all rows objects, or all arrays"),
                at,
            ));
        }
        if self.outlines.len() < SAMPLED_ROWS && !layout.no_header {
            let kind = |cell| CellKind::of(&json::string(cell).unwrap_or(cell.into()));
            let cells = cells(&row).take(limits::COLUMNS).map(kind).collect();
            self.outlines.push(RowOutline {
                cells,
                after_blank: false,
            });
        }
        let count = cells(&row).count();
        let width = match &self.out.names {
            Some(names) => names.len(),
            None if count > limits::COLUMNS => return Err(PassError::too_many_columns(at)),
            None if layout.no_header => self.out.names.insert(header::numbered_names(count)).len(),
            None => return self.take_header(row, at, diagnostics),
        };
        if count > width || count < width && !self.options.lossy {
            return Err(ragged(count, width, at));
        } else if count < width {
            self.short.get_or_insert((0, at)).0 += 1;
        }
        self.out.push_cells(cells(&row), at)?;
        self.last = Some((row, at));
        Ok(())
    }

    fn take_header(
        &mut self,
        row: String,
        at: Position,
        diagnostics: &mut Diagnostics,
    ) -> Result<(), PassError> {
        let is_name = |cell: &&str| {
            cell.starts_with(['"', 'n']) || matches!(CellKind::of(cell), CellKind::Year(_))
        };
        if let Some(value) = cells(&row).find(|cell| !is_name(cell)) {
            let message = format!(
                "the first row is not a header, since it holds {}",
                quote(value)
            );
            let help = message!["if it is data, give ", option("no_header")];
            return Err(PassError::refused(
                Diagnostic::new(codes::NOT_A_ROW, message).with_help(help),
                at,
            ));
        }
        self.out.names = Some(names(cells(&row), at, diagnostics)?);
        self.header = Some((row, at));
        Ok(())
    }

    pub(super) fn finish(self, diagnostics: &mut Diagnostics) -> Rewritten {
        if let Some((row, at)) = &self.header
            && let Some(cell) =
                header::value_in_header(&self.outlines).and_then(|at| cells(row).nth(at))
        {
            let (message, help) = header::value_as_name(cell.trim_matches('"'));
            let warning = Diagnostic::new(codes::VALUE_IN_HEADER, message);
            diagnostics.push(warning.at(at.place()).with_help(help));
        }
        if let Some((count, at)) = self.short {
            let message = format!("filled {} with nulls", plural(count, "short row"));
            diagnostics.push(Diagnostic::new(codes::SHORT_ROW, message).at(at.place()));
        }
        if let Some((count, at)) = self.empty {
            let message = format!("skipped {}", plural(count, "empty row"));
            diagnostics.push(Diagnostic::new(codes::EMPTY_ROW, message).at(at.place()));
        }
        if let Some((row, at)) = self.last.filter(|_| self.outlines.len() > 2)
            && let Some((message, help)) =
                cells(&row).next().and_then(|it| totals(&json::string(it)?))
        {
            let notice = Diagnostic::new(codes::TOTAL_ROW, message);
            diagnostics.push(notice.at(at.place()).with_help(help));
        }
        self.out
    }
}

fn ragged(count: usize, width: usize, at: Position) -> PassError {
    let (found, wanted) = (plural(count, "value"), plural(width, "column"));
    let message = format!("this row has {found}, but the table has {wanted}");
    let help = match count < width {
        true => message![
            "add `null` for each that is missing, or give ",
            option("lossy")
        ],
        false => message![
            "add names to the header, or leave out titles with ",
            option("skip_rows").with_placeholder("N")
        ],
    };
    PassError::refused(
        Diagnostic::new(codes::RAGGED_ROW, message).with_help(help),
        at,
    )
}
