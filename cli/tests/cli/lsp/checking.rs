//! Live diagnostics, and their positions.

use serde_json::{Value, json};

use super::editor::{Editor, each, notification, span};
use super::{orders, rule};
use crate::sandbox::{BAD, GOOD, Sandbox, assert_has};

#[test]
fn the_diagnostics_are_those_of_validate() {
    let mut editor = Editor::new();
    for (name, text) in [
        ("a.tdat", "my table\n|n:i\n|x\n".to_owned()),
        ("a.dtl", orders(&["nut|opne|1", "bolt|open| 1"])),
        ("a.dwd", rule("|T_W1.1_W2.1_W3.9|11|1")),
    ] {
        let sandbox = Sandbox::new().with(name, &text);
        let run = sandbox.run(&format!("validate --output-format json {name}"));
        let expected: Vec<Value> = serde_json::from_str(&run.exits(1).stdout).unwrap();
        let found = editor.open(name, &text);
        assert_eq!(found.as_array().unwrap().len(), expected.len());
        for (found, expected) in found.as_array().unwrap().iter().zip(&expected) {
            let text = |key| expected[key].as_str().unwrap();
            let at = |key| expected[key].as_u64().unwrap() - 1;
            let (line, column, end) = (at("line"), at("column"), at("end_column"));
            assert_eq!(
                span(&found["range"]),
                format!("{line}:{column}-{line}:{end}")
            );
            assert_eq!(found["code"], text("code"));
            let message = format!("{}\nhelp: {}", text("message"), text("help"));
            assert_eq!(found["message"], message);
            let severity = found["severity"].as_u64().unwrap() as usize;
            assert_eq!(["error", "warning", "info"][severity - 1], text("severity"));
        }
    }
}

#[test]
fn diagnostics_follow_changes_and_end_with_the_document() {
    let mut editor = Editor::new();
    assert_eq!(editor.open("a.tdat", GOOD), json!([]));
    editor.write(&editor.change(2, json!({"text": BAD})));
    assert_eq!(span(&editor.diagnostics()[0]["range"]), "2:1-2:2");
    let params = json!({"textDocument": {"uri": editor.uri}});
    editor.write(&notification("textDocument/didClose", params));
    assert_eq!(editor.diagnostics(), json!([]));
    assert_eq!(editor.ask("hover", 2, 1), Value::Null);
}

#[test]
fn a_burst_of_changes_is_checked_as_one() {
    let mut editor = Editor::new();
    editor.open("a.tdat", GOOD);
    let burst = (2..=20).map(|version| editor.change(version, json!({"text": BAD})));
    editor.write(&burst.collect::<String>());
    // A busy machine may stall the server in mid-burst, which it takes for a pause.
    let versions = std::iter::repeat_with(|| editor.receive()["params"]["version"].clone());
    assert!(versions.take_while(|version| version != 20).count() < 5);
    assert!(editor.ask("hover", 2, 1).is_object());
}

#[test]
fn positions_count_in_the_negotiated_encoding() {
    for (offered, chosen, at) in [
        (Value::Null, "utf-16", 7),
        (json!(["utf-7"]), "utf-16", 7),
        (json!(["utf-8", "utf-16"]), "utf-8", 10),
        (json!(["utf-32", "utf-8"]), "utf-32", 6),
    ] {
        let (mut editor, server) = Editor::with(json!({"general": {"positionEncodings": offered}}));
        assert_eq!(server["positionEncoding"], chosen);
        let found = editor.open("a.tdat", "t\r\n|s:s|n:i\r\n|\"é😀\"|x\r\n");
        assert_eq!(span(&found[0]["range"]), format!("2:{at}-2:{}", at + 1));
        assert_eq!(editor.ask("hover", 2, at)["range"], found[0]["range"]);
        let range =
            json!({"start": found[0]["range"]["start"], "end": {"line": 2, "character": 99}});
        editor.write(&editor.change(2, json!({"range": range, "text": "1"})));
        assert_eq!(editor.diagnostics(), json!([]));
    }
}

#[test]
fn a_byte_order_mark_is_a_character_and_a_lone_cr_ends_a_line() {
    let mut editor = Editor::new();
    let found = editor.open("a.tdat", "\u{feff}a b\n|m:i|n:i\n|1\r|x\n");
    assert_eq!(span(&found[0]["range"]), "0:1-0:4");
    assert_eq!(span(&found[1]["range"]), "3:1-3:2");
    assert_eq!(editor.ask("hover", 3, 1)["range"], found[1]["range"]);
    let found = editor.open("b.tdat", "t\r|n:i\r|1\r");
    assert_eq!(each(&found, "code"), json!(["tdat/invalid-line-ending"]));
    assert_eq!(span(&found[0]["range"]), "0:1-1:0");
}

#[test]
fn the_format_comes_from_the_language_then_the_extension_then_the_content() {
    let mut editor = Editor::new();
    for (uri, language, format) in [
        ("untitled:a.dtl", "dwd", "dwd/"),
        ("git:/a%2EDTL?ref=main", "text", "dtl/"),
        ("untitled:a.txt", "text", "tdat/"),
    ] {
        editor.announce(uri, language, BAD);
        assert_has(editor.diagnostics()[0]["code"].as_str().unwrap(), format);
    }
    assert_eq!(editor.open("notes.txt", "Nothing tabular.\n"), json!([]));
}

#[test]
fn diagnostics_past_the_limit_are_counted() {
    let found = Editor::new().open("a.tdat", &format!("{GOOD}{}", "|x\n".repeat(1002)));
    let note = found[1000]["message"].as_str().unwrap();
    assert_has(note, "2 more diagnostics not shown");
}

#[cfg(unix)]
#[test]
fn the_nearest_pipetab_toml_applies() {
    let folder = tempfile::Builder::new().prefix("é ").tempdir().unwrap();
    let configure = |text| std::fs::write(folder.path().join("pipetab.toml"), text).unwrap();
    let uri =
        |name| format!("file://{}/{name}", folder.path().display()).replace("é ", "%C3%A9%20");
    let mut editor = Editor::new();
    configure("exclude = ['vendor/']\nignore = ['dtl/enum-mismatch']");
    editor.announce(&uri("vendor/a.tdat"), "tdat", BAD);
    assert_eq!(editor.diagnostics(), json!([]));
    editor.announce(&uri("data/a.dtl"), "dtl", &orders(&["nut|opne| 1"]));
    assert_eq!(each(&editor.diagnostics(), "code"), json!(["dtl/padding"]));

    configure("ignor = []");
    editor.announce(&uri("a.tdat"), "tdat", BAD);
    let alert = editor.receive();
    assert_has(alert["params"]["message"].as_str().unwrap(), "`ignore`?");
    assert_ne!(editor.diagnostics(), json!([]));
    editor.write(&editor.change(2, json!({"text": GOOD})));
    assert_eq!(editor.diagnostics(), json!([]), "the alert comes once");
}

#[cfg(unix)]
#[test]
fn constraints_are_checked_in_the_text_as_it_is_typed() {
    let config = "[[table]]\nfiles = 'a.tdat'\nkey = ['n']\n\
                  references = [{ columns = ['n'], file = 'good.tdat' }]";
    let sandbox = Sandbox::new().with("pipetab.toml", config);
    let mut editor = Editor::new();
    let uri = format!("file://{}", sandbox.path("a.tdat").display());
    editor.announce(&uri, "tdat", "t\n|n:i\n|1\n|1\n");
    let found = editor.diagnostics();
    assert_eq!(each(&found, "code"), json!(["constraint/duplicate"]));
    assert_eq!(span(&found[0]["range"]), "3:1-3:2");
    editor.write(&editor.change(2, json!({"text": "t\n|n:i\n|1\n|2\n"})));
    let found = editor.diagnostics();
    assert_eq!(each(&found, "code"), json!(["constraint/broken-reference"]));

    std::fs::write(sandbox.path("good.tdat"), "t\n|n:i\n|2\n|1\n").unwrap();
    editor.write(&notification("textDocument/didSave", json!({})));
    assert_eq!(editor.diagnostics(), json!([]));
}
