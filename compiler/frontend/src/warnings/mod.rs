//! What is legal but probably a mistake: each is a `SyntaxWarning`.

mod tokens;
mod tree;

pub(crate) use tokens::in_tokens;
pub(crate) use tree::in_tree;
