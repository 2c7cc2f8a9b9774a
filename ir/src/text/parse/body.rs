//! Parses a function's blocks, regions and ops.

use super::{Parser, Result};
use crate::text::lexer::{Kind, Token};
use crate::{
    Block, BlockId, Body, Def, FuncId, Label, NoWrap, Op, OpId, OpKind, RegionId, Site, Successor, Type, Value,
    ValueData, Values, Var,
};
use rustc_hash::FxHashMap;
use smallvec::SmallVec;

/// A value or block by name. It may be used before it is defined.
struct Named<T> {
    id: T,
    first_use: Token,
    defined: bool,
}

/// A region whose `}` has not come yet.
struct Open {
    /// `None` for the function's own region.
    op: Option<OpId>,
    region: RegionId,
    block: BlockId,
}

pub(super) struct BodyParser<'p, 'a> {
    pub parser: &'p mut Parser<'a>,
    function: FuncId,
    body: Body,
    values: FxHashMap<&'a str, Named<Value>>,
    /// The values that are used but not yet defined, and so have no type.
    untyped: rustc_hash::FxHashSet<Value>,
    blocks: FxHashMap<&'a str, Named<BlockId>>,
    pub vars: FxHashMap<&'a str, Var>,
    pub var_types: FxHashMap<Var, Type>,
    pub labels: FxHashMap<&'a str, Label>,
}

impl<'p, 'a> BodyParser<'p, 'a> {
    pub fn new(parser: &'p mut Parser<'a>, function: FuncId) -> BodyParser<'p, 'a> {
        BodyParser {
            parser,
            function,
            body: Body::default(),
            values: FxHashMap::default(),
            untyped: Default::default(),
            blocks: FxHashMap::default(),
            vars: FxHashMap::default(),
            var_types: FxHashMap::default(),
            labels: FxHashMap::default(),
        }
    }

    /// Reads from after the function's `{` through its `}`.
    pub fn parse(mut self, params: &[(Token, Type)]) -> Result<Body> {
        let mut open = vec![self.open_region(None, Body::ROOT, params)?];
        while let Some(current) = open.last_mut() {
            if self.parser.peek().kind == Kind::Block {
                self.block_label(current)?;
            } else if self.parser.eat("}") {
                if let Some(op) = open.pop().and_then(|closed| closed.op)
                    && (self.parser.eat("else") || self.parser.eat("catch"))
                {
                    let params = self.parameters()?;
                    self.parser.expect("{")?;
                    open.push(self.add_region(op, &params)?);
                }
            } else {
                let op = self.op()?;
                self.body.blocks[current.block].ops.push(op);
                if self.parser.flag("{") {
                    open.push(self.add_region(op, &[])?);
                } else if !self.parser.sees("}") {
                    self.parser.end_of_line()?;
                }
            }
        }
        let values = self.values.values().map(|value| (value.defined, value.first_use));
        let names = values.chain(self.blocks.values().map(|block| (block.defined, block.first_use)));
        match names.filter(|&(defined, _)| !defined).map(|(_, token)| token).min_by_key(|token| token.start) {
            Some(token) => {
                Err(self.parser.error_at(token, format!("`{}` is not defined", self.parser.spelling(token))))
            }
            None => Ok(self.body),
        }
    }

    fn add_region(&mut self, op: OpId, params: &[(Token, Type)]) -> Result<Open> {
        let region = self.body.regions.push(Default::default());
        self.body.ops[op].regions.push(region);
        self.open_region(Some(op), region, params)
    }

    fn open_region(&mut self, op: Option<OpId>, region: RegionId, params: &[(Token, Type)]) -> Result<Open> {
        let block = self.body.add_block(region);
        self.parser.sites.push((Site::Block(self.function, block), self.parser.tokens[self.parser.at - 1]));
        self.add_parameters(block, params)?;
        Ok(Open { op, region, block })
    }

    fn parameters(&mut self) -> Result<Vec<(Token, Type)>> {
        if self.parser.sees("(") { self.parser.list("()", Parser::parameter) } else { Ok(Vec::new()) }
    }

    fn add_parameters(&mut self, block: BlockId, params: &[(Token, Type)]) -> Result<()> {
        for &(name, ty) in params {
            let value = self.define(name, ValueData { ty, def: Def::Param(block) })?;
            self.body.blocks[block].params.push(value);
        }
        Ok(())
    }

    fn block_label(&mut self, current: &mut Open) -> Result<()> {
        let token = self.parser.advance();
        // A label in front of a region's first op names its entry block.
        if self.body.regions[current.region].blocks == [current.block] && self.body.blocks[current.block].ops.is_empty()
        {
            let entry = Named { id: current.block, first_use: token, defined: false };
            self.blocks.entry(self.parser.spelling(token)).or_insert(entry);
        }
        let named = self.block(token);
        let block = named.id;
        if std::mem::replace(&mut named.defined, true) {
            return Err(self.defined_twice(token));
        }
        if block != current.block {
            self.body.regions[current.region].blocks.push(block);
            current.block = block;
        }
        self.parser.sites.push((Site::Block(self.function, block), token));
        let params = self.parameters()?;
        self.add_parameters(block, &params)?;
        self.parser.expect(":")
    }

    fn defined_twice(&self, token: Token) -> super::ParseError {
        self.parser.error_at(token, format!("`{}` is defined twice", self.parser.spelling(token)))
    }

    fn block(&mut self, token: Token) -> &mut Named<BlockId> {
        let fresh = || Named { id: self.body.blocks.push(Block::default()), first_use: token, defined: false };
        self.blocks.entry(self.parser.spelling(token)).or_insert_with(fresh)
    }

    fn define(&mut self, name: Token, data: ValueData) -> Result<Value> {
        if name.kind != Kind::Value {
            return Ok(self.body.values.push(data));
        }
        let fresh = || Named { id: self.body.values.push(data), first_use: name, defined: false };
        let named = self.values.entry(self.parser.spelling(name)).or_insert_with(fresh);
        let value = named.id;
        if std::mem::replace(&mut named.defined, true) {
            return Err(self.defined_twice(name));
        }
        self.untyped.remove(&value);
        self.body.values[value] = data;
        Ok(value)
    }

    fn operand(&mut self) -> Result<Value> {
        let token = self.parser.token(Kind::Value, "a value")?;
        let named = self.values.entry(self.parser.spelling(token)).or_insert_with(|| {
            let id = self.body.values.push(ValueData { ty: Type::I32, def: Def::Alias(self.body.values.next_key()) });
            self.untyped.insert(id);
            Named { id, first_use: token, defined: false }
        });
        Ok(named.id)
    }

    /// `(%a, %b)`, if the line goes on with a parenthesis.
    fn arguments(&mut self) -> Result<Values> {
        let mut values = Values::new();
        if self.parser.flag("(") && !self.parser.eat(")") {
            values.push(self.operand()?);
            while self.parser.eat(",") {
                values.push(self.operand()?);
            }
            self.parser.expect(")")?;
        }
        Ok(values)
    }

    fn operands(&mut self) -> Result<(Values, Vec<Successor>)> {
        let (mut operands, mut successors) = (Values::new(), Vec::new());
        let mut after_comma = self.parser.flag(",");
        loop {
            let next = self.parser.peek();
            match next.kind {
                _ if next.starts_line && !after_comma => break,
                Kind::Value if successors.is_empty() => operands.push(self.operand()?),
                Kind::Block => {
                    self.parser.advance();
                    successors.push(Successor { block: self.block(next).id, args: self.arguments()? });
                }
                _ if after_comma => return Err(self.parser.expected("a value or a block")),
                _ => break,
            }
            after_comma = self.parser.flag(",");
            if !after_comma {
                break;
            }
        }
        if successors.is_empty() {
            operands.extend(self.arguments()?);
        }
        Ok((operands, successors))
    }

    fn op(&mut self) -> Result<OpId> {
        let mut names = Vec::new();
        if self.parser.peek().kind == Kind::Value {
            names = self.parser.separated(|parser| parser.token(Kind::Value, "a value"))?;
            self.parser.expect("=")?;
        }
        let name = self.parser.token(Kind::Word, "an op")?;
        let mut no_wrap = NoWrap { signed: self.parser.flag("nsw"), unsigned: self.parser.flag("nuw") };
        no_wrap.signed |= self.parser.flag("nsw");
        let kind = self.kind(name)?;
        let (operands, successors) = self.operands()?;
        let types = if self.parser.flag(":") {
            self.parser.separated(Parser::ty)?
        } else {
            match self.result_types(&kind, &operands) {
                Some(types) => types,
                None if names.is_empty() => Vec::new(),
                None => {
                    let message = "the result's type does not follow from the op: add `: type`";
                    return Err(self.parser.error_at(name, message.to_owned()));
                }
            }
        };
        if !names.is_empty() && names.len() != types.len() {
            let message = format!("the op has {} results, but {} are named", types.len(), names.len());
            return Err(self.parser.error_at(name, message));
        }
        let location = self.parser.location(self.parser.module.functions[self.function].location)?;
        let id = self.body.ops.next_key();
        let mut results = Values::new();
        for (index, ty) in types.into_iter().enumerate() {
            results.push(self.define(*names.get(index).unwrap_or(&name), ValueData { ty, def: Def::Result(id) })?);
        }
        let end = self.parser.tokens[self.parser.at - 1].end;
        self.parser.sites.push((Site::Op(self.function, id), Token { end, ..name }));
        Ok(self.body.ops.push(Op { kind, operands, results, regions: SmallVec::new(), successors, no_wrap, location }))
    }

    /// The types of an op's results, where they follow from the op and from operands that are defined above.
    fn result_types(&self, kind: &OpKind, operands: &[Value]) -> Option<Vec<Type>> {
        let operand = |index: usize| {
            operands.get(index).filter(|value| !self.untyped.contains(value)).map(|&value| self.body.ty(value))
        };
        match *kind {
            OpKind::Get(var) => self.var_types.get(&var).map(|&ty| vec![ty]),
            OpKind::Unary(_) | OpKind::Binary(_) | OpKind::Range { .. } => operand(0).or(operand(1)).map(|ty| vec![ty]),
            OpKind::Select => operand(1).or(operand(2)).map(|ty| vec![ty]),
            _ => kind.fixed_results(&self.parser.module).map(SmallVec::into_vec),
        }
    }
}
