//! Putting short texts end to end.
//!
//! Copying a fixed number of bytes takes a few instructions, but copying the exact number takes a
//! call and a mispredicted branch. So these methods copy too much, and then truncate the excess.

use std::sync::LazyLock;

use crate::scalar::json;
use crate::text::simd::Window;

const SHORT: usize = 32;

/// A text that is appended again and again.
#[derive(Debug)]
pub struct Snippet {
    /// At least [`SHORT`] bytes.
    padded: Vec<u8>,
    length: usize,
}

#[expect(clippy::len_without_is_empty)]
impl Snippet {
    /// The spare capacity that a buffer needs so that appending a snippet never reallocates it.
    pub const ROOM: usize = SHORT;

    /// Prepares `text` for being appended.
    pub fn new(text: String) -> Self {
        let (length, mut padded) = (text.len(), text.into_bytes());
        padded.resize(length.max(SHORT), 0);
        Self { padded, length }
    }

    /// The length of the text, in bytes.
    pub fn len(&self) -> usize {
        self.length
    }
}

/// The escape of each ASCII character that needs one, and its length.
static ESCAPES: LazyLock<[([u8; 8], usize); 128]> = LazyLock::new(|| {
    std::array::from_fn(|byte| {
        let (mut escape, mut padded) = (String::new(), [0; 8]);
        json::write_escape(byte as u8, &mut escape);
        padded[..escape.len()].copy_from_slice(escape.as_bytes());
        (padded, escape.len())
    })
});

/// A buffer of text being written. A method that takes `bytes` and a `length` appends the first
/// `length` bytes, and is quickest when `bytes` goes on past them.
#[derive(Debug)]
pub struct Appender(Vec<u8>);

#[expect(clippy::len_without_is_empty)]
impl Appender {
    /// An empty text with room for this many bytes.
    pub fn with_capacity(bytes: usize) -> Self {
        Self(Vec::with_capacity(bytes))
    }

    /// The number of bytes so far.
    #[inline(always)]
    pub fn len(&self) -> usize {
        self.0.len()
    }

    /// The finished text.
    pub fn into_bytes(self) -> Vec<u8> {
        self.0
    }

    /// The text so far.
    #[inline(always)]
    pub fn as_bytes(&self) -> &[u8] {
        &self.0
    }

    /// Takes back all but the first `length` bytes.
    #[inline(always)]
    pub fn truncate(&mut self, length: usize) {
        self.0.truncate(length);
    }

    /// Appends one byte.
    #[inline(always)]
    pub fn byte(&mut self, byte: u8) {
        self.0.push(byte);
    }

    /// Appends all of `bytes`.
    #[inline(always)]
    pub fn bytes(&mut self, bytes: &[u8]) {
        self.0.extend_from_slice(bytes);
    }

    /// Appends the start of `bytes`, quickly if `length` is at most `N`.
    #[inline(always)]
    pub fn at_most<const N: usize>(&mut self, bytes: &[u8], length: usize) {
        match bytes.first_chunk::<N>().filter(|_| length <= N) {
            Some(chunk) => {
                let end = self.0.len() + length;
                self.0.extend_from_slice(chunk);
                self.0.truncate(end);
            }
            None => self.bytes(&bytes[..length]),
        }
    }

    /// Appends the start of `bytes`, quickly if it is short.
    #[inline(always)]
    pub fn start_of(&mut self, bytes: &[u8], length: usize) {
        self.at_most::<SHORT>(bytes, length);
    }

    /// Appends a prepared text.
    #[inline(always)]
    pub fn piece(&mut self, piece: &Snippet) {
        self.start_of(&piece.padded, piece.length);
    }

    /// Appends `true` or `false`.
    #[inline(always)]
    pub fn boolean(&mut self, truth: bool) {
        const WORDS: [&[u8; 8]; 2] = [b"false   ", b"true    "];
        self.at_most::<8>(WORDS[usize::from(truth)], 5 - usize::from(truth));
    }

    /// Appends a quote, text that needs no escape, and `ending`.
    #[inline(always)]
    pub fn quoted<const N: usize>(&mut self, bytes: &[u8], length: usize, ending: &[u8; N]) {
        self.0.push(b'"');
        self.start_of(bytes, length);
        self.bytes(ending);
    }

    /// Appends text as a quoted string.
    #[inline(always)]
    pub fn string(&mut self, bytes: &[u8], length: usize) {
        self.0.push(b'"');
        if Window::at(bytes, 0).escapable().trailing_zeros() as usize >= length {
            self.at_most::<{ Window::WIDTH }>(bytes, length);
        } else {
            self.long_or_escaped(bytes, length);
        }
        self.0.push(b'"');
    }

    #[inline(never)]
    fn long_or_escaped(&mut self, bytes: &[u8], length: usize) {
        let escapes = &*ESCAPES;
        for window in (0..length).step_by(Window::WIDTH) {
            let width = Window::WIDTH.min(length - window);
            let mut found =
                Window::at(bytes, window).escapable() & (u64::MAX >> (Window::WIDTH - width));
            let mut copied = window;
            while found != 0 {
                let at = window + found.trailing_zeros() as usize;
                self.at_most::<{ Window::WIDTH }>(&bytes[copied..], at - copied);
                let (escape, length) = &escapes[usize::from(bytes[at] & 0x7F)];
                self.at_most::<8>(escape, *length);
                (copied, found) = (at + 1, found & (found - 1));
            }
            self.at_most::<{ Window::WIDTH }>(&bytes[copied..], window + width - copied);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn strings_of_any_length_and_place_are_escaped_as_serde_json_does() {
        let text: String = ('\0'..='\u{7f}')
            .chain("é".repeat(70).chars())
            .chain("a\"\\".repeat(30).chars())
            .collect();
        let boundaries = || (0..=text.len()).filter(|&at| text.is_char_boundary(at));
        for (start, end) in boundaries().step_by(7).flat_map(|start| {
            boundaries()
                .filter(move |&end| end >= start)
                .map(move |end| (start, end))
        }) {
            let mut out = Appender::with_capacity(0);
            out.string(&text.as_bytes()[start..], end - start);
            assert_eq!(
                out.into_bytes(),
                serde_json::to_vec(&text[start..end]).unwrap()
            );
        }
    }
}
