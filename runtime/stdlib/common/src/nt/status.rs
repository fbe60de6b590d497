//! What the system knows about a file.

use ophid_runtime::os::bundle::{self, Item};
use ophid_runtime::os::path;
use ophid_runtime::prelude::*;
use ophid_runtime::record;
use ophid_runtime::types::tuple::record;

use super::on;
use super::path::{Base, Path, PathOrFile};
use crate::os::status::{Kind, Status};
use crate::os::wide::Wide;
use crate::system::{Int, attempt};

pub static STAT_RESULT: TypeDef = record!(
    STAT_RESULT,
    "os.stat_result",
    ["st_mode", "st_ino", "st_dev", "st_nlink", "st_uid", "st_gid", "st_size", "", "", ""],
    [
        "st_atime",
        "st_mtime",
        "st_ctime",
        "st_atime_ns",
        "st_mtime_ns",
        "st_ctime_ns",
        "st_birthtime",
        "st_birthtime_ns",
        "st_file_attributes",
        "st_reparse_tag"
    ]
)
.members(&[record::METHODS, super::portable::status_constructor::MEMBERS])
.doc("The status of a file.");

pub fn describe(status: &Status) -> PyResult {
    const BILLION: i128 = 1_000_000_000;
    let whole = |time: i128| time.div_euclid(BILLION);
    let float = |time: i128| Value::from(whole(time) as f64 + time.rem_euclid(BILLION) as f64 * 1e-9);
    let mut fields = Vec::with_capacity(20);
    fields.extend([status.mode().into(), status.inode.into(), status.device.into(), status.links.into()]);
    fields.extend([0.into(), 0.into(), status.size.into()]);
    fields.extend(status.times.map(|time| Value::from(whole(time))));
    fields.extend(status.times.map(float));
    fields.extend(status.times.map(Value::from));
    // `st_ctime` is the time of birth too.
    fields.extend([float(status.times[2]), status.times[2].into(), status.attributes.into(), status.tag.into()]);
    record::new(&STAT_RESULT, &fields)
}

/// What the executable carries has the executable's volume and times.
fn of_embedded(item: &Item, shown: &Value) -> PyResult<Status> {
    let executable = Status::of_path(&Wide::new(path::executable().as_encoded_bytes()), true).unwrap_or_default();
    let size = if let Item::File(file) = item { file.size() as u64 } else { 0 };
    let (inode, Status { device, times, .. }) = (bundle::inode(&path::native(shown)?).into(), executable);
    Ok(Status { inode, device, links: 1, size, times, ..Status::plain(matches!(item, Item::Folder(_))) })
}

pub fn read(path: &Path, follows: bool) -> PyResult<Status> {
    match (path.embedded(Base::CURRENT)?, path.file) {
        (Some(item), _) => of_embedded(&item, &path.object),
        (None, Some(_)) if !follows => fail!(ValueError, "stat: cannot use fd and follow_symlinks together"),
        (None, Some(file)) => on(path, |_| Status::of_descriptor(file)),
        (None, None) => on(path, |path| Status::of_path(path, follows)),
    }
}

/// A path or a descriptor to test. One that no file can have is `None`.
struct Tested(Option<Path>);

impl FromArg<'_> for Tested {
    fn from_arg(value: &Value, place: Place) -> PyResult<Self> {
        Ok(Tested(PathOrFile::from_arg(value, place).unless(&exc::ValueError)?.map(|PathOrFile(path)| path)))
    }
}

impl Tested {
    fn is(self, follows: bool, test: impl FnOnce(Status) -> bool) -> PyResult<bool> {
        let Some(path) = self.0 else { return Ok(false) };
        Ok(read(&path, follows || path.file.is_some()).unless(&exc::OSError)?.is_some_and(test))
    }
}

#[builtins("nt")]
pub(super) mod functions {
    use super::*;

    /// The status of a file.
    #[def("stat(path, *, dir_fd=None, follow_symlinks=True)")]
    fn stat(PathOrFile(path): PathOrFile, _: Base, follows: bool) -> PyResult {
        describe(&read(&path, follows)?)
    }

    /// The status of a file, or of the link itself if it is one.
    #[def("lstat(path, *, dir_fd=None)")]
    fn lstat(path: Path, _: Base) -> PyResult {
        describe(&read(&path, false)?)
    }

    /// The status of an open file.
    #[def("fstat(fd)")]
    fn fstat(Int(file): Int) -> PyResult {
        describe(&attempt(|| Status::of_descriptor(file))?)
    }

    /// Whether there is such a file. A broken link is none.
    #[def("_path_exists(path)")]
    fn exists(path: Tested) -> PyResult<bool> {
        path.is(true, |_| true)
    }

    /// Whether there is such a file, or a broken link.
    #[def("_path_lexists(path)")]
    fn link_exists(path: Tested) -> PyResult<bool> {
        path.is(false, |_| true)
    }

    /// Whether it is a folder.
    #[def("_path_isdir(path, /)")]
    fn is_folder(path: Tested) -> PyResult<bool> {
        path.is(true, |status| status.kind == Kind::Folder)
    }

    /// Whether it is a regular file.
    #[def("_path_isfile(path)")]
    fn is_file(path: Tested) -> PyResult<bool> {
        path.is(true, |status| status.kind == Kind::Regular)
    }

    /// Whether it is a symbolic link.
    #[def("_path_islink(path)")]
    fn is_link(path: Tested) -> PyResult<bool> {
        path.is(false, |status| status.kind == Kind::Link)
    }

    /// Whether it is a junction.
    #[def("_path_isjunction(path)")]
    fn is_junction(path: Tested) -> PyResult<bool> {
        path.is(false, |status| status.is_junction())
    }
}
