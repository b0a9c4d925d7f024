//! What it takes to run a rule on files: its cases, its tests, and a large lookup table.

mod cases;
pub(crate) mod dmn;

use dwd::plumbing::Tester;
use dwd::{Document, Evaluator, LookupTable, TestReport};
use pipetab_core::Diagnostics;

pub use cases::{Cases, read_cases};

use crate::error::{Error, Result};
use crate::input::Input;
use crate::options::Options;
use crate::read::read_rule_with;

/// Tries a rule on a table of cases in any format, and gives the report with the table's warnings.
///
/// Each column `if KEY` holds a fact, and each column `then KEY` the value that is expected.
///
/// ```
/// use pipetab::{Format, Input, Options};
///
/// let (options, mut dwd) = (Options::default(), Vec::new());
/// let sheet = Input::bytes("if age,then fee\n< 18,5\n>= 18,20\n");
/// pipetab::convert(sheet, Format::Dwd, &mut dwd, &options)?;
/// let (rule, _) = pipetab::read_rule(Input::bytes(dwd), &options)?;
///
/// let cases = Input::bytes("if age,then fee\n17,20\n");
/// let (report, _) = pipetab::test_rule(&rule.evaluator()?, cases, &options)?;
/// assert_eq!(report.failures()[0].actual(), "5");
/// assert_eq!(report.unreached(), ["2"]);
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
///
/// If the table cannot be read, has no cases, or has a heading or a fact that does not fit the
/// rule. A case that gets another answer is no error.
pub fn test_rule(
    evaluator: &Evaluator<'_>,
    cases: Input,
    options: &Options,
) -> Result<(TestReport, Diagnostics)> {
    let name = cases.name.clone();
    let invalid = |found| Error::invalid(&name).with_diagnostics(&name, found);
    let (mut reader, schema) = cases::open_table(cases, options)?;
    let mut tester = Tester::new(evaluator, &schema).map_err(invalid)?;
    let mut found = options.empty_diagnostics();
    while let Some(row) = reader.next_row()? {
        if let Err(errors) = tester.case(row) {
            found.absorb(errors);
        }
    }
    cases::expect_end(&mut reader)?;
    found.absorb(reader.warnings().clone());
    match found.has_errors() {
        true => Err(invalid(found)),
        false => Ok((tester.finish().map_err(invalid)?, found)),
    }
}

/// As [`read_rule`](crate::read_rule) for one [lookup](LookupTable::lookup), in far less memory if
/// the table is large. The whole file is checked, but values at other keys may be left out.
///
/// `keys` is shown the table's dimensions, and gives the pairs of a dimension and a key.
///
/// # Errors
///
/// If the input cannot be read, or is no valid rule.
pub fn read_lookup<'k>(
    input: Input,
    options: &Options,
    keys: impl FnOnce(&LookupTable<'_>) -> Vec<(&'k str, &'k str)>,
) -> Result<(Document, Diagnostics)> {
    read_rule_with(input, options, |bytes, found| {
        dwd::plumbing::read_for_lookup(bytes, found, keys)
    })
}
