//! `_locale`, on which `locale` is built.

use std::ffi::c_char;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::str::TextBuffer;

use crate::os::locale::{self, Convention};
use crate::system::{self, Constants, Int, constants, decode};

pub static MODULE: NativeModule = NativeModule {
    name: "_locale",
    doc: "The C library's locale. Use it through locale.",
    functions: &[functions::MEMBERS, family::MEMBERS],
    types: &[],
    init,
};

const CATEGORIES: &[Constants] = &[
    constants!(LC_ALL LC_COLLATE LC_CTYPE LC_MONETARY LC_NUMERIC LC_TIME),
    #[cfg(unix)]
    constants!(LC_MESSAGES),
];
const ITEMS: &[Constants] = &[
    #[cfg(unix)]
    constants!(
        ABDAY_1 ABDAY_2 ABDAY_3 ABDAY_4 ABDAY_5 ABDAY_6 ABDAY_7 ABMON_1 ABMON_2 ABMON_3 ABMON_4 ABMON_5 ABMON_6 ABMON_7
        ABMON_8 ABMON_9 ABMON_10 ABMON_11 ABMON_12 DAY_1 DAY_2 DAY_3 DAY_4 DAY_5 DAY_6 DAY_7 MON_1 MON_2 MON_3 MON_4 MON_5
        MON_6 MON_7 MON_8 MON_9 MON_10 MON_11 MON_12 ALT_DIGITS AM_STR CODESET CRNCYSTR D_FMT D_T_FMT ERA ERA_D_FMT
        ERA_D_T_FMT ERA_T_FMT NOEXPR PM_STR RADIXCHAR THOUSEP T_FMT T_FMT_AMPM YESEXPR
    ),
];

static ERROR: Lazy<Value> = Lazy::new();

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    let constants = system::each_constant(CATEGORIES).chain(system::each_constant(ITEMS));
    system::define(globals, constants.chain([("CHAR_MAX", c_char::MAX.into())]));
    if ERROR.peek().is_none() {
        // CPython does this as it starts. Nothing here depends on it sooner.
        let is_plain = locale::set(libc::LC_CTYPE, Some(c"")).is_none_or(|name| name == b"C");
        if cfg!(unix) && is_plain && std::env::var_os("LC_ALL").is_none_or(|name| name.is_empty()) {
            locale::set(libc::LC_CTYPE, Some(c"C.UTF-8"));
        }
    }
    let error = system::exception_class("locale", "Error", &exc::Exception)?;
    globals.set_name(name!("Error"), ERROR.get(|| error).clone());
    Ok(())
}

#[cfg_attr(unix, expect(clippy::useless_conversion, reason = "the units are smaller on Windows"))]
fn sort_key(text: &Obj<Str>) -> PyResult<Vec<u32>> {
    if text.as_bytes().contains(&0) {
        fail!(ValueError, "embedded null character");
    }
    Ok(locale::sort_key(text).into_iter().map(Into::into).collect())
}

/// The sizes of the groups of digits. The last is `CHAR_MAX` if no more follow, or else 0, which repeats.
fn grouping(mut sizes: Vec<u8>) -> Vec<Value> {
    if sizes.last().is_some_and(|last| *last != c_char::MAX as u8) {
        sizes.push(0);
    }
    sizes.into_iter().map(Value::from).collect()
}

#[builtins("_locale")]
mod functions {
    use super::*;

    /// Sets the locale of a category, or only gives it.
    #[def("setlocale(category, locale=None, /)")]
    fn setlocale(Int(category): Int, name: Option<&Obj<Str>>) -> PyResult {
        let native = name.map(|name| system::encode(name.as_value())).transpose()?;
        let Some(current) = locale::set(category, native.as_deref()) else {
            let message = if name.is_some() { "unsupported locale setting" } else { "locale query failed" };
            let class = ERROR.peek().unwrap_or(exc::ValueError.class().as_value());
            return Err(exceptions::raise_value(class, &[message.into()]));
        };
        decode(&current)
    }

    /// How the locale writes numbers and money.
    #[def("localeconv()")]
    fn localeconv() -> PyResult<Obj<Dict>> {
        let conventions = Dict::new();
        for (name, convention) in locale::conventions() {
            let value = match convention {
                Convention::Text(text) => decode(&text)?,
                Convention::Grouping(sizes) => grouping(sizes).into(),
                Convention::Number(number) => number.into(),
            };
            conventions.insert(&name.into(), value)?;
        }
        Ok(conventions)
    }

    /// Negative, zero or positive, as the first string sorts before, with or after the second.
    #[def("strcoll(os1, os2, /)")]
    fn strcoll(first: &Obj<Str>, second: &Obj<Str>) -> PyResult<i64> {
        Ok(sort_key(first)?.cmp(&sort_key(second)?) as i64)
    }

    /// A string that sorts as this one does in the locale.
    #[def("strxfrm(string, /)")]
    fn strxfrm(text: &Obj<Str>) -> PyResult<TextBuffer> {
        let mut key = TextBuffer::default();
        for point in sort_key(text)? {
            if point > char::MAX.into() {
                fail!(ValueError, "character U+{point:x} is not in range [U+0000; U+10ffff]");
            }
            key.push(point);
        }
        Ok(key)
    }
}

#[cfg(unix)]
#[builtins("_locale")]
mod family {
    use super::*;

    /// One of the locale's texts.
    #[def("nl_langinfo(key, /)")]
    fn nl_langinfo(Int(item): Int) -> PyResult {
        if !system::each_constant(ITEMS).any(|(_, known)| known == item.into()) {
            fail!(ValueError, "unsupported langinfo constant");
        }
        decode(&locale::information(item))
    }

    /// The locale's encoding.
    #[def("getencoding()")]
    fn getencoding() -> PyResult {
        decode(&locale::information(libc::CODESET))
    }
}

#[cfg(windows)]
#[builtins("_locale")]
mod family {
    use ophid_runtime::os::code_page;

    /// The encoding of the system's code page.
    #[def("getencoding()")]
    fn getencoding() -> String {
        code_page::locale_encoding()
    }

    /// The user's language, and the encoding of the system's code page.
    #[def("_getdefaultlocale()")]
    fn default_locale() -> (Option<String>, String) {
        (crate::os::c_locale::user_language(), getencoding())
    }
}
