//! Program generator and differential fuzzer.
