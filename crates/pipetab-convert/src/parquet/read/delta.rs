//! The counts inside delta-encoded texts, by which the `parquet` crate allocates unchecked.

use parquet::basic::Encoding;
use parquet::column::page::Page;
use parquet::schema::types::ColumnDescriptor;

use super::thrift::varint;

/// Whether `page` lists no more lengths than it has values.
pub(super) fn counts_fit(page: &Page, leaf: &ColumnDescriptor) -> bool {
    let runs = match page.encoding() {
        Encoding::DELTA_LENGTH_BYTE_ARRAY => 1,
        // Those of the shared prefixes, then those of the suffixes.
        Encoding::DELTA_BYTE_ARRAY => 2,
        _ => return true,
    };
    values(page, leaf).is_some_and(|mut rest| {
        (0..runs)
            .all(|_| rest.is_empty() || skip_run(&mut rest, page.num_values().into()).is_some())
    })
}

/// What follows the levels.
fn values<'a>(page: &'a Page, leaf: &ColumnDescriptor) -> Option<&'a [u8]> {
    let mut rest = &page.buffer()[..];
    match *page {
        Page::DataPageV2 {
            def_levels_byte_len,
            rep_levels_byte_len,
            ..
        } => rest.get(def_levels_byte_len as usize + rep_levels_byte_len as usize..),
        Page::DataPage {
            rep_level_encoding,
            def_level_encoding,
            ..
        } => {
            let levels = [
                (leaf.max_rep_level(), rep_level_encoding),
                (leaf.max_def_level(), def_level_encoding),
            ];
            for (_, encoding) in levels.into_iter().filter(|&(highest, _)| highest > 0) {
                let (length, after) = rest
                    .split_first_chunk()
                    .filter(|_| encoding == Encoding::RLE)?;
                rest = after.get(u32::from_le_bytes(*length) as usize..)?;
            }
            Some(rest)
        }
        Page::DictionaryPage { .. } => None,
    }
}

/// ```text
/// run   = block-size miniblocks count first-value *block
/// block = least-delta bit-widths *miniblock
/// ```
fn skip_run(rest: &mut &[u8], most: u64) -> Option<()> {
    let mut number = || varint(rest).ok();
    let (block_size, miniblocks, count, _first) = (number()?, number()?, number()?, number()?);
    let per_miniblock = block_size
        .checked_div(miniblocks)
        .filter(|&values| values > 0)?;
    if count > most {
        return None;
    }
    let mut left = count.saturating_sub(1);
    while left > 0 {
        varint(rest).ok()?;
        let widths = rest.split_off(..usize::try_from(miniblocks).ok()?)?;
        for &width in widths {
            if left > 0 {
                let bytes = per_miniblock.checked_mul(width.into())? / 8;
                rest.split_off(..usize::try_from(bytes).ok()?)?;
                left = left.saturating_sub(per_miniblock);
            }
        }
    }
    Some(())
}
