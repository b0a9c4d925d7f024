//! Quick fixes and formatting.

use serde_json::{Value, json};

use super::editor::{Editor, each, span};
use super::{orders, rule};
use crate::sandbox::{BAD, Sandbox};

/// `text`, whose lines end in LF, after an edit in UTF-16 positions.
fn edited(text: &str, edit: &Value) -> String {
    let offset = |end: &str| {
        let at = |key: &str| edit["range"][end][key].as_u64().unwrap() as usize;
        let before = text.split_inclusive('\n').take(at("line"));
        before.flat_map(str::encode_utf16).count() + at("character")
    };
    let mut units: Vec<_> = text.encode_utf16().collect();
    let new = edit["newText"].as_str().unwrap().encode_utf16();
    units.splice(offset("start")..offset("end"), new);
    String::from_utf16(&units).unwrap()
}

#[test]
fn safe_fixes_are_preferred_and_guesses_say_so() {
    let mut editor = Editor::new();
    let text = orders(&["😀|opne|true"]);
    editor.open("a.dtl", &text);
    let on_line = editor.ask("codeAction", 3, 0);
    let titles = json!([
        "Replace `true` with `1`",
        "Replace `opne` with `open` (a guess)"
    ]);
    assert_eq!(each(&on_line, "title"), titles);
    assert_eq!(each(&on_line, "isPreferred"), json!([true, false]));
    let edit = &on_line[0]["edit"]["changes"][&editor.uri][0];
    assert_eq!(edited(&text, edit), orders(&["😀|opne|1"]));
    assert_eq!(editor.ask("codeAction", 3, 4), json!([on_line[1]]));
    assert_eq!(editor.ask("codeAction", 2, 0), json!([]));

    let only = json!({"only": ["source.organizeImports"]});
    let params =
        json!({"textDocument": {"uri": editor.uri}, "range": edit["range"], "context": only});
    let response = editor.request("textDocument/codeAction", params);
    assert_eq!(response["result"], json!([]));
}

#[test]
fn formatting_is_that_of_fmt() {
    let mut editor = Editor::new();
    for (name, text) in [
        ("a.tdat", "t\r\n|s:s|n:i\r\n|\"😀 wide\"|1".to_owned()),
        ("a.dtl", orders(&["é|open|1"]) + "\n\n"),
        ("a.dwd", rule("|T_W1.1_W2.1_W3.1|01|1")),
    ] {
        let sandbox = Sandbox::new().with(name, &text);
        sandbox.run(&format!("fmt {name}")).exits(0);
        editor.open(name, &text);
        let edits = editor.ask("formatting", 0, 0);
        assert_eq!(edited(&text, &edits[0]), sandbox.read(name));
        editor.open(name, &sandbox.read(name));
        assert_eq!(editor.ask("formatting", 0, 0), json!([]));
    }
}

#[test]
fn formatting_spares_the_lines_that_are_right() {
    let mut editor = Editor::new();
    editor.open("a.tdat", "t\n|n:i\n| 1\n|2\n");
    let edits = editor.ask("formatting", 0, 0);
    assert_eq!(span(&edits[0]["range"]), "2:0-3:0");
}

#[test]
fn a_file_with_errors_is_not_formatted() {
    let mut editor = Editor::new();
    editor.open("a.tdat", &format!("{BAD}|  1\n"));
    assert_eq!(editor.ask("formatting", 0, 0), Value::Null);
}

#[test]
fn a_sealed_file_is_checked_but_never_edited() {
    let sandbox = Sandbox::new().with("a.dtl", orders(&["nut|open|1"]));
    let sealed = sandbox.run("dtl seal --mode S1 a.dtl").exits(0).stdout;
    let mut editor = Editor::new();
    assert_eq!(editor.open("a.dtl", &format!("{sealed}\n\n")), json!([]));
    assert_eq!(editor.ask("formatting", 0, 0), Value::Null);
    let found = editor.open("a.dtl", &sealed.replace("nut|open|1", "nut|open|true"));
    let lines = each(&each(&each(&found, "range"), "start"), "line");
    assert_ne!(lines, json!([]));
    for line in lines.as_array().unwrap() {
        let line = line.as_u64().unwrap() as u32;
        assert_eq!(editor.ask("codeAction", line, 0), json!([]));
    }
}
