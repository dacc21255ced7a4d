//! Haystacks that touch unreadable memory, so that reading past either end crashes at once.

use std::sync::atomic::AtomicU64;

/// The seed of the case that is running.
pub static CURRENT_SEED: AtomicU64 = AtomicU64::new(0);

#[cfg(unix)]
pub use unix::{Fenced, name_case_on_crash};

#[cfg(unix)]
#[expect(unsafe_code, reason = "guard pages and signal handlers have no safe interface")]
mod unix {
    use std::io::Write;
    use std::ptr;
    use std::sync::atomic::Ordering;

    use super::CURRENT_SEED;

    /// A multiple of every page size in use.
    const FENCE: usize = 1 << 16;

    /// Memory between two fences of pages that cannot be read.
    #[derive(Debug)]
    pub struct Fenced {
        mapping: *mut u8,
        capacity: usize,
    }

    impl Default for Fenced {
        fn default() -> Fenced {
            Fenced::with_capacity(1)
        }
    }

    impl Fenced {
        fn with_capacity(len: usize) -> Fenced {
            let capacity = len.next_multiple_of(FENCE);
            let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS;
            // SAFETY: a new anonymous mapping aliases nothing, and only its inside is opened.
            let mapping = unsafe {
                let mapping = libc::mmap(
                    ptr::null_mut(),
                    capacity + 2 * FENCE,
                    libc::PROT_NONE,
                    flags,
                    -1,
                    0,
                );
                assert!(mapping != libc::MAP_FAILED, "no memory for a haystack of {len} bytes");
                let access = libc::PROT_READ | libc::PROT_WRITE;
                assert_eq!(libc::mprotect(mapping.byte_add(FENCE), capacity, access), 0);
                mapping
            };
            Fenced { mapping: mapping.cast(), capacity }
        }

        fn room(&mut self, len: usize) -> &mut [u8] {
            if len > self.capacity {
                *self = Fenced::with_capacity(len);
            }
            // SAFETY: these bytes are mapped, initialised, and borrowed along with `self`.
            unsafe { std::slice::from_raw_parts_mut(self.mapping.add(FENCE), self.capacity) }
        }

        /// A copy of `bytes` that ends at a fence.
        pub fn before_fence(&mut self, bytes: &[u8]) -> &[u8] {
            let room = self.room(bytes.len());
            let start = room.len() - bytes.len();
            room[start..].copy_from_slice(bytes);
            &room[start..]
        }

        /// A copy of `bytes` that starts at a fence.
        pub fn after_fence(&mut self, bytes: &[u8]) -> &[u8] {
            let copy = &mut self.room(bytes.len())[..bytes.len()];
            copy.copy_from_slice(bytes);
            copy
        }
    }

    impl Drop for Fenced {
        fn drop(&mut self) {
            // SAFETY: this is the whole mapping, and no borrow of it outlives `self`.
            unsafe { libc::munmap(self.mapping.cast(), self.capacity + 2 * FENCE) };
        }
    }

    /// Makes a bad memory access print [`CURRENT_SEED`] before the process ends.
    pub fn name_case_on_crash() {
        extern "C" fn report(_signal: libc::c_int) {
            let mut line = std::io::Cursor::new([0; 96]);
            let seed = CURRENT_SEED.load(Ordering::Relaxed);
            let _ = writeln!(line, "bad memory access; repeat with --seed {seed} --cases 1");
            // SAFETY: both calls are allowed in a handler, and the cursor is inside its buffer.
            unsafe {
                libc::write(2, line.get_ref().as_ptr().cast(), line.position() as usize);
                libc::_exit(1);
            }
        }
        // SAFETY: no handler is involved. A closed pipe then ends the process, where printing would panic.
        unsafe { libc::signal(libc::SIGPIPE, libc::SIG_DFL) };
        for signal in [libc::SIGSEGV, libc::SIGBUS] {
            // SAFETY: the handler neither allocates nor locks, and never returns.
            unsafe { libc::signal(signal, report as *const () as libc::sighandler_t) };
        }
    }
}

#[cfg(not(unix))]
pub use elsewhere::{Fenced, name_case_on_crash};

/// Without `mmap` there are no fences, and haystacks are searched where they are.
#[cfg(not(unix))]
mod elsewhere {
    #[derive(Debug, Default)]
    pub struct Fenced;

    impl Fenced {
        pub fn before_fence<'a>(&mut self, bytes: &'a [u8]) -> &'a [u8] {
            bytes
        }

        pub fn after_fence<'a>(&mut self, bytes: &'a [u8]) -> &'a [u8] {
            bytes
        }
    }

    pub fn name_case_on_crash() {}
}
