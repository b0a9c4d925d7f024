//! The Arrow type that each column is decoded to, which keeps its nesting and its physical types.
//!
//! If the `parquet` crate applied logical types, it would wrap an `INT96` outside the years 1677 to
//! 2262, drop the months of an `INTERVAL`, reject a decimal of over 76 digits, and fail a whole
//! page for one string that is not UTF-8. So it gets a schema with the same levels and no logical
//! types, and the Arrow bridge is told separately what the values mean.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use arrow_schema::{DataType, Field, Schema};
use base64::Engine;
use parquet::arrow::{
    ArrowSchemaConverter, FieldLevels, ProjectionMask, parquet_to_arrow_field_levels,
};
use parquet::basic::{
    ConvertedType, ConvertedType as Converted, LogicalType, LogicalType as Logical, Repetition,
    TimeUnit, Type as Physical,
};
use parquet::file::metadata::ParquetMetaData;
use parquet::schema::types::{ColumnDescriptor, Type as ParquetField};
use pipetab_core::plumbing::quote;

use super::error::guard;
use super::levels::LevelCheck;
use super::{footer, limits};
use crate::arrow::import::error::ImportError;
use crate::arrow::import::layout::Layout;
use crate::arrow::import::period::Period;
use crate::arrow::import::value_type::{Clock, DECIMAL_DIGITS, Digits, ValueType};
use crate::input::options::ImportOptions;
use crate::parquet::pandas::PandasNote;

/// What the `parquet` crate's reader needs to decode one column.
pub(super) struct StoredColumn {
    pub(super) levels: Arc<FieldLevels>,
    pub(super) leaves: Range<usize>,
    /// For each leaf, if the column nests.
    pub(super) checks: Vec<LevelCheck>,
}

type NamedLayouts = Vec<(String, Layout)>;

/// For each column, returns its name and the meaning of its values, and how it is stored.
pub(super) fn columns(
    footer: &ParquetMetaData,
    pandas: &PandasNote,
    options: &ImportOptions,
) -> Result<(NamedLayouts, Vec<StoredColumn>), ImportError> {
    let schema = footer.file_metadata().schema_descr();
    let arrow_schema = footer::key_value(footer, parquet::arrow::ARROW_SCHEMA_META_KEY);
    let noted = arrow_schema.and_then(|text| leaf_types(text, schema.num_columns()));
    let periods = pandas.periods();
    let (mut layouts, mut columns, mut next_leaf) = (Vec::new(), Vec::new(), 0);
    // A wide table has few types, and its columns can share them.
    let mut known = HashMap::<Field, Arc<FieldLevels>>::new();
    for column in schema.root_schema().get_fields() {
        let locate = |error: ImportError| error.within(format!("column {}", quote(column.name())));
        let field = field(column).map_err(locate)?.with_name("column");
        let first_leaf = next_leaf;
        let layout = Layout::of(&field, &mut |_, _| {
            let noted = match periods.get(column.name()) {
                Some(frequency) => Some(ValueType::Period(Period::parse(frequency).ok_or_else(
                    || ImportError::Unsupported(format!("it has periods of {}", quote(frequency))),
                )?)),
                None => noted.as_ref().and_then(|types| types[next_leaf].clone()),
            };
            next_leaf += 1;
            value_type(&schema.column(next_leaf - 1), options, noted)
        });
        layouts.push((column.name().to_owned(), layout.map_err(locate)?));
        if !known.contains_key(&field) {
            known.insert(field.clone(), Arc::new(levels(&field).map_err(locate)?));
        }
        columns.push(StoredColumn {
            levels: Arc::clone(&known[&field]),
            leaves: first_leaf..next_leaf,
            checks: LevelCheck::for_column(column),
        });
    }
    Ok((layouts, columns))
}

fn levels(field: &Field) -> Result<FieldLevels, ImportError> {
    let schema = Schema::new([Arc::new(field.clone())]);
    guard(|| {
        let stored = ArrowSchemaConverter::new().convert(&schema)?;
        parquet_to_arrow_field_levels(&stored, ProjectionMask::all(), Some(schema.fields()))
    })
}

fn field(field: &ParquetField) -> Result<Field, ImportError> {
    let (name, content) = (field.name(), content(field)?);
    Ok(match repetition(field) {
        Repetition::REPEATED => Field::new(name, DataType::new_list(content, false), false),
        repetition => Field::new(name, content, repetition == Repetition::OPTIONAL),
    })
}

/// The type of a field, apart from its own repetition.
fn content(parent: &ParquetField) -> Result<DataType, ImportError> {
    if let &ParquetField::PrimitiveType {
        physical_type,
        type_length,
        ..
    } = parent
    {
        return Ok(match physical_type {
            Physical::BOOLEAN => DataType::Boolean,
            Physical::INT32 => DataType::Int32,
            Physical::INT64 => DataType::Int64,
            Physical::INT96 => DataType::FixedSizeBinary(12),
            Physical::FLOAT => DataType::Float32,
            Physical::DOUBLE => DataType::Float64,
            // A view points into its page or dictionary, so a text that repeats is not copied.
            Physical::BYTE_ARRAY => DataType::BinaryView,
            Physical::FIXED_LEN_BYTE_ARRAY => DataType::FixedSizeBinary(type_length),
        });
    }
    let info = parent.get_basic_info();
    let refuse = |what: &str| Err(ImportError::Unsupported(format!("it has {what}")));
    let is_list = info.converted_type() == ConvertedType::LIST;
    let is_map = matches!(
        info.converted_type(),
        ConvertedType::MAP | ConvertedType::MAP_KEY_VALUE
    );
    match parent.get_fields() {
        _ if matches!(info.logical_type_ref(), Some(LogicalType::Variant(_))) => {
            refuse("the variant type")
        }
        [] => refuse("a struct without fields"),
        [entry] if (is_list || is_map) && repetition(entry) == Repetition::REPEATED => {
            let item = match wrapped_item(parent, entry) {
                Some(item) => field(item)?.with_name("item"),
                None => Field::new("item", content(entry)?, false),
            };
            Ok(match is_map && is_key_and_value(&item) {
                true => DataType::Map(item.into(), false),
                false => DataType::List(item.into()),
            })
        }
        members => {
            let members = members.iter().map(|member| field(member));
            Ok(DataType::Struct(members.collect::<Result<_, _>>()?))
        }
    }
}

fn is_key_and_value(entry: &Field) -> bool {
    let DataType::Struct(members) = entry.data_type() else {
        return false;
    };
    !entry.is_nullable() && matches!(&members[..], [key, _] if !key.is_nullable())
}

pub(super) fn repetition(field: &ParquetField) -> Repetition {
    let info = field.get_basic_info();
    match info.has_repetition() {
        true => info.repetition(),
        false => Repetition::REQUIRED,
    }
}

/// The item of a three-level list. In the two-level lists of older writers, `entry` is the item.
fn wrapped_item<'a>(list: &ParquetField, entry: &'a ParquetField) -> Option<&'a ParquetField> {
    let is_item = entry.is_primitive()
        || entry.name() == "array"
        || entry.name().strip_suffix("_tuple") == Some(list.name());
    match (!is_item).then(|| entry.get_fields())? {
        [item] if repetition(item) != Repetition::REPEATED => Some(item),
        _ => None,
    }
}

/// The meaning of the values of `leaf`. `noted` is the type that Arrow or pandas metadata gives it.
pub(super) fn value_type(
    leaf: &ColumnDescriptor,
    options: &ImportOptions,
    noted: Option<ValueType>,
) -> Result<ValueType, ImportError> {
    use ValueType as V;
    let digits = |unit: &TimeUnit| match unit {
        TimeUnit::MILLIS => 3,
        TimeUnit::MICROS => 6,
        TimeUnit::NANOS => 9,
    };
    let time = |digits, utc| V::Time { digits, utc };
    Ok(match (leaf.logical_type_ref(), leaf.converted_type()) {
        (Some(Logical::Timestamp(moment)), _) => match moment.is_adjusted_to_u_t_c {
            true => V::Timestamp(digits(&moment.unit), Clock::Utc),
            false => V::Timestamp(
                digits(&moment.unit),
                Clock::local(options.local_zone().as_ref()),
            ),
        },
        (Some(Logical::Time(it)), _) => time(digits(&it.unit), it.is_adjusted_to_u_t_c),
        (Some(Logical::Uuid), _) => V::Uuid,
        (Some(Logical::Float16), _) => V::Float,
        (Some(Logical::Unknown), _) => V::Text,
        // The crate fills in the converted type wherever the logical one has a match.
        (_, Converted::DECIMAL) => decimal(leaf.type_precision(), leaf.type_scale())?,
        (_, Converted::DATE) => V::Date,
        (_, Converted::TIMESTAMP_MILLIS) => V::Timestamp(3, Clock::Utc),
        (_, Converted::TIMESTAMP_MICROS) => V::Timestamp(6, Clock::Utc),
        (_, Converted::TIME_MILLIS) => time(3, true),
        (_, Converted::TIME_MICROS) => time(6, true),
        (_, Converted::INTERVAL) => V::Interval,
        (_, Converted::JSON) => V::Json,
        (_, Converted::UINT_8 | Converted::UINT_16 | Converted::UINT_32) => V::Unsigned32,
        (_, Converted::UINT_64) => V::Unsigned64,
        _ => match leaf.physical_type() {
            Physical::BOOLEAN => V::Boolean,
            Physical::INT32 => V::Signed,
            Physical::INT64 => noted
                .filter(|it| matches!(it, V::Duration(_) | V::Period(_)))
                .unwrap_or(V::Signed),
            // Spark, which still writes these, means UTC. Impala and pyarrow may not.
            Physical::INT96 => {
                V::Timestamp(9, options.zone.clone().map_or(Clock::Utc, Clock::Assumed))
            }
            Physical::FLOAT | Physical::DOUBLE => V::Float,
            Physical::BYTE_ARRAY => V::Text,
            Physical::FIXED_LEN_BYTE_ARRAY => noted
                .filter(|it| matches!(it, V::Integer128 { .. }))
                .unwrap_or(V::Text),
        },
    })
}

fn decimal(precision: i32, scale: i32) -> Result<ValueType, ImportError> {
    if precision > DECIMAL_DIGITS || !(0..=precision).contains(&scale) {
        return Err(ImportError::Unsupported(format!(
            "a decimal has more digits than the limit of {DECIMAL_DIGITS}"
        )));
    }
    Ok(ValueType::decimal(precision, scale))
}

/// For each of the `leaves`, its type if it is a duration or a 128-bit integer.
///
/// Parquet has no such types. pyarrow and Polars write the bare values and record their type in the
/// Arrow schema, which is a base64 FlatBuffers message in the file's metadata. `arrow-ipc` rejects
/// the whole message if it has a 128-bit integer, or metadata that is not UTF-8, which pyarrow
/// allows. So the message is read here.
fn leaf_types(arrow_schema: &str, leaves: usize) -> Option<Vec<Option<ValueType>>> {
    const MESSAGE_HEADER: usize = 2;
    const SCHEMA_FIELDS: usize = 1;
    let framed = base64::engine::general_purpose::STANDARD
        .decode(arrow_schema)
        .ok()?;
    // A marker and a length come first.
    let mut walker = Walker {
        bytes: framed.get(8..)?,
        types: Vec::new(),
        leaves,
    };
    let schema = walker.follow(walker.field(walker.follow(0)?, MESSAGE_HEADER)?)?;
    walker.fields(walker.follow(walker.field(schema, SCHEMA_FIELDS)?)?, 0)?;
    (walker.types.len() == leaves).then_some(walker.types)
}

struct Walker<'a> {
    bytes: &'a [u8],
    types: Vec<Option<ValueType>>,
    leaves: usize,
}

impl Walker<'_> {
    /// Adds the leaves under the fields that `vector` lists.
    fn fields(&mut self, vector: usize, depth: usize) -> Option<()> {
        const CHILDREN: usize = 5;
        for index in 0..self.length(vector)? {
            if depth > limits::SCHEMA_DEPTH || self.types.len() == self.leaves {
                return None;
            }
            let field = self.follow(vector + 4 + 4 * index)?;
            match self.field(field, CHILDREN).and_then(|at| self.follow(at)) {
                Some(children) if self.length(children)? > 0 => self.fields(children, depth + 1)?,
                _ => self.types.push(self.leaf_type(field)),
            }
        }
        Some(())
    }

    fn leaf_type(&self, field: usize) -> Option<ValueType> {
        const TYPE_TAG: usize = 2;
        const TYPE: usize = 3;
        const INTEGER: [u8; 1] = [2];
        const DURATION: [u8; 1] = [18];
        const MILLISECOND: u16 = 1;
        let details = self.follow(self.field(field, TYPE)?)?;
        match self.read(self.field(field, TYPE_TAG)?)? {
            INTEGER if self.length(self.field(details, 0)?)? == 128 => {
                let signed = self.field(details, 1).and_then(|at| self.read(at)) == Some([1]);
                Some(ValueType::Integer128 { signed })
            }
            DURATION => {
                let unit = match self.field(details, 0) {
                    Some(at) => u16::from_le_bytes(self.read(at)?),
                    None => MILLISECOND,
                };
                (unit <= 3).then(|| ValueType::Duration(3 * Digits::from(unit)))
            }
            _ => None,
        }
    }

    /// The offset of a field of a FlatBuffers table, or `None` if the field has its default.
    fn field(&self, table: usize, index: usize) -> Option<usize> {
        let back = i32::from_le_bytes(self.read(table)?);
        let layout = table.checked_add_signed(back.checked_neg()? as isize)?;
        let short = |at| self.read(at).map(u16::from_le_bytes).map(usize::from);
        let entry = 4 + 2 * index;
        short(layout).filter(|&size| entry < size)?;
        short(layout + entry)
            .filter(|&offset| offset > 0)
            .map(|offset| table + offset)
    }

    fn follow(&self, at: usize) -> Option<usize> {
        at.checked_add(self.length(at)?)
    }

    fn length(&self, at: usize) -> Option<usize> {
        self.read(at)
            .map(|bytes| u32::from_le_bytes(bytes) as usize)
    }

    fn read<const N: usize>(&self, at: usize) -> Option<[u8; N]> {
        self.bytes.get(at..)?.first_chunk().copied()
    }
}
