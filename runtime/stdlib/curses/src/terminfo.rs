//! The functions that tell what the terminal can do.

use std::ffi::CString;

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::modules::sys;

use crate::arguments::{c_string, int};
use crate::prelude::*;
use crate::raw::Terminal;

fn terminal() -> PyResult<Terminal> {
    Terminal::get().ok_or_else(|| error("must call setupterm() first"))
}

fn c_name(name: &str) -> PyResult<CString> {
    CString::new(name).map_err(|_| error!(ValueError, "embedded null character"))
}

#[builtins("_curses")]
pub mod functions {
    use super::*;

    /// Reads the description of a terminal, by default that of TERM, for output to fd or else to sys.stdout.
    #[def("setupterm(term=None, fd=-1)")]
    fn setupterm(name: Option<&str>, Int(mut file): Int) -> PyResult<()> {
        if file == -1 {
            let output = sys::get("stdout").filter(|output| !output.is_none());
            file = int(&ops::call_method(&output.ok_or_else(|| error("lost sys.stdout"))?, name!("fileno"), [])?)?;
        }
        library()?.set_up(name.map(c_name).transpose()?.as_deref(), file).map_err(|status| match status {
            0 => error("setupterm: could not find terminal"),
            -1 => error("setupterm: could not find terminfo database"),
            _ => error("setupterm: unknown error"),
        })
    }

    /// A capability that is true or false, or -1 if it is of another kind.
    #[def("tigetflag(capname, /)")]
    fn tigetflag(name: &str) -> PyResult<i32> {
        Ok(terminal()?.flag(&c_name(name)?))
    }

    /// A numeric capability: -1 if the terminal lacks it, and -2 if it is of another kind.
    #[def("tigetnum(capname, /)")]
    fn tigetnum(name: &str) -> PyResult<i32> {
        Ok(terminal()?.number(&c_name(name)?))
    }

    /// A capability that is a string, or None.
    #[def("tigetstr(capname, /)")]
    fn tigetstr(name: &str) -> PyResult<Option<Obj<Bytes>>> {
        Ok(terminal()?.text(&c_name(name)?).map(Bytes::from_vec))
    }

    /// Fills up to nine numbers into a string from tigetstr.
    #[def("tparm(str, /, *args)")]
    #[shown_as("(str, i1=0, i2=0, i3=0, i4=0, i5=0, i6=0, i7=0, i8=0, i9=0, /)")]
    fn tparm(format: BytesLike, args: &[Value]) -> PyResult<Obj<Bytes>> {
        let mut parameters = [0; 9];
        if args.len() > parameters.len() {
            fail!(TypeError, "tparm() takes at most 10 arguments ({} given)", args.len() + 1);
        }
        for (parameter, value) in parameters.iter_mut().zip(args) {
            *parameter = int(value)?;
        }
        let format = c_string(&format.bytes())?;
        terminal()?.format(&format, parameters).map(Bytes::from_vec).ok_or_else(|| error("tparm() returned NULL"))
    }

    /// Writes a string from tigetstr or tparm to the standard output.
    #[def("putp(string, /)")]
    fn putp(text: BytesLike) -> PyResult<()> {
        let text = c_string(&text.bytes())?;
        check("putp", terminal()?.put(&text))
    }

    /// The speed of the terminal, in bits a second.
    #[def("baudrate()")]
    fn baudrate() -> PyResult<i32> {
        Ok(screen()?.baudrate())
    }

    /// Whether the terminal can insert and delete characters.
    #[def("has_ic()")]
    fn has_ic() -> PyResult<bool> {
        Ok(screen()?.has_ic())
    }

    /// Whether the terminal can insert and delete lines.
    #[def("has_il()")]
    fn has_il() -> PyResult<bool> {
        Ok(screen()?.has_il())
    }

    /// All the attributes that the terminal can show.
    #[def("termattrs()")]
    fn termattrs() -> PyResult<u32> {
        Ok(screen()?.termattrs())
    }

    /// The name of the terminal.
    #[def("termname()")]
    fn termname() -> PyResult<Obj<Bytes>> {
        Ok(Bytes::from_vec(screen()?.short_name()))
    }

    /// A description of the terminal.
    #[def("longname()")]
    fn longname() -> PyResult<Obj<Bytes>> {
        Ok(Bytes::from_vec(screen()?.long_name()))
    }

    /// The key that erases a character.
    #[def("erasechar()")]
    fn erasechar() -> PyResult<Obj<Bytes>> {
        Ok(Bytes::from_slice(&[screen()?.erasechar()]))
    }

    /// The key that erases the line.
    #[def("killchar()")]
    fn killchar() -> PyResult<Obj<Bytes>> {
        Ok(Bytes::from_slice(&[screen()?.killchar()]))
    }
}
