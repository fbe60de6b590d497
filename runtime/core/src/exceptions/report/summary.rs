//! The end of a traceback: the exception's class, its message and its notes.

use super::colors::Colors;
use super::{hints, quietly};
use crate::exceptions::classes::{is_sequence, syntax};
use crate::memory::ArgBuffer;
use crate::prelude::*;

pub fn render(exception: &Obj<Exception>, colors: Colors) -> String {
    if let Some(text) = with_keyword_hint(exception, colors) {
        return text;
    }
    let class = colors.class(&class_name(&exception.as_value().class()));
    let mut text = if exception.as_value().is_instance(&exc::SyntaxError) {
        syntax_error(exception, &class, colors)
    } else {
        let message = text_of(exception.as_value(), "exception") + &hints::for_exception(exception);
        if message.is_empty() { format!("{class}\n") } else { format!("{class}: {}\n", colors.detail(&message)) }
    };
    for note in notes(exception.as_value()) {
        text += &note;
        text.push('\n');
    }
    text
}

/// Finding a misspelt keyword takes the parser, so it is left to `traceback`, in the programs that have that module.
fn with_keyword_hint(exception: &Obj<Exception>, colors: Colors) -> Option<String> {
    let field = |number| exception.field(number).filter(|_| exception.as_value().is_instance(&exc::SyntaxError));
    field(syntax::METADATA).filter(|metadata| !metadata.is_none())?;
    field(syntax::MESSAGE).filter(|message| text_of(message, "message").starts_with("invalid syntax"))?;
    let format = quietly(ops::get_attr(&quietly(crate::import::module("traceback"))?, name!("format_exception_only")))?;
    let mut args = ArgBuffer::from_parts(std::slice::from_ref(exception.as_value()), Keywords::default());
    args.push_keyword(name!("colorize").clone(), colors.are_on.into());
    let lines = quietly(args.pass(|args| ops::call_args(&format, args)).and_then(|lines| ops::to_vec(&lines)))?;
    Some(lines.iter().map(|line| text_of(line, "line")).collect())
}

pub fn class_name(class: &Obj<Class>) -> String {
    let module = quietly(ops::get_attr(class.as_value(), name!("__module__"))).unwrap_or_default();
    match module.downcast::<Str>() {
        Some(module) if **module == *"builtins" || **module == *"__main__" => class.qualname.get().to_string(),
        Some(module) => format!("{module}.{}", class.qualname.get()),
        None => format!("<unknown>.{}", class.qualname.get()),
    }
}

/// `str(object)`, or a remark that it failed.
pub fn text_of(object: &Value, what: &str) -> String {
    quietly(ops::str(object)).map_or_else(|| format!("<{what} str() failed>"), |text| text.to_string())
}

/// Likewise for `repr`.
pub fn repr_of(object: &Value, what: &str) -> String {
    quietly(ops::repr(object)).map_or_else(|| format!("<{what} repr() failed>"), |text| text.to_string())
}

fn notes(exception: &Value) -> Vec<String> {
    let notes = match ops::find_attr(exception, name!("__notes__")) {
        Ok(notes) => notes.unwrap_or_default(),
        Err(raised) => {
            return vec![format!(
                "Ignored error getting __notes__: {}",
                repr_of(raised.catch().as_value(), "__notes__")
            )];
        }
    };
    let is_text = notes.downcast::<Str>().is_some() || notes.is_instance(&crate::types::bytes::BYTES);
    match (is_sequence(&notes) && !is_text).then(|| quietly(ops::to_vec(&notes))).flatten() {
        Some(notes) => notes.iter().map(|note| text_of(note, "note")).collect(),
        None if notes.is_none() => Vec::new(),
        None => vec![repr_of(&notes, "__notes__")],
    }
}

fn syntax_error(exception: &Obj<Exception>, class: &str, colors: Colors) -> String {
    let shown = |field| exception.field(field).filter(|value| !value.is_none()).map(|value| text_of(&value, "field"));
    let (place, suffix) = match (shown(syntax::FILENAME), shown(syntax::LINE)) {
        (file, Some(line)) => {
            let file = file.as_deref().filter(|file| !file.is_empty()).unwrap_or("<string>");
            (colors.place(&file, &line) + "\n", String::new())
        }
        (file, None) => (String::new(), file.map(|file| format!(" ({file})")).unwrap_or_default()),
    };
    let source = exception.field(syntax::TEXT).and_then(|text| text.downcast::<Str>().map(ToString::to_string));
    let is_one_line = shown(syntax::LINE) == shown(syntax::END_LINE);
    let excerpt =
        source.map(|source| excerpt(exception, source.trim_end_matches('\n'), is_one_line, colors)).unwrap_or_default();
    let message = shown(syntax::MESSAGE).filter(|message| !message.is_empty());
    format!(
        "{place}{excerpt}{class}: {}{suffix}\n",
        colors.detail(&message.as_deref().unwrap_or("<no detail available>"))
    )
}

/// The line of source, with carets under the mistake. Offsets count characters from one.
fn excerpt(exception: &Obj<Exception>, source: &str, is_one_line: bool, colors: Colors) -> String {
    let offset = |field| exception.field(field).and_then(|offset| offset.as_small_int());
    let code = source.trim_start_matches([' ', '\n', '\x0c']);
    let (indentation, past_end) = ((source.len() - code.len()) as i64, source.chars().count() as i64 + 1);
    let Some(start) = offset(syntax::OFFSET).map(|start| start.min(past_end)).filter(|start| *start > indentation)
    else {
        return format!("    {code}\n");
    };
    let end = if is_one_line { offset(syntax::END_OFFSET).unwrap_or(start).min(past_end) } else { past_end };
    let (mut characters, width) = (code.chars(), (end - start).max(1) as usize);
    let before: String = characters.by_ref().take((start - 1 - indentation) as usize).collect();
    let mistake = colors.mistake(&characters.by_ref().take(width).collect::<String>());
    let padding = before.replace(|character: char| !character.is_whitespace(), " ");
    format!("    {before}{mistake}{}\n    {padding}{}\n", characters.as_str(), colors.mistake(&"^".repeat(width)))
}
