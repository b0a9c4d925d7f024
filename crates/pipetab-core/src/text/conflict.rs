//! Recognising the markers that git leaves in a file that it could not merge.
//!
//! A line such as `=======` may also be a value or a name. So the format says whether each line
//! could be data, and such a line counts as a marker only together with the others of its conflict.

use super::Line;
use crate::diagnostic::{Code, Diagnostic};

/// The length of a marker, unless git's `conflict-marker-size` sets another.
const USUAL_LENGTH: usize = 7;
/// Anything shorter is too common in text, as in `< 5` or `<< back`.
const LEAST_LENGTH: usize = 3;

/// A run of one sign at the start of a line, and perhaps a space and a label.
#[derive(Debug, Clone, Copy)]
struct Marker {
    sign: u8,
    length: usize,
    has_label: bool,
}

impl Marker {
    fn of(line: &[u8]) -> Option<Self> {
        let sign = *line.first().filter(|sign| b"<|=>".contains(sign))?;
        let length = line.iter().take_while(|&&byte| byte == sign).count();
        let rest = &line[length..];
        let has_label = rest.starts_with(b" ") && sign != b'=';
        let is_marker = length >= LEAST_LENGTH && (has_label || rest.trim_ascii().is_empty());
        is_marker.then_some(Self {
            sign,
            length,
            has_label,
        })
    }

    fn is_long(self) -> bool {
        self.length >= USUAL_LENGTH
    }
}

/// Whether `line` could make a conflict of the valid lines before it. A writer that never writes
/// such a line never writes a conflict, and need not remember what it has written.
#[inline]
pub fn may_end_conflict(line: &[u8]) -> bool {
    line.starts_with(&[b'>'; USUAL_LENGTH]) && Marker::of(line).is_some()
}

/// What [`Conflicts::read`] makes of a line that is shaped like a marker.
#[derive(Debug)]
pub enum Finding {
    /// It is a marker, and no data. Only the first of each conflict has an error.
    Marker(Option<Diagnostic>),
    /// It could be data, but it completes a conflict whose markers are of the usual length or more.
    Conflict(Diagnostic),
    /// It is data, unless something else shows that the file has lines too many.
    Suspect(Diagnostic),
}

/// Tracks the conflict markers of a file.
#[derive(Debug)]
pub struct Conflicts {
    code: Code,
    open: Option<OpenConflict>,
}

#[derive(Debug)]
struct OpenConflict {
    length: usize,
    /// Whether its `=======` has come.
    is_divided: bool,
    /// The error at its first marker, for as long as all its markers could be data.
    unreported: Option<Diagnostic>,
}

impl Conflicts {
    /// Starts tracking a file. `code` is the format's diagnostic code for a marker.
    pub fn new(code: Code) -> Self {
        Self { code, open: None }
    }

    /// Whether a conflict has started and not ended. Only then can `|||||||` be a marker.
    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// Takes in a line, whose text is `text` once the format has dropped any padding. Returns `None`
    /// if there is nothing to say of it.
    pub fn read(
        &mut self,
        line: &Line<'_>,
        text: &str,
        may_be_data: impl FnOnce() -> bool,
    ) -> Option<Finding> {
        let marker = Marker::of(text.as_bytes())?;
        let code = self.code;
        let error = || {
            line.diagnostic(code, line.all(), "this line is a conflict marker of git")
                .with_help("finish the merge: keep the lines that you want, and remove the markers")
        };
        if marker.sign == b'<' && (marker.is_long() || marker.has_label) {
            self.open = Some(OpenConflict {
                length: marker.length,
                is_divided: false,
                unreported: Some(error()),
            });
        }
        let Some(mut open) = self.open.take_if(|open| open.length == marker.length) else {
            // What is left of a conflict that was resolved by hand.
            if marker.sign == b'|' || !marker.is_long() {
                return None;
            }
            return Some(if may_be_data() {
                Finding::Suspect(error())
            } else {
                Finding::Marker(Some(error()))
            });
        };
        open.is_divided |= marker.sign == b'=';
        let is_complete = marker.sign == b'>' && open.is_divided;
        let finding = if open.unreported.is_none() || !may_be_data() {
            Some(Finding::Marker(open.unreported.take()))
        } else if is_complete && marker.is_long() {
            open.unreported.take().map(Finding::Conflict)
        } else if is_complete || marker.is_long() {
            open.unreported.clone().map(Finding::Suspect)
        } else {
            None
        };
        self.open = (marker.sign != b'>').then_some(open);
        finding
    }
}
