//! The methods that the language looks up on a class rather than on its instance.

use crate::StaticName;
use crate::memory::{Obj, Str};

macro_rules! specials {
    ($($variant:ident $name:literal)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Special {
            $($variant,)*
        }

        const ALL: &[(Special, &str)] = &[$((Special::$variant, concat!("__", $name, "__"))),*];
        static NAMES: [StaticName; Special::COUNT] = [$(StaticName::new(concat!("__", $name, "__").as_bytes())),*];
    };
}

specials! {
    New "new" Init "init" Del "del" Call "call"
    Repr "repr" Str "str" Format "format" Bytes "bytes" Hash "hash" Bool "bool"
    GetAttribute "getattribute" GetAttr "getattr" SetAttr "setattr" DelAttr "delattr"
    Get "get" Set "set" Delete "delete" ClassOf "class"
    Len "len" LengthHint "length_hint" GetItem "getitem" SetItem "setitem" DelItem "delitem" Missing "missing"
    Contains "contains" Iter "iter" Next "next" Reversed "reversed"
    Enter "enter" Exit "exit" AEnter "aenter" AExit "aexit" Await "await" AIter "aiter" ANext "anext"
    Buffer "buffer" ReleaseBuffer "release_buffer"
    InstanceCheck "instancecheck" SubclassCheck "subclasscheck"
    Index "index" Int "int" Float "float" Complex "complex" Abs "abs" Neg "neg" Pos "pos" Invert "invert"
    Lt "lt" Le "le" Eq "eq" Ne "ne" Gt "gt" Ge "ge"
    Add "add" RAdd "radd" IAdd "iadd" Sub "sub" RSub "rsub" ISub "isub" Mul "mul" RMul "rmul" IMul "imul"
    MatMul "matmul" RMatMul "rmatmul" IMatMul "imatmul" TrueDiv "truediv" RTrueDiv "rtruediv" ITrueDiv "itruediv"
    FloorDiv "floordiv" RFloorDiv "rfloordiv" IFloorDiv "ifloordiv" Mod "mod" RMod "rmod" IMod "imod"
    Pow "pow" RPow "rpow" IPow "ipow" LShift "lshift" RLShift "rlshift" ILShift "ilshift"
    RShift "rshift" RRShift "rrshift" IRShift "irshift" And "and" RAnd "rand" IAnd "iand"
    Or "or" ROr "ror" IOr "ior" Xor "xor" RXor "rxor" IXor "ixor" DivMod "divmod" RDivMod "rdivmod"
}

impl Special {
    pub(super) const COUNT: usize = ALL.len();

    pub fn name(self) -> &'static Obj<Str> {
        NAMES[self as usize].get()
    }

    pub fn spelled(name: &str) -> Option<Special> {
        let candidates = if name.starts_with("__") { ALL } else { &[] };
        candidates.iter().find(|(_, spelled)| *spelled == name).map(|(special, _)| *special)
    }

    /// Whether defining it can change how attributes of other names are found.
    pub(super) fn affects_attributes(self) -> bool {
        use Special::*;
        matches!(self, GetAttribute | SetAttr | DelAttr | Get | Set | Delete)
    }
}
