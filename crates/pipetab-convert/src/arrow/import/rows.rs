//! Converting columns of stored values into rows of text.

use std::convert::Infallible;
use std::ops::Range;
use std::sync::Arc;

use pipetab_core::plumbing::{Appender, Batch, Span, datetime, json, starts_character};
use pipetab_core::{Diagnostics, RowError, Type};

use super::cell_check::CellCheck;
use super::column::{ColumnData, Entry, Stored};
use super::layout::Layout;
use super::spell::{DAY_SECONDS, date, fraction, spell, write_json};
use super::table::TableReader;
use super::value_type::{Clock, Digits, ValueType};
use crate::arrow::Loss;

/// The `rows` of `columns`, of which the first is the table's row `first_row`.
pub(super) fn to_batch(
    table: &TableReader,
    columns: &[ColumnData],
    rows: Range<usize>,
    first_row: u64,
    found: &mut Diagnostics,
) -> Batch {
    let schema = &table.schema;
    let mut text = Appender::with_capacity(rows.len() * columns.len() * 16);
    let spell_whole = |(data, column)| spell_column(data, column, rows.clone(), &mut text);
    let spelled = Vec::from_iter(columns.iter().zip(&table.columns).map(spell_whole));
    let text = simdutf8::basic::from_utf8(text.as_bytes()).expect("each column was checked");
    let mut batch = Batch::over(text.into(), Arc::clone(schema), first_row);
    batch.reserve(rows.len());
    let mut writer = CellWriter::default();
    for (at, row) in rows.clone().zip(first_row..) {
        for (position, cells) in spelled.iter().enumerate() {
            if let Some(cells) = cells {
                batch.push(cells[at - rows.start]);
                continue;
            }
            let ((layout, check), column) = (&table.columns[position], &schema.columns()[position]);
            let cell = match (columns[position].look_up(at), layout) {
                (Entry::Null, _) => Span::NULL,
                (Entry::Value(value), Layout::Value(value_type)) => {
                    writer.value(value, value_type, check, &mut batch)
                }
                (entry, _) => writer.nested(entry, layout, check, column.ty(), &mut batch),
            };
            batch.push(cell);
            if !writer.losses.is_empty() {
                let locate = |why| RowError::new(schema.name(), row, Some(column.name()), why);
                for loss in writer.losses.drain(..) {
                    found.push(loss.report(table.codes, table.lossy, locate));
                }
            }
        }
        batch.end_row(0);
    }
    batch
}

#[derive(Default)]
struct CellWriter {
    /// A value that has to be checked or escaped before it is stored.
    text: String,
    /// The losses in the current cell.
    losses: Vec<Loss>,
}

impl CellWriter {
    #[inline(always)]
    fn value(
        &mut self,
        value: Stored<'_>,
        value_type: &ValueType,
        check: &CellCheck,
        batch: &mut Batch,
    ) -> Span {
        if check.is_needed() {
            return match self.spell_aside(value, value_type) {
                true => self.store_checked(check, batch),
                false => Span::NULL,
            };
        }
        let mut is_kept = true;
        let cell = batch.store_with(
            #[inline(always)]
            |out| {
                let start = out.len();
                if let Err(loss) = spell(value_type, value, out) {
                    self.lose(*loss);
                    is_kept = out.len() > start;
                }
            },
        );
        if is_kept { cell } else { Span::NULL }
    }

    /// Stores a nested value as an array, or else as JSON.
    fn nested(
        &mut self,
        entry: Entry<'_>,
        layout: &Layout,
        check: &CellCheck,
        ty: &Type,
        batch: &mut Batch,
    ) -> Span {
        let (Type::Array(_), Entry::Items(items, range), Some(value_type)) =
            (ty, entry, layout.plain_values())
        else {
            if !check.is_needed() {
                return batch.store_with(|out| self.json(entry, layout, out));
            }
            let mut text = String::new();
            self.json(entry, layout, &mut text);
            self.text = text;
            return self.store_checked(check, batch);
        };
        let mut is_whole = true;
        let Ok(array) = batch.store_array(|batch| {
            for at in range.clone() {
                let element = match items.get(at) {
                    Entry::Value(value) => self.value(value, value_type, check, batch),
                    _ => {
                        self.lose(*Loss::new("an array cannot hold null", "null"));
                        Span::NULL
                    }
                };
                match element {
                    Span::NULL => is_whole = false,
                    element => batch.push_element(element),
                }
            }
            Ok::<_, Infallible>(())
        });
        if is_whole { array } else { Span::NULL }
    }

    fn json(&mut self, entry: Entry<'_>, layout: &Layout, out: &mut String) {
        let close = match (entry, layout) {
            (Entry::Null, _) => return out.push_str("null"),
            (Entry::Value(value), Layout::Value(value_type)) => {
                return match self.spell_aside(value, value_type) {
                    true => write_json(value_type, &self.text, out),
                    false => out.push_str("null"),
                };
            }
            (Entry::Members(members, at), Layout::Struct(layouts)) => {
                out.push('{');
                for (member, (name, layout)) in members.iter().zip(layouts) {
                    json::write_string(name, out);
                    out.push(':');
                    self.json(member.look_up(at), layout, out);
                    out.push(',');
                }
                '}'
            }
            (Entry::Items(items, range), Layout::List { item, .. }) => {
                out.push('[');
                for at in range.clone() {
                    self.json(items.look_up(at), item, out);
                    out.push(',');
                }
                ']'
            }
            (Entry::Items(entries, range), Layout::Map(layouts)) => {
                out.push('{');
                for at in range.clone() {
                    let Entry::Members([keys, values], at) = entries.look_up(at) else {
                        self.lose(*Loss::new("an entry of a map is null", "nothing"));
                        continue;
                    };
                    self.key(keys.look_up(at), &layouts.0, out);
                    self.json(values.look_up(at), &layouts.1, out);
                    out.push(',');
                }
                '}'
            }
            _ => unreachable!("a column has the type that its layout was made from"),
        };
        out.truncate(out.strip_suffix(',').unwrap_or(out).len());
        out.push(close);
    }

    fn key(&mut self, key: Entry<'_>, value_type: &ValueType, out: &mut String) {
        let is_kept = match key {
            Entry::Value(key) => self.spell_aside(key, value_type),
            _ => {
                self.lose(*Loss::new("a key of a map is null", "the text `null`"));
                false
            }
        };
        json::write_string(if is_kept { &self.text } else { "null" }, out);
        out.push(':');
    }

    /// Spells a value into `text`. Returns `false` if a loss made it null.
    fn spell_aside(&mut self, value: Stored<'_>, value_type: &ValueType) -> bool {
        self.text.clear();
        let Err(loss) = spell(value_type, value, &mut self.text) else {
            return true;
        };
        self.lose(*loss);
        !self.text.is_empty()
    }

    fn store_checked(&mut self, check: &CellCheck, batch: &mut Batch) -> Span {
        match check.admit(&mut self.text) {
            Ok(()) => batch.store(&self.text),
            Err(loss) => {
                self.lose(*loss);
                Span::NULL
            }
        }
    }

    /// Records a loss, unless the cell has one of the same kind. A list can have millions of
    /// values.
    #[cold]
    fn lose(&mut self, loss: Loss) {
        let mut earlier = self.losses.iter();
        if earlier.all(|earlier| earlier.substitute != loss.substitute) {
            self.losses.push(loss);
        }
    }
}

/// Appends what [`spell()`] would for each of the `rows`, and returns the cells.
/// If the column needs more than that, it appends nothing and returns `None`.
fn spell_column(
    data: &ColumnData,
    (layout, check): &(Layout, CellCheck),
    rows: Range<usize>,
    out: &mut Appender,
) -> Option<Vec<Span>> {
    let start = out.len();
    let cells = match layout {
        Layout::Value(ValueType::Text) => {
            let cells = data.spell_each(rows, out, |value, out| match value {
                Stored::Bytes(bytes) if bytes.first().is_none_or(|&it| starts_character(it)) => {
                    (!check.is_needed() || check.is_enum_value(bytes)).then(|| out.bytes(bytes))
                }
                _ => None,
            });
            // No value starts within a character, so each is valid if all together are.
            cells.filter(|_| simdutf8::basic::from_utf8(&out.as_bytes()[start..]).is_ok())
        }
        _ if check.is_needed() => None,
        Layout::Value(ValueType::Signed) => data.spell_each(rows, out, |value, out| {
            let number = match value {
                Stored::Int32(number) => number.into(),
                Stored::Int64(number) => number,
                _ => return None,
            };
            out.bytes(itoa::Buffer::new().format(number).as_bytes());
            Some(())
        }),
        Layout::Value(ValueType::Float) => data.spell_each(rows, out, |value, out| match value {
            Stored::Float64(number) => (number.is_finite())
                .then(|| out.bytes(zmij::Buffer::new().format_finite(number).as_bytes())),
            _ => None,
        }),
        Layout::Value(ValueType::Boolean) => data.spell_each(rows, out, |value, out| match value {
            Stored::Boolean(truth) => {
                out.boolean(truth);
                Some(())
            }
            _ => None,
        }),
        &Layout::Value(ValueType::Timestamp(digits, Clock::Utc)) => {
            data.spell_each(rows, out, |value, out| match value {
                Stored::Int64(ticks) => timestamp(ticks, digits, out),
                _ => None,
            })
        }
        _ => None,
    };
    if cells.is_none() {
        out.truncate(start);
    }
    cells
}

#[inline(always)]
fn timestamp(ticks: i64, digits: Digits, out: &mut Appender) -> Option<()> {
    let second = 10_i64.pow(digits);
    let (seconds, rest) = (ticks.div_euclid(second), ticks.rem_euclid(second));
    let day = date(seconds.div_euclid(DAY_SECONDS)).ok()?;
    out.bytes(&datetime::local_bytes(
        day,
        seconds.rem_euclid(DAY_SECONDS) as u32,
    ));
    if rest != 0 {
        out.byte(b'.');
        out.bytes(fraction(rest.cast_unsigned(), digits, &mut itoa::Buffer::new()).as_bytes());
    }
    out.byte(b'Z');
    Some(())
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use arrow_array::{ArrayRef, BinaryArray, BooleanArray, Float64Array, Int32Array, Int64Array};
    use pipetab_core::plumbing::Batch;
    use pipetab_core::{Column, Schema, Type};
    use proptest::collection::vec;
    use proptest::option::of;
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::super::column::Entry;
    use super::super::spell::spell;
    use super::*;

    fn column() -> impl Strategy<Value = (ValueType, ArrayRef)> {
        fn typed(ty: ValueType, array: impl arrow_array::Array + 'static) -> (ValueType, ArrayRef) {
            (ty, Arc::new(array))
        }
        // The last two bytes are the halves of `é`.
        let bytes = vec(prop::sample::select(&b"aaaaaa\xC3\xA9"[..]), 0..3);
        let ticks = (any::<i64>(), 0..64).prop_map(|(ticks, shift)| ticks >> shift);
        prop_oneof![
            3 => vec(of(bytes), 4).prop_map(|it| typed(ValueType::Text, BinaryArray::from_iter(it))),
            1 => any::<[Option<i32>; 4]>().prop_map(|it| typed(ValueType::Signed, Int32Array::from_iter(it))),
            1 => any::<[Option<bool>; 4]>().prop_map(|it| typed(ValueType::Boolean, BooleanArray::from_iter(it))),
            1 => vec(of(prop::num::f64::ANY), 4).prop_map(|it| typed(ValueType::Float, Float64Array::from(it))),
            3 => (vec(of(ticks), 4), 0..4_u32).prop_map(|(it, unit)| typed(ValueType::Timestamp(3 * unit, Clock::Utc), Int64Array::from(it))),
        ]
    }

    proptest! {
        #![proptest_config(ProptestConfig { cases: 3000, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn a_column_is_spelled_as_its_values_are((ty, array) in column()) {
            let (data, layout) = (ColumnData::new(&array).ok().unwrap(), Layout::Value(ty.clone()));
            let one_by_one = Option::<Vec<_>>::from_iter((0..4).map(|at| {
                let Entry::Value(value) = data.get(at) else { return Some(None) };
                let mut text = String::new();
                spell(&ty, value, &mut text).ok().map(|()| Some(text))
            }));
            let (check, mut out) = (CellCheck::new(&ty.model_type(), &layout), Appender::with_capacity(0));
            let at_once = spell_column(&data, &(layout, check), 0..4, &mut out).map(|cells| {
                let schema = Schema::new("t", vec![Column::new("c", Type::String); 4]);
                let mut batch = Batch::over(str::from_utf8(out.as_bytes()).unwrap().into(), schema.into(), 1);
                cells.into_iter().for_each(|cell| batch.push(cell));
                batch.end_row(0);
                Vec::from_iter((0..4).map(|at| batch.row(0).unwrap().cells().text(at).map(str::to_owned)))
            });
            prop_assert_eq!(at_once, one_by_one);
        }
    }
}
