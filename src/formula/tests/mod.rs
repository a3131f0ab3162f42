pub(crate) mod back_ends;
mod errors;
mod folds;
mod language;

use super::*;
use crate::algebra::{Quad, Real};
use crate::{Algebra, Number};

pub(crate) const C: Number = Number::new(0.3, -0.5, 0.4, 0.2);

fn compile(text: &str, algebra: Algebra, form: Form) -> Program {
    let formula = Formula::of(resolve(text), &Options { algebra, form, ..Options::default() });
    let formula = formula.unwrap_or_else(|error| panic!("{text}: {error}"));
    let parameters = formula.checked.parameters.iter().filter_map(|parameter| parameter.default).collect();
    formula.bind(&Inputs { c: C, bailout: 2.0, parameters })
}

/// z after `steps` from `point`.
fn orbit<T: Real>(program: &Program, point: Quad<T>, steps: usize) -> Quad<T> {
    let mut machine = Machine::new(point.re(), program);
    machine.registers[Program::POINT] = point;
    machine.run(&program.start);
    for _ in 0..steps {
        machine.run(&program.step);
    }
    machine.registers[Program::Z]
}
