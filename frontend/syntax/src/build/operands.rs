//! Primary expressions, their suffixes, and binding patterns.

use super::operators::missing;
use super::{Builder, Children, Pair, only_child, span};
use crate::ast::{
    Expr, ExprKind, FunctionKind, Ident, Modifiers, Pattern, PatternElement, Property, Span, TypeExpr, TypeKind,
};
use crate::grammar::Rule;
use crate::literals;

/// `a.b.c` as a list of names.
fn path(expression: Expr) -> Option<Vec<Ident>> {
    match expression.kind {
        ExprKind::Name(name) => Some(vec![Ident { name, span: expression.span }]),
        ExprKind::Member { object, name, optional: false } => {
            let mut path = path(*object)?;
            path.push(name);
            Some(path)
        }
        _ => None,
    }
}

impl Builder {
    pub fn primary(&mut self, pair: Pair) -> Expr {
        let whole = span(&pair);
        let kind = match pair.as_rule() {
            Rule::name => match pair.as_str() {
                "this" => ExprKind::This,
                "super" => ExprKind::Super,
                "null" => ExprKind::Null,
                "true" => ExprKind::Bool(true),
                "false" => ExprKind::Bool(false),
                "nil" if self.is_strict() => ExprKind::Nil,
                _ => ExprKind::Name(self.ident(pair).name),
            },
            Rule::number | Rule::bound_number => literals::number(pair.as_str()).unwrap_or_else(|message| {
                self.error(whole, message);
                ExprKind::Int(0)
            }),
            Rule::string => self.string_or_char(&pair),
            Rule::symbol => ExprKind::Symbol(pair.as_str().trim_matches(['\'', '(', ')']).to_string()),
            Rule::template => self.template(None, pair),
            Rule::regex => {
                let (pattern, flags) = pair.as_str()[1..].rsplit_once('/').expect("the grammar closes the pattern");
                ExprKind::Regex { pattern: pattern.to_string(), flags: flags.to_string() }
            }
            Rule::parenthesized => self.parenthesized(pair),
            Rule::bound_group => ExprKind::Paren(Box::new(self.expression(only_child(pair)))),
            Rule::array => self.array(pair),
            Rule::object => ExprKind::Object(self.properties(pair)),
            Rule::new => {
                let mut children = Children::of(pair);
                ExprKind::New { class: self.type_primary(children.required()), args: self.arguments(children) }
            }
            Rule::arrow => ExprKind::Function(self.function(pair, FunctionKind::Arrow, Modifiers::default())),
            Rule::function => {
                let function = self.function(pair, FunctionKind::Function, Modifiers::default());
                self.check_body(&function, true);
                ExprKind::Function(function)
            }
            Rule::class => ExprKind::Class(self.class(pair, Modifiers::default())),
            rule => unreachable!("{rule:?} is no operand"),
        };
        Expr { kind, span: whole }
    }

    fn string_or_char(&mut self, pair: &Pair) -> ExprKind {
        let units = self.string(pair);
        if !(self.is_strict() && pair.as_str().starts_with('\'')) {
            return ExprKind::String(units);
        }
        match char::decode_utf16(units).collect::<Vec<_>>()[..] {
            [Ok(character)] => ExprKind::Char(character),
            _ => {
                let message = "in strict mode single quotes hold one Unicode scalar value: a string has double quotes";
                self.error(span(pair), message);
                ExprKind::Hole
            }
        }
    }

    fn template(&mut self, tag: Option<Box<Expr>>, pair: Pair) -> ExprKind {
        let (mut strings, mut raw, mut parts) = (Vec::new(), Vec::new(), Vec::new());
        for child in Children::of(pair) {
            if child.as_rule() == Rule::expressions {
                parts.push(self.expressions(child));
                continue;
            }
            let text = child.as_str();
            raw.push(literals::raw(text));
            strings.push(match tag {
                // A tag may give its own meaning to escapes.
                Some(_) => literals::unescape(text).unwrap_or_else(|_| literals::raw(text)),
                None => self.unescape(text, span(&child).start),
            });
        }
        ExprKind::Template { tag, strings, raw, parts }
    }

    fn argument(&mut self, pair: Pair) -> Expr {
        let whole = span(&pair);
        let kind = match pair.as_rule() {
            Rule::spread => ExprKind::Spread(Box::new(self.expression(only_child(pair)))),
            Rule::hole => ExprKind::Hole,
            Rule::named => {
                let mut children = Children::of(pair);
                let name = self.ident(children.required());
                self.strict_only(name.span, "a named argument or member");
                ExprKind::Named { name, value: Box::new(self.expression(children.required())) }
            }
            _ => return self.expression(pair),
        };
        Expr { kind, span: whole }
    }

    pub fn arguments(&mut self, children: Children) -> Vec<Expr> {
        children.map(|child| self.argument(child)).collect()
    }

    fn parenthesized(&mut self, pair: Pair) -> ExprKind {
        let whole = span(&pair);
        let (mut items, mut trailing) = (Vec::new(), None);
        for child in Children::of(pair) {
            match child.as_rule() {
                Rule::trailing_comma => trailing = Some(span(&child)),
                Rule::spread => self.error(span(&child), "`...` may stand only in an array literal or a call"),
                _ => items.push(self.argument(child)),
            }
        }
        let is_single = matches!(&items[..], [only] if !matches!(only.kind, ExprKind::Named { .. }));
        if is_single && trailing.is_none() {
            return ExprKind::Paren(Box::new(items.remove(0)));
        }
        if self.is_strict() {
            return ExprKind::Struct(items);
        }
        match (items.first(), items.last(), trailing) {
            (Some(first), Some(last), None) => {
                let inside = first.span.to(last.span);
                ExprKind::Paren(Box::new(self.comma(items, inside)))
            }
            _ => {
                self.error(Span { start: whole.end - 1, end: whole.end }, "expected an expression, found `)`");
                ExprKind::Hole
            }
        }
    }

    fn array(&mut self, pair: Pair) -> ExprKind {
        let whole = span(&pair);
        let mut children = Children::of(pair);
        let mut is_dictionary = children.accept(Rule::no_entries).is_some();
        let (mut elements, mut entries) = (Vec::new(), Vec::new());
        while let Some(child) = children.next() {
            let element = self.argument(child);
            match children.accept(Rule::entry_value) {
                Some(value) => entries.push((element, self.expression(only_child(value)))),
                None => elements.push(element),
            }
        }
        is_dictionary |= !entries.is_empty();
        if !is_dictionary {
            return ExprKind::Array(elements);
        }
        self.strict_only(whole, "a dictionary literal");
        if let Some(stray) = elements.first() {
            self.error(stray.span, "expected `key: value`, like the other entries of this dictionary");
        }
        ExprKind::Dictionary(entries)
    }

    fn properties(&mut self, pair: Pair) -> Vec<Property> {
        Children::of(pair).filter_map(|child| self.property(child)).collect()
    }

    fn property(&mut self, pair: Pair) -> Option<Property> {
        let whole = span(&pair);
        if pair.as_rule() == Rule::spread {
            self.typescript_only(whole, "`...` among members", "name each one");
            let name = Ident { name: "...".into(), span: Span { start: whole.start, end: whole.start + 3 } };
            return Some(Property { name, value: self.argument(pair) });
        }
        let mut children = Children::of(pair);
        let key = children.required();
        let is_word = key.as_rule() == Rule::any_name;
        let name = match (key.as_rule(), key.as_str()) {
            (Rule::computed_key, "[Symbol.iterator]") => Ident { name: key.as_str().into(), span: span(&key) },
            (Rule::computed_key | Rule::literal_accessor, text) => {
                let what = match text {
                    "get" | "set" => "a getter or setter",
                    "async" => "an `async` method",
                    "*" => "a generator",
                    _ => "a computed name",
                };
                self.error(whole, format!("{what} in an object literal is not supported"));
                return None;
            }
            _ => self.ident(key),
        };
        let shorthand = || Expr { kind: ExprKind::Name(name.name.clone()), span: name.span };
        let value = match children.rule() {
            Some(Rule::expression) => self.expression(children.required()),
            None if is_word => shorthand(),
            Some(Rule::initializer) if is_word => {
                let value = Box::new(self.expression(only_child(children.required())));
                Expr { kind: ExprKind::Assign { op: None, target: Box::new(shorthand()), value }, span: whole }
            }
            Some(Rule::literal_method) => {
                let function = self.function(children.required(), FunctionKind::Function, Modifiers::default());
                Expr { kind: ExprKind::Function(function), span: whole }
            }
            _ => {
                self.error(name.span, "expected `:` after this name");
                return None;
            }
        };
        Some(Property { name, value })
    }

    /// Applies the member accesses, calls and postfix operators at the head of `list`.
    pub fn suffixes(&mut self, mut operand: Expr, list: &mut Children) -> Expr {
        let mut in_chain = false;
        while !self.abandoned {
            let optional = list.accept(Rule::optional).is_some();
            in_chain |= optional;
            match list.rule() {
                None | Some(Rule::operator | Rule::conditional | Rule::cast | Rule::instance_test | Rule::is_test) => {
                    break;
                }
                Some(Rule::update) if std::mem::take(&mut in_chain) => operand = self.close_chain(operand),
                Some(_) => {
                    let pair = list.required();
                    let whole = operand.span.to(span(&pair));
                    let kind = self.suffix(Box::new(operand), pair, optional);
                    operand = self.raise(kind, whole);
                }
            }
        }
        if in_chain { self.close_chain(operand) } else { operand }
    }

    fn close_chain(&mut self, chain: Expr) -> Expr {
        let whole = chain.span;
        self.knows_undefined = true;
        self.raise(ExprKind::OptionalChain(Box::new(chain)), whole)
    }

    fn suffix(&mut self, object: Box<Expr>, pair: Pair, optional: bool) -> ExprKind {
        match pair.as_rule() {
            Rule::member | Rule::optional_member => {
                let name = only_child(pair);
                if name.as_rule() == Rule::digits {
                    self.strict_only(span(&name), "a number as a member's name");
                }
                ExprKind::Member { object, name: self.ident(name), optional }
            }
            Rule::index => ExprKind::Index { object, index: Box::new(self.expressions(only_child(pair))), optional },
            Rule::call => {
                let mut children = Children::of(pair);
                let type_args = self.type_arguments(&mut children);
                ExprKind::Call { callee: object, type_args, args: self.arguments(children), optional }
            }
            Rule::update => ExprKind::Update { increment: pair.as_str() == "++", prefix: false, target: object },
            Rule::non_null => ExprKind::NonNull(object),
            Rule::template => self.template(Some(object), pair),
            Rule::lambda => match object.kind {
                ExprKind::Name(name) => ExprKind::Function(self.lambda(Ident { name, span: object.span }, pair)),
                _ => {
                    let hint = if self.is_strict() { "; a function type is written `(A) -> R`" } else { "" };
                    self.error(object.span, format!("expected a name or a list of parameters before `=>`{hint}"));
                    ExprKind::Hole
                }
            },
            Rule::construction => {
                let (name, opening) = (object.span, span(&pair));
                let mut children = Children::of(pair);
                let args = self.type_arguments(&mut children);
                let members = self.properties(children.required());
                let Some(path) = path(*object) else {
                    self.error(Span { start: opening.start, end: opening.start + 1 }, "expected `;`, found `{`");
                    return ExprKind::Hole;
                };
                ExprKind::Construct { ty: TypeExpr { kind: TypeKind::Named { path, args }, span: name }, members }
            }
            rule => unreachable!("{rule:?} is no suffix"),
        }
    }

    pub fn initializer(&mut self, children: &mut Children) -> Option<Expr> {
        children.accept(Rule::initializer).map(|pair| self.expression(only_child(pair)))
    }

    /// The path of `typeof a.b` as an expression.
    pub fn dotted_name(&mut self, pair: Pair) -> Expr {
        let mut children = Children::of(pair);
        let mut built = self.primary(children.required());
        for child in children {
            if self.abandoned {
                return missing(built.span);
            }
            let name = self.ident(child);
            let whole = built.span.to(name.span);
            built = self.raise(ExprKind::Member { object: Box::new(built), name, optional: false }, whole);
        }
        built
    }

    pub fn pattern(&mut self, pair: Pair) -> Pattern {
        let whole = span(&pair);
        match pair.as_rule() {
            Rule::array_pattern | Rule::tuple_pattern => {
                let (mut elements, mut rest) = (Vec::new(), None);
                for child in Children::of(pair) {
                    if rest.is_some() {
                        self.error(span(&child), "nothing may follow the `...` element of a pattern");
                    }
                    match child.as_rule() {
                        Rule::hole => elements.push(None),
                        Rule::rest_pattern => rest = Some(Box::new(self.pattern(only_child(child)))),
                        _ => {
                            let mut children = Children::of(child);
                            let pattern = self.pattern(children.required());
                            elements.push(Some(PatternElement { pattern, default: self.initializer(&mut children) }));
                        }
                    }
                }
                Pattern::Array { elements, rest, span: whole }
            }
            Rule::object_pattern => {
                let (mut properties, mut rest) = (Vec::new(), None);
                for child in Children::of(pair) {
                    if rest.is_some() {
                        self.error(span(&child), "nothing may follow the `...` element of a pattern");
                    }
                    match child.as_rule() {
                        Rule::rest_pattern => rest = Some(Box::new(self.pattern(only_child(child)))),
                        _ => properties.push(self.property_pattern(child)),
                    }
                }
                Pattern::Object { properties, rest, span: whole }
            }
            _ => Pattern::Name(self.new_name(pair)),
        }
    }

    fn property_pattern(&mut self, pair: Pair) -> (Ident, PatternElement) {
        let mut children = Children::of(pair);
        let key = children.required();
        let target =
            if matches!(children.rule(), None | Some(Rule::initializer)) { key.clone() } else { children.required() };
        let (name, pattern) = (self.ident(key), self.pattern(target));
        (name, PatternElement { pattern, default: self.initializer(&mut children) })
    }
}
