//! What a fractal is.

use std::collections::BTreeMap;

#[cfg(feature = "plugin")]
use bevy::{ecs::reflect::ReflectComponent, reflect::std_traits::ReflectDefault};

use crate::formula::resolve;
use crate::support::error::require_within;
use crate::support::limits::{MAX_ITERATIONS, MAX_MAGNITUDE, MAX_PARAMETERS};
use crate::{Algebra, Escape, Form, FractalError, Number};

/// A set in four dimensions: the points whose orbit under a formula stays within the bailout.
///
/// The default is the quaternion Julia set of z² + c with c = −0.08 − 0.8j − 0.03k.
///
/// ```
/// use bevy_hyperfractal::prelude::*;
///
/// let fractal = Fractal::julia([0.6, 0.8])
///     .with_formula("z^p + c")
///     .with_parameter("p", 5.0)
///     .with_iterations(5);
/// ```
#[derive(Clone, Debug, PartialEq)]
#[cfg_attr(
    feature = "plugin",
    derive(bevy::ecs::component::Component, bevy::reflect::Reflect),
    reflect(Component, Default)
)]
#[non_exhaustive]
pub struct Fractal {
    /// The name of a [`CatalogueEntry`](crate::CatalogueEntry), or text such as `z^3 + c*sin(z)`.
    pub formula: String,
    /// How numbers multiply.
    pub algebra: Algebra,
    /// Julia or Mandelbrot. A formula with no `c` has one form and ignores this.
    pub form: Form,
    /// The constant of the Julia form.
    pub c: Number,
    /// Values for names in the formula. They override its own defaults.
    pub parameters: BTreeMap<String, Number>,
    /// The number of steps n. A point is inside if none of z₀ … zₙ escapes.
    pub iterations: u32,
    /// The radius past which an orbit has escaped.
    pub bailout: f64,
    /// What is held against the bailout.
    pub escape: Escape,
}

impl Default for Fractal {
    fn default() -> Self {
        Self {
            formula: "quadratic".to_owned(),
            algebra: Algebra::Quaternion,
            form: Form::Julia,
            c: Number::new(-0.08, 0.0, -0.8, -0.03),
            parameters: BTreeMap::new(),
            iterations: 12,
            bailout: 2.0,
            escape: Escape::Magnitude,
        }
    }
}

impl Fractal {
    /// The quaternion Julia set of z² + c.
    pub fn julia(c: impl Into<Number>) -> Self {
        Self { c: c.into(), ..Self::default() }
    }

    /// The quaternion Mandelbrot set of z² + c.
    pub fn mandelbrot() -> Self {
        Self { form: Form::Mandelbrot, ..Self::default() }
    }

    /// Sets [`formula`](Self::formula).
    #[must_use]
    pub fn with_formula(self, name_or_text: impl Into<String>) -> Self {
        Self { formula: name_or_text.into(), ..self }
    }

    /// Sets [`algebra`](Self::algebra).
    #[must_use]
    pub fn with_algebra(self, algebra: Algebra) -> Self {
        Self { algebra, ..self }
    }

    /// Sets one of the [`parameters`](Self::parameters).
    #[must_use]
    pub fn with_parameter(mut self, name: &str, value: impl Into<Number>) -> Self {
        self.parameters.insert(name.to_lowercase(), value.into());
        self
    }

    /// Sets [`iterations`](Self::iterations).
    #[must_use]
    pub fn with_iterations(self, iterations: u32) -> Self {
        Self { iterations, ..self }
    }

    /// Sets [`bailout`](Self::bailout).
    #[must_use]
    pub fn with_bailout(self, bailout: f64) -> Self {
        Self { bailout, ..self }
    }

    /// Sets [`escape`](Self::escape).
    #[must_use]
    pub fn with_escape(self, escape: Escape) -> Self {
        Self { escape, ..self }
    }

    /// The formula's text, from the catalogue if it is given by name.
    pub fn formula_text(&self) -> &str {
        resolve(&self.formula)
    }

    /// Checks everything but the formula.
    pub(crate) fn validate(&self) -> Result<(), FractalError> {
        require_within("iterations", self.iterations, 0..=MAX_ITERATIONS)?;
        require_within("the bailout", self.bailout, 1.0 / MAX_MAGNITUDE..=MAX_MAGNITUDE)?;
        self.c.validate("each part of c")?;
        require_within("the number of parameters", self.parameters.len(), 0..=MAX_PARAMETERS)?;
        (self.parameters.iter()).try_for_each(|(name, value)| {
            value.validate(&format!("each part of the parameter `{}`", name.escape_debug()))
        })
    }
}
