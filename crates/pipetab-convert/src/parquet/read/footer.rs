//! The footer, which holds the schema and says where each column chunk is.

use std::io::{Read, Seek, SeekFrom};

use parquet::file::metadata::{
    ParquetMetaData, ParquetMetaDataOptions, ParquetMetaDataReader, ParquetStatisticsPolicy,
};

use super::fault::{Fault, guard};
use super::limits;
use super::thrift::{self, Item};
use crate::input::seekable::Seekable;

const MAGIC: &[u8] = b"PAR1";
const ENCRYPTED_MAGIC: &[u8] = b"PARE";

/// `file = "PAR1" *column-chunk footer footer-length "PAR1"`
pub(super) fn read(input: &Seekable) -> Result<ParquetMetaData, Fault> {
    let no_footer = || Fault::damaged("it does not end in a footer, so it may have been cut short");
    let room = input.len().checked_sub(12).ok_or_else(no_footer)?;
    let mut reader = input.reader();
    let mut tail = [[0; 4]; 2];
    reader.seek(SeekFrom::End(-8))?;
    reader.read_exact(tail.as_flattened_mut())?;
    let [length, magic] = tail;
    let length = u32::from_le_bytes(length);
    if magic == ENCRYPTED_MAGIC {
        return Err(encrypted());
    }
    if magic != MAGIC || u64::from(length) > room {
        return Err(no_footer());
    }
    if length as usize > limits::FOOTER_BYTES {
        return Err(Fault::too_large("the footer takes", limits::FOOTER_BYTES));
    }
    let mut footer = vec![0; length as usize];
    reader.seek(SeekFrom::End(-8 - i64::from(length)))?;
    reader.read_exact(&mut footer)?;
    let metadata = check(&footer).and_then(|()| decode(&footer));
    metadata.map_err(|fault| fault.within("the footer"))
}

fn decode(footer: &[u8]) -> Result<ParquetMetaData, Fault> {
    let options = ParquetMetaDataOptions::new()
        .with_column_stats_policy(ParquetStatisticsPolicy::SkipAll)
        .with_encoding_stats_policy(ParquetStatisticsPolicy::SkipAll)
        .with_size_stats_policy(ParquetStatisticsPolicy::SkipAll);
    let metadata =
        guard(|| ParquetMetaDataReader::decode_metadata_with_options(footer, Some(&options)))?;
    let mut groups = metadata.row_groups().iter();
    let rows = groups.try_fold(0_u64, |sum, group| {
        sum.checked_add(group.num_rows().try_into().ok()?)
    });
    match rows.and_then(|rows| i64::try_from(rows).ok())
        == Some(metadata.file_metadata().num_rows())
    {
        true => Ok(metadata),
        false => Err(Fault::damaged(
            "the row groups do not add up to the number of rows",
        )),
    }
}

/// Refuses what would make the decoder allocate or recurse without bound, which no guard catches.
fn check(footer: &[u8]) -> Result<(), Fault> {
    const SCHEMA: i16 = 2;
    const ROW_GROUPS: i16 = 4;
    const KEY_VALUES: i16 = 5;
    const ENCRYPTION: i16 = 8;
    const COLUMNS: i16 = 1;
    const CHILDREN: i16 = 5;

    let (mut entries, mut fields, mut children) = (0_u64, 0, 0);
    // How many children each open group of the schema still awaits.
    let mut open: Vec<u64> = Vec::new();
    thrift::walk(footer, |path, item| {
        match (path, item) {
            ([SCHEMA | ROW_GROUPS | KEY_VALUES] | [ROW_GROUPS, COLUMNS], Item::List(count)) => {
                if count > footer.len() as u64 {
                    return Err(thrift::malformed());
                }
                entries += count;
                if path == [SCHEMA] {
                    fields = count;
                }
            }
            ([SCHEMA, CHILDREN], Item::Number(count)) if (count as u64) < fields => {
                children = count as u64;
            }
            ([SCHEMA], Item::Struct) => {
                if let Some(awaited) = open.last_mut() {
                    *awaited -= 1;
                }
                open.push(std::mem::take(&mut children));
                while open.pop_if(|awaited| *awaited == 0).is_some() {}
            }
            ([SCHEMA] | [SCHEMA, CHILDREN], _) => return Err(thrift::malformed()),
            ([ENCRYPTION], Item::Struct) => return Err(encrypted()),
            _ => {}
        }
        let excess = if entries > limits::FOOTER_ENTRIES {
            format!(
                "it lists more fields and column chunks than the limit of {}",
                limits::FOOTER_ENTRIES
            )
        } else if open.len() > limits::SCHEMA_DEPTH {
            format!(
                "the schema nests deeper than the limit of {}",
                limits::SCHEMA_DEPTH
            )
        } else {
            return Ok(());
        };
        Err(Fault::TooLarge(excess))
    })
}

fn encrypted() -> Fault {
    Fault::Unsupported("the file uses Parquet's own encryption".to_owned())
}
