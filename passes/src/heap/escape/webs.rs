//! Finds the names of a function, groups them into webs, and sorts out their uses.

use super::{Tracers, without_path};
use crate::analysis::Cfg;
use asx_ir::{BinaryOp, BlockId, Body, ClassId, Compare, Memory, Module, Op, OpId, OpKind, Place, Value, ids};
use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;
use std::collections::BTreeMap;

const MOST_FIELDS: usize = 48;

ids! {
    NameId = "name";
}

/// Why a web's objects stay as they are.
#[derive(Clone, Copy)]
pub enum Reason {
    Size,
    Class,
    Tracer,
    Overlap,
    ManyFields,
    /// This op needs the object, and no path that matters avoids it.
    Escapes(OpId),
    /// It escapes at this op, and testing whether it has would cost more than making it.
    Costly(OpId),
    Merged,
    Budget,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum UseKind {
    /// A load, or a look at the header.
    Read,
    Write,
    /// A comparison, or `mir.keep_alive`.
    Neutral,
    /// An argument for a parameter of the same web, along the edge of this number.
    Move(usize, NameId),
    Escape,
}

#[derive(Clone, Copy)]
pub struct Use {
    pub block: BlockId,
    pub op: OpId,
    pub kind: UseKind,
}

pub struct Name {
    pub value: Value,
    pub home: BlockId,
    pub web: usize,
    /// Grouped by block, and in order there.
    pub uses: Vec<Use>,
    /// For a parameter, what comes in that is no name of its web.
    pub others: State,
}

/// A name, or an address at a known distance from one.
#[derive(Clone, Copy)]
pub struct Pointer {
    pub name: NameId,
    pub offset: i64,
}

/// The set of things that a name may stand for at some point.
pub type State = u8;
pub const VIRTUAL: State = 1;
pub const NULL: State = 2;
pub const REAL: State = 4;

pub struct Field {
    pub memory: Memory,
    pub is_written: bool,
}

pub struct Web {
    pub class: ClassId,
    pub size: u64,
    pub names: Vec<NameId>,
    pub allocations: Vec<OpId>,
    /// By offset. Each `memory` is the access that initializes it.
    pub fields: BTreeMap<u64, Field>,
    pub refusal: Option<Reason>,
    /// At how many ops an object may have to be made.
    pub made_at: usize,
}

#[derive(Default)]
pub struct Webs {
    pub list: Vec<Web>,
    pub names: PrimaryMap<NameId, Name>,
    pointers: SecondaryMap<Value, Option<Pointer>>,
    /// Each use's state before its op, and whether the op needs the object. If missing, it is virtual and does not.
    pub states: FxHashMap<(OpId, NameId), (State, bool)>,
}

impl Webs {
    pub fn new(body: &Body, module: &Module, cfg: &Cfg, tracers: &Tracers) -> Webs {
        let mut webs = Webs::default();
        webs.find_names(body, cfg);
        for web in webs.list.iter_mut().filter(|web| tracers.traces(web.class)) {
            web.refusal = Some(Reason::Tracer);
        }
        for &block in cfg.reverse_postorder() {
            body.blocks[block].ops.iter().for_each(|&op| webs.add_uses(body, module, block, op));
        }
        webs
    }

    pub fn of(&self, value: Value) -> Option<Pointer> {
        self.pointers[value]
    }

    fn add_name(&mut self, value: Value, home: BlockId, web: usize) -> NameId {
        let name = self.names.push(Name { value, home, web, uses: Vec::new(), others: 0 });
        self.pointers[value] = Some(Pointer { name, offset: 0 });
        name
    }

    /// A parameter takes the class and size of the first allocation that reaches it. To others it is an escape.
    fn find_names(&mut self, body: &Body, cfg: &Cfg) {
        let mut targets = FxHashMap::<Value, Vec<(BlockId, Value)>>::default();
        let mut allocations = Vec::new();
        for &block in cfg.reverse_postorder() {
            for &id in &body.blocks[block].ops {
                let op = &body.ops[id];
                if let OpKind::Alloc(class) = op.kind
                    && let Some(size) = constant(body, op.operands[0]).and_then(|size| u64::try_from(size).ok())
                    && size < 1 << 20
                {
                    allocations.push((block, id, class, size));
                }
                for to in &op.successors {
                    let pairs = to.args.iter().zip(&body.blocks[to.block].params);
                    for (&argument, &param) in pairs.filter(|(argument, _)| body.ty(**argument).is_ref()) {
                        targets.entry(argument).or_default().push((to.block, param));
                    }
                }
            }
        }
        // Until the groups are known, a name's `web` is the number of the allocation that reached it first.
        let mut groups = petgraph::unionfind::UnionFind::new(allocations.len());
        let kind = |number: usize| (allocations[number].2, allocations[number].3);
        for (number, &(block, op, ..)) in allocations.iter().enumerate() {
            let mut pending = vec![(block, body.ops[op].results[0])];
            while let Some((home, value)) = pending.pop() {
                match self.pointers[value].map(|known| self.names[known.name].web) {
                    Some(other) if kind(other) == kind(number) => _ = groups.union(other, number),
                    Some(_) => {}
                    None => {
                        self.add_name(value, home, number);
                        pending.extend(targets.get(&value).into_iter().flatten());
                    }
                }
            }
        }
        let mut numbers = FxHashMap::default();
        for (id, name) in &mut self.names {
            let (_, op, class, size) = allocations[name.web];
            name.web = *numbers.entry(groups.find_mut(name.web)).or_insert_with(|| {
                let (names, allocations, fields) = Default::default();
                self.list.push(Web { class, size, names, allocations, fields, refusal: None, made_at: 0 });
                self.list.len() - 1
            });
            self.list[name.web].names.push(id);
            self.list[name.web].allocations.extend((body.ops[op].results[0] == name.value).then_some(op));
        }
    }

    fn add_uses(&mut self, body: &Body, module: &Module, block: BlockId, id: OpId) {
        let op = &body.ops[id];
        if let Some(derived) = self.derived(body, op) {
            self.pointers[op.results[0]] = Some(derived);
            return;
        }
        for (position, &operand) in op.operands.iter().enumerate() {
            let Some(pointer) = self.of(operand) else { continue };
            let kind = match op.kind {
                OpKind::Load(_) | OpKind::Store(_) if position == 0 => self.add_access(body, module, op, pointer),
                OpKind::ClassIdOf | OpKind::SizeOf => UseKind::Read,
                OpKind::KeepAlive => UseKind::Neutral,
                OpKind::Compare(Compare::Eq | Compare::Ne) if pointer.offset == 0 => UseKind::Neutral,
                _ => UseKind::Escape,
            };
            self.names[pointer.name].uses.push(Use { block, op: id, kind });
        }
        for (edge, to) in op.successors.iter().enumerate() {
            for (&argument, &param) in to.args.iter().zip(&body.blocks[to.block].params) {
                let moved = self.moved(argument, param);
                if let Some(pointer) = self.of(argument) {
                    let kind = moved.map_or(UseKind::Escape, |target| UseKind::Move(edge, target));
                    self.names[pointer.name].uses.push(Use { block, op: id, kind });
                }
                if let Some(target) = self.of(param).filter(|_| moved.is_none()) {
                    let is_null = body.as_const(argument) == Some(asx_ir::Const::NULL);
                    self.names[target.name].others |= if is_null { NULL } else { REAL };
                }
            }
        }
    }

    /// The parameter's name, if the argument is a name of the same web.
    pub fn moved(&self, argument: Value, param: Value) -> Option<NameId> {
        let (from, to) = (self.of(argument)?.name, self.of(param)?.name);
        (self.names[from].web == self.names[to].web).then_some(to)
    }

    /// Where the result points, if the op only converts or offsets a pointer.
    pub fn derived(&self, body: &Body, op: &Op) -> Option<Pointer> {
        let base = self.of(*op.operands.first()?)?;
        match op.kind {
            OpKind::RefToAddress => Some(base),
            OpKind::AddressToRef if base.offset == 0 => Some(base),
            OpKind::Binary(BinaryOp::Add) => {
                let offset = base.offset.checked_add(constant(body, op.operands[1])?)?;
                (0..1 << 20).contains(&offset).then_some(Pointer { offset, ..base })
            }
            _ => None,
        }
    }

    fn add_access(&mut self, body: &Body, module: &Module, op: &Op, base: Pointer) -> UseKind {
        let web = &mut self.list[self.names[base.name].web];
        let size = |memory: &Memory| u64::from(memory.access.size(module.target.arch));
        let Some(memory) = flattened(body, module, op, base).filter(|memory| memory.offset + size(memory) <= web.size)
        else {
            return UseKind::Escape;
        };
        let is_written = matches!(op.kind, OpKind::Store(_));
        if let Some((_, below)) = web.fields.range_mut(..memory.offset + size(&memory)).next_back()
            && below.memory.offset + size(&below.memory) > memory.offset
        {
            let shape = |memory: &Memory| (memory.offset, size(memory), memory.access.ty());
            if shape(&below.memory) != shape(&memory) {
                web.refusal.get_or_insert(Reason::Overlap);
            } else if below.memory.place != memory.place {
                below.memory.place = Place::Raw;
            }
            below.is_written |= is_written;
        } else if web.fields.len() < MOST_FIELDS {
            web.fields.insert(memory.offset, Field { memory, is_written });
        } else {
            web.refusal.get_or_insert(Reason::ManyFields);
        }
        if is_written { UseKind::Write } else { UseKind::Read }
    }
}

fn constant(body: &Body, value: Value) -> Option<i64> {
    body.as_const(value)?.as_int()
}

/// The load or store as an access at a constant offset from the object, if it is one.
pub fn flattened(body: &Body, module: &Module, op: &Op, base: Pointer) -> Option<Memory> {
    let (memory, index) = match op.kind {
        OpKind::Load(memory) => (memory, op.operands.get(1)),
        OpKind::Store(memory) => (memory, op.operands[..op.operands.len() - 1].get(1)),
        _ => return None,
    };
    let index = index.map_or(Some(0), |&index| constant(body, index))?;
    let element = u32::try_from(base.offset + index * i64::from(memory.access.size(module.target.arch))).ok()?;
    let offset = u32::try_from(memory.offset).ok()?.checked_add(element)?;
    Some(Memory { offset: offset.into(), in_bounds: true, ..memory })
}

impl Reason {
    pub fn describe(self, body: &Body, module: &Module) -> String {
        match self {
            Reason::Size => "its size is not a small constant".into(),
            Reason::Class => "its class is not a constant".into(),
            Reason::Tracer => "it keeps other objects alive through `__visit`".into(),
            Reason::Overlap => "the same bytes of it are used as different types".into(),
            Reason::ManyFields => format!("it has more than {MOST_FIELDS} fields in use"),
            Reason::Escapes(op) => escape(&body.ops[op], module),
            Reason::Costly(op) => {
                format!("{}, and delaying it until then would not pay", escape(&body.ops[op], module))
            }
            Reason::Merged => "it shares a variable with objects from elsewhere".into(),
            Reason::Budget => "the function has too many long-lived objects to follow".into(),
        }
    }
}

fn escape(op: &Op, module: &Module) -> String {
    match op.kind {
        OpKind::Call(callee) => format!("it is passed to {}", without_path(&module.functions[callee].name)),
        OpKind::CallValue | OpKind::CallIndirect => "it is passed to an indirect call".into(),
        OpKind::Return => "it is returned".into(),
        OpKind::GlobalSet(global) => format!("it is stored in {}", without_path(&module.globals[global].name)),
        OpKind::Store(_) if op.operands.len() == 2 => "it is stored in another object".into(),
        OpKind::Store(_) => "it is stored in an array, or written at an index that is not constant".into(),
        OpKind::Load(_) => "it is read at an index that is not constant".into(),
        OpKind::Jump | OpKind::Branch(_) | OpKind::Switch(_) | OpKind::Select => {
            "more than one variable may refer to it".into()
        }
        _ => "its address is used".into(),
    }
}
