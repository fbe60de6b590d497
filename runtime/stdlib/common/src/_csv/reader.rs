//! From lines to rows.

use std::cell::Cell;

use ophid_runtime::prelude::*;
use ophid_runtime::types::float;
use ophid_runtime::types::str::{TextBuffer, code_points, unicode};

use super::{Dialect, ERROR, FIELD_LIMIT, Quoting};

pub(super) static READER: TypeDef = TypeDef::of::<Reader>("_csv.reader")
    .doc("An iterator over the rows of CSV text.")
    .members(&[members::MEMBERS])
    .iterator::<Reader>();

#[derive(Trace, Payload)]
#[payload(READER)]
struct Reader {
    lines: Value,
    dialect: Obj<Dialect>,
    lines_read: Cell<usize>,
    /// Of the last row, which the next is likely to have too.
    width: Cell<usize>,
    #[untraced]
    spare: Cell<TextBuffer>,
}

pub(super) fn create(lines: Value, dialect: Obj<Dialect>) -> Value {
    Value::new(Reader { lines, dialect, lines_read: Cell::new(0), width: Cell::new(0), spare: Cell::default() })
}

/// Where a field stops.
#[derive(PartialEq)]
enum End {
    Delimiter,
    Row,
}

/// Reads one row, taking further lines while a field is open.
struct Row<'a> {
    reader: &'a Reader,
    dialect: &'a Dialect,
    line: Obj<Str>,
    offset: usize,
    field: TextBuffer,
}

impl Drop for Row<'_> {
    fn drop(&mut self) {
        self.field.clear();
        self.reader.spare.set(std::mem::take(&mut self.field));
    }
}

fn is_newline(point: u32) -> bool {
    matches!(point, 0x0A | 0x0D)
}

fn check_size(field: &[u8]) -> PyResult<()> {
    let limit = FIELD_LIMIT.get();
    if field.len() as i64 > limit && code_points(field).count() as i64 > limit.max(0) {
        return Err(ERROR.raise(format_args!("field larger than field limit ({limit})")));
    }
    Ok(())
}

impl Reader {
    fn next_line(&self) -> PyResult<Option<Obj<Str>>> {
        let count = self.lines_read.get();
        let Some(line) = ops::next(&self.lines)? else { return Ok(None) };
        let line = line.into_obj::<Str>().map_err(|other| {
            let actual = other.type_name();
            ERROR
                .raise(format!("iterator should return strings, not {actual} (the file should be opened in text mode)"))
        })?;
        if self.lines_read.replace(count + 1) != count {
            return Err(ERROR.raise("iterator has already advanced the reader"));
        }
        Ok(Some(line))
    }
}

impl Row<'_> {
    #[inline]
    fn rest(&self) -> &[u8] {
        &self.line.as_bytes()[self.offset..]
    }

    #[inline]
    fn peek(&self) -> Option<u32> {
        code_points(self.rest()).next()
    }

    #[inline]
    fn advance(&mut self) -> Option<u32> {
        self.peek().inspect(|point| self.offset += unicode::utf8_size(*point))
    }

    #[inline]
    fn take_quote(&mut self) -> bool {
        self.dialect.quoting != Quoting::Never && self.peek() == self.dialect.quote && self.advance().is_some()
    }

    /// Copies plain text to the field, and takes the character after it.
    #[inline]
    fn copy_plain(&mut self) -> Option<u32> {
        let (plain, _) = self.dialect.split_plain(&self.line.as_bytes()[self.offset..]);
        self.field.push_bytes(plain);
        self.offset += plain.len();
        self.advance()
    }

    /// Goes on with an open field on the next line, if there is one.
    fn continue_field(&mut self) -> PyResult<bool> {
        check_size(self.field.as_bytes())?;
        ophid_runtime::exec::interrupt::poll()?;
        match self.reader.next_line()? {
            Some(line) => (self.line, self.offset) = (line, 0),
            None if self.dialect.is_strict => return Err(ERROR.raise("unexpected end of data")),
            None => return Ok(false),
        }
        Ok(true)
    }

    /// Takes the character after an escape. `false` at the end of the input.
    fn escaped(&mut self) -> PyResult<bool> {
        let point = self.advance();
        self.field.push(point.unwrap_or(b'\n'.into()));
        if point.is_some() { Ok(true) } else { self.continue_field() }
    }

    fn end_row(&self) -> PyResult<End> {
        if self.rest().iter().all(|byte| is_newline((*byte).into())) {
            return Ok(End::Row);
        }
        Err(ERROR.raise("new-line character seen in unquoted field - do you need to open the file with newline=''?"))
    }

    fn unquoted(&mut self) -> PyResult<End> {
        // After an escaped newline, only a newline that is not escaped ends the row.
        let mut spans_lines = false;
        loop {
            match self.copy_plain() {
                None if spans_lines && self.continue_field()? => {}
                None => return Ok(End::Row),
                Some(point) if point == self.dialect.delimiter => return Ok(End::Delimiter),
                Some(point) if is_newline(point) => return self.end_row(),
                point if point == self.dialect.escape => {
                    spans_lines = self.peek().is_some_and(is_newline);
                    if !self.escaped()? {
                        return Ok(End::Row);
                    }
                }
                Some(point) => self.field.push(point),
            }
        }
    }

    /// After the opening quote.
    fn quoted(&mut self) -> PyResult<End> {
        let Dialect { delimiter, quote, escape, doubles_quotes, is_strict, .. } = *self.dialect;
        loop {
            match self.copy_plain() {
                None if self.continue_field()? => {}
                None => return Ok(End::Row),
                point if point == escape => {
                    if !self.escaped()? {
                        return Ok(End::Row);
                    }
                }
                Some(point) if Some(point) != quote || doubles_quotes && self.take_quote() => self.field.push(point),
                Some(_) => break,
            }
        }
        if doubles_quotes && let Some(stray) = self.peek().filter(|point| *point != delimiter && !is_newline(*point)) {
            if is_strict {
                let show = |point: Option<u32>| point.and_then(char::from_u32).unwrap_or(char::REPLACEMENT_CHARACTER);
                return Err(ERROR.raise(format_args!("'{}' expected after '{}'", show(Some(delimiter)), show(quote))));
            }
            self.advance();
            self.field.push(stray);
        }
        self.unquoted()
    }

    /// Takes the fields that are plain pieces of the line and end in a delimiter, as most do.
    #[inline(always)]
    fn plain_fields(&mut self, fields: &mut Vec<Value>) {
        let (line, dialect, mut rest) = (&self.line, self.dialect, self.rest());
        if dialect.skips_spaces
            || dialect.quoting.has_nulls()
            || dialect.quoting == Quoting::NonNumeric
            || rest.len() as i64 > FIELD_LIMIT.get()
        {
            return;
        }
        while let (plain, [stop, after @ ..]) = dialect.split_plain(rest)
            && stop.is_ascii()
            && u32::from(*stop) == dialect.delimiter
        {
            fields.push(line.part(plain).into());
            rest = after;
        }
        self.offset = line.as_bytes().len() - rest.len();
    }

    #[inline]
    fn convert(&self, text: &[u8], is_quoted: bool) -> PyResult {
        check_size(text)?;
        let quoting = self.dialect.quoting;
        match text {
            [] if !is_quoted && quoting.has_nulls() => Ok(Value::NONE),
            [_, ..] if !is_quoted && matches!(quoting, Quoting::NonNumeric | Quoting::Strings) => {
                float::convert(Str::from_bytes(text).as_value())
            }
            _ => Ok(self.line.part(text).into()),
        }
    }

    fn field(&mut self) -> PyResult<(Value, End)> {
        if self.dialect.skips_spaces {
            self.offset += self.rest().iter().take_while(|byte| **byte == b' ').count();
        }
        // A last field that is a plain piece of the line needs no buffer either.
        if let (plain, [] | b"\n" | b"\r\n") = self.dialect.split_plain(self.rest()) {
            return Ok((self.convert(plain, false)?, End::Row));
        }
        let is_quoted = self.take_quote();
        let end = if is_quoted { self.quoted()? } else { self.unquoted()? };
        let value = self.convert(self.field.as_bytes(), is_quoted)?;
        self.field.clear();
        Ok((value, end))
    }
}

impl Iterate for Reader {
    fn next(this: &Obj<Self>) -> PyResult<Option<Value>> {
        let Some(line) = this.next_line()? else { return Ok(None) };
        let mut row = Row { reader: this, dialect: &this.dialect, line, offset: 0, field: this.spare.take() };
        let mut fields = ophid_runtime::memory::short_vec(this.width.get());
        let mut end = if row.peek().is_none_or(is_newline) { row.end_row()? } else { End::Delimiter };
        while end == End::Delimiter {
            row.plain_fields(&mut fields);
            let field;
            (field, end) = row.field()?;
            fields.push(field);
        }
        this.width.set(fields.len());
        Ok(Some(fields.into()))
    }
}

#[builtins("_csv.reader")]
mod members {
    use super::*;

    /// The conventions that it follows.
    #[getter("dialect")]
    fn dialect(this: &Obj<Reader>) -> Obj<Dialect> {
        this.dialect.clone()
    }

    /// How many lines it has read.
    #[getter("line_num")]
    fn lines_read(this: &Obj<Reader>) -> usize {
        this.lines_read.get()
    }
}
