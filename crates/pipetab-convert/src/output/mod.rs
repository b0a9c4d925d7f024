//! Code that the writers of several formats share.

pub(crate) mod codes;
pub(crate) mod names;
pub(crate) mod notices;
pub(crate) mod page_header;
pub(crate) mod plain_text;

use pipetab_core::plumbing::number::Decimal;

/// Whether the float in `cell` can be recovered from `value`, the double nearest to it.
#[inline]
pub fn is_exact_double(cell: &str, value: f64) -> bool {
    // A normal double keeps any 15 digits.
    if cell.len() <= f64::DIGITS as usize && (value.is_normal() || value == 0.0) {
        return true;
    }
    let mut buffer = zmij::Buffer::new();
    let kept = buffer.format_finite(value);
    let number = |text| Decimal::parse(text).expect("a float is checked before it enters a batch");
    kept == cell || number(kept).compare(&number(cell)).is_eq()
}
