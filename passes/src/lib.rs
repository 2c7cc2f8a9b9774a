//! The pass manager, analyses, lowerings and transforms.
