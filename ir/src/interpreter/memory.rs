//! Linear memory.

use super::Reason;
use crate::{StaticData, Target};
use std::ops::Range;

const PAGE_SIZE: u64 = 65536;

pub struct LinearMemory {
    bytes: Vec<u8>,
    maximum_pages: u64,
}

impl LinearMemory {
    /// A memory of at least `needed` and at most `limit` bytes that holds `data`.
    pub(super) fn new(target: &Target, data: &StaticData, needed: u64, limit: u64) -> Result<LinearMemory, Reason> {
        let addressable = 1 << if target.arch.pointer_size() == 8 { 48 } else { 16 };
        let maximum_pages = target.maximum_memory.unwrap_or(addressable).min(limit / PAGE_SIZE);
        let mut memory = LinearMemory { bytes: Vec::new(), maximum_pages };
        memory.grow(needed.div_ceil(PAGE_SIZE).max(target.initial_memory)).ok_or(Reason::OutOfMemory)?;
        for segment in data.segments() {
            memory.slice_mut(segment.address, segment.bytes.len() as u64)?.copy_from_slice(&segment.bytes);
        }
        Ok(memory)
    }

    pub fn bytes(&self) -> &[u8] {
        &self.bytes
    }

    pub fn bytes_mut(&mut self) -> &mut [u8] {
        &mut self.bytes
    }

    pub fn pages(&self) -> u64 {
        self.bytes.len() as u64 / PAGE_SIZE
    }

    /// Adds pages and gives the number that it had, unless there is no room.
    pub fn grow(&mut self, pages: u64) -> Option<u64> {
        let before = self.pages();
        let after = before.checked_add(pages).filter(|&after| after <= self.maximum_pages)?;
        let length = usize::try_from(after * PAGE_SIZE).ok()?;
        self.bytes.try_reserve(length - self.bytes.len()).ok()?;
        self.bytes.extend_from_slice(&vec![0; length - self.bytes.len()]);
        Some(before)
    }

    /// Grows until the first `bytes` exist.
    pub(super) fn reach(&mut self, bytes: u64) -> Result<(), Reason> {
        self.grow(bytes.div_ceil(PAGE_SIZE).saturating_sub(self.pages())).map(drop).ok_or(Reason::OutOfMemory)
    }

    fn range(&self, address: u64, size: u64) -> Result<Range<usize>, Reason> {
        match address.checked_add(size) {
            Some(end) if end <= self.bytes.len() as u64 => Ok(address as usize..end as usize),
            _ => Err(Reason::OutOfBounds),
        }
    }

    pub fn slice(&self, address: u64, size: u64) -> Result<&[u8], Reason> {
        Ok(&self.bytes[self.range(address, size)?])
    }

    pub fn slice_mut(&mut self, address: u64, size: u64) -> Result<&mut [u8], Reason> {
        let range = self.range(address, size)?;
        Ok(&mut self.bytes[range])
    }

    /// A little-endian number of up to 16 bytes.
    pub fn load(&self, address: u64, size: u32) -> Result<u128, Reason> {
        let mut bytes = [0; 16];
        bytes[..size as usize].copy_from_slice(self.slice(address, size.into())?);
        Ok(u128::from_le_bytes(bytes))
    }

    pub fn store(&mut self, address: u64, size: u32, value: u128) -> Result<(), Reason> {
        self.slice_mut(address, size.into())?.copy_from_slice(&value.to_le_bytes()[..size as usize]);
        Ok(())
    }

    pub(super) fn copy(&mut self, to: u64, from: u64, size: u64) -> Result<(), Reason> {
        let (from, to) = (self.range(from, size)?, self.range(to, size)?);
        self.bytes.copy_within(from, to.start);
        Ok(())
    }
}
