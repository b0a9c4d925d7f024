//! The footer, which holds the schema and says where each column chunk is.

use std::io::{self, Read, Seek, SeekFrom};

use parquet::file::metadata::{
    ParquetMetaData, ParquetMetaDataOptions, ParquetMetaDataReader, ParquetStatisticsPolicy,
};

use super::error::guard;
use super::limits;
use super::thrift::{self, Item};
use crate::arrow::import::error::ImportError;
use crate::input::seekable::Seekable;

const MAGIC: &[u8] = b"PAR1";
const ENCRYPTED_MAGIC: &[u8] = b"PARE";

/// `file = "PAR1" *column-chunk footer footer-length "PAR1"`
pub(super) fn read(input: &Seekable) -> Result<ParquetMetaData, ImportError> {
    let no_footer =
        || ImportError::damaged("it does not end in a footer, so it may have been cut short");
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
        return Err(ImportError::too_large(
            "the footer takes",
            limits::FOOTER_BYTES,
        ));
    }
    let mut footer = vec![0; length as usize];
    reader.seek(SeekFrom::End(-8 - i64::from(length)))?;
    reader.read_exact(&mut footer)?;
    let metadata = check(&mut footer).and_then(|()| decode(&footer));
    metadata.map_err(|error| error.within("the footer"))
}

/// Refuses the end of a file that is being written, if its footer would not be read again.
pub(crate) fn check_written(end: &mut [u8]) -> io::Result<()> {
    let Some((rest, &mut [a, b, c, d, ..])) = end.split_last_chunk_mut::<8>() else {
        return Ok(());
    };
    let length = u32::from_le_bytes([a, b, c, d]) as usize;
    let start = rest.len().saturating_sub(length);
    let reason = match check(&mut rest[start..]) {
        _ if length > limits::FOOTER_BYTES => "it takes more than the limit of 64 MiB".to_owned(),
        Err(ImportError::TooLarge(reason)) => reason,
        _ => return Ok(()),
    };
    Err(io::Error::other(format!(
        "the footer could not be read again, since {reason}; split the table"
    )))
}

fn decode(footer: &[u8]) -> Result<ParquetMetaData, ImportError> {
    let options = ParquetMetaDataOptions::new()
        .with_column_stats_policy(ParquetStatisticsPolicy::SkipAll)
        .with_encoding_stats_policy(ParquetStatisticsPolicy::SkipAll)
        .with_size_stats_policy(ParquetStatisticsPolicy::SkipAll);
    guard(|| ParquetMetaDataReader::decode_metadata_with_options(footer, Some(&options)))
}

/// The rows of all groups together.
pub(super) fn count_rows(footer: &ParquetMetaData) -> Result<u64, ImportError> {
    let mut groups = footer.row_groups().iter();
    let rows = groups.try_fold(0_i64, |sum, group| {
        sum.checked_add(group.num_rows())
            .filter(|&more| more >= sum)
    });
    // Some writers leave the file's own count at 0.
    let declared = footer.file_metadata().num_rows();
    let rows = rows.filter(|&rows| declared == rows || declared == 0);
    rows.map(i64::cast_unsigned).ok_or_else(|| {
        ImportError::damaged("the footer: the row groups do not add up to the number of rows")
    })
}

/// How many bytes a column chunk may be longer than the footer says. Before 1.2.9, parquet-mr did
/// not count the header of the dictionary page.
pub(super) fn chunk_slack(footer: &ParquetMetaData) -> u64 {
    const LONGEST_HEADER: u64 = 100;
    let writer = footer.file_metadata().created_by().unwrap_or_default();
    let Some(version) = writer.strip_prefix("parquet-mr") else {
        return 0;
    };
    let numbers = version
        .trim_start_matches(" version ")
        .split(['.', ' ', '-']);
    let numbers = numbers.map_while(|number| number.parse::<u32>().ok());
    if numbers.lt([1, 2, 9]) {
        LONGEST_HEADER
    } else {
        0
    }
}

pub(super) fn key_value<'a>(footer: &'a ParquetMetaData, key: &str) -> Option<&'a str> {
    let mut pairs = footer.file_metadata().key_value_metadata()?.iter();
    pairs.find(|pair| pair.key == key)?.value.as_deref()
}

/// Changes the field id of the list at `start` to one that the decoder does not know and skips.
///
/// Some writers put a list of their own in the field that the format later gave to the length of a
/// Bloom filter. Thrift's readers skip a field of the wrong type, but the `parquet` crate reads it
/// as a number.
fn hide_list(footer: &mut [u8], start: usize) {
    const LARGEST_STEP: u8 = 0xF0;
    if footer[start - 1] & 0xF == thrift::LIST {
        footer[start - 1] |= LARGEST_STEP;
    }
}

/// Rejects a footer that would make the decoder allocate or recurse without bound. Neither failure
/// can be caught as a panic.
fn check(footer: &mut [u8]) -> Result<(), ImportError> {
    const SCHEMA: i16 = 2;
    const ROW_GROUPS: i16 = 4;
    const KEY_VALUES: i16 = 5;
    const ENCRYPTION: i16 = 8;
    const COLUMNS: i16 = 1;
    const CHILDREN: i16 = 5;
    const CHUNK: i16 = 3;
    const BLOOM_LENGTH: i16 = 15;

    let (mut entries, mut fields, mut children) = (0_u64, 0, 0);
    // How many children each open group of the schema still awaits.
    let mut open: Vec<u64> = Vec::new();
    let mut foreign_lists = Vec::new();
    thrift::walk(&*footer, |path, item| {
        match (path, item) {
            (
                [SCHEMA | ROW_GROUPS | KEY_VALUES] | [ROW_GROUPS, COLUMNS],
                Item::List { count, .. },
            ) => {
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
            ([ROW_GROUPS, COLUMNS, CHUNK, BLOOM_LENGTH], Item::List { start, .. }) => {
                entries += 1;
                foreign_lists.push(start);
            }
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
        Err(ImportError::TooLarge(excess))
    })?;
    for start in foreign_lists {
        hide_list(footer, start);
    }
    Ok(())
}

fn encrypted() -> ImportError {
    ImportError::Unsupported("the file uses Parquet's own encryption".to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_footer_past_the_limit_is_not_written() {
        for (length, is_refused) in [
            (limits::FOOTER_BYTES, false),
            (limits::FOOTER_BYTES + 1, true),
        ] {
            let mut end = vec![0; length];
            end.extend((length as u32).to_le_bytes());
            end.extend(MAGIC);
            assert_eq!(check_written(&mut end).is_err(), is_refused);
        }
    }
}
