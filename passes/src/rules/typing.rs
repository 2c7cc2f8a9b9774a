//! Gives every part of a rule its type. What neither an operation nor an annotation settles has the rule's own type.

use super::parse::{Expression, Form, Line};
use super::{Mistake, Operator, Rule, Sort, Term, Variable};
use asx_ir::{Const, Conversion};

struct Typer {
    default: Sort,
    variables: Vec<Variable>,
    /// Only the left side brings in variables.
    may_bind: bool,
}

pub fn instantiate(line: &Line, sort: Sort, file: &str, number: usize) -> Result<Rule, Mistake> {
    let mut typer = Typer { default: sort, variables: Vec::new(), may_bind: true };
    let result = typer.known(&line.left).unwrap_or(sort);
    let left = typer.check(&line.left, result)?;
    if !matches!(left, Term::Apply(..)) {
        return Err(Mistake(
            line.left.column,
            "the left side must be an operation on at least one variable".to_owned(),
        ));
    }
    typer.may_bind = false;
    let right = typer.check(&line.right, result)?;
    let conditions =
        line.conditions.iter().map(|condition| typer.check(condition, Sort::I32)).collect::<Result<_, _>>()?;
    let (name, file) = (line.name.to_owned(), file.to_owned());
    Ok(Rule { name, file, line: number, sort, variables: typer.variables, left, right, conditions })
}

/// The types that a conversion takes and gives.
fn conversions(conversion: Conversion) -> &'static [(Sort, Sort)] {
    use Conversion::*;
    use Sort::*;
    match conversion {
        Wrap => &[(I64, I32)],
        ExtendS | ExtendU => &[(I32, I64)],
        TruncS | TruncU | TruncSatS | TruncSatU => &[(F32, I32), (F32, I64), (F64, I32), (F64, I64)],
        ConvertS | ConvertU => &[(I32, F32), (I32, F64), (I64, F32), (I64, F64)],
        Promote => &[(F32, F64)],
        Demote => &[(F64, F32)],
        Reinterpret => &[(I32, F32), (I64, F64), (F32, I32), (F64, I64)],
    }
}

impl Typer {
    /// The type that the expression has wherever it stands.
    fn known(&self, expression: &Expression) -> Option<Sort> {
        expression.sort.or_else(|| match &expression.form {
            Form::Word(word) => {
                self.variables.iter().find(|variable| variable.name == *word).map(|variable| variable.sort)
            }
            Form::Apply(Operator::Compare(_), _) => Some(Sort::I32),
            Form::Apply(Operator::Vector(_), _) => Some(Sort::V128),
            Form::Apply(Operator::Select, operands) => self.first_known(&operands[1..]),
            Form::Apply(Operator::Convert(conversion), _) => match conversions(*conversion) {
                &[(_, to)] => Some(to),
                _ => None,
            },
            Form::Apply(_, operands) => self.first_known(operands),
        })
    }

    fn first_known(&self, expressions: &[Expression]) -> Option<Sort> {
        expressions.iter().find_map(|expression| self.known(expression))
    }

    fn check(&mut self, expression: &Expression, sort: Sort) -> Result<Term, Mistake> {
        let mistake = |message: String| Mistake(expression.column, message);
        if let Some(known) = self.known(expression).filter(|&known| known != sort) {
            return Err(mistake(format!("this is {} where {} is needed", known.name(), sort.name())));
        }
        let (operator, operands) = match &expression.form {
            Form::Word(word) => return self.word(word, sort).map_err(mistake),
            Form::Apply(operator, operands) => (*operator, operands),
        };
        let sorts = self.operand_sorts(operator, operands, sort).map_err(mistake)?;
        let terms = operands
            .iter()
            .zip(sorts)
            .map(|(operand, sort)| self.check(operand, sort))
            .collect::<Result<Vec<_>, _>>()?;
        let constant = |term: &Term| if let Term::Constant(constant) = term { Some(*constant) } else { None };
        let folded = terms
            .iter()
            .map(constant)
            .collect::<Option<Vec<_>>>()
            .and_then(|constants| operator.fold(sort, &constants));
        Ok(folded.map_or(Term::Apply(operator, sort, terms), Term::Constant))
    }

    fn operand_sorts(&self, operator: Operator, operands: &[Expression], result: Sort) -> Result<Vec<Sort>, String> {
        let name = operator.name();
        let on_numbers = |is_float: bool, sort: Sort| {
            let fits = if is_float { sort.ty().is_float() } else { sort.ty().is_int() };
            if fits {
                Ok(vec![sort; operands.len()])
            } else {
                Err(format!("`{name}` does not work on {}", sort.name()))
            }
        };
        match operator {
            Operator::Unary(op) => on_numbers(op.is_float(), result),
            Operator::Binary(op) => on_numbers(op.is_float(), result),
            Operator::Compare(op) if result == Sort::I32 => {
                on_numbers(op.is_float(), self.first_known(operands).unwrap_or(self.default))
            }
            Operator::Select => Ok(vec![Sort::I32, result, result]),
            Operator::Vector(_) if result == Sort::V128 => Ok(operator.vector_params()),
            Operator::Convert(op) if conversions(op).iter().any(|&(_, to)| to == result) => {
                let sources: Vec<Sort> = conversions(op).iter().filter(|it| it.1 == result).map(|it| it.0).collect();
                match (&sources[..], self.known(&operands[0])) {
                    (&[only], _) => Ok(vec![only]),
                    (_, known) if sources.contains(&known.unwrap_or(self.default)) => {
                        Ok(vec![known.unwrap_or(self.default)])
                    }
                    (_, Some(known)) => Err(format!("`{name}` does not work on {}", known.name())),
                    (_, None) => Err(format!("the operand of `{name}` needs a type, as in `x:{}`", sources[0].name())),
                }
            }
            _ => Err(format!("`{name}` does not give {}", result.name())),
        }
    }

    fn word(&mut self, word: &str, sort: Sort) -> Result<Term, String> {
        let name = word.strip_prefix('#').unwrap_or(word);
        let is_name = name.starts_with(|first: char| first.is_ascii_alphabetic())
            && name.chars().all(|character| character.is_ascii_alphanumeric() || character == '_');
        if !is_name || ["bits", "min", "max", "nan", "inf"].contains(&word) {
            return literal(word, sort)
                .map(Term::Constant)
                .ok_or_else(|| format!("`{word}` is no {} constant", sort.name()));
        }
        match self.variables.iter().position(|variable| variable.name == word) {
            Some(number) if self.variables[number].sort == sort => Ok(Term::Variable(number)),
            Some(number) => {
                Err(format!("`{word}` is {} where {} is needed", self.variables[number].sort.name(), sort.name()))
            }
            None if self.may_bind => {
                self.variables.push(Variable { name: word.to_owned(), sort });
                Ok(Term::Variable(self.variables.len() - 1))
            }
            None => Err(format!("`{word}` does not occur on the left side")),
        }
    }
}

fn literal(word: &str, sort: Sort) -> Option<Const> {
    match sort {
        Sort::F32 => return word.parse().ok().map(Const::f32),
        Sort::F64 => return word.parse().ok().map(Const::f64),
        _ => {}
    }
    let (sign_bit, digits) = (1u128 << (sort.bits() - 1), word.strip_prefix('-').unwrap_or(word));
    let magnitude = match (word, digits.strip_prefix("0x")) {
        ("bits", _) => sort.bits().into(),
        ("min", _) => sign_bit,
        ("max", _) => sign_bit - 1,
        (_, Some(digits)) => u128::from_str_radix(digits, 16).ok()?,
        (_, None) => digits.parse().ok()?,
    };
    let is_negative = digits.len() < word.len();
    let limit = if is_negative { sign_bit } else { sign_bit - 1 + sign_bit };
    (magnitude <= limit).then(|| sort.constant(if is_negative { magnitude.wrapping_neg() } else { magnitude }))
}
