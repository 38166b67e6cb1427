//! The catching frames for Windows, where compilers throw through structured exception handling.
//! A fault of the processor, such as an access violation, is left to the host.

use std::ffi::c_void;

use windows_sys::Win32::System::Diagnostics::Debug::EXCEPTION_RECORD;

use super::Callback;

const MICROSOFT: u32 = 0xe06d_7363;
const CPP_BUILDER: u32 = 0x0eef_face;
const DELPHI: u32 = 0x0eed_fade;
const GCC: u32 = 0x2047_4343;
const UNWINDING: u32 = 0x66;

extern "C" fn is_ours_to_catch(record: &EXCEPTION_RECORD) -> bool {
    record.ExceptionFlags & UNWINDING == 0
        && [MICROSOFT, CPP_BUILDER, DELPHI, GCC].contains(&(record.ExceptionCode as u32))
}

unsafe extern "C-unwind" {
    /// Gives null, or something to [`dispose`] of.
    #[link_name = "eli_catching_frame"]
    pub fn call(argument: *mut c_void, callback: Callback) -> *mut c_void;
}

// The frame puts a handler on the thread's chain. That handler unwinds the frames above, and then
// leaves through the frame's own end with 1 for a result.
#[cfg(target_arch = "x86")]
std::arch::global_asm!(
    ".text",
    ".globl _eli_catching_frame",
    "_eli_catching_frame:",
    "push ebp",
    "push ebx",
    "push esi",
    "push edi",
    "mov eax, offset _eli_catching_handler",
    "push eax",
    "push dword ptr fs:[0]",
    "mov dword ptr fs:[0], esp",
    "mov ebx, esp",
    "push dword ptr [ebx + 28]",
    "call dword ptr [ebx + 32]",
    "mov esp, ebx",
    "xor eax, eax",
    "2:",
    "pop dword ptr fs:[0]",
    "pop ecx",
    "pop edi",
    "pop esi",
    "pop ebx",
    "pop ebp",
    "ret",
    ".def _eli_catching_handler; .scl 3; .type 32; .endef",
    "_eli_catching_handler:",
    "push dword ptr [esp + 4]",
    "call {is_ours_to_catch}",
    "pop ecx",
    "test al, al",
    "jnz 3f",
    "mov eax, 1",
    "ret",
    "3:",
    "mov ebp, esp",
    "push 0",
    "push dword ptr [ebp + 4]",
    "push 0",
    "push dword ptr [ebp + 8]",
    "call _RtlUnwind@16",
    "mov esp, dword ptr [ebp + 8]",
    "mov eax, 1",
    "jmp 2b",
    ".safeseh _eli_catching_handler",
    is_ours_to_catch = sym is_ours_to_catch,
);

#[cfg(target_arch = "x86_64")]
std::arch::global_asm!(
    ".text",
    ".globl eli_catching_frame",
    ".globl eli_catching_landing",
    ".def eli_catching_frame; .scl 2; .type 32; .endef",
    ".seh_proc eli_catching_frame",
    "eli_catching_frame:",
    ".seh_handler {handler}, @except",
    "sub rsp, 40",
    ".seh_stackalloc 40",
    ".seh_endprologue",
    "call rdx",
    "xor eax, eax",
    "eli_catching_landing:",
    "add rsp, 40",
    "ret",
    ".seh_endproc",
    handler = sym handler,
);

/// Stands for an exception whose object we cannot read.
#[cfg(target_arch = "x86_64")]
const OPAQUE: *mut c_void = std::ptr::without_provenance_mut(1);

#[cfg(target_arch = "x86_64")]
unsafe extern "system-unwind" fn handler(
    record: *mut EXCEPTION_RECORD,
    frame: *mut c_void,
    _context: *mut c_void,
    _dispatcher: *mut c_void,
) -> i32 {
    use windows_sys::Win32::System::Diagnostics::Debug::CONTEXT;

    unsafe extern "system-unwind" {
        fn eli_catching_landing();
        fn RtlUnwindEx(
            frame: *mut c_void,
            landing: *const c_void,
            record: *mut EXCEPTION_RECORD,
            result: *mut c_void,
            scratch: *mut Scratch,
            history: *mut c_void,
        );
    }
    const CONTINUE_SEARCH: i32 = 1;
    /// The system needs more alignment than `windows-sys` declares.
    #[repr(C, align(16))]
    struct Scratch(CONTEXT);

    let landing = eli_catching_landing as *const c_void;
    let mut scratch = std::mem::MaybeUninit::<Scratch>::zeroed();
    // SAFETY: the system gives us a live record and our frame. GCC's record points at its exception.
    unsafe {
        if !is_ours_to_catch(&*record) {
            return CONTINUE_SEARCH;
        }
        let mut result = OPAQUE;
        if (*record).ExceptionCode as u32 == GCC {
            result = std::ptr::with_exposed_provenance_mut((*record).ExceptionInformation[0]);
            let exception = &mut *result.cast::<super::gcc::Exception>();
            if super::gcc::Exception::is_rust(exception.class) {
                return CONTINUE_SEARCH;
            }
            // GCC stops at each destructor, and then finds here where it was going.
            let target = [frame.addr(), landing.addr(), 0];
            exception.private[1..4].copy_from_slice(&target);
            (&mut (*record).ExceptionInformation)[1..4].copy_from_slice(&target);
            (*record).NumberParameters = 4;
        }
        RtlUnwindEx(frame, landing, record, result, scratch.as_mut_ptr(), std::ptr::null_mut());
    }
    CONTINUE_SEARCH
}

/// Frees an exception, and gives what it says, where its layout is known.
///
/// # Safety
/// `caught` must come from [`call`], and is not to be used again.
#[cold]
pub unsafe fn dispose(_caught: *mut c_void) -> Option<String> {
    #[cfg(target_arch = "x86_64")]
    if _caught != OPAQUE {
        // SAFETY: what is not opaque is GCC's.
        return unsafe {
            let what = super::gcc::Exception::describe(_caught.cast());
            super::gcc::Exception::delete(_caught.cast());
            what
        };
    }
    None
}
