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
        // Daniel White and Paul Nylander (2009).
        "mandelbulb", "the Mandelbulb": "param power = 8\nstart z = c\nz' = bulb(z, power) + c";
        // Tom Lowe (2010).
        "mandelbox", "the Mandelbox":
            "param scale = 2\nparam limit = 1\nparam inner = 0.5\nparam outer = 1\nstart z = c\n\
             z' = scale spherefold(boxfold(z, limit), inner, outer) + c\n\
             bailout = max(bailout, 16)";
        "menger", "the Menger sponge":
            "param scale = 3\n\
             z' = reflect(scale sort(fabs(z)) - (scale - 1) vec(1, 1), -j, (1 - scale)/2)";
        "tetrahedron", "the Sierpiński tetrahedron":
            "param scale = 2\n\
             let folded = reflect(reflect(reflect(z, vec(1, 1, 0), 0), vec(1, 0, 1), 0), vec(0, 1, 1), 0)\n\
             z' = scale folded - (scale - 1) vec(1, 1, 1)";
        // After Knighty (2010).
        "kifs", "a kaleidoscopic IFS: mirrors, turns and a scale":
            "param scale = 2\nparam twist = 12\nparam tilt = 8\nparam corner = vec(1, 0.6, 0.2)\n\
             z' = scale rotate(rotate(sort(fabs(z)), xy, twist), yz, tilt) - (scale - 1) corner";
        // After Kali (2012).
        "amazing-surf", "a Mandelbox that is not folded along z":
            "param scale = 2\nparam limit = 1\nparam inner = 0.5^0.25\nparam tilt = 0\nstart z = c\n\
             let folded = spherefold(boxfold(z, vec(limit, limit, 1e9)), inner, 1)\n\
             z' = rotate(scale folded, yz, tilt) + vec(c.y, c.x, c.z, c.w)\n\
             bailout = max(bailout, 16)";
        // After Knighty and Theli-at (2011).
        "kleinian", "a pseudo-Kleinian set, drawn by its distance alone":
            "param limit = vec(0.7, 0.7, 0.7)\nparam size = 0.5\nparam radius = 1\nparam thickness = 0.001\n\
             z' = spherefold(boxfold(z, limit), 0, sqrt(size))\n\
             let across = abs(vec(z.x, z.y))\n\
             distance = 0.5 max(across - radius, across abs(z.z)/abs(z))/derivative - thickness\n\
             bailout = max(bailout, 100)";
        // Our extensions to the fourth coordinate.
        "mandelbulb4", "the Mandelbulb with a third angle":
            "param power = 8\nstart z = c\nz' = bulb4(z, power) + c";
        "mandelbox4", "the Mandelbox, folded in four coordinates":
            "param scale = 2\nparam limit = 1\nparam inner = 0.5\nparam outer = 1\nstart z = c\n\
             z' = scale spherefold4(boxfold4(z, limit), inner, outer) + c\n\
             bailout = max(bailout, 16)";
        "menger4", "the Menger sponge of a tesseract":
            "param scale = 3\nlet middle = (1 - scale)/2\n\
             z' = reflect(reflect(scale sort4(fabs(z)) - (scale - 1) vec(1, 1), -j, middle), -k, middle)";
        "tetrahedron4", "the Sierpiński simplex of five corners":
            "param scale = 2\n\
             let folded = reflect(reflect(reflect(z, vec(1, 1, 0), 0), vec(1, 0, 1), 0), vec(0, 1, 1), 0)\n\
             z' = scale reflect(folded, vec(1, 1, 1, -sqrt(5)), 0) - (scale - 1) vec(1, 1, 1, -1/sqrt(5))";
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
