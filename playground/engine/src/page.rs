//! The boundary with the worker: bytes come in through the inbox, and messages go out as JSON.

use std::cell::RefCell;

use serde::Serialize;

// SAFETY: the worker only reads the bytes that `post` names, and writes only to the inbox.
#[link(wasm_import_module = "eli_page")]
unsafe extern "C" {
    safe fn post(address: *const u8, length: usize);
    /// Puts the next line of input in the inbox, or nothing at the input's end.
    safe fn ask_for_line();
}

thread_local! {
    static INBOX: RefCell<Vec<u8>> = const { RefCell::new(Vec::new()) };
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Message<'a, T> {
    Printed { kind: &'a str, text: &'a str },
    Progress(usize),
    Reply(T),
    Failure(String),
}

/// Makes room for `length` bytes, which the worker then writes at the address given.
#[unsafe(no_mangle)]
pub extern "C" fn inbox(length: usize) -> *mut u8 {
    INBOX.with_borrow_mut(|inbox| {
        *inbox = vec![0; length];
        inbox.as_mut_ptr()
    })
}

pub fn take_inbox() -> Vec<u8> {
    INBOX.take()
}

pub fn send(message: &Message<'_, impl Serialize>) {
    let json = serde_json::to_vec(message).expect("a message has only text for keys");
    post(json.as_ptr(), json.len());
}

pub fn print(kind: &str, text: &str) {
    send(&Message::Printed::<()> { kind, text });
}

pub fn next_line() -> Vec<u8> {
    ask_for_line();
    take_inbox()
}
