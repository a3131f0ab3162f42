//! The named formulas. Each is ordinary text: none is special in the code.

/// A formula that can be called by name.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct CatalogueEntry {
    /// What to put in [`Fractal::formula`](crate::Fractal::formula).
    pub name: &'static str,
    /// One line about it.
    pub summary: &'static str,
    /// Its definition in the formula language.
    pub text: &'static str,
}

macro_rules! entries {
    ($($name:literal, $summary:literal: $text:literal;)+) => {
        &[$(CatalogueEntry { name: $name, summary: $summary, text: $text }),+]
    };
}

impl CatalogueEntry {
    /// The whole catalogue.
    pub const ALL: &[Self] = entries! {
        // From Šupina (2006).
        "quadratic", "the classic Julia and Mandelbrot sets": "z^2 + c";
        "power", "z to any power p, whole or not":
            "param p = 5\nstart z = if re(p) > 0 then 0 else c\nz' = z^p + c";
        "breeder", "the logistic map with a constant added": "start z = c\nz' = z*(1 - z) + c";
        "lambda", "the logistic map": "start z = 0.5\nz' = c*z*(1 - z)";
        "barnsley", "two linear maps, chosen by the sign of the real part":
            "start z = c\nz' = (if re(z) >= 0 then z - 1 else z + 1)*c";
        "phoenix", "a quadratic map that remembers its last value":
            "param p1 = 0.567\nparam p2 = -0.5\nz' = z^2 + p1 + p2*y\ny' = z";
        "spider", "a quadratic map whose constant drifts": "z' = z^2 + y\ny' = y/2 + z'";
        "manowar", "z^2 + c plus the previous z": "start z = c\nz' = z^2 + y + c\ny' = z";
        "newton", "where Newton's method for z^3 = 1 finds the root 1":
            "z' = z - (z^3 - 1)/(3z^2)\ninside when abs(z - 1) < 0.001";
        "sierpinski", "the Sierpiński triangle, pyramid and 4-simplex":
            "z' = 2z - (if imk(z) > 0.5 then k\n  \
               else if imj(z) > 0.5 then j\n  \
               else if im(z) > 0.5 then i\n  \
               else if re(z) > 0.5 then 1\n  \
               else 0)\n\
             escape when min(min(re(z), im(z)), min(imj(z), imk(z))) < 0\n\
             escape when dot(z, 1 + i + j + k) > 1";
        // From Halayka (2019).
        "sine", "Halayka's sine map": "start z = pi/2\nz' = sin(z) + c*sin(z)";
        // From Babbs (2017), who draws them with bailout 8.4 and 20 iterations.
        "buds", "Babbs's real map of z^2 - 0.9": "x' = x^2 - y^2 - 0.9\ny' = 2x*y";
        "sails", "Babbs's sheared quadratic map": "x' = x^2 - y^2 - 1\ny' = x + y + 2x*y";
        "rings", "Babbs's map with the power -1":
            "param p = -1\nx' = (x^2 - y^2 - 1)^p\ny' = (2 + 2x*y + 2x^2*y^2)^p";
        "dragon", "Babbs's cubic map": "x' = y + x^2*y + x*y^2 - y^3\ny' = x + x^3 + 3x^2*y + 3x*y^2";
        "babbs11", "the map of Babbs's figure 11":
            "x' = y + x*y + x^2*y - y^3\ny' = x + 3x^2*y + 3x*y^2 + 3x^2*y^2";
        "babbs12", "the map of Babbs's figure 12": "x' = -1 + x^2*y + x*y^2\ny' = x*y + x^2*y^2 - y^2";
        "islands", "a sparse polynomial map that Babbs found by chance":
            "x' = -1 + x*y^2 + x^3*y^5 + x^6*y^3\ny' = x*y^5 + x^4*y - 3x^4*y^4 + x^6*y^6";
        // Our extensions of his `sails`.
        "sails3", "sails in three coordinates":
            "x' = x^2 - y^2 - z^2 - 1\ny' = x + y + 2x*y\nz' = y*z + 2x*z";
        "sails4", "sails in four coordinates":
            "x' = x^2 - y^2 - z^2 - w^2 - 1\ny' = x + y + 2x*y\nz' = y*w + 2x*z\nw' = 2x*w - y*z";
    };

    /// The entry called `name`, in any letter case.
    pub fn find(name: &str) -> Option<&'static Self> {
        Self::ALL.iter().find(|entry| entry.name.eq_ignore_ascii_case(name.trim()))
    }
}

/// The text of a formula that may be a catalogue name.
pub(crate) fn resolve(name_or_text: &str) -> &str {
    CatalogueEntry::find(name_or_text).map_or(name_or_text, |entry| entry.text)
}
