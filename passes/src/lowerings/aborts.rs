//! Calls of the program's `abort`.

use asx_ir::{Builder, Const, Conversion, Location, Module, OpKind, Type, Value};

/// A static string.
pub fn string(builder: &mut Builder, module: &mut Module, text: &str) -> Value {
    builder.constant(Const::Ref(module.data.intern_string(text.encode_utf16())))
}

/// The name of the location's file as a static string, or null.
pub fn file_name(builder: &mut Builder, module: &mut Module, location: Location) -> Value {
    match module.files.get(location.file).filter(|_| location.is_known()).cloned() {
        Some(name) => string(builder, module, &name),
        None => builder.constant(Const::NULL),
    }
}

/// Ends the block with `abort(message, file, line, column)`, if the program has one, and a trap.
pub fn abort(builder: &mut Builder, module: &Module, arguments: [Value; 4]) {
    if let Some(&abort) = module.runtime.get("abort") {
        let signature = &module.functions[abort].signature;
        // `--use abort=…` may name a function that takes addresses, or fewer arguments.
        let mut adapted = Vec::new();
        for (index, &ty) in signature.params.iter().enumerate() {
            adapted.push(match arguments.get(index) {
                Some(&value) => adapt(builder, module, value, ty.erased()),
                None => builder.constant(Const::zero(ty)),
            });
        }
        let results: Vec<Type> = signature.results.iter().map(|ty| ty.erased()).collect();
        builder.op(OpKind::Call(abort), &adapted, &results);
    }
    builder.effect(OpKind::Trap, &[]);
}

fn adapt(builder: &mut Builder, module: &Module, value: Value, to: Type) -> Value {
    match (builder.body.ty(value), to) {
        (from, to) if from == to => value,
        (Type::Ref, Type::I32 | Type::I64) => {
            let address = builder.value(OpKind::RefToAddress, &[value], module.target.arch.address_type());
            adapt(builder, module, address, to)
        }
        (Type::I32, Type::I64) => builder.convert(Conversion::ExtendU, value, to),
        (Type::I64, Type::I32) => builder.convert(Conversion::Wrap, value, to),
        _ => builder.constant(Const::zero(to)),
    }
}
