//! What `asc` refuses: exceptions, `for…of`, destructuring and optional chains. Closures come from `lambda`.

use super::Generator;
use super::numbers::cast;
use super::types::{I32, Num, Ty};
use crate::generate::block;

impl Generator {
    pub(super) fn try_statement(&mut self) -> String {
        // What fails in here is caught, so more may fail.
        let risk = self.risk;
        self.risk = risk.max(self.dice.pick(&[0, 15, 30]));
        let body = self.body(3) + &if self.dice.chance(50) { self.throw() + &self.body(1) } else { String::new() };
        self.risk = risk;
        let mut text = block("try", &body);
        let has_catch = self.dice.chance(85);
        if has_catch {
            let error = self.local_name("error");
            let handler = format!("mix(<i32>({error} instanceof RangeError));\n{}", self.body(2));
            text = format!("{} {}", text.trim_end(), block(&format!("catch ({error})"), &handler));
        }
        if !has_catch || self.dice.chance(30) {
            text = format!("{} {}", text.trim_end(), block("finally", &self.body(2)));
        }
        text
    }

    pub(super) fn throw(&mut self) -> String {
        let class = self.dice.pick(&["Error", "RangeError"]);
        format!(
            "if ({} && {}) throw new {class}(\"{}\");\n",
            self.condition(1),
            self.condition(0),
            self.local_name("e")
        )
    }

    pub(super) fn for_of(&mut self) -> Option<String> {
        let subject = self.place(|ty| matches!(ty, Ty::Numbers(..) | Ty::List(..)), false)?;
        let item = match subject.ty {
            Ty::Numbers(_, num) => Ty::Num(num),
            Ty::List(_, element) => *element,
            _ => return None,
        };
        let (name, fuel, growth) = (self.local_name("v"), self.local_name("fuel"), self.effects.growth);
        let body = self.loop_body(14, |this| this.declare(&name, item, false))?;
        let head = format!("for (const {name} of {})", subject.text);
        Some(match self.effects.growth > growth {
            true => format!("let {fuel} = 0;\n{}", block(&head, &format!("if (++{fuel} > 40) break;\n{body}"))),
            false => block(&head, &body),
        })
    }

    pub(super) fn destructuring(&mut self) -> Option<String> {
        if self.dice.chance(40) {
            let first = self.variable(|variable| variable.is_mutable)?;
            let second = self.variable(|variable| variable.is_mutable && variable.ty == first.ty)?.name;
            return Some(format!("[{0}, {second}] = [{second}, {0}];\n", first.name));
        }
        let types = [self.any_type(), Ty::Num(self.any_num())];
        let values = types.clone().map(|ty| self.value(&ty, 1));
        let [pair, first, second] = ["pair", "v", "v"].map(|stem| self.local_name(stem));
        let text = format!(
            "const {pair}: [{}, {}] = [{}];\nlet [{first}, {second}] = {pair};\n",
            types[0],
            types[1],
            values.join(", ")
        );
        [first, second].iter().zip(types).for_each(|(name, ty)| self.declare(name, ty, true));
        Some(text)
    }

    pub(super) fn optional_field(&mut self, num: Num) -> Option<String> {
        let object = self.place(|ty| matches!(ty, Ty::Nullable(_)), false)?.text;
        let chain = self.dice.pick(&["?.key", "?.next?.key"]);
        Some(cast(format!("({object}{chain} ?? {})", self.leaf(Num::I32)), &I32, num))
    }
}
