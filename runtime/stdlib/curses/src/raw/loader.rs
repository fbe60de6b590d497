//! Loads a shared library of the system's, for good.

use std::ffi::{CString, c_void};
use std::ptr::NonNull;

#[derive(Clone, Copy)]
pub struct Shared(NonNull<c_void>);

impl Shared {
    /// Fails with the reason.
    pub fn open(stem: &str) -> Result<Self, String> {
        // A second C library would come with it, and the two would not share their heaps or locales.
        if cfg!(target_feature = "crt-static") {
            return Err("a program that is built with --static cannot load it".into());
        }
        let name = if cfg!(target_os = "macos") { format!("lib{stem}.6.dylib") } else { format!("lib{stem}.so.6") };
        let name = CString::new(name).unwrap_or_default();
        // SAFETY: the name is a C string, and so is the reason, which is copied at once.
        unsafe {
            NonNull::new(libc::dlopen(name.as_ptr(), libc::RTLD_NOW))
                .map(Shared)
                .ok_or_else(|| String::from_utf8_lossy(&super::copy_text(libc::dlerror()).unwrap_or_default()).into())
        }
    }

    pub fn find(self, name: &str) -> Option<*mut c_void> {
        let name = CString::new(name).ok()?;
        // SAFETY: the library is never closed, and the name is a C string.
        Some(unsafe { libc::dlsym(self.0.as_ptr(), name.as_ptr()) }).filter(|address| !address.is_null())
    }

    pub fn required(self, name: &str) -> Result<*mut c_void, String> {
        self.find(name).ok_or_else(|| format!("the system's has no {name}()"))
    }

    /// The address of a variable. A library that is built for threads has a function in its place.
    pub fn variable<T: Copy>(self, name: &str) -> Result<Variable<T>, String> {
        let function = || self.required(&format!("_nc_{name}")).map(Variable::Function);
        self.find(name).map_or_else(function, |address| Ok(Variable::Plain(address.cast())))
    }
}

pub enum Variable<T> {
    Plain(*const T),
    Function(*mut c_void),
}

impl<T: Copy> Variable<T> {
    /// # Safety
    ///
    /// The variable has the type `T`.
    pub unsafe fn get(&self) -> T {
        // SAFETY: as the caller promises. Such a function takes nothing, and gives the value.
        unsafe {
            match *self {
                Variable::Plain(address) => *address,
                Variable::Function(address) => std::mem::transmute::<*mut c_void, extern "C" fn() -> T>(address)(),
            }
        }
    }
}
