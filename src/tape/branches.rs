//! Finding the lines of a loop that a round can skip.
//!
//! Points in a batch take both sides of a choice. But where a condition is the same for all of them, as in a
//! hybrid that chooses by the number of the step, only the side that is taken need be worked out.

use super::op::Op;
use super::recording::{Needed, Phase, Tape};

/// It costs more to jump over fewer lines than to run them.
const SHORTEST_RUN: usize = 6;

/// The lines of conditions, each with what it must be for a line's value to matter.
pub(crate) type Guard = Vec<(usize, bool)>;

impl Needed {
    /// Fills in the guards, and moves their conditions ahead of what they guard.
    pub(super) fn find_branches(&mut self, tape: &Tape) {
        let Some(repetition) = &self.repetition else { return };
        let (lines, varies) = (&self.lines, self.varying(tape));
        let is_a_branch = |number: usize| {
            let (line, condition) = (lines[number], lines[number].args[0]);
            (line.op, line.phase) == (Op::Select, Phase::Within)
                && !varies[condition]
                && matches!(lines[condition].op, Op::Less | Op::AtMost | Op::And | Op::Or)
        };
        if !self.numbers.iter().any(|&number| is_a_branch(number)) {
            return;
        }
        self.numbers.sort_by_key(|&number| varies[number]);

        // A line is needed under the conditions that all of its readers share.
        let mut guards: Vec<Option<Guard>> = vec![None; lines.len()];
        repetition.variables.iter().for_each(|variable| guards[variable.next] = Some(Guard::new()));
        for &number in self.numbers.iter().rev() {
            let line = lines[number];
            if line.phase == Phase::Within && varies[number] && line.op.arity() > 0 {
                self.guards[number] = guards[number].take().unwrap_or_default();
            }
            for (place, read) in tape.reads(line).into_iter().enumerate() {
                let mut guard = self.guards[number].clone();
                guard.extend((place > 0 && is_a_branch(number)).then_some((line.args[0], place == 1)));
                let known = guards[read].get_or_insert_with(|| guard.clone());
                known.truncate(known.iter().zip(&guard).take_while(|(one, other)| one == other).count());
            }
        }

        let is_in_the_loop = |&number: &usize| lines[number].phase == Phase::Within;
        let within: Vec<_> = self.numbers.iter().copied().filter(is_in_the_loop).collect();
        let runs = within.chunk_by(|&one, &next| self.guards[one] == self.guards[next]);
        let short: Vec<_> = runs.filter(|run| run.len() < SHORTEST_RUN).flatten().collect();
        short.into_iter().for_each(|&number| self.guards[number].clear());
    }

    /// Whether each line may differ from one point to another.
    fn varying(&self, tape: &Tape) -> Vec<bool> {
        let mut varies = vec![false; self.lines.len()];
        loop {
            for &number in &self.numbers {
                let line = self.lines[number];
                varies[number] |=
                    tape.is_an_argument(line) || tape.reads(line).iter().any(|&read| varies[read]);
            }
            let variables = self.repetition.iter().flat_map(|repetition| &repetition.variables);
            let found: Vec<_> =
                variables.filter(|it| !varies[it.line] && (varies[it.first] || varies[it.next])).collect();
            if found.is_empty() {
                return varies;
            }
            found.into_iter().for_each(|variable| varies[variable.line] = true);
        }
    }
}
