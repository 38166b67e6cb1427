//! Segments that we map ourselves. `stacker` would map one anew for each call at a segment's edge,
//! and takes a host's own coroutine stack for a part of its thread's.

use std::cell::Cell;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};

use super::SEGMENT;

/// A multiple of every size of page.
const GUARD: usize = 64 << 10;

type Bounds = (usize, usize);

thread_local! {
    static THREAD: Cell<Option<Bounds>> = const { Cell::new(None) };
    static INNERMOST: Cell<Bounds> = const { Cell::new((0, 0)) };
}

/// The low end of the stack that holds `position`, unless that is one that we know nothing of.
pub fn bottom(position: usize) -> Option<usize> {
    let holding = |(low, high): Bounds| (low..high).contains(&position).then_some(low);
    holding(INNERMOST.get()).or_else(|| {
        let thread = THREAD.get().unwrap_or_else(|| thread_bounds().unwrap_or_default());
        THREAD.set(Some(thread));
        holding(thread)
    })
}

fn thread_bounds() -> Option<Bounds> {
    let mut attributes = std::mem::MaybeUninit::uninit();
    let (mut low, mut size) = (std::ptr::null_mut(), 0);
    // SAFETY: the attributes are read and destroyed only once the first call has filled them.
    let status = unsafe {
        if libc::pthread_getattr_np(libc::pthread_self(), attributes.as_mut_ptr()) != 0 {
            return None;
        }
        let status = libc::pthread_attr_getstack(attributes.as_ptr(), &mut low, &mut size);
        libc::pthread_attr_destroy(attributes.as_mut_ptr());
        status
    };
    (status == 0).then(|| (low.addr(), low.addr() + size))
}

/// A mapping of [`SEGMENT`] bytes above a guard.
struct Segment(*mut libc::c_void);

impl Segment {
    fn new() -> Option<Self> {
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_STACK;
        // SAFETY: it maps fresh memory, and opens a part of just that.
        unsafe {
            let start =
                libc::mmap(std::ptr::null_mut(), GUARD + SEGMENT, libc::PROT_NONE, flags, -1, 0);
            let segment = (start != libc::MAP_FAILED).then(|| Self(start))?;
            let access = libc::PROT_READ | libc::PROT_WRITE;
            (libc::mprotect(start.byte_add(GUARD), SEGMENT, access) == 0).then_some(segment)
        }
    }
}

impl Drop for Segment {
    fn drop(&mut self) {
        // SAFETY: the mapping is ours, and nothing runs on it.
        unsafe { libc::munmap(self.0, GUARD + SEGMENT) };
    }
}

/// A segment that is mapped at its first use and kept for the next.
#[derive(Default)]
pub struct Spare(Option<Segment>);

impl Spare {
    /// Panics if the system has no memory left; entries into the engine turn that into an error.
    pub fn run<T>(&mut self, work: impl FnOnce() -> T) -> T {
        let segment =
            self.0.get_or_insert_with(|| Segment::new().expect("no memory for the stack"));
        let low = segment.0.wrapping_byte_add(GUARD).cast::<u8>();
        let outer = INNERMOST.replace((low.addr(), low.addr() + SEGMENT));
        // SAFETY: the memory is aligned, writable and unused, and no panic leaves it.
        let result =
            unsafe { psm::on_stack(low, SEGMENT, || catch_unwind(AssertUnwindSafe(work))) };
        INNERMOST.set(outer);
        result.unwrap_or_else(|panic| resume_unwind(panic))
    }
}
