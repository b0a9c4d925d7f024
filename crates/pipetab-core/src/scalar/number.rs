//! Decimal numbers, taken apart without rounding.

use std::cmp::Ordering;

/// Whether `text` is one or more ASCII digits.
#[inline]
pub fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// Whether `bytes` is an integer as JSON spells it, too short to overflow 64 bits.
#[inline(always)]
pub fn is_plain_integer(bytes: &[u8]) -> bool {
    match bytes.strip_prefix(b"-").unwrap_or(bytes) {
        [b'0'] => bytes.len() == 1,
        digits @ [b'1'..=b'9', ..] => digits.len() <= 18 && digits.iter().all(u8::is_ascii_digit),
        _ => false,
    }
}

/// Whether `bytes` is a number as JSON spells it, without an exponent and too short to overflow.
#[inline(always)]
pub fn is_plain_float(bytes: &[u8]) -> bool {
    let unsigned = bytes.strip_prefix(b"-").unwrap_or(bytes);
    let whole = unsigned
        .iter()
        .take_while(|byte| byte.is_ascii_digit())
        .count();
    let fraction_fits = match &unsigned[whole..] {
        [] => true,
        [b'.', digits @ ..] => !digits.is_empty() && digits.iter().all(u8::is_ascii_digit),
        _ => false,
    };
    fraction_fits && bytes.len() <= 300 && (whole == 1 || whole > 1 && unsigned[0] != b'0')
}

/// A number in the most permissive syntax. Each format allows a subset of it.
///
/// ```text
/// decimal = ["+" / "-"] (1*DIGIT ["." *DIGIT] / "." 1*DIGIT) [("e" / "E") ["+" / "-"] 1*DIGIT]
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Decimal<'a> {
    text: &'a str,
    /// `+`, `-` or nothing.
    pub sign: &'a str,
    /// The digits before the point.
    pub whole: &'a str,
    /// The digits after the point, if there is a point.
    pub fraction: Option<&'a str>,
    /// The exponent with its letter and sign, or nothing.
    pub exponent: &'a str,
}

/// Why a [`Decimal`] is not a 64-bit integer.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum NotAnInteger {
    /// It lies between two integers.
    Fractional,
    /// It is too large or too small.
    OutOfRange,
}

fn leading_digits(text: &str) -> (&str, &str) {
    text.split_at(text.bytes().take_while(u8::is_ascii_digit).count())
}

fn leading_sign(text: &str) -> (&str, &str) {
    text.split_at(usize::from(text.starts_with(['+', '-'])))
}

impl<'a> Decimal<'a> {
    /// Takes `text` apart, if all of it is a number.
    pub fn parse(text: &'a str) -> Option<Self> {
        let (sign, rest) = leading_sign(text);
        let (whole, rest) = leading_digits(rest);
        let (fraction, exponent) = match rest.strip_prefix('.').map(leading_digits) {
            Some((fraction, rest)) => (Some(fraction), rest),
            None => (None, rest),
        };
        if !exponent.is_empty() {
            let (digits, rest) = leading_digits(leading_sign(exponent.strip_prefix(['e', 'E'])?).1);
            if digits.is_empty() || !rest.is_empty() {
                return None;
            }
        }
        let has_digits = !whole.is_empty() || fraction.is_some_and(|digits| !digits.is_empty());
        has_digits.then_some(Self {
            text,
            sign,
            whole,
            fraction,
            exponent,
        })
    }

    /// Whether it starts with a zero that adds nothing, as `007` does.
    pub fn has_leading_zero(&self) -> bool {
        self.whole.len() > 1 && self.whole.starts_with('0')
    }

    /// Whether JSON, and so TDAT, allows this spelling.
    pub fn is_json(&self) -> bool {
        self.sign != "+"
            && !self.whole.is_empty()
            && !self.has_leading_zero()
            && self.fraction != Some("")
    }

    /// Appends the nearest spelling that JSON allows, with every significant digit.
    pub fn write_json(&self, out: &mut String) {
        out.push_str(self.sign.trim_start_matches('+'));
        out.push_str(match self.whole.trim_start_matches('0') {
            "" => "0",
            digits => digits,
        });
        if let Some(fraction) = self.fraction {
            out.push('.');
            out.push_str(if fraction.is_empty() { "0" } else { fraction });
        }
        out.push_str(self.exponent);
    }

    /// The nearest spelling that JSON allows.
    pub fn to_json(&self) -> String {
        let mut text = String::new();
        self.write_json(&mut text);
        text
    }

    fn digits(&self) -> impl DoubleEndedIterator<Item = u8> + Clone {
        let all = self
            .whole
            .bytes()
            .chain(self.fraction.unwrap_or("").bytes());
        all.map(|digit| digit - b'0')
    }

    /// The exact value as an integer: `120e-1` is 12.
    pub fn to_i64(&self) -> Result<i64, NotAnInteger> {
        let fraction = self.fraction.map_or(0, str::len);
        let count = self.whole.len() + fraction;
        let zeros = self.digits().rev().take_while(|&digit| digit == 0).count();
        if zeros == count {
            return Ok(0);
        }
        let shift = self.power().saturating_add(zeros as i64 - fraction as i64);
        if shift < 0 {
            return Err(NotAnInteger::Fractional);
        }
        let value = || {
            let mut significant = self.digits().take(count - zeros);
            let mantissa = significant.try_fold(0_i128, |sum, digit| {
                sum.checked_mul(10)?.checked_add(digit.into())
            })?;
            let size = mantissa.checked_mul(10_i128.checked_pow(shift.try_into().ok()?)?)?;
            i64::try_from(if self.sign == "-" { -size } else { size }).ok()
        };
        value().ok_or(NotAnInteger::OutOfRange)
    }

    /// Compares the exact values, so `1.10` equals `11e-1`.
    pub fn compare(&self, other: &Decimal<'_>) -> Ordering {
        NumberKey::from(*self).cmp(&NumberKey::from(*other))
    }

    /// The value of the exponent. It saturates, far beyond the range of any number that we accept.
    fn power(&self) -> i64 {
        let (sign, digits) = leading_sign(self.exponent.get(1..).unwrap_or(""));
        let size = digits.bytes().fold(0_i64, |sum, digit| {
            sum.saturating_mul(10)
                .saturating_add(i64::from(digit - b'0'))
        });
        if sign == "-" { -size } else { size }
    }

    /// The nearest double. Returns `None` if the number overflows to infinity or underflows to
    /// zero.
    pub fn to_f64(&self) -> Option<f64> {
        let value: f64 = self.text.parse().ok()?;
        let vanished = value == 0.0 && self.digits().any(|digit| digit != 0);
        (value.is_finite() && !vanished).then_some(value)
    }
}

/// The exact value of a number, in a form that is the same for all its spellings.
///
/// The value is `0.{head}{tail}` times ten to the power `point`. The first digit is never zero,
/// except in zero itself, so the fields compare in their order as the magnitudes do.
#[derive(Debug, Clone, Default, PartialEq, Eq, Hash)]
pub struct NumberKey {
    /// -1, 0 or 1.
    sign: i8,
    point: i64,
    /// The first 19 digits, filled up with zeros. They are enough for any `i64` or double.
    head: u64,
    /// Any further digits, without trailing zeros.
    tail: Box<[u8]>,
}

const HEAD_DIGITS: u32 = 19;

impl NumberKey {
    /// Appends all its parts. They end with the digits of the tail, whose number is not written.
    #[inline]
    pub(crate) fn write_bytes(&self, out: &mut Vec<u8>) {
        let sign = (self.sign + 1) as u8;
        match i8::try_from(self.point) {
            Ok(point) => out.extend_from_slice(&[sign, point as u8]),
            Err(_) => {
                out.push(sign + 3);
                out.extend_from_slice(&self.point.to_le_bytes());
            }
        }
        out.extend_from_slice(&self.head.to_le_bytes());
        out.extend_from_slice(&self.tail);
    }
}

impl From<Decimal<'_>> for NumberKey {
    #[inline]
    fn from(number: Decimal<'_>) -> Self {
        let mut key = Self::default();
        let (mut leading_zeros, mut length, mut tail) = (0, 0, Vec::new());
        for digit in number.digits() {
            if length == 0 && digit == 0 {
                leading_zeros += 1;
            } else if length < HEAD_DIGITS {
                key.head = key.head * 10 + u64::from(digit);
                length += 1;
            } else {
                tail.push(digit);
            }
        }
        if length > 0 {
            while tail.pop_if(|digit| *digit == 0).is_some() {}
            key.sign = if number.sign == "-" { -1 } else { 1 };
            let whole_digits = number.whole.len() as i64 - leading_zeros;
            key.point = number.power().saturating_add(whole_digits);
            key.head *= 10_u64.pow(HEAD_DIGITS - length);
            key.tail = tail.into();
        }
        key
    }
}

impl From<i64> for NumberKey {
    #[inline]
    fn from(number: i64) -> Self {
        let size = number.unsigned_abs();
        let length = size.checked_ilog10().map_or(0, |log| log + 1);
        Self {
            sign: number.signum() as i8,
            point: length.into(),
            head: size * 10_u64.pow(HEAD_DIGITS - length),
            tail: Box::default(),
        }
    }
}

impl Ord for NumberKey {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        let own = (self.point, self.head, &self.tail);
        let theirs = (other.point, other.head, &other.tail);
        match self.sign.cmp(&other.sign) {
            Ordering::Equal if self.sign < 0 => theirs.cmp(&own),
            Ordering::Equal => own.cmp(&theirs),
            by_sign => by_sign,
        }
    }
}

impl PartialOrd for NumberKey {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn integer(text: &str) -> Result<i64, NotAnInteger> {
        Decimal::parse(text).unwrap().to_i64()
    }

    #[test]
    fn integers_are_exact() {
        assert_eq!(integer("120e-1"), Ok(12));
        assert_eq!(integer("1.50E+2"), Ok(150));
        assert_eq!(integer("-9223372036854775808"), Ok(i64::MIN));
        assert_eq!(integer("90071992547409930e-1"), Ok(9_007_199_254_740_993));
        assert_eq!(integer("0e99999999999999999999"), Ok(0));
        assert_eq!(integer(&format!("1{}e-60", "0".repeat(60))), Ok(1));
    }

    #[test]
    fn integers_never_round_or_wrap() {
        assert_eq!(integer("1e-1"), Err(NotAnInteger::Fractional));
        assert_eq!(
            integer("1e-99999999999999999999"),
            Err(NotAnInteger::Fractional)
        );
        assert_eq!(
            integer("9223372036854775808"),
            Err(NotAnInteger::OutOfRange)
        );
        assert_eq!(integer("1e19"), Err(NotAnInteger::OutOfRange));
        assert_eq!(
            integer("1e99999999999999999999"),
            Err(NotAnInteger::OutOfRange)
        );
    }

    #[test]
    fn floats_neither_overflow_nor_vanish() {
        let float = |text| Decimal::parse(text).unwrap().to_f64();
        assert_eq!(float("5e-324"), Some(5e-324));
        assert_eq!(float("0.0e-999"), Some(0.0));
        assert_eq!(float("1e999"), None);
        assert_eq!(float("1e-999"), None);
    }

    #[test]
    fn comparing_is_exact() {
        let rising = [
            "-1e3",
            "-999.5",
            "-0.01",
            "0",
            "1e-400",
            "0.5",
            "9007199254740992",
            "9007199254740993",
        ];
        let compare = |a, b| {
            Decimal::parse(a)
                .unwrap()
                .compare(&Decimal::parse(b).unwrap())
        };
        for (i, a) in rising.iter().enumerate() {
            for (j, b) in rising.iter().enumerate() {
                assert_eq!(compare(a, b), i.cmp(&j), "{a} {b}");
            }
        }
        assert_eq!(compare("1.10", "011e-1"), Ordering::Equal);
        assert_eq!(compare("-0.0", "0e9"), Ordering::Equal);
    }

    #[test]
    fn other_text_is_no_number() {
        for text in [
            "", "-", ".", "e1", "1e", "1e+", "1.2.3", "NaN", "inf", "0x10", "1_0", "1 ",
        ] {
            assert_eq!(Decimal::parse(text), None, "{text}");
        }
    }

    #[test]
    fn respelling_keeps_the_digits() {
        let json = |text| Decimal::parse(text).unwrap().to_json();
        assert_eq!(json("+007.50E3"), "7.50E3");
        assert_eq!(json("-.5"), "-0.5");
        assert_eq!(json("5."), "5.0");
    }
}
