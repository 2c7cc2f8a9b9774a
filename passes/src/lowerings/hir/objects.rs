//! Objects, fields and elements become allocations, checks, loads and stores.

use super::control::Lowering;
use asx_ir::{
    ArrayLayout, BinaryOp, ClassId, Compare, Element, Fault, FuncId, Memory, Module, Op, OpKind, Place, Shape, Type,
    Value, Values,
};

/// The numbers of the fields that `Array` and `ArrayBufferView` start with.
const DATA_START: u32 = 1;
const BYTE_LENGTH: u32 = 2;
const LENGTH: u32 = 3;

/// The access to the class's own field of this number.
fn field_access(module: &Module, class: ClassId, field: u32) -> Memory {
    let data = &module.classes[class];
    let field = &data.fields[field as usize];
    Memory {
        access: field.access,
        place: module.refine(Place::Field { class, offset: field.offset }),
        offset: field.offset.into(),
        in_bounds: data.runtime_id.is_some(),
    }
}

/// Whether the field is the length or capacity of one of the library's arrays, which is never negative.
fn is_length(module: &Module, class: ClassId, field: u32) -> bool {
    let class = &module.classes[class];
    let is_array = matches!(class.shape, Shape::Array(_)) && class.fields.len() == 4;
    let is_view = class.name.rsplit('/').next() == Some("ArrayBufferView") && class.fields.len() == 3;
    (is_array || is_view) && matches!(class.fields[field as usize].name.as_str(), "byteLength" | "length_")
}

impl Lowering<'_, '_> {
    /// Lowers any op that is not about control flow or variables.
    pub fn lower_access(&mut self, op: &Op, operands: &[Value]) -> Values {
        let result = match op.kind {
            OpKind::New(class) => self.allocate(class),
            OpKind::Closure(class) => self.closure(class, operands),
            OpKind::GetField { class, field } => self.get_field(operands[0], class, field),
            OpKind::GetElement(element) => self.get_element(element, operands[0], operands[1]),
            OpKind::InstanceOf(class) => self.instance_of(operands[0], class),
            OpKind::SizeOf => self.size_of(operands[0]),
            OpKind::SetField { class, field } => {
                self.set_field(operands[0], class, field, operands[1]);
                return Values::new();
            }
            OpKind::SetElement { element, grow } => {
                self.set_element(op, element, grow, operands);
                return Values::new();
            }
            _ => return self.copy(op, operands),
        };
        Values::from_slice(&[result])
    }

    fn copy(&mut self, op: &Op, operands: &[Value]) -> Values {
        let refine = |place: Place| self.shared.module.refine(place);
        let kind = match op.kind {
            OpKind::Load(memory) => OpKind::Load(Memory { place: refine(memory.place), ..memory }),
            OpKind::Store(memory) => OpKind::Store(Memory { place: refine(memory.place), ..memory }),
            OpKind::Copy { to, from } => OpKind::Copy { to: refine(to), from: refine(from) },
            OpKind::Fill(place) => OpKind::Fill(refine(place)),
            OpKind::CallVirtual(method) => OpKind::Call(self.virtual_target(method)),
            _ => op.kind.clone(),
        };
        let types: smallvec::SmallVec<[Type; 2]> = op.results.iter().map(|&old| self.source.ty(old).erased()).collect();
        let copy = self.builder().op(kind, operands, &types);
        self.body.ops[copy].no_wrap = op.no_wrap;
        self.body.ops[copy].results.clone()
    }

    pub fn allocate(&mut self, class: ClassId) -> Value {
        let module = &self.shared.module;
        let (address, size) = (module.target.arch.address_type(), module.classes[class].size);
        let size = self.builder().int(address, size.into());
        self.builder().value(OpKind::Alloc(class), &[size], Type::Ref)
    }

    fn closure(&mut self, class: ClassId, captures: &[Value]) -> Value {
        let module = &self.shared.module;
        let (Shape::Closure(slot), Some(base)) = (module.classes[class].shape, module.classes[class].base) else {
            unreachable!("a closure's class extends its function type");
        };
        let address = module.target.arch.address_type();
        let object = self.allocate(class);
        let index = self.builder().value(OpKind::TableIndex(slot), &[], Type::I32);
        self.set_field(object, base, 0, index);
        let environment = self.builder().int(address, 1);
        self.set_field(object, base, 1, environment);
        for (field, &capture) in (0..).zip(captures) {
            self.set_field(object, class, field, capture);
        }
        object
    }

    pub fn get_field(&mut self, object: Value, class: ClassId, field: u32) -> Value {
        let memory = field_access(self.shared.module, class, field);
        let value = self.builder().value(OpKind::Load(memory), &[object], memory.access.ty());
        if is_length(self.shared.module, class, field) { self.not_negative(value) } else { value }
    }

    pub fn set_field(&mut self, object: Value, class: ClassId, field: u32, value: Value) {
        let memory = field_access(self.shared.module, class, field);
        self.builder().effect(OpKind::Store(memory), &[object, value]);
    }

    fn not_negative(&mut self, value: Value) -> Value {
        self.builder().value(OpKind::Range { low: 0, high: i32::MAX.into() }, &[value], Type::I32)
    }

    fn size_of(&mut self, object: Value) -> Value {
        let size = self.builder().value(OpKind::SizeOf, &[object], Type::I32);
        self.not_negative(size)
    }

    fn is_in_bounds(&mut self, element: Element, array: Value, index: Value) -> Value {
        let shift = element.access.size(self.shared.module.target.arch).trailing_zeros();
        let (mut length, shift) = match element.layout {
            ArrayLayout::Growable => (self.get_field(array, element.class, LENGTH), 0),
            ArrayLayout::View => (self.get_field(array, element.class, BYTE_LENGTH), shift),
            ArrayLayout::Inline => (self.size_of(array), shift),
        };
        if shift != 0 {
            let shift = self.builder().int(Type::I32, shift.into());
            length = self.builder().binary(BinaryOp::ShrU, length, shift);
        }
        self.builder().compare(Compare::LtU, index, length)
    }

    /// The base and the access for the array's elements.
    fn storage(&mut self, element: Element, array: Value) -> (Value, Memory) {
        let place = match element.layout {
            ArrayLayout::View => Place::View,
            ArrayLayout::Growable | ArrayLayout::Inline => self.shared.module.refine(Place::Element(element.class)),
        };
        let base = match element.layout {
            ArrayLayout::Inline => array,
            ArrayLayout::Growable | ArrayLayout::View => self.get_field(array, element.class, DATA_START),
        };
        (base, Memory { access: element.access, place, offset: 0, in_bounds: element.checked })
    }

    fn get_element(&mut self, element: Element, array: Value, index: Value) -> Value {
        if element.checked {
            let in_bounds = self.is_in_bounds(element, array, index);
            self.check(Fault::Index, in_bounds);
        }
        let (base, memory) = self.storage(element, array);
        let value = self.builder().value(OpKind::Load(memory), &[base, index], memory.access.ty());
        self.keep_tracer(element, array);
        value
    }

    pub fn leads_to_storage(&self, class: ClassId, field: u32) -> bool {
        self.shared.tracers.leads_to_storage(self.shared.module, class, field)
    }

    /// The elements that an array traces must outlive this access.
    fn keep_tracer(&mut self, element: Element, array: Value) {
        if element.layout == ArrayLayout::Growable && self.leads_to_storage(element.class, DATA_START) {
            self.builder().effect(OpKind::KeepAlive, &[array]);
        }
    }

    fn set_element(&mut self, op: &Op, element: Element, grow: Option<FuncId>, operands: &[Value]) {
        let &[array, index, value] = operands else { unreachable!("hir.set_element has three operands") };
        if element.checked {
            let in_bounds = self.is_in_bounds(element, array, index);
            match grow {
                None => self.check(Fault::Index, in_bounds),
                Some(grow) => {
                    let rare = self.branch_off(in_bounds, true);
                    let store = std::mem::replace(&mut self.block, rare);
                    self.builder().effect(OpKind::Call(grow), &[array, index]);
                    self.after_call(op);
                    self.builder().jump(store, &[]);
                    self.block = store;
                }
            }
        }
        let (base, memory) = self.storage(element, array);
        self.builder().effect(OpKind::Store(memory), &[base, index, value]);
    }
}
