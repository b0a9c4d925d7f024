//! What is reported, where, and how it is mended.

use dwd::{Code, Diagnostic, codes, limits};

use crate::{HEAD, ROWS, check, mend, report};

fn codes_of(text: impl AsRef<[u8]>) -> Vec<Code> {
    check(text).iter().map(Diagnostic::code).collect()
}

#[test]
fn each_example_draws_its_own_code_and_no_other() {
    for &code in codes::ALL {
        let Some(example) = code.example() else {
            continue;
        };
        assert_eq!(codes_of(example.bad), [code]);
        assert_eq!(codes_of(example.good), [], "{code}");
        let drawn = &check(example.bad)[0];
        assert!(drawn.help().is_some(), "{code}");
        if let Some(mended) = mend(example.bad, drawn) {
            assert_eq!(mended, example.good, "{code}");
        }
    }
}

#[test]
fn safe_fixes_give_the_one_reading() {
    for (bad, good) in [
        ("|note|\n", "|note||\n"),
        ("note|a", "|note|a|\n"),
        ("\t|note|a| \n", "|note|a|\n"),
        ("| note |a|\n", "|note|a|\n"),
        (
            "|properties.id|{7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38}|\n",
            "|properties.id|7c1d9e52-3a40-4f6b-8e17-b2c5d0a94f38|\n",
        ),
        (
            "|metadata.rule.url| https://example.org |\n",
            "|metadata.rule.url|https://example.org|\n",
        ),
        (
            "|linked_rules_or_lookups| |\n",
            "|linked_rules_or_lookups|[]|\n",
        ),
        ("|INDEX|\n", "|INDEX|DATA|\n"),
        ("|INDEX|data| 1|\n", "|INDEX|DATA|1|\n"),
        (
            "|INDEX|DATA|1|2|3|\n| K1 |a|01|0|TRUE|\n",
            "|INDEX|DATA|1|2|3|\n|K1|a|01|00|01|\n",
        ),
        (
            "|INDEX|DATA|1|2|\n|K1|a|01|00|\n|K2|b|0|1|\n",
            "|INDEX|DATA|1|2|\n|K1|a|01|00|\n|K2|b|00|01|\n",
        ),
    ] {
        let text = format!("{HEAD}{bad}");
        let mended = check(&text)
            .iter()
            .rev()
            .fold(text.clone(), |text, one| mend(&text, one).unwrap());
        assert_eq!(mended, format!("{HEAD}{good}"));
        assert_eq!(codes_of(mended), []);
    }
}

#[test]
fn an_added_line_ending_matches_the_others() {
    let good = HEAD.replace('\n', "\r\n");
    let bad = good.trim_end();
    assert_eq!(mend(bad, &check(bad)[0]), Some(good.clone()));
}

#[test]
fn carets_stand_under_the_fault() {
    for (body, expected) in [
        ("|a..b|x|\n", "3:4 invalid-key"),
        ("|a.é|x|\n", "3:4 invalid-key"),
        ("||x|\n", "3:2 invalid-key"),
        ("|a|é|b|\n", "3:5 pipe-in-value"),
        ("|linked_rules_or_lookups|[1,]|\n", "3:29 invalid-links"),
        ("|a.0|x|\n|a.1|x|\n", "3:4 irregular-array"),
        ("|a.01|x|\n", "3:4 irregular-array"),
        ("|a.b|x|\n|a.1|x|\n", "4:4 irregular-array"),
        (
            "|a.1|x|\n|a.99999999999999999999999|x|\n",
            "4:4 irregular-array",
        ),
        ("|INDEX|DATA|1|1|\n", "3:15 invalid-index"),
        ("|INDEX|DATA|1|\n|K1|a|0|\n", "4:7 invalid-column"),
        ("|INDEX|DATA|1|\n|K1|a|+1|\n", "4:7 invalid-column"),
        (
            "|INDEX|DATA|1|\n|K1|a|99999999999999999999|\n",
            "4:7 invalid-column",
        ),
        (
            "|INDEX|DATA|1|\n|K1|a|4294967295|\n",
            "4:7 column-beyond-index",
        ),
        ("|INDEX|DATA|1|\n|K1|a|01|00|\n", "4:10 column-beyond-index"),
        (
            "|INDEX|DATA|1|2|3|\n|K1|a|01||01|\n",
            "4:10 invalid-truth-value",
        ),
        (
            "|INDEX|DATA|1|\n|K1|a|1|\n|V_K1_K2|b|1|\n",
            "5:7 undeclared-row",
        ),
        (
            "|INDEX|DATA|1|\n|K1|a|1|\n|V_K1|b|1|\n|T_K1|b|1|\n",
            "6:2 duplicate-row",
        ),
        (
            "|INDEX|DATA|1|2|\n|T_K1|b|00|01|\n|K1|a|01|00|\n",
            "4:12 unlisted-column",
        ),
    ] {
        assert_eq!(report(body), [expected], "{body}");
    }
}

#[test]
fn one_mistake_gives_one_diagnostic() {
    for (body, expected) in [
        (
            "|K1|a|1|\n|K2|b|2|\n|INDEX|DATA|1|2|\n".to_owned(),
            "3:2 missing-index",
        ),
        (
            "|INDEX|DATA|x|\n|K1|a|1|\n".to_owned(),
            "3:13 invalid-column",
        ),
        (
            "|INDEX|DATA|1|\n|K1|a|b|c|1|\n|T_K1|d|1|\n".to_owned(),
            "4:7 invalid-column",
        ),
        (
            "|INDEX|DATA|1|\n|a|x|\n|b|x|\n".to_owned(),
            "4:2 metadata-after-table",
        ),
        (
            format!("{ROWS}|W3.2|b|01|\n|W3.3|c|2|\n"),
            "7:9 mixed-forms",
        ),
        (format!("{ROWS}|T_W1.1_W2.1|01|1|\n"), "7:2 pipe-in-value"),
        (
            format!("{ROWS}|T_W1.1_W2.1_W3.1|01|3|\n"),
            "7:22 column-beyond-index",
        ),
        (
            format!("{ROWS}|T_W1.1_W2.1_W3.1|01|1|2|\n"),
            "7:24 invalid-record",
        ),
        (
            format!("{ROWS}|T_W1.1_W2.1_W3.1|11|1|\n|T_W1.1_W2.1_W1.1|11|1|\n"),
            "7:19 contradiction",
        ),
    ] {
        assert_eq!(report(&body), [expected], "{body}");
    }
}

#[test]
fn both_required_keys_are_asked_for() {
    let messages: Vec<_> = check("").iter().map(ToString::to_string).collect();
    assert_eq!(
        messages,
        [
            "the file has no `rule_id`",
            "the file has no `ruledata_version`"
        ]
    );
}

#[test]
fn urls_follow_rfc_3986() {
    let is_valid = |url: &&str| report(&format!("|version_standard_url|{url}|\n")).is_empty();
    let valid = [
        "https://example.org/a%20b?c=d#e",
        "http://[::1]:80/",
        "urn:isbn:0",
        "file:///a",
    ];
    assert!(valid.iter().all(is_valid));
    let invalid = [
        "",
        "/a",
        "https://",
        "https:a",
        "https://a/b c",
        "https://a/é",
        "https://a/%z",
        r"https://a\b",
    ];
    assert_eq!(invalid.into_iter().find(is_valid), None);
}

#[test]
fn versions_follow_semver() {
    let is_valid = |version| check(HEAD.replace("1.0.0", version)).is_empty();
    assert_eq!(
        ["2.10.0-rc.1+5", "01.0.0", "1.0.0.0", "1.0.0-"].map(is_valid),
        [true, false, false, false]
    );
}

#[test]
fn long_lines_are_read_and_counted_in_characters() {
    let line = |length: usize| format!("|a|{}|\n", "é".repeat(length - 4));
    assert_eq!(report(&line(1000)), [""; 0]);
    assert_eq!(report(&line(1001)), ["3:1001 long-line"]);
    assert_eq!(
        crate::rule(&line(5004)).metadata().get("a"),
        Some(&*"é".repeat(5000))
    );
}

#[test]
fn limits_are_enforced() {
    let index = |width| {
        (1..=width)
            .map(|column| format!("{column}|"))
            .collect::<String>()
    };
    let has = |body: String, code: &str| report(&body).iter().any(|one| one.ends_with(code));
    assert!(!has(
        format!("|INDEX|DATA|{}\n", index(limits::DWD_COLUMNS)),
        "too-many-columns"
    ));
    assert!(has(
        format!("|INDEX|DATA|{}\n", index(limits::DWD_COLUMNS + 1)),
        "too-many-columns"
    ));
    assert!(has(
        format!(
            "|INDEX|DATA|\n|K1|a|{}\n",
            "01|".repeat(limits::DWD_COLUMNS + 1)
        ),
        "too-many-columns"
    ));
    assert_eq!(report(&format!("|{}a|x|\n", "a.".repeat(63))), [""; 0]);
    let deep = format!("{}\"|\"{}", "[".repeat(129), "]".repeat(129));
    assert_eq!(
        report(&format!("|linked_rules_or_lookups|{deep}|\n")),
        ["3:154 json-too-deep"]
    );
    assert_eq!(
        report(&format!("|INDEX|DATA|1|\n|W3|{deep}|1|\n")),
        ["4:133 json-too-deep"]
    );
    let endless = check("|".repeat(limits::LINE_BYTES + 1));
    assert_eq!(
        endless
            .iter()
            .map(|one| one.code().as_str())
            .collect::<Vec<_>>(),
        ["dwd/line-too-long"]
    );
}

#[test]
fn another_encoding_is_one_error() {
    let latin = [HEAD.as_bytes(), b"|a|\xE9|\n|b|\xE8|\n"].concat();
    let wide = HEAD.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [latin, wide] {
        let names: Vec<_> = codes_of(bytes).into_iter().map(Code::as_str).collect();
        assert_eq!(names, ["dwd/invalid-encoding"]);
    }
}
