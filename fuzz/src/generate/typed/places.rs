//! Variables, fields and elements to read and write, and indexes at and past the bounds.

use super::numbers::cast;
use super::types::{Container, Num, Ty};
use super::{Generator, Topic, Variable};

/// An expression that changes nothing, and so may be written twice.
#[derive(Clone, Debug)]
pub struct Place {
    pub text: String,
    pub ty: Ty,
    /// An element of a typed array, whose bits another view may see.
    pub is_in_view: bool,
}

impl Place {
    pub fn new(text: String, ty: Ty) -> Place {
        Place { text, ty, is_in_view: false }
    }
}

/// `index`, `index + 1` or `index - 1`.
pub fn offset(index: &str, by: i32) -> String {
    match by {
        0 => index.into(),
        1.. => format!("{index} + {by}"),
        _ => format!("{index} - {}", -by),
    }
}

impl Generator {
    pub(super) fn variable(&mut self, is_wanted: impl Fn(&Variable) -> bool) -> Option<Variable> {
        let wanted: Vec<&Variable> = self.variables.iter().filter(|variable| is_wanted(variable)).collect();
        self.dice.recent(&wanted).cloned()
    }

    /// A variable, or a field or element that is reached from one.
    pub(super) fn place(&mut self, is_wanted: impl Fn(&Ty) -> bool, to_write: bool) -> Option<Place> {
        if self.dice.chance(50)
            && let Some(element) = self.walked_element(&is_wanted, to_write)
        {
            return Some(element);
        }
        for _ in 0..8 {
            let variable = self.variable(|variable| variable.ty.is_reference() || is_wanted(&variable.ty))?;
            let mut place = Place::new(variable.name, variable.ty);
            let mut is_usable = variable.is_mutable || !to_write;
            for _ in 0..3 {
                if is_usable && is_wanted(&place.ty) && self.dice.chance(75) {
                    break;
                }
                let Some(part) = self.part(&place, &is_wanted, to_write) else { break };
                (place, is_usable) = (part, true);
            }
            if is_usable && is_wanted(&place.ty) {
                return Some(place);
            }
        }
        None
    }

    fn part(&mut self, whole: &Place, is_wanted: impl Fn(&Ty) -> bool, to_write: bool) -> Option<Place> {
        let text = &whole.text;
        match &whole.ty {
            Ty::Numbers(_, num) if is_wanted(&Ty::Num(*num)) => {
                let index = self.index(whole, to_write);
                Some(element(whole, &index))
            }
            Ty::List(_, element) => {
                let index = if self.dice.chance(40) { "0".into() } else { self.safe_index(text) };
                Some(Place::new(format!("{text}[{index}]"), (**element).clone()))
            }
            Ty::Object(class) => {
                let fields = self.class(class).fields.clone();
                let (name, ty) = self.dice.pick(&fields);
                Some(Place::new(format!("{text}.{name}"), ty))
            }
            Ty::Nullable(class) if self.is_careless() => {
                self.part(&Place::new(format!("{text}!"), Ty::Object(class.clone())), is_wanted, to_write)
            }
            _ => None,
        }
    }

    pub(super) fn array(&mut self) -> Option<Place> {
        self.place(|ty| matches!(ty, Ty::Numbers(..)), false)
    }

    /// An `i32` that needs no element to compute, so that places do not nest without end.
    pub(super) fn scalar(&mut self) -> String {
        match self.variable(|variable| matches!(variable.ty, Ty::Num(_))) {
            Some(variable) => cast(variable.name, &variable.ty, Num::I32),
            None => "(<i32>1)".into(),
        }
    }

    pub(super) fn safe_index(&mut self, array: &str) -> String {
        format!("within({}, {array}.length)", self.scalar())
    }

    /// Most arrays have four elements or more. A store past the end of an `Array` makes it grow, so it stays small.
    fn index(&mut self, array: &Place, to_write: bool) -> String {
        let (text, scalar) = (&array.text, self.scalar());
        let may_grow = to_write && matches!(array.ty, Ty::Numbers(Container::Array, _));
        if self.is_careless() {
            return match self.dice.below(7) {
                0 => format!("{scalar} & {}", self.dice.pick(&[4, 7, 8, 15, 16])),
                1 => format!("{scalar} % {}", self.dice.pick(&[3, 4, 5, 9])),
                2 => format!("{scalar} % {text}.length"),
                3 => format!("min<i32>({scalar}, {text}.length - 1)"),
                4 if !may_grow => format!("max<i32>(0, min<i32>({scalar}, {text}.length))"),
                5 if !may_grow => format!("{scalar} >>> {}", self.dice.pick(&[1, 28, 29])),
                _ => self.dice.pick(&[-1, 4, 5, 8, 16]).to_string(),
            };
        }
        match self.dice.below(8) {
            0..3 => self.dice.below(4).to_string(),
            3 | 4 => format!("{scalar} & 3"),
            5 => format!("{text}.length - 1"),
            _ => self.safe_index(text),
        }
    }

    /// An element that an enclosing loop walks over.
    pub(super) fn walked_element(&mut self, is_wanted: impl Fn(&Ty) -> bool, to_write: bool) -> Option<Place> {
        let walk = self.dice.recent(&self.context.walks)?;
        let array = self.dice.pick(&walk.arrays);
        let Ty::Numbers(container, num) = array.ty else { return None };
        if !is_wanted(&Ty::Num(num)) {
            return None;
        }
        let (least, greatest) = walk.offsets;
        let by = if self.is_careless() {
            self.dice.pick(&[least - 1, greatest + 1])
        } else {
            self.dice.int(least..=greatest)
        };
        let may_grow = to_write && container == Container::Array;
        self.effects.growth += usize::from(may_grow && (by > 0 || !walk.is_inside));
        let index = offset(&walk.index, by);
        let index = match self.dice.below(12) {
            0 if !may_grow => format!("{}.length - 1 - ({index})", array.text),
            1 => format!("({index}) >> 1"),
            2 if !may_grow && self.is_careless() => format!("{index} + {}", self.scalar()),
            _ => index,
        };
        Some(element(&array, &index))
    }

    /// A read behind a test of its index. A careless test lets one index too many through.
    pub(super) fn guarded_element(&mut self, num: Num) -> Option<String> {
        let array = self.array()?;
        let (index, length) = (self.scalar(), format!("{}.length", array.text));
        let by = self.dice.pick(&[0, 0, 1, -1, 2]);
        let at = offset(&index, by);
        let is_careless = self.dice.chance(3 * self.risk);
        let test = match (self.dice.below(4), is_careless) {
            (0, false) => format!("<u32>({at}) < <u32>{length}"),
            (1, false) => format!("{at} >= 0 && {length} > {at}"),
            (2, false) => format!("{index} >= {} && {length} - {by} > {index}", -by),
            (_, false) => format!("!(0 > {at} || {at} >= {length})"),
            (0, true) => format!("<u32>({at}) <= <u32>{length}"),
            (1, true) => format!("{length} > {at}"),
            (2, true) => format!("{index} >= 0 && {length} > {index}"),
            (_, true) => format!("{index} > {} && {length} > {at}", -by - 2),
        };
        let Place { mut text, ty, .. } = element(&array, &at);
        if !is_careless && self.has(Topic::Raw) {
            text = format!("unchecked({text})");
        }
        Some(format!("({test} ? {} : <{num}>1)", cast(text, &ty, num)))
    }

    /// Which NaN an operation gives is not defined, so none may reach bytes that are read as another type.
    pub(super) fn shows_bits(&self, place: &Place) -> Option<Num> {
        let is_seen = place.is_in_view && (self.has(Topic::Views) || self.has(Topic::Raw));
        match place.ty {
            Ty::Num(num) if num.is_float() && is_seen => Some(num),
            _ => None,
        }
    }

    /// A value to store in `place`.
    pub(super) fn value_for(&mut self, place: &Place, depth: usize) -> String {
        let value = self.value(&place.ty, depth);
        self.shows_bits(place).map_or(value.clone(), |num| format!("notNaN<{num}>({value})"))
    }
}

pub fn element(array: &Place, index: &str) -> Place {
    let Ty::Numbers(container, num) = array.ty else { unreachable!("only arrays of numbers are indexed here") };
    Place { text: format!("{}[{index}]", array.text), ty: Ty::Num(num), is_in_view: container == Container::Typed }
}
