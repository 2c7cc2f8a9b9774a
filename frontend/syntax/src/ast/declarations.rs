//! Declarations, imports and exports.

use super::{Expr, FunctionQualifiers, Ident, Pattern, Span, Stmt, StructMember, TypeExpr};

/// The decorators and keywords in front of a declaration.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Modifiers {
    pub decorators: Vec<Decorator>,
    pub export: bool,
    /// `export default`; `export` is then set too.
    pub default: bool,
    pub declare: bool,
    pub access: Option<Access>,
    pub is_static: bool,
    pub is_abstract: bool,
    pub readonly: bool,
    pub is_override: bool,
}

impl Modifiers {
    pub fn decorator(&self, name: &str) -> Option<&Decorator> {
        self.decorators.iter().find(|decorator| decorator.name == name)
    }

    pub fn has(&self, name: &str) -> bool {
        self.decorator(name).is_some()
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Access {
    Public,
    Protected,
    Private,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Decorator {
    /// Dotted, without the `@`: `inline`, `operator.prefix`, `external.js`.
    pub name: String,
    pub args: Vec<Expr>,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum VariableKind {
    Var,
    Let,
    /// *Strict.* `let mut`.
    LetMut,
    Const,
}

#[derive(Clone, Debug, PartialEq)]
pub struct VariableDecl {
    pub modifiers: Modifiers,
    pub kind: VariableKind,
    pub declarators: Vec<Declarator>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Declarator {
    pub pattern: Pattern,
    /// `let x!: T`.
    pub definite: bool,
    pub ty: Option<TypeExpr>,
    pub init: Option<Expr>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TypeParam {
    pub name: Ident,
    /// `T extends U`; in strict mode also `T: U`.
    pub bound: Option<TypeExpr>,
    pub default: Option<TypeExpr>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Param {
    /// `access` or `readonly` makes a constructor's parameter a field.
    pub modifiers: Modifiers,
    pub pattern: Pattern,
    pub ty: Option<TypeExpr>,
    pub default: Option<Expr>,
    /// `x?: T`
    pub optional: bool,
    /// `...x`
    pub rest: bool,
    /// *Strict.* `mut x: T`.
    pub mutable: bool,
    /// *Strict.* The `by` of `(by) k: float`.
    pub label: Option<Ident>,
    pub span: Span,
}

/// A leading `this` parameter. Only strict mode may leave out its type, or write `mut this`.
#[derive(Clone, Debug, PartialEq)]
pub struct ThisParam {
    pub ty: Option<TypeExpr>,
    pub mutable: bool,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum FunctionKind {
    /// A declaration or a `function` expression.
    Function,
    Arrow,
    Method,
    Getter,
    Setter,
    Constructor,
}

#[derive(Clone, Debug, PartialEq)]
pub enum FunctionBody {
    Block(Vec<Stmt>),
    Expr(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub struct FunctionDecl {
    pub modifiers: Modifiers,
    pub kind: FunctionKind,
    /// Empty when the function has no name. A computed name is kept as written: `[Symbol.iterator]`.
    pub name: Ident,
    pub type_params: Vec<TypeParam>,
    pub this: Option<ThisParam>,
    pub params: Vec<Param>,
    pub result: Option<TypeExpr>,
    pub body: Option<FunctionBody>,
    /// `async` in both modes; the rest in strict mode.
    pub qualifiers: FunctionQualifiers,
    pub generator: bool,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ClassDecl {
    pub modifiers: Modifiers,
    pub is_interface: bool,
    /// Empty when the class has no name.
    pub name: Ident,
    pub type_params: Vec<TypeParam>,
    /// Always `None` for an interface, whose bases are in `implements`.
    pub extends: Option<TypeExpr>,
    pub implements: Vec<TypeExpr>,
    pub members: Vec<ClassMember>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ClassMember {
    Field(Box<FieldDecl>),
    Method(Box<FunctionDecl>),
    /// `[key: number]: T`
    IndexSignature {
        key: Box<TypeExpr>,
        value: Box<TypeExpr>,
        span: Span,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct FieldDecl {
    pub modifiers: Modifiers,
    pub name: Ident,
    /// `x?: T`
    pub optional: bool,
    /// `x!: T`
    pub definite: bool,
    pub ty: Option<TypeExpr>,
    pub init: Option<Expr>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct EnumDecl {
    pub modifiers: Modifiers,
    pub is_const: bool,
    pub name: Ident,
    pub members: Vec<(Ident, Option<Expr>)>,
}

/// `namespace a.b { … }` is parsed as `namespace a { export namespace b { … } }`.
#[derive(Clone, Debug, PartialEq)]
pub struct NamespaceDecl {
    pub modifiers: Modifiers,
    pub name: Ident,
    pub body: Vec<Stmt>,
}

#[derive(Clone, Debug, PartialEq)]
pub struct TypeAliasDecl {
    pub modifiers: Modifiers,
    pub name: Ident,
    pub type_params: Vec<TypeParam>,
    pub ty: TypeExpr,
}

/// The quoted path of an import or export.
#[derive(Clone, Debug, PartialEq)]
pub struct ModulePath {
    pub path: String,
    pub span: Span,
}

/// `name as alias`. Without `as` the two are equal.
#[derive(Clone, Debug, PartialEq)]
pub struct Renaming {
    pub name: Ident,
    pub alias: Ident,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Import {
    /// A default import is the name `default` with an alias.
    pub names: Vec<Renaming>,
    /// `* as ns`
    pub namespace: Option<Ident>,
    pub from: ModulePath,
}

/// An export that is not a modifier of a declaration.
#[derive(Clone, Debug, PartialEq)]
pub enum Export {
    /// `export { a as b } [from "…"]`. `export default a` and `export import b = a` come out as this too.
    Names { names: Vec<Renaming>, from: Option<ModulePath> },
    /// `export * [as ns] from "…"`
    All { alias: Option<Ident>, from: ModulePath },
}

/// *Strict.* `type P<T> { x: float, y: float = 0.0 }`
#[derive(Clone, Debug, PartialEq)]
pub struct StructDecl {
    pub modifiers: Modifiers,
    pub name: Ident,
    pub type_params: Vec<TypeParam>,
    pub members: Vec<StructMember>,
}

/// *Strict.* `trait T : Base { function area(this): float; }`
#[derive(Clone, Debug, PartialEq)]
pub struct TraitDecl {
    pub modifiers: Modifiers,
    pub name: Ident,
    pub type_params: Vec<TypeParam>,
    pub bases: Vec<TypeExpr>,
    pub functions: Vec<FunctionDecl>,
}

/// *Strict.* `impl<T> A<T> : Trait { … }` or `impl A { … }`.
#[derive(Clone, Debug, PartialEq)]
pub struct ImplDecl {
    pub type_params: Vec<TypeParam>,
    pub target: TypeExpr,
    pub of_trait: Option<TypeExpr>,
    pub functions: Vec<FunctionDecl>,
}
