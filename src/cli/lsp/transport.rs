//! Messages over standard input and output.
//!
//! `lsp_server`'s own reader stops at the first malformed message, so the reading is done here.

use std::io::{self, BufRead, Read, Write};
use std::sync::mpsc::{self, Receiver};

use lsp_server::{ErrorCode, Message};
use serde_json::{Value, json};

const LENGTH: &str = "content-length:";
const MAX_MESSAGE_BYTES: u64 = 512 << 20;
const MAX_HEADER_BYTES: u64 = 64 << 10;

pub enum Incoming {
    Message(Message),
    /// With its `id`, which may be null.
    Malformed(Value, ErrorCode, String),
}

/// The channel closes at the end of the input.
pub fn listen() -> Receiver<Incoming> {
    let (sender, receiver) = mpsc::channel();
    std::thread::spawn(move || {
        let mut input = io::stdin().lock();
        while let Some(body) = next_body(&mut input) {
            if sender.send(decode(&body)).is_err() {
                break;
            }
        }
    });
    receiver
}

/// Skips whatever stands before the next header with a length that can be believed.
fn next_body(input: &mut impl BufRead) -> Option<Vec<u8>> {
    let (mut length, mut line) = (None, Vec::new());
    loop {
        line.clear();
        input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let header = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = header.rsplit_once(LENGTH) {
            length = value.trim().parse().ok().filter(|&it| it <= MAX_MESSAGE_BYTES);
        } else if let Some(length) = length.filter(|_| header.trim().is_empty()) {
            let mut body = Vec::new();
            return input.take(length).read_to_end(&mut body).ok().map(|_| body);
        }
    }
}

fn decode(body: &[u8]) -> Incoming {
    let text = String::from_utf8_lossy(body);
    let parsed = serde_json::from_str(&text)
        .or_else(|_| serde_json::from_str(&without_lone_surrogates(&text)));
    let value: Value = match parsed {
        Ok(value) => value,
        Err(cause) => {
            return Incoming::Malformed(Value::Null, ErrorCode::ParseError, cause.to_string());
        }
    };
    let (id, is_object) = (value["id"].clone(), value.is_object());
    match serde_json::from_value(value) {
        Ok(Message::Notification(_)) if !id.is_null() => {
            Incoming::Malformed(id, ErrorCode::InvalidRequest, "the `id` is not valid".into())
        }
        Ok(message) if is_object => Incoming::Message(message),
        _ => Incoming::Malformed(id, ErrorCode::InvalidRequest, "this is not a message".into()),
    }
}

/// An editor's text may hold half of a surrogate pair. To drop that change would leave us with another text.
fn without_lone_surrogates(json: &str) -> String {
    let unit = |text: &str| u16::from_str_radix(text.strip_prefix("\\u")?.get(..4)?, 16).ok();
    let (mut mended, mut rest) = (String::new(), json);
    while let Some(at) = rest.find('\\') {
        mended.push_str(&rest[..at]);
        rest = &rest[at..];
        let (length, replacement) = match (unit(rest), rest.get(6..).and_then(unit)) {
            (Some(0xd800..0xdc00), Some(0xdc00..0xe000)) => (12, None),
            (Some(0xd800..0xe000), _) => (6, Some("\u{fffd}")),
            _ => (if rest.starts_with("\\\\") { 2 } else { 1 }, None),
        };
        mended.push_str(replacement.unwrap_or(&rest[..length]));
        rest = &rest[length..];
    }
    mended + rest
}

pub fn send(message: impl Into<Message>) -> io::Result<()> {
    message.into().write(&mut io::BufWriter::new(io::stdout().lock()))
}

pub fn reject(id: &Value, code: ErrorCode, reason: &str) -> io::Result<()> {
    let error = json!({ "code": code as i32, "message": reason });
    let body = json!({ "jsonrpc": "2.0", "id": id, "error": error }).to_string();
    let mut output = io::stdout().lock();
    write!(output, "Content-Length: {}\r\n\r\n{body}", body.len())?;
    output.flush()
}
