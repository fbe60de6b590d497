//! Python source in, HIR out. Scoping and desugaring happen here, once, for every back end. Does no I/O.

pub mod hir;
