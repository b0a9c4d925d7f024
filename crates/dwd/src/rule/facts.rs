//! What is known about one case, by name.

use std::borrow::Cow;
use std::ops::Range;
use std::str::FromStr;
use std::sync::Arc;

use foldhash::{HashSet, HashSetExt as _};
use pipetab_core::plumbing::{Line, Place, json, quote};
use pipetab_core::{Code, Diagnostic, Diagnostics, Row, Value};

use super::declared::Heading;
use crate::codes;
use crate::file::Truth;

/// The facts of one case. They are not tied to a rule: an [`Evaluator`](crate::Evaluator) gives the
/// names their meaning.
///
/// Build them with [`with`](Self::with), parse a JSON object with [`str::parse`], or read many
/// with a [`FactsReader`](crate::FactsReader).
#[derive(Debug, Clone, Default)]
pub struct Facts {
    facts: Vec<Fact>,
    line: Option<u64>,
}

/// A name and its value.
#[derive(Debug, Clone)]
pub struct Fact {
    name: Piece,
    pub(crate) value: FactContent,
    origin: Origin,
}

#[derive(Debug, Clone)]
enum Origin {
    Program,
    /// A row of a table, on this line.
    Row(u64),
    /// JSON text, with the ranges of the fact's name and value in it.
    Json {
        source: Arc<FactsText>,
        name: Range<usize>,
        value: Range<usize>,
    },
}

/// The text of a name or a value. Usually it need not be copied out of its JSON.
#[derive(Debug, Clone)]
pub(crate) enum Piece {
    Own(String),
    InSource(Range<usize>),
}

/// The value of a fact: made from a `bool`, a [`Truth`], a number, text, or an `Option` of one.
///
/// It is held as text, so `"12.50"` is an exact number and `"true"` is true.
#[derive(Debug, Clone)]
pub struct FactValue(FactContent);

#[derive(Debug, Clone)]
pub(crate) enum FactContent {
    Null,
    Text(Piece),
    /// A JSON array or object, which is a mistake only if the rule asks for it.
    Compound(Piece),
}

/// How facts spell the truth values.
const WORDS: [(&str, Truth); 4] = [
    ("true", Truth::True),
    ("false", Truth::False),
    ("unknown", Truth::Unknown),
    ("both", Truth::Both),
];

pub(crate) fn truth_of(text: &str) -> Option<Truth> {
    let found = WORDS.iter().find(|(word, _)| *word == text);
    found.map(|(_, truth)| *truth)
}

/// A cell of any type as text, unless it is null. A JSON string is its text.
pub(crate) fn cell_text(row: Row<'_>, column: usize) -> Option<String> {
    match row.get(column)? {
        Value::Null => None,
        Value::Json(json) => Some(
            json::string(json.as_str())
                .unwrap_or(json.as_str().into())
                .into(),
        ),
        value => Some(value.to_string()),
    }
}

pub(crate) fn word_for(truth: Truth) -> &'static str {
    let found = WORDS.iter().find(|(_, known)| *known == truth);
    found.expect("each truth value has a word").0
}

impl Facts {
    /// An empty set of facts.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a fact, named by a condition's id or sentence, or by the `key` of a comparison.
    #[must_use]
    pub fn with(mut self, name: impl Into<String>, value: impl Into<FactValue>) -> Self {
        self.facts.push(Fact {
            name: Piece::Own(name.into()),
            value: value.into().0,
            origin: Origin::Program,
        });
        self
    }

    /// The facts in a row of a table, each named by its column. A blank cell gives no fact. A
    /// column headed `if KEY` gives the fact `KEY`, and one headed `then KEY` is ignored.
    pub fn from_row(row: Row<'_>) -> Self {
        let line = row.line().unwrap_or(row.number());
        let fact = |(at, column): (usize, &pipetab_core::Column)| {
            let text = cell_text(row, at).filter(|text| !text.trim().is_empty())?;
            // A heading without a space, such as `if_index`, is more likely the name of a fact.
            let has_space = column.name().contains(' ');
            let name = match has_space.then(|| Heading::parse(column.name())) {
                Some(Heading::Then(_)) => return None,
                Some(Heading::If(key)) => key,
                _ => column.name().to_owned(),
            };
            let is_object = text.starts_with('{') && json::check(&text).is_ok();
            Some(Fact {
                name: Piece::Own(name),
                value: if is_object || row.get(at)?.as_array().is_some() {
                    FactContent::Compound(Piece::Own(text))
                } else {
                    FactContent::Text(Piece::Own(text))
                },
                origin: Origin::Row(line),
            })
        };
        let columns = row.schema().columns().iter().enumerate();
        Self {
            facts: columns.filter_map(fact).collect(),
            line: Some(line),
        }
    }

    /// Makes facts from names and texts. Diagnostics about them point at `line`.
    pub(crate) fn on_line(line: u64, given: &[(&str, String)]) -> Self {
        let fact = |(name, text): &(&str, String)| Fact {
            name: Piece::Own(name.to_string()),
            value: FactContent::Text(Piece::Own(text.clone())),
            origin: Origin::Row(line),
        };
        let facts = given.iter().map(fact).collect();
        Self { facts, line: None }
    }

    /// The facts, in the order given.
    pub fn iter(&self) -> impl Iterator<Item = &Fact> {
        self.facts.iter()
    }

    /// The line of the row or JSON object that the facts were read from, if any.
    pub fn line(&self) -> Option<u64> {
        self.line
    }
}

impl Fact {
    /// Its name as given.
    pub fn name(&self) -> &str {
        self.text(&self.name)
    }

    #[inline]
    pub(crate) fn text<'a>(&'a self, piece: &'a Piece) -> &'a str {
        match (piece, &self.origin) {
            (Piece::Own(text), _) => text,
            (Piece::InSource(range), Origin::Json { source, .. }) => &source.text[range.clone()],
            (Piece::InSource(_), _) => unreachable!("only JSON gives such a piece"),
        }
    }

    /// Whether JSON gave its value as something other than a string.
    pub(crate) fn is_typed(&self) -> bool {
        matches!(&self.origin, Origin::Json { source, value, .. } if source.text.as_bytes()[value.start] != b'"')
    }

    /// If the value is an object, its members as facts with dotted names, such as `buyer.age`.
    pub(crate) fn members(&self) -> Result<Vec<Self>, Diagnostic> {
        let mut members = match (&self.value, &self.origin) {
            (FactContent::Compound(json), _) if !self.text(json).starts_with('{') => Vec::new(),
            (FactContent::Compound(Piece::InSource(range)), Origin::Json { source, .. }) => {
                source.facts(range.clone())?.facts
            }
            (FactContent::Compound(Piece::Own(json)), Origin::Row(line)) => {
                let source = FactsText::new(json.clone(), *line, 0);
                source.facts(0..source.text.len())?.facts
            }
            _ => Vec::new(),
        };
        for member in &mut members {
            member.name = Piece::Own([self.name(), ".", member.name()].concat());
        }
        Ok(members)
    }

    pub(crate) fn at_name(&self, code: Code, message: String) -> Diagnostic {
        self.at(0, Diagnostic::new(code, message))
    }

    pub(crate) fn at_value(&self, code: Code, message: String) -> Diagnostic {
        self.at(1, Diagnostic::new(code, message))
    }

    fn at(&self, half: usize, diagnostic: Diagnostic) -> Diagnostic {
        match &self.origin {
            Origin::Json {
                source,
                name,
                value,
            } => diagnostic.at(source.place([name, value][half].clone())),
            Origin::Row(line) => diagnostic.at(Place::point(*line, 1)),
            Origin::Program => diagnostic,
        }
    }
}

impl From<Truth> for FactValue {
    fn from(truth: Truth) -> Self {
        word_for(truth).into()
    }
}

impl<T: Into<FactValue>> From<Option<T>> for FactValue {
    /// `None` is unknown.
    fn from(value: Option<T>) -> Self {
        value.map_or(Self(FactContent::Null), Into::into)
    }
}

macro_rules! from_spelling {
    ($($type:ty),+) => {$(
        impl From<$type> for FactValue {
            fn from(value: $type) -> Self {
                Self(FactContent::Text(Piece::Own(value.to_string())))
            }
        }
    )+};
}

from_spelling!(&str, String, bool, i32, i64, u32, u64, usize, f64);

/// Whole lines of a file of facts.
#[derive(Debug)]
pub(super) struct FactsText {
    pub(super) text: String,
    first_line: u64,
    offset: u64,
    /// Where each line but the first starts.
    breaks: Vec<usize>,
}

impl FactsText {
    /// `text` starts line `first_line`, at byte `offset` of its file.
    pub(super) fn new(mut text: String, first_line: u64, offset: u64) -> Arc<Self> {
        // With the trailing whitespace gone, JSON that ends early is reported on its last line.
        text.truncate(text.trim_ascii_end().len());
        let breaks = text.match_indices('\n').map(|(at, _)| at + 1).collect();
        Arc::new(Self {
            text,
            first_line,
            offset,
            breaks,
        })
    }

    /// The number and the start of the line that holds byte `at`.
    fn line(&self, at: usize) -> (u64, usize) {
        let before = self.breaks.partition_point(|&start| start <= at);
        let start = self.breaks[..before].last().copied().unwrap_or(0);
        (self.first_line + before as u64, start)
    }

    /// The place of as much of `range` as lies on one line.
    pub(super) fn place(&self, range: Range<usize>) -> Place {
        let (number, start) = self.line(range.start);
        let text = self.text[start..].lines().next().unwrap_or_default();
        let within = |at: usize| (at - start).min(text.len());
        Line::new(text, number, self.offset + start as u64)
            .place(within(range.start)..within(range.end))
    }

    /// The range of a value that was borrowed from the text.
    pub(super) fn range(&self, part: &str) -> Range<usize> {
        json::range_in(&self.text, part)
    }

    /// Checks that `range` is one JSON value.
    pub(super) fn check(&self, range: Range<usize>) -> Result<(), Diagnostic> {
        json::check(&self.text[range.clone()]).map_err(|error| {
            let at = range.start + error.at.start..range.start + error.at.end;
            self.invalid(
                at,
                format!("the facts are not valid JSON: {}", error.reason),
            )
        })
    }

    pub(super) fn invalid(&self, range: Range<usize>, message: impl Into<String>) -> Diagnostic {
        Diagnostic::new(codes::INVALID_FACTS, message)
            .at(self.place(range))
            .with_help(r#"write the facts of a case as one object, such as {"is a member": true}"#)
    }

    /// The facts of the object that fills `range`.
    pub(super) fn facts(self: &Arc<Self>, range: Range<usize>) -> Result<Facts, Diagnostic> {
        let text = &self.text[range.clone()];
        let start = range.end - text.trim_ascii_start().len();
        let (mut facts, mut end, mut is_flat) =
            (Vec::with_capacity(text.len().min(512) / 8), start, true);
        let read = json::each_member(text, |name, value, _| {
            facts.push(self.fact(name, value)?);
            end = self.range(value).end;
            is_flat &= !value.starts_with(['{', '[']);
            Ok(())
        });
        // Reading the members has checked everything except their depth and the text after the
        // object.
        if !matches!(read, Some(Ok(())))
            || !is_flat
            || self.text[end..range.end].trim_ascii() != "}"
        {
            self.check(range.clone())?;
        }
        read.ok_or_else(|| self.invalid(start..range.end, "this is not a JSON object"))??;
        let mut names = HashSet::with_capacity(facts.len());
        if let Some(again) = facts.iter().find(|fact| !names.insert(fact.name())) {
            let message = format!("{} is given twice", quote(again.name()));
            let twice = again.at_name(codes::DUPLICATE_FACT, message);
            return Err(twice.with_help("remove one of the two"));
        }
        Ok(Facts {
            facts,
            line: Some(self.line(start).0),
        })
    }

    fn fact(self: &Arc<Self>, name: &str, value: &str) -> Result<Fact, Diagnostic> {
        let text = |part| match json::scalar(part) {
            Some(Cow::Borrowed(text)) => Ok(Piece::InSource(self.range(text))),
            Some(Cow::Owned(text)) => Ok(Piece::Own(text)),
            None => Err(self.invalid(self.range(part), "this string has half of a surrogate pair")),
        };
        Ok(Fact {
            name: text(name)?,
            value: match value.as_bytes() {
                b"null" => FactContent::Null,
                [b'{' | b'[', ..] => FactContent::Compound(Piece::InSource(self.range(value))),
                _ => FactContent::Text(text(value)?),
            },
            origin: Origin::Json {
                source: Arc::clone(self),
                name: self.range(name),
                value: self.range(value),
            },
        })
    }
}

impl FromStr for Facts {
    type Err = Diagnostics;

    /// Reads one JSON object.
    fn from_str(json: &str) -> Result<Self, Diagnostics> {
        let source = FactsText::new(json.to_owned(), 1, 0);
        Ok(source.facts(0..source.text.len())?)
    }
}
