//! Reads and decompresses the pages of one column chunk, and checks each against the limits.
//!
//! The `parquet` crate's own page reader allocates whatever a header declares, and decompresses
//! gzip and Brotli without a limit. So it is given one page at a time, after the sizes are checked,
//! and only parses the header and verifies the checksum. [`unpack_page`] does the decompression.

use std::io::{BufReader, Read, Seek, SeekFrom};
use std::mem;
use std::ops::Range;
use std::sync::Arc;

use bytes::Bytes;
use parquet::basic::{CompressionCodec, Encoding, Type as Physical};
use parquet::column::page::{Page, PageMetadata, PageReader};
use parquet::errors::{ParquetError, Result as ParquetResult};
use parquet::file::metadata::ColumnChunkMetaData;
use parquet::file::serialized_reader::SerializedPageReader;
use parquet::schema::types::{ColumnDescPtr, ColumnDescriptor};

use super::budget::{Budget, Refusal};
use super::levels::SharedLevelCheck;
use super::thrift::{self, Item};
use super::{delta, limits};
use crate::arrow::import::error::ImportError;
use crate::input::seekable::Seekable;

pub(super) struct Pages {
    file: Seekable,
    /// The bytes of the chunk that have not been read.
    rest: Range<u64>,
    /// How far past `rest` the last page may reach.
    slack: u64,
    leaf: ColumnDescPtr,
    unpack: Option<Unpack>,
    budget: Arc<Budget>,
    levels: Option<SharedLevelCheck>,
    /// The memory of the current data page.
    current: usize,
    /// The batch that opened that page, and how many data pages it has opened.
    opened: (u64, usize),
}

/// The memory of one decoded value of `leaf`, not counting string bytes that stay in the page.
pub(super) fn value_bytes(leaf: &ColumnDescriptor) -> usize {
    match leaf.physical_type() {
        Physical::BOOLEAN | Physical::INT32 | Physical::FLOAT => 4,
        Physical::INT64 | Physical::DOUBLE => 8,
        Physical::INT96 => 12,
        Physical::BYTE_ARRAY => 16,
        // Even a null takes the full length.
        Physical::FIXED_LEN_BYTE_ARRAY => (leaf.type_length() as usize).max(1),
    }
}

impl Pages {
    pub(super) fn new(
        file: &Seekable,
        chunk: &ColumnChunkMetaData,
        budget: &Arc<Budget>,
        levels: Option<SharedLevelCheck>,
        slack: u64,
    ) -> Result<Self, ImportError> {
        if chunk.file_path().is_some_and(|path| !path.is_empty()) {
            let reason = "its values are in another file";
            return Err(ImportError::Unsupported(reason.to_owned()));
        }
        // Some writers give 0 for a dictionary that is not there.
        let dictionary = chunk.dictionary_page_offset().filter(|&offset| offset > 0);
        let start = dictionary.unwrap_or(chunk.data_page_offset()) as u64;
        let end = start.saturating_add(chunk.compressed_size() as u64);
        if end > file.len() {
            return Err(ImportError::damaged("its pages lie outside the file"));
        }
        Ok(Self {
            file: file.clone(),
            rest: start..end,
            slack: slack.min(file.len() - end),
            leaf: chunk.column_descr_ptr(),
            unpack: unpacker(chunk.compression_codec())?,
            budget: Arc::clone(budget),
            levels,
            current: 0,
            opened: (0, 0),
        })
    }

    fn next_page(&mut self) -> Result<Option<Page>, Refusal> {
        while !self.rest.is_empty() {
            let (bytes, unpacked) = self.read_stored()?;
            let alone = ColumnChunkMetaData::builder(Arc::clone(&self.leaf))
                .set_total_compressed_size(bytes.len() as i64)
                .build()?;
            let mut reader = SerializedPageReader::new(Arc::new(bytes), &alone, 0, None)?;
            let Some(mut page) = reader.get_next_page()? else {
                continue;
            };
            if let Some(unpack) = self.unpack {
                unpack_page(&mut page, unpacked, unpack)?;
            }
            self.charge(&page)?;
            if let Some(check) = &self.levels
                && page.is_data_page()
                && page.num_values() > 0
            {
                check.add_page(&page, &self.leaf)?;
            }
            if page.is_dictionary_page() || page.num_values() > 0 {
                return Ok(Some(page));
            }
        }
        Ok(None)
    }

    /// Reads the next page with its header. Also returns its declared decompressed size.
    fn read_stored(&mut self) -> Result<(Bytes, usize), ImportError> {
        const UNPACKED: i16 = 2;
        const STORED: i16 = 3;
        /// Enough for most headers, and for the whole of a small page.
        const BUFFER_BYTES: usize = 1000;
        let left = self.rest.end + self.slack - self.rest.start;
        let mut input = BufReader::with_capacity(BUFFER_BYTES, self.file.reader());
        input.seek(SeekFrom::Start(self.rest.start))?;
        let (mut unpacked, mut stored) = (None, None);
        let most = left.min(limits::PAGE_BYTES as u64);
        let header = thrift::walk(input.by_ref().take(most), |path, item| {
            match (path, item) {
                ([UNPACKED], Item::Number(size)) => unpacked = usize::try_from(size).ok(),
                ([STORED], Item::Number(size)) => stored = usize::try_from(size).ok(),
                _ => {}
            }
            Ok(())
        })?;
        let (unpacked, stored) = unpacked.zip(stored).ok_or_else(thrift::malformed)?;
        if stored as u64 > left - header as u64 {
            return Err(ImportError::damaged("a page runs past its column"));
        }
        if stored.max(unpacked) > limits::PAGE_BYTES {
            let what = "a page declares";
            return Err(ImportError::too_large(what, limits::PAGE_BYTES));
        }
        let mut bytes = vec![0; header + stored];
        input.seek_relative(-(header as i64))?;
        input.read_exact(&mut bytes)?;
        self.rest.start += bytes.len() as u64;
        Ok((bytes.into(), unpacked))
    }

    /// Charges the budget for the memory that decoding `page` can take, before it is decoded.
    fn charge(&mut self, page: &Page) -> Result<(), Refusal> {
        let (count, bytes) = (page.num_values() as usize, page.buffer().len());
        let (value, is_list) = (value_bytes(&self.leaf), self.leaf.max_rep_level() > 0);
        let mut account = self.budget.account();
        if page.is_dictionary_page() {
            self.check_dictionary(page)?;
            return account.charge(count.saturating_mul(value.min(16)).saturating_add(bytes));
        }
        let lengths = match page.encoding() {
            Encoding::DELTA_BYTE_ARRAY => 8,
            Encoding::DELTA_LENGTH_BYTE_ARRAY => 4,
            _ => 0,
        };
        // A single row can hold all values of a page, each with two levels.
        let per_value = lengths + if is_list { value + 4 } else { 0 };
        let mut memory = count.saturating_mul(per_value).saturating_add(bytes);
        account.charge(memory)?;
        let prefixes = delta::prefixes(page, &self.leaf)
            .ok_or_else(|| ImportError::damaged("a page has more lengths than values"))?;
        if is_list {
            account.charge(prefixes.total)?;
            account.swell(prefixes.total)?;
            memory += prefixes.total;
        } else {
            let in_batch = prefixes.longest.saturating_mul(account.batch_rows);
            account.swell(in_batch.min(prefixes.total))?;
        }

        let previous = mem::replace(&mut self.current, memory);
        account.finish_page(previous);
        self.opened = match self.opened {
            (batch, pages) if batch == account.batch => (batch, pages + 1),
            _ => (account.batch, 1),
        };
        // A batch of any size can overlap a page at each end, and one row can fill a third page.
        account.swell(if self.opened.1 > 2 { previous } else { 0 })
    }

    /// Checks that the dictionary has all of its entries. The decoder would invent missing ones.
    fn check_dictionary(&self, page: &Page) -> Result<(), ImportError> {
        let (count, bytes) = (page.num_values() as usize, &page.buffer()[..]);
        let is_whole = match self.leaf.physical_type() {
            Physical::BOOLEAN => true,
            Physical::BYTE_ARRAY => (0..count)
                .try_fold(bytes, |rest, _| {
                    let (length, after) = rest.split_first_chunk()?;
                    after.get(u32::from_le_bytes(*length) as usize..)
                })
                .is_some(),
            Physical::FIXED_LEN_BYTE_ARRAY if self.leaf.type_length() == 0 => true,
            _ => count.saturating_mul(value_bytes(&self.leaf)) <= bytes.len(),
        };
        let reason = "a dictionary has fewer entries than it declares";
        is_whole.then_some(()).ok_or(ImportError::damaged(reason))
    }
}

impl PageReader for Pages {
    fn get_next_page(&mut self) -> ParquetResult<Option<Page>> {
        self.next_page().map_err(|refusal| {
            self.budget.account().refusal = Some(refusal);
            ParquetError::General("a page was refused".to_owned())
        })
    }

    fn at_record_boundary(&mut self) -> ParquetResult<bool> {
        Ok(self.rest.is_empty())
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

/// Decompresses `packed` into `page`. Returns `None` if it is damaged or has a different size.
pub(super) type Unpack = fn(packed: &[u8], page: &mut [u8]) -> Option<()>;

/// The function that decompresses pages, or `None` if they are uncompressed.
///
/// Each fills a buffer of exactly the size that the page's header declares. The `parquet` crate's
/// own codecs decompress gzip and Brotli without a size limit, and pad a Snappy page that is too
/// short with zeros.
fn unpacker(codec: CompressionCodec) -> Result<Option<Unpack>, ImportError> {
    Ok(Some(match codec {
        CompressionCodec::UNCOMPRESSED => return Ok(None),
        CompressionCodec::SNAPPY => |packed, page| {
            let length = snap::raw::Decoder::new().decompress(packed, page).ok()?;
            (length == page.len()).then_some(())
        },
        CompressionCodec::GZIP => {
            |packed, page| fill(flate2::bufread::MultiGzDecoder::new(packed), page)
        }
        CompressionCodec::BROTLI => brotli,
        CompressionCodec::LZ4_RAW => lz4_block,
        // Writers disagree on whether this codec has Hadoop's framing.
        CompressionCodec::LZ4 => {
            |packed, page| hadoop_lz4(packed, page).or_else(|| lz4_block(packed, page))
        }
        #[cfg(feature = "zstd")]
        CompressionCodec::ZSTD => |packed, page| {
            let length = zstd::bulk::decompress_to_buffer(packed, page).ok()?;
            (length == page.len()).then_some(())
        },
        codec => {
            return Err(ImportError::Unsupported(format!(
                "it is packed with {codec}, a codec that this build of pipetab does not read"
            )));
        }
    }))
}

/// Decompresses `page` in place. It must come to exactly `size` bytes.
fn unpack_page(page: &mut Page, size: usize, unpack: Unpack) -> Result<(), ImportError> {
    let (bytes, levels) = match page {
        Page::DictionaryPage { buf, .. } | Page::DataPage { buf, .. } => (buf, 0),
        Page::DataPageV2 {
            is_compressed: false,
            ..
        } => return Ok(()),
        // The levels of a version 2 page are never compressed.
        Page::DataPageV2 {
            buf,
            def_levels_byte_len,
            rep_levels_byte_len,
            ..
        } => (
            buf,
            *def_levels_byte_len as usize + *rep_levels_byte_len as usize,
        ),
    };
    let mut unpacked = vec![0; size];
    let parts = (bytes.split_at_checked(levels)).zip(unpacked.split_at_mut_checked(levels));
    let filled = parts.and_then(|((levels, packed), (room_for_levels, values))| {
        room_for_levels.copy_from_slice(levels);
        if values.is_empty() {
            Some(())
        } else {
            unpack(packed, values)
        }
    });
    filled.ok_or_else(|| {
        ImportError::damaged("a page does not unpack to the size that it declares")
    })?;
    *bytes = unpacked.into();
    Ok(())
}

fn fill(mut decoder: impl Read, page: &mut [u8]) -> Option<()> {
    decoder.read_exact(page).ok()?;
    (decoder.read(&mut [0]).ok()? == 0).then_some(())
}

fn brotli(packed: &[u8], page: &mut [u8]) -> Option<()> {
    const BUFFER_BYTES: usize = 8 * 1024;
    /// Marks the large-window extension, which is not standard Brotli and would let the decoder
    /// allocate a gigabyte.
    const LARGE_WINDOW: u8 = 0x11;
    if packed.first()? & 0x7F == LARGE_WINDOW {
        return None;
    }
    fill(
        brotli_decompressor::Decompressor::new(packed, BUFFER_BYTES),
        page,
    )
}

fn lz4_block(packed: &[u8], page: &mut [u8]) -> Option<()> {
    let length = lz4_flex::block::decompress_into(packed, page).ok()?;
    (length == page.len()).then_some(())
}

/// `page = *(unpacked-length *(packed-length block))`
fn hadoop_lz4(mut packed: &[u8], mut page: &mut [u8]) -> Option<()> {
    let length = |packed: &mut &[u8]| {
        let bytes = packed.split_off(..4)?.try_into().ok()?;
        Some(u32::from_be_bytes(bytes) as usize)
    };
    while !packed.is_empty() {
        let mut room = page.split_off_mut(..length(&mut packed)?)?;
        while !room.is_empty() {
            let stored = length(&mut packed)?;
            let filled = lz4_flex::block::decompress_into(packed.split_off(..stored)?, room);
            room.split_off_mut(..filled.ok()?)?;
        }
    }
    page.is_empty().then_some(())
}
