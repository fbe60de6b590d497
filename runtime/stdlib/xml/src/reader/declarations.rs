//! The declarations in a DTD. Each reader tells whether a handler took the declaration.

use std::rc::Rc;

use ophid_runtime::exec::stack;
use ophid_runtime::prelude::*;

use super::document::Entity;
use super::tokens::{Kind, Tokens};
use super::{Reader, values};
use crate::errors::{Problem, Read};
use crate::pyexpat::Handler;

const PREDEFINED: [&str; 5] = ["lt", "gt", "amp", "quot", "apos"];
const TYPES: [&str; 8] = ["CDATA", "ID", "IDREF", "IDREFS", "ENTITY", "ENTITIES", "NMTOKEN", "NMTOKENS"];
/// Content models may nest this deeply.
const DEEPEST_MODEL: usize = 10_000;

/// The kinds of content model, as `pyexpat.model` numbers them.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Model {
    Empty = 1,
    Any,
    Mixed,
    Name,
    Choice,
    Sequence,
}

fn model(kind: Model, quantity: usize, name: Option<&str>, children: Vec<Value>) -> Value {
    Tuple::of([(kind as i64).into(), quantity.into(), name.into(), Tuple::from_vec(children).into()]).into()
}

fn quantity(tokens: &mut Tokens) -> usize {
    ["?", "*", "+"].iter().position(|sign| tokens.take(sign)).map_or(0, |index| index + 1)
}

/// After its opening parenthesis.
fn group(tokens: &mut Tokens, depth: usize) -> Read<Value> {
    stack::check(" while parsing XML")?;
    if depth > DEEPEST_MODEL {
        return Err(error!(RecursionError, "maximum recursion depth exceeded in a content model").into());
    }
    let (mut children, mut kind) = (Vec::new(), None);
    loop {
        children.push(match tokens.take("(") {
            true => group(tokens, depth + 1)?,
            false => tokens.name().map(|name| model(Model::Name, quantity(tokens), Some(&name), Vec::new()))?,
        });
        kind = match kind {
            None | Some(Model::Choice) if tokens.take("|") => Some(Model::Choice),
            None | Some(Model::Sequence) if tokens.take(",") => Some(Model::Sequence),
            _ => break,
        };
    }
    tokens.expect(")")?;
    Ok(model(kind.unwrap_or(Model::Sequence), quantity(tokens), None, children))
}

fn content_model(tokens: &mut Tokens) -> Read<Value> {
    for (word, kind) in [("EMPTY", Model::Empty), ("ANY", Model::Any)] {
        if tokens.take(word) {
            return Ok(model(kind, 0, None, Vec::new()));
        }
    }
    tokens.expect("(")?;
    if !tokens.take("#PCDATA") {
        return group(tokens, 0);
    }
    let mut children = Vec::new();
    while tokens.take("|") {
        children.push(model(Model::Name, 0, Some(&tokens.name()?), Vec::new()));
    }
    tokens.expect(")")?;
    match tokens.take("*") {
        false if !children.is_empty() => tokens.unexpected(),
        repeats => Ok(model(Model::Mixed, if repeats { 2 } else { 0 }, None, children)),
    }
}

fn attribute_type(tokens: &mut Tokens) -> Read<String> {
    if let Some(word) = TYPES.into_iter().find(|word| tokens.take(word)) {
        return Ok(word.into());
    }
    let prefix = if tokens.take("NOTATION") { "NOTATION" } else { "" };
    tokens.expect("(")?;
    let mut choices = Vec::new();
    while choices.is_empty() || tokens.take("|") {
        choices.push(tokens.word(&[Kind::Name, Kind::NameToken])?);
    }
    tokens.expect(")")?;
    Ok(format!("{prefix}({})", choices.join("|")))
}

impl Reader<'_> {
    pub(super) fn declaration(&self, mut tokens: Tokens) -> Read {
        let offset = tokens.peek().offset;
        let is_reported = match tokens.word(&[Kind::Symbol])?.as_str() {
            "<!ELEMENT" => self.element_declaration(&mut tokens)?,
            "<!ATTLIST" => self.attribute_declarations(&mut tokens)?,
            "<!ENTITY" => self.entity_declaration(&mut tokens)?,
            _ => self.notation_declaration(&mut tokens)?,
        };
        let size = tokens.all.iter().map(|token| token.text.len()).sum::<usize>() + size_of::<Entity>();
        if !self.document.spend(&self.document.memory, size) {
            return Problem::NoMemory.at(offset);
        }
        if is_reported { Ok(()) } else { self.pass_on_each(&tokens.all) }
    }

    fn element_declaration(&self, tokens: &mut Tokens) -> Read<bool> {
        let (name, model) = (tokens.name()?, content_model(tokens)?);
        tokens.expect(">")?;
        Ok(self.parser.call(Handler::ElementDecl, [&self.parser.name(&name)?, &model])?.is_some())
    }

    fn attribute_declarations(&self, tokens: &mut Tokens) -> Read<bool> {
        let (element, is_ignored) = (tokens.name()?, self.document.ignores_declarations.get());
        while !tokens.take(">") {
            let (name, kind) = (tokens.name()?, attribute_type(tokens)?);
            let (is_tokenized, is_fixed) = (kind != "CDATA", tokens.take("#FIXED"));
            let (default, is_required) = if !is_fixed && tokens.take("#REQUIRED") {
                (None, true)
            } else if !is_fixed && tokens.take("#IMPLIED") {
                (None, false)
            } else {
                let (written, offset) = tokens.literal()?;
                let value = self.attribute_value(&written, offset)?;
                (Some(if is_tokenized { values::collapse(&value) } else { value }), is_fixed)
            };
            if is_ignored {
                continue;
            }
            let (owner, attribute) = (self.parser.name(&element)?, self.parser.name(&name)?);
            let args = [owner, attribute, kind.into(), default.as_deref().into(), i64::from(is_required).into()];
            self.declare_attribute(&element, name, is_tokenized, default);
            self.parser.call(Handler::AttlistDecl, args.each_ref())?;
        }
        Ok(!is_ignored && self.parser.has(Handler::AttlistDecl))
    }

    /// The first declaration holds.
    fn declare_attribute(&self, element: &str, name: String, is_tokenized: bool, default: Option<String>) {
        let mut elements = self.document.attributes.borrow_mut();
        let declared = Rc::make_mut(elements.entry(element.into()).or_default());
        if !declared.is_tokenized.contains_key(&name) {
            declared.is_tokenized.insert(name.clone(), is_tokenized);
            declared.defaults.extend(default.map(|default| (name, default)));
        }
    }

    fn entity_declaration(&self, tokens: &mut Tokens) -> Read<bool> {
        let (is_parameter, name) = (tokens.take("%"), tokens.name()?);
        let (system_id, public_id) = tokens.external_id(true)?;
        let text = match system_id {
            Some(_) => None,
            None => Some(tokens.literal().and_then(|(written, offset)| self.entity_value(&written, offset))?),
        };
        let notation = (text.is_none() && !is_parameter && tokens.take("NDATA")).then(|| tokens.name()).transpose()?;
        tokens.expect(">")?;
        let entities = if is_parameter { &self.document.parameter_entities } else { &self.document.entities };
        let is_known = entities.borrow().contains_key(&name) || !is_parameter && PREDEFINED.contains(&name.as_str());
        if is_known || self.document.ignores_declarations.get() {
            return Ok(false);
        }
        let entity = Entity {
            text,
            base: self.base(),
            system_id,
            public_id,
            is_binary: notation.is_some(),
            is_open: false.into(),
        };
        let [text, base, system_id, public_id, notation]: [Value; 5] =
            [&entity.text, &entity.base, &entity.system_id, &entity.public_id, &notation]
                .map(|part| part.as_deref().into());
        entities.borrow_mut().insert(name.clone(), entity.into());
        let name = self.parser.name(&name)?;
        let answer = if !notation.is_none() && self.parser.has(Handler::UnparsedEntityDecl) {
            self.parser.call(Handler::UnparsedEntityDecl, [&name, &base, &system_id, &public_id, &notation])?
        } else {
            let is_parameter = i64::from(is_parameter).into();
            self.parser
                .call(Handler::EntityDecl, [&name, &is_parameter, &text, &base, &system_id, &public_id, &notation])?
        };
        Ok(answer.is_some())
    }

    fn notation_declaration(&self, tokens: &mut Tokens) -> Read<bool> {
        let name = tokens.name()?;
        let (system_id, public_id) = match tokens.external_id(false)? {
            (None, None) => return tokens.unexpected(),
            ids => ids,
        };
        tokens.expect(">")?;
        let args = [self.parser.name(&name)?, self.parser.base.get(), system_id.into(), public_id.into()];
        Ok(self.parser.call(Handler::NotationDecl, args.each_ref())?.is_some())
    }
}
