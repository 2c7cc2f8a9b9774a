//! The host that `asx run`, the tests and the benchmarks share.
//!
//! In: the bytes of a module. Out: its results, what it printed, or why it [stopped](Stop). The host supplies the
//! `env` imports of the standard library and the part of WASI that needs no file system. This is the only crate that
//! knows wasmtime, and it knows nothing of the compiler.

mod env;
mod host;
mod math;
mod program;
mod value;
mod wasi;

pub use host::{Backtrace, Host, Imports, Streams, read_string};
pub use program::{Instance, Program, Settings};
pub use value::{Value, ValueType, number_text};

use std::fmt;

/// Why a module did not load, or a call did not return.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Stop {
    /// It called `abort`: a check or assertion failed, or an error was not caught.
    Abort { message: String, file: String, line: u32, column: u32 },
    /// The engine trapped. `offset` is that of the instruction in the module.
    Trap { message: String, offset: Option<usize> },
    /// It called `process.exit`.
    Exit(i32),
    /// It ran past [`Host::time_limit`].
    Timeout,
    /// The module is invalid, or it and the host do not fit together.
    Unusable(String),
}

impl fmt::Display for Stop {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Stop::Abort { message, file, line, column } => {
                formatter.write_str("abort")?;
                if !message.is_empty() {
                    write!(formatter, ": {message}")?;
                }
                if file.is_empty() { Ok(()) } else { write!(formatter, " at {file}:{line}:{column}") }
            }
            Stop::Trap { message, .. } => write!(formatter, "trap: {message}"),
            Stop::Exit(code) => write!(formatter, "exit with code {code}"),
            Stop::Timeout => formatter.write_str("the program ran past its time limit"),
            Stop::Unusable(message) => formatter.write_str(message),
        }
    }
}

impl std::error::Error for Stop {}

impl From<wasmtime::Error> for Stop {
    fn from(error: wasmtime::Error) -> Stop {
        if let Some(stop) = error.downcast_ref::<Stop>() {
            return stop.clone();
        }
        match error.downcast_ref::<wasmtime::Trap>() {
            Some(wasmtime::Trap::Interrupt) => Stop::Timeout,
            Some(trap) => {
                let trace = error.downcast_ref::<wasmtime::WasmBacktrace>();
                let offset = trace.and_then(|trace| trace.frames().first()?.module_offset());
                Stop::Trap { message: trap.to_string().trim_start_matches("wasm trap: ").to_string(), offset }
            }
            None => Stop::Unusable(format!("{error:#}")),
        }
    }
}
