//! Structs. The slots of one are those of its members, in order.

use crate::prelude::*;
use crate::types::strict::{Member, StrictType};
use crate::types::supplier;

/// The members that a literal gives, each perhaps by name.
pub type Given<'a> = Vec<(Option<&'a ast::Ident>, &'a Expr)>;

pub fn given_by(items: &[Expr]) -> Given<'_> {
    items
        .iter()
        .map(
            |item| if let ExprKind::Named { name, value } = &item.kind { (Some(name), &**value) } else { (None, item) },
        )
        .collect()
}

fn position_in(members: &[Member], name: Option<&ast::Ident>, index: usize) -> Option<usize> {
    match name {
        Some(name) => members.iter().position(|member| member.name.as_deref() == Some(&name.name)),
        None => members.get(index).filter(|member| member.name.is_none()).map(|_| index),
    }
}

impl<'a> Checker<'a> {
    fn members_of(&self, ty: Ty) -> Rc<[Member]> {
        self.types.struct_members(self.types.transparent(ty)).unwrap_or_default()
    }

    /// The member with this name or number.
    pub fn member_index(&self, ty: Ty, name: &str) -> Option<(usize, Member)> {
        let members = self.members_of(ty);
        let is_it = |(index, member): &(usize, &Member)| {
            member.name.as_deref().map_or(name.parse() == Ok(*index), |own| own == name)
        };
        members.iter().enumerate().find(is_it).map(|(index, member)| (index, member.clone()))
    }

    fn slots_of_member(&self, members: &[Member], index: usize) -> std::ops::Range<usize> {
        let start = members[..index].iter().map(|member| self.types.slots(member.ty).len()).sum();
        start..start + self.types.slots(members[index].ty).len()
    }

    pub fn part(&mut self, value: &Val, index: usize) -> Val {
        let members = self.members_of(value.ty);
        Val::new(members[index].ty, self.words(value)[self.slots_of_member(&members, index)].into())
    }

    pub fn parts(&mut self, value: &Val) -> Vec<Val> {
        (0..self.members_of(value.ty).len()).map(|index| self.part(value, index)).collect()
    }

    pub fn with_part(&mut self, value: &Val, index: usize, part: &Val) -> Val {
        let (mut words, slots) = (self.words(value), self.slots_of_member(&self.members_of(value.ty), index));
        words[slots].copy_from_slice(&self.words(part));
        Val::new(value.ty, words)
    }

    /// `parts` have the types of the members.
    pub fn assemble(&mut self, ty: Ty, parts: &[Val]) -> Val {
        let words: Words = parts.iter().flat_map(|part| self.words(part)).collect();
        if words.is_empty() { self.zero(ty) } else { Val::new(ty, words) }
    }

    /// The positional members of a struct that has no name, or of a union of those, for a pattern or a spread.
    pub fn positional_parts(&mut self, value: &Val) -> Option<Vec<Val>> {
        let count = |ty: Ty| match self.types.as_strict(ty)? {
            StrictType::Struct(members) => Some(members.iter().filter(|member| member.name.is_none()).count()),
            _ => None,
        };
        let count = self.types.members(value.ty).into_iter().map(count).min()??;
        (0..count)
            .map(|index| self.each_member(value, None, &|checker, member| Ok(checker.part(&member, index))).ok())
            .collect()
    }

    fn check_access(&mut self, ty: Ty, member: &Member, span: Span) -> Res<()> {
        if member.private || self.types.opaque_base(ty).is_some() { self.require_own_impl(ty, span) } else { Ok(()) }
    }

    /// The private members of `ty` are about to be used.
    pub fn require_own_impl(&mut self, ty: Ty, span: Span) -> Res<()> {
        if self.type_parameter("self") != Some(ty) {
            let shown = self.types.spell(ty);
            return self.fail_with_help(
                span,
                format!("this member of `{shown}` is private"),
                format!("only functions in `impl {shown}` can use it"),
            );
        }
        Ok(())
    }

    /// A member as the program reads it, in the type that it is known to have.
    pub fn read_part(&mut self, value: &Val, index: usize, span: Span) -> Res<Val> {
        let member = self.members_of(value.ty)[index].clone();
        self.check_access(value.ty, &member, span)?;
        let (part, name) = (self.part(value, index), member.name.unwrap_or_else(|| index.to_string().into()));
        self.member_path(value, &name, !member.mutable).map_or(Ok(part.clone()), |path| self.at_path(part, path))
    }

    pub fn strict_read_member(&mut self, object: &Val, name: &Rc<str>, span: Span) -> Res<Option<Val>> {
        if !self.types.has_foreign_member(object.ty) || self.types.as_class(self.types.transparent(object.ty)).is_some()
        {
            return Ok(None);
        }
        if self.types.is_union(object.ty) {
            let value =
                self.each_member(object, None, &|checker, member| checker.read_member(&member, name, false, span))?;
            let is_fixed = |member: Ty| self.member_index(member, name).is_some_and(|own| !own.1.mutable);
            let path =
                self.types.members(object.ty).into_iter().all(is_fixed).then(|| self.member_path(object, name, true));
            return path.flatten().map_or(Ok(value.clone()), |path| self.at_path(value, path)).map(Some);
        }
        if let Some((index, _)) = self.member_index(object.ty, name) {
            return self.read_part(object, index, span).map(Some);
        }
        if self.types.as_reference(object.ty).is_some() {
            return self
                .access_referent(object, None)
                .and_then(|referent| self.read_member(&referent, name, false, span))
                .map(Some);
        }
        self.refuse_absent(object, span)?;
        let message = format!("`{}` has no member `{name}`", self.types.spell(object.ty));
        if self.find_method(object.ty, name, None)?.is_some() {
            self.fail_with_help(span, message, "it is a method: call it")
        } else {
            self.fail(span, message)
        }
    }

    /// An optional or result has none of the members of its value.
    pub fn refuse_absent(&mut self, value: &Val, span: Span) -> Res<()> {
        if self.types.wrapped(value.ty).is_none() {
            return Ok(());
        }
        let other = if self.types.as_result(value.ty).is_some() { "an error" } else { "`nil`" };
        self.fail_with_help(
            span,
            format!("a value of `{}` may be {other}", self.types.spell(value.ty)),
            "test it first, use `?.`, or write `!` after it",
        )
    }

    pub fn convert_struct(&mut self, value: &Val, to: Ty, span: Span) -> Res<Val> {
        let (own, wanted) = (self.members_of(value.ty), self.members_of(to));
        let part = |index: usize| match (supplier(&own, &wanted, index), wanted[index].default) {
            (Some(source), _) => {
                let part = self.part(value, source);
                self.convert(part, wanted[index].ty, span)
            }
            (None, default) => self.default_value(default.ok_or(Failed)?),
        };
        let parts: Vec<Val> = (0..wanted.len()).map(part).collect::<Res<_>>()?;
        Ok(self.assemble(to, &parts))
    }

    fn check_order(&mut self, given: &Given<'a>) -> Res<()> {
        for (index, &(name, value)) in given.iter().enumerate() {
            let mut earlier = given[..index].iter().filter_map(|entry| entry.0);
            match name {
                Some(name) if earlier.any(|other| other.name == name.name) => {
                    return self.fail(name.span, format!("`{}` is given twice", name.name));
                }
                None if earlier.next().is_some() => {
                    return self.fail(value.span, "positional members must come before named ones");
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// `(1, 2.0, n: 3)`
    pub fn struct_literal(&mut self, given: Given<'a>, context: Option<Ty>, loose: bool, span: Span) -> Res<Val> {
        self.check_order(&given)?;
        let mut candidates = self.wanted(context);
        candidates.retain(|&ty| matches!(self.types.as_strict(ty), Some(StrictType::Struct(_))));
        if candidates.len() > 1 {
            let has_all = |ty: &Ty| {
                given
                    .iter()
                    .enumerate()
                    .all(|(index, entry)| position_in(&self.members_of(*ty), entry.0, index).is_some())
            };
            candidates.retain(has_all);
        }
        let wanted = if let [only] = candidates[..] { self.members_of(only) } else { Rc::default() };
        if given.is_empty() {
            let parts =
                wanted.iter().map(|member| member.default).collect::<Option<Vec<_>>>().filter(|all| !all.is_empty());
            let Some(parts) = parts else { return Ok(Val::void()) };
            let parts: Vec<Val> = parts.into_iter().map(|default| self.default_value(default)).collect::<Res<_>>()?;
            return Ok(self.assemble(candidates[0], &parts));
        }
        let (mut members, mut parts) = (Vec::new(), Vec::new());
        for (index, (name, expr)) in given.into_iter().enumerate() {
            let hint = position_in(&wanted, name, index).map(|at| wanted[at].ty);
            let value = self.element_value(expr, hint, loose)?;
            let is_decided = |ty: &Ty| !self.types.is_open(*ty) && self.wanted(context).len() == 1;
            let ty = hint.filter(is_decided).unwrap_or_else(|| self.declared_form(value.ty));
            self.refuse_once(ty, expr.span)?;
            parts.push(self.convert(value, ty, expr.span)?);
            members.push(Member {
                name: name.map(|name| name.name.as_str().into()),
                ty,
                mutable: false,
                private: false,
                default: None,
            });
        }
        self.span = span;
        let ty = self.types.strict(StrictType::Struct(members.into()));
        Ok(self.assemble(ty, &parts))
    }

    /// `P { x: 1.0 }`
    pub fn construct_struct(
        &mut self,
        written: &'a TypeExpr,
        given: Given<'a>,
        context: Option<Ty>,
        span: Span,
    ) -> Res<Val> {
        let TypeKind::Named { path, args } = &written.kind else {
            return self.fail(written.span, "this is not the name of a struct");
        };
        let element = if self.type_parameter(&path[0].name).is_some() { None } else { self.type_element(path)? };
        match element.map(|element| self.elements[element].ty.clone()) {
            Some(TypeMeaning::Strict(statement, scope)) => {
                self.construct_declared(statement, scope, args, given, context, span)
            }
            _ => self.resolve_type(written).and_then(|ty| self.fill_struct(ty, &given, None, span)),
        }
    }

    /// Type arguments that are not written come from the context, or else from the members.
    pub fn construct_declared(
        &mut self,
        statement: &'a Stmt,
        scope: ScopeId,
        args: &'a [TypeExpr],
        given: Given<'a>,
        context: Option<Ty>,
        span: Span,
    ) -> Res<Val> {
        let decl = match &statement.kind {
            StmtKind::Struct(decl) if args.is_empty() && !decl.type_params.is_empty() => decl,
            _ => {
                return self
                    .strict_named_type(statement, scope, args, span)
                    .and_then(|ty| self.fill_struct(ty, &given, None, span));
            }
        };
        if let Some(ty) = self
            .wanted(context)
            .into_iter()
            .find(|&ty| self.arguments_of_struct(statement, ty).is_some() && !self.types.is_open(ty))
        {
            return self.fill_struct(ty, &given, None, span);
        }
        let open = self.declared_type(statement, scope, vec![Ty::OPEN; decl.type_params.len()], span)?;
        let (members, mut values, mut pairs) = (self.members_of(open), Vec::new(), Vec::new());
        for (index, &(name, expr)) in given.iter().enumerate() {
            let at = position_in(&members, name, index);
            let hint = at.map(|at| members[at].ty).filter(|&ty| ty != Ty::OPEN);
            let value = self.element_value(expr, hint, hint.is_none_or(|ty| self.types.is_open(ty)))?;
            pairs.extend(at.map(|at| (&decl.members[at].ty, value.ty)));
            values.push(value);
        }
        let inference = self.inference_from(&decl.type_params, scope, &pairs);
        let args = self.inferred(inference, &decl.name.name, span)?;
        self.declared_type(statement, scope, args, span).and_then(|ty| self.fill_struct(ty, &given, Some(values), span))
    }

    pub fn arguments_of_struct(&self, statement: &Stmt, ty: Ty) -> Option<Vec<Ty>> {
        let &StrictType::Named(index) = self.types.as_strict(ty)? else { return None };
        let (key, _) = self.strict.declared.structs.get_index(index)?;
        std::ptr::eq(key.0, statement).then(|| key.2.clone())
    }

    /// A value of the struct `ty`. `values` are those of `given`, if they have been worked out.
    pub fn fill_struct(&mut self, ty: Ty, given: &Given<'a>, values: Option<Vec<Val>>, span: Span) -> Res<Val> {
        let shown = self.types.spell(ty);
        let Some(members) = self.types.struct_members(ty) else {
            let message = format!("`{shown}` is not a struct, so it cannot be constructed");
            return if self.types.opaque_base(ty).is_some() {
                self.fail_with_help(span, message, format!("convert a value with `as {shown}`"))
            } else {
                self.fail(span, message)
            };
        };
        self.check_order(given)?;
        let mut parts = vec![None; members.len()];
        for (index, &(name, expr)) in given.iter().enumerate() {
            let at = match (
                position_in(&members, name, index),
                name,
                members.get(index).and_then(|member| member.name.as_ref()),
            ) {
                (Some(at), ..) => at,
                (None, Some(name), _) => {
                    return self.fail(name.span, format!("`{shown}` has no member `{}`", name.name));
                }
                (None, None, Some(name)) => {
                    return self.fail_with_help(
                        expr.span,
                        format!("the member `{name}` of `{shown}` is given by name"),
                        format!("write `{name}: {}`", self.excerpt(expr.span)),
                    );
                }
                (None, None, None) => return self.fail(expr.span, format!("`{shown}` has no member {index}")),
            };
            self.check_access(ty, &members[at], expr.span)?;
            let value = values
                .as_ref()
                .map_or_else(|| self.expr(expr, Some(members[at].ty)), |values| Ok(values[index].clone()))?;
            parts[at] = Some(self.convert(value, members[at].ty, expr.span)?);
        }
        let complete = |(index, (part, member)): (usize, (Option<Val>, &Member))| match (part, member.default) {
            (Some(part), _) => Ok(part),
            (None, Some(default)) => self.default_value(default),
            (None, None) => self.fail(
                span,
                format!("`{shown}` needs its member `{}`", member.name.as_deref().unwrap_or(&index.to_string())),
            ),
        };
        let parts: Vec<Val> = parts.into_iter().zip(members.iter()).enumerate().map(complete).collect::<Res<_>>()?;
        Ok(self.assemble(ty, &parts))
    }
}
