//! Machine code for x86-64 processors that have AVX2 or AVX-512.
//!
//! A pass of the code works on several vectors of points, whose instructions take turns, since each step of
//! one orbit must wait for the last.

mod encoding;
mod instructions;
mod registers;

use std::io;
use std::sync::atomic::AtomicBool;

use dynasmrt::{AssemblyOffset, ExecutableBuffer};
use fearless_simd::Level;

use self::encoding::Encoder;
use self::registers::Layout;
use super::listing::Listing;
use crate::Progress;
use crate::algebra::{BATCH, Row};

#[derive(Clone, Copy, Debug, PartialEq)]
pub(super) enum Width {
    Avx2,
    Avx512,
}

impl Width {
    pub(super) fn of(level: Level) -> Option<Self> {
        level.as_avx512().map(|_| Self::Avx512).or(level.as_avx2().map(|_| Self::Avx2))
    }

    fn bytes(self) -> usize {
        if self == Self::Avx512 { 64 } else { 32 }
    }

    fn registers(self) -> u8 {
        if self == Self::Avx512 { 32 } else { 16 }
    }
}

/// The memory, the bytes of each row to work on, the most rounds of the loop, and whether to stop.
type Entry = unsafe extern "sysv64" fn(*mut u8, usize, u32, *const AtomicBool);

#[derive(Debug)]
pub(super) struct MachineCode {
    buffer: ExecutableBuffer,
    row_bytes: usize,
    bytes: usize,
}

impl MachineCode {
    pub(super) fn new(listing: &Listing, width: Width, in_f64: bool) -> io::Result<Self> {
        let layout = Layout::new(listing, width, BATCH * if in_f64 { 8 } else { 4 });
        let mut encoder = Encoder::new(width, in_f64, &listing.constants);
        let goes_on = listing.goes_on.map(|slot| layout.operands(slot)).unwrap_or_default();
        encoder.function(layout.vectors, &goes_on, |encoder, phase| layout.translate(phase, encoder));
        Ok(Self { buffer: encoder.finish()?, row_bytes: layout.row_bytes, bytes: layout.bytes() })
    }

    /// The memory that it works in.
    pub(super) fn bytes(&self) -> usize {
        self.bytes
    }

    #[inline(always)]
    #[expect(unsafe_code, reason = "it calls generated code")]
    pub(super) fn run<F>(&self, memory: &mut [Row<F>], count: usize, rounds: u32, progress: &Progress) {
        assert!(size_of_val(memory) >= self.bytes && size_of::<Row<F>>() == self.row_bytes && count <= BATCH);
        // SAFETY: `Encoder::function` wrote a function of this type, for instructions that `Width::of` has found.
        // It touches only the addresses of its `Layout`, which lie within `bytes`. A row is a whole number of
        // passes long, and any bits are a valid float.
        unsafe {
            let entry = std::mem::transmute::<*const u8, Entry>(self.buffer.ptr(AssemblyOffset(0)));
            entry(memory.as_mut_ptr().cast(), count * size_of::<F>(), rounds, progress.cancellation());
        }
    }
}
