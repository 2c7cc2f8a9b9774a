//! Runs `mir` on the interpreter, with the imports that the runner gives to compiled modules.

use crate::cli::{Guest, Signatures};
use asx_ir::interpreter::{self, Interpreter, Limits, LinearMemory, Reason};
use asx_ir::{Const, ExportItem, Function, Import, Module, STRING_ID, Signature, Type};
use asx_runner::{Host, Imports, Stop, Streams, Value, ValueType};

/// Connects the interpreter to the runner's imports.
struct Bridge<'a> {
    module: &'a Module,
    imports: Imports,
    /// Why the last import stopped the program.
    stop: Option<Stop>,
}

fn value(module: &Module, constant: Const, ty: Type) -> Value {
    match (value_type(module, ty), constant.bits()) {
        (ValueType::I32, bits) => Value::I32(bits as i32),
        (ValueType::I64, bits) => Value::I64(bits as i64),
        (ValueType::F32, bits) => Value::F32(f32::from_bits(bits as u32)),
        (ValueType::F64, bits) => Value::F64(f64::from_bits(bits as u64)),
        (ValueType::V128, bits) => Value::V128(bits),
        (ValueType::Reference, bits) => Value::Reference { is_null: bits == 0 },
    }
}

fn value_type(module: &Module, ty: Type) -> ValueType {
    match ty {
        Type::I32 => ValueType::I32,
        Type::I64 => ValueType::I64,
        Type::F32 => ValueType::F32,
        Type::F64 => ValueType::F64,
        Type::V128 => ValueType::V128,
        Type::Ref | Type::Object(_) => value_type(module, module.target.arch.address_type()),
        Type::Host(_) => ValueType::Reference,
    }
}

fn constant(value: Value) -> Const {
    match value {
        Value::I32(value) => Const::I32(value),
        Value::I64(value) => Const::I64(value),
        Value::F32(value) => Const::f32(value),
        Value::F64(value) => Const::f64(value),
        Value::V128(bits) => Const::V128(bits.to_le_bytes()),
        Value::Reference { .. } => Const::HostNull(asx_ir::HeapType::Extern),
    }
}

/// A host's number as the type that the module declares.
fn converted(number: f64, ty: Type) -> Const {
    match ty {
        Type::I32 => Const::I32(number as i32),
        Type::I64 => Const::I64(number as i64),
        Type::F32 => Const::f32(number as f32),
        _ => Const::f64(number),
    }
}

impl interpreter::Host for Bridge<'_> {
    fn call(
        &mut self,
        import: &Import,
        signature: &Signature,
        args: &[Const],
        memory: &mut LinearMemory,
    ) -> Result<Vec<Const>, String> {
        let args: Vec<Value> =
            args.iter().zip(&signature.params).map(|(&arg, &ty)| value(self.module, arg, ty)).collect();
        match self.imports.call(&import.module, &import.name, &args, memory.bytes_mut()) {
            Ok(number) => Ok(signature.results.iter().map(|&ty| converted(number, ty)).collect()),
            Err(stop) => Err(self.stop.insert(stop).to_string()),
        }
    }

    fn global(&mut self, import: &Import, ty: Type) -> Result<Const, String> {
        Imports::global(&import.module, &import.name)
            .map(|number| converted(number, ty))
            .map_err(|stop| stop.to_string())
    }
}

/// The interpreter's counterpart of [`asx_runner::Instance`].
pub struct Interpreted<'a> {
    module: &'a Module,
    interpreter: Interpreter<'a, Bridge<'a>>,
}

impl<'a> Interpreted<'a> {
    /// Sets up a module at the level `mir` or `lowered`. None of it runs before [`Interpreted::start`].
    pub fn new(module: &'a Module, host: Host, mut limits: Limits) -> Result<Interpreted<'a>, Stop> {
        limits.memory_bytes = host.memory_limit.map_or(limits.memory_bytes, |bytes| bytes as u64);
        let bridge = Bridge { module, imports: Imports::new(host), stop: None };
        let interpreter = Interpreter::new(module, bridge, limits).map_err(|stop| Stop::Unusable(stop.to_string()))?;
        Ok(Interpreted { module, interpreter })
    }

    /// Runs the top-level code, also if that is exported as `_start` or `_initialize`.
    pub fn start(&mut self) -> Result<(), Stop> {
        self.interpreter.start().map_err(|stop| self.stopped(stop))?;
        for name in ["_initialize", "_start"] {
            if self.exported(name).is_some_and(|start| start.signature == Default::default()) {
                self.call(name, &[])?;
            }
        }
        Ok(())
    }

    pub fn streams(&self) -> &Streams {
        &self.interpreter.host.imports.host.streams
    }

    fn exported(&self, name: &str) -> Option<&'a Function> {
        match self.module.exports.iter().find(|export| export.name == name)?.item {
            ExportItem::Function(function) => Some(&self.module.functions[function]),
            ExportItem::Global(_) => None,
        }
    }

    fn stopped(&mut self, stop: interpreter::Stop) -> Stop {
        let place = stop.trace.iter().map(|&(_, location)| location).find(|location| location.is_known());
        let place =
            place.map(|at| format!(" at {}:{}:{}", self.module.files[at.file], at.line, at.column)).unwrap_or_default();
        match stop.reason {
            Reason::Host(message) => self.interpreter.host.stop.take().unwrap_or(Stop::Unusable(message)),
            Reason::OutOfFuel => Stop::Timeout,
            Reason::Unsupported(message) => Stop::Unusable(message),
            Reason::BrokenFact(fact) => Stop::Unusable(format!("the IR states something that is false{place}: {fact}")),
            reason => Stop::Trap { message: format!("{reason}{place}"), offset: None },
        }
    }
}

impl Signatures for Interpreted<'_> {
    fn signatures(&self) -> Vec<(&str, Vec<ValueType>)> {
        let params =
            |function: &Function| function.signature.params.iter().map(|&ty| value_type(self.module, ty)).collect();
        self.module
            .exports
            .iter()
            .filter_map(|export| Some((&*export.name, params(self.exported(&export.name)?))))
            .collect()
    }
}

impl Guest for Interpreted<'_> {
    fn call(&mut self, name: &str, args: &[Value]) -> Result<Vec<Value>, Stop> {
        let args: Vec<Const> = args.iter().map(|&arg| constant(arg)).collect();
        let results = self.interpreter.invoke(name, &args).map_err(|stop| self.stopped(stop))?;
        let types = self.exported(name).into_iter().flat_map(|function| &function.signature.results);
        Ok(results.into_iter().zip(types).map(|(result, &ty)| value(self.module, result, ty)).collect())
    }

    fn string(&mut self, address: u64) -> Option<String> {
        asx_runner::read_string(self.interpreter.memory.bytes(), address)
    }

    fn new_string(&mut self, text: &str) -> Result<Value, Stop> {
        let bytes: Vec<u8> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let size = value(self.module, Const::I64(bytes.len() as i64), Type::Ref);
        let object = self.call("__new", &[size, Value::I32(STRING_ID as i32)])?;
        self.call("__pin", &object)?;
        let object = object.first().copied().unwrap_or(size);
        let payload = self.interpreter.memory.slice_mut(object.unsigned(), bytes.len() as u64);
        payload.map_err(|reason| Stop::Unusable(reason.to_string()))?.copy_from_slice(&bytes);
        Ok(object)
    }
}
