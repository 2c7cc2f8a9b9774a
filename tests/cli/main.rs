//! The command line, tested from outside: each test makes a folder and runs the binary in it.
//!
//! Where a test says that asx does as `asc` does, its expected values are those of asc 0.28.

mod bench;
mod configuration;
mod encodings;
mod flags;
mod folder;
mod limits;
mod messages;
mod output;
mod packages;
mod projects;
mod reduce;
mod run;
