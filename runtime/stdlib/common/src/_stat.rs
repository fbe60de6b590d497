//! `_stat`: the meaning of the bits in a file's mode.

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;

use crate::system::define;

pub static MODULE: NativeModule = NativeModule {
    name: "_stat",
    doc: "The meaning of the bits in a file's mode and flags.",
    functions: &[functions::MEMBERS, kinds::MEMBERS],
    types: &[],
    init,
};

const KIND: u32 = 0o170000;
const FIFO: u32 = 0o010000;
const CHARACTER: u32 = 0o020000;
const DIRECTORY: u32 = 0o040000;
const BLOCK: u32 = 0o060000;
const REGULAR: u32 = 0o100000;
const LINK: u32 = 0o120000;
const SOCKET: u32 = 0o140000;
/// Stands for a kind of file that the system does not have.
const ABSENT: u32 = 0;
const WHITEOUT: u32 = if cfg!(target_os = "macos") { 0o160000 } else { ABSENT };
const SETTABLE_BY_ROOT: u32 = if cfg!(target_os = "macos") { 0x3fff_0000 } else { 0xffff_0000 };

/// The names are one text, which costs no relocations.
macro_rules! numbers {
    ($($name:ident $number:expr,)*) => {
        (concat!($(stringify!($name), " "),*), &[$($number),*])
    };
}

const NUMBERS: (&str, &[u32]) = numbers! {
    S_IFDIR DIRECTORY, S_IFCHR CHARACTER, S_IFBLK BLOCK, S_IFREG REGULAR, S_IFIFO FIFO, S_IFLNK LINK, S_IFSOCK SOCKET,
    S_IFDOOR ABSENT, S_IFPORT ABSENT, S_IFWHT WHITEOUT,
    S_ISUID 0o4000, S_ISGID 0o2000, S_ISVTX 0o1000, S_ENFMT 0o2000, S_IREAD 0o400, S_IWRITE 0o200, S_IEXEC 0o100,
    S_IRWXU 0o700, S_IRUSR 0o400, S_IWUSR 0o200, S_IXUSR 0o100, S_IRWXG 0o70, S_IRGRP 0o40, S_IWGRP 0o20, S_IXGRP 0o10,
    S_IRWXO 7, S_IROTH 4, S_IWOTH 2, S_IXOTH 1,
    UF_SETTABLE 0xffff, UF_NODUMP 1, UF_IMMUTABLE 2, UF_APPEND 4, UF_OPAQUE 8, UF_NOUNLINK 0x10, UF_COMPRESSED 0x20,
    UF_TRACKED 0x40, UF_DATAVAULT 0x80, UF_HIDDEN 0x8000,
    SF_SETTABLE SETTABLE_BY_ROOT, SF_ARCHIVED 1 << 16, SF_IMMUTABLE 1 << 17, SF_APPEND 1 << 18, SF_NOUNLINK 1 << 20,
    SF_SNAPSHOT 1 << 21, SF_FIRMLINK 1 << 23, SF_DATALESS 1 << 30,
    ST_MODE 0, ST_INO 1, ST_DEV 2, ST_NLINK 3, ST_UID 4, ST_GID 5, ST_SIZE 6, ST_ATIME 7, ST_MTIME 8, ST_CTIME 9,
};

#[cfg(windows)]
const OF_WINDOWS: crate::system::Constants = {
    use windows_sys::Win32::Storage::FileSystem::*;

    use crate::os::links::{
        APP_ALIAS as IO_REPARSE_TAG_APPEXECLINK, JUNCTION as IO_REPARSE_TAG_MOUNT_POINT,
        SYMBOLIC_LINK as IO_REPARSE_TAG_SYMLINK,
    };
    crate::system::named!(
        FILE_ATTRIBUTE_ARCHIVE FILE_ATTRIBUTE_COMPRESSED FILE_ATTRIBUTE_DEVICE FILE_ATTRIBUTE_DIRECTORY
        FILE_ATTRIBUTE_ENCRYPTED FILE_ATTRIBUTE_HIDDEN FILE_ATTRIBUTE_INTEGRITY_STREAM FILE_ATTRIBUTE_NORMAL
        FILE_ATTRIBUTE_NOT_CONTENT_INDEXED FILE_ATTRIBUTE_NO_SCRUB_DATA FILE_ATTRIBUTE_OFFLINE FILE_ATTRIBUTE_READONLY
        FILE_ATTRIBUTE_REPARSE_POINT FILE_ATTRIBUTE_SPARSE_FILE FILE_ATTRIBUTE_SYSTEM FILE_ATTRIBUTE_TEMPORARY
        FILE_ATTRIBUTE_VIRTUAL IO_REPARSE_TAG_APPEXECLINK IO_REPARSE_TAG_MOUNT_POINT IO_REPARSE_TAG_SYMLINK
    )
};

/// CPython passes them through a `long`, which has 32 bits on Windows.
fn as_long(number: u32) -> i64 {
    if cfg!(windows) { number.cast_signed().into() } else { number.into() }
}

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    define(globals, NUMBERS.0.split(' ').zip(NUMBERS.1.iter().copied().map(as_long)));
    #[cfg(windows)]
    define(globals, crate::system::each_constant(&[OF_WINDOWS]));
    Ok(())
}

#[inline(never)]
fn bits(mode: &Value) -> PyResult<u32> {
    match ops::to_index(mode, None)? {
        ..0 => fail!(OverflowError, "can't convert negative value to unsigned int"),
        0x1_0000_0000.. if cfg!(windows) => fail!(OverflowError, "Python int too large to convert to C unsigned long"),
        mode => mode.try_into().map_err(|_| error!(OverflowError, "mode out of range")),
    }
}

macro_rules! kinds {
    ($($function:ident $signature:tt $kind:ident;)*) => {
        #[builtins("_stat")]
        mod kinds {
            use super::*;
            $(
                /// Whether the mode is that of this kind of file.
                #[def($signature)]
                fn $function(mode: &Value) -> PyResult<bool> {
                    is_kind(mode, $kind)
                }
            )*
        }
    };
}

fn is_kind(mode: &Value, kind: u32) -> PyResult<bool> {
    Ok(bits(mode)? & KIND == kind && kind != ABSENT)
}

kinds! {
    is_directory "S_ISDIR(object, /)" DIRECTORY;
    is_character "S_ISCHR(object, /)" CHARACTER;
    is_block "S_ISBLK(object, /)" BLOCK;
    is_regular "S_ISREG(object, /)" REGULAR;
    is_fifo "S_ISFIFO(object, /)" FIFO;
    is_link "S_ISLNK(object, /)" LINK;
    is_socket "S_ISSOCK(object, /)" SOCKET;
    is_door "S_ISDOOR(object, /)" ABSENT;
    is_port "S_ISPORT(object, /)" ABSENT;
    is_whiteout "S_ISWHT(object, /)" WHITEOUT;
}

#[builtins("_stat")]
mod functions {
    use super::*;

    /// The part of a mode that os.chmod can set.
    #[def("S_IMODE(object, /)")]
    fn permissions(mode: &Value) -> PyResult<i64> {
        Ok((bits(mode)? & 0o7777).into())
    }

    /// The part of a mode that tells the kind of file.
    #[def("S_IFMT(object, /)")]
    fn kind(mode: &Value) -> PyResult<i64> {
        Ok((bits(mode)? & KIND).into())
    }

    /// A mode as ls shows it, such as '-rwxr-xr-x'.
    #[def("filemode(object, /)")]
    fn filemode(mode: &Value) -> PyResult<Obj<Str>> {
        let mode = bits(mode)? as usize;
        let kinds = if WHITEOUT == ABSENT { b"?pc?d?b?-?l?s???" } else { b"?pc?d?b?-?l?s?w?" };
        let mut shown = [kinds[mode >> 12 & 15]; 10];
        for (class, letters) in shown[1..].chunks_mut(3).enumerate() {
            let (granted, special) = (mode >> (6 - 3 * class), mode >> (11 - class) & 1);
            let running = if class == 2 { b"-xTt" } else { b"-xSs" };
            letters[0] = b"-r"[granted >> 2 & 1];
            letters[1] = b"-w"[granted >> 1 & 1];
            letters[2] = running[special << 1 | granted & 1];
        }
        Ok(Str::from_bytes(&shown))
    }
}
