//! What all lines share: the outer pipes, the fields between them, and the spelling of a key.

use std::ops::Range;

use pipetab_core::plumbing::lexer::Token;
use pipetab_core::plumbing::{Line, json, lexer, quote};
use pipetab_core::{Applicability, Diagnostic, Fix, limits};

use crate::codes;
use crate::file::id::RecordKind;
use crate::file::metadata::{RULE_ID, VERSION};

pub(super) const PADDING: &[char] = &[' ', '\t'];

/// The longest line that the specification advises, in characters.
const ADVISED_LENGTH: usize = 1000;

/// Whether the grammar's `safe-char` leaves this character out.
pub(crate) fn is_forbidden(c: char) -> bool {
    c.is_ascii_control() && c != '\t'
}

/// A line cut at its first field.
#[derive(Debug)]
pub(crate) struct Frame {
    pub(crate) kind: RecordKind,
    /// The first field.
    pub(crate) first: Range<usize>,
    /// The first field without padding, which decides the kind.
    pub(crate) name: Range<usize>,
    /// The other fields, unless there are none.
    pub(super) rest: Option<Range<usize>>,
    pub(crate) opened: bool,
    pub(crate) closed: bool,
    /// All fields, without the outer pipes.
    pub(crate) body: Range<usize>,
}

impl Frame {
    /// `None` unless a pipe follows the first field.
    pub(crate) fn of(line: &Line<'_>) -> Option<Self> {
        let trimmed = line.trim(line.all(), PADDING);
        let inner = line[trimmed.clone()].strip_prefix('|');
        let opened = inner.is_some();
        let closed = inner.unwrap_or(&line[trimmed.clone()]).ends_with('|');
        let start = if opened { trimmed.start + 1 } else { 0 };
        let end = if closed {
            trimmed.end - 1
        } else {
            line.end().end
        };
        let (first, rest) = split_first(line, start..end);
        let name = line.trim(first.clone(), PADDING);
        (closed || rest.is_some()).then(|| Self {
            kind: RecordKind::of(&line[name.clone()]),
            first,
            name,
            rest,
            opened,
            closed,
            body: start..end,
        })
    }

    /// Whether it is `|key|`, whose last pipe only opens the value.
    pub(crate) fn lacks_value(&self) -> bool {
        self.rest.is_none() && self.kind == RecordKind::Metadata
    }

    /// Reports what is amiss at the two ends of the line.
    pub(super) fn check_ends(&self, line: &Line<'_>, found: &mut Vec<Diagnostic>) {
        let missing = |code, at: usize, end: &str| {
            line.diagnostic(code, at..at, format!("the line does not {end} with a pipe"))
                .with_help("add `|`")
                .with_replacement(Applicability::Safe, "|")
        };
        let stray = |at: Range<usize>| {
            let message = "whitespace outside the outer pipes is ignored";
            (!at.is_empty()).then(|| {
                line.diagnostic(codes::STRAY_WHITESPACE, at, message)
                    .with_help("remove it")
                    .with_replacement(Applicability::Safe, "")
            })
        };
        if self.opened {
            found.extend(stray(0..self.body.start - 1));
        } else {
            found.push(missing(codes::MISSING_LEADING_PIPE, 0, "begin"));
        }
        let end = self.body.end + usize::from(self.closed);
        if !self.closed || self.lacks_value() {
            found.push(missing(codes::MISSING_TRAILING_PIPE, end, "end"));
        }
        found.extend(stray(end..line.end().end));
    }
}

/// The fields in `range`.
pub(super) fn fields<'a>(
    line: &Line<'a>,
    range: Option<Range<usize>>,
) -> impl Iterator<Item = Range<usize>> + use<'a> {
    let text = line.text();
    let split = move |range| lexer::split(text, range, Token::Pipe);
    range.into_iter().flat_map(split)
}

/// Where the fields of a line stand. The line may be unfinished, so its last pipe opens one too.
pub fn field_spans(line: &Line<'_>) -> Vec<Range<usize>> {
    let Some(frame) = Frame::of(line) else {
        return Vec::new();
    };
    let (mut spans, mut rest) = (vec![frame.name], frame.rest);
    if let Some(all) = rest.take_if(|_| frame.kind == RecordKind::Row) {
        let (label, after) = split_label(line, all);
        spans.push(label);
        rest = after;
    }
    spans.extend(fields(line, rest));
    if frame.closed {
        spans.push(frame.body.end + 1..frame.body.end + 1);
    }
    spans
}

type Split = (Range<usize>, Option<Range<usize>>);

fn split_at(range: Range<usize>, end: usize) -> Split {
    (
        range.start..end,
        (end < range.end).then(|| end + 1..range.end),
    )
}

/// The first field in `range`, and the others.
pub(super) fn split_first(line: &Line<'_>, range: Range<usize>) -> Split {
    let first = lexer::split(line.text(), range.clone(), Token::Pipe).next();
    let end = first.map_or(range.end, |first| first.end);
    split_at(range, end)
}

/// As [`split_first`] for a label, which may hold pipes in its strings if it is JSON.
pub(super) fn split_label(line: &Line<'_>, range: Range<usize>) -> Split {
    let plain = split_first(line, range.clone());
    if !line[plain.0.clone()].contains('"') {
        return plain;
    }
    let mut tokens = lexer::tokens(line.text(), range.clone());
    let end = loop {
        match tokens.next() {
            Some((Token::Quote, _)) if tokens.close_string().is_none() => return plain,
            Some((Token::Pipe, at)) => break at.start,
            Some(_) => {}
            None => break range.end,
        }
    };
    let is_json = |text| json::check(text).map_or_else(|error| error.too_deep, |()| true);
    if end > plain.0.end && is_json(&line[range.start..end]) {
        split_at(range, end)
    } else {
        plain
    }
}

/// `inner`, which counts from the start of `outer`, as a range of the line.
pub(super) fn within(outer: &Range<usize>, inner: Range<usize>) -> Range<usize> {
    outer.start + inner.start..outer.start + inner.end
}

pub(super) fn check_length(line: &Line<'_>) -> Option<Diagnostic> {
    let text = Some(line.text()).filter(|text| text.len() > ADVISED_LENGTH)?;
    let (at, _) = text.char_indices().nth(ADVISED_LENGTH)?;
    let length = text.chars().count();
    let message = format!("the line has {length} characters, more than the advised 1000");
    let long = line.diagnostic(codes::LONG_LINE, at..text.len(), message);
    Some(long.with_help("it was read in full, but other programs need only support 2000"))
}

/// Points at the first control character in a value or a label. Its fix removes them all.
pub(super) fn check_text(line: &Line<'_>, field: Range<usize>) -> Option<Diagnostic> {
    let at = field.start + line[field.clone()].find(is_forbidden)?;
    let all = at..field.start + line[field].rfind(is_forbidden)? + 1;
    let removal = line.edit(all.clone(), line[all].replace(is_forbidden, ""));
    let message = format!("{} is a control character", quote(&line[at..at + 1]));
    Some(
        line.diagnostic(codes::CONTROL_CHARACTER, at..at + 1, message)
            .with_help("it was kept, but DWD does not allow it; remove it")
            .with_fix(Fix::new(Applicability::Unsafe, [removal])),
    )
}

fn is_key_character(c: char) -> bool {
    c.is_ascii_alphanumeric() || matches!(c, '_' | '-' | '.')
}

/// `metadata-key = key-segment *("." key-segment)`, `key-segment = 1*(ALPHA / DIGIT / "_" / "-")`
pub(crate) fn is_key(text: &str) -> bool {
    text.chars().all(is_key_character) && !text.split('.').any(str::is_empty)
}

/// What is wrong with the key at `field`.
pub(super) fn check_key(line: &Line<'_>, field: Range<usize>) -> Option<Diagnostic> {
    let key = &line[field.clone()];
    if !is_key(key) {
        return Some(malformed_key(line, field));
    }
    let (dot, _) = key.match_indices('.').nth(limits::KEY_SEGMENTS - 1)?;
    let limit = limits::KEY_SEGMENTS;
    let message = format!("the key has more than the limit of {limit} segments");
    let deep = line.diagnostic(
        codes::KEY_TOO_DEEP,
        field.start + dot + 1..field.end,
        message,
    );
    Some(deep.with_help("nest it less deeply"))
}

fn malformed_key(line: &Line<'_>, field: Range<usize>) -> Diagnostic {
    let key = &line[field.clone()];
    let (at, problem) = match key.char_indices().find(|(_, c)| !is_key_character(*c)) {
        Some((at, c)) => (
            at..at + c.len_utf8(),
            format!("holds {}", quote(&c.to_string())),
        ),
        None if key.is_empty() => (0..0, "is empty".to_owned()),
        None => {
            let leading = key.starts_with('.').then_some(0);
            let dot = leading.or(key.find("..").map(|at| at + 1));
            let dot = dot.unwrap_or(key.len() - 1);
            (dot..dot + 1, "has an empty segment".to_owned())
        }
    };
    let message = match key {
        "" => format!("the key {problem}"),
        _ => format!("the key {} {problem}", quote(key)),
    };
    let invalid = line.diagnostic(codes::INVALID_KEY, within(&field, at), message);
    let guess = key.replace(' ', "_").replace('[', ".").replace(']', "");
    let segments: Vec<_> = guess.split('.').filter(|part| !part.is_empty()).collect();
    let guess = segments.join(".");
    if !is_key(&guess) {
        return invalid.with_help("a key is ASCII letters, digits, `_` and `-`, joined by dots");
    }
    let help = format!("did you mean {}?", quote(&guess));
    let fix = Fix::new(Applicability::Unsafe, [line.edit(field, guess)]);
    invalid.with_help(help).with_fix(fix)
}

/// Whether the start of a file looks like DWD. Its first line must be a record. If that line lacks
/// an outer pipe, the text must also have a required key or `INDEX`.
pub fn sniff(start: &str) -> bool {
    let lines = start.trim_start_matches('\u{feff}').split(['\n', '\r']);
    let mut records = lines.filter(|text| !text.trim().is_empty()).map(|text| {
        let frame = Frame::of(&Line::new(text, 0, 0))?;
        let name = &text[frame.name.clone()];
        let is_landmark = matches!(name, RULE_ID | VERSION) || frame.kind == RecordKind::Index;
        // A Markdown table has outer pipes too, but pads its cells.
        let is_framed = frame.opened && frame.closed && frame.name == frame.first;
        is_key(name).then_some((is_framed, is_landmark))
    });
    match records.next().flatten() {
        Some((false, false)) => records.flatten().any(|(_, is_landmark)| is_landmark),
        first => first.is_some(),
    }
}
