//! Checked rows of one table, stored as spans of text.

use std::ops::Range;
use std::sync::Arc;

use super::{CellPlaces, Row, Schema};

/// The position of a cell's text or, for an array cell, the range of its elements.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Span {
    start: usize,
    end: usize,
}

impl Span {
    /// An empty cell.
    pub const NULL: Self = Self {
        start: usize::MAX,
        end: usize::MAX,
    };

    /// A range of the batch's source text, or null if it is empty.
    #[inline(always)]
    pub fn source_or_null(range: Range<usize>) -> Self {
        std::hint::select_unpredictable(range.start == range.end, Self::NULL, Self::source(range))
    }

    /// A range of the batch's source text.
    #[inline(always)]
    pub fn source(range: Range<usize>) -> Self {
        Self {
            start: range.start,
            end: range.end,
        }
    }

    /// The range that [`Span::source`] was given.
    #[inline(always)]
    pub fn range(self) -> Range<usize> {
        self.start..self.end
    }
}

/// Consecutive rows of one table: the unit that passes between readers, threads and writers.
///
/// Most cells are spans of the block that they were read from, so reading allocates nothing for
/// them. Code that pushes a cell must first check that its text has the *model spelling* of its
/// type, which is:
///
/// | Type | Text |
/// |---|---|
/// | string, enum | the text itself, with no quotes or escapes |
/// | integer | as `i64` displays it |
/// | float | a JSON number within the range of a double |
/// | boolean | `1`, `0`, `true` or `false` |
/// | date | `YYYY-MM-DD` |
/// | timestamp | what `DateTime::parse` accepts; no zone means UTC |
/// | UUID | hyphenated, in either letter case |
/// | JSON | an object or an array, on one line and with no whitespace around it |
#[derive(Debug, Clone)]
pub struct Batch {
    schema: Arc<Schema>,
    source: Arc<str>,
    /// The text of cells that are not in `source`. Offsets into it start at `source.len()`.
    own: String,
    cells: Vec<Span>,
    elements: Vec<Span>,
    lines: Vec<u64>,
    first_row: u64,
    places: CellPlaces,
    /// The number of each row, if rows were [picked](Self::pick) from among others.
    numbers: Vec<u64>,
}

impl Batch {
    /// An empty batch whose first row will be the table's row `first_row`, counting from 1.
    pub fn new(schema: Arc<Schema>, first_row: u64) -> Self {
        Self::over(Arc::default(), schema, first_row)
    }

    /// An empty batch whose cells may be [spans](Span::source) of `source`.
    pub fn over(source: Arc<str>, schema: Arc<Schema>, first_row: u64) -> Self {
        Self {
            schema,
            source,
            own: String::new(),
            cells: Vec::new(),
            elements: Vec::new(),
            lines: Vec::new(),
            first_row,
            places: CellPlaces::default(),
            numbers: Vec::new(),
        }
    }

    /// Says which lines the rows are read from.
    pub(crate) fn set_places(&mut self, places: CellPlaces) {
        self.places = places;
    }

    /// Where its cells stand in their file, for a diagnostic that points at one.
    pub fn places(&self) -> &CellPlaces {
        &self.places
    }

    pub(super) fn number(&self, row: usize) -> u64 {
        if let Some(&number) = self.numbers.get(row) {
            return number;
        }
        // Counting lines keeps the numbers right after an invalid row, which is left out.
        let by_line = self
            .places
            .first_line()
            .map(|first| self.lines[row] - first);
        self.first_row + by_line.unwrap_or(row as u64)
    }

    /// The table's name and columns.
    #[inline]
    pub fn schema(&self) -> &Arc<Schema> {
        &self.schema
    }

    /// The number of the first row within its table, counting from 1.
    pub fn first_row(&self) -> u64 {
        self.first_row
    }

    /// The number of rows.
    #[inline]
    pub fn len(&self) -> usize {
        self.lines.len()
    }

    /// Whether there are no rows.
    pub fn is_empty(&self) -> bool {
        self.lines.is_empty()
    }

    /// Roughly how much memory the batch holds, so that a producer can tell when to pass it on.
    pub fn bytes(&self) -> usize {
        let spans = self.cells.len() + self.elements.len() + self.lines.len();
        self.source.len() + self.own.len() + spans * size_of::<Span>()
    }

    /// Roughly the length of the rows as text, so that a writer can size its buffer.
    pub fn text_bytes(&self) -> usize {
        // Other batches may share the source, so its length is only an upper bound.
        const LONG_CELL: usize = 64;
        self.source.len().min(self.cells.len() * LONG_CELL) + self.own.len() + self.cells.len()
    }

    /// The same cells under another schema, whose types must have the same model spellings.
    pub fn relabelled(self, schema: Arc<Schema>) -> Self {
        debug_assert_eq!(schema.columns().len(), self.schema.columns().len());
        Self { schema, ..self }
    }

    /// Keeps the rows that `keep` accepts and the cells at `positions`, which become the columns of
    /// `schema`. No text is copied, and each row keeps its number and its place.
    pub fn pick(
        self,
        schema: Arc<Schema>,
        positions: &[usize],
        keep: impl Fn(Row<'_>) -> bool,
    ) -> Self {
        let (mut cells, mut lines, mut numbers) = (Vec::new(), Vec::new(), Vec::new());
        for row in (0..self.len()).filter(|&row| keep(Row::new(&self, row))) {
            let spans = self.cells(row).spans;
            cells.extend(positions.iter().map(|&at| spans[at]));
            lines.push(self.lines[row]);
            numbers.push(self.number(row));
        }
        Self {
            schema,
            cells,
            lines,
            numbers,
            places: self.places.pick(positions),
            ..self
        }
    }

    /// A row, counting from 0 within the batch.
    #[inline]
    pub fn row(&self, index: usize) -> Option<Row<'_>> {
        (index < self.len()).then(|| Row::new(self, index))
    }

    /// All rows.
    #[inline]
    pub fn rows(&self) -> impl ExactSizeIterator<Item = Row<'_>> + DoubleEndedIterator + Clone {
        (0..self.len()).map(|index| Row::new(self, index))
    }

    /// What [`Cells::onward`] gives for the column `at` in each row.
    #[inline(always)]
    pub fn column(&self, at: usize) -> impl Iterator<Item = Option<(&[u8], usize)>> + Clone {
        let (source, own) = (&*self.source, &*self.own);
        let rows = self.cells.chunks_exact(self.schema.columns().len());
        rows.map(move |row| onward(source, own, row[at]))
    }

    /// Whether the column `at` is not null, in each row.
    #[inline]
    pub fn has_value(&self, at: usize) -> impl Iterator<Item = bool> {
        let rows = self.cells.chunks_exact(self.schema.columns().len());
        rows.map(move |row| row[at].start != Span::NULL.start)
    }

    /// Makes room for `rows` more rows.
    pub fn reserve(&mut self, rows: usize) {
        self.cells.reserve(rows * self.schema.columns().len());
        self.lines.reserve(rows);
    }

    /// Stores text that is not in the source.
    #[inline]
    pub fn store(&mut self, text: &str) -> Span {
        self.store_with(|own| own.push_str(text))
    }

    /// Stores the text that `write` appends.
    #[inline]
    pub fn store_with(&mut self, write: impl FnOnce(&mut String)) -> Span {
        let start = self.source.len() + self.own.len();
        write(&mut self.own);
        Span {
            start,
            end: self.source.len() + self.own.len(),
        }
    }

    /// Stores an integer in its model spelling.
    pub fn store_integer(&mut self, number: i64) -> Span {
        self.store(itoa::Buffer::new().format(number))
    }

    /// Stores an array: the elements that `write` gives to [`Batch::push_element`].
    pub fn store_array<E>(
        &mut self,
        write: impl FnOnce(&mut Self) -> Result<(), E>,
    ) -> Result<Span, E> {
        let start = self.elements.len();
        write(self)?;
        Ok(Span {
            start,
            end: self.elements.len(),
        })
    }

    /// Adds an element, which is never null, to the array being stored.
    pub fn push_element(&mut self, element: Span) {
        debug_assert_ne!(element, Span::NULL);
        self.elements.push(element);
    }

    /// Adds the next cell of the current row.
    #[inline(always)]
    pub fn push(&mut self, cell: Span) {
        self.cells.push(cell);
    }

    /// Ends a row that has a cell for each column. `line` is 0 where the input has no lines.
    #[inline(always)]
    pub fn end_row(&mut self, line: u64) {
        self.lines.push(line);
        debug_assert_eq!(self.cells.len(), self.len() * self.schema.columns().len());
    }

    /// All cells, for a reader that adds several rows before it calls [`Batch::end_rows`].
    #[inline]
    pub(crate) fn spans(&mut self) -> &mut Vec<Span> {
        &mut self.cells
    }

    /// Ends a row for each of `lines`.
    #[inline]
    pub(crate) fn end_rows(&mut self, lines: Range<u64>) {
        self.lines.extend(lines);
        debug_assert_eq!(self.cells.len(), self.len() * self.schema.columns().len());
    }

    /// Forgets the cells of the current row.
    #[inline]
    pub fn abandon_row(&mut self) {
        self.cells
            .truncate(self.len() * self.schema.columns().len());
    }

    /// Forgets all rows, and numbers the next one `first_row`.
    pub fn restart(&mut self, first_row: u64) {
        self.first_row = first_row;
        self.own.clear();
        self.cells.clear();
        self.elements.clear();
        self.lines.clear();
        self.numbers.clear();
    }

    pub(super) fn line(&self, row: usize) -> u64 {
        self.lines[row]
    }

    #[inline]
    pub(super) fn cells(&self, row: usize) -> Cells<'_> {
        let width = self.schema.columns().len();
        Cells {
            batch: self,
            spans: &self.cells[row * width..][..width],
        }
    }

    #[inline(always)]
    fn text(&self, span: Span) -> &str {
        match span.start.checked_sub(self.source.len()) {
            None => &self.source[span.start..span.end],
            Some(start) => &self.own[start..span.end - self.source.len()],
        }
    }
}

#[inline(always)]
fn onward<'a>(source: &'a str, own: &'a str, span: Span) -> Option<(&'a [u8], usize)> {
    let bytes = match span.start.checked_sub(source.len()) {
        None => &source.as_bytes()[span.start..],
        Some(start) => own.as_bytes().get(start..)?,
    };
    Some((bytes, span.end - span.start))
}

/// The cells of a row in their model spelling, for writers that copy text rather than decode it.
#[derive(Debug, Clone, Copy)]
pub struct Cells<'a> {
    batch: &'a Batch,
    spans: &'a [Span],
}

impl<'a> Cells<'a> {
    /// Whether a cell is empty.
    #[inline]
    pub fn is_null(&self, column: usize) -> bool {
        self.spans[column] == Span::NULL
    }

    /// The text of a cell, or `None` for null. The column must not be an array.
    #[inline(always)]
    pub fn text(&self, column: usize) -> Option<&'a str> {
        let span = self.spans[column];
        (span.start != Span::NULL.start).then(|| self.batch.text(span))
    }

    /// Like [`Cells::text`], but returns all bytes from the start of the cell onward, with the
    /// cell's length. A writer can then copy a fixed number of bytes, which is quicker than copying
    /// exactly those of the cell.
    #[inline(always)]
    pub fn onward(&self, column: usize) -> Option<(&'a [u8], usize)> {
        onward(&self.batch.source, &self.batch.own, self.spans[column])
    }

    /// The texts of a cell's elements, or `None` for null. The column must be an array.
    pub fn elements(
        &self,
        column: usize,
    ) -> Option<impl ExactSizeIterator<Item = &'a str> + Clone + use<'a>> {
        let (batch, span) = (self.batch, self.spans[column]);
        let elements = (span != Span::NULL).then(|| &batch.elements[span.start..span.end])?;
        Some(elements.iter().map(move |&element| batch.text(element)))
    }
}
