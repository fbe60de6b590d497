//! `PyTypeObject`

use std::cell::Cell;
use std::ffi::{c_int, c_void};
use std::mem::offset_of;

use super::{Address, CText, Field, GetSetDef, Kind, MemberDef, MethodDef, Object, Owned, Table};

/// The bits of `tp_flags`.
pub mod flag {
    pub const MANAGED_WEAKREFS: u64 = 1 << 3;
    pub const MANAGED_DICT: u64 = 1 << 4;
    pub const SEQUENCE: u64 = 1 << 5;
    pub const MAPPING: u64 = 1 << 6;
    pub const NO_INSTANCES: u64 = 1 << 7;
    pub const IMMUTABLE: u64 = 1 << 8;
    pub const HEAP_TYPE: u64 = 1 << 9;
    pub const VECTORCALL: u64 = 1 << 11;
    pub const READY: u64 = 1 << 12;
    pub const COLLECTED: u64 = 1 << 14;
    pub const ITEMS_AT_END: u64 = 1 << 23;
    /// Those that tell a subclass of `int`, `list` and the like.
    pub const SUBCLASSES: u64 = 0xFF << 24;
}

/// Who has defined a type, which decides how its instances find their other halves.
#[derive(Clone, Copy, PartialEq, Eq)]
#[repr(u16)]
pub enum Origin {
    /// An extension.
    Foreign,
    /// The program, with a base that an extension has defined.
    Derived,
    /// The runtime or the program, with no such base. Every instance has a prefix.
    Runtime,
}

pub type Visit = extern "C" fn(Option<&Object>, *mut c_void) -> c_int;
type Slot<F> = Cell<Option<F>>;
type Untyped = Slot<Address>;

#[repr(C)]
pub struct Type {
    pub head: Object,
    pub size: Cell<isize>,
    pub name: Cell<CText>,
    pub basic_size: Cell<isize>,
    pub item_size: Cell<isize>,
    pub dealloc: Slot<extern "C" fn(&Object)>,
    pub vectorcall_offset: Cell<isize>,
    get_by_text: Untyped,
    set_by_text: Untyped,
    as_async: Cell<*const Untyped>,
    repr: Untyped,
    as_number: Cell<*const Untyped>,
    as_sequence: Cell<*const Untyped>,
    as_mapping: Cell<*const Untyped>,
    hash: Untyped,
    call: Untyped,
    str: Untyped,
    get_attribute: Untyped,
    set_attribute: Untyped,
    as_buffer: Cell<*const Untyped>,
    pub flags: Cell<u64>,
    pub doc: Cell<CText>,
    pub traverse: Slot<extern "C" fn(&Object, Visit, *mut c_void) -> c_int>,
    pub clear: Slot<extern "C" fn(&Object) -> c_int>,
    compare: Untyped,
    pub weak_list_offset: Cell<isize>,
    iter: Untyped,
    pub next: Slot<extern "C" fn(&Object) -> Option<Owned>>,
    pub methods: Cell<Table<MethodDef>>,
    pub members: Cell<Table<MemberDef>>,
    pub getsets: Cell<Table<GetSetDef>>,
    pub base: Field,
    pub dict: Field,
    get: Untyped,
    set: Untyped,
    pub dict_offset: Cell<isize>,
    init: Untyped,
    pub alloc: Slot<extern "C" fn(&Type, isize) -> Option<Owned>>,
    new: Untyped,
    pub free: Slot<extern "C" fn(*mut c_void)>,
    is_collected: Untyped,
    pub bases: Field,
    pub mro: Field,
    cache: usize,
    /// In the place of `tp_subclasses`: its own link to its class.
    pub link: Cell<u64>,
    weak_list: usize,
    delete: Untyped,
    version: u32,
    pub finalize: Slot<extern "C" fn(&Object)>,
    vectorcall: Untyped,
    /// In the place of `tp_watched`.
    pub kind: Cell<Kind>,
    /// In the place of `tp_versions_used`.
    pub origin: Cell<Origin>,
}

/// `PyHeapTypeObject`
#[repr(C)]
pub struct HeapType {
    pub plain: Type,
    as_async: [Untyped; 4],
    as_number: [Untyped; 36],
    as_mapping: [Untyped; 3],
    as_sequence: [Untyped; 10],
    as_buffer: [Untyped; 2],
    pub name: Field,
    slots: Field,
    pub qualname: Field,
    cached_keys: usize,
    pub module: Field,
    /// The text that `tp_name` points to, from `malloc`.
    pub name_storage: Cell<*mut u8>,
    pub token: Cell<*const c_void>,
    specialisations: [usize; 3],
}

const _: () = assert!(size_of::<Type>() == 416 && size_of::<HeapType>() == 936);

/// Where a slot is: its index among the words of the type, or of one of its tables.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Type(usize),
    Async(usize),
    Number(usize),
    Sequence(usize),
    Mapping(usize),
    Buffer(usize),
}

macro_rules! places {
    ($($name:ident $field:ident,)*) => {
        impl Place {
            $(pub const $name: Place = Place::Type(offset_of!(Type, $field) / size_of::<usize>());)*
        }
    };
}

places! {
    DEALLOC dealloc, GET_BY_TEXT get_by_text, SET_BY_TEXT set_by_text, REPR repr, HASH hash, CALL call, STR str,
    GET_ATTRIBUTE get_attribute, SET_ATTRIBUTE set_attribute, DOC doc, TRAVERSE traverse, CLEAR clear, COMPARE compare,
    ITER iter, NEXT next, METHODS methods, MEMBERS members, GETSETS getsets, BASE base, GET get, SET set, INIT init,
    ALLOC alloc, NEW new, FREE free, IS_COLLECTED is_collected, BASES bases, DELETE delete, FINALIZE finalize,
    VECTORCALL vectorcall,
}

impl Place {
    pub const GET_BUFFER: Place = Place::Buffer(0);
    pub const RELEASE_BUFFER: Place = Place::Buffer(1);
    pub const ITEM: Place = Place::Sequence(3);
    pub const SUBSCRIPT: Place = Place::Mapping(1);
}

impl Type {
    #[inline(always)]
    pub fn has(&self, flags: u64) -> bool {
        self.flags.get() & flags != 0
    }

    pub fn add_flags(&self, flags: u64) {
        self.flags.set(self.flags.get() | flags);
    }

    /// An instance of any other type is kept from outliving its class by its Python half.
    #[inline(always)]
    pub fn is_held_by_instances(&self) -> bool {
        self.has(flag::HEAP_TYPE) && self.origin.get() != Origin::Runtime
    }

    pub fn title(&self) -> String {
        self.name.get().text().unwrap_or_default()
    }

    pub fn base(&self) -> Option<&Type> {
        // SAFETY: a base is a type, even before it is ready.
        self.base.peek().map(|base| unsafe { base.part(0) })
    }

    /// The type itself, and then its base, and so on.
    pub fn lineage(&self) -> impl Iterator<Item = &Type> {
        std::iter::successors(Some(self), |class| class.base())
    }

    /// The types in a tuple of them.
    pub fn listed(tuple: &Field) -> impl Iterator<Item = &Type> {
        let items = tuple.peek().and_then(Object::as_tuple).map_or(&[][..], |tuple| tuple.items());
        // SAFETY: each is a type, even before it is ready.
        items.iter().filter_map(Field::peek).map(|class| unsafe { class.part(0) })
    }

    #[inline]
    pub fn is_subtype(&self, other: &Type) -> bool {
        let is_other = |class: &Type| std::ptr::eq(class, other);
        is_other(self)
            || if self.mro.peek().is_some() {
                Type::listed(&self.mro).any(is_other)
            } else {
                self.lineage().any(is_other)
            }
    }

    pub fn as_heap(&self) -> Option<&HeapType> {
        // SAFETY: the flag tells.
        self.has(flag::HEAP_TYPE).then(|| unsafe { self.head.part(0) })
    }

    /// For a type that is never freed.
    pub fn forever(&self) -> &'static Type {
        self.head.make_immortal();
        // SAFETY: it is immortal now.
        unsafe { &*std::ptr::from_ref(self) }
    }

    fn table(&self, place: Place) -> Option<(&Cell<*const Untyped>, usize)> {
        Some(match place {
            Place::Type(_) => return None,
            Place::Async(index) => (&self.as_async, index),
            Place::Number(index) => (&self.as_number, index),
            Place::Sequence(index) => (&self.as_sequence, index),
            Place::Mapping(index) => (&self.as_mapping, index),
            Place::Buffer(index) => (&self.as_buffer, index),
        })
    }

    /// `None` if the type lacks the table.
    #[inline]
    fn cell(&self, place: Place) -> Option<&Untyped> {
        let (table, index) = match (place, self.table(place)) {
            (_, Some((table, index))) => (table.get(), index),
            (Place::Type(index), _) => (std::ptr::from_ref(self).cast(), index),
            _ => return None,
        };
        // SAFETY: every place that the crate names lies within its table.
        (!table.is_null()).then(|| unsafe { &*table.add(index) })
    }

    #[inline]
    pub fn slot(&self, place: Place) -> Option<Address> {
        self.cell(place)?.get()
    }

    /// Does nothing if the type lacks the table. The content must be of the type that the place has in C.
    pub(crate) fn set_slot(&self, place: Place, content: Option<Address>) {
        // A table that C has shared out, or made constant, has the right content already.
        self.cell(place).filter(|cell| cell.get() != content).inspect(|cell| cell.set(content));
    }

    /// Takes over the table of a place from its base, unless it has its own.
    pub fn share_table(&self, place: Place, base: &Type) {
        if let Some(((own, _), (inherited, _))) = self.table(place).zip(base.table(place)) {
            own.set(if own.get().is_null() { inherited.get() } else { own.get() });
        }
    }
}

impl HeapType {
    pub const fn zeroed() -> HeapType {
        // SAFETY: every field may be zero.
        unsafe { std::mem::zeroed() }
    }

    /// Makes the type use its own table for a place.
    pub fn open_table(&self, place: Place) {
        let own: &[Untyped] = match place {
            Place::Type(_) => return,
            Place::Async(_) => &self.as_async,
            Place::Number(_) => &self.as_number,
            Place::Sequence(_) => &self.as_sequence,
            Place::Mapping(_) => &self.as_mapping,
            Place::Buffer(_) => &self.as_buffer,
        };
        self.plain.table(place).inspect(|(table, _)| table.set(own.as_ptr()));
    }

    pub fn set_title(&self, title: &[u8]) {
        self.name_storage.set(super::allocation::copy_text(title));
        self.plain.name.set(CText::at(self.name_storage.get()));
    }
}
