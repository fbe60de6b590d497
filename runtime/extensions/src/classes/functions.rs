//! The built-in functions and methods whose code is C.

use std::cell::{Cell, RefCell};
use std::collections::HashMap;

use foldhash::fast::FixedState;
use ophid_runtime::call::{Builtin, MethodDescriptor, Native, Role};
use ophid_runtime::memory::Locked;
use ophid_runtime::object::descriptor::{Content, GetSet, SlotMember};
use ophid_runtime::types::descriptors::StaticMethod;
use ophid_runtime::types::str::intern;

use super::wrappers::{self, Wrapped};
use crate::abi::layouts::{CFunctionObject, DescriptorObject};
use crate::abi::{Address, MethodDef, ThreadState, allocation, method};
use crate::api::calls::{self, pack_arguments, pass_vector};
use crate::prelude::*;

/// Is never freed. The runtime knows only the first field.
#[repr(C)]
pub struct CFunction {
    native: Native,
    pub target: Target,
}

pub enum Target {
    Method(Method),
    Slot { owner: &'static Type, special: Special, wrapped: Wrapped },
    New { owner: &'static Type },
}

pub struct Method {
    pub definition: &'static MethodDef,
    key: Key,
    class: Option<&'static Type>,
}

/// C may free a definition, and put another at its address.
#[derive(Clone, PartialEq, Eq, Hash)]
struct Key {
    definition: usize,
    name: Box<[u8]>,
    function: Option<Address>,
    flags: c_int,
    class: usize,
    has_receiver: bool,
    is_for_class: bool,
}

type Cache<K, V> = Locked<RefCell<HashMap<K, V, FixedState>>>;

const fn cache<K, V>() -> Cache<K, V> {
    Locked::new(RefCell::new(HashMap::with_hasher(FixedState::with_seed(0))))
}

impl CFunction {
    pub fn leak(name: &'static str, role: Role, target: Target) -> &'static Native {
        let native = Native {
            name,
            owner: "",
            doc: "",
            signature: "",
            parameters: "self",
            role,
            positional: 1,
            positional_only: 1,
            required: 1,
            has_star_args: true,
            has_star_kwargs: true,
            call,
        };
        let function = Box::leak(Box::new(CFunction { native, target }));
        std::ptr::from_ref(function).expose_provenance();
        &function.native
    }

    #[inline(always)]
    pub fn of(native: &Native) -> Option<&'static CFunction> {
        // SAFETY: only `leak` makes such a one.
        native.is_foreign().then(|| unsafe { &*std::ptr::with_exposed_provenance(std::ptr::from_ref(native).addr()) })
    }

    pub fn definition(&self) -> Option<&'static MethodDef> {
        if let Target::Method(method) = &self.target { Some(method.definition) } else { None }
    }
}

fn call(native: &Native, args: Args) -> PyResult {
    let (Some(function), Some((this, rest))) = (CFunction::of(native), args.positional().split_first()) else {
        return Err(bad_call());
    };
    match &function.target {
        Target::Method(method) => method.call(native.name, this, rest, args.keywords()),
        Target::Slot { wrapped, .. } => wrapped.call(this, rest, args.keywords()),
        Target::New { owner } => {
            wrappers::construct(owner, this.downcast().ok_or_else(bad_call)?, rest, args.keywords())
        }
    }
}

impl Method {
    const CONVENTION: c_int = !(method::CLASS | method::STATIC | method::COEXIST);

    #[cold]
    fn refuse(&self, name: &str, this: &Value, complaint: std::fmt::Arguments) -> Raised {
        let module = this
            .downcast::<ophid_runtime::types::module::Module>()
            .and_then(|_| ops::get_attr(this, name!("__name__")).map_err(Raised::catch).ok());
        let owner = match (module.as_ref().and_then(Value::downcast::<Str>), this.downcast::<Class>()) {
            (Some(module), _) => format!("{module}."),
            (_, Some(class)) => format!("{}.", class.qualname.get()),
            _ if this.is_none() => String::new(),
            _ => format!("{}.", this.class().qualname.get()),
        };
        error!(TypeError, "{owner}{name}() {complaint}")
    }

    fn call(&self, name: &str, this: &Value, args: &[Value], keywords: Keywords) -> PyResult {
        type Maybe<'a> = Option<&'a Object>;
        type Fast = extern "C" fn(Maybe, *const Owned, usize, Maybe) -> Option<Owned>;
        type WithClass = extern "C" fn(Maybe, Option<&Type>, *const Owned, usize, Maybe) -> Option<Owned>;
        let convention = self.key.flags & Method::CONVENTION;
        let wanted = match convention {
            _ if convention & method::KEYWORDS == 0 && !keywords.is_empty() => Some("no keyword arguments"),
            method::NO_ARGUMENTS if !args.is_empty() => Some("no arguments"),
            method::ONE_ARGUMENT if args.len() != 1 => Some("exactly one argument"),
            _ => None,
        };
        match wanted {
            Some(wanted) if keywords.is_empty() => {
                return Err(self.refuse(name, this, format_args!("takes {wanted} ({} given)", args.len())));
            }
            Some(wanted) => return Err(self.refuse(name, this, format_args!("takes {wanted}"))),
            None => {}
        }
        let (function, thread) = (self.key.function.ok_or_else(bad_call)?, ThreadState::current());
        call_c(|| {
            let receiver = self.key.has_receiver.then(|| mirror_of(this));
            let (receiver, outer) =
                (receiver.as_deref(), thread.receiver.replace(receiver.as_deref().map_or(0, Object::address)));
            // SAFETY: the flags tell the type of the function, and C ignores the arguments after its own.
            let (plain, fast, with_class) = unsafe {
                (
                    function.cast::<extern "C" fn(Maybe, Maybe, Maybe) -> Option<Owned>>(),
                    function.cast::<Fast>(),
                    function.cast::<WithClass>(),
                )
            };
            let result = if convention & method::WITH_CLASS != 0 {
                pass_vector(args, keywords, |args, count, names| with_class(receiver, self.class, args, count, names))
            } else if convention & method::FAST != 0 {
                pass_vector(args, keywords, |args, count, names| fast(receiver, args, count, names))
            } else if convention & method::VARARGS != 0 {
                let (args, keywords) = pack_arguments(args, keywords);
                plain(receiver, Some(&args), keywords.as_deref())
            } else {
                plain(receiver, args.first().map(mirror_of).as_deref(), None)
            };
            thread.receiver.set(outer);
            result
        })
    }
}

fn native_for(
    definition: &'static MethodDef,
    class: Option<&Type>,
    has_receiver: bool,
    is_for_class: bool,
) -> PyResult<&'static Native> {
    static KNOWN: Cache<Key, &Native> = cache();
    let (name, flags) = (definition.name.bytes(), definition.flags);
    let (fast, both) = (method::FAST, method::KEYWORDS);
    let conventions = [method::VARARGS, method::VARARGS | both, fast, fast | both, fast | both | method::WITH_CLASS];
    if ![&conventions[..], &[method::NO_ARGUMENTS, method::ONE_ARGUMENT]]
        .concat()
        .contains(&(flags & Method::CONVENTION))
    {
        fail!(SystemError, "{}() method: bad call flags", String::from_utf8_lossy(name));
    }
    let class = class.filter(|_| flags & method::WITH_CLASS != 0).map(Type::forever);
    let key = Key {
        definition: std::ptr::from_ref(definition).addr(),
        name: name.into(),
        function: definition.function,
        flags,
        class: class.map_or(0, |class| class.head.address()),
        has_receiver,
        is_for_class,
    };
    let role = if is_for_class { Role::ClassMethod } else { Role::Method };
    let make = |key: &Key| {
        let target = Target::Method(Method { definition, key: key.clone(), class });
        CFunction::leak(String::from_utf8_lossy(name).into_owned().leak(), role, target)
    };
    Ok(*KNOWN.borrow_mut().entry(key).or_insert_with_key(make))
}

/// `PyCMethod_New`
pub fn function(
    definition: &'static MethodDef,
    receiver: Option<&Value>,
    module: Option<&Value>,
    class: Option<&Type>,
) -> PyResult {
    let native = native_for(definition, class, receiver.is_some() && definition.flags & method::STATIC == 0, false)?;
    let function = Value::new(Builtin { native, this: receiver.cloned().unwrap_or_default(), is_bound: true });
    if let Some(module) = module {
        mirror_of(&function).as_c_function().inspect(|mirror| mirror.parts[1].set(mirror_of(module)));
    }
    Ok(function)
}

/// What stands for a class as the owner of methods.
pub fn owner_for(class: &Obj<Class>) -> &'static TypeDef {
    static KNOWN: Cache<u64, &TypeDef> = cache();
    let (mirror, has) = (type_of(class), |place| type_of(class).slot(place).is_some());
    use crate::abi::Place::{Number, Sequence};
    let joins = mirror.origin.get() == Origin::Foreign
        && (has(Sequence(1)) || has(Sequence(2)))
        && !has(Number(0))
        && !has(Number(2));
    KNOWN.borrow_mut().entry(class.as_value().identity()).or_insert_with(|| TypeDef::standing_for(class, joins))
}

pub fn descriptor(class: &Obj<Class>, definition: &'static MethodDef, is_for_class: bool) -> PyResult {
    Ok(MethodDescriptor::create(native_for(definition, Some(type_of(class)), true, is_for_class)?, owner_for(class)))
}

/// What a class holds for a row of its table of methods.
pub fn member(class: &Obj<Class>, definition: &'static MethodDef) -> PyResult {
    match (definition.flags & method::CLASS != 0, definition.flags & method::STATIC != 0) {
        (true, true) => fail!(ValueError, "method cannot be both class and static"),
        (_, true) => function(definition, Some(class.as_value()), None, None).map(StaticMethod::wrap),
        (is_for_class, _) => descriptor(class, definition, is_for_class),
    }
}

/// For a function or a method of the runtime's own.
fn stand_in(name: &'static str, function: Option<Address>) -> &'static MethodDef {
    static KNOWN: Cache<(&str, bool), &MethodDef> = cache();
    KNOWN.borrow_mut().entry((name, function.is_some())).or_insert_with(|| {
        let flags = if function.is_some() { method::FAST | method::KEYWORDS } else { 0 };
        let name = CText::at(allocation::copy_text(name.as_bytes()));
        Box::leak(Box::new(MethodDef { name, function, flags, doc: Cell::new(CText::NULL) }))
    })
}

pub fn fill_function(mirror: &CFunctionObject, value: &Value) {
    let Some(function) = value.downcast::<Builtin>() else { return };
    mirror.vectorcall.set(calls::vectorcall_address());
    if let Some(Target::Method(method)) = CFunction::of(function.native).map(|it| &it.target) {
        mirror.definition.set(Some(method.definition));
        mirror.parts[0].replace(method.key.has_receiver.then(|| mirror_of(&function.this)));
        mirror.class.set(method.class);
    } else {
        // C may call the definition's function with this receiver, which must therefore lead to the whole function.
        let whole = ophid_runtime::types::cell::Cell(Slot::new(Some(Value::new(Builtin {
            this: function.this.clone(),
            ..**function
        }))));
        mirror.definition.set(Some(stand_in(function.native.name, Address::of(calls::call_content as _))));
        mirror.parts[0].set(mirror_of(&Value::new(whole)));
    }
}

/// Room for the largest definition, of a descriptor that has none in C.
fn blank_definition() -> *const c_void {
    allocation::block(size_of::<[usize; 8]>()).cast()
}

pub fn fill_descriptor(mirror: &DescriptorObject, value: &Value) {
    static BLANK: Lazy<*const c_void> = Lazy::new();
    let of_accessor = |accessor: Option<&dyn ophid_runtime::object::foreign::Accessor>| {
        accessor.map_or_else(
            || *BLANK.get(blank_definition),
            |accessor| std::ptr::with_exposed_provenance(accessor.address()),
        )
    };
    let (owner, name, definition) = if let Some(method) = value.downcast::<MethodDescriptor>() {
        let own = CFunction::of(method.native).and_then(CFunction::definition);
        let definition = match own {
            None if method.native.is_slot() => of_accessor(None),
            own => std::ptr::from_ref(own.unwrap_or_else(|| stand_in(method.native.name, None))).cast(),
        };
        (method.owner.class().clone(), intern::text(method.native.name), definition)
    } else if let Some(getset) = value.downcast::<GetSet>() {
        (getset.owner.clone(), intern::text(getset.name), of_accessor(getset.foreign))
    } else if let Some(member) = value.downcast::<SlotMember>() {
        let accessor = if let Content::Foreign(accessor) = member.content { Some(accessor) } else { None };
        (member.owner.clone(), member.name.clone(), of_accessor(accessor))
    } else {
        return;
    };
    mirror.parts[0].set(mirror_of(owner.as_value()));
    mirror.parts[1].set(mirror_of(name.as_value()));
    mirror.definition.set(definition);
    mirror.vectorcall.set(calls::vectorcall_address());
}
