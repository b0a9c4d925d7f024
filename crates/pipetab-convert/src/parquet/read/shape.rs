//! The tree of a column, with the levels that tell how far each row fills it.

use std::ops::Range;

use parquet::basic::{ConvertedType, LogicalType, Repetition};
use parquet::schema::types::Type as Field;

use super::fault::Fault;

#[derive(Debug)]
pub(super) struct Node {
    /// Below this definition level it is null.
    pub(super) defined: i16,
    /// The leaves under it, of which there is at least one.
    pub(super) leaves: Range<usize>,
    pub(super) shape: Shape,
}

#[derive(Debug)]
pub(super) enum Shape {
    Leaf,
    Struct(Vec<(String, Node)>),
    /// It is empty at its own definition level, and `repeated` announces another item.
    List {
        repeated: i16,
        item: Box<Node>,
    },
    /// A list of keys, which are leaves, each with its value.
    Map {
        repeated: i16,
        key: Box<Node>,
        value: Box<Node>,
    },
}

/// The levels that the ancestors of a field have used.
#[derive(Clone, Copy, Default)]
struct Levels {
    defined: i16,
    repeated: i16,
}

impl Node {
    /// The tree of a field of the schema's root, whose leaves start at `first_leaf`.
    pub(super) fn column(field: &Field, first_leaf: usize) -> Result<Self, Fault> {
        Self::field(field, Levels::default(), first_leaf)
    }

    /// The leaf that each item is, if this is a list of plain values.
    pub(super) fn element(&self) -> Option<&Self> {
        match &self.shape {
            Shape::List { item, .. } if matches!(item.shape, Shape::Leaf) => Some(item),
            _ => None,
        }
    }

    fn field(field: &Field, mut levels: Levels, first_leaf: usize) -> Result<Self, Fault> {
        match repetition(field) {
            Repetition::REPEATED => {
                return Self::list(levels, |inner| Self::content(field, inner, first_leaf));
            }
            Repetition::OPTIONAL => levels.defined += 1,
            Repetition::REQUIRED => {}
        }
        Self::content(field, levels, first_leaf)
    }

    /// A field, apart from its own repetition.
    fn content(field: &Field, levels: Levels, first_leaf: usize) -> Result<Self, Fault> {
        if field.is_primitive() {
            return Ok(Self {
                defined: levels.defined,
                leaves: first_leaf..first_leaf + 1,
                shape: Shape::Leaf,
            });
        }
        let info = field.get_basic_info();
        let refuse = |what: &str| Err(Fault::Unsupported(format!("it has {what}")));
        let is_list = info.converted_type() == ConvertedType::LIST;
        let is_map = matches!(
            info.converted_type(),
            ConvertedType::MAP | ConvertedType::MAP_KEY_VALUE
        );
        match field.get_fields() {
            _ if matches!(info.logical_type_ref(), Some(LogicalType::Variant(_))) => {
                refuse("the variant type")
            }
            [] => refuse("a struct without fields"),
            [entry] if (is_list || is_map) && repetition(entry) == Repetition::REPEATED => {
                let list = Self::list(levels, |inner| match wrapped_item(field, entry) {
                    Some(item) => Self::field(item, inner, first_leaf),
                    None => Self::content(entry, inner, first_leaf),
                })?;
                Ok(if is_map { list.into_map() } else { list })
            }
            fields => {
                let mut members = Vec::with_capacity(fields.len());
                let mut leaves = first_leaf..first_leaf;
                for field in fields {
                    let member = Self::field(field, levels, leaves.end)?;
                    leaves.end = member.leaves.end;
                    members.push((field.name().to_owned(), member));
                }
                Ok(Self {
                    defined: levels.defined,
                    leaves,
                    shape: Shape::Struct(members),
                })
            }
        }
    }

    fn list(
        levels: Levels,
        item: impl FnOnce(Levels) -> Result<Self, Fault>,
    ) -> Result<Self, Fault> {
        let repeated = levels.repeated + 1;
        let item = Box::new(item(Levels {
            defined: levels.defined + 1,
            repeated,
        })?);
        Ok(Self {
            defined: levels.defined,
            leaves: item.leaves.clone(),
            shape: Shape::List { repeated, item },
        })
    }

    /// A list of pairs as a map, unless its keys are more than JSON's can be.
    fn into_map(mut self) -> Self {
        if let Shape::List { repeated, item } = &mut self.shape
            && let Shape::Struct(members) = &mut item.shape
            && matches!(&members[..], [(_, key), _] if matches!(key.shape, Shape::Leaf) && key.defined == item.defined)
            && let Some(((_, value), (_, key))) = members.pop().zip(members.pop())
        {
            self.shape = Shape::Map {
                repeated: *repeated,
                key: key.into(),
                value: value.into(),
            };
        }
        self
    }
}

fn repetition(field: &Field) -> Repetition {
    let info = field.get_basic_info();
    if info.has_repetition() {
        info.repetition()
    } else {
        Repetition::REQUIRED
    }
}

/// The item of a three-level list. In the two-level lists of older writers, `entry` is the item.
fn wrapped_item<'a>(list: &Field, entry: &'a Field) -> Option<&'a Field> {
    let is_item = entry.is_primitive()
        || entry.name() == "array"
        || entry.name().strip_suffix("_tuple") == Some(list.name());
    match (!is_item).then(|| entry.get_fields())? {
        [item] if repetition(item) != Repetition::REPEATED => Some(item),
        _ => None,
    }
}
