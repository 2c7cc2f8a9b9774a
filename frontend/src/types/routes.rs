//! The subtyping of strict mode.
//!
//! It adds to [`Types::is_subtype`], under which a value stays what it is, the steps that convert a value: an integer
//! to a float, a value to an optional, an array to a copy. Asking for it gives the first step to take.

use super::strict::{Member, StrictType};
use super::{Kind, Signature, Ty, Types};
use std::rc::Rc;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Route {
    /// The value is one of the supertype already, though its slots may differ.
    Same,
    Drop,
    Number,
    Text,
    /// Each member of a union goes its own way.
    Split,
    /// First to this member of the union.
    Member(Ty),
    /// First to this part of the intersection.
    Part(Ty),
    /// An integer goes to whichever member of the union holds it.
    Scatter,
    Nil,
    /// An optional or result converts what it holds.
    Map,
    Wrap,
    /// From `T?` to `T | null`.
    Nullable,
    Struct,
    Array,
    Dictionary,
    Function,
    Reference,
    Box,
    /// Through the `function as` that has this result.
    Declared(Ty),
}

/// The member of `own` that supplies the member of `wanted` at `index`.
pub fn supplier(own: &[Member], wanted: &[Member], index: usize) -> Option<usize> {
    match &wanted[index].name {
        None => own.get(index).filter(|member| member.name.is_none()).map(|_| index),
        name => own.iter().position(|member| member.name == *name),
    }
}

impl Types {
    /// `sub ⪯ sup`
    pub fn converts(&self, sub: Ty, sup: Ty) -> bool {
        self.route(sub, sup).is_some()
    }

    pub fn route(&self, sub: Ty, sup: Ty) -> Option<Route> {
        if sub == sup || sub == Ty::NEVER {
            return Some(Route::Same);
        }
        if sup == Ty::VOID {
            return Some(Route::Drop);
        }
        if self.is_subtype(sub, sup) && !self.has_foreign_member(sub) && !self.has_foreign_member(sup) {
            return (sup != Ty::UNKNOWN).then_some(Route::Same);
        }
        if self.is_union(sub) {
            return self.members(sub).into_iter().all(|member| self.converts(member, sup)).then_some(Route::Split);
        }
        let direct = if self.is_union(sup) { self.route_into_union(sub, sup) } else { self.route_between(sub, sup) };
        let by_part =
            || self.intersected(sub)?.iter().find(|&&part| self.converts(part, sup)).map(|&part| Route::Part(part));
        direct.or_else(by_part).or_else(|| {
            let mut results = self.strict.conversions.iter().filter(|entry| entry.0 == sub).map(|entry| entry.1);
            self.unless_circular(sub, sup, || results.find(|&result| self.converts(result, sup))).map(Route::Declared)
        })
    }

    fn unless_circular<T>(&self, sub: Ty, sup: Ty, ask: impl FnOnce() -> Option<T>) -> Option<T> {
        if self.strict.asking.borrow().contains(&(sub, sup)) {
            return None;
        }
        self.strict.asking.borrow_mut().push((sub, sup));
        let answer = ask();
        self.strict.asking.borrow_mut().pop();
        answer
    }

    fn route_into_union(&self, sub: Ty, sup: Ty) -> Option<Route> {
        let members = self.members(sup);
        let find = |test: &dyn Fn(Ty) -> bool| members.iter().copied().find(|&member| test(member)).map(Route::Member);
        let integer = self.integer(sub);
        find(&|member| member == sub)
            .or_else(|| find(&|member| self.is_subtype(sub, member)))
            .or_else(|| {
                find(&|member| integer.is_some() && self.integer(member).is_some() && self.converts(sub, member))
            })
            .or_else(|| self.integers_in(sup).contains(&integer.as_ref()?.ranges).then_some(Route::Scatter))
            .or_else(|| self.fits_nullable(sub, sup).then_some(Route::Nullable))
            .or_else(|| find(&|member| member != Ty::VOID && self.converts(sub, member)))
            .or_else(|| find(&|member| member == Ty::VOID))
    }

    fn fits_nullable(&self, sub: Ty, sup: Ty) -> bool {
        let fits =
            |own: Ty| self.members(sup).into_iter().any(|member| member != Ty::NULL && self.converts(own, member));
        self.is_nullable(sup) && self.as_optional(sub).is_some_and(|inner| self.members(inner).into_iter().all(fits))
    }

    fn route_between(&self, sub: Ty, sup: Ty) -> Option<Route> {
        let when = |holds: bool, route| holds.then_some(route);
        if self.widened(sup) != sup {
            return None;
        }
        if let Some(wanted) = self.integer(sup) {
            return when(wanted.ranges.contains(&self.integer(sub)?.ranges), Route::Number);
        }
        if let Some(bits) = self.float_bits(sup) {
            return when(self.integer(sub).is_some() || self.float_bits(sub)? <= bits, Route::Number);
        }
        if self.is_text(sup) {
            return when(self.is_text(sub), Route::Text);
        }
        if self.is_subtype(sub, sup) {
            return when(sup != Ty::UNKNOWN, Route::Same);
        }
        match (self.kind(sub), self.kind(sup)) {
            (_, Kind::Strict(wanted)) => self.route_to_strict(sub, sup, wanted),
            (_, Kind::Null) => when(self.fits_nullable(sub, sup), Route::Nullable),
            (Kind::Function(own), Kind::Function(wanted)) => when(self.stands_for(own, wanted), Route::Function),
            _ => [("Array", Route::Array), ("Map", Route::Dictionary)].into_iter().find_map(|(name, route)| {
                let mut pairs = self.collection(sub, name)?.iter().zip(self.collection(sup, name)?);
                // A type that contains itself converts to no other, since the copying would have no end.
                self.unless_circular(sub, sup, || when(pairs.all(|(&own, &wanted)| self.converts(own, wanted)), route))
            }),
        }
    }

    fn route_to_strict(&self, sub: Ty, sup: Ty, wanted: &StrictType) -> Option<Route> {
        let when = |holds: bool, route| holds.then_some(route);
        match (self.as_strict(sub), wanted) {
            (_, StrictType::Optional(_)) if sub == Ty::NULL || self.as_optional(sub) == Some(Ty::NEVER) => {
                Some(Route::Nil)
            }
            (Some(&StrictType::Optional(own)), &StrictType::Optional(inner)) => {
                // A `T?` is the value of a `T??`, whether or not it is `nil`.
                let wraps = self.as_optional(inner).is_some() && self.converts(sub, inner);
                when(wraps, Route::Wrap).or_else(|| when(self.converts(own, inner), Route::Map))
            }
            (Some(&StrictType::Omissible(own)), &StrictType::Omissible(inner)) => {
                when(self.converts(own, inner), Route::Map)
            }
            (Some(&StrictType::Result(own, own_error)), &StrictType::Result(value, error))
                if self.converts(own, value) && self.converts(own_error, error) =>
            {
                Some(Route::Map)
            }
            (_, &StrictType::Optional(inner) | &StrictType::Result(inner, _) | &StrictType::Omissible(inner)) => {
                when(self.converts(sub, inner), Route::Wrap)
            }
            (Some(StrictType::Struct(own)), StrictType::Struct(wanted)) => {
                let is_supplied = |index: usize| match supplier(own, wanted, index) {
                    Some(source) => self.converts(own[source].ty, wanted[index].ty),
                    None => wanted[index].default.is_some(),
                };
                when((0..wanted.len()).all(is_supplied), Route::Struct)
            }
            (Some(&StrictType::Reference { target: own, .. }), &StrictType::Reference { target, mutable: false }) => {
                when(own == target, Route::Same).or_else(|| {
                    // A `mut` member is written through the reference, so the referent must stay what it is.
                    let is_faithful = !self.has_mutable_member(target) || self.is_subtype(own, target);
                    when(is_faithful && self.converts(own, target), Route::Reference)
                })
            }
            (None | Some(StrictType::All(_)), StrictType::All(parts)) => {
                when(parts.iter().all(|&part| self.converts(sub, part)), Route::Same)
            }
            (own, StrictType::Dyn(traits)) => {
                let holds = self
                    .unless_circular(sub, sup, || traits.iter().all(|&each| self.implements(sub, each)).then_some(()));
                holds.map(|()| if matches!(own, Some(StrictType::Dyn(_))) { Route::Same } else { Route::Box })
            }
            _ => None,
        }
    }

    /// A subtype has the traits of its supertypes, and an opaque type those of its base.
    pub fn implements(&self, ty: Ty, wanted: usize) -> bool {
        let traits = &self.strict.traits;
        if let Some(own) = self.as_dyn(ty) {
            return own.iter().any(|&each| traits[each].lineage.contains(&wanted));
        }
        let is_functor = self.as_function(ty).is_some_and(|own| Some(own.manner.calls) <= traits[wanted].functions);
        let has_impl = |name: &Rc<str>| {
            let mut targets = self.strict.implementations.iter().filter(|entry| entry.1 == wanted);
            targets.any(|entry| self.symbols_in(entry.0).is_some_and(|names| names.contains(name)))
        };
        is_functor
            || self.symbols_in(ty).is_some_and(|names| names.iter().all(has_impl))
            || self.strict.implementations.iter().any(|&(target, each)| each == wanted && self.converts(ty, target))
            || self.opaque_base(ty).is_some_and(|base| self.implements(base, wanted))
    }

    /// Whether a function of the type `own` can serve every call of `wanted`.
    fn stands_for(&self, own: &Signature, wanted: &Signature) -> bool {
        let (mine, theirs) = (&own.manner, &wanted.manner);
        let this = match (own.this, wanted.this) {
            (Some(takes), Some(given)) => self.converts(given, takes),
            (takes, given) => takes == given,
        };
        let (takes, given) = (self.parameters(own), self.parameters(wanted));
        let sources: Vec<Option<usize>> = (0..takes.len()).map(|index| self.argument_for(own, wanted, index)).collect();
        let is_served = |(takes, source): (&super::strict::Parameter, &Option<usize>)| match *source {
            Some(source) => self.converts(given[source].ty, takes.ty) && (takes.optional || !given[source].optional),
            None => takes.optional,
        };
        this && mine.calls <= theirs.calls
            && (theirs.is_unsafe || !mine.is_unsafe)
            && mine.is_async == theirs.is_async
            && (own.rest, wanted.rest && own.params.len() != wanted.params.len()) == (wanted.rest, false)
            && sources.iter().flatten().count() == given.len()
            && takes.iter().zip(&sources).all(is_served)
            && self.converts(own.result, wanted.result)
    }

    /// The parameter of `wanted` whose argument goes to the parameter of `own` at `index`.
    pub fn argument_for(&self, own: &Signature, wanted: &Signature, index: usize) -> Option<usize> {
        let positional = |signature: &Signature| signature.params.len() - signature.manner.labels.len();
        match index.checked_sub(positional(own)) {
            None => (index < positional(wanted)).then_some(index),
            Some(named) => {
                let at = wanted.manner.labels.iter().position(|label| *label == own.manner.labels[named])?;
                Some(positional(wanted) + at)
            }
        }
    }

    /// The least upper bound under [`Types::converts`]: a union without the members that convert to another.
    pub fn least_common(&mut self, types: impl IntoIterator<Item = Ty>) -> Ty {
        let whole = self.union(types);
        let mut members = self.members(whole);
        // Of two types that convert to each other, the one that comes first here stays.
        members.sort_by_key(|&ty| (self.integer(ty).map(|integer| integer.flavor), !self.is_foreign(ty), ty));
        let is_covered = |index: usize| {
            let covers = |(at, &other): (usize, &Ty)| {
                at != index
                    && self.converts(members[index], other)
                    && (at < index || !self.converts(other, members[index]))
            };
            members.iter().enumerate().any(covers)
        };
        let kept: Vec<Ty> =
            (0..members.len()).filter(|&index| !is_covered(index)).map(|index| members[index]).collect();
        self.union(kept)
    }

    /// Writes `A? | B` as `(A | B)?`, and `(A !! E) | B` as `(A | B) !! E`. `join` makes the inner unions.
    pub fn fold_wrappers(&mut self, ty: Ty, join: fn(&mut Types, Vec<Ty>) -> Ty) -> Ty {
        let members = self.members(ty);
        if members.len() < 2 {
            return ty;
        }
        let errors: Vec<Ty> = members.iter().filter_map(|&member| Some(self.as_result(member)?.1)).collect();
        let inner =
            |member: Ty| if errors.is_empty() { self.as_optional(member) } else { Some(self.as_result(member)?.0) };
        if members.iter().all(|&member| inner(member).is_none()) {
            return ty;
        }
        let values = members.iter().filter(|&&member| member != Ty::NULL || !errors.is_empty());
        let values = values.map(|&member| inner(member).unwrap_or(member)).collect();
        let value = join(self, values);
        let value = self.fold_wrappers(value, join);
        if errors.is_empty() {
            return self.optional(value);
        }
        let error = join(self, errors);
        self.strict(StrictType::Result(value, error))
    }
}
