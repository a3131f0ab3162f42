//! The bytes of vector instructions: VEX for AVX2, and EVEX for AVX-512.

use super::Width;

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

/// As Intel's manual lists it.
#[derive(Clone, Copy)]
pub(super) struct Opcode {
    /// 1 for 0F, 2 for 0F38 and 3 for 0F3A.
    map: u8,
    /// 0 for none, 1 for 66 and 2 for F3.
    prefix: u8,
    is_wide: bool,
    byte: u8,
    /// The mask register that it works under, or 0.
    mask: u8,
}

impl Opcode {
    /// One that begins 0F, whose `pd` form has the prefix 66.
    pub(super) fn float(byte: u8, in_f64: bool) -> Self {
        Self { map: 1, prefix: in_f64.into(), is_wide: in_f64, byte, mask: 0 }
    }

    pub(super) fn with_66(map: u8, byte: u8, is_wide: bool) -> Self {
        Self { map, prefix: 1, is_wide, byte, mask: 0 }
    }

    pub(super) fn with_f3(map: u8, byte: u8, is_wide: bool) -> Self {
        Self { map, prefix: 2, is_wide, byte, mask: 0 }
    }

    pub(super) fn under(self, mask: u8) -> Self {
        Self { mask, ..self }
    }

    /// With the registers of the fields `reg` and `vvvv`, and then the last operand. An unused `vvvv` is 0.
    pub(super) fn encode(
        self,
        width: Width,
        [reg, vvvv]: [u8; 2],
        last: Operand,
        code: &mut impl Extend<u8>,
    ) {
        let Self { map, prefix, is_wide, byte, mask } = self;
        let (rm, offset) = match last {
            Operand::Register(register) => (register, None),
            Operand::Memory(Address(base, offset)) => (base as u8, Some(offset)),
        };
        // The high bits of register numbers are stored inverted.
        let high = |register: u8, bit: u8| !register >> bit & 1;
        let first = high(reg, 3) << 7 | high(rm, 4) << 6 | high(rm, 3) << 5 | map;
        let second = u8::from(is_wide) << 7 | (!vvvv & 15) << 3 | 4 | prefix;
        match width {
            Width::Avx2 => code.extend([0xc4, first, second, byte]),
            Width::Avx512 => {
                code.extend([0x62, first | high(reg, 4) << 4, second, 0x40 | high(vvvv, 4) << 3 | mask, byte])
            }
        }
        // EVEX counts a short offset in vectors.
        let (registers, unit) =
            ((reg & 7) << 3 | rm & 7, if width == Width::Avx512 { width.bytes() } else { 1 });
        match offset {
            None => code.extend([0xc0 | registers]),
            Some(offset) if offset / unit < 128 => code.extend([0x40 | registers, (offset / unit) as u8]),
            Some(offset) => code.extend([0x80 | registers].into_iter().chain((offset as u32).to_le_bytes())),
        }
    }
}
