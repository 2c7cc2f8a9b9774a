//! Prints what stands between an op's name and its operands. `parse/attributes.rs` reads it.

use super::body::BodyPrinter;
use super::{MISSING, constant, flag, identifier, list, option, string_text, symbol};
use crate::text::lexer::quote;
use crate::wasm::{Immediates, WasmOp};
use crate::{Const, Element, HostOp, Memory, OpKind, Place, STRING_ID};

/// A comment shows this many characters of a string.
const SHOWN_CHARACTERS: usize = 40;

impl BodyPrinter<'_> {
    /// Starts with a space, unless it is empty.
    pub(super) fn attributes(&mut self, kind: &OpKind) -> String {
        use OpKind::*;
        let printer = self.printer;
        let text = match *kind {
            Declare { var, ty, cell } => {
                format!("{} {}{}", self.var(var), printer.ty(ty), option("cell", cell.map(|cell| printer.class(cell))))
            }
            Get(var) | Set(var) | Cell(var) => self.var(var),
            Block(label) | Loop(label) | Break(label) => self.label(label),
            BreakTable { ref cases, default } => {
                let cases: String = cases.iter().map(|&(case, to)| format!("{case}: {}, ", self.label(to))).collect();
                format!("[{cases}default: {}]", self.label(default))
            }
            Throw { again } => return flag(again, "again"),
            New(class) | Closure(class) | InstanceOf(class) | Alloc(class) => printer.class(class),
            GetField { class, field } | SetField { class, field } => format!("{} {field}", printer.class(class)),
            GetElement(element) => self.element(element),
            SetElement { element, grow } => self.element(element) + &option("grow", grow.map(|f| printer.func(f))),
            CallVirtual(method) => symbol(printer.module.methods.get(method).map_or(MISSING, |method| &method.name)),
            Const(value) => constant(value),
            Symbol(symbol) => symbol.name().to_owned(),
            Range { low, high } => format!("[{low}, {high}]"),
            Check(fault) => fault.name().to_owned(),
            Load(memory) | Store(memory) => self.memory(memory),
            Copy { to, from } => return option("to", self.place(to)) + &option("from", self.place(from)),
            Fill(place) => self.place(place).unwrap_or_default(),
            GlobalGet(global) | GlobalSet(global) => printer.global(global),
            FuncValue(slot) | TableIndex(slot) => slot.as_u32().to_string(),
            Call(function) => printer.func(function),
            Branch(Some(likely)) => if likely { "likely" } else { "unlikely" }.to_owned(),
            Switch(ref cases) => format!("[{}]", list(cases)),
            Wasm(op) => return immediates(op),
            Host(HostOp::Func(function)) => format!("func {}", printer.func(function)),
            Host(op) => op.name().to_owned(),
            If | Try | Yield | Unary(_) | Binary(_) | Compare(_) | Convert(_) | Select | RefToAddress
            | AddressToRef | Hold | KeepAlive | AllocDynamic | ClassIdOf | SizeOf | CallValue | CallIndirect | Jump
            | Branch(None) | Return | Trap => String::new(),
        };
        flag(!text.is_empty(), &text)
    }

    /// Names what the op refers to by number.
    pub(super) fn comment(&self, kind: &OpKind) -> String {
        let module = self.printer.module;
        let text = || match *kind {
            OpKind::GetField { class, field } | OpKind::SetField { class, field } => {
                Some(identifier(&module.classes.get(class)?.fields.get(field as usize)?.name))
            }
            OpKind::FuncValue(slot) | OpKind::TableIndex(slot) => {
                Some(self.printer.func(module.table.get(slot)?.function?))
            }
            OpKind::Const(Const::Ref(address)) => match module.data.object_at(address)? {
                (class, payload) if class.as_u32() == STRING_ID => {
                    let shown = &payload[..payload.len().min(2 * SHOWN_CHARACTERS)];
                    Some(quote(&string_text(shown)?) + if shown.len() < payload.len() { "..." } else { "" })
                }
                (class, _) => Some(self.printer.class(class)),
            },
            _ => None,
        };
        text().map(|text| format!(" // {text}")).unwrap_or_default()
    }

    fn element(&self, element: Element) -> String {
        let (class, unchecked) = (self.printer.class(element.class), flag(!element.checked, "unchecked"));
        format!("{class} {} {}{unchecked}", element.layout.name(), element.access.name())
    }

    fn memory(&self, memory: Memory) -> String {
        let place = self.place(memory.place).map(|place| format!(" {place}")).unwrap_or_default();
        format!("{}{place}{}{}", memory.access.name(), offset(memory.offset), flag(memory.in_bounds, "in_bounds"))
    }

    /// `None` for the default, `raw`.
    fn place(&self, place: Place) -> Option<String> {
        Some(match place {
            Place::Raw => return None,
            Place::Field { class, offset } => format!("field({}, {offset})", self.printer.class(class)),
            Place::Element(class) => format!("element({})", self.printer.class(class)),
            Place::View => "view".to_owned(),
            Place::Header => "header".to_owned(),
        })
    }
}

fn offset(offset: u64) -> String {
    option("offset", Some(offset).filter(|&offset| offset != 0))
}

fn immediates(op: WasmOp) -> String {
    offset(op.offset)
        + &match op.instruction.immediates {
            Immediates::Lane { .. } | Immediates::MemoryLane { .. } => option("lane", Some(op.lanes[0])),
            Immediates::Shuffle => format!(" [{}]", list(op.lanes)),
            Immediates::None | Immediates::Memory { .. } => String::new(),
        }
}
