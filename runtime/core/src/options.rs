//! The setters of a description that is built in a constant.

macro_rules! options {
    ($($(#[$doc:meta])* $option:ident($($parameter:ident: $type:ty)?) $field:ident = $value:expr;)*) => {$(
        $(#[$doc])*
        pub const fn $option(mut self, $($parameter: $type)?) -> Self {
            self.$field = $value;
            self
        }
    )*};
}

pub(crate) use options;
