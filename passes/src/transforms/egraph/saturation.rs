//! Applies rules until none adds anything, or a limit is reached. No limit depends on time.

use super::language::{Graph, Head, Known, Node};
use crate::rules::{self, Rule, RuleError, Term};
use egg::{ENodeOrVar, Id, Language, Pattern, PatternAst, Searcher, Subst, Var};
use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

/// The most orders of commutative operands in which a left side is looked for.
const MAX_ORDERS: usize = 16;

/// A rule, ready for matching.
pub struct Rewrite {
    rule: Rule,
    root: <Node as Language>::Discriminant,
    patterns: Vec<Pattern<Node>>,
}

pub struct Limits {
    pub iterations: u64,
    pub nodes: usize,
}

#[derive(Default)]
pub struct Outcome<'a> {
    /// How often each rule taught the graph something new.
    pub fired: BTreeMap<&'a str, usize>,
    pub stop: &'static str,
}

type Files = Vec<(String, String)>;

/// The shipped rules and the user's. They are prepared once, not for each function.
pub fn rewrites(files: &Files) -> Result<Rc<[Rewrite]>, RuleError> {
    thread_local!(static LAST: RefCell<Option<(Files, Rc<[Rewrite]>)>> = const { RefCell::new(None) });
    LAST.with_borrow_mut(|last| {
        if let Some((_, rewrites)) = last.as_ref().filter(|(known, _)| known == files) {
            return Ok(rewrites.clone());
        }
        let mut all = rules::built_in();
        for (file, text) in files {
            all.extend(rules::parse(file, text)?);
        }
        Ok(last.insert((files.clone(), all.into_iter().map(Rewrite::new).collect())).1.clone())
    })
}

/// The term with the operands of its commutative operations in each order. Constants stay on the right, where the
/// graph has them.
fn orders(rule: &Rule, term: &Term) -> Vec<Term> {
    let Term::Apply(operator, sort, operands) = term else { return vec![term.clone()] };
    let is_constant = |term: &Term| match term {
        Term::Variable(number) => rule.variables[*number].is_constant(),
        _ => matches!(term, Term::Constant(_)),
    };
    let mut lists = vec![Vec::new()];
    for choices in operands.iter().map(|operand| orders(rule, operand)) {
        let longer = lists
            .iter()
            .flat_map(|list: &Vec<Term>| choices.iter().map(|it| [&list[..], std::slice::from_ref(it)].concat()));
        lists = longer.take(MAX_ORDERS).collect();
    }
    if operator.is_commutative() && !is_constant(&operands[1]) && operands[0] != operands[1] {
        lists.extend(lists.clone().into_iter().map(|list| list.into_iter().rev().collect()));
    }
    lists.into_iter().take(MAX_ORDERS).map(|operands| Term::Apply(*operator, *sort, operands)).collect()
}

fn add_to_pattern(pattern: &mut PatternAst<Node>, term: &Term) -> Id {
    let node = match term {
        Term::Variable(number) => ENodeOrVar::Var(Var::from_u32(*number as u32)),
        Term::Constant(constant) => ENodeOrVar::ENode(Node::constant(*constant)),
        Term::Apply(operator, sort, operands) => {
            let children = operands.iter().map(|operand| add_to_pattern(pattern, operand)).collect();
            ENodeOrVar::ENode(Node { head: Head::Apply(*operator), sort: *sort, children })
        }
    };
    pattern.add(node)
}

/// Adds the node, with a constant operand of a commutative operation on the right.
pub fn add_node(graph: &mut Graph, mut node: Node) -> Id {
    if matches!(node.head, Head::Apply(operator) if operator.is_commutative())
        && graph[node.children[0]].data.constant.is_some()
    {
        node.children.swap(0, 1);
    }
    graph.add(node)
}

fn bound(subst: &Subst, number: usize) -> Id {
    subst[Var::from_u32(number as u32)]
}

fn add_term(graph: &mut Graph, term: &Term, subst: &Subst) -> Id {
    match term {
        Term::Variable(number) => bound(subst, *number),
        Term::Constant(constant) => graph.add(Node::constant(*constant)),
        Term::Apply(operator, sort, operands) => {
            let children = operands.iter().map(|operand| add_term(graph, operand, subst)).collect();
            add_node(graph, Node { head: Head::Apply(*operator), sort: *sort, children })
        }
    }
}

/// `None` if the term may trap.
fn evaluate(graph: &Graph, term: &Term, subst: &Subst) -> Option<Known> {
    match term {
        Term::Variable(number) => Some(graph[bound(subst, *number)].data),
        Term::Constant(constant) => Some(Known::exactly(*constant)),
        Term::Apply(operator, sort, operands) => {
            let operands = operands.iter().map(|operand| evaluate(graph, operand, subst));
            let operands = operands.collect::<Option<smallvec::SmallVec<[Known; 3]>>>()?;
            let may_trap = matches!(operator, rules::Operator::Binary(op) if op.is_division())
                && (operands[1].interval.contains(0) || operands[1].interval.contains(-1));
            (!may_trap).then(|| Known::apply(*operator, *sort, &operands))
        }
    }
}

impl Rewrite {
    fn new(rule: Rule) -> Rewrite {
        let Term::Apply(operator, sort, _) = rule.left else { unreachable!("a left side is an operation") };
        let pattern = |term: &Term| {
            let mut pattern = PatternAst::default();
            add_to_pattern(&mut pattern, term);
            Pattern::new(pattern)
        };
        let patterns = orders(&rule, &rule.left).iter().map(pattern).collect();
        Rewrite { root: (Head::Apply(operator), sort), patterns, rule }
    }

    fn admits(&self, graph: &Graph, subst: &Subst) -> bool {
        let fits = |(number, variable): (usize, &rules::Variable)| {
            let known = &graph[bound(subst, number)].data;
            known.sort == variable.sort && (known.constant.is_some() || !variable.is_constant())
        };
        let holds = |condition| evaluate(graph, condition, subst).is_some_and(|known| !known.interval.contains(0));
        self.rule.variables.iter().enumerate().all(fits) && self.rule.conditions.iter().all(holds)
    }
}

pub fn saturate<'a>(graph: &mut Graph, rewrites: &'a [Rewrite], limits: &Limits) -> Outcome<'a> {
    let mut outcome = Outcome { stop: "iteration-limit", ..Outcome::default() };
    graph.rebuild();
    for _ in 0..limits.iterations {
        let mut matches = Vec::new();
        for rewrite in rewrites.iter().filter(|rewrite| graph.classes_for_op(&rewrite.root).is_some()) {
            for found in rewrite.patterns.iter().flat_map(|pattern| pattern.search_with_limit(graph, limits.nodes)) {
                let admitted = found.substs.into_iter().filter(|subst| rewrite.admits(graph, subst));
                matches.extend(admitted.map(|subst| (&rewrite.rule, found.eclass, subst)));
            }
        }
        let (mut has_grown, mut is_full) = (false, false);
        for (rule, class, subst) in matches {
            is_full = graph.nodes().len() > limits.nodes;
            if is_full {
                break;
            }
            let right = add_term(graph, &rule.right, &subst);
            if graph.union(class, right) {
                *outcome.fired.entry(&rule.name).or_default() += 1;
                has_grown = true;
            }
        }
        graph.rebuild();
        if is_full || !has_grown {
            outcome.stop = if is_full { "node-limit" } else { "saturated" };
            break;
        }
    }
    outcome
}
