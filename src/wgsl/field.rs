//! A formula as WGSL.

use std::fmt::Write;

use super::recorder::{Recorded, Tape, list};
use crate::{
    Algebra, Field,
    algebra::{Dual, Quad, Real},
    field::{Frame, classical_estimate, next_stretch, size_and_speed},
    formula::{Input, Machine, Program, Section},
    support::limits::{MAX_CUTS, MAX_PARAMETERS},
};

const ORBITS: &str = include_str!("../../assets/shaders/field.wgsl");
const ANY_ESTIMATE: &str = include_str!("../../assets/shaders/estimate.wgsl");
const QUADRATIC_ESTIMATE: &str = include_str!("../../assets/shaders/estimate_quadratic.wgsl");
const MARCHING: &str = include_str!("../../assets/shaders/march.wgsl");

/// The `vec4`s of `FieldData` in `field.wgsl`.
pub(crate) const FIELD_ROWS: usize = 8 + MAX_CUTS + MAX_PARAMETERS;

/// The contents of the uniform `stored_field`.
pub(crate) fn field_uniform(field: &Field, occlusion: f64, is_hidden: bool) -> [[f32; 4]; FIELD_ROWS] {
    let (inputs, bounds, frame) = (&field.source.1, field.bounds, field.frame);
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
    let gaps = program.start.comparisons().count().max(program.step.comparisons().count());
    let mut text = format!(
        "const CARRIED = {};\nconst GAPS = {gaps};\nconst HAS_OWN_RULE = {};\nconst SETTLES = {};\n\
         const MAX_CUTS = {MAX_CUTS};\nconst MAX_PARAMETERS = {MAX_PARAMETERS};\n\n",
        program.carried().len(),
        program.has_own_rule(),
        program.step.settles.is_some(),
    );
    text += &section_function(program, true, gaps);
    text += &section_function(program, false, gaps);
    text += ORBITS;
    match program.as_quadratic().filter(|_| program.algebra != Algebra::Bicomplex) {
        Some(quadratic) => text += &(classical_functions(quadratic.is_julia) + QUADRATIC_ESTIMATE),
        None => text += ANY_ESTIMATE,
    }
    text + MARCHING
}

fn duals<'t>(values: Quad<Recorded<'t>>, slopes: Quad<Recorded<'t>>) -> Quad<Dual<Recorded<'t>>> {
    Quad([0, 1, 2, 3].map(|part| Dual::new(values.0[part], slopes.0[part])))
}

/// `first_point` or `next_point`. Both carry derivatives; a caller that needs none ignores them, and
/// the shader's compiler removes the work.
fn section_function(program: &Program, is_start: bool, gaps: usize) -> String {
    let tape = Tape::default();
    let zero = tape.input("0.0").zero();
    let fixed = |expression: &str| duals(tape.quad(expression), Quad([zero; 4]));
    let mut machine = Machine::<_, 1>::new(Dual::fixed(zero), program);
    for &(register, input) in &program.inputs {
        machine.register_mut(register)[0] = match input {
            Input::C => fixed("field.c"),
            Input::Bailout => Quad::from_real(Dual::fixed(tape.input("field.bailout"))),
            Input::Parameter(index) => fixed(&format!("field.parameters[{index}]")),
        };
    }
    let carried = program.carried();
    let (signature, section) = if is_start {
        let frame = Frame::general(
            fixed("field.origin"),
            [0, 1, 2].map(|axis| fixed(&format!("field.axes[{axis}]"))),
        );
        let (point, direction) = (tape.vector("point").0, tape.vector("direction").0);
        machine.register_mut(Program::POINT)[0] =
            frame.number_at([0, 1, 2].map(|axis| Dual::new(point[axis], direction[axis])));
        ("first_point(point: vec3f, direction: vec3f)", &program.start)
    } else {
        for (index, &register) in carried.iter().enumerate() {
            let read = |member| tape.quad(&format!("last.{member}[{index}]"));
            machine.register_mut(register)[0] = duals(read("values"), read("slopes"));
        }
        ("next_point(last: Orbit)", &program.step)
    };
    machine.run(section);

    let members = orbit_members(&machine, program, section, &carried, gaps);
    let mut text = format!("fn {signature} -> Orbit {{\n");
    text += &tape.statements(members.iter().flat_map(|(_, parts)| parts.iter().copied()));
    text += "    var orbit: Orbit;\n";
    for (member, parts) in &members {
        let constructor = if parts.len() == 1 { "f32".to_owned() } else { format!("vec{}f", parts.len()) };
        _ = writeln!(text, "    orbit.{member} = {constructor}({});", list(parts));
    }
    text + "    return orbit;\n}\n\n"
}

/// The members of `Orbit` in `field.wgsl`, after `section` has run.
fn orbit_members<'t>(
    machine: &Machine<Dual<Recorded<'t>>, 1>,
    program: &Program,
    section: &Section,
    carried: &[usize],
    gaps: usize,
) -> Vec<(String, Vec<Recorded<'t>>)> {
    let register = |index| machine.register(index)[0];
    let (gauge, z) = (register(program.gauge), register(Program::Z));
    let (size, zero) = (gauge.norm_squared(), z.re().value.zero());
    let truth = |condition: Option<usize>| condition.map_or(zero, |index| register(index).re().value);
    let mut members: Vec<_> = [
        ("size", size.value),
        ("size_slope", size.slope),
        ("speed", size_and_speed(gauge).1.greater(size_and_speed(z).1)),
        ("z_size", z.norm_squared().value),
        ("escapes", truth(section.escapes)),
        ("settles", truth(section.settles)),
    ]
    .map(|(member, value)| (member.to_owned(), vec![value]))
    .into();
    for (index, &carried) in carried.iter().enumerate() {
        members.push((format!("values[{index}]"), register(carried).0.map(|part| part.value).into()));
        members.push((format!("slopes[{index}]"), register(carried).0.map(|part| part.slope).into()));
    }
    let mut comparisons = section.comparisons().map(|index| register(index).0[1]);
    for index in 0..gaps {
        let gap = comparisons.next().unwrap_or(Dual::fixed(zero.constant(f64::INFINITY)));
        members.push((format!("gaps[{index}]"), vec![gap.value, gap.slope]));
    }
    members
}

fn classical_functions(is_julia: bool) -> String {
    let tape = Tape::default();
    let [size, stretch, limit] = ["size", "stretch", "field.limit"].map(|name| tape.input(name));
    format!("const FIRST_STRETCH = {:?};\n\n", f32::from(is_julia))
        + &tape.function(
            "next_stretch(stretch: f32, size: f32) -> f32",
            "f32",
            &[next_stretch(stretch, size, is_julia)],
        )
        + &tape.function(
            "classical_estimate(size: f32, stretch: f32, point: vec3f) -> f32",
            "f32",
            &[classical_estimate(size, stretch, limit, tape.vector("point"))],
        )
}
