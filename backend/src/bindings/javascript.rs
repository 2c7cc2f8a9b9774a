//! Writes the JavaScript: a codec for each type that crosses over, and a wrapper for each import and export that needs
//! one.

use super::interface::{Interface, Item, SET_ARGUMENTS_LENGTH};
use super::{HEADING, is_name, is_variable, name, parts, quote};
use crate::{BindingsKind, Error};
use asx_ir::{Arch, ClassId, ExternType, Import, Scalar, Shape, SourceSignature, SourceType};
use indexmap::{IndexMap, IndexSet};
use rustc_hash::FxHashSet;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Direction {
    ToHost,
    FromHost,
}

struct Writer<'a> {
    interface: &'a Interface<'a>,
    /// The name of each codec and its definition, after those that it needs at once.
    codecs: IndexMap<String, String>,
    records: IndexSet<ClassId>,
    crossings: FxHashSet<(ClassId, Direction)>,
    needs_runtime: bool,
}

/// `object.property`
fn member(object: &str, property: &str) -> String {
    if is_name(property) { format!("{object}.{property}") } else { format!("{object}[{}]", quote(property)) }
}

/// A key in an object literal. Written plainly, `__proto__` would set the prototype.
fn key(text: &str) -> String {
    if text.starts_with("__") { format!("[{}]", quote(text)) } else { name(text) }
}

fn indent(text: &str) -> String {
    text.lines().flat_map(|line| ["  ", line, "\n"]).collect()
}

fn object(entries: &[String]) -> String {
    format!("{{\n{}}}", indent(&entries.iter().flat_map(|entry| [entry, ",\n"]).collect::<String>()))
}

pub fn write(interface: &Interface, kind: BindingsKind, wasm_file: &str) -> Result<String, Error> {
    let (codecs, records, crossings) = Default::default();
    let mut writer = Writer { interface, codecs, records, crossings, needs_runtime: false };
    let body = writer.instantiation();
    if writer.needs_runtime && !interface.exports.contains_key("__pin") {
        return Err(Error::refused("the bindings pass objects, which needs --exportRuntime"));
    }
    let wide = interface.module.target.arch == Arch::Wasm64;
    let body = format!("let exports, memory;\nconst __wide = {wide};\n{}{body}", parts::needed_by(&body, &["__wide"]));
    let instantiate = format!("async function instantiate(module, imports = {{}}) {{\n{}}}\n", indent(&body));
    // A script's own lines are put in last, since indenting would change its template literals.
    let scripts = interface.imports.values().flat_map(|imports| imports.values());
    let scripts = scripts.filter(|import| matches!(import.ty, ExternType::Function(_)));
    let mut scripts = scripts.filter_map(|import| import.script.as_deref());
    let mut pieces = instantiate.split(SCRIPT);
    let mut instantiate = pieces.next().unwrap_or_default().to_owned();
    for piece in pieces {
        instantiate.extend([scripts.next().unwrap_or_default(), piece]);
    }
    Ok(match kind {
        BindingsKind::Raw => format!("{HEADING}export {instantiate}"),
        BindingsKind::Esm => format!("{HEADING}{}", module(interface, &instantiate, wasm_file)),
    })
}

/// Stands for the text of an `@external.js`. No literal holds this character unescaped.
const SCRIPT: char = '\0';

/// A module that instantiates itself.
fn module(interface: &Interface, instantiate: &str, wasm_file: &str) -> String {
    let (mut heading, mut imports) = (String::new(), Vec::new());
    for (index, (&module, members)) in interface.imports.iter().enumerate() {
        if module != "env" && members.values().any(|import| import.script.is_none()) {
            heading += &format!("import * as __import{index} from {};\n", quote(module));
            imports.push(format!("{}: __unwrap(__import{index})", key(module)));
        }
    }
    let url: String = wasm_file
        .chars()
        .map(|c| if "%#?:\\".contains(c) || c <= ' ' { format!("%{:02X}", c as u32) } else { c.into() })
        .collect();
    let mut ending = format!(
        "const __instance = await instantiate(await __compile(new URL({}, import.meta.url)), {});\n",
        quote(&url),
        object(&imports)
    );
    // Exports get names of their own, so that none hides a global such as `URL` or `console`.
    for (index, export) in interface.exports.keys().enumerate() {
        let value = member("__instance", export);
        ending += &format!("const __export{index} = {value};\nexport {{ __export{index} as {} }};\n", name(export));
    }
    format!("{heading}{instantiate}{}{ending}", parts::needed_by(&ending, &[]))
}

impl Writer<'_> {
    fn instantiation(&mut self) -> String {
        let interface = self.interface;
        let mut modules = Vec::new();
        let import_memory = interface.module.target.import_memory;
        let mut shared: Vec<_> = [(import_memory, "memory"), (interface.module.target.import_table, "table")]
            .iter()
            .filter(|(imported, _)| *imported)
            .map(|(_, name)| format!("{name}: __scope(imports.env, \"{name}\").{name}"))
            .collect();
        for (&module, imports) in &interface.imports {
            let mut entries = if module == "env" { std::mem::take(&mut shared) } else { Vec::new() };
            entries.extend(imports.values().map(|import| format!("{}: {}", key(&import.name), self.import(import))));
            modules.push(format!("{}: {}", key(module), object(&entries)));
        }
        modules.extend((!shared.is_empty()).then(|| format!("env: {}", object(&shared))));
        let exports: Vec<_> = interface.exports.iter().filter_map(|(name, item)| self.export(name, item)).collect();

        let mut records = String::new();
        let mut done = 0;
        while let Some(&class) = self.records.get_index(done) {
            let field = |field: &asx_ir::Field| {
                format!("[{}, {}, {}],\n", quote(&field.name), field.offset, self.codec(field.ty))
            };
            let fields: String = interface.fields(class).into_iter().map(field).collect();
            records += &format!(
                "function __fields{}() {{\n  return [\n{}  ];\n}}\n",
                class.as_u32(),
                indent(&indent(&fields))
            );
            done += 1;
        }
        let mut code: String = self.codecs.iter().map(|(name, value)| format!("const {name} = {value};\n")).collect();
        code += &format!("{records}const __imports = {};\n", object(&modules));
        code += if import_memory { "memory = __imports.env.memory;\n" } else { "" };
        code += "({ exports } = await WebAssembly.instantiate(module, __imports));\nmemory ??= exports.memory;\n";
        if let Some(start) = interface.start {
            code += &format!("{}();\n", member("exports", start));
        }
        code + &format!("return Object.setPrototypeOf({}, exports);\n", object(&exports))
    }

    /// The name of the type's codec.
    fn codec(&mut self, ty: SourceType) -> String {
        let (class, nullable) = match ty {
            SourceType::Scalar(scalar) => return format!("__{}", self.interface.scalar(scalar).name()),
            SourceType::Object { class, nullable } => (class, nullable),
            SourceType::Void | SourceType::Host(_) => return "__i32".into(),
        };
        let name = format!("__{}{}", if nullable { "nullable" } else { "type" }, class.as_u32());
        let data = &self.interface.module.classes[class];
        let (id, size) = (data.runtime_id.unwrap_or(0), data.size);
        let family = match self.interface.shape(class) {
            _ if self.codecs.contains_key(&name) => return name,
            Shape::String => format!("__string({id})"),
            Shape::Utf8 => format!("__utf8({id})"),
            Shape::Buffer => format!("__buffer({id})"),
            Shape::Array(element) => format!("__array({id}, {size}, {})", self.codec(element)),
            Shape::StaticArray(element) => format!("__staticArray({id}, {})", self.codec(element)),
            Shape::TypedArray(element) => {
                format!("__typedArray({id}, {size}, {})", self.interface.typed_array(class, element))
            }
            Shape::Record => {
                self.records.insert(class);
                format!("__record({id}, {size}, __fields{})", class.as_u32())
            }
            _ => format!("__handle({})", data.runtime_id.is_some()),
        };
        self.codecs.insert(name.clone(), format!("{family}({nullable})"));
        name
    }

    fn is_copied(&self, ty: SourceType) -> bool {
        matches!(ty, SourceType::Object { class, .. } if self.interface.shape(class) != Shape::Opaque)
    }

    /// Notes whether a value that goes this way must be allocated or pinned.
    fn cross(&mut self, ty: SourceType, direction: Direction) {
        let SourceType::Object { class, .. } = ty else { return };
        if !self.crossings.insert((class, direction)) {
            return;
        }
        let managed = self.interface.module.classes[class].runtime_id.is_some();
        self.needs_runtime |= if self.is_copied(ty) {
            direction == Direction::FromHost
        } else {
            managed && direction == Direction::ToHost
        };
        match self.interface.shape(class) {
            Shape::Array(element) | Shape::StaticArray(element) => self.cross(element, direction),
            Shape::Record => self.interface.fields(class).iter().for_each(|field| self.cross(field.ty, direction)),
            _ => {}
        }
    }

    /// Whether the engine's own conversion is the right one.
    fn is_direct(&self, ty: SourceType, direction: Direction) -> bool {
        match ty {
            SourceType::Scalar(scalar) => match self.interface.scalar(scalar) {
                Scalar::Bool | Scalar::U64 => false,
                Scalar::U32 => direction == Direction::FromHost,
                Scalar::I8 | Scalar::U8 | Scalar::I16 | Scalar::U16 | Scalar::I64 => direction == Direction::ToHost,
                _ => true,
            },
            SourceType::Object { .. } => false,
            SourceType::Void | SourceType::Host(_) => true,
        }
    }

    fn convert(&mut self, ty: SourceType, direction: Direction, value: String) -> String {
        if self.is_direct(ty, direction) {
            return value;
        }
        self.cross(ty, direction);
        format!("{}.{}({value})", self.codec(ty), if direction == Direction::ToHost { "lift" } else { "lower" })
    }

    fn is_direct_call(&self, signature: &SourceSignature, params: Direction, result: Direction) -> bool {
        signature.params.iter().all(|&(_, ty)| self.is_direct(ty, params)) && self.is_direct(signature.result, result)
    }

    fn import(&mut self, import: &Import) -> String {
        let mut path = import.name.split('.');
        let first = path.next().unwrap_or_default();
        let owner = match import.module.as_str() {
            "env" => format!("__scope(imports.env, {})", quote(first)),
            module => member("imports", module),
        };
        let value = path.fold(member(&owner, first), |value, property| member(&value, property));
        let ExternType::Function(signature) = &import.ty else { return value };
        let is_plain = import.script.is_none() && !import.name.contains('.');
        if is_plain && self.is_direct_call(signature, Direction::ToHost, Direction::FromHost) {
            return value;
        }
        let params: Vec<_> = (0..signature.params.len()).map(|index| format!("__{index}")).collect();
        let lift =
            |(param, &(_, ty)): (&String, &(String, SourceType))| self.convert(ty, Direction::ToHost, param.clone());
        let args: Vec<_> = params.iter().zip(&signature.params).map(lift).collect();
        let callee = if import.script.is_some() {
            let is_usable = |name: &str| is_variable(name) || name.chars().all(|c| c.is_alphabetic() && !c.is_ascii());
            let names = signature
                .params
                .iter()
                .zip(&params)
                .map(|((name, _), other)| if is_usable(name) { name } else { other });
            format!("(({}) => {{\n  {SCRIPT}\n}})", names.cloned().collect::<Vec<_>>().join(", "))
        } else {
            value
        };
        let call = format!("{callee}({})", args.join(", "));
        format!("({}) => {}", params.join(", "), self.convert(signature.result, Direction::FromHost, call))
    }

    /// An entry of the object of exports, unless the module's own export serves.
    fn export(&mut self, name: &str, item: &Item) -> Option<String> {
        let inner = member("exports", name);
        match *item {
            Item::Function(signature) => Some(format!("{}{}", key(name), self.wrapper(&inner, signature)?)),
            Item::Global { ty, mutable } => {
                if self.is_direct(ty, Direction::ToHost) && (!mutable || self.is_direct(ty, Direction::FromHost)) {
                    return None;
                }
                self.cross(ty, Direction::ToHost);
                if mutable {
                    self.cross(ty, Direction::FromHost);
                }
                Some(format!("{}: __global({inner}, {}, {mutable})", key(name), self.codec(ty)))
            }
            Item::Enum(ref members) => {
                let pair = |&(item, _): &(&str, _)| {
                    format!("[{}, {}],\n", quote(item), member("exports", &format!("{name}.{item}")))
                };
                Some(format!("{}: __enum([\n{}])", key(name), indent(&members.iter().map(pair).collect::<String>())))
            }
            Item::Plain { .. } => None,
        }
    }

    /// The parameters and body of a method that calls `inner`.
    fn wrapper(&mut self, inner: &str, signature: &SourceSignature) -> Option<String> {
        let (count, required) = (signature.params.len(), signature.required as usize);
        if required == count && self.is_direct_call(signature, Direction::FromHost, Direction::ToHost) {
            return None;
        }
        let params: Vec<_> = (0..count).map(|index| format!("a{index}")).collect();
        // Each copy must outlive the allocation of the next. The callee keeps the last one alive itself.
        let last_copy = signature.params.iter().rposition(|&(_, ty)| self.is_copied(ty)).unwrap_or(0);
        let (mut code, mut holds) = (String::new(), false);
        for (index, (param, &(_, ty))) in params.iter().zip(&signature.params).enumerate() {
            let mut value = self.convert(ty, Direction::FromHost, param.clone());
            if self.is_copied(ty) && index < last_copy {
                value = format!("__hold(held, {value})");
                holds = true;
            }
            if index >= required && matches!(ty, SourceType::Object { .. }) {
                value = format!("arguments.length > {index} ? {value} : __pointer(0)");
            }
            if value != *param {
                code += &format!("{param} = {value};\n");
            }
        }
        if required < count {
            code += &format!("exports.{SET_ARGUMENTS_LENGTH}(Math.min(arguments.length, {count}));\n");
        }
        let call = format!("{inner}({})", params.join(", "));
        code += &format!("return {};\n", self.convert(signature.result, Direction::ToHost, call));
        if holds {
            code = format!("const held = [];\ntry {{\n{}}} finally {{\n  held.forEach(__unpin);\n}}\n", indent(&code));
        }
        Some(format!("({}) {{\n{}}}", params.join(", "), indent(&code)))
    }
}
