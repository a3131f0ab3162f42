//! The set of a scene: its formula, its distance, and where it lies.

use glam::{DVec3, DVec4};

use super::file::{File, SLOTS, Section};
use super::formulas::{Estimate, Formula, box_fold, sphere_fold};
use super::hybrid::{Turn, choice, order};
use super::text::{Short, Text, vec4};
use crate::field::fit;
use crate::import::remarks::Remarks;
use crate::settings::Value;
use crate::support::limits::{MAX_COORDINATE, MAX_DETAIL, MIN_SIDE};
use crate::{
    Bounds, Field, Form, Fractal, FractalError, Placement, Progress, Result, RotationPlane, SceneFractal,
    Slice, StageCamera,
};

/// Its orbits end when they come to rest, or swing between two points.
const KLEINIAN: &str = "\
start before = 1e6; before' = z
start earlier = 1e6; earlier' = before
let has_ended = abs(z) > bailout or min(abs(z - before), abs(z - earlier)) < 0.1abs(z)/bailout
escape when has_ended
let across = abs(vec(z.x, z.y))";

/// A slot that is in use.
struct Slot<'a> {
    number: usize,
    formula: &'static Formula,
    keys: &'a Section,
    adds_c: bool,
}

/// For a picture with this many `rows`.
pub(super) fn fractal(
    file: &File,
    camera: &StageCamera,
    rows: f64,
    remarks: &mut Remarks,
) -> Result<SceneFractal> {
    let (main, is_hybrid) = (&file.main, file.main.switch("hybrid_fractal_enable", false)?);
    let (slots, turns) = slots(file, is_hybrid)?;
    let mut fractal =
        Fractal::julia(main.vector4("julia_c", DVec4::ZERO)?).with_iterations(main.whole("N", 250)?);
    fractal.form = if main.switch("julia_mode", false)? { Form::Julia } else { Form::Mandelbrot };
    fractal.bailout = match main.switch("use_default_bailout", true)? {
        true => slots.iter().map(|slot| slot.formula.bailout).fold(0.0, f64::max),
        false => main.number("bailout", 100.0)?,
    };
    fractal.validate()?;
    let order = order(&turns, main.whole("repeat_from", 1)? as usize, fractal.iterations);
    if order.len() < fractal.iterations as usize {
        fractal.iterations = order.len() as u32;
        remarks.note(format!("it takes {} iterations, since every slot has stopped by then", order.len()));
    }

    let has_distance = !main.switch("iteration_threshold_mode", false)?;
    let has_own_derivative = has_distance && !has_our_derivative(main, &slots, fractal.form)?;
    let mut text =
        Text { value: "z".to_owned(), gains: has_own_derivative.then(Vec::new), ..Text::default() };
    write_steps(&mut text, file, &slots, &order, is_hybrid)?;
    let mut slice = Slice::at_w(main.number("initial_waxis", 0.0)?);
    if has_distance {
        write_distance(&mut text, &mut slice, file, &slots, estimate(&slots, &turns, is_hybrid))?;
    }
    fractal.formula = [text.parameters, text.statements].concat().join("\n");
    for slot in &slots {
        let unread = slot.keys.unread().filter(|key| slot.formula.may_use(key));
        unread.for_each(|key| remarks.leave_out(&format!("{key} of formula {}", slot.number)));
        if !main.switch(&format!("check_for_bailout_{}", slot.number), true)? {
            remarks.note("the bailout is tested after every step, though a slot switches that off");
        }
    }
    let transform = Placement::at(main.vector("fractal_position", DVec3::ZERO)?);
    let [x, y, z] = main.vector("fractal_rotation", DVec3::ZERO)?.to_array();
    for (plane, degrees) in [(RotationPlane::Yz, x), (RotationPlane::Xz, -y), (RotationPlane::Xy, z)] {
        slice = if degrees == 0.0 { slice } else { slice.rotated(plane, degrees) };
    }
    if main.vector("repeat", DVec3::ZERO)? != DVec3::ZERO {
        remarks.leave_out("repeat");
    }
    slice.bounds =
        Some(bounds(main, &Field::without_fitting(&fractal, &slice)?, camera, rows, transform.translation)?);
    Ok(SceneFractal { slice, transform, ..SceneFractal::new(fractal) })
}

fn slots(file: &File, is_hybrid: bool) -> Result<(Vec<Slot<'_>>, Vec<Turn>)> {
    let (main, mut slots, mut turns) = (&file.main, Vec::new(), Vec::new());
    for (keys, number) in file.slots.iter().zip(1..=if is_hybrid { SLOTS } else { 1 }) {
        let whole = |key, default| main.whole(&format!("formula_{key}{number}"), default);
        let id = whole("", if number == 1 { 2 } else { 0 })?;
        if id == 0 || is_hybrid && !main.switch(&format!("fractal_enable_{number}"), true)? {
            continue;
        }
        let formula = Formula::in_slot(id, number)?;
        let adds_c = formula.adds_c != main.switch(&format!("dont_add_c_constant_{number}"), false)?;
        slots.push(Slot { number, formula, keys, adds_c });
        let steps = whole("start_iteration_", 0)?..=whole("stop_iteration_", 250)?;
        let steps = if is_hybrid { steps } else { 0..=u32::MAX };
        turns.push(Turn { slot: number, length: whole("iterations_", 1)?, steps });
    }
    if slots.is_empty() {
        return Err(FractalError::Read("none of its slots has a formula".to_owned()));
    }
    Ok((slots, turns))
}

/// Otherwise the formula must keep Mandelbulber's own, since how thick it draws a set depends on that.
fn has_our_derivative(main: &Section, slots: &[Slot<'_>], form: Form) -> Result<bool> {
    let moves_by_one =
        form == Form::Mandelbrot && main.vector("fractal_constant_factor", DVec3::ONE)? == DVec3::ONE;
    Ok(slots.iter().all(|Slot { formula, adds_c, .. }| {
        formula.has_our_derivative() && formula.adds_one() == *adds_c && (moves_by_one || !adds_c)
    }))
}

fn write_steps(
    text: &mut Text,
    file: &File,
    slots: &[Slot<'_>],
    order: &[usize],
    is_hybrid: bool,
) -> Result<()> {
    first_folds(text, &file.main)?;
    let (folded, first_gains, mut values, mut derivatives) =
        (text.name(), text.gains.clone(), Vec::new(), Vec::new());
    for slot in slots {
        (text.slot, text.value, text.gains) = (slot.number, folded.clone(), first_gains.clone());
        let adds_one = write_step(text, slot, file, is_hybrid)? && slot.formula.adds_one();
        values.push(if slots.len() > 1 { text.name() } else { text.value.clone() });
        let gains = text.gains.iter().flatten().map(|gain| format!("{gain}*"));
        derivatives.push(gains.collect::<String>() + if adds_one { "re(d) + 1" } else { "re(d)" });
    }
    let chosen =
        |values: &[String]| if let [only] = values { Ok(only.clone()) } else { choice(order, values) };
    text.statements.push(format!("z' = {}", chosen(&values)?));
    text.parameters.extend(slots.iter().any(|slot| slot.adds_c).then(|| "start z = c".to_owned()));
    if text.gains.is_some() {
        text.parameters.push("start d = 1".to_owned());
        text.statements.push(format!("d' = {}", chosen(&derivatives)?));
    }
    Ok(())
}

/// Those that come before the step of every slot.
fn first_folds(text: &mut Text, main: &Section) -> Result<()> {
    if main.switch("box_folding", false)? {
        let (limit, value) = (main.number("box_folding_limit", 1.0)?, main.number("box_folding_value", 2.0)?);
        box_fold(text, limit, value, Default::default());
    }
    if main.switch("spherical_folding", false)? {
        let inner = main.number("spherical_folding_inner", 0.5)?;
        sphere_fold(text, "spherefold", inner, main.number("spherical_folding_outer", 1.0)?);
    }
    Ok(())
}

/// Returns whether it does anything.
fn write_step(text: &mut Text, slot: &Slot<'_>, file: &File, is_hybrid: bool) -> Result<bool> {
    let (main, before) = (&file.main, text.value.clone());
    let weight = if is_hybrid { main.number(&format!("formula_weight_{}", slot.number), 1.0)? } else { 1.0 };
    if weight <= 0.0 {
        return Ok(false);
    }
    (slot.formula.write)(text, slot.keys, file.version)?;
    if slot.adds_c {
        let (c, factors) = (
            if slot.formula.swaps_c() { "vec(c.y, c.x, c.z)" } else { "c" },
            main.vector("fractal_constant_factor", DVec3::ONE)?,
        );
        text.value += &match factors == DVec3::ONE {
            true => format!(" + {c}"),
            false => format!(" + scale({c}, {})", vec4(factors.extend(1.0))),
        };
    }
    if weight < 1.0 {
        let weight = Short(weight);
        text.then_by_name(format_args!(
            "mix(abs({before}), abs(@), {weight})*sgn(mix({before}, @, {weight}))"
        ));
    }
    Ok(true)
}

/// A hybrid's is that of the most steps in a round.
fn estimate(slots: &[Slot<'_>], turns: &[Turn], is_hybrid: bool) -> Estimate {
    use Estimate::*;
    let kind = |slot: &Slot<'_>| if slot.formula.estimate == Ifs { Linear } else { slot.formula.estimate };
    let steps = |&wanted: &Estimate| {
        let taken = slots.iter().zip(turns).filter(|(slot, _)| kind(slot) == wanted);
        taken.map(|(_, turn)| u64::from(turn.length)).sum::<u64>()
    };
    [Kleinian, Logarithmic, Linear]
        .into_iter()
        .max_by_key(steps)
        .filter(|_| is_hybrid)
        .unwrap_or(slots[0].formula.estimate)
}

/// Mandelbulber draws where its estimate is less than a pixel, and so must we to have its shapes.
fn write_distance(
    text: &mut Text,
    slice: &mut Slice,
    file: &File,
    slots: &[Slot<'_>],
    estimate: Estimate,
) -> Result<()> {
    let (main, mut has_ended) = (&file.main, "abs(z) > bailout");
    let length = match estimate {
        Estimate::Logarithmic => "0.5abs(z)*ln(abs(z))".to_owned(),
        Estimate::Ifs => "(abs(z) - 2)".to_owned(),
        Estimate::Linear => match main.number("linear_DE_offset", 0.0)? {
            offset if offset != 0.0 && main.switch("hybrid_fractal_enable", false)? => {
                format!("(abs(z) - {})", Short(offset))
            }
            _ => "abs(z)".to_owned(),
        },
        Estimate::Kleinian => {
            text.statements.extend(KLEINIAN.lines().map(String::from));
            has_ended = "has_ended";
            let keys = slots.iter().find(|slot| slot.formula.estimate == estimate).unwrap_or(&slots[0]).keys;
            format!(
                "max(across - {}, across*abs(z.z)/abs(z))",
                Short(keys.number("analyticDE_scale_1", 1.0)?)
            )
        }
    };
    let mut distance = format!("{length}/{}", if text.gains.is_some() { "re(d)" } else { "derivative" });
    let mut pixels = 1.0 / main.number("detail_level", 1.0)?.max(1.0 / MAX_DETAIL);
    if main.switch("constant_DE_threshold", false)? {
        (distance, pixels) = (format!("{distance} - {}", Short(main.number("DE_thresh", 0.01)?)), 0.0);
    }
    // Shorter steps, for estimates that overshoot. The detail shrinks with them, so the surface stays.
    let factor = main.number("DE_factor", 1.0)?.clamp(1e-3, 1.0);
    if factor < 1.0 {
        distance = format!("{}*({distance})", Short(factor));
    }
    if main.switch("limits_enabled", false)? {
        distance = format!("if {has_ended} then {distance} else 0");
    }
    (slice.detail, slice.mesh_detail) = (factor * pixels, factor * pixels.min(Slice::USUAL_DETAIL));
    text.statements.push(format!("distance = {distance}"));
    Ok(())
}

/// Around the set or, if that is endless, as far as the camera sees. The fractal's origin is at `position`.
fn bounds(main: &Section, field: &Field, camera: &StageCamera, rows: f64, position: DVec3) -> Result<Bounds> {
    let (eye, far) =
        (camera.eye.unwrap_or_default() - position, camera.far.unwrap_or_default().max(1e3 * MIN_SIDE));
    let mut bounds = match fit(field, &Progress::new())? {
        Some((bounds, false)) => {
            // The surface lies some pixels off the set.
            let pixels = 1.0 / main.number("detail_level", 1.0)?.max(1.0 / MAX_DETAIL);
            let slope = camera.lens.degrees().unwrap_or_default().to_radians() * pixels / rows;
            bounds.grown(0.02 * bounds.size() + slope.min(1.0) * far.min(eye.distance(bounds.center())))
        }
        _ => Bounds::new(eye - far, eye + far).within(Bounds::cube(-MAX_COORDINATE, MAX_COORDINATE)),
    };
    if main.switch("limits_enabled", false)? {
        let corner = |key, default| main.vector(key, DVec3::splat(default)).map(|corner| corner - position);
        let limits = Bounds::new(corner("limit_min", -10.0)?, corner("limit_max", 10.0)?);
        bounds = Some(bounds.within(limits)).filter(|it| it.validate().is_ok()).unwrap_or(limits);
    }
    Ok(bounds)
}
