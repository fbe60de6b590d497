//! The special methods of a class that C has defined: each calls a slot.

use ophid_runtime::memory::Keywords;
use ophid_runtime::types::object::AttributeName;

use super::slots::{COMPARISONS, Protocol};
use crate::abi::{Address, Place as SlotPlace};
use crate::api::buffers;
use crate::api::calls::pack_arguments;
use crate::boundary::finish_with;
use crate::mirror::{existing_mirror, share_dict, text};
use crate::prelude::*;

type Maybe<'a> = Option<&'a Object>;
type Unary = extern "C" fn(&Object) -> Option<Owned>;
type Binary = extern "C" fn(&Object, &Object) -> Option<Owned>;
type Ternary = extern "C" fn(&Object, Maybe, Maybe) -> Option<Owned>;
type Assign = extern "C" fn(&Object, &Object, Maybe) -> c_int;
type Length = extern "C" fn(&Object) -> isize;

/// A slot of a C type, as one of the special methods that it stands for.
pub struct Wrapped {
    pub protocol: Protocol,
    pub special: Special,
    /// Whether that is the reflected method, or the one that deletes.
    pub is_second: bool,
    pub function: Address,
}

fn expect<const N: usize>(args: &[Value]) -> PyResult<&[Value; N]> {
    let wrong = |_| error!(TypeError, "expected {N} argument{}, got {}", if N == 1 { "" } else { "s" }, args.len());
    args.try_into().map_err(wrong)
}

/// One or two arguments.
fn expect_optional(args: &[Value]) -> PyResult<(&Value, &Value)> {
    match args {
        [first] => Ok((first, Value::none_ref())),
        [first, second] => Ok((first, second)),
        [] => fail!(TypeError, "expected at least 1 argument, got 0"),
        _ => fail!(TypeError, "expected at most 2 arguments, got {}", args.len()),
    }
}

/// A negative index counts from the end.
fn position(this: &Value, index: &Value) -> PyResult<isize> {
    let index = ops::to_index(index, Some(&exc::IndexError))? as isize;
    let has_length = index < 0 && type_of(&this.class()).slot(SlotPlace::Sequence(0)).is_some();
    Ok(if has_length { index + ops::len(this)? as isize } else { index })
}

impl Wrapped {
    /// The key and the value, which is absent for a deletion.
    fn assignment<'a>(&self, args: &'a [Value]) -> PyResult<(&'a Value, Option<&'a Value>)> {
        if self.is_second {
            expect(args).map(|[key]| (key, None))
        } else {
            expect(args).map(|[key, value]| (key, Some(value)))
        }
    }

    fn c<F: Copy>(&self) -> F {
        // SAFETY: each use below names the type that goes with its protocol.
        unsafe { self.function.cast() }
    }

    pub fn call(&self, this: &Value, args: &[Value], keywords: Keywords) -> PyResult {
        if !keywords.is_empty() && !matches!(self.protocol, Protocol::Call | Protocol::Init) {
            fail!(TypeError, "wrapper {}() takes no keyword arguments", self.special.name());
        }
        let (none, receiver) = (|_| Value::NONE, || mirror_of(this));
        match self.protocol {
            Protocol::Binary if self.is_second => {
                let [other] = expect(args)?;
                call_c(|| self.c::<Binary>()(&mirror_of(other), &receiver()))
            }
            Protocol::Binary | Protocol::InPlace | Protocol::Subscript | Protocol::Concat => {
                let [other] = expect(args)?;
                call_c(|| self.c::<Binary>()(&receiver(), &mirror_of(other)))
            }
            Protocol::GetAttribute => {
                let name = AttributeName::from_arg(&expect::<1>(args)?[0], Place::Attribute("name"))?.0;
                call_c(|| self.c::<Binary>()(&receiver(), &mirror_of(name.as_value())))
            }
            Protocol::Unary => expect::<0>(args).and_then(|_| call_c(|| self.c::<Unary>()(&receiver()))),
            Protocol::Next => {
                expect::<0>(args)?;
                let item = finish_with(|| self.c::<Unary>()(&receiver()).map(take))?;
                item.unwrap_or_else(|| Err(exceptions::raise_with(&exc::StopIteration, &[])))
            }
            Protocol::Truth => {
                expect::<0>(args)?;
                call_c(|| self.c::<extern "C" fn(&Object) -> c_int>()(&receiver())).map(|truth| (truth != 0).into())
            }
            Protocol::Length | Protocol::Hash => {
                expect::<0>(args)?;
                finish_with(|| self.c::<Length>()(&receiver())).map(|number| (number as i64).into())
            }
            Protocol::Power => {
                let (other, modulus) = expect_optional(args)?;
                let (left, right) = if self.is_second { (other, this) } else { (this, other) };
                call_c(|| self.c::<Ternary>()(&mirror_of(left), Some(&mirror_of(right)), Some(&mirror_of(modulus))))
            }
            Protocol::AssignSubscript | Protocol::SetAttribute => {
                let (key, value) = self.assignment(args)?;
                if self.protocol == Protocol::SetAttribute {
                    AttributeName::from_arg(key, Place::Attribute("name"))?;
                }
                call_c(|| self.c::<Assign>()(&receiver(), &mirror_of(key), value.map(mirror_of).as_deref())).map(none)
            }
            Protocol::Repeat | Protocol::Item => {
                let [index] = expect(args)?;
                let count = || ops::to_index(index, Some(&exc::OverflowError)).map(|count| count as isize);
                let index = if self.protocol == Protocol::Item { position(this, index)? } else { count()? };
                call_c(|| self.c::<extern "C" fn(&Object, isize) -> Option<Owned>>()(&receiver(), index))
            }
            Protocol::AssignItem => {
                let (index, value) = self.assignment(args)?;
                let (index, assign) =
                    (position(this, index)?, self.c::<extern "C" fn(&Object, isize, Maybe) -> c_int>());
                call_c(|| assign(&receiver(), index, value.map(mirror_of).as_deref())).map(none)
            }
            Protocol::Contains => {
                let ([item], contains) = (expect(args)?, self.c::<extern "C" fn(&Object, &Object) -> c_int>());
                call_c(|| contains(&receiver(), &mirror_of(item))).map(|truth| (truth != 0).into())
            }
            Protocol::Compare => {
                let ([other], op) = (expect(args)?, COMPARISONS.iter().position(|it| *it == self.special).unwrap_or(0));
                let compare = self.c::<extern "C" fn(&Object, &Object, c_int) -> Option<Owned>>();
                call_c(|| compare(&receiver(), &mirror_of(other), op as c_int))
            }
            Protocol::Call => call_c(|| {
                let receiver = receiver();
                let (args, keywords) =
                    match crate::api::calls::vectorcall_of(&receiver).filter(|_| self.is_inherited(&receiver)) {
                        Some(vectorcall) => {
                            return crate::api::calls::pass_vector(args, keywords, |args, count, names| {
                                vectorcall(&receiver, args, count, names)
                            });
                        }
                        None => pack_arguments(args, keywords),
                    };
                self.c::<Ternary>()(&receiver, Some(&args), keywords.as_deref())
            }),
            Protocol::Init => {
                let init = self.c::<Assign>();
                call_c(|| {
                    let (args, keywords) = pack_arguments(args, keywords);
                    init(&receiver(), &args, keywords.as_deref())
                })
                .map(none)
            }
            Protocol::Get => {
                let (instance, owner) = expect_optional(args)?;
                if instance.is_none() && owner.is_none() {
                    fail!(TypeError, "__get__(None, None) is invalid");
                }
                let present = |value: &Value| (!value.is_none()).then(|| mirror_of(value));
                call_c(|| self.c::<Ternary>()(&receiver(), present(instance).as_deref(), present(owner).as_deref()))
            }
            Protocol::GetByText | Protocol::SetByText => self.by_text(this, args),
            Protocol::Finalize => finish_with(|| self.c::<extern "C" fn(&Object)>()(&receiver())).map(|()| Value::NONE),
            Protocol::GetBuffer => buffers::import(this, self.c(), ops::to_i64(&expect::<1>(args)?[0])?),
            Protocol::Data | Protocol::New | Protocol::ReleaseBuffer => Err(bad_call()),
        }
    }

    /// Whether the object's own type has this slot, rather than one that overrides it.
    fn is_inherited(&self, object: &Object) -> bool {
        object.class().slot(SlotPlace::CALL) == Some(self.function)
    }

    fn by_text(&self, this: &Value, args: &[Value]) -> PyResult {
        let is_get = self.protocol == Protocol::GetByText;
        let (name, value) = if is_get { (&expect::<1>(args)?[0], None) } else { self.assignment(args)? };
        let name = mirror_of(AttributeName::from_arg(name, Place::Attribute("name"))?.0.as_value());
        let name = CText::at(text::utf8(name.as_str().ok_or_else(bad_call)?)?.as_ptr());
        if is_get {
            return call_c(|| self.c::<extern "C" fn(&Object, CText) -> Option<Owned>>()(&mirror_of(this), name));
        }
        let set = self.c::<extern "C" fn(&Object, CText, Maybe) -> c_int>();
        call_c(|| set(&mirror_of(this), name, value.map(mirror_of).as_deref())).map(|_| Value::NONE)
    }
}

/// The `__new__` of a C type.
pub fn construct(owner: &Type, class: &Obj<Class>, args: &[Value], keywords: Keywords) -> PyResult {
    let (mirror, name) = (type_of(class), || class.message_name());
    let definer = mirror.lineage().find(|it| it.origin.get() != Origin::Derived).unwrap_or(mirror);
    let Some(new) = owner.slot(SlotPlace::NEW) else { fail!(TypeError, "cannot create '{}' instances", name()) };
    if definer.slot(SlotPlace::NEW) != Some(new)
        && definer.origin.get() == Origin::Foreign
        && definer.as_heap().is_none()
    {
        fail!(TypeError, "{}.__new__({}) is not safe, use {}.__new__()", owner.title(), name(), definer.title());
    }
    // SAFETY: that is the type of this slot.
    let new = unsafe { new.cast::<extern "C" fn(&Type, &Object, Maybe) -> Option<Owned>>() };
    let instance = call_c(|| {
        let (args, keywords) = pack_arguments(args, keywords);
        new(mirror, &args, keywords.as_deref())
    })?;
    existing_mirror(&instance).map_or(Ok(()), |object| share_dict(object, &instance))?;
    instance.downcast::<Class>().inspect(|class| super::derived::adopt_written_slots(class));
    Ok(instance)
}
