//! The system allocator, with huge pages for large blocks.
//!
//! With small pages, a large conversion spends most of its time on page faults. Allocators that use huge pages for
//! everything, such as mimalloc, are no faster and need far more memory.
#![allow(unsafe_code)]

use std::alloc::{GlobalAlloc, Layout, System};

const PAGE: usize = 4 << 10;
const HUGE_PAGE: usize = 2 << 20;

/// The global allocator of the `hexdrop` command.
pub struct HugePages;

/// Requests huge pages if the block is large enough to always contain a whole huge page. If the request fails, only
/// speed is affected.
fn advise_huge_pages(block: *mut u8, size: usize) -> *mut u8 {
    if size >= 2 * HUGE_PAGE && !block.is_null() {
        // Advise the whole block. Advising a part would split the mapping, which could then grow only by being copied.
        let page_offset = block.addr() % PAGE;
        // SAFETY: this advice changes neither the contents of the memory nor its access permissions.
        unsafe {
            libc::madvise(block.wrapping_sub(page_offset).cast(), page_offset + size, libc::MADV_HUGEPAGE)
        };
    }
    block
}

// SAFETY: every call is forwarded to `System` unchanged, and its result is returned unchanged.
unsafe impl GlobalAlloc for HugePages {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        advise_huge_pages(unsafe { System.alloc(layout) }, layout.size())
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        advise_huge_pages(unsafe { System.alloc_zeroed(layout) }, layout.size())
    }

    unsafe fn realloc(&self, block: *mut u8, layout: Layout, size: usize) -> *mut u8 {
        advise_huge_pages(unsafe { System.realloc(block, layout, size) }, size)
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        unsafe { System.dealloc(block, layout) }
    }
}
