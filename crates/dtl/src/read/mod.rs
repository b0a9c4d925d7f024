//! The reader, with a module for each area of the grammar.

mod bad_value;
mod cell;
mod file_header;
mod open_table;
mod pasted;
mod row;
mod scan;
mod schema;
mod table_header;

use std::ops::Range;

use pipetab_core::Diagnostics;
use pipetab_core::plumbing::{Line, lexer};

use crate::{Applicability, codes};
pub(crate) use cell::ignores_padding;
pub use file_header::{Checksum, FirstLine, HeaderField, SecondLine};
pub use scan::{Dtl, opened_scanner, scanner};
pub use schema::parse_schema;
pub use table_header::{TableHeader, is_table_header};

pub(crate) const PADDING: [char; 2] = [' ', '\t'];

/// `range` without its padding. Any padding is reported as a warning, in which `what` names the
/// padded thing.
fn unpadded(
    line: &Line<'_>,
    range: Range<usize>,
    what: &str,
    diagnostics: &mut Diagnostics,
) -> Range<usize> {
    let inner = line.trim(range.clone(), &PADDING);
    if inner != range {
        let warning = line.diagnostic(
            codes::PADDING,
            range,
            format!("whitespace around {what} is ignored"),
        );
        let warning = warning.with_help("remove it");
        diagnostics.push(warning.with_replacement(Applicability::Safe, &line[inner.clone()]));
    }
    inner
}

/// The end of `range` without a trailing comment and the whitespace before that.
pub(crate) fn before_comment(line: &str, range: Range<usize>) -> usize {
    lexer::trailing_comment(line, range.clone()).unwrap_or(range.end)
}
