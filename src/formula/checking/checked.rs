//! What is known of a formula once its text has been checked.

use super::graph::{Graph, Node};
use crate::algebra::{Algebra, Number};
use crate::formula::{Escape, Form};

/// Everything but the text that a [`CheckedFormula`] depends on. No number that can animate is here.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Options {
    pub(crate) algebra: Algebra,
    pub(crate) form: Form,
    pub(crate) escape: Escape,
    /// Names that have values from outside, so the text need not declare them. In lower case.
    pub(crate) given: Vec<String>,
    /// In Mandelbrot form, start from c instead of 0 when the text does not say.
    pub(crate) start_at_c: bool,
}

#[derive(Clone, Debug)]
pub(crate) struct Parameter {
    pub(crate) name: String,
    pub(crate) default: Option<Number>,
    pub(crate) must_be_real: bool,
}

/// The variables' values at one end of a step, and the formula's own rules about them.
#[derive(Clone, Debug)]
pub(crate) struct Stage {
    pub(crate) values: Vec<Node>,
    pub(crate) escapes: Option<Node>,
    pub(crate) settles: Option<Node>,
}

/// The nodes that a program works out.
#[derive(Clone, Debug)]
pub(crate) struct Roots {
    pub(crate) start: Stage,
    pub(crate) step: Stage,
    /// The variable whose magnitude is held against the bailout.
    pub(crate) gauge: usize,
    pub(crate) distance: Option<Node>,
}

impl Roots {
    pub(crate) fn all(&self) -> impl Iterator<Item = Node> {
        let stages = [&self.start, &self.step].into_iter();
        stages
            .flat_map(|it| it.values.iter().copied().chain(it.escapes).chain(it.settles))
            .chain(self.distance)
    }

    pub(crate) fn renamed(&self, renamed: &[Node]) -> Self {
        let rename = |node: Node| renamed[node];
        let [start, step] = [&self.start, &self.step].map(|stage| Stage {
            values: stage.values.iter().copied().map(rename).collect(),
            escapes: stage.escapes.map(rename),
            settles: stage.settles.map(rename),
        });
        Self { start, step, gauge: self.gauge, distance: self.distance.map(rename) }
    }
}

/// A formula that has been checked.
#[derive(Clone, Debug)]
pub(crate) struct CheckedFormula {
    pub(crate) graph: Graph,
    pub(crate) roots: Roots,
    /// The formula's own, which is the same at every point and step.
    pub(crate) bailout: Option<Node>,
    pub(crate) parameters: Vec<Parameter>,
    pub(crate) is_a_real_map: bool,
    pub(crate) uses_c: bool,
    pub(crate) uses_bailout: bool,
    pub(crate) says_where_to_start: bool,
    /// Whether a real map has a bare line that begins with a sign, as if to continue the one before.
    pub(crate) has_a_stray_line: bool,
}
