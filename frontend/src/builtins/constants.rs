//! The constants that describe the target and the options.

use crate::Runtime;
use crate::prelude::*;

/// The version of `asc` whose language this is.
const ASC_VERSION: [i32; 3] = [0, 28, 20];

const NAMES: &str = "NaN Infinity __data_end __heap_base __rtti_base __stack_pointer ASC_TARGET ASC_RUNTIME \
    ASC_NO_ASSERT ASC_MEMORY_BASE ASC_TABLE_BASE ASC_OPTIMIZE_LEVEL ASC_SHRINK_LEVEL ASC_LOW_MEMORY_LIMIT \
    ASC_EXPORT_RUNTIME ASC_NO_EXPORT_RUNTIME ASC_GC_STRESS ASC_VERSION_MAJOR ASC_VERSION_MINOR ASC_VERSION_PATCH";

fn feature(name: &str) -> Option<ir::Feature> {
    ir::Feature::from_name(&name.strip_prefix("ASC_FEATURE_")?.to_lowercase().replace('_', "-"))
}

pub fn is_constant(name: &str) -> bool {
    super::listed(NAMES, name) || feature(name).is_some()
}

impl Checker<'_> {
    pub fn builtin_value(&mut self, name: &str, context: Option<Ty>, span: Span) -> Res<Val> {
        let (options, arch) = (self.options, self.arch());
        let mut symbol = |symbol| Val::word(Ty::USIZE, self.emit(OpKind::Symbol(symbol), &[], arch.address_type()));
        Ok(match name {
            "__data_end" => symbol(ir::Symbol::DataEnd),
            "__heap_base" => symbol(ir::Symbol::HeapBase),
            "__rtti_base" => symbol(ir::Symbol::RttiBase),
            "NaN" => self.float_literal(f64::NAN, context),
            "Infinity" => self.float_literal(f64::INFINITY, context),
            "ASC_TARGET" => Val::i32(if arch == ir::Arch::Wasm64 { 2 } else { 1 }),
            "ASC_RUNTIME" => Val::i32(match options.runtime {
                Runtime::Stub => 0,
                Runtime::Minimal => 1,
                Runtime::Incremental | Runtime::Custom(_) => 2,
            }),
            "ASC_NO_ASSERT" => Val::bool(options.no_assert),
            "ASC_MEMORY_BASE" => Val::i32(options.memory_base as i32),
            "ASC_TABLE_BASE" => {
                Val::i32(if options.target.table_base == 1 { 0 } else { options.target.table_base as i32 })
            }
            "ASC_OPTIMIZE_LEVEL" => Val::i32(options.optimize_level.into()),
            "ASC_SHRINK_LEVEL" => Val::i32(options.shrink_level.into()),
            "ASC_LOW_MEMORY_LIMIT" => Val::i32(options.low_memory_limit as i32),
            "ASC_EXPORT_RUNTIME" => Val::bool(options.export_runtime),
            "ASC_NO_EXPORT_RUNTIME" => Val::bool(!options.export_runtime),
            "ASC_GC_STRESS" => Val::bool(options.gc_stress),
            "ASC_VERSION_MAJOR" => Val::i32(ASC_VERSION[0]),
            "ASC_VERSION_MINOR" => Val::i32(ASC_VERSION[1]),
            "ASC_VERSION_PATCH" => Val::i32(ASC_VERSION[2]),
            _ => match feature(name) {
                Some(feature) => Val::bool(options.target.features.has(feature)),
                None => return self.fail(span, format!("`{name}` is built in, and cannot be used as a value")),
            },
        })
    }
}
