//! The Chinese, Japanese and Korean encodings.

pub mod _multibytecodec;
mod codec;
mod recipes;
mod scheme;
mod shifting;
mod table;

use ophid_runtime::prelude::*;

use self::codec::Codec;
use self::scheme::Scheme;
use self::shifting::Set;

#[builtins]
mod functions {
    use super::*;

    /// The codec with this name.
    #[def("getcodec(name, /)")]
    fn codec(name: &str) -> PyResult<Obj<Codec>> {
        match CODECS.iter().find(|(known, _)| *known == name) {
            Some(&(name, scheme)) => Ok(Obj::new(Codec { name, scheme })),
            None => fail!(LookupError, "ophid does not support the encoding {name}"),
        }
    }
}

static CODECS: &[(&str, Scheme)] = &[
    ("big5", Scheme::Plain(&recipes::BIG5)),
    ("big5hkscs", Scheme::Plain(&recipes::BIG5HKSCS)),
    ("cp932", Scheme::Plain(&recipes::CP932)),
    ("cp949", Scheme::Plain(&recipes::CP949)),
    ("cp950", Scheme::Plain(&recipes::CP950)),
    ("euc_jp", Scheme::EucJp),
    ("euc_kr", Scheme::EucKr),
    ("gb18030", Scheme::Gb18030),
    ("gb2312", Scheme::Plain(&recipes::GB2312)),
    ("gbk", Scheme::Plain(&recipes::GBK)),
    ("hz", Scheme::Hz),
    ("iso2022_jp", Scheme::Iso2022Jp(&[Set::Jis0208, Set::Roman])),
    ("iso2022_jp_1", Scheme::Iso2022Jp(&[Set::Jis0208, Set::Jis0212, Set::Roman])),
    ("iso2022_jp_2", Scheme::Iso2022Jp(&[Set::Jis0208, Set::Jis0212, Set::Korean, Set::Chinese, Set::Roman])),
    ("iso2022_jp_ext", Scheme::Iso2022Jp(&[Set::Jis0208, Set::Jis0212, Set::Roman, Set::Katakana])),
    ("iso2022_kr", Scheme::Iso2022Kr),
    ("shift_jis", Scheme::Plain(&recipes::SHIFT_JIS)),
];

macro_rules! regions {
    ($($module:ident)*) => {$(
        pub mod $module {
            use ophid_runtime::modules::NativeModule;

            pub static MODULE: NativeModule = NativeModule {
                name: stringify!($module),
                doc: "Finds the Chinese, Japanese and Korean codecs.",
                functions: &[crate::functions::MEMBERS],
                types: &[],
                init: |_| Ok(()),
            };
        }
    )*};
}

regions!(_codecs_cn _codecs_hk _codecs_iso2022 _codecs_jp _codecs_kr _codecs_tw);
