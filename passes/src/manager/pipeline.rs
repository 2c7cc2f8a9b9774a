//! Pipelines and their text: `module(inline,func(canonicalize,cse,egraph{iterations=8}))`.

use super::{Error, Pass};
use crate::Registry;
use std::fmt;

/// A pass with a value for each of its options.
#[derive(Clone, Debug)]
pub struct Invocation {
    pub pass: Pass,
    pub options: Vec<u64>,
}

#[derive(Clone, Debug)]
pub enum Step {
    Module(Invocation),
    /// All of these run on one function before any runs on the next.
    Functions(Vec<Invocation>),
}

#[derive(Clone, Debug, Default)]
pub struct Pipeline {
    pub steps: Vec<Step>,
}

impl Pipeline {
    /// The outer `module(…)` may be left out, and so may `func(…)` around one function pass.
    pub fn parse(text: &str, registry: &Registry) -> Result<Pipeline, Error> {
        let mut parser = Parser { text, rest: text, registry };
        let mut steps = Vec::new();
        let wrapped = parser.opens("module");
        parser.list(wrapped.then_some(')'), |parser| {
            steps.push(parser.step()?);
            Ok(())
        })?;
        if !parser.at_end() {
            return Err(parser.error("expected the end"));
        }
        Ok(Pipeline { steps })
    }
}

struct Parser<'a> {
    text: &'a str,
    rest: &'a str,
    registry: &'a Registry,
}

impl<'a> Parser<'a> {
    fn error(&self, message: impl fmt::Display) -> Error {
        let column = self.text[..self.text.len() - self.rest.trim_start().len()].chars().count() + 1;
        Error::new(format!("in the pass pipeline at column {column}: {message}"))
    }

    fn at_end(&self) -> bool {
        self.rest.trim().is_empty()
    }

    fn eat(&mut self, token: char) -> bool {
        self.rest.trim_start().strip_prefix(token).map(|rest| self.rest = rest).is_some()
    }

    fn peek_word(&self) -> &'a str {
        let rest = self.rest.trim_start();
        &rest[..rest.find(|c: char| !c.is_ascii_alphanumeric() && c != '-' && c != '_').unwrap_or(rest.len())]
    }

    fn skip_word(&mut self) {
        self.rest = &self.rest.trim_start()[self.peek_word().len()..];
    }

    /// Takes `keyword(`, if that is next.
    fn opens(&mut self, keyword: &str) -> bool {
        let after = self.rest.trim_start().strip_prefix(keyword).and_then(|rest| rest.trim_start().strip_prefix('('));
        after.map(|rest| self.rest = rest).is_some()
    }

    /// Items between commas, up to `close` or else to the end.
    fn list(&mut self, close: Option<char>, mut item: impl FnMut(&mut Self) -> Result<(), Error>) -> Result<(), Error> {
        let closed = |parser: &mut Self| match close {
            Some(close) => parser.eat(close),
            None => parser.at_end(),
        };
        while !closed(self) {
            item(self)?;
            if closed(self) {
                break;
            }
            if !self.eat(',') {
                return Err(self.error(close.map_or("expected `,`".into(), |c| format!("expected `,` or `{c}`"))));
            }
        }
        Ok(())
    }

    fn step(&mut self) -> Result<Step, Error> {
        if !self.opens("func") {
            let invocation = self.invocation(false)?;
            let per_function = invocation.pass.is_function_pass();
            return Ok(if per_function { Step::Functions(vec![invocation]) } else { Step::Module(invocation) });
        }
        let mut group = Vec::new();
        self.list(Some(')'), |parser| {
            group.push(parser.invocation(true)?);
            Ok(())
        })?;
        Ok(Step::Functions(group))
    }

    fn invocation(&mut self, in_function: bool) -> Result<Invocation, Error> {
        let name = self.peek_word();
        let pass = match self.registry.find(name) {
            Some(pass) => *pass,
            None if name.is_empty() => return Err(self.error("expected the name of a pass")),
            None => return Err(self.error(format!("there is no pass `{name}`; --list-passes names them all"))),
        };
        if in_function && !pass.is_function_pass() {
            return Err(self.error(format!("`{name}` works on the whole module, so it cannot stand in `func(…)`")));
        }
        self.skip_word();
        let mut options: Vec<u64> = pass.options.iter().map(|option| option.default).collect();
        if self.eat('{') {
            self.list(Some('}'), |parser| parser.option(&pass, &mut options))?;
        }
        Ok(Invocation { pass, options })
    }

    fn option(&mut self, pass: &Pass, values: &mut [u64]) -> Result<(), Error> {
        let name = self.peek_word();
        let Some(index) = pass.options.iter().position(|option| option.name == name) else {
            let names: Vec<_> = pass.options.iter().map(|option| option.name).collect();
            let known = if names.is_empty() { "none".into() } else { names.join(", ") };
            return Err(self.error(format!("`{}` has no option `{name}`; it has {known}", pass.name)));
        };
        self.skip_word();
        if !self.eat('=') {
            return Err(self.error("expected `=`"));
        }
        values[index] = match self.peek_word() {
            "true" => 1,
            "false" => 0,
            word => word.parse::<u32>().map_err(|_| self.error("expected a 32-bit number, `true` or `false`"))?.into(),
        };
        self.skip_word();
        Ok(())
    }
}

fn join(items: impl Iterator<Item = impl ToString>) -> String {
    items.map(|item| item.to_string()).collect::<Vec<_>>().join(",")
}

impl fmt::Display for Invocation {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        let set = self.pass.options.iter().zip(&self.options).filter(|(option, value)| option.default != **value);
        match join(set.map(|(option, value)| format!("{}={value}", option.name))) {
            options if options.is_empty() => f.write_str(self.pass.name),
            options => write!(f, "{}{{{options}}}", self.pass.name),
        }
    }
}

impl fmt::Display for Step {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Step::Module(invocation) => invocation.fmt(f),
            Step::Functions(group) => write!(f, "func({})", join(group.iter())),
        }
    }
}

impl fmt::Display for Pipeline {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        write!(f, "module({})", join(self.steps.iter()))
    }
}
