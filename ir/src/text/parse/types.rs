//! Parses types, constants, locations and references to declarations.

use super::cursor::signed_magnitude;
use super::{Parser, Result};
use crate::text::defaults::{self, FIRST_CLASSES, host_from_name};
use crate::text::lexer::{Kind, Token};
use crate::{
    Access, Class, ClassId, Const, ExternType, FileId, FuncId, GlobalId, Location, Scalar, Slot, SourceSignature,
    SourceType, Type,
};

impl Parser<'_> {
    pub(super) fn ty(&mut self) -> Result<Type> {
        let token = self.advance();
        Ok(match self.spelling(token) {
            "i32" => Type::I32,
            "i64" => Type::I64,
            "f32" => Type::F32,
            "f64" => Type::F64,
            "v128" => Type::V128,
            "ref" if self.flag("<") => {
                let class = self.class()?;
                self.expect(">").map(|()| Type::Object(class))?
            }
            "ref" => Type::Ref,
            name => Type::Host(host_from_name(name).ok_or_else(|| self.mismatch(token, "a type"))?),
        })
    }

    /// `-> types`, or nothing.
    pub(super) fn results(&mut self) -> Result<Vec<Type>> {
        match self.flag("->") {
            true if self.sees("(") => self.list("()", Self::ty),
            true => self.separated(Self::ty),
            false => Ok(Vec::new()),
        }
    }

    pub(super) fn access(&mut self) -> Result<Access> {
        self.choice("a type in memory", Access::ALL, Access::name)
    }

    pub(super) fn source_type(&mut self) -> Result<SourceType> {
        if self.peek().kind == Kind::Symbol {
            return Ok(SourceType::Object { class: self.class()?, nullable: self.flag("?") });
        }
        let token = self.advance();
        let name = self.spelling(token);
        let ty = Scalar::from_name(name).map(SourceType::Scalar).or(host_from_name(name).map(SourceType::Host));
        ty.or((name == "void").then_some(SourceType::Void)).ok_or_else(|| self.mismatch(token, "a source type"))
    }

    pub(super) fn extern_type(&mut self) -> Result<ExternType> {
        Ok(if self.eat("enum_member") {
            ExternType::EnumMember
        } else if self.eat("const") {
            ExternType::Constant(self.source_type()?)
        } else if self.eat("runtime") {
            ExternType::Runtime
        } else if self.sees("(") {
            let params =
                self.list("()", |this| Ok((this.identifier()?, this.expect(":").and_then(|()| this.source_type())?)))?;
            let result = self.expect("->").and_then(|()| self.source_type())?;
            let required = self.option("required", |this| this.integer("a count"))?.unwrap_or(params.len() as u32);
            ExternType::Function(SourceSignature { params, required, result })
        } else {
            ExternType::Value(self.source_type()?)
        })
    }

    /// The constant of type `ty` that `token` spells. A float in hexadecimal is given by its bits.
    pub(super) fn constant(&self, token: Token, ty: Type) -> Result<Const> {
        let text = self.spelling(token);
        let integer = |bits: u32| match signed_magnitude(text)? {
            (true, magnitude) => (magnitude <= 1 << (bits - 1)).then(|| magnitude.wrapping_neg()),
            (false, magnitude) => (magnitude <= u128::MAX >> (128 - bits)).then_some(magnitude),
        };
        let constant = match ty {
            Type::I32 => integer(32).map(|bits| Const::I32(bits as i32)),
            Type::I64 => integer(64).map(|bits| Const::I64(bits as i64)),
            Type::F32 if text.starts_with("0x") => integer(32).map(|bits| Const::F32(bits as u32)),
            Type::F64 if text.starts_with("0x") => integer(64).map(|bits| Const::F64(bits as u64)),
            Type::F32 => text.parse().ok().map(Const::f32),
            Type::F64 => text.parse().ok().map(Const::f64),
            Type::V128 => integer(128).map(|bits| Const::V128(bits.to_le_bytes())),
            _ if text == "null" => Some(Const::zero(ty)),
            Type::Ref | Type::Object(_) => integer(64).map(|bits| Const::Ref(bits as u64)),
            Type::Host(_) => None,
        };
        let name = || crate::text::Printer::new(&self.module).ty(ty.erased());
        constant.ok_or_else(|| self.mismatch(token, &format!("a constant of type {}", name())))
    }

    /// `loc(…)`, or nothing. Without a file, it is in that of `within`, or else in the first.
    pub(super) fn location(&mut self, within: Location) -> Result<Location> {
        let location = self.option("loc", |this| {
            let file = if this.peek().kind == Kind::String {
                let name = this.string()?;
                this.expect(":").map(|()| this.file(name))?
            } else if this.module.files.is_empty() {
                this.file("input".to_owned())
            } else {
                within.file
            };
            let line = this.integer("a line number")?;
            this.expect(":")?;
            Ok(Location { file, line, column: this.integer("a column number")? })
        })?;
        Ok(location.filter(|location| location.is_known()).unwrap_or(Location::NONE))
    }

    pub(super) fn file(&mut self, name: String) -> FileId {
        *self.files.entry(name).or_insert_with_key(|name| self.module.files.push(name.clone()))
    }

    pub(super) fn add_first_classes(&mut self) {
        for (name, shape) in FIRST_CLASSES {
            let id = self.module.classes.next_key();
            self.module.classes.push(Class { shape, ..defaults::class(name, id) });
            self.classes.insert(name.to_owned(), id);
        }
    }

    pub(super) fn undeclared(&self, what: &str) -> super::ParseError {
        self.error_before(format!("there is no {what} `{}`", self.spelling(self.tokens[self.at - 1])))
    }

    pub(super) fn class(&mut self) -> Result<ClassId> {
        let name = self.symbol()?;
        if self.classes.is_empty() {
            self.add_first_classes();
        }
        self.classes.get(&name).copied().ok_or_else(|| self.undeclared("class"))
    }

    pub(super) fn function(&mut self) -> Result<FuncId> {
        let name = self.symbol()?;
        self.functions.get(&name).copied().ok_or_else(|| self.undeclared("function"))
    }

    pub(super) fn global(&mut self) -> Result<GlobalId> {
        let name = self.symbol()?;
        self.globals.get(&name).copied().ok_or_else(|| self.undeclared("global"))
    }

    pub(super) fn slot(&mut self) -> Result<Slot> {
        // The largest `u32` is not an id.
        match self.integer("a slot's number")? {
            u32::MAX => Err(self.undeclared("slot")),
            number => Ok(Slot::from_u32(number)),
        }
    }
}
