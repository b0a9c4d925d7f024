//! Messages from and to the editor.
//!
//! This module reads the frames itself. The reader in lsp-server stops at the first message that it
//! cannot parse, although the protocol asks for an error response. It also allocates whatever
//! length a header claims.

use std::io::{self, BufRead, BufReader, Read, Write};
use std::sync::mpsc::{self, Receiver};
use std::thread;

use lsp_server::{ErrorCode, Message, Notification};
use pipetab::{Error, Result};
use serde_json::{Value, json};

const LONGEST_HEADER: u64 = 1024;

pub(crate) enum Incoming {
    Message(Message),
    /// A complete frame that is not a valid message, with its id or null.
    Malformed(Value, Refusal),
    /// The stream is unusable, since the start of the next frame cannot be found.
    Broken(io::Error),
}

/// Why a message is not acted on.
pub(crate) struct Refusal {
    pub(crate) code: ErrorCode,
    pub(crate) reason: String,
}

impl Refusal {
    pub(crate) fn new(code: ErrorCode, reason: impl Into<String>) -> Self {
        let reason = reason.into();
        Self { code, reason }
    }
}

/// Reads messages on a separate thread, so that the editor's writes never block during a check.
pub(crate) fn listen(input: impl Read + Send + 'static) -> io::Result<Receiver<Incoming>> {
    let (sender, inbox) = mpsc::channel();
    thread::Builder::new().spawn(move || {
        let mut input = BufReader::new(input);
        while let Some(frame) = read_frame(&mut input).transpose() {
            let is_last = frame.is_err();
            let incoming = frame.map_or_else(Incoming::Broken, |body| parse(&body));
            if sender.send(incoming).is_err() || is_last {
                break;
            }
        }
    })?;
    Ok(inbox)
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
        // Reject a request with an invalid id. It would parse as a notification, and never be
        // answered.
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

/// Sends messages to the editor.
pub(crate) struct Outbox(Box<dyn Write>);

impl Outbox {
    pub(crate) fn new(output: impl Write + 'static) -> Self {
        Self(Box::new(output))
    }

    pub(crate) fn send(&mut self, message: impl Into<Message>) -> Result<()> {
        message.into().write(&mut self.0).map_err(unsent)
    }

    pub(crate) fn notify(&mut self, method: &str, params: Value) -> Result<()> {
        let method = method.to_owned();
        self.send(Notification { method, params })
    }

    /// Sends an error response with any id, including null, which [`lsp_server::Response`] cannot
    /// hold.
    pub(crate) fn refuse(&mut self, id: &Value, refusal: &Refusal) -> Result<()> {
        let error = json!({"code": refusal.code as i32, "message": refusal.reason});
        let body = json!({"jsonrpc": "2.0", "id": id, "error": error}).to_string();
        let written = write!(self.0, "Content-Length: {}\r\n\r\n{body}", body.len());
        written.and_then(|()| self.0.flush()).map_err(unsent)
    }
}

fn unsent(error: io::Error) -> Error {
    Error::write("standard output", error)
}
