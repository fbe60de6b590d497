//! What a build asks of the file system, cargo and rustc.

use std::fs;
use std::path::Path;
use std::process::Command;

use crate::sandbox::{Check, Sandbox};

/// NFS makes a `flock` a lock on a range of bytes, which needs the matching kind of access.
const NFS_FLOCK: &str = "\
#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/syscall.h>
#include <unistd.h>
int flock(int file, int operation) {
    int access = fcntl(file, F_GETFL) & O_ACCMODE;
    if ((operation & LOCK_SH && access == O_WRONLY) || (operation & LOCK_EX && access == O_RDONLY)) {
        errno = EBADF;
        return -1;
    }
    return syscall(SYS_flock, file, operation);
}
";

#[test]
fn the_cache_locks_as_nfs_requires() {
    let sandbox = Sandbox::new(&[("nfs.c", NFS_FLOCK)]);
    Command::new("cc").args(["-shared", "-fPIC", "-o", "nfs.so", "nfs.c"]).current_dir(sandbox.path("")).succeeds();
    sandbox.write_fresh("app.py");
    sandbox.ophid("build --debug app.py").env("LD_PRELOAD", sandbox.path("nfs.so")).succeeds();
    assert_eq!(sandbox.executable("app").succeeds().stdout, "hello\n");
}

/// Under cargo's `embed-metadata=no`, rustc cannot use an rlib alone.
#[test]
fn each_library_has_its_metadata_beside_it_and_rustc_is_given_both() {
    let sandbox = Sandbox::new(&[("lib/tide.py", "")]);
    sandbox.write("app.py", format!("import tide\nunique = {:?}\n", sandbox.path("")));
    let said = sandbox.ophid("build --debug --verbose --path lib --native tide app.py").succeeds().stderr;
    let given: Vec<_> = said.split('"').filter_map(|word| word.strip_prefix("--extern=")?.split_once('=')).collect();
    let libraries: Vec<_> = given.iter().filter_map(|(name, file)| Some((name, file.strip_suffix(".rlib")?))).collect();
    assert!(libraries.len() > 1, "{said}");
    for (name, stem) in libraries {
        assert!(given.contains(&(name, &format!("{stem}.rmeta"))), "{said}");
        for file in fs::read_dir(Path::new(stem).with_file_name("")).unwrap().map(|entry| entry.unwrap().path()) {
            assert!(
                file.extension().is_none_or(|it| it != "rlib") || file.with_extension("rmeta").exists(),
                "{file:?}"
            );
        }
    }
}

#[test]
fn only_what_the_runtime_is_written_for_is_offered() {
    let sandbox = Sandbox::hello();
    for target in ["aarch64-apple-ios", "x86_64-pc-windows-msvc", "aarch64-linux-android", "i686-unknown-linux-gnu"] {
        sandbox.ophid("build app.py --target").arg(target).fails_saying(&["is not supported", "64-bit Linux"]);
    }
    let bsd = "[ $1 = -vV ] || exec rustc \"$@\"\necho 'host: x86_64-unknown-freebsd'; echo 'release: 1.999.0'";
    sandbox.ophid("build app.py").env("RUSTC", sandbox.mock("rustc", bsd)).fails_saying(&["freebsd` is not supported"]);
}
