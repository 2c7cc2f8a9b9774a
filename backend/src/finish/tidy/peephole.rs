//! Rewrites of neighbouring instructions, and removal of code that is never reached.

use crate::finish::program::{Function, Step};
use wasm_encoder::Instruction::{self, *};

/// The comparison that holds exactly when this one does not.
fn negated(instruction: &Instruction) -> Option<Instruction<'static>> {
    macro_rules! opposites {
        ($($a:ident $b:ident,)*) => {
            match instruction { $($a => Some($b), $b => Some($a),)* _ => None }
        };
    }
    opposites! {
        I32Eq I32Ne, I32LtS I32GeS, I32LtU I32GeU, I32GtS I32LeS, I32GtU I32LeU, F32Eq F32Ne,
        I64Eq I64Ne, I64LtS I64GeS, I64LtU I64GeU, I64GtS I64LeS, I64GtU I64LeU, F64Eq F64Ne,
    }
}

fn gives_a_bit(instruction: &Instruction) -> bool {
    negated(instruction).is_some()
        || matches!(instruction, I32Eqz | I64Eqz | F32Lt | F32Le | F32Gt | F32Ge | F64Lt | F64Le | F64Gt | F64Ge)
}

/// How many of the last instructions to take away, and what to put in their place. The latest comes first.
fn rule<'a>(last: [&Instruction<'a>; 3], reads: &mut [u32]) -> Option<(usize, Option<Instruction<'a>>)> {
    Some(match last {
        [&LocalGet(read), &LocalSet(written), _] if read == written => {
            reads[read as usize] -= 1;
            (2, Some(LocalTee(read)))
        }
        [&LocalSet(written), &LocalGet(read), _] if read == written => {
            reads[read as usize] -= 1;
            (2, None)
        }
        [&LocalTee(local), ..] if reads[local as usize] == 0 => (1, None),
        [&LocalSet(local), ..] if reads[local as usize] == 0 => (1, Some(Drop)),
        [Drop, &LocalTee(local), _] => (2, Some(LocalSet(local))),
        [Drop, &LocalGet(local), _] => {
            reads[local as usize] -= 1;
            (2, None)
        }
        [Drop, I32Const(_) | I64Const(_) | F32Const(_) | F64Const(_), _] => (2, None),
        [I32Eq, I32Const(0), _] => (2, Some(I32Eqz)),
        [I64Eq, I64Const(0), _] => (2, Some(I64Eqz)),
        [I32And, I32Const(1), bit] | [I32Ne, I32Const(0), bit] | [I32Eqz, I32Eqz, bit] if gives_a_bit(bit) => (2, None),
        [I32Xor, I32Const(1), bit] if gives_a_bit(bit) => (2, Some(I32Eqz)),
        [I32Eqz, comparison, _] => (2, Some(negated(comparison)?)),
        [test @ (BrIf(_) | If(_) | Select), I32Eqz, I32Eqz]
        | [test @ (BrIf(_) | If(_) | Select), I32Ne, I32Const(0)] => (3, Some(test.clone())),
        _ => return None,
    })
}

pub fn run(function: &mut Function) {
    let mut reads = vec![0; function.ty.params().len() + function.locals.len()];
    for step in &function.code {
        if let LocalGet(local) = step.instruction {
            reads[local as usize] += 1;
        }
    }
    let mut code: Vec<Step> = Vec::with_capacity(function.code.len());
    // How many constructs have been opened in code that is never reached.
    let mut skipping = None;
    for step in std::mem::take(&mut function.code) {
        skipping = match (skipping, &step.instruction) {
            (None, _) | (Some(0), End | Else) => None,
            (Some(depth), End) => Some(depth - 1),
            (Some(depth), Block(_) | Loop(_) | If(_)) => Some(depth + 1),
            (depth, _) => depth,
        };
        if skipping.is_some() {
            continue;
        }
        skipping = matches!(step.instruction, Unreachable | Return | Br(_) | BrTable(..)).then_some(0);
        let location = step.location;
        code.push(step);
        loop {
            let back = |distance| code.len().checked_sub(distance).map_or(&Nop, |index| &code[index].instruction);
            let Some((count, replacement)) = rule([back(1), back(2), back(3)], &mut reads) else { break };
            code.truncate(code.len() - count);
            code.extend(replacement.map(|instruction| Step { instruction, location }));
        }
    }
    function.code = code;
}
