//! A stored value in the spelling of the table model.

use std::fmt::Write;

use num_bigint::BigInt;
use pipetab_core::plumbing::datetime::{self, DateTime};
use pipetab_core::plumbing::{json, quote};
use time::{Date, Duration};

use super::kind::{Clock, DECIMAL_DIGITS, Digits, Kind};
use super::leaf::Raw;
use crate::parquet::{EPOCH_DAY, Loss};

const DAY_SECONDS: i64 = 86_400;

/// Appends a value. After a loss it has appended the substitute, which for null is nothing.
pub(super) fn spell(kind: &Kind, raw: Raw<'_>, out: &mut String) -> Result<(), Loss> {
    match (kind, raw) {
        (Kind::Boolean, Raw::Boolean(truth)) => out.push_str(if truth { "true" } else { "false" }),
        (Kind::Signed, Raw::Int32(number)) => integer(number, out),
        (Kind::Signed, Raw::Int64(number)) => integer(number, out),
        (Kind::Unsigned, Raw::Int32(number)) => integer(number.cast_unsigned(), out),
        (Kind::Unsigned, Raw::Int64(number)) => integer(number.cast_unsigned(), out),
        (Kind::Float, Raw::Double(number)) => float(number, out)?,
        (Kind::Float, Raw::Float(number)) => float(number, out)?,
        (Kind::Float, Raw::Bytes(&[low, high])) => {
            float(half::f16::from_le_bytes([low, high]).to_f32(), out)?
        }
        (&Kind::Decimal { scale, .. }, _) => decimal(raw, scale, out)?,
        (Kind::Date, Raw::Int32(days)) => datetime::write_date(date(days.into())?, out),
        (&Kind::Timestamp(digits, ref clock), Raw::Int64(ticks)) => {
            timestamp(0, ticks, digits, clock, out)?
        }
        (Kind::Timestamp(_, clock), Raw::Int96(parts)) => {
            let parts = parts.data();
            let nanoseconds = (u64::from(parts[1]) << 32 | u64::from(parts[0])).cast_signed();
            let days = i64::from(parts[2].cast_signed()) - i64::from(EPOCH_DAY);
            timestamp(days, nanoseconds, 9, clock, out)?;
        }
        (&Kind::Time { digits, utc }, Raw::Int32(ticks)) => time(ticks.into(), digits, utc, out)?,
        (&Kind::Time { digits, utc }, Raw::Int64(ticks)) => time(ticks, digits, utc, out)?,
        (&Kind::Duration(digits), Raw::Int64(ticks)) => {
            out.push_str(if ticks < 0 { "-PT" } else { "PT" });
            seconds(ticks.unsigned_abs(), digits, out);
        }
        (Kind::Interval, Raw::Bytes(bytes)) => {
            let &[months, days, milliseconds] = bytes.as_chunks().0 else {
                return Err(misfit());
            };
            // The format calls them unsigned, but DuckDB stores negative months and days.
            let _ = write!(
                out,
                "P{}M{}DT",
                i32::from_le_bytes(months),
                i32::from_le_bytes(days)
            );
            seconds(u32::from_le_bytes(milliseconds).into(), 3, out);
        }
        (Kind::Uuid, Raw::Bytes(bytes)) => {
            let id = uuid::Uuid::from_slice(bytes).map_err(|_| misfit())?;
            out.push_str(
                id.hyphenated()
                    .encode_lower(&mut uuid::Uuid::encode_buffer()),
            );
        }
        (Kind::Text | Kind::Json, Raw::Bytes(bytes)) => match simdutf8::basic::from_utf8(bytes) {
            Ok(text) => out.push_str(text),
            Err(_) => {
                bytes.iter().for_each(|byte| _ = write!(out, "{byte:02x}"));
                return Err(Loss::new("the bytes are not UTF-8 text", "hexadecimal"));
            }
        },
        _ => return Err(misfit()),
    }
    Ok(())
}

/// Appends the spelling of a value of this kind as a JSON value.
pub(super) fn write_json(kind: &Kind, text: &str, out: &mut String) {
    match kind {
        Kind::Boolean | Kind::Signed | Kind::Unsigned | Kind::Float | Kind::Decimal { .. } => {
            out.push_str(text)
        }
        Kind::Json if json::check(text).is_ok() => json::write_compact(text, out),
        _ => json::write_string(text, out),
    }
}

fn misfit() -> Loss {
    Loss::new("the value is not one of its column's type", "null")
}

fn integer(number: impl itoa::Integer, out: &mut String) {
    out.push_str(itoa::Buffer::new().format(number));
}

/// The shortest digits that read back as `number` at its own width.
fn float(number: impl zmij::Float + Into<f64> + Copy, out: &mut String) -> Result<(), Loss> {
    let wide: f64 = number.into();
    if !wide.is_finite() {
        return Err(Loss::new(
            format!("`{wide}` is not a finite number"),
            "null",
        ));
    }
    out.push_str(zmij::Buffer::new().format_finite(number));
    Ok(())
}

fn decimal(raw: Raw<'_>, scale: usize, out: &mut String) -> Result<(), Loss> {
    let (mut buffer, long);
    buffer = itoa::Buffer::new();
    let unscaled = match raw {
        Raw::Int32(number) => buffer.format(number),
        Raw::Int64(number) => buffer.format(number),
        Raw::Bytes([first, rest @ ..]) if rest.len() < size_of::<i128>() => {
            let first = i128::from(first.cast_signed());
            buffer.format(
                rest.iter()
                    .fold(first, |sum, &byte| sum << 8 | i128::from(byte)),
            )
        }
        Raw::Bytes(bytes) if (1..DECIMAL_DIGITS as usize).contains(&bytes.len()) => {
            long = BigInt::from_signed_bytes_be(bytes).to_string();
            &long
        }
        _ => return Err(misfit()),
    };
    let (sign, digits) = unscaled.split_at(usize::from(unscaled.starts_with('-')));
    if digits.len() > DECIMAL_DIGITS as usize {
        return Err(misfit());
    }
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(scale));
    out.extend([sign, if whole.is_empty() { "0" } else { whole }]);
    if scale > 0 {
        let _ = write!(out, ".{fraction:0>scale$}");
    }
    Ok(())
}

fn date(days: i64) -> Result<Date, Loss> {
    let julian = i32::try_from(days + i64::from(EPOCH_DAY)).ok();
    let date = julian.and_then(|day| Date::from_julian_day(day).ok());
    date.filter(|date| (0..=9999).contains(&date.year()))
        .ok_or_else(|| Loss::new("the date is outside the years 0 to 9999", "null"))
}

/// The digits after the point, without the zeros at their end.
fn fraction(ticks: u64, digits: Digits, buffer: &mut itoa::Buffer) -> &str {
    let second = 10_u64.pow(digits);
    buffer.format(second + ticks % second)[1..].trim_end_matches('0')
}

/// The moment that is `days` and `ticks` after the start of 1970.
fn timestamp(
    days: i64,
    ticks: i64,
    digits: Digits,
    clock: &Clock,
    out: &mut String,
) -> Result<(), Loss> {
    let second = 10_i64.pow(digits);
    let seconds = ticks.div_euclid(second);
    let midnight = date(days + seconds.div_euclid(DAY_SECONDS))?.midnight();
    let mut buffer = itoa::Buffer::new();
    let moment = DateTime {
        local: midnight
            .replace_time(midnight.time() + Duration::seconds(seconds.rem_euclid(DAY_SECONDS))),
        has_seconds: true,
        fraction: fraction(
            ticks.rem_euclid(second).cast_unsigned(),
            digits,
            &mut buffer,
        ),
        offset: None,
    };
    match clock {
        Clock::Unknown => moment.write_local(out),
        Clock::Utc => {
            moment.write_local(out);
            out.push('Z');
        }
        Clock::Assumed(zone) => zone.write(&moment, out).map_err(|why| {
            let mut local = String::new();
            moment.write_local(&mut local);
            Loss::new(
                format!("{} is no single moment: {why}", quote(&local)),
                "null",
            )
        })?,
    }
    Ok(())
}

fn time(ticks: i64, digits: Digits, utc: bool, out: &mut String) -> Result<(), Loss> {
    let second = 10_i64.pow(digits);
    // DuckDB has a 24:00:00.
    if !(0..=DAY_SECONDS * second).contains(&ticks) {
        return Err(misfit());
    }
    let whole = ticks / second;
    let _ = write!(
        out,
        "{:02}:{:02}:{:02}",
        whole / 3600,
        whole / 60 % 60,
        whole % 60
    );
    write_fraction(ticks.cast_unsigned(), digits, out);
    out.extend(utc.then_some('Z'));
    Ok(())
}

/// The seconds of an ISO 8601 duration.
fn seconds(ticks: u64, digits: Digits, out: &mut String) {
    integer(ticks / 10_u64.pow(digits), out);
    write_fraction(ticks, digits, out);
    out.push('S');
}

fn write_fraction(ticks: u64, digits: Digits, out: &mut String) {
    match fraction(ticks, digits, &mut itoa::Buffer::new()) {
        "" => {}
        fraction => out.extend([".", fraction]),
    }
}
