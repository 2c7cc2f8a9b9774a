//! The host that runs compiled modules.
