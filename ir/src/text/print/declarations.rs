//! Prints everything in a module but its functions.

use super::{Listing, Printer, constant, flag, identifier, list, option, string_text, symbol};
use crate::text::lexer::quote;
use crate::text::{MAGIC, VERSION, defaults};
use crate::{
    Aliasing, Class, ExportItem, ExternType, Global, Import, Initial, Method, STRING_ID, Segment, SegmentKind, Shape,
    Target, Type,
};

impl Printer<'_> {
    pub(super) fn declarations(self, out: &mut Listing) {
        let module = self.module;
        out.plain(&format!("{MAGIC} {VERSION} {}", module.level.name()));
        if module.target != Target::default() {
            out.plain(&target(&module.target));
        }
        module.files.values().for_each(|name| out.plain(&format!("file {}", quote(name))));
        out.gap();
        module.classes.values().for_each(|class| self.write_class(class, out));
        module.methods.values().for_each(|method| self.write_method(method, out));
        out.gap();
        if (module.data.base, module.data.end) != (defaults::MEMORY_BASE, defaults::MEMORY_BASE) {
            out.plain(&format!("static base({}) end({})", module.data.base, module.data.end));
        }
        module.data.segments().iter().for_each(|segment| out.plain(&self.segment(segment)));
        module.heap_base.iter().for_each(|address| out.plain(&format!("heap_base {address}")));
        out.gap();
        module.globals.values().for_each(|global| out.plain(&self.global_line(global)));
        module.stack_pointer.iter().for_each(|&global| out.plain(&format!("stack_pointer {}", self.global(global))));
        for (slot, entry) in &module.table {
            let function = entry.function.map_or("none".to_owned(), |function| self.func(function));
            let class = Some(entry.class).filter(|class| class.as_u32() != 0).map(|class| self.class(class));
            out.plain(&format!("slot {} {function}{}", slot.as_u32(), option("class", class)));
        }
        for (name, &function) in &module.runtime {
            out.plain(&format!("runtime {} {}", quote(name), self.func(function)));
        }
        module.start.iter().for_each(|&function| out.plain(&format!("start {}", self.func(function))));
        for export in &module.exports {
            let item = match export.item {
                ExportItem::Function(function) => format!("func {}", self.func(function)),
                ExportItem::Global(global) => format!("global {}", self.global(global)),
            };
            let ty = self.extern_type(&export.ty, defaults::export_type(module, export.item));
            out.plain(&format!("export {} {item}{ty}", quote(&export.name)));
        }
    }

    fn write_class(self, class: &Class, out: &mut Listing) {
        let interfaces = list(class.interfaces.iter().map(|&interface| self.class(interface)));
        let header = [
            format!("class {}", symbol(&class.name)),
            class.runtime_id.map_or(" unmanaged".to_owned(), |id| format!(" id({id})")),
            option("base", class.base.map(|base| self.class(base))),
            option("implements", Some(interfaces).filter(|names| !names.is_empty())),
            format!(" size({})", class.size),
            option("shape", self.shape(class.shape)),
            option("aliasing", (class.aliasing != Aliasing::Private).then(|| class.aliasing.name())),
            flag(!class.instantiated, "uninstantiated"),
            option("visitor", class.visitor.map(|visitor| self.func(visitor))),
            option("flags", Some(class.type_flags).filter(|&flags| flags != 0)),
            flag(!class.fields.is_empty(), "{"),
        ];
        out.plain(&header.concat());
        for field in &class.fields {
            let ty = (field.ty != defaults::field_type(field.access)).then(|| self.source_type(field.ty));
            let (name, access) = (identifier(&field.name), field.access.name());
            out.plain(&format!("  {name}: {access} offset({}){}", field.offset, option("as", ty)));
        }
        if !class.fields.is_empty() {
            out.plain("}");
        }
    }

    fn shape(self, shape: Shape) -> Option<String> {
        Some(match shape {
            Shape::Opaque => return None,
            Shape::Record => "record".to_owned(),
            Shape::Interface => "interface".to_owned(),
            Shape::String => "string".to_owned(),
            Shape::Buffer => "buffer".to_owned(),
            Shape::Array(element) => format!("array({})", self.source_type(element)),
            Shape::StaticArray(element) => format!("static_array({})", self.source_type(element)),
            Shape::TypedArray(element) => format!("typed_array({})", self.source_type(element)),
            Shape::Function => "function".to_owned(),
            Shape::Closure(slot) => format!("closure({})", slot.as_u32()),
            Shape::Utf8 => "utf8".to_owned(),
        })
    }

    fn write_method(self, method: &Method, out: &mut Listing) {
        let (params, results) = (self.types(method.signature.params.clone()), self.results(&method.signature.results));
        out.plain(&format!("method {}({params}){results} {{", symbol(&method.name)));
        for &(class, function) in &method.overrides {
            out.plain(&format!("  {}: {}", self.class(class), self.func(function)));
        }
        method.default.iter().for_each(|&function| out.plain(&format!("  default: {}", self.func(function))));
        out.plain("}");
    }

    pub(super) fn results(self, results: &[Type]) -> String {
        if results.is_empty() { String::new() } else { format!(" -> {}", self.types(results.iter().copied())) }
    }

    fn segment(self, segment: &Segment) -> String {
        let (SegmentKind::Object { class, root }, Some((header, payload))) =
            (segment.kind, segment.bytes.split_first_chunk())
        else {
            return format!("data {} {}", segment.address, hex(&segment.bytes));
        };
        let (address, header) = (segment.address.wrapping_add(crate::HEADER_SIZE), u64::from_le_bytes(*header));
        let runtime_id = self.module.classes.get(class).and_then(|class| class.runtime_id);
        let id = Some(header as u32).filter(|&id| Some(id) != runtime_id);
        let size = Some(header >> 32).filter(|&size| size != payload.len() as u64);
        let options = [flag(root, "root"), option("id", id), option("size", size)].concat();
        if class.as_u32() == STRING_ID
            && options.is_empty()
            && let Some(text) = string_text(payload)
        {
            return format!("string {address} {}", quote(&text));
        }
        format!("object {address} {}{options} {}", self.class(class), hex(payload))
    }

    fn global_line(self, global: &Global) -> String {
        let initial = match global.initial {
            Initial::Const(value) => constant(value),
            Initial::Symbol(symbol) => symbol.name().to_owned(),
        };
        let import = self.import(global.import.as_ref(), || defaults::value_type(global.ty));
        let (name, ty, mutable) = (symbol(&global.name), self.ty(global.ty), flag(global.mutable, "mutable"));
        format!("global {name}: {ty}{mutable}{import} = {initial}")
    }

    pub(super) fn import(self, import: Option<&Import>, default: impl FnOnce() -> ExternType) -> String {
        let Some(import) = import else { return String::new() };
        let ty = self.extern_type(&import.ty, Some(default()));
        let script = option("script", import.script.as_deref().map(quote));
        format!(" import({}, {}){ty}{script}", quote(&import.module), quote(&import.name))
    }

    fn extern_type(self, ty: &ExternType, default: Option<ExternType>) -> String {
        match ty {
            _ if Some(ty) == default.as_ref() => String::new(),
            ExternType::Function(signature) => {
                let param = |(name, ty): &(String, _)| format!("{}: {}", identifier(name), self.source_type(*ty));
                let required = Some(signature.required).filter(|&count| count as usize != signature.params.len());
                let (params, result) = (list(signature.params.iter().map(param)), self.source_type(signature.result));
                format!(" as(({params}) -> {result}{})", option("required", required))
            }
            ExternType::Value(ty) => format!(" as({})", self.source_type(*ty)),
            ExternType::Constant(ty) => format!(" as(const {})", self.source_type(*ty)),
            ExternType::EnumMember => " as(enum_member)".to_owned(),
            ExternType::Runtime => " as(runtime)".to_owned(),
        }
    }
}

fn target(target: &Target) -> String {
    let default = Target::default();
    let changed = |value: u64, default: u64| Some(value).filter(|&value| value != default);
    [
        format!("target {}", target.arch.name()),
        option(
            "features",
            (target.features != default.features).then(|| list(target.features.iter().map(|f| f.name()))),
        ),
        flag(target.import_memory, "import_memory"),
        flag(!target.export_memory, "no_export_memory"),
        flag(target.shared_memory, "shared_memory"),
        flag(target.zero_filled_memory, "zero_filled_memory"),
        option("initial_memory", changed(target.initial_memory, default.initial_memory)),
        option("maximum_memory", target.maximum_memory),
        flag(target.import_table, "import_table"),
        flag(target.export_table, "export_table"),
        option("table_base", changed(target.table_base.into(), default.table_base.into())),
        option("stack_size", changed(target.stack_size, default.stack_size)),
    ]
    .concat()
}

fn hex(bytes: &[u8]) -> String {
    let digits = bytes.iter().flat_map(|&byte| [byte >> 4, byte & 15]);
    format!("\"{}\"", digits.map(|digit| char::from(b"0123456789abcdef"[usize::from(digit)])).collect::<String>())
}
