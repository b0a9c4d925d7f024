//! What is known about one case, by name.

mod json;
mod reader;

use std::ops::Range;
use std::sync::Arc;

use pipetab_core::{Code, Diagnostic};

use json::FactsText;
pub use reader::FactsReader;

use crate::Truth;

/// The facts of one case. They belong to no rule: an [`Evaluator`](crate::Evaluator) gives the
/// names their meaning.
///
/// Build them with [`with`](Self::with), parse a JSON object with [`str::parse`], or read many
/// with a [`FactsReader`].
#[derive(Debug, Clone, Default)]
pub struct Facts {
    facts: Vec<Fact>,
    line: Option<u64>,
}

/// A name and its value.
#[derive(Debug, Clone)]
pub struct Fact {
    name: String,
    pub(crate) value: FactContent,
    spans: Option<FactSpans>,
}

/// Where the two halves of a fact stand in their JSON.
#[derive(Debug, Clone)]
struct FactSpans {
    source: Arc<FactsText>,
    name: Range<usize>,
    value: Range<usize>,
}

/// The value of a fact: made from a `bool`, a [`Truth`], a number, text, or an `Option` of one.
///
/// It is held as text, so `"12.50"` is an exact number and `"true"` is true.
#[derive(Debug, Clone)]
pub struct FactValue(FactContent);

#[derive(Debug, Clone)]
pub(crate) enum FactContent {
    Null,
    Text(String),
    /// A JSON array or object, which is a mistake only if the rule asks for it.
    Compound,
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

pub(crate) fn word_for(truth: Truth) -> &'static str {
    let found = WORDS.iter().find(|(_, known)| *known == truth);
    found.expect("each truth value has a word").0
}

impl Facts {
    /// No facts.
    pub fn new() -> Self {
        Self::default()
    }

    /// Adds a fact, named by a condition's id or sentence, or by the `key` of a comparison.
    #[must_use]
    pub fn with(mut self, name: impl Into<String>, value: impl Into<FactValue>) -> Self {
        self.facts.push(Fact {
            name: name.into(),
            value: value.into().0,
            spans: None,
        });
        self
    }

    /// The facts, in the order given.
    pub fn iter(&self) -> impl Iterator<Item = &Fact> {
        self.facts.iter()
    }

    /// The line on which their JSON object opens, if they were read from one.
    pub fn line(&self) -> Option<u64> {
        self.line
    }
}

impl Fact {
    /// Its name as given.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub(crate) fn at_name(&self, code: Code, message: String) -> Diagnostic {
        self.at(|spans| &spans.name, Diagnostic::new(code, message))
    }

    pub(crate) fn at_value(&self, code: Code, message: String) -> Diagnostic {
        self.at(|spans| &spans.value, Diagnostic::new(code, message))
    }

    fn at(&self, half: fn(&FactSpans) -> &Range<usize>, diagnostic: Diagnostic) -> Diagnostic {
        match &self.spans {
            Some(spans) => diagnostic.at(spans.source.place(half(spans).clone())),
            None => diagnostic,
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
                Self(FactContent::Text(value.to_string()))
            }
        }
    )+};
}

from_spelling!(&str, String, bool, i32, i64, u32, u64, usize, f64);
