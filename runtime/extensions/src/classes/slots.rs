//! The table of a type's slots: where each is, how it is called, and which special methods it stands for.

use ophid_runtime::memory::Locked;

use super::trampolines as with;
use crate::abi::{Address, BufferView, Place};
use crate::boundary::{Finish, Void};
use crate::prelude::*;

/// The signature of a slot.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Protocol {
    /// It has no special method.
    Data,
    Unary,
    Next,
    Truth,
    Length,
    Hash,
    /// With a plain and a reflected method, and the operands in their written order.
    Binary,
    InPlace,
    Power,
    Subscript,
    AssignSubscript,
    Concat,
    Repeat,
    Item,
    AssignItem,
    Contains,
    Compare,
    Call,
    Init,
    New,
    GetAttribute,
    SetAttribute,
    GetByText,
    SetByText,
    Get,
    Finalize,
    GetBuffer,
    ReleaseBuffer,
}

/// Where a trampoline finds the method. A type's slot means that type's method even for an instance of a subclass.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Source {
    /// In the receiver's class.
    Class,
    /// In the nearest built-in class among its bases.
    BuiltIn,
    Object,
}

impl Source {
    const ALL: [Source; 3] = [Source::Class, Source::BuiltIn, Source::Object];
}

pub struct Row {
    /// Its number in a `PyType_Slot`.
    pub id: c_int,
    pub place: Place,
    pub protocol: Protocol,
    pub specials: &'static [Special],
    trampolines: [*const (); 3],
}

impl Row {
    /// A C function that calls the special method.
    pub fn trampoline(&self, source: Source) -> Option<Address> {
        Address::of(self.trampolines[source as usize])
    }
}

/// The methods that concatenate and repeat, in a built-in sequence.
pub const JOINING: [Special; 5] = [Special::Add, Special::IAdd, Special::Mul, Special::RMul, Special::IMul];

/// In the order of C's numbers for them.
pub const COMPARISONS: [Special; 6] = [Special::Lt, Special::Le, Special::Eq, Special::Ne, Special::Gt, Special::Ge];

macro_rules! trampolines {
    ($specials:expr, $function:ident($($name:ident: $type:ty),*) -> $result:ty) => {{
        extern "C" fn of<const SOURCE: usize>($($name: $type),*) -> <PyResult<$result> as Finish>::C {
            with::$function(Source::ALL[SOURCE], $specials, $($name),*).finish()
        }
        [of::<0> as _, of::<1> as _, of::<2> as _]
    }};
}

type Maybe<'a> = Option<&'a Object>;

macro_rules! by_protocol {
    (Unary $s:expr) => { trampolines!($s, unary(this: &Object) -> Value) };
    (Next $s:expr) => { trampolines!($s, next(this: &Object) -> Option<Value>) };
    (Truth $s:expr) => { trampolines!($s, truth(this: &Object) -> bool) };
    (Length $s:expr) => { trampolines!($s, length(this: &Object) -> i64) };
    (Hash $s:expr) => { trampolines!($s, hash(this: &Object) -> i64) };
    (Binary $s:expr) => { trampolines!($s, binary(left: &Object, right: &Object) -> Value) };
    (InPlace $s:expr) => { by_protocol!(Subscript $s) };
    (Concat $s:expr) => { by_protocol!(Subscript $s) };
    (Subscript $s:expr) => { trampolines!($s, with_object(this: &Object, other: &Object) -> Value) };
    (Power $s:expr) => { trampolines!($s, power(left: &Object, right: &Object, modulus: &Object) -> Value) };
    (AssignSubscript $s:expr) => { trampolines!($s, assign(this: &Object, key: &Object, value: Maybe) -> ()) };
    (SetAttribute $s:expr) => { by_protocol!(AssignSubscript $s) };
    (Repeat $s:expr) => { by_protocol!(Item $s) };
    (Item $s:expr) => { trampolines!($s, with_index(this: &Object, index: isize) -> Value) };
    (AssignItem $s:expr) => { trampolines!($s, assign_item(this: &Object, index: isize, value: Maybe) -> ()) };
    (Contains $s:expr) => { trampolines!($s, contains(this: &Object, item: &Object) -> bool) };
    (Compare $s:expr) => { trampolines!($s, compare(this: &Object, other: &Object, op: c_int) -> Value) };
    (Call $s:expr) => { trampolines!($s, call(this: &Object, args: Maybe, keywords: Maybe) -> Value) };
    (Init $s:expr) => { trampolines!($s, init(this: &Object, args: Maybe, keywords: Maybe) -> ()) };
    (New $s:expr) => { trampolines!($s, new(class: &Type, args: Maybe, keywords: Maybe) -> Owned) };
    (GetAttribute $s:expr) => { trampolines!($s, get_attribute(this: &Object, name: &Object) -> Value) };
    (Get $s:expr) => { trampolines!($s, get(this: &Object, instance: Maybe, owner: Maybe) -> Value) };
    (GetBuffer $s:expr) => { trampolines!($s, get_buffer(this: &Object, view: &BufferView, flags: c_int) -> ()) };
    (ReleaseBuffer $s:expr) => { trampolines!($s, release_buffer(this: &Object, view: &BufferView) -> Void) };
    ($other:ident $s:expr) => { [std::ptr::null(); 3] };
}

macro_rules! rows {
    ($($id:literal $place:ident $(($index:literal))? $protocol:ident $($special:ident)*,)*) => {
        &[$(Row {
            id: $id,
            place: Place::$place $(($index))?,
            protocol: Protocol::$protocol,
            specials: &[$(Special::$special),*],
            trampolines: by_protocol!($protocol &[$(Special::$special),*]),
        }),*]
    };
}

/// Of two slots for one method, the earlier one is what Python sees.
static ROWS: Locked<&[Row]> = Locked::new(rows! {
    66 REPR Unary Repr, 70 STR Unary Str, 59 HASH Hash Hash, 50 CALL Call Call, 67 COMPARE Compare Lt Le Eq Ne Gt Ge,
    58 GET_ATTRIBUTE GetAttribute GetAttribute GetAttr, 69 SET_ATTRIBUTE SetAttribute SetAttr DelAttr,
    57 GET_BY_TEXT GetByText GetAttribute, 68 SET_BY_TEXT SetByText SetAttr DelAttr,
    62 ITER Unary Iter, 63 NEXT Next Next, 54 GET Get Get, 55 SET AssignSubscript Set Delete,
    60 INIT Init Init, 65 NEW New New, 80 FINALIZE Finalize Del,

    77 Async(0) Unary Await, 78 Async(1) Unary AIter, 79 Async(2) Unary ANext, 81 Async(3) Data,
    1 Buffer(0) GetBuffer Buffer, 2 Buffer(1) ReleaseBuffer Buffer,

    7 Number(0) Binary Add RAdd, 36 Number(1) Binary Sub RSub, 29 Number(2) Binary Mul RMul,
    34 Number(3) Binary Mod RMod, 10 Number(4) Binary DivMod RDivMod, 33 Number(5) Power Pow RPow,
    30 Number(6) Unary Neg, 32 Number(7) Unary Pos, 6 Number(8) Unary Abs, 9 Number(9) Truth Bool,
    27 Number(10) Unary Invert, 28 Number(11) Binary LShift RLShift, 35 Number(12) Binary RShift RRShift,
    8 Number(13) Binary And RAnd, 38 Number(14) Binary Xor RXor, 31 Number(15) Binary Or ROr,
    26 Number(16) Unary Int, 11 Number(18) Unary Float, 14 Number(19) InPlace IAdd, 23 Number(20) InPlace ISub,
    18 Number(21) InPlace IMul, 21 Number(22) InPlace IMod, 20 Number(23) Power IPow, 17 Number(24) InPlace ILShift,
    22 Number(25) InPlace IRShift, 15 Number(26) InPlace IAnd, 25 Number(27) InPlace IXor, 19 Number(28) InPlace IOr,
    12 Number(29) Binary FloorDiv RFloorDiv, 37 Number(30) Binary TrueDiv RTrueDiv, 16 Number(31) InPlace IFloorDiv,
    24 Number(32) InPlace ITrueDiv, 13 Number(33) Unary Index, 75 Number(34) Binary MatMul RMatMul,
    76 Number(35) InPlace IMatMul,

    4 Mapping(0) Length Len, 5 Mapping(1) Subscript GetItem, 3 Mapping(2) AssignSubscript SetItem DelItem,
    45 Sequence(0) Length Len, 40 Sequence(1) Concat Add, 46 Sequence(2) Repeat Mul RMul, 44 Sequence(3) Item GetItem,
    39 Sequence(5) AssignItem SetItem DelItem, 41 Sequence(7) Contains Contains, 42 Sequence(8) Concat IAdd,
    43 Sequence(9) Repeat IMul,

    47 ALLOC Data, 48 BASE Data, 49 BASES Data, 51 CLEAR Data, 52 DEALLOC Data, 53 DELETE Data, 56 DOC Data,
    61 IS_COLLECTED Data, 64 METHODS Data, 71 TRAVERSE Data, 72 MEMBERS Data, 73 GETSETS Data, 74 FREE Data,
    82 VECTORCALL Data,
});

pub fn rows() -> &'static [Row] {
    *ROWS
}

pub fn numbered(id: c_int) -> Option<&'static Row> {
    rows().iter().find(|row| row.id == id)
}
