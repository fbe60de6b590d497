//! `dict`

use ophid_runtime::types::dict::{self, DICT};
use ophid_runtime::types::mapping_proxy::MAPPING_PROXY;
use ophid_runtime::types::str::intern;

use super::{construct, family, found};
use crate::abi::layouts::DictObject;
use crate::mirror::{Loan, borrow, containers, existing_mirror};
use crate::prelude::*;

/// Both halves of a dict.
struct Both<'a> {
    mirror: &'a DictObject,
    dict: Obj<Dict>,
    _loan: Loan<'a>,
}

#[inline]
fn both(object: &Object) -> PyResult<Both<'_>> {
    let (mirror, loan) = (object.as_dict().ok_or_else(bad_call)?, borrow(object)?);
    Ok(Both { mirror, dict: loan.downcast().cloned().ok_or_else(bad_call)?, _loan: loan })
}

fn owner(mirror: &DictObject) -> Option<Obj<Class>> {
    crate::mirror::with_identity(Some(mirror.owner.get()).filter(|owner| *owner != 0)?)?.into_obj().ok()
}

/// The class whose dict this is. Its caches must hear of each change.
pub(super) fn owner_of(dict: &Value) -> Option<Obj<Class>> {
    owner(existing_mirror(dict.exact::<Dict>()?.as_value())?.as_dict()?)
}

impl Both<'_> {
    /// Stores or removes. Gives what it has removed.
    #[inline]
    fn change(&self, key: &Value, value: Option<&Value>) -> PyResult<Option<Value>> {
        if let Some((class, name)) = owner(self.mirror).zip(key.downcast::<Str>()) {
            return Ok(class.set_own(name, value.cloned()));
        }
        self.dict.as_value().watch(false);
        let outcome =
            value.map_or_else(|| self.dict.remove(key), |value| self.dict.insert(key, value.clone()).map(|()| None));
        containers::renew(&self.mirror.head, self.dict.as_value());
        outcome
    }

    fn lend(&self, value: Option<Value>) -> Lent {
        value.map_or(Lent::NULL, |value| containers::lend_from(self.mirror, &self.dict, &value))
    }

    /// Gives the value, and whether it was there before.
    fn set_default(&self, key: &Value, default: &Value) -> PyResult<(Value, bool)> {
        match self.dict.get(key)? {
            Some(present) => Ok((present, true)),
            None => self.change(key, Some(default)).map(|_| (default.clone(), false)),
        }
    }

    fn merge(&self, other: &Value, overrides: bool) -> PyResult<()> {
        let store = |key: Value, value: Value| match overrides {
            true => self.change(&key, Some(&value)).map(drop),
            false => self.set_default(&key, &value).map(drop),
        };
        if !dict::for_each_item(other, store)? {
            ops::get_attr(other, name!("keys"))?;
        }
        Ok(())
    }
}

fn get(object: &Object, key: &Value) -> PyResult<Lent> {
    let both = both(object)?;
    Ok(both.lend(both.dict.get(key)?))
}

fn get_quietly(object: &Object, key: &Value) -> PyResult<Lent> {
    Ok(get(object, key).map_err(Raised::catch).unwrap_or(Lent::NULL))
}

fn delete(object: &Object, key: &Value) -> PyResult<()> {
    both(object)?.change(key, None)?.map(drop).ok_or_else(|| dict::key_error(key))
}

fn set((): (), object: &Object, key: &Value, value: &Value) -> PyResult<()> {
    both(object)?.change(key, Some(value)).map(drop)
}

// C's hash is of no use, since a string's may not be ours.
family! {
    fn(object: &Object, key: &Value, value: &Value) -> PyResult<()> = set(object, key, value);
    PyDict_SetItem => (),
    _PyDict_SetItem_KnownHash => (),
    _PyDict_SetItem_KnownHash_LockHeld => (),
}

fn listed(part: fn(Value, Value) -> Value, dict: &Dict) -> PyResult {
    Ok(dict.items().map(|item| part(item.key, item.value)).collect::<Vec<_>>().into())
}

family! {
    fn(dict: &Obj<Dict>) -> PyResult = listed(dict);
    PyDict_Keys => |key, _| key,
    PyDict_Values => |_, value| value,
    PyDict_Items => |key, value| (key, value).into(),
}

#[exported]
mod functions {
    use super::*;

    fn PyDict_New() -> Owned {
        mirror_of(Dict::new().as_value())
    }

    fn _PyDict_NewPresized(_: isize) -> Owned {
        PyDict_New()
    }

    fn PyDict_Size(dict: &Obj<Dict>) -> PyResult<usize> {
        Ok(dict.len())
    }

    fn PyDict_GetItem(object: &Object, key: &Value) -> PyResult<Lent> {
        get_quietly(object, key)
    }

    fn PyDict_GetItemString(object: &Object, key: &str) -> PyResult<Lent> {
        get_quietly(object, &key.into())
    }

    fn PyDict_GetItemWithError(object: &Object, key: &Value) -> PyResult<Lent> {
        get(object, key)
    }

    fn _PyDict_GetItem_KnownHash(object: &Object, key: &Value, _: isize) -> PyResult<Lent> {
        get(object, key)
    }

    fn _PyDict_GetItemStringWithError(object: &Object, key: &str) -> PyResult<Lent> {
        get(object, &key.into())
    }

    fn PyDict_GetItemRef(dict: &Obj<Dict>, key: &Value, out: Out<Option<Owned>>) -> PyResult<bool> {
        found(dict.get(key), out)
    }

    fn PyDict_GetItemStringRef(dict: &Obj<Dict>, key: &str, out: Out<Option<Owned>>) -> PyResult<bool> {
        found(dict.get(&key.into()), out)
    }

    fn PyDict_Contains(dict: &Obj<Dict>, key: &Value) -> PyResult<bool> {
        Ok(dict.get(key)?.is_some())
    }

    fn PyDict_ContainsString(dict: &Obj<Dict>, key: &str) -> PyResult<bool> {
        Ok(dict.get(&key.into())?.is_some())
    }

    fn PyDict_SetItemString(object: &Object, key: &str, value: &Value) -> PyResult<()> {
        set((), object, intern::text(key).as_value(), value)
    }

    fn PyDict_SetDefault(object: &Object, key: &Value, default: &Value) -> PyResult<Lent> {
        let both = both(object)?;
        Ok(both.lend(Some(both.set_default(key, default)?.0)))
    }

    fn PyDict_SetDefaultRef(object: &Object, key: &Value, default: &Value, out: Out<Option<Owned>>) -> PyResult<bool> {
        let outcome = both(object).and_then(|both| both.set_default(key, default));
        let was_present = outcome.as_ref().is_ok_and(|(_, was_present)| *was_present);
        found(outcome.map(|(value, _)| Some(value)), out).map(|_| was_present)
    }

    fn PyDict_DelItem(object: &Object, key: &Value) -> PyResult<()> {
        delete(object, key)
    }

    fn PyDict_DelItemString(object: &Object, key: &str) -> PyResult<()> {
        delete(object, &key.into())
    }

    fn PyDict_Pop(object: &Object, key: &Value, out: Out<Option<Owned>>) -> PyResult<bool> {
        found(both(object).and_then(|both| both.change(key, None)), out)
    }

    fn PyDict_PopString(object: &Object, key: &str, out: Out<Option<Owned>>) -> PyResult<bool> {
        found(both(object).and_then(|both| both.change(&key.into(), None)), out)
    }

    fn _PyDict_Pop(object: &Object, key: &Value, default: Option<&Value>) -> PyResult {
        both(object)?.change(key, None)?.or(default.cloned()).ok_or_else(|| dict::key_error(key))
    }

    fn PyDict_Next(object: &Object, position: &mut usize, mut key: Out<Lent>, mut value: Out<Lent>) -> PyResult<bool> {
        let Some(both) = object.as_dict().map(|_| both(object)).transpose()? else { return Ok(false) };
        let Some((place, item)) = both.dict.item_from(*position) else { return Ok(false) };
        *position = place + 1;
        for (out, part) in
            [(&mut key, item.key), (&mut value, item.value)].into_iter().filter(|(out, _)| out.is_wanted())
        {
            out.put(both.lend(Some(part)));
        }
        Ok(true)
    }

    fn PyDict_Clear(object: &Value) -> PyResult<Void> {
        object.downcast::<Dict>().inspect(|dict| dict.clear());
        Ok(Void)
    }

    fn PyDict_Copy(dict: &Obj<Dict>) -> PyResult<Obj<Dict>> {
        Ok(dict.copy())
    }

    fn PyDict_Update(object: &Object, other: &Value) -> PyResult<()> {
        both(object)?.merge(other, true)
    }

    fn PyDict_Merge(object: &Object, other: &Value, overrides: c_int) -> PyResult<()> {
        both(object)?.merge(other, overrides != 0)
    }

    fn PyDict_MergeFromSeq2(object: &Object, pairs: &Value, overrides: c_int) -> PyResult<()> {
        both(object)?.merge(&construct(&DICT, [&ops::iter(pairs)?])?, overrides != 0)
    }

    fn PyDictProxy_New(mapping: &Value) -> PyResult {
        construct(&MAPPING_PROXY, [mapping])
    }
}
