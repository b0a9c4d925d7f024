//! The pages of one column chunk.
//!
//! The `parquet` crate's own page reader allocates whatever a header declares, and unpacks gzip
//! without an end. This one checks each size first.

use std::io::{BufReader, Read, Seek, SeekFrom, Take};
use std::sync::Arc;
use std::sync::atomic::{AtomicUsize, Ordering::Relaxed};

use parquet::basic::{Encoding, Type as Physical};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result as ParquetResult};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::schema::types::ColumnDescPtr;

use super::codec::{self, Unpack};
use super::fault::Fault;
use super::thrift::{self, Item};
use super::{delta, limits};
use crate::input::seekable::{Seekable, SeekableReader};

/// What the owner of a column reader needs to know of the pages inside it.
#[derive(Debug, Default)]
pub(super) struct Gauge {
    /// The levels of all data pages so far.
    pub(super) levels: AtomicUsize,
    /// The longest text that a few bits can stand for.
    pub(super) longest: AtomicUsize,
    /// The memory of the pages before the current one, until their values are passed on.
    spent: AtomicUsize,
}

impl Gauge {
    /// Takes the pages that have been read to their end off the account of `open` bytes.
    pub(super) fn settle(&self, open: &AtomicUsize) {
        open.fetch_sub(self.spent.swap(0, Relaxed), Relaxed);
    }
}

pub(super) struct Pages {
    input: Take<BufReader<SeekableReader>>,
    leaf: ColumnDescPtr,
    unpack: Option<Unpack>,
    gauge: Arc<Gauge>,
    /// The memory of the open pages of all columns.
    open: Arc<AtomicUsize>,
    /// That of the current data page.
    current: usize,
}

/// The numbers of a `PageHeader`, by their field ids.
#[derive(Default)]
struct Header {
    own: [Option<i64>; 5],
    /// Those of the struct for its kind of page.
    kind: [Option<i64>; 8],
}

const DATA_PAGE: i64 = 0;
const INDEX_PAGE: i64 = 1;
const DICTIONARY_PAGE: i64 = 2;
const DATA_PAGE_V2: i64 = 3;

fn size(field: Option<i64>) -> Result<u32, Fault> {
    let size = field.and_then(|size| u32::try_from(size).ok());
    size.ok_or_else(thrift::malformed)
}

fn encoding(field: Option<i64>) -> Result<Encoding, Fault> {
    let mut known = Encoding::VARIANTS.iter().copied();
    known
        .find(|&encoding| Some(encoding as i64) == field)
        .ok_or_else(thrift::malformed)
}

impl Pages {
    pub(super) fn new(
        file: &Seekable,
        chunk: &ColumnChunkMetaData,
        gauge: Arc<Gauge>,
        open: Arc<AtomicUsize>,
    ) -> Result<Self, Fault> {
        /// Enough for most headers, and little enough for 65,536 columns.
        const BUFFER_BYTES: usize = 128;
        if chunk.file_path().is_some_and(|path| !path.is_empty()) {
            return Err(Fault::Unsupported(
                "its values are in another file".to_owned(),
            ));
        }
        // Some writers give 0 for a dictionary that is not there.
        let dictionary = chunk.dictionary_page_offset().filter(|&offset| offset > 0);
        let start = dictionary
            .unwrap_or(chunk.data_page_offset())
            .cast_unsigned();
        let length = chunk.compressed_size().cast_unsigned();
        if start.saturating_add(length) > file.len() {
            return Err(Fault::damaged("its pages lie outside the file"));
        }
        let mut reader = file.reader();
        reader.seek(SeekFrom::Start(start))?;
        Ok(Self {
            input: BufReader::with_capacity(BUFFER_BYTES, reader).take(length),
            leaf: chunk.column_descr_ptr(),
            unpack: codec::unpacker(chunk.compression_codec())?,
            gauge,
            open,
            current: 0,
        })
    }

    fn read_header(&mut self) -> Result<Header, Fault> {
        let mut header = Header::default();
        thrift::walk(&mut self.input, |path, item| {
            let field = match *path {
                [id] => header.own.get_mut(id as usize),
                [_, id] => header.kind.get_mut(id as usize),
                _ => None,
            };
            if let (Some(field), Item::Number(number)) = (field, item) {
                *field = Some(number);
            }
            Ok(())
        })?;
        Ok(header)
    }

    /// The next page, or `None` for one that holds no values.
    fn read_page(&mut self) -> Result<Option<Page>, Fault> {
        let header = self.read_header()?;
        let [_, Some(kind), ..] = header.own else {
            return Err(thrift::malformed());
        };
        let page = match (kind, header.kind) {
            (INDEX_PAGE, _) => return self.read_body(&header, None).map(|_| None),
            (DICTIONARY_PAGE, [_, count, values, ..]) => Page::DictionaryPage {
                num_values: size(count)?,
                encoding: encoding(values)?,
                is_sorted: false,
                buf: self.read_body(&header, Some(0))?.into(),
            },
            (DATA_PAGE, [_, count, values, definitions, repetitions, ..]) => Page::DataPage {
                num_values: size(count)?,
                encoding: encoding(values)?,
                def_level_encoding: encoding(definitions)?,
                rep_level_encoding: encoding(repetitions)?,
                statistics: None,
                buf: self.read_body(&header, Some(0))?.into(),
            },
            (
                DATA_PAGE_V2,
                [
                    _,
                    count,
                    nulls,
                    rows,
                    values,
                    definitions,
                    repetitions,
                    packed,
                ],
            ) => {
                let (definitions, repetitions) = (size(definitions)?, size(repetitions)?);
                let levels = definitions as usize + repetitions as usize;
                Page::DataPageV2 {
                    num_values: size(count)?,
                    encoding: encoding(values)?,
                    num_nulls: size(nulls)?,
                    num_rows: size(rows)?,
                    def_levels_byte_len: definitions,
                    rep_levels_byte_len: repetitions,
                    is_compressed: false,
                    statistics: None,
                    buf: self
                        .read_body(&header, (packed != Some(0)).then_some(levels))?
                        .into(),
                }
            }
            _ => return Err(thrift::malformed()),
        };
        self.account(&page)?;
        Ok((page.is_dictionary_page() || page.num_values() > 0).then_some(page))
    }

    /// The bytes of a page, of which those from `packed_from` on are packed.
    fn read_body(&mut self, header: &Header, packed_from: Option<usize>) -> Result<Vec<u8>, Fault> {
        let [_, _, unpacked, stored, checksum] = header.own;
        let (unpacked, stored) = (size(unpacked)? as usize, size(stored)? as usize);
        if stored as u64 > self.input.limit() {
            return Err(Fault::damaged("a page runs past its column"));
        }
        if stored.max(unpacked) > limits::PAGE_BYTES {
            return Err(Fault::too_large("a page declares", limits::PAGE_BYTES));
        }
        let mut body = vec![0; stored];
        self.input.read_exact(&mut body)?;
        if let Some(checksum) = checksum {
            let mut crc = flate2::Crc::new();
            crc.update(&body);
            if crc.sum() != checksum as u32 {
                return Err(Fault::damaged("a page does not match its checksum"));
            }
        }
        let Some((unpack, start)) = self.unpack.zip(packed_from) else {
            return Ok(body);
        };
        let mut page = vec![0; unpacked];
        let parts = body
            .split_at_checked(start)
            .zip(page.split_at_mut_checked(start));
        let filled = parts.and_then(|((levels, packed), (page_levels, values))| {
            page_levels.copy_from_slice(levels);
            if values.is_empty() {
                Some(())
            } else {
                unpack(packed, values)
            }
        });
        filled
            .ok_or_else(|| Fault::damaged("a page does not unpack to the size that it declares"))?;
        Ok(page)
    }

    /// Checks what decoding `page` can take, before it does.
    fn account(&mut self, page: &Page) -> Result<(), Fault> {
        let (count, bytes) = (page.num_values() as usize, page.buffer().len());
        let value_bytes = match self.leaf.physical_type() {
            Physical::BOOLEAN | Physical::INT32 | Physical::FLOAT => 4,
            Physical::INT64 | Physical::DOUBLE => 8,
            Physical::INT96 => 12,
            Physical::BYTE_ARRAY | Physical::FIXED_LEN_BYTE_ARRAY => 32,
        };
        let (per_value, longest) = match page.encoding() {
            _ if page.is_dictionary_page() => (value_bytes, self.longest_entry(page)?),
            Encoding::DELTA_BYTE_ARRAY => (8, bytes),
            Encoding::DELTA_LENGTH_BYTE_ARRAY => (4, 0),
            _ => (0, 0),
        };
        // A single row can hold all values of a page, each with two levels.
        let in_one_row = page.is_data_page() && self.leaf.max_rep_level() > 0;
        let per_value = per_value + if in_one_row { value_bytes + 4 } else { 0 };
        let memory = count.saturating_mul(per_value).saturating_add(bytes);
        self.charge(memory)?;
        let repeated = delta::repeated_bytes(page, &self.leaf)
            .ok_or_else(|| Fault::damaged("a page has more lengths than values"))?;
        self.charge(repeated)?;
        let memory = memory + repeated;
        self.gauge.longest.fetch_max(longest, Relaxed);
        if page.is_data_page() {
            self.gauge.levels.fetch_add(count, Relaxed);
            self.gauge
                .spent
                .fetch_add(std::mem::replace(&mut self.current, memory), Relaxed);
        }
        Ok(())
    }

    fn charge(&self, memory: usize) -> Result<(), Fault> {
        if memory > limits::OPEN_BYTES
            || self.open.fetch_add(memory, Relaxed) + memory > limits::OPEN_BYTES
        {
            return Err(Fault::too_large(
                "the pages that hold a row take",
                limits::OPEN_BYTES,
            ));
        }
        Ok(())
    }

    /// Also makes sure that all entries are there: the decoder would make up the rest.
    fn longest_entry(&self, dictionary: &Page) -> Result<usize, Fault> {
        let (count, mut rest) = (dictionary.num_values() as usize, &dictionary.buffer()[..]);
        let width = match self.leaf.physical_type() {
            Physical::BOOLEAN => Some(0),
            Physical::INT32 | Physical::FLOAT => Some(4),
            Physical::INT64 | Physical::DOUBLE => Some(8),
            Physical::INT96 => Some(12),
            Physical::FIXED_LEN_BYTE_ARRAY => Some(self.leaf.type_length() as usize),
            Physical::BYTE_ARRAY => None,
        };
        let longest = match width {
            Some(width) => (count.saturating_mul(width) <= rest.len()).then_some(width),
            None => (0..count).try_fold(0, |longest: usize, _| {
                let (length, after) = rest.split_first_chunk()?;
                let length = u32::from_le_bytes(*length) as usize;
                rest = after.get(length..)?;
                Some(longest.max(length))
            }),
        };
        longest.ok_or_else(|| Fault::damaged("a dictionary has fewer entries than it declares"))
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> ParquetResult<Option<Page>> {
        while self.input.limit() > 0 {
            if let Some(page) = self.read_page()? {
                return Ok(Some(page));
            }
        }
        Ok(None)
    }

    fn at_record_boundary(&mut self) -> ParquetResult<bool> {
        Ok(self.input.limit() == 0)
    }

    fn peek_next_page(&mut self) -> ParquetResult<Option<PageMetadata>> {
        Err(ParquetError::NYI("rows are never skipped".to_owned()))
    }

    fn skip_next_page(&mut self) -> ParquetResult<()> {
        self.get_next_page().map(drop)
    }
}

impl Iterator for Pages {
    type Item = ParquetResult<Page>;

    fn next(&mut self) -> Option<Self::Item> {
        self.get_next_page().transpose()
    }
}
