//! What is known at a point of a function: whether control gets there, what is assigned, and what is narrowed.

use crate::prelude::*;
use asx_ir::ids;
use cranelift_entity::PrimaryMap;
use rustc_hash::FxHashMap;

ids! {
    /// A variable, or a chain of fields that starts at one.
    PathId = "path";
}

#[derive(Clone, PartialEq, Eq, Hash)]
pub enum Step {
    Local(LocalId),
    Global(VariableId),
    Member(PathId, Rc<str>),
}

pub struct Path {
    pub step: Step,
    /// A call may write it.
    pub volatile: bool,
    /// It is narrowed only by the initializer of a declaration with a type, which `asc` takes no notice of.
    pub by_initializer: bool,
    /// The latest `switch` on it has a case for every member of an enum, so its `default` may take it for `never`.
    pub exhausted: bool,
    /// It is a constant that a pattern took from this member of a union, so narrowing either narrows the other.
    pub taken_from: Option<(PathId, Rc<str>)>,
    /// Its type when it was last read, before narrowing.
    pub declared: Ty,
}

#[derive(Default)]
pub struct Paths {
    pub all: PrimaryMap<PathId, Path>,
    ids: FxHashMap<Step, PathId>,
}

impl Paths {
    pub fn intern(&mut self, step: Step, volatile: bool) -> PathId {
        let id = *self.ids.entry(step).or_insert_with_key(|step| {
            self.all.push(Path {
                step: step.clone(),
                volatile,
                by_initializer: false,
                exhausted: false,
                taken_from: None,
                declared: Ty::VOID,
            })
        });
        self.all[id].volatile |= volatile;
        id
    }

    /// `path`, then what it is a member of, up to the variable.
    pub fn prefixes(&self, path: PathId) -> impl Iterator<Item = PathId> {
        std::iter::successors(Some(path), |&path| {
            if let Step::Member(parent, _) = self.all[path].step { Some(parent) } else { None }
        })
    }

    pub fn is_in_element(&self, path: PathId) -> bool {
        self.prefixes(path)
            .any(|prefix| matches!(&self.all[prefix].step, Step::Member(_, name) if name.starts_with('[')))
    }

    pub fn root(&self, path: PathId) -> &Step {
        &self.all[self.prefixes(path).last().unwrap_or(path)].step
    }
}

/// The path holds a value of this type.
pub type Fact = (PathId, Ty);

#[derive(Debug, Default)]
pub struct Refinement {
    pub yes: Vec<Fact>,
    pub no: Vec<Fact>,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct Flow {
    pub dead: bool,
    pub unassigned: Vec<PathId>,
    pub narrowed: Vec<Fact>,
}

impl Flow {
    pub fn dead() -> Flow {
        Flow { dead: true, ..Flow::default() }
    }

    pub fn narrowing(&self, path: PathId) -> Option<Ty> {
        self.narrowed.iter().rev().find(|fact| fact.0 == path).map(|fact| fact.1)
    }

    pub fn learn(&mut self, facts: &[Fact]) {
        for &(path, ty) in facts {
            self.dead |= ty == Ty::NEVER;
            match self.narrowed.iter_mut().find(|fact| fact.0 == path) {
                Some(fact) => fact.1 = ty,
                None => self.narrowed.push((path, ty)),
            }
        }
    }
}

impl<'a> Checker<'a> {
    /// What holds where two ways meet.
    pub fn join(&mut self, mut left: Flow, right: &Flow) -> Flow {
        if left.dead || right.dead {
            return if right.dead { left } else { right.clone() };
        }
        if left != *right {
            let more: Vec<PathId> =
                right.unassigned.iter().copied().filter(|path| !left.unassigned.contains(path)).collect();
            left.unassigned.extend(more);
            left.narrowed.retain_mut(|(path, ty)| {
                let Some(other) = right.narrowing(*path) else { return false };
                let declared = self.paths.all[*path].declared;
                *ty = self.types.common_type(*ty, other);
                if self.is_plain(declared)
                    && !self.is_plain(*ty)
                    && self.types.widened(*ty) != Ty::STRING
                    && self.types.as_strict(*ty).is_none()
                {
                    *ty = if self.types.is_nullable(*ty) { declared } else { self.types.non_null(declared) };
                }
                *ty != declared
            });
        }
        left
    }

    /// Whether `asc` has the type too: it is no literal, and no union but with `null`.
    pub fn is_plain(&self, ty: Ty) -> bool {
        !matches!(self.types.kind(self.types.sole(ty)), Kind::Union(_) | Kind::Literal(_) | Kind::Strict(_))
    }

    pub fn variable_path(&mut self, variable: VariableId) -> PathId {
        self.paths.intern(Step::Global(variable), !self.variables[variable].constant)
    }

    pub fn member_path(&mut self, object: &Val, name: &Rc<str>, readonly: bool) -> Option<PathId> {
        let parent = object.path?;
        let volatile = !readonly || self.paths.all[parent].volatile;
        Some(self.paths.intern(Step::Member(parent, name.clone()), volatile))
    }

    /// A value that was just read from `path`, in the type that it is known to have.
    pub fn at_path(&mut self, value: Val, path: PathId) -> Res<Val> {
        if let Some(narrowed) = self.strict_at_path(&value, path)? {
            return Ok(narrowed);
        }
        let declared = value.ty;
        self.paths.all[path].declared = declared;
        let known = match self.frame.flow.narrowing(path) {
            Some(known) if self.types.is_subtype(known, declared) => known,
            Some(known) => self.overlap(declared, known),
            None => declared,
        };
        let known = self.known_from_source(path, known)?;
        let mut value = if known == declared || known == Ty::NEVER { value } else { self.project(value, known)? };
        value.wide = (value.ty != declared).then_some(declared);
        value.path = Some(path);
        Ok(value)
    }

    /// The type that inference starts from. Where `asc` has the declared type, it narrows only null out of it.
    pub fn inferred_type(&mut self, value: &Val) -> Ty {
        let by_initializer = value.path.is_some_and(|path| self.paths.all[path].by_initializer);
        match value.wide.filter(|&wide| self.is_plain(wide) && wide != Ty::UNKNOWN) {
            Some(wide) if by_initializer || self.types.is_nullable(value.ty) => wide,
            Some(wide) => self.types.non_null(wide),
            None if self.types.is_union(value.ty) => value.ty,
            None if let Some(wide) =
                value.wide.filter(|&wide| self.types.widened(wide) == self.types.widened(value.ty)) =>
            {
                wide
            }
            None => self.types.widened(value.ty),
        }
    }

    pub fn current_type(&self, path: PathId) -> Ty {
        self.frame.flow.narrowing(path).unwrap_or(self.paths.all[path].declared)
    }

    pub fn forget(&mut self, ended: impl Fn(&Paths, PathId) -> bool) {
        let super::Frame { flow, handlers, .. } = &mut self.frame;
        for flow in handlers.iter_mut().chain([flow]) {
            flow.narrowed.retain(|fact| !ended(&self.paths, fact.0));
        }
    }

    /// `path`, declared as `declared`, now holds a value of the type `held`.
    pub fn assigned(&mut self, path: PathId, declared: Ty, held: Ty) {
        self.forget(|paths, other| paths.prefixes(other).any(|prefix| prefix == path));
        self.frame.flow.unassigned.retain(|&other| other != path);
        self.paths.all[path].by_initializer = false;
        self.paths.all[path].declared = declared;
        if !self.types.is_union(declared) || self.is_strict() {
            return;
        }
        let reached: Vec<Ty> = self
            .types
            .members(held)
            .into_iter()
            .map(|member| self.types.member_for(member, declared).unwrap_or(declared))
            .collect();
        let known = self.types.union(reached);
        let informative = if self.is_plain(declared) { !self.types.is_nullable(known) } else { known != declared };
        if informative && known != Ty::NEVER {
            self.frame.flow.learn(&[(path, known)]);
        }
    }

    /// A field of this name is written, in any object.
    pub fn field_written(&mut self, name: &str) {
        self.forget(|paths, path| {
            paths
                .prefixes(path)
                .any(|prefix| matches!(&paths.all[prefix].step, Step::Member(_, other) if **other == *name))
        });
    }

    /// The element at a constant index, or at one in a variable that never changes. Only a union needs a path.
    pub fn element_path(&mut self, object: &Val, index: &Val, ty: Ty) -> Option<PathId> {
        let is_array = self.array_element(object.ty).is_some()
            && self.types.as_class(object.ty).is_some_and(|class| self.is_library_class(class));
        if !is_array || !self.types.is_union(ty) || self.in_library() || self.is_strict() {
            return None;
        }
        let key = match (self.integer_of(index), index.path.map(|path| &self.paths.all[path].step)) {
            (Some(position), _) => format!("[{position}]"),
            (_, Some(&Step::Local(local))) if !self.locals[local].reassigned => format!("[{local}]"),
            _ => return None,
        };
        self.member_path(object, &key.into(), false)
    }

    /// An element of any array is written.
    pub fn element_written(&mut self) {
        self.forget(|paths, path| paths.is_in_element(path));
    }

    /// Code runs that may write any field, global or shared variable.
    pub fn anything_written(&mut self) {
        self.forget(|paths, path| paths.all[path].volatile);
    }

    /// Drops what is known of the locals from `first` on, whose scope has ended.
    pub fn forget_locals(&mut self, first: LocalId, keep: impl Fn(&super::Local<'a>) -> bool) {
        let ended = |path: PathId| matches!(*self.paths.root(path), Step::Local(local) if local >= first && !keep(&self.locals[local]));
        self.frame.flow.narrowed.retain(|fact| !ended(fact.0));
        self.frame.flow.unassigned.retain(|&path| !ended(path));
    }

    /// What a test of `value` tells. `part` gives the part of a type for which the test can have an outcome.
    pub fn refine(&mut self, value: &Val, part: &dyn Fn(&mut Self, Ty, bool) -> Ty) -> Res<Refinement> {
        let mut refinement = Refinement::default();
        for (outcome, facts) in [(true, &mut refinement.yes), (false, &mut refinement.no)] {
            if let Some(reached) =
                value.reached.as_ref().filter(|_| part(self, self.missing_type(), outcome) == Ty::NEVER)
            {
                facts.extend(reached.iter());
            }
        }
        let Some(path) = value.path else { return Ok(refinement) };
        self.paths.all[path].by_initializer = false;
        for (outcome, facts) in [(true, &mut refinement.yes), (false, &mut refinement.no)] {
            if value.short_circuits {
                if part(self, self.missing_type(), outcome) != Ty::NEVER {
                    continue;
                }
                for prefix in self.paths.prefixes(path).skip(1).collect::<Vec<_>>() {
                    let present = self.types.non_null(self.current_type(prefix));
                    facts.extend((present != self.current_type(prefix)).then_some((prefix, present)));
                }
            }
            let current = self.current_type(path);
            let known = part(self, current, outcome);
            // `asc` checks both ways of a test for null whatever is known, and references can be forged.
            let unusable =
                self.is_plain(self.paths.all[path].declared) && matches!(known, Ty::NEVER | Ty::NULL | Ty::UNDEFINED);
            facts.extend((known != current && !unusable).then_some((path, known)));
            let member = match self.paths.all[path].step.clone() {
                Step::Member(parent, name) => Some((parent, name)),
                _ => self.paths.all[path].taken_from.clone(),
            };
            if let Some((parent, name)) = member
                && !self.is_plain(self.paths.all[parent].declared)
            {
                let (whole, mut possible) = (self.current_type(parent), Vec::new());
                let members = self.types.members(whole).into_iter().filter(|member| !member.is_nullish());
                let field = |member| Ok((member, self.property_type(member, &name)?));
                let fields: Vec<(Ty, Option<Ty>)> = members.map(field).collect::<Res<_>>()?;
                // A field that is always absent in one member tells it from the others, as one of a literal type does.
                let has_absent = fields.iter().any(|field| field.1.is_some_and(Ty::is_nullish));
                for (member, field) in fields {
                    if field.is_none_or(|ty| (self.is_plain(ty) && !has_absent) || part(self, ty, outcome) != Ty::NEVER)
                    {
                        possible.push(member);
                    }
                }
                let known = self.types.union(possible);
                facts.extend((known != whole).then_some((parent, known)));
            }
        }
        Ok(refinement)
    }
}
