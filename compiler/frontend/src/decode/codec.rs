//! Python's names for encodings, and the places where its tables differ from the web's.

use encoding_rs::{DecoderResult, Encoding};

#[derive(Clone, Copy)]
pub enum Codec {
    Utf8,
    Ascii,
    /// A part of ISO 8859 that the web replaces with this Windows code page: bytes below 0xA0 are themselves.
    Iso(&'static Encoding),
    /// A Windows code page. The web fills its holes with control characters; Python refuses them.
    Windows(&'static Encoding),
    /// The web's table, and pairs of its character and Python's.
    Web(&'static Encoding, &'static [(char, char)]),
}

const JIS: &[(char, char)] = &[
    ('\u{ff5e}', '\u{301c}'),
    ('\u{2225}', '\u{2016}'),
    ('\u{ff0d}', '\u{2212}'),
    ('\u{ffe0}', '\u{a2}'),
    ('\u{ffe1}', '\u{a3}'),
    ('\u{ffe2}', '\u{ac}'),
];
const GB2312: &[(char, char)] = &[('\u{b7}', '\u{30fb}'), ('\u{2014}', '\u{2015}')];
const KOI8_U: &[(char, char)] = &[('\u{45e}', '\u{255d}'), ('\u{40e}', '\u{256c}')];
const BIG5: &[(char, char)] = &[
    ('\u{2027}', '\u{2022}'),
    ('\u{fe51}', '\u{ff64}'),
    ('\u{af}', '\u{203e}'),
    ('\u{ff5e}', '\u{223c}'),
    ('\u{2295}', '\u{2641}'),
    ('\u{2299}', '\u{2609}'),
    ('\u{2215}', '\u{ff0f}'),
    ('\u{fe68}', '\u{ff3c}'),
    ('\u{ffe5}', '\u{a5}'),
    ('\u{ffe0}', '\u{a2}'),
    ('\u{ffe1}', '\u{a3}'),
];

/// The text, with U+FFFD for whatever is malformed, and the offset in it of the first such place.
pub type Reading = (String, Option<usize>);

fn normalized(name: &str) -> String {
    let name = name.to_ascii_lowercase().replace('_', "-");
    // Emacs appends the kind of line ending, as in `utf-8-unix`.
    let stem = ["utf-8-", "latin-1-", "iso-8859-1-", "iso-latin-1-"].into_iter().find(|stem| name.starts_with(stem));
    stem.unwrap_or(&name).replace('-', "")
}

pub(super) fn utf8(bytes: &[u8]) -> Reading {
    (String::from_utf8_lossy(bytes).into_owned(), str::from_utf8(bytes).err().map(|error| error.valid_up_to()))
}

pub(super) fn without_tables(name: &str, bytes: &[u8]) -> Option<Reading> {
    match normalized(name).as_str() {
        "utf8" => Some(utf8(bytes)),
        "latin1" | "iso88591" | "isolatin1" => Some((bytes.iter().copied().map(char::from).collect(), None)),
        _ => None,
    }
}

impl Codec {
    pub fn named(name: &str) -> Option<Self> {
        use encoding_rs as web;
        let name = normalized(name);
        Some(match name.as_str() {
            "utf8" | "utf" | "u8" | "cp65001" => Self::Utf8,
            "ascii" | "usascii" | "us" | "646" => Self::Ascii,
            "latin1" | "latin" | "l1" | "iso88591" | "isolatin1" | "iso8859" | "8859" | "cp819" => {
                Self::Iso(web::WINDOWS_1252)
            }
            "iso88599" | "latin5" | "l5" => Self::Iso(web::WINDOWS_1254),
            "iso885911" | "tis620" | "thai" => Self::Iso(web::WINDOWS_874),
            "cp874" | "windows874" => Self::Windows(web::WINDOWS_874),
            "latin2" | "latin3" | "latin4" | "latin6" | "cyrillic" | "arabic" | "greek" | "hebrew" | "cp866"
            | "ibm866" | "gbk" | "gb18030" => Self::Web(Encoding::for_label(name.as_bytes())?, &[]),
            "latin7" => Self::Web(web::ISO_8859_13, &[]),
            "latin8" => Self::Web(web::ISO_8859_14, &[]),
            "latin9" => Self::Web(web::ISO_8859_15, &[]),
            "latin10" => Self::Web(web::ISO_8859_16, &[]),
            "koi8r" => Self::Web(web::KOI8_R, &[]),
            "koi8u" => Self::Web(web::KOI8_U, KOI8_U),
            "macroman" | "macintosh" => Self::Web(web::MACINTOSH, &[]),
            "maccyrillic" => Self::Web(web::X_MAC_CYRILLIC, &[]),
            "shiftjis" | "sjis" | "csshiftjis" => Self::Web(web::SHIFT_JIS, JIS),
            "cp932" | "932" | "ms932" | "mskanji" | "windows31j" => Self::Web(web::SHIFT_JIS, &[]),
            "eucjp" | "ujis" => Self::Web(web::EUC_JP, JIS),
            "iso2022jp" => Self::Web(web::ISO_2022_JP, JIS),
            "cp936" | "936" | "ms936" => Self::Web(web::GBK, &[]),
            "gb2312" | "euccn" | "chinese" => Self::Web(web::GBK, GB2312),
            "big5" | "big5tw" | "big5hkscs" => Self::Web(web::BIG5, BIG5),
            "cp950" | "950" | "ms950" => Self::Web(web::BIG5, &[]),
            "euckr" | "korean" | "ksc5601" | "cp949" | "949" | "ms949" | "uhc" => Self::Web(web::EUC_KR, &[]),
            _ => return Self::numbered(&name),
        })
    }

    fn numbered(name: &str) -> Option<Self> {
        if let Some(part) = name.strip_prefix("iso8859") {
            return Some(Self::Web(Encoding::for_label(format!("iso-8859-{part}").as_bytes())?, &[]));
        }
        let page = name.strip_prefix("cp").or(name.strip_prefix("windows")).unwrap_or(name);
        let encoding = Encoding::for_label(format!("windows-{page}").as_bytes())?;
        encoding.is_single_byte().then_some(Self::Windows(encoding))
    }

    pub fn decode(self, bytes: &[u8]) -> Reading {
        match self {
            Self::Utf8 => utf8(bytes),
            Self::Ascii => collect(bytes.iter().map(|&byte| byte.is_ascii().then_some(char::from(byte)))),
            Self::Iso(page) => collect(
                bytes.iter().zip(characters(page, bytes)).map(|(&b, web)| if b < 0xa0 { Some(b.into()) } else { web }),
            ),
            Self::Windows(page) => {
                collect(characters(page, bytes).into_iter().map(|web| web.filter(|c| c.is_ascii() || !c.is_control())))
            }
            Self::Web(encoding, changes) => {
                let change = |web| changes.iter().find(|(from, _)| *from == web).map_or(web, |&(_, to)| to);
                collect(characters(encoding, bytes).into_iter().map(|web| web.map(change)))
            }
        }
    }

    /// Undoes [`Codec::decode`]. `None` if the encoding lacks one of the characters.
    pub fn encode(self, text: &str) -> Option<Vec<u8>> {
        match self {
            Self::Utf8 => Some(text.into()),
            Self::Ascii => text.is_ascii().then(|| text.into()),
            Self::Iso(page) => {
                let low = |character| u8::try_from(character).ok().filter(|&byte| byte < 0xa0);
                text.chars().map(|c| low(c).or_else(|| bytes(page, &c.to_string())?.pop())).collect()
            }
            Self::Windows(page) => bytes(page, text),
            Self::Web(encoding, changes) => {
                let change = |own| changes.iter().find(|(_, to)| *to == own).map_or(own, |&(from, _)| from);
                bytes(encoding, &text.chars().map(change).collect::<String>())
            }
        }
    }
}

fn bytes(encoding: &'static Encoding, text: &str) -> Option<Vec<u8>> {
    let (bytes, _, lacks_some) = encoding.encode(text);
    (!lacks_some).then(|| bytes.into_owned())
}

/// Each character, or `None` for a malformed sequence.
fn characters(encoding: &'static Encoding, mut bytes: &[u8]) -> Vec<Option<char>> {
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let mut characters = Vec::new();
    let mut buffer = String::with_capacity(4096);
    loop {
        let (result, read) = decoder.decode_to_string_without_replacement(bytes, &mut buffer, true);
        characters.extend(buffer.drain(..).map(Some));
        bytes = &bytes[read..];
        match result {
            DecoderResult::InputEmpty => return characters,
            DecoderResult::OutputFull => {}
            DecoderResult::Malformed(..) => characters.push(None),
        }
    }
}

fn collect(characters: impl Iterator<Item = Option<char>>) -> Reading {
    let mut text = String::new();
    let mut malformed = None;
    for character in characters {
        if character.is_none() {
            malformed.get_or_insert(text.len());
        }
        text.push(character.unwrap_or(char::REPLACEMENT_CHARACTER));
    }
    (text, malformed)
}
