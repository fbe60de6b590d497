//! The bits that tell which language a module is written in. Code that it compiles inherits them.

/// `from __future__ import annotations`
pub const ANNOTATIONS: u8 = 1;
pub const PYTHON2: u8 = 1 << 1;

// What Python 2 can import from `__future__`.
pub const DIVISION: u8 = 1 << 2;
pub const ABSOLUTE_IMPORT: u8 = 1 << 3;
pub const PRINT_FUNCTION: u8 = 1 << 4;
pub const UNICODE_LITERALS: u8 = 1 << 5;
