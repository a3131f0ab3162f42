//! The instructions for each operation, and the function around them.

use std::io;

use dynasmrt::mmap::MutableBuffer;
use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynasmApi, DynasmLabelApi, ExecutableBuffer, VecAssembler, dynasm};

use super::{VECTOR_BYTES, VECTORS_PER_PASS};
use crate::tape::op::{BitOp, Op};

/// The functions that `f64` code leaves to the standard library.
const CALLED: [Op; 6] = [Op::Exp, Op::Ln, Op::Sin, Op::Cos, Op::Acos, Op::Atan2];

/// The bits of MXCSR that make subnormal numbers 0. Some processors take a hundred times as long over them.
const FLUSH_TO_ZERO: i32 = 0x8040;

/// By the number of the register that holds it.
#[derive(Clone, Copy)]
pub(super) enum Base {
    /// rbx.
    Memory = 3,
    /// rbp: the memory, moved along to the points of this pass.
    Pass = 5,
    /// r15.
    Constants = 15,
}

#[derive(Clone, Copy)]
pub(super) struct Address(pub(super) Base, pub(super) usize);

#[derive(Clone, Copy)]
pub(super) enum Operand {
    Register(u8),
    Memory(Address),
}

pub(super) struct Encoder {
    code: VecAssembler<X64Relocation>,
    in_f64: bool,
    /// The bits of each, to fill a vector with.
    constants: Vec<u64>,
}

/// One instruction on registers, then an [`Operand`], then anything else. It may have a name for each precision.
macro_rules! emit {
    ($self:ident, $single:ident | $double:ident $($rest:tt)+) => {
        if $self.in_f64 { emit!($self, $double $($rest)+) } else { emit!($self, $single $($rest)+) }
    };
    ($self:ident, $name:ident [$($register:ident),+], $operand:expr $(, $($last:tt)+)?) => {
        match $operand {
            Operand::Register(other) => dynasm!($self.code; .arch x64; $name $(Ry($register),)+ Ry(other) $(, $($last)+)?),
            Operand::Memory(Address(base, offset)) => {
                dynasm!($self.code; .arch x64; $name $(Ry($register),)+ [Rq(base as u8) + offset as i32] $(, $($last)+)?)
            }
        }
    };
}

/// A fused `$op`, by the names for its signs in this order: ab + c, ab − c, −ab + c and −ab − c.
macro_rules! emit_fused {
    ($self:ident, $op:ident, $result:ident, $register:ident, $operand:ident; $($single:ident $double:ident),+) => {
        emit_fused!(@ $self, $op, $result, $register, $operand; $($single $double),+; false false, false true, true false, true true)
    };
    (@ $self:ident, $op:ident, $result:ident, $register:ident, $operand:ident; $($single:ident $double:ident),+; $($product:tt $addend:tt),+) => {
        match $op {
            $(Op::Fused { negates_product: $product, negates_addend: $addend } => {
                emit!($self, $single | $double [$result, $register], $operand)
            })+
            _ => unreachable!("{:?} is not fused", $op),
        }
    };
}

#[expect(clippy::useless_conversion, reason = "`dynasm!` converts each register")]
impl Encoder {
    pub(super) fn new(in_f64: bool, constants: &[f64]) -> Self {
        let bits = |&value: &f64| if in_f64 { value.to_bits() } else { twice((value as f32).to_bits()) };
        Self { code: VecAssembler::new(0), in_f64, constants: constants.iter().map(bits).collect() }
    }

    /// An [`Entry`](super::Entry). `block` writes what comes before the loop, within it and after it.
    pub(super) fn function(
        &mut self,
        goes_on: Option<[Address; VECTORS_PER_PASS]>,
        mut block: impl FnMut(&mut Self, usize),
    ) {
        // r12 is where the passes end, r13 the most rounds, and r14 the rounds that are left.
        dynasm!(self.code; .arch x64
            ; push rbx; push rbp; push r12; push r13; push r14; push r15; sub rsp, 24
            ; mov rbx, rdi; mov rbp, rdi; lea r12, [rdi + rsi]; mov r13d, edx; mov [rsp], rcx
            ; lea r15, [->constants]
        );
        if !self.in_f64 {
            dynasm!(self.code; .arch x64
                ; stmxcsr [rsp + 8]; mov eax, [rsp + 8]; or eax, FLUSH_TO_ZERO; mov [rsp + 12], eax; ldmxcsr [rsp + 12]
            );
        }
        dynasm!(self.code; .arch x64; ->pass:);
        block(self, 0);
        dynasm!(self.code; .arch x64
            ; mov r14d, r13d
            ; ->round:
            ; sub r14d, 1; jb ->after
            ; mov rax, [rsp]; cmp BYTE [rax], 0; jne ->after
        );
        if let Some([first, others @ ..]) = goes_on {
            let any = 0;
            self.load(any, Operand::Memory(first));
            others.into_iter().for_each(|other| self.apply(Op::Or, any, any, Operand::Memory(other)));
            emit!(self, vtestps | vtestpd[any], Operand::Register(any));
            dynasm!(self.code; .arch x64; jz ->after);
        }
        block(self, 1);
        dynasm!(self.code; .arch x64; jmp ->round; ->after:);
        block(self, 2);
        dynasm!(self.code; .arch x64; add rbp, (VECTORS_PER_PASS * VECTOR_BYTES) as i32; cmp rbp, r12; jb ->pass);
        if !self.in_f64 {
            dynasm!(self.code; .arch x64; ldmxcsr [rsp + 8]);
        }
        dynasm!(self.code; .arch x64
            ; vzeroupper
            ; add rsp, 24; pop r15; pop r14; pop r13; pop r12; pop rbp; pop rbx; ret
        );
    }

    pub(super) fn finish(mut self) -> io::Result<ExecutableBuffer> {
        dynasm!(self.code; .arch x64; .align 64; ->constants:);
        self.constants.iter().flat_map(|&bits| [bits; 4]).for_each(|bits| self.code.push_u64(bits));
        let code = self.code.finalize().map_err(io::Error::other)?;
        let mut buffer = MutableBuffer::new(code.len())?;
        buffer.set_len(code.len());
        buffer.copy_from_slice(&code);
        buffer.make_exec()
    }

    fn constant(&mut self, bits: u64) -> Operand {
        let index = self.constants.iter().position(|&known| known == bits).unwrap_or_else(|| {
            self.constants.push(bits);
            self.constants.len() - 1
        });
        Operand::Memory(Address(Base::Constants, index * VECTOR_BYTES))
    }

    pub(super) fn load(&mut self, register: u8, from: Operand) {
        emit!(self, vmovups[register], from);
    }

    pub(super) fn store(&mut self, Address(base, offset): Address, register: u8) {
        dynasm!(self.code; .arch x64; vmovups [Rq(base as u8) + offset as i32], Ry(register));
    }

    /// An operation with one or two arguments. Only the sign of a condition counts.
    pub(super) fn apply(&mut self, op: Op, out: u8, a: u8, b: Operand) {
        let sign = if self.in_f64 { 1 << 63 } else { twice(1 << 31) };
        match op {
            Op::Copy => self.load(out, b),
            Op::Add => emit!(self, vaddps | vaddpd [out, a], b),
            Op::Subtract => emit!(self, vsubps | vsubpd [out, a], b),
            Op::Multiply => emit!(self, vmulps | vmulpd [out, a], b),
            Op::Divide => emit!(self, vdivps | vdivpd [out, a], b),
            Op::Min => emit!(self, vminps | vminpd [out, a], b),
            Op::Max => emit!(self, vmaxps | vmaxpd [out, a], b),
            Op::Less => emit!(self, vcmpltps | vcmpltpd [out, a], b),
            Op::AtMost => emit!(self, vcmpleps | vcmplepd [out, a], b),
            Op::And => emit!(self, vandps [out, a], b),
            Op::Or => emit!(self, vorps [out, a], b),
            Op::Negate | Op::Not => emit!(self, vxorps [out, a], self.constant(sign)),
            Op::Abs => emit!(self, vandps [out, a], self.constant(!sign)),
            Op::Sqrt => emit!(self, vsqrtps | vsqrtpd[out], b),
            // Downwards, and quietly.
            Op::Floor => emit!(self, vroundps | vroundpd[out], b, 9),
            Op::Bits(BitOp::Add(bits)) => emit!(self, vpaddd [out, a], self.constant(twice(bits))),
            Op::Bits(BitOp::And(bits)) => emit!(self, vandps [out, a], self.constant(twice(bits))),
            Op::Bits(BitOp::ShiftLeft(places)) => {
                dynasm!(self.code; .arch x64; vpslld Ry(out), Ry(a), places as i8)
            }
            Op::Bits(BitOp::ShiftRight(places)) => {
                dynasm!(self.code; .arch x64; vpsrld Ry(out), Ry(a), places as i8)
            }
            Op::Bits(BitOp::ToNumber) => emit!(self, vcvtdq2ps[out], b),
            _ => unreachable!("{op:?} has an instruction of its own"),
        }
    }

    pub(super) fn select(&mut self, out: u8, condition: u8, if_true: Operand, if_false: u8) {
        emit!(self, vblendvps | vblendvpd [out, if_false], if_true, Ry(condition));
    }

    pub(super) fn fuse_into_addend(&mut self, op: Op, sum: u8, a: u8, b: Operand) {
        emit_fused!(self, op, sum, a, b;
            vfmadd231ps vfmadd231pd, vfmsub231ps vfmsub231pd, vfnmadd231ps vfnmadd231pd, vfnmsub231ps vfnmsub231pd);
    }

    /// At most one of the other two may be in memory.
    pub(super) fn fuse_into_factor(&mut self, op: Op, a: u8, b: Operand, c: Operand) {
        match (b, c) {
            (Operand::Register(b), _) => emit_fused!(self, op, a, b, c;
                vfmadd213ps vfmadd213pd, vfmsub213ps vfmsub213pd, vfnmadd213ps vfnmadd213pd, vfnmsub213ps vfnmsub213pd),
            (_, Operand::Register(c)) => emit_fused!(self, op, a, c, b;
                vfmadd132ps vfmadd132pd, vfmsub132ps vfmsub132pd, vfnmadd132ps vfnmadd132pd, vfnmsub132ps vfnmsub132pd),
            _ => unreachable!("an instruction reads one address"),
        }
    }

    /// One of [`CALLED`], on the two vectors at `room` in memory. No register keeps its value.
    pub(super) fn call(&mut self, op: Op, out: u8, room: usize) {
        extern "sysv64" fn apply([a, b]: &mut [[f64; 4]; 2], function: usize) {
            *a = std::array::from_fn(|lane| CALLED[function].apply([a[lane], b[lane], 0.0]));
        }
        let function = CALLED.iter().position(|&called| called == op).filter(|_| self.in_f64);
        let function = function.expect("`f32` code has these spelt out");
        dynasm!(self.code; .arch x64
            ; lea rdi, [rbx + room as i32]; mov esi, function as i32
            ; mov rax, QWORD apply as *const () as i64; vzeroupper; call rax
        );
        self.load(out, Operand::Memory(Address(Base::Memory, room)));
    }
}

fn twice(bits: u32) -> u64 {
    u64::from(bits) << 32 | u64::from(bits)
}
