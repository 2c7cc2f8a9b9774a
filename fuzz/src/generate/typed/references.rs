//! Expressions that make, choose, test and call references.

use super::numbers::cast;
use super::types::{Container, I32, Num, Ty};
use super::{Context, Generator, Topic};
use crate::generate::block;

/// The size of the buffer that a program's views share.
pub const BUFFER_BYTES: usize = 256;

impl Generator {
    pub(super) fn reference(&mut self, ty: &Ty, depth: usize) -> String {
        let fitting: Vec<Ty> = self.known_types().filter(|known| self.is_assignable(known, ty)).collect();
        let fits = |other: &Ty| other == ty || fitting.contains(other);
        let found = match (self.dice.below(10), depth.checked_sub(1)) {
            (0..5, _) => self.place(fits, false).map(|place| place.text),
            (5, Some(depth)) if !matches!(ty, Ty::Function(_)) => {
                let (first, second) = (self.reference(ty, depth), self.reference(ty, depth));
                Some(format!("({} ? <{ty}>{first} : <{ty}>{second})", self.condition(depth)))
            }
            (6 | 7, Some(depth)) => self.call(depth, fits).map(|(call, _)| call),
            _ => None,
        };
        found.unwrap_or_else(|| self.fresh(ty, depth.saturating_sub(1)))
    }

    fn known_types(&self) -> impl Iterator<Item = Ty> {
        self.classes.iter().map(|class| Ty::Object(class.name.clone()))
    }

    pub(super) fn fresh(&mut self, ty: &Ty, depth: usize) -> String {
        match ty {
            Ty::Num(_) | Ty::Bool => self.value(ty, depth),
            Ty::Numbers(container, num) => self.fresh_array(*container, *num, depth),
            Ty::List(_, element) => {
                let elements: Vec<String> = (0..=self.dice.below(3)).map(|_| self.reference(element, depth)).collect();
                format!("(<{ty}>[{}])", elements.join(", "))
            }
            Ty::Nullable(_) if self.dice.chance(25) => "null".into(),
            Ty::Object(class) | Ty::Nullable(class) => {
                let class = self.subclass(class);
                self.instance(&class, depth)
            }
            Ty::Text => match self.dice.below(4) {
                0 => format!("{}.toString()", self.scalar()),
                1 if depth > 0 => format!("clip({} + {})", self.reference(ty, depth), self.reference(ty, depth)),
                2 => format!("`<${{{}}}>`", self.scalar()),
                _ => format!("\"{}\"", self.dice.pick(&["", "a", "abc", "1", "naïve text"])),
            },
            Ty::Map(_) => format!("(new {ty}())"),
            Ty::Function(num) => self.lambda(&[Ty::Num(*num)], Some(Ty::Num(*num))),
        }
    }

    pub(super) fn instance(&mut self, class: &str, depth: usize) -> String {
        let parameters = self.class(class).parameters.clone();
        format!("(new {class}({}))", self.arguments(&parameters, depth).join(", "))
    }

    fn length(&mut self) -> String {
        let size = self.variables.iter().find(|variable| variable.is_small).map(|variable| variable.name.clone());
        match size {
            Some(size) if self.is_careless() => size,
            Some(size) if self.dice.chance(50) => format!("{size} + 4"),
            _ => self.dice.pick(&[4, 4, 5, 8, 8, 16, 17, 33]).to_string(),
        }
    }

    fn fresh_array(&mut self, container: Container, num: Num, depth: usize) -> String {
        let ty = Ty::Numbers(container, num);
        let other = self.place(|other| *other == ty, false).map(|place| place.text);
        match (container, self.dice.below(10), other) {
            (Container::Typed, 0..6, _) if self.has(Topic::Views) => {
                let size = num.bits() as usize / 8;
                let start = self.dice.pick(&[0, 0, 0, 1, 1, 2, 4]);
                let length = self.dice.pick(&[4, 8, 17, 24, 40]).min(BUFFER_BYTES / size - start);
                format!("{ty}.wrap(buffer_{}, {}, {length})", self.number, start * size)
            }
            (Container::Typed, 6..9, Some(other)) if self.has(Topic::Views) => {
                format!("{other}.subarray({other}.length > 6 ? {} : 0)", self.dice.below(4))
            }
            (Container::Array | Container::Static, 0..=2, _) => {
                let is_constant = self.dice.chance(40);
                let element = |this: &mut Self| if is_constant { this.literal(num) } else { this.operand(num, depth) };
                let elements: Vec<String> = (0..4 + self.dice.below(2)).map(|_| element(self)).collect();
                format!("(<{ty}>[{}])", elements.join(", "))
            }
            (Container::Array | Container::Typed, 3, Some(other)) => format!("{other}.slice(0)"),
            (_, 4 | 5, _) => format!("(new {ty}({}))", self.length()),
            _ if self.afford(8).is_none() => format!("(new {ty}(4))"),
            _ => format!("scatter<{ty}>(new {ty}({}), {})", self.length(), self.scalar()),
        }
    }

    /// A function expression. It captures variables only where `asc` is no witness.
    pub(super) fn lambda(&mut self, parameters: &[Ty], result: Option<Ty>) -> String {
        let hidden = if self.is_extended { Vec::new() } else { self.variables.split_off(self.globals) };
        let text = self.scoped(|this| {
            let nesting = this.context.nesting + 1;
            this.context = Context { result: result.clone(), in_value: true, nesting, ..Context::default() };
            // It may be called from any loop, so it has none of its own.
            this.repeats = super::MAX_REPEATS;
            let (before, room) = (this.effects, std::mem::replace(&mut this.room, if nesting < 3 { 2 } else { 0 }));
            let parameters = this.parameters(parameters).join(", ");
            let count = this.dice.below(3);
            let mut body = this.statements(count);
            if let Some(result) = &result {
                body += &format!("return {};\n", this.value(result, if nesting < 3 { 2 } else { 0 }));
            }
            (this.effects.repeats, this.room) = (before.repeats, room);
            let result = result.map_or("void".into(), |result| result.to_string());
            block(&format!("({parameters}): {result} =>"), &body)
        });
        self.variables.extend(hidden);
        text.trim_end().into()
    }

    /// Declares parameters of these types.
    pub(super) fn parameters(&mut self, types: &[Ty]) -> Vec<String> {
        let declare = |ty: &Ty| {
            let name = self.local_name("p");
            self.declare(&name, ty.clone(), true);
            format!("{name}: {ty}")
        };
        types.iter().map(declare).collect()
    }

    fn arguments(&mut self, types: &[Ty], depth: usize) -> Vec<String> {
        types.iter().map(|ty| self.value(ty, depth.min(1))).collect()
    }

    /// A call of an earlier function or method, and the type of its result.
    pub(super) fn call(&mut self, depth: usize, is_wanted: impl Fn(&Ty) -> bool) -> Option<(String, Ty)> {
        let wanted: Vec<_> = self.routines.iter().filter(|routine| is_wanted(&routine.result)).collect();
        let routine = self.dice.recent(&wanted)?.clone();
        if self.context.is_pure || self.context.in_value && routine.effects.calls_values {
            return None;
        }
        self.afford(routine.effects.repeats)?;
        self.effects.growth += routine.effects.growth;
        self.effects.calls_values |= routine.effects.calls_values;
        let receiver = routine.receiver.map(|class| {
            let object = self.reference(&Ty::Object(class.clone()), depth.min(1));
            if self.dice.chance(20) { format!("(<I{class}>{object}).") } else { object + "." }
        });
        let mut arguments = vec![self.small()];
        arguments.extend(self.arguments(&routine.parameters, depth));
        Some((format!("{}{}({})", receiver.unwrap_or_default(), routine.name, arguments.join(", ")), routine.result))
    }

    pub(super) fn call_of_value(&mut self, num: Num, depth: usize) -> Option<String> {
        let function = self.variable(|variable| matches!(variable.ty, Ty::Function(_)))?;
        let Ty::Function(own) = function.ty else { return None };
        if self.context.is_pure || self.context.in_value {
            return None;
        }
        self.effects.calls_values = true;
        Some(cast(format!("{}({})", function.name, self.operand(own, depth)), &Ty::Num(own), num))
    }

    /// An `i32` that tells something of a reference.
    pub(super) fn measure(&mut self, depth: usize) -> Option<String> {
        let place = self.place(Ty::is_reference, false)?;
        let text = &place.text;
        Some(match &place.ty {
            Ty::Numbers(_, num) if self.dice.chance(25) => {
                self.afford(4)?;
                format!("{text}.indexOf({})", self.operand(*num, 0))
            }
            Ty::Text if self.dice.chance(60) => format!("{text}.charCodeAt({})", self.safe_index(text)),
            Ty::Numbers(..) | Ty::List(..) | Ty::Text => format!("{text}.length"),
            Ty::Map(value) => match **value {
                Ty::Num(_) if self.dice.chance(70) => {
                    let key = format!("{} & 7", self.scalar());
                    let read = cast(format!("{text}.get({key})"), value, Num::I32);
                    if self.is_careless() { read } else { format!("({text}.has({key}) ? {read} : <i32>-1)") }
                }
                _ => format!("{text}.size"),
            },
            Ty::Object(class) => {
                let object = self.reference(&Ty::Object(self.class(class).root.clone()), depth);
                format!("{object}.key")
            }
            _ => return None,
        })
    }

    pub(super) fn reference_test(&mut self) -> Option<String> {
        let place = self.place(|ty| matches!(ty, Ty::Object(_) | Ty::Nullable(_) | Ty::Text), false)?;
        let text = &place.text;
        Some(match &place.ty {
            Ty::Nullable(_) if self.dice.chance(60) => format!("({text} {} null)", self.dice.pick(&["==", "!="])),
            Ty::Object(class) | Ty::Nullable(class) if self.dice.chance(50) => {
                format!("({text} instanceof {})", self.subclass(class))
            }
            ty => {
                let other = self.place(|other| other == ty, false)?.text;
                format!("({text} {} {other})", self.dice.pick(&["==", "!="]))
            }
        })
    }

    /// The class itself, or one below it.
    pub(super) fn subclass(&mut self, class: &str) -> String {
        let names = self.classes.iter().map(|other| other.name.clone());
        let names: Vec<String> = names.filter(|name| self.is_subclass(name, class)).collect();
        self.dice.recent(&names).unwrap_or_else(|| class.into())
    }

    /// Statements that put all of a value into the hash.
    pub(super) fn observation(&mut self, text: &str, ty: &Ty) -> String {
        match ty {
            _ if *ty == I32 => format!("mix({text});\n"),
            Ty::Num(num) => format!("see<{num}>({text});\n"),
            Ty::Bool => format!("mix(<i32>{text});\n"),
            Ty::Numbers(..) => format!("seeAll<{ty}>({text});\n"),
            Ty::Object(class) | Ty::Nullable(class) => format!("see{}({text}, 3);\n", self.class(class).root),
            Ty::Text => format!("seeText({text});\n"),
            Ty::Function(num) if !self.context.in_value => {
                self.effects.calls_values = true;
                format!("see<{num}>({text}(3));\n")
            }
            Ty::Function(_) => String::new(),
            Ty::List(_, element) => {
                let index = self.local_name("i");
                let body = self.observation(&format!("{text}[{index}]"), element);
                block(&format!("for (let {index} = 0; {index} < {text}.length; {index}++)"), &body)
            }
            Ty::Map(value) => {
                let key = self.local_name("i");
                let body = self.observation(&format!("{text}.get({key})"), value);
                format!("for (let {key} = 0; {key} < 8; {key}++) if ({text}.has({key})) {body}")
            }
        }
    }
}
