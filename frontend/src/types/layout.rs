//! How values are carried in the IR and laid out in memory.
//!
//! A value is a list of IR values, its slots. Most types have one. A union has one if all its members are carried
//! alike, as references are. Otherwise it has a tag, then enough slots of each IR type for any member, and the
//! slots that the present member does not use are zero.

use super::{HOSTS, Kind, Ty, Types};
use asx_ir::{Access, HostRef, Type};
use smallvec::{SmallVec, smallvec};

pub type Slots = SmallVec<[Type; 2]>;

/// The members of a union that are carried alike. Its index is the tag.
pub struct Variant {
    pub members: Vec<Ty>,
    /// Where a member's slots are among those of the union.
    pub positions: Vec<usize>,
}

pub struct Layout {
    /// The offset and width of each slot.
    pub slots: SmallVec<[(u32, Access); 2]>,
    pub size: u32,
    pub alignment: u32,
}

impl Types {
    pub fn slots(&self, ty: Ty) -> Slots {
        let one = match *self.kind(ty) {
            Kind::Void | Kind::Never | Kind::Open => return smallvec![],
            Kind::Null | Kind::Undefined | Kind::Unknown | Kind::Function(_) => Type::Ref,
            Kind::Int(int) if int.bits == 64 => Type::I64,
            Kind::Bool | Kind::Int(_) => Type::I32,
            Kind::Float(64) => Type::F64,
            Kind::Float(_) => Type::F32,
            Kind::V128 => Type::V128,
            Kind::Host(index) => Type::Host(HostRef { heap: HOSTS[index as usize].heap, nullable: false }),
            Kind::Class(class) if self.classes[class].unmanaged => self.arch.address_type(),
            Kind::Class(class) => Type::Object(class),
            Kind::Literal(ref literal) => return self.slots(literal.base()),
            Kind::Union(_) => return self.variants(ty).1,
            Kind::Strict(ref strict) => return strict.slots(self).into(),
        };
        smallvec![one]
    }

    /// What all the members of one variant widen to.
    fn carrier(&self, member: Ty) -> Ty {
        let plain = !matches!(self.kind(member), Kind::Strict(_));
        if plain && matches!(*self.slots(member), [slot] if slot.is_ref()) { Ty::OBJECT } else { self.widened(member) }
    }

    /// The variants and slots of a union. All zeros is `undefined` if that is a member, and else null.
    pub fn variants(&self, ty: Ty) -> (Vec<Variant>, Slots) {
        let members = self.members(ty);
        let sole = self.sole(ty);
        let shared = match (self.kind(sole), &*self.slots(if self.is_union(sole) { Ty::VOID } else { sole })) {
            (Kind::Host(_), &[Type::Host(host)]) => Some(Type::Host(HostRef { nullable: true, ..host })),
            (Kind::Class(_) | Kind::Function(_), &[slot]) => Some(slot),
            _ => None,
        };
        if let Some(slot) = shared {
            return (vec![Variant { members: members.to_vec(), positions: vec![0] }], smallvec![slot]);
        }
        let mut groups: Vec<(Ty, Vec<Ty>)> = Vec::new();
        for member in members {
            let carrier = if member == Ty::UNDEFINED && self.has_null(ty) { member } else { self.carrier(member) };
            match groups.iter_mut().find(|group| group.0 == carrier) {
                Some(group) => group.1.push(member),
                None => groups.push((carrier, vec![member])),
            }
        }
        groups.sort_by_key(|group| (group.0 != Ty::UNDEFINED, group.0 != Ty::OBJECT));
        let mut slots: Slots = if groups.len() > 1 { smallvec![Type::I32] } else { smallvec![] };
        let first = slots.len();
        let variants = groups.into_iter().map(|(carrier, members)| {
            let mut positions = Vec::new();
            for slot in self.slots(carrier).into_iter().map(Type::erased) {
                let free = (first..slots.len()).find(|at| slots[*at] == slot && !positions.contains(at));
                positions.push(free.unwrap_or_else(|| {
                    slots.push(slot);
                    slots.len() - 1
                }));
            }
            Variant { members, positions }
        });
        (variants.collect(), slots)
    }

    /// How a value of one slot lies in memory.
    pub fn access(&self, ty: Ty) -> Option<Access> {
        self.layout(ty).filter(|layout| layout.slots.len() == 1).map(|layout| layout.slots[0].1)
    }

    /// `None` if the type cannot be stored in memory.
    pub fn layout(&self, ty: Ty) -> Option<Layout> {
        let accesses: SmallVec<[Access; 2]> = match (self.kind(ty), self.widened(ty)) {
            (Kind::Strict(strict), _) => strict.accesses(self)?.into(),
            (_, Ty::BOOL | Ty::U8) => smallvec![Access::U8],
            (_, Ty::I8) => smallvec![Access::I8],
            (_, Ty::I16) => smallvec![Access::I16],
            (_, Ty::U16) => smallvec![Access::U16],
            _ => self.slots(ty).into_iter().map(full_access).collect::<Option<_>>()?,
        };
        let mut layout = Layout { slots: smallvec![], size: 0, alignment: 1 };
        for access in accesses {
            let size = access.size(self.arch);
            let offset = layout.size.next_multiple_of(size);
            layout.slots.push((offset, access));
            layout.size = offset + size;
            layout.alignment = layout.alignment.max(size);
        }
        layout.size = layout.size.next_multiple_of(layout.alignment);
        Some(layout)
    }
}

/// The access that stores the whole of an IR value.
pub fn full_access(slot: Type) -> Option<Access> {
    Some(match slot {
        Type::I32 => Access::I32,
        Type::I64 => Access::I64,
        Type::F32 => Access::F32,
        Type::F64 => Access::F64,
        Type::V128 => Access::V128,
        Type::Ref | Type::Object(_) => Access::Ref,
        Type::Host(_) => return None,
    })
}
