//! From rows to lines.

use ophid_runtime::prelude::*;
use ophid_runtime::types::complex::COMPLEX;
use ophid_runtime::types::str::{TextBuffer, code_points, unicode};

use super::{Dialect, ERROR, Quoting};

pub(super) static WRITER: TypeDef =
    TypeDef::of::<Writer>("_csv.writer").doc("Writes rows as CSV text.").members(&[members::MEMBERS]);

#[derive(Trace, Payload)]
#[payload(WRITER)]
struct Writer {
    write: Value,
    dialect: Obj<Dialect>,
}

pub(super) fn create(write: Value, dialect: Obj<Dialect>) -> Value {
    Value::new(Writer { write, dialect })
}

fn is_number(value: &Value) -> bool {
    [Special::Index, Special::Int, Special::Float].into_iter().any(|method| value.special(method).is_some())
        || value.is_instance(&COMPLEX)
}

impl Dialect {
    /// Writes the content of a field, and tells whether it must be quoted.
    fn protect(&self, mut text: &[u8], output: &mut TextBuffer) -> PyResult<bool> {
        let mut needs_quotes = false;
        loop {
            let (plain, rest) = self.split_plain(text);
            output.push_bytes(plain);
            let Some(point) = code_points(rest).next() else { return Ok(needs_quotes) };
            text = &rest[unicode::utf8_size(point)..];
            let (is_quote, is_escape) = (Some(point) == self.quote, Some(point) == self.escape);
            let mut separators = [self.delimiter, 0x0A, 0x0D].into_iter().chain(self.terminator.code_points());
            let is_special = is_quote || is_escape || separators.any(|separator| separator == point);
            if is_special && self.quoting == Quoting::Never || is_escape || is_quote && !self.doubles_quotes {
                output.push(self.escape.ok_or_else(|| ERROR.raise("need to escape, but no escapechar set"))?);
            } else if is_special {
                needs_quotes = true;
                if is_quote {
                    output.push(point);
                }
            }
            output.push(point);
        }
    }

    fn enclose(&self, content: &[u8], is_quoted: bool, line: &mut TextBuffer) {
        let quote = self.quote.filter(|_| is_quoted);
        quote.into_iter().for_each(|quote| line.push(quote));
        line.push_bytes(content);
        quote.into_iter().for_each(|quote| line.push(quote));
    }

    /// Writes an empty field that would be lost without quotes.
    fn write_blank(&self, is_null: bool, complaint: &str, line: &mut TextBuffer) -> PyResult<()> {
        if self.quoting == Quoting::Never || is_null && self.quoting.has_nulls() {
            return Err(ERROR.raise(complaint));
        }
        self.enclose(b"", true, line);
        Ok(())
    }

    fn write_field(&self, field: &Value, line: &mut TextBuffer) -> PyResult<()> {
        let is_quoted = match self.quoting {
            Quoting::Minimal | Quoting::Never => false,
            Quoting::All => true,
            Quoting::NonNumeric => !is_number(field),
            Quoting::Strings => field.downcast::<Str>().is_some(),
            Quoting::NotNull => !field.is_none(),
        };
        let text = match field.downcast::<Str>() {
            Some(text) => text,
            None if field.is_none() => Str::empty(),
            None => &ops::str(field)?,
        };
        if text.is_empty() && self.delimiter == 0x20 && self.skips_spaces {
            let complaint = "empty field must be quoted if delimiter is a space and skipinitialspace is true";
            return self.write_blank(field.is_none(), complaint, line);
        }
        if let (plain, []) = self.split_plain(text.as_bytes()) {
            self.enclose(plain, is_quoted, line);
        } else {
            let mut content = TextBuffer::with_capacity(text.as_bytes().len() + 8);
            let needs_quotes = self.protect(text.as_bytes(), &mut content)?;
            self.enclose(content.as_bytes(), is_quoted || needs_quotes, line);
        }
        Ok(())
    }
}

#[builtins("_csv.writer")]
mod members {
    use super::*;

    /// Write an iterable of fields as one row, and return what the file's write returns.
    #[def("writerow(self, row, /)")]
    fn write_row(this: &Obj<Writer>, row: &Value) -> PyResult {
        let Some(fields) = ops::items(row).unless(&exc::TypeError)? else {
            return Err(ERROR.raise(format_args!("iterable expected, not {}", row.type_name())));
        };
        let (mut line, mut last_is_null) = (TextBuffer::with_capacity(128), None);
        for field in fields {
            let field = field?;
            if last_is_null.replace(field.is_none()).is_some() {
                line.push(this.dialect.delimiter);
            }
            this.dialect.write_field(&field, &mut line)?;
        }
        if let Some(is_null) = last_is_null.filter(|_| line.as_bytes().is_empty()) {
            this.dialect.write_blank(is_null, "single empty field record must be quoted", &mut line)?;
        }
        line.push_str(&this.dialect.terminator);
        ops::call(&this.write, [&line.into()])
    }

    /// Write each row of an iterable.
    #[def("writerows(self, rows, /)")]
    fn write_rows(this: &Obj<Writer>, rows: &Value) -> PyResult<()> {
        ops::items(rows)?.try_for_each(|row| write_row(this, &row?).map(drop))
    }

    /// The conventions that it follows.
    #[getter("dialect")]
    fn dialect(this: &Obj<Writer>) -> Obj<Dialect> {
        this.dialect.clone()
    }
}
