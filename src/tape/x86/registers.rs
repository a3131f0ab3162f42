//! Where values lie, and which of them are held in registers.
//!
//! Every value has an address, and the registers are a cache of those. When one is needed, the value
//! that is read latest gives way.

use super::Width;
use super::encoding::{CALLED, Encoder, ROOM};
use super::instructions::{Address, Base, Operand};
use crate::tape::listing::{Instruction, Listing};
use crate::tape::op::Op;
use crate::tape::recording::Phase;

const NEVER: usize = usize::MAX;
/// The most instructions of a loop that waits for its own results rather than for the processor.
const SHORT_LOOP: usize = 48;

/// A slot of the listing, for one of a pass's vectors.
type Value = usize;

/// In memory, the rows come first, then a pass's worth of each other slot, then room for a call's arguments.
#[derive(Clone, Copy)]
pub(super) struct Layout<'a> {
    pub(super) listing: &'a Listing,
    pub(super) width: Width,
    pub(super) row_bytes: usize,
    /// Of each pass.
    pub(super) vectors: usize,
    /// How many of them go through the instructions side by side.
    interleaved: usize,
    /// The variables that keep a register for as long as the loop runs.
    pinned_variables: usize,
}

impl<'a> Layout<'a> {
    pub(super) fn new(listing: &'a Listing, width: Width, row_bytes: usize) -> Self {
        let [_, within, _] = &listing.blocks;
        let is_short = within.len() <= SHORT_LOOP && !within.iter().any(|it| CALLED.contains(&it.op));
        // AVX2's sixteen registers hold the temporaries of two vectors. The processor overlaps a short loop's itself.
        let (vectors, interleaved, pinned_variables) = match (width, is_short) {
            (Width::Avx512, true) => (4, 4, listing.variables.min(4)),
            (Width::Avx512, false) => (4, 4, 0),
            (Width::Avx2, true) => (4, 1, 0),
            (Width::Avx2, false) => (2, 2, 0),
        };
        Self { listing, width, row_bytes, vectors, interleaved, pinned_variables }
    }

    pub(super) fn bytes(self) -> usize {
        self.end_of_slots() + 2 * ROOM
    }

    fn first_own_slot(self) -> usize {
        self.listing.rows + self.listing.constants.len()
    }

    fn end_of_slots(self) -> usize {
        self.listing.rows * self.row_bytes
            + (self.listing.slots - self.first_own_slot()) * self.vectors * self.width.bytes()
    }

    fn value(self, slot: usize, vector: usize) -> Value {
        let is_constant = (self.listing.rows..self.first_own_slot()).contains(&slot);
        slot * self.vectors + if is_constant { 0 } else { vector }
    }

    fn address(self, value: Value) -> Address {
        let (slot, within) = (value / self.vectors, value % self.vectors * self.width.bytes());
        let (rows, own) = (self.listing.rows, self.first_own_slot());
        match slot {
            _ if slot < rows => Address(Base::Pass, slot * self.row_bytes + within),
            _ if slot < own => Address(Base::Constants, (slot - rows) * self.width.bytes()),
            _ => Address(
                Base::Memory,
                rows * self.row_bytes + (slot - own) * self.vectors * self.width.bytes() + within,
            ),
        }
    }

    fn pinned(self, value: Value) -> Option<u8> {
        let place = value.checked_sub(self.first_own_slot() * self.vectors)?;
        (place < self.vectors * self.pinned_variables).then(|| self.width.registers() - 1 - place as u8)
    }

    fn all_pinned(self) -> impl Iterator<Item = (Value, u8)> {
        (self.first_own_slot() * self.vectors..).map_while(move |value| Some((value, self.pinned(value)?)))
    }

    /// Where `slot` is between the rounds of the loop.
    pub(super) fn operands(self, slot: usize) -> Vec<Operand> {
        let operand =
            |value| self.pinned(value).map_or(Operand::Memory(self.address(value)), Operand::Register);
        (0..self.vectors).map(|vector| operand(self.value(slot, vector))).collect()
    }

    /// Writes a block for each vector of a pass. Only what is pinned is in a register before or after it.
    pub(super) fn translate(self, phase: Phase, encoder: &mut Encoder) {
        let mut steps = Vec::new();
        for run in self.listing.blocks[phase as usize].chunk_by(|one, next| one.guard == next.guard) {
            for first in (0..self.vectors).step_by(self.interleaved) {
                for &Instruction { op, args, out, guard } in run {
                    steps.extend((first..first + self.interleaved).map(|vector| {
                        let used = |slot| Use { value: self.value(slot, vector), next: NEVER };
                        Step { op, args: args.map(used), out: used(out), guard }
                    }));
                }
            }
        }
        let mut next_read = vec![NEVER; self.listing.slots * self.vectors];
        for (at, step) in steps.iter_mut().enumerate().rev() {
            step.out.next = std::mem::replace(&mut next_read[step.out.value], NEVER);
            step.args.iter_mut().for_each(|arg| arg.next = next_read[arg.value]);
            step.args.iter().for_each(|arg| next_read[arg.value] = at);
        }
        let all_pinned: Vec<_> = self.all_pinned().collect();
        if phase == Phase::After {
            all_pinned.iter().for_each(|&(value, register)| encoder.store(self.address(value), register));
        }
        let pinned = if phase == Phase::Within { &all_pinned[..] } else { &[] };
        let mut registers = Registers { layout: self, encoder, pinned, held: [None; 32], busy: 0 };
        steps.chunk_by(|one, next| one.guard == next.guard).for_each(|run| registers.translate_run(run));
        if phase == Phase::Before {
            all_pinned
                .iter()
                .for_each(|&(value, register)| encoder.load(register, Operand::Memory(self.address(value))));
        }
    }
}

#[derive(Clone, Copy)]
struct Use {
    value: Value,
    /// The step that reads it next.
    next: usize,
}

/// Unused arguments repeat the last.
struct Step {
    op: Op,
    args: [Use; 3],
    out: Use,
    guard: usize,
}

#[derive(Clone, Copy)]
struct Held {
    used: Use,
    is_in_memory: bool,
}

struct Registers<'a> {
    layout: Layout<'a>,
    encoder: &'a mut Encoder,
    /// These take the last registers.
    pinned: &'a [(Value, u8)],
    held: [Option<Held>; 32],
    /// A bit for each register that the present step reads.
    busy: u32,
}

impl Registers<'_> {
    fn pin_of(&self, used: Use) -> Option<u8> {
        self.pinned.iter().find(|&&(value, _)| value == used.value).map(|&(_, register)| register)
    }

    fn find(&self, used: Use) -> Option<u8> {
        let holds = |held: &Option<Held>| held.is_some_and(|held| held.used.value == used.value);
        self.held.iter().position(holds).map(|register| register as u8).or(self.pin_of(used))
    }

    fn operand(&self, used: Use) -> Operand {
        self.find(used).map_or(Operand::Memory(self.layout.address(used.value)), Operand::Register)
    }

    fn in_register(&mut self, used: Use) -> u8 {
        self.find(used).unwrap_or_else(|| {
            let (operand, register) = (self.operand(used), self.free_register());
            self.encoder.load(register, operand);
            self.held[usize::from(register)] = Some(Held { used, is_in_memory: true });
            register
        })
    }

    fn free_register(&mut self) -> u8 {
        let wait = |register: &u8| self.held[usize::from(*register)].map_or(NEVER, |held| held.used.next);
        let register = (0..self.layout.width.registers() - self.pinned.len() as u8)
            .filter(|register| self.busy >> register & 1 == 0)
            .max_by_key(wait)
            .unwrap_or(0);
        self.spill(register);
        self.busy |= 1 << register;
        register
    }

    fn spill(&mut self, register: u8) {
        if let Some(Held { used, is_in_memory: false }) = self.held[usize::from(register)].take() {
            self.encoder.store(self.layout.address(used.value), register);
        }
    }

    /// Frees the registers of those arguments that are not read again.
    fn release(&mut self, args: [Use; 3]) {
        for used in args {
            let held = self.find(used).map(|register| &mut self.held[usize::from(register)]);
            held.into_iter()
                .for_each(|held| *held = held.filter(|_| used.next != NEVER).map(|it| Held { used, ..it }));
        }
        self.busy = 0;
    }

    fn spill_all(&mut self) {
        (0..self.layout.width.registers() - self.pinned.len() as u8)
            .for_each(|register| self.spill(register));
    }

    /// Steps that share a guard. Whether or not they are skipped, every value is then at its address.
    fn translate_run(&mut self, run: &[Step]) {
        let (layout, guard) = (self.layout, &self.layout.listing.guards[run[0].guard]);
        if guard.is_empty() {
            return run.iter().for_each(|step| self.translate(step));
        }
        self.spill_all();
        let conditions = guard.iter().map(|&(slot, holds)| (layout.address(layout.value(slot, 0)).1, holds));
        let end = self.encoder.skip_unless(conditions);
        run.iter().for_each(|step| self.translate(step));
        self.spill_all();
        self.encoder.place(end);
    }

    fn translate(&mut self, &Step { op, args, out, .. }: &Step) {
        let [mut a, mut b, c] = args;
        self.busy =
            args.iter().filter_map(|&arg| self.find(arg)).fold(0, |busy, register| busy | 1 << register);
        let outlasts_the_block = out.value / self.layout.vectors < self.layout.listing.first_temporary;
        // Only an instruction's last operand may be in memory.
        if matches!(op, Op::Add | Op::Multiply | Op::And | Op::Or | Op::Fused { .. })
            && self.find(a).is_none()
        {
            (a, b) = (b, a);
        }
        let result = match op {
            Op::Copy if let Some(register) = self.pin_of(out) => {
                self.encoder.load(register, self.operand(a));
                return self.release(args);
            }
            Op::Copy if outlasts_the_block => {
                let register = self.in_register(a);
                self.encoder.store(self.layout.address(out.value), register);
                return self.release(args);
            }
            Op::Fused { .. } => self.fused(op, [a, b, c]),
            Op::Select => {
                let (condition, if_false, if_true) =
                    (self.in_register(a), self.in_register(c), self.operand(b));
                self.release(args);
                let result = self.free_register();
                self.encoder.select(result, condition, if_true, if_false);
                result
            }
            _ if CALLED.contains(&op) => {
                let room = self.layout.end_of_slots();
                for (arg, at) in [(a, room), (b, room + ROOM)] {
                    let register = self.in_register(arg);
                    self.encoder.store(Address(Base::Memory, at), register);
                }
                self.release(args);
                self.spill_all();
                self.encoder.call(op, 0, room);
                0
            }
            _ => {
                let (first, second) = (self.in_register(a), self.operand(b));
                self.release(args);
                let result = self.free_register();
                self.encoder.apply(op, result, first, second);
                result
            }
        };
        if outlasts_the_block {
            self.encoder.store(self.layout.address(out.value), result);
        }
        let held = Held { used: out, is_in_memory: outlasts_the_block };
        self.held[usize::from(result)] = Some(held).filter(|_| out.next != NEVER);
    }

    /// The result takes the place of an argument: one that is not read again, or else a copy.
    fn fused(&mut self, op: Op, args @ [mut a, mut b, c]: [Use; 3]) -> u8 {
        let spare = |registers: &Self, used: Use| {
            registers.find(used).filter(|_| used.next == NEVER && registers.pin_of(used).is_none())
        };
        if spare(self, b).is_some() {
            (a, b) = (b, a);
        }
        let factor = self.in_register(a);
        let result = match (spare(self, c), spare(self, a)) {
            (None, Some(_)) => {
                if self.find(c).is_none() {
                    self.in_register(b);
                }
                self.encoder.fuse_into_factor(op, factor, self.operand(b), self.operand(c));
                factor
            }
            (spare, _) => {
                let sum = spare.unwrap_or_else(|| {
                    let copy = self.free_register();
                    self.encoder.load(copy, self.operand(c));
                    copy
                });
                self.encoder.fuse_into_addend(op, sum, factor, self.operand(b));
                sum
            }
        };
        self.release(args);
        result
    }
}
