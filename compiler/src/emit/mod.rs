//! HIR in, readable Rust out.

/// One file of the generated crate.
#[derive(Debug)]
pub struct RustFile {
    /// Relative to the crate's `src`.
    pub path: String,
    pub text: String,
}
