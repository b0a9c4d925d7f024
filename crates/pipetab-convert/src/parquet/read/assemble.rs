//! Putting rows together again from the levels and values of their leaves.

use std::sync::Arc;

use pipetab_core::plumbing::{Batch, Span, json};
use pipetab_core::{Diagnostics, RowError, Type};

use super::fault::Fault;
use super::plan::Plan;
use super::runs::Stretch;
use super::shape::{Node, Shape};
use super::spell::{spell, write_json};
use super::target::Target;
use crate::parquet::Loss;

/// The levels of the leaves contradict each other or the schema.
struct Tangled;

/// The rows of `stretch`.
pub(super) fn assemble(
    plan: &Plan,
    stretch: &Stretch,
    found: &mut Diagnostics,
) -> Result<Batch, Fault> {
    let mut batch = Batch::new(Arc::clone(&plan.schema), stretch.first_row);
    batch.reserve(stretch.rows);
    let mut assembler = Assembler {
        plan,
        stretch,
        cursors: vec![Cursor::default(); stretch.runs.len()],
        text: String::new(),
        losses: Vec::new(),
    };
    for row in (stretch.first_row..).take(stretch.rows) {
        for ((node, target), column) in plan.columns.iter().zip(plan.schema.columns()) {
            let locate = |why| RowError::new(plan.schema.name(), row, Some(column.name()), why);
            let cell = assembler.cell(node, target, column.ty(), &mut batch);
            let cell = cell.map_err(|Tangled| {
                Fault::damaged(locate("its levels contradict each other".to_owned()))
            })?;
            batch.push(cell);
            for loss in assembler.losses.drain(..) {
                found.push(loss.report(plan.lossy, None, locate));
            }
        }
        batch.end_row(0);
    }
    Ok(batch)
}

#[derive(Clone, Copy, Default)]
struct Cursor {
    level: usize,
    value: usize,
}

struct Assembler<'a> {
    plan: &'a Plan,
    stretch: &'a Stretch,
    /// For each leaf.
    cursors: Vec<Cursor>,
    /// The value that was taken last.
    text: String,
    /// Those of the current cell.
    losses: Vec<Loss>,
}

impl Assembler<'_> {
    fn cell(
        &mut self,
        node: &Node,
        target: &Target,
        ty: &Type,
        batch: &mut Batch,
    ) -> Result<Span, Tangled> {
        let cell = match (&node.shape, ty) {
            _ if self.skip_below(node, node.defined)? => Span::NULL,
            (Shape::Leaf, _) => return self.plain(node, target, batch),
            (Shape::List { repeated, item }, Type::Array(_)) => {
                let mut is_whole = true;
                let array = batch.store_array(|batch| {
                    self.each_item(node, *repeated, |this| {
                        if this.skip_below(item, item.defined)? {
                            this.lose(Loss::new("an array cannot hold null", "null"));
                            is_whole = false;
                            return Ok(());
                        }
                        match this.plain(item, target, batch)? {
                            Span::NULL => is_whole = false,
                            element => batch.push_element(element),
                        }
                        Ok(())
                    })
                })?;
                if is_whole { array } else { Span::NULL }
            }
            _ => {
                let mut text = String::new();
                self.json(node, &mut text)?;
                self.text = text;
                self.store(target, batch)
            }
        };
        match node.leaves.clone().all(|leaf| self.repetition(leaf) == 0) {
            true => Ok(cell),
            false => Err(Tangled),
        }
    }

    fn plain(&mut self, leaf: &Node, target: &Target, batch: &mut Batch) -> Result<Span, Tangled> {
        Ok(if self.take(leaf)? {
            self.store(target, batch)
        } else {
            Span::NULL
        })
    }

    fn store(&mut self, target: &Target, batch: &mut Batch) -> Span {
        match target.admit(&mut self.text) {
            Ok(()) => batch.store(&self.text),
            Err(loss) => {
                self.lose(loss);
                Span::NULL
            }
        }
    }

    /// A list can have millions of values, so one loss of each sort speaks for its cell.
    fn lose(&mut self, loss: Loss) {
        if self
            .losses
            .iter()
            .all(|earlier| earlier.substitute != loss.substitute)
        {
            self.losses.push(loss);
        }
    }

    fn json(&mut self, node: &Node, out: &mut String) -> Result<(), Tangled> {
        if self.skip_below(node, node.defined)? {
            out.push_str("null");
            return Ok(());
        }
        let close = match &node.shape {
            Shape::Leaf => {
                match self.take(node)? {
                    true => write_json(&self.plan.kinds[node.leaves.start], &self.text, out),
                    false => out.push_str("null"),
                }
                return Ok(());
            }
            Shape::Struct(members) => {
                out.push('{');
                for (name, member) in members {
                    json::write_string(name, out);
                    out.push(':');
                    self.json(member, out)?;
                    out.push(',');
                }
                '}'
            }
            Shape::List { repeated, item } => {
                out.push('[');
                self.each_item(node, *repeated, |this| {
                    this.json(item, out).map(|()| out.push(','))
                })?;
                ']'
            }
            Shape::Map {
                repeated,
                key,
                value,
            } => {
                out.push('{');
                self.each_item(node, *repeated, |this| {
                    let is_kept = this.take(key)?;
                    json::write_string(if is_kept { &this.text } else { "null" }, out);
                    out.push(':');
                    this.json(value, out).map(|()| out.push(','))
                })?;
                '}'
            }
        };
        out.truncate(out.strip_suffix(',').unwrap_or(out).len());
        out.push(close);
        Ok(())
    }

    fn each_item(
        &mut self,
        list: &Node,
        repeated: i16,
        mut item: impl FnMut(&mut Self) -> Result<(), Tangled>,
    ) -> Result<(), Tangled> {
        let mut more = !self.skip_below(list, list.defined + 1)?;
        while more {
            item(self)?;
            more = self.repetition(list.leaves.start) == repeated;
        }
        Ok(())
    }

    /// Passes over `node` if it is defined to less than `level`, and tells whether it was.
    #[inline]
    fn skip_below(&mut self, node: &Node, level: i16) -> Result<bool, Tangled> {
        if self.definition(node.leaves.start)? >= level {
            return Ok(false);
        }
        for leaf in node.leaves.clone() {
            if self.definition(leaf)? >= level {
                return Err(Tangled);
            }
            self.cursors[leaf].level += 1;
        }
        Ok(true)
    }

    /// Spells the next value of a leaf into `text`, and tells whether that did not make it null.
    #[inline]
    fn take(&mut self, node: &Node) -> Result<bool, Tangled> {
        let leaf = node.leaves.start;
        if self.definition(leaf)? != node.defined {
            return Err(Tangled);
        }
        let cursor = &mut self.cursors[leaf];
        let raw = self.stretch.runs[leaf].value(cursor.value).ok_or(Tangled)?;
        cursor.level += 1;
        cursor.value += 1;
        self.text.clear();
        let Err(loss) = spell(&self.plan.kinds[leaf], raw, &mut self.text) else {
            return Ok(true);
        };
        self.lose(loss);
        Ok(!self.text.is_empty())
    }

    #[inline]
    fn definition(&self, leaf: usize) -> Result<i16, Tangled> {
        let (run, at) = (&self.stretch.runs[leaf], self.cursors[leaf].level);
        (at < run.levels).then(|| run.definition(at)).ok_or(Tangled)
    }

    fn repetition(&self, leaf: usize) -> i16 {
        self.stretch.runs[leaf].repetition(self.cursors[leaf].level)
    }
}
