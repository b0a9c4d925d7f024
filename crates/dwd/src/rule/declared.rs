//! What a rule's metadata says about its decision: the hit policy, and the columns of its sheet.
//!
//! ```text
//! |decision.hit_policy|priority|
//! |decision.columns.1.heading|then risk|
//! |decision.columns.1.values|High, Low|
//! |decision.columns.1.default|Low|
//! |decision.columns.2.heading|Notes|
//! |decision.columns.2.notes.W1-3|agreed in March|
//! ```

use std::borrow::Cow;
use std::fmt;
use std::str::FromStr;

use pipetab_core::plumbing::{Place, json, quote};
use pipetab_core::{Code, Diagnostic, Diagnostics, ParseValueError};
use pipetab_feel::plumbing::{Dialect, Literal, Test, quoted};

use crate::codes;
use crate::file::read::frame::is_forbidden;
use crate::file::write::escape_label;
use crate::file::{Entry, Metadata, spelled};

pub(crate) const HIT_POLICY: &str = "decision.hit_policy";
pub(crate) const COLUMNS: &str = "decision.columns.";

/// What a column of a sheet is for.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
pub(crate) enum Heading {
    Scenario,
    If(String),
    Then(String),
    Note(String),
}

impl Heading {
    pub(crate) fn key(&self) -> Option<&str> {
        match self {
            Self::If(key) | Self::Then(key) => Some(key),
            Self::Scenario | Self::Note(_) => None,
        }
    }

    pub(crate) fn parse(text: &str) -> Self {
        let text = text.trim();
        // `_` may replace the space, since names in DTL and TDAT avoid spaces.
        let (word, key) = text
            .split_once(|c: char| c.is_whitespace() || c == '_')
            .unwrap_or((text, ""));
        match (&*word.to_ascii_lowercase(), key.trim()) {
            ("scenario", "") => Self::Scenario,
            (_, "") => Self::Note(text.to_owned()),
            ("if", key) => Self::If(key.to_owned()),
            ("then", key) => Self::Then(key.to_owned()),
            _ => Self::Note(text.to_owned()),
        }
    }
}

impl fmt::Display for Heading {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Scenario => f.write_str("scenario"),
            Self::If(key) => write!(f, "if {key}"),
            Self::Then(key) => write!(f, "then {key}"),
            Self::Note(name) => f.write_str(name),
        }
    }
}

#[derive(Debug, Clone)]
pub(crate) struct SheetColumn {
    pub(crate) heading: Heading,
    /// All the values that its key can have, in order of priority.
    pub(crate) values: Option<Test>,
    /// The output where nothing matches.
    pub(crate) default: Option<Literal<'static>>,
}

impl From<Heading> for SheetColumn {
    fn from(heading: Heading) -> Self {
        Self {
            heading,
            values: None,
            default: None,
        }
    }
}

impl SheetColumn {
    /// The metadata keys and values that declare it as the column at position `at`.
    pub(crate) fn entries(&self, at: usize) -> impl Iterator<Item = (String, String)> + use<> {
        let fields = [
            ("heading", Some(self.heading.to_string())),
            ("values", self.values.as_ref().map(Test::to_string)),
            ("default", self.default.as_ref().map(Literal::as_output)),
        ];
        let entry = move |(field, text): (&str, Option<String>)| {
            Some((column_key(at, field), escape(&text?)))
        };
        fields.into_iter().filter_map(entry)
    }
}

fn column_key(at: usize, field: &str) -> String {
    format!("{COLUMNS}{}.{field}", at + 1)
}

/// The key of a note, by the position of its column and the id of its scenario.
pub(crate) fn note_key(at: usize, scenario: &str) -> String {
    column_key(at, &format!("notes.{}", scenario.replace('.', "-")))
}

/// Escapes text for use as a metadata value. Text that DWD cannot hold becomes a JSON array of one
/// string, since plain quotes already have a meaning in a cell.
pub(crate) fn escape(text: &str) -> String {
    if text.contains(|c| c == '|' || is_forbidden(c)) || text.starts_with("[\"") {
        escape_label(&format!("[{}]", quoted(text)))
    } else {
        text.to_owned()
    }
}

pub(crate) fn unescape(value: &str) -> Cow<'_, str> {
    let inner = value
        .strip_prefix('[')
        .and_then(|rest| rest.strip_suffix(']'));
    let inner = inner.filter(|inner| json::check(inner).is_ok());
    inner.and_then(json::string).unwrap_or(value.into())
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Declared {
    pub(crate) policy: Option<HitPolicy>,
    pub(crate) columns: Vec<SheetColumn>,
}

impl Declared {
    /// The declarations that can be read, without a word about any others.
    pub(crate) fn readable(metadata: &Metadata) -> Self {
        Self::read(metadata, codes::INVALID_DECISION, &mut Diagnostics::new())
    }

    /// Reads the declarations from the metadata. Any that cannot be read is reported with `code`.
    pub(crate) fn read(metadata: &Metadata, code: Code, found: &mut Diagnostics) -> Self {
        let mut refuse = |entry: &Entry, help: String| {
            let message = format!("the value of {} cannot be used", quote(entry.key()));
            let error = Diagnostic::new(code, message);
            found.push(error.at(Place::clone(&entry.place)).with_help(help));
        };
        let policy = metadata.entry(HIT_POLICY).and_then(|entry| {
            let policy = entry.value().parse::<HitPolicy>();
            policy
                .map_err(|error| refuse(entry, error.to_string()))
                .ok()
        });
        let mut columns = Vec::new();
        while let Some(heading) = metadata.get(&column_key(columns.len(), "heading")) {
            let entry = |field| metadata.entry(&column_key(columns.len(), field));
            let values = entry("values").and_then(|entry| {
                let test = Test::parse(&unescape(entry.value()), Dialect::Sheet);
                test.map_err(|help| refuse(entry, help)).ok()?
            });
            let default = entry("default").and_then(|entry| {
                let value = Literal::parse_output(&unescape(entry.value()), Dialect::Sheet);
                value.map_err(|help| refuse(entry, help)).ok()?
            });
            columns.push(SheetColumn {
                heading: Heading::parse(&unescape(heading)),
                values,
                default,
            });
        }
        Self { policy, columns }
    }
}

/// How the scenarios that match make one answer. These are the hit policies of DMN. A rule declares
/// its policy in its metadata, as `decision.hit_policy`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum HitPolicy {
    /// At most one scenario may match.
    Unique,
    /// Several may match, if they give the same outputs.
    Any,
    /// The first match decides.
    First,
    /// The match with the highest priority decides. An output's declared values are listed from
    /// highest priority to lowest.
    Priority,
    /// The outputs of every match, in an order that does not matter.
    Collect,
    /// The outputs of every match, in the order of the scenarios.
    RuleOrder,
    /// The outputs of every match, in the order of their declared values.
    OutputOrder,
    /// The exact sum of each output.
    Sum,
    /// The least value of each output.
    Min,
    /// The greatest value of each output.
    Max,
    /// The number of matches.
    Count,
}

impl HitPolicy {
    /// Every policy.
    pub const ALL: &[Self] = {
        use HitPolicy::*;
        &[
            Unique,
            Any,
            First,
            Priority,
            Collect,
            RuleOrder,
            OutputOrder,
            Sum,
            Min,
            Max,
            Count,
        ]
    };

    /// Its name, such as `first` or `rule-order`.
    pub fn as_str(self) -> &'static str {
        match self {
            Self::Unique => "unique",
            Self::Any => "any",
            Self::First => "first",
            Self::Priority => "priority",
            Self::Collect => "collect",
            Self::RuleOrder => "rule-order",
            Self::OutputOrder => "output-order",
            Self::Sum => "sum",
            Self::Min => "min",
            Self::Max => "max",
            Self::Count => "count",
        }
    }

    pub(crate) fn gives_list(self) -> bool {
        matches!(self, Self::Collect | Self::RuleOrder | Self::OutputOrder)
    }

    pub(crate) fn ranks_outputs(self) -> bool {
        matches!(self, Self::Priority | Self::OutputOrder)
    }
}

impl FromStr for HitPolicy {
    type Err = ParseValueError;

    /// Parses a policy's name in any letter case. A space or `_` may replace the hyphen.
    fn from_str(text: &str) -> Result<Self, ParseValueError> {
        let name = text.trim().to_ascii_lowercase().replace([' ', '_'], "-");
        let policy = Self::ALL.iter().find(|policy| policy.as_str() == name);
        policy.copied().ok_or_else(|| {
            let names = Vec::from_iter(Self::ALL.iter().map(|policy| policy.as_str()));
            ParseValueError::new(text, &format!("a hit policy ({})", names.join(", ")))
        })
    }
}

spelled!(HitPolicy);
