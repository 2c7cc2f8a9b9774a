//! Statements that set up what one kind of wrong optimization needs in order to show. Chance alone seldom does.

use super::Generator;
use super::places::{Place, element};
use super::types::{Container, Ty};
use crate::generate::block;

impl Generator {
    /// Arithmetic on each of the values at the edges of a type.
    pub(super) fn edge_probe(&mut self) -> Option<String> {
        let repeats = self.afford(16)?;
        let (num, [counter, x, y]) = (self.any_num(), ["i", "v", "v"].map(|stem| self.local_name(stem)));
        let mut body = format!(
            "const {x}: {num} = edge<{num}>({counter}), {y}: {num} = edge<{num}>({counter} * 3 + {});\n",
            self.scalar()
        );
        self.scoped(|this| {
            this.repeats = repeats;
            for _ in 0..3 {
                let value = this.idiom_of(num, &x, &y);
                body += &this.observation(&value, &Ty::Num(num));
            }
            [&y, &x].into_iter().for_each(|name| this.declare(name, Ty::Num(num), false));
            let value = this.number(num, 2);
            body += &this.observation(&value, &Ty::Num(num));
        });
        Some(block(&format!("for (let {counter} = 0; {counter} < 16; {counter}++)"), &body))
    }

    /// Uses a place, does something that may change it under another name, and reads it again.
    pub(super) fn alias_probe(&mut self) -> Option<String> {
        let whole = self.place(|ty| matches!(ty, Ty::Numbers(..) | Ty::Object(_)), false)?;
        let is_view = |ty: &Ty| matches!(ty, Ty::Numbers(Container::Typed, _));
        let other = self.place(|ty| *ty == whole.ty || is_view(ty) && is_view(&whole.ty), false)?;
        let (watched, changed) = (self.early_part(&whole), self.early_part(&other));
        let length =
            if matches!(whole.ty, Ty::Numbers(..)) { format!("mix({}.length);\n", whole.text) } else { String::new() };
        let read = length + &self.observation(&watched.text, &watched.ty);
        let first = match self.dice.chance(40) {
            true => format!("{} = {};\n", watched.text, self.value_for(&watched, 1)),
            false => read.clone(),
        };
        let change = match self.dice.below(5) {
            0 | 1 => self.call(1, |_| true).map(|(call, _)| call + ";\n"),
            2 => self.resize(),
            _ => None,
        };
        let change = change.unwrap_or_else(|| format!("{} = {};\n", changed.text, self.value_for(&changed, 1)));
        Some(first + &change + &read)
    }

    fn early_part(&mut self, whole: &Place) -> Place {
        match whole.ty {
            Ty::Numbers(_, num) => element(whole, &self.dice.below(if num.bits() < 32 { 4 } else { 2 }).to_string()),
            _ => Place::new(format!("{}.key", whole.text), super::types::I32),
        }
    }
}
