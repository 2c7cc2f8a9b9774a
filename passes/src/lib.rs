//! The pass manager, analyses, lowerings and transforms.

pub mod analysis;
