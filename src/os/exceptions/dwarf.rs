//! The catching frame for the Itanium C++ ABI's unwinder, as on Linux.

use std::ffi::{c_int, c_void};
use std::mem::MaybeUninit;

use super::Callback;
use super::gcc::Exception;

const SEARCH_PHASE: c_int = 1;
const HANDLER_FRAME: c_int = 4;
const HANDLER_FOUND: c_int = 6;
const INSTALL_CONTEXT: c_int = 7;
const CONTINUE_UNWIND: c_int = 8;
/// `rax`, in DWARF's numbering.
const RESULT_REGISTER: c_int = 0;

unsafe extern "C" {
    fn _Unwind_GetLanguageSpecificData(context: *mut c_void) -> usize;
    fn _Unwind_SetGR(context: *mut c_void, register: c_int, value: usize);
    fn _Unwind_SetIP(context: *mut c_void, address: usize);
}

/// Gives null, or the exception. The frame's "language-specific data" is the place to land.
///
/// # Safety
/// `callback` must be sound to call with `argument`.
#[unsafe(naked)]
pub unsafe extern "C-unwind" fn call(argument: *mut c_void, callback: Callback) -> *mut c_void {
    std::arch::naked_asm!(
        ".cfi_startproc",
        ".cfi_personality 0x1b, .Leli_personality",
        ".cfi_lsda 0x1b, .Leli_landing",
        "push rax",
        ".cfi_def_cfa_offset 16",
        "call rsi",
        "xor eax, eax",
        ".Leli_landing:",
        "pop rcx",
        ".cfi_def_cfa_offset 8",
        "ret",
        ".cfi_endproc",
        // A local name, which can be reached by an offset however the library is linked.
        ".Leli_personality:",
        "jmp {personality}",
        personality = sym personality,
    )
}

/// Claims every exception but a Rust panic. A thread's cancellation has no search phase, and passes.
unsafe extern "C" fn personality(
    _version: c_int,
    actions: c_int,
    class: u64,
    exception: *mut c_void,
    context: *mut c_void,
) -> c_int {
    if actions & SEARCH_PHASE != 0 && !Exception::is_rust(class) {
        return HANDLER_FOUND;
    }
    if actions & HANDLER_FRAME == 0 {
        return CONTINUE_UNWIND;
    }
    // SAFETY: the unwinder has given us the context of the frame above.
    unsafe {
        _Unwind_SetGR(context, RESULT_REGISTER, exception.expose_provenance());
        _Unwind_SetIP(context, _Unwind_GetLanguageSpecificData(context));
    }
    INSTALL_CONTEXT
}

/// Frees an exception, and gives what it says.
///
/// # Safety
/// `caught` must come from [`call`], and is not to be used again.
#[cold]
pub unsafe fn dispose(caught: *mut c_void) -> Option<String> {
    let exception = caught.cast::<Exception>();
    // SAFETY: the caller gives us a live exception.
    unsafe {
        let what = Exception::describe(exception);
        if end_as_a_catch_would(exception).is_none() {
            Exception::delete(exception);
        }
        what
    }
}

/// Through the runtime that threw it, if that can be found, so that `std::uncaught_exceptions` is right.
unsafe fn end_as_a_catch_would(exception: *mut Exception) -> Option<()> {
    let mut thrower = MaybeUninit::<libc::Dl_info>::uninit();
    // SAFETY: `dladdr` fills `thrower` when it succeeds. The library is loaded already, and stays so
    // after our handle is closed. The two functions have these signatures in the ABI.
    unsafe {
        if libc::dladdr((*exception).cleanup? as *const c_void, thrower.as_mut_ptr()) == 0 {
            return None;
        }
        let runtime =
            libc::dlopen(thrower.assume_init().dli_fname, libc::RTLD_LAZY | libc::RTLD_NOLOAD);
        if runtime.is_null() {
            return None;
        }
        let begin: Option<unsafe extern "C" fn(*mut Exception) -> *mut c_void> =
            std::mem::transmute(libc::dlsym(runtime, c"__cxa_begin_catch".as_ptr()));
        let end: Option<unsafe extern "C" fn()> =
            std::mem::transmute(libc::dlsym(runtime, c"__cxa_end_catch".as_ptr()));
        libc::dlclose(runtime);
        let (begin, end) = begin.zip(end)?;
        begin(exception);
        end();
    }
    Some(())
}
