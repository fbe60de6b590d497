use super::*;

/// Written by the first release that had profiles. It must stay readable.
const VERSION_1: &str = include_str!("version-1.ophid-profile");
const SOURCE: &str = "class Box:\n    size = 2\n\ndef total(boxes):\n    result = 0\n    for box in boxes:\n        result += box.size\n    return result\n";

fn found_in(source: &str) -> usize {
    attach(&Profile::parse(VERSION_1).unwrap(), "__main__", source, &ophid_frontend::lower(source).unwrap()).1
}

#[test]
fn version_1_is_read_whole() {
    let profile = Profile::parse(VERSION_1).unwrap();
    let (key, function) = profile.functions.first_key_value().unwrap();
    assert_eq!((key.name.as_str(), function.calls, function.steps()), ("total", 1, 3005));
    assert_eq!(function.variables["box"].classes, ["__main__:Box".to_owned()].into());
    assert_eq!(function.values.values().next().unwrap().kinds, [Kind::Int].into());
    assert_eq!(profile.to_string(), VERSION_1);
}

#[test]
fn a_function_is_found_wherever_it_moves_until_it_changes() {
    assert_eq!([SOURCE, &format!("import os\n\n{SOURCE}"), &SOURCE.replace("= 0", "= 1")].map(found_in), [1, 1, 0]);
}

#[test]
fn line_ends_and_a_byte_order_mark_change_nothing() {
    assert_eq!(Profile::parse(&format!("\u{feff}{}", VERSION_1.replace('\n', "\r\n"))), Profile::parse(VERSION_1));
}

#[test]
fn damage_is_noticed() {
    let whole = VERSION_1.trim_end();
    assert!((0..whole.len()).all(|length| Profile::parse(&whole[..length]).is_err()));
    assert_eq!(Profile::parse(&VERSION_1.replace("calls 1", "calls x")), Err(Unreadable::Damaged(5)));
    assert_eq!(Profile::parse(&VERSION_1.replace("profile 1", "profile 2")), Err(Unreadable::Version(2)));
}

#[test]
fn the_standard_profile_fits_the_library() {
    for module in std::collections::BTreeSet::from_iter(STANDARD.functions.keys().map(|key| &key.module)) {
        let read = |ending: &str| ophid_library::read(&(module.replace('.', "/") + ending));
        let text = String::from_utf8(read(".py").or_else(|| read("/__init__.py")).unwrap()).unwrap();
        let found = attach(&STANDARD, module, &text, &ophid_frontend::lower(&text).unwrap()).1;
        assert_eq!(found, of_module(&STANDARD, module).count(), "{module} has changed: run scripts/profile_library.py");
    }
}
