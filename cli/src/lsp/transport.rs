//! Messages on standard input and output.
//!
//! lsp-server's own reader ends at the first message that it cannot parse, where the protocol asks
//! for an error response, and allocates whatever length a header claims. So frames are cut here.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use lsp_server::{ErrorCode, Message, Notification};
use serde_json::{Value, json};

use crate::failure::Failure;
use crate::output::{self, Pipe};

const LONGEST_HEADER: u64 = 1024;

pub(super) enum Incoming {
    Message(Message),
    /// A whole frame that holds no message, and its id or null.
    Malformed(Value, Refusal),
    /// There is no telling where the next frame starts.
    Broken(io::Error),
}

/// Why a message is not acted on.
pub(super) struct Refusal {
    pub(super) code: ErrorCode,
    pub(super) reason: String,
}

impl Refusal {
    pub(super) fn new(code: ErrorCode, reason: impl Into<String>) -> Self {
        let reason = reason.into();
        Self { code, reason }
    }
}

/// Reads on a thread of its own, so that the editor never waits for a check to write.
pub(super) fn listen() -> Receiver<Incoming> {
    let (sender, inbox) = mpsc::channel();
    thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(frame) = read_frame(&mut input).transpose() {
            let is_last = frame.is_err();
            let incoming = frame.map_or_else(Incoming::Broken, |body| parse(&body));
            if sender.send(incoming).is_err() || is_last {
                break;
            }
        }
    });
    inbox
}

/// `frame = 1*(name ": " value CRLF) CRLF body`
fn read_frame(input: &mut impl BufRead) -> io::Result<Option<Vec<u8>>> {
    let mut length = None;
    loop {
        let mut header = String::new();
        if input.by_ref().take(LONGEST_HEADER).read_line(&mut header)? == 0 {
            return Ok(None);
        }
        match header.split_once(':') {
            Some((name, value)) if name.eq_ignore_ascii_case("Content-Length") => {
                length = value.trim().parse::<u64>().ok();
            }
            Some(_) => {}
            None => break,
        }
    }
    let length = length.ok_or_else(|| io::Error::other("one has no valid Content-Length"))?;
    let mut body = Vec::new();
    match input.take(length).read_to_end(&mut body)? as u64 == length {
        true => Ok(Some(body)),
        false => Err(io::Error::other("the last one is cut short")),
    }
}

fn parse(body: &[u8]) -> Incoming {
    let value: Value = match serde_json::from_slice(body) {
        Ok(value) => value,
        Err(error) => {
            let refusal = Refusal::new(ErrorCode::ParseError, error.to_string());
            return Incoming::Malformed(Value::Null, refusal);
        }
    };
    let id = value.get("id").cloned();
    match serde_json::from_value(value) {
        // A request with an unusable id would pass for a notification, and never be answered.
        Ok(message) if id.is_none() || !matches!(message, Message::Notification(_)) => {
            Incoming::Message(message)
        }
        _ => {
            let reason = "a request has a method, and a string or a 32-bit integer as its id";
            let refusal = Refusal::new(ErrorCode::InvalidRequest, reason);
            Incoming::Malformed(id.unwrap_or_default(), refusal)
        }
    }
}

pub(super) fn send(message: impl Into<Message>) -> Result<(), Failure> {
    let sent = message.into().write(&mut Pipe::new(io::stdout()));
    sent.map_err(output::stdout_failed)
}

pub(super) fn notify(method: &str, params: Value) -> Result<(), Failure> {
    let method = method.to_owned();
    send(Notification { method, params })
}

/// An error response with any id, also the null that [`lsp_server::Response`] cannot hold.
pub(super) fn refuse(id: &Value, refusal: &Refusal) -> Result<(), Failure> {
    let error = json!({"code": refusal.code as i32, "message": refusal.reason});
    let body = json!({"jsonrpc": "2.0", "id": id, "error": error}).to_string();
    let mut out = Pipe::new(io::stdout());
    let written = write!(out, "Content-Length: {}\r\n\r\n{body}", body.len());
    written
        .and_then(|()| out.flush())
        .map_err(output::stdout_failed)
}
