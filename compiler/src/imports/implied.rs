//! The imports that no statement shows: those by computed name in the standard library, and those of native code.

use super::finder::Found;

/// A standard module, native or not, and what it imports unseen.
const BY_MODULE: &[(&str, &str)] = &[
    ("_asyncio", "_weakrefset asyncio"),
    ("_elementtree", "copy copyreg encodings xml.etree.ElementPath"),
    ("_socket", "encodings.idna"),
    ("_datetime", "time"),
    ("_decimal", "_collections_abc _contextvars collections numbers"),
    ("_json", "json.decoder"),
    ("_pickle", "_compat_pickle copyreg functools"),
    ("_sqlite3", "sqlite3.dump"),
    ("_sre", "re"),
    ("_typing", "typing"),
    ("_warnings", "warnings"),
    ("_zoneinfo", "datetime pickle weakref zoneinfo._common zoneinfo._tzpath"),
    ("dbm", "dbm.dumb dbm.gnu dbm.ndbm dbm.sqlite3"),
    ("multiprocessing.spawn", "_python_command"),
    ("faulthandler", "_signal"),
    ("pathlib", "pathlib._local"),
    ("pyexpat", "encodings"),
    ("sysconfig", "_sysconfigdata__darwin_ _sysconfigdata__linux_"),
    ("xml.dom.domreg", "xml.dom.minidom"),
    ("xml.sax", "xml.sax.expatreader"),
];

/// Names whose use may make native code import a module. Those in angle brackets are intrinsics or calls.
const BY_MENTION: &[(&str, &str)] = &[
    ("<generic_base> <type_alias> <type_parameter>", "typing"),
    ("<help>", "pydoc"),
    ("<template>", "string.templatelib"),
    ("__getstate__ __reduce__ __reduce_ex__", "copyreg"),
    ("_codecs decode encode encoding", "encodings"),
    ("breakpoint breakpointhook", "pdb"),
    ("namereplace unicode-escape unicode_escape", "unicodedata"),
    ("strptime", "_strptime"),
];

/// A standard module, large ones that it imports for one purpose, and the names by which other code asks for that.
const DEFERRED: &[(&str, &str, &str)] = &[
    ("_frozen_importlib_external", "importlib.metadata", "find_distributions invalidate_caches"),
    ("_frozen_importlib_external", "importlib.readers", "get_resource_reader"),
    ("_py_warnings", "tracemalloc", "take_snapshot"),
    ("datetime", "_pydatetime", "_pydatetime"),
    ("decimal", "_pydecimal", "_decimal"),
    ("hashlib", "logging", "getLogger"),
    ("pathlib", "urllib.error urllib.parse urllib.request", "as_uri from_uri"),
    ("random", "statistics", "stdev"),
    (
        "shutil",
        "bz2 compression lzma tarfile zipfile zlib",
        "get_archive_formats get_unpack_formats make_archive register_unpack_format unpack_archive",
    ),
];

/// Code outside the standard library that names `sys.executable` may give it a Python command line.
const LAUNCHES: &[(&str, &str)] = &[("executable", "_python_command")];

/// The codecs that import much, with their names. Every other comes with the `encodings` package.
const HEAVY_CODECS: &[(&str, &str)] = &[
    ("base64 base_64 base64_codec", "encodings.base64_codec"),
    ("bz2 bz2_codec", "encodings.bz2_codec"),
    ("idna IDNA", "encodings.idna"),
    ("quopri quopri_codec quoted-printable quoted_printable quotedprintable", "encodings.quopri_codec"),
    ("zip zlib zlib_codec", "encodings.zlib_codec"),
];

/// How the names of the Chinese, Japanese and Korean codecs start, without punctuation. They all come together, with
/// `_multibytecodec`.
const MULTIBYTE_CODECS: &str = "\
    big5 cp932 cp936 cp949 cp950 cseuckr csiso2022 csshiftjis eucc eucj euck gb18030 gb2312 gbk hzgb iso2022 johab \
    ksc5601 ms932 ms936 ms949 ms950 mskanji shiftjis sjis ujis windows31j xgbk xsjis";

/// Code outside the standard library that uses these names takes encodings from mail, the web or the like.
const FOREIGN_TEXT: &str = "charset decode_header get_content get_content_charset getincrementaldecoder";

fn is_multibyte_codec(name: &str) -> bool {
    if name.len() > "iso-2022-jp-2004".len() {
        return false;
    }
    let plain = name.replace(['-', '_'], "").to_ascii_lowercase();
    name == "hz" || MULTIBYTE_CODECS.split(' ').any(|start| plain.starts_with(start))
}

pub fn by_module(name: &str) -> Vec<String> {
    if name == "encodings" || name == "_multibytecodec" {
        let stems = ophid_library::paths().filter_map(|path| path.strip_prefix("encodings/")?.strip_suffix(".py"));
        let stems = stems.filter(|stem| *stem != "__init__" && is_multibyte_codec(stem) != (name == "encodings"));
        let codecs = stems.map(|stem| format!("encodings.{stem}"));
        return codecs.filter(|codec| HEAVY_CODECS.iter().all(|(_, heavy)| heavy != codec)).collect();
    }
    let rows = BY_MODULE.iter().filter(|(module, _)| *module == name);
    rows.flat_map(|(_, implied)| implied.split(' ')).map(Into::into).collect()
}

/// Each module that `importer` imports only when asked, with each name that asks.
pub fn deferred(importer: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
    let rows = DEFERRED.iter().filter(move |(name, ..)| *name == importer);
    rows.flat_map(|(_, modules, names)| modules.split(' ').flat_map(|it| names.split(' ').map(move |name| (it, name))))
}

pub fn by_mention(name: &str, within: &Found) -> impl Iterator<Item = &'static str> {
    // The standard library names these codecs only to use them in `idna`'s case; otherwise it means the modules.
    let is_codec_name = within.root.is_some() && name != "zip" || name == "idna";
    let codecs = if is_codec_name && !within.name.starts_with("encodings") { HEAVY_CODECS } else { &[] };
    let is_listed = move |names: &str| names.contains(name) && names.split(' ').any(|listed| listed == name);
    let launches = if within.root.is_some() { LAUNCHES } else { &[] };
    BY_MENTION
        .iter()
        .chain(codecs)
        .chain(launches)
        .filter(move |(names, _)| is_listed(names))
        .map(|(_, module)| *module)
        .chain(
            (within.root.is_some() && (is_multibyte_codec(name) || is_listed(FOREIGN_TEXT)))
                .then_some("_multibytecodec"),
        )
}

/// What a call of this builtin amounts to a mention of.
pub fn by_call(builtin: &str, arguments: usize, is_standard: bool) -> Option<&'static str> {
    match (builtin, arguments) {
        ("str" | "bytes" | "bytearray", 2..) | ("open", 4..) => Some("encoding"),
        ("help", _) if !is_standard => Some("<help>"),
        _ => None,
    }
}
