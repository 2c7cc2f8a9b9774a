//! Expressions and binding patterns.

use super::{ClassDecl, FunctionDecl, Ident, Span, TypeExpr, Utf16};

#[derive(Clone, Debug, PartialEq)]
pub struct Expr {
    pub kind: ExprKind,
    pub span: Span,
}

#[derive(Clone, Debug, PartialEq)]
pub enum ExprKind {
    /// Any radix, with or without the `n` suffix. A minus sign is a unary operator.
    Int(u128),
    Float(f64),
    Bool(bool),
    String(Utf16),
    /// `strings` has one more element than `parts`. `raw` holds the strings with escapes unresolved.
    Template {
        tag: Option<Box<Expr>>,
        strings: Vec<Utf16>,
        raw: Vec<Utf16>,
        parts: Vec<Expr>,
    },
    Regex {
        pattern: String,
        flags: String,
    },
    Null,
    This,
    Super,
    Name(String),
    /// Elements may be [`ExprKind::Spread`] or [`ExprKind::Hole`].
    Array(Vec<Expr>),
    /// The gap in `[1, , 2]`.
    Hole,
    /// `...e`, in an array literal or an argument list.
    Spread(Box<Expr>),
    Object(Vec<Property>),
    /// A function expression or an arrow.
    Function(Box<FunctionDecl>),
    Class(Box<ClassDecl>),
    Paren(Box<Expr>),
    /// `a.b`, or `a?.b` when `optional`. In strict mode the name may be digits: `s.0`.
    Member {
        object: Box<Expr>,
        name: Ident,
        optional: bool,
    },
    Index {
        object: Box<Expr>,
        index: Box<Expr>,
        optional: bool,
    },
    Call {
        callee: Box<Expr>,
        type_args: Vec<TypeExpr>,
        args: Vec<Expr>,
        optional: bool,
    },
    /// Wraps a whole postfix chain that holds a `?.`: this is how far the short circuit reaches.
    OptionalChain(Box<Expr>),
    /// `class` is a [`super::TypeKind::Named`], with its type arguments. `new this()` has the path `this`.
    New {
        class: TypeExpr,
        args: Vec<Expr>,
    },
    Unary {
        op: UnaryOp,
        operand: Box<Expr>,
    },
    /// `++` and `--`.
    Update {
        increment: bool,
        prefix: bool,
        target: Box<Expr>,
    },
    Binary {
        op: BinaryOp,
        left: Box<Expr>,
        right: Box<Expr>,
    },
    /// `a = b`, or `a op= b`. A destructuring target is an array or object literal.
    Assign {
        op: Option<BinaryOp>,
        target: Box<Expr>,
        value: Box<Expr>,
    },
    Conditional {
        condition: Box<Expr>,
        then: Box<Expr>,
        otherwise: Box<Expr>,
    },
    Comma(Vec<Expr>),
    /// `<T>e`, `e as T`, and in strict mode `e as? T` and `e as! T`.
    Cast {
        kind: CastKind,
        operand: Box<Expr>,
        to: TypeExpr,
    },
    /// `e as const`.
    AsConst(Box<Expr>),
    /// `e!`.
    NonNull(Box<Expr>),
    InstanceOf {
        operand: Box<Expr>,
        class: TypeExpr,
    },

    /// *Strict.* `'é'`.
    Char(char),
    /// *Strict.* `'name` or `'(name)`.
    Symbol(String),
    /// *Strict.* `nil`.
    Nil,
    /// *Strict.* `()`, `(a,)`, `(1, 2.0, n: 3)`. Named members are [`ExprKind::Named`].
    Struct(Vec<Expr>),
    /// *Strict.* `P { x: 1.0 }`. `P(x: 1.0)` is a [`ExprKind::Call`].
    Construct {
        ty: TypeExpr,
        members: Vec<Property>,
    },
    /// *Strict.* `name: e`, in a struct or an argument list.
    Named {
        name: Ident,
        value: Box<Expr>,
    },
    /// *Strict.* `["a": 1]`, `[:]`.
    Dictionary(Vec<(Expr, Expr)>),
    /// *Strict.* `e is T`.
    Is {
        operand: Box<Expr>,
        ty: TypeExpr,
    },
}

/// `name: value` in an object literal. The shorthand `{ a }` has the value `a`, and `...a` has the name
/// `...` and an [`ExprKind::Spread`].
#[derive(Clone, Debug, PartialEq)]
pub struct Property {
    pub name: Ident,
    pub value: Expr,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CastKind {
    Plain,
    /// `as?`
    Optional,
    /// `as!`
    Forced,
    /// `satisfies`
    Satisfies,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnaryOp {
    Plus,
    Minus,
    Not,
    BitNot,
    TypeOf,
    Void,
    Delete,
    Await,
    Yield,
    /// *Strict.* `some e`.
    Some,
    /// *Strict.* `try e`.
    Try,
    /// *Strict.* `&e`.
    Ref,
    /// *Strict.* `&mut e`.
    RefMut,
    /// *Strict.* `*e`.
    Deref,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    Div,
    Rem,
    Pow,
    Shl,
    Shr,
    /// `>>>`
    ShrUnsigned,
    BitAnd,
    BitOr,
    BitXor,
    /// `==`, and in strict mode `===` too.
    Eq,
    /// `!=`, and in strict mode `!==` too.
    Ne,
    /// `===`, which tells `null` from `undefined`.
    Same,
    /// `!==`
    NotSame,
    Lt,
    Le,
    Gt,
    Ge,
    And,
    Or,
    /// `??`
    Coalesce,
    In,
}

/// What a declaration binds.
#[derive(Clone, Debug, PartialEq)]
pub enum Pattern {
    Name(Ident),
    /// `[a, , b = 1, ...rest]`
    Array {
        elements: Vec<Option<PatternElement>>,
        rest: Option<Box<Pattern>>,
        span: Span,
    },
    /// `{ a, b: c = 1, ...rest }`
    Object {
        properties: Vec<(Ident, PatternElement)>,
        rest: Option<Box<Pattern>>,
        span: Span,
    },
}

#[derive(Clone, Debug, PartialEq)]
pub struct PatternElement {
    pub pattern: Pattern,
    pub default: Option<Expr>,
}

impl Pattern {
    pub fn span(&self) -> Span {
        match self {
            Pattern::Name(name) => name.span,
            Pattern::Array { span, .. } | Pattern::Object { span, .. } => *span,
        }
    }
}
