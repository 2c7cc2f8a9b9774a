//! Questions about types, which are answered at compile time. Their operands are checked, and not run.

use crate::prelude::*;

pub const NAMES: &str = "isBoolean isInteger isSigned isFloat isVector isReference isString isArray isArrayLike \
    isFunction isNullable isManaged isVoid __is_compound isDefined isConstant sizeof alignof offsetof nameof idof lengthof";

impl<'a> Checker<'a> {
    pub(super) fn query_builtin(&mut self, name: &str, site: CallSite<'a>) -> Res<Val> {
        if matches!(name, "isDefined" | "isConstant") {
            self.expect_arguments(&site, 1, 1)?;
            return Ok(Val::bool(match &site.args[0] {
                Arg::Expr(expr) if name == "isDefined" => self.is_defined(expr),
                arg => {
                    let (value, ops) = self.aside(|checker| checker.argument(arg.clone(), None));
                    value?.is_constant() && ops.is_empty()
                }
            }));
        }
        self.expect_arguments(&site, 0, 1)?;
        let ty = match (self.optional_type_argument(&site)?, site.args.first()) {
            (Some(ty), _) => ty,
            (None, Some(Arg::Expr(operand))) if name != "offsetof" => self.type_of(operand)?,
            _ => return self.fail(site.span, format!("`{name}` needs a type argument")),
        };
        if let Some(answer) = self.strict_query(name, ty) {
            return Ok(Val::bool(answer));
        }
        let present = if self.types.slots(ty).len() > 1 { ty } else { self.types.non_null(ty) };
        let (present, base) = (self.types.widened(present), self.types.widened(ty));
        Ok(Val::bool(match name {
            "isBoolean" => base == Ty::BOOL,
            "isInteger" => base.is_integer(),
            "isSigned" => self.types.is_signed(base),
            "isFloat" => base.is_float(),
            "isVector" => base == Ty::V128,
            "isReference" => self.types.is_reference(ty) && !self.is_compound(ty),
            "isString" => present == Ty::STRING,
            "isArray" => self.library_arguments(present, "Array").is_some(),
            "isArrayLike" => {
                self.find_operator(present, "[]").is_some() && self.property_type(present, "length")?.is_some()
            }
            "isFunction" => self.types.as_function(present).is_some(),
            "isNullable" => self.types.is_nullable(ty),
            "isManaged" => self.types.is_managed(ty),
            "isVoid" => ty == Ty::VOID,
            "__is_compound" => self.is_compound(ty),
            _ => return self.measure(name, ty, present, &site),
        }))
    }

    fn measure(&mut self, name: &str, ty: Ty, present: Ty, site: &CallSite<'a>) -> Res<Val> {
        let refuse = |checker: &mut Self| checker.inapplicable(name, &[ty], site.span);
        let size = match name {
            "nameof" => return Ok(Val::text(&self.name_of(present))),
            "lengthof" => {
                return self
                    .types
                    .as_function(present)
                    .map_or_else(|| refuse(self), |signature| Ok(Val::i32(signature.params.len() as i32)));
            }
            "idof" => {
                let class =
                    self.class_of(present)?.and_then(|class| Some((class, self.module.classes[class].runtime_id?)));
                let Some((class, id)) = class else { return refuse(self) };
                if !self.types.classes[class].is_interface {
                    self.mark_instantiated(class);
                }
                return Ok(self.int(Ty::U32, id.into()));
            }
            "offsetof" => match self.types.as_class(present) {
                Some(class) => self.offset_of(class, site.args.first())?,
                None => return refuse(self),
            },
            _ => match self.types.layout(ty).filter(|layout| layout.size > 0) {
                Some(layout) if name == "sizeof" => layout.size,
                Some(layout) => layout.alignment.ilog2(),
                None => return refuse(self),
            },
        };
        let wanted = site.context.filter(|&ty| self.types.as_int(ty).is_some_and(|int| int.bits >= 32));
        Ok(self.int(wanted.unwrap_or(Ty::USIZE), size.into()))
    }

    fn name_of(&self, ty: Ty) -> String {
        match *self.types.kind(ty) {
            Kind::Class(class) if !self.types.classes[class].name.is_empty() => {
                format!("{}{}", self.types.classes[class].name, self.qualified_arguments(class))
            }
            Kind::Function(_) => "Function".into(),
            _ => self.types.show(ty),
        }
    }

    /// As `asc` spells them: a class with the path of its file, and no spaces between.
    fn qualified_arguments(&self, class: ClassId) -> String {
        let qualified = |&ty: &Ty| {
            let class = self.types.as_class(self.types.sole(ty));
            let Some((class, template)) =
                class.and_then(|class| Some((class, self.classes.info[class].template.as_ref()?)))
            else {
                return self.types.show(ty);
            };
            let (prefix, null) =
                (&self.scopes[template.scope].prefix, if self.types.is_nullable(ty) { "|null" } else { "" });
            format!("{prefix}{}{}{null}", template.decl.name.name, self.qualified_arguments(class))
        };
        let args: Vec<String> = self.types.classes[class].args.iter().map(qualified).collect();
        if args.is_empty() { String::new() } else { format!("<{}>", args.join(",")) }
    }

    /// Where a field starts, or else where the last one ends.
    fn offset_of(&mut self, class: ClassId, field: Option<&Arg<'a>>) -> Res<u32> {
        self.lay_out(class)?;
        let Some(arg) = field else { return Ok(self.module.classes[class].size) };
        let Some(name) = self.argument(arg.clone(), None)?.as_text() else {
            return self.fail(arg.span(), "the name of the field must be a string literal");
        };
        match self.field(class, &name)? {
            Some(field) => Ok(field.offset),
            None => self.fail(arg.span(), format!("`{}` has no field `{name}`", self.types.classes[class].name)),
        }
    }

    /// Whether the names in the expression stand for anything.
    pub fn is_defined(&mut self, expr: &'a Expr) -> bool {
        match &expr.kind {
            ExprKind::Paren(inner) => self.is_defined(inner),
            ExprKind::Name(name) => {
                self.lookup_value(name).is_some() || matches!(self.lookup_type_element(name, false), Ok(Some(_)))
            }
            _ => {
                let is_there = |checker: &mut Self| match checker.entity(expr)? {
                    Entity::Place(Place::Member { object, name, .. }) => checker
                        .types
                        .members(object.ty)
                        .into_iter()
                        .try_fold(true, |all, member| Ok(all && checker.has_member(member, &name)?)),
                    _ => Ok(true),
                };
                self.frame.ignores_null = true;
                let defined = self.attempt(is_there);
                self.frame.ignores_null = false;
                defined == Some(true)
            }
        }
    }
}
