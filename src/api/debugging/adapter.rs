//! The program that an editor starts: it launches a script, or relays to a host.

use std::io::{self, BufReader};
use std::sync::Arc;

use serde_json::{Value, json};

use super::launch::Launched;
use super::relay::Relay;
use super::session::Session;
use super::terminal::Strays;
use super::wire::{MAX_MESSAGE_BYTES, Outbox, read_request};
use crate::os::streams;

/// Serves an editor as its debug adapter over the standard input and output, until it disconnects.
///
/// This is all of `eli dap`, and it takes the process over for good: a launch sets the current
/// directory, and whatever else is written to the standard streams reaches the editor as output.
pub fn serve_debug_adapter() -> io::Result<()> {
    let (input, output) = streams::duplicate()?;
    let outbox = Arc::new(Outbox::new(output));
    let strays = Arc::new(Strays::catch(Arc::clone(&outbox))?);
    let (mut input, session) = (BufReader::new(input), Session::new(Arc::clone(&outbox)));
    let (mut launched, mut relay, mut client) = (None, None::<Relay>, Value::Null);
    let mut farewell = None;
    while let Some(request) = read_request(&mut input, MAX_MESSAGE_BYTES, &outbox) {
        let has_begun = launched.is_some() || relay.is_some();
        match request.command.as_str() {
            "disconnect" => {
                farewell = Some(request);
                break;
            }
            "launch" if !has_begun => {
                let started = Launched::start(&request, &session, &strays);
                let answer = started.map(|it| launched = Some(it)).map(|()| json!({}));
                outbox.respond(&request, answer);
                if launched.is_some() {
                    outbox.event("initialized", json!({}));
                }
            }
            "attach" if !has_begun => match Relay::attach(&request, &client, &outbox) {
                Ok(attached) => relay = Some(attached),
                Err(reason) => outbox.respond(&request, Err(reason)),
            },
            _ if relay.as_mut().is_some_and(|relay| relay.pass_on(&request)) => {}
            command => {
                if command == "initialize" {
                    client = request.arguments.clone();
                }
                session.handle(request);
            }
        }
    }
    drop((launched, relay));
    farewell.inspect(|request| outbox.respond(request, Ok(json!({}))));
    Ok(())
}
