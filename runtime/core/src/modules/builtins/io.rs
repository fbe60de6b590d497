//! The built-in functions that import, print and read.

use crate::io::standard::{self, Stream};
use crate::memory::ArgBuffer;
use crate::modules::sys;
use crate::prelude::*;
use crate::{import, io};

fn text_option<'a>(given: Option<&'a Value>, name: &str, default: &'a Obj<Str>) -> PyResult<&'a Obj<Str>> {
    let Some(given) = given else { return Ok(default) };
    given.downcast().ok_or_else(|| error!(TypeError, "{name} must be None or a string, not {}", given.type_name()))
}

#[builtins]
pub(super) mod functions {
    use super::*;

    /// Imports a module as the import statement does.
    #[def("__import__(name, globals=..., locals=None, fromlist=None, level=0)")]
    #[shown_as("(name, globals=None, locals=None, fromlist=(), level=0)")]
    fn import_module(name: &Value, globals: Option<&Value>, _locals: &Value, names: &Value, level: i64) -> PyResult {
        let Some(name) = name.downcast() else { fail!(TypeError, "module name must be a string") };
        match globals {
            None if level > 0 => fail!(KeyError, "'__name__' not in globals"),
            _ => import::import(name, globals.unwrap_or(Value::none_ref()), names, level),
        }
    }

    /// Writes the values to a stream, by default sys.stdout.
    #[def("print(*args, sep=None, end=None, file=None, flush=False)")]
    #[shown_as("(*args, sep=' ', end='\\n', file=None, flush=False)")]
    fn print(
        args: &[Value],
        sep: Option<&Value>,
        end: Option<&Value>,
        file: Option<&Value>,
        flush: bool,
    ) -> PyResult<()> {
        let Some(file) = file.cloned().or_else(|| standard::current(Stream::Output)) else {
            fail!(RuntimeError, "lost sys.stdout");
        };
        if file.is_none() {
            return Ok(());
        }
        let (sep, end) = (text_option(sep, "sep", name!(" "))?, text_option(end, "end", name!("\n"))?);
        let printer = io::Printer::of(&file);
        for (index, arg) in args.iter().enumerate() {
            if index > 0 {
                printer.write(sep)?;
            }
            printer.write(&ops::str(arg)?)?;
        }
        printer.write(end)?;
        if flush { io::flush(&file) } else { Ok(()) }
    }

    /// Prints the prompt, and reads a line from sys.stdin, without its newline.
    #[def("input(prompt='', /)")]
    fn input(prompt: Option<&Value>) -> PyResult<Obj<Str>> {
        let [input, output, error] = Stream::ALL;
        let input = standard::required(input, "")?;
        let (output, error) = (standard::required(output, "")?, standard::required(error, "")?);
        _ = io::flush(&error).map_err(Raised::catch);
        if let Some(edit) = standard::LINE_EDITOR.peek()
            && let Some(line) = edit(&input, &output, prompt)?
        {
            return Ok(line);
        }
        if let Some(prompt) = prompt {
            io::write_text(&output, &ops::str(prompt)?)?;
        }
        _ = io::flush(&output).map_err(Raised::catch);
        let line = io::read_line(&input)?;
        let Some(line) = line.downcast::<Str>() else { fail!(TypeError, "object.readline() returned non-string") };
        if line.is_empty() {
            fail!(EOFError, "EOF when reading a line");
        }
        Ok(Str::from_bytes(line.as_bytes().strip_suffix(b"\n").unwrap_or(line.as_bytes())))
    }

    /// Calls sys.breakpointhook.
    #[def("breakpoint(*args, **kwargs)")]
    fn breakpoint(args: &[Value], keywords: Keywords) -> PyResult {
        let hook = sys::get("breakpointhook").ok_or_else(|| error!(RuntimeError, "lost sys.breakpointhook"))?;
        ArgBuffer::from_parts(args, keywords).pass(|args| ops::call_args(&hook, args))
    }
}
