//! `zlib`: the deflate format, and its checksums.

use ophid_runtime::buffer::{Borrowed, BytesLike};
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::str::intern;

use crate::engine::{self, Action, Engine, Status};
use crate::os::zlib::{self as sys, Stream};
use crate::stream::{self, CInt, Decompressor, Guarded};

pub static MODULE: NativeModule = NativeModule {
    name: "zlib",
    doc: "Compression in the deflate format, and its checksums.",
    functions: &[functions::MEMBERS],
    types: &[&ERROR, &DECOMPRESSOR],
    init: |globals| {
        CONSTANTS.iter().for_each(|&(name, value)| globals.set_name(&intern::text(name), value.into()));
        globals.set_name(name!("ZLIB_VERSION"), sys::version().into());
        globals.set_name(name!("ZLIB_RUNTIME_VERSION"), sys::version().into());
        globals.set_name(name!("__version__"), "1.0".into());
        Ok(())
    },
};

#[rustfmt::skip]
const CONSTANTS: &[(&str, i32)] = &[
    ("DEFLATED", 8), ("DEF_BUF_SIZE", 16384), ("DEF_MEM_LEVEL", 8), ("MAX_WBITS", 15),
    ("Z_DEFAULT_COMPRESSION", -1), ("Z_NO_COMPRESSION", 0), ("Z_BEST_SPEED", 1), ("Z_BEST_COMPRESSION", 9),
    ("Z_DEFAULT_STRATEGY", 0), ("Z_FILTERED", 1), ("Z_HUFFMAN_ONLY", 2), ("Z_RLE", 3), ("Z_FIXED", 4),
    ("Z_NO_FLUSH", 0), ("Z_PARTIAL_FLUSH", 1), ("Z_SYNC_FLUSH", 2), ("Z_FULL_FLUSH", 3), ("Z_FINISH", 4),
    ("Z_BLOCK", 5), ("Z_TREES", 6),
];

static ERROR: TypeDef = TypeDef::of::<Exception>("zlib.error").base(&exc::Exception).subclassable();
static COMPRESS: TypeDef = TypeDef::of::<Incremental>("zlib.Compress").members(&[copying::MEMBERS, compress::MEMBERS]);
static DECOMPRESS: TypeDef =
    TypeDef::of::<Incremental>("zlib.Decompress").members(&[copying::MEMBERS, decompress::MEMBERS]);
static DECOMPRESSOR: TypeDef = TypeDef::of::<Decompressor>("zlib._ZlibDecompressor")
    .doc("Decompresses one stream that comes in parts.")
    .members(&[stream::decompressor::MEMBERS, decompressor::MEMBERS]);

struct Zlib {
    stream: Stream,
    /// For when the header asks for one.
    dictionary: Option<Vec<u8>>,
}

fn failure(code: i32, doing: &str, message: Option<&str>) -> Raised {
    let message = match (message, code) {
        (_, sys::Z_MEM_ERROR) => return exceptions::memory_error(),
        (Some(message), _) => message,
        (_, sys::Z_BUF_ERROR) => "incomplete or truncated stream",
        (_, sys::Z_STREAM_ERROR) => "inconsistent stream state",
        (_, sys::Z_DATA_ERROR) => "invalid input data",
        _ => return exceptions::raise_message(&ERROR, format_args!("Error {code} while {doing}")),
    };
    exceptions::raise_message(&ERROR, format_args!("Error {code} while {doing}: {message}"))
}

fn bad_option(code: i32) -> Raised {
    if code == sys::Z_MEM_ERROR {
        exceptions::memory_error()
    } else {
        error!(ValueError, "Invalid initialization option")
    }
}

impl Zlib {
    fn inflater(window: i32, dictionary: Option<&Value>) -> PyResult<Self> {
        let refuse = || error!(TypeError, "zdict argument must support the buffer protocol");
        let dictionary = dictionary.map(|object| BytesLike::find(object)?.ok_or_else(refuse)).transpose()?;
        let dictionary = dictionary.map(|dictionary| dictionary.bytes().to_vec());
        let mut stream = Stream::inflater(window).map_err(bad_option)?;
        // A raw stream has no header to ask for it.
        match dictionary.as_ref().filter(|_| window < 0).map(|dictionary| stream.set_dictionary(dictionary)) {
            None | Some(sys::Z_OK) => Ok(Zlib { stream, dictionary }),
            Some(code) => Err(failure(code, "setting zdict", None)),
        }
    }
}

impl Engine for Zlib {
    fn step(&mut self, input: &[u8], output: &mut Vec<u8>, room: usize, action: Action) -> (usize, Status) {
        let mode = match action {
            Action::Run => 0,
            Action::Flush(mode) => mode,
            Action::Finish => sys::Z_FINISH,
        };
        let (mut read, mut code) = self.stream.code(input, output, room, mode);
        if let (sys::Z_NEED_DICT, Some(dictionary)) = (code, &self.dictionary) {
            code = self.stream.set_dictionary(dictionary);
            if code == sys::Z_OK {
                let more;
                (more, code) = self.stream.code(&input[read..], output, room, mode);
                read += more;
            }
        }
        match code {
            sys::Z_OK | sys::Z_BUF_ERROR => (read, Status::Going),
            sys::Z_STREAM_END => (read, Status::Ended),
            _ => (read, Status::Failed(code)),
        }
    }

    fn failure(&self, code: i32) -> Raised {
        let doing = if self.stream.deflates { "compressing data" } else { "decompressing data" };
        failure(code, doing, self.stream.message())
    }
}

/// What `compressobj` and `decompressobj` give.
#[derive(Trace, Payload)]
#[payload(COMPRESS)]
struct Incremental(#[untraced] Guarded<State>);

struct State {
    /// Gone after the last flush.
    engine: Option<Zlib>,
    unused: Vec<u8>,
    unconsumed: Obj<Bytes>,
    has_ended: bool,
}

impl State {
    fn start(def: &'static TypeDef, engine: Zlib) -> Obj<Incremental> {
        let state =
            State { engine: Some(engine), unused: Vec::new(), unconsumed: Bytes::from_slice(&[]), has_ended: false };
        Obj::with_def(def, Incremental(Guarded::new(state)))
    }

    fn engine(&mut self, doing: &str) -> PyResult<&mut Zlib> {
        self.engine.as_mut().ok_or_else(|| failure(sys::Z_STREAM_ERROR, doing, None))
    }

    fn inflate(&mut self, data: &Borrowed, limit: usize) -> PyResult<Obj<Bytes>> {
        let progress = engine::run(self.engine("decompressing data")?, data, Action::Run, limit)?;
        let mut rest = &data[progress.read..];
        if progress.status == Status::Ended {
            self.has_ended = true;
            self.unused.extend_from_slice(std::mem::take(&mut rest));
        }
        self.unconsumed = Bytes::from_slice(rest);
        Ok(Bytes::from_vec(progress.output))
    }
}

#[builtins]
mod copying {
    use super::*;

    /// An independent object in the same state.
    #[def("copy(self, /)")]
    #[def("__copy__(self, /)")]
    fn copy(this: &Obj<Incremental>) -> PyResult<Obj<Incremental>> {
        let state = this.0.with(|state| {
            let Some(engine) = &mut state.engine else { fail!(ValueError, "Inconsistent stream state") };
            let engine =
                Zlib { stream: engine.stream.copy().map_err(bad_option)?, dictionary: engine.dictionary.clone() };
            Ok(State {
                engine: Some(engine),
                unused: state.unused.clone(),
                unconsumed: state.unconsumed.clone(),
                ..*state
            })
        })?;
        Obj::with_class(&this.as_value().class(), Incremental(Guarded::new(state)))
    }

    #[def("__deepcopy__(self, memo, /)")]
    fn deep_copy(this: &Obj<Incremental>, _: &Value) -> PyResult<Obj<Incremental>> {
        copy(this)
    }
}

#[builtins("zlib.Compress")]
mod compress {
    use super::*;

    /// Takes more data, and gives whatever compressed data is ready.
    #[def("compress(self, data, /)")]
    fn compress(this: &Obj<Incremental>, data: BytesLike) -> PyResult<Obj<Bytes>> {
        let progress = this
            .0
            .with(|state| engine::run(state.engine("compressing data")?, &data.bytes(), Action::Run, usize::MAX))?;
        Ok(Bytes::from_vec(progress.output))
    }

    /// Gives the data that is pending. The default mode ends the stream.
    #[def("flush(self, mode=4, /)")]
    fn flush(this: &Obj<Incremental>, CInt(mode): CInt) -> PyResult<Obj<Bytes>> {
        let action = match mode {
            0 => return Ok(Bytes::from_slice(&[])),
            sys::Z_FINISH => Action::Finish,
            _ => Action::Flush(mode),
        };
        this.0.with(|state| {
            let progress = engine::run(state.engine("flushing")?, &Borrowed::Plain(&[]), action, usize::MAX)?;
            state.engine.take_if(|_| progress.status == Status::Ended);
            Ok(Bytes::from_vec(progress.output))
        })
    }
}

#[builtins("zlib.Decompress")]
mod decompress {
    use super::*;

    /// Takes more data, and gives up to `max_length` bytes, if that is not zero.
    #[def("decompress(self, data, /, max_length=0)")]
    fn decompress(this: &Obj<Incremental>, data: BytesLike, limit: i64) -> PyResult<Obj<Bytes>> {
        let Ok(limit) = usize::try_from(limit) else { fail!(ValueError, "max_length must be non-negative") };
        this.0.with(|state| state.inflate(&data.bytes(), if limit == 0 { usize::MAX } else { limit }))
    }

    /// Gives all the output that is left.
    #[def("flush(self, length=16384, /)")]
    fn flush(this: &Obj<Incremental>, length: i64) -> PyResult<Obj<Bytes>> {
        if length <= 0 {
            fail!(ValueError, "length must be greater than zero");
        }
        this.0.with(|state| {
            let rest = state.unconsumed.clone();
            if state.engine.is_none() {
                return Ok(rest);
            }
            let output = state.inflate(&Borrowed::Plain(rest.as_slice()), usize::MAX)?;
            state.engine.take_if(|_| state.has_ended);
            Ok(output)
        })
    }

    /// Whether the stream has ended.
    #[getter("eof")]
    fn eof(this: &Obj<Incremental>) -> PyResult<bool> {
        this.0.with(|state| Ok(state.has_ended))
    }

    /// What came after the end of the stream.
    #[getter("unused_data")]
    fn unused_data(this: &Obj<Incremental>) -> PyResult<Obj<Bytes>> {
        this.0.with(|state| Ok(Bytes::from_slice(&state.unused)))
    }

    /// The input that `max_length` left unread, to be passed again.
    #[getter("unconsumed_tail")]
    fn unconsumed_tail(this: &Obj<Incremental>) -> PyResult<Obj<Bytes>> {
        this.0.with(|state| Ok(state.unconsumed.clone()))
    }
}

#[builtins("_ZlibDecompressor")]
mod decompressor {
    use super::*;

    #[def("__new__(cls, /, wbits=15, zdict=...)")]
    fn new(class: &Obj<Class>, CInt(window): CInt, dictionary: Option<&Value>) -> PyResult<Obj<Decompressor>> {
        Decompressor::create(class, Zlib::inflater(window, dictionary)?)
    }
}

fn low_bits(number: &Value) -> PyResult<u32> {
    Ok(IntRef::known(&ops::index(number)?).low_bits() as u32)
}

#[builtins("zlib")]
mod functions {
    use super::*;

    /// The Adler-32 checksum, continued from `value`.
    #[def("adler32(data, value=1, /)")]
    fn adler32(data: BytesLike, start: &Value) -> PyResult<u32> {
        Ok(sys::adler32(low_bits(start)?, &data.bytes()))
    }

    /// The CRC-32 checksum, continued from `value`.
    #[def("crc32(data, value=0, /)")]
    fn crc32(data: BytesLike, start: &Value) -> PyResult<u32> {
        let mut sum = crc32fast::Hasher::new_with_initial(low_bits(start)?);
        sum.update(&data.bytes());
        Ok(sum.finalize())
    }

    /// A whole compressed stream.
    #[def("compress(data, /, level=-1, wbits=15)")]
    fn compress(data: BytesLike, CInt(level): CInt, CInt(window): CInt) -> PyResult<Obj<Bytes>> {
        let stream = Stream::deflater(level, 8, window, 8, 0).map_err(|code| match code {
            sys::Z_MEM_ERROR => exceptions::memory_error(),
            _ => exceptions::raise_message(&ERROR, format_args!("Bad compression level")),
        })?;
        let progress = engine::run(&mut Zlib { stream, dictionary: None }, &data.bytes(), Action::Finish, usize::MAX)?;
        Ok(Bytes::from_vec(progress.output))
    }

    /// The content of a whole compressed stream.
    #[def("decompress(data, /, wbits=15, bufsize=16384)")]
    fn decompress(data: BytesLike, CInt(window): CInt, size: i64) -> PyResult<Obj<Bytes>> {
        if size < 0 {
            fail!(ValueError, "bufsize must be non-negative");
        }
        let stream = Stream::inflater(window).map_err(|code| failure(code, "preparing to decompress data", None))?;
        let mut engine = Zlib { stream, dictionary: None };
        let progress = engine::run(&mut engine, &data.bytes(), Action::Run, usize::MAX)?;
        if progress.status == Status::Ended {
            Ok(Bytes::from_vec(progress.output))
        } else {
            Err(engine.failure(sys::Z_BUF_ERROR))
        }
    }

    /// An object that compresses data that comes in parts.
    #[def("compressobj(level=-1, method=8, wbits=15, memLevel=8, strategy=0, zdict=...)")]
    fn compressobj(
        level: CInt,
        method: CInt,
        window: CInt,
        memory: CInt,
        strategy: CInt,
        dictionary: Option<BytesLike>,
    ) -> PyResult<Obj<Incremental>> {
        let mut stream = Stream::deflater(level.0, method.0, window.0, memory.0, strategy.0).map_err(bad_option)?;
        if dictionary.is_some_and(|dictionary| stream.set_dictionary(&dictionary.bytes()) != sys::Z_OK) {
            fail!(ValueError, "Invalid dictionary");
        }
        Ok(State::start(&COMPRESS, Zlib { stream, dictionary: None }))
    }

    /// An object that decompresses a stream that comes in parts.
    #[def("decompressobj(wbits=15, zdict=...)")]
    fn decompressobj(CInt(window): CInt, dictionary: Option<&Value>) -> PyResult<Obj<Incremental>> {
        Ok(State::start(&DECOMPRESS, Zlib::inflater(window, dictionary)?))
    }
}
