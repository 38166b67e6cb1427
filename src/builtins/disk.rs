//! Asking about files, deleting them and adding to them.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

use super::{Builtin, addition};
use crate::os::output::surviving_closed_pipe;
use crate::os::require_system;
use crate::runtime::Outcome;
use crate::runtime::functions::Invocation;
use crate::runtime::functions::Reading::Sym;
use crate::source::files::{read_text, write_atomically};
use crate::value::Value;

pub const FUNCTIONS: &[Builtin] = &[
    addition("_FileExists", &[("path", Sym)], "1 if there is such a file, else 0.", |call| {
        Ok(Value::truth(size(call)?.is_some()))
    }),
    addition(
        "_FileSize",
        &[("path", Sym)],
        "A file's size in bytes, or -1 if there is no such file.",
        |call| Ok(Value::plain(size(call)?.map_or(-1.0, |it| it as f64))),
    ),
    addition("_DeleteFile", &[("path", Sym)], "Deletes a file.", delete),
    addition(
        "_AppendToFile",
        &[("path", Sym), ("text", Sym)],
        "Adds text to the end of a file, which is made if need be.",
        append,
    ),
];

/// How much of a file's start tells whether it is in UTF-8.
const SAMPLE_BYTES: u64 = 16 << 10;

fn size(call: &mut Invocation<'_>) -> Outcome<Option<u64>> {
    let path = call.machine.path_to_read(&call.text(0), &call.from.site)?;
    if let Err(cause) = require_system("files") {
        call.file_failed("read", &path, cause);
    }
    Ok(fs::metadata(path).ok().filter(|it| !it.is_dir()).map(|it| it.len()))
}

fn delete(call: &mut Invocation<'_>) -> Outcome<Value> {
    call.path_to_write(0)?;
    // The sandbox has judged where a link leads, but it is the link that is to go.
    let path = call.machine.host.folders.for_writing(&call.text(0));
    let folder = std::path::absolute(&path)
        .ok()
        .and_then(|it| Some(it.parent()?.to_string_lossy().into_owned()));
    call.machine.path_to_write(&folder.unwrap_or_default(), &call.from.site)?;
    let deleted = require_system("files").and_then(|()| fs::remove_file(&path));
    Ok(deleted.map_or_else(|cause| call.file_failed("delete", &path, cause), |()| Value::DONE))
}

fn append(call: &mut Invocation<'_>) -> Outcome<Value> {
    let path = call.path_to_write(0)?;
    // The file may be the standard output.
    call.machine.flush_output()?;
    let added = require_system("files").and_then(|()| add_to(&path, &call.text(1)));
    Ok(added.map_or_else(|cause| call.file_failed("write", &path, cause), |()| Value::DONE))
}

/// A file in another encoding is first made UTF-8, for a mixture could not be read again.
fn add_to(path: &Path, text: &str) -> io::Result<()> {
    let mut start = Vec::new();
    if path.is_file() {
        File::open(path).and_then(|file| file.take(SAMPLE_BYTES).read_to_end(&mut start)).ok();
    }
    if start.contains(&0) || str::from_utf8(&start).is_err_and(|it| it.error_len().is_some()) {
        return write_atomically(path, (read_text(path)? + text).as_bytes());
    }
    let mut file = File::options().create(true).append(true).open(path)?;
    surviving_closed_pipe(|| file.write_all(text.as_bytes()))
}
