//! The periods of pandas, which it stores as their distance from the start of 1970.

use std::fmt::Write;

use pipetab_core::plumbing::datetime;

use super::spell::{date, timestamp};
use super::value_type::{Clock, Digits};
use crate::arrow::Loss;

/// The unit that periods are counted in.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Period {
    Year,
    Quarter,
    Month,
    /// A week that ends this many days after Sunday.
    Week(i64),
    Day,
    BusinessDay,
    /// A number of ticks, and how many decimal digits of a second a tick has.
    Time(i64, Digits),
}

impl Period {
    /// The unit of a frequency such as `M`, `2D` or `Q-DEC`.
    #[cfg_attr(not(feature = "parquet"), expect(dead_code))]
    pub(crate) fn parse(frequency: &str) -> Option<Self> {
        const DAYS: [&str; 7] = ["SUN", "MON", "TUE", "WED", "THU", "FRI", "SAT"];
        let frequency = frequency.trim_start_matches(|c: char| c.is_ascii_digit());
        let (unit, anchor) = frequency.split_once('-').unwrap_or((frequency, DAYS[0]));
        Some(match unit {
            "Y" | "A" | "YE" => Self::Year,
            "Q" | "QE" => Self::Quarter,
            "M" | "ME" => Self::Month,
            "W" => Self::Week(DAYS.iter().position(|&day| day == anchor)? as i64),
            "D" => Self::Day,
            "B" => Self::BusinessDay,
            "h" | "H" => Self::Time(3600, 0),
            "min" | "T" => Self::Time(60, 0),
            "s" | "S" => Self::Time(1, 0),
            "ms" | "L" => Self::Time(1, 3),
            "us" | "U" => Self::Time(1, 6),
            "ns" | "N" => Self::Time(1, 9),
            _ => return None,
        })
    }

    /// Appends the period with this number. On a loss, nothing is appended.
    pub(super) fn spell(self, number: i64, out: &mut String) -> Result<(), Box<Loss>> {
        let too_far = || Loss::new("the period is outside the years 0 to 9999", "null");
        let small = || i32::try_from(number).map(i64::from).map_err(|_| too_far());
        let year_and_part = |parts: i64| {
            let year = Some(1970 + small()?.div_euclid(parts)).filter(|it| (0..=9999).contains(it));
            year.map(|year| (year, number.rem_euclid(parts) + 1))
                .ok_or_else(too_far)
        };
        match self {
            Self::Year => _ = write!(out, "{:04}", year_and_part(1)?.0),
            Self::Quarter => {
                year_and_part(4).map(|(year, part)| _ = write!(out, "{year:04}Q{part}"))?
            }
            Self::Month => {
                year_and_part(12).map(|(year, part)| _ = write!(out, "{year:04}-{part:02}"))?
            }
            // 1970 started on a Thursday, in week 1.
            Self::Week(end) => {
                let start = (small()? - 1) * 7 - 3 + end;
                let (first, last) = (date(start)?, date(start + 6)?);
                let _ = write!(out, "{first}/{last}");
            }
            Self::Day => datetime::write_date(date(small()?)?, out),
            Self::BusinessDay => {
                let since_monday = small()? + 3;
                let days = since_monday.div_euclid(5) * 7 + since_monday.rem_euclid(5) - 3;
                datetime::write_date(date(days)?, out);
            }
            Self::Time(ticks, digits) => {
                let ticks = number.checked_mul(ticks).ok_or_else(too_far)?;
                timestamp(0, ticks, digits, &Clock::Unknown, out)?;
            }
        }
        Ok(())
    }
}
