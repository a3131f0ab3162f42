//! The instructions for each operation, and the function around them.

use std::io;
use std::iter::repeat_n;

use dynasmrt::mmap::MutableBuffer;
use dynasmrt::x64::X64Relocation;
use dynasmrt::{DynamicLabel, DynasmApi, DynasmLabelApi, ExecutableBuffer, VecAssembler, dynasm};

use super::Width;
use super::instructions::{Address, Base, Opcode, Operand};
use crate::tape::op::{BitOp, Op};
use crate::tape::recording::Phase;

/// The functions that `f64` code leaves to the standard library.
pub(super) const CALLED: [Op; 6] = [Op::Exp, Op::Ln, Op::Sin, Op::Cos, Op::Acos, Op::Atan2];

/// The bits of MXCSR that make subnormal numbers 0. Some processors take a hundred times as long over them.
const FLUSH_TO_ZERO: i32 = 0x8040;

/// For each argument of a call.
pub(super) const ROOM: usize = 64;

/// With AVX-512, the mask register through which conditions pass.
const MASK: u8 = 1;

pub(super) struct Encoder {
    code: VecAssembler<X64Relocation>,
    width: Width,
    in_f64: bool,
    /// The bits of each, to fill a vector with.
    constants: Vec<u64>,
}

impl Encoder {
    pub(super) fn new(width: Width, in_f64: bool, constants: &[f64]) -> Self {
        let bits = |&value: &f64| if in_f64 { value.to_bits() } else { twice((value as f32).to_bits()) };
        Self { code: VecAssembler::new(0), width, in_f64, constants: constants.iter().map(bits).collect() }
    }

    /// An [`Entry`](super::Entry). `block` writes what comes before the loop, within it and after it.
    pub(super) fn function(
        &mut self,
        vectors: usize,
        goes_on: &[Operand],
        mut block: impl FnMut(&mut Self, Phase),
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
        block(self, Phase::Before);
        dynasm!(self.code; .arch x64
            ; mov r14d, r13d
            ; ->round:
            ; sub r14d, 1; jb ->after
            ; mov rax, [rsp]; cmp BYTE [rax], 0; jne ->after
        );
        if let &[first, ref others @ ..] = goes_on {
            let any = 0;
            self.load(any, first);
            others.iter().for_each(|&other| self.apply(Op::Or, any, any, other));
            if self.width == Width::Avx512 {
                self.signs_into_the_mask(any);
                // kortestw k1, k1.
                self.code.extend([0xc5, 0xf8, 0x98, 0xc9]);
            } else {
                // vtestps or vtestpd.
                self.emit(
                    Opcode::with_66(2, 0x0e + u8::from(self.in_f64), false),
                    [any, 0],
                    Operand::Register(any),
                );
            }
            dynasm!(self.code; .arch x64; jz ->after);
        }
        block(self, Phase::Within);
        dynasm!(self.code; .arch x64; jmp ->round; ->after:);
        block(self, Phase::After);
        dynasm!(self.code; .arch x64; add rbp, (vectors * self.width.bytes()) as i32; cmp rbp, r12; jb ->pass);
        if !self.in_f64 {
            dynasm!(self.code; .arch x64; ldmxcsr [rsp + 8]);
        }
        dynasm!(self.code; .arch x64
            ; vzeroupper
            ; add rsp, 24; pop r15; pop r14; pop r13; pop r12; pop rbp; pop rbx; ret
        );
    }

    /// Jumps to the label that it returns, unless the first lane at each offset in memory is as wanted.
    pub(super) fn skip_unless(&mut self, conditions: impl Iterator<Item = (usize, bool)>) -> DynamicLabel {
        let end = self.code.new_dynamic_label();
        for (offset, holds) in conditions {
            let sign_byte = offset as i32 + if self.in_f64 { 7 } else { 3 };
            dynasm!(self.code; .arch x64; cmp BYTE [rbx + sign_byte], 0);
            if holds {
                dynasm!(self.code; .arch x64; jge =>end);
            } else {
                dynasm!(self.code; .arch x64; jl =>end);
            }
        }
        end
    }

    pub(super) fn place(&mut self, label: DynamicLabel) {
        dynasm!(self.code; .arch x64; =>label);
    }

    pub(super) fn finish(mut self) -> io::Result<ExecutableBuffer> {
        dynasm!(self.code; .arch x64; .align 64; ->constants:);
        let vectors = self.constants.iter().flat_map(|&bits| repeat_n(bits, self.width.bytes() / 8));
        vectors.for_each(|bits| self.code.push_u64(bits));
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
        Operand::Memory(Address(Base::Constants, index * self.width.bytes()))
    }

    fn emit(&mut self, opcode: Opcode, registers: [u8; 2], last: Operand) {
        opcode.encode(self.width, registers, last, &mut self.code);
    }

    pub(super) fn load(&mut self, register: u8, from: Operand) {
        self.emit(Opcode::float(0x10, false), [register, 0], from);
    }

    pub(super) fn store(&mut self, to: Address, register: u8) {
        self.emit(Opcode::float(0x11, false), [register, 0], Operand::Memory(to));
    }

    /// vpmovd2m or vpmovq2m.
    fn signs_into_the_mask(&mut self, register: u8) {
        self.emit(Opcode::with_f3(2, 0x39, self.in_f64), [MASK, 0], Operand::Register(register));
    }

    /// An operation with one or two arguments. Only the sign of a condition counts.
    pub(super) fn apply(&mut self, op: Op, out: u8, a: u8, b: Operand) {
        let (in_f64, has_masks) = (self.in_f64, self.width == Width::Avx512);
        let (sign, float) =
            (if in_f64 { 1 << 63 } else { twice(1 << 31) }, |byte| Opcode::float(byte, in_f64));
        let (opcode, registers, last, immediate) = match op {
            Op::Copy => return self.load(out, b),
            Op::Add => (float(0x58), [out, a], b, None),
            Op::Multiply => (float(0x59), [out, a], b, None),
            Op::Subtract => (float(0x5c), [out, a], b, None),
            Op::Min => (float(0x5d), [out, a], b, None),
            Op::Divide => (float(0x5e), [out, a], b, None),
            Op::Max => (float(0x5f), [out, a], b, None),
            Op::Sqrt => (float(0x51), [out, 0], b, None),
            Op::And => (float(0x54), [out, a], b, None),
            Op::Or => (float(0x56), [out, a], b, None),
            Op::Abs => (float(0x54), [out, a], self.constant(!sign), None),
            Op::Negate | Op::Not => (float(0x57), [out, a], self.constant(sign), None),
            Op::Less => (float(0xc2), [if has_masks { MASK } else { out }, a], b, Some(1)),
            Op::AtMost => (float(0xc2), [if has_masks { MASK } else { out }, a], b, Some(2)),
            // Downwards, and quietly.
            Op::Floor => {
                (Opcode::with_66(3, 0x08 + u8::from(in_f64), in_f64 && has_masks), [out, 0], b, Some(9))
            }
            Op::Bits(BitOp::Add(bits)) => {
                (Opcode::with_66(1, 0xfe, false), [out, a], self.constant(twice(bits)), None)
            }
            Op::Bits(BitOp::And(bits)) => (float(0x54), [out, a], self.constant(twice(bits)), None),
            // The first field says which way.
            Op::Bits(BitOp::ShiftLeft(places)) => {
                (Opcode::with_66(1, 0x72, false), [6, out], b, Some(places as u8))
            }
            Op::Bits(BitOp::ShiftRight(places)) => {
                (Opcode::with_66(1, 0x72, false), [2, out], b, Some(places as u8))
            }
            Op::Bits(BitOp::ToNumber) => (float(0x5b), [out, 0], b, None),
            _ => unreachable!("{op:?} has an instruction of its own"),
        };
        self.emit(opcode, registers, last);
        self.code.extend(immediate);
        if has_masks && matches!(op, Op::Less | Op::AtMost) {
            // vpmovm2d or vpmovm2q.
            self.emit(Opcode::with_f3(2, 0x38, in_f64), [out, 0], Operand::Register(MASK));
        }
    }

    pub(super) fn select(&mut self, out: u8, condition: u8, if_true: Operand, if_false: u8) {
        if self.width == Width::Avx512 {
            self.signs_into_the_mask(condition);
            self.emit(Opcode::with_66(2, 0x65, self.in_f64).under(MASK), [out, if_false], if_true);
        } else {
            self.emit(Opcode::with_66(3, 0x4a + u8::from(self.in_f64), false), [out, if_false], if_true);
            self.code.push(condition << 4);
        }
    }

    /// `order` is the opcode of vfmadd132, vfmadd213 or vfmadd231.
    fn fuse(&mut self, op: Op, order: u8, registers: [u8; 2], last: Operand) {
        let Op::Fused { negates_product, negates_addend } = op else { unreachable!("{op:?} is not fused") };
        let byte = order + 4 * u8::from(negates_product) + 2 * u8::from(negates_addend);
        self.emit(Opcode::with_66(2, byte, self.in_f64), registers, last);
    }

    pub(super) fn fuse_into_addend(&mut self, op: Op, sum: u8, a: u8, b: Operand) {
        self.fuse(op, 0xb8, [sum, a], b);
    }

    /// At most one of the other two may be in memory.
    pub(super) fn fuse_into_factor(&mut self, op: Op, a: u8, b: Operand, c: Operand) {
        match (b, c) {
            (Operand::Register(b), _) => self.fuse(op, 0xa8, [a, b], c),
            (_, Operand::Register(c)) => self.fuse(op, 0x98, [a, c], b),
            _ => unreachable!("an instruction reads one address"),
        }
    }

    /// One of [`CALLED`], on the two vectors at `room` in memory, which are [`ROOM`] bytes apart. No register
    /// keeps its value.
    pub(super) fn call(&mut self, op: Op, out: u8, room: usize) {
        extern "sysv64" fn apply([a, b]: &mut [[f64; ROOM / 8]; 2], function: usize, lanes: usize) {
            a.iter_mut().zip(b).take(lanes).for_each(|(a, b)| *a = CALLED[function].apply([*a, *b, 0.0]));
        }
        let function = CALLED.iter().position(|&called| called == op).filter(|_| self.in_f64);
        let function = function.expect("`f32` code has these spelt out");
        dynasm!(self.code; .arch x64
            ; lea rdi, [rbx + room as i32]; mov esi, function as i32; mov edx, (self.width.bytes() / 8) as i32
            ; mov rax, QWORD apply as *const () as i64; vzeroupper; call rax
        );
        self.load(out, Operand::Memory(Address(Base::Memory, room)));
    }
}

fn twice(bits: u32) -> u64 {
    u64::from(bits) << 32 | u64::from(bits)
}
