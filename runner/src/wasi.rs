//! WASI preview 1: arguments, environment, clocks, random bytes, the three standard streams and the exit code.
//! No folder is opened for the program, so every other descriptor is a bad one.

use crate::host::{Call, Host, HostFunction, Stream, range};
use crate::{Stop, Value};
use std::io::Read;
use std::time::{Duration, SystemTime};

/// An error number of the interface.
type Errno = u16;
const BAD_DESCRIPTOR: Errno = 8;
const BAD_ADDRESS: Errno = 21;
const INVALID: Errno = 28;
const IO: Errno = 29;
const NOT_IMPLEMENTED: Errno = 52;
const BROKEN_PIPE: Errno = 64;
const NOT_SEEKABLE: Errno = 70;

fn bytes(memory: &mut [u8], address: u64, length: u64) -> Result<&mut [u8], Errno> {
    range(address, length).and_then(|range| memory.get_mut(range)).ok_or(BAD_ADDRESS)
}

fn load(memory: &mut [u8], address: u64, size: u64) -> Result<u64, Errno> {
    Ok(bytes(memory, address, size)?.iter().rev().fold(0, |value, &byte| value << 8 | u64::from(byte)))
}

fn store(memory: &mut [u8], address: u64, size: u64, value: u64) -> Result<(), Errno> {
    bytes(memory, address, size)?.copy_from_slice(&value.to_le_bytes()[..size as usize]);
    Ok(())
}

/// The size of a pointer, judged by the last argument, which is one.
fn word(call: &Call) -> u64 {
    if matches!(call.args.last(), Some(Value::I64(_))) { 8 } else { 4 }
}

fn list_sizes(call: &mut Call, list: fn(&Host) -> &[String]) -> Result<(), Errno> {
    let (word, count, size) = (word(call), call.unsigned(0), call.unsigned(1));
    let Call { memory, state, .. } = call;
    let list = list(&state.host);
    store(memory, count, word, list.len() as u64)?;
    store(memory, size, word, list.iter().map(|item| item.len() as u64 + 1).sum())
}

fn list_get(call: &mut Call, list: fn(&Host) -> &[String]) -> Result<(), Errno> {
    let (word, mut pointers, mut text) = (word(call), call.unsigned(0), call.unsigned(1));
    let Call { memory, state, .. } = call;
    for item in list(&state.host) {
        let size = item.len() as u64 + 1;
        store(memory, pointers, word, text)?;
        bytes(memory, text, size)?.copy_from_slice(&[item.as_bytes(), &[0]].concat());
        (pointers, text) = (pointers + word, text + size);
    }
    Ok(())
}

fn transfer(call: &mut Call, writes: bool) -> Result<(), Errno> {
    let stream = match (call.unsigned(0), writes) {
        (0, false) => None,
        (1, true) => Some(Stream::Output),
        (2, true) => Some(Stream::Errors),
        _ => return Err(BAD_DESCRIPTOR),
    };
    let (word, mut vector, count, result) = (word(call), call.unsigned(1), call.unsigned(2), call.unsigned(3));
    let Call { memory, state, .. } = call;
    let mut total = 0;
    for _ in 0..count {
        let (address, length) = (load(memory, vector, word)?, load(memory, vector + word, word)?);
        vector += 2 * word;
        let buffer = bytes(memory, address, length)?;
        let done = match stream {
            Some(stream) => state.host.streams.write(stream, buffer).map(|()| buffer.len()),
            None => state.host.streams.read(buffer),
        };
        total += done.map_err(|error| if error.kind() == std::io::ErrorKind::BrokenPipe { BROKEN_PIPE } else { IO })?;
        // A second read could block although there is something to return.
        if !writes && total > 0 {
            break;
        }
    }
    store(memory, result, word, total as u64)
}

fn now(call: &mut Call, clock: u64) -> Result<u64, Errno> {
    match clock {
        0 => Ok(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_nanos() as u64),
        1..=3 => Ok(call.state.started.elapsed().as_nanos() as u64),
        _ => Err(INVALID),
    }
}

/// Sleeps until the first clock subscription is due. A subscription to a stream is ready at once.
fn poll(call: &mut Call) -> Result<(), Errno> {
    let (word, subscriptions, events, result) = (word(call), call.unsigned(0), call.unsigned(1), call.unsigned(3));
    let mut first: Option<(u64, u64, u64)> = None;
    for index in 0..call.unsigned(2) {
        let at = subscriptions + 48 * index;
        let memory = &mut *call.memory;
        let (tag, kind) = (load(memory, at, 8)?, load(memory, at + 8, 1)?);
        let (clock, time, absolute) = (load(memory, at + 16, 4)?, load(memory, at + 24, 8)?, load(memory, at + 40, 2)?);
        let wait = match (kind, absolute & 1) {
            (0, 0) => time,
            (0, _) => time.saturating_sub(now(call, clock)?),
            _ => 0,
        };
        first = Some(first.map_or((wait, tag, kind), |first| first.min((wait, tag, kind))));
    }
    let (wait, tag, kind) = first.ok_or(INVALID)?;
    std::thread::sleep(Duration::from_nanos(wait));
    let memory = &mut *call.memory;
    bytes(memory, events, 32)?.fill(0);
    store(memory, events, 8, tag)?;
    store(memory, events + 10, 1, kind)?;
    store(memory, result, word, 1)
}

fn random(call: &mut Call) -> Result<(), Errno> {
    let (address, length) = (call.unsigned(0), call.unsigned(1));
    let Call { memory, state, .. } = call;
    let buffer = bytes(memory, address, length)?;
    if state.host.seed.is_some() {
        state.random.fill(buffer);
        return Ok(());
    }
    std::fs::File::open("/dev/urandom").and_then(|mut source| source.read_exact(buffer)).map_err(|_| IO)
}

fn standard_stream(call: &Call) -> Result<(), Errno> {
    if call.unsigned(0) <= 2 { Ok(()) } else { Err(BAD_DESCRIPTOR) }
}

fn describe_stream(call: &mut Call) -> Result<(), Errno> {
    const CHARACTER_DEVICE: u64 = 2;
    const MAY_READ: u64 = 1 << 1;
    const MAY_WRITE: u64 = 1 << 6;
    standard_stream(call)?;
    let (rights, at) = (if call.unsigned(0) == 0 { MAY_READ } else { MAY_WRITE }, call.unsigned(1));
    let memory = &mut *call.memory;
    bytes(memory, at, 24)?.fill(0);
    store(memory, at, 1, CHARACTER_DEVICE)?;
    store(memory, at + 8, 8, rights)
}

pub fn function(name: &str) -> HostFunction {
    let function: fn(&mut Call) -> Result<(), Errno> = match name {
        "proc_exit" => return Box::new(|call| Err(Stop::Exit(call.unsigned(0) as i32))),
        "args_sizes_get" => |call| list_sizes(call, |host| &host.args),
        "args_get" => |call| list_get(call, |host| &host.args),
        "environ_sizes_get" => |call| list_sizes(call, |host| &host.environment),
        "environ_get" => |call| list_get(call, |host| &host.environment),
        "clock_res_get" => |call| {
            let at = call.unsigned(1);
            store(call.memory, at, 8, 1)
        },
        "clock_time_get" => |call| {
            let (time, at) = (now(call, call.unsigned(0))?, call.unsigned(2));
            store(call.memory, at, 8, time)
        },
        "fd_read" => |call| transfer(call, false),
        "fd_write" => |call| transfer(call, true),
        "fd_close" | "fd_sync" | "fd_datasync" => |call| standard_stream(call),
        "fd_seek" | "fd_tell" => |call| standard_stream(call).and(Err(NOT_SEEKABLE)),
        "fd_fdstat_get" => describe_stream,
        "poll_oneoff" => poll,
        "random_get" => random,
        "sched_yield" => |_| Ok(()),
        _ if name.starts_with("fd_") || name.starts_with("path_") => |_| Err(BAD_DESCRIPTOR),
        _ => |_| Err(NOT_IMPLEMENTED),
    };
    Box::new(move |call| Ok(function(call).err().unwrap_or(0).into()))
}
