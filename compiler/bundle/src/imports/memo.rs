//! Keeps what is made from a library's file, so that an edit to the program costs no work on its libraries.

use std::collections::{BTreeSet, HashMap};
use std::sync::{Mutex, PoisonError};

use ophid_bytecode::content::{self, Packing};
use ophid_frontend::hir::{Import, Reach};

use super::survey::{Ability, Part};

/// A store that may forget anything, but never gives back other bytes than it was given, nor another compiler's.
pub trait Memo: Sync {
    fn recall(&self, key: &[&[u8]]) -> Option<Vec<u8>>;

    fn keep(&self, key: &[&[u8]], value: &[u8]);
}

/// Lasts as long as the process.
#[derive(Default)]
pub struct InMemory(Mutex<HashMap<Vec<u8>, Vec<u8>>>);

impl Memo for InMemory {
    fn recall(&self, key: &[&[u8]]) -> Option<Vec<u8>> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).get(&join(key)).cloned()
    }

    fn keep(&self, key: &[&[u8]], value: &[u8]) {
        self.0.lock().unwrap_or_else(PoisonError::into_inner).insert(join(key), value.to_vec());
    }
}

/// [`content::pack`]. A large file stays as it is: it is likely to be compressed already, and slow to try.
pub fn packed(bytes: &[u8], memo: &dyn Memo) -> Vec<u8> {
    match bytes.len() {
        ..10_000 => content::pack(bytes, Packing::Tight),
        4_000_000.. => bytes.to_vec(),
        _ => memo.recall(&[bytes]).unwrap_or_else(|| {
            let packed = content::pack(bytes, Packing::Tight);
            memo.keep(&[bytes], &packed);
            packed
        }),
    }
}

pub fn encode(bytecode: &[u8], parts: &[Part]) -> Vec<u8> {
    join([bytecode.to_vec()].into_iter().chain(parts.iter().map(encode_part)))
}

pub fn decode(bytes: &[u8]) -> Option<(Vec<u8>, Vec<Part>)> {
    let items = split(bytes)?;
    let (bytecode, parts) = items.split_first()?;
    Some((bytecode.to_vec(), parts.iter().map(|part| decode_part(part)).collect::<Option<_>>()?))
}

fn encode_part(part: &Part) -> Vec<u8> {
    let Part { function, imports, named, browsed, globals, members, abilities } = part;
    let imports = join(imports.iter().map(encode_import));
    let abilities = abilities.iter().map(|ability| *ability as u8).collect();
    join([join(function), imports, abilities].into_iter().chain([named, browsed, globals, members].map(join)))
}

fn decode_part(bytes: &[u8]) -> Option<Part> {
    let [function, imports, abilities, named, browsed, globals, members] = split(bytes)?[..] else { return None };
    let set = |bytes| texts(bytes).map(BTreeSet::from_iter);
    Some(Part {
        function: texts(function)?.pop(),
        imports: split(imports)?.into_iter().map(decode_import).collect::<Option<_>>()?,
        named: set(named)?,
        browsed: set(browsed)?,
        globals: set(globals)?,
        members: set(members)?,
        abilities: Ability::ALL.into_iter().filter(|ability| abilities.contains(&(*ability as u8))).collect(),
    })
}

const REACHES: [Reach; 3] = [Reach::Always, Reach::Sometimes, Reach::Guarded];

fn encode_import(Import { module, level, names, span, reach }: &Import) -> Vec<u8> {
    let reach = REACHES.iter().take_while(|it| *it != reach).count();
    let numbers = [*level as usize, span.start, span.end, reach].map(|number| number.to_string());
    join(numbers.iter().chain([module]).chain(names))
}

fn decode_import(bytes: &[u8]) -> Option<Import> {
    let [level, start, end, reach, module, names @ ..] = &texts(bytes)?[..] else { return None };
    Some(Import {
        module: module.clone(),
        level: level.parse().ok()?,
        names: names.to_vec(),
        span: start.parse().ok()?..end.parse().ok()?,
        reach: *REACHES.get(reach.parse::<usize>().ok()?)?,
    })
}

/// Each item after its length.
fn join(items: impl IntoIterator<Item: AsRef<[u8]>>) -> Vec<u8> {
    let mut bytes = Vec::new();
    for item in items {
        bytes.extend((item.as_ref().len() as u32).to_le_bytes());
        bytes.extend_from_slice(item.as_ref());
    }
    bytes
}

fn split(mut bytes: &[u8]) -> Option<Vec<&[u8]>> {
    let mut items = Vec::new();
    while let Some((length, rest)) = bytes.split_first_chunk() {
        let (item, rest) = rest.split_at_checked(u32::from_le_bytes(*length) as usize)?;
        items.push(item);
        bytes = rest;
    }
    Some(items)
}

fn texts(bytes: &[u8]) -> Option<Vec<String>> {
    split(bytes)?.into_iter().map(|text| String::from_utf8(text.to_vec()).ok()).collect()
}
