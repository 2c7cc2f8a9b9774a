//! The functions and constants that the compiler itself provides.

mod constants;
mod control;
mod instructions;
mod library;
mod memory;
mod numeric;
mod queries;
mod vectors;

pub use constants::is_constant;

use crate::prelude::*;

/// Names that only lead to others.
const GROUPS: &str = "memory memory.atomic atomic i31 i32.atomic i32.atomic.rmw i32.atomic.rmw8 i32.atomic.rmw16 \
    i64.atomic i64.atomic.rmw i64.atomic.rmw8 i64.atomic.rmw16 i64.atomic.rmw32";

/// The file of this module that handles a call.
enum Family {
    Conversion(Ty),
    Control,
    Instruction,
    Library,
    Memory,
    Numeric,
    Query,
    Vector,
}

fn listed(names: &str, name: &str) -> bool {
    names.split_whitespace().any(|listed| listed == name)
}

fn family(name: &str) -> Option<Family> {
    Some(match name {
        _ if let Some(ty) = Ty::named(name).filter(|ty| ty.is_number() && name != "number" && name != "boolean") => {
            Family::Conversion(ty)
        }
        _ if listed(control::NAMES, name) => Family::Control,
        _ if listed(queries::NAMES, name) => Family::Query,
        _ if listed(library::NAMES, name) => Family::Library,
        _ if numeric::parse(name).is_some() => Family::Numeric,
        _ if memory::is_known(name) => Family::Memory,
        _ if vectors::is_known(name) => Family::Vector,
        _ if instructions::is_known(name) => Family::Instruction,
        _ => return None,
    })
}

impl<'a> Checker<'a> {
    pub fn builtin(&mut self, name: &str) -> Option<ElementId> {
        if let Some(&known) = self.builtins.get(name) {
            return Some(known);
        }
        (is_constant(name) || listed(GROUPS, name) || family(name).is_some()).then(|| {
            let element = self.new_element(name, Meaning::Builtin(name.into()));
            self.builtins.insert(name.into(), element);
            element
        })
    }

    pub fn call_builtin(&mut self, name: &str, site: CallSite<'a>) -> Res<Val> {
        self.span = site.span;
        match family(name) {
            Some(Family::Conversion(ty)) => {
                self.expect_arguments(&site, 1, 1)?;
                self.expect_type_arguments::<0>(&site)?;
                let value = self.argument(site.args[0].clone(), Some(ty))?;
                self.cast(value, ty, site.span)
            }
            Some(Family::Control) => self.control_builtin(name, site),
            Some(Family::Instruction) => self.instruction_builtin(name, site),
            Some(Family::Library) => self.library_builtin(name, site),
            Some(Family::Memory) => self.memory_builtin(name, site),
            Some(Family::Numeric) => self.numeric_builtin(name, site),
            Some(Family::Query) => self.query_builtin(name, site),
            Some(Family::Vector) => self.vector_builtin(name, site),
            None => self.fail(site.span, format!("`{name}` cannot be called")),
        }
    }

    pub fn expect_arguments(&mut self, site: &CallSite<'a>, least: usize, most: usize) -> Res<()> {
        if (least..=most).contains(&site.args.len()) {
            Ok(())
        } else {
            self.wrong_argument_count(least, most, site.args.len(), site.span)
        }
    }

    fn expect_type_arguments<const COUNT: usize>(&mut self, site: &CallSite<'a>) -> Res<[Ty; COUNT]> {
        self.resolve_types(site.type_args)?.try_into().or_else(|given: Vec<Ty>| {
            let plural = if COUNT == 1 { "" } else { "s" };
            self.fail(site.span, format!("this takes {COUNT} type argument{plural}, not {}", given.len()))
        })
    }

    fn optional_type_argument(&mut self, site: &CallSite<'a>) -> Res<Option<Ty>> {
        if site.type_args.is_empty() { Ok(None) } else { self.expect_type_arguments(site).map(|[ty]| Some(ty)) }
    }

    fn argument_word(&mut self, site: &CallSite<'a>, index: usize, ty: Ty) -> Res<Word> {
        let value = self.argument_as(site.args[index].clone(), ty)?;
        self.span = site.span;
        Ok(self.word(&value))
    }

    /// An argument that must be a constant in `0..limit`.
    fn immediate(&mut self, arg: &Arg<'a>, what: &str, limit: u128) -> Res<u64> {
        let value = self.argument(arg.clone(), Some(Ty::USIZE))?;
        match self.integer_of(&value) {
            Some(number) if u128::try_from(number).is_ok_and(|number| number < limit) => Ok(number as u64),
            Some(number) => self.fail(arg.span(), format!("the {what} must be from 0 to {}, not {number}", limit - 1)),
            None => self.fail(arg.span(), format!("the {what} must be a constant integer")),
        }
    }
}
