//! The top level of a program: its types, classes, globals, functions and exports.

use super::references::BUFFER_BYTES;
use super::types::{Container, I32, Num, Ty};
use super::{Class, Context, Effects, Generator, Routine, Theme, Topic};
use crate::generate::block;

/// The one member that is used like a field and is none.
pub const ACCESSOR: &str = "half";

fn accessor(field: &str, num: Num) -> String {
    format!(
        "get {ACCESSOR}(): i32 {{ return <i32>this.{field} >> 1; }}\n\
         set {ACCESSOR}(value: i32) {{ this.{field} = <{num}>(value << 1); }}\n"
    )
}

impl Generator {
    pub(super) fn program(&mut self, theme: &Theme) -> String {
        self.choose_arrays(theme);
        let mut text = String::new();
        if self.has(Topic::Views) {
            text += &format!("const buffer_{} = new ArrayBuffer({BUFFER_BYTES});\n", self.number);
        }
        if self.has(Topic::Objects) {
            text += &self.hierarchy();
        }
        self.choose_other_references();
        text += &self.global_variables();
        for _ in 0..self.dice.below(3) + usize::from(self.has(Topic::Objects)) {
            text += &self.routine();
        }
        text += &self.exports();
        let head = |class: &Class| match &class.base {
            Some(base) => format!("class {} extends {base}", class.name),
            None => format!("class {0} implements I{0}", class.name),
        };
        let interface = self.classes.first().map(|root| block(&format!("interface I{}", root.name), &self.interface));
        let classes = self.classes.iter().map(|class| block(&head(class), &class.members));
        interface.into_iter().chain(classes).collect::<String>() + &text
    }

    fn choose_arrays(&mut self, theme: &Theme) {
        let of = |wanted: Container| {
            let is_wanted = move |ty: &&Ty| matches!(ty, Ty::Numbers(container, _) if *container == wanted);
            theme.arrays.iter().filter(is_wanted).cloned().collect::<Vec<Ty>>()
        };
        if !self.has(Topic::Arrays) {
            return self.topics.retain(|topic| !matches!(topic, Topic::Views | Topic::Resizing));
        }
        if self.has(Topic::Views) {
            self.references.extend(of(Container::Typed));
        }
        if self.has(Topic::Resizing) {
            self.references.push(self.dice.pick(&of(Container::Array)));
        }
        if self.references.is_empty() || self.dice.chance(30) {
            self.references.push(self.dice.pick(&theme.arrays));
        }
        let elements =
            self.references.iter().filter_map(|ty| if let Ty::Numbers(_, num) = ty { Some(*num) } else { None });
        self.nums.extend(elements);
    }

    fn choose_other_references(&mut self) {
        let element = self.dice.recent(&self.references).filter(|ty| !matches!(ty, Ty::Nullable(_)));
        if let Some(element) = element.clone().filter(|_| self.dice.chance(30)) {
            let container = self.dice.pick(&[Container::Array, Container::Array, Container::Static]);
            self.references.push(Ty::List(container, element.into()));
        }
        if self.has(Topic::Maps) {
            let value = element.filter(|_| self.dice.chance(30)).unwrap_or(I32);
            self.references.push(Ty::Map(value.into()));
        }
        if self.has(Topic::Strings) {
            self.references.push(Ty::Text);
        }
        if self.has(Topic::FunctionValues) {
            let num = self.any_num();
            self.references.push(Ty::Function(num));
        }
    }

    /// Declares a class and its subclasses, and gives the function that hashes their instances.
    fn hierarchy(&mut self) -> String {
        let root = self.top_level_name("C");
        let mut fields = vec![("key".to_string(), I32)];
        for _ in 0..self.dice.below(3) {
            fields.push((self.local_name("f"), self.any_type()));
        }
        let parameters: Vec<Ty> = fields.iter().map(|(_, ty)| ty.clone()).collect();
        let declared: Vec<String> = fields.iter().map(|(name, ty)| format!("{name}: {ty}")).collect();
        let names: Vec<String> = fields.iter().map(|(name, _)| name.clone()).collect();
        let (constructor, names) = (format!("constructor({})", declared.join(", ")), names);
        let mut members: String = declared.iter().map(|field| format!("{field};\n")).collect();
        let mut stores: String = names.iter().map(|name| format!("this.{name} = {name};\n")).collect();
        if self.has(Topic::Pressure) && self.dice.chance(30) {
            stores.insert_str(0, "churn(1);\n");
        }
        members += &format!("next: {root} | null = null;\n{}", block(&constructor, &stores));
        let mut seen: String =
            fields.iter().map(|(name, ty)| self.observation(&format!("object.{name}"), ty)).collect();
        fields.push(("next".into(), Ty::Nullable(root.clone())));
        let has_accessor = self.dice.chance(30);
        if has_accessor {
            members += &accessor("key", Num::I32);
            fields.push((ACCESSOR.into(), I32));
        }
        self.classes.push(Class { name: root.clone(), root: root.clone(), base: None, fields, parameters, members });
        for _ in 0..self.dice.pick(&[0, 0, 1, 2, 3]) {
            let mut class = self.dice.pick(&self.classes);
            let (name, field, num) = (self.top_level_name("C"), self.local_name("f"), self.any_num());
            let body = format!("super({});\nthis.{field} += <{num}>key;\n", names.join(", "));
            class.members = format!("{field}: {num} = {};\n{}", self.literal(num), block(&constructor, &body));
            if has_accessor && self.dice.chance(50) {
                class.members += &accessor(&field, num);
            }
            seen += &format!("if (object instanceof {name}) see<{num}>((<{name}>object).{field});\n");
            class.fields.push((field, Ty::Num(num)));
            class.base = Some(std::mem::replace(&mut class.name, name));
            self.classes.push(class);
        }
        let other = self.subclass(&root);
        self.references.extend([Ty::Nullable(root.clone()), Ty::Object(other), Ty::Object(root.clone())]);
        let body = format!("if (!object || depth == 0) return;\n{seen}see{root}(object.next, depth - 1);\n");
        block(&format!("function see{root}(object: {root} | null, depth: i32): void"), &body)
    }

    /// Their first values cannot fail, since all the programs of a batch start together.
    fn global_variables(&mut self) -> String {
        let mut types: Vec<Ty> = (0..=self.dice.below(3)).map(|_| self.any_type()).collect();
        types
            .extend(self.references.iter().filter(|ty| matches!(ty, Ty::Numbers(..)) && self.dice.chance(70)).cloned());
        let risk = std::mem::take(&mut self.risk);
        let values: Vec<String> = types.iter().map(|ty| self.first_value(ty)).collect();
        self.risk = risk;
        let mut text = String::new();
        for (ty, value) in types.into_iter().zip(values) {
            let (name, is_mutable) = (self.top_level_name("g"), self.dice.chance(75));
            text += &format!("{} {name}: {ty} = {value};\n", if is_mutable { "let" } else { "const" });
            self.declare(&name, ty, is_mutable);
        }
        self.globals = self.variables.len();
        text
    }

    fn first_value(&mut self, ty: &Ty) -> String {
        match ty {
            Ty::Num(num) => self.literal(*num),
            Ty::Bool => "true".into(),
            _ => self.fresh(ty, 0),
        }
    }

    /// The body of a function that has `n` and what `enter` declares, and the parameters that `enter` gives.
    fn function_body(
        &mut self,
        size: usize,
        result: &Ty,
        enter: impl FnOnce(&mut Self) -> Vec<String>,
    ) -> (String, String) {
        self.scoped(|this| {
            this.context = Context { result: Some(result.clone()), ..Context::default() };
            this.room = size;
            this.declare_small("n");
            let first = this.variables.len();
            let parameters = [vec!["n: i32".to_string()], enter(this)].concat().join(", ");
            let declarations: String = (0..size / 4).map(|_| this.declaration()).collect();
            let statements = this.statements(size);
            let seen = this.observe_from(first, if size > 4 { 85 } else { 25 });
            (parameters, format!("{declarations}{statements}{seen}return {};\n", this.value(result, 2)))
        })
    }

    /// A function, or a method with its overrides.
    fn routine(&mut self) -> String {
        let parameters: Vec<Ty> = (0..=self.dice.below(3)).map(|_| self.any_type()).collect();
        let result = Some(self.any_type()).filter(|ty| !matches!(ty, Ty::Function(_))).unwrap_or(I32);
        let receiver = self.classes.first().map(|class| class.name.clone()).filter(|_| self.dice.chance(55));
        let name = self.top_level_name(if receiver.is_some() { "method" } else { "helper" });
        self.effects = Effects { repeats: 1, ..Effects::default() };
        let mut text = String::new();
        if receiver.is_some() {
            for index in 0..self.classes.len() {
                if index == 0 || self.dice.chance(60) {
                    self.method(index, &name, &parameters, &result);
                }
            }
        } else {
            text = self.function(&name, &parameters, &result);
        }
        self.routines.push(Routine { name, receiver, parameters, result, effects: self.effects });
        text
    }

    fn method(&mut self, class: usize, name: &str, parameters: &[Ty], result: &Ty) {
        let (receiver, size) = (Ty::Object(self.classes[class].name.clone()), self.dice.below(3));
        let (parameters, body) = self.function_body(size, result, |this| {
            let parameters = this.parameters(parameters);
            this.declare("this", receiver, false);
            parameters
        });
        let signature = format!("{name}({parameters}): {result}");
        self.classes[class].members += &block(&signature, &body);
        if class == 0 {
            self.interface += &format!("{signature};\n");
        }
    }

    fn function(&mut self, name: &str, parameters: &[Ty], result: &Ty) -> String {
        let (size, mut names) = (self.dice.below(5), Vec::new());
        let (parameters, mut body) = self.function_body(size, result, |this| {
            let parameters = this.parameters(parameters);
            names = this.variables.iter().rev().take(parameters.len()).rev().map(|it| it.name.clone()).collect();
            parameters
        });
        // Recursion keeps a function from being inlined, so its callers must rely on what it is known to do.
        let is_recursive = self.effects.repeats * 4 <= super::MAX_REPEATS && self.dice.chance(30);
        if is_recursive {
            self.effects.repeats *= 4;
            body.insert_str(0, &format!("if (n > 2) {name}(n >> 2, {});\n", names.join(", ")));
        }
        let decorator = if !is_recursive && self.dice.chance(10) { "@inline " } else { "" };
        block(&format!("{decorator}function {name}({parameters}): {result}"), &body)
    }

    fn exports(&mut self) -> String {
        let size = 5 + self.dice.below(6);
        let mut kernels = String::new();
        let (parameters, body) = self.function_body(size, &I32, |this| {
            let inputs = [("d", Num::F64), ("c", Num::I64), ("b", Num::I32)];
            for (name, num) in inputs.into_iter().filter(|(_, num)| this.nums.contains(num)).collect::<Vec<_>>() {
                this.declare(name, Ty::Num(num), true);
            }
            kernels.extend((0..this.if_about(Topic::Kernels, 2)).map(|_| this.vector_loop()));
            vec!["b: i32, c: i64, d: f64".into()]
        });
        let body = kernels + &body;
        let globals = self.variables.clone();
        let state: String = globals.iter().map(|global| self.observation(&global.name, &global.ty)).collect();
        let number = self.number;
        block(&format!("export function run{number}({parameters}): i32"), &body)
            + &block(&format!("export function state{number}(): i32"), &(state + "return take();\n"))
    }
}
