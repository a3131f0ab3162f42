//! A compiled formula with its numbers and a slice.

use std::collections::BTreeMap;
use std::sync::Arc;

use fearless_simd::Level;

use super::fit::FittedSet;
use super::frame::Frame;
use super::orbits::routines::Routines;
use super::{Bounds, Cut, Fractal, Note, Sculpting, Slice};
use crate::formula::{Formula, Inputs, Machine, Options, Program};
use crate::settings::Value;
use crate::support::error::require_within;
use crate::support::limits::MAX_MAGNITUDE;
use crate::{Escape, Form, FractalError, Number, Result};

/// The solid that a [`Slice`] cuts from a [`Fractal`].
///
/// ```
/// use bevy_hyperfractal::{Field, prelude::*};
///
/// let ball = Field::new(&Fractal::julia(0.0), &Slice::default())?;
/// assert!(ball.contains([0.5, 0.5, 0.5]));
/// assert!(!ball.contains([1.0, 1.0, 0.0]));
/// # Ok::<(), FractalError>(())
/// ```
#[derive(Clone, Debug)]
pub struct Field {
    pub(crate) program: Program,
    pub(crate) formula: Arc<Formula>,
    pub(crate) inputs: Inputs,
    pub(crate) frame: Frame<f64>,
    pub(crate) iterations: u32,
    /// The gauge's largest magnitude: the bailout, or just short of overflow if the formula has only its own rule.
    pub(crate) limit: f64,
    pub(crate) bounds: Bounds,
    pub(crate) has_given_bounds: bool,
    /// What fitting found, once it has been done.
    pub(super) fitted_set: Option<FittedSet>,
    /// With normals of length 1.
    pub(crate) cuts: Vec<Cut>,
    pub(crate) sculpting: Sculpting,
    /// In pixels and in cells.
    pub(crate) detail: f64,
    pub(crate) mesh_detail: f64,
    pub(crate) level: Level,
    pub(super) engine: Engine,
    pub(super) routines: Arc<Routines>,
    parameters: BTreeMap<String, Number>,
    pub(super) notes: Vec<Note>,
}

/// How a [`Field`] follows orbits. It is a choice only so that benchmarks can compare them.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The kernel for z² + c, and otherwise machine code.
    Fastest,
    VectorInterpreter,
    /// One point at a time, in `f64`.
    ScalarInterpreter,
    /// The vector interpreter stands in on a processor for which none is made.
    MachineCode,
}

impl Field {
    /// It takes microseconds once the formula has been compiled. The bounds mean nothing unless the slice
    /// gave them.
    pub(crate) fn without_fitting(fractal: &Fractal, slice: &Slice) -> Result<Self> {
        fractal.validate()?;
        slice.validate()?;
        let given: BTreeMap<_, _> =
            (fractal.parameters.iter()).map(|(name, &value)| (name.to_lowercase(), value)).collect();
        let mut options = Options {
            algebra: fractal.algebra,
            form: fractal.form,
            escape: fractal.escape,
            given: given.keys().cloned().collect(),
            start_at_c: false,
        };
        let mut formula = Formula::of(fractal.formula_text(), &options)?;
        let inputs = inputs(fractal, &formula, &given)?;
        let mut program = formula.bind(&inputs);

        let is_julia = formula.checked.uses_c && fractal.form == Form::Julia;
        let starts_at_zero = formula.checked.uses_c && !is_julia && !formula.checked.says_where_to_start;
        options.start_at_c = starts_at_zero && !first_step_is_finite(&program);
        if options.start_at_c {
            formula = Formula::of(fractal.formula_text(), &options)?;
            program = formula.bind(&inputs);
        }

        let names = formula.checked.parameters.iter().map(|parameter| parameter.name.clone());
        let parameters: BTreeMap<_, _> = names.zip(inputs.parameters.iter().copied()).collect();
        let unused = given.into_keys().filter(|name| !parameters.contains_key(name));
        let mut notes: Vec<_> = unused.map(Note::UnusedParameter).collect();
        notes.extend(options.start_at_c.then_some(Note::StartsFromC));
        notes.extend(formula.checked.has_a_stray_line.then_some(Note::LineIsNotContinued));
        let ignores_escape = program.has_own_rule() && fractal.escape != Escape::Magnitude;
        notes.extend(ignores_escape.then_some(Note::EscapeIgnored));
        let drops_parts = is_julia && fractal.algebra.project(fractal.c) != fractal.c;
        notes.extend(drops_parts.then_some(Note::PartsOfCDropped));
        notes.extend((slice.blend > 0.0 && slice.shapes.is_empty()).then_some(Note::NothingToBlend));
        let bailout = formula.bailout(&inputs);
        require_within("the formula's own bailout", bailout, 1.0 / MAX_MAGNITUDE..=MAX_MAGNITUDE)?;
        Ok(Self {
            notes,
            parameters,
            frame: Frame::new(slice, fractal.algebra),
            iterations: fractal.iterations,
            limit: if program.has_own_rule() && formula.checked.bailout.is_none() {
                MAX_MAGNITUDE
            } else {
                bailout
            },
            bounds: slice.bounds.unwrap_or(Bounds::UNFITTED),
            has_given_bounds: slice.bounds.is_some(),
            cuts: slice.cuts.iter().map(|cut| cut.normalized()).collect(),
            fitted_set: None,
            sculpting: Sculpting::of(slice),
            detail: slice.detail,
            mesh_detail: slice.mesh_detail,
            level: Level::new(),
            engine: Engine::Fastest,
            routines: Arc::default(),
            program,
            formula,
            inputs,
        })
    }

    /// The slice's bounds, or those fitted to the set and to what is added to it. What is removed does not
    /// move fitted bounds.
    pub fn bounds(&self) -> Bounds {
        self.bounds
    }

    /// Each parameter of the formula, with the value that it has here.
    pub fn parameters(&self) -> &BTreeMap<String, Number> {
        &self.parameters
    }

    /// What the user may want to be told.
    pub fn notes(&self) -> &[Note] {
        &self.notes
    }

    /// Whether the formula has a `c`, and so both a Julia and a Mandelbrot form.
    pub(crate) fn uses_c(&self) -> bool {
        self.formula.checked.uses_c
    }

    /// Whether both have the same orbits, however they are then cut and sculpted.
    pub(crate) fn has_the_set_of(&self, other: &Self) -> bool {
        let numbers = |it: &Self| (it.frame.origin, it.frame.axes, it.iterations);
        Arc::ptr_eq(&self.formula, &other.formula)
            && self.inputs == other.inputs
            && numbers(self) == numbers(other)
    }

    /// The parallel slice at `w`, with the same bounds.
    pub(crate) fn at_w(&self, w: f64) -> Self {
        let mut moved = Self { routines: Arc::default(), fitted_set: None, ..self.clone() };
        moved.frame.origin = self.frame.along_w.scale(w);
        moved
    }

    #[doc(hidden)]
    #[must_use]
    pub fn with_engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// With only the 128-bit vectors that every processor of its kind has, as in a browser.
    #[doc(hidden)]
    #[must_use]
    pub fn with_narrow_vectors(self) -> Self {
        #[cfg(target_arch = "x86_64")]
        let level = self.level.as_sse2().map_or(self.level, Level::Sse2);
        #[cfg(not(target_arch = "x86_64"))]
        let level = self.level;
        Self { level, ..self }
    }
}

fn inputs(fractal: &Fractal, formula: &Formula, given: &BTreeMap<String, Number>) -> Result<Inputs> {
    let parameters = formula.checked.parameters.iter().map(|parameter| {
        let value = given.get(&parameter.name).copied().or(parameter.default).unwrap_or_default();
        if parameter.must_be_real && !value.is_real() {
            return Err(FractalError::Setting(format!(
                "the formula uses `{}` as a real number, so it cannot be {value}",
                parameter.name
            )));
        }
        Ok(value)
    });
    Ok(Inputs { c: fractal.c, bailout: fractal.bailout, parameters: parameters.collect::<Result<_, _>>()? })
}

/// Whether z₁ is finite at a point that is in no way special.
fn first_step_is_finite(program: &Program) -> bool {
    let mut machine = Machine::new(0.0, program);
    machine.registers[Program::POINT].0 = program.algebra.project(Number::new(0.31, 0.23, 0.17, 0.07)).0;
    for section in [&program.start, &program.step] {
        machine.run(section);
    }
    machine.registers[Program::Z].norm_squared().is_finite()
}
