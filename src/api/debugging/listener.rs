//! A host's loopback port, and the connections to it.
//!
//! Nothing here blocks for long, so that an engine that is dropped can join all its threads.

use std::io::{self, BufReader, ErrorKind, Read, Write};
use std::net::{Ipv4Addr, Shutdown, TcpListener, TcpStream};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use serde_json::json;

use super::debugger::Seat;
use super::session::Session;
use super::wire::{MAX_MESSAGE_BYTES, Outbox, Request, read_request};

const GLANCE: Duration = Duration::from_millis(50);
/// An editor that takes no output for so long is dropped, and the host goes on.
const TIME_TO_WRITE: Duration = Duration::from_secs(5);
// What may be asked of a host before the token is given.
const TIME_FOR_TOKEN: Duration = Duration::from_secs(10);
const BYTES_FOR_TOKEN: u64 = 64 << 10;
const MAX_CONNECTIONS: usize = 8;

pub struct Listener {
    pub port: u16,
    door: Arc<Door>,
    thread: Option<JoinHandle<()>>,
    process: u32,
}

struct Door {
    token: String,
    seat: Arc<Seat>,
    is_closed: AtomicBool,
}

impl Listener {
    pub fn open(port: u16, token: &str, seat: Arc<Seat>) -> io::Result<Self> {
        let socket = TcpListener::bind((Ipv4Addr::LOCALHOST, port))?;
        socket.set_nonblocking(true)?;
        let port = socket.local_addr()?.port();
        let door = Arc::new(Door { token: token.into(), seat, is_closed: AtomicBool::new(false) });
        let shared = Arc::clone(&door);
        let thread = new_thread().spawn(move || shared.accept(&socket))?;
        Ok(Self { port, door, thread: Some(thread), process: std::process::id() })
    }
}

impl Drop for Listener {
    fn drop(&mut self) {
        self.door.is_closed.store(true, Ordering::Relaxed);
        match self.thread.take() {
            Some(thread) if self.process == std::process::id() => {
                thread.thread().unpark();
                let _ = thread.join();
            }
            // A forked child has the handle, but not the thread.
            thread => std::mem::forget(thread),
        }
    }
}

fn new_thread() -> thread::Builder {
    thread::Builder::new().name("eli debugger".into())
}

impl Door {
    fn accept(self: Arc<Self>, socket: &TcpListener) {
        let mut connections: Vec<JoinHandle<_>> = Vec::new();
        while !self.is_closed.load(Ordering::Relaxed) {
            let Ok((stream, _)) = socket.accept() else {
                thread::park_timeout(GLANCE);
                continue;
            };
            connections.retain(|it| !it.is_finished());
            if connections.len() < MAX_CONNECTIONS {
                let door = Arc::clone(&self);
                connections.extend(new_thread().spawn(move || door.serve(stream)));
            }
        }
        connections.into_iter().for_each(|it| _ = it.join());
    }

    fn serve(&self, stream: TcpStream) -> io::Result<()> {
        stream.set_nonblocking(false)?;
        stream.set_nodelay(true)?;
        stream.set_read_timeout(Some(GLANCE))?;
        stream.set_write_timeout(Some(TIME_TO_WRITE))?;
        let session = Session::new(Arc::new(Outbox::new(Outgoing(stream.try_clone()?))));
        let connection = Connection { stream, session };
        let (outbox, deadline) = (&connection.session.outbox, Instant::now() + TIME_FOR_TOKEN);
        let incoming =
            Incoming { stream: &connection.stream, door: self, deadline: Some(deadline) };
        let mut input = BufReader::new(incoming).take(BYTES_FOR_TOKEN);
        while let Some(request) = read_request(&mut input, BYTES_FOR_TOKEN, outbox) {
            if request.command == "initialize" {
                connection.session.handle(request);
                continue;
            }
            if let Err(reason) = self.admit(&request, &connection.session) {
                outbox.respond(&request, Err(reason.into()));
                break;
            }
            outbox.respond(&request, Ok(json!({})));
            outbox.event("initialized", json!({}));
            let mut input = input.into_inner();
            input.get_mut().deadline = None;
            while let Some(request) = read_request(&mut input, MAX_MESSAGE_BYTES, outbox) {
                if request.command == "disconnect" {
                    connection.session.end();
                    outbox.respond(&request, Ok(json!({})));
                    break;
                }
                connection.session.handle(request);
            }
            break;
        }
        Ok(())
    }

    fn admit(&self, request: &Request, session: &Arc<Session>) -> Result<(), &'static str> {
        let token = request.arguments["token"].as_str().unwrap_or_default();
        if request.command != "attach" {
            return Err("expected `attach`, with the host's token");
        }
        if !is_same_secret(token, &self.token) {
            return Err("the token is not the host's");
        }
        self.seat.take(session).then_some(()).ok_or("another editor is attached to the host")
    }
}

/// Takes the same time wherever the two differ.
fn is_same_secret(one: &str, other: &str) -> bool {
    let differences = one.bytes().zip(other.bytes()).map(|(one, other)| one ^ other);
    differences.fold(0, |all, it| std::hint::black_box(all | it)) == 0 && one.len() == other.len()
}

/// However its thread ends, a script that is stopped goes on.
struct Connection {
    stream: TcpStream,
    session: Arc<Session>,
}

impl Drop for Connection {
    fn drop(&mut self) {
        self.session.end();
        let _ = self.stream.shutdown(Shutdown::Both);
    }
}

/// Ends when the door closes, or at the deadline.
struct Incoming<'a> {
    stream: &'a TcpStream,
    door: &'a Door,
    deadline: Option<Instant>,
}

impl Read for Incoming<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while !self.door.is_closed.load(Ordering::Relaxed)
            && self.deadline.is_none_or(|it| Instant::now() < it)
        {
            match self.stream.read(buffer) {
                Err(it) if matches!(it.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {}
                read => return read,
            }
        }
        Ok(0)
    }
}

/// The outbox drops it when a write fails, and that ends the connection.
struct Outgoing(TcpStream);

impl Write for Outgoing {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0.write(bytes)
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Drop for Outgoing {
    fn drop(&mut self) {
        let _ = self.0.shutdown(Shutdown::Both);
    }
}
