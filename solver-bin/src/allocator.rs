//! The system's allocator, except that running out of memory ends the run in good order. Rust would
//! abort, and lose the best solution.
//!
//! A reserve is held from the start. When an allocation fails, the reserve is freed and the thread
//! waits, so that the main thread has the room to print what there is.

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::io::Write;
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

/// In bytes. It is never written to, so it takes only address space.
const RESERVE_SIZE: usize = 8 << 20;
/// How long a thread waits for the run to end. It may hold a lock that the main thread needs.
const GRACE: Duration = Duration::from_secs(2);

static RESERVE: Mutex<Vec<u8>> = Mutex::new(Vec::new());
static HAS_FAILED: AtomicBool = AtomicBool::new(false);

thread_local! {
    static IS_WATCHER: Cell<bool> = const { Cell::new(false) };
}

struct Allocator;

#[global_allocator]
static ALLOCATOR: Allocator = Allocator;

/// Sets the reserve aside for the calling thread, which must then look at [`has_failed`] often.
pub(crate) fn watch() {
    IS_WATCHER.set(true);
    let reserve = Vec::with_capacity(RESERVE_SIZE);
    if let Ok(mut place) = RESERVE.lock() {
        *place = reserve;
    }
}

/// Whether the system has refused an allocation.
pub(crate) fn has_failed() -> bool {
    HAS_FAILED.load(Ordering::Relaxed)
}

/// Makes an attempt at an allocation, and a second one if need be. It does not return a failure.
#[inline]
fn insist(attempt: impl Fn() -> *mut u8) -> *mut u8 {
    let block = attempt();
    if block.is_null() { recover(&attempt) } else { block }
}

/// Nothing here allocates or unwinds.
#[cold]
fn recover(attempt: &dyn Fn() -> *mut u8) -> *mut u8 {
    HAS_FAILED.store(true, Ordering::Relaxed);
    if let Ok(mut reserve) = RESERVE.try_lock() {
        *reserve = Vec::new();
    }
    if !IS_WATCHER.get() {
        std::thread::sleep(GRACE);
    }
    let block = attempt();
    if block.is_null() {
        _ = std::io::stderr().write_all(b"error: there is not enough memory\n");
        std::process::exit(crate::BAD_INPUT.into());
    }
    block
}

// SAFETY: each method passes its arguments to `System` unchanged. A failed call changes nothing, so
// it may be repeated.
#[allow(unsafe_code, reason = "stable Rust has no other way to hear of a failed allocation")]
unsafe impl GlobalAlloc for Allocator {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        insist(|| unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        insist(|| unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        insist(|| unsafe { System.realloc(block, layout, size) })
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
