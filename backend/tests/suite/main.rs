//! The back end's tests. They start from IR text and run the module on Node 24.

mod differential;
mod instructions;
mod node;
mod shape;

use asx_backend::{Error, Options, Output};
use asx_ir::Module;

fn parse(text: &str) -> Module {
    asx_ir::text::parse(&format!("asx.ir 1 lowered\n{text}")).unwrap_or_else(|error| panic!("{error}"))
}

fn level(optimize_level: u8, shrink_level: u8) -> Options {
    Options { optimize_level, shrink_level, ..Options::default() }
}

fn try_compile(text: &str, options: &Options) -> Result<Output, Error> {
    asx_backend::compile(&parse(text), options)
}

fn compile(text: &str, options: &Options) -> Output {
    try_compile(text, options).unwrap_or_else(|error| panic!("{error}"))
}
