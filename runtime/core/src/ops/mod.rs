//! The operations of the language on any values. Each rule is written here once, for compiled code and builtins alike.

mod attribute;
mod call;
mod classes;
mod compare;
pub mod fast;
mod hash;
mod item;
mod iterate;
mod number;
mod operator;
mod sum;
mod text;
pub(crate) mod without_code;

pub(crate) use attribute::{attr_fallback, find_attr_by_hook, get_attr_by_hook};
pub use attribute::{del_attr, find_attr, get_attr, set_attr};
pub use call::{bound_special, call, call_args, call_from_frame, call_method, call_special, call_unbound, is_callable};
pub use classes::{is_instance, is_subclass};
pub use compare::{CompareOp, compare, compare_truth, compare_without_code, equal, truth};
pub(crate) use compare::{equal_keys, equal_without_code};
pub use hash::{hash, hash_bytes, hash_identity, hash_int, hash_key, hash_without_code};
pub(crate) use hash::{hash_text, known_hash, tells_text};
pub use item::{contains, del_item, get_item, get_slice, len, length_hint, set_item, set_slice};
pub(crate) use iterate::is_counted_through;
pub use iterate::{
    End, Iter, Silently, WithStop, is_indexed, is_iterable, items, iter, next, to_vec, unpack, unpack_starred,
};
pub use number::{find_float, find_index, index, to_f64, to_i64, to_index};
pub use operator::{BinaryOp, UnaryOp, attempt, binary, dispatch_binary, in_place, unary};
pub(crate) use sum::Sum;
pub use text::{ReprGuard, ascii, format, repr, str};
