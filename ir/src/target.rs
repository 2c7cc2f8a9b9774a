//! What the module is compiled for: the architecture, the engine's features and the memory's set-up.

use crate::{Access, Type, named_enum};

named_enum! {
    Arch {
        Wasm32 = "wasm32",
        Wasm64 = "wasm64",
    }
}

impl Arch {
    pub fn pointer_size(self) -> u32 {
        if self == Arch::Wasm64 { 8 } else { 4 }
    }

    /// The integer type of an address: `usize`.
    pub fn address_type(self) -> Type {
        self.address_access().ty()
    }

    pub fn address_access(self) -> Access {
        if self == Arch::Wasm64 { Access::I64 } else { Access::I32 }
    }
}

named_enum! {
    /// A WebAssembly proposal, spelled as `--enable` takes it. The order is that of `shared/feature`.
    Feature {
        SignExtension = "sign-extension",
        MutableGlobals = "mutable-globals",
        NontrappingF2I = "nontrapping-f2i",
        BulkMemory = "bulk-memory",
        Simd = "simd",
        Threads = "threads",
        ExceptionHandling = "exception-handling",
        TailCalls = "tail-calls",
        ReferenceTypes = "reference-types",
        MultiValue = "multi-value",
        Gc = "gc",
        Memory64 = "memory64",
        RelaxedSimd = "relaxed-simd",
        ExtendedConst = "extended-const",
        Stringref = "stringref",
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Features(u32);

impl Features {
    pub const NONE: Features = Features(0);

    pub fn has(self, feature: Feature) -> bool {
        self.0 & (1 << feature as u32) != 0
    }

    pub fn set(&mut self, feature: Feature, enabled: bool) {
        self.0 = self.0 & !(1 << feature as u32) | u32::from(enabled) << feature as u32;
    }

    pub fn iter(self) -> impl Iterator<Item = Feature> {
        Feature::ALL.iter().copied().filter(move |&feature| self.has(feature))
    }
}

impl Default for Features {
    /// What `asc` enables by default, and SIMD.
    fn default() -> Features {
        use Feature::*;
        let mut features = Features::NONE;
        for feature in [SignExtension, MutableGlobals, NontrappingF2I, BulkMemory, Simd] {
            features.set(feature, true);
        }
        features
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Target {
    pub arch: Arch,
    pub features: Features,
    pub import_memory: bool,
    pub export_memory: bool,
    pub shared_memory: bool,
    /// Imported memory is known to be zero, so zeros need no data segment.
    pub zero_filled_memory: bool,
    /// In pages. The memory is made larger if static data and the stack need it.
    pub initial_memory: u64,
    pub maximum_memory: Option<u64>,
    pub import_table: bool,
    pub export_table: bool,
    /// The table index of the first [`crate::Slot`].
    pub table_base: u32,
    /// The bytes set aside for the shadow stack, if the module turns out to need one.
    pub stack_size: u64,
}

impl Default for Target {
    fn default() -> Target {
        Target {
            arch: Arch::Wasm32,
            features: Features::default(),
            import_memory: false,
            export_memory: true,
            shared_memory: false,
            zero_filled_memory: false,
            initial_memory: 0,
            maximum_memory: None,
            import_table: false,
            export_table: false,
            table_base: 1,
            stack_size: 32768,
        }
    }
}
