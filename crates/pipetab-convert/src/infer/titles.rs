//! Finding the header of a grid below its titles, for every format.
//!
//! A row's shape alone never decides, because a header with one column, or with names missing, has
//! the shape of a title. When in doubt, the first row is the header: that mistake ends in an error
//! or a warning, but the opposite one loses a row.

use super::CellKind;
use super::header::{RowOutline, names_values};

/// How many rows may stand above a header.
const MOST_TITLES: usize = 30;

/// How far the division into cells can be trusted.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Division {
    /// The cells of a sheet.
    Certain,
    /// The cells are split at a delimiter that a file of one column would put in quotes, such as a
    /// comma.
    Likely,
    /// The cells are split at a delimiter that such a file would leave unquoted, such as a
    /// semicolon.
    Doubtful,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum CellShape {
    Name,
    /// A year or a date that may name a column.
    Period,
    /// Any other number or similar value. Data often looks like this, and column names seldom do.
    Figure,
}

/// The features that distinguish a title from a header, for one of the first rows that are not
/// empty.
#[derive(Debug, Default)]
pub(crate) struct RowShape {
    /// The cells that are not empty, with their columns.
    pub(crate) cells: Vec<(usize, CellShape)>,
    /// Whether it is written as one cell, without even empty ones beside it.
    pub(crate) is_undivided: bool,
    pub(crate) after_blank: bool,
    /// Whether it has several words in a cell.
    pub(crate) is_phrase: bool,
    /// Whether it is divided only at what looks like the commas of a sentence.
    pub(crate) is_sentence: bool,
    /// Whether its first cell ends in a colon.
    pub(crate) is_label: bool,
    pub(crate) is_comment: bool,
    /// Whether it has a cell that spans several columns.
    pub(crate) is_merged: bool,
    /// Whether it has a stray quote, which may have swallowed the real header.
    pub(crate) is_overrun: bool,
}

impl RowShape {
    fn first_column(&self) -> Option<usize> {
        self.cells.first().map(|&(column, _)| column)
    }

    fn cell(&self, column: usize) -> Option<CellShape> {
        let at = self.cells.binary_search_by_key(&column, |&(it, _)| it);
        at.ok().map(|at| self.cells[at].1)
    }

    fn count(&self, shape: CellShape) -> usize {
        self.cells.iter().filter(|(_, it)| *it == shape).count()
    }

    /// Whether it has the shape of a title, a comment or a `Label:,value` line above `header`.
    fn could_title(&self, header: &Self, division: Division) -> bool {
        let is_narrower = self.cells.len() < header.cells.len();
        let is_sentence = self.is_sentence && !header.is_sentence;
        let is_label = self.is_label || self.is_comment;
        // A row of names before a blank line is still a header, but a row of details holds values.
        let is_detail = self.is_label
            || is_narrower
                && (self.cells.len() * 2 <= header.cells.len()
                    || self.cells.last().is_some_and(|it| it.1 != CellShape::Name));
        !self.is_overrun
            && (self.cells.len() <= 1
                || is_narrower && (is_label || is_sentence || self.is_merged)
                || is_label && is_sentence
                || is_detail && header.after_blank && division == Division::Certain)
    }
}

/// The index of the header, if it has only titles above it. `fits` takes the indices of a row and a
/// header, and says whether the row has that header's fields.
pub(crate) fn header_after_titles(
    rows: &[RowShape],
    division: Division,
    fits: impl Fn(usize, usize) -> bool,
) -> Option<usize> {
    (1..rows.len().min(MOST_TITLES + 1)).find(|&at| {
        let (titles, header) = (&rows[..at], &rows[at]);
        let is_shaped = matches!(header.cells.first(), Some((_, CellShape::Name)))
            && !(header.is_label && division == Division::Certain)
            && titles.iter().all(|it| it.could_title(header, division));
        is_shaped && {
            let rest = at + 1..rows.len();
            let below = rest.clone().filter(|&row| fits(row, at));
            let below = Vec::from_iter(below.map(|row| &rows[row]));
            below.len() * 2 >= rest.len() && is_titled(titles, header, &below, division)
        }
    })
}

/// Whether there is evidence, beyond their shapes, that `titles` are not the start of the table.
///
/// The rules are uneven because the two mistakes are. A wrong `false` gives odd names or ragged
/// rows, which the user sees. A wrong `true` skips the real header and takes a row of data for it,
/// and the result is still a valid table. So the more a row could be data, the more it takes: a
/// header of one column, or with figures in it, has to be set apart from its titles. The
/// delimiter matters too: in a file of one column, a line with a semicolon in it looks like a wide header
/// below titles. Loosen a condition, and some file without titles loses its first rows.
fn is_titled(
    titles: &[RowShape],
    header: &RowShape,
    below: &[&RowShape],
    division: Division,
) -> bool {
    // A row that starts further right may be a header whose first names are missing.
    let is_flush = |title: &RowShape| title.first_column() <= header.first_column();
    let has_phrase = (titles.iter()).any(|it| it.is_phrase && (is_flush(it) || header.after_blank));
    let has_merge = titles.iter().any(|title| title.is_merged);
    let is_set_apart =
        has_merge || header.after_blank && !header.is_sentence && (has_phrase || !below.is_empty());
    let (width, names) = (header.cells.len(), header.count(CellShape::Name));
    let names_figures = header.cells.iter().any(|&(column, _)| {
        let mut cells = below.iter().filter_map(|row| row.cell(column)).peekable();
        cells.peek().is_some() && cells.all(|cell| cell != CellShape::Name)
    });
    let widest = below.iter().map(|row| row.cells.len()).max().unwrap_or(0);

    if width == 1 {
        return widest == 1 && header.after_blank && has_phrase && names_figures;
    } else if has_phrase && widest > 0 && titles.iter().all(|title| title.is_comment) {
        return true;
    } else if names < width {
        // Years can name columns, but the first row of data can look just the same.
        let is_mostly_names = header.count(CellShape::Figure) == 0 || names >= 3;
        return is_set_apart && (has_phrase || has_merge) && is_mostly_names;
    }
    let is_clear = is_set_apart || names_figures;
    match division {
        Division::Certain => {
            let is_likely = has_phrase || width > 2 && titles.iter().all(is_flush);
            (is_clear || is_likely) && width * 2 > widest
        }
        Division::Likely => {
            let is_wide = width > 2 && widest > 0 && !header.is_sentence;
            is_clear || is_wide && has_phrase && titles.iter().all(|title| title.is_undivided)
        }
        Division::Doubtful => is_clear,
    }
}

/// The index of the header, if a blank line separates it from details such as `Account,123` above
/// it. `fits` is as for `header_after_titles`.
pub(crate) fn header_after_preamble(
    rows: &[RowOutline],
    fits: impl Fn(usize, usize) -> bool,
) -> Option<usize> {
    (1..rows.len().min(MOST_TITLES + 1)).find(|&at| {
        let (above, header, below) = (&rows[..at], &rows[at], &rows[at + 1..]);
        let is_name = |cell| matches!(cell, CellKind::Text | CellKind::Year(_));
        let fitting = |header| {
            (at + 1..rows.len())
                .filter(|&row| fits(row, header))
                .count()
        };
        let is_header = header.after_blank
            && header.filled().count() > 1
            && header.filled().next() == Some(CellKind::Text)
            && header.filled().all(is_name)
            && fitting(at) * 2 >= below.len().max(1);
        let is_narrower = |row: &RowOutline| row.filled().count() < header.filled().count();
        let are_details = above.iter().all(is_narrower)
            && above[0].cells.len() < header.cells.len()
            || above[0].cells.len() == 2 && !above[0].filled().all(is_name);
        // Rows above that start with values are a table of their own. Do not drop it for a smaller
        // one.
        let is_table = above[1..]
            .iter()
            .any(|row| row.filled().next() != Some(CellKind::Text));
        is_header
            && !(is_table && below.len() < above.len())
            && (fitting(0) < fitting(at) || are_details && names_values(header, below))
    })
}
