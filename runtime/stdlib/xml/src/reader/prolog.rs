//! What stands around the root element, and the frame of the DTD.

use ophid_runtime::prelude::*;

use super::document::Entity;
use super::tokens::{self, Kind, Tokens};
use super::{Phase, Reader};
use crate::errors::{Problem, Read, Stop};
use crate::pyexpat::Handler;
use crate::scanner::{Scanner, is_name_start};

impl Reader<'_> {
    pub(super) fn prolog(&mut self, scanner: &mut Scanner) -> Read {
        let (start, phase) = (scanner.at, self.progress.phase);
        let is_in_dtd = matches!(phase, Phase::InternalSubset | Phase::ExternalSubset);
        let misplaced = if phase == Phase::Epilog { Problem::JunkAfterRoot } else { Problem::Syntax };
        match scanner.rest().as_bytes() {
            [b'<'] | [b'<', b'!'] => return Err(Stop::Partial),
            [b'<', b'?', ..] => return self.instruction(scanner),
            [b'<', b'!', b'-', ..] => return self.comment(scanner),
            [b'<', b'!', b'[', ..] if phase == Phase::ExternalSubset => return self.section(scanner),
            [b'<', b'!', b'[', ..] => return misplaced.at(start),
            [b'<', b'!', ..] => {}
            [b'<', ..] if !scanner.rest()[1..].starts_with(|c: char| is_name_start(c) || !c.is_ascii()) => {
                return Problem::InvalidToken.at(start + 1);
            }
            [b'<', ..] if is_in_dtd || phase == Phase::Epilog => return misplaced.at(start),
            [b'<', ..] => {
                self.progress.phase = Phase::Content;
                return if phase == Phase::Prolog { self.external_subset(start) } else { Ok(()) };
            }
            [b']', ..] if self.progress.open_sections > 0 => {
                scanner.expect("]]>")?;
                self.progress.open_sections -= 1;
                return self.pass_on("]]>");
            }
            _ => {}
        }
        let mut after = *scanner;
        let token = tokens::scan(&mut after)?;
        match (token.kind, token.text.as_str()) {
            (Kind::Space, text) => self.pass_on(text)?,
            (Kind::ParameterReference, text) if is_in_dtd => self.parameter_entity(text, start)?,
            (Kind::ParameterReference, _) if phase != Phase::Epilog => {
                return Problem::IllegalParameterEntity.at(start);
            }
            (_, "<!DOCTYPE") if phase == Phase::Prolog => return self.doctype(self.declaration_tokens(scanner)?),
            (_, "<!ELEMENT" | "<!ATTLIST" | "<!ENTITY" | "<!NOTATION") if is_in_dtd => {
                return self.declaration(self.declaration_tokens(scanner)?);
            }
            (_, "]") if phase == Phase::InternalSubset && self.entity_floor.is_none() => {
                let tokens = self.declaration_tokens(scanner)?;
                return self.end_internal_subset(tokens);
            }
            _ => return misplaced.at(start),
        }
        *scanner = after;
        Ok(())
    }

    pub(super) fn base(&self) -> Option<String> {
        self.parser.base.get().downcast::<Str>().map(ToString::to_string)
    }

    fn reads_parameter_entities(&self) -> bool {
        self.parser.settings.get().parameter_entities > i64::from(self.document.is_standalone.get())
    }

    fn check_standalone(&self, offset: usize) -> Read {
        if !self.document.is_standalone.get()
            && let Some(answer) = self.parser.call(Handler::NotStandalone, [])?
            && ops::to_i64(&answer)? == 0
        {
            return Problem::NotStandalone.at(offset);
        }
        Ok(())
    }

    fn doctype(&mut self, mut tokens: Tokens) -> Read {
        tokens.expect("<!DOCTYPE")?;
        let name = tokens.name()?;
        let (system_id, public_id) = tokens.external_id(true)?;
        let (end, has_subset) = (tokens.peek().offset, tokens.take("["));
        if !has_subset {
            tokens.expect(">")?;
        }
        let args: [Value; 4] = [
            self.parser.name(&name)?,
            system_id.as_deref().into(),
            public_id.as_deref().into(),
            i64::from(has_subset).into(),
        ];
        if system_id.is_some() {
            self.document.has_external_parts.set(true);
            self.progress.external_subset =
                Some(Entity { system_id, public_id, base: self.base(), ..Entity::default() });
            if !self.reads_parameter_entities() {
                self.check_standalone(end)?;
            }
        }
        self.mark(end);
        self.progress.phase = Phase::InternalSubset;
        let is_reported = self.parser.call(Handler::StartDoctypeDecl, args.each_ref())?.is_some();
        if !is_reported {
            self.pass_on_each(&tokens.all[..tokens.all.len() - usize::from(!has_subset)])?;
        }
        if has_subset { Ok(()) } else { self.end_doctype(end, is_reported) }
    }

    fn end_internal_subset(&mut self, mut tokens: Tokens) -> Read {
        tokens.expect("]")?;
        let end = tokens.peek().offset;
        tokens.expect(">")?;
        if !self.parser.has(Handler::StartDoctypeDecl) {
            self.pass_on_each(&tokens.all[..tokens.all.len() - 1])?;
        }
        self.mark(end);
        self.end_doctype(end, false)
    }

    fn end_doctype(&mut self, offset: usize, is_reported: bool) -> Read {
        self.external_subset(offset)?;
        self.progress.phase = Phase::AfterDoctype;
        if self.parser.call(Handler::EndDoctypeDecl, [])?.is_some() || is_reported { Ok(()) } else { self.pass_on(">") }
    }

    fn external_subset(&mut self, offset: usize) -> Read {
        let foreign =
            self.parser.settings.get().uses_foreign_dtd.then(|| Entity { base: self.base(), ..Entity::default() });
        let Some(subset) = self.progress.external_subset.take().or(foreign) else { return Ok(()) };
        if self.reads_parameter_entities() && self.read_part(&subset, offset)? == Some(true) {
            self.document.has_external_parts.set(true);
            self.check_standalone(offset)?;
        }
        Ok(())
    }

    /// Whether the handler has parsed this external part of the DTD. `None` if there is no handler.
    fn read_part(&self, entity: &Entity, offset: usize) -> Read<Option<bool>> {
        self.document.has_read_part.set(false);
        let is_handled = self.ask_for(entity, None, offset)?;
        let is_read = self.document.has_read_part.replace(true);
        Ok(is_handled.then_some(is_read))
    }

    fn parameter_entity(&mut self, markup: &str, offset: usize) -> Read {
        let name = &markup[1..markup.len() - 1];
        self.document.has_external_parts.set(true);
        if !self.reads_parameter_entities() {
            self.document.skip_part();
            self.check_standalone(offset)?;
            return self.pass_on(markup);
        }
        let entity = self.document.parameter_entities.borrow().get(name).cloned();
        match entity {
            None if self.document.is_standalone.get() => Problem::UndefinedEntity.at(offset),
            None => {
                self.document.skip_part();
                self.report(Handler::SkippedEntity, [&self.parser.name(name)?, &1.into()], markup)
            }
            Some(entity) if entity.text.is_some() => self.expand(&entity, offset),
            Some(entity) => match self.read_part(&entity, offset)? {
                Some(true) => self.check_standalone(offset),
                is_read => {
                    self.document.skip_part();
                    if is_read.is_none() { self.pass_on(markup) } else { Ok(()) }
                }
            },
        }
    }

    /// The start of an `INCLUDE` section, or all of an `IGNORE` section.
    fn section(&mut self, scanner: &mut Scanner) -> Read {
        let start = scanner.at;
        scanner.expect("<![")?;
        let mut tokens = self.declaration_tokens(scanner)?;
        let is_included = tokens.take("INCLUDE");
        if !is_included {
            tokens.expect("IGNORE")?;
        }
        tokens.expect("[")?;
        let mut ignored = usize::from(!is_included);
        while ignored > 0 {
            ignored = ignored + scanner.through("]]>")?.matches("<![").count() - 1;
        }
        self.progress.open_sections += usize::from(is_included);
        self.pass_on(scanner.since(start))
    }
}
