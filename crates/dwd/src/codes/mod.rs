//! The diagnostic codes of DWD.

mod reading;
mod using;

pub(crate) use reading::*;
pub(crate) use using::*;

/// Every diagnostic code that this crate reports.
pub const ALL: &[crate::Code] = &{
    let mut all = [INVALID_ENCODING; reading::ALL.len() + using::ALL.len()];
    let (first, second) = all.split_at_mut(reading::ALL.len());
    first.copy_from_slice(reading::ALL);
    second.copy_from_slice(using::ALL);
    all
};
