//! A module's imports and exports, grouped as the bindings present them.

use asx_ir::{
    Arch, ClassId, ExportItem, ExternType, Field, Global, Import, Module, Scalar, Shape, SourceSignature, SourceType,
};
use indexmap::IndexMap;

pub const SET_ARGUMENTS_LENGTH: &str = "__setArgumentsLength";

pub enum Item<'a> {
    Function(&'a SourceSignature),
    Global {
        ty: SourceType,
        mutable: bool,
    },
    /// Each member is an export of its own, named `Enum.Member`.
    Enum(Vec<(&'a str, &'a Global)>),
    /// It is passed on as it is. This is its declaration, after its name.
    Plain {
        keyword: &'static str,
        ty: String,
    },
}

pub struct Interface<'a> {
    pub module: &'a Module,
    pub exports: IndexMap<&'a str, Item<'a>>,
    /// By module, then by name.
    pub imports: IndexMap<&'a str, IndexMap<&'a str, &'a Import>>,
    /// The export that `--exportStart` names.
    pub start: Option<&'a str>,
}

impl<'a> Interface<'a> {
    pub fn of(module: &'a Module) -> Interface<'a> {
        let mut interface = Interface { module, exports: IndexMap::new(), imports: IndexMap::new(), start: None };
        let plain = |keyword, ty: &str| {
            let address = if module.target.arch == Arch::Wasm64 { "bigint" } else { "number" };
            Item::Plain { keyword, ty: ty.replace("usize", address) }
        };
        if module.target.export_memory {
            interface.exports.insert("memory", plain("const", ": WebAssembly.Memory"));
        }
        if module.target.export_table {
            interface.exports.insert("table", plain("const", ": WebAssembly.Table"));
        }
        for export in &module.exports {
            let item = match (&export.ty, export.item, export.name.as_str()) {
                (ExternType::Function(signature), ..) => Item::Function(signature),
                (&ExternType::Value(ty), ExportItem::Global(global), _) => {
                    Item::Global { ty, mutable: module.globals[global].mutable }
                }
                (&ExternType::Constant(ty), ..) => Item::Global { ty, mutable: false },
                (ExternType::EnumMember, ExportItem::Global(global), name) => {
                    let (owner, member) = name.split_once('.').unwrap_or((name, name));
                    if let Item::Enum(members) = interface.exports.entry(owner).or_insert(Item::Enum(Vec::new())) {
                        members.push((member, &module.globals[global]));
                    }
                    continue;
                }
                (_, ExportItem::Global(_), _) => plain("const", ": WebAssembly.Global"),
                (.., "__new") => plain("function", "(size: usize, id: number): usize"),
                (.., "__pin") => plain("function", "(pointer: usize): usize"),
                (.., "__unpin") => plain("function", "(pointer: usize): void"),
                (.., "__collect") => plain("function", "(): void"),
                (.., SET_ARGUMENTS_LENGTH) => continue,
                (.., name) => {
                    interface.start = Some(name);
                    continue;
                }
            };
            interface.exports.insert(&export.name, item);
        }
        let functions = module.functions.values().filter_map(|function| function.import.as_ref());
        for import in functions.chain(module.globals.values().filter_map(|global| global.import.as_ref())) {
            interface.imports.entry(&import.module).or_default().entry(&import.name).or_insert(import);
        }
        interface
    }

    /// `isize` and `usize` as the integers that they are on the target.
    pub fn scalar(&self, scalar: Scalar) -> Scalar {
        match (scalar, self.module.target.arch) {
            (Scalar::Isize, Arch::Wasm32) => Scalar::I32,
            (Scalar::Usize, Arch::Wasm32) => Scalar::U32,
            (Scalar::Isize, Arch::Wasm64) => Scalar::I64,
            (Scalar::Usize, Arch::Wasm64) => Scalar::U64,
            _ => scalar,
        }
    }

    /// The class's shape, or `Opaque` if it holds something that JavaScript has no value for.
    pub fn shape(&self, class: ClassId) -> Shape {
        let is_vector = |ty: SourceType| ty == SourceType::Scalar(Scalar::V128);
        match self.module.classes[class].shape {
            Shape::Array(element) | Shape::StaticArray(element) if is_vector(element) => Shape::Opaque,
            Shape::Record if self.fields(class).iter().any(|field| is_vector(field.ty)) => Shape::Opaque,
            Shape::Interface | Shape::Function | Shape::Closure(_) => Shape::Opaque,
            shape => shape,
        }
    }

    /// Inherited ones first.
    pub fn fields(&self, class: ClassId) -> Vec<&'a Field> {
        let lineage: Vec<_> = self.module.lineage(class).collect();
        lineage.iter().rev().flat_map(|&class| &self.module.classes[class].fields).collect()
    }

    /// The JavaScript class for a typed array.
    pub fn typed_array(&self, class: ClassId, element: SourceType) -> &'static str {
        let SourceType::Scalar(element) = element else { return "Uint8Array" };
        let mut lineage = self.module.lineage(class).map(|class| &self.module.classes[class].name);
        match self.scalar(element) {
            Scalar::I8 => "Int8Array",
            Scalar::I16 => "Int16Array",
            Scalar::U16 => "Uint16Array",
            Scalar::I32 => "Int32Array",
            Scalar::U32 => "Uint32Array",
            Scalar::I64 => "BigInt64Array",
            Scalar::U64 => "BigUint64Array",
            Scalar::F32 => "Float32Array",
            Scalar::F64 => "Float64Array",
            _ if lineage.any(|name| name.ends_with("Uint8ClampedArray")) => "Uint8ClampedArray",
            _ => "Uint8Array",
        }
    }
}
