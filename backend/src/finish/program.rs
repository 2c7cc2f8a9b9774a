//! The module while it is being finished. Indices are provisional: encoding drops what is unused and renumbers.

use super::support::Support;
use crate::placeholder::carrier;
use crate::{Error, Options};
use asx_ir::{Arch, Const, Feature, FuncId, HeapType, Import, Location, Module, Signature, Type};
use indexmap::IndexSet;
use rustc_hash::FxHashMap;
use wasm_encoder::{AbstractHeapType, ConstExpr, ExportKind, FuncType, Ieee32, Ieee64, Instruction, RefType, ValType};

#[derive(Clone, Debug)]
pub struct Step<'a> {
    pub instruction: Instruction<'a>,
    pub location: Location,
}

pub struct Function<'a> {
    pub name: String,
    pub ty: FuncType,
    pub import: Option<&'a Import>,
    /// Those after the parameters.
    pub locals: Vec<ValType>,
    /// Without the `end` that closes the function.
    pub code: Vec<Step<'a>>,
}

pub struct Global<'a> {
    pub name: String,
    pub ty: ValType,
    pub mutable: bool,
    pub import: Option<&'a Import>,
    pub initial: ConstExpr,
}

pub struct Program<'a> {
    pub module: &'a Module,
    pub options: &'a Options,
    pub functions: Vec<Function<'a>>,
    /// The module's own come first, at their own numbers.
    pub globals: Vec<Global<'a>>,
    /// The types that instructions name.
    pub types: IndexSet<FuncType>,
    pub exports: Vec<(&'a str, ExportKind, u32)>,
    pub start: Option<u32>,
    /// The function in each slot of the table.
    pub table: Vec<Option<u32>>,
    /// The functions of the module, with the signatures that they have inside it.
    pub indices: FxHashMap<FuncId, u32>,
    pub support: FxHashMap<Support, u32>,
}

impl<'a> Program<'a> {
    pub fn new(module: &'a Module, options: &'a Options) -> Program<'a> {
        Program {
            module,
            options,
            functions: Vec::new(),
            globals: Vec::new(),
            types: IndexSet::new(),
            exports: Vec::new(),
            start: None,
            table: Vec::new(),
            indices: FxHashMap::default(),
            support: FxHashMap::default(),
        }
    }

    pub fn has(&self, feature: Feature) -> bool {
        self.module.target.features.has(feature)
    }

    pub fn is_wide(&self) -> bool {
        self.module.target.arch == Arch::Wasm64
    }

    pub fn add_function(&mut self, function: Function<'a>) -> u32 {
        self.functions.push(function);
        self.functions.len() as u32 - 1
    }

    /// Adds a function that has no source.
    pub fn add_code(&mut self, name: String, ty: FuncType, locals: Vec<ValType>, code: Vec<Instruction<'a>>) -> u32 {
        let code = code.into_iter().map(|instruction| Step { instruction, location: Location::NONE }).collect();
        self.add_function(Function { name, ty, import: None, locals, code })
    }

    /// The type as the host sees it. Without the GC proposal, no reference type excludes null.
    pub fn value_type(&self, ty: Type) -> ValType {
        match ty {
            Type::I32 => ValType::I32,
            Type::I64 => ValType::I64,
            Type::F32 => ValType::F32,
            Type::F64 => ValType::F64,
            Type::V128 => ValType::V128,
            Type::Ref | Type::Object(_) => self.value_type(self.module.target.arch.address_type()),
            Type::Host(host) => ValType::Ref(RefType {
                nullable: host.nullable || !self.has(Feature::Gc),
                heap_type: heap_type(host.heap),
            }),
        }
    }

    pub fn outer_type(&self, signature: &Signature) -> FuncType {
        let convert = |&ty: &Type| self.value_type(ty);
        FuncType::new(signature.params.iter().map(convert), signature.results.iter().map(convert))
    }

    pub fn inner_type(&self, signature: &Signature) -> FuncType {
        let convert = |&ty: &Type| self.value_type(carrier(ty));
        FuncType::new(signature.params.iter().map(convert), signature.results.iter().map(convert))
    }

    pub fn address(&self, address: u64) -> Result<ConstExpr, Error> {
        if self.is_wide() {
            return Ok(ConstExpr::i64_const(address as i64));
        }
        let narrow = u32::try_from(address).map_err(|_| Error::refused("static data does not fit in 4 GiB"))?;
        Ok(ConstExpr::i32_const(narrow as i32))
    }

    pub fn constant(&self, constant: Const) -> Result<ConstExpr, Error> {
        Ok(match constant {
            Const::I32(value) => ConstExpr::i32_const(value),
            Const::I64(value) => ConstExpr::i64_const(value),
            Const::F32(bits) => ConstExpr::f32_const(Ieee32::new(bits)),
            Const::F64(bits) => ConstExpr::f64_const(Ieee64::new(bits)),
            Const::V128(bytes) => ConstExpr::v128_const(i128::from_le_bytes(bytes)),
            Const::Ref(address) => self.address(address)?,
            Const::HostNull(heap) => ConstExpr::ref_null(heap_type(heap)),
        })
    }
}

pub fn heap_type(heap: HeapType) -> wasm_encoder::HeapType {
    let ty = match heap {
        HeapType::Extern => AbstractHeapType::Extern,
        HeapType::Func => AbstractHeapType::Func,
        HeapType::Any => AbstractHeapType::Any,
        HeapType::Eq => AbstractHeapType::Eq,
        HeapType::I31 => AbstractHeapType::I31,
        HeapType::Struct => AbstractHeapType::Struct,
        HeapType::Array => AbstractHeapType::Array,
    };
    wasm_encoder::HeapType::Abstract { shared: false, ty }
}
