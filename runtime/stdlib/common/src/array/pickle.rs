//! Copying and pickling. A pickle names the machine format of its bytes, so that any machine can read it.

use ophid_runtime::buffer::Item;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::int::INT;
use ophid_runtime::{codecs, import};

use super::{ARRAY, Array, format_of};

/// The type code for each pair of machine formats from 2 on. The even one of a pair is little-endian.
const PAIRS: [char; 8] = ['H', 'h', 'I', 'i', 'Q', 'q', 'f', 'd'];
/// The machine formats that follow those.
const ENCODINGS: [&str; 4] = ["utf-16-le", "utf-16-be", "utf-32-le", "utf-32-be"];
const NATIVE_ORDER: usize = cfg!(target_endian = "big") as usize;

fn machine_format(item: Item) -> usize {
    match PAIRS.iter().position(|code| format_of(*code).is_some_and(|format| format.item == item)) {
        Some(pair) => 2 + 2 * pair + NATIVE_ORDER,
        None if item == Item::Character => 20 + NATIVE_ORDER,
        None => usize::from(item == Item::I8),
    }
}

/// The numbers in bytes of a machine format under 18, in an array of the first type code that holds them.
fn read_numbers(machine: usize, bytes: &[u8]) -> PyResult<Obj<Array>> {
    let typecode = if machine < 2 { ['B', 'b'][machine] } else { PAIRS[machine / 2 - 1] };
    let Some(format) = format_of(typecode).filter(|format| bytes.len().is_multiple_of(format.size())) else {
        fail!(ValueError, "string length not a multiple of item size");
    };
    let numbers = Obj::new(Array::new(typecode, format, bytes.to_vec()));
    if machine % 2 != NATIVE_ORDER {
        numbers.swap_bytes()?;
    }
    Ok(numbers)
}

#[builtins("array")]
pub(super) mod functions {
    use super::*;

    /// Make an array from its pickle.
    #[def("_array_reconstructor(arraytype, typecode, mformat_code, items, /)")]
    fn reconstruct(class: &Value, typecode: &Value, machine: i64, items: &Value) -> PyResult<Obj<Array>> {
        let typecode = super::super::item::character(typecode, "_array_reconstructor() argument 2")?;
        let mut typecode = char::from_u32(typecode).unwrap_or_default();
        let Some(class) = class.downcast::<Class>() else {
            fail!(TypeError, "first argument must be a type object, not {}", class.type_name());
        };
        if !class.is_subclass(ARRAY.class()) {
            fail!(TypeError, "{} is not a subtype of array.array", class.message_name());
        }
        let Some(mut format) = format_of(typecode) else {
            fail!(ValueError, "second argument must be a valid type code")
        };
        let Ok(machine @ ..22) = usize::try_from(machine) else {
            fail!(ValueError, "third argument must be a valid machine format code.");
        };
        let Some(bytes) = items.downcast::<Bytes>() else {
            fail!(TypeError, "fourth argument should be bytes, not {}", items.type_name());
        };
        let source = if machine == machine_format(format.item) {
            items.clone()
        } else if let Some(encoding) = machine.checked_sub(18).map(|index| ENCODINGS[index]) {
            codecs::decode(bytes.as_slice(), encoding, "surrogatepass")?.into()
        } else {
            let numbers = read_numbers(machine, bytes.as_slice())?;
            // Integers keep their size, which the type code may not have on this machine.
            if !numbers.format.item.is_float() {
                let is_long = cfg!(windows) && matches!(numbers.typecode, 'i' | 'I');
                let long = if numbers.typecode == 'i' { 'l' } else { 'L' };
                (typecode, format) = (if is_long { long } else { numbers.typecode }, numbers.format);
            }
            numbers.into()
        };
        let array = Obj::with_class(class, Array::new(typecode, format, Vec::new()))?;
        array.initialize(&source).map(|()| array)
    }
}

#[builtins("array")]
pub(super) mod methods {
    use super::*;

    /// Return a copy.
    #[def("__copy__(self, /)")]
    fn copy(this: &Obj<Array>) -> Obj<Array> {
        this.with_bytes(this.bytes().to_vec())
    }

    /// Return a copy.
    #[def("__deepcopy__(self, unused, /)")]
    fn deep_copy(this: &Obj<Array>, _memo: &Value) -> Obj<Array> {
        copy(this)
    }

    /// Return what pickle needs to make it again.
    #[def("__reduce_ex__(self, value, /)")]
    fn reduce(this: &Obj<Array>, protocol: &Value) -> PyResult<(Value, Obj<Tuple>, Option<Value>)> {
        if !protocol.is_instance(&INT) {
            fail!(TypeError, "__reduce_ex__ argument should be an integer");
        }
        let state = ops::find_attr(this.as_value(), name!("__dict__"))?;
        let (class, typecode) = (this.as_value().class().into(), this.typecode.to_string().into());
        if ops::to_i64(protocol)? < 3 {
            return Ok((class, Tuple::of([typecode, this.to_list()?]), state));
        }
        let maker = ops::get_attr(&import::module("array")?, name!("_array_reconstructor"))?;
        let items = Bytes::from_slice(&this.bytes()).into();
        Ok((maker, Tuple::of([class, typecode, machine_format(this.format.item).into(), items]), state))
    }
}
