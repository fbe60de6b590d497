//! The one table of operations: what each takes, gives and may do, and how Rust spells it.

use super::Type;

/// Sets of places. Two operations can disturb each other only if one writes a class that the other reads or writes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Alias(u8);

impl Alias {
    const NONE: Alias = Alias(0);
    /// The slot among the operands.
    pub const SLOT: Alias = Alias(1);
    /// The state of the loop among the operands.
    const LOOP: Alias = Alias(2);
    /// The attributes of any instance or class. Two names may lead to one place.
    const ATTRIBUTES: Alias = Alias(4);
    /// The content of any container. A dict may also be an object's attributes, or a module's globals.
    const ITEMS: Alias = Alias(8);
    const GLOBALS: Alias = Alias(16);
    const CELLS: Alias = Alias(32);
    /// What may change at any time: shared memory, and whether an interrupt waits.
    pub const VOLATILE: Alias = Alias(64);
    /// All but slots and loops.
    pub const HEAP: Alias = Alias(0b111_1100);

    pub const fn or(self, other: Alias) -> Alias {
        Alias(self.0 | other.0)
    }

    pub fn has(self, other: Alias) -> bool {
        self.0 & other.0 != 0
    }

    pub fn among(self, other: Alias) -> Alias {
        Alias(self.0 & other.0)
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Effects {
    pub reads: Alias,
    pub writes: Alias,
    /// It can fail without raising, and has then changed nothing.
    pub is_guard: bool,
    /// It may run Python code, as dropping an object can. That may read and write anything, variables included.
    pub runs_python: bool,
    pub raises: bool,
    /// It may consume an object to make another, which cannot be done a second time.
    pub builds: bool,
}

const PURE: Effects = Effects {
    reads: Alias::NONE,
    writes: Alias::NONE,
    is_guard: false,
    runs_python: false,
    raises: false,
    builds: false,
};
const GUARD: Effects = Effects { is_guard: true, ..PURE };
const BUILDS: Effects = Effects { builds: true, ..PURE };
const DROPS: Effects = Effects { reads: Alias::HEAP, writes: Alias::HEAP, runs_python: true, ..PURE };
const ANYTHING: Effects = Effects { raises: true, ..DROPS };

impl Effects {
    const fn reading(self, reads: Alias) -> Effects {
        Effects { reads: self.reads.or(reads), ..self }
    }

    const fn writing(self, writes: Alias) -> Effects {
        Effects { writes: self.writes.or(writes), ..self }
    }

    pub fn or(self, other: Effects) -> Effects {
        Effects {
            is_guard: self.is_guard || other.is_guard,
            runs_python: self.runs_python || other.runs_python,
            raises: self.raises || other.raises,
            builds: self.builds || other.builds,
            ..self.reading(other.reads).writing(other.writes)
        }
    }

    /// Whether the evaluator may do it again after a side exit.
    pub fn is_repeatable(self) -> bool {
        self.writes == Alias::NONE && !self.builds
    }
}

const SLOT: Alias = Alias::SLOT;
const LOOP: Alias = Alias::LOOP;
const ITEMS: Alias = Alias::ITEMS;
const GLOBALS: Alias = Alias::GLOBALS;
/// An attribute may be in a dict, or be a module's global.
const ATTRIBUTES: Alias = Alias::ATTRIBUTES.or(Alias::GLOBALS);
/// An item may be an attribute or a global, or lie in memory that another process writes.
const ANY_ITEM: Alias = ITEMS.or(ATTRIBUTES).or(Alias::VOLATILE);
/// Which methods a class has decides what a length, a truth or a comparison is.
const CONTENT: Alias = ITEMS.or(ATTRIBUTES);

/// What an operation accepts in one place, and so what the emitter converts there.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Passing {
    /// Any object. A number is boxed.
    Object,
    /// Any object or number, as it is.
    Any,
    /// A counted reference is made of whatever it is.
    Own,
    /// An object that the operation does not consume.
    Lent,
    /// A number as it is, and an object that is not consumed as a plain borrow.
    Typed,
    /// A number or a `bool` of the type that the operation works on.
    Scalar,
    /// A method or a callee.
    Raw,
    Symbol,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    Nothing,
    /// It raises, suspends or misses.
    Never,
    One(Type),
    Pair(Type, Type),
    Many(Type),
    /// The type of this operand, or the content of this slot.
    Like(usize),
    OfCallee,
}

pub struct Row {
    /// If the spelling has a `..`, the last stands for any number.
    pub operands: &'static [Passing],
    pub output: Output,
    pub effects: Effects,
    /// `{1}` is an operand and `{1..}` all from there on. `{1:style}` picks one of several names of a symbol. `{py}` is
    /// the token, with the line if the operation can run Python code.
    pub spelling: &'static str,
}

impl Row {
    pub fn passing(&self, index: usize) -> Option<Passing> {
        self.operands.get(index).or(self.operands.last().filter(|_| self.spelling.contains(".."))).copied()
    }
}

macro_rules! operations {
    ($($(#[$doc:meta])* $op:ident($($operand:ident),*) -> $output:expr, $effects:expr, $spelling:literal;)*) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub enum Op { $($(#[$doc])* $op,)* }

        impl Op {
            pub fn row(self) -> &'static Row {
                use Output::*;
                use Type::{Bool, Borrowed, Callee, Float, Int, List, Method, Number, Owned, Stable, Wide};
                match self {
                    $(Op::$op => &const {
                        Row { operands: &[$(Passing::$operand),*], output: $output, effects: $effects, spelling: $spelling }
                    },)*
                }
            }
        }
    };
}

operations! {
    // Ownership.
    Own(Own) -> One(Owned), PURE, "{0}";
    Release(Object) -> Nothing, DROPS, "{0}.release({py})";

    // Slots that hold objects.
    Load(Symbol) -> One(Stable), PURE.reading(SLOT), "{0}";
    LoadChecked(Symbol, Symbol) -> One(Stable), ANYTHING.reading(SLOT), "{0}.bound({1}, {py})";
    LoadAssigned(Symbol) -> One(Stable), GUARD.reading(SLOT), "{0}.assigned()";
    Take(Symbol) -> One(Owned), PURE.writing(SLOT), "{0}.take()";
    Surrender(Symbol) -> One(Owned), PURE.writing(SLOT), "{0}.surrender({py})";
    Store(Symbol, Any) -> Nothing, DROPS.writing(SLOT), "{0}.set({1}, {py})";
    /// To one that is unbound.
    Init(Symbol, Any) -> Nothing, PURE.writing(SLOT), "{0}.init({1})";
    Clear(Symbol) -> Nothing, DROPS.writing(SLOT), "{0}.clear({py})";
    MakeCell(Symbol) -> Nothing, PURE.writing(SLOT), "{0}.make_cell()";
    Update(Symbol, Symbol, Any) -> Nothing, ANYTHING.writing(SLOT), "{0}.{1}_assign({2}, {py})";
    AppendText(Symbol, Any, Scalar) -> Nothing, ANYTHING.writing(SLOT), "{0}.append_text({1}, {2}, {py})";
    RebindToSum(Symbol, Any) -> Nothing, ANYTHING.writing(SLOT), "{0}.rebind_to_sum({1}, {py})";

    // Slots that hold unboxed numbers.
    LoadNumber(Symbol) -> Like(0), GUARD.reading(SLOT), "{0}.load()";
    /// Likewise where it may be unbound.
    LoadNumberChecked(Symbol) -> Like(0), GUARD.reading(SLOT), "{0}.load()";
    GetNumber(Symbol) -> Like(0), PURE.reading(SLOT), "{0}.get()";
    BoxNumber(Symbol, Symbol) -> One(Owned), ANYTHING.reading(SLOT), "{0}.boxed({1}, {py})";
    SetNumber(Symbol, Scalar) -> Nothing, PURE.writing(SLOT), "{0}.set({1})";
    UpdateNumber(Symbol, Scalar) -> Nothing, PURE.writing(SLOT), "{0}.update({1})";
    ClearNumber(Symbol) -> Nothing, PURE.writing(SLOT), "{0}.clear()";

    // The variables of a function without a frame.
    Read(Symbol) -> Like(0), PURE.reading(SLOT), "{0}";
    Assign(Symbol, Typed) -> Nothing, PURE.writing(SLOT), "{0} = {1}";

    // Cells, globals and the names of a class body.
    LoadCell(Object, Symbol) -> One(Owned), ANYTHING, "{0}.cell({1}, {py})";
    LoadFree(Object, Symbol) -> One(Owned), ANYTHING, "{0}.free({1}, {py})";
    PeekCell(Lent) -> One(Borrowed), GUARD.reading(Alias::CELLS), "{0}.content({py})";
    StoreCell(Object, Any) -> Nothing, DROPS, "{0}.set_cell({1}, {py})";
    ClearCell(Object) -> Nothing, DROPS, "{0}.clear_cell({py})";
    LoadGlobal(Symbol) -> One(Owned), ANYTHING, "{0}.get({py})";
    PeekGlobal(Symbol) -> One(Borrowed), GUARD.reading(GLOBALS), "{0}.peek({py})";
    PeekOwnGlobal(Symbol) -> One(Borrowed), GUARD.reading(GLOBALS), "{0}.peek_in(this, {py})";
    GlobalIsBuiltin(Symbol, Raw) -> Nothing, GUARD.reading(GLOBALS), "{0}.is_builtin({1}, {py})";
    StoreGlobal(Symbol, Any) -> Nothing, DROPS, "{0}.set({1}, {py})";
    DeleteGlobal(Symbol) -> Nothing, ANYTHING, "{0}.delete({py})";
    LoadName(Symbol) -> One(Owned), ANYTHING, "{0}.load_name({py})";
    StoreName(Symbol, Any) -> Nothing, ANYTHING, "{0}.store_name({1}, {py})";
    DeleteName(Symbol) -> Nothing, ANYTHING, "{0}.delete_name({py})";

    // Operators on any objects.
    Binary(Object, Symbol, Any) -> One(Owned), ANYTHING, "{0}.{1}({2}, {py})";
    AddText(Object, Any) -> One(Owned), ANYTHING, "{0}.add_text({1}, {py})";
    InPlace(Object, Symbol, Any) -> One(Owned), ANYTHING, "{0}.i{1}({2}, {py})";
    Unary(Object, Symbol) -> One(Owned), ANYTHING, "{0}.{1}({py})";
    AddInAttribute(Object, Any, Scalar, Lent, Symbol) -> One(Owned), ANYTHING, "{0}.add_in_attr({1}, {2}, {3}, {4}, {py})";
    AddInItem(Object, Any, Scalar, Lent, Any) -> One(Owned), ANYTHING, "{0}.add_in_item({1}, {2}, {3}, {4}, {py})";
    AddInCell(Object, Any, Scalar, Lent) -> One(Owned), ANYTHING, "{0}.add_in_cell({1}, {2}, {3}, {py})";
    AddInGlobal(Object, Any, Scalar, Symbol) -> One(Owned), ANYTHING, "{0}.add_in_global({1}, {2}, &{3}, {py})";
    /// Gives any object.
    Compare(Object, Symbol, Any) -> One(Owned), ANYTHING, "{0}.compare({1:variant}, {2}, {py})";
    Test(Object, Symbol, Any) -> One(Bool), ANYTHING, "{0}.{1}({2}, {py})";
    TestText(Object, Symbol, Any) -> One(Bool), ANYTHING, "{0}.{1}_text({2}, {py})";
    IsSame(Object, Any) -> One(Bool), DROPS, "{0}.is_same({1}, {py})";
    IsIn(Object, Any) -> One(Bool), ANYTHING, "{0}.is_in({1}, {py})";
    Truth(Object) -> One(Bool), ANYTHING, "{0}.truth({py})";
    Not(Scalar) -> One(Bool), PURE, "!{0}";

    // Attributes and items of any objects.
    Attribute(Object, Symbol) -> One(Owned), ANYTHING, "{0}.attr({1}, {py})";
    NamedAttribute(Object, Symbol) -> One(Owned), ANYTHING, "{0}.named_attr({1}, {py})";
    StoreAttribute(Object, Symbol, Any) -> Nothing, ANYTHING, "{0}.set_attr({1}, {2}, {py})";
    DeleteAttribute(Object, Symbol) -> Nothing, ANYTHING, "{0}.del_attr({1}, {py})";
    Item(Object, Any) -> One(Owned), ANYTHING, "{0}.item({1}, {py})";
    ItemByMethod(Object, Any) -> One(Owned), ANYTHING, "{0}.item_by_method({1}, {py})";
    StoreItem(Object, Any, Any) -> Nothing, ANYTHING, "{0}.set_item({1}, {2}, {py})";
    DeleteItem(Object, Any) -> Nothing, ANYTHING, "{0}.del_item({1}, {py})";
    Slice(Object, Any, Any, Any) -> One(Owned), ANYTHING, "{0}.slice({1}, {2}, {3}, {py})";
    StoreSlice(Object, Any, Any, Any, Any) -> Nothing, ANYTHING, "{0}.set_slice({1}, {2}, {3}, {4}, {py})";
    Unpack(Object) -> Many(Owned), ANYTHING, "{0}.unpack({py})";
    UnpackStarred(Object, Symbol) -> Many(Owned), ANYTHING, "{0}.unpack_starred({1}, {py})";

    // Calls of any objects.
    Method(Object, Symbol) -> One(Method), ANYTHING, "{0}.method({1}, {py})";
    SuperMethod(Object, Any, Object, Scalar, Symbol) -> One(Method), ANYTHING, "{0}.super_method({1}, {2}, {3}, {4}, {py})";
    Call(Object, Any) -> One(Owned), ANYTHING, "{0}.call({1..:tuple}, {py})";
    CallWith(Object, Symbol, Any) -> One(Owned), ANYTHING, "{0}.call_with({1}, {2..:tuple}, {py})";
    /// The callee is likely to be this builtin.
    CallBuiltin(Object, Raw, Any) -> One(Owned), ANYTHING, "{0}.call_builtin({1}, {2..:tuple}, {py})";
    /// The callee is likely to be this function, whose signature the arguments fit.
    CallDirect(Object, Symbol, Any) -> One(Owned), ANYTHING, "{1:call}({0}, {2..}, {py})";
    CallMethodDirect(Raw, Symbol, Any) -> One(Owned), ANYTHING, "{1:method}({0}, {2..}, {py})";
    /// Prepares a callee for arguments that have been given their places for this function.
    Resolve(Object, Symbol, Symbol) -> One(Owned), BUILDS, "{1}.resolved({0}, {2})";
    ResolveMethod(Raw, Symbol, Scalar, Symbol) -> One(Method), BUILDS, "{0}.resolved(&{1}, {2}, {3})";
    CallStarred(Object, Any) -> One(Owned), ANYTHING, "{0}.call_starred({1}, {py})";
    CallSpread(Object, Any, Any) -> One(Owned), ANYTHING, "{0}.call_spread({1}, {2}, {py})";
    /// Passes a generator expression to what is likely to be a builtin that takes all its items at once.
    Consume(Own, Own, Own, Symbol) -> One(Owned), ANYTHING, "{3:layout}.consume(({0}, {1}, {2}), {py}, {3:body})";
    Intrinsic(Symbol, Any) -> One(Owned), ANYTHING, "intrinsic::{0}({1..}, {py})";

    // Displays, strings and functions.
    Tuple(Own) -> One(Owned), BUILDS, "make::tuple([{0..}])";
    List(Own) -> One(Owned), BUILDS, "make::list([{0..}])";
    SliceObject(Own) -> One(Owned), BUILDS, "make::slice([{0..}])";
    Set(Own) -> One(Owned), ANYTHING, "make::set([{0..}], {py})";
    Dict(Own) -> One(Owned), ANYTHING, "make::dict([{0..}], {py})";
    Text(Own) -> One(Owned), ANYTHING, "make::text([{0..}], {py})";
    ListOf(Lent) -> One(Owned), ANYTHING, "make::list_of({0}, {py})";
    DictOf(Lent) -> One(Owned), ANYTHING, "make::dict_of({0}, {py})";
    CopyOf(Lent) -> One(Owned), ANYTHING, "make::copy_of({0}, {py})";
    WithItems(Object, Own) -> One(Owned), ANYTHING, "{0}.with_items([{1..}], {py})";
    WithStarred(Object, Any) -> One(Owned), ANYTHING, "{0}.with_starred({1}, {py})";
    WithMember(Object, Any) -> One(Owned), ANYTHING, "{0}.with_member({1}, {py})";
    WithMembers(Object, Any) -> One(Owned), ANYTHING, "{0}.with_members({1}, {py})";
    WithPair(Object, Any, Any) -> One(Owned), ANYTHING, "{0}.with_pair({1}, {2}, {py})";
    WithPairs(Object, Any) -> One(Owned), ANYTHING, "{0}.with_pairs({1}, {py})";
    WithKeyword(Object, Any, Any, Lent) -> One(Owned), ANYTHING, "{0}.with_keyword({1}, {2}, {3}, {py})";
    WithKeywords(Object, Any, Lent) -> One(Owned), ANYTHING, "{0}.with_keywords({1}, {2}, {py})";
    IntoTuple(Object) -> One(Owned), ANYTHING, "{0}.into_tuple({py})";
    /// To the list that a comprehension is building.
    Push(Lent, Any) -> Nothing, PURE.writing(ITEMS), "{0}.push({1})";
    Convert(Object, Symbol) -> One(Owned), ANYTHING, "{0}.{1}({py})";
    FormatWith(Object, Any) -> One(Owned), ANYTHING, "{0}.format_with({1}, {py})";
    Function(Symbol, Own) -> One(Owned), BUILDS, "{0}.function([{1..}], {py})";
    HiddenFunction(Symbol, Own) -> One(Owned), BUILDS, "{0}.hidden_function([{1..}], {py})";
    /// Gives a function that has just been made one of its parts.
    Complete(Own, Symbol, Any) -> One(Owned), DROPS, "{0}.{1}({2}, {py})";
    WithRoomFor(Own, Symbol) -> One(Owned), BUILDS, "{0}.with_room_for({1})";

    // Loops. Those that fail leave the loop.
    Poll(Symbol) -> Nothing, ANYTHING, "py.poll({0})";
    Check(Scalar) -> Nothing, PURE.reading(Alias::VOLATILE), "{0}";
    Undisturbed() -> One(Bool), PURE.reading(Alias::VOLATILE), "py.is_undisturbed()";
    Begin(Symbol, Any) -> Nothing, ANYTHING.writing(LOOP), "{0}.begin({1}, {py})";
    Follow(Symbol, Any) -> Nothing, DROPS.writing(LOOP), "{0}.follow({1}, {py})";
    BeginCounting(Symbol, Any, Scalar) -> Nothing, ANYTHING.writing(LOOP), "{0}.begin_counting({1}, {2}, {py})";
    BeginRange(Symbol, Scalar, Scalar, Scalar) -> Nothing, GUARD.writing(LOOP), "{0}.begin_range({1}, {2}, {3})";
    BeginList(Symbol, Lent) -> Nothing, GUARD.writing(LOOP), "{0}.begin_list({1}, None)";
    BeginCountingList(Symbol, Lent, Scalar) -> Nothing, GUARD.writing(LOOP), "{0}.begin_list({1}, {2})";
    Next(Symbol) -> One(Owned), ANYTHING.writing(LOOP), "{0}.next({py})";
    NextPair(Symbol) -> Pair(Owned, Owned), ANYTHING.writing(LOOP), "{0}.next_pair({py})";
    NextCounted(Symbol) -> Pair(Int, Owned), ANYTHING.writing(LOOP), "{0}.next_counted({py})";
    NextInt(Symbol) -> One(Int), PURE.writing(LOOP), "{0}.next_int()";
    NextItem(Symbol) -> One(Borrowed), PURE.reading(ITEMS).writing(LOOP), "{0}.next_item({py})";
    NextCountedItem(Symbol) -> Pair(Int, Borrowed), PURE.reading(ITEMS).writing(LOOP), "{0}.next_counted_item({py})";
    HasInt(Symbol) -> One(Bool), PURE.reading(LOOP), "{0}.has_int()";
    HasItem(Symbol) -> One(Bool), PURE.reading(LOOP.or(ITEMS)), "{0}.has_item()";
    End(Symbol) -> Nothing, DROPS.writing(LOOP), "{0}.end({py})";

    // Exceptions. A slot holds the outer exception while a handler runs.
    Raise(Object) -> Never, ANYTHING, "{0}.raise({py})";
    RaiseFrom(Object, Any) -> Never, ANYTHING, "{0}.raise_from({1}, {py})";
    Reraise() -> Never, ANYTHING, "{py}.reraise()";
    /// In place of code that a profile has never seen run.
    Leave() -> Never, GUARD, "side_exit";
    Miss() -> Never, GUARD, "None";
    BeginHandling(Symbol) -> Nothing, DROPS.writing(SLOT), "{0}.begin_handling(py)";
    EndHandling(Symbol) -> Nothing, DROPS.writing(SLOT), "{0}.end_handling(py)";
    Propagate(Symbol) -> Nothing, ANYTHING.writing(SLOT), "{0}.propagate({py})";
    RaiseAgain(Symbol) -> Never, ANYTHING.writing(SLOT), "{0}.raise_again(py)";
    Exception() -> One(Owned), BUILDS, "py.exception()";
    Catches(Object) -> One(Bool), ANYTHING, "{0}.catches({py})";
    Enter(Object, Symbol, Scalar) -> One(Owned), ANYTHING.writing(SLOT), "{0}.enter(&mut {1}, {2}, {py})";
    ExitWith(Symbol, Own) -> One(Owned), ANYTHING.reading(SLOT), "{0}.exit({1}, {py})";
    Settle(Symbol, Own) -> Nothing, ANYTHING.writing(SLOT), "{0}.settle({1}, {py})";

    // Generators. Each suspension has a number.
    Suspend(Symbol, Any) -> Never, ANYTHING, "state.suspend({0}, {1}, {py})";
    Delegate(Symbol, Own) -> Nothing, ANYTHING, "state.delegate({0}, {1}, {py})";
    Resume(Symbol) -> One(Owned), ANYTHING, "state.resume(py)";
    /// In place of a `yield`, where a builtin consumes the items. Tells whether it wants no more.
    Give(Any) -> One(Bool), DROPS, "outlet.give({0}, {py})";

    // Unboxing. The second four consume their operand even if they fail.
    UnboxInt(Lent) -> One(Int), GUARD, "{0}.int()";
    UnboxWide(Lent) -> One(Wide), GUARD, "{0}.wide()";
    UnboxFloat(Lent) -> One(Float), GUARD, "{0}.float()";
    UnboxNumber(Lent) -> One(Number), GUARD, "{0}.number()";
    IntoInt(Own) -> One(Int), GUARD, "{0}.into_int()";
    IntoWide(Own) -> One(Wide), GUARD, "{0}.into_wide()";
    IntoFloat(Own) -> One(Float), GUARD, "{0}.into_float()";
    IntoNumber(Own) -> One(Number), GUARD, "{0}.into_number()";
    Immediate(Scalar) -> One(Stable), GUARD, "{0}.immediate()";
    Storable(Scalar) -> Like(0), GUARD, "{0}.storable()";

    // Arithmetic.
    Widen(Scalar) -> One(Wide), PURE, "i128::from({0})";
    CountBool(Scalar) -> One(Int), PURE, "i64::from({0})";
    IntAsNumber(Scalar) -> One(Number), PURE, "Number::Int({0})";
    FloatAsNumber(Scalar) -> One(Number), PURE, "Number::Float({0})";
    NumberAsInt(Scalar) -> One(Int), GUARD, "{0}.int()";
    NumberAsFloat(Scalar) -> One(Float), GUARD, "{0}.float()";
    Real(Scalar) -> One(Float), PURE, "{0}.real()";
    Exact(Scalar) -> One(Float), GUARD, "{0}.exact()";
    Truncate(Scalar) -> One(Int), GUARD, "{0}.truncated()";
    /// An operator that Rust has, and that cannot fail.
    Native(Scalar, Symbol, Scalar) -> Like(0), PURE, "{0} {1:sign} {2}";
    NativeTest(Scalar, Symbol, Scalar) -> One(Bool), PURE, "{0} {1:sign} {2}";
    NumberTest(Scalar, Symbol, Scalar) -> One(Bool), GUARD, "{0}.holds({1:variant}, {2})";
    Checked(Scalar, Symbol, Scalar) -> Like(0), GUARD, "{0}.{1:checked}({2})";
    /// For a result that is about to be masked.
    Wrapping(Scalar, Symbol, Scalar) -> Like(0), PURE, "{0}.wrapping_{1}({2})";
    WrappingLeft(Scalar, Scalar) -> Like(0), GUARD, "{0}.wrapping_left({1})";
    ProductModulo(Scalar, Scalar, Scalar, Scalar) -> Like(0), GUARD, "{0}.product_modulo({1}, {2}, {3})";
    Divide(Scalar, Scalar) -> One(Float), GUARD, "{0}.over({1})";
    Invert(Scalar) -> Like(0), PURE, "!{0}";
    /// A method of the runtime's `Arithmetic`, `Integer` or `Real`.
    CheckedMethod(Scalar, Symbol, Scalar) -> Like(0), GUARD, "{0}.{1}({2..})";
    /// A method of Rust's `f64`.
    FloatMethod(Scalar, Symbol) -> One(Float), PURE, "{0}.{1}()";

    // Guards on objects.
    Is(Lent, Lent) -> One(Bool), PURE, "{0}.is({1})";
    IsTrue(Lent) -> One(Bool), GUARD.reading(CONTENT), "{0}.is_true()";
    IsThere(Lent) -> One(Bool), GUARD.reading(CONTENT), "{0}.is_there()";
    Holds(Lent, Symbol, Lent) -> One(Bool), GUARD.reading(CONTENT), "{0}.holds({1:variant}, {2})";
    EqualsText(Lent, Lent) -> One(Bool), GUARD.reading(CONTENT), "{0}.equals_text({1})";
    IsInstance(Lent, Lent) -> One(Bool), GUARD.reading(ATTRIBUTES), "{0}.is_instance_of({1})";
    IsOldInstance(Lent, Lent) -> One(Bool), GUARD.reading(ATTRIBUTES), "{0}.is_old_instance_of({1})";
    ClassOf(Lent) -> One(Borrowed), GUARD.reading(ATTRIBUTES), "{0}.own_class({py})";
    Length(Lent) -> One(Int), GUARD.reading(CONTENT), "{0}.length()";
    TextLength(Lent) -> One(Int), GUARD.reading(CONTENT), "{0}.text_length()";
    CodePoint(Lent) -> One(Int), GUARD, "{0}.code_point()";
    /// The word says where the attribute is likely to be.
    Field(Lent, Symbol, Symbol) -> One(Borrowed), GUARD.reading(ATTRIBUTES), "{0}.{1}({2}, {py})";
    OperatorOf(Lent, Symbol, Lent) -> One(Borrowed), GUARD.reading(ATTRIBUTES), "{0}.operator_of({1}, {2}, {py})";
    ListAt(Lent, Scalar) -> One(Borrowed), GUARD.reading(ITEMS), "{0}.list_at({1}, {py})";
    /// Likewise where nothing but lists has been seen. It may be split into the next two.
    SureListAt(Lent, Scalar) -> One(Borrowed), GUARD.reading(ITEMS), "{0}.list_at({1}, {py})";
    AsList(Lent) -> One(List), GUARD, "{0}.list()";
    At(Raw, Scalar) -> One(Borrowed), GUARD.reading(ITEMS), "{0}.at({1}, {py})";
    ListBack(Lent, Scalar) -> One(Borrowed), GUARD.reading(ITEMS), "{0}.list_back({1}, {py})";
    TupleAt(Lent, Scalar) -> One(Borrowed), GUARD.reading(ITEMS), "{0}.tuple_at({1}, {py})";
    SequenceAt(Lent, Scalar) -> One(Borrowed), GUARD.reading(ITEMS), "{0}.sequence_at({1}, {py})";
    TextAt(Lent, Scalar) -> One(Borrowed), GUARD.reading(ITEMS), "{0}.text_at({1}, {py})";
    PackedAt(Lent, Scalar) -> One(Borrowed), GUARD.reading(ANY_ITEM), "{0}.packed_at({1}, {py})";
    Parts(Lent) -> Many(Borrowed), GUARD.reading(CONTENT), "{0}.parts({py})";
    IsKnown(Lent, Raw) -> Nothing, GUARD, "{0}.is_known({1})";
    MadeBy(Lent, Symbol) -> One(Callee), GUARD.reading(ATTRIBUTES), "{0}.made_by(&{1})";
    IsMadeBy(Lent, Symbol) -> One(Bool), PURE.reading(ATTRIBUTES), "{1}.callee({0}).is_some()";
    Construct(Lent, Own) -> One(Owned), Effects { builds: true, ..GUARD.reading(ATTRIBUTES) }, "{0}.construct([{1..}])";
    PutField(Lent, Symbol, Any) -> Nothing, GUARD.writing(ATTRIBUTES), "{0}.put_field({1}, {2}, {py})";
    PutInList(Lent, Scalar, Any) -> Nothing, GUARD.writing(ITEMS), "{0}.put_in_list({1}, {2}, {py})";
    PutPacked(Lent, Scalar, Any) -> Nothing, GUARD.writing(ITEMS), "{0}.put_packed({1}, {2}, {py})";
    PutLast(Lent, Any) -> Nothing, GUARD.writing(ITEMS), "{0}.put_last({1}, {py})";
    /// Of a function without a frame.
    CallPure(Symbol, Raw, Typed) -> OfCallee, GUARD, "{0:body}({py}, {1..})";
}
