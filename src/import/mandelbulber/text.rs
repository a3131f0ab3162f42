//! Writing a step as formula text, one operation at a time.

use std::fmt::{self, Display};

use glam::{DVec3, DVec4};

/// An expression that is longer than this gets a name before anything more is done to it.
const LONGEST: usize = 60;

/// A number, as short as is exact.
pub(super) struct Short(pub(super) f64);

impl Display for Short {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (plain, scientific) = (format!("{}", self.0 + 0.0), format!("{:e}", self.0));
        formatter.write_str(if plain.len() > scientific.len() + 2 { &scientific } else { &plain })
    }
}

pub(super) fn vec4(vector: DVec4) -> String {
    let parts = vector.to_array().map(|part| Short(part).to_string());
    format!("vec({})", parts[..if vector.w == 0.0 { 3 } else { 4 }].join(", "))
}

pub(super) fn vec3(vector: DVec3) -> String {
    vec4(vector.extend(0.0))
}

/// Statements, and an expression for the point so far.
#[derive(Default)]
pub(super) struct Text {
    pub(super) parameters: Vec<String>,
    pub(super) statements: Vec<String>,
    pub(super) value: String,
    /// The factors by which Mandelbulber takes the step so far to stretch space, if they are wanted.
    pub(super) gains: Option<Vec<String>>,
    /// It ends the names of parameters, which keeps slots apart and hides no function.
    pub(super) slot: usize,
}

impl Text {
    /// Declares it, and returns its name.
    pub(super) fn parameter(&mut self, name: &str, value: f64) -> String {
        self.parameters.push(format!("param {name}{} = {}", self.slot, Short(value)));
        format!("{name}{}", self.slot)
    }

    /// Gives the point so far a name, unless it is one.
    pub(super) fn name(&mut self) -> String {
        if !self.value.chars().all(char::is_alphanumeric) {
            let name = format!("v{}", self.statements.len() + 1);
            self.statements
                .push(format!("let {name} = {}", std::mem::replace(&mut self.value, name.clone())));
        }
        self.value.clone()
    }

    /// Makes it the `expression`, in which `@` is the point so far. That must stand once, where a sum may.
    pub(super) fn then(&mut self, expression: impl Display) {
        if self.value.len() > LONGEST {
            self.name();
        }
        self.value = expression.to_string().replace('@', &self.value);
    }

    /// The same, with the point anywhere and any number of times.
    pub(super) fn then_by_name(&mut self, expression: impl Display) {
        self.name();
        self.then(expression);
    }

    /// In `factor`, `@` is the point so far.
    pub(super) fn stretch(&mut self, factor: impl Display) {
        if self.gains.is_some() {
            let factor = factor.to_string();
            let factor = if factor.contains('@') { factor.replace('@', &self.name()) } else { factor };
            self.gains.get_or_insert_default().push(factor);
        }
    }

    pub(super) fn multiply(&mut self, factor: impl Display) {
        if self.value.contains(" + ") || self.value.contains(" - ") {
            self.name();
        }
        self.value = format!("{factor}*{}", self.value);
    }

    pub(super) fn add(&mut self, vector: DVec4) {
        if vector != DVec4::ZERO {
            self.value += &format!(" + {}", vec4(vector));
        }
    }

    /// Degrees about x, then y, then z.
    pub(super) fn rotate(&mut self, degrees: DVec3) {
        for (plane, degrees) in
            ["yz", "zx", "xy"].into_iter().zip(degrees.to_array()).filter(|it| it.1 != 0.0)
        {
            self.then(format_args!("rotate(@, {plane}, {})", Short(degrees)));
        }
    }

    pub(super) fn reflect(&mut self, normal: DVec4, distance: f64) {
        self.then(format_args!("reflect(@, {}, {})", vec4(normal), Short(distance)));
    }
}
