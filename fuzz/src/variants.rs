//! The ways to run a program.

use crate::generate::{Dialect, PRELUDE, Program};
use crate::node::Node;
use crate::outcome::{Call, Outcome};
use asx::{Compilation, Diagnostic, Options, Sources, Style};
use asx_ir::interpreter::{Host, Interpreter, Limits, LinearMemory, Reason};
use asx_ir::{Const, Import, Module, Signature};
use asx_passes::Registry;

/// Far more ops than a call of a generated program runs.
const FUEL: u64 = 100_000_000;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Engine {
    /// Runs `mir`, and tests the ranges and wrap flags that passes have put in it.
    Interpreter,
    /// The same after the optimizing passes in an order that follows from the text of the program.
    Shuffled,
    /// Runs the module on Node.
    Compiled,
    Asc,
    /// Runs a portable program, or the model of a strict one, as JavaScript.
    Script,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Variant {
    pub name: &'static str,
    pub engine: Engine,
    pub flags: &'static str,
}

/// What every other variant must agree with.
pub const REFERENCE: Variant = Variant { name: "interpreter", engine: Engine::Interpreter, flags: "-O0" };

/// Neighbours with the same flags share their `mir`.
pub const VARIANTS: [Variant; 10] = [
    Variant { name: "O0", engine: Engine::Compiled, flags: "-O0" },
    Variant { name: "optimized", engine: Engine::Interpreter, flags: "-O3" },
    Variant { name: "O3", engine: Engine::Compiled, flags: "-O3" },
    Variant { name: "shuffled", engine: Engine::Shuffled, flags: "-O3" },
    Variant { name: "Oz", engine: Engine::Compiled, flags: "-Oz" },
    Variant { name: "no-simd", engine: Engine::Compiled, flags: "-O3 --disable simd" },
    Variant { name: "wasm64", engine: Engine::Compiled, flags: "-O3 --arch wasm64" },
    Variant { name: "stress", engine: Engine::Compiled, flags: "-O3 --gc-stress" },
    Variant { name: "asc", engine: Engine::Asc, flags: "" },
    Variant { name: "javascript", engine: Engine::Script, flags: "" },
];

impl Variant {
    pub fn named(name: &str) -> Result<Variant, String> {
        let names = || VARIANTS.map(|variant| variant.name).join(", ");
        VARIANTS.into_iter().find(|variant| variant.name == name).ok_or_else(|| format!("the variants are {}", names()))
    }

    pub fn applies_to(self, dialect: Dialect) -> bool {
        match self.engine {
            Engine::Asc => dialect == Dialect::Plain,
            Engine::Script => matches!(dialect, Dialect::Portable | Dialect::Strict),
            _ => true,
        }
    }

    pub fn is_foreign(self) -> bool {
        matches!(self.engine, Engine::Asc | Engine::Script)
    }
}

/// Runs programs, and keeps what the next run may use again.
#[derive(Default)]
pub struct Runner {
    /// The passes for [`Engine::Shuffled`], in place of those that follow from the program.
    pub pipeline: Option<String>,
    node: Node,
    registry: Registry,
    /// The last optimized module, with the flags and source that it was made from.
    last: Option<((Vec<String>, String), Module)>,
}

impl Runner {
    /// The outcome of each call, or why the program could not be built. After [`Outcome::Broken`] some may be missing.
    pub fn run(
        &mut self,
        variant: Variant,
        dialect: Dialect,
        program: &Program,
        calls: &[Call],
    ) -> Result<Vec<Outcome>, String> {
        let source = &program.source;
        let mut flags: Vec<String> = variant.flags.split_whitespace().map(String::from).collect();
        match variant.engine {
            Engine::Asc => return self.node.run_with_asc(source, calls),
            Engine::Script if dialect == Dialect::Strict => return self.node.run_script(&program.model, calls),
            Engine::Script => return self.node.run_script(source, calls),
            Engine::Shuffled => flags.extend(["--pass-pipeline".into(), self.shuffled_passes(source)]),
            Engine::Interpreter | Engine::Compiled => {}
        }
        let options = Options::from_flags(&flags).map_err(|error| error.to_string())?;
        let key = (flags, source.clone());
        let module = match self.last.take() {
            Some((last, module)) if last == key => module,
            _ => self.stage(&options, |compilation| {
                let name = format!("main.{}", dialect.extension());
                let sources = Sources::new().entry(&name, source).file("prelude.ts", PRELUDE);
                let mut module = compilation.check(sources.entries(), &sources)?;
                verify(compilation, &module)?;
                compilation.optimize(&mut module)?;
                verify(compilation, &module).map(|()| module)
            })?,
        };
        let outcomes = match variant.engine {
            Engine::Compiled => self
                .stage(&options, |compilation| compilation.finish(module.clone()))
                .and_then(|artifacts| self.node.run_module(&artifacts.output.wasm, calls)),
            _ => asx::guarded(|| interpret(&module, calls)).map_err(|error| error.to_string()),
        };
        self.last = Some((key, module));
        outcomes
    }

    fn stage<T: Send>(
        &self,
        options: &Options,
        work: impl FnOnce(&mut Compilation) -> Result<T, asx::Failed> + Send,
    ) -> Result<T, String> {
        let registry = &self.registry;
        let result = asx::guarded(|| {
            let mut compilation = Compilation::new(options, registry);
            work(&mut compilation).map_err(|_| compilation.diagnostics)
        });
        result.unwrap_or_else(|internal| Err(vec![internal])).map_err(|diagnostics| {
            let errors = diagnostics.iter().filter(|diagnostic| diagnostic.is_error());
            errors.take(1).map(|error| format!("{}\n{}", error.message, error.render(Style::Plain))).collect()
        })
    }

    /// Every optimizing pass once and some of them again, after enough inlining to give them work.
    pub fn shuffled_passes(&self, source: &str) -> String {
        if let Some(pipeline) = &self.pipeline {
            return pipeline.clone();
        }
        let seed = source.bytes().fold(0, |hash: u64, byte| hash.wrapping_mul(31) ^ u64::from(byte));
        let mut random = fastrand::Rng::with_seed(seed);
        let passes = self.registry.passes().iter().filter(|pass| !pass.is_lowering);
        let mut names: Vec<&str> = passes.map(|pass| pass.name).collect();
        names.extend(random.choose_multiple(names.clone(), 6));
        random.shuffle(&mut names);
        format!("global-dce,inline,global-dce,{}", names.join(","))
    }
}

fn verify(compilation: &mut Compilation, module: &Module) -> Result<(), asx::Failed> {
    asx_ir::verify(module).map_err(|error| compilation.fail(Diagnostic::internal(&format!("invalid IR: {error}"))))
}

/// Has `abort`, the one import of a generated program.
#[derive(Default)]
struct Aborts(Option<Outcome>);

impl Host for Aborts {
    fn call(
        &mut self,
        import: &Import,
        _: &Signature,
        args: &[Const],
        memory: &mut LinearMemory,
    ) -> Result<Vec<Const>, String> {
        if let ("abort", [message, file, line, column]) = (&*import.name, args) {
            let text =
                |address: &Const| asx_runner::read_string(memory.bytes(), address.bits() as u64).unwrap_or_default();
            let place = format!("{}:{}:{}", text(file), line.bits(), column.bits());
            self.0 = Some(Outcome::Abort { message: text(message), place });
        }
        Err(format!("a call of the import `{}`", import.name))
    }
}

fn interpret(module: &Module, calls: &[Call]) -> Vec<Outcome> {
    let limits = Limits { fuel: FUEL, memory_bytes: 1 << 28, ..Limits::default() };
    let started = Interpreter::new(module, Aborts::default(), limits)
        .and_then(|mut interpreter| interpreter.start().map(|()| interpreter));
    let mut interpreter = match started {
        Ok(interpreter) => interpreter,
        Err(stop) => return vec![Outcome::Broken(format!("the start failed: {stop}"))],
    };
    let mut outcomes = Vec::new();
    for call in calls {
        interpreter.limits.fuel = FUEL;
        let result = interpreter.invoke(&call.name(), &call.arguments());
        outcomes.push(match (result, interpreter.host.0.take()) {
            (_, Some(abort)) => abort,
            (Ok(results), _) => Outcome::Value(results.first().map_or(0, |result| result.bits() as i32)),
            (Err(stop), _) if matches!(stop.reason, Reason::DivisionByZero | Reason::IntegerOverflow) => Outcome::Trap,
            (Err(stop), _) => Outcome::Broken(stop.to_string()),
        });
        if let Some(Outcome::Broken(_)) = outcomes.last() {
            break;
        }
    }
    outcomes
}
