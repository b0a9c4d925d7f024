//! What valid files mean.

use dwd::{Diagnostics, Document, Form, Mark, ReadError, Reader, Record, RowKind, Truth, plumbing};

use crate::{HEAD, ROWS, report, rule};

#[test]
fn layout_changes_no_value() {
    let body = format!("|a| x |\n|b||\n{ROWS}|T_W1.1_W2.1_W3.1|10|1|\n");
    let plain = rule(&body);
    assert_eq!(
        (plain.metadata().get("a"), plain.metadata().get("b")),
        (Some(" x "), Some(""))
    );
    for loose in [
        body.replace('\n', "\r\n \t\r\n"),
        body.replace("\n|", "\n"),
        body.replace("|\n", "\n"),
        body.trim_end().to_owned(),
    ] {
        assert_eq!(rule(&loose), plain, "{loose}");
    }
    assert_eq!(
        format!("\u{feff}{HEAD}{body}").parse::<Document>().unwrap(),
        plain
    );
    assert_ne!(rule(&body.replace("|10|", "|00|")), plain);
}

#[test]
fn required_keys_are_typed() {
    let document: Document = HEAD.replace("7c1d", "7C1D").parse().unwrap();
    assert_eq!(
        document.rule_id().as_u128(),
        0x7c1d9e52_3a40_4f6b_8e17_b2c5d0a94f38
    );
    assert_eq!(document.version(), dwd::Version::new(1, 0, 0));
    assert!(document.truth_table().is_none());
}

#[test]
fn only_exact_patterns_are_table_records() {
    let keys = ["W", "W1x", "K1.a", "T_W1_W2", "V_W1", "DATA", "index"];
    let document = rule(&keys.map(|key| format!("|{key}|x|\n")).concat());
    let read: Vec<_> = document
        .metadata()
        .iter()
        .skip(2)
        .map(|entry| entry.key())
        .collect();
    assert_eq!(read, keys);
}

#[test]
fn every_mark_survives_with_its_line() {
    let marks = [Truth::False, Truth::True, Truth::Unknown, Truth::Both].map(Mark::from);
    for (text, mark) in ["00", "01", "10", "11", "--"]
        .into_iter()
        .zip(marks.into_iter().chain([Mark::DontCare]))
    {
        let document = rule(&format!("{ROWS}|T_W1.1_W2.1_W3.1|{text}|1|\n"));
        let table = document.truth_table().unwrap();
        let cell = table.cell("T_W1.1_W2.1_W3.1").unwrap();
        assert_eq!(
            (cell.value(), cell.line(), table.form()),
            (mark, 7, Form::Coordinates)
        );
    }
}

#[test]
fn labels_are_json_when_they_parse() {
    for (label, is_json) in [
        (r#"{"a":"x|\"|\\","b":"\n"}"#, true),
        (r#""a|b""#, true),
        ("4.50", true),
        (r#"{"a":"#, false),
        (r#"a 12" pipe"#, false),
        ("", false),
    ] {
        let document = rule(&format!("|INDEX|DATA|1|2|\n|W3.1|{label}||2|\n"));
        let row = document.truth_table().unwrap().row("W3.1").unwrap();
        assert_eq!(
            (row.label(), row.expression().is_some(), row.columns()),
            (label, is_json, &[2][..])
        );
    }
}

#[test]
fn a_later_row_decides_what_ten_and_eleven_are() {
    let first_row = |last: &str| {
        let document = rule(&format!("|INDEX|DATA|1|2|\n|K1|a|10|11|\n|K2|b|{last}|\n"));
        document.truth_table().unwrap().rows()[0].clone()
    };
    let array = first_row("00|01");
    assert_eq!(array.values().unwrap(), [Truth::Unknown, Truth::Both]);
    assert_eq!(array.columns(), [0; 0]);
    for last in ["2", "10"] {
        assert_eq!(
            (first_row(last).values(), first_row(last).columns()),
            (None, &[10, 11][..])
        );
    }
}

#[test]
fn array_columns_take_their_numbers_from_the_index() {
    let document = rule("|INDEX|DATA|2|4|\n|K1|a|00|01|01|\n");
    assert_eq!(document.truth_table().unwrap().rows()[0].columns(), [4, 5]);
}

#[test]
fn rows_may_follow_what_names_them() {
    let body = "|INDEX|DATA|1|\n|V_K1.1_K2|x|1|\n|T_W1_W2_W3|01|1|\n|K1.1|a|1|\n|K2|a|1|\n|W1|a|1|\n|W2|a|1|\n|W3|a|1|\n";
    assert_eq!(report(body), [""; 0]);
    let document = rule(body);
    let table = document.truth_table().unwrap();
    let id = table.row("T_K1.1_K2").unwrap().id();
    assert_eq!(
        (id.as_str(), id.kind(), id.parent()),
        ("V_K1.1_K2", RowKind::Value, None)
    );
    assert_eq!(id.keys().collect::<Vec<_>>(), ["K1.1", "K2"]);
    assert_eq!(table.row("K1.1").unwrap().id().parent(), Some("K1"));
    assert_eq!(table.row("_K1.1_K2"), None);
}

#[test]
fn the_reader_carries_on_after_an_error() {
    let text = [
        HEAD.as_bytes(),
        b"|a b|x|\n|c|x\n|INDEX|DATA|1|\n|V_K9|\xE9|1|\n",
    ]
    .concat();
    let mut reader = Reader::new(&text[..]);
    let mut seen = Vec::new();
    loop {
        seen.push(match reader.next_record() {
            Ok(Some(Record::Metadata(entry))) => entry.key().to_owned(),
            Ok(Some(_)) => "table".to_owned(),
            Ok(None) => break,
            Err(ReadError::Invalid(all)) => all.iter().map(|one| one.code().as_str()).collect(),
            Err(other) => panic!("{other}"),
        });
    }
    let expected = "dwd/invalid-encoding rule_id ruledata_version dwd/invalid-key c table table dwd/undeclared-row";
    assert_eq!(seen.join(" "), expected);
    assert_eq!(reader.warnings().iter().count(), 1);
    assert!(matches!(reader.next_record(), Ok(None)));
}

#[test]
fn an_ignored_error_still_gives_no_document() {
    let mut diagnostics = Diagnostics::new().ignoring(dwd::codes::ALL);
    assert_eq!(
        plumbing::read(&b"|a|b|\n"[..], &mut diagnostics).unwrap(),
        None
    );
    assert!(diagnostics.is_empty());
}

#[test]
fn sniffing_tells_dwd_from_its_neighbours() {
    for start in [
        HEAD,
        "\u{feff}\r\n|title|x|\r\n|cut",
        "title|x\nrule_id|y\n",
        "INDEX|DATA|1",
    ] {
        assert!(plumbing::sniff(start), "{start}");
    }
    for start in [
        "",
        "rules\n|rule_id:s|n:i\n",
        "rule_id\n|a:s|\n",
        "DTLv1.0^dtWEB\nT|a:s|1|S0|W0|C0\n",
        "a|b\n1|2\n",
        "| a | b |\n",
    ] {
        assert!(!plumbing::sniff(start), "{start}");
    }
}
