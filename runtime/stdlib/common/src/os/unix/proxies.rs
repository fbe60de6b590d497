//! The proxy settings of macOS. Its frameworks are loaded on demand, since linking them would need Apple's SDK.

use std::ffi::{CStr, c_char, c_void};
use std::io;
use std::ptr::null;

use super::files::array_text;

type Object = *const c_void;

const CORE_FOUNDATION: &CStr = c"/System/Library/Frameworks/CoreFoundation.framework/CoreFoundation";
const SYSTEM_CONFIGURATION: &CStr = c"/System/Library/Frameworks/SystemConfiguration.framework/SystemConfiguration";
const UTF_8: u32 = 0x0800_0100;
const SIGNED_64_BITS: isize = 4;

macro_rules! functions {
    ($($field:ident = $library:ident $name:literal($($parameter:ty),*) -> $result:ty;)*) => {
        struct Functions {
            $($field: unsafe extern "C" fn($($parameter),*) -> $result,)*
        }

        impl Functions {
            fn load() -> Option<Functions> {
                Some(Functions {$(
                    // SAFETY: each function has the signature that is written beside its name.
                    $field: unsafe {
                        std::mem::transmute::<Object, unsafe extern "C" fn($($parameter),*) -> $result>(find($library, $name)?)
                    },
                )*})
            }
        }
    };
}

functions! {
    copy_proxies = SYSTEM_CONFIGURATION c"SCDynamicStoreCopyProxies"(Object) -> Object;
    release = CORE_FOUNDATION c"CFRelease"(Object) -> ();
    kind = CORE_FOUNDATION c"CFGetTypeID"(Object) -> usize;
    array_kind = CORE_FOUNDATION c"CFArrayGetTypeID"() -> usize;
    number_kind = CORE_FOUNDATION c"CFNumberGetTypeID"() -> usize;
    text_kind = CORE_FOUNDATION c"CFStringGetTypeID"() -> usize;
    look_up = CORE_FOUNDATION c"CFDictionaryGetValue"(Object, Object) -> Object;
    count = CORE_FOUNDATION c"CFArrayGetCount"(Object) -> isize;
    item = CORE_FOUNDATION c"CFArrayGetValueAtIndex"(Object, isize) -> Object;
    read_number = CORE_FOUNDATION c"CFNumberGetValue"(Object, isize, *mut i64) -> u8;
    new_text = CORE_FOUNDATION c"CFStringCreateWithCString"(Object, *const c_char, u32) -> Object;
    text_length = CORE_FOUNDATION c"CFStringGetLength"(Object) -> isize;
    read_text = CORE_FOUNDATION c"CFStringGetCString"(Object, *mut c_char, isize, u32) -> u8;
}

fn find(library: &CStr, name: &CStr) -> Option<Object> {
    // SAFETY: both names end in a zero. The library is the system's, and is never closed.
    unsafe {
        let library = Some(libc::dlopen(library.as_ptr(), libc::RTLD_LAZY)).filter(|library| !library.is_null())?;
        Some(libc::dlsym(library, name.as_ptr()).cast_const()).filter(|function| !function.is_null())
    }
}

pub struct Settings {
    functions: Functions,
    dictionary: Object,
}

impl Settings {
    /// `None` if the system has none.
    pub fn read() -> io::Result<Option<Settings>> {
        let functions = Functions::load().ok_or_else(|| io::Error::other("cannot load SystemConfiguration"))?;
        // SAFETY: null asks for a temporary session.
        let dictionary = unsafe { (functions.copy_proxies)(null()) };
        Ok((!dictionary.is_null()).then(|| Settings { functions, dictionary }))
    }

    /// The value lives as long as the dictionary. `None` unless it is of this kind.
    fn get(&self, key: &CStr, kind: unsafe extern "C" fn() -> usize) -> Option<Object> {
        let it = &self.functions;
        // SAFETY: the key ends in a zero, and no null object is passed on.
        unsafe {
            let key = Some((it.new_text)(null(), key.as_ptr(), UTF_8)).filter(|key| !key.is_null())?;
            let value = (it.look_up)(self.dictionary, key);
            (it.release)(key);
            (!value.is_null() && (it.kind)(value) == kind()).then_some(value)
        }
    }

    /// # Safety
    /// The object is alive.
    unsafe fn copy_text(&self, text: Object) -> Option<String> {
        let it = &self.functions;
        // SAFETY: the caller's promise, and the call is told the size of the buffer.
        unsafe {
            let length = ((it.kind)(text) == (it.text_kind)()).then(|| (it.text_length)(text))?;
            // A unit of UTF-16 takes at most three bytes.
            let mut buffer = vec![0; 3 * length as usize + 1];
            ((it.read_text)(text, buffer.as_mut_ptr(), buffer.len() as isize, UTF_8) != 0).then_some(())?;
            String::from_utf8(array_text(&buffer)).ok()
        }
    }

    pub fn number(&self, key: &CStr) -> Option<i64> {
        let (object, mut number) = (self.get(key, self.functions.number_kind)?, 0);
        // SAFETY: the object is a number, and there is room for its value.
        (unsafe { (self.functions.read_number)(object, SIGNED_64_BITS, &mut number) } != 0).then_some(number)
    }

    pub fn text(&self, key: &CStr) -> Option<String> {
        // SAFETY: the dictionary holds the object.
        unsafe { self.copy_text(self.get(key, self.functions.text_kind)?) }
    }

    pub fn texts(&self, key: &CStr) -> Option<Vec<String>> {
        let (it, array) = (&self.functions, self.get(key, self.functions.array_kind)?);
        // SAFETY: the object is an array, which holds each of its items.
        Some(unsafe { (0..(it.count)(array)).filter_map(|index| self.copy_text((it.item)(array, index))).collect() })
    }
}

impl Drop for Settings {
    fn drop(&mut self) {
        // SAFETY: this copy is ours, and is not used again.
        unsafe { (self.functions.release)(self.dictionary) }
    }
}
