//! What a program says about itself in TOML.

mod document;
pub mod inline;
