//! Converts the library's errors and diagnostics for the classes in `pipetab._diagnostics`.

use std::io;
use std::path::Path;

use pipetab::plumbing::{Given, Language};
use pipetab::{Diagnostics, Error, OptionHint};
use pyo3::prelude::*;
use serde_json::json;

const MODULE: &str = "pipetab._diagnostics";

/// Converts `error` to a Python exception. An exception from a file object is returned unchanged.
pub(crate) fn raise(py: Python<'_>, mut error: Error) -> PyErr {
    let cause = error.io_error();
    if let Some(original) = cause.and_then(|cause| cause.get_ref()?.downcast_ref::<PyErr>()) {
        return original.clone_ref(py);
    }
    let errno = cause.and_then(io::Error::raw_os_error);
    error.respell_options(as_keyword);
    let name = error.input_name().map(Path::as_os_str);
    let arguments = (json!(error).to_string(), error.to_string(), name, errno);
    let exception = py
        .import(MODULE)
        .and_then(|module| module.call_method1("exception", arguments));
    exception.map_or_else(|failure| failure, PyErr::from_value)
}

/// Serializes `found` as JSON, with options spelled as keyword arguments.
pub(crate) fn report(mut found: Diagnostics) -> String {
    found.respell_options(as_keyword);
    json!(found).to_string()
}

/// Passes the warnings in `found` to Python's `warnings` module.
pub(crate) fn warn(py: Python<'_>, name: &Path, found: Diagnostics) -> PyResult<()> {
    if found.is_empty() {
        return Ok(());
    }
    let arguments = (report(found), name.as_os_str());
    py.import(MODULE)?.call_method1("warn_of", arguments)?;
    Ok(())
}

/// Reads the JSON that the Python package makes of keyword arguments.
pub(crate) fn options(py: Python<'_>, json: &str) -> PyResult<Given> {
    let given = Language::Python.read_options(json, false);
    let given = given.map_err(|error| raise(py, error))?;
    warn(py, Path::new("<options>"), given.warnings.clone())?;
    Ok(given)
}

fn as_keyword(option: &OptionHint) -> String {
    Language::Python.hint(option)
}
