//! Starting, ending, and messages that make no sense.

use serde_json::{Value, json};

use super::editor::{Editor, each, frame, notification};
use super::orders;
use crate::sandbox::{BAD, GOOD, assert_has};

fn refusal(editor: &mut Editor, method: &str, params: Value) -> Value {
    editor.request(method, params)["error"]["code"].clone()
}

#[test]
fn requests_are_served_between_initialize_and_shutdown() {
    let mut editor = Editor::uninitialized();
    editor.announce("untitled:early.tdat", "tdat", BAD);
    assert_eq!(refusal(&mut editor, "shutdown", Value::Null), -32002);
    assert_eq!(refusal(&mut editor, "initialize", json!(3)), -32602);
    let started = editor.request("initialize", json!({"capabilities": {}}));
    assert_eq!(started["result"]["serverInfo"]["name"], "pipetab");
    assert_eq!(refusal(&mut editor, "initialize", json!({})), -32600);
    let stopped = editor.request("shutdown", Value::Null);
    assert_eq!(stopped.get("result"), Some(&Value::Null));
    assert_eq!(
        refusal(&mut editor, "textDocument/hover", json!({})),
        -32600
    );
    editor.write(&notification("exit", Value::Null));
    assert_eq!(editor.ending(), (Some(0), String::new()));
}

#[test]
fn an_editor_gets_only_what_it_can_show() {
    let (mut editor, server) = Editor::with(json!({}));
    assert_ne!(server["codeActionProvider"], json!(true));
    editor.open("a.dtl", &orders(&["bolt|open|true"]));
    assert_eq!(editor.ask("codeAction", 3, 11), json!([]));
    let kinds = each(&editor.ask("documentSymbol", 0, 0), "kind");
    assert_eq!(kinds, json!([5, 8, 8, 8]));
    let kinds = each(&editor.ask("completion", 3, 6), "kind");
    assert_eq!(kinds, json!([12, 12]));
}

#[test]
fn leaving_without_shutdown_is_status_1() {
    let mut editor = Editor::new();
    editor.write(&notification("exit", Value::Null));
    assert_eq!(editor.ending().0, Some(1));
    assert_eq!(Editor::new().hang_up().0, Some(1));
}

#[test]
fn bad_messages_are_refused_and_the_server_goes_on() {
    let mut editor = Editor::new();
    assert_eq!(
        refusal(&mut editor, "textDocument/rename", json!({})),
        -32601
    );
    let negative = json!({"textDocument": {"uri": "a"}, "position": {"line": -1, "character": 0}});
    for params in [Value::Null, json!([]), negative] {
        assert_eq!(refusal(&mut editor, "textDocument/hover", params), -32602);
    }
    for (body, id, code) in [
        ("{oops", Value::Null, -32700),
        ("[]", Value::Null, -32600),
        (r#"{"id":1.5,"method":"shutdown"}"#, json!(1.5), -32600),
        (r#"{"id":4}"#, json!(4), -32600),
    ] {
        editor.write(&frame(body));
        let response = editor.receive();
        assert_eq!(response.get("id"), Some(&id));
        assert_eq!(response["error"]["code"], code);
    }
    editor.write(&notification("$/cancelRequest", json!({"id": 1})));
    editor.write(&notification("textDocument/didOpen", json!({})));
    assert_eq!(editor.receive()["method"], "window/logMessage");
    editor.write(&editor.change(2, json!({"text": "never opened"})));
    assert_eq!(editor.ask("hover", 0, 0), Value::Null);
    assert_eq!(editor.open("a.tdat", GOOD), json!([]));
}

#[test]
fn a_broken_frame_ends_the_server_with_the_reason() {
    for (bytes, reason) in [
        ("Content-Length: many\r\n\r\n{}", "no valid Content-Length"),
        ("Content-Length: 99999999999999\r\n\r\n{}", "cut short"),
    ] {
        let mut editor = Editor::new();
        editor.write(bytes);
        let (status, stderr) = editor.hang_up();
        assert_eq!(status, Some(2));
        assert_has(&stderr, reason);
    }
}

#[test]
fn every_position_of_a_half_typed_file_gets_an_answer() {
    let samples = [
        (
            "a.dtl",
            "\u{feff}É|a:e(é,😀),b:b|1 #|\r\n😀|1 # é\r|\n\n|:|\nU|x:e(|0",
        ),
        (
            "a.tdat",
            "\u{feff}|é:b\n|\"😀|\n\nt\r\n |a:b |:\n| \r|\nu\n|a\n|",
        ),
        (
            "a.dwd",
            "\u{feff}|é|\r\n|\n||\n |W1| \nW3.1|\"😀\r|\n|V_K1|\n|T_W1_W2_W3|",
        ),
    ];
    let mut editor = Editor::new();
    for (name, text) in samples {
        assert_ne!(editor.open(name, text), json!([]));
        assert_ne!(editor.ask("documentSymbol", 0, 0), json!([]));
        for (line, character) in (0..11).flat_map(|line| (0..22).map(move |at| (line, at))) {
            assert!(editor.ask("completion", line, character).is_array());
            assert!(editor.ask("codeAction", line, character).is_array());
            let hover = editor.ask("hover", line, character);
            assert!(hover.is_null() || hover["contents"]["value"].is_string());
        }
    }
}
