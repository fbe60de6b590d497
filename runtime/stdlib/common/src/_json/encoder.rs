//! From objects to JSON.

use std::collections::BTreeSet;

use ophid_runtime::exec::interrupt;
use ophid_runtime::format::float_repr;
use ophid_runtime::prelude::*;
use ophid_runtime::types::int::IntRef;
use ophid_runtime::types::str::TextBuffer;
use ophid_runtime::types::{float, list};

use super::{check_depth, escapes_unicode, strings};

pub(super) static ENCODER: TypeDef =
    TypeDef::of::<Encoder>("_json.Encoder").doc("Writes an object as JSON.").members(&[methods::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(ENCODER)]
struct Encoder {
    checks_cycles: bool,
    default: Value,
    quote: Value,
    /// `None` if `quote` has to be called.
    escapes_unicode: Option<bool>,
    indent: Option<Obj<Str>>,
    key_separator: Obj<Str>,
    item_separator: Obj<Str>,
    sorts_keys: bool,
    skips_keys: bool,
    allows_nan: bool,
}

/// The identities of the objects that are being written. Searching a few is faster than keeping a set.
#[derive(Default)]
struct Ancestors {
    depth: usize,
    outer: [u64; 16],
    inner: BTreeSet<u64>,
}

impl Ancestors {
    /// Whether it is new.
    fn enter(&mut self, identity: u64) -> bool {
        let is_new = !self.outer[..self.depth.min(self.outer.len())].contains(&identity);
        self.depth += 1;
        match self.outer.get_mut(self.depth - 1) {
            Some(place) => *place = identity,
            None => return self.inner.insert(identity) && is_new,
        }
        is_new
    }

    fn leave(&mut self, identity: u64) {
        self.depth -= 1;
        if self.depth >= self.outer.len() {
            self.inner.remove(&identity);
        }
    }
}

/// Adds to the exception a note that names the container, followed by `part` of it.
#[cold]
fn note(raised: Raised, container: &Value, part: &str, key: Option<&Value>) -> Raised {
    let exception = raised.catch();
    let noted = key.map_or_else(|| Ok(Str::empty().clone()), ops::repr).and_then(|key| {
        let note = format!("when serializing {} {part}{key}", full_name(container)?);
        ops::call_method(exception.as_value(), name!("add_note"), [&note.into()])
    });
    noted.map_or_else(|raised| raised, |_| exceptions::restore(exception))
}

fn full_name(object: &Value) -> PyResult<String> {
    let attribute = |name| ops::get_attr(object.class().as_value(), name).and_then(|value| ops::str(&value));
    let (module, name) = (attribute(name!("__module__"))?, attribute(name!("__qualname__"))?);
    Ok(if matches!(module.as_bytes(), b"builtins" | b"__main__") {
        name.to_string()
    } else {
        format!("{module}.{name}")
    })
}

struct Writer<'a> {
    settings: &'a Encoder,
    output: TextBuffer,
    ancestors: Ancestors,
    level: i64,
}

impl Writer<'_> {
    fn string(&mut self, text: &Obj<Str>) -> PyResult<()> {
        if let Some(escapes_unicode) = self.settings.escapes_unicode {
            strings::write(text, escapes_unicode, &mut self.output);
            return Ok(());
        }
        let quoted = ops::call(&self.settings.quote, [text.as_value()])?;
        let Some(quoted) = quoted.downcast::<Str>() else {
            fail!(TypeError, "encoder() must return a string, not {}", quoted.type_name());
        };
        self.output.push_str(quoted);
        Ok(())
    }

    /// Writes a number, a truth value or `None`, and tells whether it is one.
    fn scalar(&mut self, value: &Value) -> PyResult<bool> {
        if let Some(int) = value.as_small_int() {
            self.output.push_text(itoa::Buffer::new().format(int));
        } else if value.is_none() {
            self.output.push_text("null");
        } else if let Some(truth) = value.as_bool() {
            self.output.push_text(if truth { "true" } else { "false" });
        } else if let Some(float) = float::of(value) {
            match float {
                _ if float.is_finite() => self.output.push_text(&float_repr(float)),
                _ if !self.settings.allows_nan => {
                    fail!(ValueError, "Out of range float values are not JSON compliant: {}", ops::repr(value)?)
                }
                f64::INFINITY => self.output.push_text("Infinity"),
                f64::NEG_INFINITY => self.output.push_text("-Infinity"),
                _ => self.output.push_text("NaN"),
            }
        } else if let Some(int) = IntRef::of(value) {
            self.output.push_str(&*int.to_text()?);
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    fn value(&mut self, value: &Value) -> PyResult<()> {
        if let Some(text) = value.downcast::<Str>() {
            return self.string(text);
        } else if self.scalar(value)? {
            return Ok(());
        }
        check_depth(self.ancestors.depth, " while encoding a JSON object")?;
        interrupt::poll()?;
        if !self.ancestors.enter(value.identity()) && self.settings.checks_cycles {
            fail!(ValueError, "Circular reference detected");
        }
        if let Some(dict) = value.downcast::<Dict>() {
            self.object(dict)?;
        } else if value.downcast::<List>().is_some() || value.downcast::<Tuple>().is_some() {
            self.array(value)?;
        } else {
            let substitute = ops::call(&self.settings.default, [value])?;
            self.value(&substitute).map_err(|raised| note(raised, value, "object", None))?;
        }
        self.ancestors.leave(value.identity());
        Ok(())
    }

    fn break_line(&mut self) -> PyResult<()> {
        if let Some(indent) = &self.settings.indent {
            exceptions::check_allocation((self.level.max(0) as usize).saturating_mul(indent.as_bytes().len()))?;
            self.output.push_text("\n");
            (0..if indent.is_empty() { 0 } else { self.level }).for_each(|_| self.output.push_str(indent));
        }
        Ok(())
    }

    /// What comes before an entry, when `count` have been written.
    #[inline]
    fn separate(&mut self, count: &mut usize) -> PyResult<()> {
        match count {
            0 => self.level += 1,
            _ => self.output.push_str(&self.settings.item_separator),
        }
        *count += 1;
        self.break_line()
    }

    fn close(&mut self, count: usize, bracket: &str) -> PyResult<()> {
        if count > 0 {
            self.level -= 1;
            self.break_line()?;
        }
        self.output.push_text(bracket);
        Ok(())
    }

    fn array(&mut self, sequence: &Value) -> PyResult<()> {
        let mut count = 0;
        self.output.push_text("[");
        for item in ops::items(sequence)? {
            let item = item?;
            self.separate(&mut count)?;
            self.value(&item).map_err(|raised| note(raised, sequence, "item ", Some(&(count - 1).into())))?;
        }
        self.close(count, "]")
    }

    fn object(&mut self, dict: &Obj<Dict>) -> PyResult<()> {
        let mut count = 0;
        self.output.push_text("{");
        if dict.as_value().exact::<Dict>().is_some() && !self.settings.sorts_keys {
            dict.items().try_for_each(|item| self.member(dict, &item.key, &item.value, &mut count))?;
        } else if !dict.is_empty() {
            let mut pairs = ops::to_vec(&ops::call_method(dict.as_value(), name!("items"), [])?)?;
            if self.settings.sorts_keys {
                list::sort(&mut pairs, None, false)?;
            }
            for pair in &pairs {
                let Some([key, value]) = pair.downcast::<Tuple>().map(|pair| pair.as_slice()) else {
                    fail!(ValueError, "items must return 2-tuples");
                };
                self.member(dict, key, value, &mut count)?;
            }
        }
        self.close(count, "}")
    }

    fn member(&mut self, dict: &Obj<Dict>, key: &Value, value: &Value, count: &mut usize) -> PyResult<()> {
        if let Some(text) = key.downcast::<Str>() {
            self.separate(count)?;
            self.string(text)?;
        } else if key.is_none() || IntRef::of(key).is_some() || float::of(key).is_some() {
            self.separate(count)?;
            self.output.push_text("\"");
            self.scalar(key)?;
            self.output.push_text("\"");
        } else if self.settings.skips_keys {
            return Ok(());
        } else {
            fail!(TypeError, "keys must be str, int, float, bool or None, not {}", key.type_name());
        }
        self.output.push_str(&self.settings.key_separator);
        self.value(value).map_err(|raised| note(raised, dict.as_value(), "item ", Some(key)))
    }
}

#[builtins("make_encoder")]
mod methods {
    use super::*;

    #[def(
        "__new__(cls, markers, default, encoder, indent, key_separator, item_separator, sort_keys, skipkeys, allow_nan)"
    )]
    #[expect(clippy::too_many_arguments, reason = "Python's signature")]
    fn new(
        class: &Obj<Class>,
        markers: &Value,
        default: &Value,
        quote: &Value,
        indent: &Value,
        key_separator: &Obj<Str>,
        item_separator: &Obj<Str>,
        sorts_keys: bool,
        skips_keys: bool,
        allows_nan: bool,
    ) -> PyResult<Obj<Encoder>> {
        if !markers.is_none() && markers.downcast::<Dict>().is_none() {
            fail!(TypeError, "make_encoder() argument 1 must be dict or None, not {}", markers.type_name());
        } else if !indent.is_none() && indent.downcast::<Str>().is_none() {
            fail!(TypeError, "make_encoder() argument 4 must be str or None, not {}", indent.type_name());
        }
        let encoder = Encoder {
            checks_cycles: !markers.is_none(),
            default: default.clone(),
            quote: quote.clone(),
            escapes_unicode: escapes_unicode(quote),
            indent: indent.downcast().cloned(),
            key_separator: key_separator.clone(),
            item_separator: item_separator.clone(),
            sorts_keys,
            skips_keys,
            allows_nan,
        };
        Obj::with_class(class, encoder)
    }

    /// Return the JSON for an object, as the only item of a tuple.
    #[def("__call__(self, obj, _current_indent_level)")]
    fn call(this: &Obj<Encoder>, object: &Value, level: i64) -> PyResult<Obj<Tuple>> {
        let (output, level) = (TextBuffer::with_capacity(128), level.clamp(0, i32::MAX.into()));
        let mut writer = Writer { settings: this, output, ancestors: Ancestors::default(), level };
        writer.value(object)?;
        Ok(Tuple::of([writer.output.into()]))
    }
}
