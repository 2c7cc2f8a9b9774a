//! What an instance sees of the world, and how host functions reach its memory.

use crate::{Stop, Value, env, math, wasi};
use std::collections::HashMap;
use std::io::{self, Read, Write};
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

#[derive(Clone, Debug, Default)]
pub struct Host {
    /// WASI's arguments, starting with the program's name.
    pub args: Vec<String>,
    /// WASI's environment, as `NAME=value`.
    pub environment: Vec<String>,
    pub streams: Streams,
    /// Makes random numbers repeatable.
    pub seed: Option<u64>,
    /// For instantiating, and for each call. Needs [`crate::Settings::interruptible`].
    pub time_limit: Option<Duration>,
    /// In bytes. Past it, `memory.grow` fails.
    pub memory_limit: Option<usize>,
    pub backtrace: Backtrace,
}

/// Where the program was when it last stopped. Clones share it, so it outlives an instance that fails to start.
#[derive(Clone, Debug, Default)]
pub struct Backtrace(Arc<Mutex<Vec<usize>>>);

impl Backtrace {
    /// The offset in the module of each active instruction, innermost first. A deep stack is cut short.
    pub fn offsets(&self) -> Vec<usize> {
        self.0.lock().map(|offsets| offsets.clone()).unwrap_or_default()
    }

    pub(crate) fn record(&self, error: wasmtime::Error) -> Stop {
        let frames = error.downcast_ref::<wasmtime::WasmBacktrace>().map_or(&[][..], |trace| trace.frames());
        if let Ok(mut offsets) = self.0.lock() {
            *offsets = frames.iter().filter_map(|frame| frame.module_offset()).collect();
        }
        error.into()
    }
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Streams {
    /// Those of this process.
    Inherited,
    Captured {
        input: Vec<u8>,
        output: Vec<u8>,
        errors: Vec<u8>,
    },
}

impl Default for Streams {
    fn default() -> Streams {
        Streams::Captured { input: Vec::new(), output: Vec::new(), errors: Vec::new() }
    }
}

#[derive(Clone, Copy)]
pub(crate) enum Stream {
    Output,
    Errors,
}

impl Streams {
    /// What was captured of the standard output.
    pub fn output(&self) -> String {
        let Streams::Captured { output, .. } = self else { return String::new() };
        String::from_utf8_lossy(output).into_owned()
    }

    /// What was captured of the standard error.
    pub fn errors(&self) -> String {
        let Streams::Captured { errors, .. } = self else { return String::new() };
        String::from_utf8_lossy(errors).into_owned()
    }

    pub(crate) fn write(&mut self, stream: Stream, bytes: &[u8]) -> io::Result<()> {
        match (self, stream) {
            (Streams::Inherited, Stream::Output) => io::stdout().write_all(bytes).and_then(|()| io::stdout().flush()),
            (Streams::Inherited, Stream::Errors) => io::stderr().write_all(bytes),
            (Streams::Captured { output, .. }, Stream::Output) => output.write_all(bytes),
            (Streams::Captured { errors, .. }, Stream::Errors) => errors.write_all(bytes),
        }
    }

    pub(crate) fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let Streams::Captured { input, .. } = self else { return io::stdin().read(buffer) };
        let count = input.as_slice().read(buffer)?;
        input.drain(..count);
        Ok(count)
    }
}

/// The host functions and their state. It needs no engine, so an interpreter can use it too.
pub struct Imports {
    pub host: Host,
    pub(crate) random: fastrand::Rng,
    pub(crate) started: Instant,
    pub(crate) timers: HashMap<String, Instant>,
}

impl Imports {
    pub fn new(host: Host) -> Imports {
        let random = host.seed.map_or_else(fastrand::Rng::new, fastrand::Rng::with_seed);
        Imports { host, random, started: Instant::now(), timers: HashMap::new() }
    }

    /// Calls an imported function. The caller converts the result to the type that the import declares, or drops it.
    pub fn call(&mut self, module: &str, name: &str, args: &[Value], memory: &mut [u8]) -> Result<f64, Stop> {
        function(module, name)(&mut Call { state: self, args, memory })
    }

    /// The value of an imported global.
    pub fn global(module: &str, name: &str) -> Result<f64, Stop> {
        name.strip_prefix("Math.").and_then(math::constant).ok_or_else(|| missing(module, name))
    }
}

pub(crate) fn missing(module: &str, name: &str) -> Stop {
    Stop::Unusable(format!("the program imports `{name}` from `{module}`, which this host does not have"))
}

/// A function that the host does not have stops the program only if it is called.
pub(crate) fn function(module: &str, name: &str) -> HostFunction {
    let function = match module {
        "env" => env::function(name),
        "wasi_snapshot_preview1" => Some(wasi::function(name)),
        _ => None,
    };
    function.unwrap_or_else(|| {
        let stop = missing(module, name);
        Box::new(move |_| Err(stop.clone()))
    })
}

/// A call of a host function.
pub(crate) struct Call<'a> {
    pub state: &'a mut Imports,
    pub args: &'a [Value],
    /// Empty if the host cannot see the module's memory.
    pub memory: &'a mut [u8],
}

pub(crate) type HostFunction = Box<dyn Fn(&mut Call) -> Result<f64, Stop> + Send + Sync>;

impl Call<'_> {
    pub fn unsigned(&self, index: usize) -> u64 {
        self.args.get(index).map_or(0, |value| value.unsigned())
    }

    pub fn float(&self, index: usize) -> f64 {
        match self.args.get(index) {
            Some(&Value::F64(value)) => value,
            Some(&Value::F32(value)) => value.into(),
            Some(&Value::I32(value)) => value.into(),
            _ => f64::NAN,
        }
    }

    /// The string that an argument points at. A null one is empty.
    pub fn string(&self, index: usize) -> String {
        match self.unsigned(index) {
            0 => String::new(),
            address => read_string(self.memory, address).unwrap_or_else(|| format!("[string at {address}]")),
        }
    }
}

pub(crate) fn range(address: u64, length: u64) -> Option<std::ops::Range<usize>> {
    Some(usize::try_from(address).ok()?..usize::try_from(address.checked_add(length)?).ok()?)
}

/// The size of an object in bytes stands just before it.
pub fn read_string(memory: &[u8], address: u64) -> Option<String> {
    let size = u32::from_le_bytes(memory.get(range(address.checked_sub(4)?, 4)?)?.try_into().ok()?);
    let bytes = memory.get(range(address, size.into())?)?;
    let units: Vec<u16> = bytes.chunks_exact(2).map(|unit| u16::from_le_bytes([unit[0], unit[1]])).collect();
    Some(String::from_utf16_lossy(&units))
}
