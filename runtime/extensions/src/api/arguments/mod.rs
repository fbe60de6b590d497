//! `PyArg_ParseTuple` and its kin: matching the arguments of a call with a format.

mod units;

use self::units::{Fault, Units};
use crate::abi::{Table, Variadic};
use crate::boundary::Success;
use crate::mirror::{borrow, containers};
use crate::prelude::*;

/// What a format says of the call as a whole.
struct Signature<'a> {
    units: &'a [u8],
    name: Option<&'a [u8]>,
    /// Takes the place of any complaint about an argument.
    message: Option<&'a [u8]>,
    required: usize,
    positional: usize,
    count: usize,
}

fn plural(count: usize) -> &'static str {
    if count == 1 { "" } else { "s" }
}

impl<'a> Signature<'a> {
    fn parse(format: &'a CStr) -> Signature<'a> {
        let format = format.to_bytes();
        let (units, ending) =
            format.split_at(format.iter().position(|letter| b":;".contains(letter)).unwrap_or(format.len()));
        let count = units::count(units);
        let before =
            |mark: u8| units.iter().position(|letter| *letter == mark).map_or(count, |end| units::count(&units[..end]));
        let (name, message) = (ending.strip_prefix(b":"), ending.strip_prefix(b";"));
        Signature { units, name, message, required: before(b'|'), positional: before(b'$'), count }
    }

    fn title(&self, unnamed: &str) -> String {
        self.name.map_or_else(|| unnamed.to_owned(), |name| format!("{}()", String::from_utf8_lossy(name)))
    }

    fn complain(&self, complaint: String) -> Raised {
        error!(TypeError, "{}", self.message.map_or(complaint, |message| String::from_utf8_lossy(message).into_owned()))
    }

    /// `position` is `None` for the only argument.
    fn convert(&self, units: &mut Units, object: &Object, position: Option<usize>) -> PyResult<()> {
        units.convert(object).map_err(|fault| match fault {
            Fault::Raised(raised) => raised,
            Fault::Mismatch(complaint) => {
                let function = self.name.map(|_| self.title("") + " ").unwrap_or_default();
                let position = position.map(|position| format!(" {}", position + 1)).unwrap_or_default();
                self.complain(format!("{function}argument{position}{complaint}"))
            }
        })
    }

    fn wrong_count(&self, bound: &str, count: usize, kind: &str, given: usize) -> String {
        format!("{} takes {bound} {count} {kind}argument{} ({given} given)", self.title("function"), plural(count))
    }
}

fn items(args: &Object) -> PyResult<impl ExactSizeIterator<Item = &Object>> {
    let tuple =
        args.as_tuple().ok_or_else(|| error!(SystemError, "new style getargs format but argument is not a tuple"))?;
    Ok(tuple.items().iter().map(|item| item.peek().unwrap_or(&crate::abi::statics::_Py_NoneStruct)))
}

/// For a keyword that no parameter has taken.
fn refuse_keywords(signature: &Signature, keywords: &Dict, names: &[&[u8]], given: usize) -> Raised {
    for item in keywords.items() {
        let Some(key) = item.key.downcast::<Str>() else { return error!(TypeError, "keywords must be strings") };
        match names.iter().position(|name| *name == key.as_bytes() && !name.is_empty()) {
            Some(index) if index < given => {
                let title = signature.title("function");
                return error!(TypeError, "argument for {title} given by name ('{key}') and position ({})", index + 1);
            }
            Some(_) => {}
            None => {
                let known: Vec<_> = names.iter().map(|name| String::from_utf8_lossy(name).into_owned()).collect();
                let hint = exceptions::closest_name(&key.to_string(), &known)
                    .map(|name| format!(". Did you mean '{name}'?"))
                    .unwrap_or_default();
                return error!(
                    TypeError,
                    "{} got an unexpected keyword argument '{key}'{hint}",
                    signature.title("this function")
                );
            }
        }
    }
    bad_call()
}

#[exported]
mod functions {
    use super::*;

    fn ophid_parse_object(object: &Object, format: &CStr, mut rest: Variadic) -> PyResult<Success> {
        let signature = Signature::parse(format);
        let mut units = Units::new(signature.units, &mut rest);
        signature.convert(&mut units, object, None).map(|()| units.keep())
    }

    fn ophid_parse_tuple(args: &Object, format: &CStr, mut rest: Variadic) -> PyResult<Success> {
        let (signature, args) = (Signature::parse(format), items(args)?);
        let expected = args.len().clamp(signature.required, signature.count);
        if args.len() != expected {
            let bound = if args.len() < expected { "at least" } else { "at most" };
            let bound = if signature.required == signature.count { "exactly" } else { bound };
            return Err(signature.complain(signature.wrong_count(bound, expected, "", args.len())));
        }
        let mut units = Units::new(signature.units, &mut rest);
        args.enumerate().try_for_each(|(index, object)| signature.convert(&mut units, object, Some(index)))?;
        Ok(units.keep())
    }

    fn ophid_parse_keywords(
        args: &Object,
        keywords: Option<&Object>,
        format: &CStr,
        table: Table<CText>,
        mut rest: Variadic,
    ) -> PyResult<Success> {
        let (signature, mut args, loan) = (Signature::parse(format), items(args)?, keywords.map(borrow).transpose()?);
        let dict = keywords.and_then(Object::as_dict).zip(loan.as_deref().and_then(Value::downcast::<Dict>));
        let names = || table.rows(|name| name.get().is_none()).map(CText::bytes);
        let (given, mut unused) = (args.len(), dict.map_or(0, |(_, dict)| dict.len()));
        let refuse =
            |bound, count, kind, given| Err(error!(TypeError, "{}", signature.wrong_count(bound, count, kind, given)));
        if given + unused > signature.count {
            return refuse("at most", signature.count, if given == 0 { "keyword " } else { "" }, given + unused);
        } else if given > signature.positional && signature.positional == 0 {
            fail!(TypeError, "{} takes no positional arguments", signature.title("function"));
        } else if given > signature.positional {
            return refuse(
                if signature.required < signature.count { "at most" } else { "exactly" },
                signature.positional,
                "positional ",
                given,
            );
        }
        let mut units = Units::new(signature.units, &mut rest);
        for (index, name) in names().enumerate().take(signature.count) {
            let named = dict.filter(|_| index >= given && unused > 0 && !name.is_empty());
            let named = named.and_then(|(mirror, dict)| {
                Some(containers::borrow_from(mirror, dict, &dict.get_name(&Str::from_bytes(name))?))
            });
            unused -= usize::from(named.is_some());
            match args.next().or(named.as_deref()) {
                Some(object) => signature.convert(&mut units, object, Some(index))?,
                None if index >= signature.required && unused == 0 => break,
                None if index >= signature.required => units.skip(),
                None if name.is_empty() => {
                    let least = names().take_while(|name| name.is_empty()).count().min(signature.required);
                    return refuse(
                        if least < signature.positional { "at least" } else { "exactly" },
                        least,
                        "positional ",
                        given,
                    );
                }
                None => {
                    let (title, name) = (signature.title("function"), String::from_utf8_lossy(name));
                    fail!(TypeError, "{title} missing required argument '{name}' (pos {})", index + 1)
                }
            }
        }
        match dict.filter(|_| unused > 0) {
            Some((_, dict)) => Err(refuse_keywords(&signature, dict, &names().collect::<Vec<_>>(), given)),
            None => Ok(units.keep()),
        }
    }

    fn ophid_unpack_tuple(
        args: &Object,
        name: Option<&str>,
        least: usize,
        most: usize,
        mut rest: Variadic,
    ) -> PyResult<Success> {
        let args = items(args)?;
        let (given, expected) = (args.len(), args.len().clamp(least, most.max(least)));
        let bound = if least == most { "" } else { ["at most ", "at least "][usize::from(given < expected)] };
        match name {
            _ if given == expected => args.for_each(|object| rest.pointer::<Out<Lent>>().put(object.lend())),
            Some(name) => {
                fail!(TypeError, "{name} expected {bound}{expected} argument{}, got {given}", plural(expected))
            }
            None => fail!(
                TypeError,
                "unpacked tuple should have {bound}{expected} element{}, but has {given}",
                plural(expected)
            ),
        }
        Ok(Success)
    }

    fn PyArg_ValidateKeywordArguments(keywords: &Obj<Dict>) -> PyResult<Success> {
        let are_strings = keywords.items().all(|item| item.key.downcast::<Str>().is_some());
        are_strings.then_some(Success).ok_or_else(|| error!(TypeError, "keywords must be strings"))
    }
}
