//! Programs over all of AssemblyScript's number types, arrays and classes, aimed at the optimizer.
//!
//! Each program uses a few types and a few [`Topic`]s, so that its values meet and alias each other. It ends because
//! a function calls only those before it, each loop has a bound, and [`Generator::repeats`] limits their product.

mod collections;
mod declarations;
mod extended;
mod kernels;
mod loops;
mod numbers;
mod places;
mod probes;
mod references;
mod statements;
mod types;

use super::{Dice, Program};
use types::{Container, Num, Ty};

pub const HEAD: &str = "import { churn, clip, edge, edges, mix, notNaN, scatter, see, seeAll, seeText, take, within } from \"./prelude\";\n";

/// The most times that a statement may run in one call, by estimate.
const MAX_REPEATS: usize = 300;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Topic {
    Arrays,
    /// Long loops that can be vectorized.
    Kernels,
    /// Typed arrays that overlap in one buffer.
    Views,
    Resizing,
    Objects,
    FunctionValues,
    Strings,
    Maps,
    /// `load`, `store` and `unchecked`, within bounds.
    Raw,
    /// Allocations and collections between the uses of references.
    Pressure,
}

/// What the programs of a batch choose from. Each type of array costs a compilation its own copy of the library.
pub struct Theme {
    arrays: Vec<Ty>,
    topics: Vec<(Topic, u32)>,
}

impl Theme {
    pub fn new(dice: &mut Dice) -> Theme {
        let array = |container| {
            let element = if dice.chance(35) { Num::I32 } else { dice.pick(&Num::ALL) };
            Ty::Numbers(container, element)
        };
        let containers = [Container::Array, Container::Array, Container::Static, Container::Typed, Container::Typed];
        let arrays = containers.map(array).into();
        let mut topics = vec![
            (Topic::Arrays, 75),
            (Topic::Views, 30),
            (Topic::Resizing, 40),
            (Topic::Objects, 55),
            (Topic::FunctionValues, 30),
            (Topic::Raw, 20),
            (Topic::Pressure, 35),
        ];
        let costly = [(Topic::Strings, 35), (Topic::Maps, 35), (Topic::Kernels, 75)];
        topics.extend(costly.into_iter().filter(|_| dice.chance(25)));
        Theme { arrays, topics }
    }
}

#[derive(Clone, Debug)]
struct Variable {
    name: String,
    ty: Ty,
    is_mutable: bool,
    /// An `i32` that is known to be near 0, so it can be a length or a loop's bound.
    is_small: bool,
}

#[derive(Clone, Debug)]
struct Class {
    name: String,
    /// The class at the top of its hierarchy.
    root: String,
    base: Option<String>,
    /// Inherited ones first.
    fields: Vec<(String, Ty)>,
    /// Of the constructor.
    parameters: Vec<Ty>,
    members: String,
}

/// A function or method. Its first parameter is a small `n`, which is not listed.
#[derive(Clone, Debug)]
struct Routine {
    name: String,
    /// The class whose method it is.
    receiver: Option<String>,
    parameters: Vec<Ty>,
    result: Ty,
    effects: Effects,
}

/// What the code so far may do.
#[derive(Clone, Copy, Debug, Default)]
struct Effects {
    /// The most times that one of its statements runs.
    repeats: usize,
    /// How many of its stores can make an `Array` longer than any other.
    growth: usize,
    calls_values: bool,
}

/// A loop over arrays.
#[derive(Clone, Debug)]
struct Walk {
    index: String,
    arrays: Vec<places::Place>,
    /// The offsets from the index that the loop's bounds were chosen for.
    offsets: (i32, i32),
    /// Whether the index stays below a constant or the length of an array.
    is_inside: bool,
}

/// Where in a function the generator is.
#[derive(Clone, Debug, Default)]
struct Context {
    result: Option<Ty>,
    walks: Vec<Walk>,
    can_break: bool,
    can_continue: bool,
    /// Expressions must change nothing, because they are written twice or `asc` evaluates them twice.
    is_pure: bool,
    /// In a function value. It may not call one that could be itself.
    in_value: bool,
    nesting: usize,
}

struct Generator {
    dice: Dice,
    /// Ends the program's top-level names.
    number: usize,
    is_extended: bool,
    topics: Vec<Topic>,
    nums: Vec<Num>,
    references: Vec<Ty>,
    /// How many of a hundred accesses and divisions are written with no care that they succeed.
    risk: u32,
    classes: Vec<Class>,
    /// The members of the interface that the classes implement.
    interface: String,
    routines: Vec<Routine>,
    /// The globals, then the locals in scope.
    variables: Vec<Variable>,
    globals: usize,
    context: Context,
    effects: Effects,
    /// How often the current statement runs in one call of its function.
    repeats: usize,
    /// How many more statements the current function may have.
    room: usize,
    names: usize,
}

pub fn program(mut dice: Dice, theme: &Theme, number: usize, is_extended: bool) -> Program {
    let topics = theme.topics.iter().filter(|&&(_, percent)| dice.chance(percent)).map(|&(topic, _)| topic).collect();
    let mut nums = vec![Num::I32];
    nums.extend((0..dice.below(4)).map(|_| dice.pick(&Num::ALL)));
    let mut generator = Generator {
        risk: dice.pick(&[0, 3, 8, 15, 25]),
        dice,
        number,
        is_extended,
        topics,
        nums,
        references: Vec::new(),
        classes: Vec::new(),
        interface: String::new(),
        routines: Vec::new(),
        variables: Vec::new(),
        globals: 0,
        context: Context::default(),
        effects: Effects::default(),
        repeats: 1,
        room: 0,
        names: 0,
    };
    Program { source: generator.program(theme), model: String::new() }
}

/// One way to write something, which gives `None` where it does not apply.
type Production<A> = fn(&mut Generator, A) -> Option<String>;

impl Generator {
    fn has(&self, topic: Topic) -> bool {
        self.topics.contains(&topic)
    }

    /// `weight` if the program is about `topic`.
    fn if_about(&self, topic: Topic, weight: u32) -> u32 {
        if self.has(topic) { weight } else { 0 }
    }

    fn is_careless(&mut self) -> bool {
        self.dice.chance(self.risk)
    }

    /// Tries productions until one applies. One of them must always do so.
    fn produce<A: Copy>(&mut self, argument: A, productions: &[(u32, Production<A>)]) -> String {
        loop {
            if let Some(text) = self.dice.weighted(productions)(self, argument) {
                return text;
            }
        }
    }

    fn local_name(&mut self, stem: &str) -> String {
        self.names += 1;
        format!("{stem}{}", self.names)
    }

    fn top_level_name(&mut self, stem: &str) -> String {
        format!("{}_{}", self.local_name(stem), self.number)
    }

    fn declare(&mut self, name: &str, ty: Ty, is_mutable: bool) {
        self.variables.push(Variable { name: name.into(), ty, is_mutable, is_small: false });
    }

    fn declare_small(&mut self, name: &str) {
        self.variables.push(Variable { name: name.into(), ty: types::I32, is_mutable: false, is_small: true });
    }

    /// Runs `write`, and then forgets the variables that it declared and its changes to the context.
    fn scoped<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        let (variables, context, repeats) = (self.variables.len(), self.context.clone(), self.repeats);
        let result = write(self);
        self.variables.truncate(variables);
        (self.context, self.repeats) = (context, repeats);
        result
    }

    fn purely<T>(&mut self, write: impl FnOnce(&mut Self) -> T) -> T {
        self.scoped(|this| {
            this.context.is_pure = true;
            write(this)
        })
    }

    /// Accounts for code that runs `times` for each run of the current statement, unless that is too often.
    fn afford(&mut self, times: usize) -> Option<usize> {
        let repeats = Some(self.repeats * times).filter(|&repeats| repeats <= MAX_REPEATS)?;
        self.effects.repeats = self.effects.repeats.max(repeats);
        Some(repeats)
    }

    fn any_num(&mut self) -> Num {
        self.dice.pick(&self.nums)
    }

    fn any_type(&mut self) -> Ty {
        match self.dice.below(20) {
            0 => Ty::Bool,
            1..10 if !self.references.is_empty() => self.dice.pick(&self.references),
            _ => Ty::Num(self.any_num()),
        }
    }

    fn class(&self, name: &str) -> &Class {
        self.classes.iter().find(|class| class.name == name).expect("types name declared classes")
    }

    fn is_subclass(&self, class: &str, ancestor: &str) -> bool {
        class == ancestor || self.class(class).base.as_ref().is_some_and(|base| self.is_subclass(base, ancestor))
    }

    fn is_assignable(&self, from: &Ty, to: &Ty) -> bool {
        match (from, to) {
            (Ty::Object(class), Ty::Object(ancestor) | Ty::Nullable(ancestor)) => self.is_subclass(class, ancestor),
            _ => from == to,
        }
    }

    /// An expression for a place that expects `ty`.
    fn value(&mut self, ty: &Ty, depth: usize) -> String {
        match ty {
            Ty::Num(num) => self.operand(*num, depth),
            Ty::Bool => self.condition(depth),
            _ => self.reference(ty, depth),
        }
    }
}
