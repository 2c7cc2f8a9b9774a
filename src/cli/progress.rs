//! A spinner that appears only once a build has gone on for a while.

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::Duration;

const PATIENCE: Duration = Duration::from_millis(700);
const FRAME: Duration = Duration::from_millis(100);

/// Calls `work` with a function that takes the name of its current stage.
pub fn with_spinner<T>(shown: bool, subject: &str, work: impl FnOnce(&dyn Fn(&str)) -> T) -> T {
    if !shown {
        return work(&|_| {});
    }
    let style = ProgressStyle::with_template("{spinner} {prefix}: {msg} ({elapsed})").expect("the template is valid");
    let spinner = ProgressBar::hidden().with_style(style).with_prefix(subject.to_string());
    std::thread::scope(|scope| {
        let (_working, done) = mpsc::channel::<()>();
        let spinner = &spinner;
        scope.spawn(move || {
            if done.recv_timeout(PATIENCE) == Err(RecvTimeoutError::Timeout) {
                spinner.set_draw_target(ProgressDrawTarget::stderr());
                while done.recv_timeout(FRAME) == Err(RecvTimeoutError::Timeout) {
                    spinner.tick();
                }
                spinner.finish_and_clear();
            }
        });
        work(&|stage| spinner.set_message(stage.to_string()))
    })
}
