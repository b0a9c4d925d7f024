//! The first pass over a CSV file. It settles the type of each column, and remarks on rows that
//! look suspicious but are still read.

use std::collections::{BTreeMap, HashMap};
use std::io;

use pipetab_core::plumbing::{Place, option, ordered, plural};
use pipetab_core::{Diagnostic, Diagnostics, Type, message};

use super::block::{FieldLocator, RecordBlock};
use super::codes;
use super::formula::{text_of_formula, unguard};
use super::read::CsvFile;
use super::rows::{Occurrences, RowCounts};
use super::split::Field;
use crate::infer::{
    CellClass, ColumnStats, ColumnType, FileConventions, Traits, twin_numbers, unknown_column,
};
use crate::input::layout::totals;
use crate::input::options::ImportOptions;
use crate::input::seekable::changed;

/// What the second pass needs to know.
#[derive(Debug)]
pub(super) struct FirstPass {
    pub(super) column_types: Vec<ColumnType>,
    /// How many rows each block has.
    pub(super) rows: Vec<u64>,
}

/// For each trait of a column, the first block that shows it.
#[derive(Debug, Clone, Copy)]
struct FirstBlocks([usize; Traits::all().bits().count_ones() as usize]);

impl FirstBlocks {
    fn bits(traits: Traits) -> impl Iterator<Item = usize> {
        traits
            .iter()
            .map(|one| one.bits().trailing_zeros() as usize)
    }

    fn note(&mut self, new: Traits, block: usize) {
        Self::bits(new).for_each(|bit| self.0[bit] = block);
    }

    fn of(&self, traits: Traits) -> Option<usize> {
        Self::bits(traits).map(|bit| self.0[bit]).min()
    }
}

/// Reads all rows, with a notice for each assumption. Returns `None` after reporting an error.
pub(super) fn run(
    file: &CsvFile,
    raw_text: bool,
    options: &ImportOptions,
    diagnostics: &mut Diagnostics,
) -> io::Result<Option<FirstPass>> {
    let Some(declared) = declared_types(file, options, diagnostics) else {
        return Ok(None);
    };
    let mut columns = vec![ColumnStats::default(); declared.len()];
    let mut firsts = vec![FirstBlocks([0; _]); declared.len()];
    let (mut blocks, mut counts, mut rows) = (file.blocks()?, RowCounts::default(), Vec::new());
    let (blank, mut remarks) = (diagnostics.fork(), Remarks::default());
    ordered(
        options.threads,
        || {
            let block = blocks.next_block()?;
            let bytes = block.as_ref().map_or(0, |block| block.text().len());
            Ok::<_, io::Error>(block.map(|block| (block, bytes)))
        },
        |block| {
            let mut found = blank.fork();
            (
                classify_block(file, &block, &declared, raw_text, &mut found),
                found,
            )
        },
        |((part, part_counts, part_remarks), found)| {
            for ((column, first), part) in columns.iter_mut().zip(&mut firsts).zip(&part) {
                first.note(part.traits - column.traits, rows.len());
                column.merge(part);
            }
            rows.push(part_counts.rows());
            counts.append(part_counts);
            remarks.append(part_remarks);
            diagnostics.absorb(found);
            Ok(())
        },
    )?;
    let complete = counts.is_complete();
    counts.report(diagnostics);
    if !complete {
        return Ok(None);
    }
    remarks.report(rows.iter().sum(), diagnostics);

    let conventions =
        FileConventions::new(&columns, file.header_quoting(), file.delimiter() == b';');
    let column_type = |(stats, declared): (_, &Option<&Type>)| match declared {
        Some(ty) => ColumnType::declared(ty, stats, conventions, options),
        None => ColumnType::inferred(stats, conventions, options),
    };
    let column_types: Vec<_> = columns.iter().zip(&declared).map(column_type).collect();
    let (mut examples, mut twins) = (BTreeMap::<_, Vec<_>>::new(), Vec::new());
    for (column, column_type) in column_types.iter().enumerate() {
        if !options.uses(&file.names()[column]) {
            continue;
        }
        let is_inferred_float = *column_type.parser.ty() == Type::Float && !column_type.is_declared;
        if is_inferred_float && columns[column].may_have_twins() {
            twins.push(column);
        }
        if let Some(notice) = &column_type.notice
            && let Some(block) = firsts[column].of(notice.example & columns[column].traits)
        {
            examples.entry(block).or_default().push(column);
        }
    }
    report_notices(file, &column_types, examples, raw_text, diagnostics)?;
    report_twins(file, twins, diagnostics)?;
    Ok(Some(FirstPass { column_types, rows }))
}

/// The type that `--schema` gives each column. Returns `None` after reporting an error.
fn declared_types<'a>(
    file: &CsvFile,
    options: &'a ImportOptions,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Option<&'a Type>>> {
    let names = file.names().iter().map(String::as_str);
    let positions: HashMap<_, _> = names.clone().zip(0..).collect();
    let default = options.no_infer.then_some(&Type::String);
    let (mut types, mut known) = (vec![default; positions.len()], true);
    for column in &options.schema {
        if let Some(&position) = positions.get(column.name()) {
            types[position] = Some(column.ty());
        } else {
            known = false;
            let mistake = unknown_column(column.name(), names.clone());
            diagnostics.push(mistake.at(Place::point(file.header_line(), 1)));
        }
    }
    known.then_some(types)
}

fn classify_block(
    file: &CsvFile,
    block: &RecordBlock,
    declared: &[Option<&Type>],
    raw_text: bool,
    diagnostics: &mut Diagnostics,
) -> (Vec<ColumnStats>, RowCounts, Remarks) {
    let mut columns = vec![ColumnStats::default(); declared.len()];
    let mut classifier = FieldClassifier::new(block, raw_text);
    let mut remarks = RemarkFinder::new(file, block);
    let counts = file.splitter().split(block, diagnostics, |line, fields| {
        remarks.row(line, fields);
        for ((column, declared), &field) in columns.iter_mut().zip(declared).zip(fields) {
            if column.is_text() && !classifier.may_matter(field) {
                continue;
            }
            let class = classifier.classify(field);
            if class.traits.contains(Traits::GUARDED) {
                remarks.guard(field);
            }
            column.add(match declared {
                None => class,
                // A cell that will be refused must not hide the decimal mark or date order of the
                // others.
                Some(Type::Integer | Type::Float | Type::Date | Type::Timestamp) => {
                    match class.is_typed() {
                        true => class,
                        false => classifier
                            .amount(field)
                            .unwrap_or(CellClass::neutral(class.traits)),
                    }
                }
                // In a list or in text, `1,5` is no evidence of a decimal comma.
                Some(_) => CellClass::text(class.traits),
            });
        }
    });
    (columns, counts, remarks.finish())
}

/// Finds the classes of the fields of a block.
struct FieldClassifier<'a> {
    block: &'a RecordBlock,
    bytes: &'a [u8],
    raw_text: bool,
    unquoted: String,
    scratch: String,
}

impl<'a> FieldClassifier<'a> {
    fn new(block: &'a RecordBlock, raw_text: bool) -> Self {
        Self {
            block,
            bytes: block.text().as_bytes(),
            raw_text,
            unquoted: String::new(),
            scratch: String::new(),
        }
    }

    /// Whether a field can still add to what is known about a column of text.
    #[inline(always)]
    fn may_matter(&self, field: Field) -> bool {
        field.is_empty() || matches!(self.bytes[field.range().start], b'=' | b'\'')
    }

    #[inline(always)]
    fn classify(&mut self, field: Field) -> CellClass {
        if field.is_null() {
            return CellClass::neutral(Traits::NULL);
        }
        let plain = CellClass::of_plain(&self.bytes[field.range()]);
        let mut class = plain.unwrap_or_else(|| self.classify_unusual(field));
        if class.traits.contains(Traits::VALUE) {
            class.traits |= field.quoting(self.block, class.is_typed());
        }
        class
    }

    #[inline(never)]
    fn amount(&mut self, field: Field) -> Option<CellClass> {
        CellClass::of_amount(
            field.text_in(self.block, &mut self.unquoted),
            &mut self.scratch,
        )
    }

    fn classify_unusual(&mut self, field: Field) -> CellClass {
        match field.text_in(self.block, &mut self.unquoted) {
            "" => CellClass::neutral(Traits::QUOTED_EMPTY),
            text if !self.raw_text && text_of_formula(text).is_some() => {
                CellClass::text(Traits::FORMULA)
            }
            text if !self.raw_text && unguard(text).len() < text.len() => {
                CellClass::text(Traits::GUARDED)
            }
            text => CellClass::of(text, &mut self.scratch),
        }
    }
}

/// Reports the notices, and reads some blocks again to find the cell that each one shows. Keeping a
/// place for every trait of every column would cost far more than finding these few again.
fn report_notices(
    file: &CsvFile,
    column_types: &[ColumnType],
    examples: BTreeMap<usize, Vec<usize>>,
    raw_text: bool,
    diagnostics: &mut Diagnostics,
) -> io::Result<()> {
    let (mut blocks, mut next) = (file.blocks()?, 0);
    for (wanted, mut columns) in examples {
        for _ in next..wanted {
            blocks.next_block()?;
        }
        next = wanted + 1;
        let block = blocks.next_block()?.ok_or_else(changed)?;
        let (mut classifier, mut locator) =
            (FieldClassifier::new(&block, raw_text), block.locator());
        let _ = file
            .splitter()
            .split(&block, &mut Diagnostics::new(), |_, fields| {
                columns.retain(|&column| {
                    let (field, column_type) = (fields[column], &column_types[column]);
                    let traits = classifier.classify(field).traits;
                    let notice = column_type.notice.as_ref();
                    let Some(notice) = notice.filter(|notice| traits.intersects(notice.example))
                    else {
                        return true;
                    };
                    let (name, text) = (&file.names()[column], field.text(&block));
                    let diagnostic = notice.diagnostic(name, &text, &column_type.parser);
                    diagnostics.push(diagnostic.at(locator.place(field.outer())));
                    false
                });
            });
    }
    Ok(())
}

/// The remarks on some consecutive blocks.
#[derive(Debug, Default)]
pub(super) struct Remarks {
    headers: Occurrences,
    guards: Occurrences,
    /// The first value of the last row, and that row's line.
    last_row: Option<(String, u64)>,
}

impl Remarks {
    pub(super) fn append(&mut self, later: Self) {
        self.headers.append(later.headers);
        self.guards.append(later.guards);
        self.last_row = later.last_row.or(self.last_row.take());
    }

    /// `rows` is how many the table has.
    pub(super) fn report(self, rows: u64, diagnostics: &mut Diagnostics) {
        if let Some(first) = self.headers.first {
            let times = plural(self.headers.count, "row");
            let message = format!("the header stands again in {times}, and is read as data");
            let notice = Diagnostic::new(codes::REPEATED_HEADER, message).at(first);
            diagnostics
                .push(notice.with_help("if files were joined, remove all headers but the first"));
        }
        if let Some(first) = self.guards.first {
            let values = plural(self.guards.count, "value");
            let message = format!("removed the apostrophe that guards a formula from {values}");
            let notice = Diagnostic::new(codes::FORMULA_GUARD, message).at(first);
            diagnostics.push(notice.with_help(message![option("raw_text"), " keeps it"]));
        }
        if let Some((label, line)) = self.last_row.filter(|_| rows > 1)
            && let Some((message, help)) = totals(&label)
        {
            let notice = Diagnostic::new(codes::TOTAL_ROW, message);
            diagnostics.push(notice.at(Place::point(line, 1)).with_help(help));
        }
    }
}

/// Finds the remarks of one block.
struct RemarkFinder<'a> {
    block: &'a RecordBlock,
    /// The column names. It is empty unless a row that repeats them should be reported.
    names: &'a [String],
    locator: FieldLocator<'a>,
    last_row: Option<(Field, u64)>,
    found: Remarks,
}

impl<'a> RemarkFinder<'a> {
    fn new(file: &'a CsvFile, block: &'a RecordBlock) -> Self {
        let is_telling = file.has_header() && file.names().len() > 1;
        Self {
            block,
            names: if is_telling { file.names() } else { &[] },
            locator: block.locator(),
            last_row: None,
            found: Remarks::default(),
        }
    }

    #[inline(always)]
    fn row(&mut self, line: u64, fields: &[Field]) {
        let first = fields.iter().find(|field| !field.is_empty());
        self.last_row = Some((*first.unwrap_or(&fields[0]), line));
        // Test the second name, since pandas leaves the first empty.
        if let Some(name) = self.names.get(1)
            && self.block.text().as_bytes()[fields[1].range()].first() == name.as_bytes().first()
        {
            self.compare_with_header(fields);
        }
    }

    fn compare_with_header(&mut self, fields: &[Field]) {
        let is_name = |(field, name): (&Field, &String)| {
            field.text(self.block).trim().trim_start_matches('\u{feff}') == name
        };
        let mut pairs = fields
            .iter()
            .zip(self.names)
            .skip(fields[0].is_empty().into());
        if pairs.all(is_name) {
            self.found
                .headers
                .add(|| self.locator.place(fields[0].outer()));
        }
    }

    #[cold]
    fn guard(&mut self, field: Field) {
        self.found.guards.add(|| self.locator.place(field.outer()));
    }

    fn finish(self) -> Remarks {
        let last_row = self
            .last_row
            .map(|(field, line)| (field.text(self.block).into_owned(), line));
        Remarks {
            last_row,
            ..self.found
        }
    }
}

/// Warns of each of `columns` that spells one number in two ways, as `1.1` and `1.10`.
fn report_twins(
    file: &CsvFile,
    mut columns: Vec<usize>,
    diagnostics: &mut Diagnostics,
) -> io::Result<()> {
    /// Version numbers are few and short, so the search gives up after this many numbers.
    const MOST_NUMBERS: usize = 65_536;
    const LONGEST: usize = 16;
    let (mut blocks, mut lengths) = (file.blocks()?, HashMap::new());
    while !columns.is_empty()
        && lengths.len() < MOST_NUMBERS
        && let Some(block) = blocks.next_block()?
    {
        let mut locator = block.locator();
        let _ = file
            .splitter()
            .split(&block, &mut Diagnostics::new(), |_, fields| {
                columns.retain(|&column| {
                    let text = &block.text()[fields[column].range()];
                    let value = text.trim_end_matches('0');
                    if !value.contains('.')
                        || value.ends_with('.')
                        || text.contains(['e', 'E'])
                        || text.len() > LONGEST
                    {
                        return true;
                    }
                    let length = *lengths
                        .entry((column, value.to_owned()))
                        .or_insert(text.len());
                    if length != text.len() {
                        let warning = twin_numbers(
                            &file.names()[column],
                            &format!("{value:0<length$}"),
                            text,
                        );
                        diagnostics.push(warning.at(locator.place(fields[column].outer())));
                    }
                    length == text.len()
                });
            });
    }
    Ok(())
}
