//! Line tables, through which source positions outlast LLVM's optimizations.

use crate::lines::Lines;
use asx_ir::Location;
use inkwell::context::Context;
use inkwell::debug_info::{
    AsDIScope, DICompileUnit, DILocation, DIScope, DWARFEmissionKind, DWARFSourceLanguage, DebugInfoBuilder,
    debug_metadata_version,
};
use inkwell::module::{FlagBehavior, Module};
use inkwell::values::FunctionValue;

pub struct DebugInfo<'c> {
    context: &'c Context,
    lines: &'c Lines,
    builder: DebugInfoBuilder<'c>,
    unit: DICompileUnit<'c>,
}

impl<'c> DebugInfo<'c> {
    pub fn new(context: &'c Context, module: &Module<'c>, lines: &'c Lines) -> DebugInfo<'c> {
        let version = context.i32_type().const_int(debug_metadata_version().into(), false);
        module.add_basic_value_flag("Debug Info Version", FlagBehavior::Warning, version);
        let (language, kind) = (DWARFSourceLanguage::C, DWARFEmissionKind::LineTablesOnly);
        let (builder, unit) = module.create_debug_info_builder(
            true, language, "all", "", "asx", true, "", 0, "", kind, 0, false, false, "", "",
        );
        DebugInfo { context, lines, builder, unit }
    }

    /// Gives the function a scope for the positions of its instructions.
    pub fn scope(&self, function: FunctionValue<'c>, location: Location) -> DIScope<'c> {
        let (file, line) = (self.unit.get_file(), self.lines.number(location));
        let ty = self.builder.create_subroutine_type(file, None, &[], 0);
        let scope = self.builder.create_function(
            file.as_debug_info_scope(),
            "f",
            None,
            file,
            line,
            ty,
            true,
            true,
            line,
            0,
            true,
        );
        function.set_subprogram(scope);
        scope.as_debug_info_scope()
    }

    pub fn position(&self, scope: DIScope<'c>, location: Location) -> DILocation<'c> {
        self.builder.create_debug_location(self.context, self.lines.number(location), location.column, scope, None)
    }

    /// A position that stands for a number, and not for a line of the source.
    pub fn marker(&self, scope: DIScope<'c>, number: u32) -> DILocation<'c> {
        self.builder.create_debug_location(self.context, number, 0, scope, None)
    }

    pub fn finish(&self) {
        self.builder.finalize();
    }
}
