//! The values of attributes and of entities, with their references replaced.

use super::{Phase, Reader};
use crate::errors::{Problem, Read, Stop};
use crate::scanner::{Reference, Scanner, is_space, with_plain_newlines};

/// With single spaces between its words, and none around them.
pub fn collapse(value: &str) -> String {
    value.split(' ').filter(|word| !word.is_empty()).collect::<Vec<_>>().join(" ")
}

fn malformed_at(offset: usize) -> impl Fn(Stop) -> Stop {
    move |stop| match stop {
        Stop::Partial => Stop::Malformed(Problem::InvalidToken, offset),
        stop => stop.at_reference(offset),
    }
}

impl Reader<'_> {
    /// Any error is reported at `offset`.
    pub(super) fn attribute_value(&self, written: &str, offset: usize) -> Read<String> {
        let mut value = String::with_capacity(written.len());
        self.push_attribute_value(&with_plain_newlines(written), &mut value).map_err(malformed_at(offset))?;
        Ok(value)
    }

    fn push_attribute_value(&self, text: &str, value: &mut String) -> Read {
        let mut scanner = Scanner::whole(text);
        loop {
            value.push_str(scanner.take_while(|byte| !is_space(byte) && byte != b'&' && byte != b'<'));
            match scanner.peek() {
                Err(_) => return Ok(()),
                Ok(b'<') => return scanner.invalid(),
                Ok(b'&') => match scanner.reference()? {
                    Reference::Character(c) => value.push(c),
                    Reference::Entity(name) => self.push_entity(name, value)?,
                },
                Ok(_) => {
                    value.push(' ');
                    scanner.at += 1;
                }
            }
        }
    }

    fn push_entity(&self, name: &str, value: &mut String) -> Read {
        let Some(entity) = self.document.entities.borrow().get(name).cloned() else {
            return if self.document.requires_declarations() { Problem::UndefinedEntity.at(0) } else { Ok(()) };
        };
        match &entity.text {
            Some(text) => self.document.inside(&entity, 0, || self.push_attribute_value(text, value)),
            None if entity.is_binary => Problem::BinaryEntity.at(0),
            None => Problem::ExternalEntityInAttribute.at(0),
        }
    }

    /// References to general entities stay, to be replaced where the entity is used.
    pub(super) fn entity_value(&self, written: &str, offset: usize) -> Read<String> {
        let mut value = String::new();
        self.push_entity_value(&with_plain_newlines(written), &mut value).map_err(malformed_at(offset))?;
        Ok(value)
    }

    fn push_entity_value(&self, text: &str, value: &mut String) -> Read {
        let mut scanner = Scanner::whole(text);
        loop {
            value.push_str(scanner.take_while(|byte| byte != b'&' && byte != b'%'));
            let start = scanner.at;
            match scanner.peek() {
                Err(_) => return Ok(()),
                Ok(b'&') => match scanner.reference()? {
                    Reference::Character(c) if scanner.since(start).starts_with("&#") => value.push(c),
                    _ => value.push_str(scanner.since(start)),
                },
                Ok(_) => {
                    let name = scanner.parameter_reference()?;
                    if self.progress.phase != Phase::ExternalSubset && self.entity_floor.is_none() {
                        return Problem::IllegalParameterEntity.at(start);
                    }
                    let entity = self.document.parameter_entities.borrow().get(name).cloned();
                    match entity.as_ref().and_then(|entity| Some((entity, entity.text.as_ref()?))) {
                        Some((entity, text)) => {
                            self.document.inside(entity, start, || self.push_entity_value(text, value))?
                        }
                        None => self.document.skip_part(),
                    }
                }
            }
        }
    }
}
