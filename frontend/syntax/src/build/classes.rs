//! Classes, interfaces and their members.

use super::declarations::Prelude;
use super::functions::add_qualifiers;
use super::{Builder, Children, Pair, span};
use crate::ast::{Access, ClassDecl, ClassMember, FieldDecl, FunctionDecl, FunctionKind, Ident, Modifiers, Span};
use crate::grammar::Rule;

impl Builder {
    pub fn class(&mut self, pair: Pair, modifiers: Modifiers) -> Box<ClassDecl> {
        let whole = span(&pair);
        let mut children = Children::of(pair);
        let keyword = children.required();
        let name = match children.accept(Rule::name) {
            Some(name) => self.new_name(name),
            None => Ident { name: String::new(), span: span(&keyword) },
        };
        let mut class = Box::new(ClassDecl {
            modifiers,
            is_interface: keyword.as_str() == "interface",
            name,
            type_params: self.type_parameters(&mut children),
            extends: None,
            implements: Vec::new(),
            members: Vec::new(),
            span: whole,
        });
        while let Some(heritage) = children.accept(Rule::heritage) {
            let extends = heritage.as_str().starts_with("extends");
            for base in Children::of(heritage) {
                let base = self.type_primary(base);
                match (extends, class.is_interface) {
                    (false, true) => self.error(base.span, "an interface `extends` other interfaces"),
                    (true, false) if class.extends.is_some() => {
                        self.error(base.span, "a class can extend only one class")
                    }
                    (true, false) => class.extends = Some(base),
                    _ => class.implements.push(base),
                }
            }
        }
        for member in children {
            if member.as_rule() == Rule::foreign_member {
                let what = if member.as_str().starts_with('(') { "call signatures" } else { "static blocks" };
                self.error(span(&member), format!("{what} are not supported"));
            } else {
                let member = self.member(member, &class);
                class.members.push(member);
            }
        }
        class
    }

    fn member(&mut self, pair: Pair, class: &ClassDecl) -> ClassMember {
        let end = span(&pair);
        let mut children = Children::of(pair);
        let mut prelude = self.prelude(&mut children);
        let generator = children.accept(Rule::star).is_some();
        let key = children.required();
        let whole = span(&key).to(end);
        if key.as_rule() == Rule::index_signature {
            let mut types = Children::of(key).map(|ty| Box::new(self.ty(ty)));
            let (key, value) = types.next().zip(types.next()).expect("an index signature has two types");
            return ClassMember::IndexSignature { key, value, span: whole };
        }
        let name = match key.as_rule() {
            Rule::computed_key => Ident { name: key.as_str().split_whitespace().collect(), span: span(&key) },
            _ => self.ident(key),
        };
        if name.name.starts_with('#') {
            prelude.modifiers.access = Some(Access::Private);
        }
        self.check_member_modifiers(&prelude.modifiers, name.span, class);
        let optional = children.accept(Rule::question).is_some();
        let definite = children.accept(Rule::exclamation).is_some();
        let rest = children.required();
        if rest.as_rule() == Rule::method {
            if optional || definite {
                self.error(name.span, "a method cannot have `?` or `!`: declare a field of a function type");
            }
            let mut method = self.method(rest, prelude, name, class);
            (method.generator, method.span) = (generator, whole);
            return ClassMember::Method(method);
        }
        if let Some(keyword) = prelude.function_keyword.or(generator.then_some(name.span)) {
            self.error(keyword, "expected `(` after the name: only a method can be `get`, `set`, `async` or `*`");
        }
        let mut parts = Children::of(rest);
        let (ty, init) = (self.annotation(&mut parts), self.initializer(&mut parts));
        match &init {
            Some(init) if class.is_interface => {
                self.error(init.span, "a field of an interface cannot have an initializer")
            }
            Some(_) if definite => self.error(name.span, "a field with an initializer cannot have `!`"),
            _ => {}
        }
        let modifiers = prelude.modifiers;
        ClassMember::Field(Box::new(FieldDecl { modifiers, name, optional, definite, ty, init, span: whole }))
    }

    fn check_member_modifiers(&mut self, modifiers: &Modifiers, name: Span, class: &ClassDecl) {
        if class.is_interface && (modifiers.access.is_some() || modifiers.is_static || modifiers.is_abstract) {
            self.error(name, "a member of an interface cannot be `static`, `abstract`, or have an access modifier");
        } else if modifiers.is_abstract && !class.modifiers.is_abstract {
            self.error(name, "only an `abstract` class can have an `abstract` member");
        } else if modifiers.is_abstract && modifiers.is_static {
            self.error(name, "a member cannot be both `static` and `abstract`");
        }
    }

    fn method(&mut self, pair: Pair, prelude: Prelude, name: Ident, class: &ClassDecl) -> Box<FunctionDecl> {
        let is_constructor = name.name == "constructor";
        let plain = if is_constructor { FunctionKind::Constructor } else { FunctionKind::Method };
        let mut method = self.function(pair, prelude.accessor.unwrap_or(plain), prelude.modifiers);
        add_qualifiers(&mut method.qualifiers, prelude.qualifiers);
        method.name = name;
        let modifiers = &method.modifiers;
        self.check_body(&method, !(self.ambient || class.is_interface || modifiers.is_abstract));
        let fault = match method.kind {
            _ if modifiers.readonly || modifiers.declare => "a method cannot be `readonly` or `declare`",
            FunctionKind::Method => return method,
            _ if !method.type_params.is_empty() => "a constructor or accessor cannot have type parameters",
            FunctionKind::Getter if !method.params.is_empty() => "a getter cannot have parameters",
            FunctionKind::Setter if method.params.len() != 1 => "a setter must have exactly one parameter",
            FunctionKind::Setter if method.params[0].default.is_some() => "a setter's parameter cannot have a default",
            FunctionKind::Setter | FunctionKind::Constructor if method.result.is_some() => {
                "a constructor or setter cannot have a return type"
            }
            FunctionKind::Constructor if modifiers.is_static || modifiers.is_abstract => {
                "a constructor cannot be `static` or `abstract`"
            }
            _ => return method,
        };
        self.error(method.name.span, fault);
        method
    }
}
