//! What a program says about itself in TOML: in a script's comments, or in a project's `pyproject.toml`.

mod document;
pub mod inline;
pub mod pyproject;
pub mod settings;
pub mod workspace;

pub use document::shown;
