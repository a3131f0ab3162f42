//! The order in which a hybrid's slots take their steps, and that order as a choice by `step`.

use std::ops::RangeInclusive;

use crate::{FractalError, Result};

/// The most stretches of steps that each repeat a round of their own, and the most steps in a round.
const MOST_STRETCHES: usize = 24;
const LONGEST_ROUND: usize = 1000;

/// When a slot takes its turn.
pub(super) struct Turn {
    pub(super) slot: usize,
    pub(super) length: u32,
    pub(super) steps: RangeInclusive<u32>,
}

/// For each step, which of the `turns` takes it. After the last comes the first from the slot `again` on. It ends
/// early if none is left.
pub(super) fn order(turns: &[Turn], again: usize, steps: u32) -> Vec<usize> {
    let again = turns.partition_point(|turn| turn.slot < again);
    let (mut current, mut done) = (0, 0);
    let step = |step| {
        current =
            (current..turns.len()).chain(again..turns.len()).find(|&n| turns[n].steps.contains(&step))?;
        let taken = current;
        done += 1;
        if done >= turns[current].length {
            (current, done) = (current + 1, 0);
        }
        Some(taken)
    };
    (0..steps).map_while(step).collect()
}

/// An expression that is `names[order[step]]`.
pub(super) fn choice(order: &[usize], names: &[String]) -> Result<String> {
    let (mut stretches, mut first) = (Vec::new(), 0);
    while first < order.len() {
        let (period, length) = repeating(&order[first..]);
        let count = if first == 0 {
            format!("mod(step, {period})")
        } else {
            format!("mod(step - {first}, {period})")
        };
        let runs = order[first..][..period].chunk_by(PartialEq::eq).scan(0, |end, run| {
            *end += run.len();
            Some((*end, names[run[0]].clone()))
        });
        first += length;
        stretches.push((first, by_count(&count, runs.collect())));
        if stretches.len() > MOST_STRETCHES {
            return Err(FractalError::Read(format!(
                "its hybrid's order changes more than {MOST_STRETCHES} times"
            )));
        }
    }
    Ok(by_count("step", stretches))
}

/// The period that repeats for longest from the start of `order`, and how many steps it accounts for.
fn repeating(order: &[usize]) -> (usize, usize) {
    let mut best = (1, 0);
    for period in 1..order.len().min(LONGEST_ROUND) {
        if period + best.1 >= order.len() {
            break;
        }
        let repeats = order.iter().zip(&order[period..]).take_while(|(one, other)| one == other).count();
        best = if repeats > best.1 { (period, repeats) } else { best };
    }
    (best.0, best.0 + best.1)
}

/// Each value holds while `count` is below its end, and the last holds from there on.
fn by_count(count: &str, mut values: Vec<(usize, String)>) -> String {
    let last = values.pop().map_or("z".to_owned(), |(_, value)| value);
    let tests = values.iter().map(|(end, value)| match value.contains(' ') {
        true => format!("if {count} < {end} then ({value})\n  else "),
        false => format!("if {count} < {end} then {value}\n  else "),
    });
    tests.chain([last]).collect()
}
