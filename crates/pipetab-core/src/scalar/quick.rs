//! The `is_plain_…` checks for a cell in the middle of a block, without a branch on its contents.
//!
//! Cells vary in length, so a loop over their digits costs a mispredicted branch for each cell.
//! These functions read a whole vector from the cell's start, and mask off the bytes after the
//! cell. That is why most take the block and the cell's range in it.

use std::hint::cold_path;
use std::ops::Range;

use wide::u8x16;

use super::{datetime, number};

/// The `N` bytes from `start` on, if the block has them and the cell `fits` in them.
#[inline(always)]
fn onward<const N: usize>(block: &[u8], start: usize, fits: bool) -> Option<&[u8; N]> {
    if !fits {
        cold_path();
        return None;
    }
    block.get(start..start + N)?.first_chunk()
}

/// A bit for each of sixteen bytes that is not a digit.
#[inline(always)]
fn non_digits(lane: u8x16) -> u32 {
    let offsets = lane - u8x16::splat(b'0');
    offsets.min(u8x16::splat(9)).simd_eq(offsets).to_bitmask() ^ 0xFFFF
}

/// A bit for each of sixteen bytes that is `byte`.
///
/// The checks for numbers look even at single bytes in this way. If they indexed the array, the
/// compiler would load the vector piece by piece.
#[inline(always)]
fn equal_to(lane: u8x16, byte: u8) -> u32 {
    lane.simd_eq(u8x16::splat(byte)).to_bitmask()
}

/// As [`number::is_plain_integer`].
#[inline(always)]
pub fn is_integer(block: &[u8], cell: Range<usize>) -> bool {
    let length = cell.end - cell.start;
    let Some(bytes) = onward(block, cell.start, length <= 16) else {
        return number::is_plain_integer(&block[cell]);
    };
    let (lane, all) = (u8x16::from_array(*bytes), (1 << length) - 1);
    let sign = equal_to(lane, b'-') & 1;
    // `sign + 1` is the bit of the first digit, which may be a zero only in the cell `0`.
    let leading_zero = equal_to(lane, b'0') & (sign + 1) & (all >> 1 | sign << 1);
    non_digits(lane) & all == sign && leading_zero == 0 && all > sign
}

/// As [`number::is_plain_float`].
#[inline(always)]
pub fn is_float(block: &[u8], cell: Range<usize>) -> bool {
    let length = cell.end - cell.start;
    let Some(bytes) = onward::<32>(block, cell.start, length < 32) else {
        return number::is_plain_float(&block[cell]);
    };
    let (halves, _) = bytes.as_chunks::<16>();
    let (low, high) = (u8x16::from_array(halves[0]), u8x16::from_array(halves[1]));
    let all = (1 << length) - 1;
    let digits = !(non_digits(low) | non_digits(high) << 16) & all;
    let sign = equal_to(low, b'-') & 1;
    // Apart from the sign and the digits, there may be one byte: a point between two digits.
    let others = all & !digits & !sign;
    let points = (equal_to(low, b'.') | equal_to(high, b'.') << 16) & (digits << 1) & (digits >> 1);
    let leading_zero = equal_to(low, b'0') & (sign + 1) & (digits >> 1);
    let is_single = others & others.wrapping_sub(1) == 0;
    others & !points == 0 && is_single && leading_zero == 0 && digits != 0
}

/// A bit for each of sixteen bytes that is not between those of `lowest` and `highest`.
#[inline(always)]
fn outside(lane: u8x16, lowest: &[u8; 16], highest: &[u8; 16]) -> u32 {
    let clamped = lane
        .max(u8x16::from_array(*lowest))
        .min(u8x16::from_array(*highest));
    clamped.simd_eq(lane).to_bitmask() ^ 0xFFFF
}

/// As [`datetime::is_plain_date_time`].
#[inline(always)]
pub fn is_date_time(cell: &[u8]) -> bool {
    /// The days in each month, by its number. The 29th of February is left to the slow check.
    const DAYS: [u8; 32] = *b"\x00\x1f\x1c\x1f\x1e\x1f\x1e\x1f\x1f\x1e\x1f\x1e\x1f\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0\0";
    let is_ordinary = |bytes: &[u8; 19]| {
        let ([start @ .., _, _, _], [_, _, _, end @ ..]) = (bytes, bytes);
        let [_, _, _, _, _, middle @ .., _, _, _, _, _, _] = bytes;
        let (start, end) = (u8x16::from_array(*start), u8x16::from_array(*end));
        let misfits = outside(start, b"0000-00-00T00:00", b"9999-19-39T29:59")
            | outside(end, b"0-00-00T00:00:00", b"9-19-39T29:59:59");
        // One multiplication turns each pair of digits in `MM-DDThh` into its value.
        let digits = u64::from_le_bytes(*middle) & 0x0F0F_000F_0F00_0F0F;
        let [_, month, _, _, day, _, _, hour] = digits.wrapping_mul(10 << 8 | 1).to_le_bytes();
        misfits == 0 && day.wrapping_sub(1) < DAYS[usize::from(month % 32)] && hour < 24
    };
    cell.try_into().is_ok_and(is_ordinary) || datetime::is_plain_date_time(cell)
}

/// The values of an enum, to be compared with a cell all at once.
#[derive(Debug, Clone)]
pub struct Words(
    /// The values of up to sixteen bytes, filled up with `0xFF`, which no UTF-8 text holds.
    Box<[u8x16]>,
);

impl Words {
    /// Packs the values. Those over sixteen bytes are left out, and so never match.
    pub fn new(values: &[String]) -> Self {
        let pack = |value: &String| {
            let mut bytes = [0xFF; 16];
            bytes
                .get_mut(..value.len())?
                .copy_from_slice(value.as_bytes());
            Some(u8x16::from_array(bytes))
        };
        Self(values.iter().filter_map(pack).collect())
    }

    /// Whether the cell is one of the values. It also returns `false` for a cell that is over
    /// sixteen bytes or near the end of the block, so the caller must then check again.
    #[inline(always)]
    pub fn contains(&self, block: &[u8], cell: Range<usize>) -> bool {
        const PLACES: u8x16 =
            u8x16::from_array([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16]);
        let length = cell.end - cell.start;
        onward(block, cell.start, length <= 16).is_some_and(|bytes| {
            let key = u8x16::from_array(*bytes) | PLACES.simd_gt(u8x16::splat(length as u8));
            // Only a mask of sixteen ones carries into the next bit.
            let carry = |word: &u8x16| word.simd_eq(key).to_bitmask() + 1;
            self.0.iter().fold(0, |all, word| all | carry(word)) > 0xFFFF
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Every text of up to `most` bytes from `alphabet`.
    fn all_texts(alphabet: &[u8], most: usize) -> Vec<Vec<u8>> {
        let mut texts = vec![Vec::new()];
        for at in 0.. {
            if texts[at].len() == most {
                break;
            }
            let longer = alphabet
                .iter()
                .map(|&byte| [&texts[at][..], &[byte]].concat());
            texts.extend(longer.collect::<Vec<_>>());
        }
        texts
    }

    #[test]
    fn numbers_agree_with_the_plain_checks_whatever_follows() {
        let long = (10..36).flat_map(|digits| {
            ["", ".5", "."].map(|end| format!("-{}{end}", "7".repeat(digits)).into_bytes())
        });
        for cell in all_texts(b"-.09/:", 5).into_iter().chain(long) {
            for after in [&[][..], &[b'1'; 40], &[b'.'; 40]] {
                let (block, at) = ([b"1", &cell[..], after].concat(), 1..1 + cell.len());
                assert_eq!(
                    is_integer(&block, at.clone()),
                    number::is_plain_integer(&cell),
                    "{cell:?}"
                );
                assert_eq!(
                    is_float(&block, at),
                    number::is_plain_float(&cell),
                    "{cell:?}"
                );
            }
        }
    }

    #[test]
    fn times_agree_with_the_full_parser() {
        for sample in [
            "2023-02-28T23:59:59",
            "2024-12-31T00:00:00",
            "1900-04-30T19:05:50",
        ] {
            for (at, pair) in (0..18).flat_map(|at| {
                all_texts(b"/0123569:-T", 2)
                    .into_iter()
                    .map(move |pair| (at, pair))
            }) {
                let mut cell = sample.as_bytes().to_vec();
                cell[at..at + pair.len()].copy_from_slice(&pair);
                let parsed = datetime::DateTime::parse(str::from_utf8(&cell).unwrap());
                assert_eq!(
                    is_date_time(&cell),
                    parsed.is_ok_and(|it| it.offset.is_none()),
                    "{cell:?}"
                );
            }
        }
    }

    #[test]
    fn words_match_whole_cells_only() {
        let all = ["on", "on\0", "sixteen bytes...", "seventeen bytes.."];
        let words = Words::new(&all.map(String::from));
        let contains =
            |cell: &str| words.contains(format!("{cell}n|{:16}", "").as_bytes(), 0..cell.len());
        assert!(all[..3].iter().all(|word| contains(word)));
        let misses = [
            "o",
            "onn",
            "on\0\0",
            "sixteen bytes..",
            "seventeen bytes.",
            all[3],
            "",
        ];
        assert!(!misses.into_iter().any(contains));
    }
}
