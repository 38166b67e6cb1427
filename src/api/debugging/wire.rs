//! The Debug Adapter Protocol's messages, on any stream.

use std::io::{BufRead, Read, Write};
use std::sync::{Mutex, MutexGuard, PoisonError};

use serde::de::DeserializeOwned;
use serde_json::{Value, json};

pub const MAX_MESSAGE_BYTES: u64 = 64 << 20;
const MAX_HEADER_BYTES: u64 = 4 << 10;
/// An engine is the only thread that its editor is told of.
pub const THREAD: u8 = 1;

/// A response's body, or why the request has failed.
pub type Answer = Result<Value, String>;

/// What our mutexes guard is whole at every moment, so a panic elsewhere need not spread.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Gives `None` at the end of the input. It skips whatever stands before a length of at most `most`.
pub fn read_message(input: &mut impl BufRead, most: u64) -> Option<serde_json::Result<Value>> {
    let (mut length, mut line) = (None, Vec::new());
    loop {
        line.clear();
        input.take(MAX_HEADER_BYTES).read_until(b'\n', &mut line).ok().filter(|&read| read > 0)?;
        let header = String::from_utf8_lossy(&line).to_ascii_lowercase();
        if let Some((_, value)) = header.rsplit_once("content-length:") {
            length = value.trim().parse().ok().filter(|&it| it <= most);
        } else if let Some(length) = length.filter(|_| header.trim().is_empty()) {
            let mut body = Vec::new();
            input.take(length).read_to_end(&mut body).ok()?;
            return Some(serde_json::from_str(&String::from_utf8_lossy(&body)));
        }
    }
}

/// The next message that can be answered. Each of the others is mentioned in the editor's console.
pub fn read_request(input: &mut impl BufRead, most: u64, outbox: &Outbox) -> Option<Request> {
    loop {
        let reason = match read_message(input, most)? {
            Ok(mut message) if message["type"] == "request" && message["seq"].is_i64() => {
                return Some(Request {
                    seq: message["seq"].as_i64().unwrap_or_default(),
                    command: message["command"].as_str().unwrap_or_default().to_owned(),
                    arguments: message["arguments"].take(),
                });
            }
            Ok(_) => "it is not a request with a `seq`".to_owned(),
            Err(cause) => cause.to_string(),
        };
        outbox.output("console", &format!("A message from the editor was ignored: {reason}\n"));
    }
}

pub struct Request {
    pub seq: i64,
    pub command: String,
    pub arguments: Value,
}

impl Request {
    pub fn parsed<T: DeserializeOwned>(&self) -> Result<T, String> {
        let none = json!({});
        T::deserialize(if self.arguments.is_null() { &none } else { &self.arguments })
            .map_err(|cause| format!("the arguments of `{}` are not valid: {cause}", self.command))
    }

    pub fn to_json(&self) -> Value {
        json!({ "seq": self.seq, "type": "request", "command": self.command, "arguments": self.arguments })
    }
}

pub fn write_message(output: &mut impl Write, message: &Value) -> std::io::Result<()> {
    let body = message.to_string();
    output.write_all(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes())
}

/// Numbers and writes messages from any thread, until a write fails.
pub struct Outbox(Mutex<(u64, Option<Box<dyn Write + Send>>)>);

impl Outbox {
    pub fn new(output: impl Write + Send + 'static) -> Self {
        Self(Mutex::new((0, Some(Box::new(output)))))
    }

    /// `message` is an object.
    pub fn send(&self, mut message: Value) {
        let (seq, output) = &mut *locked(&self.0);
        *seq += 1;
        message["seq"] = json!(seq);
        output.take_if(|output| write_message(output, &message).is_err());
    }

    pub fn respond(&self, request: &Request, answer: Answer) {
        let mut response = match answer {
            Ok(body) => json!({ "success": true, "body": body }),
            Err(message) => json!({ "success": false, "message": message, "body": {} }),
        };
        response["type"] = json!("response");
        response["request_seq"] = json!(request.seq);
        response["command"] = json!(request.command);
        self.send(response);
    }

    pub fn event(&self, event: &str, body: Value) {
        self.send(json!({ "type": "event", "event": event, "body": body }));
    }

    pub fn output(&self, category: &str, text: &str) {
        self.event("output", json!({ "category": category, "output": text }));
    }
}
