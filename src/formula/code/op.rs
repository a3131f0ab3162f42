//! The instruction set: each operation, what it computes, and the name under which a formula can call it.

use crate::algebra::{Algebra, Bulb, Function, Parts, Quad, Real, quotient};

/// Makes [`Op`] from rows of an operation, its arguments, the kind of its result, its value and its names.
macro_rules! operations {
    ($algebra:ident; $(
        $(#[$doc:meta])*
        $op:ident $(($inner:ident: $type:ty))? |$($arg:ident),+| -> $result:ident $value:block $($name:literal)*;
    )+) => {
        /// Every value has four parts. A real value has zeros in the last three, so any operation accepts
        /// it, and one with a real result writes the first part alone. A condition is a real 1 or 0.
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
        pub(crate) enum Op {
            $($(#[$doc])* $op $(($type))?),+
        }

        impl Op {
            pub(crate) const NAMED: &[(&str, Self)] = &[$($(($name, Self::$op),)*)+];
            #[cfg(test)]
            pub(crate) const COUNT: usize = [$(stringify!($op)),+].len();

            pub(crate) fn arity(self) -> usize {
                match self {
                    $(Self::$op { .. } => [$(stringify!($arg)),+].len()),+
                }
            }

            pub(crate) fn result(self) -> Output {
                match self {
                    $(Self::$op { .. } => Output::$result),+
                }
            }
        }

        impl Instruction {
            pub(super) fn execute<T: Real>(&self, $algebra: Algebra, registers: &mut [Quad<T>]) {
                match self.call.op {
                    $(Op::$op $(($inner))? => {
                        let [$($arg,)+ ..] = self.call.args.map(|arg| registers[arg]);
                        let value = $value;
                        operations!(@store $result, value, registers[self.out]);
                    })+
                }
            }
        }
    };
    (@store Number, $value:ident, $register:expr) => { $register = $value };
    (@store Real, $value:ident, $register:expr) => { $register.0[0] = $value };
    (@store Stepped, $value:ident, $register:expr) => { ($register.0[0], $register.0[1]) = $value };
}

/// What an operation leaves in its register.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Output {
    /// All four parts. One that has a name here must give a real number when its arguments are real.
    Number,
    Real,
    /// A condition or a whole number. Its second part is a gap that closes where it changes, such as left − right.
    Stepped,
}

operations! {
    algebra;
    Copy |p| -> Number { p };
    Negate |p| -> Number { -p };
    Add |p, q| -> Number { p + q };
    Subtract |p, q| -> Number { p - q };
    Multiply |p, q| -> Number { algebra.mul(p, q) };
    SquareAdd |p, q| -> Number { algebra.square_add(p, q) };
    Scale |p, real| -> Number { p.scale(real.re()) };
    Inverse |p| -> Number { algebra.inverse(p) } "inv";
    Power |p, q| -> Number { algebra.power(p, q) };
    WholePower(exponent: u32) |p| -> Number { p.whole_power(exponent) };
    Apply(function: Function) |p| -> Number { algebra.apply(function, p) };
    Conj |p| -> Number { p.conj() } "conj";
    Sgn |p| -> Number { p.sgn() } "sgn";
    Min |p, q| -> Number { p.min(q) } "min";
    Max |p, q| -> Number { p.max(q) } "max";
    Select |condition, p, q| -> Number { Quad::select(is_true(condition), p, q) };
    Compose |a, b, c, d| -> Number { algebra.keep(Quad([a.re(), b.re(), c.re(), d.re()])) };
    Fabs |p| -> Number { Quad(p.0.map(T::abs)) } "fabs";
    PartProduct |p, q| -> Number { p.zip(q, T::mul) };
    /// Puts a real `p` in every part, unless all that it is to meet is real too.
    Spread |p, met| -> Number { Quad::select(p.is_real() & !met.is_real(), algebra.keep(Quad([p.re(); 4])), p) };
    Sort(parts: Parts) |p| -> Number { algebra.keep(p.sorted(parts)) };
    BoxFold(parts: Parts) |p, limit| -> Number { p.box_fold(parts, limit) };
    SphereFold(parts: Parts) |p, inner, outer, scale| -> Number {
        p.sphere_fold(parts, [inner.re(), outer.re()], scale.re())
    };
    Reflect |p, normal, distance| -> Number { p.reflected(normal, distance.re()) };
    Rotate(plane: [usize; 2]) |p, degrees| -> Number { algebra.keep(p.rotated(plane, degrees.re())) };
    Bulb(bulb: Bulb) |p, exponent, tilt| -> Number { algebra.keep(bulb.power(p, exponent.re(), tilt.re())) };
    Re |p| -> Real { p.0[0] } "re";
    Im |p| -> Real { p.0[1] } "im";
    Imj |p| -> Real { p.0[2] } "imj";
    Imk |p| -> Real { p.0[3] } "imk";
    Abs |p| -> Real { p.abs() } "abs";
    Arg |p| -> Real { p.arg() } "arg";
    Dot |p, q| -> Real { p.dot(q) } "dot";
    RealAdd |p, q| -> Real { p.re() + q.re() };
    RealSubtract |p, q| -> Real { p.re() - q.re() };
    RealMultiply |p, q| -> Real { p.re() * q.re() };
    RealAbs |p| -> Real { p.re().abs() };
    RealDivide |p, q| -> Real { p.re() / q.re() };
    RealPower |p, q| -> Real { p.re().real_power(q.re()) };
    RealApply(function: Function) |p| -> Real { function.of_real(p.re()) };
    Angle |y, x| -> Real { y.re().atan2(x.re()) };
    Quotient |p, q| -> Stepped { quotient(p.re(), q.re()) };
    Less |p, q| -> Stepped { (truth(p.re().less(q.re()), p.re()), p.re() - q.re()) };
    AtMost |p, q| -> Stepped { (truth(p.re().at_most(q.re()), p.re()), p.re() - q.re()) };
    And |p, q| -> Real { truth(is_true(p) & is_true(q), p.re()) };
    Or |p, q| -> Real { truth(is_true(p) | is_true(q), p.re()) };
    Not |p| -> Real { truth(!is_true(p), p.re()) };
}

impl Call {
    /// Where its result is undefined, given where each register is. A branch that is not taken does not count,
    /// and nor does one side of `and` or `or` where the other decides.
    pub(super) fn is_undefined<T: Real>(self, registers: &[Quad<T>], undefined: &[T::Mask]) -> T::Mask {
        let ([p, q, ..], [lacks_p, lacks_q, lacks_r, lacks_s]) =
            (self.args.map(|arg| registers[arg]), self.args.map(|arg| undefined[arg]));
        let lacks_any = lacks_p | lacks_q | lacks_r | lacks_s;
        match self.op {
            // As a choice of numbers, so that a tape can skip the branch that is not taken.
            Op::Select => {
                let lacks = T::select(is_true(p), truth(lacks_q, p.re()), truth(lacks_r, p.re()));
                lacks_p | is_true(Quad::from_real(lacks))
            }
            Op::And => lacks_any & (lacks_p | is_true(p)) & (lacks_q | is_true(q)),
            Op::Or => lacks_any & (lacks_p | !is_true(p)) & (lacks_q | !is_true(q)),
            Op::RealApply(function) => lacks_any | !function.has_a_real_value(p.re()),
            Op::RealPower => lacks_any | p.re().is_negative() & q.re().floor().less(q.re()),
            Op::RealDivide => lacks_any | p.re().is_zero() & q.re().is_zero(),
            Op::Inverse => lacks_any | p.norm_squared().is_zero(),
            _ => lacks_any,
        }
    }
}

fn truth<T: Real>(holds: T::Mask, like: T) -> T {
    T::select(holds, like.one(), like.zero())
}

pub(crate) fn is_true<T: Real>(condition: Quad<T>) -> T::Mask {
    condition.re().constant(0.5).less(condition.re())
}

/// An operation with its arguments. Unused places repeat the first, so all four can be walked.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Call {
    pub(crate) op: Op,
    pub(crate) args: [usize; 4],
}

impl Call {
    pub(crate) fn new(op: Op, given: &[usize]) -> Self {
        let mut args = [given[0]; 4];
        args[..given.len()].copy_from_slice(given);
        Self { op, args }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Instruction {
    pub(crate) call: Call,
    pub(crate) out: usize,
}
