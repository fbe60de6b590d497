//! Making a map on Windows.

use ophid_runtime::os::{failure, file};
use ophid_runtime::prelude::*;

use super::{Map, check_signs, rest_of_file};
use crate::os::files;
use crate::os::mapping::{Access, Mapping, Source};
use crate::os::wide::Wide;
use crate::system::{Constants, Int};

pub const CONSTANTS: &[Constants] = &[];

#[builtins("mmap.mmap")]
pub(super) mod methods {
    use super::*;

    #[def("__new__(cls, fileno, length, tagname=None, access=0, offset=0)")]
    fn new(
        class: &Obj<Class>,
        Int(file): Int,
        length: i64,
        name: Option<Wide>,
        access: i64,
        offset: i64,
    ) -> PyResult<Obj<Map>> {
        check_signs(length, offset)?;
        let access = match access {
            0 | 2 => Access::Write,
            1 => Access::Read,
            3 => Access::Copy,
            _ => fail!(ValueError, "mmap invalid access parameter."),
        };
        // Old programs ask for plain pages with 0.
        let file = if file == 0 { -1 } else { file };
        let length = match length {
            0 if file != -1 => rest_of_file(file::status(file).map_err(failure)?.size as i64, offset)?,
            length => length as usize,
        };
        let (source, name) = (Source { file, offset, access }, name.filter(|name| !name.units().is_empty()));
        let mapping = Mapping::new(source, length, name).map_err(failure)?;
        let copy = (file != -1).then(|| files::duplicate(file)).transpose().map_err(failure)?;
        let source = Source { file: copy.unwrap_or(-1), ..source }.into();
        Obj::with_class(class, Map { mapping, source, tracks_file: true, position: 0.into() })
    }
}
