//! Static data as data segments.

use asx_ir::{StaticData, Target};

/// A run of zeros that is longer than this costs more than starting a new segment does.
const LONGEST_GAP: usize = 8;
/// Engines take 100,000 segments.
const MOST_SEGMENTS: usize = 90_000;

/// Addresses, and the bytes to put there.
pub fn segments(data: &StaticData, target: &Target) -> Vec<(u64, Vec<u8>)> {
    if target.import_memory && !target.zero_filled_memory {
        // Nothing is known of the memory's contents, so the zeros are written too.
        let mut bytes = vec![0; (data.end - data.base) as usize];
        for segment in data.segments() {
            bytes[(segment.address - data.base) as usize..][..segment.bytes.len()].copy_from_slice(&segment.bytes);
        }
        return Vec::from_iter((!bytes.is_empty()).then_some((data.base, bytes)));
    }
    let mut gap = LONGEST_GAP;
    loop {
        let runs = runs(data, gap);
        if runs.len() <= MOST_SEGMENTS {
            return runs;
        }
        gap *= 2;
    }
}

/// The bytes that are not zero, joined across up to `gap` zeros.
fn runs(data: &StaticData, gap: usize) -> Vec<(u64, Vec<u8>)> {
    let mut runs: Vec<(u64, Vec<u8>)> = Vec::new();
    for segment in data.segments() {
        for (address, &byte) in (segment.address..).zip(&segment.bytes).filter(|&(_, &byte)| byte != 0) {
            match runs.last_mut() {
                Some((start, bytes)) if (address - *start) as usize <= bytes.len() + gap => {
                    bytes.resize((address - *start) as usize, 0);
                    bytes.push(byte);
                }
                _ => runs.push((address, vec![byte])),
            }
        }
    }
    runs
}
