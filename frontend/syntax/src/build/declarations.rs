//! Declarations, imports and exports.

use super::functions::set_qualifier;
use super::{Builder, Children, Pair, only_child, span};
use crate::MAX_NESTING;
use crate::ast::{
    Access, Declarator, Decorator, EnumDecl, Export, ExprKind, FunctionDecl, FunctionKind, FunctionQualifiers, Ident,
    ImplDecl, Import, Modifiers, ModulePath, NamespaceDecl, Pattern, Renaming, Span, Stmt, StmtKind, StructDecl,
    TraitDecl, TypeAliasDecl, VariableDecl, VariableKind,
};
use crate::errors::too_deep;
use crate::grammar::Rule;

pub fn access(keyword: &str) -> Option<Access> {
    match keyword {
        "public" => Some(Access::Public),
        "protected" => Some(Access::Protected),
        "private" => Some(Access::Private),
        _ => None,
    }
}

/// All that stands in front of a declaration, a member or a parameter.
#[derive(Default)]
pub struct Prelude {
    pub modifiers: Modifiers,
    pub qualifiers: FunctionQualifiers,
    /// `get` or `set`.
    pub accessor: Option<FunctionKind>,
    /// The first keyword that only a function can have.
    pub function_keyword: Option<Span>,
}

impl Builder {
    pub fn prelude(&mut self, children: &mut Children) -> Prelude {
        let mut prelude = Prelude::default();
        loop {
            match children.rule() {
                Some(Rule::decorator) => {
                    let pair = children.required();
                    let span = span(&pair);
                    let mut parts = Children::of(pair);
                    let name = parts.required().as_str().to_string();
                    prelude.modifiers.decorators.push(Decorator { name, args: self.arguments(parts), span });
                }
                Some(Rule::modifier | Rule::class_modifier | Rule::parameter_modifier) => {
                    self.keyword(&children.required(), &mut prelude);
                }
                _ => return prelude,
            }
        }
    }

    fn keyword(&mut self, pair: &Pair, prelude: &mut Prelude) {
        let (keyword, at, modifiers) = (pair.as_str(), span(pair), &mut prelude.modifiers);
        let flag = match keyword {
            "export" => &mut modifiers.export,
            "default" => &mut modifiers.default,
            "declare" => &mut modifiers.declare,
            "static" => &mut modifiers.is_static,
            "abstract" => &mut modifiers.is_abstract,
            "readonly" => &mut modifiers.readonly,
            "override" => &mut modifiers.is_override,
            "public" | "protected" | "private" => {
                if std::mem::replace(&mut modifiers.access, access(keyword)).is_some() {
                    self.error(at, "there is an access modifier already");
                }
                return;
            }
            _ => {
                prelude.function_keyword.get_or_insert(at);
                match keyword {
                    "get" => prelude.accessor = Some(FunctionKind::Getter),
                    "set" => prelude.accessor = Some(FunctionKind::Setter),
                    "async" => {}
                    _ => self.strict_only(at, &format!("`{keyword}`")),
                }
                set_qualifier(&mut prelude.qualifiers, keyword);
                return;
            }
        };
        if std::mem::replace(flag, true) {
            self.error(at, format!("`{keyword}` is written twice"));
        }
    }

    pub fn declaration(&mut self, children: &mut Children) -> StmtKind {
        let prelude = self.prelude(children);
        let pair = children.required();
        let start = span(&pair).start;
        let head = Span { start, end: start };
        if let Some(keyword) = prelude.function_keyword.filter(|_| pair.as_rule() != Rule::function) {
            self.error(keyword, "only a function can have this qualifier");
        }
        if prelude.modifiers.is_abstract && pair.as_rule() != Rule::class {
            self.error(head, "only a class or its members can be `abstract`");
        }
        if prelude.modifiers.default && !prelude.modifiers.export {
            self.error(head, "`default` must follow `export`");
        }
        let outer = self.ambient;
        self.ambient |= prelude.modifiers.declare;
        let kind = self.declared(pair, prelude);
        self.ambient = outer;
        let name = match &kind {
            StmtKind::Function(function) if !function.modifiers.default => &function.name,
            StmtKind::Class(class) if !class.modifiers.default => &class.name,
            _ => return kind,
        };
        if name.name.is_empty() {
            self.error(name.span, "this declaration needs a name");
        }
        kind
    }

    fn declared(&mut self, pair: Pair, Prelude { modifiers, qualifiers, .. }: Prelude) -> StmtKind {
        let whole = span(&pair);
        match pair.as_rule() {
            Rule::variable => StmtKind::Variable(self.variable(pair, modifiers, true)),
            Rule::function => {
                let function = self.qualified_function(pair, modifiers, qualifiers);
                self.check_body(&function, !self.ambient);
                StmtKind::Function(function)
            }
            Rule::class => StmtKind::Class(self.class(pair, modifiers)),
            Rule::enumeration => {
                let mut children = Children::of(pair);
                let is_const = children.accept(Rule::const_keyword).is_some();
                let name = self.new_name(children.required());
                let members = children
                    .map(Children::of)
                    .map(|mut parts| (self.ident(parts.required()), self.initializer(&mut parts)))
                    .collect();
                StmtKind::Enum(EnumDecl { modifiers, is_const, name, members })
            }
            Rule::namespace => self.namespace(&mut Children::of(pair), modifiers, whole),
            Rule::type_declaration => {
                let mut children = Children::of(pair);
                let name = self.new_name(children.required());
                let type_params = self.type_parameters(&mut children);
                if let Some(ty) = self.annotation(&mut children) {
                    if let Some(condition) = children.accept(Rule::type_condition) {
                        self.error(span(&condition), "conditional types are not supported");
                    }
                    return StmtKind::TypeAlias(Box::new(TypeAliasDecl { modifiers, name, type_params, ty }));
                }
                self.strict_only(name.span, "a named struct (`type` without `=`)");
                let members = self.struct_members(children.required());
                StmtKind::Struct(StructDecl { modifiers, name, type_params, members })
            }
            Rule::trait_declaration => {
                let mut children = Children::of(pair);
                let name = self.new_name(children.required());
                self.strict_only(name.span, "a `trait`");
                let type_params = self.type_parameters(&mut children);
                let bases = std::iter::from_fn(|| self.annotation(&mut children)).collect();
                let functions = self.functions(children, false);
                StmtKind::Trait(TraitDecl { modifiers, name, type_params, bases, functions })
            }
            _ => {
                let mut children = Children::of(pair);
                let type_params = self.type_parameters(&mut children);
                let target = self.ty(children.required());
                self.strict_only(target.span, "an `impl`");
                if modifiers != Modifiers::default() {
                    self.error(target.span, "an `impl` takes no modifiers: it goes wherever its type goes");
                }
                let of_trait = self.annotation(&mut children);
                let functions = self.functions(children, true);
                StmtKind::Impl(Box::new(ImplDecl { type_params, target, of_trait, functions }))
            }
        }
    }

    fn namespace(&mut self, children: &mut Children, modifiers: Modifiers, whole: Span) -> StmtKind {
        let name = self.new_name(children.required());
        if children.rest.len() > MAX_NESTING {
            self.abandon(whole, too_deep(0).message);
            return StmtKind::Empty;
        }
        let body = match children.accept(Rule::block) {
            Some(block) => self.block(block),
            None => {
                let exported = Modifiers { export: true, ..Modifiers::default() };
                vec![Stmt { kind: self.namespace(children, exported, whole), span: whole }]
            }
        };
        StmtKind::Namespace(NamespaceDecl { modifiers, name, body })
    }

    /// The body of a trait or an `impl`.
    fn functions(&mut self, children: Children, need_bodies: bool) -> Vec<FunctionDecl> {
        let mut functions = Vec::new();
        for declaration in children {
            let mut parts = Children::of(declaration);
            let prelude = self.prelude(&mut parts);
            let pair = parts.required();
            let whole = span(&pair);
            if pair.as_rule() != Rule::function {
                self.error(whole, "only functions can be declared in a `trait` or an `impl`");
                continue;
            }
            let function = self.qualified_function(pair, prelude.modifiers, prelude.qualifiers);
            if function.name.name.is_empty() {
                self.error(function.name.span, "this declaration needs a name");
            }
            if need_bodies {
                self.check_body(&function, true);
            }
            functions.push(*function);
        }
        functions
    }

    /// `needs_value` is false in the head of a `for…of`, which supplies the values.
    pub fn variable(&mut self, pair: Pair, modifiers: Modifiers, needs_value: bool) -> VariableDecl {
        let mut children = Children::of(pair);
        let keyword = children.required();
        let kind = match keyword.as_str() {
            "let" => VariableKind::Let,
            "const" => VariableKind::Const,
            "var" => {
                self.typescript_only(span(&keyword), "`var`", "write `let` or `let mut`");
                VariableKind::Var
            }
            _ => {
                self.strict_only(span(&keyword), "`let mut`");
                VariableKind::LetMut
            }
        };
        let mut declarators = Vec::new();
        for pair in children {
            let whole = span(&pair);
            let mut parts = Children::of(pair);
            let pattern = self.pattern(parts.required());
            let definite = parts.accept(Rule::exclamation).is_some();
            let (ty, init) = (self.annotation(&mut parts), self.initializer(&mut parts));
            let is_name = matches!(pattern, Pattern::Name(_));
            match &init {
                Some(_) if definite => self.error(whole, "a variable with an initializer cannot have `!`"),
                None if needs_value && !self.ambient && (kind == VariableKind::Const || !is_name) => {
                    self.error(
                        whole,
                        format!("this {} needs an initializer", if is_name { "constant" } else { "pattern" }),
                    );
                }
                _ => {}
            }
            declarators.push(Declarator { pattern, definite, ty, init, span: whole });
        }
        VariableDecl { modifiers, kind, declarators }
    }

    fn module_path(&mut self, pair: Pair) -> ModulePath {
        let Ident { name, span } = self.ident(pair);
        ModulePath { path: name, span }
    }

    fn renamings(&mut self, pair: Pair) -> Vec<Renaming> {
        Children::of(pair)
            .map(Children::of)
            .map(|mut parts| {
                let name = self.ident(parts.required());
                Renaming { alias: parts.next().map_or_else(|| name.clone(), |alias| self.ident(alias)), name }
            })
            .collect()
    }

    pub fn import(&mut self, children: &mut Children) -> Import {
        let mut names = Vec::new();
        if let Some(default) = children.accept(Rule::name) {
            let alias = self.new_name(default);
            names.push(Renaming { name: Ident { name: "default".into(), span: alias.span }, alias });
        }
        if let Some(list) = children.accept(Rule::renamings) {
            names.extend(self.renamings(list));
        }
        let namespace = children.accept(Rule::everything).and_then(|everything| {
            let at = span(&everything);
            let alias = Children::of(everything).next().map(|alias| self.new_name(alias));
            if alias.is_none() {
                self.error(at, "expected `as` and a name after `*`");
            }
            alias
        });
        Import { names, namespace, from: self.module_path(children.required()) }
    }

    pub fn export(&mut self, children: &mut Children) -> StmtKind {
        let pair = children.required();
        let renaming = match pair.as_rule() {
            Rule::renamings => {
                let names = self.renamings(pair);
                return StmtKind::Export(Export::Names {
                    names,
                    from: children.next().map(|from| self.module_path(from)),
                });
            }
            Rule::everything => {
                let alias = Children::of(pair).next().map(|alias| self.new_name(alias));
                return StmtKind::Export(Export::All { alias, from: self.module_path(children.required()) });
            }
            Rule::import_alias => {
                let mut parts = Children::of(pair);
                Renaming { alias: self.new_name(parts.required()), name: self.ident(parts.required()) }
            }
            _ => {
                let value = self.expression(only_child(pair));
                let ExprKind::Name(name) = value.kind else {
                    self.error(value.span, "`export default` takes a name or a declaration");
                    return StmtKind::Empty;
                };
                let span = value.span;
                Renaming { name: Ident { name, span }, alias: Ident { name: "default".into(), span } }
            }
        };
        StmtKind::Export(Export::Names { names: vec![renaming], from: None })
    }
}
