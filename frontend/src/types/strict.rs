//! The types that only strict mode can write, and how their values are carried.

use super::{Int, Kind, Ranges, Signature, Ty, Types, Width};
use asx_ir::{Access, Type};
use std::cell::RefCell;
use std::collections::BTreeSet;
use std::rc::Rc;

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub enum StrictType {
    /// Any integer type that `.ts` files lack. A union of ranges is one of these.
    Integer(Integer),
    /// `float<16>`, carried as its bits.
    Half,
    Char,
    /// These symbols, or with `None` all. A symbol is carried as the static string of its name.
    Symbols(Option<BTreeSet<Rc<str>>>),
    /// The type of `nil` is `never?`.
    Optional(Ty),
    Result(Ty, Ty),
    Struct(Rc<[Member]>),
    /// An index into [`Tables::named`].
    Named(usize),
    /// An index into [`Tables::opaque`].
    Opaque(usize),
    /// Carried as a function that reads or writes the referent.
    Reference {
        target: Ty,
        mutable: bool,
    },
    /// A box with any value that implements these traits, which are indices into [`Tables::traits`].
    Dyn(BTreeSet<usize>),
    /// An object of all these classes and interfaces, which are at least two.
    All(BTreeSet<Ty>),
    /// An argument that may be left out of a call with named parameters. It is carried like an optional.
    Omissible(Ty),
    /// No value has this type. It is the fact that an optional or result holds its value, or else does not.
    Case(bool),
}

/// What arithmetic does with a result that is too large.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Flavor {
    /// It aborts.
    Open { signed: bool },
    /// It wraps.
    Fixed(Int),
    /// It wraps as an `i32`. This is a length or position from the library, whose width the program did not choose.
    Count,
    /// The range grows.
    Closed,
}

/// An open or fixed-width integer has less than its full range where more is known of it.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Integer {
    pub ranges: Ranges,
    pub flavor: Flavor,
}

#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct Member {
    pub name: Option<Rc<str>>,
    pub ty: Ty,
    pub mutable: bool,
    pub private: bool,
    /// The checker's number for the expression.
    pub default: Option<usize>,
}

/// What a function type of strict mode says beyond its inputs and result.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Manner {
    /// The names of the named parameters, which come last.
    pub labels: Vec<Rc<str>>,
    pub calls: Calls,
    pub is_unsafe: bool,
    pub is_async: bool,
}

/// Each kind of function can stand for those after it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub enum Calls {
    #[default]
    Plain,
    Mut,
    Once,
}

/// A parameter as a caller sees it.
#[derive(Clone)]
pub struct Parameter {
    pub label: Option<Rc<str>>,
    pub ty: Ty,
    pub optional: bool,
}

pub struct Named {
    pub name: String,
    pub args: Vec<Ty>,
    pub members: Rc<[Member]>,
}

pub struct Opaque {
    pub name: Option<String>,
    pub base: Ty,
}

pub struct Trait {
    pub name: String,
    pub args: Vec<Ty>,
    /// The trait itself, and all that it derives from.
    pub lineage: BTreeSet<usize>,
    /// For `Functor` and its like: the most demanding kind of function that implements it.
    pub functions: Option<Calls>,
}

/// What declarations have said about types.
#[derive(Default)]
pub struct Tables {
    /// The program has a `.x` file.
    pub in_use: bool,
    /// The class of `string`, once it is needed.
    pub text: Option<Ty>,
    pub named: Vec<Named>,
    pub opaque: Vec<Opaque>,
    pub traits: Vec<Trait>,
    pub implementations: Vec<(Ty, usize)>,
    /// The type with a `function as`, and its result.
    pub conversions: Vec<(Ty, Ty)>,
    /// The questions of subtyping that are being answered through declarations, which may form a cycle.
    pub(super) asking: RefCell<Vec<(Ty, Ty)>>,
}

impl Flavor {
    pub fn fixed(bits: u8, signed: bool) -> Flavor {
        Flavor::Fixed(Int { bits, signed, size: false })
    }

    pub fn wraps(self) -> bool {
        matches!(self, Flavor::Fixed(_) | Flavor::Count)
    }

    /// A count as the `i32` that it is.
    pub fn declared(self) -> Flavor {
        if self == Flavor::Count { Flavor::fixed(32, true) } else { self }
    }

    pub fn width(self) -> Option<Width> {
        match self {
            Flavor::Count => self.declared().width(),
            Flavor::Open { signed } => Some(Width::new(64, signed)),
            Flavor::Fixed(int) => Some(Width::new(int.bits, int.signed)),
            Flavor::Closed => None,
        }
    }
}

impl Integer {
    pub fn closed(ranges: Ranges) -> Integer {
        Integer { ranges, flavor: Flavor::Closed }
    }

    /// All the values of an open or fixed-width type.
    pub fn full(flavor: Flavor) -> Integer {
        Integer { ranges: flavor.width().map(Width::ranges).unwrap_or_default(), flavor }
    }

    /// Without what has been learnt of an open or fixed-width integer.
    pub fn declared(&self) -> Integer {
        if self.flavor == Flavor::Closed { self.clone() } else { Integer::full(self.flavor.declared()) }
    }

    /// Whether it is an open or fixed-width integer of which nothing more is known.
    pub fn is_full(&self) -> bool {
        self.flavor.width().is_some_and(|width| self.ranges == width.ranges())
    }

    pub fn stored(&self) -> Width {
        self.flavor.width().unwrap_or_else(|| self.ranges.narrowest(8))
    }

    /// The number of bits in its slots.
    pub fn carried(&self) -> u8 {
        self.stored().bits.max(32)
    }
}

impl StrictType {
    pub fn parts(&self, types: &Types) -> Vec<Ty> {
        match self {
            &StrictType::Optional(inner) | &StrictType::Omissible(inner) => vec![inner],
            &StrictType::Reference { target, .. } => vec![target],
            &StrictType::Result(value, error) => vec![value, error],
            StrictType::Struct(members) => members.iter().map(|member| member.ty).collect(),
            StrictType::All(parts) => parts.iter().copied().collect(),
            &StrictType::Named(index) => types.strict.named[index].args.clone(),
            &StrictType::Opaque(index) => vec![types.strict.opaque[index].base],
            StrictType::Dyn(traits) => traits.iter().flat_map(|&each| types.strict.traits[each].args.clone()).collect(),
            _ => Vec::new(),
        }
    }

    fn members(&self, types: &Types) -> Option<Rc<[Member]>> {
        match self {
            StrictType::Struct(members) => Some(members.clone()),
            &StrictType::Named(index) => Some(types.strict.named[index].members.clone()),
            _ => None,
        }
    }

    /// An optional has a flag before its value, unless null can stand for `nil`. A result has a flag that is set for
    /// an error, then slots that the value and the error share. A struct with no data has one slot of padding.
    pub fn slots(&self, types: &Types) -> Vec<Type> {
        match self {
            StrictType::Integer(integer) => match integer.carried() {
                32 => vec![Type::I32],
                bits => vec![Type::I64; usize::from(bits / 64)],
            },
            StrictType::Half | StrictType::Char => vec![Type::I32],
            StrictType::Symbols(_) | StrictType::Reference { .. } | StrictType::Dyn(_) | StrictType::All(_) => {
                vec![Type::Ref]
            }
            &StrictType::Optional(inner) | &StrictType::Omissible(inner) => {
                (!types.spares_null(inner)).then_some(Type::I32).into_iter().chain(types.slots(inner)).collect()
            }
            &StrictType::Result(value, error) => {
                let mut slots: Vec<Type> = types.slots(value).into_iter().map(Type::erased).collect();
                let mut free = slots.clone();
                for slot in types.slots(error).into_iter().map(Type::erased) {
                    match free.iter().position(|&other| other == slot) {
                        Some(index) => drop(free.remove(index)),
                        None => slots.push(slot),
                    }
                }
                [vec![Type::I32], slots].concat()
            }
            &StrictType::Opaque(index) => types.slots(types.strict.opaque[index].base).to_vec(),
            StrictType::Case(_) => Vec::new(),
            StrictType::Struct(_) | StrictType::Named(_) => {
                let members = self.members(types).unwrap_or_default();
                let slots: Vec<Type> = members.iter().flat_map(|member| types.slots(member.ty)).collect();
                if slots.is_empty() { vec![Type::I32] } else { slots }
            }
        }
    }

    /// How each slot lies in memory.
    pub fn accesses(&self, types: &Types) -> Option<Vec<Access>> {
        let of = |ty: Ty| Some(types.layout(ty)?.slots.iter().map(|slot| slot.1).collect::<Vec<_>>());
        let whole = || self.slots(types).into_iter().map(super::layout::full_access).collect::<Option<Vec<_>>>();
        Some(match self {
            StrictType::Integer(integer) => match integer.stored() {
                Width { bits: 8, signed } => vec![if signed { Access::I8 } else { Access::U8 }],
                Width { bits: 16, signed } => vec![if signed { Access::I16 } else { Access::U16 }],
                _ => whole()?,
            },
            StrictType::Half => vec![Access::U16],
            &StrictType::Optional(inner) | &StrictType::Omissible(inner) => {
                (!types.spares_null(inner)).then_some(Access::U8).into_iter().chain(of(inner)?).collect()
            }
            &StrictType::Opaque(index) => of(types.strict.opaque[index].base)?,
            _ if let Some(members) = self.members(types) => {
                let accesses = members.iter().map(|member| of(member.ty)).collect::<Option<Vec<_>>>()?.concat();
                if accesses.is_empty() { vec![Access::U8] } else { accesses }
            }
            _ => whole()?,
        })
    }
}

impl Types {
    pub fn strict(&mut self, strict: StrictType) -> Ty {
        self.intern(Kind::Strict(Rc::new(strict)))
    }

    pub fn as_strict(&self, ty: Ty) -> Option<&StrictType> {
        if let Kind::Strict(strict) = self.kind(ty) { Some(strict) } else { None }
    }

    /// Whether the rules of `.ts` files know nothing of the type.
    pub fn is_foreign(&self, ty: Ty) -> bool {
        self.as_strict(ty).is_some() || self.strict.text == Some(ty)
    }

    pub fn has_foreign_member(&self, ty: Ty) -> bool {
        self.strict.in_use && self.members(ty).into_iter().any(|member| self.is_foreign(member))
    }

    pub fn integer(&self, ty: Ty) -> Option<Integer> {
        match self.kind(self.widened(ty)) {
            &Kind::Int(int) => Some(Integer::full(Flavor::Fixed(int))),
            Kind::Strict(strict) if let StrictType::Integer(integer) = &**strict => Some(integer.clone()),
            _ => None,
        }
    }

    pub fn integer_type(&mut self, integer: Integer) -> Ty {
        match integer.flavor {
            _ if integer.ranges.is_empty() => Ty::NEVER,
            Flavor::Fixed(int) if int.bits < 128 && integer == integer.declared() => self.intern(Kind::Int(int)),
            _ => self.strict(StrictType::Integer(integer)),
        }
    }

    pub fn range(&mut self, ranges: Ranges) -> Ty {
        self.integer_type(Integer::closed(ranges))
    }

    pub fn open(&mut self, signed: bool) -> Ty {
        self.integer_type(Integer::full(Flavor::Open { signed }))
    }

    pub fn fixed(&mut self, width: Width) -> Ty {
        self.integer_type(Integer::full(Flavor::fixed(width.bits, width.signed)))
    }

    /// The integers among the values of `ty`.
    pub fn integers_in(&self, ty: Ty) -> Ranges {
        let members = self.members(ty).into_iter().filter(|&member| self.widened(member) == member);
        members.filter_map(|member| self.integer(member)).fold(Ranges::default(), |all, own| all.union(&own.ranges))
    }

    pub fn float_bits(&self, ty: Ty) -> Option<u8> {
        match self.kind(self.widened(ty)) {
            &Kind::Float(bits) => Some(bits),
            _ => (self.as_strict(ty) == Some(&StrictType::Half)).then_some(16),
        }
    }

    /// The names of a symbol, or of a union of them.
    pub fn symbols_in(&self, ty: Ty) -> Option<&BTreeSet<Rc<str>>> {
        if let StrictType::Symbols(names) = self.as_strict(ty)? { names.as_ref() } else { None }
    }

    pub fn is_char(&self, ty: Ty) -> bool {
        self.as_strict(ty) == Some(&StrictType::Char)
    }

    /// `string` or `String`.
    pub fn is_text(&self, ty: Ty) -> bool {
        self.widened(ty) == Ty::STRING || self.strict.text == Some(ty)
    }

    pub fn optional(&mut self, inner: Ty) -> Ty {
        self.strict(StrictType::Optional(inner))
    }

    pub fn as_optional(&self, ty: Ty) -> Option<Ty> {
        if let StrictType::Optional(inner) = self.as_strict(ty)? { Some(*inner) } else { None }
    }

    pub fn as_result(&self, ty: Ty) -> Option<(Ty, Ty)> {
        if let StrictType::Result(value, error) = self.as_strict(ty)? { Some((*value, *error)) } else { None }
    }

    /// The `T` of `T?`, of `T !! E`, or of an argument that may be left out.
    pub fn wrapped(&self, ty: Ty) -> Option<Ty> {
        match *self.as_strict(ty)? {
            StrictType::Optional(inner) | StrictType::Result(inner, _) | StrictType::Omissible(inner) => Some(inner),
            _ => None,
        }
    }

    pub fn as_reference(&self, ty: Ty) -> Option<(Ty, bool)> {
        if let StrictType::Reference { target, mutable } = *self.as_strict(ty)? {
            Some((target, mutable))
        } else {
            None
        }
    }

    pub fn as_dyn(&self, ty: Ty) -> Option<&BTreeSet<usize>> {
        if let StrictType::Dyn(traits) = self.as_strict(ty)? { Some(traits) } else { None }
    }

    pub fn intersected(&self, ty: Ty) -> Option<&BTreeSet<Ty>> {
        if let StrictType::All(parts) = self.as_strict(ty)? { Some(parts) } else { None }
    }

    pub fn opaque_base(&self, ty: Ty) -> Option<Ty> {
        if let StrictType::Opaque(index) = self.as_strict(ty)? { Some(self.strict.opaque[*index].base) } else { None }
    }

    /// What an opaque type is made from in the end. Else the type itself.
    pub fn transparent(&self, ty: Ty) -> Ty {
        self.opaque_base(ty).map_or(ty, |base| self.transparent(base))
    }

    pub fn struct_members(&self, ty: Ty) -> Option<Rc<[Member]>> {
        self.as_strict(ty)?.members(self)
    }

    /// The type arguments of the standard library's class `name`, if `ty` is exactly that.
    pub fn collection(&self, ty: Ty, name: &str) -> Option<&[Ty]> {
        let class = &self.classes[self.as_class(ty)?];
        (class.standard && class.name == name).then_some(&class.args[..])
    }

    /// Whether a value is one reference that is never null.
    pub fn spares_null(&self, ty: Ty) -> bool {
        match self.kind(self.transparent(ty)) {
            Kind::Strict(strict) => {
                matches!(
                    **strict,
                    StrictType::Symbols(_) | StrictType::Reference { .. } | StrictType::Dyn(_) | StrictType::All(_)
                )
            }
            kind => matches!(kind, Kind::Class(_) | Kind::Function(_)) && self.is_managed(ty),
        }
    }

    /// Whether a part of a value can be written through an immutable binding.
    pub fn has_mutable_member(&self, ty: Ty) -> bool {
        self.members(self.transparent(ty)).into_iter().any(|ty| match self.struct_members(ty) {
            Some(members) => members.iter().any(|member| member.mutable || self.has_mutable_member(member.ty)),
            None => self.wrapped(ty).is_some_and(|inner| self.has_mutable_member(inner)),
        })
    }

    pub fn parameters(&self, signature: &Signature) -> Vec<Parameter> {
        let positional = signature.params.len() - signature.manner.labels.len();
        let parameter = |(index, &ty): (usize, &Ty)| {
            let label = index.checked_sub(positional).map(|index| signature.manner.labels[index].clone());
            match self.as_strict(ty) {
                Some(&StrictType::Omissible(ty)) => Parameter { label, ty, optional: true },
                _ => Parameter { label, ty, optional: index >= signature.required },
            }
        };
        signature.params.iter().enumerate().map(parameter).collect()
    }

    /// Whether each value of `sub` is one of `sup`. `None` leaves the question to the rules that both modes share.
    pub(super) fn strict_subtype(&self, sub: Ty, sup: Ty) -> Option<bool> {
        match (self.as_strict(sub), self.as_strict(sup)) {
            (None, None) => None,
            (Some(StrictType::Symbols(own)), Some(StrictType::Symbols(all))) => {
                Some(all.as_ref().is_none_or(|all| own.as_ref().is_some_and(|own| own.is_subset(all))))
            }
            (Some(_), _) if sup == Ty::UNKNOWN => Some(false),
            _ if self.widened(sup) != sup => None,
            _ => Some(self.integer(sup)?.ranges.contains(&self.integer(sub)?.ranges)),
        }
    }

    /// Makes one member of the symbols of a union, and one of its integers of each flavor.
    pub(super) fn merge_strict_members(&mut self, members: &mut Vec<Ty>) {
        if members.iter().all(|&member| self.as_strict(member).is_none()) {
            return;
        }
        let mut integers = std::collections::BTreeMap::<Flavor, Vec<_>>::new();
        let mut symbols = None;
        members.retain(|&member| {
            match (self.as_strict(member), self.integer(member).filter(|_| self.widened(member) == member)) {
                (_, Some(own)) => integers.entry(own.flavor).or_default().extend_from_slice(own.ranges.intervals()),
                (Some(StrictType::Symbols(own)), _) => {
                    let known = symbols.take().unwrap_or(Some(BTreeSet::new()));
                    symbols = Some(known.zip(own.as_ref()).map(|(known, own)| &known | own));
                }
                _ => return true,
            }
            false
        });
        let mut integers: Vec<Integer> =
            integers.into_iter().map(|(flavor, all)| Integer { ranges: Ranges::of(all), flavor }).collect();
        if let [others @ .., Integer { ranges, flavor: Flavor::Closed }] = &mut integers[..]
            && let Some(host) = others.iter_mut().find(|other| other.declared().ranges.contains(ranges))
        {
            host.ranges = host.ranges.union(ranges);
            integers.pop();
        }
        // No one machine integer holds both ends of the limits.
        if let Some(Integer { ranges, flavor }) = integers.pop_if(|last| !last.ranges.is_within_limits()) {
            integers.extend([ranges.at_most(-1), ranges.at_least(0)].map(|ranges| Integer { ranges, flavor }));
        }
        members.extend(integers.into_iter().map(|integer| self.integer_type(integer)));
        members.extend(symbols.map(|symbols| self.strict(StrictType::Symbols(symbols))));
    }
}
