//! Types. From loosest to tightest: `->`, `!!`, `|`, `&`, suffixes.

use super::{Builder, Children, Pair, only_child, span};
use crate::MAX_NESTING;
use crate::ast::{
    Expr, ExprKind, FunctionQualifiers, FunctionType, Ident, ParamType, Span, StructMember, TypeExpr, TypeKind,
    TypeParam, UnaryOp,
};
use crate::errors::too_deep;
use crate::grammar::Rule;

fn missing(span: Span) -> TypeExpr {
    TypeExpr { kind: TypeKind::Null, span }
}

fn joined(mut members: Vec<TypeExpr>, join: fn(Vec<TypeExpr>) -> TypeKind) -> TypeExpr {
    if members.len() == 1 {
        return members.remove(0);
    }
    TypeExpr { span: members[0].span.to(members[members.len() - 1].span), kind: join(members) }
}

/// An item of a list in parentheses, before it is known to be a struct's member or a parameter.
struct Item {
    param: ParamType,
    access: Option<crate::ast::Access>,
    default: Option<Expr>,
}

impl Builder {
    pub fn ty(&mut self, pair: Pair) -> TypeExpr {
        let whole = span(&pair);
        self.nested(whole, |builder| builder.flat_type(pair)).unwrap_or(missing(whole))
    }

    pub fn annotation(&mut self, children: &mut Children) -> Option<TypeExpr> {
        match children.rule()? {
            Rule::type_expression => Some(self.ty(children.required())),
            Rule::predicate => {
                let pair = children.required();
                let whole = span(&pair);
                let mut parts = Children::of(pair);
                let (param, ty) = (self.ident(parts.required()), Box::new(self.ty(parts.required())));
                Some(TypeExpr { kind: TypeKind::Predicate { param, ty }, span: whole })
            }
            Rule::assertion => {
                let pair = children.required();
                let whole = span(&pair);
                self.typescript_only(whole, "`asserts`", "return a narrower type");
                let mut parts = Children::of(pair);
                let (param, ty) = (self.ident(parts.required()), self.annotation(&mut parts).map(Box::new));
                Some(TypeExpr { kind: TypeKind::Assertion { param, ty }, span: whole })
            }
            _ => None,
        }
    }

    fn flat_type(&mut self, pair: Pair) -> TypeExpr {
        let whole = span(&pair);
        let mut list = Children::of(pair);
        let items = if list.rest.peek().is_some_and(|second| second.as_rule() == Rule::returns)
            && matches!(list.rule(), Some(Rule::type_list | Rule::function_type))
        {
            let first = list.required();
            self.items(if first.as_rule() == Rule::type_list { first } else { only_child(first) }).0
        } else {
            let ty = self.result(&mut list);
            if list.rule().is_none() {
                return ty;
            }
            let (optional, rest, mutable, span) = (false, false, false, ty.span);
            let param = ParamType { name: None, label: None, ty: Some(ty), optional, rest, mutable, span };
            vec![Item { param, access: None, default: None }]
        };
        let returns = list.required();
        if !self.is_strict() {
            self.error(span(&returns), "`->` belongs to strict mode (`.x` files): write `(a: A) => R`");
        }
        let mut children = Children::of(returns);
        let qualifiers = self.qualifiers(&mut children);
        let result = self.ty(children.required());
        TypeExpr { kind: self.function_type(items, qualifiers, result), span: whole }
    }

    fn result(&mut self, list: &mut Children) -> TypeExpr {
        let value = self.union(list);
        let Some(operator) = list.accept(Rule::type_operator) else { return value };
        self.strict_only(span(&operator), "the result type `T !! E`");
        let error = self.union(list);
        while let Some(extra) = list.accept(Rule::type_operator) {
            self.error(span(&extra), "a result type has one `!!`: use parentheses");
            self.union(list);
        }
        let whole = value.span.to(error.span);
        TypeExpr { kind: TypeKind::Result { value: Box::new(value), error: Box::new(error) }, span: whole }
    }

    fn union(&mut self, list: &mut Children) -> TypeExpr {
        let takes = |list: &mut Children, operator: &str| {
            list.next.as_ref().is_some_and(|next| next.as_rule() == Rule::type_operator && next.as_str() == operator)
                && list.next().is_some()
        };
        let mut alternatives = Vec::new();
        loop {
            let mut parts = vec![self.type_operand(list)];
            while takes(list, "&") {
                parts.push(self.type_operand(list));
            }
            alternatives.push(joined(parts, TypeKind::Intersection));
            if !takes(list, "|") {
                return joined(alternatives, TypeKind::Union);
            }
        }
    }

    fn type_operand(&mut self, list: &mut Children) -> TypeExpr {
        let mut ty = self.type_primary(list.required());
        let mut suffixes = 0;
        while let Some(Rule::array_type | Rule::optional_type | Rule::reference_type | Rule::type_qualifier) =
            list.rule()
        {
            let pair = list.required();
            let at = span(&pair);
            suffixes += 1;
            if suffixes > MAX_NESTING {
                self.abandon(at, too_deep(0).message);
                continue;
            }
            let (whole, text, inner) = (ty.span.to(at), pair.as_str(), Box::new(ty));
            let (kind, what) = match pair.as_rule() {
                Rule::array_type => match Children::of(pair).next() {
                    Some(key) if self.is_strict() => {
                        (TypeKind::Dictionary { value: inner, key: Box::new(self.ty(key)) }, "")
                    }
                    Some(key) => (TypeKind::Indexed { object: inner, key: Box::new(self.ty(key)) }, ""),
                    None => (TypeKind::Array(inner), ""),
                },
                Rule::optional_type => (TypeKind::Optional(inner), "the optional type `T?`"),
                Rule::reference_type => {
                    (TypeKind::Reference { target: inner, mutable: text != "&" }, "the reference type `T&`")
                }
                _ if text == "mut" => (TypeKind::Mut(inner), "`mut`"),
                _ => (TypeKind::Const(inner), "`const` in a type"),
            };
            if !what.is_empty() {
                self.strict_only(at, what);
            }
            ty = TypeExpr { kind, span: whole };
        }
        ty
    }

    pub fn type_primary(&mut self, pair: Pair) -> TypeExpr {
        let whole = span(&pair);
        let literal = |kind| TypeKind::Literal(Box::new(Expr { kind, span: whole }));
        let kind = match pair.as_rule() {
            Rule::named_type => match pair.as_str() {
                "null" => TypeKind::Null,
                "true" => literal(ExprKind::Bool(true)),
                "false" => literal(ExprKind::Bool(false)),
                "dyn" if self.is_strict() => TypeKind::Dyn(None),
                _ => {
                    let mut children = Children::of(pair);
                    let mut path = vec![self.ident(children.required())];
                    while let Some(name) = children.accept(Rule::any_name) {
                        path.push(self.ident(name));
                    }
                    TypeKind::Named { path, args: self.type_arguments(&mut children) }
                }
            },
            Rule::number | Rule::string | Rule::symbol => TypeKind::Literal(Box::new(self.primary(pair))),
            Rule::negative_type => {
                literal(ExprKind::Unary { op: UnaryOp::Minus, operand: Box::new(self.primary(only_child(pair))) })
            }
            Rule::type_of => {
                let operand = only_child(pair);
                let is_path = operand.as_rule() == Rule::dotted_name;
                TypeKind::TypeOf(Box::new(if is_path { self.dotted_name(operand) } else { self.expression(operand) }))
            }
            Rule::prefixed_type => self.nested(whole, |builder| builder.prefixed_type(pair)).unwrap_or(TypeKind::Null),
            Rule::tuple_type => self.tuple_type(pair),
            Rule::object_type => {
                TypeKind::Object(Children::of(pair).map(|member| self.object_member(member)).collect())
            }
            Rule::foreign_type => {
                let what = match pair.as_str().split_at(1) {
                    ("n", _) => "constructor types",
                    ("<", _) => "generic function types",
                    ("`", _) => "template literal types",
                    (_, inside) if inside.trim_start().starts_with('(') => "call signatures",
                    _ => "index signatures and mapped types",
                };
                self.error(whole, format!("{what} are not supported"));
                TypeKind::Null
            }
            Rule::function_type => {
                let mut children = Children::of(pair);
                let list = children.required();
                match self.annotation(&mut children) {
                    Some(result) => {
                        let items = self.items(list).0.into_iter().map(|item| self.typescript_param(item)).collect();
                        self.function_type(items, FunctionQualifiers::default(), result)
                    }
                    None => self.type_list(list),
                }
            }
            Rule::type_list => self.type_list(pair),
            rule => unreachable!("{rule:?} is no type"),
        };
        TypeExpr { kind, span: whole }
    }

    fn tuple_type(&mut self, pair: Pair) -> TypeKind {
        let mut members = Vec::new();
        for child in Children::of(pair) {
            let is_optional = !self.is_strict() && child.as_str().ends_with('?');
            if is_optional || child.as_rule() != Rule::type_expression {
                self.error(span(&child), "optional and rest members of a tuple are not supported");
            } else {
                members.push(self.ty(child));
            }
        }
        TypeKind::Tuple(members)
    }

    fn object_member(&mut self, pair: Pair) -> (Ident, TypeExpr) {
        let whole = span(&pair);
        let mut children = Children::of(pair);
        let (name, question) = (self.ident(children.required()), children.accept(Rule::question));
        let params = children.accept(Rule::type_list);
        let mut ty = self.ty(children.required());
        if let Some(params) = params {
            let items = self.items(params).0.into_iter().map(|item| self.typescript_param(item)).collect();
            ty = TypeExpr { kind: self.function_type(items, FunctionQualifiers::default(), ty), span: whole };
        }
        if let Some(span) = question.as_ref().map(span) {
            let path = vec![Ident { name: "undefined".into(), span }];
            let absent = TypeExpr { kind: TypeKind::Named { path, args: Vec::new() }, span };
            ty = TypeExpr { kind: TypeKind::Union(vec![ty, absent]), span: whole };
        }
        (name, ty)
    }

    fn prefixed_type(&mut self, pair: Pair) -> TypeKind {
        let mut children = Children::of(pair);
        let prefix = children.required();
        let mut parts = vec![self.type_operand(&mut children)];
        parts.extend(children.map(|child| self.type_primary(child)));
        let inner = Box::new(joined(parts, TypeKind::Intersection));
        let kind = match prefix.as_str() {
            "readonly" => return inner.kind,
            "keyof" => {
                self.typescript_only(span(&prefix), "`keyof`", "use symbols");
                return TypeKind::KeyOf(inner);
            }
            "class" => TypeKind::Opaque(inner),
            "impl" => TypeKind::Impl(inner),
            _ => TypeKind::Dyn(Some(inner)),
        };
        self.strict_only(span(&prefix), &format!("the type `{} T`", prefix.as_str()));
        kind
    }

    /// The items of a `type_list` or of `struct_members`, and whether a comma follows the last.
    fn items(&mut self, pair: Pair) -> (Vec<Item>, bool) {
        let mut children = Children::of(pair);
        let mut items = Vec::new();
        while let Some(member) = children.accept(Rule::type_member) {
            items.push(self.item(member));
        }
        (items, children.rule().is_some())
    }

    fn item(&mut self, pair: Pair) -> Item {
        let whole = span(&pair);
        let mut children = Children::of(pair);
        let (mut mutable, mut access) = (false, None);
        while let Some(modifier) = children.accept(Rule::member_modifier) {
            self.strict_only(span(&modifier), &format!("`{}` in a type", modifier.as_str()));
            mutable |= modifier.as_str() == "mut";
            access = access.or(super::declarations::access(modifier.as_str()));
        }
        let label = self.label(&mut children);
        let rest = children.accept(Rule::rest).is_some();
        let name = children.accept(Rule::any_name).map(|name| self.ident(name));
        let optional = children.accept(Rule::question).is_some();
        let ty = self.annotation(&mut children);
        let param = ParamType { name, label, ty, optional, rest, mutable, span: whole };
        Item { param, access, default: self.initializer(&mut children) }
    }

    pub fn label(&mut self, children: &mut Children) -> Option<Ident> {
        let pair = children.accept(Rule::label)?;
        self.strict_only(span(&pair), "a named parameter");
        Some(self.ident(only_child(pair)))
    }

    /// In TypeScript the `a` of `(a) => void` is a name without a type.
    fn typescript_param(&mut self, item: Item) -> Item {
        if item.param.name.is_none() || item.param.ty.is_none() {
            self.error(item.param.span, "expected `name: type`: a parameter of a function type needs both");
        }
        item
    }

    fn function_type(&mut self, items: Vec<Item>, qualifiers: FunctionQualifiers, result: TypeExpr) -> TypeKind {
        let (mut this, mut params) = (None, Vec::new());
        for (index, Item { mut param, access, default }) in items.into_iter().enumerate() {
            if access.is_some() {
                self.error(param.span, "a parameter of a function type has no access modifier");
            }
            param.optional |= default.is_some();
            if param.name.as_ref().is_none_or(|name| name.name != "this") {
                params.push(param);
            } else if index == 0 {
                this = param.ty;
            } else {
                self.error(param.span, "`this` must be the first parameter");
            }
        }
        TypeKind::Function(Box::new(FunctionType { this, params, qualifiers, result }))
    }

    fn type_list(&mut self, pair: Pair) -> TypeKind {
        let whole = span(&pair);
        let (mut items, trailing) = self.items(pair);
        if let [
            Item {
                param: ParamType { name: None, label: None, rest: false, mutable: false, ty, .. },
                access: None,
                default: None,
            },
        ] = &mut items[..]
            && !trailing
            && let Some(ty) = ty.take()
        {
            return ty.kind;
        }
        if !self.is_strict() {
            self.error(whole, "expected `=>` after these parameters: struct types belong to strict mode (`.x` files)");
        }
        TypeKind::Struct(self.members(items))
    }

    pub fn struct_members(&mut self, pair: Pair) -> Vec<StructMember> {
        let items = self.items(pair).0;
        self.members(items)
    }

    fn members(&mut self, items: Vec<Item>) -> Vec<StructMember> {
        let mut members: Vec<StructMember> = Vec::new();
        for Item { param, access, default } in items {
            let ParamType { name, label, ty, optional, rest, mutable, span } = param;
            let fault = match &name {
                _ if !self.is_strict() => "",
                _ if label.is_some() || rest || optional => "expected `->` after this list of parameters",
                _ if ty.is_none() => "this member needs a type",
                None if members.last().is_some_and(|last| last.name.is_some()) => {
                    "positional members must come before named ones"
                }
                None if default.is_some() => "only a named member can have a default value",
                _ => "",
            };
            if !fault.is_empty() {
                self.error(span, fault);
            }
            members.push(StructMember { access, mutable, name, ty: ty.unwrap_or(missing(span)), default, span });
        }
        members
    }

    pub fn qualifiers(&mut self, children: &mut Children) -> FunctionQualifiers {
        let mut qualifiers = FunctionQualifiers::default();
        while let Some(pair) = children.accept(Rule::qualifier) {
            self.strict_only(span(&pair), "a function qualifier");
            if !super::functions::set_qualifier(&mut qualifiers, pair.as_str()) {
                qualifiers.throws = Some(Box::new(self.ty(only_child(pair))));
            }
        }
        qualifiers
    }

    pub fn type_arguments(&mut self, children: &mut Children) -> Vec<TypeExpr> {
        let Some(list) = children.accept(Rule::type_arguments) else { return Vec::new() };
        Children::of(list).map(|argument| self.type_argument(argument)).collect()
    }

    fn type_argument(&mut self, pair: Pair) -> TypeExpr {
        let whole = span(&pair);
        let kind = match pair.as_rule() {
            Rule::bound => TypeKind::Literal(Box::new(self.expression(pair))),
            Rule::range => {
                self.strict_only(whole, "a range type");
                let mut children = Children::of(pair);
                let low = Box::new(self.expression(children.required()));
                let inclusive = children.required().as_str() == "..=";
                TypeKind::Range { low, high: Box::new(self.expression(children.required())), inclusive }
            }
            _ => return self.ty(pair),
        };
        TypeExpr { kind, span: whole }
    }

    pub fn type_parameters(&mut self, children: &mut Children) -> Vec<TypeParam> {
        let Some(list) = children.accept(Rule::type_parameters) else { return Vec::new() };
        let mut params: Vec<TypeParam> = Vec::new();
        for pair in Children::of(list) {
            let mut parts = Children::of(pair);
            let name = self.new_name(parts.required());
            let bound = parts.accept(Rule::type_bound).map(|bound| {
                if bound.as_str().starts_with(':') {
                    self.strict_only(span(&bound), "`:` in place of `extends`");
                }
                self.ty(only_child(bound))
            });
            let default = self.annotation(&mut parts);
            if default.is_none() && params.last().is_some_and(|last| last.default.is_some()) {
                self.error(name.span, "a type parameter without a default cannot follow one with a default");
            }
            params.push(TypeParam { name, bound, default });
        }
        params
    }
}
