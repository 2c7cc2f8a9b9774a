//! `asx run`.

use super::{BuildArgs, Guest, Signatures, Terminal};
use crate::workbench::Interpreted;
use crate::{Diagnostic, Failed};
use asx_ir::{Export, ExternType, Scalar, SourceSignature, SourceType};
use asx_passes::Registry;
use asx_runner::{Host, Program, Settings, Stop, Streams, Value, ValueType};
use clap::Args;
use std::process::ExitCode;

/// The stack of the running program. Deep recursion that passes in a browser passes here.
pub const STACK: usize = 8 << 20;
const STRING_ID: u32 = 2;

#[derive(Args)]
#[command(args_override_self = true)]
pub struct RunArgs {
    /// After the top-level code, call this export with these numbers, booleans or strings, and print its result
    #[arg(long, value_names = ["NAME", "ARGS"], num_args = 1.., allow_negative_numbers = true)]
    invoke: Vec<String>,
    /// Execute the optimized mir with the interpreter, without LLVM
    #[arg(long)]
    interpret: bool,
    #[command(flatten)]
    build: BuildArgs,
    /// The arguments of a WASI program
    #[arg(last = true, value_name = "ARGS")]
    args: Vec<String>,
}

/// A module, and what is known of its source.
#[derive(Default)]
struct Built {
    name: String,
    wasm: Vec<u8>,
    /// With `--interpret`, in place of `wasm`.
    ir: Option<asx_ir::Module>,
    exports: Vec<Export>,
}

fn build(args: &RunArgs, registry: &Registry, terminal: &Terminal) -> Result<Built, Failed> {
    if let [path] = &args.build.entries[..]
        && path.extension().is_some_and(|extension| extension == "wasm")
    {
        if args.interpret {
            return Err(terminal.fail(Diagnostic::error("--interpret runs source files or IR, not WebAssembly")));
        }
        let wasm = std::fs::read(path).map_err(|error| terminal.fail(Diagnostic::io("read", path, &error)))?;
        return Ok(Built { name: path.to_string_lossy().into_owned(), wasm, ..Built::default() });
    }
    let mut project = args.build.open(terminal)?;
    project.prepare_to_run();
    project.options.frontend.bindings |= args.invoke.len() > 1;
    let name = project.entries[0].path.clone();
    if args.interpret {
        let module = args.build.with_compilation(&project, registry, terminal, |compilation| {
            let mut module = compilation.check(&project.entries, &project.loader)?;
            compilation.optimize(&mut module).map(|()| module)
        })?;
        return Ok(Built { name, exports: module.exports.clone(), ir: Some(module), ..Built::default() });
    }
    let artifacts = args.build.compile(&project, registry, terminal)?;
    Ok(Built { name, wasm: artifacts.output.wasm, exports: artifacts.exports, ir: None })
}

pub fn run(args: &RunArgs, registry: &Registry, terminal: &Terminal) -> Result<ExitCode, Failed> {
    let built = build(args, registry, terminal)?;
    match execute(args, &built) {
        Ok(Some(result)) => terminal.output(&format!("{result}\n")).map(|()| ExitCode::SUCCESS),
        Ok(None) => Ok(ExitCode::SUCCESS),
        Err(Stop::Exit(code)) => Ok(ExitCode::from(code as u8)),
        Err(stop) => Err(terminal.fail(Diagnostic::error(stop.to_string()))),
    }
}

/// The result to print, if there is one.
fn execute(args: &RunArgs, built: &Built) -> Result<Option<String>, Stop> {
    let variables = std::env::vars_os().map(|(name, value)| format!("{}={}", name.display(), value.display()));
    let host = Host {
        args: std::iter::once(&built.name).chain(&args.args).cloned().collect(),
        environment: variables.collect(),
        streams: Streams::Inherited,
        ..Host::default()
    };
    let invocation = |program: &dyn Signatures| {
        args.invoke.split_first().map(|(name, words)| Invocation::new(program, &built.exports, name, words)).transpose()
    };
    if let Some(module) = &built.ir {
        let mut instance = Interpreted::new(module, host, Default::default())?;
        let invocation = invocation(&instance)?;
        instance.start()?;
        return invoke(invocation, &mut instance);
    }
    let program = Program::new(&built.wasm, Settings { stack: STACK, ..Settings::default() })?;
    invoke(invocation(&program)?, &mut program.start(host).map_err(|(stop, _)| stop)?)
}

fn invoke(invocation: Option<Invocation>, instance: &mut dyn Guest) -> Result<Option<String>, Stop> {
    let Some(invocation) = invocation else { return Ok(None) };
    let values = invocation.arguments(instance)?;
    let results = instance.call(invocation.name, &values)?;
    Ok(results.first().map(|&result| invocation.show(result, instance)))
}

enum Argument {
    Value(Value),
    Text(String),
}

/// A call of an export with arguments from the command line.
pub struct Invocation<'a> {
    pub name: &'a str,
    signature: Option<&'a SourceSignature>,
    arguments: Vec<Argument>,
    /// How many were given, if the function has optional parameters.
    given: Option<usize>,
}

fn is_string(ty: &SourceType) -> bool {
    matches!(ty, SourceType::Object { class, .. } if class.as_u32() == STRING_ID)
}

fn integer(word: &str) -> Option<i128> {
    let (sign, digits) = word.strip_prefix('-').map_or((1, word), |digits| (-1, digits));
    let (radix, digits) = digits.strip_prefix("0x").map_or((10, digits), |digits| (16, digits));
    Some(sign * i128::from(u64::from_str_radix(&digits.replace('_', ""), radix).ok()?))
}

fn parse_value(word: &str, ty: ValueType, source: Option<&SourceType>) -> Option<Value> {
    let range = match (source, ty) {
        (Some(SourceType::Scalar(Scalar::Bool)), _) => {
            return ["false", "true", "0", "1"]
                .iter()
                .position(|name| *name == word)
                .map(|at| Value::I32(at as i32 % 2));
        }
        (Some(SourceType::Object { .. }), _) | (_, ValueType::V128 | ValueType::Reference) => return None,
        (_, ValueType::F32) => return word.parse().ok().map(Value::F32),
        (_, ValueType::F64) => return word.parse().ok().map(Value::F64),
        (Some(SourceType::Scalar(scalar)), _) => {
            let word_bits = if ty == ValueType::I64 { 64 } else { 32 };
            let bits: u32 = scalar.name()[1..].parse().unwrap_or(word_bits);
            if scalar.name().starts_with('u') { 0..1 << bits } else { -1 << (bits - 1)..1 << (bits - 1) }
        }
        (_, ValueType::I32) => -1 << 31..1 << 32,
        (_, ValueType::I64) => -1 << 63..1 << 64,
    };
    let value = integer(word).filter(|value| range.contains(value))?;
    Some(if ty == ValueType::I64 { Value::I64(value as i64) } else { Value::I32(value as i32) })
}

impl<'a> Invocation<'a> {
    pub fn new(
        program: &dyn Signatures,
        exports: &'a [Export],
        name: &'a str,
        words: &[String],
    ) -> Result<Invocation<'a>, Stop> {
        let functions = program.signatures();
        let Some((_, types)) = functions.iter().find(|(function, _)| *function == name) else {
            let known: Vec<&str> =
                functions.iter().map(|(name, _)| *name).filter(|name| !name.starts_with('_')).collect();
            let known = if known.is_empty() { "none".to_string() } else { known.join(", ") };
            return Err(Stop::Unusable(format!("the module exports no function `{name}`; it exports {known}")));
        };
        let signature = exports.iter().find_map(|export| match &export.ty {
            ExternType::Function(signature) if export.name == name => Some(signature),
            _ => None,
        });
        let required = signature.map_or(types.len(), |signature| signature.required as usize);
        if !(required..=types.len()).contains(&words.len()) {
            let count =
                if required < types.len() { format!("{required} to {}", types.len()) } else { required.to_string() };
            let noun = if types.len() == 1 { "argument" } else { "arguments" };
            return Err(Stop::Unusable(format!("`{name}` takes {count} {noun}, not {}", words.len())));
        }
        let mut arguments = Vec::new();
        for (index, &ty) in types.iter().enumerate() {
            let source = signature.and_then(|signature| signature.params.get(index)).map(|(_, ty)| ty);
            arguments.push(match words.get(index) {
                None => Argument::Value(parse_value("0", ty, None).unwrap_or(Value::V128(0))),
                Some(word) if source.is_some_and(is_string) => Argument::Text(word.clone()),
                Some(word) => Argument::Value(parse_value(word, ty, source).ok_or_else(|| {
                    let wanted = match source {
                        Some(SourceType::Scalar(scalar)) => format!("has the type {}", scalar.name()),
                        Some(_) => "is an object, and only numbers, booleans and strings can be given".to_string(),
                        None => format!("has the type {}", format!("{ty:?}").to_lowercase()),
                    };
                    Stop::Unusable(format!("`{word}` does not fit parameter {} of `{name}`, which {wanted}", index + 1))
                })?),
            });
        }
        Ok(Invocation { name, signature, arguments, given: (required < types.len()).then_some(words.len()) })
    }

    /// Makes the arguments in the instance, for the next call.
    pub fn arguments(&self, instance: &mut dyn Guest) -> Result<Vec<Value>, Stop> {
        let values = self.arguments.iter().map(|argument| match argument {
            Argument::Value(value) => Ok(*value),
            Argument::Text(text) => instance.new_string(text),
        });
        let values = values.collect::<Result<_, _>>()?;
        if let Some(given) = self.given {
            instance.call("__setArgumentsLength", &[Value::I32(given as i32)])?;
        }
        Ok(values)
    }

    /// A result, as its source type would print it.
    pub fn show(&self, result: Value, instance: &mut dyn Guest) -> String {
        match self.signature.map(|signature| &signature.result) {
            Some(SourceType::Scalar(Scalar::Bool)) => (result.unsigned() != 0).to_string(),
            Some(SourceType::Scalar(scalar)) if scalar.name().starts_with('u') => result.unsigned().to_string(),
            Some(SourceType::Object { .. }) if result.unsigned() == 0 => "null".to_string(),
            Some(ty @ SourceType::Object { .. }) => {
                let text = instance.string(result.unsigned()).filter(|_| is_string(ty));
                text.unwrap_or_else(|| format!("[object at {}]", result.unsigned()))
            }
            _ => result.to_string(),
        }
    }
}
