//! Loading a rule, and running it.

mod cases;
pub(crate) mod dmn;

use std::io::{self, Read};
use std::path::{Path, PathBuf};
use std::sync::{Arc, OnceLock};

use dwd::plumbing::Tester;
use dwd::{
    Analysis, DecisionTable, Document, Evaluation, Evaluator, LookupEntry, LookupError,
    LookupTable, Missing, TestReport,
};
use pipetab_core::plumbing::option;
use pipetab_core::{Diagnostics, message};

pub use cases::{Cases, Decisions, read_cases};

use crate::error::{Error, ErrorKind, Result};
use crate::format::{Format, NativeFormat};
use crate::input::Input;
use crate::job::Job;
use crate::options::Options;

/// Reads a whole DWD file, and returns the rule with its warnings.
///
/// ```
/// use pipetab::{Input, Options};
///
/// let text = "|rule_id|0b9d6c1e-52aa-4f07-8c3d-6e1f7a904b25|\n|ruledata_version|1.0.0|\n";
/// let (rule, warnings) = pipetab::read_rule(Input::bytes(text), &Options::default())?;
/// assert_eq!(rule.document().version().major, 1);
/// assert!(warnings.is_empty());
/// # Ok::<(), pipetab::Error>(())
/// ```
///
/// # Errors
///
/// Fails if the input cannot be read, or is not a valid rule.
pub fn read_rule(input: Input, options: &Options) -> Result<(Rule, Diagnostics)> {
    read_with(input, options, |bytes, found| {
        dwd::plumbing::read(bytes, found)
    })
}

/// Like [`read_rule`], but for a single [lookup](LookupTable::lookup), which takes far less memory
/// if the table is large. The whole file is checked, but values at other keys may be left out.
///
/// `keys` is called with a table that has the dimensions, and returns the `(dimension, key)` pairs
/// to look up.
///
/// # Errors
///
/// Fails if the input cannot be read, or is not a valid rule.
pub fn read_lookup<'k>(
    input: Input,
    options: &Options,
    keys: impl FnOnce(&LookupTable<'_>) -> Vec<(&'k str, &'k str)>,
) -> Result<(Rule, Diagnostics)> {
    read_with(input, options, |bytes, found| {
        dwd::plumbing::read_for_lookup(bytes, found, keys)
    })
}

fn read_with(
    mut input: Input,
    options: &Options,
    read: impl FnOnce(&mut dyn Read, &mut Diagnostics) -> io::Result<Option<Document>>,
) -> Result<(Rule, Diagnostics)> {
    Job::new(&input.name, options).run(|job| {
        options.forbid_keys("read_rule")?;
        options.forbid_ignored_errors()?;
        if !input.resembles(NativeFormat::Dwd)? {
            // Hide the input's text, since it may be a key or a passphrase given in the wrong
            // place.
            job.found = crate::codes::concealing(job.found.fork());
        }
        let document = read(&mut input.open_as(Format::Dwd)?, &mut job.found);
        let document = document.map_err(|error| job.unreadable(error))?;
        let document = document.filter(|_| !job.found.fail(options.strict));
        let document = document.ok_or_else(|| job.invalid())?;
        Ok(Rule {
            prepared: Arc::new(Prepared::new(document, |_| Evaluators::default())),
            name: job.name.clone(),
        })
    })
}

/// A DWD file that has been read and checked; see [`read_rule`].
///
/// ```
/// use pipetab::{Format, Input, Options, dwd::Facts};
///
/// let (options, mut dwd) = (Options::default(), Vec::new());
/// let sheet = Input::bytes("if age,then fee\n< 18,5\n>= 18,20\n");
/// pipetab::convert(sheet, Format::Dwd, &mut dwd, &options)?;
/// let (rule, _) = pipetab::read_rule(Input::bytes(dwd), &options)?;
///
/// let evaluator = rule.evaluator(&options)?;
/// let evaluation = evaluator.evaluate(&Facts::new().with("age", "9"))?;
/// assert_eq!(evaluation.matched()[0].scenario(), "1");
///
/// let (report, _) = rule.test(Input::bytes("if age,then fee\n17,20\n"), &options)?;
/// assert_eq!(report.failures()[0].actual(), "5");
/// assert_eq!(report.unreached(), ["2"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
#[derive(Debug, Clone)]
pub struct Rule {
    name: PathBuf,
    prepared: Arc<Prepared>,
}

/// An evaluator for each value of [`Missing`], made when it is first needed.
type Evaluators<'a> = [OnceLock<Result<Evaluator<'a>, Diagnostics>>; 2];

self_cell::self_cell!(
    /// A document, with the evaluators that borrow from it. Making one takes far longer than
    /// evaluating a case.
    struct Prepared {
        owner: Document,
        #[not_covariant]
        dependent: Evaluators,
    }
    impl {Debug}
);

impl Rule {
    /// Its metadata and its table.
    pub fn document(&self) -> &Document {
        self.prepared.borrow_owner()
    }

    /// Prepares the rule to evaluate any number of cases. [`Options::missing`] sets the value of a
    /// condition for which no fact is given.
    ///
    /// # Errors
    ///
    /// Fails if the rule has no decision table, or has a condition that cannot be understood.
    pub fn evaluator(&self, options: &Options) -> Result<Evaluator<'_>> {
        let evaluator = self.document().evaluator();
        let evaluator = evaluator.map_err(|found| self.refused("cannot be evaluated", found))?;
        Ok(evaluator.missing(options.missing))
    }

    pub(crate) fn name(&self) -> &Path {
        &self.name
    }

    /// Calls `work` with an evaluator that the rule keeps for later calls.
    pub(crate) fn with_evaluator<T>(
        &self,
        options: &Options,
        work: impl FnOnce(&Evaluator<'_>) -> Result<T>,
    ) -> Result<T> {
        self.prepared.with_dependent(|document, evaluators| {
            let slot = &evaluators[usize::from(options.missing == Missing::False)];
            match slot.get_or_init(|| Ok(document.evaluator()?.missing(options.missing))) {
                Ok(evaluator) => work(evaluator),
                Err(found) => Err(self.refused("cannot be evaluated", found.clone())),
            }
        })
    }

    /// Evaluates each case, which is a JSON object, and calls `each` with the result. Returns the
    /// warnings.
    pub(crate) fn evaluate<'c>(
        &self,
        cases: impl IntoIterator<Item = &'c str>,
        options: &Options,
        mut each: impl FnMut(&Evaluation<'_>),
    ) -> Result<Diagnostics> {
        self.with_evaluator(options, |evaluator| {
            let mut warnings = options.empty_diagnostics();
            warnings.absorb(evaluator.warnings().clone());
            let mut decisions = Decisions::warning_of_every_case(evaluator);
            for (number, case) in (1_u64..).zip(cases) {
                let unfit = |found| {
                    let verdict = format!("{} cannot decide case {number}", self.name.display());
                    Error::new(ErrorKind::Refused, verdict).with_diagnostics("<facts>", found)
                };
                let facts = case.parse().map_err(unfit)?;
                let evaluation = decisions.decide(&facts, |warning| warnings.push(warning));
                each(&evaluation.map_err(unfit)?);
                if warnings.fail(options.strict) {
                    return Err(unfit(warnings));
                }
            }
            Ok(warnings)
        })
    }

    /// Finds the rule's gaps, conflicts and redundant scenarios, and calls `take` with them.
    /// Returns the result of `take`, and the warnings.
    ///
    /// # Errors
    ///
    /// Fails as [`evaluator`](Self::evaluator) does, and with [`ErrorKind::Usage`] if the analysis
    /// takes more steps than [`Options::work_limit`].
    pub fn analyze<T>(
        &self,
        options: &Options,
        take: impl FnOnce(&DecisionTable<'_>, &Analysis<'_>) -> T,
    ) -> Result<(T, Diagnostics)> {
        let unfit = |found| self.refused("cannot be analysed", found);
        let table = self.document().decision_table().map_err(unfit)?;
        let mut warnings = table.check();
        if warnings.has_errors() {
            return Err(unfit(warnings));
        }
        let analysis = table.analyze_within(options.work_limit).map_err(|error| {
            let help = message![
                "nothing is known about its gaps or conflicts; split the rule, or raise ",
                option("work_limit")
            ];
            Error::usage(format!("{}: {error}", self.name.display()), help)
                .with_diagnostics(&self.name, warnings.clone())
        })?;
        warnings.absorb(analysis.warnings().clone());
        Ok((take(&table, &analysis), warnings))
    }

    /// Tests the rule on a table of cases in any format. Returns the report, and the warnings from
    /// reading the table.
    ///
    /// Each column named `if KEY` holds a fact, and each column named `then KEY` holds the expected
    /// value.
    ///
    /// # Errors
    ///
    /// Fails if the table cannot be read, has no cases, or has a heading or a fact that does not
    /// fit the rule. A case with the wrong answer is not an error: the report lists it.
    pub fn test(&self, cases: Input, options: &Options) -> Result<(TestReport, Diagnostics)> {
        let (name, evaluator) = (cases.name.clone(), self.evaluator(options)?);
        let invalid = |found| Error::invalid(&name).with_diagnostics(&name, found);
        let (mut reader, schema) = cases::open_table(cases, options)?;
        let mut tester = Tester::new(&evaluator, &schema).map_err(invalid)?;
        let mut found = options.empty_diagnostics();
        while let Some(row) = reader.next_row()? {
            if let Err(errors) = tester.case(row) {
                found.absorb(errors);
            }
        }
        reader.expect_end(cases::FOLLOWED)?;
        found.absorb(reader.warnings().clone());
        if found.has_errors() {
            return Err(invalid(found));
        }
        Ok((tester.finish().map_err(invalid)?, found))
    }

    /// Returns the values of the rule's lookup table at these `(dimension, key)` pairs.
    ///
    /// # Errors
    ///
    /// Fails if the file is not a lookup table, or lacks one of the dimensions or keys.
    pub fn lookup<'k>(
        &self,
        keys: impl IntoIterator<Item = (&'k str, &'k str)>,
    ) -> Result<Vec<String>> {
        let table = self.lookup_table()?;
        let entries = Self::entries(&table, keys)?;
        Ok(entries
            .iter()
            .map(|entry| entry.value().to_owned())
            .collect())
    }

    /// The first half of [`lookup`](Self::lookup), for a caller that also wants each value's keys.
    #[doc(hidden)]
    pub fn lookup_table(&self) -> Result<LookupTable<'_>> {
        let table = self.document().lookup_table();
        table.map_err(|found| self.refused("cannot be used as a lookup table", found))
    }

    /// The second half. Only a key that the table lacks gives [`ErrorKind::Refused`].
    #[doc(hidden)]
    pub fn entries<'t, 'a, 'k>(
        table: &'t LookupTable<'a>,
        keys: impl IntoIterator<Item = (&'k str, &'k str)>,
    ) -> Result<Vec<&'t LookupEntry<'a>>> {
        table.lookup(keys).map_err(|error| {
            let kind = match error {
                LookupError::UnknownKey { .. } => ErrorKind::Refused,
                _ => ErrorKind::Usage,
            };
            Error::new(kind, error.to_string()).with_help(error.help())
        })
    }

    fn refused(&self, verdict: &str, errors: Diagnostics) -> Error {
        Error::judging(ErrorKind::Refused, &self.name, verdict).with_diagnostics(&self.name, errors)
    }
}
