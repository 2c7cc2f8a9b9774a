//! Statements. Declarations are statements too.

use super::{
    ClassDecl, EnumDecl, Export, Expr, FunctionDecl, Ident, ImplDecl, Import, NamespaceDecl, Pattern, Span, StructDecl,
    TraitDecl, TypeAliasDecl, TypeExpr, VariableDecl,
};

#[derive(Clone, Debug, PartialEq)]
pub struct Stmt {
    pub kind: StmtKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum StmtKind {
    Empty,
    Expr(Expr),
    Block(Vec<Stmt>),
    /// `if (a) x else if (b) y else z` is one node with two branches, so a long chain is not deep.
    If {
        branches: Vec<(Expr, Stmt)>,
        otherwise: Option<Box<Stmt>>,
    },
    While {
        condition: Expr,
        body: Box<Stmt>,
    },
    DoWhile {
        body: Box<Stmt>,
        condition: Expr,
    },
    /// `init` is a [`StmtKind::Variable`] or a [`StmtKind::Expr`].
    For {
        init: Option<Box<Stmt>>,
        condition: Option<Expr>,
        step: Option<Expr>,
        body: Box<Stmt>,
    },
    /// `for (… of e)`, or `for (… in e)` when `keys`.
    ForOf {
        binding: ForBinding,
        keys: bool,
        iterable: Expr,
        body: Box<Stmt>,
    },
    Switch {
        value: Expr,
        cases: Vec<SwitchCase>,
    },
    Labelled {
        label: Ident,
        body: Box<Stmt>,
    },
    Break(Option<Ident>),
    Continue(Option<Ident>),
    Return(Option<Expr>),
    Throw(Expr),
    Try {
        body: Vec<Stmt>,
        catch: Option<Catch>,
        finally: Option<Vec<Stmt>>,
    },

    Variable(VariableDecl),
    Function(Box<FunctionDecl>),
    /// A class or an interface.
    Class(Box<ClassDecl>),
    Enum(EnumDecl),
    Namespace(NamespaceDecl),
    TypeAlias(Box<TypeAliasDecl>),
    Import(Import),
    Export(Export),
    /// `module "name";`: the module from which the `declare`s after it are imported.
    Module(String),

    /// *Strict.* `type P { x: float }`.
    Struct(StructDecl),
    /// *Strict.*
    Trait(TraitDecl),
    /// *Strict.*
    Impl(Box<ImplDecl>),
}

#[derive(Clone, Debug, PartialEq)]
pub enum ForBinding {
    /// One declarator, with no initializer.
    Declare(VariableDecl),
    Assign(Expr),
}

#[derive(Clone, Debug, PartialEq)]
pub struct SwitchCase {
    /// `None` for `default`.
    pub label: Option<Expr>,
    pub body: Vec<Stmt>,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub struct Catch {
    pub binding: Option<Pattern>,
    pub ty: Option<TypeExpr>,
    pub body: Vec<Stmt>,
}
