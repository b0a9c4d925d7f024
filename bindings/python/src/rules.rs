//! DWD rules.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use pipetab::dwd::{DecisionTable, Document, Evaluator, Facts, LookupError, Missing};
use pipetab::{Diagnostics, Error, ErrorKind};
use pyo3::prelude::*;

use crate::call::Call;
use crate::errors;
use crate::files::Source;
use crate::json::{self, to_json};

/// A rule that has been read and checked.
#[pyclass(frozen, module = "pipetab._native")]
pub(crate) struct Rule {
    input: PathBuf,
    document: Arc<Document>,
}

fn refused(name: &Path, verdict: &str, found: Diagnostics) -> Error {
    errors::because(ErrorKind::Refused, name, verdict, found)
}

fn evaluator<'a>(name: &Path, rule: &'a Document) -> pipetab::Result<Evaluator<'a>> {
    let evaluator = rule.evaluator();
    evaluator.map_err(|found| refused(name, "cannot be evaluated", found))
}

#[pymethods]
impl Rule {
    #[new]
    fn new(py: Python<'_>, source: Source<'_>, options: &str) -> PyResult<Self> {
        let (call, options) = (Call::default(), json::options(options)?);
        let input = source.input(&call)?;
        let (document, warnings) = call.run(py, move || pipetab::read_rule(input, &options))?;
        errors::warn(py, &source.1, warnings)?;
        Ok(Self {
            input: source.1,
            document: Arc::new(document),
        })
    }

    fn text(&self, py: Python<'_>) -> PyResult<String> {
        let refuse =
            |error: pipetab::dwd::WriteError| Error::new(ErrorKind::Refused, error.to_string());
        let text = py.detach(|| self.document.to_text());
        text.map_err(|error| errors::raise(py, refuse(error)))
    }

    fn metadata(&self) -> Vec<(&str, &str)> {
        let entries = self.document.metadata().iter();
        entries.map(|it| (it.key(), it.value())).collect()
    }

    /// The result for each of `cases`, as a JSON array.
    fn evaluate(
        &self,
        py: Python<'_>,
        cases: Vec<Bound<'_, PyAny>>,
        missing_is_false: bool,
    ) -> PyResult<String> {
        let cases = cases.iter().map(json::of).collect::<PyResult<Vec<_>>>()?;
        let missing = match missing_is_false {
            true => Missing::False,
            false => Missing::Unknown,
        };
        let evaluated = py.detach(|| {
            let evaluator = evaluator(&self.input, &self.document)?.missing(missing);
            let (mut warnings, mut results) = (evaluator.warnings().clone(), Vec::new());
            for (number, case) in (1..).zip(&cases) {
                let unfit =
                    |found| refused(&self.input, &format!("cannot decide case {number}"), found);
                let facts: Facts = case.parse().map_err(unfit)?;
                warnings.extend(facts.iter().filter_map(|it| evaluator.check_name(it)));
                results.push(to_json(&evaluator.evaluate(&facts).map_err(unfit)?));
            }
            Ok((format!("[{}]", results.join(",")), warnings))
        });
        self.report(py, evaluated.map_err(|error| errors::raise(py, error))?)
    }

    fn analyze(&self, py: Python<'_>, work_limit: Option<u64>) -> PyResult<String> {
        let (name, rule) = (self.input.clone(), Arc::clone(&self.document));
        let analysed = Call::default().run(py, move || {
            let unfit = |found| refused(&name, "cannot be analysed", found);
            let table = rule.decision_table().map_err(unfit)?;
            let mut warnings = table.check();
            if warnings.has_errors() {
                return Err(unfit(warnings));
            }
            let analysis = table.analyze_within(work_limit.unwrap_or(DecisionTable::WORK_LIMIT));
            let analysis = analysis.map_err(|error| {
                let error = Error::new(ErrorKind::Usage, format!("{}: {error}", name.display()));
                error.with_help("split the rule, or raise `work_limit=`")
            })?;
            warnings.absorb(analysis.warnings().clone());
            Ok((to_json(&analysis), warnings))
        })?;
        self.report(py, analysed)
    }

    fn test(&self, py: Python<'_>, cases: Source<'_>, options: &str) -> PyResult<String> {
        let (call, options) = (Call::default(), json::options(options)?);
        let (name, rule) = (self.input.clone(), Arc::clone(&self.document));
        let input = cases.input(&call)?;
        let work = move || pipetab::test_rule(&evaluator(&name, &rule)?, input, &options);
        let (report, warnings) = call.run(py, work)?;
        errors::warn(py, &cases.1, warnings)?;
        Ok(to_json(&report))
    }

    fn lookup(&self, py: Python<'_>, keys: Vec<(String, String)>) -> PyResult<Vec<String>> {
        let found = py.detach(|| {
            let table = self.document.lookup_table();
            let table = table.map_err(|it| refused(&self.input, "is no lookup table", it))?;
            let entries = table.lookup(keys.iter().map(|(dimension, key)| (&**dimension, &**key)));
            let entries = entries.map_err(|error| {
                let kind = match error {
                    LookupError::UnknownKey { .. } => ErrorKind::Refused,
                    _ => ErrorKind::Usage,
                };
                Error::new(kind, error.to_string()).with_help(error.help())
            })?;
            Ok(entries.iter().map(|it| it.value().to_owned()).collect())
        });
        found.map_err(|error| errors::raise(py, error))
    }
}

impl Rule {
    fn report(&self, py: Python<'_>, (json, warnings): (String, Diagnostics)) -> PyResult<String> {
        errors::warn(py, &self.input, warnings).map(|()| json)
    }
}
