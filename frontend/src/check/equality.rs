//! `==`, `typeof` and `instanceof`, and what they tell of a value's type.

use super::flow::Refinement;
use crate::prelude::*;
use asx_ir::Compare;

/// The left side of `==`, or what a `switch` tests.
#[derive(Clone)]
pub struct Subject {
    pub value: Val,
    /// It is `typeof value`.
    pub type_of: bool,
}

pub fn unparenthesized(expr: &Expr) -> &Expr {
    if let ExprKind::Paren(inner) = &expr.kind { unparenthesized(inner) } else { expr }
}

fn negated(result: Val, word: Word) -> Val {
    let refinement =
        result.refinement.map(|known| Rc::new(Refinement { yes: known.no.clone(), no: known.yes.clone() }));
    Val { refinement, ..Val::word(Ty::BOOL, word) }
}

/// What an `unknown` may hold, by the result of `typeof`.
const UNKNOWN_KINDS: [(&str, Ty); 3] = [("string", Ty::STRING), ("number", Ty::F64), ("boolean", Ty::BOOL)];

impl<'a> Checker<'a> {
    pub fn subject(&mut self, expr: &'a Expr, context: Option<Ty>) -> Res<Subject> {
        match &unparenthesized(expr).kind {
            ExprKind::Unary { op: ast::UnaryOp::TypeOf, operand } => self.typeof_subject(operand),
            kind => {
                self.frame.compares_address = matches!(kind, ExprKind::Call { callee, .. } if matches!(&callee.kind, ExprKind::Name(name) if name == "changetype"));
                let value = self.expr(expr, context);
                self.frame.compares_address = false;
                Ok(Subject { value: value?, type_of: false })
            }
        }
    }

    pub fn typeof_subject(&mut self, operand: &'a Expr) -> Res<Subject> {
        let known = |name: &str| Ok(Subject { value: Val::text(name), type_of: false });
        if matches!(operand.kind, ExprKind::Name(_) | ExprKind::Member { .. } | ExprKind::Index { .. })
            && !self.is_defined(operand)
        {
            return known("undefined");
        }
        let value = match self.entity(operand)? {
            Entity::Element(element) => match &self.elements[element].value {
                Meaning::Function(_) => return known("function"),
                Meaning::Builtin(name) if !crate::builtins::is_constant(name) => return known("function"),
                Meaning::Builtin(_) => self.value_of(Entity::Element(element), None, operand.span)?,
                _ => return known("object"),
            },
            entity => self.value_of(entity, None, operand.span)?,
        };
        Ok(Subject { value, type_of: true })
    }

    fn kind_name(&self, ty: Ty) -> &'static str {
        match self.types.widened(ty) {
            Ty::VOID | Ty::UNDEFINED => "undefined",
            Ty::BOOL => "boolean",
            Ty::STRING => "string",
            ty if ty.is_number() => "number",
            ty if self.types.as_function(ty).is_some() => "function",
            _ => "object",
        }
    }

    /// The part of `ty` for which `typeof` does, or does not, give `name`.
    fn part_of_kind(&mut self, ty: Ty, name: &str, is: bool) -> Ty {
        if ty == Ty::UNKNOWN {
            return UNKNOWN_KINDS.into_iter().find(|kind| is && kind.0 == name).map_or(ty, |kind| kind.1);
        }
        let members: Vec<Ty> =
            self.types.members(ty).into_iter().filter(|&member| (self.kind_name(member) == name) == is).collect();
        self.types.union(members)
    }

    pub fn subject_value(&mut self, subject: Subject) -> Res<Val> {
        let Subject { value, type_of } = subject;
        match value.ty {
            _ if !type_of => Ok(value),
            Ty::UNKNOWN => UNKNOWN_KINDS.into_iter().try_fold(Val::text("object"), |other, (name, ty)| {
                let is = self.is_type(&value, ty)?;
                self.choose(self.test(is), None, |_| Ok(Val::text(name)), |_, _| Ok(other))
            }),
            _ => self.each_member(&value, None, &|checker, member| Ok(Val::text(checker.kind_name(member.ty)))),
        }
    }

    pub fn equality(&mut self, op: ast::BinaryOp, left: &'a Expr, right: &'a Expr, span: Span) -> Res<Val> {
        use ast::BinaryOp::{Eq, Ne, Same};
        let (equal, loose) = (matches!(op, Eq | Same), matches!(op, Eq | Ne));
        let left = match super::absence::is_undefined(right) {
            true => self.ready_for_undefined(unparenthesized(left).span, |checker| checker.subject(left, None))?,
            false => self.subject(left, None)?,
        };
        let symbol = if equal { "==" } else { "!=" };
        let overload = self.find_operator(left.value.ty, symbol).filter(|_| !left.type_of);
        let context = match overload {
            Some(overload) => self.operand_type(overload),
            None => Some(left.value.wide.unwrap_or(left.value.ty))
                .filter(|&ty| ![Ty::BOOL, Ty::NULL, Ty::VOID].contains(&ty)),
        };
        let right = self.subject(right, context.filter(|_| !left.type_of))?;
        self.span = span;
        let (left, right) = if right.type_of && !left.type_of { (right, left) } else { (left, right) };
        let right = self.subject_value(right)?;
        if !left.type_of
            && let Some(result) = self.overloaded_equality(symbol, &left.value, &right, span)?
        {
            return Ok(result);
        }
        let result = self.builtin_equals(left, right, loose, span)?;
        Ok(if equal { result } else { self.not(result) })
    }

    /// `!` of a `bool`, with what that tells turned round.
    pub fn not(&mut self, result: Val) -> Val {
        let word = self.word(&result);
        negated(result, self.is_zero(word))
    }

    pub fn subject_equals(&mut self, subject: Subject, other: Val, span: Span) -> Res<Val> {
        // In `switch (true)` each label is a condition.
        if subject.value.as_const() == Some(Const::I32(1)) && [subject.value.ty, other.ty] == [Ty::BOOL; 2] {
            return Ok(other);
        }
        if !subject.type_of
            && let Some(result) = self.overloaded_equality("==", &subject.value, &other, span)?
        {
            return Ok(result);
        }
        self.builtin_equals(subject, other, false, span)
    }

    /// Calls the program's own overload. A test for null needs one that takes null.
    fn overloaded_equality(&mut self, symbol: &str, left: &Val, right: &Val, span: Span) -> Res<Option<Val>> {
        if [left.ty, right.ty].contains(&Ty::UNDEFINED) {
            return Ok(None);
        }
        if [left, right].iter().any(|side| self.types.widened(self.types.sole(side.ty)) == Ty::STRING)
            && self.is_text_or_null(left.ty)
            && self.is_text_or_null(right.ty)
        {
            return Ok(None);
        }
        let Some((overload, swapped)) = self.comparison_overload(symbol, symbol, left.ty, right.ty, span)? else {
            return Ok(None);
        };
        let (first, second) = if swapped { (right, left) } else { (left, right) };
        let takes_null =
            overload.class.is_none() && self.operand_type(overload).is_some_and(|ty| self.types.is_nullable(ty));
        if self.source_of(overload.scope).standard || (second.ty == Ty::NULL && !takes_null) {
            return Ok(None);
        }
        let mut result = self.call_operator(overload, first.clone(), vec![Arg::Value(second.clone(), span)], span)?;
        if second.ty == Ty::NULL && result.ty == Ty::BOOL {
            let part = |checker: &mut Self, ty: Ty, outcome: bool| {
                if outcome == (symbol == "==") { ty } else { checker.types.non_null(ty) }
            };
            result.refinement = Some(Rc::new(self.refine(first, &part)?));
        }
        Ok(Some(result))
    }

    fn is_text_or_null(&self, ty: Ty) -> bool {
        self.types
            .members(ty)
            .into_iter()
            .all(|member| matches!(self.types.widened(member), Ty::STRING | Ty::NULL | Ty::UNDEFINED))
    }

    /// If `loose`, `null` equals `undefined`.
    fn builtin_equals(&mut self, subject: Subject, other: Val, loose: bool, span: Span) -> Res<Val> {
        if let (true, Some(name)) = (subject.type_of, other.as_text())
            && (subject.value.ty != Ty::UNKNOWN || UNKNOWN_KINDS.iter().any(|kind| kind.0 == name))
        {
            let wanted = self.part_of_kind(subject.value.ty, &name, true);
            let word = self.is_type(&subject.value, wanted)?;
            return self.narrowing_test(word, &subject.value, &|checker, ty, is| checker.part_of_kind(ty, &name, is));
        }
        let left = self.subject_value(subject)?;
        if let Some(result) = self.strict_equals(&left, &other, span)? {
            return Ok(result);
        }
        let is_null_test = [&left, &other].iter().all(|side| self.types.is_nullable(side.ty) || side.ty == Ty::UNKNOWN);
        let word = if loose && is_null_test {
            let sides = (self.undefined_as_null(left.clone())?, self.undefined_as_null(other.clone())?);
            self.same_value(sides.0, sides.1, span)?
        } else {
            self.same_value(left.clone(), other.clone(), span)?
        };
        let (tested, against) = if left.is_constant() && left.path.is_none() { (other, left) } else { (left, other) };
        let unit = match self.literal_of(&against) {
            Some(literal) => self.types.intern(Kind::Literal(literal)),
            None if against.ty.is_nullish() => against.ty,
            None => return Ok(Val::word(Ty::BOOL, word)),
        };
        let base = self.types.widened(unit);
        self.narrowing_test(word, &tested, &|checker, ty, equal| {
            if equal && base == Ty::STRING && !checker.in_library() && checker.types.sole(ty) == Ty::STRING {
                return unit;
            }
            checker.types.filter(ty, |types, member| match types.kind(member) {
                _ if loose && unit.is_nullish() && member.is_nullish() => equal,
                Kind::Literal(_) | Kind::Null | Kind::Undefined => (member == unit) == equal,
                _ => !equal || types.is_subtype(base, member) || (member.is_number() && base.is_number()),
            })
        })
    }

    fn narrowing_test(&mut self, word: Word, tested: &Val, part: &dyn Fn(&mut Self, Ty, bool) -> Ty) -> Res<Val> {
        Ok(Val { refinement: Some(Rc::new(self.refine(tested, part)?)), ..Val::word(Ty::BOOL, word) })
    }

    /// Numbers and strings are equal by value, and all else by identity.
    pub fn same_value(&mut self, left: Val, right: Val, span: Span) -> Res<Word> {
        let declared = [&left, &right].map(|side| side.wide.unwrap_or(side.ty));
        let is_loose = declared.iter().any(|&ty| !self.is_plain(ty) || ty == Ty::UNKNOWN || ty == Ty::NEVER);
        let (left, right) = (self.widen_members(left), self.widen_members(right));
        // `asc` takes `null` for the number 0, but not for a number that a union has been narrowed to.
        if (left.ty.is_number() && self.types.is_union(declared[0]) && right.ty == Ty::NULL)
            || (right.ty.is_number() && self.types.is_union(declared[1]) && left.ty == Ty::NULL)
        {
            return Ok(Word::bool(false));
        }
        let related = self.overlap(declared[0], declared[1]) != Ty::NEVER
            || self.types.common_base(self.types.sole(left.ty), self.types.sole(right.ty)).is_some();
        match self.compare_values(&left, &right)? {
            Some(word)
                if is_loose
                    || related
                    || !self.types.is_pointer(left.ty)
                    || left.ty.is_nullish()
                    || right.ty.is_nullish() =>
            {
                Ok(word)
            }
            None if is_loose => Ok(Word::bool(false)),
            _ => self.inapplicable("==", &[left.ty, right.ty], span),
        }
    }

    /// `None` if the types have no values in common.
    fn compare_values(&mut self, left: &Val, right: &Val) -> Res<Option<Word>> {
        if left.ty.is_nullish() && !right.ty.is_nullish() {
            return self.compare_values(right, left);
        }
        let is_mixed = |side: &Val| {
            let meets_null =
                self.types.has_undefined(side.ty) && [left, right].iter().any(|it| self.types.has_null(it.ty));
            self.is_compound(side.ty)
                || (self.types.is_union(side.ty) && (meets_null || !self.types.is_reference(side.ty)))
        };
        let word = match () {
            () if [left.ty, right.ty].contains(&Ty::VOID) => return Ok(None),
            () if right.ty == Ty::UNDEFINED || (right.ty == Ty::NULL && self.types.has_undefined(left.ty)) => {
                self.is_type(left, right.ty)?
            }
            () if right.ty == Ty::NULL && (self.types.is_reference(left.ty) || left.ty.is_integer()) => {
                let word = self.word(left);
                self.is_zero(word)
            }
            () if right.ty == Ty::NULL && self.types.is_union(left.ty) => self.is_type(left, Ty::NULL)?,
            () if is_mixed(left) || is_mixed(right) => {
                let (split, other) = if is_mixed(left) { (left, right) } else { (right, left) };
                let result = self.each_member(split, Some(Ty::BOOL), &|checker, member| {
                    let same = checker
                        .compare_values(&member, other)?
                        .filter(|_| other.ty != Ty::NULL || !member.ty.is_number());
                    Ok(Val::word(
                        Ty::BOOL,
                        same.filter(|_| member.ty != Ty::NULL || !other.ty.is_number()).unwrap_or(Word::bool(false)),
                    ))
                })?;
                self.word(&result)
            }
            () if left.ty.is_number() && right.ty.is_number() => {
                let Some([left, right]) = self.common_numbers(left, right, false) else { return Ok(None) };
                let (op, left, right) =
                    (if left.ty.is_float() { Compare::FEq } else { Compare::Eq }, self.word(&left), self.word(&right));
                self.compare(op, left, right)
            }
            () if left.ty == Ty::V128 && right.ty == Ty::V128 => {
                let lanes = Val::word(Ty::V128, self.instruction("i8x16.eq", &[left.clone(), right.clone()])?);
                self.instruction("i8x16.all_true", &[lanes])?
            }
            () if self.is_text_or_null(left.ty) && self.is_text_or_null(right.ty) => match (&left.form, &right.form) {
                (Form::Text(left), Form::Text(right)) => Word::bool(left == right),
                _ => {
                    let result = self.call_library("String.__eq", &[], vec![left.clone(), right.clone()])?;
                    self.word(&result)
                }
            },
            () if right.ty == Ty::UNKNOWN && left.ty != Ty::UNKNOWN => return self.compare_values(right, left),
            () if left.ty == Ty::UNKNOWN && (right.ty == Ty::STRING || right.ty.is_number()) => {
                let held = if right.ty == Ty::STRING { right.ty } else { self.boxed_type(right.ty) };
                let holds = self.is_type(left, held)?;
                self.both(holds, |checker| {
                    let left = checker.project(left.clone(), held)?;
                    Ok(checker.compare_values(&left, right)?.unwrap_or(Word::bool(false)))
                })?
            }
            () => return Ok(self.same_reference(left, right)),
        };
        Ok(Some(word))
    }

    fn same_reference(&mut self, left: &Val, right: &Val) -> Option<Word> {
        use ir::HeapType::{Array, Eq, I31, Struct};
        let types = &self.types;
        let pointers = types.is_pointer(left.ty)
            && types.is_pointer(right.ty)
            && types.is_managed(left.ty) == types.is_managed(right.ty);
        let equatable = [left, right]
            .iter()
            .all(|side| types.as_host(side.ty).is_some_and(|host| matches!(host.heap, Eq | I31 | Struct | Array)));
        let words = [self.word(left), self.word(right)];
        if pointers {
            return Some(self.compare(Compare::Eq, words[0], words[1]));
        }
        let words = equatable.then(|| {
            words.map(|word| self.cast_slot(word, ir::Type::Host(ir::HostRef { heap: Eq, nullable: true })))
        })?;
        Some(self.emit(OpKind::Host(ir::HostOp::Eq), &words, ir::Type::I32))
    }

    /// Whether a value needs more than one slot, or a look at its class to be compared.
    pub fn is_compound(&self, ty: Ty) -> bool {
        let has_text = self.types.members(ty).into_iter().any(|member| self.types.widened(member) == Ty::STRING);
        self.types.has_foreign_member(ty) || self.types.slots(ty).len() > 1 || (has_text && !self.is_text_or_null(ty))
    }

    pub fn instance_of(&mut self, operand: &'a Expr, written: &'a TypeExpr) -> Res<Val> {
        let value = self.expr(operand, None)?;
        let bare = matches!(&written.kind, TypeKind::Named { args, .. } if args.is_empty());
        if let Some(template) =
            self.named_class(written).filter(|template| bare && !template.decl.type_params.is_empty())
        {
            return self.instance_of_generic(&value, template.element);
        }
        let ty = self.resolve_type(written)?;
        let word = if self.types.is_subtype(value.ty, ty)
            || !self.types.is_reference(value.ty)
            || self.types.is_managed(value.ty)
            || self.types.is_nullable(value.ty)
        {
            self.is_type(&value, ty)?
        } else {
            return match self.overlap(value.ty, ty) {
                Ty::NEVER => Ok(Val::bool(false)),
                _ => self.fail(written.span, "an unmanaged object does not know its class at run time"),
            };
        };
        self.narrowing_test(word, &value, &|checker, current, is| checker.part_of_type(current, ty, is))
    }

    /// `Array.isArray` of a union.
    pub fn is_array_test(&mut self, value: &Val) -> Res<Val> {
        let array = self.standard_global("Array").ok_or(Failed)?;
        self.instance_of_generic(value, array)
    }

    /// The part of `ty` that does, or does not, belong to `tested`.
    pub fn part_of_type(&mut self, ty: Ty, tested: Ty, is: bool) -> Ty {
        if is {
            self.overlap(ty, tested)
        } else {
            self.types.filter(ty, |types, member| !types.is_subtype(member, tested))
        }
    }

    /// `value instanceof C` for a generic class, with any type arguments.
    fn instance_of_generic(&mut self, value: &Val, element: ElementId) -> Res<Val> {
        let is_one = |checker: &Self, class: ClassId| {
            let mut ancestors = checker.types.ancestors(class).into_iter();
            ancestors.any(|ancestor| {
                checker.classes.info[ancestor].template.as_ref().is_some_and(|template| template.element == element)
            })
        };
        let part = |checker: &mut Self, ty: Ty, is: bool| {
            let is_known = |member: &Ty| checker.types.as_class(*member).is_some_and(|class| is_one(checker, class));
            let members: Vec<Ty> =
                checker.types.members(ty).into_iter().filter(|member| is_known(member) == is).collect();
            checker.types.union(members)
        };
        let known = part(self, value.ty, true);
        let base =
            self.types.as_class(self.types.sole(value.ty)).and_then(|class| self.classes.info[class].template.clone());
        let is_base = base.is_some_and(|base| {
            base.decl.is_interface
                || self.types.sole(value.ty) == Ty::OBJECT
                || self.base_elements(element).contains(&base.element)
        });
        if known != Ty::NEVER || !(is_base || value.ty == Ty::UNKNOWN) || !self.types.is_managed(value.ty) {
            let word = self.is_type(value, known)?;
            return self.narrowing_test(word, value, &part);
        }
        let test = self.generic_class_test(element);
        let object = self.word(value);
        let present = self.is_not_zero(object);
        Ok(Val::word(
            Ty::BOOL,
            self.both(present, |checker| Ok(checker.emit(OpKind::Call(test), &[object], ir::Type::I32)))?,
        ))
    }
}
