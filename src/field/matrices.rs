//! Babbs's real maps, from matrices of coefficients.

use super::Fractal;
use crate::{FractalError, Result};

impl Fractal {
    /// The map x′ = f(x, y)^p, y′ = g(x, y)^p, with Babbs's bailout of 8.4 and 20 iterations. In each
    /// matrix, the entry in row i and column j, both from 0, multiplies yⁱxʲ.
    ///
    /// ```
    /// use bevy_hyperfractal::prelude::*;
    ///
    /// let buds = Fractal::from_matrices(&[vec![-0.9, 0.0, 1.0], vec![], vec![-1.0]], &[vec![], vec![0.0, 2.0]], 1)?;
    /// assert_eq!(buds.formula, "x' = -0.9 + x^2 - y^2\ny' = 2*x*y");
    /// # Ok::<(), FractalError>(())
    /// ```
    ///
    /// # Errors
    /// If a coefficient is not finite.
    pub fn from_matrices(f: &[Vec<f64>], g: &[Vec<f64>], power: i32) -> Result<Self> {
        if f.iter().chain(g).flatten().any(|coefficient| !coefficient.is_finite()) {
            return Err(FractalError::Setting("every coefficient must be a finite number".to_owned()));
        }
        let [f, g] = [f, g].map(|matrix| {
            if power == 1 { polynomial(matrix) } else { format!("({})^{power}", polynomial(matrix)) }
        });
        Ok(Self::default().with_formula(format!("x' = {f}\ny' = {g}")).with_bailout(8.4).with_iterations(20))
    }
}

fn polynomial(matrix: &[Vec<f64>]) -> String {
    let mut text = String::new();
    for (i, row) in matrix.iter().enumerate() {
        for (j, &coefficient) in row.iter().enumerate().filter(|&(_, &coefficient)| coefficient != 0.0) {
            let size = (coefficient.abs() != 1.0 || i + j == 0).then(|| coefficient.abs().to_string());
            let powers = [("x", j), ("y", i)].into_iter().filter(|&(_, power)| power > 0);
            let powers = powers
                .map(|(name, power)| if power == 1 { name.to_owned() } else { format!("{name}^{power}") });
            text += match (text.is_empty(), coefficient < 0.0) {
                (true, true) => "-",
                (true, false) => "",
                (false, true) => " - ",
                (false, false) => " + ",
            };
            text += &size.into_iter().chain(powers).collect::<Vec<_>>().join("*");
        }
    }
    if text.is_empty() { "0".to_owned() } else { text }
}
