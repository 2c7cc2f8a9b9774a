//! The collector's two builtins, `__visit_globals` and `__visit_members`, while the heap is not lowered.
//!
//! There is no shadow stack yet, so the references that are live in frames count among the globals. So do the owners
//! of the addresses that are live there.

use super::{Arguments, Bits, Frame, Host, Interpreter, Reason};
use crate::{Access, BlockId, Body, Def, FuncId, HEADER_SIZE, Op, SegmentKind, Value, address_sources};
use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashSet;
use smallvec::SmallVec;
use std::collections::BTreeSet;

/// References, or 0 for none. A sum has one from each side.
pub(super) type Owners = [u64; 2];

fn may_keep_alive(body: &Body, value: Value) -> bool {
    body.ty(value).is_ref() || body.ty(value).is_int() && body.as_const(value).is_none()
}

/// For each block of a function, the references and integers that are live at its end.
pub(super) struct LiveReferences(SecondaryMap<BlockId, BTreeSet<Value>>);

impl LiveReferences {
    fn new(body: &Body) -> LiveReferences {
        let mut predecessors = SecondaryMap::<BlockId, Vec<BlockId>>::new();
        let mut homes = SecondaryMap::new();
        let mut pending = Vec::new();
        for &block in body.layout() {
            body.successors(block).iter().for_each(|successor| predecessors[successor.block].push(block));
            for &op in &body.blocks[block].ops {
                homes[op] = Some(block);
                pending.extend(
                    body.ops[op].uses().filter(|&value| may_keep_alive(body, value)).map(|value| (value, block)),
                );
            }
        }
        let mut live_out = SecondaryMap::<BlockId, BTreeSet<Value>>::new();
        let mut seen = FxHashSet::default();
        while let Some((value, block)) = pending.pop() {
            let is_home = match body.values[value].def {
                Def::Result(op) => homes[op] == Some(block),
                def => def == Def::Param(block),
            };
            if !is_home && seen.insert((value, block)) {
                for &predecessor in &predecessors[block] {
                    live_out[predecessor].insert(value);
                    pending.push((value, predecessor));
                }
            }
        }
        LiveReferences(live_out)
    }

    /// Those that are defined before the frame's running op and used after it.
    fn across(&self, body: &Body, frame: &Frame) -> BTreeSet<Value> {
        let mut live = self.0[frame.block].clone();
        for (index, &op) in body.blocks[frame.block].ops.iter().enumerate().skip(frame.at).rev() {
            body.ops[op].results.iter().for_each(|result| _ = live.remove(result));
            live.extend(body.ops[op].uses().filter(|&value| index > frame.at && may_keep_alive(body, value)));
        }
        live
    }
}

type Calls = Vec<(FuncId, Arguments)>;

impl<H: Host> Interpreter<'_, H> {
    fn owners_of(&self, base: usize, body: &Body, value: Value) -> Owners {
        if body.ty(value).is_ref() { [self.value(base, value) as u64, 0] } else { self.owners[base + value.index()] }
    }

    /// After `op` has run in the frame at `base`.
    pub(super) fn note_owners(&mut self, base: usize, body: &Body, op: &Op) {
        self.owners[base + op.results[0].index()] = match *address_sources(self.module, body, op) {
            [only] => self.owners_of(base, body, only),
            [left, right] => match [left, right].map(|source| self.owners_of(base, body, source)) {
                [[0, _], owners] | [owners, [0, _]] => owners,
                [[left, _], [right, _]] => [left, right],
            },
            _ => return,
        };
    }

    pub(super) fn pass_owners(&mut self, base: usize, args: &[Value], params: &[Value]) {
        let owners: SmallVec<[Owners; 8]> = args.iter().map(|arg| self.owners[base + arg.index()]).collect();
        params.iter().zip(owners).for_each(|(param, owners)| self.owners[base + param.index()] = owners);
    }

    /// The calls that stand for a call of a function that has no body.
    pub(super) fn visits(&mut self, function: FuncId, args: &[Bits]) -> Result<Calls, Reason> {
        let is = |name: &str| self.module.runtime.get(name) == Some(&function);
        let mut calls = Calls::new();
        match *args {
            [object, cookie] if is("__visit_members") => self.visit_members(object, cookie, &mut calls)?,
            [cookie] if is("__visit_globals") => self.visit_roots(cookie, &mut calls)?,
            _ => return Err(Reason::Unsupported(format!("`{}` has no body", self.module.functions[function].name))),
        }
        Ok(calls)
    }

    fn visit(&self, reference: Bits, cookie: Bits, calls: &mut Calls) {
        let visit = self.module.runtime.get("__visit").filter(|_| reference != 0);
        calls.extend(visit.map(|&visit| (visit, [reference, cookie][..].into())));
    }

    fn visit_members(&self, object: Bits, cookie: Bits, calls: &mut Calls) -> Result<(), Reason> {
        let (module, address) = (self.module, object as u64);
        let id = self.memory.load(address.wrapping_sub(HEADER_SIZE), 4)? as u32;
        let &class = self.layout.classes.get(&id).ok_or(Reason::Unreachable)?;
        let fields = module.lineage(class).flat_map(|class| &module.classes[class].fields);
        for field in fields.filter(|field| field.access == Access::Ref) {
            let member = self.memory.load(address + u64::from(field.offset), module.target.arch.pointer_size())?;
            self.visit(member, cookie, calls);
        }
        calls.extend(module.classes[class].visitor.map(|visitor| (visitor, [object, cookie][..].into())));
        Ok(())
    }

    fn visit_roots(&mut self, cookie: Bits, calls: &mut Calls) -> Result<(), Reason> {
        let module = self.module;
        for (id, _) in module.globals.iter().filter(|(_, global)| global.ty.is_ref()) {
            self.visit(self.globals[id], cookie, calls);
        }
        for segment in module.data.segments() {
            if let SegmentKind::Object { root: true, .. } = segment.kind {
                self.visit_members((segment.address + HEADER_SIZE).into(), cookie, calls)?;
            }
        }
        for frame in &self.frames {
            let body = &module.functions[frame.function].body;
            let live = self.live.entry(frame.function).or_insert_with(|| LiveReferences::new(body)).across(body, frame);
            let references = live.into_iter().flat_map(|value| self.owners_of(frame.base, body, value)).map(Bits::from);
            references.chain(frame.held.values().copied()).for_each(|reference| self.visit(reference, cookie, calls));
        }
        Ok(())
    }
}
