//! A stored value in the spelling of the table model.

use std::fmt::Write;

use num_bigint::BigInt;
use pipetab_core::plumbing::datetime::{self, DateTime};
use pipetab_core::plumbing::{json, quote};
use time::{Date, Duration};

use super::column::Stored;
use super::value_type::{Clock, DECIMAL_DIGITS, Digits, ValueType};
use crate::arrow::{EPOCH_DAY, Loss};

pub(super) const DAY_SECONDS: i64 = 86_400;

/// Appends a value. On a loss it appends the substitute instead, or nothing if that is null.
#[inline(always)]
pub(super) fn spell(ty: &ValueType, value: Stored<'_>, out: &mut String) -> Result<(), Box<Loss>> {
    use ValueType as V;
    match (ty, value) {
        (V::Text | V::Json, Stored::Bytes(bytes)) => text(bytes, out)?,
        (V::Signed, Stored::Int32(number)) => integer(number, out),
        (V::Signed, Stored::Int64(number)) => integer(number, out),
        (V::Float, Stored::Float64(number)) => float(number, out)?,
        (V::Boolean, Stored::Boolean(truth)) => boolean(truth, out),
        (&V::Timestamp(digits, ref clock), Stored::Int64(ticks)) => {
            timestamp(0, ticks, digits, clock, out)?
        }
        _ => spell_rare(ty, value, out)?,
    }
    Ok(())
}

fn spell_rare(ty: &ValueType, value: Stored<'_>, out: &mut String) -> Result<(), Box<Loss>> {
    use ValueType as V;
    match (ty, value) {
        (V::Boolean, Stored::Int32(number)) => boolean(number != 0, out),
        (V::Unsigned32, Stored::Int32(number)) => integer(number.cast_unsigned(), out),
        (V::Unsigned64, Stored::Int64(number)) => integer(number.cast_unsigned(), out),
        (&V::Integer128 { signed }, Stored::Bytes(bytes)) => {
            let bytes = bytes.try_into().map_err(|_| wrong_type())?;
            match signed {
                true => integer(i128::from_le_bytes(bytes), out),
                false => integer(u128::from_le_bytes(bytes), out),
            }
        }
        (V::Period(period), Stored::Int64(number)) => period.spell(number, out)?,
        (V::Hexadecimal, Stored::Bytes(bytes)) => hexadecimal(bytes, out),
        (V::Spelled(_), Stored::Bytes(bytes)) => text(bytes, out)?,
        (V::Float, Stored::Float32(number)) => float(number, out)?,
        (V::Float, Stored::Bytes(&[low, high])) => {
            float(half::f16::from_le_bytes([low, high]).to_f32(), out)?
        }
        (&V::Decimal { scale, .. }, _) => decimal(value, scale, out)?,
        (V::Date, Stored::Int32(days)) => datetime::write_date(date(days.into())?, out),
        (V::Date, Stored::Int64(milliseconds)) => {
            const DAY: i64 = DAY_SECONDS * 1000;
            datetime::write_date(date(milliseconds.div_euclid(DAY))?, out);
            if milliseconds % DAY != 0 {
                return Err(Loss::new("the date has a time of day", "the date alone"));
            }
        }
        // Parquet's `INT96`: the nanoseconds of a day, and its Julian number.
        (V::Timestamp(_, clock), Stored::Bytes(&[ref time @ .., a, b, c, d])) => {
            let nanoseconds = i64::from_le_bytes(time.try_into().map_err(|_| wrong_type())?);
            let days = i64::from(i32::from_le_bytes([a, b, c, d])) - i64::from(EPOCH_DAY);
            timestamp(days, nanoseconds, 9, clock, out)?;
        }
        (&V::Time { digits, utc }, Stored::Int32(ticks)) => time(ticks.into(), digits, utc, out)?,
        (&V::Time { digits, utc }, Stored::Int64(ticks)) => time(ticks, digits, utc, out)?,
        (&V::Duration(digits), Stored::Int64(ticks)) => {
            out.push_str(if ticks < 0 { "-PT" } else { "PT" });
            seconds(ticks.unsigned_abs(), digits, out);
        }
        (V::Interval, Stored::Interval(it)) => interval(it.months, it.days, it.nanoseconds, out),
        // Parquet's `INTERVAL`. It calls the parts unsigned, but DuckDB stores negative months and
        // days.
        (V::Interval, Stored::Bytes(bytes)) => {
            let &[months, days, milliseconds] = bytes.as_chunks().0 else {
                return Err(wrong_type());
            };
            let [months, days] = [months, days].map(i32::from_le_bytes);
            let milliseconds = i64::from(u32::from_le_bytes(milliseconds));
            interval(months, days, milliseconds * 1_000_000, out);
        }
        (V::Uuid, Stored::Bytes(bytes)) => {
            let id = uuid::Uuid::from_slice(bytes).map_err(|_| wrong_type())?;
            let mut buffer = uuid::Uuid::encode_buffer();
            out.push_str(id.hyphenated().encode_lower(&mut buffer));
        }
        _ => return Err(wrong_type()),
    }
    Ok(())
}

/// Appends the spelling of a value of this type as a JSON value.
pub(super) fn write_json(ty: &ValueType, text: &str, out: &mut String) {
    use ValueType as V;
    match ty {
        V::Boolean
        | V::Signed
        | V::Unsigned32
        | V::Unsigned64
        | V::Integer128 { .. }
        | V::Float
        | V::Decimal { .. } => out.push_str(text),
        V::Json if json::check(text).is_ok() => json::write_compact(text, out),
        _ => json::write_string(text, out),
    }
}

fn wrong_type() -> Box<Loss> {
    Loss::new("the value is not one of its column's type", "null")
}

#[inline]
fn text(bytes: &[u8], out: &mut String) -> Result<(), Box<Loss>> {
    let Ok(text) = simdutf8::basic::from_utf8(bytes) else {
        hexadecimal(bytes, out);
        return Err(Loss::new("the bytes are not UTF-8 text", "hexadecimal"));
    };
    out.push_str(text);
    Ok(())
}

fn hexadecimal(bytes: &[u8], out: &mut String) {
    bytes.iter().for_each(|byte| _ = write!(out, "{byte:02x}"));
}

fn boolean(truth: bool, out: &mut String) {
    out.push_str(if truth { "true" } else { "false" });
}

fn integer(number: impl itoa::Integer, out: &mut String) {
    out.push_str(itoa::Buffer::new().format(number));
}

/// The shortest digits that read back as `number` at its own width.
fn float(number: impl zmij::Float + Into<f64> + Copy, out: &mut String) -> Result<(), Box<Loss>> {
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

fn decimal(value: Stored<'_>, scale: i32, out: &mut String) -> Result<(), Box<Loss>> {
    let (mut buffer, long);
    buffer = itoa::Buffer::new();
    let unscaled = match value {
        Stored::Int32(number) => buffer.format(number),
        Stored::Int64(number) => buffer.format(number),
        Stored::Int128(number) => buffer.format(*number),
        Stored::Int256(number) => {
            long = number.to_string();
            &long
        }
        Stored::Bytes([first, rest @ ..]) if rest.len() < size_of::<i128>() => {
            let first = i128::from(first.cast_signed());
            buffer.format(
                rest.iter()
                    .fold(first, |sum, &byte| sum << 8 | i128::from(byte)),
            )
        }
        Stored::Bytes(bytes) if (1..DECIMAL_DIGITS as usize).contains(&bytes.len()) => {
            long = BigInt::from_signed_bytes_be(bytes).to_string();
            &long
        }
        _ => return Err(wrong_type()),
    };
    let (sign, digits) = unscaled.split_at(usize::from(unscaled.starts_with('-')));
    if digits.len() > DECIMAL_DIGITS as usize {
        return Err(wrong_type());
    }
    let Ok(scale) = usize::try_from(scale) else {
        let zeros = if digits == "0" { 0 } else { -scale };
        out.push_str(unscaled);
        out.extend((0..zeros).map(|_| '0'));
        return Ok(());
    };
    let (whole, fraction) = digits.split_at(digits.len().saturating_sub(scale));
    out.extend([sign, if whole.is_empty() { "0" } else { whole }]);
    if scale > 0 {
        let _ = write!(out, ".{fraction:0>scale$}");
    }
    Ok(())
}

#[inline]
pub(super) fn date(days: i64) -> Result<Date, Box<Loss>> {
    let julian = i32::try_from(days + i64::from(EPOCH_DAY)).ok();
    let date = julian.and_then(|day| Date::from_julian_day(day).ok());
    date.filter(|date| (0..=9999).contains(&date.year()))
        .ok_or_else(|| Loss::new("the date is outside the years 0 to 9999", "null"))
}

/// The digits after the point, without the zeros at their end.
pub(super) fn fraction(ticks: u64, digits: Digits, buffer: &mut itoa::Buffer) -> &str {
    let second = 10_u64.pow(digits);
    buffer.format(second + ticks % second)[1..].trim_end_matches('0')
}

/// The moment that is `days` and `ticks` after the start of 1970.
pub(super) fn timestamp(
    days: i64,
    ticks: i64,
    digits: Digits,
    clock: &Clock,
    out: &mut String,
) -> Result<(), Box<Loss>> {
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
                format!("{} does not name one moment: {why}", quote(&local)),
                "null",
            )
        })?,
    }
    Ok(())
}

fn time(ticks: i64, digits: Digits, utc: bool, out: &mut String) -> Result<(), Box<Loss>> {
    let second = 10_i64.pow(digits);
    // DuckDB has a 24:00:00.
    if !(0..=DAY_SECONDS * second).contains(&ticks) {
        return Err(wrong_type());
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

fn interval(months: i32, days: i32, nanoseconds: i64, out: &mut String) {
    let sign = if nanoseconds < 0 { "-" } else { "" };
    let _ = write!(out, "P{months}M{days}DT{sign}");
    seconds(nanoseconds.unsigned_abs(), 9, out);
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
