//! Reads text token by token, and calls the handlers. A token has no effect until all of it has been scanned.

mod content;
mod declarations;
mod document;
mod namespaces;
mod prolog;
mod tokens;
mod values;

use ophid_runtime::prelude::*;

use self::document::Entity;
pub use self::document::{Document, Limit};
use self::namespaces::Namespaces;
use crate::errors::{Problem, Read, Stop};
use crate::parser::Parser;
use crate::pyexpat::Handler;
use crate::scanner::{Scanner, with_plain_newlines};

#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Phase {
    #[default]
    Prolog,
    InternalSubset,
    ExternalSubset,
    AfterDoctype,
    Content,
    Cdata,
    Epilog,
}

struct OpenElement {
    /// Where its name as written starts in `Progress::tags`.
    tag: usize,
    /// Its full name, if the parser keeps that anyway.
    name: Option<Value>,
    /// The number of namespace declarations around it.
    bindings: usize,
}

#[derive(Default)]
pub struct Progress {
    phase: Phase,
    is_past_start: bool,
    open: Vec<OpenElement>,
    tags: String,
    namespaces: Namespaces,
    /// The DTD's external subset, until it is due.
    external_subset: Option<Entity>,
    open_sections: usize,
}

impl Progress {
    /// For an external entity. One in the DTD has no context.
    pub fn for_entity(context: Option<&str>) -> Self {
        let phase = if context.is_some() { Phase::Content } else { Phase::ExternalSubset };
        Progress { phase, namespaces: Namespaces::from_context(context.unwrap_or_default()), ..Progress::default() }
    }
}

pub struct Reader<'a> {
    parser: &'a Parser,
    document: &'a Document,
    progress: &'a mut Progress,
    /// Inside an internal entity, the number of elements that were open before it.
    entity_floor: Option<usize>,
}

impl<'a> Reader<'a> {
    pub fn new(parser: &'a Parser, progress: &'a mut Progress) -> Self {
        Reader { parser, document: &parser.document, progress, entity_floor: None }
    }

    /// Leaves the source's event at the first token that is not whole.
    pub fn read_source(&mut self, is_final: bool) -> Read {
        let source = self.parser.source.borrow();
        let mut scanner = Scanner { text: &source.text, at: 0, is_final };
        if self.progress.phase == Phase::ExternalSubset {
            self.document.has_read_part.set(true);
        }
        while !scanner.is_at_end() {
            match self.step(&mut scanner) {
                Err(Stop::Partial) if is_final => return Problem::UnclosedToken.at(source.event.get()),
                Err(Stop::Partial) => return Ok(()),
                outcome => outcome?,
            }
            self.progress.is_past_start = true;
            source.event.set(scanner.at);
        }
        match self.progress.phase {
            _ if !is_final => Ok(()),
            Phase::Epilog => Ok(()),
            Phase::Cdata => Problem::UnclosedCdata.at(scanner.at),
            Phase::ExternalSubset if self.progress.open_sections > 0 => Problem::Syntax.at(scanner.at),
            _ if !self.parser.settings.get().is_for_entity => Problem::NoElements.at(scanner.at),
            _ if self.progress.open.is_empty() => Ok(()),
            _ => Problem::AsynchronousEntity.at(scanner.at),
        }
    }

    fn step(&mut self, scanner: &mut Scanner) -> Read {
        match self.progress.phase {
            Phase::Content => self.content(scanner),
            Phase::Cdata => self.characters(scanner),
            _ => self.prolog(scanner),
        }
    }

    /// Reads the text of an internal entity as if it stood at `offset`.
    fn expand(&mut self, entity: &Entity, offset: usize) -> Read {
        let (phase, floor) = (self.progress.phase, self.progress.open.len());
        let outer = self.entity_floor.replace(floor);
        let outcome = self.document.inside(entity, offset, || {
            let mut scanner = Scanner::whole(entity.text.as_deref().unwrap_or_default());
            while !scanner.is_at_end() {
                self.step(&mut scanner)?;
            }
            match self.progress.phase {
                Phase::Cdata => Problem::UnclosedCdata.at(0),
                now if now != phase || self.progress.open.len() != floor => Problem::AsynchronousEntity.at(0),
                _ => Ok(()),
            }
        });
        self.entity_floor = outer;
        outcome
    }

    /// Has the program read an external entity. `false` if it has no handler for that.
    fn ask_for(&self, entity: &Entity, context: Option<String>, offset: usize) -> Read<bool> {
        let [base, system_id, public_id] =
            [&entity.base, &entity.system_id, &entity.public_id].map(|id| id.as_deref().into());
        self.document.inside(entity, offset, || {
            match self.parser.call(Handler::ExternalEntityRef, [&context.into(), &base, &system_id, &public_id])? {
                Some(answer) if ops::to_i64(&answer)? == 0 => Problem::ExternalEntityFailed.at(offset),
                answer => Ok(answer.is_some()),
            }
        })
    }

    /// Makes handlers see this as the current position, unless it is inside an entity.
    fn mark(&self, offset: usize) {
        if self.entity_floor.is_none() {
            self.parser.source.borrow().event.set(offset);
        }
    }

    /// Gives markup that no other handler takes to the default one.
    fn pass_on(&self, markup: &str) -> Read {
        let handler =
            if self.parser.settings.get().keeps_references { Handler::Default } else { Handler::DefaultExpand };
        if self.parser.has(handler) {
            self.parser.call(handler, [&markup.into()])?;
        }
        Ok(())
    }

    fn report<const N: usize>(&self, handler: Handler, args: [&Value; N], markup: &str) -> Read {
        if self.parser.call(handler, args)?.is_some() { Ok(()) } else { self.pass_on(markup) }
    }

    fn comment(&self, scanner: &mut Scanner) -> Read {
        let start = scanner.at;
        scanner.expect("<!--")?;
        let text = scanner.through("--")?;
        scanner.expect(">")?;
        self.report(Handler::Comment, [&(*with_plain_newlines(text)).into()], scanner.since(start))
    }

    fn instruction(&self, scanner: &mut Scanner) -> Read {
        let start = scanner.at;
        scanner.expect("<?")?;
        let target = scanner.name()?;
        if target != "xml" && target.eq_ignore_ascii_case("xml") {
            return scanner.invalid();
        }
        let inside = scanner.at;
        let data = if scanner.spaces() { scanner.through("?>")? } else { scanner.expect("?>").map(|()| "")? };
        match self.progress.phase {
            _ if target != "xml" => {
                let args = [&self.parser.name(target)?, &(*with_plain_newlines(data)).into()];
                self.report(Handler::ProcessingInstruction, args, scanner.since(start))
            }
            _ if !self.progress.is_past_start && self.entity_floor.is_none() => {
                let attributes = Scanner { text: &scanner.text[..scanner.at - 2], at: inside, is_final: true };
                self.xml_declaration(attributes, scanner.since(start))
            }
            Phase::Epilog => Problem::JunkAfterRoot.at(start),
            _ => Problem::MisplacedDeclaration.at(start),
        }
    }

    fn xml_declaration(&self, mut scanner: Scanner, markup: &str) -> Read {
        let is_for_entity = self.parser.settings.get().is_for_entity;
        let problem = if is_for_entity { Problem::BadTextDeclaration } else { Problem::BadXmlDeclaration };
        let (mut names, mut values) = (["version", "encoding", "standalone"].iter().enumerate(), [None; 3]);
        while scanner.spaces() && !scanner.is_at_end() {
            let start = scanner.at;
            let (name, value) = pseudo_attribute(&mut scanner).ok_or(Stop::Malformed(problem, scanner.at))?;
            match names.find(|(_, known)| **known == name) {
                Some((index, _)) if if is_for_entity { index < 2 } else { index == 0 || values[0].is_some() } => {
                    values[index] = Some((value, scanner.at - 1 - value.len()));
                }
                _ => return problem.at(start),
            }
        }
        if !scanner.is_at_end() || values[usize::from(is_for_entity)].is_none() {
            return problem.at(scanner.at);
        }
        let [version, encoding, standalone] = values;
        let standalone: i64 = match standalone {
            None => -1,
            Some(("no", _)) => 0,
            Some(("yes", _)) => 1,
            Some((_, offset)) => return problem.at(offset),
        };
        if standalone == 1 {
            self.document.is_standalone.set(true);
        }
        let texts = [version, encoding].map(|value| value.map(|(text, _)| text).into());
        self.report(Handler::XmlDecl, [&texts[0], &texts[1], &standalone.into()], markup)?;
        match encoding {
            Some((name, offset)) if !name.starts_with(|c: char| c.is_ascii_alphabetic()) => problem.at(offset),
            Some((name, offset)) => self.parser.with_decoder(|decoder| decoder.declare(name, offset)),
            None => Ok(()),
        }
    }
}

fn pseudo_attribute<'a>(scanner: &mut Scanner<'a>) -> Option<(&'a str, &'a str)> {
    let name = scanner.take_while(|byte| byte.is_ascii_graphic() && byte != b'=');
    scanner.spaces();
    scanner.expect("=").ok()?;
    scanner.spaces();
    let quote @ (b'"' | b'\'') = scanner.peek().ok()? else { return None };
    scanner.at += 1;
    let value = scanner.take_while(|byte| byte.is_ascii_alphanumeric() || b"._-".contains(&byte));
    scanner.take(quote).ok()?.then_some((name, value))
}
