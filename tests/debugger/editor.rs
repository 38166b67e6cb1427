//! An editor's side of the protocol.

use std::collections::VecDeque;
use std::io::{BufRead, BufReader, Read, Write};
use std::net::{Ipv4Addr, TcpStream};
use std::path::PathBuf;
use std::process::{Child, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};
use tempfile::TempDir;

pub const PATIENCE: Duration = Duration::from_secs(60);

pub struct Editor {
    pub adapter: Option<Child>,
    pub folder: TempDir,
    /// The output events so far, of every category.
    pub output: String,
    to_adapter: Box<dyn Write>,
    messages: Receiver<Value>,
    events: VecDeque<Value>,
    seq: u64,
}

/// It takes no byte that is not the protocol's.
fn read_message(input: &mut impl BufRead) -> Option<Value> {
    let mut header = String::new();
    for _ in 0..2 {
        input.read_line(&mut header).ok().filter(|&read| read > 0)?;
    }
    let mut body = vec![0; header.strip_prefix("Content-Length: ")?.trim().parse().ok()?];
    input.read_exact(&mut body).ok()?;
    serde_json::from_slice(&body).ok()
}

impl Editor {
    pub fn new() -> Self {
        let mut command = crate::support::eli();
        let mut adapter =
            command.arg("dap").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let mut editor = Self::on(adapter.stdout.take().unwrap(), adapter.stdin.take().unwrap());
        editor.adapter = Some(adapter);
        editor.ask("initialize", json!({ "adapterID": "eli" }));
        editor
    }

    /// One that speaks to a host without the adapter.
    pub fn connect(port: u16) -> Self {
        let stream = TcpStream::connect((Ipv4Addr::LOCALHOST, port)).unwrap();
        Self::on(stream.try_clone().unwrap(), stream)
    }

    fn on(input: impl Read + Send + 'static, output: impl Write + 'static) -> Self {
        let (sender, messages) = mpsc::channel();
        std::thread::spawn(move || {
            let mut input = BufReader::new(input);
            while read_message(&mut input).is_some_and(|it| sender.send(it).is_ok()) {}
        });
        Self {
            adapter: None,
            folder: tempfile::Builder::new().prefix("мої скрипти ").tempdir().unwrap(),
            output: String::new(),
            to_adapter: Box::new(output),
            messages,
            events: VecDeque::new(),
            seq: 0,
        }
    }

    /// Launches the first of the files. A line that ends in `//!`, and perhaps a condition and `;`,
    /// has a breakpoint.
    pub fn launch(files: &[(&str, &str)], mut arguments: Value) -> Self {
        let mut editor = Self::new();
        files.iter().for_each(|(name, text)| _ = editor.write(name, text));
        arguments["program"] = json!(editor.folder.path().join(files[0].0));
        editor.ask("launch", arguments);
        editor.configure(files);
        editor
    }

    pub fn debug(name: &str, text: &str) -> Self {
        Self::launch(&[(name, text)], json!({}))
    }

    pub fn configure(&mut self, files: &[(&str, &str)]) {
        self.event("initialized");
        for (name, text) in files {
            let marked = text.lines().zip(1..).filter_map(|(text, line)| {
                let condition = text.split_once("//!")?.1.trim_end_matches(';');
                Some(json!({ "line": line, "condition": condition }))
            });
            self.set_breakpoints(name, marked.collect());
        }
        self.ask("configurationDone", Value::Null);
    }

    pub fn write(&self, name: &str, text: &str) -> PathBuf {
        let path = self.folder.path().join(name);
        std::fs::write(&path, text).unwrap();
        path
    }

    pub fn set_breakpoints(&mut self, name: &str, breakpoints: Value) -> Value {
        let source = json!({ "path": self.folder.path().join(name) });
        self.ask("setBreakpoints", json!({ "source": source, "breakpoints": breakpoints }))
            ["breakpoints"]
            .take()
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.to_adapter.write_all(bytes).unwrap();
    }

    pub fn send_body(&mut self, body: &str) {
        self.send_bytes(format!("Content-Length: {}\r\n\r\n{body}", body.len()).as_bytes());
    }

    fn receive(&mut self) -> Value {
        let message = self.messages.recv_timeout(PATIENCE);
        let message = message.unwrap_or_else(|cause| panic!("{cause}, after:\n{}", self.output));
        if message["event"] == "output" {
            self.output += message["body"]["output"].as_str().unwrap();
        }
        message
    }

    pub fn is_hung_up_on(&mut self) -> bool {
        loop {
            if let Err(cause) = self.messages.recv_timeout(PATIENCE) {
                return cause == mpsc::RecvTimeoutError::Disconnected;
            }
        }
    }

    pub fn request(&mut self, command: &str, arguments: Value) -> Result<Value, String> {
        self.seq += 1;
        let request = json!({ "seq": self.seq, "type": "request", "command": command, "arguments": arguments });
        self.send_body(&request.to_string());
        loop {
            let mut message = self.receive();
            match (message["request_seq"] == self.seq, message["success"] == true) {
                (true, true) => return Ok(message["body"].take()),
                (true, false) => return Err(message["message"].as_str().unwrap().to_owned()),
                _ => self.events.push_back(message),
            }
        }
    }

    #[track_caller]
    pub fn ask(&mut self, command: &str, arguments: Value) -> Value {
        self.request(command, arguments).unwrap()
    }

    /// The next event of this name. No stop and no ending may come first.
    #[track_caller]
    pub fn event(&mut self, name: &str) -> Value {
        loop {
            let mut event = self.events.pop_front().unwrap_or_else(|| self.receive());
            if event["event"] == name {
                return event["body"].take();
            }
            let is_unexpected = event["event"] == "stopped" || event["event"] == "terminated";
            assert!(!is_unexpected, "expected {name}, found {event}, after:\n{}", self.output);
        }
    }

    pub fn await_output(&mut self, text: &str) {
        while !self.output.contains(text) {
            let message = self.receive();
            self.events.push_back(message);
        }
    }

    /// The reason and the calls, as in `step: Hit 4 < the script 9`.
    #[track_caller]
    pub fn stopped(&mut self) -> String {
        let reason = self.event("stopped")["reason"].take();
        let frames =
            self.frames().into_iter().map(|it| format!("{} {}", text(&it["name"]), it["line"]));
        format!("{}: {}", text(&reason), frames.collect::<Vec<_>>().join(" < "))
    }

    pub fn frames(&mut self) -> Vec<Value> {
        list(self.ask("stackTrace", json!({ "threadId": 1 }))["stackFrames"].take())
    }

    #[track_caller]
    pub fn go(&mut self, command: &str) -> String {
        self.ask(command, json!({ "threadId": 1 }));
        self.stopped()
    }

    /// Continues to the end, and gives the exit code.
    #[track_caller]
    pub fn finish(&mut self) -> Value {
        self.ask("continue", json!({ "threadId": 1 }));
        self.event("exited")["exitCode"].take()
    }

    /// `frame` counts from 0.
    fn frame_id(&mut self, frame: usize) -> Value {
        self.frames()[frame]["id"].take()
    }

    pub fn scopes(&mut self, frame: usize) -> Vec<Value> {
        let id = self.frame_id(frame);
        list(self.ask("scopes", json!({ "frameId": id }))["scopes"].take())
    }

    /// The reference of a scope, or of what a path of names leads to from there.
    pub fn open(&mut self, frame: usize, path: &[&str]) -> Value {
        let (mut rows, mut reference) = (self.scopes(frame), Value::Null);
        for name in path {
            let row = rows.iter().find(|it| it["name"] == *name);
            reference = row.unwrap_or_else(|| panic!("no {name}"))["variablesReference"].clone();
            let arguments = json!({ "variablesReference": reference });
            rows = list(self.ask("variables", arguments)["variables"].take());
        }
        reference
    }

    pub fn shown(&mut self, frame: usize, path: &[&str]) -> String {
        let reference = self.open(frame, path);
        self.rows(json!({ "variablesReference": reference }))
    }

    pub fn rows(&mut self, arguments: Value) -> String {
        let rows = list(self.ask("variables", arguments)["variables"].take());
        let rows = rows.iter().map(|it| format!("{} = {}", text(&it["name"]), text(&it["value"])));
        rows.collect::<Vec<_>>().join(", ")
    }

    pub fn set(&mut self, frame: usize, path: &[&str], name: &str, value: &str) -> String {
        let reference = self.open(frame, path);
        let arguments = json!({ "variablesReference": reference, "name": name, "value": value });
        outcome(self.request("setVariable", arguments), "value")
    }

    pub fn evaluate(&mut self, frame: usize, expression: &str) -> String {
        let id = self.frame_id(frame);
        let arguments = json!({ "expression": expression, "frameId": id, "context": "repl" });
        outcome(self.request("evaluate", arguments), "result")
    }

    pub fn type_line(&mut self, line: &str) {
        self.ask("evaluate", json!({ "expression": line, "context": "repl" }));
    }
}

impl Drop for Editor {
    fn drop(&mut self) {
        if let Some(adapter) = &mut self.adapter {
            let _ = adapter.kill();
            let _ = adapter.wait();
        }
    }
}

fn text(value: &Value) -> &str {
    value.as_str().unwrap()
}

fn list(value: Value) -> Vec<Value> {
    serde_json::from_value(value).unwrap()
}

fn outcome(answer: Result<Value, String>, key: &str) -> String {
    answer.map_or_else(|reason| format!("error: {reason}"), |body| text(&body[key]).to_owned())
}
