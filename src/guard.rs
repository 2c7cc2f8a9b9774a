//! Runs the compiler where deep recursion has room and a broken invariant cannot take the caller down.

use crate::Diagnostic;
use std::sync::Mutex;
use std::thread;

/// Enough for the tallest tree that the parser lets through. Only the part in use takes memory.
const STACK: usize = 1 << 30;
const SMALLEST_STACK: usize = 16 << 20;

/// Runs `work` on a thread with a large stack. A panic in it becomes an internal compiler error.
pub fn guarded<T: Send>(work: impl FnOnce() -> T + Send) -> Result<T, Diagnostic> {
    let work = Mutex::new(Some(work));
    let run = || work.lock().ok().and_then(|mut work| work.take()).expect("one thread takes the work")();
    thread::scope(|scope| {
        let mut stack = STACK;
        loop {
            match thread::Builder::new().name("asx".into()).stack_size(stack).spawn_scoped(scope, run) {
                Ok(thread) => break thread.join(),
                // The process may have a limit on its address space.
                Err(_) if stack > SMALLEST_STACK => stack /= 4,
                Err(error) => break Err(Box::new(format!("cannot start a thread: {error}")) as _),
            }
        }
    })
    .map_err(|payload| {
        let text = payload.downcast_ref::<String>().map(String::as_str).or(payload.downcast_ref::<&str>().copied());
        Diagnostic::internal(text.unwrap_or("the compiler stopped"))
    })
}

#[cfg(test)]
mod tests {
    #[test]
    fn a_panic_becomes_an_internal_error_that_says_how_to_report_it() {
        let error = super::guarded(|| panic!("no block {}", 7)).unwrap_err();
        assert!(error.internal);
        assert_eq!(error.message, "internal compiler error: no block 7");
        assert!(error.help.unwrap().contains("report"));
    }
}
