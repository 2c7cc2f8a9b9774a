//! Statements that resize, copy and call back over arrays and maps, and that reach them through raw memory.

use super::Generator;
use super::declarations::ACCESSOR;
use super::places::element;
use super::types::{Container, I32, Num, Ty};
use crate::generate::block;

impl Generator {
    pub(super) fn resize(&mut self) -> Option<String> {
        let array =
            self.place(|ty| matches!(ty, Ty::Numbers(Container::Array, _) | Ty::List(Container::Array, _)), false)?;
        let (ty, least) = match &array.ty {
            Ty::Numbers(_, num) => (Ty::Num(*num), if self.is_careless() { -1 } else { 4 }),
            Ty::List(_, element) => ((**element).clone(), 1),
            _ => return None,
        };
        let text = &array.text;
        // With `asc`, a later store past the end would bring back what was dropped.
        let must_clear = !self.is_extended && matches!(ty, Ty::Num(_));
        let clear = |from: &str| if must_clear { format!("{text}.fill(0, {from});\n") } else { String::new() };
        let resize = match self.dice.below(10) {
            0..4 => format!("if ({text}.length < 40) {text}.push({});\n", self.value(&ty, 1)),
            4 => format!("if ({text}.length < 40) {text}.unshift({});\n", self.value(&ty, 1)),
            5 | 6 => block(&format!("if ({text}.length > {least})"), &format!("{}{text}.pop();\n", clear("-1"))),
            7 => format!("if ({text}.length > {least}) {text}.shift();\n"),
            _ => {
                let (name, length) = (self.local_name("length"), format!("({} & 7) + {}", self.scalar(), least.max(0)));
                format!("const {name} = min<i32>({text}.length, {length});\n{}{text}.length = {name};\n", clear(&name))
            }
        };
        Some(if self.dice.chance(40) { block(&format!("if ({})", self.condition(0)), &resize) } else { resize })
    }

    pub(super) fn bulk_operation(&mut self) -> Option<String> {
        self.afford(8)?;
        let array = self.array()?;
        let Ty::Numbers(container, num) = array.ty else { return None };
        let text = &array.text;
        Some(match self.dice.below(6) {
            0 | 1 => {
                let value = self.value_for(&element(&array, "0"), 1);
                format!("{text}.fill({value}, {}, {});\n", self.dice.int(-2..=3), self.small())
            }
            // With an end before the start, `asc` traps.
            2 => format!("{text}.copyWithin({}, {}, {} + 3);\n", self.dice.below(4), self.dice.below(4), self.small()),
            3 => format!("{text}.reverse();\n"),
            // `asc` compares two `i32`s by their difference, which may wrap.
            4 if !num.is_float()
                && (self.is_extended || num != Num::I32)
                && self.repeats == 1
                && self.dice.chance(30) =>
            {
                format!("{text}.sort();\n")
            }
            5 if container == Container::Typed => {
                let source = self.place(|ty| *ty == array.ty, false)?.text;
                format!("if ({text}.length >= {source}.length) {text}.set({source});\n")
            }
            _ => return None,
        })
    }

    pub(super) fn callback_operation(&mut self) -> Option<String> {
        let array = self.array()?;
        let Ty::Numbers(container, num) = array.ty else { return None };
        self.afford(16)?;
        let (text, item) = (&array.text, Ty::Num(num));
        Some(match self.dice.below(4) {
            0 => format!("{text}.forEach({});\n", self.lambda(&[item, I32], None)),
            1 => {
                let sum = Ty::Num(self.any_num());
                let callback = self.lambda(&[sum.clone(), item], Some(sum.clone()));
                let value = format!("{text}.reduce<{sum}>({callback}, {})", self.value(&sum, 0));
                self.binding(&value, sum)
            }
            2 if container == Container::Array => {
                let value =
                    format!("{text}.map<{num}>({})", self.lambda(std::slice::from_ref(&item), Some(item.clone())));
                self.binding(&value, array.ty)
            }
            _ => {
                let value = format!("{text}.findIndex({})", self.lambda(&[item], Some(Ty::Bool)));
                self.binding(&value, I32)
            }
        })
    }

    pub(super) fn map_operation(&mut self) -> Option<String> {
        let map = self.place(|ty| matches!(ty, Ty::Map(_)), false)?;
        let Ty::Map(value) = &map.ty else { return None };
        let (text, key) = (&map.text, format!("{} & 7", self.scalar()));
        Some(match self.dice.below(8) {
            0 | 1 => format!("{text}.delete({key});\n"),
            2 => format!("seeAll<Array<i32>>({text}.keys());\n"),
            _ => format!("{text}.set({key}, {});\n", self.value(value, 1)),
        })
    }

    /// Reads or writes an element or field by its address, which the type of the access says nothing about.
    pub(super) fn raw_access(&mut self) -> Option<String> {
        let place = self.place(|ty| matches!(ty, Ty::Numbers(..) | Ty::Object(_)), false)?;
        // The variable keeps the object alive until the function returns.
        let (owner, address) = (self.local_name("owner"), self.local_name("address"));
        let source = if self.dice.chance(25) { self.fresh(&place.ty, 0) } else { place.text };
        let (test, start, num) = match &place.ty {
            Ty::Numbers(container, num) => {
                let data = match container {
                    Container::Static => format!("changetype<usize>({owner})"),
                    _ => format!("{owner}.dataStart"),
                };
                let index = self.safe_index(&owner);
                (format!("if ({owner}.length > 0)"), format!("{data} + <usize>{index} * sizeof<{num}>()"), *num)
            }
            Ty::Object(class) => {
                let fields = self.class(class).fields.clone();
                let field = Some(self.dice.pick(&fields)).filter(|(name, _)| name != ACCESSOR);
                let (name, Ty::Num(num)) = field? else { return None };
                (String::new(), format!("changetype<usize>({owner}) + offsetof<{class}>(\"{name}\")"), num)
            }
            _ => return None,
        };
        let access = if num.is_float() || self.dice.chance(60) { num } else { self.dice.pick(&[Num::U8, Num::I8]) };
        let between = if self.repeats <= 20 && self.dice.chance(30) { "churn(4);\n" } else { "" };
        let value = self.purely(|this| this.operand(access, 1));
        let usage = match self.dice.below(5) {
            0 | 1 => format!("see<{access}>(load<{access}>({address}));\n"),
            2 if !num.is_float() => format!("memory.fill({address}, <u8>{}, sizeof<{num}>());\n", self.scalar()),
            _ if access.is_float() => format!("store<{access}>({address}, notNaN<{access}>({value}));\n"),
            _ => format!("store<{access}>({address}, <{access}>({value}));\n"),
        };
        let body = format!("const {address} = {start};\n{between}{usage}");
        Some(format!("const {owner}: {} = {source};\n{}", place.ty, block(&test, &body)))
    }
}
