//! The cache, as `ophid cache` and a series of builds show it.

use std::os::unix::fs::PermissionsExt;
use std::path::Path;
use std::{fs, thread};

use crate::sandbox::{Check, Sandbox, shared};

#[test]
fn dir_follows_the_environment() {
    let sandbox = Sandbox::new(&[]);
    let mut dir = sandbox.ophid("cache dir");
    assert_eq!(dir.env("OPHID_CACHE_DIR", "/chosen").succeeds().stdout, "/chosen\n");
    assert_eq!(dir.env_remove("OPHID_CACHE_DIR").env("XDG_CACHE_HOME", "/xdg").succeeds().stdout, "/xdg/ophid\n");
    assert!(dir.env_remove("XDG_CACHE_HOME").env("HOME", "/me").succeeds().stdout.starts_with("/me/"));
}

#[test]
fn clean_deletes_only_what_ophid_put_there() {
    let sandbox = Sandbox::new(&[("cache/programs/mine", "mine"), ("cache/store-1/programs/0/program", "")]);
    sandbox.ophid("cache clean").env("OPHID_CACHE_DIR", "cache").succeeds();
    assert!(!sandbox.path("cache/store-1/programs").exists());
    assert_eq!(sandbox.read("cache/programs/mine"), "mine");
    sandbox.ophid("cache clean").env("OPHID_CACHE_DIR", "absent").succeeds();
}

#[test]
fn it_is_private_to_its_user_and_bounded() {
    let sandbox = Sandbox::hello();
    let open = || sandbox.ophid("check app.py").env("OPHID_CACHE_DIR", "cache").succeeds();
    let store = sandbox.path("cache/store-1");
    let mode = || fs::metadata(&store).unwrap().permissions().mode() & 0o777;
    open();
    assert_eq!(mode(), 0o700);
    fs::set_permissions(&store, fs::Permissions::from_mode(0o777)).unwrap();
    (0..40).for_each(|number| sandbox.write(&format!("cache/store-1/programs/{number}/program"), ""));
    sandbox.write("cache/store-1/scratch/left by a killed build/program", "");
    open();
    assert_eq!(mode(), 0o700);
    assert_eq!(["programs", "scratch"].map(|shelf| fs::read_dir(store.join(shelf)).unwrap().count()), [32, 0]);
}

#[test]
fn an_unusable_cache_says_how_to_choose_another() {
    let sandbox = Sandbox::hello();
    sandbox
        .ophid("build app.py")
        .env("OPHID_CACHE_DIR", "app.py")
        .fails_saying(&["cannot use the cache", "OPHID_CACHE_DIR"]);
}

#[test]
fn the_runtime_and_an_unchanged_program_are_built_once() {
    let sandbox = Sandbox::hello();
    sandbox.ophid("build --debug app.py").succeeds();
    sandbox.write_fresh("app.py");
    let steps = || sandbox.ophid("build --debug --verbose app.py").succeeds().stderr.matches("Running").count();
    assert_eq!([steps(), steps()], [1, 0]);
}

#[test]
fn builds_run_side_by_side() {
    let sandbox = &Sandbox::new(&[]);
    sandbox.write_fresh("a.py");
    sandbox.write_fresh("b.py");
    thread::scope(|scope| {
        for arguments in ["a.py -o a", "a.py -o a", "a.py -o same", "b.py -o b"] {
            scope.spawn(move || sandbox.ophid(&format!("build --debug {arguments}")).succeeds());
        }
    });
    assert_eq!(sandbox.listing(), ["a", "a.py", "b", "b.py", "same"]);
    ["a", "b", "same"].iter().for_each(|name| assert_eq!(sandbox.executable(name).succeeds().stdout, "hello\n"));
}

#[test]
fn damaged_entries_are_built_again() {
    let sandbox = Sandbox::hello().alone();
    sandbox.ophid("build --debug app.py -o before").succeeds();
    damage(&shared("cache").join("store-1/programs"), "program");
    damage(&shared("cache").join("store-1/runtimes"), "libophid_runtime.rlib");
    let said = sandbox.ophid("build --debug app.py").succeeds().stderr;
    assert!(said.contains("the copy in the cache is damaged"), "{said}");
    assert_eq!(sandbox.executable("app").succeeds().stdout, "hello\n");
}

/// Changes one byte of `file` in each entry.
fn damage(shelf: &Path, file: &str) {
    for path in fs::read_dir(shelf).unwrap().map(|entry| entry.unwrap().path().join(file)).filter(|it| it.exists()) {
        let mut bytes = fs::read(&path).unwrap();
        let middle = bytes.len() / 2;
        bytes[middle] = bytes[middle].wrapping_add(1);
        fs::write(path, bytes).unwrap();
    }
}
