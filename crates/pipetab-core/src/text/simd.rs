//! Finding delimiters 64 bytes at a time.
//!
//! Sixteen-byte vectors are part of every x86-64 and AArch64 processor, so nothing is detected at
//! run time; on other targets `wide` falls back to plain code.

use std::ops::Range;

pub use wide::u8x16;

/// Sixty-four bytes. Each test returns a mask in which bit `n` is the result for byte `n`.
#[derive(Debug, Clone, Copy)]
pub struct Window([u8x16; 4]);

impl Window {
    /// The number of bytes in a window.
    pub const WIDTH: usize = 64;

    /// The bytes from `start` on. Past the end they read as `0xFF`, which no UTF-8 text holds.
    #[inline(always)]
    pub fn at(bytes: &[u8], start: usize) -> Self {
        let whole = bytes.get(start..start + Self::WIDTH);
        match whole.and_then(<[u8]>::first_chunk) {
            Some(whole) => Self::load(whole),
            None => Self::padded(bytes.get(start..).unwrap_or_default()),
        }
    }

    #[cold]
    fn padded(rest: &[u8]) -> Self {
        let mut whole = [0xFF; Self::WIDTH];
        whole[..rest.len()].copy_from_slice(rest);
        Self::load(&whole)
    }

    #[inline(always)]
    fn load(bytes: &[u8; Self::WIDTH]) -> Self {
        let (lanes, _) = bytes.as_chunks::<16>();
        // Spelled out, here and below, since `array::map` and `from_fn` are not always inlined.
        let lane = |n: usize| u8x16::from_array(lanes[n]);
        Self([lane(0), lane(1), lane(2), lane(3)])
    }

    #[inline(always)]
    fn mask(&self, test: impl Fn(u8x16) -> u8x16) -> u64 {
        let lane = |n: usize| u64::from(test(self.0[n]).to_bitmask()) << (16 * n);
        lane(0) | lane(1) | lane(2) | lane(3)
    }

    /// Whether any byte is set, in a window of test results.
    #[inline(always)]
    fn any(&self) -> bool {
        (self.0[0] | self.0[1] | self.0[2] | self.0[3]).any()
    }

    /// How many bytes are set, in a window of test results.
    #[inline(always)]
    fn count(&self) -> u64 {
        // A set byte is -1.
        let sums = u8x16::ZERO - self.0[0] - self.0[1] - self.0[2] - self.0[3];
        u64::from(sums.to_array().into_iter().fold(0, u8::wrapping_add))
    }

    /// The bytes that are one of `wanted`.
    #[inline(always)]
    pub fn any_of<const N: usize>(&self, wanted: [u8; N]) -> u64 {
        self.mask(|lane| {
            let hit = |all, &byte| all | lane.simd_eq(u8x16::splat(byte));
            wanted.iter().fold(u8x16::splat(0), hit)
        })
    }

    /// The bytes that JSON and TDAT strings escape.
    #[inline(always)]
    pub fn escapable(&self) -> u64 {
        self.mask(escapable)
    }

    /// The bytes that are at most `highest`.
    #[inline(always)]
    pub fn up_to(&self, highest: u8) -> u64 {
        self.mask(|lane| lane.min(u8x16::splat(highest)).simd_eq(lane))
    }
}

/// The start of `range`, and the position after each pipe and line feed in it. `expected` is the
/// likely number of those. It returns `None` if there are far more, to bound the memory, or if the
/// positions do not fit a `u32`.
pub fn cell_starts(bytes: &[u8], range: Range<usize>, expected: usize) -> Option<Vec<u32>> {
    let end = u32::try_from(range.end).ok()?;
    let mut starts = Vec::with_capacity(expected.min(range.len()) + Window::WIDTH + 1);
    starts.push(range.start as u32);
    for at in range.step_by(Window::WIDTH) {
        let mut found = Window::at(bytes, at).any_of([b'|', b'\n']);
        let length = starts.len() + found.count_ones() as usize;
        // Writing eight at a time, needed or not, saves a mispredicted branch for each window.
        while found != 0 {
            let mut eight = [0; 8];
            for start in &mut eight {
                *start = at as u32 + 1 + found.trailing_zeros();
                found &= found.wrapping_sub(1);
            }
            starts.extend_from_slice(&eight);
        }
        starts.truncate(length);
        if length.saturating_sub(expected) > super::BLOCK_SIZE {
            return None;
        }
    }
    starts.truncate(starts.partition_point(|&start| start <= end));
    Some(starts)
}

/// `[before, bytes, after]`: sixteen bytes, the byte before each, and the byte after each.
pub type Triples = [u8x16; 3];

/// Skips at most `most` lines from the line start `start`, stopping before the first line in
/// which `flag` marks a byte. Gives the start of that line and the number of lines skipped.
///
/// The text must end in a line feed. `flag` sees another before its start, and `0xFF` after its end.
#[inline(always)]
pub fn skip_lines(
    bytes: &[u8],
    start: usize,
    most: u64,
    flag: impl Fn(Triples) -> u8x16,
) -> (usize, u64) {
    const WIDTH: usize = Window::WIDTH;
    let (mut at, mut skipped, mut edge) = (start, 0, [0xFF; WIDTH + 2]);
    while at < bytes.len() {
        let around = match bytes
            .get(at.wrapping_sub(1)..)
            .and_then(<[u8]>::first_chunk)
        {
            Some(around) => around,
            None => at_edge(bytes, at, &mut edge),
        };
        let lane = |n: usize| u8x16::from_array(*around[n..].first_chunk().expect("in the array"));
        let flags = |n: usize| flag([lane(n), lane(n + 1), lane(n + 2)]);
        let newlines = |n: usize| lane(n + 1).simd_eq(u8x16::splat(b'\n'));
        let flags = Window([flags(0), flags(16), flags(32), flags(48)]);
        let newlines = Window([newlines(0), newlines(16), newlines(32), newlines(48)]);
        let count = newlines.count();
        if flags.any() || count > most - skipped {
            let flagged = flags.mask(|lane| lane);
            let mut passed = newlines.mask(|lane| lane) & flagged.wrapping_sub(1) & !flagged;
            let mut end = at;
            while passed != 0 && skipped < most {
                end = at + passed.trailing_zeros() as usize + 1;
                (passed, skipped) = (passed & (passed - 1), skipped + 1);
            }
            let last = bytes[start..end].iter().rposition(|&byte| byte == b'\n');
            return (last.map_or(start, |last| start + last + 1), skipped);
        }
        (at, skipped) = (at + WIDTH, skipped + count);
    }
    (bytes.len(), skipped)
}

/// The bytes around the window at `at`, where the text lacks some of them.
#[cold]
fn at_edge<'a, const N: usize>(bytes: &[u8], at: usize, room: &'a mut [u8; N]) -> &'a [u8; N] {
    let rest = &bytes[at..bytes.len().min(at + N - 1)];
    *room = [0xFF; N];
    room[0] = at.checked_sub(1).map_or(b'\n', |before| bytes[before]);
    room[1..=rest.len()].copy_from_slice(rest);
    room
}

/// How many of `bytes` are among `wanted`.
#[inline]
pub fn count<const N: usize>(bytes: &[u8], wanted: [u8; N]) -> usize {
    // Sums that fit a byte compile to vector instructions.
    let is_wanted = |byte: &u8| wanted.iter().fold(false, |is, it| is | (it == byte));
    let in_part = |part: &[u8]| {
        part.iter()
            .map(|it| u8::from(is_wanted(it)))
            .fold(0, u8::wrapping_add)
    };
    let (parts, rest) = bytes.as_chunks::<128>();
    let whole: usize = parts.iter().map(|part| usize::from(in_part(part))).sum();
    whole + usize::from(in_part(rest))
}

#[inline(always)]
fn escapable(lane: u8x16) -> u8x16 {
    let control = lane.min(u8x16::splat(0x1F)).simd_eq(lane);
    control | lane.simd_eq(u8x16::splat(b'"')) | lane.simd_eq(u8x16::splat(b'\\'))
}

/// The position of the first byte in `range` that JSON and TDAT strings escape: a quote, a
/// backslash or a control character.
#[inline(always)]
pub fn find_escapable(bytes: &[u8], range: Range<usize>) -> Option<usize> {
    let mut at = range.start;
    while at < range.end {
        // Reading past the range but within the text is cheaper than a loop over the tail.
        let Some(lane) = bytes[at..].first_chunk() else {
            let tail = &bytes[at..range.end];
            let found = tail
                .iter()
                .position(|byte| matches!(byte, 0..0x20 | b'"' | b'\\'));
            return found.map(|n| at + n);
        };
        let hits = escapable(u8x16::from_array(*lane)).to_bitmask();
        if hits != 0 {
            return Some(at + hits.trailing_zeros() as usize).filter(|&found| found < range.end);
        }
        at += 16;
    }
    None
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { cases: 400, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn skipping_stops_at_the_first_flagged_line_or_at_the_limit(
            lines in prop::collection::vec("(a{0,3}|a{58,70}|a{0,3}x|xa)y?\n", 0..20),
            first in 0..2_usize,
            most in 0..20_u64,
        ) {
            let (text, first) = (lines.concat(), first.min(lines.len()));
            let is = |lane: u8x16, byte| lane.simd_eq(u8x16::splat(byte));
            let flag = |[before, bytes, after]: Triples| is(bytes, b'x') & (is(before, b'\n') | is(after, b'y'));
            let is_clean = |line: &&String| !line.starts_with('x') && !line.contains("xy");
            let count = lines[first..].iter().take(most as usize).take_while(is_clean).count();
            let start_of = |line: usize| lines[..line].concat().len();
            prop_assert_eq!(
                skip_lines(text.as_bytes(), start_of(first), most, flag),
                (start_of(first + count), count as u64)
            );
        }
    }

    #[test]
    fn cells_start_after_each_delimiter_of_the_range() {
        let text = format!("|\n{}\n{:70}|\n|\n", "|".repeat(70), "");
        let starts = cell_starts(text.as_bytes(), 2..text.len() - 2, 0).unwrap();
        assert_eq!(starts, Vec::from_iter((2..=73).chain([144, 145])));
        let pipes = vec![b'|'; 2 * super::super::BLOCK_SIZE];
        assert_eq!(cell_starts(&pipes, 0..pipes.len(), 8), None);
    }
}
