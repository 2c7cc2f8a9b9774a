//! Blocks, assignments, branches and jumps.

use super::types::{Num, Ty};
use super::{Generator, Topic};
use crate::generate::block;

impl Generator {
    /// Up to `count` statements, whose variables stay in scope.
    pub(super) fn statements(&mut self, count: usize) -> String {
        let mut text = String::new();
        for _ in 0..count {
            let Some(room) = self.room.checked_sub(1) else { break };
            self.room = room;
            text += &self.statement();
        }
        text
    }

    /// The inside of a block: statements, and then a look at some of the variables that they declared.
    pub(super) fn body(&mut self, most: usize) -> String {
        self.scoped(|this| {
            this.context.nesting += 1;
            let (first, count) = (this.variables.len(), this.dice.below(most));
            this.room = this.room.max(1);
            this.statements(1 + count) + &this.observe_from(first, 50)
        })
    }

    /// Hashes about `percent` of the variables from the `first` on. Some objects show one field, so they need not escape.
    pub(super) fn observe_from(&mut self, first: usize, percent: u32) -> String {
        let mut text = String::new();
        for variable in self.variables.split_at(first).1.to_vec() {
            text += &match &variable.ty {
                _ if !self.dice.chance(percent) => continue,
                Ty::Object(class) if self.dice.chance(70) => {
                    let fields = self.class(class).fields.clone();
                    let numbers = fields.iter().filter(|(_, ty)| !ty.is_reference());
                    numbers.map(|(name, ty)| self.observation(&format!("{}.{name}", variable.name), ty)).collect()
                }
                Ty::Numbers(_, num) if self.repeats > 20 || self.dice.chance(20) => {
                    format!("if ({0}.length > 1) see<{num}>({0}[1]);\n", variable.name)
                }
                ty if ty.is_reference() && self.repeats > 20 => continue,
                ty => self.observation(&variable.name, ty),
            };
        }
        text
    }

    fn statement(&mut self) -> String {
        let nests = u32::from(self.context.nesting < 3 && self.room > 0);
        let extended = u32::from(self.is_extended);
        self.produce(
            (),
            &[
                (16, |this, ()| Some(this.declaration())),
                (26, |this, ()| this.assignment()),
                (self.references.len().min(3) as u32 * 3, |this, ()| this.reassignment()),
                (3, |this, ()| {
                    let num = this.any_num();
                    let value = this.number(num, 3);
                    Some(this.observation(&value, &Ty::Num(num)))
                }),
                (8, |this, ()| {
                    let (call, ty) = this.call(2, |ty| !matches!(ty, Ty::Function(_)))?;
                    Some(if this.dice.chance(25) { format!("{call};\n") } else { this.binding(&call, ty) })
                }),
                (8 * nests, |this, ()| Some(this.branch())),
                (2 * nests, |this, ()| Some(this.switch())),
                (self.if_about(Topic::Objects, 6) * nests, |this, ()| this.narrowing()),
                (4, |this, ()| this.jump()),
                (4, |this, ()| this.edge_probe()),
                (6 + self.if_about(Topic::Views, 10), |this, ()| this.alias_probe()),
                (8 * nests, |this, ()| this.counted_loop()),
                (self.if_about(Topic::Arrays, 16) * nests, |this, ()| this.array_loop()),
                (self.if_about(Topic::Arrays, 3) * nests, |this, ()| this.grid_loop()),
                (self.if_about(Topic::Objects, 3) * nests, |this, ()| this.chain_loop()),
                (self.if_about(Topic::Arrays, 6) * nests, |this, ()| this.skewed_loop()),
                (self.if_about(Topic::Objects, 5) * nests, |this, ()| this.carrying_loop()),
                (self.if_about(Topic::Resizing, 8), |this, ()| this.resize()),
                (self.if_about(Topic::Arrays, 3), |this, ()| this.bulk_operation()),
                (self.if_about(Topic::FunctionValues, 5) * nests, |this, ()| this.callback_operation()),
                (self.if_about(Topic::Maps, 8), |this, ()| this.map_operation()),
                (self.if_about(Topic::Raw, 8), |this, ()| this.raw_access()),
                (self.if_about(Topic::Pressure, 7), |this, ()| this.pressure()),
                (8 * extended * nests, |this, ()| Some(this.try_statement())),
                (3 * extended, |this, ()| Some(this.throw())),
                (4 * extended * nests, |this, ()| this.for_of()),
                (3 * extended, |this, ()| this.destructuring()),
            ],
        )
    }

    pub(super) fn declaration(&mut self) -> String {
        let ty = self.any_type();
        let value = self.value(&ty, 2);
        self.binding(&value, ty)
    }

    pub(super) fn binding(&mut self, value: &str, ty: Ty) -> String {
        let (name, is_mutable) = (self.local_name("v"), self.dice.chance(75));
        let text = format!("{} {name}: {ty} = {value};\n", if is_mutable { "let" } else { "const" });
        self.declare(&name, ty, is_mutable);
        text
    }

    pub(super) fn assignment(&mut self) -> Option<String> {
        let place = self.place(|ty| !ty.is_reference(), true)?;
        let depth = 1 + self.dice.below(3);
        Some(match place.ty {
            Ty::Num(num) if self.shows_bits(&place).is_none() && self.dice.chance(50) => match self.dice.below(8) {
                0 => format!("{}{};\n", place.text, self.dice.pick(&["++", "--"])),
                _ => {
                    // `asc` evaluates the object and index a second time, after the right side.
                    let is_safe = self.is_extended || !place.text.contains(['.', '[']);
                    let value =
                        if is_safe { self.operand(num, depth) } else { self.purely(|this| this.operand(num, depth)) };
                    format!("{} {}= {value};\n", place.text, self.operator(num))
                }
            },
            _ => format!("{} = {};\n", place.text, self.value_for(&place, depth)),
        })
    }

    /// Makes aliases, lets objects escape, and changes what a loop walks over.
    fn reassignment(&mut self) -> Option<String> {
        let place = self.place(Ty::is_reference, true)?;
        Some(format!("{} = {};\n", place.text, self.reference(&place.ty, 2)))
    }

    fn branch(&mut self) -> String {
        let text = block(&format!("if ({})", self.condition(2)), &self.body(3));
        if self.dice.chance(40) { format!("{} {}", text.trim_end(), block("else", &self.body(2))) } else { text }
    }

    fn switch(&mut self) -> String {
        let value = format!("{} {}", self.number(Num::I32, 1), self.dice.pick(&["& 3", "& 7", "% 4", ">> 29"]));
        let (count, mut label) = (2 + self.dice.below(3), self.dice.int(-2..=0));
        let default = self.dice.below(count + 1);
        let mut cases = String::new();
        for case in 0..count {
            label += self.dice.int(1..=2);
            let body = self.scoped(|this| {
                this.context.can_break = true;
                this.body(1) + if this.dice.chance(70) { "break;\n" } else { "" }
            });
            cases += &block(&if case == default { "default:".into() } else { format!("case {label}:") }, &body);
        }
        block(&format!("switch ({value})"), &cases)
    }

    /// Uses a reference as the narrower type that a test shows it to have.
    fn narrowing(&mut self) -> Option<String> {
        let place = self.place(|ty| matches!(ty, Ty::Object(_) | Ty::Nullable(_)), false)?;
        let (Ty::Object(class) | Ty::Nullable(class)) = &place.ty else { return None };
        let (text, name, subclass) = (&place.text, self.local_name("v"), self.subclass(class));
        let (test, value) = match &place.ty {
            Ty::Nullable(_) if subclass == *class => (format!("{text} != null"), format!("{text}!")),
            _ if self.is_careless() => (self.condition(0), format!("<{subclass}>{text}")),
            _ => (format!("{text} instanceof {subclass}"), format!("<{subclass}>{text}")),
        };
        let body = self.scoped(|this| {
            this.declare(&name, Ty::Object(subclass.clone()), false);
            format!("const {name}: {subclass} = {value};\n{}", this.body(3))
        });
        Some(block(&format!("if ({test})"), &body))
    }

    fn jump(&mut self) -> Option<String> {
        let jump = match self.dice.below(6) {
            0 | 1 if self.context.can_break => "break".into(),
            2 | 3 if self.context.can_continue => "continue".into(),
            4 if self.context.nesting > 0 => {
                let result = self.context.result.clone()?;
                format!("return {}", self.value(&result, 1))
            }
            5 if self.is_careless() => return Some(format!("assert({});\n", self.condition(1))),
            _ => return None,
        };
        Some(format!("if ({}) {jump};\n", self.condition(1)))
    }

    fn pressure(&mut self) -> Option<String> {
        if self.repeats == 1 && self.dice.chance(30) {
            self.afford(100)?;
            return Some("__collect();\nchurn(6);\n".into());
        }
        self.afford(4)?;
        Some(format!("churn({});\n", self.dice.pick(&[1, 2, 4])))
    }
}
