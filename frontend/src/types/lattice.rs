//! Subtyping, unions and the common type.

use super::{HOSTS, Kind, Literal, OBJECT, Signature, Ty, Types};
use asx_ir::ClassId;

impl Types {
    /// `class`, then its bases.
    pub fn lineage(&self, class: ClassId) -> impl Iterator<Item = ClassId> {
        std::iter::successors(Some(class), |&class| self.classes[class].base)
    }

    /// `class`, its bases, its interfaces, and last `Object`.
    pub fn ancestors(&self, class: ClassId) -> Vec<ClassId> {
        let mut all: Vec<ClassId> = self.lineage(class).collect();
        let mut next = 0;
        while let Some(&ancestor) = all.get(next) {
            let new = self.classes[ancestor].interfaces.iter().filter(|interface| !all.contains(interface));
            all.extend(new.copied().collect::<Vec<_>>());
            next += 1;
        }
        all.sort_by_key(|ancestor| ancestor.as_u32() == OBJECT);
        all
    }

    pub fn is_subclass(&self, class: ClassId, other: ClassId) -> bool {
        if self.classes[other].is_interface {
            self.ancestors(class).contains(&other)
        } else {
            self.lineage(class).any(|base| base == other)
        }
    }

    /// Whether each value of `sub` is one of `sup`. It is reflexive and transitive.
    pub fn is_subtype(&self, sub: Ty, sup: Ty) -> bool {
        if sub == sup {
            return true;
        }
        if let Some(answer) = self.strict_subtype(sub, sup) {
            return answer;
        }
        match (self.kind(sub), self.kind(sup)) {
            (Kind::Never, _) => true,
            (Kind::Union(members), _) => members.iter().all(|&member| self.is_subtype(member, sup)),
            (_, Kind::Union(members)) => members.iter().any(|&member| self.is_subtype(sub, member)),
            (Kind::Literal(literal), _) => self.is_subtype(literal.base(), sup),
            (Kind::Undefined, _) => false,
            (_, Kind::Unknown) => sub.is_number() || matches!(*self.slots(sub), [slot] if slot.is_ref()),
            (&Kind::Class(sub), &Kind::Class(sup)) => self.is_subclass(sub, sup),
            (Kind::Function(_), Kind::Class(class)) => class.as_u32() == OBJECT,
            // Two function types that each contain themselves would be compared without end.
            (Kind::Function(_), Kind::Function(_)) if [sub, sup].iter().all(|&ty| self.is_recursive(ty)) => false,
            (Kind::Function(sub), Kind::Function(sup)) => self.is_subsignature(sub, sup),
            (&Kind::Host(sub), &Kind::Host(sup)) => HOSTS[sub as usize].parent.is_some_and(|parent| {
                let sup = HOSTS[sup as usize].name;
                parent == sup || HOSTS.iter().any(|host| host.name == parent && host.parent == Some(sup))
            }),
            _ => false,
        }
    }

    /// Whether a value of `sub` is one of `sup` as it stands, with no conversion.
    pub fn is_same_form(&self, sub: Ty, sup: Ty) -> bool {
        let pointers = || self.is_pointer(sub) && self.is_pointer(sup) && self.is_managed(sub) == self.is_managed(sup);
        sub == sup || (self.is_subtype(sub, sup) && (pointers() || self.widened(sub) == self.widened(sup)))
    }

    pub fn is_subsignature(&self, sub: &Signature, sup: &Signature) -> bool {
        let (takes, given) = (sub.inputs(), sup.inputs());
        sub.this.is_some() == sup.this.is_some()
            && takes.len() == given.len()
            && sub.rest == sup.rest
            && sub.manner == sup.manner
            && sub.required <= sup.required
            && takes.iter().zip(&given).all(|(&takes, &given)| self.is_same_form(given, takes))
            && self.is_same_form(sub.result, sup.result)
    }

    /// Whether a `.ts` file converts between two number types without a cast.
    pub fn widens_to(&self, from: Ty, to: Ty) -> bool {
        match (self.as_int(from), self.as_int(to)) {
            (Some(from), Some(to)) => from.bits <= to.bits,
            (Some(from), None) => (to == Ty::F32 && from.bits <= 16) || (to == Ty::F64 && from.bits <= 32),
            _ => from == to || (from == Ty::F32 && to == Ty::F64),
        }
    }

    /// The member of `to` that a value of `from`, which is no union, becomes in a `.ts` file.
    pub fn member_for(&self, from: Ty, to: Ty) -> Option<Ty> {
        let members = self.members(to);
        let base = self.widened(from);
        let find = |test: &dyn Fn(Ty) -> bool| members.iter().copied().find(|&member| test(member));
        find(&|member| self.is_subtype(from, member))
            .or_else(|| find(&|member| base.is_number() && self.widens_to(base, member)))
            .or_else(|| find(&|member| from.is_nullish() && member.is_nullish()))
    }

    /// Subtyping, and the widening of numbers that `.ts` files add to it.
    pub fn is_assignable(&self, from: Ty, to: Ty) -> bool {
        self.is_subtype(from, to) || self.members(from).iter().all(|&member| self.member_for(member, to).is_some())
    }

    /// The base type of a literal, or of a union of literals with one base. Else the type itself.
    pub fn widened(&self, ty: Ty) -> Ty {
        match self.kind(ty) {
            Kind::Literal(literal) => literal.base(),
            Kind::Union(members) => {
                let first = self.widened(members[0]);
                if members.iter().all(|&member| self.widened(member) == first) { first } else { ty }
            }
            _ => ty,
        }
    }

    pub fn union(&mut self, types: impl IntoIterator<Item = Ty>) -> Ty {
        let mut all: Vec<Ty> = types.into_iter().flat_map(|ty| self.members(ty)).collect();
        let is_bool = |ty: &Ty, value| self.kind(*ty) == &Kind::Literal(Literal::Bool(value));
        if [false, true].into_iter().all(|value| all.iter().any(|ty| is_bool(ty, value))) {
            all.push(Ty::BOOL);
        }
        self.merge_strict_members(&mut all);
        all.sort();
        all.dedup();
        // Of two members that are subtypes of each other, the first stays.
        let covers = |other: Ty, ty: Ty| self.is_subtype(ty, other) && (other < ty || !self.is_subtype(other, ty));
        let members: Vec<Ty> =
            all.iter().copied().filter(|&ty| !all.iter().any(|&other| other != ty && covers(other, ty))).collect();
        match members[..] {
            [] => Ty::NEVER,
            [only] => only,
            _ => self.intern(Kind::Union(members.into())),
        }
    }

    pub fn nullable(&mut self, ty: Ty) -> Ty {
        self.union([ty, Ty::NULL])
    }

    pub fn or_undefined(&mut self, ty: Ty) -> Ty {
        self.union([ty, Ty::UNDEFINED])
    }

    pub fn without_undefined(&mut self, ty: Ty) -> Ty {
        self.filter(ty, |_, member| member != Ty::UNDEFINED)
    }

    pub fn filter(&mut self, ty: Ty, keep: impl Fn(&Types, Ty) -> bool) -> Ty {
        let members = self.members(ty);
        let kept: Vec<Ty> = members.iter().copied().filter(|&member| keep(self, member)).collect();
        if kept.len() == members.len() { ty } else { self.union(kept) }
    }

    pub fn non_null(&mut self, ty: Ty) -> Ty {
        if self.is_nullable(ty) { self.filter(ty, |_, member| !member.is_nullish()) } else { ty }
    }

    /// The least upper bound.
    pub fn common_type(&mut self, left: Ty, right: Ty) -> Ty {
        self.union([left, right])
    }

    /// The type in which two values meet in a `.ts` file. Where `asc` has one, it is the same: the wider number, the
    /// type that the context asks for, or the nearest common base class. Else it is [`Types::common_type`].
    pub fn meeting_type(&mut self, left: Ty, right: Ty, context: Option<Ty>) -> Ty {
        if self.has_undefined(left) || self.has_undefined(right) {
            let both = self.union([left, right]);
            let absent = self.filter(both, |_, member| member.is_nullish());
            let (left, right) = (self.non_null(left), self.non_null(right));
            let present = self.meeting_type(left, right, context);
            return self.union([present, absent]);
        }
        if self.is_assignable(right, left) {
            return left;
        }
        if self.is_assignable(left, right) {
            return right;
        }
        if let Some(context) = context.filter(|&ty| self.is_assignable(left, ty) && self.is_assignable(right, ty)) {
            return context;
        }
        let (a, b) = (self.sole(left), self.sole(right));
        match self.common_base(a, b) {
            Some(base) if (a, b) == (left, right) => base,
            Some(base) => self.nullable(base),
            None => self.common_type(left, right),
        }
    }

    /// The nearest class that two classes both derive from, unless that is only `Object`.
    pub fn common_base(&mut self, left: Ty, right: Ty) -> Option<Ty> {
        let (left, right) = (self.as_class(left)?, self.as_class(right)?);
        let base = self.lineage(left).find(|&base| self.is_subclass(right, base))?;
        (base.as_u32() != OBJECT).then(|| self.class(base))
    }
}
