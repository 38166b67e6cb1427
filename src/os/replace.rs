//! Saving a file.
//!
//! Renaming a finished copy over it is safe against a kill and a full disk, but makes it another file.
//! Where that would show, or cannot be done, the file is overwritten in place, as an editor would.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};

use super::output::surviving_closed_pipe;

/// As many as Linux follows. A longer chain fails when it is opened.
const MAX_LINKS: usize = 40;

pub fn replace_file(path: &Path, contents: &[u8]) -> io::Result<()> {
    super::require_system("files")?;
    // A link stays a link, even if the file behind it is yet to be made.
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        if let Some(stream) = system::own_stream(&path) {
            return surviving_closed_pipe(|| stream?.write_all(contents));
        }
        let Ok(target) = fs::read_link(&path) else { break };
        path = folder_of(&path).join(target);
    }
    // Opening it is the only true test of whether this user may write to it.
    let old = match File::options().write(true).open(&path) {
        Err(cause) if cause.kind() == ErrorKind::NotFound => {
            return by_rename(&path, None, contents);
        }
        Err(_)
            if fs::metadata(&path).is_ok_and(|it| it.is_file() && it.permissions().readonly()) =>
        {
            return Err(read_only());
        }
        opened => opened?,
    };
    match old.metadata() {
        Ok(metadata) if metadata.is_file() && metadata.permissions().readonly() => Err(read_only()),
        Ok(metadata) if metadata.is_file() && system::has_one_name(&old) => {
            by_rename(&path, Some(old), contents)
        }
        Ok(metadata) if metadata.is_file() => in_place(&path, contents),
        _ => surviving_closed_pipe(|| (&old).write_all(contents)),
    }
}

fn read_only() -> io::Error {
    io::Error::new(ErrorKind::PermissionDenied, "the file is read-only")
}

fn folder_of(path: &Path) -> PathBuf {
    path.parent().filter(|it| !it.as_os_str().is_empty()).unwrap_or(Path::new(".")).to_owned()
}

fn by_rename(path: &Path, old: Option<File>, contents: &[u8]) -> io::Result<()> {
    let folder = folder_of(path);
    let made = tempfile::Builder::new().prefix(".eli-").suffix(".tmp").make_in(&folder, |name| {
        let mut options = File::options();
        // Nobody may open the copy of a private file before it has that file's permissions.
        #[cfg(unix)]
        std::os::unix::fs::OpenOptionsExt::mode(
            &mut options,
            if old.is_some() { 0o600 } else { 0o666 },
        );
        options.write(true).create_new(true).open(name)
    });
    let (mut copy, name) = match (made, &old) {
        (Ok(made), None) => made.into_parts(),
        (Ok(made), Some(old)) if system::make_like(old, made.as_file()).is_ok() => {
            made.into_parts()
        }
        (Err(cause), None) => return Err(cause),
        (_, Some(_)) => return in_place(path, contents),
    };
    copy.write_all(contents)?;
    copy.sync_all()?;
    drop(copy);
    match old.map(drop) {
        None => name.persist(path)?,
        // The file may be a mount point, or on Windows be open in another program.
        Some(()) if system::put_in_place_of(name, path).is_err() => {
            return in_place(path, contents);
        }
        Some(()) => {}
    }
    // Makes the rename durable. Not every system can sync a folder, and the save is done anyway.
    let _ = File::open(folder).and_then(|folder| folder.sync_all());
    Ok(())
}

/// What makes the file longer is written first, so that a full disk leaves the old text whole.
fn in_place(path: &Path, contents: &[u8]) -> io::Result<()> {
    let mut file = File::options().write(true).create(true).truncate(false).open(path)?;
    let old_length = file.seek(SeekFrom::End(0))?;
    let (over, beyond) = contents.split_at(old_length.min(contents.len() as u64) as usize);
    if let Err(cause) = file.write_all(beyond) {
        let _ = file.set_len(old_length);
        return Err(cause);
    }
    file.rewind()?;
    file.write_all(over)?;
    file.set_len(contents.len() as u64)?;
    file.sync_all()
}

#[cfg(unix)]
mod system {
    use std::os::fd::FromRawFd;
    use std::os::unix::fs::{MetadataExt, fchown};

    use super::{File, Path, folder_of, io};

    /// For `/dev/fd/1`, where `/dev/stdout` leads: that stream, which may be a file that others write to.
    pub fn own_stream(path: &Path) -> Option<io::Result<File>> {
        let number: libc::c_int = path.file_name()?.to_str()?.parse().ok()?;
        if folder_of(path).canonicalize().ok()? != Path::new("/dev/fd").canonicalize().ok()? {
            return None;
        }
        // SAFETY: any number may be tried, and a copy that is made is ours alone.
        Some(match unsafe { libc::fcntl(number, libc::F_DUPFD_CLOEXEC, 0) } {
            -1 => Err(io::Error::last_os_error()),
            // SAFETY: as above.
            copy => Ok(unsafe { File::from_raw_fd(copy) }),
        })
    }

    pub fn has_one_name(file: &File) -> bool {
        file.metadata().is_ok_and(|it| it.nlink() == 1)
    }

    pub fn make_like(old: &File, new: &File) -> io::Result<()> {
        let (wanted, found) = (old.metadata()?, new.metadata()?);
        if (wanted.uid(), wanted.gid()) != (found.uid(), found.gid()) {
            fchown(new, Some(wanted.uid()), Some(wanted.gid()))?;
        }
        #[cfg(target_os = "linux")]
        copy_extended_attributes(old, new)?;
        new.set_permissions(wanted.permissions())
    }

    /// Access control lists are among them.
    #[cfg(target_os = "linux")]
    fn copy_extended_attributes(old: &File, new: &File) -> io::Result<()> {
        use std::os::fd::AsRawFd;

        const LONGEST: usize = 64 << 10;
        let (old, new) = (old.as_raw_fd(), new.as_raw_fd());
        let (mut names, mut value) = (vec![0_u8; LONGEST], vec![0_u8; LONGEST]);
        // SAFETY: the buffer is as long as we say.
        let listed = unsafe { libc::flistxattr(old, names.as_mut_ptr().cast(), LONGEST) };
        for name in names[..listed.max(0) as usize].split_inclusive(|&byte| byte == 0) {
            let name = name.as_ptr().cast();
            // SAFETY: each name ends in a zero, and no more of `value` is used than was filled.
            let is_copied = unsafe {
                let length = libc::fgetxattr(old, name, value.as_mut_ptr().cast(), LONGEST);
                length >= 0
                    && libc::fsetxattr(new, name, value.as_ptr().cast(), length as usize, 0) == 0
            };
            if !is_copied {
                return Err(io::Error::last_os_error());
            }
        }
        Ok(())
    }

    pub fn put_in_place_of(copy: tempfile::TempPath, path: &Path) -> io::Result<()> {
        Ok(copy.persist(path)?)
    }
}

#[cfg(windows)]
mod system {
    use std::os::windows::ffi::OsStrExt;
    use std::os::windows::io::AsRawHandle;
    use std::ptr::null;

    use windows_sys::Win32::Storage::FileSystem::{GetFileInformationByHandle, ReplaceFileW};

    use super::{File, Path, io};

    pub fn own_stream(_: &Path) -> Option<io::Result<File>> {
        None
    }

    pub fn has_one_name(file: &File) -> bool {
        // SAFETY: the record is plain numbers, which the call fills.
        unsafe {
            let mut information = std::mem::zeroed();
            GetFileInformationByHandle(file.as_raw_handle(), &mut information) != 0
                && information.nNumberOfLinks == 1
        }
    }

    /// `ReplaceFileW` carries the permissions and attributes over.
    pub fn make_like(_: &File, _: &File) -> io::Result<()> {
        Ok(())
    }

    pub fn put_in_place_of(copy: tempfile::TempPath, path: &Path) -> io::Result<()> {
        let wide = |path: &Path| path.as_os_str().encode_wide().chain([0]).collect::<Vec<_>>();
        let (old, new) = (wide(path), wide(&copy));
        // SAFETY: both names end in a zero and outlive the call.
        match unsafe { ReplaceFileW(old.as_ptr(), new.as_ptr(), null(), 0, null(), null()) } {
            0 => Err(io::Error::last_os_error()),
            _ => Ok(()),
        }
    }
}

#[cfg(not(any(unix, windows)))]
mod system {
    use super::{File, Path, io};

    pub fn own_stream(_: &Path) -> Option<io::Result<File>> {
        None
    }

    pub fn has_one_name(_: &File) -> bool {
        true
    }

    pub fn make_like(_: &File, _: &File) -> io::Result<()> {
        Ok(())
    }

    pub fn put_in_place_of(copy: tempfile::TempPath, path: &Path) -> io::Result<()> {
        Ok(copy.persist(path)?)
    }
}
