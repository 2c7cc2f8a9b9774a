//! Functions of every kind, and their parameters.

use super::{Builder, Children, Pair, only_child, span};
use crate::ast::{
    FunctionBody, FunctionDecl, FunctionKind, FunctionQualifiers, Ident, Modifiers, Param, Pattern, Span, ThisParam,
};
use crate::grammar::Rule;
use std::collections::HashSet;

/// Whether `keyword` is a qualifier.
pub fn set_qualifier(qualifiers: &mut FunctionQualifiers, keyword: &str) -> bool {
    match keyword {
        "async" => qualifiers.is_async = true,
        "unsafe" => qualifiers.is_unsafe = true,
        "mut" => qualifiers.is_mut = true,
        "once" => qualifiers.is_once = true,
        _ => return false,
    }
    true
}

pub fn add_qualifiers(qualifiers: &mut FunctionQualifiers, leading: FunctionQualifiers) {
    qualifiers.is_async |= leading.is_async;
    qualifiers.is_unsafe |= leading.is_unsafe;
    qualifiers.is_mut |= leading.is_mut;
    qualifiers.is_once |= leading.is_once;
}

fn nameless(kind: FunctionKind, modifiers: Modifiers, span: Span) -> Box<FunctionDecl> {
    Box::new(FunctionDecl {
        modifiers,
        kind,
        name: Ident { name: String::new(), span: Span { start: span.start, end: span.start } },
        type_params: Vec::new(),
        this: None,
        params: Vec::new(),
        result: None,
        body: None,
        qualifiers: FunctionQualifiers::default(),
        generator: false,
        span,
    })
}

fn plain_param(pattern: Pattern) -> Param {
    Param {
        modifiers: Modifiers::default(),
        span: pattern.span(),
        pattern,
        ty: None,
        default: None,
        optional: false,
        rest: false,
        mutable: false,
        label: None,
    }
}

impl Builder {
    /// A `function`, an `arrow` or a `method`.
    pub fn function(&mut self, pair: Pair, kind: FunctionKind, modifiers: Modifiers) -> Box<FunctionDecl> {
        let mut function = nameless(kind, modifiers, span(&pair));
        let mut children = Children::of(pair);
        function.generator = children.accept(Rule::star).is_some();
        if let Some(name) = children.accept(Rule::any_name) {
            function.name = self.new_name(name);
        }
        function.type_params = self.type_parameters(&mut children);
        while let Some(parameter) = children.accept(Rule::parameter) {
            self.parameter(parameter, &mut function);
        }
        self.check_parameters(&function);
        super::unnamed_generics::expand(&mut function);
        function.qualifiers = self.qualifiers(&mut children);
        function.result = self.annotation(&mut children);
        function.body = children.next().and_then(|body| self.function_body(body));
        function
    }

    pub fn qualified_function(
        &mut self,
        pair: Pair,
        modifiers: Modifiers,
        leading: FunctionQualifiers,
    ) -> Box<FunctionDecl> {
        let mut function = self.function(pair, FunctionKind::Function, modifiers);
        add_qualifiers(&mut function.qualifiers, leading);
        function
    }

    /// `parameter => body`
    pub fn lambda(&mut self, parameter: Ident, pair: Pair) -> Box<FunctionDecl> {
        let mut function = nameless(FunctionKind::Arrow, Modifiers::default(), parameter.span.to(span(&pair)));
        function.params.push(plain_param(Pattern::Name(parameter)));
        function.body = self.function_body(only_child(pair));
        function
    }

    fn function_body(&mut self, pair: Pair) -> Option<FunctionBody> {
        let outer = std::mem::take(&mut self.ambient);
        let body = self.nested(span(&pair), |builder| match pair.as_rule() {
            Rule::block => FunctionBody::Block(builder.block(pair)),
            _ => FunctionBody::Expr(builder.expression(pair)),
        });
        self.ambient = outer;
        body
    }

    pub fn check_body(&mut self, function: &FunctionDecl, wanted: bool) {
        let message = match (&function.body, wanted) {
            (None, true) if !function.modifiers.has("builtin") => {
                "this function needs a body: only a `declare`d or `abstract` one has none, and there are no overloads"
            }
            (Some(_), false) => "this function cannot have a body: it is `declare`d, `abstract` or in an interface",
            _ => return,
        };
        self.error(function.name.span, message);
    }

    fn parameter(&mut self, pair: Pair, function: &mut FunctionDecl) {
        let whole = span(&pair);
        let mut children = Children::of(pair);
        let prelude = self.prelude(&mut children);
        let label = self.label(&mut children);
        let rest = children.accept(Rule::rest).is_some();
        let mutable = prelude.qualifiers.is_mut | self.prelude(&mut children).qualifiers.is_mut;
        let target = children.required();
        let pattern = (target.as_str() != "this").then(|| self.pattern(target));
        let optional = children.accept(Rule::question).is_some();
        let (ty, default) = (self.annotation(&mut children), self.initializer(&mut children));
        let modifiers = prelude.modifiers;
        if (modifiers.access.is_some() || modifiers.readonly) && function.kind != FunctionKind::Constructor {
            self.error(whole, "only a constructor's parameter can declare a field");
        }
        let Some(pattern) = pattern else {
            if !function.params.is_empty() || function.this.is_some() {
                self.error(whole, "`this` must be the first parameter");
            } else if rest || optional || default.is_some() || label.is_some() {
                self.error(whole, "the parameter `this` can have only a type");
            } else if ty.is_none() && !self.is_strict() {
                self.error(whole, "the parameter `this` needs a type");
            }
            function.this = Some(ThisParam { ty, mutable, span: whole });
            return;
        };
        function.params.push(Param { modifiers, pattern, ty, default, optional, rest, mutable, label, span: whole });
    }

    fn check_parameters(&mut self, function: &FunctionDecl) {
        let mut names = HashSet::new();
        let may_be_left_out = |param: &Param| param.optional || param.default.is_some();
        for (index, param) in function.params.iter().enumerate() {
            if let Pattern::Name(name) = &param.pattern
                && !names.insert(&name.name)
            {
                self.error(name.span, format!("there is already a parameter named `{}`", name.name));
            }
            let previous = index.checked_sub(1).map(|previous| &function.params[previous]);
            let fault = if param.rest && index + 1 < function.params.len() {
                "a rest parameter must be the last"
            } else if param.rest && may_be_left_out(param) {
                "a rest parameter cannot be optional or have a default"
            } else if param.optional && param.default.is_some() {
                "a parameter cannot have both `?` and a default"
            } else if param.label.is_some() || param.rest {
                continue;
            } else if previous.is_some_and(|previous| previous.label.is_some()) {
                "positional parameters must come before named ones"
            } else if previous.is_some_and(may_be_left_out) && !may_be_left_out(param) {
                "a required parameter cannot follow an optional one"
            } else {
                continue;
            };
            self.error(param.span, fault);
        }
    }
}
