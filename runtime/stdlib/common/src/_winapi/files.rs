//! The functions about files, texts and the system itself.

use std::io;

use ophid_runtime::modules::sys::audit;
use ophid_runtime::os::{self, bundle, code_page, copies, failure, path};
use ophid_runtime::prelude::*;
use windows_sys::Win32::Globalization::{LCMAP_BYTEREV, LCMAP_HASH, LCMAP_SORTHANDLE, LCMAP_SORTKEY};

use super::DefaultSecurity;
use crate::os::handles::{self, Raw, Word, whole_text};
use crate::os::wide::Wide;
use crate::os::{pipes, services};
use crate::system::attempt;

fn resolved(given: &Obj<Str>) -> PyResult<Wide> {
    whole_text(given.as_bytes())?;
    whole_text(path::resolve(given.as_value())?.as_bytes())
}

/// An embedded file has only one name.
fn respelled(given: &Obj<Str>, respell: fn(&Wide) -> io::Result<Vec<u16>>) -> PyResult<Obj<Str>> {
    if bundle::find(given.as_value())?.is_some() {
        return Ok(given.clone());
    }
    let real = resolved(given)?;
    attempt(|| respell(&real)).map(|units| path::decode_wide(&units))
}

#[builtins("_winapi")]
pub(super) mod functions {
    use super::*;

    /// Opens a file or a pipe, and gives its handle.
    #[def(
        "CreateFile(file_name, desired_access, share_mode, security_attributes, creation_disposition, flags_and_attributes, template_file, /)"
    )]
    fn create_file(
        name: &Obj<Str>,
        Word(access): Word,
        Word(sharing): Word,
        _: DefaultSecurity,
        Word(disposition): Word,
        Word(flags): Word,
        template: Raw,
    ) -> PyResult<Raw> {
        audit(
            "_winapi.CreateFile",
            &[name.to_value(), access.into(), sharing.into(), disposition.into(), flags.into()],
        )?;
        let name = resolved(name)?;
        attempt(|| pipes::open(&name, [access, sharing, disposition, flags], template))
    }

    /// Copies a file with its attributes. Nothing calls the routine.
    #[def("CopyFile2(existing_file_name, new_file_name, flags, progress_routine=None)")]
    fn copy_file(from: &Obj<Str>, to: &Obj<Str>, Word(flags): Word, _: &Value) -> PyResult<()> {
        audit("_winapi.CopyFile2", &[from.to_value(), to.to_value(), flags.into()])?;
        bundle::prepare_to_create(to.as_value())?;
        let (from, to) = (whole_text(copies::for_reading(from.as_value())?.as_bytes())?, resolved(to)?);
        attempt(|| services::copy_file(&from, &to, flags))
    }

    /// Makes a folder that leads to another.
    #[def("CreateJunction(src_path, dst_path, /)")]
    fn create_junction(target: &Obj<Str>, link: &Obj<Str>) -> PyResult<()> {
        audit("_winapi.CreateJunction", &[target.to_value(), link.to_value()])?;
        let (target, link) = (resolved(target)?, resolved(link)?);
        attempt(|| services::create_junction(&target, &link))
    }

    /// One of the FILE_TYPE_ constants.
    #[def("GetFileType(handle)")]
    fn file_type(handle: Raw) -> PyResult<u32> {
        attempt(|| handles::file_type(handle))
    }

    /// The path with each short name written out.
    #[def("GetLongPathName(path)")]
    fn long_path(given: &Obj<Str>) -> PyResult<Obj<Str>> {
        respelled(given, services::long_path)
    }

    /// The path with the short name of each part that has one.
    #[def("GetShortPathName(path)")]
    fn short_path(given: &Obj<Str>) -> PyResult<Obj<Str>> {
        respelled(given, services::short_path)
    }

    /// The path of a loaded library, or of the executable for 0.
    #[def("GetModuleFileName(module_handle, /)")]
    fn module_path(module: Raw) -> PyResult<Obj<Str>> {
        services::module_path(module).map(|units| path::decode_wide(&units)).map_err(failure)
    }

    /// Whether a search for this program includes the current folder.
    #[def("NeedCurrentDirectoryForExePath(exe_name, /)")]
    fn searches_current_folder(program: Wide) -> bool {
        services::searches_current_folder(&program)
    }

    /// Changes the case or the script of a text, as a locale does.
    #[def("LCMapStringEx(locale, flags, src)")]
    fn map_text(locale: Wide, Word(flags): Word, text: &Obj<Str>) -> PyResult<Obj<Str>> {
        if flags & (LCMAP_BYTEREV | LCMAP_HASH | LCMAP_SORTHANDLE | LCMAP_SORTKEY) != 0 {
            fail!(ValueError, "unsupported flags");
        }
        let mut units = path::wide(text.as_bytes());
        units.pop();
        services::map_text(&locale, flags, &units).map(|units| path::decode_wide(&units)).map_err(os::failure)
    }

    /// The number of the ANSI code page.
    #[def("GetACP()")]
    fn ansi_code_page() -> u32 {
        code_page::ansi()
    }

    /// The version of Windows, packed into one number.
    #[def("GetVersion()")]
    fn version() -> u32 {
        let (major, minor, build) = os::windows::version();
        major | minor << 8 | build << 16
    }

    /// Calls the function with each media type in the registry, and its extension.
    #[def("_mimetypes_read_windows_registry(on_type_read)")]
    fn read_media_types(function: &Value) -> PyResult<()> {
        for pair in attempt(services::media_types)? {
            let [kind, extension] = pair.map(|units| path::decode_wide(&units).into());
            ops::call(function, [&kind, &extension])?;
        }
        Ok(())
    }
}
