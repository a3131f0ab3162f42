//! A tape as a shader's function.

use std::fmt::{self, Write};

use crate::algebra::{Quad, Vector};
use crate::tape::{Op, Recorded, Tape, Target};

/// Stands for NaN and infinity, which WGSL cannot spell. A formula's machine marks what is undefined itself.
const UNDEFINED: f32 = 1e30;
/// The shortest decimal of `f32::MAX` is a little more than it, which Chromium refuses.
const LARGEST: f32 = 3.4e38;

impl fmt::Display for Recorded<'_> {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.as_constant() {
            None => write!(formatter, "t{}", self.line),
            Some(value) if (value as f32).is_finite() => {
                write!(formatter, "({:?}f)", (value as f32).clamp(-LARGEST, LARGEST))
            }
            Some(value) => write!(formatter, "({:?}f)", if value < 0.0 { -UNDEFINED } else { UNDEFINED }),
        }
    }
}

impl Recorded<'_> {
    pub(super) fn member(self, name: &str) -> Self {
        self.tape.line(format!("{self}.{name}"), &[self])
    }

    pub(super) fn quad(self) -> Quad<Self> {
        Quad(["x", "y", "z", "w"].map(|part| self.member(part)))
    }

    pub(super) fn vector(self) -> Vector<Self> {
        Vector(["x", "y", "z"].map(|part| self.member(part)))
    }
}

impl Tape {
    /// An expression that is not the tape's own, such as an argument or a uniform.
    pub(super) fn input(&self, expression: impl Into<String>) -> Recorded<'_> {
        self.line(expression.into(), &[])
    }

    /// Of another function, or of a constructor.
    pub(super) fn call(&self, name: &str, arguments: &[Recorded<'_>]) -> Recorded<'_> {
        let list: Vec<_> = arguments.iter().map(Recorded::to_string).collect();
        self.line(format!("{name}({})", list.join(", ")), arguments)
    }

    pub(super) fn vec3(&self, vector: Vector<Recorded<'_>>) -> Recorded<'_> {
        self.call("vec3f", &vector.0)
    }
}

/// A function that returns what `record` does. It holds only the statements that are needed for that.
pub(super) fn function(signature: &str, record: impl FnOnce(&Tape) -> Recorded<'_>) -> String {
    let tape = &Tape::new(Target::Shader);
    let result = record(tape);
    let (needed, name) = (tape.needed_by(&[result]), |line| Recorded { tape, line });
    let mut phases = [const { String::new() }; 3];
    let place = |number: usize| (needed.lines[number].phase, &needed.guards[number]);
    let mut numbers = needed.numbers.clone();
    numbers.sort_by_key(|&number| place(number).0);
    for run in numbers.chunk_by(|&one, &next| place(one) == place(next)) {
        let ((phase, guard), mut guarded) = (place(run[0]), String::new());
        let text = &mut phases[phase as usize];
        for (number, line) in run.iter().map(|&number| (number, needed.lines[number])) {
            let expression = match line.op {
                Op::Constant(_) => continue,
                Op::Variable(_) => format!("v{number}"),
                Op::Copy if matches!(needed.lines[line.args[0]].op, Op::Variable(_)) => {
                    format!("v{}", line.args[0])
                }
                Op::Text(text) => tape.text(text),
                op => expression(op, line.args.map(name)),
            };
            if guard.is_empty() {
                _ = writeln!(text, "    let t{number} = {expression};");
            } else {
                let is_condition = matches!(line.op, Op::Less | Op::AtMost | Op::And | Op::Or | Op::Not);
                _ = writeln!(text, "    var t{number}: {};", if is_condition { "bool" } else { "f32" });
                _ = writeln!(guarded, "        t{number} = {expression};");
            }
        }
        if !guard.is_empty() {
            let tests = guard.iter().map(|&(line, holds)| format!("{}t{line}", if holds { "" } else { "!" }));
            _ = writeln!(text, "    if {} {{\n{guarded}    }}", Vec::from_iter(tests).join(" & "));
        }
    }
    let [mut before, mut within, after] = phases;
    if let Some(repetition) = needed.repetition {
        for variable in &repetition.variables {
            let (line, kind) = (variable.line, if variable.is_condition { "bool" } else { "f32" });
            _ = writeln!(before, "    var v{line} = {kind}({});", name(variable.first));
            _ = writeln!(within, "    v{line} = {kind}({});", name(variable.next));
        }
        let goes_on = repetition.goes_on.map_or("true".to_owned(), |line| match needed.lines[line].op {
            Op::Variable(_) => format!("v{line}"),
            _ => format!("bool({})", name(line)),
        });
        // The test comes last, since a software driver would run the body once more before it left.
        let test = format!("(n < {}) & {goes_on}", name(repetition.count));
        within = format!(
            "    var n = 0.0;\n    if {test} {{ loop {{\n{within}    n += 1.0;\n    if !({test}) {{ break; }}\n    }} }}\n"
        );
    }
    format!("fn {signature} {{\n{before}{within}{after}    return {result};\n}}\n\n")
}

fn expression(op: Op, [a, b, c]: [Recorded<'_>; 3]) -> String {
    match op {
        Op::Add => format!("{a} + {b}"),
        Op::Subtract => format!("{a} - {b}"),
        Op::Multiply => format!("{a} * {b}"),
        Op::Divide => format!("{a} / {b}"),
        Op::Negate => format!("-{a}"),
        Op::Min => format!("select({b}, {a}, {a} < {b})"),
        Op::Max => format!("select({b}, {a}, {b} < {a})"),
        Op::Less => format!("{a} < {b}"),
        Op::AtMost => format!("{a} <= {b}"),
        Op::And => format!("{a} & {b}"),
        Op::Or => format!("{a} | {b}"),
        Op::Not => format!("!{a}"),
        Op::Select => format!("select({c}, {b}, {a})"),
        Op::Abs => format!("abs({a})"),
        Op::Floor => format!("floor({a})"),
        Op::Sqrt => format!("sqrt({a})"),
        Op::Exp => format!("exp({a})"),
        Op::Ln => format!("logarithm({a})"),
        Op::Sin => format!("sin({a})"),
        Op::Cos => format!("cos({a})"),
        Op::Acos => format!("arc_cosine({a})"),
        Op::Atan2 => format!("angle_of({a}, {b})"),
        _ => unreachable!("a shader's tape has no {op:?}"),
    }
}
