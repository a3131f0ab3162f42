//! A formula that is made of a list of steps. Its text is all that is stored, and the list is read back from that.

use std::fmt::Write;

/// What can be done to a point.
#[derive(Debug, PartialEq)]
pub(crate) struct StepKind {
    pub(crate) label: &'static str,
    /// That of its function.
    name: &'static str,
    /// With their defaults.
    parameters: &'static [(&'static str, &'static str)],
    /// Of `p`. `#` stands for the step's number.
    value: &'static str,
}

macro_rules! kinds {
    ($($label:literal $name:ident($($parameter:ident = $default:literal),*) $value:literal;)+) => {
        &[$(StepKind {
            label: $label,
            name: stringify!($name),
            parameters: &[$((stringify!($parameter), $default)),*],
            value: $value,
        }),+]
    };
}

impl StepKind {
    pub(crate) const ALL: &[Self] = kinds! {
        "box fold" box_fold(limit = "1") "boxfold(p, limit#)";
        "sphere fold" sphere_fold(inner = "0.5") "spherefold(p, inner#, 1)";
        "scale" scaled(scale = "-1.8") "scale# p";
        "add c" add_c() "p + c";
        "bulb" power_bulb(power = "8") "bulb(p, power#)";
        "square" square() "p^2";
        "sponge" sponge(scale = "3") "reflect(scale# sort(fabs(p)) - (scale# - 1) vec(1, 1), -j, (1 - scale#)/2)";
        "kaleidoscope" kaleidoscope() "sort(fabs(p))";
        "shift" shifted(shift = "vec(0.5, 0.2, 0)") "p - shift#";
        "turn" turned(twist = "15", tilt = "0") "rotate(rotate(p, xy, twist#), yz, tilt#)";
        "4D turn" turned_in_w(angle = "15") "rotate(p, xw, angle#)";
        "4D box fold" box_fold_in_w(limit = "1") "boxfold4(p, limit#)";
    };
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) enum Step {
    /// Its number ends the names of its parameters, which so keep their values wherever it is moved.
    Apply(&'static StepKind, u32),
    /// The steps from here to the next of these have this many iterations in a row. Then the next have their turn.
    Turn(u32),
}

/// It begins with a [`Step::Turn`].
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Stack(pub(crate) Vec<Step>);

/// A Mandelbox.
impl Default for Stack {
    fn default() -> Self {
        let steps = StepKind::ALL.iter().zip(1..=4).map(|(kind, number)| Step::Apply(kind, number));
        Self([Step::Turn(1)].into_iter().chain(steps).collect())
    }
}

impl Stack {
    pub(crate) const MOST_STEPS: usize = 32;

    /// `None` unless `text` is just what a stack writes.
    pub(crate) fn read(text: &str) -> Option<Self> {
        let step = |line: &str| {
            if let Some(times) = line.strip_prefix("# in a row: ") {
                return times.parse::<u16>().ok().map(|times| Step::Turn(times.into()));
            }
            let name = line.strip_prefix("fn ")?.split('(').next()?;
            let numbered = |kind: &'static StepKind| {
                Some(Step::Apply(kind, name.strip_prefix(kind.name)?.parse::<u16>().ok()?.into()))
            };
            StepKind::ALL.iter().find_map(numbered)
        };
        let stack = Self(text.lines().filter_map(step).take(Self::MOST_STEPS).collect());
        (matches!(stack.0.first(), Some(Step::Turn(_))) && stack.text() == text).then_some(stack)
    }

    pub(crate) fn push(&mut self, kind: &'static StepKind) {
        let numbers = self.0.iter().map(|step| if let Step::Apply(_, number) = step { *number } else { 0 });
        self.0.push(Step::Apply(kind, numbers.max().unwrap_or(0) + 1));
    }

    pub(crate) fn text(&self) -> String {
        let (mut text, mut turns) = (String::new(), Vec::<(u32, String)>::new());
        for step in &self.0 {
            match *step {
                Step::Turn(times) => {
                    _ = writeln!(text, "# in a row: {times}");
                    turns.push((turns.last().map_or(0, |last| last.0) + times, "z".to_owned()));
                }
                Step::Apply(StepKind { name, parameters, value, .. }, number) => {
                    parameters
                        .iter()
                        .for_each(|(name, value)| _ = writeln!(text, "param {name}{number} = {value}"));
                    _ = writeln!(text, "fn {name}{number}(p) = {}", value.replace('#', &number.to_string()));
                    turns
                        .last_mut()
                        .into_iter()
                        .for_each(|(_, next)| *next = format!("{name}{number}({next})"));
                }
            }
        }
        let (round, last) = turns.pop().unwrap_or_default();
        let start = if text.contains("+ c") { "start z = c\n" } else { "" };
        let earlier: String = turns
            .iter()
            .map(|(end, next)| format!("if mod(step, {round}) < {end} then {next}\n  else "))
            .collect();
        format!("{text}{start}bailout = max(bailout, 16)\nz' = {earlier}{last}")
    }
}
