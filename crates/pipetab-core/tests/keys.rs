//! Keys are equal, sort and hash as the values that they were spelled from.

use std::hash::{BuildHasher, RandomState};
use std::time::Duration;

use pipetab_core::plumbing::{InstantKey, ValueKey};
use pipetab_core::{ElementType, Float, OffsetDateTime, Table, Timestamp, Type, Uuid, Value};
use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use time::UtcOffset;

/// The kind of a value and its place among that kind, worked out without any key.
type Rank = (u8, i128);

/// A value of some type, in one of its many spellings.
type Sample = (Rank, Type, String);

fn floats() -> impl Strategy<Value = Sample> {
    // Few values, so that equal ones meet, and some that differ only after 19 digits.
    let large = prop::sample::select(vec![
        0,
        1,
        10_i128.pow(18),
        10_i128.pow(19),
        10_i128.pow(30),
    ]);
    let parts = (-2..3_i128, large, -2..3_i128, 0..40_usize, 0..3_usize);
    parts.prop_map(|(times, large, small, point, zeros)| {
        let value = times * large + small;
        let sign = if value < 0 { "-" } else { "" };
        let digits = format!("{:040}", value.abs());
        let (whole, fraction) = digits.split_at(point);
        let (zeros, power) = ("0".repeat(zeros), fraction.len());
        let text = format!("{sign}{whole}.{fraction}{zeros}e{power}");
        ((2, value), Type::Float, text)
    })
}

fn integers() -> impl Strategy<Value = Sample> {
    let ends = prop::sample::select(vec![i64::MIN, i64::MAX, 10_i64.pow(18)]);
    let values = prop_oneof![-3..4_i64, ends, any::<i64>()];
    values.prop_map(|value| ((2, value.into()), Type::Integer, value.to_string()))
}

fn instants() -> impl Strategy<Value = Sample> {
    let picoseconds = prop::sample::select(vec![0, 1, 10, 1000, 1001, 500_000_000_000]);
    let parts = (-1..2_i64, picoseconds, -13..14_i8, 0..3_usize);
    parts.prop_map(|(seconds, picoseconds, hours, zeros)| {
        let time = OffsetDateTime::from_unix_timestamp(seconds).unwrap();
        let local = time.to_offset(UtcOffset::from_hms(hours, 0, 0).unwrap());
        let (day, (hour, minute, second)) = (local.date(), local.to_hms());
        let fraction = format!("{picoseconds:012}{}", "0".repeat(zeros));
        let text = format!("{day}T{hour:02}:{minute:02}:{second:02}.{fraction}{hours:+03}:00");
        let rank = i128::from(seconds) * 10_i128.pow(12) + picoseconds;
        ((4, rank), Type::Timestamp, text)
    })
}

fn others() -> impl Strategy<Value = Sample> {
    let samples = [
        ((1, 0), Type::Boolean, "0"),
        ((1, 0), Type::Boolean, "false"),
        ((1, 1), Type::Boolean, "true"),
        ((3, 0), Type::Date, "1969-12-31"),
        ((3, 1), Type::Date, "2026-03-01"),
        ((5, 0), Type::Uuid, "ab9d6c1e-52aa-4f07-8c3d-6e1f7a904b25"),
        ((5, 0), Type::Uuid, "AB9D6C1E-52AA-4F07-8C3D-6E1F7A904B25"),
        ((5, 1), Type::Uuid, "BB9D6C1E-52AA-4F07-8C3D-6E1F7A904B25"),
        ((6, 0), Type::String, ""),
        ((6, 1), Type::String, "1"),
        ((6, 1), Type::Enum(vec!["1".to_owned()]), "1"),
        ((6, 2), Type::String, "1.0"),
        ((7, 0), Type::Json, r#"["a b"]"#),
        ((7, 0), Type::Json, r#"[ "a b" ]"#),
        ((7, 1), Type::Json, r#"["ab"]"#),
    ];
    prop::sample::select(samples.to_vec()).prop_map(|(rank, ty, text)| (rank, ty, text.to_owned()))
}

proptest! {
    #![proptest_config(ProptestConfig { cases: 100, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn equality_order_and_hash_agree_with_the_values(
        samples in prop::collection::vec(prop_oneof![floats(), integers(), instants(), others()], 50),
    ) {
        let hasher = RandomState::new();
        for (rank, ty, text) in &samples {
            let key = ValueKey::parse(ty, text).unwrap().into_owned();
            for (other_rank, other_ty, other_text) in &samples {
                let other = ValueKey::parse(other_ty, other_text).unwrap();
                let is_same = rank == other_rank;
                let hashes_alike = hasher.hash_one(&key) == hasher.hash_one(&other);
                prop_assert_eq!(key.cmp(&other), rank.cmp(other_rank), "{} {}", text, other_text);
                prop_assert_eq!(key == other, is_same, "{} {}", text, other_text);
                prop_assert_eq!(hashes_alike, is_same, "{} {}", text, other_text);
            }
        }
    }
}

#[test]
fn floats_sort_by_their_exact_values() {
    let rising = [
        "0 0.0 -0 0e99999999999999999999",
        "1e-300",
        "0.010 .01",
        "0.1",
        "0.10000000000000000001",
        "1 1.0 10e-1 0.1e1",
        "12 1.2e001",
        "99.99",
        "100 1E+2",
        "100.5 1005e-1",
        "9007199254740992",
        "9007199254740993",
    ];
    let mut keys = Vec::new();
    for (rank, spellings) in (0_i32..).zip(rising) {
        for text in spellings.split(' ') {
            let key = |text: &str| ValueKey::parse(&Type::Float, text).unwrap().into_owned();
            keys.push((rank, key(text)));
            keys.push((-rank, key(&format!("-{}", text.trim_start_matches('-')))));
        }
    }
    for (rank, key) in &keys {
        for (other_rank, other) in &keys {
            assert_eq!(key.cmp(other), rank.cmp(other_rank), "{key:?} {other:?}");
        }
    }
}

#[test]
fn a_cell_of_any_type_has_a_key() {
    let prices = |text: &str| Value::from(vec![text.parse::<Float>().unwrap()]);
    let table = Table::builder("t")
        .column("prices", Type::Array(ElementType::Float))
        .column("id", Type::Uuid)
        .row([prices("1.10"), Uuid::max().into()])
        .row([prices("1.1"), Value::Null])
        .row([Value::Array(Vec::new()), Value::Null])
        .row([Value::Null, Value::Null])
        .build()
        .unwrap();
    let key = |row, column| ValueKey::of_cell(table.row(row).unwrap(), column);
    assert_eq!(key(0, 0), key(1, 0).into_owned());
    assert!(key(3, 0) < key(2, 0) && key(2, 0) < key(1, 0));
    assert_eq!(key(0, 1), ValueKey::Uuid(Uuid::max()));
    assert_eq!(key(1, 1), ValueKey::Null);
}

#[test]
fn adding_to_an_instant_carries_and_never_overflows() {
    let at = |text: &str| InstantKey::from(&text.parse::<Timestamp>().unwrap());
    let start = at("1969-12-31T23:59:59.7000000001Z");
    let later = start.plus(Duration::from_millis(1500));
    assert_eq!(later, at("1970-01-01T01:00:01.2000000001+01:00"));
    assert!(later.plus(Duration::MAX) > at("9999-12-31T23:59:59Z"));
    assert_eq!(at("1970-01-01T00:00Z"), OffsetDateTime::UNIX_EPOCH.into());
}
