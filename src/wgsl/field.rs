//! The orbits of a formula as WGSL.

use super::recorder::{Condition, Recorded};
use super::solid::solid_source;
use super::tape::{Carried, Tape, Visitor, carried, function};
use crate::Field;
use crate::algebra::{Dual, Quad, Real, Vector};
use crate::field::orbits::escape::{Observer, OrbitPoint, OrbitTrap, Status, is_within};
use crate::field::orbits::estimate::LinearEstimate;
use crate::field::orbits::gradient::Gradient;
use crate::field::{ClassicalEstimate, DistanceRule, Frame};
use crate::formula::{Input, Machine, Program};
use crate::support::limits::{MAX_CUTS, MAX_PARAMETERS};

const DECLARATIONS: &str = include_str!("../../assets/shaders/field.wgsl");

/// The `vec4`s of `FieldData` in `field.wgsl`.
pub(crate) const FIELD_ROWS: usize = 8 + MAX_CUTS + MAX_PARAMETERS;

/// Every orbit is recorded with derivatives, which the tape leaves out where nothing reads them.
pub(super) type Number<'t> = Dual<Recorded<'t>>;

carried! { 't;
    Status<Condition<'t>> { is_live, has_settled }
    OrbitTrap<Number<'t>> { status, nearest_squared }
    ClassicalEstimate<Number<'t>> { size, stretch }
    LinearEstimate<Recorded<'t>> { status, farthest, next_jump, leeway, last_size, goes_on }
    Gradient<Recorded<'t>> { found, is_searching }
}

/// The contents of the uniform `stored_field`.
pub(crate) fn field_uniform(field: &Field, occlusion: f64, is_hidden: bool) -> [[f32; 4]; FIELD_ROWS] {
    let (inputs, bounds, frame) = (&field.inputs, field.bounds, field.frame);
    let mut rows = [[0.0; 4]; FIELD_ROWS];
    rows[..8].copy_from_slice(&[
        frame.origin.0,
        frame.axes[0].0,
        frame.axes[1].0,
        frame.axes[2].0,
        field.program.algebra.project(inputs.c).0,
        bounds.min.extend(field.limit).into(),
        bounds.max.extend(field.iterations.into()).into(),
        [inputs.bailout, field.cuts.len() as f64, occlusion, is_hidden.into()],
    ]);
    for (row, cut) in rows[8..].iter_mut().zip(&field.cuts) {
        *row = cut.normal.extend(cut.offset).into();
    }
    for (row, &parameter) in rows[8 + MAX_CUTS..].iter_mut().zip(&inputs.parameters) {
        *row = field.program.algebra.project(parameter).0;
    }
    rows.map(|row| row.map(|value| value as f32))
}

/// Everything that marching needs, given the uniform `stored_field` and the text of a surface. `program`
/// must be a general one, so that the text holds no number that can animate.
pub(crate) fn field_source(program: &Program) -> String {
    let rule = DistanceRule::of(program);
    let contains = function("contains(point: vec3f) -> bool", |tape| {
        let status = follow(tape, program, at_the_point(tape), Status::new(tape.input("0.0").always()));
        tape.call("bool", &[status.is_inside(program).0])
    });
    let trap = function("trap_at(point: vec3f) -> f32", |tape| {
        let trap = OrbitTrap::new(Dual::fixed(tape.input("0.0")));
        follow(tape, program, at_the_point(tape), trap).nearest_squared.value.sqrt()
    });
    let gradient = function("gradient_at(point: vec3f, inward: vec3f) -> vec3f", |tape| {
        let seeds = [0, 1, 2].map(|axis| Gradient::seed(tape.input("point").vector(), axis));
        tape.vec3(follow(tape, program, seeds, Gradient::new(tape.input("inward").vector())).normal())
    });
    let estimate = function("estimate_at(point: vec3f, direction: vec3f) -> Estimate", |tape| {
        let (points, limit) = (at_the_point(tape), Dual::fixed(tape.input("field.limit")));
        let (is_inside, distance) = if let DistanceRule::Classical { is_julia } = rule {
            let estimate = follow(tape, program, points, ClassicalEstimate::new(limit, is_julia));
            (is_within(estimate.size, limit), estimate.distance(limit, Vector(points[0])).value)
        } else {
            let direction = tape.input("direction").vector().0;
            let along = [0, 1, 2].map(|axis| Dual::new(points[0][axis].value, direction[axis]));
            let estimate = follow(tape, program, [along; 3], LinearEstimate::new(limit.value));
            (estimate.status.is_inside(program), estimate.distance(program))
        };
        tape.call("Estimate", &[tape.call("bool", &[is_inside.0]), distance])
    });
    let constants = format!("const MAX_CUTS = {MAX_CUTS};\nconst MAX_PARAMETERS = {MAX_PARAMETERS};\n");
    constants + DECLARATIONS + &contains + &trap + &gradient + &estimate + &solid_source(rule)
}

fn at_the_point(tape: &Tape) -> [[Number<'_>; 3]; 3] {
    [tape.input("point").vector().0.map(Dual::fixed); 3]
}

/// One orbit, with derivatives along three directions.
struct Orbit<'t, O> {
    machine: Machine<Number<'t>, 3>,
    variables: usize,
    observer: O,
    goes_on: Condition<'t>,
}

impl<'t, O: Carried<'t>> Carried<'t> for Orbit<'t, O> {
    fn visit(&mut self, visitor: &mut Visitor<'_, 't>) {
        for (register, part) in (0..4 * self.variables).map(|n| (Program::Z + n / 4, n % 4)) {
            let slots = self.machine.register_mut(register);
            let mut value = slots[0].0[part].value;
            value.visit(visitor);
            for slot in slots {
                slot.0[part].value = value;
                slot.0[part].slope.visit(visitor);
            }
        }
        self.observer.visit(visitor);
        self.goes_on.visit(visitor);
    }

    fn goes_on(&self) -> Option<Condition<'t>> {
        Some(self.goes_on)
    }
}

/// The GPU's loop over an orbit. The three `points` may differ only in their derivatives.
pub(super) fn follow<'t, O: Observer<Number<'t>> + Carried<'t>>(
    tape: &'t Tape,
    program: &Program,
    points: [[Number<'t>; 3]; 3],
    observer: O,
) -> O {
    let fixed = |name: &str| Quad(tape.input(format!("field.{name}")).quad().0.map(Dual::fixed));
    let limit = Dual::fixed(tape.input("field.limit"));
    let mut machine = Machine::new(limit, program);
    for &(register, input) in &program.inputs {
        *machine.register_mut(register) = [match input {
            Input::C => fixed("c"),
            // A general program works these out itself.
            Input::Derived { .. } => continue,
            Input::Bailout => Quad::from_real(Dual::fixed(tape.input("field.bailout"))),
            Input::Parameter(index) => fixed(&format!("parameters[{index}]")),
        }; 3];
    }
    let frame = Frame::general(fixed("origin"), [0, 1, 2].map(|axis| fixed(&format!("axes[{axis}]"))));
    *machine.register_mut(Program::POINT) = points.map(|point| frame.number_at(point));

    let advance = |Orbit { machine, observer, goes_on, .. }: &mut Orbit<'t, O>, is_start| {
        let section = if is_start { &program.start } else { &program.step };
        machine.run(section);
        *goes_on = observer.observe(OrbitPoint { machine, program, section, slot: 0, is_start, limit });
    };
    let mut orbit = Orbit { machine, variables: program.variables, observer, goes_on: limit.always() };
    advance(&mut orbit, true);
    tape.repeat(tape.input("field.iterations"), &mut orbit, |orbit, _| advance(orbit, false));
    orbit.observer
}
