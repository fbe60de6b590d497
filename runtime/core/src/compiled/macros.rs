//! Declares the statics and the variables of generated code.

/// A string literal.
#[macro_export]
macro_rules! text {
    ($text:literal) => {{
        static TEXT: $crate::compiled::expansion::Text = $crate::compiled::expansion::Text::new($text);
        TEXT.get()
    }};
}

/// Any other constant, written in Python's syntax.
#[macro_export]
macro_rules! constant {
    ($text:literal) => {{
        static CONSTANT: $crate::compiled::expansion::Constant = $crate::compiled::expansion::Constant::new();
        CONSTANT.get($text)
    }};
}

/// The names of a call's keyword arguments.
#[macro_export]
macro_rules! keywords {
    ($($name:literal),*) => {{
        static NAMES: $crate::compiled::expansion::Keywords =
            $crate::compiled::expansion::Keywords::new(concat!($($name, " "),*));
        &NAMES
    }};
}

/// Names the slots of a frame: its variables, of which those with a type are unboxed, and then its loops.
#[macro_export]
macro_rules! locals {
    (@one $slots:ident) => { $slots.local() };
    (@one $slots:ident $type:ty) => { $slots.unboxed::<$type>() };
    ($slots:ident => $($variable:ident $(: $type:ty)?),* $(,)? $(; $($rounds:ident),* $(,)?)?) => {
        let mut $slots = $slots;
        $(let mut $variable = $crate::locals!(@one $slots $($type)?);)*
        $($(let $rounds = $slots.rounds();)*)?
    };
}

/// Declares `global::NAME`, the inline cache for each global that a module uses. `= "name"` follows an identifier that
/// differs from the Python name.
#[macro_export]
macro_rules! globals {
    (@name $identifier:ident) => { stringify!($identifier) };
    (@name $identifier:ident $name:literal) => { $name };
    ($($identifier:ident $(= $name:literal)?),* $(,)?) => {
        pub(super) mod global {$(
            pub static $identifier: $crate::compiled::expansion::Global =
                $crate::compiled::expansion::Global::new($crate::globals!(@name $identifier $($name)?));
        )*}
    };
}

/// Likewise `name::NAME`, for each attribute.
#[macro_export]
macro_rules! names {
    ($($identifier:ident $(= $name:literal)?),* $(,)?) => {
        pub(super) mod name {$(
            pub const $identifier: &$crate::compiled::expansion::Name = {
                static NAME: $crate::compiled::expansion::Name =
                    $crate::compiled::expansion::Name::new($crate::globals!(@name $identifier $($name)?));
                &NAME
            };
        )*}
    };
}

/// Declares `attr::NAME`, the inline cache for each of those that busy code uses.
#[macro_export]
macro_rules! attributes {
    ($($identifier:ident),* $(,)?) => {
        pub(super) mod attr {$(
            pub const $identifier: $crate::compiled::expansion::Attribute = {
                static TABLES: $crate::compiled::expansion::Tables = $crate::compiled::expansion::Tables::new();
                $crate::compiled::expansion::Attribute::new(super::name::$identifier, &TABLES)
            };
        )*}
    };
}

/// The entry of a generator or a coroutine, from its layout and the size of that, its number of parameters and its body.
#[macro_export]
macro_rules! resumable {
    ($layout:path, $variables:literal, $loops:literal, $count:literal, $body:path) => {
        |this, call| {
            enum Body {}
            impl $crate::compiled::Generator<$variables, $loops> for Body {
                fn layout() -> Layout<$variables, $loops> {
                    $layout
                }

                #[inline(always)]
                fn advance(py: &mut Running, state: &mut Resumption, slots: Slots) -> Flow {
                    $body(py, state, slots)
                }
            }
            call.start::<$variables, $loops, Body>(this, $count)
        }
    };
}
