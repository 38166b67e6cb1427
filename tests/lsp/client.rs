//! The editor's side of the protocol, for the tests and the benchmark of `eli lsp`.

#![allow(dead_code, reason = "the tests and the benchmark each use their own part")]

use std::io::{BufRead, BufReader, Read, Write};
use std::path::Path;
use std::process::{Child, ChildStdin, Command, Stdio};
use std::sync::mpsc::{self, Receiver};
use std::time::Duration;

use serde_json::{Value, json};

/// Only so that a missing answer fails a test and does not hang it.
const PATIENCE: Duration = Duration::from_secs(60);

pub struct Client {
    server: Child,
    input: ChildStdin,
    output: Receiver<Vec<u8>>,
    /// Numbers the requests and the versions.
    counter: i32,
    /// The last version that was sent, and the last that findings came for.
    versions: (i32, i32),
}

pub fn uri(path: &Path) -> String {
    let uri = url::Url::from_file_path(path).unwrap().to_string();
    uri.replace('[', "%5B").replace(']', "%5D")
}

pub fn position(line: u32, character: u32) -> Value {
    json!({ "line": line, "character": character })
}

fn next_body(output: &mut impl BufRead) -> Option<Vec<u8>> {
    let mut header = String::new();
    while !header.ends_with("\r\n\r\n") {
        output.read_line(&mut header).ok().filter(|&read| read > 0)?;
    }
    let length = header.strip_prefix("Content-Length: ")?.trim().parse().ok()?;
    let mut body = Vec::new();
    output.take(length).read_to_end(&mut body).ok().map(|_| body)
}

impl Client {
    /// Also gives the result of `initialize`.
    pub fn start(parameters: Value) -> (Self, Value) {
        let mut command = Command::new(env!("CARGO_BIN_EXE_eli"));
        let mut server =
            command.arg("lsp").stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().unwrap();
        let (input, mut stdout) =
            (server.stdin.take().unwrap(), BufReader::new(server.stdout.take().unwrap()));
        let (sender, output) = mpsc::channel();
        std::thread::spawn(move || {
            while next_body(&mut stdout).is_some_and(|it| sender.send(it).is_ok()) {}
        });
        let mut client = Self { server, input, output, counter: 0, versions: (0, 0) };
        let result = client.request("initialize", parameters)["result"].take();
        client.notify("initialized", json!({}));
        (client, result)
    }

    pub fn send_bytes(&mut self, bytes: &[u8]) {
        self.input.write_all(bytes).unwrap();
    }

    pub fn send_body(&mut self, body: &[u8]) {
        self.send_bytes(
            &[format!("Content-Length: {}\r\n\r\n", body.len()).as_bytes(), body].concat(),
        );
    }

    pub fn receive(&mut self) -> Value {
        let message: Value =
            serde_json::from_slice(&self.output.recv_timeout(PATIENCE).unwrap()).unwrap();
        self.versions.1 =
            message["params"]["version"].as_i64().map_or(self.versions.1, |it| it as i32);
        message
    }

    /// Waits until the last change has been checked.
    pub fn settle(&mut self) {
        while self.versions.0 != self.versions.1 {
            self.receive();
        }
    }

    fn wait_for(&mut self, is_it: impl Fn(&Value) -> bool) -> Value {
        std::iter::repeat_with(|| self.receive()).find(is_it).unwrap()
    }

    pub fn notify(&mut self, method: &str, parameters: Value) {
        self.send_body(
            json!({ "jsonrpc": "2.0", "method": method, "params": parameters })
                .to_string()
                .as_bytes(),
        );
    }

    /// Gives the whole response.
    pub fn request(&mut self, method: &str, parameters: Value) -> Value {
        self.counter += 1;
        let id = self.counter;
        self.send_body(
            json!({ "jsonrpc": "2.0", "id": id, "method": method, "params": parameters })
                .to_string()
                .as_bytes(),
        );
        self.wait_for(|it| it["id"] == id)
    }

    pub fn at(
        &mut self,
        method: &str,
        uri: &str,
        line: u32,
        character: u32,
        mut more: Value,
    ) -> Value {
        (more["textDocument"], more["position"]) =
            (json!({ "uri": uri }), position(line, character));
        self.request(&format!("textDocument/{method}"), more)
    }

    pub fn open(&mut self, uri: &str, text: &str) {
        let document = json!({ "uri": uri, "languageId": "eli", "version": 0, "text": text });
        self.notify("textDocument/didOpen", json!({ "textDocument": document }));
    }

    pub fn change(&mut self, uri: &str, range: Option<Value>, text: &str) {
        self.counter += 1;
        self.versions.0 = self.counter;
        let (document, change) = (
            json!({ "uri": uri, "version": self.counter }),
            json!({ "range": range, "text": text }),
        );
        self.notify(
            "textDocument/didChange",
            json!({ "textDocument": document, "contentChanges": [change] }),
        );
    }

    /// The next ones that are published for a file.
    pub fn diagnostics(&mut self, uri: &str) -> Vec<Value> {
        let mut message = self.wait_for(|it| it["params"]["uri"] == uri);
        serde_json::from_value(message["params"]["diagnostics"].take()).unwrap()
    }

    pub fn exit(mut self) -> Option<i32> {
        self.notify("exit", Value::Null);
        self.server.wait().unwrap().code()
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        let _ = self.server.kill().and_then(|()| self.server.wait());
    }
}
