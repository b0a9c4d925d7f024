//! A table as Arrow's schema and record batches.

pub(crate) mod values;

use std::sync::Arc;

use self::values::{ValueParser, Values};
use arrow_array::{
    ArrayRef, BooleanArray, Date32Array, DictionaryArray, Float64Array, Int32Array, Int64Array,
    LargeListArray, LargeStringArray, RecordBatch, RecordBatchOptions, TimestampMicrosecondArray,
};
use arrow_buffer::{NullBuffer, OffsetBuffer};
use arrow_schema::extension::EXTENSION_TYPE_NAME_KEY;
use arrow_schema::{DataType, Field, FieldRef, Schema as ArrowSchema, SchemaRef, TimeUnit};
use foldhash::HashMap;
use pipetab_core::plumbing::{Batch, Origin};
use pipetab_core::{Diagnostic, Diagnostics, Schema, Type};

use super::codes::ARROW;
use super::{JSON_EXTENSION, metadata};

const ZONE: &str = "UTC";
const SAME_SCHEMA: &str = "a batch has the schema that its exporter was made for";

/// Turns the batches of one table into record batches, on any thread.
///
/// Texts and lists have 64-bit offsets, so no batch is too large. The schema's metadata holds the
/// table's name, its origin and its own types, which [`arrow_source`](super::arrow_source)
/// restores.
#[derive(Debug)]
pub struct ArrowExporter {
    schema: SchemaRef,
    /// The dictionary of each column that is an enum.
    dictionaries: Vec<Option<EnumDictionary>>,
    lossy: bool,
}

/// The rows of one batch.
#[derive(Debug)]
pub struct ArrowRows {
    /// The values. After an error it holds what a lossy conversion would give.
    pub batch: RecordBatch,
    /// The info for the batch's first timestamp that is not in UTC. Report only the first of these
    /// for a table.
    pub offset_notice: Option<Diagnostic>,
}

/// All values of an enum, in their order, so that every batch has the same dictionary.
#[derive(Debug)]
struct EnumDictionary {
    values: ArrayRef,
    keys: HashMap<Vec<u8>, i32>,
}

impl ArrowExporter {
    /// An exporter for `table`. If `lossy`, it rounds what Arrow cannot hold, with a warning.
    pub fn new(origin: &Origin, table: &Schema, lossy: bool) -> Self {
        let columns = table.columns().iter();
        let fields = columns.clone().map(|it| field(it.name(), it.ty(), true));
        let note = [(metadata::KEY, metadata::write(origin, table))];
        let dictionaries = columns.map(|column| {
            column.ty().enum_values().map(|values| EnumDictionary {
                values: Arc::new(LargeStringArray::from_iter_values(values)),
                keys: values.iter().map(|it| it.clone().into()).zip(0..).collect(),
            })
        });
        Self {
            schema: Arc::new(ArrowSchema::new_with_metadata(Vec::from_iter(fields), note)),
            dictionaries: dictionaries.collect(),
            lossy,
        }
    }

    /// The schema of every record batch.
    pub fn schema(&self) -> &SchemaRef {
        &self.schema
    }

    /// The rows of `batch`, which must be of this table. Reports the values that would change.
    pub fn export(&self, batch: &Batch, diagnostics: &mut Diagnostics) -> ArrowRows {
        let mut parser = ValueParser::new(ARROW, self.lossy, diagnostics);
        let dictionaries = self.dictionaries.iter().enumerate();
        let arrays = dictionaries.map(|(at, it)| column(batch, at, it.as_ref(), &mut parser));
        let arrays = arrays.collect();
        let options = RecordBatchOptions::new().with_row_count(Some(batch.len()));
        let batch = RecordBatch::try_new_with_options(Arc::clone(&self.schema), arrays, &options);
        ArrowRows {
            batch: batch.expect(SAME_SCHEMA),
            offset_notice: parser.offset_notice,
        }
    }
}

fn field(name: &str, ty: &Type, nullable: bool) -> Field {
    let data_type = match ty {
        Type::Integer => DataType::Int64,
        Type::Float => DataType::Float64,
        Type::Boolean => DataType::Boolean,
        Type::Date => DataType::Date32,
        Type::Timestamp => DataType::Timestamp(TimeUnit::Microsecond, Some(ZONE.into())),
        Type::Enum(_) => DataType::Dictionary(DataType::Int32.into(), DataType::LargeUtf8.into()),
        Type::Array(element) => DataType::LargeList(item(element.as_type())),
        // UUIDs are text too, so they keep their letter case and every data frame can show them.
        _ => DataType::LargeUtf8,
    };
    let field = Field::new(name, data_type, nullable);
    match ty {
        Type::Json => field.with_metadata([(EXTENSION_TYPE_NAME_KEY, JSON_EXTENSION)]),
        _ => field,
    }
}

fn item(element: &Type) -> FieldRef {
    Arc::new(field(Field::LIST_FIELD_DEFAULT_NAME, element, false))
}

/// The column `at` of `batch`, as an array.
fn column(
    batch: &Batch,
    at: usize,
    dictionary: Option<&EnumDictionary>,
    parser: &mut ValueParser<'_>,
) -> ArrayRef {
    let ty = batch.schema().columns()[at].ty();
    let nulls = batch.has_value(at).any(|it| !it);
    let nulls = nulls.then(|| NullBuffer::from(Vec::from_iter(batch.has_value(at))));
    match (ty, dictionary) {
        (_, Some(dictionary)) => {
            let key = |(bytes, length): (&[u8], usize)| dictionary.keys[&bytes[..length]];
            let keys = batch.column(at).map(|cell| cell.map_or(0, key)).collect();
            let keys = Int32Array::new(keys, nulls);
            Arc::new(DictionaryArray::new(keys, Arc::clone(&dictionary.values)))
        }
        (Type::Array(_), _) => {
            let (mut lengths, mut values) = (Vec::new(), Values::new(ty, batch.len()));
            for row in batch.rows() {
                let elements = row.cells().elements(at);
                lengths.push(elements.as_ref().map_or(0, ExactSizeIterator::len));
                for text in elements.into_iter().flatten() {
                    parser.push(&mut values, text, row, at);
                }
            }
            let (offsets, items) = (OffsetBuffer::from_lengths(lengths), array(values, None));
            let item = Field::new_list_field(items.data_type().clone(), false);
            Arc::new(LargeListArray::new(item.into(), offsets, items, nulls))
        }
        _ => array(parser.column(batch, at, true), nulls),
    }
}

fn array(values: Values, nulls: Option<NullBuffer>) -> ArrayRef {
    match values {
        Values::Integers(values) => Arc::new(Int64Array::new(values.into(), nulls)),
        Values::Doubles(values) => Arc::new(Float64Array::new(values.into(), nulls)),
        Values::Booleans(values) => Arc::new(BooleanArray::new(values.into(), nulls)),
        Values::Days(values) => Arc::new(Date32Array::new(values.into(), nulls)),
        Values::Microseconds(values) => {
            Arc::new(TimestampMicrosecondArray::new(values.into(), nulls).with_timezone(ZONE))
        }
        Values::Texts { text, lengths } => {
            let offsets = OffsetBuffer::from_lengths(lengths.into_iter().map(|it| it as usize));
            Arc::new(LargeStringArray::new(
                offsets,
                text.into_bytes().into(),
                nulls,
            ))
        }
    }
}
