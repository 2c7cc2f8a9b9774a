//! Verifies everything in a module but the bodies of its functions.

use super::{
    Found, Site, address_limit, all_fit, check_callee, check_class, check_function, check_location, check_type, fits,
    require,
};
use crate::text::Printer;
use crate::{
    Class, ClassId, Export, ExportItem, ExternType, FuncId, Function, Global, HEADER_SIZE, Initial, Level, Method,
    Module, SegmentKind, Shape, SourceType, Type,
};
use rustc_hash::FxHashSet;

const PAGE_SIZE: u64 = 65536;

/// Tables are indexed by runtime id, so the ids may leave only this many gaps.
const UNUSED_IDS: usize = 1024;

fn at(site: Site, result: Result<(), String>) -> Found {
    result.map_err(|message| (site, message))
}

/// Checks each item, and that no two have one name.
fn each<'a, T: 'a>(
    items: impl Iterator<Item = (Site, &'a str, T)>,
    mut check: impl FnMut(T) -> Result<(), String>,
) -> Found {
    let mut names = FxHashSet::default();
    { items }.try_for_each(|(site, name, item)| {
        at(site, if names.insert(name) { check(item) } else { Err(format!("the name `{name}` is used twice")) })
    })
}

pub(super) fn check(module: &Module) -> Found {
    at(Site::Target, target(module))?;
    let mut ids = FxHashSet::default();
    each(module.classes.iter().map(|(id, it)| (Site::Class(id), &*it.name, (id, it))), |(id, it)| {
        require!(it.runtime_id.is_none_or(|id| ids.insert(id)), "another class has the same id");
        class(module, id, it)
    })?;
    bases(module)?;
    each(module.functions.iter().map(|(id, it)| (Site::Function(id), &*it.name, it)), |it| function(module, it))?;
    each(module.methods.iter().map(|(id, it)| (Site::Method(id), &*it.name, it)), |it| method(module, it))?;
    each(module.globals.iter().map(|(id, it)| (Site::Global(id), &*it.name, it)), |it| global(module, it))?;
    let exports = module.exports.iter().enumerate();
    each(exports.map(|(index, it)| (Site::Export(index), &*it.name, it)), |it| export(module, it))?;
    for (slot, entry) in &module.table {
        at(Site::Slot(slot), entry.function.map_or(Ok(()), |function| check_callee(module, function).map(drop)))?;
        if entry.class.as_u32() != 0 {
            at(Site::Slot(slot), check_class(module, entry.class).map(drop))?;
        }
    }
    for (index, (name, &function)) in module.runtime.iter().enumerate() {
        at(Site::Runtime(index), runtime(module, name, function))?;
    }
    at(Site::Start, start(module))?;
    at(Site::StackPointer, stack_pointer(module))?;
    (0..module.data.segments().len()).try_for_each(|index| at(Site::Segment(index), segment(module, index)))?;
    at(Site::Data, data(module))?;
    at(Site::HeapBase, heap_base(module))
}

fn target(module: &Module) -> Result<(), String> {
    let (target, limit) = (&module.target, address_limit(module));
    let pages = target.initial_memory.max(target.maximum_memory.unwrap_or(0));
    require!(pages <= limit / PAGE_SIZE, "memory has at most {} pages", limit / PAGE_SIZE);
    require!(target.stack_size < limit, "the stack is larger than memory");
    require!(u64::from(target.table_base) + (module.table.len() as u64) < 1 << 32, "the table is too large");
    Ok(())
}

fn source_type(module: &Module, ty: SourceType) -> Result<(), String> {
    match ty {
        SourceType::Object { class, .. } => check_class(module, class).map(drop),
        _ => Ok(()),
    }
}

fn class(module: &Module, id: ClassId, class: &Class) -> Result<(), String> {
    require!(
        module.classes.len() >= 3 && (id.as_u32() >= 3 || class.runtime_id == Some(id.as_u32())),
        "the first classes are `Object`, `ArrayBuffer` and `String`, with the ids 0, 1 and 2"
    );
    let limit = module.classes.len() + UNUSED_IDS;
    require!(class.runtime_id.is_none_or(|id| (id as usize) < limit), "the id must be less than {limit}");
    class.base.iter().chain(&class.interfaces).try_for_each(|&other| check_class(module, other).map(drop))?;
    for field in &class.fields {
        let end = u64::from(field.offset) + u64::from(field.access.size(module.target.arch));
        require!(end <= class.size.into(), "field `{}` lies outside the class's {} bytes", field.name, class.size);
        source_type(module, field.ty)?;
    }
    match class.shape {
        Shape::Array(element) | Shape::StaticArray(element) | Shape::TypedArray(element) => {
            source_type(module, element)?;
        }
        Shape::Closure(slot) => require!(module.table.is_valid(slot), "its slot does not exist"),
        _ => {}
    }
    class.visitor.map_or(Ok(()), |visitor| {
        has_signature(module, check_function(module, visitor)?, &[Word::Pointer, Word::I32], &[])
    })
}

fn bases(module: &Module) -> Found {
    // For each class, the class whose chain of bases first reached it.
    let mut reached_from = vec![None; module.classes.len()];
    for first in module.classes.keys() {
        for class in module.lineage(first) {
            match &mut reached_from[class.as_u32() as usize] {
                Some(origin) if *origin == first => return at(Site::Class(class), Err("it is its own base".into())),
                Some(_) => break,
                unreached => *unreached = Some(first),
            }
        }
    }
    Ok(())
}

fn extern_type(module: &Module, ty: &ExternType, is_function: bool) -> Result<(), String> {
    match ty {
        ExternType::Function(signature) if is_function => {
            require!(signature.required as usize <= signature.params.len(), "it requires more arguments than it has");
            signature.params.iter().try_for_each(|&(_, ty)| source_type(module, ty))?;
            source_type(module, signature.result)
        }
        ExternType::Value(ty) | ExternType::Constant(ty) if !is_function => source_type(module, *ty),
        ExternType::EnumMember if !is_function => Ok(()),
        ExternType::Runtime => Ok(()),
        _ => Err(format!("its source type is not that of a {}", if is_function { "function" } else { "global" })),
    }
}

fn function(module: &Module, function: &Function) -> Result<(), String> {
    check_location(module, function.location)?;
    let signature = &function.signature;
    signature.params.iter().chain(&signature.results).try_for_each(|&ty| check_type(module, ty))?;
    let Some(import) = &function.import else { return Ok(()) };
    require!(function.body.is_empty(), "an imported function has no body");
    extern_type(module, &import.ty, true)
}

fn method(module: &Module, method: &Method) -> Result<(), String> {
    let signature = &method.signature;
    require!(signature.params.first().is_some_and(|ty| ty.is_ref()), "the first parameter must be a reference");
    for &ty in signature.params.iter().chain(&signature.results) {
        if let Type::Object(class) = ty {
            check_class(module, class)?;
        }
    }
    let mut classes = FxHashSet::default();
    for &(class, _) in &method.overrides {
        let Class { name, runtime_id, .. } = check_class(module, class)?;
        require!(runtime_id.is_some(), "class `{name}` is unmanaged");
        require!(classes.insert(class), "class `{name}` is listed twice");
    }
    for function in method.overrides.iter().map(|&(_, function)| function).chain(method.default) {
        // After `hir` no op names a method, so its functions may have been changed or removed.
        if module.level != Level::Hir {
            check_function(module, function)?;
            continue;
        }
        let Function { name, signature: own, .. } = check_callee(module, function)?;
        let matches = all_fit(signature.params.iter().copied(), &own.params)
            && all_fit(own.results.iter().copied(), &signature.results);
        require!(matches, "function `{name}` does not have the method's signature");
    }
    Ok(())
}

fn global(module: &Module, global: &Global) -> Result<(), String> {
    check_type(module, global.ty)?;
    let ty = match global.initial {
        Initial::Const(constant) => super::ops::check_constant(module, constant)?,
        Initial::Symbol(_) if module.level == Level::Lowered => return Err("a lowered module has no symbols".into()),
        Initial::Symbol(_) => module.target.arch.address_type(),
    };
    require!(fits(ty, global.ty), "its initial value has the type {}", Printer::new(module).ty(ty));
    global.import.as_ref().map_or(Ok(()), |import| extern_type(module, &import.ty, false))
}

fn export(module: &Module, export: &Export) -> Result<(), String> {
    match export.item {
        ExportItem::Function(function) => _ = check_callee(module, function)?,
        ExportItem::Global(global) => require!(module.globals.is_valid(global), "its global does not exist"),
    }
    extern_type(module, &export.ty, matches!(export.item, ExportItem::Function(_)))
}

/// A parameter or result of a function that lowerings call.
#[derive(Clone, Copy)]
enum Word {
    I32,
    Ref,
    Address,
    /// A reference or an address.
    Pointer,
}

fn has_signature(module: &Module, function: &Function, params: &[Word], results: &[Word]) -> Result<(), String> {
    let ty = |word: &Word| match word {
        Word::I32 => Type::I32,
        Word::Ref | Word::Pointer => Type::Ref,
        Word::Address => module.target.arch.address_type(),
    };
    let is = |(&given, word): (&Type, &Word)| {
        fits(given, ty(word)) || (matches!(word, Word::Pointer) && given == ty(&Word::Address))
    };
    let matches = |types: &[Type], words: &[Word]| types.len() == words.len() && types.iter().zip(words).all(is);
    let spell = |words: &[Word]| Printer::new(module).types(words.iter().map(ty));
    require!(
        matches(&function.signature.params, params) && matches(&function.signature.results, results),
        "function `{}` must have the signature ({}) -> ({})",
        function.name,
        spell(params),
        spell(results)
    );
    Ok(())
}

fn runtime(module: &Module, name: &str, id: FuncId) -> Result<(), String> {
    let function = check_function(module, id)?;
    let (params, results): (&[Word], &[Word]) = match name {
        _ if module.level == Level::Lowered => return Ok(()),
        "__rt_allocate" => (&[Word::Address, Word::I32], &[Word::Address]),
        "__rt_cursor" | "__rt_limit" => (&[], &[Word::Address]),
        "__visit" | "__visit_members" => (&[Word::Pointer, Word::I32], &[]),
        "__visit_globals" => (&[Word::I32], &[]),
        "__fault_error" => (&[Word::I32], &[Word::Ref]),
        "__error_message" => (&[Word::Ref], &[Word::Ref]),
        _ => return Ok(()),
    };
    has_signature(module, function, params, results)
}

fn start(module: &Module) -> Result<(), String> {
    module.start.map_or(Ok(()), |start| has_signature(module, check_callee(module, start)?, &[], &[]))
}

fn stack_pointer(module: &Module) -> Result<(), String> {
    let Some(global) = module.stack_pointer else { return Ok(()) };
    let address = module.target.arch.address_type();
    let suits = module.globals.get(global).is_some_and(|global| global.mutable && global.ty == address);
    require!(suits, "the stack pointer must be a mutable global of the address type");
    Ok(())
}

fn segment(module: &Module, index: usize) -> Result<(), String> {
    let segments = module.data.segments();
    let end = |index: usize| segments[index].address.saturating_add(segments[index].bytes.len() as u64);
    let segment = &segments[index];
    require!(end(index) <= address_limit(module), "the data lies outside memory");
    require!(index == 0 || end(index - 1) <= segment.address, "the data starts before the end of that above it");
    if let SegmentKind::Object { class, .. } = segment.kind {
        check_class(module, class)?;
        require!(segment.bytes.len() as u64 >= HEADER_SIZE, "a static object has no header");
    }
    Ok(())
}

fn data(module: &Module) -> Result<(), String> {
    let data = &module.data;
    let last = data.segments().last().map_or(0, |segment| segment.address + segment.bytes.len() as u64);
    require!(data.base.max(last) <= data.end, "static data ends before its base or its last segment");
    require!(data.end <= address_limit(module), "static data does not fit in memory");
    Ok(())
}

fn heap_base(module: &Module) -> Result<(), String> {
    require!(module.heap_base.is_none_or(|base| base <= address_limit(module)), "the heap starts outside memory");
    Ok(())
}
