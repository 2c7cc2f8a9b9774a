//! What an instance sees of the world, and how host functions reach its memory.

use crate::{Stop, Value};
use std::collections::HashMap;
use std::io::{self, Read, Write};
use std::time::{Duration, Instant};
use wasmtime::{Caller, Extern, Memory, StoreLimits};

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
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Streams {
    /// Those of this process.
    Inherited,
    Captured { input: Vec<u8>, output: Vec<u8>, errors: Vec<u8> },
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

pub(crate) struct State {
    pub host: Host,
    pub random: fastrand::Rng,
    pub started: Instant,
    pub timers: HashMap<String, Instant>,
    pub imported_memory: Option<Memory>,
    pub limits: StoreLimits,
}

/// A call of a host function.
pub(crate) struct Call<'a> {
    pub caller: Caller<'a, State>,
    pub args: Vec<Value>,
}

/// A host function. Its result is converted to the type that the import declares, or dropped.
pub(crate) type HostFunction = Box<dyn Fn(&mut Call) -> Result<f64, Stop> + Send + Sync>;

impl Call<'_> {
    pub fn state(&mut self) -> &mut State {
        self.caller.data_mut()
    }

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

    /// The module's memory, which is empty if the host cannot see it.
    pub fn memory(&mut self) -> (&mut [u8], &mut State) {
        let exported = self.caller.get_export("memory").and_then(Extern::into_memory);
        match exported.or(self.caller.data().imported_memory) {
            Some(memory) => memory.data_and_store_mut(&mut self.caller),
            None => (&mut [], self.caller.data_mut()),
        }
    }

    /// The string that an argument points at. A null one is empty.
    pub fn string(&mut self, index: usize) -> String {
        match self.unsigned(index) {
            0 => String::new(),
            address => read_string(self.memory().0, address).unwrap_or_else(|| format!("[string at {address}]")),
        }
    }
}

pub(crate) fn range(address: u64, length: u64) -> Option<std::ops::Range<usize>> {
    Some(usize::try_from(address).ok()?..usize::try_from(address.checked_add(length)?).ok()?)
}

/// The size of an object in bytes stands just before it.
pub(crate) fn read_string(memory: &[u8], address: u64) -> Option<String> {
    let size = u32::from_le_bytes(memory.get(range(address.checked_sub(4)?, 4)?)?.try_into().ok()?);
    let bytes = memory.get(range(address, size.into())?)?;
    let units: Vec<u16> = bytes.chunks_exact(2).map(|unit| u16::from_le_bytes([unit[0], unit[1]])).collect();
    Some(String::from_utf16_lossy(&units))
}
