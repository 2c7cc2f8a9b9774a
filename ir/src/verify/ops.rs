//! Verifies one op against its declaration: its level, shape, attributes and types.

use super::{address_limit, all_fit, check_callee, check_class, check_location, fits, require};
use crate::text::Printer;
use crate::wasm::{Immediates, WasmOp};
use crate::{
    ArrayLayout, BinaryOp, Body, ClassId, Const, Conversion, Element, FuncId, Function, HeapType, HostOp, HostRef,
    Label, Memory, Module, Op, OpId, OpKind, Place, Shape, Type, Value, Var,
};
use rustc_hash::{FxHashMap, FxHashSet};

type Checked = Result<(), String>;

pub(super) struct OpChecker<'a> {
    module: &'a Module,
    function: &'a Function,
    body: &'a Body,
    vars: FxHashMap<Var, (Type, Option<ClassId>)>,
    /// The op of each label so far, while the walk is inside it.
    labels: FxHashMap<Label, Option<OpId>>,
}

/// Gives the constant's type.
pub(super) fn check_constant(module: &Module, constant: Const) -> Result<Type, String> {
    if let Const::Ref(address) = constant {
        require!(address < address_limit(module), "the reference lies outside memory");
    }
    Ok(constant.ty())
}

fn converts(conversion: Conversion, from: Type, to: Type) -> bool {
    conversion.fold(Const::zero(from), to).is_some()
}

impl<'a> OpChecker<'a> {
    pub fn new(module: &'a Module, function: FuncId) -> OpChecker<'a> {
        let function = &module.functions[function];
        OpChecker { module, function, body: &function.body, vars: FxHashMap::default(), labels: FxHashMap::default() }
    }

    pub fn leave(&mut self, label: Label) {
        self.labels.insert(label, None);
    }

    /// Ops must come in the order of the text. `parent` is the op whose region holds this one.
    pub fn check(&mut self, id: OpId, parent: Option<OpId>) -> Checked {
        let op = &self.body.ops[id];
        let level = self.module.level;
        require!(op.kind.exists_at(level), "`{}` is not allowed at the level {}", op.kind.name(), level.name());
        check_location(self.module, op.location)?;
        let may_wrap = matches!(op.kind, OpKind::Binary(BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul | BinaryOp::Shl));
        require!(may_wrap || op.no_wrap == Default::default(), "only add, sub, mul and shl take `nsw` and `nuw`");
        self.check_edges(op)?;
        if op.kind.info().name.starts_with("hir.") {
            self.check_hir(id, parent)?
        } else {
            self.check_mir(op)?
        }
        op.kind.fixed_results(self.module).map_or(Ok(()), |types| self.gives(op, &types))
    }

    fn types(&self, values: &[Value]) -> impl ExactSizeIterator<Item = Type> {
        values.iter().map(|&value| self.body.ty(value))
    }

    fn expect(&self, what: &str, values: &[Value], wanted: &[Type]) -> Checked {
        let printer = Printer::new(self.module);
        require!(
            all_fit(self.types(values), wanted),
            "{what} must be ({}), but are ({})",
            printer.types(wanted.iter().copied()),
            printer.types(self.types(values))
        );
        Ok(())
    }

    fn takes(&self, op: &Op, wanted: &[Type]) -> Checked {
        self.expect("the operands", &op.operands, wanted)
    }

    fn gives(&self, op: &Op, types: &[Type]) -> Checked {
        let declared: Vec<Type> = self.types(&op.results).collect();
        let printer = Printer::new(self.module);
        require!(
            all_fit(types.iter().copied(), &declared),
            "the results must be ({}), but are ({})",
            printer.types(types.iter().copied()),
            printer.types(declared)
        );
        Ok(())
    }

    fn first(&self, op: &Op) -> Result<Type, String> {
        self.types(&op.operands).next().ok_or_else(|| format!("the op's signature is {}", op.kind.info().signature))
    }

    fn result(&self, op: &Op) -> Result<Type, String> {
        require!(op.results.len() == 1, "the op has one result");
        Ok(self.body.ty(op.results[0]))
    }

    /// The type of the first operand, which must be an integer or else a float.
    fn number(&self, op: &Op, is_float: bool) -> Result<Type, String> {
        let ty = self.first(op)?;
        let (suits, kind) = if is_float { (ty.is_float(), "floats") } else { (ty.is_int(), "integers") };
        require!(suits, "`{}` takes {kind}, not {}", op.kind.name(), Printer::new(self.module).ty(ty));
        Ok(ty)
    }

    /// The type that the first operand should have, if it may be a reference or an address.
    fn pointer(&self, op: &Op) -> Result<Type, String> {
        Ok(if self.first(op)?.is_ref() { Type::Ref } else { self.module.target.arch.address_type() })
    }

    fn check_edges(&self, op: &Op) -> Checked {
        let (regions, successors) = match &op.kind {
            OpKind::If | OpKind::Try => (2, 0),
            OpKind::Block(_) | OpKind::Loop(_) => (1, 0),
            OpKind::Jump => (0, 1),
            OpKind::Branch(_) => (0, 2),
            OpKind::Switch(cases) => (0, cases.len() + 1),
            _ => (0, 0),
        };
        require!(op.regions.len() == regions, "the op needs {regions} regions, but has {}", op.regions.len());
        let count = op.successors.len();
        require!(count == successors, "the op needs {successors} successors, but has {count}");
        for (index, &region) in op.regions.iter().enumerate() {
            let wanted: &[Type] = if op.kind == OpKind::Try && index == 1 { &[Type::Ref] } else { &[] };
            let block = self.body.regions[region].blocks[0];
            self.expect("the parameters of its region", &self.body.blocks[block].params, wanted)?;
        }
        op.successors.iter().try_for_each(|successor| {
            let params: Vec<Type> = self.types(&self.body.blocks[successor.block].params).collect();
            self.expect("the arguments of a successor", &successor.args, &params)
        })
    }

    fn check_cases(&self, op: &Op, mut cases: impl Iterator<Item = i64>) -> Checked {
        let ty = self.number(op, false)?;
        let mut seen = FxHashSet::default();
        cases.try_for_each(|case| {
            require!(Const::int(ty, case).as_int() == Some(case), "case {case} is not a signed 32-bit integer");
            require!(seen.insert(case), "case {case} is listed twice");
            Ok(())
        })?;
        self.takes(op, &[ty])
    }

    fn var(&self, var: Var) -> Result<(Type, Option<ClassId>), String> {
        self.vars.get(&var).copied().ok_or_else(|| "the variable is not declared above".to_owned())
    }

    /// The types that a break to `label` passes.
    fn label(&self, label: Label) -> Result<Vec<Type>, String> {
        let target = self.labels.get(&label).copied().flatten().ok_or("the op is not inside that label")?;
        Ok(self.types(&self.body.ops[target].results).collect())
    }

    fn managed(&self, class: ClassId) -> Result<&'a crate::Class, String> {
        let class = check_class(self.module, class)?;
        require!(class.runtime_id.is_some(), "class `{}` is unmanaged", class.name);
        Ok(class)
    }

    fn field(&self, class: ClassId, field: u32) -> Result<Type, String> {
        let class = check_class(self.module, class)?;
        let found = class.fields.get(field as usize).map(|field| field.access.ty());
        found.ok_or_else(|| format!("class `{}` has no field {field} of its own", class.name))
    }

    /// The class's own first fields must have these types.
    fn starts_with(&self, class: ClassId, types: &[Type]) -> Checked {
        let class = check_class(self.module, class)?;
        let own = class.fields.iter().take(types.len()).map(|field| field.access.ty());
        let wanted = || Printer::new(self.module).types(types.iter().copied());
        require!(all_fit(own, types), "class `{}` must start with fields of the types ({})", class.name, wanted());
        Ok(())
    }

    fn array(&self, element: Element) -> Checked {
        let fields = [Type::Ref, self.module.target.arch.address_type(), Type::I32, Type::I32];
        let count = match element.layout {
            ArrayLayout::Growable => 4,
            ArrayLayout::View => 3,
            ArrayLayout::Inline => 0,
        };
        self.starts_with(element.class, &fields[..count])
    }

    fn check_hir(&mut self, id: OpId, parent: Option<OpId>) -> Checked {
        use Type::{I32, Ref};
        let op = &self.body.ops[id];
        match op.kind {
            OpKind::Declare { var, ty, cell } => {
                super::check_type(self.module, ty)?;
                if let Some(cell) = cell {
                    self.managed(cell)?;
                    require!(fits(self.field(cell, 0)?, ty), "the cell's field does not have the variable's type");
                }
                let earlier = self.vars.insert(var, (ty, cell));
                require!(earlier.is_none_or(|it| it == (ty, cell)), "the variable is declared differently above");
                self.takes(op, &[])
            }
            OpKind::Get(var) => self.takes(op, &[]).and(self.gives(op, &[self.var(var)?.0])),
            OpKind::Set(var) => self.takes(op, &[self.var(var)?.0]),
            OpKind::Cell(var) => {
                require!(self.var(var)?.1.is_some(), "the variable has no cell");
                self.takes(op, &[])
            }
            OpKind::If => self.takes(op, &[I32]),
            OpKind::Block(label) | OpKind::Loop(label) => {
                require!(self.labels.insert(label, Some(id)).is_none(), "the label is defined twice");
                self.takes(op, &[])
            }
            OpKind::Yield => {
                let parent = parent.ok_or("a function ends in `mir.return`, not `hir.yield`")?;
                self.takes(op, &self.types(&self.body.ops[parent].results).collect::<Vec<_>>())
            }
            OpKind::Break(label) => self.takes(op, &self.label(label)?),
            OpKind::BreakTable { ref cases, default } => {
                for label in cases.iter().map(|&(_, label)| label).chain([default]) {
                    require!(self.label(label)?.is_empty(), "the labels of a table cannot have results");
                }
                self.check_cases(op, cases.iter().map(|&(case, _)| case))
            }
            OpKind::Throw { .. } => self.takes(op, &[Ref]),
            OpKind::New(class) => self.managed(class).and(self.takes(op, &[])),
            OpKind::Closure(class) => {
                let class = self.managed(class)?;
                let (Shape::Closure(slot), Some(base)) = (class.shape, class.base) else {
                    return Err(format!("class `{}` needs the shape `closure` and a base", class.name));
                };
                require!(self.module.table[slot].function.is_some(), "the closure's slot holds no function");
                self.starts_with(base, &[I32, self.module.target.arch.address_type()])?;
                self.takes(op, &class.fields.iter().map(|field| field.access.ty()).collect::<Vec<_>>())
            }
            OpKind::GetField { class, field } => self.field(class, field).and(self.takes(op, &[self.pointer(op)?])),
            OpKind::SetField { class, field } => self.takes(op, &[self.pointer(op)?, self.field(class, field)?]),
            OpKind::GetElement(element) => self.array(element).and(self.takes(op, &[Ref, I32])),
            OpKind::SetElement { element, grow } => {
                self.array(element)?;
                if let Some(grow) = grow {
                    let signature = &check_callee(self.module, grow)?.signature;
                    let suits = all_fit([Ref, I32].into_iter(), &signature.params) && signature.results.is_empty();
                    require!(suits, "`grow` must take (ref, i32) and give nothing");
                }
                self.takes(op, &[Ref, I32, element.access.ty()])
            }
            OpKind::CallVirtual(method) => {
                self.takes(op, &self.module.methods.get(method).ok_or("the method does not exist")?.signature.params)
            }
            OpKind::InstanceOf(class) => check_class(self.module, class).and(self.takes(op, &[Ref])),
            _ => self.takes(op, &[]),
        }
    }

    fn check_mir(&self, op: &Op) -> Checked {
        use Type::{I32, Ref};
        let address = self.module.target.arch.address_type();
        match op.kind {
            OpKind::Const(constant) => check_constant(self.module, constant).and(self.takes(op, &[])),
            OpKind::Unary(unary) => {
                let ty = self.number(op, unary.is_float())?;
                self.takes(op, &[ty]).and(self.gives(op, &[ty]))
            }
            OpKind::Binary(binary) => {
                let ty = self.number(op, binary.is_float())?;
                self.takes(op, &[ty, ty]).and(self.gives(op, &[ty]))
            }
            OpKind::Compare(crate::Compare::Eq | crate::Compare::Ne) if self.first(op)?.is_ref() => {
                self.takes(op, &[Ref, Ref])
            }
            OpKind::Compare(compare) => self.takes(op, &[self.number(op, compare.is_float())?; 2]),
            OpKind::Convert(conversion) => {
                let (from, to, printer) = (self.first(op)?, self.result(op)?, Printer::new(self.module));
                let name = conversion.name();
                require!(
                    converts(conversion, from, to),
                    "`{name}` cannot make {} of {}",
                    printer.ty(to),
                    printer.ty(from)
                );
                self.takes(op, &[from])
            }
            OpKind::Select => self.result(op).and_then(|ty| self.takes(op, &[I32, ty, ty])),
            OpKind::Range { low, high } => {
                let ty = self.number(op, false)?;
                let is_value = |bound: i64| Const::int(ty, bound).as_int() == Some(bound);
                require!(low <= high && is_value(low) && is_value(high), "the range is empty or exceeds its type");
                self.takes(op, &[ty]).and(self.gives(op, &[ty]))
            }
            OpKind::Check(_) | OpKind::Branch(_) => self.takes(op, &[I32]),
            OpKind::RefToAddress | OpKind::Hold | OpKind::KeepAlive | OpKind::ClassIdOf | OpKind::SizeOf => {
                self.takes(op, &[Ref])
            }
            OpKind::AddressToRef => self.takes(op, &[address]),
            OpKind::Alloc(class) => self.managed(class).and(self.takes(op, &[address])),
            OpKind::AllocDynamic => self.takes(op, &[address, I32]),
            OpKind::Load(memory) => self.check_access(op, memory, None),
            OpKind::Store(memory) => self.check_access(op, memory, Some(memory.access.ty())),
            OpKind::Copy { to, from } => self.place(to).and(self.place(from)).and(self.takes(op, &[address; 3])),
            OpKind::Fill(place) => self.place(place).and(self.takes(op, &[address, I32, address])),
            OpKind::GlobalGet(global) => self.global(global).and(self.takes(op, &[])),
            OpKind::GlobalSet(global) => {
                let global = self.global(global)?;
                require!(global.mutable, "global `{}` is not mutable", global.name);
                self.takes(op, &[global.ty])
            }
            OpKind::FuncValue(slot) | OpKind::TableIndex(slot) => {
                let entry = self.module.table.get(slot).ok_or("the slot does not exist")?;
                require!(entry.function.is_some(), "the slot holds no function");
                if matches!(op.kind, OpKind::FuncValue(_)) {
                    self.managed(entry.class)?;
                }
                self.takes(op, &[])
            }
            OpKind::Call(function) => self.takes(op, &check_callee(self.module, function)?.signature.params),
            OpKind::CallValue | OpKind::CallIndirect => {
                let callee = if op.kind == OpKind::CallValue { Ref } else { I32 };
                self.expect("the operands before the arguments", op.operands.get(..1).unwrap_or(&[]), &[callee])
            }
            OpKind::Switch(ref cases) => self.check_cases(op, cases.iter().copied()),
            OpKind::Return => self.takes(op, &self.function.signature.results),
            OpKind::Wasm(wasm) => self.check_wasm(op, wasm),
            OpKind::Host(host) => self.check_host(op, host),
            _ => self.takes(op, &[]),
        }
    }

    fn global(&self, global: crate::GlobalId) -> Result<&crate::Global, String> {
        self.module.globals.get(global).ok_or_else(|| "the global does not exist".to_owned())
    }

    fn place(&self, place: Place) -> Checked {
        match place {
            Place::Field { class, .. } | Place::Element(class) => check_class(self.module, class).map(drop),
            Place::Raw | Place::View | Place::Header => Ok(()),
        }
    }

    fn offset(&self, offset: u64) -> Checked {
        require!(self.module.target.arch.pointer_size() == 8 || offset < 1 << 32, "the offset exceeds 32 bits");
        Ok(())
    }

    fn check_access(&self, op: &Op, memory: Memory, stored: Option<Type>) -> Checked {
        self.place(memory.place).and(self.offset(memory.offset))?;
        let index = (op.operands.len() > 1 + usize::from(stored.is_some())).then_some(Type::I32);
        let wanted: smallvec::SmallVec<[Type; 3]> =
            [Some(self.pointer(op)?), index, stored].into_iter().flatten().collect();
        self.takes(op, &wanted)
    }

    fn check_wasm(&self, op: &Op, wasm: WasmOp) -> Checked {
        let (instruction, target) = (wasm.instruction, &self.module.target);
        if let Some(feature) = instruction.feature {
            require!(target.features.has(feature), "the target does not have the feature `{}`", feature.name());
        }
        let (lanes, limit, has_offset) = match instruction.immediates {
            Immediates::None => (0, 0, false),
            Immediates::Lane { count } => (1, count, false),
            Immediates::Shuffle => (16, 32, false),
            Immediates::Memory { .. } => (0, 0, true),
            Immediates::MemoryLane { size } => (1, 16 / size, true),
        };
        require!(wasm.lanes[..lanes].iter().all(|&lane| lane < limit), "a lane must be less than {limit}");
        require!(wasm.lanes[lanes..].iter().all(|&lane| lane == 0), "the instruction does not have those lanes");
        require!(has_offset || wasm.offset == 0, "the instruction takes no offset");
        self.offset(wasm.offset)?;
        self.takes(op, &instruction.params.iter().map(|param| param.ty(target.arch)).collect::<Vec<_>>())
    }

    fn check_host(&self, op: &Op, host: HostOp) -> Checked {
        let nullable = |heap| Type::Host(HostRef { heap, nullable: true });
        match host {
            HostOp::IsNull | HostOp::Cast => {
                let ty = self.first(op)?;
                require!(matches!(ty, Type::Host(_)), "the operand must be one of WebAssembly's references");
                let related = |other: Type| fits(ty, other) || fits(other, ty);
                require!(host == HostOp::IsNull || related(self.result(op)?), "the two types are not related");
                self.takes(op, &[ty])
            }
            HostOp::Eq => self.takes(op, &[nullable(HeapType::Eq); 2]),
            HostOp::Func(function) => check_callee(self.module, function).and(self.takes(op, &[])),
            HostOp::I31New => self.takes(op, &[Type::I32]),
            HostOp::I31Get => self.takes(op, &[nullable(HeapType::I31)]),
        }
    }
}
