//! One LLVM module: its types, its declarations and what they promise.

use super::Job;
use super::debug_info::DebugInfo;
use super::function::Translator;
use super::machine::Goal;
use super::remarks::NamedLoops;
use crate::Error;
use crate::placeholder::{Placeholder, Placeholders, Touch, function_symbol, global_symbol};
use asx_ir::{Arch, Const, FuncId, GlobalId, HeapType, HostRef, Place, Signature, Type};
use indexmap::IndexMap;
use inkwell::AddressSpace;
use inkwell::attributes::{Attribute, AttributeLoc};
use inkwell::builder::Builder;
use inkwell::context::Context;
use inkwell::intrinsics::Intrinsic;
use inkwell::llvm_sys::prelude::LLVMValueRef;
use inkwell::module::{Linkage, Module};
use inkwell::targets::TargetMachine;
use inkwell::types::{BasicType, BasicTypeEnum, FunctionType, IntType, PointerType, VectorType};
use inkwell::values::{
    AsValueRef, BasicValue, BasicValueEnum, CallSiteValue, FunctionValue, InstructionValue, MetadataValue, PointerValue,
};
use rustc_hash::{FxHashMap, FxHashSet};
use std::cell::{Cell, RefCell};

pub const EXTERNREF_SPACE: u16 = 10;
pub const FUNCREF_SPACE: u16 = 20;
/// Each global lies in an address space of its own, from this one up. No pass can then merge two accesses into one
/// through a computed address, which a WebAssembly global does not have.
const FIRST_GLOBAL_SPACE: u32 = 256;

/// What an access may touch. Two accesses meet only if their places are equal or one is all of memory.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum Region {
    Memory(Place),
    /// The same as `Memory`, and known to lie inside an object. The place is not raw.
    Object(Place),
    Global(GlobalId),
}

pub struct Unit<'c> {
    pub job: &'c Job<'c>,
    pub goal: Goal,
    pub context: &'c Context,
    pub builder: Builder<'c>,
    /// Declared before the module, so that it is dropped first.
    pub debug_info: Option<DebugInfo<'c>>,
    pub llvm: Module<'c>,
    pub placeholders: RefCell<Placeholders>,
    /// The globals that LLVM optimizes as variables in memory.
    pub globals: RefCell<IndexMap<GlobalId, PointerValue<'c>>>,
    pub has_host_values: Cell<bool>,
    pub loops: NamedLoops,
    functions: RefCell<FxHashMap<FuncId, FunctionValue<'c>>>,
    declared: RefCell<FxHashMap<(Placeholder, Signature), FunctionValue<'c>>>,
    tags: RefCell<FxHashMap<Region, MetadataValue<'c>>>,
    object_tags: RefCell<FxHashSet<LLVMValueRef>>,
}

impl<'c> Unit<'c> {
    pub fn new(job: &'c Job<'c>, context: &'c Context, machine: &TargetMachine, goal: Goal) -> Unit<'c> {
        let llvm = context.create_module("asx");
        llvm.set_triple(&machine.get_triple());
        llvm.set_data_layout(&machine.get_target_data().get_data_layout());
        Unit {
            job,
            goal,
            context,
            builder: context.create_builder(),
            debug_info: job.lines.map(|lines| DebugInfo::new(context, &llvm, lines)),
            llvm,
            placeholders: RefCell::default(),
            globals: RefCell::default(),
            has_host_values: Cell::new(false),
            loops: NamedLoops::default(),
            functions: RefCell::default(),
            declared: RefCell::default(),
            tags: RefCell::default(),
            object_tags: RefCell::default(),
        }
    }

    pub fn define(&self, functions: &[FuncId]) -> Result<(), Error> {
        for &id in functions {
            let function = self.function(id);
            if !self.job.plan.visible.contains(id) {
                function.set_linkage(Linkage::Internal);
            }
        }
        for &id in functions {
            Translator::translate(self, id)?;
        }
        if let Some(debug_info) = &self.debug_info {
            debug_info.finish();
        }
        Ok(())
    }

    pub fn arch(&self) -> Arch {
        self.job.module.target.arch
    }

    pub fn address_type(&self) -> IntType<'c> {
        self.ty(self.arch().address_type()).into_int_type()
    }

    pub fn pointer_type(&self) -> PointerType<'c> {
        self.context.ptr_type(AddressSpace::default())
    }

    pub fn ty(&self, ty: Type) -> BasicTypeEnum<'c> {
        let context = self.context;
        match ty {
            Type::I32 => context.i32_type().into(),
            Type::I64 => context.i64_type().into(),
            Type::F32 => context.f32_type().into(),
            Type::F64 => context.f64_type().into(),
            Type::V128 => context.i32_type().vec_type(4).into(),
            Type::Ref | Type::Object(_) => self.pointer_type().into(),
            Type::Host(HostRef { heap, .. }) => {
                context.ptr_type(if heap == HeapType::Func { FUNCREF_SPACE } else { EXTERNREF_SPACE }.into()).into()
            }
        }
    }

    fn function_type(&self, signature: &Signature) -> FunctionType<'c> {
        let params: Vec<_> = signature.params.iter().map(|&ty| self.ty(ty).into()).collect();
        match *signature.results.iter().map(|&ty| self.ty(ty)).collect::<Vec<_>>() {
            [] => self.context.void_type().fn_type(&params, false),
            [result] => result.fn_type(&params, false),
            ref results => self.context.struct_type(results, false).fn_type(&params, false),
        }
    }

    pub fn constant(&self, constant: Const) -> Result<BasicValueEnum<'c>, Error> {
        let (i32_type, i64_type) = (self.context.i32_type(), self.context.i64_type());
        let bits = constant.bits();
        Ok(match constant {
            Const::I32(_) => i32_type.const_int(bits as u64, false).into(),
            Const::I64(_) => i64_type.const_int(bits as u64, false).into(),
            // Going by the bits keeps the payload of a NaN.
            Const::F32(_) => self.cast(i32_type.const_int(bits as u64, false).into(), self.ty(Type::F32))?,
            Const::F64(_) => self.cast(i64_type.const_int(bits as u64, false).into(), self.ty(Type::F64))?,
            Const::V128(_) => {
                let lanes = [0, 32, 64, 96].map(|shift| i32_type.const_int(((bits >> shift) as u32).into(), false));
                VectorType::const_vector(&lanes).into()
            }
            Const::Ref(address) => {
                self.address_type().const_int(address, false).const_to_pointer(self.pointer_type()).into()
            }
            Const::HostNull(_) => self.placeholder_value(Placeholder::Null, &[], &[], constant.ty())?,
        })
    }

    /// The same bits as another type of the same size.
    pub fn cast(&self, value: BasicValueEnum<'c>, to: BasicTypeEnum<'c>) -> Result<BasicValueEnum<'c>, Error> {
        let builder = &self.builder;
        Ok(match (value, to) {
            _ if value.get_type() == to => value,
            (BasicValueEnum::PointerValue(pointer), _) => {
                self.cast(builder.build_ptr_to_int(pointer, self.address_type(), "")?.into(), to)?
            }
            (_, BasicTypeEnum::PointerType(pointer)) => {
                let address = self.cast(value, self.address_type().into())?.into_int_value();
                builder.build_int_to_ptr(address, pointer, "")?.into()
            }
            _ => builder.build_bit_cast(value, to, "")?,
        })
    }

    pub fn attribute(&self, name: &str, value: u64) -> Attribute {
        self.context.create_enum_attribute(Attribute::get_named_enum_kind_id(name), value)
    }

    pub fn mark(&self, function: FunctionValue<'c>, names: &[&str]) {
        for name in names {
            function.add_attribute(AttributeLoc::Function, self.attribute(name, 0));
        }
    }

    /// A function of the program, or the placeholder for an import.
    pub fn function(&self, id: FuncId) -> FunctionValue<'c> {
        let source = &self.job.module.functions[id];
        if source.import.is_some() {
            return self.declare(Placeholder::Import(id), source.signature.clone());
        }
        *self.functions.borrow_mut().entry(id).or_insert_with(|| {
            let symbol = function_symbol(self.job.module, id);
            let function = self.llvm.add_function(&symbol, self.function_type(&source.signature), None);
            function.add_attribute(AttributeLoc::Function, self.context.create_string_attribute("no-builtins", ""));
            self.mark(function, &["null_pointer_is_valid"]);
            let attributes = source.attributes;
            // The collector reuses memory for other types, which the regions of accesses do not allow for.
            if attributes.no_inline || attributes.collects || attributes.cold {
                self.mark(function, &["noinline"]);
            }
            if attributes.cold {
                self.mark(function, &["cold"]);
            }
            // A recursion with no way out must exhaust the stack, not become an endless loop.
            if !self.job.plan.returning.contains(id) {
                let attribute = self.context.create_string_attribute("disable-tail-calls", "true");
                function.add_attribute(AttributeLoc::Function, attribute);
            }
            match self.goal {
                Goal::Quick | Goal::Clean | Goal::Speed => {}
                Goal::Balance => self.mark(function, &["optsize"]),
                Goal::Size => self.mark(function, &["optsize", "minsize"]),
            }
            function
        })
    }

    fn declare(&self, placeholder: Placeholder, signature: Signature) -> FunctionValue<'c> {
        *self.declared.borrow_mut().entry((placeholder, signature)).or_insert_with_key(|(placeholder, signature)| {
            let symbol = placeholder.symbol(self.job.module, signature);
            self.llvm.get_function(&symbol).unwrap_or_else(|| {
                let function = self.llvm.add_function(&symbol, self.function_type(signature), None);
                self.describe(function, placeholder.touch(self.job.module));
                self.placeholders.borrow_mut().insert(symbol, placeholder.clone());
                function
            })
        })
    }

    /// A trap counts as unwinding: the host goes on, and sees every store made before it.
    fn describe(&self, function: FunctionValue<'c>, touch: Touch) {
        // The `memory` attribute has a bit for reading and one for writing, for each kind of location.
        const READ_ALL: u64 = 0x555;
        const READ_HIDDEN: u64 = 0b0100;
        const WRITE_HIDDEN: u64 = 0b1100;
        const RETURNS: &[&str] = &["nounwind", "willreturn"];
        let (memory, names) = match touch {
            Touch::Nothing => (Some(0), &["nounwind", "willreturn", "speculatable"][..]),
            // No store may pass it, so it reads them all. The quick selector drops any unused call that writes nothing.
            Touch::Traps => ((self.goal != Goal::Quick).then_some(READ_ALL), &[][..]),
            Touch::Ends => (Some(READ_ALL | WRITE_HIDDEN), &["noreturn", "cold"][..]),
            Touch::ReadsMemory => (Some(READ_ALL), RETURNS),
            Touch::WritesMemory => (None, RETURNS),
            Touch::ReadsHidden => (Some(READ_HIDDEN), RETURNS),
            Touch::WritesHidden => (Some(WRITE_HIDDEN), RETURNS),
            Touch::OrdersMemory | Touch::Anything => (None, &[][..]),
        };
        if let Some(memory) = memory {
            function.add_attribute(AttributeLoc::Function, self.attribute("memory", memory));
        }
        self.mark(function, names);
    }

    pub fn call(&self, function: FunctionValue<'c>, args: &[BasicValueEnum<'c>]) -> Result<CallSiteValue<'c>, Error> {
        Ok(self.builder.build_call(function, &args.iter().map(|&arg| arg.into()).collect::<Vec<_>>(), "")?)
    }

    pub fn placeholder(
        &self,
        placeholder: Placeholder,
        params: &[Type],
        args: &[BasicValueEnum<'c>],
        results: &[Type],
    ) -> Result<CallSiteValue<'c>, Error> {
        let touch = placeholder.touch(self.job.module);
        let signature = Signature { params: params.to_vec(), results: results.to_vec() };
        let call = self.call(self.declare(placeholder, signature), args)?;
        if matches!(touch, Touch::ReadsMemory | Touch::WritesMemory) {
            self.tag(instruction_of(call)?, Region::Memory(Place::Raw))?;
        }
        Ok(call)
    }

    pub fn placeholder_value(
        &self,
        placeholder: Placeholder,
        params: &[Type],
        args: &[BasicValueEnum<'c>],
        result: Type,
    ) -> Result<BasicValueEnum<'c>, Error> {
        value_of(self.placeholder(placeholder, params, args, &[result])?)
    }

    pub fn intrinsic(
        &self,
        name: &str,
        overloads: &[BasicTypeEnum<'c>],
        args: &[BasicValueEnum<'c>],
    ) -> Result<CallSiteValue<'c>, Error> {
        let function = Intrinsic::find(name).and_then(|intrinsic| intrinsic.get_declaration(&self.llvm, overloads));
        self.call(function.ok_or_else(|| Error::internal(format!("LLVM has no {name}")))?, args)
    }

    /// The variable that stands for a global while LLVM optimizes, unless the global is used through placeholders
    /// from the start. Two imports may be one global, and LLVM would read single lanes of a vector.
    pub fn variable(&self, id: GlobalId) -> Option<PointerValue<'c>> {
        let global = &self.job.module.globals[id];
        if self.goal == Goal::Quick || global.import.is_some() || matches!(global.ty, Type::V128 | Type::Host(_)) {
            return None;
        }
        let space = AddressSpace::try_from(FIRST_GLOBAL_SPACE + id.as_u32()).ok()?;
        Some(*self.globals.borrow_mut().entry(id).or_insert_with(|| {
            self.llvm.add_global(self.ty(global.ty), Some(space), &self.variable_name(id)).as_pointer_value()
        }))
    }

    pub fn variable_name(&self, id: GlobalId) -> String {
        format!("global {}", global_symbol(self.job.module, id))
    }

    /// From now on, declarations are looked up in the module.
    pub fn forget_declarations(&self) {
        self.functions.take();
        self.declared.take();
    }

    /// Tells type-based alias analysis what the instruction may touch.
    pub fn tag(&self, instruction: InstructionValue<'c>, region: Region) -> Result<(), Error> {
        if self.goal == Goal::Quick {
            return Ok(());
        }
        let context = self.context;
        let tag = *self.tags.borrow_mut().entry(region).or_insert_with(|| {
            let zero = context.i64_type().const_zero().into();
            let under = |parent: MetadataValue<'c>, name: &str| {
                context.metadata_node(&[context.metadata_string(name).into(), parent.into(), zero])
            };
            let root = context.metadata_node(&[context.metadata_string("asx").into()]);
            let ty = match region {
                Region::Global(global) => under(root, &global.to_string()),
                Region::Memory(Place::Raw) => under(root, "memory"),
                Region::Memory(place) => under(under(root, "memory"), &format!("{place:?}")),
                Region::Object(place) => under(under(under(root, "memory"), &format!("{place:?}")), "in bounds"),
            };
            let tag = context.metadata_node(&[ty.into(), ty.into(), zero]);
            if matches!(region, Region::Object(_)) {
                self.object_tags.borrow_mut().insert(tag.as_value_ref());
            }
            tag
        });
        self.annotate(instruction, "tbaa", tag)
    }

    /// Whether the access, or all that the optimizer made it from, has a [`Region::Object`].
    pub fn is_inside_object(&self, access: InstructionValue<'c>) -> bool {
        let tag = access.get_metadata(self.context.get_kind_id("tbaa"));
        tag.is_some_and(|tag| self.object_tags.borrow().contains(&tag.as_value_ref()))
    }

    pub fn annotate(
        &self,
        instruction: InstructionValue<'c>,
        kind: &str,
        node: MetadataValue<'c>,
    ) -> Result<(), Error> {
        instruction.set_metadata(node, self.context.get_kind_id(kind)).map_err(Error::internal)
    }

    /// WebAssembly allows any address for any access, so none is promised to be aligned.
    pub fn load(
        &self,
        ty: BasicTypeEnum<'c>,
        from: PointerValue<'c>,
        region: Region,
    ) -> Result<BasicValueEnum<'c>, Error> {
        let value = self.builder.build_load(ty, from, "")?;
        let load = value.as_instruction_value().ok_or_else(|| Error::internal("a load was folded"))?;
        load.set_alignment(1).map_err(Error::internal)?;
        self.tag(load, region)?;
        Ok(value)
    }

    pub fn store(&self, value: BasicValueEnum<'c>, to: PointerValue<'c>, region: Region) -> Result<(), Error> {
        let store = self.builder.build_store(to, value)?;
        store.set_alignment(1).map_err(Error::internal)?;
        self.tag(store, region)
    }
}

pub fn value_of(call: CallSiteValue<'_>) -> Result<BasicValueEnum<'_>, Error> {
    call.try_as_basic_value().basic().ok_or_else(|| Error::internal("a call gives no value"))
}

pub fn instruction_of(call: CallSiteValue<'_>) -> Result<InstructionValue<'_>, Error> {
    let kind = call.try_as_basic_value();
    let instruction = kind.instruction().or_else(|| kind.basic()?.as_instruction_value());
    instruction.ok_or_else(|| Error::internal("a call was folded"))
}
