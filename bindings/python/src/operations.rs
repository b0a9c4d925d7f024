//! The library's operations, by name.

use pipetab::plumbing::{Call, Language, report};
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::errors;
use crate::files::{Destination, Source, Target};
use crate::worker::Worker;

/// A rule that `load_rule` has read, and that keeps its evaluator between calls.
#[pyclass(frozen, module = "pipetab._native")]
pub(crate) struct Rule(pipetab::Rule);

/// Runs an operation. Returns its output unless that goes to `target`, its report as JSON, and the
/// rule if it loaded one.
#[pyfunction]
pub(crate) fn call<'py>(
    py: Python<'py>,
    name: &str,
    sources: Vec<Source<'_>>,
    target: Option<Target<'_>>,
    options: &str,
    rule: Option<&Rule>,
) -> PyResult<(Bound<'py, PyBytes>, String, Option<Rule>)> {
    let (worker, raise) = (Worker::default(), |error| errors::raise(py, error));
    let inputs = sources.iter().map(|source| source.input(&worker)).collect();
    let mut call = Call::new(name, inputs, options, Language::Python).map_err(raise)?;
    call.rule = rule.map(|rule| rule.0.clone());
    let (mut reply, output) = if let Some(target) = target {
        call.output_name = Some(target.1.clone());
        let reply = Destination::fill(&target, &worker, call, Call::open_output, |call, out| {
            call.run(out)
        })?;
        (reply, Vec::new())
    } else {
        let mut output = Vec::new();
        let work = move || Ok((call.run(&mut output)?, output));
        // Starting a thread takes longer than deciding a case.
        if matches!(name, "evaluate" | "lookup") {
            py.detach(work).map_err(raise)?
        } else {
            worker.run(py, work)?
        }
    };
    let rule = reply.rule.take().map(Rule);
    let report = report(Ok(reply), Language::Python);
    Ok((PyBytes::new(py, &output), report, rule))
}
