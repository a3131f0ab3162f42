//! Random folding formulas and hybrids, for a search.

use std::fmt::Write;

use super::explore::move_the_slice;
use crate::formula::with_next_z;
use crate::support::random::Rng;
use crate::{Field, Form, Fractal, Number, Slice};

/// Writes steps whose numbers are parameters, so that a find can be tuned and mutated in its turn.
struct Writer<'a> {
    random: &'a mut Rng,
    /// What is added to a box or a bulb.
    constant: &'a str,
    /// It ends the names of parameters, which keeps them apart.
    suffix: usize,
    parameters: String,
}

impl Writer<'_> {
    fn parameter(&mut self, name: &str, low: f64, high: f64) -> String {
        let (name, value) = (format!("{name}{}", self.suffix), self.random.between(low, high));
        _ = writeln!(self.parameters, "param {name} = {:.*}", if high - low > 5.0 { 0 } else { 2 }, value);
        name
    }

    fn turned(&mut self, point: &str, name: &str, most: f64) -> String {
        let plane = ["xy", "xz", "yz"][self.random.below(3)];
        format!("rotate({point}, {plane}, {})", self.parameter(name, -most, most))
    }

    fn step(&mut self) -> String {
        self.suffix += 1;
        // Nearly every bulb is worth keeping, so few are tried.
        match self.random.below(16) / 3 {
            kind @ (0 | 1) => {
                let (low, high) = if kind == 0 { (-2.4, -1.5) } else { (1.9, 3.0) };
                let (scale, inner) = (self.parameter("scale", low, high), self.parameter("inner", 0.2, 0.8));
                let folded = self.turned("boxfold(z, 1)", "twist", 20.0);
                format!("{scale} spherefold({folded}, {inner}, 1) + {}", self.constant)
            }
            2 => {
                let (scale, folded) =
                    (self.parameter("scale", 2.3, 3.0), self.turned("sort(fabs(z))", "twist", 25.0));
                format!("reflect({scale} {folded} - ({scale} - 1) vec(1, 1), -j, (1 - {scale})/2)")
            }
            3 => {
                let (scale, twisted) =
                    (self.parameter("scale", 1.6, 2.2), self.turned("sort(fabs(z))", "twist", 30.0));
                let (tilted, corner) =
                    (self.turned(&twisted, "tilt", 30.0), self.parameter("corner", 0.0, 1.0));
                format!("{scale} {tilted} - ({scale} - 1) vec(1, {corner}, {corner}^2)")
            }
            4 => {
                let folded =
                    "reflect(reflect(reflect(z, vec(1, 1, 0), 0), vec(1, 0, 1), 0), vec(0, 1, 1), 0)";
                let (scale, folded) = (self.parameter("scale", 1.5, 2.0), self.turned(folded, "twist", 30.0));
                format!("{scale} {folded} - ({scale} - 1) vec(1, 1, 1)")
            }
            _ => {
                let (power, tilt) = (self.parameter("power", 2.6, 9.0), self.parameter("tilt", -90.0, 90.0));
                format!("bulb(z, {power}, {tilt}) + {}", self.constant)
            }
        }
    }

    /// `step`, taking turns with a new one.
    fn hybrid(&mut self, step: &str) -> String {
        let (other, round) = (self.step(), 2 + self.random.below(3));
        match self.random.below(3) {
            0 => format!("if step < {} then {other}\n  else {step}", round - 1),
            _ => format!("if mod(step, {round}) < {} then ({step})\n  else {other}", round - 1),
        }
    }
}

pub(super) fn random_fractal(is_hybrid: bool, random: &mut Rng) -> Fractal {
    let mut writer = Writer { random, constant: "c", suffix: 0, parameters: String::new() };
    let step = writer.step();
    let step = if is_hybrid { writer.hybrid(&step) } else { step };
    let start = if step.contains("+ c") { "start z = c\n" } else { "" };
    let formula = format!("{}{start}z' = {step}", writer.parameters);
    Fractal::mandelbrot().with_formula(formula).with_iterations(10).with_bailout(16.0)
}

/// Changes up to three of the parameters. The fewer there are, the more often the formula becomes a hybrid,
/// which a weak mutation avoids.
pub(super) fn mutate(
    fractal: &mut Fractal,
    slice: &mut Slice,
    field: &Field,
    strength: f64,
    random: &mut Rng,
) {
    let nudged = |value: Number, random: &mut Rng| {
        let reach = 0.15 * strength * value.0.iter().fold(1.0, |most: f64, part| most.max(part.abs()));
        let nudge = |part: f64| {
            if part == 0.0 && value != Number::ZERO { 0.0 } else { random.between(-reach, reach) }
        };
        let nudges = value.0.map(nudge);
        let nudges = if value.is_real() { [nudges[0], 0.0, 0.0, 0.0] } else { nudges };
        Number([0, 1, 2, 3].map(|n| value.0[n] + nudges[n]).map(|part| (1e3 * part).round() / 1e3 + 0.0))
    };
    let count = field.parameters().len();
    let chosen = [(); 3].map(|()| random.below(count.max(1)));
    for (index, (name, &value)) in field.parameters().iter().enumerate() {
        if chosen.contains(&index) {
            // A bulb has a seam unless its power is whole.
            let is_whole = name.starts_with("power") && value.0[0].fract() == 0.0;
            let power = Number::from((value.0[0] + strength * random.between(-3.0, 3.0)).round().max(2.0));
            fractal.parameters.insert(name.clone(), if is_whole { power } else { nudged(value, random) });
        }
    }
    if field.uses_c() && fractal.form == Form::Julia {
        fractal.c = nudged(fractal.c, random);
    }
    // A set that is folded in three parts is only a thin layer in the fourth.
    if field.program.folds_four_parts() {
        move_the_slice(slice, strength, random);
    }
    if random.below(1 + count.min(2)) == 0 && (strength >= 1.0 || count == 0) {
        let numbered = field
            .parameters()
            .keys()
            .filter_map(|name| name.trim_start_matches(char::is_alphabetic).parse().ok());
        let (suffix, constant) =
            (numbered.max().unwrap_or(0u16).into(), if field.uses_c() { "c" } else { "point" });
        let mut writer = Writer { random, constant, suffix, parameters: String::new() };
        let given: Vec<_> = field.parameters().keys().cloned().collect();
        if let Some(text) = with_next_z(fractal.formula_text(), &given, |step| writer.hybrid(step)) {
            fractal.formula = writer.parameters + &text;
        }
    }
}
