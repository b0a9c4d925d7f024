//! Giving a rule a hit policy, and the values of its keys.

use std::str::FromStr;

use pipetab_core::plumbing::{Place, quote};
use pipetab_core::{Diagnostic, Diagnostics, ParseValueError};
use pipetab_feel::plumbing::{Dialect, Test, split_list};

use super::declared::{Heading, HitPolicy, SheetColumn};
use super::logic::Logic;
use super::{declared, suggest};
use crate::codes;
use crate::file::{Document, Entry};

/// All the values that an input or an output can have, in order of priority.
///
/// It parses from `KEY=VALUES`, where the values are written as in a cell of a sheet:
/// `risk=Low,High` or `age=[0..130]`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DeclaredValues {
    key: String,
    values: Test,
}

impl FromStr for DeclaredValues {
    type Err = ParseValueError;

    fn from_str(text: &str) -> Result<Self, ParseValueError> {
        let refuse = |advice: &str| ParseValueError::new(text, &format!("`KEY=VALUES`: {advice}"));
        let example = "write it as in `risk=Low,High`";
        let (key, values) = text.split_once('=').ok_or_else(|| refuse(example))?;
        // Here a comma always separates two values, so `100,200` is not mistaken for one number.
        let values = split_list(values).join(", ");
        let values = Test::parse(&values, Dialect::Sheet).map_err(|advice| refuse(&advice))?;
        Ok(Self {
            key: key.trim().to_owned(),
            values: values.ok_or_else(|| refuse(example))?,
        })
    }
}

impl Document {
    /// The same rule with this hit policy, and with the `values` of some keys declared.
    ///
    /// ```
    /// use dwd::model::{Table, Type};
    /// use dwd::{Answer, Document, Facts, HitPolicy};
    ///
    /// let sheet = Table::builder("fees")
    ///     .column("if age", Type::String)
    ///     .column("then fee", Type::String)
    ///     .row(["< 18".into(), "4.50".into()])
    ///     .row(["-".into(), "20".into()])
    ///     .build()?;
    /// let rule = Document::from_grid(&sheet)?.declare(Some(HitPolicy::First), &[])?;
    ///
    /// let evaluator = rule.evaluator()?;
    /// let child = evaluator.evaluate(&Facts::new().with("age", 9))?;
    /// let Some(Answer::One(outputs)) = child.result() else { panic!() };
    /// assert_eq!(outputs.get("fee"), Some("4.50"));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if `values` names a key that the rule lacks, or the resulting rule could not be
    /// [run](Self::evaluator).
    pub fn declare(
        self,
        policy: Option<HitPolicy>,
        values: &[DeclaredValues],
    ) -> Result<Self, Diagnostics> {
        let mut found = Diagnostics::new();
        let rule = Declarations { policy, values }.apply(self, &mut found);
        Self::concluded(rule, found)
    }
}

/// What to declare in a rule. It overrides whatever the rule declares itself.
#[derive(Debug, Clone, Copy, Default)]
pub struct Declarations<'a> {
    /// The hit policy.
    pub policy: Option<HitPolicy>,
    /// The declared values of some keys. If a key is given twice, the later entry wins.
    pub values: &'a [DeclaredValues],
}

impl Declarations<'_> {
    /// Whether there is nothing to declare.
    pub fn is_empty(self) -> bool {
        self.policy.is_none() && self.values.is_empty()
    }

    /// Adds the declarations to the rule's metadata. Returns `None` if they do not suit the rule.
    pub fn apply(self, rule: Document, found: &mut Diagnostics) -> Option<Document> {
        let (rule, mistakes) = self.declare(rule);
        let is_sound = !mistakes.has_errors();
        // Drop the locations, since the rule's line numbers may not be those of the input.
        for mistake in mistakes {
            let unplaced = Diagnostic::new(mistake.code(), mistake.message());
            found.push(rewritten(&mistake, unplaced));
        }
        is_sound.then_some(rule)
    }

    /// Adds the declarations to the rule's metadata. Also returns everything that would keep the
    /// rule from running as it was meant to.
    pub(crate) fn declare(self, mut rule: Document) -> (Document, Diagnostics) {
        let mut found = Diagnostics::new();
        let mut entries = Vec::new();
        if let Some(policy) = self.policy {
            entries.push((declared::HIT_POLICY.to_owned(), policy.to_string()));
        }
        if !self.values.is_empty()
            && let Ok(table) = rule.decision_table()
        {
            let columns = self.columns(&Logic::new(&table), &mut found);
            for (at, column) in columns.iter().enumerate() {
                entries.extend(column.entries(at));
            }
        }
        for (key, value) in entries {
            rule.set(Entry {
                key: key.into(),
                value: value.into(),
                place: Box::new(Place::point(1, 1)),
            });
        }
        found.absorb(match rule.decision_table() {
            Ok(table) => Logic::new(&table).found,
            Err(errors) => errors,
        });
        (rule, found)
    }

    /// The columns of the rule's sheet, with the values declared.
    fn columns(self, logic: &Logic, found: &mut Diagnostics) -> Vec<SheetColumn> {
        let mut columns = logic.declared.columns.clone();
        let inputs = logic.axes.iter().map(|axis| Heading::If(axis.key.clone()));
        for heading in inputs.chain(logic.outputs.keys.keys().cloned().map(Heading::Then)) {
            if !columns.iter().any(|column| column.heading == heading) {
                columns.push(heading.into());
            }
        }
        for DeclaredValues { key, values } in self.values {
            let mut is_known = false;
            for column in &mut columns {
                if column.heading.key() == Some(key) {
                    column.values = Some(values.clone());
                    is_known = true;
                }
            }
            if !is_known {
                let keys = columns.iter().filter_map(|column| column.heading.key());
                let message = format!(
                    "values are declared for {}, which is not a key of the rule",
                    quote(key)
                );
                let error = Diagnostic::new(codes::INVALID_DECISION, message);
                found.push(error.with_help(suggest(key, keys, std::iter::empty())));
            }
        }
        columns
    }
}

/// `new` with the help of `old`. If `old` has no location to replace, it is returned unchanged.
pub(crate) fn rewritten(old: &Diagnostic, new: Diagnostic) -> Diagnostic {
    match (old.location(), old.help()) {
        (None, _) => old.clone(),
        (_, Some(help)) => new.with_help(help),
        (_, None) => new,
    }
}
