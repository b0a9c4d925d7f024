//! The editor's end of the connection.

use std::io::{BufRead, BufReader, Read, Write};
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::thread;
use std::time::Duration;

use serde_json::{Value, json};

/// Only so that a server that hangs fails its test.
const PATIENCE: Duration = Duration::from_secs(60);

pub(super) struct Editor {
    server: Child,
    inbox: Receiver<Value>,
    /// Of the document opened last.
    pub(super) uri: String,
}

pub(super) fn frame(body: impl ToString) -> String {
    let body = body.to_string();
    format!("Content-Length: {}\r\n\r\n{body}", body.len())
}

pub(super) fn notification(method: &str, params: Value) -> String {
    frame(json!({"jsonrpc": "2.0", "method": method, "params": params}))
}

/// A range as `line:character-line:character`.
pub(super) fn span(range: &Value) -> String {
    let point = |at: &Value| format!("{}:{}", at["line"], at["character"]);
    format!("{}-{}", point(&range["start"]), point(&range["end"]))
}

/// One member of each object in `list`.
pub(super) fn each(list: &Value, member: &str) -> Value {
    let list = list.as_array().unwrap();
    list.iter().map(|item| item[member].clone()).collect()
}

fn read(output: &mut impl BufRead) -> Option<Value> {
    let header = output.by_ref().lines().next()?.unwrap();
    let length = header.strip_prefix("Content-Length: ").unwrap();
    let mut rest = vec![0; "\r\n".len() + length.parse::<usize>().unwrap()];
    output.read_exact(&mut rest).unwrap();
    Some(serde_json::from_slice(&rest).unwrap())
}

impl Editor {
    pub(super) fn uninitialized() -> Self {
        let mut command = Command::new(env!("CARGO_BIN_EXE_pipetab"));
        command.args(["lsp", "--stdio", "--clientProcessId=4242"]);
        command.stdin(Stdio::piped()).stdout(Stdio::piped());
        let mut server = command.stderr(Stdio::piped()).spawn().unwrap();
        let mut output = BufReader::new(server.stdout.take().unwrap());
        let (sender, inbox) = mpsc::channel();
        thread::spawn(move || {
            std::iter::from_fn(|| read(&mut output)).try_for_each(|it| sender.send(it))
        });
        let uri = String::new();
        Self { server, inbox, uri }
    }

    /// Also gives the server's capabilities.
    pub(super) fn with(capabilities: Value) -> (Self, Value) {
        let mut editor = Self::uninitialized();
        let response = editor.request("initialize", json!({"capabilities": capabilities}));
        editor.write(&notification("initialized", json!({})));
        (editor, response["result"]["capabilities"].clone())
    }

    /// One that can show all that the protocol has.
    pub(super) fn new() -> Self {
        let kinds = json!({"valueSet": Vec::from_iter(1..=26)});
        let document = json!({
            "documentSymbol": {"hierarchicalDocumentSymbolSupport": true, "symbolKind": kinds},
            "completion": {"completionItemKind": kinds},
            "codeAction": {"codeActionLiteralSupport": {}, "isPreferredSupport": true},
        });
        Self::with(json!({"textDocument": document})).0
    }

    pub(super) fn write(&mut self, frames: &str) {
        let input = self.server.stdin.as_mut().unwrap();
        input.write_all(frames.as_bytes()).unwrap();
    }

    pub(super) fn receive(&self) -> Value {
        self.inbox.recv_timeout(PATIENCE).unwrap()
    }

    /// The response, which has to be the next message.
    pub(super) fn request(&mut self, method: &str, params: Value) -> Value {
        let request = json!({"jsonrpc": "2.0", "id": 7, "method": method, "params": params});
        self.write(&frame(request));
        let response = self.receive();
        assert_eq!(response["id"], 7, "{response}");
        response
    }

    /// Gives the diagnostics. The document has no folder, and so no `pipetab.toml`.
    pub(super) fn open(&mut self, name: &str, text: &str) -> Value {
        self.announce(&format!("untitled:{name}"), "plaintext", text);
        self.diagnostics()
    }

    pub(super) fn announce(&mut self, uri: &str, language: &str, text: &str) {
        let item = json!({"uri": uri, "languageId": language, "version": 1, "text": text});
        let params = json!({"textDocument": item});
        self.write(&notification("textDocument/didOpen", params));
        self.uri = uri.to_owned();
    }

    pub(super) fn change(&self, version: u32, change: Value) -> String {
        let document = json!({"uri": self.uri, "version": version});
        let params = json!({"textDocument": document, "contentChanges": [change]});
        notification("textDocument/didChange", params)
    }

    pub(super) fn diagnostics(&self) -> Value {
        let message = self.receive();
        assert_eq!(message["method"], "textDocument/publishDiagnostics");
        assert_eq!(message["params"]["uri"], self.uri);
        message["params"]["diagnostics"].clone()
    }

    /// The result of a request about the document, with the cursor at a position.
    pub(super) fn ask(&mut self, method: &str, line: u32, character: u32) -> Value {
        let at = json!({"line": line, "character": character});
        let params = json!({
            "textDocument": {"uri": self.uri},
            "position": at,
            "range": {"start": at, "end": at},
            "context": {"diagnostics": []},
        });
        let response = self.request(&format!("textDocument/{method}"), params);
        response.get("result").expect("no error").clone()
    }

    /// Waits for the server to end by itself, and gives its exit status and standard error.
    pub(super) fn ending(mut self) -> (Option<i32>, String) {
        let last = self.inbox.recv_timeout(PATIENCE);
        assert_eq!(last, Err(mpsc::RecvTimeoutError::Disconnected));
        let (mut pipe, mut stderr) = (self.server.stderr.take().unwrap(), String::new());
        pipe.read_to_string(&mut stderr).unwrap();
        (self.server.wait().unwrap().code(), stderr)
    }

    pub(super) fn hang_up(mut self) -> (Option<i32>, String) {
        self.server.stdin = None;
        self.ending()
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        let _ = self.server.kill();
        let _ = self.server.wait();
    }
}
