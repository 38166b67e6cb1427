//! The adapter's connection to a host that listens.

use std::io::{self, BufReader};
use std::net::{Ipv4Addr, Shutdown, TcpStream};
use std::sync::Arc;
use std::thread::{self, JoinHandle};
use std::time::Duration;

use serde::Deserialize;
use serde_json::{Value, json};

use super::wire::{MAX_MESSAGE_BYTES, Outbox, Request, read_message, write_message};

const PATIENCE: Duration = Duration::from_secs(5);

#[derive(Deserialize)]
struct Arguments {
    port: u16,
    #[expect(dead_code, reason = "the host reads it, but its lack is best told before connecting")]
    token: String,
}

pub struct Relay {
    host: TcpStream,
    thread: Option<JoinHandle<()>>,
}

impl Relay {
    /// Answers the request only if it succeeds. `client` is what the editor has said of itself.
    pub fn attach(request: &Request, client: &Value, outbox: &Arc<Outbox>) -> Result<Self, String> {
        let Arguments { port, .. } = request.parsed()?;
        let failed = |cause| format!("cannot attach to a host on port {port}: {cause}");
        let (host, mut input, response) = greet(port, request, client).map_err(failed)?;
        if response["success"] != true {
            return Err(response["message"].as_str().unwrap_or("the host has refused").to_owned());
        }
        outbox.respond(request, Ok(json!({})));
        let outbox = Arc::clone(outbox);
        let thread = thread::spawn(move || {
            while let Some(message) = read_message(&mut input, u64::MAX) {
                message.into_iter().filter(Value::is_object).for_each(|it| outbox.send(it));
            }
            outbox.event("terminated", json!({}));
        });
        Ok(Self { host, thread: Some(thread) })
    }

    /// Gives `false` once the host has gone.
    pub fn pass_on(&mut self, request: &Request) -> bool {
        self.thread.as_ref().is_some_and(|it| !it.is_finished())
            && write_message(&mut self.host, &request.to_json()).is_ok()
    }
}

/// Connects, and gives the host's response to `attach`.
fn greet(
    port: u16,
    attach: &Request,
    client: &Value,
) -> io::Result<(TcpStream, BufReader<TcpStream>, Value)> {
    let mut host = TcpStream::connect_timeout(&(Ipv4Addr::LOCALHOST, port).into(), PATIENCE)?;
    host.set_nodelay(true)?;
    host.set_read_timeout(Some(PATIENCE))?;
    host.set_write_timeout(Some(PATIENCE))?;
    let mut input = BufReader::new(host.try_clone()?);
    let mut ask = |request: &Request| {
        write_message(&mut host, &request.to_json())?;
        let response = read_message(&mut input, MAX_MESSAGE_BYTES).and_then(Result::ok);
        response
            .filter(|it| it["command"] == request.command)
            .ok_or_else(|| io::Error::other("what listens there does not answer as ELI does"))
    };
    // The token goes only to what has shown that it speaks the protocol.
    ask(&Request { seq: 0, command: "initialize".into(), arguments: client.clone() })?;
    let response = ask(attach)?;
    input.get_ref().set_read_timeout(None)?;
    Ok((host, input, response))
}

impl Drop for Relay {
    /// Waits for the host to close its side, so that its seat is free for the next editor.
    fn drop(&mut self) {
        let _ = self.host.shutdown(Shutdown::Write);
        super::launch::wait_briefly(self.thread.take());
    }
}
