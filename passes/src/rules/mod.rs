//! Rewrite rules for the e-graph: their text form, their types, and what must be proved of them.
//!
//! ```text
//! asx.rules 1
//! // NAME [TYPES] LEFT => RIGHT if CONDITION, …
//! shift-back [i32 i64] (shr_u (shl x #c) #c) => x if (le_u x (shr_u -1 #c))
//! ```
//!
//! `docs/rules.md` describes the format.

mod operator;
mod parse;
pub mod proof;
mod typing;

pub use operator::{Operator, Sort};

use asx_ir::Const;
use std::fmt;

/// The name and text of each file of shipped rules.
pub const BUILT_IN: &[(&str, &str)] = &[
    ("passes/rules/arithmetic.rules", include_str!("../../rules/arithmetic.rules")),
    ("passes/rules/bits.rules", include_str!("../../rules/bits.rules")),
    ("passes/rules/comparisons.rules", include_str!("../../rules/comparisons.rules")),
    ("passes/rules/conversions.rules", include_str!("../../rules/conversions.rules")),
    ("passes/rules/simd.rules", include_str!("../../rules/simd.rules")),
];

/// A well-typed expression.
#[derive(Clone, Debug, PartialEq)]
pub enum Term {
    /// The rule's variable of this number.
    Variable(usize),
    Constant(Const),
    Apply(Operator, Sort, Vec<Term>),
}

#[derive(Clone, Debug)]
pub struct Variable {
    /// One that starts with `#` stands only for constants.
    pub name: String,
    pub sort: Sort,
}

/// One line of a rule file, at one of its types.
#[derive(Clone, Debug)]
pub struct Rule {
    pub name: String,
    pub file: String,
    pub line: usize,
    pub sort: Sort,
    pub variables: Vec<Variable>,
    pub left: Term,
    pub right: Term,
    /// Each is an `i32` that must be known not to be zero.
    pub conditions: Vec<Term>,
}

/// Lines and columns count from 1.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct RuleError {
    pub file: String,
    pub line: usize,
    pub column: usize,
    pub message: String,
}

impl fmt::Display for RuleError {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "{}:{}:{}: {}", self.file, self.line, self.column, self.message)
    }
}

impl std::error::Error for RuleError {}

/// What is wrong at this column of the line.
struct Mistake(usize, String);

/// Reads one rule file. A line with several types gives a rule for each.
pub fn parse(file: &str, text: &str) -> Result<Vec<Rule>, RuleError> {
    let locate = |line, Mistake(column, message)| RuleError { file: file.to_owned(), line, column, message };
    let lines = (1..).zip(text.trim_start_matches('\u{feff}').lines());
    let mut lines = lines.map(|(number, line)| (number, parse::tokens(line))).filter(|(_, tokens)| !tokens.is_empty());
    let (number, header) = lines.next().unwrap_or((1, Vec::new()));
    parse::header(&header).map_err(|mistake| locate(number, mistake))?;
    let mut rules = Vec::new();
    let mut lines_by_name = rustc_hash::FxHashMap::default();
    for (number, tokens) in lines {
        let line = parse::line(&tokens).map_err(|mistake| locate(number, mistake))?;
        if let Some(first) = lines_by_name.insert(line.name, number) {
            return Err(locate(
                number,
                Mistake(tokens[0].column, format!("line {first} already has a rule `{}`", line.name)),
            ));
        }
        for &sort in &line.sorts {
            rules.push(typing::instantiate(&line, sort, file, number).map_err(|mistake| locate(number, mistake))?);
        }
    }
    Ok(rules)
}

/// The shipped rules.
pub fn built_in() -> Vec<Rule> {
    BUILT_IN.iter().flat_map(|(file, text)| parse(file, text).expect("the shipped rules are well formed")).collect()
}

impl Rule {
    pub fn sort_of(&self, term: &Term) -> Sort {
        match term {
            Term::Variable(number) => self.variables[*number].sort,
            Term::Constant(constant) => Sort::of(constant.ty()).expect("a rule's constants are numbers"),
            Term::Apply(_, sort, _) => *sort,
        }
    }
}

impl Variable {
    pub fn is_constant(&self) -> bool {
        self.name.starts_with('#')
    }
}
