//! Merging the columns of a table.

use pipetab_core::plumbing::quote;
use pipetab_core::{Column, Schema, Type};

use super::order::{BASE, OURS, Slot, THEIRS, interleave_named, three_way};
use crate::change::matching::Comparison;

/// The columns of the merged table.
pub(super) struct Columns {
    pub(super) schema: Schema,
    /// Where each comes from.
    pub(super) slots: Vec<Slot>,
    /// The columns that one side has dropped, and the other still has.
    pub(super) dropped: Vec<Slot>,
}

impl Columns {
    /// Fails with the conflict's message.
    pub(super) fn merge(ours: &Comparison<'_>, theirs: &Comparison<'_>) -> Result<Self, String> {
        let all = [ours.old, ours.new, theirs.new].map(|table| table.schema.columns());
        let names = all.map(|columns| Vec::from_iter(columns.iter().map(Column::name)));
        let (mut columns, mut slots, mut dropped) = (Vec::new(), Vec::new(), Vec::new());
        for slot in interleave_named(
            &ours.columns,
            &theirs.columns,
            [&names[OURS], &names[THEIRS]],
        ) {
            let column = match [BASE, OURS, THEIRS].map(|side| Some(&all[side][slot[side]?])) {
                [Some(base), Some(ours), Some(theirs)] => merge_column(base, ours, theirs)?,
                [Some(base), Some(kept), None] | [Some(base), None, Some(kept)] => {
                    if kept != base {
                        return Err(format!(
                            "one side has dropped column {}, and the other has changed it",
                            quote(base.name())
                        ));
                    }
                    dropped.push(slot);
                    continue;
                }
                [None, Some(ours), Some(theirs)] if ours != theirs => {
                    return Err(two_types(ours, theirs));
                }
                [_, Some(added), _] | [_, _, Some(added)] => added.clone(),
                [_, None, None] => continue,
            };
            columns.push(column);
            slots.push(slot);
        }
        let schema = Schema::new(ours.new.name(), columns);
        schema.check()?;
        Ok(Self {
            schema,
            slots,
            dropped,
        })
    }

    /// Whether a line of this side's table can stand in the merged table as it is.
    pub(super) fn fit(&self, side: usize, own: &Schema) -> bool {
        let mut pairs = self
            .slots
            .iter()
            .zip(self.schema.columns())
            .zip(own.columns())
            .enumerate();
        own.columns().len() == self.slots.len()
            && pairs.all(|(at, ((slot, merged), own))| {
                slot[side] == Some(at) && widens(own.ty(), merged.ty())
            })
    }
}

fn merge_column(base: &Column, ours: &Column, theirs: &Column) -> Result<Column, String> {
    let Some(name) = three_way(base.name(), ours.name(), theirs.name()) else {
        let [base, ours, theirs] = [base, ours, theirs].map(|column| quote(column.name()));
        return Err(format!(
            "column {base} has two new names, {ours} and {theirs}"
        ));
    };
    if let Some(ty) = three_way(base.ty(), ours.ty(), theirs.ty()) {
        return Ok(Column::new(name, ty.clone()));
    }
    match (ours.ty().enum_values(), theirs.ty().enum_values()) {
        (Some(our), Some(their))
            if widens(base.ty(), ours.ty()) && widens(base.ty(), theirs.ty()) =>
        {
            let values = our
                .iter()
                .chain(their.iter().filter(|value| !our.contains(value)));
            Ok(Column::new(name, Type::Enum(values.cloned().collect())))
        }
        _ => Err(two_types(ours, theirs)),
    }
}

/// Whether `new` is `old`, or an enum that has only gained values.
fn widens(old: &Type, new: &Type) -> bool {
    match (old.enum_values(), new.enum_values()) {
        (Some(old), Some(new)) => old.iter().all(|value| new.contains(value)),
        _ => old == new,
    }
}

fn two_types(ours: &Column, theirs: &Column) -> String {
    format!(
        "column {} has two new types, `{}` and `{}`",
        quote(ours.name()),
        ours.ty(),
        theirs.ty()
    )
}
