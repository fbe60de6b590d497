//! The built-in functions and types whose work specialised code does itself, once it has seen that a name means them.

use crate::memory::{Locked, Ref, Slot, Value};

macro_rules! known {
    ($($owner:literal { $($variant:ident $name:literal)* })*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Known {
            $($($variant,)*)*
        }

        const COUNT: usize = [$($($name,)*)*].len();

        /// By the module or class that has them.
        const ALL: &[(&str, &[(Known, &str)])] = &[$(($owner, &[$((Known::$variant, $name)),*])),*];
    };
}

known! {
    "builtins" {
        Abs "abs" All "all" Any "any" Divmod "divmod" Enumerate "enumerate" Float "float" GetAttr "getattr" Int "int"
        IsInstance "isinstance" Len "len" List "list" Max "max" Min "min" Next "next" Ord "ord" Range "range"
        Reversed "reversed" Set "set" Sorted "sorted" Sum "sum" Tuple "tuple" Type "type"
    }
    "__builtin__" {
        ClassicDivide "_py2_div" ClassicDivideInPlace "_py2_idiv" ListRange "range" OldIsInstance "isinstance"
        OldSorted "sorted" PlainSum "sum" SimpleSlice "_py2_slice"
    }
    "math" { Cos "cos" Exp "exp" Fabs "fabs" Floor "floor" Log "log" Sin "sin" Sqrt "sqrt" Tan "tan" }
    "dict" { DictGet "get" }
    "list" { ListAppend "append" ListPop "pop" }
    "set" { SetAdd "add" }
    "str" { StrJoin "join" }
}

static OBJECTS: Locked<[Slot<Option<Value>>; COUNT]> = Locked::new([const { Slot::new(None) }; COUNT]);

impl Known {
    #[inline(always)]
    pub fn is(self, value: &Value) -> bool {
        OBJECTS[self as usize].identity() == Some(value.identity())
    }

    /// `None` itself until its module has been imported.
    #[inline(always)]
    pub(crate) fn object(self) -> Ref<'static> {
        // SAFETY: none of these objects is ever released.
        unsafe { OBJECTS[self as usize].lend() }.unwrap_or(Ref::NONE)
    }

    /// Call when a native module or class has just been filled.
    pub fn register(owner: &str, members: &crate::memory::Dict) {
        for (known, name) in ALL.iter().filter(|(name, _)| *name == owner).flat_map(|(_, rows)| *rows) {
            // Compiled code may still be borrowing the one from an earlier import.
            std::mem::forget(
                OBJECTS[*known as usize].replace(members.get_name(&crate::types::str::intern::text(name))),
            );
        }
    }
}
