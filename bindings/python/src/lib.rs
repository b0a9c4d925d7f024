//! `pipetab._native`, which translates between the library and the Python package around it.
//!
//! Options come in as JSON, and results and diagnostics go out as JSON. Only rows are converted here.

mod capsule;
mod errors;
mod files;
mod from_python;
mod operations;
mod scan;
mod tables;
mod to_python;
mod worker;

use std::ffi::OsString;
use std::io::{self, Write};

use pyo3::prelude::*;

/// Runs the `pipetab` command, and returns its exit status.
#[pyfunction]
fn run_command(py: Python<'_>, arguments: Vec<OsString>) -> u8 {
    py.detach(|| {
        let status = pipetab_cli::run(&arguments);
        // Rust flushes at the end of `main`, but Python is the program here. The command has
        // already reported any failure to write.
        let _ = io::stdout().flush();
        status
    })
}

#[pymodule]
mod _native {
    use pyo3::prelude::*;

    #[pymodule_export]
    use super::from_python::exact_json;
    #[pymodule_export]
    use super::operations::{Rule, call};
    #[pymodule_export]
    use super::run_command;
    #[pymodule_export]
    use super::scan::Scan;
    #[pymodule_export]
    use super::tables::{Table, dump, load, split_dtl};
    #[pymodule_export]
    use super::to_python::RowMaker;

    #[pymodule_init]
    fn init(module: &Bound<'_, PyModule>) -> PyResult<()> {
        pipetab_cli::prepare();
        module.add("MOST_KEY_BYTES", pipetab::plumbing::MOST_KEY_BYTES)?;
        module.add("VERSION", env!("CARGO_PKG_VERSION"))
    }
}
