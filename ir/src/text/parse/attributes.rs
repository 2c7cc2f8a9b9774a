//! Parses an op's name and what stands between it and the operands. `print/attributes.rs` writes it.

use super::body::BodyParser;
use super::{Parser, Result};
use crate::text::lexer::{Kind, Token};
use crate::wasm::{self, Immediates, WasmOp};
use crate::{
    ArrayLayout, BinaryOp, Compare, Conversion, Element, Fault, HostOp, Label, Memory, OpKind, Place, Symbol, UnaryOp,
    Var,
};

impl BodyParser<'_, '_> {
    pub(super) fn kind(&mut self, name: Token) -> Result<OpKind> {
        let spelling = self.parser.spelling(name);
        let kind = match spelling.split_once('.') {
            Some(("hir", op)) => self.hir_kind(op)?,
            Some(("mir", op)) => self.parser.mir_kind(op)?,
            Some(("wasm", "ref")) => Some(OpKind::Host(self.parser.host_op()?)),
            Some(("wasm", op)) => self.parser.wasm_op(op)?.map(OpKind::Wasm),
            _ => None,
        };
        kind.ok_or_else(|| self.parser.error_at(name, format!("there is no op `{spelling}`")))
    }

    fn var(&mut self) -> Result<Var> {
        let token = self.parser.token(Kind::Var, "a variable such as `$x`")?;
        let next = Var::from_u32(self.vars.len() as u32);
        Ok(*self.vars.entry(self.parser.spelling(token)).or_insert(next))
    }

    fn label(&mut self) -> Result<Label> {
        let token = self.parser.token(Kind::Label, "a label such as `!done`")?;
        let next = Label::from_u32(self.labels.len() as u32);
        Ok(*self.labels.entry(self.parser.spelling(token)).or_insert(next))
    }

    fn hir_kind(&mut self, name: &str) -> Result<Option<OpKind>> {
        let parser = &mut *self.parser;
        Ok(Some(match name {
            "declare" => {
                let (var, ty) = (self.var()?, self.parser.ty()?);
                self.var_types.insert(var, ty);
                OpKind::Declare { var, ty, cell: self.parser.option("cell", Parser::class)? }
            }
            "get" => OpKind::Get(self.var()?),
            "set" => OpKind::Set(self.var()?),
            "cell" => OpKind::Cell(self.var()?),
            "if" => OpKind::If,
            "block" => OpKind::Block(self.label()?),
            "loop" => OpKind::Loop(self.label()?),
            "try" => OpKind::Try,
            "yield" => OpKind::Yield,
            "break" => OpKind::Break(self.label()?),
            "break_table" => self.break_table()?,
            "throw" => OpKind::Throw { again: parser.flag("again") },
            "new" => OpKind::New(parser.class()?),
            "closure" => OpKind::Closure(parser.class()?),
            "get_field" => OpKind::GetField { class: parser.class()?, field: parser.integer("a field's number")? },
            "set_field" => OpKind::SetField { class: parser.class()?, field: parser.integer("a field's number")? },
            "get_element" => OpKind::GetElement(parser.element()?),
            "set_element" => {
                OpKind::SetElement { element: parser.element()?, grow: parser.option("grow", Parser::function)? }
            }
            "call_virtual" => {
                let name = parser.symbol()?;
                OpKind::CallVirtual(parser.methods.get(&name).copied().ok_or_else(|| parser.undeclared("method"))?)
            }
            "instance_of" => OpKind::InstanceOf(parser.class()?),
            _ => return Ok(None),
        }))
    }

    fn break_table(&mut self) -> Result<OpKind> {
        self.parser.expect("[")?;
        let mut cases = Vec::new();
        while !self.parser.eat("default") {
            let case = self.parser.integer("a case or `default`")?;
            self.parser.expect(":")?;
            cases.push((case, self.label()?));
            self.parser.expect(",")?;
        }
        self.parser.expect(":")?;
        let default = self.label()?;
        self.parser.expect("]").map(|()| OpKind::BreakTable { cases, default })
    }
}

impl Parser<'_> {
    fn mir_kind(&mut self, name: &str) -> Result<Option<OpKind>> {
        Ok(Some(match name {
            "const" => {
                // The type is looked at here, and read again as that of the result.
                let token = self.token(Kind::Word, "a constant")?;
                let at = self.at;
                let ty = self.expect(":").and_then(|()| self.ty())?;
                self.at = at;
                OpKind::Const(self.constant(token, ty)?)
            }
            "symbol" => OpKind::Symbol(self.choice("a symbol", Symbol::ALL, Symbol::name)?),
            "select" => OpKind::Select,
            "range" => match self.list("[]", |this| this.integer("a bound"))?[..] {
                [low, high] => OpKind::Range { low, high },
                _ => return Err(self.error_before("a range has two bounds".to_owned())),
            },
            "check" => OpKind::Check(self.choice("a fault", Fault::ALL, Fault::name)?),
            "ref_to_address" => OpKind::RefToAddress,
            "address_to_ref" => OpKind::AddressToRef,
            "hold" => OpKind::Hold,
            "keep_alive" => OpKind::KeepAlive,
            "alloc" => OpKind::Alloc(self.class()?),
            "alloc_dynamic" => OpKind::AllocDynamic,
            "class_id" => OpKind::ClassIdOf,
            "size_of" => OpKind::SizeOf,
            "load" => OpKind::Load(self.memory()?),
            "store" => OpKind::Store(self.memory()?),
            "copy" => OpKind::Copy {
                to: self.option("to", Self::place)?.unwrap_or(Place::Raw),
                from: self.option("from", Self::place)?.unwrap_or(Place::Raw),
            },
            "fill" => OpKind::Fill(self.place()?),
            "global_get" => OpKind::GlobalGet(self.global()?),
            "global_set" => OpKind::GlobalSet(self.global()?),
            "func_value" => OpKind::FuncValue(self.slot()?),
            "table_index" => OpKind::TableIndex(self.slot()?),
            "call" => OpKind::Call(self.function()?),
            "call_value" => OpKind::CallValue,
            "call_indirect" => OpKind::CallIndirect,
            "jump" => OpKind::Jump,
            "branch" if self.flag("likely") => OpKind::Branch(Some(true)),
            "branch" => OpKind::Branch(self.flag("unlikely").then_some(false)),
            "switch" => OpKind::Switch(self.list("[]", |this| this.integer("a case"))?),
            "return" => OpKind::Return,
            "trap" => OpKind::Trap,
            _ => {
                return Ok((BinaryOp::from_name(name).map(OpKind::Binary))
                    .or_else(|| Compare::from_name(name).map(OpKind::Compare))
                    .or_else(|| UnaryOp::from_name(name).map(OpKind::Unary))
                    .or_else(|| Conversion::from_name(name).map(OpKind::Convert)));
            }
        }))
    }

    fn element(&mut self) -> Result<Element> {
        let (class, layout) = (self.class()?, self.choice("a layout", ArrayLayout::ALL, ArrayLayout::name)?);
        Ok(Element { class, layout, access: self.access()?, checked: !self.flag("unchecked") })
    }

    fn offset(&mut self) -> Result<u64> {
        Ok(self.option("offset", |this| this.integer("an offset"))?.unwrap_or(0))
    }

    fn memory(&mut self) -> Result<Memory> {
        let (access, place, offset) = (self.access()?, self.place()?, self.offset()?);
        Ok(Memory { access, place, offset, in_bounds: self.flag("in_bounds") })
    }

    /// Nothing at all means `raw`.
    fn place(&mut self) -> Result<Place> {
        let field = |this: &mut Self| {
            let class = this.class()?;
            Ok(Place::Field { class, offset: this.expect(",").and_then(|()| this.integer("an offset"))? })
        };
        Ok(if let Some(place) = self.option("field", field)? {
            place
        } else if let Some(class) = self.option("element", Self::class)? {
            Place::Element(class)
        } else if self.flag("view") {
            Place::View
        } else if self.flag("header") {
            Place::Header
        } else {
            self.flag("raw");
            Place::Raw
        })
    }

    fn wasm_op(&mut self, name: &str) -> Result<Option<WasmOp>> {
        let Some(instruction) = wasm::lookup(name) else { return Ok(None) };
        let mut op = WasmOp { offset: self.offset()?, ..WasmOp::new(instruction) };
        match instruction.immediates {
            Immediates::Lane { .. } | Immediates::MemoryLane { .. } => {
                self.expect("lane")?;
                op.lanes[0] = self.parenthesized(|this| this.integer("a lane"))?;
            }
            Immediates::Shuffle => {
                let lanes = self.list("[]", |this| this.integer::<u8>("a lane"))?;
                op.lanes = lanes.try_into().map_err(|_| self.error_before("a shuffle has 16 lanes".to_owned()))?;
            }
            Immediates::None | Immediates::Memory { .. } => {}
        }
        Ok(Some(op))
    }

    fn host_op(&mut self) -> Result<HostOp> {
        use HostOp::*;
        if self.eat("func") {
            return self.function().map(Func);
        }
        self.choice("`func` or an operation", &[IsNull, Eq, Cast, I31New, I31Get], HostOp::name)
    }
}
