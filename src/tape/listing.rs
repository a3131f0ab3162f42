//! A tape as instructions on numbered slots.

use super::branches::Guard;
use super::op::Op;
use super::recorded::Recorded;
use super::recording::{Needed, Phase, Tape};

#[derive(Clone, Copy, Debug)]
pub(super) struct Instruction {
    pub(super) op: Op,
    pub(super) args: [usize; 3],
    pub(super) out: usize,
    /// Which of the listing's. The first is empty.
    pub(super) guard: usize,
}

impl Instruction {
    fn copy(from: usize, out: usize) -> Self {
        Self { op: Op::Copy, args: [from; 3], out, guard: 0 }
    }

    pub(super) fn reads(&self) -> &[usize] {
        &self.args[..self.op.arity()]
    }
}

/// The slots are the arguments, the results, the constants, the loop's variables, the other values that outlast a block, and then
/// those that do not.
#[derive(Debug)]
#[cfg_attr(not(target_arch = "x86_64"), expect(dead_code, reason = "only machine code reads every field"))]
pub(super) struct Listing {
    /// The arguments and the results.
    pub(super) rows: usize,
    pub(super) constants: Vec<f64>,
    pub(super) variables: usize,
    pub(super) first_temporary: usize,
    pub(super) slots: usize,
    /// Before the loop, within it and after it.
    pub(super) blocks: [Vec<Instruction>; 3],
    /// The slot of the condition without which the loop ends early.
    pub(super) goes_on: Option<usize>,
    /// By the slots of their conditions. One for each run of instructions that can be skipped.
    pub(super) guards: Vec<Guard>,
}

impl Listing {
    pub(super) fn new(tape: &Tape, arguments: usize, results: &[Recorded<'_>]) -> Self {
        let needed = tape.needed_by(results);
        let Needed { lines, numbers, repetition, .. } = &needed;
        // Until slots are given out, a value is known by its line. Results and copies come after the lines.
        let mut values = lines.len() + results.len();
        let (mut blocks, mut guards) = ([const { Vec::new() }; 3], vec![Guard::new()]);
        for &out in numbers.iter().filter(|&&number| lines[number].op.arity() > 0) {
            let (line, own) = (lines[out], &needed.guards[out]);
            if !own.is_empty() && guards.last() != Some(own) {
                guards.push(own.clone());
            }
            let guard = if own.is_empty() { 0 } else { guards.len() - 1 };
            blocks[line.phase as usize].push(Instruction { op: line.op, args: line.args, out, guard });
        }
        close_the_loop(&needed, &mut blocks, &mut values);
        let copies =
            results.iter().zip(lines.len()..).map(|(result, out)| Instruction::copy(result.line, out));
        blocks[Phase::After as usize].extend(copies);

        let rows = arguments + results.len();
        let (mut slots, mut constants) = (vec![None; values], Vec::new());
        (0..results.len()).for_each(|n| slots[lines.len() + n] = Some(arguments + n));
        for &number in numbers {
            match lines[number].op {
                Op::Argument(row) => slots[number] = Some(row),
                Op::Constant(bits) => {
                    slots[number] = Some(rows + constants.len());
                    constants.push(f64::from_bits(bits));
                }
                _ => {}
            }
        }
        let goes_on = repetition.as_ref().and_then(|repetition| repetition.goes_on);
        let mut first_temporary = rows + constants.len();
        let from_earlier =
            blocks.iter().zip([Phase::Before, Phase::Within, Phase::After]).flat_map(|(block, phase)| {
                let reads = block.iter().flat_map(Instruction::reads).copied();
                reads.filter(move |&value| lines.get(value).is_some_and(|line| line.phase < phase))
            });
        let variables = repetition.iter().flat_map(|repetition| &repetition.variables);
        for value in variables.map(|variable| variable.line).chain(goes_on).chain(from_earlier) {
            if slots[value].is_none() {
                slots[value] = Some(first_temporary);
                first_temporary += 1;
            }
        }
        let goes_on = goes_on.and_then(|value| slots[value]);
        let temporaries = blocks.iter_mut().map(|block| give_out_slots(block, &mut slots, first_temporary));
        let count = first_temporary + temporaries.max().unwrap_or(0);
        for (condition, _) in guards.iter_mut().flatten() {
            *condition = slots[*condition].expect("a choice reads its condition");
        }
        let variables = repetition.as_ref().map_or(0, |repetition| repetition.variables.len());
        Self { rows, constants, variables, first_temporary, slots: count, blocks, goes_on, guards }
    }
}

/// Gives each variable its first value, and its next one as soon as the old one has been read for the last time.
fn close_the_loop(needed: &Needed, [before, within, _]: &mut [Vec<Instruction>; 3], values: &mut usize) {
    let mut variables = needed.repetition.as_ref().map_or(Vec::new(), |it| it.variables.clone());
    let mut asides = Vec::new();
    for variable in &mut variables {
        before.push(Instruction::copy(variable.first, variable.line));
        // The old value of another variable must be set aside before that one is overwritten.
        if matches!(needed.lines[variable.next].op, Op::Variable(_)) {
            asides.push(Instruction::copy(variable.next, *values));
            (variable.next, *values) = (*values, *values + 1);
        }
    }
    within.splice(..0, asides);
    // Counted in instructions done.
    let (mut last_read, mut written) = (vec![0; *values], vec![0; *values]);
    for (instruction, done) in within.iter().zip(1..) {
        instruction.reads().iter().for_each(|&value| last_read[value] = done);
        written[instruction.out] = done;
    }
    let copies = variables.iter().map(|variable| {
        let done = last_read[variable.line].max(written[variable.next]);
        // Not in the middle of what can be skipped.
        let guarded = within[done..].iter().take_while(|instruction| instruction.guard > 0).count();
        (done + guarded, Instruction::copy(variable.next, variable.line))
    });
    let copies: Vec<_> = copies.collect();
    let mut ordered: Vec<_> = (1..).zip(within.drain(..)).chain(copies).collect();
    ordered.sort_by_key(|&(done, _)| done);
    within.extend(ordered.into_iter().map(|(_, instruction)| instruction));
}

/// Rewrites `block` in slots, from its end, and returns how many temporary ones it needs.
fn give_out_slots(block: &mut [Instruction], slots: &mut [Option<usize>], first_temporary: usize) -> usize {
    let (mut free, mut count) = (Vec::new(), 0);
    for instruction in block.iter_mut().rev() {
        let mut slot_of = |value: usize, free: &mut Vec<usize>| {
            *slots[value].get_or_insert_with(|| {
                free.pop().unwrap_or_else(|| {
                    count += 1;
                    first_temporary + count - 1
                })
            })
        };
        instruction.out = slot_of(instruction.out, &mut free);
        free.extend(Some(instruction.out).filter(|&slot| slot >= first_temporary));
        let (reads, arity) = (instruction.args, instruction.op.arity());
        instruction.args = [0, 1, 2].map(|n| slot_of(reads[n.min(arity - 1)], &mut free));
    }
    count
}
