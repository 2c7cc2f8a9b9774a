//! The few calls of LLVM's C interface that inkwell does not wrap. All of the project's `unsafe` is here.

#![allow(unsafe_code)]

use inkwell::builder::Builder;
use inkwell::context::Context;
use inkwell::debug_info::DILocation;
use inkwell::llvm_sys::prelude::LLVMDiagnosticInfoRef;
use inkwell::llvm_sys::{self, LLVMDiagnosticSeverity, core, debuginfo};
use inkwell::memory_buffer::MemoryBuffer;
use inkwell::types::{AsTypeRef, BasicTypeEnum};
use inkwell::values::{
    AsValueRef, BasicValueEnum, InstructionOpcode, InstructionValue, IntValue, MetadataValue, PointerValue,
};
use std::cell::RefCell;
use std::ffi::{CStr, c_void};

/// What is promised of an address computation.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Stepping {
    MayWrap,
    /// The sum does not pass the end of the address space.
    Forward,
    /// Moreover the distance is less than half of the address space.
    Near,
}

/// `getelementptr` with no-wrap flags. The builder must have a position.
pub fn step<'c>(
    builder: &Builder<'c>,
    element: BasicTypeEnum<'c>,
    base: PointerValue<'c>,
    index: IntValue<'c>,
    stepping: Stepping,
) -> PointerValue<'c> {
    assert!(builder.get_insert_block().is_some());
    let flags = match stepping {
        Stepping::MayWrap => 0,
        Stepping::Forward => llvm_sys::LLVMGEPFlagNUW,
        Stepping::Near => llvm_sys::LLVMGEPFlagNUW | llvm_sys::LLVMGEPFlagNUSW,
    };
    let (element, base, mut index) = (element.as_type_ref(), base.as_value_ref(), index.as_value_ref());
    // SAFETY: all handles are live, and one integer index is valid for any sized type and gives a pointer.
    unsafe {
        let builder = builder.as_mut_ptr();
        PointerValue::new(core::LLVMBuildGEPWithNoWrapFlags(builder, element, base, &mut index, 1, c"".as_ptr(), flags))
    }
}

/// Whether the instruction is a `getelementptr` that does not pass the end of the address space.
pub fn is_forward(step: InstructionValue) -> bool {
    // SAFETY: the handle is live, and the flags are read only from the kind of instruction that has them.
    step.get_opcode() == InstructionOpcode::GetElementPtr
        && unsafe { core::LLVMGEPGetNoWrapFlags(step.as_value_ref()) } & llvm_sys::LLVMGEPFlagNUW != 0
}

/// Gives the instruction's uses to `value`, which must have its type and may be a constant.
pub fn replace_uses<'c>(instruction: InstructionValue<'c>, value: BasicValueEnum<'c>) {
    assert_eq!(instruction.get_type().as_type_ref(), value.get_type().as_type_ref());
    // SAFETY: both handles are live and of one type.
    unsafe { core::LLVMReplaceAllUsesWith(instruction.as_value_ref(), value.as_value_ref()) };
}

/// Removes an instruction, and gives its uses to `value`.
pub fn replace<'c>(instruction: InstructionValue<'c>, value: BasicValueEnum<'c>) {
    replace_uses(instruction, value);
    instruction.erase_from_basic_block();
}

/// The operands that are instructions.
pub fn instruction_operands(user: InstructionValue<'_>) -> impl Iterator<Item = InstructionValue<'_>> {
    // SAFETY: the handle is live, each index is below its count of operands, and only instructions are wrapped as such.
    (0..user.get_num_operands()).filter_map(move |index| unsafe {
        let operand = core::LLVMIsAInstruction(core::LLVMGetOperand(user.as_value_ref(), index));
        (!operand.is_null()).then(|| InstructionValue::new(operand))
    })
}

/// The instructions that use a function or global, or `None` if a constant does.
pub fn users<'c>(value: PointerValue<'c>) -> Option<Vec<InstructionValue<'c>>> {
    let mut users = Vec::new();
    // SAFETY: the value is live, nothing changes its uses meanwhile, and only instructions are wrapped as such.
    unsafe {
        let mut next = core::LLVMGetFirstUse(value.as_value_ref());
        while !next.is_null() {
            let user = core::LLVMIsAInstruction(core::LLVMGetUser(next));
            users.push((!user.is_null()).then(|| InstructionValue::new(user))?);
            next = core::LLVMGetNextUse(next);
        }
    }
    Some(users)
}

/// The buffer's bytes, without the terminator that inkwell counts in.
pub fn bytes(buffer: &MemoryBuffer) -> Vec<u8> {
    // SAFETY: the buffer is live.
    let size = unsafe { core::LLVMGetBufferSize(buffer.as_mut_ptr()) };
    buffer.as_slice()[..size].to_vec()
}

/// The node for `llvm.loop`, with a position that names the loop and a property. Its first operand is the node itself.
pub fn loop_id<'c>(
    context: &'c Context,
    start: Option<DILocation<'c>>,
    property: Option<MetadataValue<'c>>,
) -> MetadataValue<'c> {
    // SAFETY: the handles are live and of this context. Replacing the temporary node also disposes of it, and makes
    // the node that held it distinct, in place.
    unsafe {
        let itself = debuginfo::LLVMTemporaryMDNode(context.raw(), std::ptr::null_mut(), 0);
        let mut operands = vec![itself];
        operands.extend(start.map(|start| start.as_mut_ptr()));
        operands.extend(property.map(|property| core::LLVMValueAsMetadata(property.as_value_ref())));
        let node = core::LLVMMDNodeInContext2(context.raw(), operands.as_mut_ptr(), operands.len());
        debuginfo::LLVMMetadataReplaceAllUsesWith(itself, node);
        MetadataValue::new(core::LLVMMetadataAsValue(context.raw(), node))
    }
}

/// Sets options of the whole process. Nothing may be compiling meanwhile.
pub fn set_options(options: &[&CStr]) {
    let arguments: Vec<_> = [c"asx"].iter().chain(options).map(|argument| argument.as_ptr()).collect();
    // SAFETY: the count is that of the array, whose strings end in zero and outlive the call.
    unsafe { llvm_sys::support::LLVMParseCommandLineOptions(arguments.len() as i32, arguments.as_ptr(), c"".as_ptr()) };
}

/// Collects what LLVM would otherwise print, or end the process for.
#[derive(Default)]
pub struct Diagnostics {
    pub errors: RefCell<Vec<String>>,
    pub remarks: RefCell<Vec<String>>,
}

/// Ends the collecting when dropped.
pub struct Listening<'a>(&'a Context);

impl Diagnostics {
    pub fn listen<'a>(&'a self, context: &'a Context) -> Listening<'a> {
        extern "C" fn handle(diagnostic: LLVMDiagnosticInfoRef, sink: *mut c_void) {
            // SAFETY: `sink` is the `Diagnostics` below, and LLVM gives a live diagnostic and a message to dispose of.
            unsafe {
                let sink = &*sink.cast::<Diagnostics>();
                let list = match core::LLVMGetDiagInfoSeverity(diagnostic) {
                    LLVMDiagnosticSeverity::LLVMDSError => &sink.errors,
                    LLVMDiagnosticSeverity::LLVMDSRemark => &sink.remarks,
                    _ => return,
                };
                let message = core::LLVMGetDiagInfoDescription(diagnostic);
                list.borrow_mut().push(CStr::from_ptr(message).to_string_lossy().into_owned());
                core::LLVMDisposeMessage(message);
            }
        }
        let sink = std::ptr::from_ref(self).cast_mut().cast();
        // SAFETY: the result borrows `self` and removes the handler, so the pointer is not used once it dangles.
        unsafe { core::LLVMContextSetDiagnosticHandler(context.raw(), Some(handle), sink) };
        Listening(context)
    }
}

impl Drop for Listening<'_> {
    fn drop(&mut self) {
        // SAFETY: the context is live.
        unsafe { core::LLVMContextSetDiagnosticHandler(self.0.raw(), None, std::ptr::null_mut()) };
    }
}
