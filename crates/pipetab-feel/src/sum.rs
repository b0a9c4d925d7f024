//! Exact sums of decimal numbers.

use num_bigint::{BigInt, Sign};
use pipetab_core::plumbing::number::Decimal;

/// The most digits of a number when it is written without an exponent.
const MOST_DIGITS: u64 = 1000;

/// A number's digits as an integer, and how many of them stand after the point.
fn scaled(text: &str) -> Option<(BigInt, u32)> {
    let number = Decimal::parse(text)?;
    let fraction = number.fraction.unwrap_or("");
    let power: i32 = number.exponent.get(1..).map_or(Ok(0), str::parse).ok()?;
    let length = number.whole.len() + fraction.len();
    if length as u64 + u64::from(power.unsigned_abs()) > MOST_DIGITS {
        return None;
    }
    let digits: BigInt = [number.sign, number.whole, fraction]
        .concat()
        .parse()
        .ok()?;
    Some(match fraction.len() as i32 - power {
        scale @ 0.. => (digits, scale.unsigned_abs()),
        scale => (digits * ten_to(scale.unsigned_abs()), 0),
    })
}

fn ten_to(power: u32) -> BigInt {
    BigInt::from(10).pow(power)
}

/// Whether `text` is a number of at most 1000 digits when it is written out.
pub fn can_add(text: &str) -> bool {
    scaled(text).is_some()
}

/// The sum of numbers that pass [`can_add`]. It has as many decimals as the one with the most.
pub fn sum<'a>(numbers: impl Iterator<Item = &'a str>) -> Option<String> {
    let mut terms = numbers.filter_map(scaled);
    let (mut total, mut scale) = terms.next()?;
    for (digits, own) in terms {
        let common = scale.max(own);
        total = total * ten_to(common - scale) + digits * ten_to(common - own);
        scale = common;
    }
    let sign = if total.sign() == Sign::Minus { "-" } else { "" };
    let digits = format!("{:0>1$}", total.magnitude().to_string(), scale as usize + 1);
    let (whole, fraction) = digits.split_at(digits.len() - scale as usize);
    let point = if scale > 0 { "." } else { "" };
    Some([sign, whole, point, fraction].concat())
}
