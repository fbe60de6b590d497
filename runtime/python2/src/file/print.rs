//! The `print` statement, and the built-in functions that open, print and prompt.

use ophid_runtime::io::standard::{self, Stream};
use ophid_runtime::prelude::*;
use ophid_runtime::types::str::unicode::is_space;

use super::File;
use crate::numbers::c_int;
use crate::text;

/// Sets whether a space is owed, and tells whether one was. An object that cannot keep the flag never owes one.
fn swap_soft_space(file: &Value, is_owed: bool) -> bool {
    if let Some(file) = file.downcast::<File>() {
        return file.soft_space.replace(is_owed.into()) != 0;
    }
    let old = ops::find_attr(file, name!("softspace")).map_err(Raised::catch).ok().flatten();
    _ = ops::set_attr(file, name!("softspace"), &i32::from(is_owed).into()).map_err(Raised::catch);
    old.is_some_and(|old| old.as_bool().or(old.as_small_int().map(|flag| flag != 0)).unwrap_or(false))
}

/// As in Python 2, this goes past the `write` of a subclass of `file`.
fn write(file: &Value, item: &Value) -> PyResult<()> {
    let shown = || match item.downcast::<Str>() {
        Some(text) if text::is_unicode(item) => Ok(text.clone()),
        _ => text::str(item),
    };
    match file.downcast::<File>() {
        Some(file) => file.write_text(&shown()?),
        None => ops::call(&ops::get_attr(file, name!("write"))?, [shown()?.as_value()]).map(drop),
    }
}

fn required(stream: Stream, prefix: &str) -> PyResult {
    standard::current(stream).ok_or_else(|| error!(RuntimeError, "{prefix}lost sys.{}", stream.name()))
}

fn or_standard(file: &Value) -> PyResult {
    if file.is_none() { required(Stream::Output, "") } else { Ok(file.clone()) }
}

/// Whether it is a string that ends in white space other than a space.
fn ends_with_break(item: &Value) -> bool {
    let Some(text) = item.downcast::<Str>().filter(|text| !text.is_empty()) else { return false };
    let last = ophid_runtime::types::str::code_points(&text.as_bytes()[text.byte_offset(text.len() - 1)..]).next();
    last.is_some_and(|last| matches!(last, 9..=13) || last != 32 && is_space(last) && text::is_unicode(item))
}

/// Ends the line that a `print` with a final comma has left open.
pub fn finish_line() {
    if let Some(file) = standard::current(Stream::Output).filter(|file| swap_soft_space(file, false)) {
        _ = write(&file, name!("\n").as_value()).map_err(Raised::catch);
    }
}

fn flush_quietly(file: &Value) {
    _ = ops::call_method(file, name!("flush"), []).map_err(Raised::catch);
}

#[builtins]
pub(super) mod functions {
    use super::*;

    #[def("_py2_print(stream, item, /)")]
    fn print_item(file: &Value, item: &Value) -> PyResult<()> {
        let file = or_standard(file)?;
        if swap_soft_space(&file, false) {
            write(&file, name!(" ").as_value())?;
        }
        write(&file, item)?;
        if !ends_with_break(item) {
            swap_soft_space(&file, true);
        }
        Ok(())
    }

    #[def("_py2_newline(stream, /)")]
    fn print_newline(file: &Value) -> PyResult<()> {
        let file = or_standard(file)?;
        write(&file, name!("\n").as_value())?;
        swap_soft_space(&file, false);
        Ok(())
    }

    /// Write the values to a file, by default sys.stdout.
    #[def("print(*args, sep=None, end=None, file=None)")]
    fn print(items: &[Value], separator: Option<&Value>, end: Option<&Value>, file: &Value) -> PyResult<()> {
        let file = or_standard(file)?;
        if file.is_none() {
            return Ok(());
        }
        let is_wide = items.iter().chain(separator).chain(end).any(text::is_unicode);
        let option = |given: Option<&Value>, name: &str, default: &Obj<Str>| match given {
            Some(text) if text.downcast::<Str>().is_some() => Ok(text.clone()),
            Some(other) => fail!(TypeError, "{name} must be None, str or unicode, not {}", other.type_name()),
            None => Ok(if is_wide { text::to_unicode(default) } else { default.to_value() }),
        };
        let (separator, end) = (option(separator, "sep", name!(" "))?, option(end, "end", name!("\n"))?);
        for (index, item) in items.iter().enumerate() {
            if index > 0 {
                write(&file, &separator)?;
            }
            write(&file, item)?;
        }
        write(&file, &end)
    }

    /// Open a file.
    #[def("open(name, mode='r', buffering=-1)")]
    fn open(name: &Value, mode: &str, buffering: &Value) -> PyResult<Obj<File>> {
        let file = Obj::new(File::default());
        file.open(name, mode, c_int(buffering)?).map(|()| file)
    }

    /// Print the prompt, and read a line from sys.stdin, without its newline.
    #[def("raw_input(prompt=..., /)")]
    fn raw_input(prompt: Option<&Value>) -> PyResult {
        let (input, output) = (required(Stream::Input, "[raw_]input: ")?, required(Stream::Output, "[raw_]input: ")?);
        if swap_soft_space(&output, false) {
            write(&output, name!(" ").as_value())?;
        }
        if let Some(edit) = standard::LINE_EDITOR.peek()
            && let Some(line) = edit(&input, &output, prompt)?
        {
            return Ok(text::from_bytes(line.as_bytes()).into());
        }
        prompt.map_or(Ok(()), |prompt| write(&output, prompt))?;
        flush_quietly(&output);
        let line = match input.downcast::<File>() {
            Some(file) => file.read_line(usize::MAX)?.into(),
            None => ops::call_method(&input, name!("readline"), [])?,
        };
        let Some(whole) = line.downcast::<Str>() else { fail!(TypeError, "object.readline() returned non-string") };
        if whole.is_empty() {
            fail!(EOFError, "EOF when reading a line");
        }
        let content = Str::from_bytes(whole.as_bytes().strip_suffix(b"\n").unwrap_or(whole.as_bytes()));
        Ok(if text::is_unicode(&line) { text::to_unicode(&content) } else { content.into() })
    }
}
