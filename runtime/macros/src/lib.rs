//! Declares built-in functions and types.
