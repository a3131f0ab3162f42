//! A fractal and a slice, checked and compiled.

use std::collections::BTreeMap;

use fearless_simd::Level;
use glam::DVec3;

use super::{
    BATCH, Bounds, Cut, Fractal, Note, Points, Sampler, Slice,
    fit::fit,
    frame::Frame,
    orbits::interpreter::Interpreter,
    quadratic::{folded::Folded, kernel::Kernel},
    with_lanes,
};
use crate::{
    Escape, Form, FractalError, Number, Progress,
    algebra::Packet,
    formula::{Formula, Inputs, Machine, Options, Program},
    support::limits::MAX_MAGNITUDE,
};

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
    /// What a shader is made from, and its uniforms.
    pub(crate) source: std::sync::Arc<(Formula, Inputs)>,
    pub(crate) frame: Frame<f64>,
    pub(crate) iterations: u32,
    /// The gauge's largest magnitude: the bailout, or just short of overflow if the formula has its own rule.
    pub(crate) limit: f64,
    pub(crate) bounds: Bounds,
    pub(crate) has_given_bounds: bool,
    /// With normals of length 1.
    pub(crate) cuts: Vec<Cut>,
    pub(crate) level: Level,
    pub(super) engine: Engine,
    /// Whether the formula has a `c`, and so both a Julia and a Mandelbrot form.
    pub(crate) uses_c: bool,
    pub(crate) uses_bailout: bool,
    parameters: BTreeMap<String, Number>,
    notes: Vec<Note>,
}

/// How a [`Field`] follows orbits. It is a choice only so that benchmarks can compare them.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// The kernel for z² + c, and otherwise the vector interpreter.
    Fastest,
    VectorInterpreter,
    /// One point at a time, in `f64`.
    ScalarInterpreter,
}

impl Field {
    /// Checks the settings, compiles the formula and, unless the slice gives bounds, fits them.
    ///
    /// # Errors
    /// If the formula or a setting is wrong.
    pub fn new(fractal: &Fractal, slice: &Slice) -> Result<Self, FractalError> {
        Self::with_progress(fractal, slice, &Progress::new())
    }

    /// [`new`](Self::new), cancellable while it fits bounds.
    pub(crate) fn with_progress(
        fractal: &Fractal,
        slice: &Slice,
        progress: &Progress,
    ) -> Result<Self, FractalError> {
        let mut field = Self::without_fitting(fractal, slice)?;
        if slice.bounds.is_none()
            && let Some((bounds, is_unbounded)) = fit(&field, progress)?
        {
            field.bounds = bounds;
            field.notes.extend(is_unbounded.then_some(Note::Unbounded));
        }
        Ok(field)
    }

    /// A quick check of everything. The bounds mean nothing unless the slice gave them.
    pub(crate) fn without_fitting(fractal: &Fractal, slice: &Slice) -> Result<Self, FractalError> {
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
        let mut formula = Formula::compile(fractal.formula_text(), &options)?;
        let inputs = inputs(fractal, &formula, &given)?;
        let mut program = Program::specialised(&formula, &inputs);

        let is_julia = formula.uses_c && fractal.form == Form::Julia;
        let starts_at_zero = formula.uses_c && !is_julia && !formula.says_where_to_start;
        options.start_at_c = starts_at_zero && !first_step_is_finite(&program);
        if options.start_at_c {
            formula = Formula::compile(fractal.formula_text(), &options)?;
            program = Program::specialised(&formula, &inputs);
        }

        let names = formula.parameters.iter().map(|parameter| parameter.name.clone());
        let parameters: BTreeMap<_, _> = names.zip(inputs.parameters.iter().copied()).collect();
        let unused = given.into_keys().filter(|name| !parameters.contains_key(name));
        let notes = unused.map(Note::UnusedParameter).chain(
            [
                (options.start_at_c, Note::StartsFromC),
                (formula.has_own_rule() && fractal.escape != Escape::Magnitude, Note::EscapeIgnored),
                (is_julia && fractal.algebra.project(fractal.c) != fractal.c, Note::PartsOfCDropped),
            ]
            .into_iter()
            .filter_map(|(applies, note)| applies.then_some(note)),
        );
        Ok(Self {
            notes: notes.collect(),
            parameters,
            program,
            frame: Frame::new(slice, fractal.algebra),
            iterations: fractal.iterations,
            limit: if formula.has_own_rule() { MAX_MAGNITUDE } else { fractal.bailout },
            bounds: slice.bounds.unwrap_or(Bounds::UNFITTED),
            has_given_bounds: slice.bounds.is_some(),
            cuts: slice.cuts.iter().map(|cut| cut.normalized()).collect(),
            level: Level::new(),
            engine: Engine::Fastest,
            uses_c: formula.uses_c,
            uses_bailout: formula.names_bailout || !formula.has_own_rule(),
            source: (formula, inputs).into(),
        })
    }

    /// The slice's bounds, or those fitted to the set. Cuts do not move fitted bounds.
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

    /// Whether `point` is in the set, within the bounds and not cut away. Computed in `f64`.
    pub fn contains(&self, point: impl Into<DVec3>) -> bool {
        let point = point.into();
        let is_in_bounds = point.clamp(self.bounds.min, self.bounds.max) == point;
        is_in_bounds && self.cuts.iter().all(|cut| cut.excess(point.to_array()) <= 0.0) && {
            let progress = Progress::new();
            let mut interpreter = Interpreter::<f64, 1>::new(0.0, self, &progress);
            interpreter.set_point(0, point.to_array());
            interpreter.follow_orbits(None) == 1
        }
    }

    /// The parallel slice at `w`, with the same bounds.
    pub(crate) fn at_w(&self, w: f64) -> Self {
        let mut moved = self.clone();
        moved.frame.origin = self.frame.along_w.scale(w);
        moved
    }

    #[doc(hidden)]
    #[must_use]
    pub fn with_engine(self, engine: Engine) -> Self {
        Self { engine, ..self }
    }

    /// The vector instructions chosen for this processor, such as `avx2` or `neon`.
    pub(crate) fn simd(&self) -> &'static str {
        match self.level {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512(_) => "avx512",
            #[cfg(target_arch = "x86_64")]
            Level::Avx2(_) => "avx2",
            #[cfg(target_arch = "x86_64")]
            Level::Sse4_2(_) | Level::Sse2(_) => "sse2",
            #[cfg(target_arch = "aarch64")]
            Level::Neon(_) => "neon",
            _ => "portable",
        }
    }

    pub(crate) fn sampler<'a>(&'a self, progress: &'a Progress) -> Box<dyn Sampler + 'a> {
        match (self.engine, self.program.as_quadratic()) {
            (Engine::ScalarInterpreter, _) => Box::new(Interpreter::<f64, 1>::new(0.0, self, progress)),
            (Engine::Fastest, Some(quadratic)) => {
                with_lanes!(self.level, zero => match Folded::new(zero, self) {
                    Some(folded) => Box::new(folded) as Box<dyn Sampler>,
                    None => Box::new(Kernel::new(zero, self, quadratic)),
                })
            }
            _ => with_lanes!(self.level, zero => {
                Box::new(Interpreter::<_, 4>::new(zero, self, progress)) as Box<dyn Sampler>
            }),
        }
    }

    /// Bit n tells whether the cuts leave point n.
    pub(crate) fn uncut(&self, points: Points<'_>) -> u64 {
        #[inline(always)]
        fn uncut<T: Packet>(zero: T, cuts: &[Cut], points: Points<'_>) -> u64 {
            let mut removed = 0;
            for cut in cuts {
                for at in (0..BATCH).step_by(T::LANES) {
                    removed |= T::bits(zero.less(cut.excess(points.load(zero, at)))) << at;
                }
            }
            !removed
        }
        with_lanes!(self.level, zero => uncut(zero, &self.cuts, points))
    }
}

fn inputs(
    fractal: &Fractal,
    formula: &Formula,
    given: &BTreeMap<String, Number>,
) -> Result<Inputs, FractalError> {
    let parameters = formula.parameters.iter().map(|parameter| {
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
    let mut machine = Machine::<f64, 1>::new(0.0, program);
    machine.register_mut(Program::POINT)[0].0 =
        program.algebra.project(Number::new(0.31, 0.23, 0.17, 0.07)).0;
    for section in [&program.start, &program.step] {
        machine.run(section);
    }
    machine.register(Program::Z)[0].norm_squared().is_finite()
}
