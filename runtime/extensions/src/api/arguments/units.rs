//! The units of a format, each of which converts one argument and stores it where C has said.
#![allow(unsafe_code)]

use ophid_runtime::buffer::flags;
use ophid_runtime::types::int::IntRef;

use crate::abi::statics::_Py_NoneStruct;
use crate::abi::{BufferView, Variadic, allocation};
use crate::api::codecs::WANTS_CLEAN_UP;
use crate::api::floats::{to_float, to_pair};
use crate::api::{buffers, sequences};
use crate::boundary::{Success, failure};
use crate::mirror::{borrow, text};
use crate::prelude::*;

pub enum Fault {
    Raised(Raised),
    /// What follows "argument 1" in the message.
    Mismatch(String),
}

impl From<Raised> for Fault {
    fn from(raised: Raised) -> Fault {
        Fault::Raised(raised)
    }
}

fn mismatch<T>(expected: &str, object: &Object) -> Result<T, Fault> {
    let actual = if std::ptr::eq(object, &*_Py_NoneStruct) { "None".to_owned() } else { object.class().title() };
    Err(Fault::Mismatch(format!(" must be {expected}, not {actual}")))
}

/// How many units there are before the end, or before the bracket that closes.
pub fn count(format: &[u8]) -> usize {
    let (mut count, mut depth) = (0, 0);
    for letter in format {
        count += usize::from(depth == 0 && (*letter == b'(' || letter.is_ascii_alphabetic() && *letter != b'e'));
        depth += i32::from(*letter == b'(') - i32::from(*letter == b')');
        if depth < 0 {
            break;
        }
    }
    count
}

type Converter = extern "C" fn(Option<&Object>, *mut c_void) -> c_int;

/// What must be undone if a later argument is wrong.
enum Loan {
    Converted(Converter, *mut c_void),
    Buffer(&'static BufferView),
    Block(&'static std::cell::Cell<*mut u8>),
}

pub struct Units<'a> {
    format: &'a [u8],
    rest: &'a mut Variadic,
    loans: Vec<Loan>,
}

impl Drop for Units<'_> {
    fn drop(&mut self) {
        for loan in &self.loans {
            exceptions::keeping_pending(|| match loan {
                Loan::Converted(convert, place) => drop(convert(None, *place)),
                Loan::Buffer(view) => buffers::release(view),
                Loan::Block(place) => allocation::free_block(place),
            });
        }
    }
}

impl<'a> Units<'a> {
    pub fn new(format: &'a [u8], rest: &'a mut Variadic) -> Units<'a> {
        Units { format, rest, loans: Vec::new() }
    }

    /// Leaves what it has converted to C.
    pub fn keep(mut self) -> Success {
        self.loans.clear();
        Success
    }

    fn accept(&mut self, letter: u8) -> bool {
        self.format.first() == Some(&letter) && self.format.split_off_first().is_some()
    }

    fn letter(&mut self) -> u8 {
        while self.accept(b'|') || self.accept(b'$') {}
        *self.format.split_off_first().unwrap_or(&0)
    }

    fn put<T: 'static>(&mut self, result: T) {
        self.rest.pointer::<Out<T>>().put(result);
    }

    /// Passes over a unit whose argument is left out.
    pub fn skip(&mut self) {
        let pointers = match self.letter() {
            b'(' => {
                (0..count(self.format)).for_each(|_| self.skip());
                self.accept(b')');
                return;
            }
            b'e' => 2 + usize::from(self.letter() != 0 && self.accept(b'#')),
            _ => 1 + usize::from(!self.accept(b'*') && (self.accept(b'#') || self.accept(b'!') || self.accept(b'&'))),
        };
        (0..pointers).for_each(|_| _ = self.rest.pointer::<usize>());
    }

    fn bounded<T: TryFrom<i64> + 'static>(&mut self, object: &Object, name: &str) -> PyResult<()> {
        let number = ops::to_i64(&*borrow(object)?)?;
        let fault = if number < 0 { "less than minimum" } else { "greater than maximum" };
        T::try_from(number).map(|number| self.put(number)).map_err(|_| error!(OverflowError, "{name} is {fault}"))
    }

    pub fn convert(&mut self, object: &Object) -> Result<(), Fault> {
        let bits = || PyResult::Ok(IntRef::known(&ops::index(&*borrow(object)?)?).low_bits());
        let instance = |this: &mut Self, is_one: bool, name: &str| {
            is_one.then(|| this.put(object.lend())).map_or_else(|| mismatch(name, object), Ok)
        };
        match self.letter() {
            b'O' if self.accept(b'!') => {
                let class: &Type = self.rest.pointer();
                if !object.class().is_subtype(class) {
                    return mismatch(&class.title(), object);
                }
                self.put(object.lend());
            }
            b'O' if self.accept(b'&') => {
                let (convert, place): (Converter, *mut c_void) = (self.rest.pointer(), self.rest.pointer());
                match convert(Some(object), place) {
                    0 => return Err(failure().into()),
                    WANTS_CLEAN_UP => self.loans.push(Loan::Converted(convert, place)),
                    _ => {}
                }
            }
            b'O' => self.put(object.lend()),
            b'S' => instance(self, object.as_bytes().is_some(), "bytes")?,
            b'Y' => instance(self, object.as_byte_array().is_some(), "bytearray")?,
            b'U' => instance(self, object.as_str().is_some(), "str")?,
            b'b' => self.bounded::<u8>(object, "unsigned byte integer")?,
            b'h' => self.bounded::<i16>(object, "signed short integer")?,
            b'i' => self.bounded::<i32>(object, "signed integer")?,
            b'l' | b'L' | b'n' => self.bounded::<i64>(object, "integer")?,
            b'B' => self.put(bits()? as u8),
            b'H' => self.put(bits()? as u16),
            b'I' => self.put(bits()? as u32),
            b'k' | b'K' if borrow(object)?.special(Special::Index).is_none() => return mismatch("int", object),
            b'k' | b'K' => self.put(bits()?),
            b'p' => self.put(c_int::from(ops::truth(&*borrow(object)?)?)),
            b'f' => self.put(to_float(object)? as f32),
            b'd' => self.put(to_float(object)?),
            b'D' => self.put(to_pair(object)?),
            b'c' => match ophid_runtime::buffer::BytesLike::find(&*borrow(object)?)?
                .as_ref()
                .map(|it| it.bytes())
                .as_deref()
            {
                Some(&[byte]) if object.as_bytes().is_some() || object.as_byte_array().is_some() => self.put(byte),
                _ => return mismatch("a byte string of length 1", object),
            },
            b'C' => match object.as_str().filter(|text| text.length.get() == 1) {
                Some(text) => self.put(text.get(0).unwrap_or(0)),
                None => return mismatch("a unicode character", object),
            },
            letter @ (b's' | b'z' | b'y' | b'w') if self.accept(b'*') => self.buffer(letter, object)?,
            letter @ (b's' | b'z' | b'y') => self.text(letter, object)?,
            b'e' => self.encoded(object)?,
            b'(' => self.sequence(object)?,
            _ => return Err(error!(SystemError, "bad format char").into()),
        }
        Ok(())
    }

    fn buffer(&mut self, letter: u8, object: &Object) -> Result<(), Fault> {
        let view: &BufferView = self.rest.pointer();
        match object.as_str().filter(|_| matches!(letter, b's' | b'z')) {
            Some(text) => {
                let bytes = text::utf8(text)?;
                buffers::fill_simply(view, Some(object), bytes.as_ptr().cast_mut(), bytes.len() as isize, true, 0)?;
            }
            None if letter == b'z' && std::ptr::eq(object, &*_Py_NoneStruct) => {
                buffers::fill_simply(view, None, std::ptr::null_mut(), 0, true, 0)?
            }
            None if letter != b'w' => buffers::request(object, view, flags::SIMPLE as c_int)?,
            None if buffers::request(object, view, flags::WRITABLE as c_int).map_err(Raised::catch).is_ok() => {}
            None => return mismatch("read-write bytes-like object", object),
        }
        self.loans.push(Loan::Buffer(view));
        Ok(())
    }

    /// Bytes that stay where they are without a buffer that must be released.
    fn lasting_bytes(object: &Object) -> Result<(*const u8, usize), Fault> {
        if let Some(bytes) = object.as_bytes() {
            return Ok((bytes.data(), bytes.size.get()));
        } else if object.class().slot(crate::abi::Place::RELEASE_BUFFER).is_some() {
            return mismatch("read-only bytes-like object", object);
        }
        let view = BufferView::empty();
        buffers::request(object, &view, flags::SIMPLE as c_int)?;
        buffers::release(&view);
        Ok((view.start.get(), view.size.get() as usize))
    }

    fn text(&mut self, letter: u8, object: &Object) -> Result<(), Fault> {
        let is_sized = self.accept(b'#');
        let (start, size) = match object.as_str().filter(|_| letter != b'y') {
            Some(text) => text::utf8(text).map(|bytes| (bytes.as_ptr(), bytes.len()))?,
            None if letter == b'z' && std::ptr::eq(object, &*_Py_NoneStruct) => (std::ptr::null(), 0),
            None if is_sized || letter == b'y' => Units::lasting_bytes(object)?,
            None => return mismatch(if letter == b'z' { "str or None" } else { "str" }, object),
        };
        // SAFETY: the object has just shown these bytes.
        if !is_sized && unsafe { crate::boundary::slice(start, size as isize) }?.contains(&0) {
            return Err(
                error!(ValueError, "embedded null {}", if letter == b'y' { "byte" } else { "character" }).into()
            );
        }
        self.put(start);
        if is_sized {
            self.put(size);
        }
        Ok(())
    }

    fn encoded(&mut self, object: &Object) -> Result<(), Fault> {
        let (encoding, place): (CText, &std::cell::Cell<*mut u8>) = (self.rest.pointer(), self.rest.pointer());
        let (passes_bytes, value) = (self.letter() == b't', borrow(object)?);
        let bytes = match value.downcast::<Str>() {
            Some(text) => ophid_runtime::codecs::encode(text, encoding.text().as_deref().unwrap_or("utf-8"), "strict")?
                .as_slice()
                .to_vec(),
            None if passes_bytes && (object.as_bytes().is_some() || object.as_byte_array().is_some()) => {
                ophid_runtime::buffer::BytesLike::of(&value)?.bytes().to_vec()
            }
            None => return mismatch(if passes_bytes { "str, bytes or bytearray" } else { "str" }, object),
        };
        let size = self.accept(b'#').then(|| self.rest.pointer::<&std::cell::Cell<usize>>());
        match size {
            None if bytes.contains(&0) => return mismatch("encoded string without null bytes", object),
            Some(size) if !place.get().is_null() && size.get() <= bytes.len() => {
                let (length, most) = (bytes.len(), size.get().saturating_sub(1));
                return Err(error!(ValueError, "encoded string too long ({length}, maximum length {most})").into());
            }
            // SAFETY: C has given that much room.
            Some(_) if !place.get().is_null() => unsafe {
                place.get().copy_from([&bytes[..], &[0]].concat().as_ptr(), bytes.len() + 1)
            },
            _ => {
                place.set(allocation::copy_text(&bytes));
                self.loans.push(Loan::Block(place));
            }
        }
        size.inspect(|size| size.set(bytes.len()));
        Ok(())
    }

    fn sequence(&mut self, object: &Object) -> Result<(), Fault> {
        let count = count(self.format);
        let is_text = matches!(object.view(), View::Str(_) | View::Bytes(_) | View::ByteArray(_));
        if is_text || !sequences::is_sequence(object) {
            return mismatch(&format!("{count}-item tuple"), object);
        }
        let length = sequences::length((), object)?;
        if length != count {
            let kind = if object.as_tuple().is_some() { "tuple" } else { "sequence" };
            return Err(Fault::Mismatch(format!(" must be {kind} of length {count}, not {length}")));
        }
        for index in 0..count {
            let item = match sequences::item_in_mirror(object, index as isize) {
                Some(item) => item,
                None => mirror_of(&ops::get_item(&*borrow(object)?, &index.into())?),
            };
            self.convert(&item).map_err(|fault| match fault {
                Fault::Mismatch(complaint) => Fault::Mismatch(format!(", item {index}{complaint}")),
                raised => raised,
            })?;
        }
        self.accept(b')');
        Ok(())
    }
}
