//! Gives the flat list of an expression its shape, by precedence climbing.

use super::{Builder, Children, Pair, only_child, span};
use crate::MAX_HEIGHT;
use crate::ast::{BinaryOp, CastKind, Expr, ExprKind, Span, UnaryOp};
use crate::grammar::Rule;

const ASSIGNMENT: u8 = 1;
const CONDITIONAL: u8 = 2;
const RELATION: u8 = 10;

fn binary(text: &str) -> Option<(BinaryOp, u8)> {
    use BinaryOp::*;
    Some(match text {
        "??" => (Coalesce, 3),
        "||" => (Or, 4),
        "&&" => (And, 5),
        "|" => (BitOr, 6),
        "^" => (BitXor, 7),
        "&" => (BitAnd, 8),
        "==" => (Eq, 9),
        "!=" => (Ne, 9),
        "===" => (Same, 9),
        "!==" => (NotSame, 9),
        "<" => (Lt, RELATION),
        "<=" => (Le, RELATION),
        ">" => (Gt, RELATION),
        ">=" => (Ge, RELATION),
        "in" => (In, RELATION),
        "<<" => (Shl, 11),
        ">>" => (Shr, 11),
        ">>>" => (ShrUnsigned, 11),
        "+" => (Add, 12),
        "-" => (Sub, 12),
        "*" => (Mul, 13),
        "/" => (Div, 13),
        "%" => (Rem, 13),
        "**" => (Pow, 14),
        _ => return None,
    })
}

fn precedence(pair: &Pair) -> u8 {
    match pair.as_rule() {
        Rule::operator => binary(pair.as_str()).map_or(ASSIGNMENT, |(_, precedence)| precedence),
        Rule::conditional => CONDITIONAL,
        _ => RELATION,
    }
}

/// Stands in for what could not be built. A tree that holds one is never returned.
pub fn missing(span: Span) -> Expr {
    Expr { kind: ExprKind::Hole, span }
}

impl Builder {
    pub fn expression(&mut self, pair: Pair) -> Expr {
        let whole = span(&pair);
        self.nested(whole, |builder| builder.climb(&mut Children::of(pair), 0)).unwrap_or(missing(whole))
    }

    /// Expressions with commas between them.
    pub fn expressions(&mut self, pair: Pair) -> Expr {
        let whole = span(&pair);
        let mut children = Children::of(pair);
        let first = self.expression(children.required());
        if children.rule().is_none() {
            return first;
        }
        let items = std::iter::once(first).chain(children.map(|child| self.expression(child))).collect();
        self.comma(items, whole)
    }

    pub fn comma(&mut self, items: Vec<Expr>, span: Span) -> Expr {
        self.typescript_only(span, "comma operator", "write separate statements");
        Expr { kind: ExprKind::Comma(items), span }
    }

    /// Builds an expression whose height is counted apart from that of its siblings.
    fn measured(&mut self, list: &mut Children, build: impl FnOnce(&mut Builder, &mut Children) -> Expr) -> Expr {
        let here = list.next.as_ref().map(span).unwrap_or_default();
        self.check_height(self.pending / 2, here);
        if self.abandoned {
            return missing(here);
        }
        let siblings = std::mem::take(&mut self.height);
        self.pending += 1;
        let built = build(self, list);
        self.pending -= 1;
        self.height = self.height.max(siblings);
        built
    }

    fn check_height(&mut self, height: usize, at: Span) {
        if height > MAX_HEIGHT {
            let message = format!("this expression chains more than the limit of {MAX_HEIGHT} operators");
            self.abandon(Span { start: at.end, end: at.end }, message);
        }
    }

    /// A node on top of what was just built.
    pub fn raise(&mut self, kind: ExprKind, span: Span) -> Expr {
        self.height += 1;
        self.check_height(self.height, span);
        Expr { kind, span }
    }

    fn climb(&mut self, list: &mut Children, lowest: u8) -> Expr {
        self.measured(list, |builder, list| {
            let mut left = builder.unary(list);
            while !builder.abandoned && list.next.as_ref().is_some_and(|next| precedence(next) >= lowest) {
                left = builder.infix(left, list);
            }
            left
        })
    }

    fn infix(&mut self, left: Expr, list: &mut Children) -> Expr {
        let pair = list.required();
        let (start, mut end) = (left.span, span(&pair));
        let left = Box::new(left);
        let mut right = |builder: &mut Builder, lowest| {
            let right = builder.climb(list, lowest);
            end = right.span;
            Box::new(right)
        };
        self.knows_undefined |= pair.as_str().starts_with("??");
        let kind = match pair.as_rule() {
            Rule::operator => match binary(pair.as_str()) {
                Some((op, precedence)) => {
                    let op = match op {
                        BinaryOp::Same if self.is_strict() => BinaryOp::Eq,
                        BinaryOp::NotSame if self.is_strict() => BinaryOp::Ne,
                        op => op,
                    };
                    ExprKind::Binary { op, left, right: right(self, precedence + u8::from(op != BinaryOp::Pow)) }
                }
                None => {
                    let op = pair.as_str().strip_suffix('=').and_then(binary).map(|(op, _)| op);
                    ExprKind::Assign { op, target: left, value: right(self, ASSIGNMENT) }
                }
            },
            Rule::conditional => {
                let then = Box::new(self.expression(only_child(pair)));
                ExprKind::Conditional { condition: left, then, otherwise: right(self, ASSIGNMENT) }
            }
            Rule::cast => self.cast(left, pair),
            Rule::instance_test => ExprKind::InstanceOf { operand: left, class: self.ty(only_child(pair)) },
            Rule::is_test => {
                self.strict_only(end, "the operator `is`");
                ExprKind::Is { operand: left, ty: self.ty(only_child(pair)) }
            }
            _ => {
                self.abandon(end, "expected an operator or `;`: put the expression before this in parentheses".into());
                return *left;
            }
        };
        self.raise(kind, start.to(end))
    }

    fn cast(&mut self, operand: Box<Expr>, pair: Pair) -> ExprKind {
        let mut children = Children::of(pair);
        let keyword = children.required();
        let kind = match keyword.as_str() {
            "as?" => CastKind::Optional,
            "as!" => CastKind::Forced,
            "as" => CastKind::Plain,
            _ => CastKind::Satisfies,
        };
        if matches!(kind, CastKind::Optional | CastKind::Forced) {
            self.strict_only(span(&keyword), &format!("`{}`", keyword.as_str()));
        }
        match children.accept(Rule::const_keyword) {
            Some(_) => ExprKind::AsConst(operand),
            None => ExprKind::Cast { kind, operand, to: self.ty(children.required()) },
        }
    }

    fn unary(&mut self, list: &mut Children) -> Expr {
        let first = list.required();
        if !matches!(first.as_rule(), Rule::prefix | Rule::type_assertion) {
            let primary = self.primary(first);
            return self.suffixes(primary, list);
        }
        let mut operand = Box::new(self.measured(list, Builder::unary));
        let whole = span(&first).to(operand.span);
        let kind = match first.as_str() {
            _ if first.as_rule() == Rule::type_assertion => {
                ExprKind::Cast { kind: CastKind::Plain, operand, to: self.ty(only_child(first)) }
            }
            text @ ("++" | "--") => ExprKind::Update { increment: text == "++", prefix: true, target: operand },
            "async" => {
                if let ExprKind::Function(function) = &mut operand.kind {
                    function.qualifiers.is_async = true;
                } else {
                    self.error(whole, "`async` must stand before a function");
                }
                operand.kind
            }
            _ => ExprKind::Unary { op: self.unary_op(&first), operand },
        };
        self.raise(kind, whole)
    }

    fn unary_op(&mut self, pair: &Pair) -> UnaryOp {
        let op = match pair.as_str() {
            "+" => return UnaryOp::Plus,
            "-" => return UnaryOp::Minus,
            "!" => return UnaryOp::Not,
            "~" => return UnaryOp::BitNot,
            "typeof" => return UnaryOp::TypeOf,
            "void" => return UnaryOp::Void,
            "delete" => return UnaryOp::Delete,
            "await" => return UnaryOp::Await,
            "yield" | "yield*" => return UnaryOp::Yield,
            "some" => UnaryOp::Some,
            "try" => UnaryOp::Try,
            "&" => UnaryOp::Ref,
            "&mut" => UnaryOp::RefMut,
            _ => UnaryOp::Deref,
        };
        self.strict_only(span(pair), &format!("`{}` before an expression", pair.as_str()));
        op
    }
}
