//! Elements, character data and references.

use std::borrow::Cow;
use std::collections::HashSet;

use ophid_runtime::prelude::*;

use super::{OpenElement, Phase, Reader, values};
use crate::errors::{Problem, Read};
use crate::pyexpat::Handler;
use crate::scanner::{Reference, Scanner};

/// Up to this many attributes, comparing each pair is faster than hashing.
const FEW: usize = 12;

struct Attribute<'a> {
    name: &'a str,
    offset: usize,
    value: Cow<'a, str>,
    /// It has no references or line breaks to replace.
    is_plain: bool,
}

fn first_duplicate<'a>(attributes: &'a [Attribute]) -> Option<&'a Attribute<'a>> {
    if attributes.len() > FEW {
        let mut seen = HashSet::new();
        return attributes.iter().find(|attribute| !seen.insert(attribute.name));
    }
    let is_repeat = |&index: &usize| attributes[..index].iter().any(|earlier| earlier.name == attributes[index].name);
    (1..attributes.len()).find(is_repeat).map(|index| &attributes[index])
}

impl Reader<'_> {
    pub(super) fn content(&mut self, scanner: &mut Scanner) -> Read {
        let start = scanner.at;
        match scanner.rest().as_bytes() {
            [b'<', b'/', ..] => self.end_tag(scanner),
            [b'<', b'?', ..] => self.instruction(scanner),
            [b'<', b'!', b'[', ..] => {
                scanner.expect("<![CDATA[")?;
                self.progress.phase = Phase::Cdata;
                self.report(Handler::StartCdataSection, [], scanner.since(start))
            }
            [b'<', b'!', ..] => self.comment(scanner),
            [b'<', ..] => self.start_tag(scanner),
            [b'&', ..] => match scanner.reference()? {
                Reference::Character(c) => self.text(c.encode_utf8(&mut [0; 4]), scanner.since(start)),
                Reference::Entity(name) => self.entity(name, scanner.since(start), start),
            },
            _ => self.characters(scanner),
        }
    }

    fn text(&self, text: &str, markup: &str) -> Read {
        if self.parser.has(Handler::CharacterData) { Ok(self.parser.add_text(text)?) } else { self.pass_on(markup) }
    }

    /// A line break, text up to one, or the end of a CDATA section.
    pub(super) fn characters(&mut self, scanner: &mut Scanner) -> Read {
        let (start, is_cdata) = (scanner.at, self.progress.phase == Phase::Cdata);
        match scanner.peek()? {
            first @ (b'\n' | b'\r') => {
                scanner.at += if first == b'\r' && scanner.is_before("\r\n")? { 2 } else { 1 };
                return self.text("\n", scanner.since(start));
            }
            b']' if scanner.is_before("]]>")? => {
                if !is_cdata {
                    return Problem::InvalidToken.at(start + 2);
                }
                (scanner.at, self.progress.phase) = (start + 3, Phase::Content);
                return self.report(Handler::EndCdataSection, [], "]]>");
            }
            _ => {}
        }
        loop {
            scanner.take_while(|byte| match byte {
                b'<' | b'&' => is_cdata,
                _ => byte >= b' ' && byte != b']' || byte == b'\t',
            });
            if !scanner.rest().starts_with(']') || scanner.is_before("]]>").unwrap_or(true) {
                break;
            }
            scanner.at += 1;
        }
        if scanner.at == start { scanner.invalid() } else { self.text(scanner.since(start), scanner.since(start)) }
    }

    fn entity(&mut self, name: &str, markup: &str, offset: usize) -> Read {
        let entity = self.document.entities.borrow().get(name).cloned();
        match entity {
            None if self.document.requires_declarations() => Problem::UndefinedEntity.at(offset),
            Some(entity) if entity.is_binary => Problem::BinaryEntity.at(offset),
            Some(entity) if entity.text.is_none() => {
                let context = self.progress.namespaces.context(self.parser.settings.get().separator.is_some()) + name;
                if self.ask_for(&entity, Some(context), offset)? { Ok(()) } else { self.pass_on(markup) }
            }
            Some(entity) if !self.parser.settings.get().keeps_references => self.expand(&entity, offset),
            _ => self.report(Handler::SkippedEntity, [&self.parser.name(name)?, &0.into()], markup),
        }
    }

    fn start_tag(&mut self, scanner: &mut Scanner) -> Read {
        let (start, has_namespaces) = (scanner.at, self.parser.settings.get().separator.is_some());
        scanner.at += 1;
        let tag = scanner.tag_name(has_namespaces)?;
        let mut attributes = Vec::new();
        while scanner.spaces() && !matches!(scanner.peek()?, b'/' | b'>') {
            let (offset, name) = (scanner.at, scanner.tag_name(has_namespaces)?);
            scanner.spaces();
            scanner.expect("=")?;
            scanner.spaces();
            let (value, is_plain) = scanner.attribute_value()?;
            attributes.push(Attribute { name, offset, value: value.into(), is_plain });
        }
        let is_empty = scanner.take(b'/')?;
        scanner.expect(">")?;

        if let Some(duplicate) = first_duplicate(&attributes) {
            return Problem::DuplicateAttribute.at(duplicate.offset);
        }
        for attribute in attributes.iter_mut().filter(|attribute| !attribute.is_plain) {
            attribute.value = self.attribute_value(&attribute.value, start)?.into();
        }
        let specified = attributes.len();
        let declared = self.document.attributes.borrow().get(tag).cloned();
        if let Some(declared) = &declared {
            for attribute in attributes.iter_mut().filter(|given| declared.is_tokenized.get(given.name) == Some(&true))
            {
                attribute.value = values::collapse(&attribute.value).into();
            }
            let given: HashSet<_> = attributes.iter().map(|attribute| attribute.name).collect();
            for (name, value) in declared.defaults.iter().filter(|(name, _)| !given.contains(name.as_str())) {
                attributes.push(Attribute { name, offset: start, value: value.into(), is_plain: true });
            }
        }
        let reported = self.open_element(tag, &attributes, specified, start)?;
        let is_reported = reported || is_empty && self.parser.has(Handler::EndElement);
        if !is_reported {
            self.pass_on(scanner.since(start))?;
        }
        if is_empty {
            self.mark(if reported { scanner.at } else { start });
            self.close_element(None)?;
        }
        Ok(())
    }

    /// Tells whether a handler took it.
    fn open_element(&mut self, tag: &str, attributes: &[Attribute], specified: usize, offset: usize) -> Read<bool> {
        let (settings, bindings) = (self.parser.settings.get(), self.progress.namespaces.count());
        let declared_prefix = |attribute: &Attribute| {
            let rest = settings.separator.and(attribute.name.strip_prefix("xmlns"))?;
            (if rest.is_empty() { Some(rest) } else { rest.strip_prefix(':') }).map(String::from)
        };
        for attribute in attributes {
            if let Some(prefix) = declared_prefix(attribute) {
                self.bind(prefix, &attribute.value, offset)?;
            }
        }
        let is_ordinary = |attribute: &&Attribute| declared_prefix(attribute).is_none();
        self.check_prefixed(attributes.iter().filter(is_ordinary), offset)?;
        let name = self.resolve(tag, true, offset)?;
        let mut arguments = None;
        if self.parser.has(Handler::StartElement) {
            let found = Dict::new();
            let reported = if settings.omits_defaults { &attributes[..specified] } else { attributes };
            for attribute in reported.iter().filter(is_ordinary) {
                found.insert(&self.spell(self.resolve(attribute.name, false, offset)?)?, (*attribute.value).into())?;
            }
            let found: Value = match settings.orders_attributes {
                true => found.items().flat_map(|item| [item.key, item.value]).collect::<Vec<_>>().into(),
                false => found.into(),
            };
            arguments = Some((self.spell(name)?, found));
        }
        let name = arguments.as_ref().filter(|_| self.parser.names.is_some()).map(|(name, _)| name.clone());
        self.progress.open.push(OpenElement { tag: self.progress.tags.len(), name, bindings });
        self.progress.tags.push_str(tag);
        let Some((name, found)) = arguments else { return Ok(false) };
        Ok(self.parser.call(Handler::StartElement, [&name, &found])?.is_some())
    }

    /// Two prefixes may stand for one namespace. And each full name repeats its namespace, so that those of one tag may
    /// be far larger than the document.
    fn check_prefixed<'a>(&self, attributes: impl Iterator<Item = &'a Attribute<'a>>, offset: usize) -> Read {
        let (mut names, mut size) = (Vec::new(), 0);
        for attribute in attributes {
            let name = self.resolve(attribute.name, false, offset)?;
            if !name.uri.is_empty() {
                size += name.uri.len() + name.local.len();
                names.push((name.local, name.uri));
            }
        }
        if !self.document.has_memory_for(size) {
            return Problem::NoMemory.at(offset);
        }
        names.sort_unstable();
        if names.windows(2).any(|pair| pair[0] == pair[1]) { Problem::DuplicateAttribute.at(offset) } else { Ok(()) }
    }

    fn end_tag(&mut self, scanner: &mut Scanner) -> Read {
        let start = scanner.at;
        scanner.at += 2;
        let tag = scanner.name()?;
        scanner.spaces();
        scanner.expect(">")?;
        match self.progress.open[self.entity_floor.unwrap_or(0)..].last() {
            None => Problem::AsynchronousEntity.at(start),
            Some(element) if self.progress.tags[element.tag..] != *tag => Problem::TagMismatch.at(start + 2),
            Some(_) => self.close_element(Some(scanner.since(start))),
        }
    }

    fn close_element(&mut self, markup: Option<&str>) -> Read {
        let Some(element) = self.progress.open.pop() else { return Ok(()) };
        let name = match element.name {
            None if self.parser.has(Handler::EndElement) => {
                self.spell(self.resolve(&self.progress.tags[element.tag..], true, 0)?)?
            }
            name => name.unwrap_or_default(),
        };
        self.progress.tags.truncate(element.tag);
        if self.progress.open.is_empty() && !self.parser.settings.get().is_for_entity {
            self.progress.phase = Phase::Epilog;
        }
        if let (None, Some(markup)) = (self.parser.call(Handler::EndElement, [&name])?, markup) {
            self.pass_on(markup)?;
        }
        self.unbind_to(element.bindings)
    }
}
