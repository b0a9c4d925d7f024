//! Checking a file.

use std::path::PathBuf;

use dwd::plumbing::Identity;
use pipetab_core::Diagnostics;
use serde::ser::{Serialize, SerializeStruct, Serializer};

use crate::constraints::{self, Contract, Text};
use crate::error::{ErrorKind, Result};
use crate::format::NativeFormat;
use crate::input::Input;
use crate::job::Job;
use crate::options::Options;

/// Finds every mistake in a DWD, DTL or TDAT file. DTL and TDAT are checked in constant memory.
///
/// For a sealed file, it checks everything that needs no key. That catches accidental changes. To
/// catch a forgery, use [`verify`](crate::verify).
///
/// With [`Options::config`], it also checks the constraints that cover the input's name, and the
/// references of other files to it. Their keys are held in memory. An encrypted table is checked
/// only if [`Options::secret`] or [`Options::identity`] is set.
///
/// ```
/// use pipetab::{Input, Options};
///
/// let checked = pipetab::validate(Input::bytes("t\n|n:i\n|x\n"), &Options::default())?;
/// assert!(!checked.passed());
/// let mistake = checked.diagnostics().iter().next().unwrap();
/// assert_eq!(mistake.code().as_str(), "tdat/invalid-integer");
/// assert_eq!(mistake.location().unwrap().line(), 3);
/// # Ok::<(), pipetab::Error>(())
/// ```
///
/// # Errors
///
/// Fails if the input cannot be read, or is in none of these formats, or if a `[[table]]` of the
/// configuration matches no file. A file with mistakes is not an error: check
/// [`Validation::passed`].
pub fn validate(input: Input, options: &Options) -> Result<Validation> {
    let name = input.name.clone();
    let options = &*options.with_settings();
    let mut referring = Vec::new();
    let checked = Job::new(&name, options).run(|job| {
        match &options.config {
            // A secret has a use here, which is to check the constraints of an encrypted table.
            Some(_) => options.without_decryption().forbid_keys("validate")?,
            None => options.forbid_keys("validate")?,
        }
        let contract = Contract::for_validating(&name, options)?;
        let again = input.again();
        let (format, input) = input.detect_native(options)?;
        if let Some(contract) = contract.filter(|_| format != NativeFormat::Dwd) {
            let text = Text::new(format, input, again, contract.reads_twice())?;
            let findings = contract.check(text, &mut job.found)?;
            job.found.absorb(findings.own);
            referring = findings.referring;
            return Ok(None);
        }
        let (bytes, found) = (input.into_bytes(), &mut job.found);
        let rule = match format {
            NativeFormat::Dwd => dwd::plumbing::identify(bytes, found),
            _ => (format.check(bytes, options.thread_count(), found)).map(|()| None),
        };
        rule.map_err(|error| job.unreadable(error))
    });
    let (rule, mut diagnostics) = match checked {
        // A damaged archive stops the reading, but is reported like any other mistake in the file.
        Err(error) if error.kind() == ErrorKind::Invalid => (None, error.into_diagnostics()),
        checked => checked?,
    };
    let mut by_file = Vec::new();
    if !referring.is_empty() {
        by_file.push((name.clone(), diagnostics.clone()));
        constraints::add_referring(&mut diagnostics, &referring);
        by_file.extend(referring);
    }
    Ok(Validation {
        name,
        strict: options.strict,
        diagnostics,
        by_file,
        rule,
    })
}

/// What [`validate`] found in one file. It serializes as `passed` and `diagnostics`.
#[derive(Debug)]
#[must_use = "the input is invalid unless this has `passed`"]
pub struct Validation {
    pub(crate) name: PathBuf,
    strict: bool,
    pub(crate) diagnostics: Diagnostics,
    /// The same diagnostics, each under the file that it is about. It is empty if all are about
    /// this one.
    pub(crate) by_file: Vec<(PathBuf, Diagnostics)>,
    /// The id and version of a valid rule, for finding duplicates in other files.
    pub(crate) rule: Option<Identity>,
}

impl Validation {
    /// Whether the file has no errors. With [`Options::strict`], it must have no warnings either.
    pub fn passed(&self) -> bool {
        !self.diagnostics.fail(self.strict)
    }

    /// The errors, warnings and infos.
    pub fn diagnostics(&self) -> &Diagnostics {
        &self.diagnostics
    }

    /// The errors, warnings and infos.
    pub fn into_diagnostics(self) -> Diagnostics {
        self.diagnostics
    }
}

impl Serialize for Validation {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_struct("Validation", 2)?;
        object.serialize_field("passed", &self.passed())?;
        object.serialize_field("diagnostics", &self.diagnostics)?;
        object.end()
    }
}
