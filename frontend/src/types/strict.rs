//! The types that only strict mode can write.

use super::{Ty, Types};
use asx_ir::{Access, Type};

#[derive(Debug, PartialEq, Eq, Hash)]
pub enum StrictType {}

impl StrictType {
    pub fn parts(&self) -> Vec<Ty> {
        match *self {}
    }

    pub fn slots(&self, _types: &Types) -> Vec<Type> {
        match *self {}
    }

    /// How each slot lies in memory.
    pub fn accesses(&self, _types: &Types) -> Option<Vec<Access>> {
        match *self {}
    }

    pub fn show(&self, _types: &Types) -> String {
        match *self {}
    }
}

impl Types {
    /// `None` leaves the question to the rules that both modes share.
    pub(super) fn strict_subtype(&self, _sub: Ty, _sup: Ty) -> Option<bool> {
        None
    }
}
