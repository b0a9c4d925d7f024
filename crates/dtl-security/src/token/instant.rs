//! Comparing timestamps exactly.

use std::time::Duration;

use dtl::Timestamp;
use pipetab_core::plumbing::datetime::DateTime;
use time::OffsetDateTime;

const NANOSECOND_DIGITS: usize = 9;

/// A point in time, whatever the offset and however many digits it was written with.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Instant {
    /// Since 1970.
    nanoseconds: i128,
    /// The digits after those. Without trailing zeros, they sort as their values do.
    finer: String,
}

impl Instant {
    pub(super) fn now() -> Self {
        Self {
            nanoseconds: OffsetDateTime::now_utc().unix_timestamp_nanos(),
            finer: String::new(),
        }
    }

    /// The longest `Duration` is below 2^94 nanoseconds, so this cannot overflow.
    pub(super) fn plus(&self, duration: Duration) -> Self {
        Self {
            nanoseconds: self.nanoseconds + duration.as_nanos().cast_signed(),
            finer: self.finer.clone(),
        }
    }
}

impl From<&Timestamp<'_>> for Instant {
    fn from(timestamp: &Timestamp<'_>) -> Self {
        let text = timestamp.to_string();
        let parts = DateTime::parse(&text).expect("a Timestamp is checked when it is made");
        let (seconds, fraction) = parts.unix_time();
        let padded = format!("{fraction:0<NANOSECOND_DIGITS$}");
        let (coarse, finer) = padded.split_at(NANOSECOND_DIGITS);
        let shift_in = |sum: i128, digit: u8| sum * 10 + i128::from(digit - b'0');
        Self {
            nanoseconds: coarse.bytes().fold(seconds.into(), shift_in),
            finer: finer.to_owned(),
        }
    }
}
