//! Control: the main loop, jumps, calls and returns. Frames are data, so deep recursion needs no native stack.

use super::{Arguments, Bits, Frame, Host, Interpreter, Reason, typed};
use crate::{Body, Fault, FuncId, HEADER_SIZE, Location, OBJECT_ALIGNMENT, Op, OpKind, Slot, Type, Value};

/// All frames together hold no more values than this.
const MAX_VALUES: usize = 1 << 26;

/// What an op asks of the main loop.
pub(super) enum Transfer {
    Call(FuncId, Arguments),
    Return(Arguments),
}

impl<H: Host> Interpreter<'_, H> {
    pub(super) fn run(&mut self, function: FuncId, args: Arguments) -> Result<Arguments, Reason> {
        let mut transfer = Transfer::Call(function, args);
        loop {
            transfer = match transfer {
                Transfer::Call(function, args) => self.enter(function, args)?,
                Transfer::Return(results) => match self.frames.last_mut().map(|caller| caller.queued.pop()) {
                    None => return Ok(results),
                    Some(Some((function, args))) => Transfer::Call(function, args),
                    Some(None) => self.resume(&results)?,
                },
            };
        }
    }

    fn enter(&mut self, id: FuncId, args: Arguments) -> Result<Transfer, Reason> {
        let function = &self.module.functions[id];
        if let Some(import) = &function.import {
            let results = self.host.call(
                import,
                &function.signature,
                &typed(&function.signature.params, &args),
                &mut self.memory,
            );
            let results = results.map_err(Reason::Host)?;
            if !self.passes_for(&results, &function.signature.results) {
                return Err(Reason::Host(format!(
                    "`{}.{}` is imported with the wrong type",
                    import.module, import.name
                )));
            }
            return Ok(Transfer::Return(results.iter().map(|result| result.bits()).collect()));
        }
        let body = &function.body;
        if body.is_empty() {
            let visits = self.visits(id, &args)?;
            let caller = self.frames.last_mut().ok_or(Reason::Unreachable)?;
            caller.queued.extend(visits.into_iter().rev());
            return Ok(Transfer::Return(Arguments::new()));
        }
        let base = self.values.len();
        if self.frames.len() >= self.limits.depth || base + body.values.len() > MAX_VALUES {
            return Err(Reason::CallDepth);
        }
        self.values.resize(base + body.values.len(), 0);
        self.owners.truncate(base);
        self.owners.resize(self.values.len(), Default::default());
        self.assign(base, &body.blocks[body.entry()].params, &args);
        let (held, queued) = Default::default();
        self.frames.push(Frame { function: id, block: body.entry(), at: 0, base, held, queued });
        self.proceed()
    }

    fn top(&mut self) -> &mut Frame {
        self.frames.last_mut().expect("an op runs only inside a frame")
    }

    /// Completes the op whose call has returned, and goes on.
    fn resume(&mut self, results: &[Bits]) -> Result<Transfer, Reason> {
        let frame = &self.frames[self.frames.len() - 1];
        let (base, (_, op)) = (frame.base, self.running(frame));
        match op.kind {
            OpKind::Check(fault) => return Err(Reason::Check(fault)),
            OpKind::Alloc(_) | OpKind::AllocDynamic if self.module.runtime.contains_key("__rt_unzeroed") => {
                let size = self.value(base, op.operands[0]);
                self.memory.slice_mut(results[0] as u64, size as u64)?.fill(0);
            }
            _ => {}
        }
        self.assign(base, &op.results, results);
        self.top().at += 1;
        self.proceed()
    }

    pub(super) fn value(&self, base: usize, value: Value) -> Bits {
        self.values[base + value.as_u32() as usize]
    }

    fn gather(&self, base: usize, values: &[Value]) -> Arguments {
        values.iter().map(|&value| self.value(base, value)).collect()
    }

    fn assign(&mut self, base: usize, values: &[Value], bits: &[Bits]) {
        for (value, &bits) in values.iter().zip(bits) {
            self.values[base + value.as_u32() as usize] = bits;
        }
    }

    /// Runs the innermost frame up to its next call or its return.
    fn proceed(&mut self) -> Result<Transfer, Reason> {
        let Frame { function, base, .. } = *self.top();
        let body = &self.module.functions[function].body;
        loop {
            self.limits.fuel = self.limits.fuel.checked_sub(1).ok_or(Reason::OutOfFuel)?;
            let Frame { block, at, .. } = *self.top();
            let id = body.blocks[block].ops[at];
            let op = &body.ops[id];
            let mut first = [0; 3];
            for (slot, &operand) in first.iter_mut().zip(op.operands.as_slice()) {
                *slot = self.value(base, operand);
            }
            let result = match op.kind {
                OpKind::Jump | OpKind::Branch(_) | OpKind::Switch(_) => {
                    let successor = &op.successors[taken(body, op, first[0])];
                    let args = self.gather(base, &successor.args);
                    self.assign(base, &body.blocks[successor.block].params, &args);
                    self.pass_owners(base, &successor.args, &body.blocks[successor.block].params);
                    (self.top().block, self.top().at) = (successor.block, 0);
                    continue;
                }
                OpKind::Return => {
                    let results = self.gather(base, &op.operands);
                    self.frames.pop();
                    self.values.truncate(base);
                    return Ok(Transfer::Return(results));
                }
                OpKind::Call(callee) => return Ok(Transfer::Call(callee, self.gather(base, &op.operands))),
                OpKind::CallValue | OpKind::CallIndirect => {
                    return self.call_indirect(body, op, first[0], self.gather(base, &op.operands[1..]));
                }
                OpKind::Check(fault) if first[0] == 0 => return self.fail(fault, op.location),
                OpKind::Hold => self.top().held.insert(id, first[0]).unwrap_or(0),
                OpKind::Alloc(_) | OpKind::AllocDynamic => {
                    let (size, class_id) = match op.kind {
                        OpKind::Alloc(class) => (first[0], self.module.classes[class].runtime_id.unwrap_or(0).into()),
                        _ => (first[0], first[1]),
                    };
                    match self.module.runtime.get("__rt_allocate") {
                        Some(&allocate) => return Ok(Transfer::Call(allocate, [size, class_id][..].into())),
                        None => self.bump(size, class_id)?,
                    }
                }
                _ => self.execute(body, op, first)?,
            };
            if let Some(value) = op.results.first() {
                self.values[base + value.as_u32() as usize] = result;
                self.note_owners(base, body, op);
            }
            self.top().at += 1;
        }
    }

    fn call_indirect(&self, body: &Body, op: &Op, callee: Bits, mut args: Arguments) -> Result<Transfer, Reason> {
        let (target, mut index) = (&self.module.target, callee);
        let mut params: Vec<Type> = op.operands[1..].iter().map(|&arg| body.ty(arg)).collect();
        if op.kind == OpKind::CallValue {
            let word = target.arch.pointer_size();
            index = self.memory.load(callee as u64, 4)?;
            if self.memory.load(callee as u64 + u64::from(word), word)? != 0 {
                params.push(Type::Ref);
                args.push(callee);
            }
        }
        let slot = (index as u32).checked_sub(target.table_base).filter(|&slot| slot != u32::MAX).map(Slot::from_u32);
        let function = slot.and_then(|slot| self.module.table.get(slot)?.function).ok_or(Reason::BadIndirectCall)?;
        let signature = &self.module.functions[function].signature;
        let machine = |&ty: &Type| self.machine_type(ty);
        let results = op.results.iter().map(|&result| machine(&body.ty(result)));
        if params.iter().map(machine).eq(signature.params.iter().map(machine))
            && results.eq(signature.results.iter().map(machine))
        {
            Ok(Transfer::Call(function, args))
        } else {
            Err(Reason::BadIndirectCall)
        }
    }

    fn fail(&self, fault: Fault, location: Location) -> Result<Transfer, Reason> {
        let &abort = self.module.runtime.get("abort").ok_or(Reason::Check(fault))?;
        let file = self.layout.file_names.get(&location.file).filter(|_| location.is_known());
        let args = [self.layout.messages[&fault], *file.unwrap_or(&0), location.line.into(), location.column.into()];
        // `--use abort=…` may name a function with other parameters. It gets those that are integers or references.
        let params = self.module.functions[abort].signature.params.iter().enumerate();
        let arg = |(index, ty): (usize, &Type)| {
            args.get(index).filter(|_| ty.is_int() || ty.is_ref()).map_or(0, |&arg| arg.into())
        };
        Ok(Transfer::Call(abort, params.map(arg).collect()))
    }

    /// Allocates for a module that has no runtime.
    fn bump(&mut self, size: Bits, class_id: Bits) -> Result<Bits, Reason> {
        let object = (self.heap_end + HEADER_SIZE).next_multiple_of(OBJECT_ALIGNMENT);
        let length = u64::from(u32::try_from(size).map_err(|_| Reason::OutOfMemory)?);
        self.memory.reach(object + length + super::layout::READABLE_BYTES)?;
        self.heap_end = object + length;
        self.memory.slice_mut(object, length)?.fill(0);
        self.memory.store(object - HEADER_SIZE, 8, size << 32 | class_id)?;
        Ok(object.into())
    }
}

/// The index of the successor that a terminator goes to.
fn taken(body: &Body, op: &Op, operand: Bits) -> usize {
    match &op.kind {
        OpKind::Branch(_) => usize::from(operand == 0),
        OpKind::Switch(cases) => {
            let integer = crate::Const::from_bits(body.ty(op.operands[0]), operand).as_int();
            cases.iter().position(|&case| Some(case) == integer).unwrap_or(cases.len())
        }
        _ => 0,
    }
}
