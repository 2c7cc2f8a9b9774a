//! Writes the `.d.ts` file.

use super::interface::{Interface, Item};
use super::{HEADING, is_variable, name};
use crate::BindingsKind;
use asx_ir::{ClassId, HeapType, Initial, Scalar, Shape, SourceSignature, SourceType};
use indexmap::IndexSet;

/// A record that the host passes may leave out the fields that can be zero or null. One that it gets has them all.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
enum Role {
    Given,
    Received,
}

struct Writer<'a> {
    interface: &'a Interface<'a>,
    /// The records and handles that need declaring.
    classes: IndexSet<(ClassId, Role)>,
}

pub fn write(interface: &Interface, kind: BindingsKind) -> String {
    let mut writer = Writer { interface, classes: IndexSet::new() };
    let (mut items, mut names) = (Vec::new(), Vec::new());
    for (index, (&export, item)) in interface.exports.iter().enumerate() {
        let local = if is_variable(export) { export.to_owned() } else { format!("__export{index}") };
        items.push(writer.item(&local, item));
        names.push(if local == export { local } else { format!("{local} as {}", name(export)) });
    }
    let mut text = HEADING.to_owned();
    let exports = format!("export {{ {} }};\n", names.join(", "));
    if kind == BindingsKind::Esm {
        text.extend(items.iter().map(|item| format!("declare {item}\n")));
        text += &exports;
    } else {
        let modules: String = interface.imports.keys().map(|module| format!(" {}?: unknown;", name(module))).collect();
        text += "declare namespace __Exports {\n";
        text.extend(items.iter().flat_map(|item| item.lines()).map(|line| format!("  {line}\n")));
        text += &format!(
            "  {exports}}}\nexport declare function instantiate(\n  module: WebAssembly.Module,\n  \
             imports?: {{{modules} [module: string]: unknown }},\n): Promise<typeof __Exports>;\n"
        );
    }
    let mut done = 0;
    while let Some(&(class, role)) = writer.classes.get_index(done) {
        text += &writer.class(class, role);
        done += 1;
    }
    text
}

impl Writer<'_> {
    fn item(&mut self, local: &str, item: &Item) -> String {
        match *item {
            Item::Function(signature) => format!("function {local}{};", self.signature(signature)),
            Item::Global { ty, mutable } => {
                let setter =
                    if mutable { format!(" set value(value: {});", self.ty(ty, Role::Given)) } else { String::new() };
                format!("const {local}: {{ get value(): {};{setter} }};", self.ty(ty, Role::Received))
            }
            Item::Enum(ref members) => {
                let mut text = format!("enum {local} {{\n");
                for &(member, global) in members {
                    // A member that the start function computes has no value yet.
                    text += &match (global.initial, global.mutable) {
                        (Initial::Const(value), false) => format!("  {} = {value},\n", name(member)),
                        _ => format!("  {},\n", name(member)),
                    };
                }
                text + "}"
            }
            Item::Plain { keyword, ref ty } => format!("{keyword} {local}{ty};"),
        }
    }

    fn signature(&mut self, signature: &SourceSignature) -> String {
        let param = |(index, (name, ty)): (u32, &(String, SourceType))| {
            let name = if is_variable(name) { name.clone() } else { format!("__{index}") };
            format!("{name}{}: {}", if index < signature.required { "" } else { "?" }, self.ty(*ty, Role::Given))
        };
        let params: Vec<_> = (0..).zip(&signature.params).map(param).collect();
        format!("({}): {}", params.join(", "), self.ty(signature.result, Role::Received))
    }

    fn ty(&mut self, ty: SourceType, role: Role) -> String {
        let (class, nullable) = match ty {
            SourceType::Object { class, nullable } => (class, nullable),
            SourceType::Void => return "void".into(),
            SourceType::Host(host) if host.heap == HeapType::Func => return "Function | null".into(),
            SourceType::Host(_) => return "unknown".into(),
            SourceType::Scalar(scalar) => {
                return match self.interface.scalar(scalar) {
                    Scalar::Bool => "boolean",
                    Scalar::I64 | Scalar::U64 => "bigint",
                    Scalar::V128 => "never",
                    _ => "number",
                }
                .into();
            }
        };
        let text = match self.interface.shape(class) {
            Shape::String | Shape::Utf8 => "string".into(),
            Shape::Buffer => "ArrayBuffer".into(),
            Shape::TypedArray(element) => self.interface.typed_array(class, element).into(),
            Shape::StaticArray(element) if role == Role::Given => format!("ArrayLike<{}>", self.ty(element, role)),
            Shape::Array(element) | Shape::StaticArray(element) => format!("Array<{}>", self.ty(element, role)),
            shape => {
                let role = if shape == Shape::Record { role } else { Role::Received };
                self.classes.insert((class, role));
                self.class_name(class, role)
            }
        };
        if nullable { text + " | null" } else { text }
    }

    /// The last word of the class's own name, made unique.
    fn class_name(&self, class: ClassId, role: Role) -> String {
        let full = &self.interface.module.classes[class].name;
        let short = full.split('<').next().and_then(|name| name.rsplit('/').next()).unwrap_or_default();
        let short: String = short.chars().filter(char::is_ascii_alphanumeric).collect();
        format!("__{short}{}_{}", if role == Role::Given { "Init" } else { "" }, class.as_u32())
    }

    fn class(&mut self, class: ClassId, role: Role) -> String {
        let module = self.interface.module;
        let mut members = String::new();
        if self.interface.shape(class) == Shape::Record {
            for field in self.interface.fields(class) {
                let optional = role == Role::Given && !matches!(field.ty, SourceType::Object { nullable: false, .. });
                members += &format!(
                    "  {}{}: {};\n",
                    name(&field.name),
                    if optional { "?" } else { "" },
                    self.ty(field.ty, role)
                );
            }
            return format!("interface {} {{\n{members}}}\n", self.class_name(class, role));
        }
        // A handle has a mark for each class that it belongs to, so it can be passed only where it fits.
        let marks = module.lineage(class).flat_map(|class| [&[class][..], &module.classes[class].interfaces].concat());
        for mark in marks.collect::<IndexSet<_>>() {
            members += &format!("  readonly __is{}: true;\n", mark.as_u32());
        }
        format!("interface {} extends Number {{\n{members}}}\n", self.class_name(class, role))
    }
}
