//! Packs the standard library's modules, each compressed alone. They come from another interpreter's distribution, so
//! whatever assumes that interpreter is taken out. Those in `python/` are ophid's own.

use std::collections::BTreeMap;
use std::error::Error;
use std::path::{Path, PathBuf};
use std::{env, fs};

/// Those that need what no executable has (Tk, libffi, a Python installation), and those that CPython lacks.
const LEFT_OUT: &str = "_dummy_os _dummy_thread _pycodecs ctypes dummy_threading ensurepip idlelib test tkinter turtle \
    turtledemo venv";

/// In the file, the text from the first mark up to the second is replaced. An empty second mark is the file's end.
const REPAIRS: &[(&str, &str, &str, &str)] = &[
    ("_compat_pickle.py", "# NOTE: RUSTPYTHON", "for excname in PYTHON2_EXCEPTIONS", ""),
    ("_opcode_metadata.py", "# This file is generated", "# Do not edit", ""),
    ("configparser.py", r"\s+(?:(?!{delim})\S)+)*)", r"(?:(?!{delim})\S)+)*)", r"(?:(?!{delim})\s)+"),
    ("configparser.py", r"\s+(?:(?!{delim})\S)+)*)", r"(?:(?!{delim})\S)+)*)", r"(?:(?!{delim})\s)+"),
    ("gzip.py", "int(mtime))", "\n", "int(mtime) if 0 <= mtime < 2**32 else 0)"),
    ("gzip.py", "int(mtime), gzip_data", ", gzip_data", "int(mtime) if 0 <= mtime < 2**32 else 0"),
    ("io.py", "# XXX: RUSTPYTHON; FileIO", "    FileIO = None", "from _io import FileIO\n"),
    ("io.py", "    FileIO = None", "\n", ""),
    ("io.py", "if FileIO is not None:", "RawIOBase.register(FileIO)", ""),
    ("json/decoder.py", "    # RUSTPYTHON SPECIFIC", "    # Note that this exception", ""),
    ("multiprocessing/spawn.py", "runpy.run_path(main_path", "\n    main_module.__dict__", LOAD_MAIN),
    ("platform.py", "# XXX: RUSTPYTHON support", "name = 'CPython'", ""),
    ("queue.py", "if timeout is not None and timeout < 0:", "\n", IGNORE_TIMEOUT),
    ("runpy.py", "    # Check for a compiled file first", "    from pkgutil import read_code", RUN_EMBEDDED),
    ("site.py", "'RustPython'", "\n", "'Python'"),
    ("site.py", "# XXX: RUSTPYTHON", "python{version", "return f'{userbase}/lib/"),
    ("sqlite3/dump.py", "INTO {0} VALUES('{1}')' FROM {0}", "\n            table_name_ident,", QUOTE_TABLE),
    ("sysconfig/__init__.py", "'RustPython'", "\n", "'Python'"),
    ("traceback.py", "self.msg or \"<no", " \"<no", "self.msg if self.msg is NotImplemented or self.msg else"),
    ("unittest/__init__.py", "\n\n\n# XXX: RUSTPYTHON", "", ""),
    (
        "xml/etree/ElementPath.py",
        "for elem in result:\n                try:",
        "                    if elems[index]",
        BY_POSITION,
    ),
    ("xml/etree/ElementTree.py", "elem.text.strip()", ":", r#"elem.text.strip(" \t\r\n")"#),
    ("xml/etree/ElementTree.py", "child.tail.strip()", ":", r#"child.tail.strip(" \t\r\n")"#),
    ("xml/etree/ElementTree.py", "child.tail.strip()", ":", r#"child.tail.strip(" \t\r\n")"#),
    ("xml/etree/ElementTree.py", "data = data.strip()", "\n", r#"data = data.strip(" \t\r\n")"#),
    ("zipfile/__init__.py", "    def decompress(self, data):\n        if self._decomp is None", "\n", BOUNDED_LZMA),
    ("zipfile/__init__.py", "self._decomp.decompress(data)", "\n", "self._decomp.decompress(data, max_length)"),
    (
        "zipfile/__init__.py",
        "        else:\n            data = self._read2(n)\n",
        "\n        if self._compress",
        READ_IF_NEEDED,
    ),
    (
        "zipfile/__init__.py",
        "self._decompressor.decompress(data)\n",
        "\n\n        data = data[:self._left]",
        BOUNDED_READ,
    ),
];

/// With these three, one read of a bzip2, LZMA or Zstandard member takes bounded memory, however well it was packed.
const BOUNDED_LZMA: &str = "    needs_input = property(lambda self: self._decomp is None or self._decomp.needs_input)

    def decompress(self, data, max_length=-1):";
const READ_IF_NEEDED: &str = "        else:
            data = self._read2(n) if getattr(self._decompressor, 'needs_input', True) else b''
";
const BOUNDED_READ: &str = "self._decompressor.decompress(
                data, *[max(n, self.MIN_READ_SIZE)] * hasattr(self._decompressor, 'needs_input'))
            is_drained = self._compress_left <= 0 and getattr(self._decompressor, 'needs_input', True)
            self._eof = self._decompressor.eof or is_drained";

/// The table's name appears both inside a literal and outside it.
const QUOTE_TABLE: &str = r#"INTO {0} VALUES('{2}')' FROM {1};".format(
            table_name_ident.replace("'", "''"),"#;

/// Each list of siblings is made once, not once for each sibling.
const BY_POSITION: &str = "siblings = {}
            for elem in result:
                try:
                    key = parent_map[elem], elem.tag
                    if key not in siblings:
                        siblings[key] = list(key[0].findall(elem.tag))
                    elems = siblings[key]
";

const LOAD_MAIN: &str = "__import__('_python_command').load_main(main_path)";
const IGNORE_TIMEOUT: &str = "timeout = timeout if block else None\n        if timeout is not None and timeout < 0:";

/// A module of the executable runs as it was compiled.
const RUN_EMBEDDED: &str = "    import _imp
    if (code := _imp.embedded_code(os.path.abspath(fname))) is not None:
        return code
";

/// The halves of `importlib`, and the files that have the names under which CPython builds them in.
const BOOTSTRAP: [(&str, &str); 2] = [
    ("importlib/_bootstrap.py", "_frozen_importlib.py"),
    ("importlib/_bootstrap_external.py", "_frozen_importlib_external.py"),
];

fn main() -> Result<(), Box<dyn Error>> {
    println!("cargo::rerun-if-changed=build.rs");
    let (root, out) = (Path::new(rustpython_pylib::LIB_PATH), PathBuf::from(env::var("OUT_DIR")?));
    let mut paths = Vec::new();
    collect(root, "", &mut paths)?;
    let mut modules = BTreeMap::new();
    for path in paths {
        let text = repaired(&path, fs::read_to_string(root.join(&path))?)?;
        match BOOTSTRAP.iter().find(|(half, _)| *half == path) {
            Some((_, name)) => modules.insert((*name).to_owned(), text + "\n\nimport _bundle_importer\n"),
            None => modules.insert(path, text),
        };
    }
    println!("cargo::rerun-if-changed=python");
    for own in fs::read_dir("python")? {
        let own = own?;
        if let Some(name) = own.file_name().to_str().filter(|name| name.ends_with(".py")) {
            modules.insert(name.to_owned(), fs::read_to_string(own.path())?);
        }
    }
    let (mut packed, mut rows) = (Vec::new(), String::new());
    for (path, text) in modules {
        let start = packed.len();
        packed.extend(lz4_flex::compress_prepend_size(text.as_bytes()));
        rows += &format!("    ({path:?}, {start}..{}),\n", packed.len());
    }
    fs::write(out.join("packed"), packed)?;
    fs::write(out.join("index.rs"), format!("&[\n{rows}]"))?;
    Ok(fs::write(out.join("licence"), fs::read(root.join("PSF-LICENSE"))?)?)
}

fn collect(root: &Path, prefix: &str, paths: &mut Vec<String>) -> Result<(), Box<dyn Error>> {
    for entry in fs::read_dir(root.join(prefix))? {
        let path = format!("{prefix}{}", entry?.file_name().display());
        if LEFT_OUT.split(' ').any(|name| name == path.trim_end_matches(".py")) {
            continue;
        }
        if root.join(&path).is_dir() {
            collect(root, &format!("{path}/"), paths)?;
        } else if path.ends_with(".py") {
            paths.push(path);
        }
    }
    Ok(())
}

fn repaired(path: &str, mut text: String) -> Result<String, String> {
    for (_, first, second, replacement) in REPAIRS.iter().filter(|(file, ..)| *file == path) {
        let absent = |mark| format!("{path} no longer has {mark:?}");
        let start = text.find(first).ok_or_else(|| absent(first))?;
        let length = if second.is_empty() { Some(text.len() - start) } else { text[start..].find(second) };
        text.replace_range(start..start + length.ok_or_else(|| absent(second))?, replacement);
    }
    if text.to_ascii_lowercase().contains("rustpython") {
        return Err(format!("{path} has a patch that no repair undoes"));
    }
    Ok(text)
}
