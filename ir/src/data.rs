//! Static data. Addresses are fixed when data is added, because programs use them as constants.

use crate::{ClassId, HEADER_SIZE, OBJECT_ALIGNMENT};
use rustc_hash::FxHashMap;

#[derive(Clone, Debug, PartialEq)]
pub struct Segment {
    pub address: u64,
    pub bytes: Vec<u8>,
    pub kind: SegmentKind,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum SegmentKind {
    Raw,
    /// A header and its object, which starts [`HEADER_SIZE`] bytes in. If the program may store heap
    /// references into it, it is a `root`: the collector traces its members as it does globals.
    Object {
        class: ClassId,
        root: bool,
    },
}

#[derive(Clone, Debug, Default, PartialEq)]
pub struct StaticData {
    /// `--memoryBase`: nothing lies below it.
    pub base: u64,
    /// The first free address. Zeroed data moves it without adding a segment.
    pub end: u64,
    /// In order of address.
    segments: Vec<Segment>,
    strings: FxHashMap<Vec<u8>, u64>,
}

/// `String` is the third class of every module, and its runtime id is 2.
pub const STRING_ID: u32 = 2;

impl StaticData {
    pub fn new(base: u64) -> StaticData {
        StaticData { base, end: base, ..StaticData::default() }
    }

    pub fn segments(&self) -> &[Segment] {
        &self.segments
    }

    /// Adds a segment at its own address, which lies after all earlier ones.
    pub fn push(&mut self, segment: Segment) {
        self.end = self.end.max(segment.address + segment.bytes.len() as u64);
        if segment.kind == (SegmentKind::Object { class: ClassId::from_u32(STRING_ID), root: false })
            && let Some(text) = segment.bytes.get(HEADER_SIZE as usize..)
        {
            self.strings.insert(text.to_vec(), segment.address + HEADER_SIZE);
        }
        self.segments.push(segment);
    }

    /// Drops the segments that nothing refers to. Their addresses stay unused.
    pub fn retain(&mut self, mut keep: impl FnMut(&Segment) -> bool) {
        for segment in std::mem::take(&mut self.segments) {
            if keep(&segment) {
                self.segments.push(segment);
            } else if let Some(text) = segment.bytes.get(HEADER_SIZE as usize..)
                && self.strings.get(text) == Some(&(segment.address + HEADER_SIZE))
            {
                self.strings.remove(text);
            }
        }
    }

    /// Sets aside zeroed bytes.
    pub fn reserve(&mut self, size: u64, alignment: u64) -> u64 {
        let address = self.end.next_multiple_of(alignment);
        self.end = address + size;
        address
    }

    pub fn add_bytes(&mut self, bytes: Vec<u8>, alignment: u64) -> u64 {
        let address = self.end.next_multiple_of(alignment);
        self.push(Segment { address, bytes, kind: SegmentKind::Raw });
        address
    }

    /// Adds an object with its header and returns the reference to it.
    pub fn add_object(&mut self, class: ClassId, runtime_id: u32, payload: &[u8], root: bool) -> u64 {
        let object = (self.end + HEADER_SIZE).next_multiple_of(OBJECT_ALIGNMENT);
        let bytes = [&runtime_id.to_le_bytes(), &(payload.len() as u32).to_le_bytes(), payload].concat();
        self.push(Segment { address: object - HEADER_SIZE, bytes, kind: SegmentKind::Object { class, root } });
        object
    }

    /// The one static `String` with this text.
    pub fn intern_string(&mut self, units: impl IntoIterator<Item = u16>) -> u64 {
        let text: Vec<u8> = units.into_iter().flat_map(u16::to_le_bytes).collect();
        match self.strings.get(&text) {
            Some(&address) => address,
            None => self.add_object(ClassId::from_u32(STRING_ID), STRING_ID, &text, false),
        }
    }

    /// The class and initial payload of the static object that `reference` points at.
    pub fn object_at(&self, reference: u64) -> Option<(ClassId, &[u8])> {
        let start = reference.checked_sub(HEADER_SIZE)?;
        let segment = &self.segments[self.segments.binary_search_by_key(&start, |segment| segment.address).ok()?];
        match segment.kind {
            SegmentKind::Object { class, .. } => Some((class, segment.bytes.get(HEADER_SIZE as usize..)?)),
            SegmentKind::Raw => None,
        }
    }
}
