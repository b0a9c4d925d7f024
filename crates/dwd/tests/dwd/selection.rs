//! Where and when a rule is in effect.

use dwd::Document;

use crate::{report, rule};

fn in_effect(fields: &str) -> Document {
    let line = |field: &str| format!("|in_effect.{}|\n", field.replace('=', "|"));
    rule(&String::from_iter(fields.split_whitespace().map(line)))
}

#[test]
fn a_country_includes_its_subdivisions_and_nothing_else() {
    let at = "2026-01-01".parse().unwrap();
    for (fields, inside, outside) in [
        ("", "CA CA-QC", ""),
        ("1.country=CA", "CA ca-qc", "CAN C US-CA"),
        ("1.country=CA 1.subcountry=CA-QC", "CA-QC", "CA CA-NS"),
        ("country=CA subcountry=QC", "CA-QC", "QC"),
        ("1.in=CA-QC 2.in=NO", "CA-QC NO-03", "CA"),
        ("1=CA-QC 2=NO", "CA-QC NO-03", "CA SE"),
        ("1={}", "CA SE", ""),
        ("1.in=NO 1.to=2025-01-01 2.in=SE", "SE", "NO"),
    ] {
        for (places, expected) in [(inside, true), (outside, false)] {
            for place in places.split_whitespace() {
                assert_eq!(
                    in_effect(fields).is_in_effect(place, at),
                    Ok(expected),
                    "{place} in {fields}"
                );
            }
        }
    }
}

#[test]
fn both_ends_are_inclusive_in_the_rules_zone() {
    for (fields, inside, outside) in [
        (
            "1.start=2026-03-01",
            "2026-03-01T00:00Z 9999-12-31",
            "2026-02-28T23:59:59.9Z",
        ),
        (
            "1.end=2026-03-01",
            "0001-01-01 2026-03-01T23:59:59.9Z",
            "2026-03-02",
        ),
        (
            "1.to=2026-03-01T12:00 1.tz=-05:00",
            "2026-03-01T17:00Z 2026-03-01T12:00",
            "2026-03-01T17:00:01Z",
        ),
        (
            "1.from=2026-03-01T12:00+01:00 1.tz=-05:00",
            "2026-03-01T11:00Z",
            "2026-03-01T10:59Z",
        ),
        ("1.timezone=2025-07-07T11:49:51-05:00", "2000-01-01", ""),
    ] {
        for (times, expected) in [(inside, true), (outside, false)] {
            for at in times.split_whitespace() {
                let holds = in_effect(fields).is_in_effect("NO", at.parse().unwrap());
                assert_eq!(holds, Ok(expected), "{at} in {fields}");
            }
        }
    }
}

#[test]
fn what_cannot_be_read_is_an_error_here_and_an_info_in_validation() {
    for line in [
        "|in_effect.1.to|2026-02-30|\n",
        "|in_effect.1.tz|Europe/Atlantis|\n",
    ] {
        let errors = rule(line).is_in_effect("NO", "2026-01-01".parse().unwrap());
        assert_eq!(
            crate::sheets::codes(&errors.unwrap_err()),
            ["dwd/invalid-period"]
        );
        assert_eq!(report(line), ["3:2 unusable-metadata"]);
    }
}

#[test]
fn a_misspelled_field_is_pointed_out_and_another_is_not() {
    for field in ["contry", "Country", "strat", "END"] {
        let line = format!("|in_effect.1.{field}|NO|\n");
        assert_eq!(report(&line), ["3:2 unusable-metadata"], "{field}");
    }
    for field in ["country", "note", "state", "id"] {
        let found = report(&format!("|in_effect.1.{field}|NO|\n"));
        assert!(found.is_empty(), "{field}: {found:?}");
    }
}
