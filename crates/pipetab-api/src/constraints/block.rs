//! What a `[[table]]` of `pipetab.toml` asks for.

use std::path::PathBuf;

use ignore::gitignore::Gitignore;
use pipetab_core::plumbing::{Message, quote};
use pipetab_core::{Code, Diagnostic, Severity, Type, message};
use pipetab_feel::plumbing::Test;
use regex_automata::meta::{BuildError, Regex};

use crate::error::{Error, Result};

#[derive(Clone)]
pub(crate) struct Block {
    /// Its `files`, as written and as compiled.
    pub(crate) globs: Vec<String>,
    pub(crate) matcher: Gitignore,
    /// The message for the case that they match no file.
    pub(crate) unmatched: String,
    /// `None` stands for every table.
    pub(crate) table: Option<String>,
    pub(crate) constraints: Vec<Constraint>,
}

impl Block {
    /// The columns of its `key`, if it has one and covers `table`.
    pub(crate) fn key(&self, table: &str) -> Option<&[String]> {
        let mut constraints = self.constraints.iter();
        let key = constraints.find(|constraint| matches!(constraint.demand, Demand::Key))?;
        let is_covered = self.table.as_ref().is_none_or(|name| name == table);
        is_covered.then_some(&key.columns)
    }
}

/// One demand on some columns of a table, all of which have to exist.
#[derive(Clone)]
pub(crate) struct Constraint {
    pub(crate) columns: Vec<String>,
    pub(crate) demand: Demand,
    pub(crate) severity: Severity,
    /// Such as `pipetab.toml:3`.
    pub(crate) place: String,
}

#[derive(Clone)]
pub(crate) enum Demand {
    /// The table exists.
    Table,
    /// The column exists.
    Column,
    Type(Type),
    MinRows(u64),
    Key,
    Unique,
    Required,
    Values(Test),
    Pattern(Pattern),
    Reference(Reference),
}

impl Constraint {
    /// A diagnostic with the constraint's severity, whose help ends with its place.
    pub(super) fn broken(
        &self,
        code: Code,
        problem: String,
        help: impl Into<Message>,
    ) -> Diagnostic {
        let help = message![help.into(), format!(" (see {})", self.place)];
        Diagnostic::new(code, problem)
            .with_help(help)
            .at_most(self.severity)
    }

    pub(crate) fn reference(&self) -> Option<&Reference> {
        match &self.demand {
            Demand::Reference(reference) => Some(reference),
            _ => None,
        }
    }
}

/// The columns in which the values of some others have to be.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(crate) struct Reference {
    pub(crate) file: Option<PathBuf>,
    pub(crate) table: Option<String>,
    pub(crate) to: Vec<String>,
}

/// A regular expression that has to match a whole text.
#[derive(Clone)]
pub(crate) struct Pattern {
    pub(super) text: String,
    pub(super) regex: Regex,
}

impl Pattern {
    pub(crate) fn new(text: &str) -> Result<Self> {
        let wrong = |error: BuildError| {
            // The crate's message draws the pattern on several lines, and ends with the reason.
            let drawn = error.syntax_error().map(ToString::to_string);
            let reason = drawn.as_deref().and_then(|drawn| drawn.lines().last());
            let reason =
                reason.map_or("it is too large", |line| line.trim_start_matches("error: "));
            Error::usage(
                format!("{} is not a pattern: {reason}", quote(text)),
                "write a regular expression in single quotes, with no look-around or back-reference",
            )
        };
        // Alone first, since `a)|(b` would be valid within the brackets, and escape the anchors.
        Regex::new(text).map_err(wrong)?;
        let regex = Regex::new(&format!(r"\A(?:{text})\z")).map_err(wrong)?;
        Ok(Self {
            text: text.to_owned(),
            regex,
        })
    }
}
