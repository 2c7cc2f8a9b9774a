//! The standard library's imports from `env`.

use crate::host::{Call, HostFunction, Stream};
use crate::{Stop, math, number_text};
use std::time::{Instant, SystemTime};

/// The exit code of a process that a closed pipe ends.
const BROKEN_PIPE: i32 = 141;

fn print(call: &mut Call, stream: Stream, line: String) -> Result<f64, Stop> {
    match call.state.host.streams.write(stream, (line + "\n").as_bytes()) {
        Ok(()) => Ok(0.0),
        Err(error) if error.kind() == std::io::ErrorKind::BrokenPipe => Err(Stop::Exit(BROKEN_PIPE)),
        Err(error) => Err(Stop::Unusable(format!("cannot write the program's output: {error}"))),
    }
}

fn log(call: &mut Call, stream: Stream) -> Result<f64, Stop> {
    let line = call.string(0);
    print(call, stream, line)
}

fn trace(call: &mut Call) -> Result<f64, Stop> {
    let count = call.unsigned(1).min(5) as usize;
    let numbers: Vec<String> = (0..count).map(|index| number_text(call.float(2 + index))).collect();
    let line = format!("trace: {}{}{}", call.string(0), if count == 0 { "" } else { " " }, numbers.join(", "));
    print(call, Stream::Output, line)
}

fn report_timer(call: &mut Call, ends: bool) -> Result<f64, Stop> {
    let label = call.string(0);
    let timers = &mut call.state.timers;
    match if ends { timers.remove(&label) } else { timers.get(&label).copied() } {
        Some(start) => print(call, Stream::Output, format!("{label}: {:.3}ms", start.elapsed().as_secs_f64() * 1e3)),
        None => print(call, Stream::Errors, format!("Warning: there is no timer `{label}`")),
    }
}

pub fn function(name: &str) -> Option<HostFunction> {
    let function: fn(&mut Call) -> Result<f64, Stop> = match name {
        "abort" => |call| {
            let (line, column) = (call.unsigned(2) as u32, call.unsigned(3) as u32);
            Err(Stop::Abort { message: call.string(0), file: call.string(1), line, column })
        },
        "trace" => trace,
        "seed" => |call| Ok(call.state.random.u64(1..1 << 53) as f64),
        "Math.random" => |call| Ok(call.state.random.f64()),
        "console.log" | "console.debug" | "console.info" => |call| log(call, Stream::Output),
        "console.warn" | "console.error" => |call| log(call, Stream::Errors),
        "console.assert" => |call| match (call.unsigned(0), call.string(1)) {
            (0, message) if message.is_empty() => print(call, Stream::Errors, "Assertion failed".to_string()),
            (0, message) => print(call, Stream::Errors, format!("Assertion failed: {message}")),
            _ => Ok(0.0),
        },
        "console.time" => |call| {
            let label = call.string(0);
            call.state.timers.entry(label).or_insert_with(Instant::now);
            Ok(0.0)
        },
        "console.timeLog" => |call| report_timer(call, false),
        "console.timeEnd" => |call| report_timer(call, true),
        "Date.now" => |_| Ok(SystemTime::UNIX_EPOCH.elapsed().unwrap_or_default().as_millis() as f64),
        "performance.now" => |call| Ok(call.state.started.elapsed().as_secs_f64() * 1e3),
        "process.exit" => |call| Err(Stop::Exit(call.unsigned(0) as i32)),
        _ => {
            let function = math::function(name.strip_prefix("Math.")?)?;
            return Some(Box::new(move |call| Ok(function(call.float(0), call.float(1)))));
        }
    };
    Some(Box::new(function))
}
