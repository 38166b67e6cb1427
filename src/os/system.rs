//! What the standard library does not ask the operating system for.

use std::path::PathBuf;

/// The library or program that this code is part of.
#[derive(Default)]
pub struct Module {
    pub path: PathBuf,
    /// Where it is loaded, which on Windows is its handle.
    pub address: usize,
}

/// Not cached in a static, which would leak when a host unloads the library.
pub fn own_module() -> Module {
    let mut module = find_own_module().unwrap_or_default();
    if !module.path.is_file() {
        module.path = std::env::current_exe().unwrap_or_default();
    }
    Module { path: std::path::absolute(&module.path).unwrap_or(module.path), ..module }
}

#[cfg(unix)]
fn find_own_module() -> Option<Module> {
    use std::ffi::{CStr, OsStr};
    use std::os::unix::ffi::OsStrExt;

    let mut found = std::mem::MaybeUninit::<libc::Dl_info>::uninit();
    // SAFETY: `dladdr` only looks the address up, and fills `found` when it returns other than 0.
    let found = unsafe {
        (libc::dladdr(own_module as *const _, found.as_mut_ptr()) != 0)
            .then(|| found.assume_init())?
    };
    // SAFETY: a name that is not null is a C string that lives as long as its module, which is ours.
    let name = (!found.dli_fname.is_null()).then(|| unsafe { CStr::from_ptr(found.dli_fname) })?;
    Some(Module {
        path: OsStr::from_bytes(name.to_bytes()).into(),
        address: found.dli_fbase.addr(),
    })
}

#[cfg(windows)]
fn find_own_module() -> Option<Module> {
    use std::os::windows::ffi::OsStringExt;

    use windows_sys::Win32::System::LibraryLoader::{
        GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS, GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT,
        GetModuleFileNameW, GetModuleHandleExW,
    };

    let flags =
        GET_MODULE_HANDLE_EX_FLAG_FROM_ADDRESS | GET_MODULE_HANDLE_EX_FLAG_UNCHANGED_REFCOUNT;
    let mut handle = std::ptr::null_mut();
    let mut name = vec![0_u16; 32_768];
    // SAFETY: with these flags the "name" is an address that is only looked up, and the buffer is
    // as long as we say.
    let length = unsafe {
        if GetModuleHandleExW(flags, own_module as *const u16, &mut handle) == 0 {
            return None;
        }
        GetModuleFileNameW(handle, name.as_mut_ptr(), name.len() as u32)
    };
    let path = std::ffi::OsString::from_wide(name.get(..length as usize)?);
    Some(Module { path: path.into(), address: handle.addr() })
}

#[cfg(not(any(unix, windows)))]
fn find_own_module() -> Option<Module> {
    None
}

#[cfg(windows)]
pub fn show_message(text: &str) {
    use windows_sys::Win32::UI::WindowsAndMessaging::{MB_ICONINFORMATION, MessageBoxW};

    let wide = |text: &str| text.encode_utf16().chain([0]).collect::<Vec<_>>();
    // SAFETY: both strings end in a zero and outlive the call.
    unsafe {
        MessageBoxW(
            std::ptr::null_mut(),
            wide(text).as_ptr(),
            wide("ELI").as_ptr(),
            MB_ICONINFORMATION,
        )
    };
}

#[cfg(not(windows))]
pub fn show_message(text: &str) {
    use std::io::Write;

    // There is nowhere left to report a broken standard error.
    let _ = writeln!(std::io::stderr(), "{text}");
}

/// The standard output of a C host. It has no buffer of its own to leak when the library is
/// unloaded, and it first flushes the host's `printf`s, so that the two stay in order.
pub struct HostOutput;

impl std::io::Write for HostOutput {
    #[cfg(target_os = "linux")]
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        unsafe extern "C" {
            static stdout: *mut libc::FILE;
        }
        // SAFETY: `stdout` is the C library's own stream, and `bytes` is as long as we say.
        let written = unsafe {
            libc::fflush(stdout);
            libc::write(libc::STDOUT_FILENO, bytes.as_ptr().cast(), bytes.len())
        };
        usize::try_from(written).map_err(|_| std::io::Error::last_os_error())
    }

    #[cfg(not(target_os = "linux"))]
    fn write(&mut self, bytes: &[u8]) -> std::io::Result<usize> {
        let mut output = std::io::stdout().lock();
        output.write_all(bytes).and_then(|()| output.flush()).map(|()| bytes.len())
    }

    fn flush(&mut self) -> std::io::Result<()> {
        Ok(())
    }
}
