//! An exception of GCC or Clang on a 64-bit system, as the Itanium C++ ABI lays it out.

use std::ffi::{CStr, c_char, c_int};

/// `_Unwind_Exception`. The C++ runtime's header stands before it, and the thrown object after.
#[repr(C, align(16))]
pub struct Exception {
    pub class: u64,
    pub cleanup: Option<unsafe extern "C" fn(c_int, *mut Exception)>,
    pub private: [usize; if cfg!(windows) { 6 } else { 2 }],
}

/// `std::type_info`, with the first word of what its subclasses add.
#[repr(C)]
struct Type {
    table: *const *const Type,
    name: *const c_char,
    base: *const Type,
}

/// How many words before an [`Exception`] its object's type is.
const TYPE_WORDS: usize = 10;
const FOREIGN_EXCEPTION_CAUGHT: c_int = 1;

impl Exception {
    pub fn is_rust(class: u64) -> bool {
        [class.to_be_bytes(), class.to_le_bytes()].contains(b"MOZ\0RUST")
    }

    /// The `what()` of a `std::exception`, or a thrown C string.
    ///
    /// # Safety
    /// `this` must be live.
    pub unsafe fn describe(this: *mut Self) -> Option<String> {
        // SAFETY: only the layouts that the class and the types' names announce are read.
        unsafe {
            let before = |this: *mut Self, words| this.cast::<*mut Self>().sub(words).read();
            let object = match &(*this).class.to_be_bytes() {
                b"GNUCC++\0" | b"CLNGC++\0" => this.add(1),
                // These come from `std::rethrow_exception`, and point at the first one's object.
                b"GNUCC++\x01" => before(this, TYPE_WORDS),
                b"CLNGC++\x01" => before(this, TYPE_WORDS + 1),
                _ => return None,
            };
            let mut kind = before(object.sub(1), TYPE_WORDS).cast::<Type>().cast_const();
            let name = |kind: *const Type| CStr::from_ptr((*kind).name).to_bytes();
            let text = loop {
                match name(kind) {
                    b"PKc" | b"Pc" => break object.cast::<*const c_char>().read(),
                    b"St9exception" => {
                        type Method = unsafe extern "C" fn(*mut Exception) -> *const c_char;
                        // `what` follows the two destructors.
                        break object.cast::<*const Method>().read().add(2).read()(object);
                    }
                    _ => {}
                }
                // A class with one base, which then has the object's own address.
                if name((*kind).table.sub(1).read()) != b"N10__cxxabiv120__si_class_type_infoE" {
                    return None;
                }
                kind = (*kind).base;
            };
            (!text.is_null()).then(|| CStr::from_ptr(text).to_string_lossy().into_owned())
        }
    }

    /// # Safety
    /// `this` must be live, and is not to be used again.
    pub unsafe fn delete(this: *mut Self) {
        // SAFETY: this is how the ABI has one language free another's exception.
        unsafe {
            if let Some(cleanup) = (*this).cleanup {
                cleanup(FOREIGN_EXCEPTION_CAUGHT, this);
            }
        }
    }
}
