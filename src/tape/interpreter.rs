//! Running a listing on any processor. Each instruction works on a whole batch, which spreads the cost of
//! decoding it.

use super::listing::{Instruction, Listing};
use super::op::{Op, TRUE, with_function};
use crate::Progress;
use crate::algebra::{BATCH, Packet, Real, Row};

/// On the first `count` points of `slots`, which has a row for each slot, with the constants filled in.
#[inline(always)]
pub(super) fn interpret<T: Packet>(
    zero: T,
    listing: &Listing,
    slots: &mut [Row<T::Scalar>],
    count: usize,
    rounds: u32,
    progress: &Progress,
) {
    let [before, within, after] = &listing.blocks;
    run(zero, before, slots, count);
    for _ in 0..rounds {
        if listing.goes_on.is_some_and(|slot| slots[slot].negative_bits(zero, count) == 0)
            || progress.is_cancelled()
        {
            break;
        }
        for instructions in within.chunk_by(|one, next| one.guard == next.guard) {
            let guard = &listing.guards[instructions[0].guard];
            if guard.iter().all(|&(slot, holds)| (slots[slot][0].into() < 0.0) == holds) {
                run(zero, instructions, slots, count);
            }
        }
    }
    run(zero, after, slots, count);
}

#[inline(always)]
fn run<T: Packet>(zero: T, block: &[Instruction], slots: &mut [Row<T::Scalar>], count: usize) {
    zero.vectorize(
        #[inline(always)]
        || {
            for &Instruction { op, args: [a, b, c], out, .. } in block {
                // With this check and a fixed length, the loop below has no branch.
                assert!(a.max(b).max(c).max(out) < slots.len());
                with_function!(op, function: T => for at in Row::places::<T>(if T::LANES == 1 { count } else { BATCH }) {
                    let value = function([zero.read(&slots[a], at), zero.read(&slots[b], at), zero.read(&slots[c], at)]);
                    value.write(&mut slots[out], at);
                });
            }
        },
    );
}
