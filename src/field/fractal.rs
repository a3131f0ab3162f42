//! What a fractal is.

use std::collections::BTreeMap;

use crate::formula::resolve;
use crate::settings::settings;
use crate::support::limits::{MAX_MAGNITUDE, MAX_PARAMETERS};
use crate::{Algebra, Escape, Form, Number, Result};

settings! {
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
    #[non_exhaustive]
    pub struct Fractal: Component {
        /// The name of a formula in the catalogue, or text such as `z^3 + c*sin(z)`.
        pub formula: String = "quadratic".to_owned() => flag("formula NAME|TEXT");
        /// How i, j and k multiply. Quaternion sets are round, and bicomplex ones are boxy.
        pub algebra: Algebra = Algebra::Quaternion => flag("algebra NAME");
        /// Julia or Mandelbrot. A formula with no `c` has one form and ignores this.
        pub form: Form = Form::Julia => unlisted();
        /// The constant of the Julia form.
        pub c: Number = Number::new(-0.08, 0.0, -0.8, -0.03), in -MAX_MAGNITUDE..=MAX_MAGNITUDE
            => called("each part of c"), unlisted();
        /// Values for names in the formula. They override its own defaults.
        pub parameters: BTreeMap<String, Number> = BTreeMap::new(), in 0..=MAX_PARAMETERS
            => called("the number of parameters");
        /// The number of steps that an orbit must survive. More give finer detail.
        pub iterations: u32 = 12, in 0..=100_000 => flag("iterations N"), slider(1.0..=200.0);
        /// The radius past which an orbit has escaped.
        pub bailout: f64 = 2.0, in 1.0 / MAX_MAGNITUDE..=MAX_MAGNITUDE
            => called("the bailout"), flag("bailout R"), section("Escape"), slider(1.0..=100.0);
        /// What is held against the bailout.
        pub escape: Escape = Escape::Magnitude => flag("escape RULE"), section("Escape"), label("measure");
    }

    fn check_together(&self) -> Result<()> {
        self.parameters.iter().try_for_each(|(name, value)| {
            value.require_within_limits(format_args!("each part of the parameter `{}`", name.escape_debug()))
        })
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
}
