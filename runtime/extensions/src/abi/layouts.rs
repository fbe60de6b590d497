//! The built-in objects whose fields extensions read and write.

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::slice;

use super::{Address, BufferView, CText, Field, MethodDef, ModuleDef, Object, Type};

macro_rules! kinds {
    ($($(#[$doc:meta])* $kind:ident $layout:ident $accessor:ident,)*) => {
        /// What the instances of a type start with.
        #[derive(Clone, Copy, PartialEq, Eq)]
        #[repr(u8)]
        pub enum Kind {
            /// The type is not ready.
            Unknown,
            /// Nothing but the head.
            Plain,
            /// `None`, `...` and `NotImplemented`.
            Singleton,
            $($(#[$doc])* $kind,)*
        }

        impl Kind {
            pub fn size(self) -> usize {
                match self {
                    Kind::Unknown | Kind::Plain | Kind::Singleton => size_of::<Object>(),
                    $(Kind::$kind => size_of::<$layout>(),)*
                }
            }
        }

        #[derive(Clone, Copy)]
        #[expect(dead_code, clippy::enum_variant_names, reason = "there is a variant for each kind, under its name")]
        pub enum View<'a> {
            Plain,
            $($kind(&'a $layout),)*
        }

        impl Object {
            #[inline(always)]
            pub(crate) fn view(&self) -> View<'_> {
                match self.class().kind.get() {
                    Kind::Unknown | Kind::Plain | Kind::Singleton => View::Plain,
                    // SAFETY: the kind of its type tells.
                    $(Kind::$kind => View::$kind(unsafe { self.part(0) }),)*
                }
            }

            $(
                #[inline(always)]
                #[allow(dead_code)]
                pub(crate) fn $accessor(&self) -> Option<&$layout> {
                    // SAFETY: as in `view`.
                    (self.class().kind.get() == Kind::$kind).then(|| unsafe { self.part(0) })
                }
            )*
        }
    };
}

kinds! {
    Int IntObject as_int,
    Float FloatObject as_float,
    Complex ComplexObject as_complex,
    Str StrObject as_str,
    Bytes BytesObject as_bytes,
    ByteArray ByteArrayObject as_byte_array,
    Tuple TupleObject as_tuple,
    List ListObject as_list,
    Dict DictObject as_dict,
    Set SetObject as_set,
    Slice SliceObject as_slice,
    Function FunctionObject as_function,
    Method MethodObject as_method,
    InstanceMethod InstanceMethodObject as_instance_method,
    /// A built-in function, be it C's or the runtime's.
    CFunction CFunctionObject as_c_function,
    Descriptor DescriptorObject as_descriptor,
    Exception ExceptionObject as_exception,
    Traceback TracebackObject as_traceback,
    Frame FrameObject as_frame,
    MemoryView MemoryViewObject as_memory_view,
    Module ModuleObject as_module,
    Capsule CapsuleObject as_capsule,
    Date DateObject as_date,
    Time TimeObject as_time,
    DateTime DateTimeObject as_date_time,
    Delta DeltaObject as_delta,
    Type Type as_type,
}

/// # Safety
/// The object goes on with that many items from `start`.
#[inline(always)]
unsafe fn tail<T>(start: &[T; 0], length: usize) -> &[T] {
    // SAFETY: the caller's promise. The provenance of the whole object is exposed.
    unsafe { slice::from_raw_parts(std::ptr::with_exposed_provenance(start.as_ptr().addr()), length) }
}

#[repr(C)]
pub struct IntObject {
    pub head: Object,
    /// The number of digits, above three bits of which the lowest two are 0 if positive, 1 if zero and 2 if negative.
    tag: Cell<usize>,
    digits: [Cell<u32>; 0],
}

impl IntObject {
    pub const DIGIT_BITS: u32 = 30;

    /// It was allocated with room for that many.
    pub(crate) fn set_length(&self, digits: usize, is_negative: bool) {
        self.tag.set(digits << 3 | if digits == 0 { 1 } else { usize::from(is_negative) * 2 });
    }

    pub fn is_negative(&self) -> bool {
        self.tag.get() & 3 == 2
    }

    /// The least significant first.
    #[inline(always)]
    pub fn digits(&self) -> &[Cell<u32>] {
        // SAFETY: the tag tells.
        unsafe { tail(&self.digits, self.tag.get() >> 3) }
    }

    /// `None` if it has more than two digits.
    #[inline(always)]
    pub fn to_word(&self) -> Option<i64> {
        let magnitude = match self.digits() {
            [] => 0,
            [only] => i64::from(only.get()),
            [low, high] => i64::from(high.get()) << Self::DIGIT_BITS | i64::from(low.get()),
            _ => return None,
        };
        Some(if self.is_negative() { -magnitude } else { magnitude })
    }
}

#[repr(C)]
pub struct FloatObject {
    pub head: Object,
    pub value: Cell<f64>,
}

#[repr(C)]
pub struct ComplexObject {
    pub head: Object,
    pub real: Cell<f64>,
    pub imag: Cell<f64>,
}

/// A *compact* string has its characters behind it, and an ASCII one of those ends after `state`.
#[repr(C)]
pub struct StrObject {
    pub head: Object,
    pub length: Cell<usize>,
    pub hash: Cell<i64>,
    pub state: Cell<u32>,
}

#[repr(C)]
pub struct WideParts {
    pub utf8_size: Cell<usize>,
    /// From `malloc`, once C has asked for it.
    pub utf8: Cell<*mut u8>,
}

impl StrObject {
    pub const INTERNED: u32 = 1;
    pub const COMPACT: u32 = 1 << 5;
    pub const ASCII: u32 = 1 << 6;
    pub const WIDTH_SHIFT: u32 = 2;
    /// The size of one that is not compact.
    pub const FULL_SIZE: usize = size_of::<StrObject>() + size_of::<WideParts>() + size_of::<usize>();

    #[inline(always)]
    pub fn has(&self, bits: u32) -> bool {
        self.state.get() & bits == bits
    }

    /// The bytes of each character.
    #[inline(always)]
    pub fn width(&self) -> usize {
        (self.state.get() >> Self::WIDTH_SHIFT & 7) as usize
    }

    pub fn wide_parts(&self) -> Option<&WideParts> {
        // SAFETY: the state tells.
        (!self.has(Self::COMPACT | Self::ASCII)).then(|| unsafe { self.head.part(size_of::<StrObject>() as isize) })
    }

    /// Where one that is not compact keeps its characters, which are from `malloc`.
    pub fn separate_data(&self) -> Option<&Cell<*mut u8>> {
        // SAFETY: the state tells.
        (!self.has(Self::COMPACT)).then(|| unsafe { self.head.part((Self::FULL_SIZE - size_of::<usize>()) as isize) })
    }

    #[inline(always)]
    pub fn data(&self) -> *mut u8 {
        let offset = size_of::<StrObject>() + if self.has(Self::ASCII) { 0 } else { size_of::<WideParts>() };
        self.separate_data().map_or(std::ptr::with_exposed_provenance_mut(self.head.address() + offset), Cell::get)
    }

    #[inline(always)]
    pub fn as_ascii(&self) -> Option<&[u8]> {
        // SAFETY: the state and the length tell, and C fills a string before it shows it to anyone.
        self.has(Self::ASCII).then(|| unsafe { slice::from_raw_parts(self.data(), self.length.get()) })
    }

    #[inline]
    pub fn get(&self, index: usize) -> Option<u32> {
        // SAFETY: the index is checked, and the width tells what lies there.
        (index < self.length.get()).then(|| unsafe {
            match self.width() {
                1 => self.data().add(index).read().into(),
                2 => self.data().cast::<u16>().add(index).read().into(),
                _ => self.data().cast::<u32>().add(index).read(),
            }
        })
    }

    pub fn code_points(&self) -> impl Iterator<Item = u32> + Clone {
        (0..).map_while(|index| self.get(index))
    }

    /// Writes as many as there is room for, each cut to the width.
    #[inline]
    pub fn write(&self, start: usize, points: impl Iterator<Item = u32>) {
        let (data, width) = (self.data(), self.width());
        for (index, point) in (start..self.length.get()).zip(points) {
            // SAFETY: as in `get`.
            unsafe {
                match width {
                    1 => data.add(index).write(point as u8),
                    2 => data.cast::<u16>().add(index).write(point as u16),
                    _ => data.cast::<u32>().add(index).write(point),
                }
            }
        }
    }

    #[inline]
    pub fn write_ascii(&self, text: &[u8]) {
        assert!(text.len() <= self.length.get());
        // SAFETY: that was checked.
        unsafe { self.data().copy_from_nonoverlapping(text.as_ptr(), text.len()) };
    }
}

#[repr(C)]
pub struct BytesObject {
    pub head: Object,
    pub size: Cell<usize>,
    pub hash: Cell<i64>,
    content: [Cell<u8>; 0],
}

impl BytesObject {
    /// A zero follows the bytes.
    pub fn data(&self) -> *mut u8 {
        std::ptr::with_exposed_provenance_mut(self.content.as_ptr().addr())
    }

    pub fn content(&self) -> &[u8] {
        // SAFETY: the size tells, and C fills the bytes before it shows them to anyone.
        unsafe { slice::from_raw_parts(self.data(), self.size.get()) }
    }

    /// Writes as many as there is room for.
    pub fn write(&self, bytes: &[u8]) {
        // SAFETY: the size tells.
        unsafe { self.data().copy_from_nonoverlapping(bytes.as_ptr(), bytes.len().min(self.size.get())) };
    }
}

/// Points to the bytes of the Python object itself.
#[repr(C)]
pub struct ByteArrayObject {
    pub head: Object,
    pub size: Cell<usize>,
    pub capacity: Cell<usize>,
    pub block: Cell<*mut u8>,
    pub start: Cell<*mut u8>,
    exports: usize,
}

#[repr(C)]
pub struct TupleObject {
    pub head: Object,
    pub size: Cell<usize>,
    pub hash: Cell<i64>,
    items: [Field; 0],
}

impl TupleObject {
    #[inline(always)]
    pub fn items(&self) -> &[Field] {
        // SAFETY: the size tells.
        unsafe { tail(&self.items, self.size.get()) }
    }
}

#[repr(C)]
pub struct ListObject {
    pub head: Object,
    pub size: Cell<usize>,
    pub items: Cell<*mut Field>,
    /// No more than the size, so that Cython does not append in place.
    pub allocated: Cell<usize>,
}

#[repr(C)]
pub struct DictObject {
    pub head: Object,
    pub length: Cell<usize>,
    watchers: u64,
    /// In the place of `ma_keys`: the mirrors of the numbers that it has lent.
    pub loans: Cell<Option<Box<crate::mirror::Loans>>>,
    /// In the place of `ma_values`: the identity of the class whose dict this is, or zero.
    pub owner: Cell<u64>,
}

#[repr(C)]
pub struct SetObject {
    pub head: Object,
    filled: usize,
    pub length: Cell<usize>,
    table: [usize; 21],
}

#[repr(C)]
pub struct SliceObject {
    pub head: Object,
    pub parts: [Field; 3],
}

#[repr(C)]
pub struct FunctionObject {
    pub head: Object,
    /// The globals, the builtins, the name, the qualified name and the code.
    pub parts: [Field; 5],
    others: [usize; 10],
    pub vectorcall: Cell<Option<Address>>,
    version: u32,
}

#[repr(C)]
pub struct MethodObject {
    pub head: Object,
    /// The function and the receiver.
    pub parts: [Field; 2],
    weak_list: usize,
    pub vectorcall: Cell<Option<Address>>,
}

#[repr(C)]
pub struct InstanceMethodObject {
    pub head: Object,
    pub function: Field,
}

#[repr(C)]
pub struct CFunctionObject {
    pub head: Object,
    pub definition: Cell<Option<&'static MethodDef>>,
    /// The receiver and the module's name.
    pub parts: [Field; 2],
    weak_list: usize,
    pub vectorcall: Cell<Option<Address>>,
    pub class: Cell<Option<&'static Type>>,
}

/// What all the descriptors for C's definitions have in common.
#[repr(C)]
pub struct DescriptorObject {
    pub head: Object,
    /// The type, the name and the qualified name.
    pub parts: [Field; 3],
    pub definition: Cell<*const c_void>,
    pub vectorcall: Cell<Option<Address>>,
}

#[repr(C)]
pub struct ExceptionObject {
    pub head: Object,
    /// The dict, the arguments, the notes, the traceback, the context and the cause. Only the arguments are filled.
    pub parts: [Field; 6],
    suppresses_context: bool,
}

#[repr(C)]
pub struct TracebackObject {
    pub head: Object,
    /// The next entry and the frame.
    pub parts: [Field; 2],
    instruction: c_int,
    pub line: Cell<c_int>,
}

#[repr(C)]
pub struct FrameObject {
    pub head: Object,
    pub back: Field,
    interpreter_frame: usize,
    tracer: usize,
    pub line: Cell<c_int>,
    others: [usize; 4],
}

#[repr(C)]
pub struct MemoryViewObject {
    pub head: Object,
    size: usize,
    manager: usize,
    hash: i64,
    flags: c_int,
    exports: usize,
    /// Its exporter is borrowed.
    pub view: BufferView,
    weak_list: usize,
}

#[repr(C)]
pub struct ModuleObject {
    pub head: Object,
    pub dict: Field,
    pub definition: Cell<Option<&'static ModuleDef>>,
    pub state: Cell<*mut c_void>,
    others: [usize; 2],
}

#[repr(C)]
pub struct CapsuleObject {
    pub head: Object,
    pub pointer: Cell<*mut c_void>,
    pub name: Cell<CText>,
    pub context: Cell<*mut c_void>,
    pub destructor: Cell<Option<extern "C" fn(&Object)>>,
}

#[repr(C)]
pub struct DateObject {
    pub head: Object,
    pub hash: Cell<i64>,
    has_zone: bool,
    pub day: Cell<[u8; 4]>,
}

#[repr(C)]
pub struct TimeObject {
    pub head: Object,
    pub hash: Cell<i64>,
    pub has_zone: Cell<bool>,
    pub clock: Cell<[u8; 6]>,
    pub fold: Cell<bool>,
    pub zone: Field,
}

#[repr(C)]
pub struct DateTimeObject {
    pub head: Object,
    pub hash: Cell<i64>,
    pub has_zone: Cell<bool>,
    pub day: Cell<[u8; 4]>,
    pub clock: Cell<[u8; 6]>,
    pub fold: Cell<bool>,
    pub zone: Field,
}

#[repr(C)]
pub struct DeltaObject {
    pub head: Object,
    pub hash: Cell<i64>,
    /// Days, seconds and microseconds.
    pub parts: Cell<[c_int; 3]>,
}

impl<'a> View<'a> {
    /// The references that it owns, unless it is a list or a type.
    #[inline]
    pub fn references(self) -> &'a [Field] {
        match self {
            View::Tuple(tuple) => tuple.items(),
            View::Slice(slice) => &slice.parts,
            View::Function(function) => &function.parts,
            View::Method(method) => &method.parts,
            View::InstanceMethod(method) => slice::from_ref(&method.function),
            View::CFunction(function) => &function.parts,
            View::Descriptor(descriptor) => &descriptor.parts,
            View::Exception(exception) => &exception.parts,
            View::Traceback(traceback) => &traceback.parts,
            View::Module(module) => slice::from_ref(&module.dict),
            View::Time(time) => slice::from_ref(&time.zone),
            View::DateTime(moment) => slice::from_ref(&moment.zone),
            _ => &[],
        }
    }
}

impl ExceptionObject {
    /// `StopIteration.value`, which is the only field of a subclass that is filled.
    pub fn stop_value(&self) -> Option<&Field> {
        let is_stop = self.head.class().is_subtype(super::statics::stop_iteration()?);
        // SAFETY: such an object is that much larger.
        is_stop.then(|| unsafe { self.head.part(size_of::<ExceptionObject>() as isize) })
    }
}
