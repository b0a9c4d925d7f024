//! The first pass over a CSV file, which settles the type of each column.

use std::collections::{BTreeMap, HashMap};
use std::io;

use pipetab_core::plumbing::{Place, ordered};
use pipetab_core::{Diagnostics, Type};

use super::block::RecordBlock;
use super::formula::text_of_formula;
use super::read::CsvFile;
use super::rows::Tally;
use super::split::Field;
use crate::infer::{Evidence, Habits, Shape, Traits, Verdict, unknown_column};
use crate::input::options::ImportOptions;
use crate::input::seekable::changed;

/// What the second pass needs to know.
#[derive(Debug)]
pub(super) struct Survey {
    pub(super) verdicts: Vec<Verdict>,
    /// How many rows each block has.
    pub(super) rows: Vec<u64>,
}

/// For each trait of a column, the first block that shows it.
#[derive(Debug, Clone, Copy)]
struct Firsts([usize; Traits::all().bits().count_ones() as usize]);

impl Firsts {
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

/// Reads all rows, with a notice for each assumption. `None` comes with an error.
pub(super) fn survey(
    file: &CsvFile,
    raw_text: bool,
    options: &ImportOptions,
    diagnostics: &mut Diagnostics,
) -> io::Result<Option<Survey>> {
    let Some(declared) = declared_types(file, options, diagnostics) else {
        return Ok(None);
    };
    let mut columns = vec![Evidence::default(); declared.len()];
    let mut firsts = vec![Firsts([0; _]); declared.len()];
    let (mut blocks, mut tally, mut rows) = (file.blocks()?, Tally::default(), Vec::new());
    let blank = diagnostics.fork();
    ordered(
        options.threads,
        || {
            let block = blocks.next_block()?;
            let bytes = block.as_ref().map_or(0, |block| block.text().len());
            Ok::<_, io::Error>(block.map(|block| (block, bytes)))
        },
        |block| {
            let mut found = blank.fork();
            let (part, tally) = examine(file, &block, &declared, raw_text, &mut found);
            (part, tally, found)
        },
        |(part, part_tally, found)| {
            for ((column, first), part) in columns.iter_mut().zip(&mut firsts).zip(&part) {
                first.note(part.traits - column.traits, rows.len());
                column.merge(part);
            }
            rows.push(part_tally.rows());
            tally.append(part_tally);
            diagnostics.absorb(found);
            Ok(())
        },
    )?;
    let complete = tally.is_complete();
    tally.report(diagnostics);
    if !complete {
        return Ok(None);
    }

    let habits = Habits::new(&columns, file.header_quoting(), file.delimiter() == b';');
    let verdict = |(evidence, declared): (_, &Option<&Type>)| match declared {
        Some(ty) => Verdict::declared(ty, evidence, habits, options),
        None => Verdict::inferred(evidence, habits, options),
    };
    let verdicts: Vec<_> = columns.iter().zip(&declared).map(verdict).collect();
    let mut witnesses = BTreeMap::<_, Vec<_>>::new();
    for (column, verdict) in verdicts.iter().enumerate() {
        if let Some(remark) = &verdict.remark
            && let Some(block) = firsts[column].of(remark.witness & columns[column].traits)
        {
            witnesses.entry(block).or_default().push(column);
        }
    }
    report_remarks(file, &verdicts, witnesses, raw_text, diagnostics)?;
    Ok(Some(Survey { verdicts, rows }))
}

/// The type that `--schema` gives each column. `None` comes with an error.
fn declared_types<'a>(
    file: &CsvFile,
    options: &'a ImportOptions,
    diagnostics: &mut Diagnostics,
) -> Option<Vec<Option<&'a Type>>> {
    let names = file.names().iter().map(String::as_str);
    let positions: HashMap<_, _> = names.clone().zip(0..).collect();
    let (mut types, mut known) = (vec![None; positions.len()], true);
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

fn examine(
    file: &CsvFile,
    block: &RecordBlock,
    declared: &[Option<&Type>],
    raw_text: bool,
    diagnostics: &mut Diagnostics,
) -> (Vec<Evidence>, Tally) {
    let mut columns = vec![Evidence::default(); declared.len()];
    let mut examiner = Examiner::new(block, raw_text);
    let tally = file.splitter().split(block, diagnostics, |_, fields| {
        for ((column, declared), &field) in columns.iter_mut().zip(declared).zip(fields) {
            if column.is_text() && !examiner.may_matter(field) {
                continue;
            }
            let shape = examiner.shape(field);
            column.add(match declared {
                None => shape,
                // A cell that will be refused must not hide the mark or the order of the others.
                Some(Type::Integer | Type::Float | Type::Date | Type::Timestamp) => {
                    match shape.is_typed() {
                        true => shape,
                        false => Shape::neutral(shape.traits),
                    }
                }
                // In a list or in text, `1,5` shows no decimal comma.
                Some(_) => Shape::text(shape.traits),
            });
        }
    });
    (columns, tally)
}

/// Finds the shapes of the fields of a block.
struct Examiner<'a> {
    block: &'a RecordBlock,
    bytes: &'a [u8],
    raw_text: bool,
    unquoted: String,
    scratch: String,
}

impl<'a> Examiner<'a> {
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
        field.is_empty() || self.bytes[field.range().start] == b'='
    }

    #[inline(always)]
    fn shape(&mut self, field: Field) -> Shape {
        if field.is_null() {
            return Shape::neutral(Traits::NULL);
        }
        let plain = Shape::of_plain(&self.bytes[field.range()]);
        let mut shape = plain.unwrap_or_else(|| self.unusual_shape(field));
        if shape.traits.contains(Traits::VALUE) {
            shape.traits |= field.quoting(self.block, shape.is_typed());
        }
        shape
    }

    fn unusual_shape(&mut self, field: Field) -> Shape {
        match field.text_in(self.block, &mut self.unquoted) {
            "" => Shape::neutral(Traits::QUOTED_EMPTY),
            text if !self.raw_text && text_of_formula(text).is_some() => {
                Shape::text(Traits::FORMULA)
            }
            text => Shape::of(text, &mut self.scratch),
        }
    }
}

/// Goes back to the blocks that hold the cells which remarks show. Keeping a place for each
/// trait of each column along the way would cost far more than finding these few again.
fn report_remarks(
    file: &CsvFile,
    verdicts: &[Verdict],
    witnesses: BTreeMap<usize, Vec<usize>>,
    raw_text: bool,
    diagnostics: &mut Diagnostics,
) -> io::Result<()> {
    let (mut blocks, mut next) = (file.blocks()?, 0);
    for (wanted, mut columns) in witnesses {
        for _ in next..wanted {
            blocks.next_block()?;
        }
        next = wanted + 1;
        let block = blocks.next_block()?.ok_or_else(changed)?;
        let (mut examiner, mut locator) = (Examiner::new(&block, raw_text), block.locator());
        let _ = file
            .splitter()
            .split(&block, &mut Diagnostics::new(), |_, fields| {
                columns.retain(|&column| {
                    let (field, verdict) = (fields[column], &verdicts[column]);
                    let traits = examiner.shape(field).traits;
                    let remark = verdict.remark.as_ref();
                    let Some(remark) = remark.filter(|remark| traits.intersects(remark.witness))
                    else {
                        return true;
                    };
                    let (name, text) = (&file.names()[column], field.text(&block));
                    let notice = remark.diagnostic(name, &text, &verdict.reader);
                    diagnostics.push(notice.at(locator.place(field.outer())));
                    false
                });
            });
    }
    Ok(())
}
