//! Whole-file reading and writing.

use std::fs::File;
use std::io::{self, ErrorKind, Read};
use std::path::Path;

use super::MAX_FILE_BYTES;
use super::decode::decode;

pub fn read_text(path: &Path) -> io::Result<String> {
    crate::os::require_system("files")?;
    let file = File::open(path)?;
    if file.metadata()?.len() > MAX_FILE_BYTES as u64 {
        return Err(too_large());
    }
    read_all(file)
}

/// Reads and decodes a stream, which may be endless.
pub fn read_all(stream: impl Read) -> io::Result<String> {
    let mut bytes = Vec::new();
    stream.take(MAX_FILE_BYTES as u64 + 1).read_to_end(&mut bytes)?;
    if bytes.len() > MAX_FILE_BYTES {
        return Err(too_large());
    }
    decode(&bytes).map_err(|cause| io::Error::new(ErrorKind::InvalidData, cause))
}

pub fn too_large() -> io::Error {
    let message = format!("it is over the file size limit of {} MiB", MAX_FILE_BYTES >> 20);
    io::Error::new(ErrorKind::FileTooLarge, message)
}

/// Replaces a file so that, where that is possible, a kill or a full disk leaves the old one whole.
pub fn write_atomically(path: &Path, contents: &[u8]) -> io::Result<()> {
    crate::os::replace::replace_file(path, contents)
}
