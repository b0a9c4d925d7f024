//! `diff`, `update` and `merge` on small tables, whose right results are written out.

use pipetab::{Error, Input};
use serde_json::{Value, json};

use crate::options;

pub(crate) const HEADER: &str = "@dtlv1.0^dtFN^pShop^c0^s0^w0^none\n@sec^none^0x0^none^0\n\n";

/// A file with one table, from its fields and its lines, which spaces separate.
fn dtl(table: &str) -> String {
    let (fields, lines) = table.split_once(' ').unwrap_or((table, ""));
    let count = lines
        .split_whitespace()
        .filter(|line| !line.starts_with('#'))
        .count();
    let lines = String::from_iter(lines.split_whitespace().map(|line| format!("{line}\n")));
    format!("{HEADER}T|{fields}|{count}|S0|W0|C0\n{lines}")
}

/// The merged text, or the message of the first conflict.
fn merge_texts(texts: [&str; 3], settings: &Value) -> Result<String, String> {
    let ([base, ours, theirs], mut out) = (texts.map(Input::bytes), Vec::new());
    let merged = pipetab::merge(base, ours, theirs, &mut out, &options(settings.clone())).unwrap();
    match merged
        .diagnostics()
        .iter()
        .find(|it| it.code().as_str() == "merge/conflict")
    {
        Some(conflict) => Err(conflict.message().to_owned()),
        None => Ok(String::from_utf8(out).unwrap()),
    }
}

/// Each case is the base, ours, theirs, and the result or `!` and words of the conflict.
#[track_caller]
fn assert_merges(settings: &Value, cases: &[[&str; 4]]) {
    for case in cases {
        let [base, ours, theirs] = [0, 1, 2].map(|side| dtl(case[side]));
        let merged = merge_texts([&base, &ours, &theirs], settings);
        let swapped = merge_texts([&base, &theirs, &ours], settings);
        assert_eq!(merged.is_ok(), swapped.is_ok(), "{case:?}");
        match case[3].strip_prefix('!') {
            Some(words) => assert!(
                merged.as_ref().is_err_and(|it| it.contains(words)),
                "{case:?} gave {merged:?}"
            ),
            None => assert_eq!(merged, Ok(dtl(case[3])), "{case:?}"),
        }
    }
}

#[test]
#[rustfmt::skip]
fn tables_with_a_key_merge_by_cell() {
    assert_merges(&json!({"by": "k"}), &[
        ["k:i,a:s,b:s 1|x|x", "k:i,a:s,b:s 1|o|x 2|o|o", "k:i,a:s,b:s 1|x|t 3|t|t", "k:i,a:s,b:s 1|o|t 2|o|o 3|t|t"],
        ["k:i,a:s 1|x", "k:i,a:s 2|n 1|x", "k:i,a:s 1|y 2|n", "k:i,a:s 2|n 1|y"],
        ["k:i,a:s 1|x 2|y", "k:i,a:s,n:i 1|x|5 2|y|6", "k:i,a:s 2|y 3|z", "k:i,a:s,n:i 2|y|6 3|z|"],
        ["k:i,a:s 1|x 2|y", "k:i,b:s 2|y 1|x", "k:i,a:s 1|t 2|y", "k:i,b:s 2|y 1|t"],
        ["k:i,a:e(x) 1|x", "k:i,a:e(x,o) 1|x 2|o", "k:i,a:e(x,t) 1|t", "k:i,a:e(x,o,t) 1|t 2|o"],
        ["k:i 1 2", "k:i #one 1 2", "k:i 1 #two 2 3", "k:i #one 1 #two 2 3"],
        ["k:i,p:f 1|1.10 2|5", "k:i,p:f 1|1.1 2|5", "k:i,p:f 1|2 2|5", "k:i,p:f 1|2 2|5"],
        ["k:i,p:i 1|1 2|2", "k:i,p:f 1|1.0 2|2.0", "k:i,p:i 1|7 2|2", "k:i,p:f 1|7 2|2.0"],
        ["k:i,a:s 1|x", "k:i,a:s 1|o", "k:i,a:s 1|t", r#"!`k=1`, `a` was `"x"`, and is `"o"` on our side and `"t"` on theirs"#],
        ["k:f,a:s 1|x", "k:f,a:s 1|x 2.0|o", "k:f,a:s 2|t 1|x", "!`a` is new"],
        ["k:i,a:s 1|x 2|x", "k:i,a:s 2|x", "k:i,a:s 1|t 2|x", "!deleted this row"],
        ["k:i 1", "k:i,n:i 1|5", "k:i,n:i 1|6", "!`n` is new"],
        ["k:i,a:s 1|x", "k:i 1", "k:i,a:s 1|t", "!dropped column `a`"],
        ["k:i,a:i 1|5", "k:i,a:f 1|5", "k:i,a:s 1|5", "!two new types"],
        ["k:i,a:s 1|5", "k:i,a:i 1|5", "k:i,a:s 1|5 2|x", "!does not fit"],
        ["k:s,a:s 01|x 02|y", "k:i,a:s 01|x 02|y", "k:s,a:s 02|y", "!the key `k` a new type"],
        ["k:i,a:s 1|x 2|y", "k:i,b:s 1|new 2|y", "k:i,a:s 2|y", "!deleted this row"],
        ["k:i,a:s 1|x 2|y", "k:i,b:s 1|x 2|new", "k:i,a:s 2|y", "k:i,b:s 2|new"],
        ["k:i 1 #old 2 3", "k:i 1 #old 3", "k:i 1 #new 2 3", "k:i 1 #new 3"],
        ["k:i 1 #old 2", "k:i 1 #old 5 2", "k:i 1 2", "k:i 1 5 2"],
        ["k:i #old 1", "k:i #ours 1", "k:i #theirs 1", "!a comment"],
    ]);
}

#[test]
#[rustfmt::skip]
fn tables_with_no_key_merge_as_lines() {
    assert_merges(&json!({}), &[
        ["a:s,n:i a|1 b|2", "a:s,n:i a|5 b|2", "a:s,n:i a|1 b|6", "a:s,n:i a|5 b|6"],
        ["a:s a", "a:s a o", "a:s a t", "a:s a o t"],
        ["a:s a a a", "a:s a a", "a:s a a a t", "a:s a a t"],
        ["a:s,n:i,m:i a|1|1", "a:s,n:i,m:i a|2|1", "a:s,n:i,m:i a|1|2", "!row 1"],
        ["a:s a b c", "a:s a o c", "a:s a t c", "!deleted or changed too"],
        ["a:s a b c d", "a:s b c d a", "a:s b c d", "!deleted or changed too"],
    ]);
}

#[test]
fn a_result_that_breaks_a_constraint_is_a_conflict() {
    let config = "[[table]]\nfiles = 't.dtl'\nkey = ['k']\nunique = [['a']]";
    let case = [
        "k:i,a:s 1|x",
        "k:i,a:s 1|x 2|same",
        "k:i,a:s 3|same 1|x",
        "!once the sides are merged",
    ];
    assert_merges(&json!({"config": config, "path": "t.dtl"}), &[case]);
}

#[test]
fn rows_with_no_column_left_are_a_conflict() {
    let texts = ["t\n|a:i|b:i\n|1|2\n", "t\n|a:i\n|1\n", "t\n|b:i\n|2\n"];
    assert!(
        merge_texts(texts, &json!({}))
            .unwrap_err()
            .contains("does not fit")
    );
}

#[test]
fn only_the_base_may_be_empty() {
    let [base, ours, theirs] = [dtl("k:i 1"), dtl("k:i 1"), String::new()].map(Input::bytes);
    let error = pipetab::merge(base, ours, theirs, Vec::new(), &options(json!({})));
    assert!(error.unwrap_err().message().contains("is empty"));
}

#[test]
fn whole_tables_come_and_go() {
    let (base, other) = (
        dtl("k:i 1") + "\nU|n:i|1|S0|W0|C0\n5\n",
        "\nV|n:i|0|S0|W0|C0\n",
    );
    let merged = merge_texts(
        [&base, &dtl("k:i 1 2"), &(base.clone() + other)],
        &json!({}),
    );
    assert_eq!(merged, Ok(dtl("k:i 1 2") + other));
    let conflict = merge_texts(
        [&base, &dtl("k:i 1"), &base.replace("\n5", "\n6")],
        &json!({}),
    );
    assert!(conflict.unwrap_err().contains("deleted table `U`"));
    let added = merge_texts(["", &dtl("k:i 1 2"), &dtl("k:i 1 3")], &json!({"by": "k"}));
    assert_eq!(added, Ok(dtl("k:i 1 2 3")));
}

fn diff(old: &str, new: &str, settings: Value) -> Result<Value, Error> {
    let diff = pipetab::diff(Input::bytes(old), Input::bytes(new), &options(settings))?;
    Ok(json!(diff)["tables"].take())
}

#[test]
fn a_diff_sees_spelling_and_columns_but_no_order_or_comment() {
    let (old, by) = (dtl("k:i,p:f,n:i 1|1.10|5 2|3|6"), || json!({"by": "k"}));
    assert_eq!(
        diff(&old, &dtl("k:i,n:i,p:f 2|6|3 #remark 1|5|1.10"), by()).unwrap(),
        json!([])
    );
    assert_eq!(
        diff(&old, "n,k,p\n5,1,1.10\n6,2,3\n", by()).unwrap(),
        json!([])
    );
    let new = dtl("k:i,p:f,m:f 1|1.1|5 2|3|6");
    let table = &diff(&old, &new, by()).unwrap()[0];
    assert_eq!(
        table["columns"]["renamed"],
        json!([{"from": "n", "to": "m"}])
    );
    assert_eq!(
        table["columns"]["retyped"],
        json!([{"name": "m", "from": "i", "to": "f"}])
    );
    assert_eq!(table["changed"].as_array().unwrap().len(), 1);
    let ignoring = json!({"by": "k", "ignore_columns": "p,n,m"});
    assert_eq!(diff(&old, &new, ignoring).unwrap(), json!([]));
}

#[test]
fn a_key_that_identifies_no_row_is_refused() {
    for (rows, by, words) in [
        (
            "k:f,a:s 1|x 1.0|y",
            "k",
            "the same key at line 5 and line 6",
        ),
        ("k:f,a:s |x", "k", "line 5"),
        ("k:f,a:s 1|x", "K", "no table has the key `K`"),
    ] {
        let error = diff(&dtl("k:f,a:s 1|x"), &dtl(rows), json!({"by": by})).unwrap_err();
        assert!(error.message().contains(words), "{error}");
    }
}

fn update(file: &str, rows: &str, settings: Value) -> Result<String, Error> {
    let (rows, mut out) = (Input::bytes(rows).name("rows.csv"), Vec::new());
    let _ = pipetab::update(Input::bytes(file), rows, &mut out, &options(settings))?;
    Ok(String::from_utf8(out).unwrap())
}

#[test]
fn an_update_changes_only_what_it_must() {
    let file = dtl("k:s,p:f #first 01|1.50 02|5 03|7");
    let updated = update(&file, "p,k\n7,03\n1.5,01\n9,04\n", json!({"by": "k"}));
    assert_eq!(updated.unwrap(), dtl("k:s,p:f #first 01|1.50 04|9 03|7"));
    let altered = update(
        &file,
        "k,p,n\n01,free,1\n",
        json!({"by": "k", "alter": true}),
    );
    assert_eq!(altered.unwrap(), dtl("k:s,p:s,n:i #first 01|free|1"));
    let widened = update(
        &file,
        "k,p\n02,free\n",
        json!({"by": "k", "alter": true, "upsert": true}),
    );
    assert_eq!(widened.unwrap(), dtl("k:s,p:s #first 01|1.50 02|free 03|7"));
    let aligned = "t\n|k:i |s:s |n:i\n|1   |\"a\" |5\n";
    let wider = update(aligned, "k,s,n\n1,a,5\n2,longer,6\n", json!({"by": "k"}));
    assert_eq!(
        wider.unwrap(),
        "t\n|k:i |s:s      |n:i\n|1   |\"a\"      |5\n|2   |\"longer\" |6\n"
    );
}

#[test]
fn an_update_refuses_what_would_lose_something() {
    let config = "[[table]]\nfiles = 't.dtl'\ncolumns.p.values = '> 0'";
    for (rows, settings, words) in [
        ("k,p\n", json!({}), "would lose every row"),
        ("k\na\n", json!({}), "lacks the column `p`"),
        ("k,p,q\na,1,2\n", json!({}), "has a column `q`"),
        ("k,p\na|b,1\n", json!({}), "cannot hold"),
        ("k,p\na,1\n", json!({"upsert": true}), "has no key"),
        ("k,p\na,1\na,2\n", json!({"by": "k"}), "the same key"),
        (
            "k,p\na,-1\n",
            json!({"config": config, "path": "t.dtl"}),
            "was not updated",
        ),
    ] {
        let error = update(&dtl("k:s,p:f a|1"), rows, settings).unwrap_err();
        assert!(error.message().contains(words), "{rows}: {error}");
    }
}
