//! A formula that is compiled once, and binding numbers to it.
//!
//! Some numbers shape the program: a whole exponent becomes products, and a condition on parameters keeps one
//! branch. So a formula keeps a program for each shape that it has met, and binding only fills in registers.

use std::collections::{BTreeMap, HashMap};
use std::sync::{Arc, LazyLock, Mutex, OnceLock, PoisonError};

use super::checking::checked::{CheckedFormula, Options};
use super::checking::graph::{Definition, Graph, Input, Node, small_whole, truth_of};
use super::code::op::Op;
use super::code::program::Program;
use crate::{FormulaError, Number};

/// Past these, all are forgotten, since typing makes a new text with every key.
const MOST_FORMULAS: usize = 256;
const MOST_PROGRAMS: usize = 32;

/// The values of the numbers that can change without changing a [`Formula`].
#[derive(Clone, Debug, PartialEq)]
pub(crate) struct Inputs {
    pub(crate) c: Number,
    pub(crate) bailout: f64,
    /// In the order of [`CheckedFormula::parameters`].
    pub(crate) parameters: Vec<Number>,
}

#[derive(Debug)]
pub(crate) struct Formula {
    pub(crate) checked: CheckedFormula,
    /// The nodes that are the same at every point and step, in order.
    uniforms: Vec<Node>,
    /// Those of them that the rest reads, and how.
    reads: BTreeMap<Node, Use>,
    /// By the shapes of `reads`.
    programs: Mutex<HashMap<Vec<Shape>, Program>>,
    general: OnceLock<Arc<Program>>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
enum Use {
    Value,
    Exponent,
    Condition,
}

/// As much of a number as its program depends on.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Shape {
    Exactly(i32),
    Any { is_real: bool },
}

impl Formula {
    /// Compiles `text`, unless that has been done.
    pub(crate) fn of(text: &str, options: &Options) -> Result<Arc<Self>, FormulaError> {
        static CACHE: LazyLock<Mutex<HashMap<(String, Options), Arc<Formula>>>> =
            LazyLock::new(Mutex::default);
        let (cache, key) =
            (|| CACHE.lock().unwrap_or_else(PoisonError::into_inner), (text.to_owned(), options.clone()));
        if let Some(formula) = cache().get(&key) {
            return Ok(formula.clone());
        }
        let formula = Arc::new(Self::new(CheckedFormula::check(text, options)?));
        let mut cache = cache();
        if cache.len() == MOST_FORMULAS {
            cache.clear();
        }
        Ok(cache.entry(key).or_insert(formula).clone())
    }

    fn new(checked: CheckedFormula) -> Self {
        let graph = &checked.graph;
        let needed = graph.needed_by(checked.roots.all().chain(checked.bailout));
        let (uniforms, others): (Vec<_>, Vec<_>) =
            (0..needed.len()).filter(|&node| needed[node]).partition(|&node| graph.is_uniform(node));
        let mut uses: Vec<_> = checked.roots.all().map(|root| (root, Use::Value)).collect();
        for node in others {
            let Definition::Call(call) = graph.definitions()[node] else { continue };
            uses.extend(call.args.map(|arg| (arg, Use::Value)));
            match call.op {
                Op::Power | Op::RealPower | Op::Bulb(_) => uses.push((call.args[1], Use::Exponent)),
                Op::Select => uses.push((call.args[0], Use::Condition)),
                _ => {}
            }
        }
        uses.retain(|&(node, _)| graph.is_uniform(node) && graph.as_constant(node).is_none());
        // Of a node's uses, the last in order is kept.
        uses.sort_unstable();
        let reads = uses.into_iter().collect();
        Self { checked, uniforms, reads, programs: Mutex::default(), general: OnceLock::new() }
    }

    /// The program with `inputs` in its registers.
    pub(crate) fn bind(&self, inputs: &Inputs) -> Program {
        let value_of = self.evaluate(inputs);
        let shapes = self.reads.iter().map(|(&node, &used)| match (used, value_of(node)) {
            (Use::Condition, value) if let Some(holds) = truth_of(value) => Shape::Exactly(holds.into()),
            (Use::Exponent, value) if let Some(whole) = small_whole(value) => Shape::Exactly(whole),
            (_, value) => Shape::Any { is_real: value.is_real() },
        });
        let shapes = shapes.collect();
        let mut programs = self.programs.lock().unwrap_or_else(PoisonError::into_inner);
        if programs.len() > MOST_PROGRAMS {
            programs.clear();
        }
        let mut program = programs.entry(shapes).or_insert_with_key(|shapes| self.specialise(shapes)).clone();
        drop(programs);
        for (register, input) in program.inputs.drain(..) {
            if let Input::Derived { node, .. } = input {
                program.initial[register] = value_of(node);
            }
        }
        program
    }

    /// The program for any inputs, which a shader takes as uniforms.
    pub(crate) fn general(&self) -> &Arc<Program> {
        self.general.get_or_init(|| Program::schedule(&self.checked.graph, &self.checked.roots).into())
    }

    /// The one given, unless the formula works out its own.
    pub(crate) fn bailout(&self, inputs: &Inputs) -> f64 {
        self.checked.bailout.map_or(inputs.bailout, |node| self.evaluate(inputs)(node).0[0])
    }

    /// The value of each uniform node. A graph of constants gives them, so they are what literals would be.
    fn evaluate(&self, inputs: &Inputs) -> impl Fn(Node) -> Number + use<> {
        let graph = &self.checked.graph;
        let (mut constants, mut renamed) = (Graph::new(graph.algebra), vec![0; graph.definitions().len()]);
        for &node in &self.uniforms {
            renamed[node] = match graph.definitions()[node] {
                Definition::Input(Input::C) => constants.constant(inputs.c),
                Definition::Input(Input::Bailout) => constants.constant(inputs.bailout),
                Definition::Input(Input::Parameter(index)) => constants.constant(inputs.parameters[index]),
                Definition::Call(call) => constants.call(call.op, &call.args.map(|arg| renamed[arg])),
                constant => constants.node(constant),
            };
        }
        move |node| constants.as_constant(renamed[node]).unwrap_or_default()
    }

    fn specialise(&self, shapes: &[Shape]) -> Program {
        let CheckedFormula { graph, roots, .. } = &self.checked;
        let (mut graph, shapes) = (graph.clone(), self.reads.keys().zip(shapes).collect::<HashMap<_, _>>());
        let renamed = graph.substitute(roots.all(), |graph, node| {
            Some(match **shapes.get(&node)? {
                Shape::Exactly(whole) => graph.constant(f64::from(whole)),
                Shape::Any { is_real } => graph.node(Definition::Input(Input::Derived { node, is_real })),
            })
        });
        Program::schedule(&graph, &roots.renamed(&renamed))
    }
}
