//! The whole program: functions, globals, classes, data, and what it shares with its host.

use crate::{
    Aliasing, Body, Class, ClassId, Const, Location, Place, Signature, SourceSignature, SourceType, StaticData, Symbol,
    Target, Type, ids, named_enum,
};
use cranelift_entity::PrimaryMap;
use indexmap::IndexMap;
use std::collections::BTreeSet;

ids! {
    FuncId = "func";
    GlobalId = "global";
    MethodId = "method";
    FileId = "file";
    /// A place in the function table. Its index at run time is [`Target::table_base`] plus its number.
    Slot = "slot";
}

named_enum! {
    /// How far a module has been lowered.
    Level {
        /// Structured control flow, variables, classes and arrays.
        Hir = "hir",
        /// SSA on a control-flow graph. Allocations and checks are ops, and no reference is rooted yet.
        Mir = "mir",
        /// `mir` after the heap is lowered: only ops that map onto WebAssembly, and memory is laid out.
        Lowered = "lowered",
    }
}

#[derive(Clone, Debug)]
pub struct Module {
    pub level: Level,
    pub target: Target,
    /// Source files, named as aborts and source maps name them.
    pub files: PrimaryMap<FileId, String>,
    pub functions: PrimaryMap<FuncId, Function>,
    pub globals: PrimaryMap<GlobalId, Global>,
    /// Starts with `Object`, `ArrayBuffer` and `String`, if it has any.
    pub classes: PrimaryMap<ClassId, Class>,
    pub methods: PrimaryMap<MethodId, Method>,
    pub table: PrimaryMap<Slot, TableEntry>,
    pub data: StaticData,
    pub exports: Vec<Export>,
    /// Runs when the module is instantiated. With `--exportStart` it is an export instead.
    pub start: Option<FuncId>,
    /// Library functions that lowerings call or fill in, by name. They stay alive until the heap is lowered.
    pub runtime: IndexMap<String, FuncId>,
    /// The global behind `__stack_pointer`. The shadow stack grows down from `heap_base` to `data_end`.
    pub stack_pointer: Option<GlobalId>,
    /// The first address after static data and the stack. Known at [`Level::Lowered`].
    pub heap_base: Option<u64>,
}

#[derive(Clone, Debug)]
pub struct Function {
    /// Unique in the module.
    pub name: String,
    pub signature: Signature,
    pub import: Option<Import>,
    pub attributes: Attributes,
    pub location: Location,
    /// Has no blocks if the function is imported, or is a [`Module::runtime`] one that a lowering fills in.
    pub body: Body,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Attributes {
    /// `@inline`
    pub inline: bool,
    /// `@noinline`
    pub no_inline: bool,
    /// `@cold`: a path that calls it is rarely taken.
    pub cold: bool,
    /// `@collects`: it may run the collector, and is part of the runtime. Whatever it stores is invisible to the
    /// program, except what it does through `__finalize`.
    pub collects: bool,
    /// It comes from the embedded standard library, which never keeps an object's address past a call.
    pub library: bool,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    pub module: String,
    pub name: String,
    pub ty: ExternType,
    /// The text of `@external.js`.
    pub script: Option<String>,
}

/// The source type of an import or export.
#[derive(Clone, Debug, PartialEq)]
pub enum ExternType {
    Function(SourceSignature),
    Value(SourceType),
    /// An exported global that only the start function sets.
    Constant(SourceType),
    /// A member of an exported enum. The export is named `Enum.Member`.
    EnumMember,
    /// Part of the runtime's interface, such as `__new`.
    Runtime,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Export {
    pub name: String,
    pub item: ExportItem,
    pub ty: ExternType,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ExportItem {
    Function(FuncId),
    Global(GlobalId),
}

/// A global of a reference type is a root.
#[derive(Clone, Debug, PartialEq)]
pub struct Global {
    /// Unique in the module.
    pub name: String,
    pub ty: Type,
    pub mutable: bool,
    pub initial: Initial,
    pub import: Option<Import>,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Initial {
    Const(Const),
    Symbol(Symbol),
}

/// What a virtual call may reach.
#[derive(Clone, Debug, PartialEq)]
pub struct Method {
    /// Unique in the module.
    pub name: String,
    /// The receiver is the first parameter.
    pub signature: Signature,
    /// The function for each instantiated class that overrides or implements the method.
    pub overrides: Vec<(ClassId, FuncId)>,
    /// The function for every other class. Without one, such a call traps.
    pub default: Option<FuncId>,
}

/// A function that is used as a value.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct TableEntry {
    /// `None` once no op names the slot any more.
    pub function: Option<FuncId>,
    /// The class of the function value: `Function<T>`, or a closure's own.
    pub class: ClassId,
}

impl Module {
    pub fn new(target: Target, memory_base: u64) -> Module {
        Module {
            level: Level::Hir,
            target,
            files: PrimaryMap::new(),
            functions: PrimaryMap::new(),
            globals: PrimaryMap::new(),
            classes: PrimaryMap::new(),
            methods: PrimaryMap::new(),
            table: PrimaryMap::new(),
            data: StaticData::new(memory_base),
            exports: Vec::new(),
            start: None,
            runtime: IndexMap::new(),
            stack_pointer: None,
            heap_base: None,
        }
    }

    /// The files of the standard library.
    pub fn library_files(&self) -> BTreeSet<FileId> {
        let functions = self.functions.values().filter(|function| function.attributes.library);
        functions.filter(|function| function.location.is_known()).map(|function| function.location.file).collect()
    }

    /// `class`, then its bases.
    pub fn lineage(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self.classes[class].base)
    }

    /// Whether an instance of `class` is an `instanceof` the class or interface `other`.
    pub fn is_subclass(&self, class: ClassId, other: ClassId) -> bool {
        self.lineage(class).any(|class| class == other || self.classes[class].interfaces.contains(&other))
    }

    /// Widens a place by what the whole program does with its class. Lowering to `mir` applies it to every
    /// place, after which [`Place::overlaps`] needs no context.
    pub fn refine(&self, place: Place) -> Place {
        match place {
            Place::Field { class, .. } | Place::Element(class) if self.classes[class].aliasing == Aliasing::Forged => {
                Place::Raw
            }
            Place::Element(class) if self.classes[class].aliasing == Aliasing::Exposed => Place::View,
            _ => place,
        }
    }
}

impl Function {
    /// A function with no body yet.
    pub fn new(name: String, signature: Signature, location: Location) -> Function {
        Function { name, signature, import: None, attributes: Attributes::default(), location, body: Body::default() }
    }
}

impl FileId {
    pub const FIRST: FileId = FileId(0);
}
