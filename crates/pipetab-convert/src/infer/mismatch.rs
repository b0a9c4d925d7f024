//! Cells that do not fit the type of their column, and how they are reported.

use std::borrow::Cow;
use std::collections::HashSet;
use std::sync::{Arc, Mutex};

use pipetab_core::plumbing::{
    Message, Place, did_you_mean, did_you_mean_value, lock, option, quote,
};
use pipetab_core::{Code, Diagnostic, Diagnostics, Schema, Type, message};

use super::codes;
use super::notices::Ambiguity;
use super::parser::CellParser;
use crate::output::codes::ASSUMED_UTC;

/// Why a text gives no value.
#[derive(Debug)]
pub(crate) enum Mismatch {
    /// It does not resemble the type.
    Type,
    /// It resembles the type, but is invalid for this reason.
    Value(Cow<'static, str>),
    /// The zone has no such time, or has it twice.
    NotInZone(String),
    /// It has more than one reading.
    Unsettled(Ambiguity),
    /// It stands for null, which is worth only a notice.
    NullWord,
}

impl Mismatch {
    pub(super) fn because(reason: impl Into<Cow<'static, str>>) -> Self {
        Self::Value(reason.into())
    }

    fn diagnostic(self, subject: &str, text: &str, ty: &Type) -> Diagnostic {
        let (value, noun) = (quote(text), ty.noun());
        let retype = || {
            message![
                "mend the value, or give the column another type with ",
                option("schema")
            ]
        };
        let (code, problem, help) = match (self, ty) {
            (Self::Type, Type::Enum(values)) => {
                let nearest = did_you_mean_value(text, values.iter().map(String::as_str));
                let problem = format!("is not a value of {}", quote(&ty.to_string()));
                (
                    codes::MISFIT,
                    problem,
                    nearest.map_or_else(retype, Message::from),
                )
            }
            (Self::Type, Type::Array(_)) => (
                codes::MISFIT,
                format!("is not an array of type `{ty}`"),
                retype(),
            ),
            (Self::Type, _) => (codes::MISFIT, format!("is not {noun}"), retype()),
            (Self::Value(why), _) => (codes::MISFIT, format!("is not {noun}: {why}"), retype()),
            (Self::NotInZone(why), _) => (
                codes::MISFIT,
                format!("does not name one moment: {why}"),
                message![
                    "write its offset after it, or give ",
                    option("assume_tz"),
                    " a fixed one such as `+01:00`"
                ],
            ),
            (Self::Unsettled(ambiguity), _) => (
                codes::UNSETTLED,
                ambiguity.problem().to_owned(),
                ambiguity.help(),
            ),
            (Self::NullWord, _) => (
                codes::ASSUMED_NULL,
                "is read as null, as are later words like it".to_owned(),
                "to keep such words, give the column the type `s`".into(),
            ),
        };
        Diagnostic::new(code, format!("{subject}: {value} {problem}")).with_help(help)
    }
}

/// A table's name, a column's position, and what was said about it.
type Topic = (String, usize, Code);

/// The once-per-column diagnostics that have already been reported.
#[derive(Debug, Clone, Default)]
pub(crate) struct ReportedOnce(Arc<Mutex<HashSet<Topic>>>);

/// The mismatches of one batch.
#[derive(Debug, Default)]
pub(crate) struct Mismatches {
    met: HashSet<(usize, Code)>,
    /// The batch's first once-per-column diagnostics. Only when earlier batches are done is it
    /// known whether to report them.
    firsts: Vec<(Topic, Diagnostic)>,
    refused: bool,
}

impl Mismatches {
    /// Notes the cell `text` in `column` of `schema`. `locate` gives the words that name it in a
    /// message, and its place.
    #[cold]
    pub(crate) fn add(
        &mut self,
        mismatch: Mismatch,
        text: &str,
        (schema, column): (&Schema, usize),
        locate: impl FnOnce() -> (String, Option<Place>),
        diagnostics: &mut Diagnostics,
    ) {
        self.refused |= !matches!(mismatch, Mismatch::NullWord);
        let once = match mismatch {
            Mismatch::NullWord => Some(codes::ASSUMED_NULL),
            Mismatch::Unsettled(_) => Some(codes::UNSETTLED),
            _ => None,
        };
        if once.is_some_and(|code| !self.met.insert((column, code))) {
            return;
        }
        let (subject, place) = locate();
        let ty = schema.columns()[column].ty();
        let diagnostic = mismatch.diagnostic(&subject, text, ty).at(place);
        match once {
            Some(code) => {
                (self.firsts).push(((schema.name().to_owned(), column, code), diagnostic))
            }
            None => diagnostics.push(diagnostic),
        }
    }

    /// Warns, once for each column, if `parser` has to assume that the cell `text` is in UTC.
    #[inline]
    pub(crate) fn check_zone(
        &mut self,
        parser: &CellParser,
        text: &str,
        (schema, column): (&Schema, usize),
        place: impl FnOnce() -> Option<Place>,
    ) {
        if parser.assumes_utc(text) && self.met.insert((column, ASSUMED_UTC)) {
            let warning = assumed_utc(schema.columns()[column].name()).at(place());
            let topic = (schema.name().to_owned(), column, ASSUMED_UTC);
            self.firsts.push((topic, warning));
        }
    }

    /// Whether a value is missing from the batch, which must then go no further.
    pub(crate) fn is_refused(&self) -> bool {
        self.refused
    }

    /// Reports the diagnostics that no earlier batch has reported. Call it in the order of the
    /// batches.
    pub(crate) fn finish(self, reported: &ReportedOnce, diagnostics: &mut Diagnostics) {
        let mut reported = lock(&reported.0);
        for (topic, diagnostic) in self.firsts {
            if reported.insert(topic) {
                diagnostics.push(diagnostic);
            }
        }
    }
}

/// The warning for times with no zone on their way to TDAT.
pub(crate) fn assumed_utc(column: &str) -> Diagnostic {
    let message = format!(
        "column {} has times with no zone, which TDAT takes for UTC",
        quote(column)
    );
    Diagnostic::new(ASSUMED_UTC, message).with_help(Ambiguity::Zone.help())
}

/// The error for a name in `--schema` that is not among `names`.
pub(crate) fn unknown_column<'a>(
    name: &str,
    names: impl Iterator<Item = &'a str> + Clone,
) -> Diagnostic {
    const MOST: usize = 12;
    let help = did_you_mean(name, names.clone()).unwrap_or_else(|| {
        let mut listed: Vec<_> = names.clone().take(MOST).map(quote).collect();
        listed.extend(names.clone().nth(MOST).map(|_| "…".to_owned()));
        match listed.is_empty() {
            true => "the table has no columns".to_owned(),
            false => format!("the columns are {}", listed.join(", ")),
        }
    });
    let message = message![
        option("schema"),
        format!(" names {}, but there is no such column", quote(name))
    ];
    Diagnostic::new(codes::UNKNOWN_COLUMN, message).with_help(help)
}
