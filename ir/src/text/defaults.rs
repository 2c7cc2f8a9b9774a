//! What the text may leave out. The printer omits, and the parser supplies, the same values.

use crate::{
    Access, Aliasing, Class, ClassId, ExportItem, ExternType, HeapType, HostRef, Module, Scalar, Shape, Signature,
    SourceSignature, SourceType, Type,
};

/// Where static data starts unless the text says otherwise.
pub(super) const MEMORY_BASE: u64 = 1024;

/// The classes that every module with classes starts with.
pub(super) const FIRST_CLASSES: [(&str, Shape); 3] =
    [("Object", Shape::Opaque), ("ArrayBuffer", Shape::Buffer), ("String", Shape::String)];

pub(super) fn class(name: &str, id: ClassId) -> Class {
    Class {
        name: name.to_owned(),
        runtime_id: Some(id.as_u32()),
        base: None,
        interfaces: Vec::new(),
        size: 0,
        fields: Vec::new(),
        shape: Shape::Opaque,
        aliasing: Aliasing::Private,
        instantiated: true,
        visitor: None,
        type_flags: 0,
    }
}

pub(super) fn field_type(access: Access) -> SourceType {
    match Scalar::from_name(access.name()) {
        Some(scalar) => SourceType::Scalar(scalar),
        None => SourceType::Object { class: ClassId::from_u32(0), nullable: true },
    }
}

fn source_type(ty: Type) -> SourceType {
    SourceType::Scalar(match ty {
        Type::I32 => Scalar::I32,
        Type::I64 => Scalar::I64,
        Type::F32 => Scalar::F32,
        Type::F64 => Scalar::F64,
        Type::V128 => Scalar::V128,
        Type::Ref | Type::Object(_) => Scalar::Usize,
        Type::Host(host) => return SourceType::Host(host),
    })
}

fn source_signature(signature: &Signature) -> SourceSignature {
    let params = signature.params.iter().enumerate().map(|(index, &ty)| (format!("a{index}"), source_type(ty)));
    SourceSignature {
        params: params.collect(),
        required: signature.params.len() as u32,
        result: signature.results.first().map_or(SourceType::Void, |&ty| source_type(ty)),
    }
}

pub(super) fn function_type(signature: &Signature) -> ExternType {
    ExternType::Function(source_signature(signature))
}

pub(super) fn value_type(ty: Type) -> ExternType {
    ExternType::Value(source_type(ty))
}

pub(super) fn export_type(module: &Module, item: ExportItem) -> Option<ExternType> {
    Some(match item {
        ExportItem::Function(function) => function_type(&module.functions.get(function)?.signature),
        ExportItem::Global(global) => value_type(module.globals.get(global)?.ty),
    })
}

/// Spelled as the source language does: `externref` may be null and `ref_extern` may not.
pub(super) fn host_name(host: HostRef) -> String {
    if host.nullable { format!("{}ref", host.heap.name()) } else { format!("ref_{}", host.heap.name()) }
}

pub(super) fn host_from_name(name: &str) -> Option<HostRef> {
    match name.strip_prefix("ref_") {
        Some(heap) => Some(HostRef { heap: HeapType::from_name(heap)?, nullable: false }),
        None => Some(HostRef { heap: HeapType::from_name(name.strip_suffix("ref")?)?, nullable: true }),
    }
}
