//! What passes tell the user: statistics, remarks and errors.

use asx_ir::{Location, named_enum};
use std::collections::BTreeMap;
use std::fmt;

named_enum! {
    /// What a remark is about.
    Topic {
        Check = "check",
        Allocation = "allocation",
        /// A virtual call, or the call of a function value.
        IndirectCall = "indirect-call",
        Inlining = "inlining",
        Loop = "loop",
    }
}

named_enum! {
    Outcome {
        /// The cost is gone, or the loop was improved.
        Optimized = "optimized",
        Kept = "kept",
    }
}

#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Remark {
    pub location: Location,
    pub topic: Topic,
    pub outcome: Outcome,
    /// A phrase such as "index check removed: the same check has already passed".
    pub message: String,
    pub pass: &'static str,
    /// The function that holds the code now: after inlining, one location may have a remark for each caller.
    pub function: String,
}

#[derive(Clone, Debug, Default)]
pub struct Report {
    /// Counts by pass, then by statistic.
    pub statistics: BTreeMap<&'static str, BTreeMap<String, u64>>,
    /// Empty unless [`super::Settings::remarks`] is set.
    pub remarks: Vec<Remark>,
}

/// Why a pipeline could not be read or run.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    pub message: String,
    pub location: Location,
}

impl Error {
    pub fn new(message: impl Into<String>) -> Error {
        Error { message: message.into(), location: Location::NONE }
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}
