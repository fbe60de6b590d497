//! `winreg`: the registry of Windows.

mod content;
mod key;

use key::{OpenKey, adopt};
use ophid_runtime::modules::NativeModule;
use ophid_runtime::modules::sys::audit;
use ophid_runtime::os::{failure, path};
use ophid_runtime::prelude::*;
use windows_sys::Win32::Foundation::ERROR_INVALID_DATA;
use windows_sys::Win32::System::Registry::*;

use crate::os::files::coded;
use crate::os::registry::{self, Key};
use crate::os::wide::Wide;
use crate::system::{self, Constants, Int, attempt, named};

pub static MODULE: NativeModule = NativeModule {
    name: "winreg",
    doc: "The registry of Windows.",
    functions: &[functions::MEMBERS],
    types: &[],
    init,
};

const CONSTANTS: &[Constants] = &[
    named!(
        KEY_ALL_ACCESS KEY_CREATE_LINK KEY_CREATE_SUB_KEY KEY_ENUMERATE_SUB_KEYS KEY_EXECUTE KEY_NOTIFY KEY_QUERY_VALUE
        KEY_READ KEY_SET_VALUE KEY_WOW64_32KEY KEY_WOW64_64KEY KEY_WRITE REG_BINARY REG_CREATED_NEW_KEY REG_DWORD
        REG_DWORD_BIG_ENDIAN REG_DWORD_LITTLE_ENDIAN REG_EXPAND_SZ REG_FULL_RESOURCE_DESCRIPTOR REG_LINK REG_MULTI_SZ
        REG_NONE REG_NOTIFY_CHANGE_ATTRIBUTES REG_NOTIFY_CHANGE_LAST_SET REG_NOTIFY_CHANGE_NAME
        REG_NOTIFY_CHANGE_SECURITY REG_OPENED_EXISTING_KEY REG_OPTION_BACKUP_RESTORE REG_OPTION_CREATE_LINK
        REG_OPTION_NON_VOLATILE REG_OPTION_OPEN_LINK REG_OPTION_RESERVED REG_OPTION_VOLATILE REG_QWORD
        REG_QWORD_LITTLE_ENDIAN REG_RESOURCE_LIST REG_RESOURCE_REQUIREMENTS_LIST REG_SZ
    ),
    (
        "REG_WHOLE_HIVE_VOLATILE REG_REFRESH_HIVE REG_NO_LAZY_FLUSH REG_LEGAL_OPTION REG_LEGAL_CHANGE_FILTER",
        &[1, 2, 4, 0x1f, 0x1000_000f],
    ),
];

/// Their handles follow each other.
const ROOTS: &str = "HKEY_CLASSES_ROOT HKEY_CURRENT_USER HKEY_LOCAL_MACHINE HKEY_USERS HKEY_PERFORMANCE_DATA \
    HKEY_CURRENT_CONFIG HKEY_DYN_DATA";

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    system::define(globals, system::each_constant(CONSTANTS));
    globals.set_name(name!("HKEYType"), key::OPEN_KEY.class().to_value());
    globals.set_name(name!("error"), exc::OSError.class().to_value());
    let mut roots = ROOTS.split(' ').zip(HKEY_CLASSES_ROOT.addr()..);
    roots.try_for_each(|(name, handle)| globals.insert(&name.into(), handle.into()))
}

/// A name as an audit hook sees it.
fn shown(name: Option<&Wide>) -> Value {
    name.map(|name| path::decode_wide(name.units())).into()
}

/// The name of a key or of a value. `None` means the key itself, or its value without a name.
struct Name(Option<Wide>);

impl FromArg<'_> for Name {
    fn from_arg(value: &Value, place: Place) -> PyResult<Self> {
        match value.downcast::<Str>() {
            Some(_) => Wide::from_arg(value, place).map(|name| Name(Some(name))),
            None if value.is_none() => Ok(Name(None)),
            None => Err(place.wrong_type("str or None", value)),
        }
    }
}

/// Makes a call on a key below this one, which `open` gives, or on this one if the name is empty.
fn below<T>(
    key: Key,
    name: Option<&Wide>,
    open: impl Fn(Option<&Wide>) -> std::io::Result<Key> + Sync,
    call: impl Fn(Key) -> std::io::Result<T> + Sync,
) -> PyResult<T> {
    attempt(|| {
        let Some(name) = name.filter(|name| !name.units().is_empty()) else { return call(key) };
        let child = open(Some(name))?;
        let outcome = call(child);
        child.close().and(outcome)
    })
}

#[builtins("winreg")]
mod functions {
    use super::*;

    /// Closes a key.
    #[def("CloseKey(hkey, /)")]
    fn close(key: &Value) -> PyResult<()> {
        match key.downcast::<OpenKey>() {
            Some(key) => key.close(),
            None => Key::from_arg(key, Place::Attribute("hkey"))?.close(),
        }
        .map_err(failure)
    }

    /// Opens one of the roots on another computer, or on this one for None.
    #[def("ConnectRegistry(computer_name, key, /)")]
    fn connect(Name(computer): Name, key: Key) -> PyResult {
        audit("winreg.ConnectRegistry", &[shown(computer.as_ref()), key.0.into()])?;
        adopt(attempt(|| key.connect(computer.as_ref()))?)
    }

    /// Opens a key, and makes it first if need be.
    #[def("CreateKey(key, sub_key, /)")]
    fn create(key: Key, Name(name): Name) -> PyResult {
        audit("winreg.CreateKey", &[key.0.into(), shown(name.as_ref()), KEY_WRITE.into()])?;
        adopt(attempt(|| key.create(name.as_ref()))?)
    }

    /// Like CreateKey, with these rights.
    #[def("CreateKeyEx(key, sub_key, reserved=0, access=131078)")]
    fn create_for(key: Key, Name(name): Name, Int(reserved): Int, Int(access): Int) -> PyResult {
        audit("winreg.CreateKey", &[key.0.into(), shown(name.as_ref()), access.into()])?;
        adopt(attempt(|| key.create_for(name.as_ref(), reserved as u32, access as u32))?)
    }

    /// Opens a key.
    #[def("OpenKey(key, sub_key, reserved=0, access=131097)")]
    #[def("OpenKeyEx(key, sub_key, reserved=0, access=131097)")]
    fn open(key: Key, Name(name): Name, Int(options): Int, Int(access): Int) -> PyResult {
        audit("winreg.OpenKey", &[key.0.into(), shown(name.as_ref()), access.into()])?;
        adopt(attempt(|| key.open(name.as_ref(), options as u32, access as u32))?)
    }

    /// Removes a key that has no keys below it.
    #[def("DeleteKey(key, sub_key, /)")]
    fn delete(key: Key, name: Wide) -> PyResult<()> {
        delete_in_view(key, name, Int(0), Int(0))
    }

    /// Like DeleteKey, in the view of the registry for 64 or for 32 bits.
    #[def("DeleteKeyEx(key, sub_key, access=256, reserved=0)")]
    fn delete_in_view(key: Key, name: Wide, Int(view): Int, Int(reserved): Int) -> PyResult<()> {
        audit("winreg.DeleteKey", &[key.0.into(), shown(Some(&name)), view.into()])?;
        attempt(|| key.delete(&name, view as u32, reserved as u32))
    }

    /// Removes a value.
    #[def("DeleteValue(key, value, /)")]
    fn delete_value(key: Key, Name(name): Name) -> PyResult<()> {
        audit("winreg.DeleteValue", &[key.0.into(), shown(name.as_ref())])?;
        attempt(|| key.delete_value(name.as_ref()))
    }

    /// The name of one of the keys below a key.
    #[def("EnumKey(key, index, /)")]
    fn child(key: Key, Int(index): Int) -> PyResult<Obj<Str>> {
        audit("winreg.EnumKey", &[key.0.into(), index.into()])?;
        Ok(path::decode_wide(&attempt(|| key.child(index as u32))?))
    }

    /// The name, the content and the type of one of a key's values.
    #[def("EnumValue(key, index, /)")]
    fn value_at(key: Key, Int(index): Int) -> PyResult<(Obj<Str>, Value, u32)> {
        audit("winreg.EnumValue", &[key.0.into(), index.into()])?;
        let (name, found) = attempt(|| key.value_at(index as u32))?;
        Ok((path::decode_wide(&name), content::to_object(&found), found.kind))
    }

    /// Puts the environment's variables in place of each %NAME%.
    #[def("ExpandEnvironmentStrings(string, /)")]
    fn expand(text: Wide) -> PyResult<Obj<Str>> {
        audit("winreg.ExpandEnvironmentStrings", &[shown(Some(&text))])?;
        Ok(path::decode_wide(&registry::expand(&text).map_err(failure)?))
    }

    /// Waits until a key is on the disk.
    #[def("FlushKey(key, /)")]
    fn flush(key: Key) -> PyResult<()> {
        attempt(|| key.flush())
    }

    /// Makes a key of a file that SaveKey wrote.
    #[def("LoadKey(key, sub_key, file_name, /)")]
    fn load(key: Key, name: Wide, file: Wide) -> PyResult<()> {
        audit("winreg.LoadKey", &[key.0.into(), shown(Some(&name)), shown(Some(&file))])?;
        attempt(|| key.load(&name, &file))
    }

    /// Writes a key, and all below it, to a new file.
    #[def("SaveKey(key, file_name, /)")]
    fn save(key: Key, file: Wide) -> PyResult<()> {
        audit("winreg.SaveKey", &[key.0.into(), shown(Some(&file))])?;
        attempt(|| key.save(&file))
    }

    /// How many keys and values a key has, and when it last changed, in tenths of a microsecond from 1601.
    #[def("QueryInfoKey(key, /)")]
    fn summary(key: Key) -> PyResult<(u32, u32, i64)> {
        audit("winreg.QueryInfoKey", &[key.0.into()])?;
        attempt(|| key.summary())
    }

    /// The text of a key's value that has no name.
    #[def("QueryValue(key, sub_key, /)")]
    fn plain_value(key: Key, Name(name): Name) -> PyResult {
        audit("winreg.QueryValue", &[key.0.into(), shown(name.as_ref()), Value::NONE])?;
        let read = |key: Key| match key.value(None) {
            Err(error) if error.kind() == std::io::ErrorKind::NotFound => Ok(None),
            Ok(found) if found.kind != REG_SZ => Err(coded(ERROR_INVALID_DATA)),
            found => found.map(Some),
        };
        let found = below(key, name.as_ref(), |name| key.open(name, 0, KEY_QUERY_VALUE), read)?;
        Ok(found.map_or_else(|| "".into(), |found| content::to_object(&found)))
    }

    /// The content and the type of a value.
    #[def("QueryValueEx(key, name, /)")]
    fn value(key: Key, Name(name): Name) -> PyResult<(Value, u32)> {
        audit("winreg.QueryValue", &[key.0.into(), Value::NONE, shown(name.as_ref())])?;
        attempt(|| key.value(name.as_ref())).map(|found| (content::to_object(&found), found.kind))
    }

    /// Sets the text of a key's value that has no name, and makes the key first if need be.
    #[def("SetValue(key, sub_key, type, value, /)")]
    fn set_plain_value(key: Key, Name(name): Name, kind: i64, text: &Obj<Str>) -> PyResult<()> {
        if kind != REG_SZ.into() {
            fail!(TypeError, "type must be winreg.REG_SZ");
        }
        audit("winreg.SetValue", &[key.0.into(), shown(name.as_ref()), kind.into(), text.to_value()])?;
        let new = content::from_object(text.as_value(), REG_SZ)?;
        below(key, name.as_ref(), |name| key.create_for(name, 0, KEY_SET_VALUE), |key| key.set_value(None, &new))
    }

    /// Sets the content and the type of a value.
    #[def("SetValueEx(key, value_name, reserved, type, value, /)")]
    fn set_value(key: Key, Name(name): Name, _reserved: &Value, kind: i64, object: &Value) -> PyResult<()> {
        let new = content::from_object(object, kind as u32)?;
        audit("winreg.SetValue", &[key.0.into(), shown(name.as_ref()), kind.into(), object.clone()])?;
        attempt(|| key.set_value(name.as_ref(), &new))
    }

    /// Stops copying a key between the views for 32 and for 64 bits.
    #[def("DisableReflectionKey(key, /)")]
    fn disable_reflection(key: Key) -> PyResult<()> {
        audit("winreg.DisableReflectionKey", &[key.0.into()])?;
        attempt(|| key.set_reflected(false))
    }

    /// Undoes DisableReflectionKey.
    #[def("EnableReflectionKey(key, /)")]
    fn enable_reflection(key: Key) -> PyResult<()> {
        audit("winreg.EnableReflectionKey", &[key.0.into()])?;
        attempt(|| key.set_reflected(true))
    }

    /// Whether reflection is disabled for a key.
    #[def("QueryReflectionKey(key, /)")]
    fn is_unreflected(key: Key) -> PyResult<bool> {
        audit("winreg.QueryReflectionKey", &[key.0.into()])?;
        attempt(|| key.is_unreflected())
    }
}
