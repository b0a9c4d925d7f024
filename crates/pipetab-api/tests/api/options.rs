//! One vocabulary of options, for Rust and for other languages.

use std::io;

use pipetab::{ErrorKind, Format, Input, OptionHint, Options};
use serde_json::json;

use crate::options;

#[test]
fn options_deserialize_as_the_command_spells_them() {
    let options = options(json!({
        "from": "csv", "table": "T", "delimiter": ";", "encoding": "windows-1251", "decimal": "comma",
        "date_order": "mdy", "assume_tz": "+02:00", "schema": "zip:s", "threads": 1,
    }));
    let csv = b"zip;n;day;at;who\n101;1,234;03/04/2026;2026-01-01 10:00;\xdf\n";
    let mut out = Vec::new();
    let _ = pipetab::convert(Input::bytes(csv), Format::Ndjson, &mut out, &options).unwrap();
    let row =
        r#"{"zip":"101","n":1.234,"day":"2026-03-04","at":"2026-01-01T10:00:00+02:00","who":"Я"}"#;
    assert_eq!(String::from_utf8(out).unwrap().trim_end(), row);
}

#[test]
fn the_options_for_rules_deserialize() {
    let options = options(json!({"hit_policy": "priority", "values": ["n=b,a"], "layout": "rows"}));
    let mut out = Vec::new();
    let sheet = Input::bytes("if k,then n\n-,a\n-,b\n");
    let _ = pipetab::convert(sheet, Format::Dwd, &mut out, &options).unwrap();
    let rule = String::from_utf8(out).unwrap();
    assert!(rule.contains("|decision.hit_policy|priority|") && rule.contains(".values|b, a|"));
}

#[test]
fn a_wrong_name_or_value_is_refused_and_no_secret_is_quoted() {
    let wrong = [
        (json!({"dateorder": "dmy"}), "unknown field `dateorder`"),
        (json!({"date_order": "ymd"}), "`dmy` or `mdy`"),
        (
            json!({"ignore": ["dtl/padign"]}),
            "did you mean `dtl/padding`?",
        ),
        (json!({"schema": "id:int"}), "`int`"),
        (json!({"secret": "hunter2"}), "a passphrase"),
        (json!({"secret": {"password": "hunter2"}}), "`passphrase`"),
        (json!({"key": "hunter2"}), "is a list"),
        (json!({"key": ["hunter2"]}), "key"),
    ];
    for (json, words) in wrong {
        let error = serde_json::from_value::<Options>(json)
            .unwrap_err()
            .to_string();
        assert!(
            error.contains(words) && !error.contains("hunter2"),
            "{error}"
        );
    }
    let options = options(json!({"secret": {"passphrase": "hunter2"}}));
    assert!(!format!("{options:?}").contains("hunter2"));
}

#[test]
fn advice_can_be_spelled_for_another_language() {
    let python = |option: &OptionHint| match option.value() {
        Some(value) => format!("{}={value:?}", option.name()),
        None => format!("{}=…", option.name()),
    };
    let input = Input::bytes("id,day\n1,03/04/2026\n");
    let mut warnings =
        pipetab::convert(input, Format::Json, io::sink(), &Options::default()).unwrap();
    warnings.respell_options(python);
    let help = r#"settle it with `date_order="dmy"` or `date_order="mdy"`"#;
    assert_eq!(warnings.iter().next().unwrap().help(), Some(help));
}

#[test]
fn no_function_that_passes_data_on_ignores_an_error() {
    let options = options(json!({"ignore": ["tdat/invalid-integer"]}));
    let input = || Input::bytes("t\n|n:i\n|x\n");
    let errors = [
        pipetab::read(input(), &options).map(drop),
        pipetab::convert(input(), Format::Json, io::sink(), &options).map(drop),
        pipetab::stats(input(), &options, |_| Ok(())).map(drop),
    ];
    assert_eq!(
        errors.map(|it| it.unwrap_err().kind()),
        [ErrorKind::Usage; 3]
    );
    assert_eq!(
        pipetab::format(input(), &options).unwrap_err().kind(),
        ErrorKind::Invalid
    );
    assert!(pipetab::validate(input(), &options).unwrap().passed());
}
