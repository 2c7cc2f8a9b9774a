//! Types as they are written.

use super::{Access, Expr, Ident, Span};

#[derive(Clone, Debug, PartialEq)]
pub struct TypeExpr {
    pub kind: TypeKind,
    pub span: Span,
}

/// Parentheses around a type leave no node.
#[derive(Clone, Debug, PartialEq)]
pub enum TypeKind {
    /// `a.b.C<T>`. Keywords are names too: `void`, `this`, `never`, `any`, `self`, `_`.
    Named {
        path: Vec<Ident>,
        args: Vec<TypeExpr>,
    },
    Null,
    /// A string, boolean or number literal, perhaps negated. In strict mode also a symbol, and a constant
    /// expression that stands as a type argument: the `8` of `int<8>`.
    Literal(Box<Expr>),
    /// `T[]`; a leading `readonly` is dropped.
    Array(Box<TypeExpr>),
    /// `[A, B]`; the labels of `[x: A, y: B]` are dropped.
    Tuple(Vec<TypeExpr>),
    Union(Vec<TypeExpr>),
    Intersection(Vec<TypeExpr>),
    /// `(a: A) => R`, or in strict mode `(A) -> R`.
    Function(Box<FunctionType>),
    /// `{ a: A; b: B }`. `a?: A` has the type `A | undefined`, and a method the type of a function.
    Object(Vec<(Ident, TypeExpr)>),
    /// `typeof(e)`, or `typeof a.b`.
    TypeOf(Box<Expr>),
    /// `x is T`, as a function's result.
    Predicate {
        param: Ident,
        ty: Box<TypeExpr>,
    },
    /// `asserts x is T` or `asserts x`, as a function's result.
    Assertion {
        param: Ident,
        ty: Option<Box<TypeExpr>>,
    },
    /// `keyof T`
    KeyOf(Box<TypeExpr>),
    /// `T["a"]`, `T[number]`
    Indexed {
        object: Box<TypeExpr>,
        key: Box<TypeExpr>,
    },

    /// *Strict.* The argument of `int<0..=255>`. With `..` the upper bound is left out of the range.
    Range {
        low: Box<Expr>,
        high: Box<Expr>,
        inclusive: bool,
    },
    /// *Strict.* `T?`
    Optional(Box<TypeExpr>),
    /// *Strict.* `T[K]`
    Dictionary {
        value: Box<TypeExpr>,
        key: Box<TypeExpr>,
    },
    /// *Strict.* `()`, `(T,)`, `(int, name: string = "")`
    Struct(Vec<StructMember>),
    /// *Strict.* `T&` or `T mut&`
    Reference {
        target: Box<TypeExpr>,
        mutable: bool,
    },
    /// *Strict.* `T mut`
    Mut(Box<TypeExpr>),
    /// *Strict.* `T const`
    Const(Box<TypeExpr>),
    /// *Strict.* `class T`
    Opaque(Box<TypeExpr>),
    /// *Strict.* `impl T`, `impl _`
    Impl(Box<TypeExpr>),
    /// *Strict.* `dyn T`, `dyn _`, `dyn`
    Dyn(Option<Box<TypeExpr>>),
    /// *Strict.* `T !! E`
    Result {
        value: Box<TypeExpr>,
        error: Box<TypeExpr>,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct FunctionType {
    pub this: Option<TypeExpr>,
    pub params: Vec<ParamType>,
    pub qualifiers: FunctionQualifiers,
    pub result: TypeExpr,
}

#[derive(Clone, Debug, PartialEq)]
pub struct ParamType {
    pub name: Option<Ident>,
    /// *Strict.* The `by` of `(by) float`.
    pub label: Option<Ident>,
    pub ty: Option<TypeExpr>,
    pub optional: bool,
    pub rest: bool,
    pub mutable: bool,
    pub span: Span,
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct FunctionQualifiers {
    /// The `E` of `throw(E)`.
    pub throws: Option<Box<TypeExpr>>,
    pub is_async: bool,
    pub is_unsafe: bool,
    pub is_mut: bool,
    pub is_once: bool,
}

/// *Strict.* A positional member has no name.
#[derive(Clone, Debug, PartialEq)]
pub struct StructMember {
    pub access: Option<Access>,
    pub mutable: bool,
    pub name: Option<Ident>,
    pub ty: TypeExpr,
    pub default: Option<Expr>,
    pub span: Span,
}
