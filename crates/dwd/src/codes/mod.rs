//! The diagnostic codes of DWD.

mod deciding;
mod reading;
mod using;

pub(crate) use deciding::*;
pub(crate) use reading::*;
pub(crate) use using::*;

/// Every diagnostic code that this crate reports.
pub const ALL: &[crate::Code] = &{
    let mut all = [INVALID_ENCODING; reading::ALL.len() + using::ALL.len() + deciding::ALL.len()];
    let (first, rest) = all.split_at_mut(reading::ALL.len());
    let (second, third) = rest.split_at_mut(using::ALL.len());
    first.copy_from_slice(reading::ALL);
    second.copy_from_slice(using::ALL);
    third.copy_from_slice(deciding::ALL);
    all
};
