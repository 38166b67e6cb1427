//! Whole-file reading and writing.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;

use super::MAX_FILE_BYTES;
use super::decode::decode;

pub fn read_text(path: &Path) -> io::Result<String> {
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

/// Replaces a file so that a kill or a full disk leaves the old one whole.
pub fn write_atomically(path: &Path, contents: &[u8]) -> io::Result<()> {
    let existing = fs::metadata(path).ok();
    if let Some(metadata) = &existing {
        // A rename would replace a device or a pipe, and would ignore a file's write protection.
        if !metadata.is_file() {
            return fs::write(path, contents);
        }
        if metadata.permissions().readonly() {
            return Err(io::Error::new(ErrorKind::PermissionDenied, "the file is read-only"));
        }
    }
    // A link stays a link: it is the file behind it that is replaced.
    let path = fs::canonicalize(path).unwrap_or_else(|_| path.to_owned());
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty());
    let folder = folder.unwrap_or(Path::new("."));
    let mut temporary = tempfile::Builder::new()
        .prefix(".eli-")
        .suffix(".tmp")
        .make_in(folder, |name| File::create_new(name))?;
    if let Some(metadata) = existing {
        temporary.as_file().set_permissions(metadata.permissions())?;
    }
    temporary.as_file_mut().write_all(contents)?;
    temporary.as_file().sync_all()?;
    temporary.persist(&path).map_err(|failure| failure.error)?;
    // Makes the rename durable. Not every system can sync a folder, and the save is done anyway.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}
