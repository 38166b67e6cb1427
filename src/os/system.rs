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
    let mut path = PathBuf::from(OsStr::from_bytes(name.to_bytes()));
    if path.is_relative()
        && let Some((folder, file)) = folder_at_loading(name).zip(path.file_name())
    {
        path = folder.join(file);
    }
    Some(Module { path, address: found.dli_fbase.addr() })
}

/// Where a library that was loaded by a relative name is, though the process may have moved since.
#[cfg(all(target_os = "linux", target_env = "gnu"))]
fn folder_at_loading(name: &std::ffi::CStr) -> Option<PathBuf> {
    use std::os::unix::ffi::OsStrExt;

    // The directory and the relative name may each be as long as a path can be.
    let mut folder = vec![0_u8; 2 * libc::PATH_MAX as usize + 2];
    // SAFETY: nothing is loaded, the handle is closed once, and the buffer has room for the answer.
    let is_found = unsafe {
        let handle = libc::dlopen(name.as_ptr(), libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        if handle.is_null() {
            return None;
        }
        let status = libc::dlinfo(handle, libc::RTLD_DI_ORIGIN, folder.as_mut_ptr().cast());
        libc::dlclose(handle);
        status == 0
    };
    let folder = std::ffi::CStr::from_bytes_until_nul(&folder).ok().filter(|_| is_found)?;
    Some(std::ffi::OsStr::from_bytes(folder.to_bytes()).into())
}

#[cfg(all(unix, not(all(target_os = "linux", target_env = "gnu"))))]
fn folder_at_loading(_: &std::ffi::CStr) -> Option<PathBuf> {
    None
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
    // The host's window procedures have run meanwhile.
    super::floats::quieten();
}

#[cfg(not(windows))]
pub fn show_message(text: &str) {
    use std::io::Write;

    // There is nowhere left to report a broken standard error.
    let _ = super::output::surviving_closed_pipe(|| writeln!(std::io::stderr(), "{text}"));
}
