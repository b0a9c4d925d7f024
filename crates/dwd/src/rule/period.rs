//! Where and when a rule is in effect.

use std::str::FromStr;
use std::time::SystemTime;

use indexmap::IndexMap;
use jiff::tz::AmbiguousOffset::{Fold, Gap, Unambiguous};
use jiff::tz::{Offset, TimeZone};
use jiff::{SignedDuration, Timestamp, civil};
use pipetab_core::plumbing::datetime::DateTime;
use pipetab_core::plumbing::number::is_digits;
use pipetab_core::plumbing::{IS_HOSTED, Place, datetime, misspelled, quote, zone_offset};
use pipetab_core::{Code, Diagnostic, Diagnostics, ParseValueError};

use crate::codes;
use crate::file::{Document, Entry, Metadata};

pub(crate) const IN_EFFECT: &str = "in_effect";

/// A time at which to ask whether a rule [is in effect](Document::is_in_effect).
///
/// Make it from a [`SystemTime`], or parse it from an ISO date or timestamp. A moment without a
/// zone is read in the zone of each rule, and a date means the start of that day.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Moment {
    local: civil::DateTime,
    /// Minutes east of UTC.
    offset: Option<i16>,
    is_day: bool,
}

impl Moment {
    /// The time since 1970. If a clock change makes the local time ambiguous or skips it, `late`
    /// picks the later instant.
    fn instant(self, zone: &TimeZone, late: bool) -> SignedDuration {
        let epoch = civil::date(1970, 1, 1).at(0, 0, 0, 0);
        let seconds = match self.offset {
            Some(minutes) => i32::from(minutes) * 60,
            None => match zone.to_ambiguous_timestamp(self.local).offset() {
                Unambiguous { offset } => offset,
                Gap { before, after } | Fold { before, after } if late => before.min(after),
                Gap { before, after } | Fold { before, after } => before.max(after),
            }
            .seconds(),
        };
        self.local.duration_since(epoch) - SignedDuration::from_secs(seconds.into())
    }

    /// The last instant that it stands for, which for a date is the end of the day.
    fn end(mut self, zone: &TimeZone) -> SignedDuration {
        if self.is_day {
            self.local = self.local.end_of_day();
        }
        self.instant(zone, true)
    }
}

impl FromStr for Moment {
    type Err = ParseValueError;

    fn from_str(text: &str) -> Result<Self, ParseValueError> {
        let is_day = datetime::parse_date(text).is_ok();
        let full = if is_day {
            format!("{text}T00:00")
        } else {
            text.replacen(' ', "T", 1)
        };
        let read = || {
            let moment = DateTime::parse(&full).ok()?;
            let mut local = String::new();
            let fraction = moment.fraction.get(..9).unwrap_or(moment.fraction);
            DateTime { fraction, ..moment }.write_local(&mut local);
            Some(Self {
                local: local.parse().ok()?,
                offset: moment.offset,
                is_day,
            })
        };
        let expected =
            "a date or a time that exists, written like `2026-03-31` or `2026-03-31T09:30Z`";
        read().ok_or_else(|| ParseValueError::new(text, expected))
    }
}

impl From<SystemTime> for Moment {
    fn from(time: SystemTime) -> Self {
        let furthest = if time < SystemTime::UNIX_EPOCH {
            Timestamp::MIN
        } else {
            Timestamp::MAX
        };
        Self {
            local: Offset::UTC.to_datetime(time.try_into().unwrap_or(furthest)),
            offset: Some(0),
            is_day: false,
        }
    }
}

/// One element of `in_effect`.
#[derive(Debug, Default)]
struct Period {
    /// The places in the field `in`, which may list several.
    places: Vec<String>,
    country: Option<String>,
    subcountry: Option<String>,
    starts: Vec<Moment>,
    ends: Vec<Moment>,
    zone: Option<String>,
}

impl Period {
    /// The fields that [`Self::add`] knows.
    const FIELDS: [&str; 9] = [
        "in",
        "country",
        "subcountry",
        "from",
        "start",
        "to",
        "end",
        "tz",
        "timezone",
    ];

    fn add(&mut self, field: &str, value: &str) -> Result<(), String> {
        let moment = || value.parse::<Moment>().map_err(|error| error.to_string());
        match field {
            "in" => self.places.extend(value.split(',').map(code)),
            // An element may be just a place, as in `|in_effect.1|NO|`.
            "" if starts_with_country(value) => self.add("in", value)?,
            "country" => self.country = Some(code(value)),
            "subcountry" => self.subcountry = Some(code(value)),
            "from" | "start" => self.starts.push(moment()?),
            "to" | "end" => self.ends.push(moment()?),
            "tz" => self.zone = Some(checked_zone(value)?),
            // The specification's example has a timestamp under `timezone`. Such a value is
            // ignored.
            "timezone" if value.parse::<Moment>().is_err() => {
                self.zone.get_or_insert(checked_zone(value)?);
            }
            _ => {}
        }
        Ok(())
    }

    fn covers(&self, place: &str) -> bool {
        let is_within = |area: &String| {
            let rest = place.strip_prefix(area.as_str());
            rest.is_some_and(|rest| rest.is_empty() || rest.starts_with('-'))
        };
        let area = match (&self.country, &self.subcountry) {
            (Some(country), Some(part)) if !part.contains('-') => Some(format!("{country}-{part}")),
            (country, part) => part.clone().or(country.clone()),
        };
        area.iter().all(is_within) && (self.places.is_empty() || self.places.iter().any(is_within))
    }

    fn spans(&self, at: Moment) -> bool {
        let zone = self.zone.as_deref().and_then(zone).unwrap_or(TimeZone::UTC);
        let at = at.instant(&zone, false);
        self.starts
            .iter()
            .all(|start| start.instant(&zone, false) <= at)
            && self.ends.iter().all(|end| at <= end.end(&zone))
    }
}

fn starts_with_country(value: &str) -> bool {
    let first = value.split(['-', ',']).next().unwrap_or_default();
    first.len() == 2 && first.bytes().all(|byte| byte.is_ascii_alphabetic())
}

fn code(place: &str) -> String {
    place.trim().to_uppercase()
}

fn fixed_zone(name: &str) -> Option<TimeZone> {
    let is_utc = name.eq_ignore_ascii_case("UTC");
    let minutes = datetime::parse_offset(if is_utc { "Z" } else { name }).ok()?;
    Offset::from_seconds(i32::from(minutes) * 60)
        .ok()
        .map(TimeZone::fixed)
}

fn zone(name: &str) -> Option<TimeZone> {
    fixed_zone(name).or_else(|| TimeZone::get(name).ok().filter(|zone| !zone.is_unknown()))
}

fn checked_zone(name: &str) -> Result<String, String> {
    let is_known = if IS_HOSTED {
        fixed_zone(name).is_some() || zone_offset(name, 0).is_some()
    } else {
        zone(name).is_some()
    };
    is_known.then(|| name.to_owned()).ok_or_else(|| {
        let name = quote(name);
        format!("{name} is not `UTC`, an offset such as `+01:00`, or a zone such as `Europe/Oslo`")
    })
}

/// The first part of a dotted key, and the rest.
fn first_part(key: &str) -> (&str, &str) {
    key.split_once('.').unwrap_or((key, ""))
}

/// The number of the element and the name of its field, if `key` is under `in_effect`.
fn element_and_field(key: &str) -> Option<(&str, &str)> {
    let (IN_EFFECT, rest) = first_part(key) else {
        return None;
    };
    let numbered = Some(first_part(rest)).filter(|(index, _)| is_digits(index));
    let (index, field) = numbered.unwrap_or(("", rest));
    // `in` may be an array of its own.
    let is_place = field.starts_with("in.");
    Some((index, if is_place { "in" } else { field }))
}

/// The periods among `entries`. What cannot be read is reported with `code`.
fn periods<'a>(
    entries: impl Iterator<Item = &'a Entry>,
    code: Code,
    found: &mut Diagnostics,
) -> Vec<Period> {
    let mut periods: IndexMap<_, Period> = IndexMap::new();
    for entry in entries {
        let Some((index, field)) = element_and_field(entry.key()) else {
            continue;
        };
        let (period, value) = (periods.entry(index).or_default(), entry.value().trim());
        if !value.is_empty()
            && let Err(help) = period.add(field, value)
        {
            let message = format!("the value of {} cannot be read", quote(entry.key()));
            let unreadable = Diagnostic::new(code, message).at(Place::clone(&entry.place));
            found.push(unreadable.with_help(help));
        }
    }
    periods.into_values().collect()
}

/// Notes each date and zone that cannot be read, and each misspelled field.
pub(crate) fn check(metadata: &Metadata, found: &mut Diagnostics) {
    periods(metadata.iter(), codes::UNUSABLE_METADATA, found);
    for entry in metadata.iter() {
        if let Some((_, field)) = element_and_field(entry.key())
            && let Some(meant) = misspelled(field, Period::FIELDS).filter(|meant| *meant != field)
        {
            let message = format!("{} is ignored when rules are selected", quote(entry.key()));
            let info =
                Diagnostic::new(codes::UNUSABLE_METADATA, message).at(Place::clone(&entry.place));
            found.push(info.with_help(format!("did you mean {}?", quote(meant))));
        }
    }
}

impl Document {
    /// Whether some element of the rule's `in_effect` holds in `place`, such as `CA-QC`, at that
    /// time.
    ///
    /// A rule or an element that names no place holds everywhere, and a country includes its
    /// subdivisions. The start and the end are both inclusive, and either may be left out. Times
    /// without a zone are read in the element's `tz`, or else in UTC.
    ///
    /// ```
    /// let rule: dwd::Document = "\
    /// |rule_id|7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38|
    /// |ruledata_version|1.0.0|
    /// |in_effect.1.country|NO|
    /// |in_effect.1.end|2026-12-31|
    /// ".parse()?;
    /// assert!(rule.is_in_effect("NO-03", "2026-12-31T23:00Z".parse()?)?);
    /// assert!(!rule.is_in_effect("SE", "2026-06-01".parse()?)?);
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// Fails if any date or zone in `in_effect` cannot be read.
    pub fn is_in_effect(&self, place: &str, at: Moment) -> Result<bool, Diagnostics> {
        let (place, mut found) = (code(place), Diagnostics::new());
        let periods = periods(self.metadata().iter(), codes::INVALID_PERIOD, &mut found);
        if found.has_errors() {
            return Err(found);
        }
        Ok(periods.is_empty()
            || periods
                .iter()
                .any(|period| period.covers(&place) && period.spans(at)))
    }
}
