//! Reads the linked code, and puts instructions in the place of each call of a placeholder.

use super::host::{inward, outward};
use super::program::{Function, Program, Step};
use super::support::Support;
use super::{instructions, line_table};
use crate::Error;
use crate::lines::Lines;
use crate::object::Object;
use crate::placeholder::{FUNCTION_PREFIX, Placeholder, Placeholders, WIDE_PRODUCT, function_symbol};
use asx_ir::Location;
use rustc_hash::FxHashMap;
use std::convert::Infallible;
use wasm_encoder::reencode::{self, Reencode};
use wasm_encoder::{BlockType, FuncType, Instruction, MemArg, RefType, ValType};
use wasmparser::FunctionBody;

/// Gives every access its natural alignment, which to an engine is only a hint.
struct Aligned;

impl Reencode for Aligned {
    type Error = Infallible;

    fn mem_arg(&mut self, arg: wasmparser::MemArg) -> Result<MemArg, reencode::Error> {
        Ok(MemArg { offset: arg.offset, align: arg.max_align.into(), memory_index: 0 })
    }
}

impl<'a> Program<'a> {
    pub fn decode(&mut self, bytes: &'a [u8], placeholders: &Placeholders, lines: Option<&Lines>) -> Result<(), Error> {
        let (module, linked) = (self.module, Object::read(bytes)?);
        self.declare_globals()?;
        let with_body = module.functions.iter().filter(|(_, function)| !function.body.is_empty());
        let by_symbol: FxHashMap<_, _> = with_body.map(|(id, _)| (function_symbol(module, id), id)).collect();
        for (symbol, ty) in linked.defined() {
            let id = by_symbol.get(*symbol);
            let name = id.map_or(symbol.trim_start_matches(FUNCTION_PREFIX), |&id| &module.functions[id].name);
            let index = self.add_code(name.to_owned(), ty.clone(), Vec::new(), Vec::new());
            self.indices.extend(id.map(|&id| (id, index)));
        }

        // What stands for a call of each of the linked functions.
        let mut calls = Vec::new();
        for (symbol, ty) in linked.undefined() {
            calls.push(match placeholders.get(*symbol) {
                Some(placeholder) => self.expand(placeholder, ty)?,
                None if *symbol == WIDE_PRODUCT => vec![Instruction::Call(self.support(Support::WideProduct))],
                None => return Err(Error::internal(format!("the linked code needs {symbol}"))),
            });
        }
        calls.extend((0..linked.bodies.len() as u32).map(|index| vec![Instruction::Call(index)]));

        let positions = lines.map(|lines| line_table::read(&linked.custom, lines)).transpose();
        let positions = positions.map_err(Error::internal)?.unwrap_or_default();
        for (function, body) in self.functions.iter_mut().zip(&linked.bodies) {
            let first = (body.range().start - linked.code_start) as u64;
            let mut positions = positions[positions.partition_point(|&(offset, _)| offset < first)..].iter().peekable();
            let mut location = Location::NONE;
            let locate = |offset: usize| {
                while let Some(next) = positions.next_if(|next| next.0 <= (offset - linked.code_start) as u64) {
                    location = next.1;
                }
                location
            };
            decode_body(function, body, &calls, locate)?;
        }
        Ok(())
    }

    fn expand(&mut self, placeholder: &Placeholder, ty: &FuncType) -> Result<Vec<Instruction<'a>>, Error> {
        use Instruction::*;
        let i31 = ValType::Ref(RefType::I31REF);
        Ok(match placeholder {
            Placeholder::Instruction(op) => vec![instructions::of(op)?],
            Placeholder::Trapping(name) => vec![instructions::named(name)?],
            Placeholder::Nothing => Vec::new(),
            Placeholder::Trap => vec![Unreachable],
            Placeholder::GlobalGet(id) => {
                [vec![GlobalGet(id.as_u32())], inward(self.globals[id.as_u32() as usize].ty)].concat()
            }
            Placeholder::GlobalSet(id) => {
                [outward(self.globals[id.as_u32() as usize].ty), vec![GlobalSet(id.as_u32())]].concat()
            }
            Placeholder::Import(id) => vec![Call(self.inner_function(*id)?)],
            Placeholder::CallIndirect => {
                let params = &ty.params()[..ty.params().len() - 1];
                let callee = FuncType::new(params.iter().copied(), ty.results().iter().copied());
                vec![CallIndirect { type_index: self.types.insert_full(callee).0 as u32, table_index: 0 }]
            }
            Placeholder::Copy => vec![self.bulk_operation(Support::Copy)],
            Placeholder::Fill => vec![self.bulk_operation(Support::Fill)],
            Placeholder::Null => match ty.results() {
                [ValType::Ref(ty)] => vec![RefNull(ty.heap_type)],
                _ => return Err(Error::internal("a null that is no reference")),
            },
            Placeholder::IsNull => vec![RefIsNull],
            Placeholder::Select => vec![TypedSelect(ty.results()[0])],
            Placeholder::RefEq => vec![Call(self.support(Support::RefEq))],
            Placeholder::RefFunc(id) => vec![RefFunc(self.inner_function(*id)?)],
            Placeholder::I31New => [vec![RefI31], inward(i31)].concat(),
            Placeholder::I31Get => [outward(i31), vec![I31GetS]].concat(),
        })
    }
}

fn decode_body<'a>(
    function: &mut Function<'a>,
    body: &FunctionBody<'a>,
    calls: &[Vec<Instruction<'a>>],
    mut locate: impl FnMut(usize) -> Location,
) -> Result<(), Error> {
    for group in body.get_locals_reader()? {
        let (count, ty) = group?;
        function.locals.extend(std::iter::repeat_n(Aligned.val_type(ty)?, count as usize));
    }
    let mut operators = body.get_operators_reader()?;
    let mut falls_off = false;
    while !operators.eof() {
        let (operator, offset) = operators.read_with_offset()?;
        let location = locate(offset);
        let instruction = match Aligned.instruction(operator)? {
            Instruction::Call(callee) => {
                let expansion = calls[callee as usize].iter().cloned();
                function.code.extend(expansion.map(|instruction| Step { instruction, location }));
                continue;
            }
            // LLVM gives a block results only if it ends the function and its end is never reached.
            Instruction::Block(ty) => {
                falls_off |= !matches!(ty, BlockType::Empty);
                Instruction::Block(BlockType::Empty)
            }
            Instruction::Loop(ty) => {
                falls_off |= !matches!(ty, BlockType::Empty);
                Instruction::Loop(BlockType::Empty)
            }
            Instruction::GlobalGet(_) | Instruction::GlobalSet(_) | Instruction::CallIndirect { .. } => {
                return Err(Error::internal(format!("{} uses the linker's stack or table", function.name)));
            }
            instruction => instruction,
        };
        function.code.push(Step { instruction, location });
    }
    function.code.pop();
    function.code.extend(falls_off.then_some(Step { instruction: Instruction::Unreachable, location: Location::NONE }));
    Ok(())
}
