//! The orbits of a formula as WGSL.

use std::sync::Arc;

use super::solid::solid_source;
use super::text::function;
use crate::Field;
use crate::algebra::{Dual, Quad, Real};
use crate::field::orbits::follow::Iteration;
use crate::field::{Behaviour, Distance, Frame};
use crate::formula::{Input, Machine, Program};
use crate::solid::sculpting::Accuracy;
use crate::support::limits::{MAX_CUTS, MAX_PARAMETERS};
use crate::tape::{Recorded, Tape};

const DECLARATIONS: &str = include_str!("../../assets/shaders/field.wgsl");

/// The `vec4`s of `FieldData` in `field.wgsl`.
pub(crate) const FIELD_ROWS: usize = FIRST_PARAMETER + MAX_PARAMETERS;
const FIRST_CUT: usize = 10;
const FIRST_PARAMETER: usize = FIRST_CUT + MAX_CUTS;

/// All of a field that its shader's text depends on. It holds no number that can animate.
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Marched {
    pub(super) program: Arc<Program>,
    pub(super) accuracy: Accuracy,
    /// It may be set for a field that has none yet.
    pub(crate) has_shapes: bool,
}

impl Marched {
    pub(crate) fn of(field: &Field) -> Self {
        let (program, accuracy) = (field.formula.general().clone(), Accuracy::of(field, field.detail > 0.0));
        Self { program, accuracy, has_shapes: !field.sculpting.shapes.is_empty() }
    }
}

/// The contents of the uniform `stored_field`.
pub(crate) fn field_uniform(field: &Field, occlusion: f64, is_hidden: bool) -> [[f32; 4]; FIELD_ROWS] {
    let (inputs, bounds, frame) = (&field.inputs, field.bounds, field.frame);
    let mut rows = [[0.0; 4]; FIELD_ROWS];
    let (Behaviour { degree, jumps, side }, sculpting) = (field.behaviour(), &field.sculpting);
    rows[..FIRST_CUT].copy_from_slice(&[
        frame.origin.0,
        frame.axes[0].0,
        frame.axes[1].0,
        frame.axes[2].0,
        field.program.algebra.project(inputs.c).0,
        bounds.min.extend(field.limit).into(),
        bounds.max.extend(field.iterations.into()).into(),
        [inputs.bailout, field.cuts.len() as f64, occlusion, is_hidden.into()],
        [degree, jumps, side, field.detail],
        [sculpting.thicken, sculpting.blend, sculpting.joins().len() as f64, 0.0],
    ]);
    for (row, cut) in rows[FIRST_CUT..].iter_mut().zip(&field.cuts) {
        *row = cut.normal.extend(cut.offset).into();
    }
    for (row, &parameter) in rows[FIRST_PARAMETER..].iter_mut().zip(&inputs.parameters) {
        *row = field.program.algebra.project(parameter).0;
    }
    rows.map(|row| row.map(|value| value as f32))
}

/// Everything that marching needs, given the uniform `stored_field` and the text of a surface.
pub(crate) fn field_source(marched: &Marched) -> String {
    let program = &*marched.program;
    let trap = function("trap_at(point: vec3f) -> f32", |tape| {
        iteration(tape, program).trap(tape.input("point").vector())
    });
    let distance = function("distance_to_the_set(point: vec3f) -> Distance", |tape| {
        iteration(tape, program).distance(behaviour(tape), tape.input("point").vector()).packed()
    });
    let rough = function("rough_distance(point: vec3f, direction: vec3f) -> Distance", |tape| {
        let direction = (marched.accuracy == Accuracy::Side).then(|| tape.input("direction").vector());
        let found =
            iteration(tape, program).rough_distance(behaviour(tape), tape.input("point").vector(), direction);
        Distance { normal: tape.input("direction").vector(), ..found }.packed()
    });
    let constants = [("MAX_CUTS", MAX_CUTS), ("MAX_PARAMETERS", MAX_PARAMETERS)]
        .map(|(name, value)| format!("const {name} = {value};\n"));
    constants.concat() + DECLARATIONS + &trap + &distance + &rough + &solid_source(marched)
}

impl<'t> Distance<Recorded<'t>> {
    pub(super) fn packed(self) -> Recorded<'t> {
        let tape = self.bound.tape;
        tape.call("Distance", &[self.estimate, self.bound, tape.vec3(self.normal)])
    }

    pub(super) fn unpacked(value: Recorded<'t>) -> Self {
        Self {
            estimate: value.member("estimate"),
            bound: value.member("bound"),
            normal: value.member("normal").vector(),
        }
    }
}

fn behaviour(tape: &Tape) -> Behaviour<Recorded<'_>> {
    let [degree, jumps, side] = ["degree", "jumps", "side"].map(|name| tape.input(format!("field.{name}")));
    Behaviour { degree, jumps, side }
}

/// `program` must be a general one.
pub(super) fn iteration<'a, 't>(tape: &'t Tape, program: &'a Program) -> Iteration<'a, 't> {
    let fixed = |name: &str| Quad(tape.input(format!("field.{name}")).quad().0.map(Dual::fixed));
    let limit = tape.input("field.limit");
    let mut machine = Machine::new(Dual::fixed(limit.zero()), program);
    for &(register, input) in &program.inputs {
        machine.registers[register] = match input {
            Input::C => fixed("c"),
            // A general program works these out itself.
            Input::Derived { .. } => continue,
            Input::Bailout => Quad::from_real(Dual::fixed(tape.input("field.bailout"))),
            Input::Parameter(index) => fixed(&format!("parameters[{index}]")),
        };
    }
    let frame = Frame::general(fixed("origin"), [0, 1, 2].map(|axis| fixed(&format!("axes[{axis}]"))));
    Iteration { program, machine, frame, limit, steps: tape.input("field.iterations") }
}
