//! A byte literal holds the bytes of the file, and a unicode one its characters.

use ophid_frontend::Mode;
use ophid_frontend::hir::{Constant, ExprKind, StmtKind};
use ophid_python2_syntax::{Source, decode, lower};

/// The code points of the literal that the source consists of.
fn literal(source: &Source) -> Vec<u32> {
    let module = lower(source, Mode::Eval, 0).unwrap();
    let StmtKind::Return(value) = &module.scopes[0].body[0].kind else { panic!("no value") };
    let value = if let ExprKind::Call { arguments, .. } = &value.kind { arguments[0].value() } else { value };
    let ExprKind::Constant(Constant::Str(text)) = &value.kind else { panic!("no string") };
    str::from_utf8(text).unwrap().chars().map(u32::from).collect()
}

fn points(bytes: &[u8]) -> Vec<u32> {
    bytes.iter().copied().map(u32::from).collect()
}

fn file(encoding: &str, prefix: &str, bytes: &[u8]) -> Source {
    decode(&[format!("# coding: {encoding}\r\n{prefix}'").as_bytes(), bytes, b"'\r\n"].concat()).unwrap()
}

#[test]
fn literals_in_each_encoding() {
    for (encoding, bytes, text) in [
        ("utf-8", &b"\xc3\xa9"[..], "é"),
        ("latin-1", b"\xe9\x85", "é\u{85}"),
        ("cp1252", b"\x80", "€"),
        ("koi8-r", b"\xd1", "я"),
        ("euc-jp", b"\xc6\xfc\xcb\xdc\xa1\xc1", "日本\u{301c}"),
        // The second byte is a backslash.
        ("shift_jis", b"\x95\x5c", "表"),
    ] {
        assert_eq!(literal(&file(encoding, "", bytes)), points(bytes), "{encoding}");
        assert_eq!(literal(&file(encoding, "u", bytes)), Vec::from_iter(text.chars().map(u32::from)), "{encoding}");
    }
}

#[test]
fn only_a_unicode_literal_must_be_valid_utf8() {
    let bytes = b"\xe9 \xef\xbf\xbd\xff";
    assert_eq!(literal(&file("utf-8", "", bytes)), points(bytes));
    assert!(lower(&file("utf-8", "u", bytes), Mode::Eval, 0).unwrap_err().message.starts_with("(unicode error)"));
}

#[test]
fn strings_need_no_declaration() {
    assert_eq!(literal(&Source::of_bytes(b"'\xc3\xa9'").unwrap()), [0xc3, 0xa9]);
    assert_eq!(literal(&Source::of_bytes(b"u'\xc3\xa9'").unwrap()), [0xc3, 0xa9]);
    assert_eq!(literal(&Source::of_text("'é'".to_owned())), [0xc3, 0xa9]);
    assert_eq!(literal(&decode(b"\xef\xbb\xbfu'\xc3\xa9'").unwrap()), [0xe9]);
}

#[test]
fn escapes() {
    for (token, value) in [
        (r"'\101\x41\777\q\u0041\N{DASH}'", "AA\u{ff}\\q\\u0041\\N{DASH}"),
        (r"u'\777\u0041\U0001f600\N{em dash}'", "\u{1ff}A\u{1f600}\u{2014}"),
        (r"ur'\u0041\\u0041\n'", r"A\\u0041\n"),
        ("'a\\\nb' r'\\\n' b'\\a\\r'", "ab\\\n\x07\r"),
    ] {
        assert_eq!(literal(&Source::of_text(token.to_owned())), Vec::from_iter(value.chars().map(u32::from)));
    }
}

#[test]
fn files_that_cannot_be_read() {
    for (bytes, message) in [
        (&b"\n# \xe9"[..], "Non-ASCII character '\\xe9' on line 2, but no encoding declared"),
        (b"# coding: klingon", "unknown encoding: klingon"),
        (b"\xef\xbb\xbf# coding: cp1252", "encoding problem: cp1252 with BOM"),
        (b"# coding: ascii\n'\xe9'", "the file declares the encoding ascii, but is not valid in it"),
        (b"\xff\xfex\0", "the file is encoded as UTF-16, which Python source cannot be"),
    ] {
        assert_eq!(decode(bytes).err().unwrap().diagnostic.message, message);
    }
}
