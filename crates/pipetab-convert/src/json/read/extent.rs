//! Finding the end of a value by its brackets and quotes, without parsing it.

use pipetab_core::plumbing::simd::Window;

/// How far a value was followed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Reach {
    /// It ends just before this byte.
    End(usize),
    /// The bracket at this byte opens one level too many.
    TooDeep(usize),
    /// It goes on past the bytes at hand.
    More,
}

/// The search for one value's end, which can go on when there are more bytes.
#[derive(Debug)]
pub(super) struct Extent {
    /// The first byte not yet seen. It is past the bytes at hand if they end in a backslash.
    pub(super) next: usize,
    /// Whether the value is a number or a word, which has no closing mark.
    bare: bool,
    in_string: bool,
    depth: usize,
    deepest: usize,
}

impl Extent {
    /// For a value that starts with the byte `first`, and may have `deepest` levels.
    pub(super) fn new(first: u8, deepest: usize) -> Self {
        Self {
            next: 0,
            bare: !matches!(first, b'{' | b'[' | b'"'),
            in_string: false,
            depth: 0,
            deepest,
        }
    }

    pub(super) fn follow(&mut self, bytes: &[u8]) -> Reach {
        if self.bare {
            let ends = |&byte: &u8| is_space(byte) || matches!(byte, b',' | b']' | b'}');
            let from = std::mem::replace(&mut self.next, bytes.len());
            let length = bytes[from..].iter().position(ends);
            return length.map_or(Reach::More, |length| Reach::End(from + length));
        }
        while self.next < bytes.len() {
            let start = self.next;
            let mut marks = Window::at(bytes, start).any_of(*b"\"\\{}[]");
            self.next = bytes.len().min(start + Window::WIDTH);
            while marks != 0 {
                let at = start + marks.trailing_zeros() as usize;
                marks &= marks - 1;
                match bytes[at] {
                    b'"' => self.in_string = !self.in_string,
                    b'\\' => {
                        self.next = at + 2;
                        break;
                    }
                    _ if self.in_string => {}
                    b'{' | b'[' if self.depth == self.deepest => return Reach::TooDeep(at),
                    b'{' | b'[' => self.depth += 1,
                    _ => self.depth -= 1,
                }
                if self.depth == 0 && !self.in_string {
                    return Reach::End(at + 1);
                }
            }
        }
        Reach::More
    }
}

pub(super) fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\n' | b'\r' | b'\t')
}

/// The first byte from `start` on that is not whitespace, or the end.
pub(super) fn skip_space(bytes: &[u8], start: usize) -> usize {
    let spaces = bytes[start..].iter().take_while(|&&byte| is_space(byte));
    start + spaces.count()
}
