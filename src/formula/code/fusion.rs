//! Joining a product and the sum that it goes into, which saves a trip through memory and rounds no differently.

use super::op::{Call, Instruction, Op};

/// Each of `registers` must be written at most once. Those in `results` are read after the code has run.
pub(crate) fn fuse(code: &mut Vec<Instruction>, registers: usize, results: impl Iterator<Item = usize>) {
    let (mut readers, mut definitions) = (vec![0; registers], vec![None; registers]);
    results.for_each(|result| readers[result] += 1);
    for Instruction { call, out } in &*code {
        definitions[*out] = Some(*call);
        // Unused places repeat the first.
        let distinct = (0..4).filter(|&n| !call.args[..n].contains(&call.args[n]));
        distinct.for_each(|n| readers[call.args[n]] += 1);
    }
    let mut is_absorbed = vec![false; registers];
    for Instruction { call, .. } in &mut *code {
        let [left, right, ..] = call.args;
        let absorb = |(product, addend): (usize, usize)| {
            let Call { op, args: [p, q, ..] } =
                definitions[product].filter(|_| readers[product] == 1 && left != right)?;
            let fused = match (op, call.op) {
                (Op::Multiply, Op::Add) => Op::MultiplyAdd,
                (Op::Scale, Op::Add) => Op::ScaleAdd,
                (Op::RealMultiply, Op::RealAdd) => Op::RealAddProduct,
                (Op::RealMultiply, Op::RealSubtract) if product == right => Op::RealSubtractProduct,
                _ => return None,
            };
            Some((product, Call::new(fused, &[p, q, addend])))
        };
        if let Some((product, fused)) = [(right, left), (left, right)].into_iter().find_map(absorb) {
            (is_absorbed[product], *call) = (true, fused);
        }
    }
    code.retain(|instruction| !is_absorbed[instruction.out]);
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_product_is_absorbed_only_if_nothing_else_reads_it() {
        let instruction = |op, args: &[usize], out| Instruction { call: Call::new(op, args), out };
        let code = vec![instruction(Op::Multiply, &[0, 1], 3), instruction(Op::Add, &[3, 2], 4)];
        let fused = |results: &[usize]| {
            let mut code = code.clone();
            fuse(&mut code, 5, results.iter().copied());
            code
        };
        assert_eq!(fused(&[4]), [instruction(Op::MultiplyAdd, &[0, 1, 2], 4)]);
        assert_eq!(fused(&[3, 4]), code);
    }
}
