//! What `asx run` needs of a program, whether it is compiled or interpreted.

use asx_runner::{Instance, Program, Stop, Value, ValueType};

/// A program's exported functions.
pub trait Signatures {
    /// The name and parameters of each.
    fn signatures(&self) -> Vec<(&str, Vec<ValueType>)>;
}

/// A program that has been started.
pub trait Guest {
    fn call(&mut self, name: &str, args: &[Value]) -> Result<Vec<Value>, Stop>;

    /// The string object at an address.
    fn string(&mut self, address: u64) -> Option<String>;

    /// Makes a pinned string object, and gives its address. The module must export its runtime.
    fn new_string(&mut self, text: &str) -> Result<Value, Stop>;
}

impl Signatures for Program {
    fn signatures(&self) -> Vec<(&str, Vec<ValueType>)> {
        self.functions().filter_map(|name| Some((name, self.parameters(name)?))).collect()
    }
}

impl Guest for Instance {
    fn call(&mut self, name: &str, args: &[Value]) -> Result<Vec<Value>, Stop> {
        Instance::call(self, name, args)
    }

    fn string(&mut self, address: u64) -> Option<String> {
        Instance::string(self, address)
    }

    fn new_string(&mut self, text: &str) -> Result<Value, Stop> {
        Instance::new_string(self, text)
    }
}
