//! The module and its functions.

use ophid_compression::stream::CInt;
use ophid_runtime::buffer::BytesLike;
use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::str::intern;

use crate::{dictionary, os, streams};

pub static MODULE: NativeModule = NativeModule {
    name: "_zstd",
    doc: "Compression with Zstandard.",
    functions: &[functions::MEMBERS],
    types: &[&streams::COMPRESSOR, &streams::DECOMPRESSOR, &dictionary::DICTIONARY, &ERROR],
    init,
};

static ERROR: TypeDef = TypeDef::of::<Exception>("compression.zstd.ZstdError")
    .doc("Compression or decompression failed.")
    .base(&exc::Exception)
    .subclassable();

/// In the order of their numbers, from one on.
const STRATEGIES: &str = "fast dfast greedy lazy lazy2 btlazy2 btopt btultra btultra2";

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    let define = |name: &str, number: i32| globals.set_name(&intern::text(name), number.into());
    os::PARAMETERS.iter().for_each(|&(name, parameter)| define(name, parameter as i32));
    STRATEGIES.split(' ').zip(1..).for_each(|(name, number)| define(&format!("ZSTD_{name}"), number));
    define("ZSTD_d_windowLogMax", os::WINDOW_LOG_MAX);
    define("ZSTD_CLEVEL_DEFAULT", 3);
    define("ZSTD_DStreamOutSize", 128 << 10);
    let version = os::version();
    define("zstd_version_number", version as i32);
    globals.set_name(
        name!("zstd_version"),
        format!("{}.{}.{}", version / 10000, version / 100 % 100, version % 100).into(),
    );
    Ok(())
}

pub(crate) fn problem(message: &str) -> Raised {
    exceptions::raise_with(&ERROR, &[message.into()])
}

fn train(samples: &Bytes, sizes: &Tuple, capacity: i64, basis: Option<(&[u8], i32)>) -> PyResult<Obj<Bytes>> {
    if capacity <= 0 {
        fail!(ValueError, "dict_size argument should be positive number.");
    }
    let sizes = sizes.iter().map(|size| Ok(ops::to_i64(size)? as usize)).collect::<PyResult<Vec<_>>>()?;
    os::train(samples.as_slice(), &sizes, capacity as usize, basis).map(Bytes::from_vec)
}

#[builtins("_zstd")]
mod functions {
    use super::*;

    /// The content of a dictionary for samples that lie end to end.
    #[def("train_dict(samples_bytes, samples_sizes, dict_size, /)")]
    fn train_dict(samples: &Obj<Bytes>, sizes: &Obj<Tuple>, capacity: i64) -> PyResult<Obj<Bytes>> {
        train(samples, sizes, capacity, None)
    }

    /// The content of a dictionary that adds the statistics of samples to a basis.
    #[def("finalize_dict(custom_dict_bytes, samples_bytes, samples_sizes, dict_size, compression_level, /)")]
    fn finalize_dict(
        basis: &Obj<Bytes>,
        samples: &Obj<Bytes>,
        sizes: &Obj<Tuple>,
        capacity: i64,
        level: CInt,
    ) -> PyResult<Obj<Bytes>> {
        train(samples, sizes, capacity, Some((basis.as_slice(), level.0)))
    }

    /// The lowest and the highest value of a parameter.
    #[def("get_param_bounds(parameter, is_compress)")]
    fn bounds(CInt(number): CInt, compresses: bool) -> PyResult<(i32, i32)> {
        os::bounds(number, compresses)
            .ok_or_else(|| problem("Unable to get zstd parameter bounds: Unsupported parameter"))
    }

    /// The number of bytes in the first frame.
    #[def("get_frame_size(frame_buffer)")]
    fn frame_size(frame: BytesLike) -> PyResult<usize> {
        os::frame_size(&frame.bytes())
    }

    /// The size of the first frame's content, or None, and the number of its dictionary.
    #[def("get_frame_info(frame_buffer)")]
    fn frame_info(frame: BytesLike) -> PyResult<(Option<u64>, u32)> {
        os::frame_header(&frame.bytes())
    }

    /// Names the enumerations of parameters, so that one cannot be passed for the other.
    #[def("set_parameter_types(c_parameter_type, d_parameter_type)")]
    fn set_parameter_types(compression: &Obj<Class>, decompression: &Obj<Class>) {
        streams::parameter_class(true).set(compression.to_value());
        streams::parameter_class(false).set(decompression.to_value());
    }
}
