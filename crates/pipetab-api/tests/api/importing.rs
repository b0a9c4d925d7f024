//! Files as they come, and the options that let them in.

use pipetab::{ErrorKind, Format, Input};
use serde_json::{Value, json};

use crate::{codes, options};

/// The output as `a,b / 1,2`, or the error's help, and the codes that were drawn.
fn convert(text: impl Into<Vec<u8>>, to: Format, given: Value) -> (String, Vec<&'static str>) {
    let (mut out, bytes) = (Vec::new(), text.into());
    let name = if matches!(bytes[0], b'[' | b'{') {
        "t.json"
    } else {
        "t.csv"
    };
    match pipetab::convert(
        Input::bytes(bytes).name(name),
        to,
        &mut out,
        &options(given),
    ) {
        Ok(found) => (
            String::from_utf8(out)
                .unwrap()
                .trim_end()
                .replace('\n', " / "),
            codes(&found),
        ),
        Err(error) => {
            let first = error.diagnostics().iter().next().and_then(|it| it.help());
            (
                format!("refused: {}", first.unwrap_or_default()),
                codes(error.diagnostics()),
            )
        }
    }
}

#[track_caller]
fn check(text: &str, given: Value, expected: &str, drawn: &[&str]) {
    let (out, found) = convert(text, Format::Csv, given);
    assert_eq!((&*out, &found[..]), (expected, drawn), "{text}");
}

#[track_caller]
fn draws(text: &str, drawn: &[&str]) {
    assert_eq!(convert(text, Format::Json, json!({})).1, drawn, "{text}");
}

#[test]
fn a_first_row_of_data_is_told_from_names() {
    for data in [
        "101,Alder\n102,Birch\n",
        "Alder,2026-03-01\nBirch,2026-03-02\n",
        "Alder,1990\nBirch,1985\n",
    ] {
        draws(data, &["csv/value-in-header"]);
    }
    for names in [
        "land,2020,2021\nNO,1999,2050\n",
        "land,2026-01-31\nNO,5\n",
        "id,10,20\n1,2,3\n",
        "\"a\",\"1\"\n\"x\",2\n",
    ] {
        draws(names, &[]);
    }
    check(
        "1,a\n2\n",
        json!({"no_header": true, "lossy": true}),
        "column_1,column_2 / 1,a / 2,",
        &["csv/short-row"],
    );
}

#[test]
fn numbers_are_doubted_only_where_they_have_two_readings() {
    for doubtful in ["n\n12.480\n835\n", "a;b\n3,7;1.5\n", "v\n1.1\n1.2\n1.10\n"] {
        assert!(
            convert(doubtful, Format::Json, json!({}))
                .1
                .contains(&"infer/doubtful-number")
        );
    }
    for plain in [
        "n\n12.480\n1.100\n",
        "n\n1.125\n2\n",
        "n\n12.480\n835\n1234\n",
        "n,m\n12.480,0.5\n835,1\n",
        "v\n1.5\n2.50\n2.0\n2.00\n",
    ] {
        draws(plain, &[]);
    }
    check(
        "n\n12.480\n835\n",
        json!({"decimal": "point"}),
        "n / 12.480 / 835",
        &[],
    );
}

#[test]
fn amounts_are_numbers_where_the_schema_asks() {
    let amounts = "\"a, b\"\n\"$1,200\"\n(3.00)\n-£2.5\n$(1)\n4 €\n5-\n";
    check(
        amounts,
        json!({"schema": "\"a, b\":f"}),
        "\"a, b\" / 1200 / -3.00 / -2.5 / -1 / 4 / -5",
        &[],
    );
    assert_eq!(
        convert("a\n(-3)\n", Format::Csv, json!({"schema": "a:f"})).1,
        ["schema/misfit"]
    );
}

#[test]
fn lines_around_the_table_are_left_out() {
    let table = "id,who,n / 1,a,2";
    check(
        "Account,123\nOwner,Bo\n\nid,who,n\n1,a,2\n",
        json!({}),
        table,
        &["csv/title"],
    );
    check(
        "Account,123,\nOwner,Bo,\n,,\nid,who,n\n1,a,2\n",
        json!({}),
        table,
        &["csv/title"],
    );
    check(
        "\"open\r\nx\rid,who,n\n1,a,2\n\"End\n\n",
        json!({"skip_rows": 2, "skip_footer": 1}),
        table,
        &[],
    );
    check(
        "#\"\nid,who,n\n# it's \"\n1,a,2\n",
        json!({"comment": "#"}),
        table,
        &[],
    );
    check(
        "x\nx,id,who,n,x\nx,1,a,2\nx\n",
        json!({"range": "B2:D3"}),
        table,
        &[],
    );
    assert_eq!(
        convert(
            "a,b\n1,\"x\n2,y\n3,z\n",
            Format::Csv,
            json!({"skip_footer": 1})
        )
        .1,
        ["csv/unclosed-quote"]
    );
}

#[test]
fn quotes_escapes_nulls_and_code_pages() {
    check(
        "a,b\n'x,''y',\"\n",
        json!({"quote": "'"}),
        "a,b / \"x,'y\",\"\"\"\"",
        &[],
    );
    let escaped = json!({"quote": "none", "escape": "\\", "null": ["\\N"]});
    check(
        "a,b\nx\\,y\\\nz,C:\\temp\\\\\n1,\\N\n",
        escaped,
        "a,b / \"x,y / z\",C:\\temp\\ / \"1\",",
        &[],
    );
    check(
        r#"[{"n":1},{"n":"-"}]"#,
        json!({"null": ["-"]}),
        "n / 1",
        &["csv/null-row"],
    );
    check(r#"[{"n":1}]"#, json!({"no_infer": true}), "n / \"1\"", &[]);
    assert_eq!(
        convert(
            b"[{\"s\":\"\x81\x9b\"}]",
            Format::Csv,
            json!({"encoding": "cp437"})
        )
        .0,
        "s / ü¢"
    );
}

#[test]
fn json_tables_of_every_shape() {
    for (text, given) in [
        (r#"{"a":{"0":1,"1":2},"b":{"1":"y","0":"x"}}"#, json!({})),
        (
            r#"{"columns":["a","b"],"index":[0,1],"data":[[1,"x"],[2,"y"]]}"#,
            json!({}),
        ),
        (r#"[["a","b"],[1,"x"],[2,"y"]]"#, json!({})),
        (
            r#"[["Title"],["a","b"],[1,"x"],[2,"y"],["End"]]"#,
            json!({"skip_rows": 1, "skip_footer": 1}),
        ),
        (
            r#"{"r":[0,{"a":[1,2],"b":["x","y"]}]}"#,
            json!({"rows_at": "/r/1", "orient": "columns"}),
        ),
        (
            r#"{"a/b":{"r":[{"a":1,"b":"x"},{"a":2,"b":"y"}]},"n":2}"#,
            json!({"rows_at": "/a~1b/r"}),
        ),
    ] {
        check(text, given, "a,b / 1,x / 2,y", &[]);
    }
    check(
        r#"[["a","b"],[1,"x"],[],[2,"y"]]"#,
        json!({}),
        "a,b / 1,x / 2,y",
        &["json/empty-row"],
    );
    check(
        r#"{"a":{"5":1,"7":2}}"#,
        json!({}),
        "index,a / 5,1 / 7,2",
        &[],
    );
    check(
        r#"{"columns":["a"],"index":[],"data":[]}"#,
        json!({}),
        "a",
        &[],
    );
    draws(r#"{"a":[1,2]}"#, &["json/one-row"]);
    draws(r#"{"a":{"b":[{"c":1}]}}"#, &["json/one-row"]);
    draws(r#"{"id":1,"tags":["a"]}"#, &[]);
    draws(r#"[["a"],[1,2]]"#, &["json/ragged-row"]);
    draws(r#"{"a":{"0":1,"0":2}}"#, &[]);
    assert_eq!(
        convert(
            r#"{"r":[{"a":1}],"x":[1,]}"#,
            Format::Csv,
            json!({"rows_at": "/r"})
        )
        .1,
        ["json/syntax"]
    );
}

#[test]
fn every_way_into_tdat_warns_of_a_missing_zone() {
    let declared = r#"{"table":"t","schema":[{"name":"at","type":"T"}],"rows":[{"at":"2026-03-01 09:30:00"}]}"#;
    let inferred = r#"[{"at":"2026-03-01T09:30:00"}]"#;
    for text in ["at\n2026-03-01T09:30:00\n", declared, inferred] {
        for schema in [Value::Null, json!("at:T")] {
            assert_eq!(
                convert(text, Format::Tdat, json!({"schema": schema})).1,
                ["convert/assumed-utc"]
            );
        }
        assert!(
            convert(text, Format::Tdat, json!({"assume_tz": "UTC"}))
                .1
                .is_empty()
        );
    }
}

#[test]
fn columns_and_rows_are_picked_for_every_function() {
    let text = "id,day,n\n1,03/04/2026,2.5\n2,03/04/2026,\n3,03/04/2026,1.5\n";
    let given = json!({"columns": "n,id", "where": ["id=3"], "strict": true});
    check(text, given.clone(), "n,id / 1.5,3", &[]);
    let tables = pipetab::read(Input::bytes(text), &options(given.clone()))
        .unwrap()
        .read_tables()
        .unwrap();
    assert_eq!(
        (tables[0].rows().len(), tables[0].schema().columns().len()),
        (1, 2)
    );
    let mut rows = 0;
    let count = |table: pipetab::TableStats| {
        rows = table.rows;
        Ok(())
    };
    assert!(
        pipetab::stats(Input::bytes(text), &options(given), count)
            .unwrap()
            .is_empty()
    );
    assert_eq!(rows, 1);
    check(
        r#"{"a":[{"x":1}],"b":[{"y":2}]}"#,
        json!({"columns": ["y"]}),
        "y / 2",
        &["convert/skipped-table"],
    );
    let mut out = Vec::new();
    let only_nulls = options(json!({"columns": ["n"], "where": ["id=2"]}));
    let found = pipetab::convert(Input::bytes(text), Format::Csv, &mut out, &only_nulls).unwrap();
    assert!(found.iter().next().unwrap().message().starts_with("row 2 "));
}

#[test]
fn a_decimal_comma_is_for_the_strings_of_json_and_not_for_its_numbers() {
    let text = r#"[{"a":1.234,"b":2.000},{"a":"1.234,5","b":"2.000"},{"a":-2.5e3,"b":7}]"#;
    let given = json!({"schema": "a:f,b:i", "decimal": "comma"});
    let (out, _) = convert(text, Format::Csv, given);
    assert_eq!(out, "a,b / 1.234,2 / 1234.5,2000 / -2.5e3,7");
}

#[test]
fn a_pointer_through_a_duplicate_key_is_refused() {
    for (text, pointer) in [
        (r#"{"x":[{"n":1}],"x":[{"n":2}]}"#, "/x"),
        (r#"[0,{"x":{"y":[{"n":1}]},"z":0,"x":{"y":[]}}]"#, "/1/x/y"),
    ] {
        let (_, drawn) = convert(text, Format::Csv, json!({"rows_at": pointer}));
        assert_eq!(drawn, ["json/duplicate-key"], "{text}");
    }
}

#[test]
fn half_a_character_in_a_header_row_is_refused() {
    draws(r#"[["a\ud800"],[1]]"#, &["json/lone-surrogate"]);
}

#[test]
fn options_that_do_not_fit_are_refused() {
    for given in [
        json!({"columns": ["x"]}),
        json!({"columns": ["id", "id"]}),
        json!({"where": ["id=x"]}),
        json!({"rows_at": "/x"}),
        json!({"comment": "\""}),
        json!({"bom": true}),
    ] {
        let converted = pipetab::convert(
            Input::bytes("id,n\n1,2\n"),
            Format::Json,
            Vec::new(),
            &options(given),
        );
        assert_eq!(converted.unwrap_err().kind(), ErrorKind::Usage);
    }
}
