//! `datetime.datetime_CAPI`

use ophid_datetime::parts::{DATE, DATETIME, TIME, TIMEDELTA, TIMEZONE, TZINFO, utc};
use ophid_runtime::memory::ArgBuffer;

use super::calls::with_arguments;
use crate::boundary::Finish;
use crate::prelude::*;

type Made = Option<Owned>;

/// Runs only the `__new__` of the built-in base, as CPython does.
fn create(class: &Type, fields: &[c_int], zone: Option<&Object>, fold: c_int) -> Made {
    let attempt = || {
        let class = class_of(class)?;
        let new = class.def().class().special(Special::New).ok_or_else(bad_call)?;
        let mut args: Vec<Value> =
            [class.into()].into_iter().chain(fields.iter().map(|field| Value::from(*field))).collect();
        args.extend(zone.map(value_of).transpose()?);
        let mut args = ArgBuffer::with_room(args, 0);
        if fold != 0 {
            args.push_keyword(name!("fold").clone(), fold.into());
        }
        args.pass(|args| ops::call_args(&new, args))
    };
    attempt().finish()
}

extern "C" fn date(year: c_int, month: c_int, day: c_int, class: &Type) -> Made {
    create(class, &[year, month, day], None, 0)
}

extern "C" fn delta(days: c_int, seconds: c_int, microseconds: c_int, _normalise: c_int, class: &Type) -> Made {
    create(class, &[days, seconds, microseconds], None, 0)
}

macro_rules! with_zone {
    ($plain:ident $folded:ident: $($field:ident)*) => {
        extern "C" fn $plain($($field: c_int,)* zone: &Object, class: &Type) -> Made {
            create(class, &[$($field),*], Some(zone), 0)
        }

        extern "C" fn $folded($($field: c_int,)* zone: &Object, fold: c_int, class: &Type) -> Made {
            create(class, &[$($field),*], Some(zone), fold)
        }
    };
}

with_zone!(moment folded_moment: year month day hour minute second microsecond);
with_zone!(time folded_time: hour minute second microsecond);

extern "C" fn zone(offset: &Object, name: Option<&Object>) -> Made {
    let args: PyResult<Vec<Value>> = [offset].into_iter().chain(name).map(value_of).collect();
    args.and_then(|args| ops::call_args(TIMEZONE.class().as_value(), Args::new(&args))).finish()
}

extern "C" fn moment_at(class: &Object, args: Option<&Object>, keywords: Option<&Object>) -> Made {
    let method = value_of(class).and_then(|class| ops::get_attr(&class, name!("fromtimestamp")));
    method.and_then(|method| with_arguments(None, args, keywords, |args| ops::call_args(&method, args))).finish()
}

extern "C" fn date_at(class: &Object, args: Option<&Object>) -> Made {
    moment_at(class, args, None)
}

/// `PyDateTime_CAPI`
pub fn table() -> *mut c_void {
    static TABLE: Lazy<Vec<*const ()>> = Lazy::new();
    let table = TABLE.get(|| {
        let classes = [&DATE, &DATETIME, &TIME, &TIMEDELTA, &TZINFO].map(|def| def.class().as_value());
        let objects =
            classes.into_iter().chain([utc()]).map(|value| std::ptr::from_ref(mirror_of(value).leak()).cast());
        let functions: [*const (); 9] = [
            date as _,
            moment as _,
            time as _,
            delta as _,
            zone as _,
            moment_at as _,
            date_at as _,
            folded_moment as _,
            folded_time as _,
        ];
        objects.chain(functions).collect()
    });
    table.as_ptr().cast_mut().cast()
}
