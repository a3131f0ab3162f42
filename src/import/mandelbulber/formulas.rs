//! The formulas of Mandelbulber's that we have, each as one step of formula text.

use glam::{DMat3, DVec3, DVec4, EulerRot, Vec3Swizzles};

use super::file::Section;
use super::text::{Short, Text, vec3, vec4};
use crate::{FractalError, Result};

/// How Mandelbulber works out a distance from the last point of an orbit.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Estimate {
    Logarithmic,
    Linear,
    /// To a ball of radius 2.
    Ifs,
    Kleinian,
}

pub(super) struct Formula {
    id: u32,
    name: &'static str,
    pub(super) adds_c: bool,
    pub(super) bailout: f64,
    pub(super) estimate: Estimate,
    /// It is given the keys of its slot, and the file's version.
    pub(super) write: fn(&mut Text, &Section, f64) -> Result<()>,
}

macro_rules! formulas {
    ($($id:literal $name:literal $adds_c:literal $bailout:literal $estimate:ident $write:expr;)+) => {
        [$(Formula {
            id: $id, name: $name, adds_c: $adds_c, bailout: $bailout, estimate: Estimate::$estimate, write: $write
        }),+]
    };
}

static FORMULAS: [Formula; 13] = formulas! {
    2 "Mandelbulb" true 10.0 Logarithmic mandelbulb;
    4 "Hypercomplex" true 10.0 Logarithmic hypercomplex;
    5 "Quaternion" true 10.0 Logarithmic quaternion;
    7 "Menger sponge" false 10.0 Ifs menger;
    8 "Mandelbox" true 100.0 Linear mandelbox;
    10 "Kaleidoscopic IFS" false 100.0 Ifs kaleidoscope;
    73 "Amazing Surf" true 100.0 Linear amazing_surf;
    79 "Quaternion 4D" true 10.0 Logarithmic quaternion4;
    103 "Pseudo-Kleinian" false 100.0 Kleinian kleinian;
    109 "Sierpinski 4D" false 10.0 Ifs sierpinski4;
    110 "Sierpinski 3D" false 10.0 Ifs sierpinski;
    111 "Menger 4D" false 10.0 Ifs menger4;
    116 "Abox 4D" true 100.0 Linear mandelbox4;
};

impl Formula {
    pub(super) fn in_slot(id: u32, slot: usize) -> Result<&'static Self> {
        FORMULAS.iter().find(|formula| formula.id == id).ok_or_else(|| {
            let known: Vec<_> = FORMULAS.iter().map(|it| format!("{} ({})", it.id, it.name)).collect();
            FractalError::Read(format!(
                "`formula_{slot}` is Mandelbulber's formula {id}, which cannot be opened; those that can are {}",
                known.join(", ")
            ))
        })
    }

    /// Whether Mandelbulber adds 1 to the derivative after a step, which is right where c is the point.
    pub(super) fn adds_one(&self) -> bool {
        matches!(self.id, 2 | 8 | 73 | 116)
    }

    /// Whether it otherwise takes a step to stretch space just as `derivative` does.
    pub(super) fn has_our_derivative(&self) -> bool {
        !matches!(self.id, 4 | 73 | 79 | 103)
    }

    pub(super) fn swaps_c(&self) -> bool {
        self.id == 73
    }

    /// Whether `key` may be one of its own. The first formulas have none that is left out.
    pub(super) fn may_use(&self, key: &str) -> bool {
        self.id > 10 && ["transf_", "analyticde_", "cpara_"].iter().any(|prefix| key.starts_with(prefix))
    }
}

/// Its angle runs from the equator, and ours from the pole.
fn mandelbulb(text: &mut Text, keys: &Section, _: f64) -> Result<()> {
    let (power, around) = (keys.number("power", 9.0)?, keys.number("alpha_angle_offset", 0.0)?);
    let name = text.parameter("power", power);
    text.stretch(format_args!("{name}*exp(({name} - 1)*re(ln(abs(@))))"));
    text.then(format_args!(
        "bulb(@, {name}, 90 - {}*{name})",
        Short(90.0 + keys.number("beta_angle_offset", 0.0)?)
    ));
    if around != 0.0 {
        text.then(format_args!("rotate(@, xy, {}*{name})", Short(around)));
    }
    Ok(())
}

fn hypercomplex(text: &mut Text, _: &Section, _: f64) -> Result<()> {
    text.stretch("2abs(@)");
    text.then_by_name("@^2 - 2vec(0, @.z*@.w, @.y*@.w, @.y*@.z)");
    Ok(())
}

fn quaternion(text: &mut Text, _: &Section, _: f64) -> Result<()> {
    text.stretch("2abs(@)");
    text.then_by_name("@^2");
    Ok(())
}

fn quaternion4(text: &mut Text, keys: &Section, _: f64) -> Result<()> {
    let factors = vec4(keys.vector4("transf_constant_multiplier_1220", [1.0, 2.0, 2.0, 0.0])?);
    text.stretch("2abs(@)");
    text.then_by_name(format_args!("scale(vec(re(@^2), @.x*@.y, @.x*@.z, @.w), {factors})"));
    text.add(keys.vector4("transf_addition_constant_0000", DVec4::ZERO)?);
    Ok(())
}

fn menger(text: &mut Text, keys: &Section, _: f64) -> Result<()> {
    text.then("sort(fabs(@))");
    scale(text, keys.number("transf_scale_3", 3.0)?);
    text.then_by_name("@ - vec(2, 2, if @.z > 1 then 2 else 0)");
    Ok(())
}

fn menger4(text: &mut Text, keys: &Section, _: f64) -> Result<()> {
    let offset = keys.vector4("transf_addition_constant_111d5", [1.0, 1.0, 1.0, 0.5])?;
    text.then("sort4(fabs(@))");
    scale(text, keys.number("transf_scale_3", 3.0)?);
    text.add(-offset.with_z(0.0));
    text.reflect(-DVec4::Z, -offset.z / 2.0);
    Ok(())
}

fn sierpinski(text: &mut Text, keys: &Section, _: f64) -> Result<()> {
    text.then("sort(@)");
    fold_pairs(text, 3, keys)?;
    text.add(-keys.vector("transf_offset_111", DVec3::ONE)?.extend(0.0));
    rotate_if_enabled(text, keys)
}

fn sierpinski4(text: &mut Text, keys: &Section, _: f64) -> Result<()> {
    fold_pairs(text, 4, keys)?;
    text.add(-keys.vector4("transf_offset_1111", DVec4::ONE)?);
    Ok(())
}

/// Until each two parts have a positive sum. Then it scales.
fn fold_pairs(text: &mut Text, parts: usize, keys: &Section) -> Result<()> {
    for (first, second) in (0..parts).flat_map(|second| (0..second).map(move |first| (first, second))) {
        text.reflect(DVec4::AXES[first] + DVec4::AXES[second], 0.0);
    }
    scale(text, keys.number("transf_scaleA_2", 2.0)?);
    Ok(())
}

fn rotate_if_enabled(text: &mut Text, keys: &Section) -> Result<()> {
    let degrees = keys.vector("transf_rotation", DVec3::ZERO)?;
    let (first, end) =
        (keys.whole("transf_start_iterations_R", 0)?, keys.whole("transf_stop_iterations_R", 250)?);
    match keys.switch("transf_function_enabledR_false", false)? {
        true if (first, end) == (0, 250) => text.rotate(degrees),
        true => {
            let before = text.name();
            text.rotate(degrees);
            text.then(format_args!("(if {first} <= step < {end} then @ else {before})"));
        }
        false => {}
    }
    Ok(())
}

fn scale(text: &mut Text, factor: f64) -> String {
    let name = text.parameter("scale", factor);
    text.stretch(format_args!("abs({name})"));
    text.multiply(&name);
    name
}

/// With `value` in place of twice the `limit`, and each face of the box turned by its degrees.
pub(super) fn box_fold(text: &mut Text, limit: f64, value: f64, turns: [[DVec3; 2]; 3]) {
    if value == 2.0 * limit && turns == [[DVec3::ZERO; 2]; 3] {
        return text.then(format_args!("boxfold(@, {})", Short(limit)));
    }
    for (axis, faces) in turns.into_iter().enumerate() {
        let [high, low] = [(faces[0], 1.0), (faces[1], -1.0)].map(|(degrees, side)| {
            let [x, y, z] = degrees.to_array().map(f64::to_radians);
            let outwards = side * DMat3::from_euler(EulerRot::XYZEx, x, y, z).row(axis);
            let name = format!("face{}", text.statements.len() + 1);
            text.statements.push(format!("let {name} = {}", vec3(outwards)));
            let shift = if value == 2.0 * limit {
                String::new()
            } else {
                format!(" + {}*{name}", Short(value - 2.0 * limit))
            };
            format!("dot(@, {name}) > {} then reflect(@, -{name}, {}){shift}", Short(limit), Short(-limit))
        });
        text.then_by_name(format_args!("(if {high}\n  else if {low} else @)"));
    }
}

pub(super) fn sphere_fold(text: &mut Text, function: &str, inner: f64, outer: f64) {
    let (name, radius) = (text.parameter("inner", inner), Short(outer));
    text.stretch(format_args!("{radius}^2/clamp(dot(@, @), re({name})^2, {radius}^2)"));
    if inner.abs() <= outer.abs() {
        text.then(format_args!("{function}(@, {name}, {radius})"));
    } else {
        text.then_by_name(format_args!("(if abs(@)^2 < {name}^2 then ({radius}/{name})^2*@ else @)"));
    }
}

fn mandelbox(text: &mut Text, keys: &Section, _: f64) -> Result<()> {
    let mut turns = [[DVec3::ZERO; 2]; 3];
    if keys.switch("mandelbox_rotations_enabled", false)? {
        for (faces, axis) in turns.iter_mut().zip(1..) {
            let turn = |side| keys.vector(&format!("mandelbox_rotation_{side}_{axis}"), DVec3::ZERO);
            *faces = [turn("neg")?, turn("pos")?];
        }
    }
    let number = |key, default| keys.number(&format!("mandelbox_folding_{key}"), default);
    let offset = keys.vector("mandelbox_offset", DVec3::ZERO)?.extend(0.0);
    box_fold(text, number("limit", 1.0)?, number("value", 2.0)?, turns);
    text.add(offset);
    sphere_fold(text, "spherefold", number("min_radius", 0.5)?, number("fixed_radius", 1.0)?);
    text.add(-offset);
    if keys.switch("mandelbox_main_rotation_enabled", false)? {
        text.rotate(keys.vector("mandelbox_rotation_main", DVec3::ZERO)?);
    }
    scale(text, keys.number("mandelbox_scale", 2.0)?);
    Ok(())
}

fn mandelbox4(text: &mut Text, keys: &Section, _: f64) -> Result<()> {
    let radius = |key, default| keys.number(key, default).map(|square| square.abs().sqrt());
    text.then(format_args!("boxfold4(@, {})", vec4(keys.vector4("transf_offset_1111", DVec4::ONE)?)));
    sphere_fold(text, "spherefold4", radius("transf_minR2_p25", 0.25)?, radius("transf_maxR2_1", 1.0)?);
    scale(text, keys.number("mandelbox_scale", 2.0)?);
    text.add(keys.vector4("transf_addition_constant_0000", DVec4::ZERO)?);
    Ok(())
}

fn amazing_surf(text: &mut Text, keys: &Section, _: f64) -> Result<()> {
    let limits = keys.vector("transf_addition_constant_111", DVec3::ONE)?.with_z(1e9);
    let least = keys.number("transf_minimum_radius_05", 0.5)?.abs().sqrt();
    let (share, is_flat) =
        (keys.number("transf_scale_1", 1.0)?, keys.switch("transf_function_enabled_false", false)?);
    let name = text.parameter("scale", keys.number("mandelbox_scale", 2.0)?);
    text.then(format_args!("boxfold(@, {})", vec3(limits)));
    if share == 1.0 && !is_flat {
        sphere_fold(text, "spherefold", least.min(1.0).sqrt(), 1.0);
        text.stretch(format_args!("abs({name})"));
        text.multiply(name);
    } else {
        let square = if is_flat { "@.x^2 + @.y^2" } else { "dot(@, @)" };
        let gain = format!("re({name})/clamp({square}, {}, 1)", Short(least));
        text.stretch(format_args!("abs({gain})"));
        text.then_by_name(format_args!("mix(1, {gain}, {})*@", Short(share)));
    }
    text.rotate(keys.vector("transf_rotation", DVec3::ZERO)?);
    Ok(())
}

fn kleinian(text: &mut Text, keys: &Section, _: f64) -> Result<()> {
    let limits = vec3(keys.vector("transf_addition_constant_0777", DVec3::splat(0.7))?);
    let size = text.parameter("size", keys.number("transf_minimum_radius_05", 0.5)?);
    text.then(format_args!("boxfold(@, {limits})"));
    text.stretch(format_args!(
        "(max(re({size})/dot(@, @), 1) + {})",
        Short(keys.number("analyticDE_tweak_005", 0.05)?)
    ));
    text.then(format_args!("spherefold(@, 0, sqrt({size}))"));
    rotate_if_enabled(text, keys)?;
    text.add(keys.vector("transf_addition_constant", DVec3::ZERO)?.extend(0.0));
    Ok(())
}

fn kaleidoscope(text: &mut Text, keys: &Section, version: f64) -> Result<()> {
    let is_on = |key: &str| keys.switch(&format!("IFS_{key}"), false);
    let vector = |key: &str, default| keys.vector(&format!("IFS_{key}"), default);
    match [is_on("abs_x")?, is_on("abs_y")?, is_on("abs_z")?] {
        [true, true, true] => text.then("fabs(@)"),
        axes => {
            DVec4::AXES.into_iter().zip(axes).filter(|it| it.1).for_each(|(axis, _)| text.reflect(axis, 0.0))
        }
    }
    for n in 0..9 {
        if !is_on(&format!("enabled_{n}"))? {
            continue;
        }
        let number = |key, default| keys.number(&format!("IFS_{key}_{n}"), default);
        let (normal, distance) = (vector(&format!("direction_{n}"), DVec3::X)?, number("distance", 0.0)?);
        text.rotate(vector(&format!("rotations_{n}"), DVec3::ZERO)?.zyx());
        match number("intensity", 1.0)? {
            1.0 => text.reflect(normal.extend(0.0), distance),
            share => text.then_by_name(format_args!(
                "mix(@, reflect(@, {}, {}), {})",
                vec3(normal),
                Short(distance),
                Short(share)
            )),
        }
    }
    let (offset, degrees) = (vector("offset", DVec3::X)?, vector("rotation", DVec3::ZERO)?.zyx());
    if (is_on("rotation_enabled")? || version <= 2.06 && text.slot <= 4) && degrees != DVec3::ZERO {
        text.add(-offset.extend(0.0));
        text.rotate(degrees);
        text.add(offset.extend(0.0));
    }
    if version < 2.22 || is_on("edge_enabled")? {
        let edges = DVec4::AXES.into_iter().zip(vector("edge", DVec3::ZERO)?.to_array());
        edges.filter(|&(_, edge)| edge > 0.0).for_each(|(axis, edge)| text.reflect(-axis, -edge));
    }
    let less = format!("({} - 1)", scale(text, keys.number("IFS_scale", 2.0)?));
    if is_on("menger_sponge_mode")? {
        let [x, y, z] = offset.to_array().map(Short);
        text.then_by_name(format_args!("@ - {less}*vec({x}, {y}, if @.z > {less}*{z}/2 then {z} else 0)"));
    } else {
        text.value += &format!(" - {less}*{}", vec3(offset));
    }
    Ok(())
}
