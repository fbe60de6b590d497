//! Source files as people save them.

use ophid_frontend::{decode, lower};

#[test]
fn drops_the_mark_and_unifies_line_ends() {
    assert_eq!(decode(b"\xef\xbb\xbfa\r\nb\rc\r\r\n").unwrap(), "a\nb\nc\n\n");
}

#[test]
fn follows_the_coding_line() {
    for (name, bytes, expected) in [
        ("latin-1", &b"\x80\xe9"[..], "\u{80}é"),
        ("cp1252", b"\x80", "€"),
        ("Shift_JIS", b"\x93\xfa\x81\x60", "日\u{301c}"),
        ("euc-jp", b"\xc6\xfc", "日"),
        ("gbk", b"\xc8\xd5", "日"),
        ("big5", b"\xa4\xe9", "日"),
    ] {
        let header = format!("#!/usr/bin/python\n# -*- coding: {name} -*-\n");
        assert_eq!(decode(&[header.as_bytes(), bytes].concat()).unwrap(), header + expected);
    }
}

#[test]
fn names_the_encoding_as_the_cause() {
    let files: [&[u8]; 7] = [
        b"x = 'caf\xe9'",
        b"x = 1\n# coding: latin-1\n'\xe9'",
        b"# coding: ascii\n'\xe9'",
        b"# coding: uft-8",
        b"\xef\xbb\xbf# coding: latin-1",
        b"\xff\xfex\0=\x001\0",
        b"x = 1\0",
    ];
    let outcome = |bytes: &[u8]| {
        let error = decode(bytes).unwrap_err();
        format!(">>> {}\n{}", bytes.escape_ascii(), crate::located(&error.text, &error.diagnostic))
    };
    insta::assert_snapshot!(files.map(outcome).join("\n"));
}

#[test]
fn accepts_odd_indentation() {
    for source in ["if a:\n\tb\n\x0c\tc", "if a:\n  \\\n      b\n  c", "if a:\n\\\n  b\n  c", "if a:\n  b\n # \\\n  c"]
    {
        assert_eq!(lower(source).err(), None, "{source:?}");
    }
}
