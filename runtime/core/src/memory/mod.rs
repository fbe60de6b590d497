//! How values are represented, allocated, counted and collected. The runtime's `unsafe` code lives here, apart
//! from frames (`exec`), inline caches (`cache`) and system calls (`os`).

#![allow(unsafe_code)]

mod alloc;
mod args;
mod attribute_words;
pub mod collector;
mod destroy;
mod dict;
mod exhaustion;
mod header;
mod list;
mod locked;
pub(crate) mod mirrors;
mod object;
mod offsets;
pub(crate) mod pacing;
mod packed;
mod part;
mod pools;
pub(crate) mod shapes;
pub(crate) mod short;
mod slot;
mod text;
mod trace;
mod tuple;
mod value;
mod vectors;
pub mod weak;

pub(crate) use alloc::{holds_global_lock, note_global_lock, prepare_for_threads};
pub use args::{ArgBuffer, Args, Keywords};
pub(crate) use args::{Placed, with_first, with_owned};
pub(crate) use attribute_words::WordOffset;
pub(crate) use destroy::awaits_finalizer;
pub use dict::{Dict, DictItem};
pub(crate) use exhaustion::set_reserve_aside;
pub use exhaustion::{ensure_room, has_room};
pub use header::Core;
pub(crate) use header::Flag;
pub use list::{List, ListField};
pub use locked::Locked;
pub use mirrors::Window;
pub use object::{Hooks, KindCell, Obj, Payload};
pub(crate) use object::{Internal, Layout, Unowned};
pub(crate) use packed::PackedItems;
pub use shapes::ShapeId;
pub use slot::Slot;
pub use text::Str;
pub use trace::{Trace, Visitor};
pub use tuple::Tuple;
pub use value::{Handle, Ref, Value};
pub use vectors::{recycle, rehouse, short_box, short_vec, short_vec_of, try_push, try_reserve, try_vec};
