//! The dynamic objects that compiled programs run on.
