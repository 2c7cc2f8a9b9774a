//! Prints a function: its header, blocks, regions and ops.

use super::{Listing, Printer, flag, list, symbol};
use crate::text::defaults;
use crate::{BlockId, Body, Function, Label, Location, OpId, OpKind, RegionId, Value, Var};
use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;
use std::hash::Hash;

/// Deeper regions are indented no further, or the text would grow with the square of their depth.
const MAX_INDENT: usize = 32;

/// Numbers things in the order in which they are first asked for, or else by their ids.
struct Numbering<T>(Option<FxHashMap<T, usize>>);

impl<T: EntityRef + Hash> Numbering<T> {
    fn new(printer: Printer) -> Numbering<T> {
        Numbering(printer.renumbers.then(FxHashMap::default))
    }

    fn of(&mut self, item: T) -> usize {
        let Some(numbers) = &mut self.0 else { return item.index() };
        let next = numbers.len();
        *numbers.entry(item).or_insert(next)
    }
}

enum Step {
    /// A block, and whether it is the first of its region.
    Block(BlockId, bool),
    Op(OpId),
    /// The line between an op's regions, with the parameters of the one that follows.
    Between(OpId, RegionId),
    Close,
}

pub(super) struct BodyPrinter<'a> {
    pub printer: Printer<'a>,
    function: &'a Function,
    values: Numbering<Value>,
    blocks: Numbering<BlockId>,
    vars: Numbering<Var>,
    labels: Numbering<Label>,
}

/// What the text of `body` shows, in order, each with its depth.
fn steps(body: &Body) -> Vec<(usize, Step)> {
    let region = |region: RegionId, depth: usize| {
        body.regions[region].blocks.iter().enumerate().flat_map(move |(index, &block)| {
            let ops = body.blocks[block].ops.iter().map(move |&op| (depth + 1, Step::Op(op)));
            std::iter::once((depth, Step::Block(block, index == 0))).chain(ops)
        })
    };
    let mut steps = Vec::new();
    let mut seen = vec![false; body.regions.len()];
    let mut pending: Vec<_> = region(Body::ROOT, 0).rev().collect();
    while let Some((depth, step)) = pending.pop() {
        if let Step::Op(op) = step {
            let regions = &body.ops[op].regions;
            pending.extend(regions.first().map(|_| (depth, Step::Close)));
            for (index, &inner) in regions.iter().enumerate().rev() {
                if !std::mem::replace(&mut seen[inner.as_u32() as usize], true) {
                    pending.extend(region(inner, depth).rev());
                }
                pending.extend((index > 0).then_some((depth, Step::Between(op, inner))));
            }
        }
        steps.push((depth, step));
    }
    steps
}

impl<'a> Printer<'a> {
    pub(super) fn write_function(self, function: &'a Function, out: &mut Listing) {
        let Function { body, attributes, signature, .. } = function;
        let mut printer = BodyPrinter::new(self, function);
        let params = if body.is_empty() { self.types(signature.params.clone()) } else { printer.params(body.entry()) };
        let header = [
            format!("func {}({params}){}", symbol(&function.name), self.results(&signature.results)),
            flag(attributes.inline, "inline"),
            flag(attributes.no_inline, "noinline"),
            flag(attributes.cold, "cold"),
            flag(attributes.collects, "collects"),
            flag(attributes.library, "library"),
            self.import(function.import.as_ref(), || defaults::function_type(signature)),
            flag(body.is_empty() && function.import.is_none(), "bodyless"),
            self.location(function.location, Location::NONE),
            flag(!body.is_empty(), "{"),
        ];
        out.line(&header.concat(), function.location);
        for (depth, step) in steps(body) {
            let (text, location) = match step {
                Step::Block(_, true) => continue,
                Step::Block(block, false) => (printer.block_label(block), Location::NONE),
                Step::Op(op) => {
                    let opening = flag(!body.ops[op].regions.is_empty(), "{");
                    (printer.op_line(op) + &opening, body.ops[op].location)
                }
                Step::Between(op, region) => {
                    let word = if body.ops[op].kind == OpKind::Try { "catch" } else { "else" };
                    let params = body.regions[region].blocks.first().map(|&block| printer.params(block));
                    (format!("}} {word}{} {{", parenthesized(params.unwrap_or_default())), Location::NONE)
                }
                Step::Close => ("}".to_owned(), Location::NONE),
            };
            out.text.extend(std::iter::repeat_n("  ", depth.min(MAX_INDENT)));
            out.line(&text, location);
        }
        if !body.is_empty() {
            out.plain("}");
        }
    }
}

impl<'a> BodyPrinter<'a> {
    pub fn new(printer: Printer<'a>, function: &'a Function) -> BodyPrinter<'a> {
        let body = &function.body;
        let (values, blocks, vars, labels) =
            (Numbering::new(printer), Numbering::new(printer), Numbering::new(printer), Numbering::new(printer));
        let mut this = BodyPrinter { printer, function, values, blocks, vars, labels };
        for (_, step) in steps(body) {
            let defined: &[Value] = match step {
                Step::Block(block, _) => {
                    this.blocks.of(block);
                    &body.blocks[block].params
                }
                Step::Op(op) => {
                    match body.ops[op].kind {
                        OpKind::Declare { var, .. } => _ = this.vars.of(var),
                        OpKind::Block(label) | OpKind::Loop(label) => _ = this.labels.of(label),
                        _ => {}
                    }
                    &body.ops[op].results
                }
                Step::Between(..) | Step::Close => &[],
            };
            defined.iter().for_each(|&value| _ = this.values.of(value));
        }
        this
    }

    pub fn var(&mut self, var: Var) -> String {
        format!("${}", self.vars.of(var))
    }

    pub fn label(&mut self, label: Label) -> String {
        format!("!{}", self.labels.of(label))
    }

    fn values(&mut self, values: &[Value]) -> String {
        list(values.iter().map(|&value| format!("%{}", self.values.of(value))))
    }

    fn params(&mut self, block: BlockId) -> String {
        let body = &self.function.body;
        let param = |&param: &Value| format!("%{}: {}", self.values.of(param), self.printer.ty(body.ty(param)));
        list(body.blocks[block].params.iter().map(param))
    }

    fn block_label(&mut self, block: BlockId) -> String {
        format!("^{}{}:", self.blocks.of(block), parenthesized(self.params(block)))
    }

    pub fn block_lines(&mut self, block: BlockId) -> Vec<String> {
        let label = self.block_label(block);
        let ops = &self.function.body.blocks[block].ops;
        std::iter::once(label).chain(ops.iter().map(|&op| self.op_line(op))).collect()
    }

    pub fn op_line(&mut self, op: OpId) -> String {
        let body = &self.function.body;
        let op = &body.ops[op];
        let mut line = self.values(&op.results) + if op.results.is_empty() { "" } else { " = " };
        line += &op.kind.name();
        line += &(flag(op.no_wrap.signed, "nsw") + &flag(op.no_wrap.unsigned, "nuw"));
        line += &self.attributes(&op.kind);
        let mut operands = Vec::from_iter((!op.operands.is_empty()).then(|| self.values(&op.operands)));
        for successor in &op.successors {
            let args = parenthesized(self.values(&successor.args));
            operands.push(format!("^{}{args}", self.blocks.of(successor.block)));
        }
        line += &match op.kind {
            OpKind::Call(_) | OpKind::CallVirtual(_) => format!("({})", list(operands)),
            _ => flag(!operands.is_empty(), &list(operands)),
        };
        if !op.results.is_empty() {
            line += &format!(" : {}", self.printer.types(op.results.iter().map(|&result| body.ty(result))));
        }
        line + &self.printer.location(op.location, self.function.location) + &self.comment(&op.kind)
    }
}

fn parenthesized(text: String) -> String {
    if text.is_empty() { text } else { format!("({text})") }
}
