//! Large arrays.

use crate::{FractalError, Result};

/// An array of zeros, or an error where `vec!` would abort.
pub(crate) fn zeroed<T: bytemuck::Zeroable>(count: usize) -> Result<Vec<T>> {
    let array = bytemuck::try_zeroed_vec(count).map_err(|()| {
        FractalError::TooLarge("there is not enough memory; lower the resolution or the size".to_owned())
    })?;
    #[cfg(target_os = "linux")]
    prefer_huge_pages(&array);
    Ok(array)
}

/// Most distributions give huge pages only on request, and faulting small ones in is a tenth of a mesh's time.
#[cfg(target_os = "linux")]
#[expect(unsafe_code, reason = "the standard library has no `madvise`")]
fn prefer_huge_pages<T>(array: &[T]) {
    const HUGE_PAGE: usize = 2 << 20;
    let start = array.as_ptr().map_addr(|address| address.next_multiple_of(HUGE_PAGE));
    let length = array.as_ptr_range().end.addr().saturating_sub(start.addr()) / HUGE_PAGE * HUGE_PAGE;
    if length > 0 {
        // SAFETY: the range lies within `array`, and this advice changes neither its contents nor its
        // access. If it is refused, the pages are only smaller.
        unsafe { libc::madvise(start.cast_mut().cast(), length, libc::MADV_HUGEPAGE) };
    }
}
