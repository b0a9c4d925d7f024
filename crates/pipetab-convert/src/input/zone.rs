//! The time zone of `--assume-tz`.

use std::str::FromStr;

use jiff::civil;
use jiff::tz::{AmbiguousOffset, Offset, TimeZone};
use pipetab_core::plumbing::datetime::{self, DateTime};
use pipetab_core::plumbing::quote;

/// `UTC`, a fixed offset such as `+01:00`, or a place such as `Europe/Oslo`.
#[derive(Debug, Clone, PartialEq)]
pub struct Zone(TimeZone);

impl Zone {
    /// UTC.
    pub const UTC: Self = Self(TimeZone::UTC);

    /// Appends a time that has no zone as a timestamp in this one, or says why it is none.
    pub fn write(&self, moment: &DateTime<'_>, out: &mut String) -> Result<(), String> {
        let offset = self.offset(moment)?;
        moment.write_local(out);
        datetime::write_offset(offset, out);
        Ok(())
    }

    /// Minutes east of UTC.
    fn offset(&self, moment: &DateTime<'_>) -> Result<i16, String> {
        let ((year, month, day), (hour, minute, second)) =
            (moment.local.to_calendar_date(), moment.local.as_hms());
        let [month, day, hour, minute, second] =
            [month.into(), day, hour, minute, second].map(u8::cast_signed);
        let local = civil::DateTime::new(year as i16, month, day, hour, minute, second, 0)
            .map_err(|error| error.to_string())?;
        let reason = match self.0.to_ambiguous_timestamp(local).offset() {
            AmbiguousOffset::Unambiguous { offset } if offset.seconds() % 60 == 0 => {
                return Ok((offset.seconds() / 60) as i16);
            }
            AmbiguousOffset::Unambiguous { .. } => "the offset from UTC was not whole minutes then",
            AmbiguousOffset::Gap { .. } => "the clocks skipped that time",
            AmbiguousOffset::Fold { .. } => "the clocks showed that time twice",
        };
        Err(format!(
            "in {}, {reason}",
            self.0.iana_name().unwrap_or("this zone")
        ))
    }
}

impl FromStr for Zone {
    type Err = String;

    fn from_str(name: &str) -> Result<Self, String> {
        let fixed = datetime::parse_offset(if name.eq_ignore_ascii_case("UTC") {
            "Z"
        } else {
            name
        });
        let zone = match fixed {
            Ok(minutes) => Offset::from_seconds(i32::from(minutes) * 60).map(TimeZone::fixed),
            Err(_) => TimeZone::get(name),
        };
        let unknown = || {
            format!(
                "unknown zone {}; write `UTC`, an offset such as `+01:00`, or a name such as `Europe/Oslo`",
                quote(name)
            )
        };
        zone.ok()
            .filter(|zone| !zone.is_unknown())
            .map(Self)
            .ok_or_else(unknown)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn in_zone(zone: &Zone, local: &str) -> Result<String, String> {
        let mut text = String::new();
        zone.write(&DateTime::parse(local).unwrap(), &mut text)
            .map(|()| text)
    }

    #[test]
    fn fixed_zones_need_no_database() {
        assert_eq!(
            in_zone(&"utc".parse().unwrap(), "2026-01-01T10:00").unwrap(),
            "2026-01-01T10:00:00Z"
        );
        assert_eq!(
            in_zone(&"-0330".parse().unwrap(), "2026-01-01T10:00:00.50").unwrap(),
            "2026-01-01T10:00:00.50-03:30"
        );
        assert!("Europe/Atlantis".parse::<Zone>().is_err());
    }

    #[test]
    fn a_time_around_a_change_of_clocks_is_not_guessed() {
        let zone = Zone(TimeZone::posix("CET-1CEST,M3.5.0,M10.5.0/3").unwrap());
        assert_eq!(
            in_zone(&zone, "2026-07-01T12:00").unwrap(),
            "2026-07-01T12:00:00+02:00"
        );
        assert!(
            in_zone(&zone, "2026-03-29T02:30")
                .unwrap_err()
                .contains("skipped")
        );
        assert!(
            in_zone(&zone, "2026-10-25T02:30")
                .unwrap_err()
                .contains("twice")
        );
    }
}
