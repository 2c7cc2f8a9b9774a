//! Tests of the workbench: the tools that run, inspect and extend every level.

mod instructions;
