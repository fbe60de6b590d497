//! Decompositions and normal forms.

use ophid_runtime::prelude::*;
use ophid_runtime::types::str::TextBuffer;
use unicode_normalization::{IsNormalized, UnicodeNormalization};

use super::property::{Version, assigned};
use super::tables::{DECOMPOSITION_TAG, PARTIAL_DECOMPOSITIONS};

/// The ideographs whose decomposition was corrected after 3.2, with what it was there.
const CORRECTED: [(char, char); 5] = [
    ('\u{2F868}', '\u{2136A}'),
    ('\u{2F874}', '\u{5F33}'),
    ('\u{2F91F}', '\u{43AB}'),
    ('\u{2F95F}', '\u{7AAE}'),
    ('\u{2F9BF}', '\u{4D57}'),
];

/// One step of decomposition, as `UnicodeData.txt` spells it.
pub fn decomposition(point: u32, version: Version) -> String {
    let Some(character) = assigned(point, version) else { return String::new() };
    let mut parts: Vec<u32> = [character].into_iter().nfkd().map(u32::from).collect();
    if parts == [point] {
        return String::new();
    }
    if let Some(found) = PARTIAL_DECOMPOSITIONS.iter().position(|entry| *entry == 1 << 31 | point) {
        parts = PARTIAL_DECOMPOSITIONS[found + 1..].iter().copied().take_while(|part| part >> 31 == 0).collect();
    }
    let mut text = DECOMPOSITION_TAG.of(point, version).to_string();
    text.extend(parts.iter().map(|part| format!(" {part:04X}")));
    text.trim_start().to_owned()
}

#[derive(Clone, Copy)]
enum Form {
    C,
    D,
    Kc,
    Kd,
}

impl Form {
    fn named(name: &Str) -> PyResult<Form> {
        Ok(match name.as_bytes() {
            b"NFC" => Form::C,
            b"NFD" => Form::D,
            b"NFKC" => Form::Kc,
            b"NFKD" => Form::Kd,
            _ => fail!(ValueError, "invalid normalization form"),
        })
    }

    fn surely_fits(self, text: &str) -> bool {
        let answer = match self {
            Form::C => unicode_normalization::is_nfc_quick(text.chars()),
            Form::D => unicode_normalization::is_nfd_quick(text.chars()),
            Form::Kc => unicode_normalization::is_nfkc_quick(text.chars()),
            Form::Kd => unicode_normalization::is_nfkd_quick(text.chars()),
        };
        answer == IsNormalized::Yes
    }

    /// Moves the characters of `run` to the output, in this form.
    fn flush(self, run: &mut Vec<char>, output: &mut TextBuffer) {
        let (characters, push) = (run.drain(..), |character: char| output.push(character.into()));
        match self {
            Form::C => characters.nfc().for_each(push),
            Form::D => characters.nfd().for_each(push),
            Form::Kc => characters.nfkc().for_each(push),
            Form::Kd => characters.nfkd().for_each(push),
        }
    }
}

pub fn normalize(form: &Str, text: &Obj<Str>, version: Version) -> PyResult<Obj<Str>> {
    if text.as_bytes().is_empty() {
        return Ok(text.to_exact());
    }
    let form = Form::named(form)?;
    if text.is_ascii() || text.as_str().is_some_and(|text| form.surely_fits(text)) {
        return Ok(text.to_exact());
    }
    let corrections: &[_] = if version == Version::Old { &CORRECTED } else { &[] };
    let (mut run, mut output) = (Vec::new(), TextBuffer::with_capacity(text.as_bytes().len()));
    for point in text.code_points() {
        if let Some(character) = assigned(point, version) {
            run.push(corrections.iter().find(|(from, _)| *from == character).map_or(character, |(_, to)| *to));
        } else {
            form.flush(&mut run, &mut output);
            output.push(point);
        }
    }
    form.flush(&mut run, &mut output);
    Ok(output.finish())
}
