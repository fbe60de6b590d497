//! `_Pointer`, and `cast`.

use ophid_runtime::types::slice::Slice;

use crate::access::Items;
use crate::metaclass::{base_class, described, metaclass};
use crate::prelude::*;

static POINTER_TYPE: TypeDef =
    metaclass("_ctypes.PyCPointerType").doc("The metaclass of pointers.").members(&[of_class::MEMBERS]);

pub static POINTER: TypeDef =
    base_class("_ctypes._Pointer", &POINTER_TYPE).doc("The base of typed pointers.").members(&[methods::MEMBERS]);

fn aim(class: &Obj<Class>, ctype: &CType, target: &Value) -> PyResult<()> {
    let Some(target) = target.downcast::<Class>() else { fail!(TypeError, "_type_ must be a type") };
    let item = described(target)?;
    ctype.target.set(Some(target.clone()));
    if !item.pointer_type.is_some() {
        item.pointer_type.set(Some(class.to_value()));
    }
    let extents: Vec<_> = item.shape.iter().map(usize::to_string).collect();
    let shape = if extents.is_empty() { String::new() } else { format!("({})", extents.join(",")) };
    let format = format!("&{shape}{}", item.format().as_deref().unwrap_or("B"));
    ctype.format.borrow_mut().get_or_insert(format);
    Ok(())
}

fn target_of(class: &Obj<Class>) -> PyResult<Obj<Class>> {
    let target = CType::find(class).and_then(|ctype| ctype.target.get());
    target.ok_or_else(|| error!(TypeError, "Cannot create instance: has no _type_"))
}

/// `count` is how many of them the caller will touch.
fn items(this: &Obj<Data>, count: usize) -> PyResult<Items<'_>> {
    let (class, start) = (target_of(&this.as_value().class())?, this.address().follow());
    if start == Address::NULL && count > 0 {
        fail!(ValueError, "NULL pointer access");
    }
    Ok(Items { owner: this, item_size: CType::of(&class)?.size.get(), class, start })
}

/// A pointer has no length, so no bound counts from the end.
fn get_slice(this: &Obj<Data>, slice: &Slice) -> PyResult {
    let bound = |value: &Value| (!value.is_none()).then(|| ops::to_index(value, Some(&exc::ValueError))).transpose();
    let step = bound(&slice.step)?.unwrap_or(1);
    if step == 0 {
        fail!(ValueError, "slice step cannot be zero");
    }
    let Some(start) = bound(&slice.start)?.or((step > 0).then_some(0)) else {
        fail!(ValueError, "slice start is required for step < 0")
    };
    let Some(stop) = bound(&slice.stop)? else { fail!(ValueError, "slice stop is required") };
    let count = if (start < stop) == (step > 0) { start.abs_diff(stop).div_ceil(step.unsigned_abs()) } else { 0 };
    items(this, count as usize)?.slice(start, step, count as usize)
}

/// An instance of `class` that holds `address`, which came from `source`. `keep` is what that address needs.
pub fn cast(address: Address, source: &Value, keep: &Value, class: &Value) -> PyResult {
    let holds_address = |class: &&Obj<Class>| {
        CType::find(class).is_some_and(|ctype| {
            matches!(ctype.kind, Kind::Pointer | Kind::Function) || ctype.code().is_some_and(Code::is_pointer)
        })
    };
    let Some(class) = class.downcast::<Class>().filter(holds_address) else {
        let name = class.downcast::<Class>().map_or_else(|| class.type_name(), |class| class.message_name());
        fail!(TypeError, "cast() argument 2 must be a pointer type, not {name}")
    };
    let result = Data::construct(class)?;
    if let Some(source) = source.downcast::<Data>() {
        // What is later stored through either must last as long as the memory, so they share one dict.
        let objects = Data::shared_objects(source);
        // A dict that a `py_object` keeps is the program's own.
        let is_object = Data::ctype(source)?.code() == Some(Code::Object);
        if let Some(objects) = objects.exact::<Dict>().filter(|_| !is_object) {
            objects.insert(&source.as_value().identity().into(), source.to_value())?;
        }
        result.objects.set(if is_object { Value::NONE } else { objects });
    }
    result.source.set((source.clone(), keep.clone()).into());
    result.part(0, size_of::<Address>())?.point_to(address);
    Ok(result.into())
}

#[builtins("_ctypes.PyCPointerType")]
mod of_class {
    use super::*;

    #[def("__init__(self, /, *args, **kwargs)")]
    fn init(this: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<()> {
        let ctype = CType::new(Kind::Pointer, size_of::<Address>(), align_of::<Address>(), None).attach(this)?;
        this.dict().get_name(name!("_type_")).map_or(Ok(()), |target| aim(this, &ctype, &target))
    }

    /// Sets the type that the pointers lead to.
    #[def("set_type(self, type, /)")]
    fn set_type(this: &Obj<Class>, target: &Value) -> PyResult<()> {
        aim(this, &*CType::of(this)?, target)?;
        this.set_own(name!("_type_"), Some(target.clone()));
        Ok(())
    }
}

#[builtins("_ctypes._Pointer")]
mod methods {
    use super::*;

    #[def("__new__(cls, /, *args, **kwargs)")]
    fn new(class: &Obj<Class>, _: &[Value], _: Keywords) -> PyResult<Obj<Data>> {
        target_of(class)?;
        Data::new(class)
    }

    #[def("__init__(self, /, *args, **kwargs)")]
    fn init(this: &Obj<Data>, args: &[Value], _: Keywords) -> PyResult<()> {
        match args {
            [] => Ok(()),
            [target] => set_contents(this, Some(target)),
            _ => fail!(TypeError, "POINTER expected at most 1 argument, got {}", args.len()),
        }
    }

    /// The object that it points to.
    #[getter("contents")]
    fn contents(this: &Obj<Data>) -> PyResult<Obj<Data>> {
        items(this, 1)?.at(0).share()
    }

    #[setter("contents")]
    fn set_contents(this: &Obj<Data>, value: Option<&Value>) -> PyResult<()> {
        let Some(value) = value else { fail!(TypeError, "Pointer does not support item deletion") };
        let class = target_of(&this.as_value().class())?;
        let Some(target) = value.downcast::<Data>() else {
            fail!(TypeError, "expected {} instead of {}", class.message_name(), value.type_name())
        };
        this.address().point_to(target.address());
        Data::keep(this, 1, value.clone())?;
        Data::keep(this, 0, Data::kept(target))
    }

    #[def("__bool__(self, /)")]
    fn truth(this: &Obj<Data>) -> bool {
        this.address().follow() != Address::NULL
    }

    #[def("__getitem__(self, key, /)")]
    fn get_item(this: &Obj<Data>, key: &Value) -> PyResult {
        if let Some(slice) = key.downcast::<Slice>() {
            return get_slice(this, slice);
        }
        let Some(index) = ops::find_index(key)? else { fail!(TypeError, "Pointer indices must be integer") };
        let index = ops::to_index(&index, Some(&exc::IndexError))?;
        items(this, 1)?.at(index).load()
    }

    #[def("__setitem__(self, key, value, /)")]
    fn set_item(this: &Obj<Data>, key: &Value, value: &Value) -> PyResult<()> {
        let Some(index) = ops::find_index(key)? else {
            fail!(TypeError, "sequence index must be integer, not '{}'", key.type_name())
        };
        let index = ops::to_index(&index, Some(&exc::IndexError))?;
        items(this, 1)?.at(index).store(value)
    }

    #[def("__delitem__(self, key, /)")]
    fn delete_item(_: &Obj<Data>, _: &Value) -> PyResult<()> {
        fail!(TypeError, "Pointer does not support item deletion")
    }
}
