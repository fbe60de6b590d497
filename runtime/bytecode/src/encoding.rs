//! Bytes: numbers take seven bits a byte, and sequences start with their length.

use crate::Kind;

#[derive(Debug, PartialEq, Eq)]
pub struct Malformed;

pub struct Reader<'a>(pub &'a [u8]);

/// The sizes of a body's tables.
pub struct Limits {
    pub registers: usize,
    pub instructions: usize,
    pub operands: usize,
    pub constants: usize,
    pub attributes: usize,
    pub globals: usize,
    pub helpers: usize,
    pub children: usize,
}

pub trait Field<'a>: Sized {
    fn write(&self, out: &mut Vec<u8>);

    fn read(reader: &mut Reader<'a>) -> Result<Self, Malformed>;

    fn is_within(&self, _: &Limits) -> bool {
        true
    }
}

pub fn encode<'a>(field: &impl Field<'a>) -> Vec<u8> {
    let mut out = Vec::new();
    field.write(&mut out);
    out
}

macro_rules! record {
    ($name:ident $(<$lifetime:lifetime>)? { $($field:ident),* }) => {
        impl<'a> $crate::encoding::Field<'a> for $name $(<$lifetime>)? {
            fn write(&self, out: &mut Vec<u8>) {
                $(self.$field.write(out);)*
            }

            #[inline]
            fn read(reader: &mut $crate::Reader<'a>) -> Result<Self, $crate::Malformed> {
                Ok($name { $($field: Field::read(reader)?),* })
            }

            fn is_within(&self, limits: &$crate::encoding::Limits) -> bool {
                $(self.$field.is_within(limits))&&*
            }
        }
    };
}

pub(crate) use record;

impl Field<'_> for u32 {
    fn write(&self, out: &mut Vec<u8>) {
        let mut rest = *self;
        while rest >= 0x80 {
            out.push(rest as u8 | 0x80);
            rest >>= 7;
        }
        out.push(rest as u8);
    }

    #[inline]
    fn read(reader: &mut Reader) -> Result<Self, Malformed> {
        let mut number = 0;
        for shift in (0..u32::BITS).step_by(7) {
            let byte = *reader.0.split_off_first().ok_or(Malformed)?;
            number |= u32::from(byte & 0x7F) << shift;
            if byte < 0x80 {
                return Ok(number);
            }
        }
        Err(Malformed)
    }
}

macro_rules! narrow {
    ($($type:ty, $number:ident => $convert:expr;)*) => {$(
        impl Field<'_> for $type {
            fn write(&self, out: &mut Vec<u8>) {
                (*self as u32).write(out);
            }

            #[inline]
            fn read(reader: &mut Reader) -> Result<Self, Malformed> {
                let $number = u32::read(reader)?;
                $convert.ok_or(Malformed)
            }
        }
    )*};
}

narrow! {
    u16, number => number.try_into().ok();
    u8, number => number.try_into().ok();
    bool, number => [false, true].get(number as usize).copied();
    Kind, number => {
        use Kind::*;
        [Module, Class, Function, Generator, Coroutine, AsyncGenerator, AsyncModule].get(number as usize).copied()
    };
}

impl<'a> Field<'a> for &'a [u8] {
    fn write(&self, out: &mut Vec<u8>) {
        (self.len() as u32).write(out);
        out.extend_from_slice(self);
    }

    fn read(reader: &mut Reader<'a>) -> Result<Self, Malformed> {
        let length = u32::read(reader)? as usize;
        reader.0.split_off(..length).ok_or(Malformed)
    }
}

impl<'a> Field<'a> for &'a str {
    fn write(&self, out: &mut Vec<u8>) {
        self.as_bytes().write(out);
    }

    fn read(reader: &mut Reader<'a>) -> Result<Self, Malformed> {
        std::str::from_utf8(Field::read(reader)?).map_err(|_| Malformed)
    }
}

impl<'a, T: Field<'a>> Field<'a> for Option<T> {
    fn write(&self, out: &mut Vec<u8>) {
        self.is_some().write(out);
        self.iter().for_each(|content| content.write(out));
    }

    fn read(reader: &mut Reader<'a>) -> Result<Self, Malformed> {
        bool::read(reader)?.then(|| T::read(reader)).transpose()
    }

    fn is_within(&self, limits: &Limits) -> bool {
        self.iter().all(|content| content.is_within(limits))
    }
}

impl<'a, T: Field<'a>> Field<'a> for Vec<T> {
    fn write(&self, out: &mut Vec<u8>) {
        (self.len() as u32).write(out);
        self.iter().for_each(|item| item.write(out));
    }

    fn read(reader: &mut Reader<'a>) -> Result<Self, Malformed> {
        let length = u32::read(reader)? as usize;
        let mut items = Vec::with_capacity(length.min(reader.0.len()));
        for _ in 0..length {
            items.push(T::read(reader)?);
        }
        Ok(items)
    }

    fn is_within(&self, limits: &Limits) -> bool {
        self.iter().all(|item| item.is_within(limits))
    }
}
