//! Mapping a file into memory, so that searching it takes no copy, without dying if it shrinks.
//!
//! Touching a mapped page that is no longer in its file, or that the disk cannot deliver, raises
//! `SIGBUS`. The handler here puts zeroed pages in place of the mapping, so the reader runs on to
//! its end, and marks all mappings as spoiled. `Mapping::read` then throws the reader's result
//! away, and the caller reads that part of the file in the ordinary way.
//!
//! No reference into a mapping outlives a call of `read`. This is the command's only unsafe code.

#![allow(unsafe_code)]

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::fs::File;
use std::ops::Range;
use std::os::fd::AsRawFd;
use std::panic::{self, AssertUnwindSafe};
use std::sync::LazyLock;
use std::sync::atomic::{AtomicBool, Ordering, compiler_fence};
use std::{mem, ptr, slice};

static IS_SPOILED: AtomicBool = AtomicBool::new(false);

static MAY_MAP: LazyLock<bool> = LazyLock::new(|| has_address_space() && install_handlers());

thread_local! {
    /// The address and length of the mapping that this thread is reading. It is
    /// constant-initialized and has no destructor, which makes it plain memory that a signal
    /// handler may read.
    static IN_USE: Cell<Option<(usize, usize)>> = const { Cell::new(None) };
}

pub struct Mapping<'a> {
    file: &'a File,
    address: usize,
    len: usize,
}

impl<'a> Mapping<'a> {
    /// Maps the first `len` bytes, or gives `None` if the file is better read.
    pub fn new(file: &'a File, len: u64) -> Option<Mapping<'a>> {
        let len = usize::try_from(len).ok().filter(|_| *MAY_MAP)?;
        // SAFETY: the system chooses the address, so no memory that is in use is affected.
        let start = unsafe {
            libc::mmap(ptr::null_mut(), len, libc::PROT_READ, libc::MAP_SHARED, file.as_raw_fd(), 0)
        };
        (start != libc::MAP_FAILED).then(|| Mapping {
            file,
            address: start.expose_provenance(),
            len,
        })
    }

    /// What `reader` makes of the bytes at `range`. Gives `None` if they are not all mapped, or if
    /// the file may have lost any of them meanwhile.
    pub fn read<T>(&self, range: Range<u64>, reader: impl FnOnce(&[u8]) -> Option<T>) -> Option<T> {
        let (start, len) = self.locate(&range).filter(|_| !IS_SPOILED.load(Ordering::SeqCst))?;
        IN_USE.set(Some((self.address, self.len)));
        compiler_fence(Ordering::SeqCst);
        // SAFETY: the range lies in the mapping, which `self` keeps, and the handler keeps every
        // page of it readable. As with any mapped file, another process can change the bytes. They
        // are only ever used as data, so that can at worst give a wrong result or fail a check.
        let bytes = unsafe { slice::from_raw_parts(start.cast::<u8>(), len) };
        let result = panic::catch_unwind(AssertUnwindSafe(|| reader(bytes)));
        compiler_fence(Ordering::SeqCst);
        IN_USE.set(None);
        // The rest of the page in which a file now ends reads as zeros, without a signal.
        let is_whole = || self.file.metadata().is_ok_and(|about| about.len() >= range.end);
        result.ok()?.filter(|_| is_whole() && !IS_SPOILED.load(Ordering::SeqCst))
    }

    /// Takes the pages at `range` out of the process's memory. They can still be read.
    pub fn release(&self, range: Range<u64>) {
        if let Some((start, len)) = self.locate(&range) {
            // SAFETY: the pages are this mapping's and were never written, so no contents change.
            unsafe { libc::madvise(start, len, libc::MADV_DONTNEED) };
        }
    }

    fn locate(&self, range: &Range<u64>) -> Option<(*mut c_void, usize)> {
        (range.start <= range.end && range.end <= self.len as u64).then(|| {
            let start = ptr::with_exposed_provenance_mut(self.address + range.start as usize);
            (start, (range.end - range.start) as usize)
        })
    }
}

impl Drop for Mapping<'_> {
    fn drop(&mut self) {
        // SAFETY: this is the whole mapping, and `read` has let no reference to it escape.
        unsafe { libc::munmap(ptr::with_exposed_provenance_mut(self.address), self.len) };
    }
}

/// Under a cap on the address space, a mapping could take the room that the heap needs later.
fn has_address_space() -> bool {
    let mut limit = libc::rlimit { rlim_cur: 0, rlim_max: 0 };
    // SAFETY: the call only writes to `limit`.
    let status = unsafe { libc::getrlimit(libc::RLIMIT_AS, &mut limit) };
    status == 0 && limit.rlim_cur == libc::RLIM_INFINITY && usize::BITS >= 64
}

fn install_handlers() -> bool {
    // Bytes that change during a search can make it panic. If the cause is another, the ordinary
    // read that follows meets it again, and that is reported.
    let report = panic::take_hook();
    panic::set_hook(Box::new(move |about| {
        if IN_USE.get().is_none() {
            report(about);
        }
    }));
    // SAFETY: zeros are a valid `sigaction` and an empty signal set, and the handler has the
    // signature that `SA_SIGINFO` calls for.
    unsafe {
        let mut action: libc::sigaction = mem::zeroed();
        action.sa_sigaction = on_bus_error as *const () as usize;
        action.sa_flags = libc::SA_SIGINFO;
        // A parent may have left the signal blocked, and then it would kill without a handler.
        let mut blocked: libc::sigset_t = mem::zeroed();
        libc::pthread_sigmask(libc::SIG_BLOCK, ptr::null(), &mut blocked) == 0
            && libc::sigismember(&blocked, libc::SIGBUS) == 0
            && libc::sigaction(libc::SIGBUS, &action, ptr::null_mut()) == 0
    }
}

extern "C" fn on_bus_error(signal: c_int, about: *mut libc::siginfo_t, _: *mut c_void) {
    // SAFETY: the system passes a valid description, which for this signal has an address.
    let touched = unsafe { (*about).si_addr() }.addr();
    if let Some((address, len)) = IN_USE.get()
        && (address..address + len).contains(&touched)
    {
        IS_SPOILED.store(true, Ordering::SeqCst);
        let flags = libc::MAP_PRIVATE | libc::MAP_ANONYMOUS | libc::MAP_FIXED;
        let start = ptr::with_exposed_provenance_mut(address);
        // SAFETY: this replaces exactly the mapping that the thread is reading, whose contents are
        // no longer trusted. It is a bare system call, so a handler may make it.
        if unsafe { libc::mmap(start, len, libc::PROT_READ, flags, -1, 0) } != libc::MAP_FAILED {
            return;
        }
    }
    // SAFETY: both calls are allowed in a handler. They let the signal take its usual course.
    unsafe {
        libc::signal(signal, libc::SIG_DFL);
        libc::raise(signal);
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    /// One test, because a bus error spoils every mapping of the process.
    #[test]
    fn a_read_is_void_if_the_file_shrinks_under_it() {
        const LEN: u64 = 1 << 20;
        let mut file = tempfile::tempfile().unwrap();
        file.write_all(&vec![1; LEN as usize]).unwrap();
        let Some(mapping) = Mapping::new(&file, LEN) else {
            nerode_testing::skip("a system on which files are mapped");
            return;
        };
        let sum_after_cutting_to = |len, range| {
            mapping.read(range, |bytes| {
                file.set_len(len).unwrap();
                Some(std::hint::black_box(bytes.iter().map(|&byte| u64::from(byte)).sum::<u64>()))
            })
        };
        assert_eq!(sum_after_cutting_to(LEN, 0..LEN), Some(LEN));
        assert_eq!(sum_after_cutting_to(LEN, 1..LEN + 1), None);
        assert_eq!(mapping.read(0..1, |_| -> Option<()> { panic!("the bytes changed") }), None);

        assert_eq!(sum_after_cutting_to(LEN - 10, 0..LEN), None);
        assert_eq!(sum_after_cutting_to(LEN - 10, 5..105), Some(100));
        assert!(!IS_SPOILED.load(Ordering::SeqCst));

        assert_eq!(sum_after_cutting_to(100, 0..LEN / 2), None);
        assert!(IS_SPOILED.load(Ordering::SeqCst));
        assert_eq!(sum_after_cutting_to(100, 0..100), None);
    }
}
