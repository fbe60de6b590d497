//! The methods of a parser.

use std::cell::Cell;

use ophid_runtime::buffer::BytesLike;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;

use crate::errors::Problem;
use crate::parser::{Parser, Settings};
use crate::reader::{Limit, Progress};

const READ_SIZE: i64 = 1 << 16;

fn change_limit(parser: &Parser, account: &Cell<Limit>, change: impl FnOnce(&mut Limit)) -> PyResult<()> {
    let mut limit = account.get();
    change(&mut limit);
    let complaint = match limit.factor {
        _ if parser.settings.get().is_for_entity => "parser must be a root parser",
        1.0.. => {
            account.set(limit);
            return Ok(());
        }
        _ => "'max_factor' must be at least 1.0",
    };
    Err(parser.error(Problem::InvalidArgument, Some(complaint)))
}

fn set_threshold(parser: &Parser, account: &Cell<Limit>, bytes: i64) -> PyResult<()> {
    let Ok(bytes) = bytes.try_into() else { fail!(ValueError, "Cannot convert negative int") };
    change_limit(parser, account, |limit| limit.threshold = bytes)
}

#[builtins("xmlparser")]
pub mod parsing {
    use super::*;

    /// Parses the next part of the document.
    #[def("Parse(self, data, isfinal=False, /)")]
    fn parse(this: &Obj<Parser>, data: &Value, is_final: bool) -> PyResult<i64> {
        this.require_idle("Parse")?;
        this.accept_object(data)?;
        this.feed(is_final).map(|()| 1)
    }

    /// Parses all that a binary file holds.
    #[def("ParseFile(self, file, /)")]
    fn parse_file(this: &Obj<Parser>, file: &Value) -> PyResult<i64> {
        this.require_idle("ParseFile")?;
        let Some(read) = ops::find_attr(file, name!("read"))? else {
            fail!(TypeError, "argument must have 'read' attribute")
        };
        loop {
            let data = ops::call(&read, [&READ_SIZE.into()])?;
            let Some(bytes) = BytesLike::find(&data)? else {
                fail!(TypeError, "read() did not return a bytes object (type={})", data.type_name())
            };
            let is_final = bytes.bytes().is_empty();
            this.require_idle("ParseFile")?;
            this.accept(&bytes.bytes());
            this.feed(is_final)?;
            if is_final {
                return Ok(1);
            }
        }
    }

    /// A parser for an external entity, in the context that ExternalEntityRefHandler was given.
    #[def("ExternalEntityParserCreate(self, context, encoding=..., /)")]
    fn for_entity(this: &Obj<Parser>, context: &Value, encoding: Option<&str>) -> PyResult<Obj<Parser>> {
        let context = crate::pyexpat::optional_text(context, "ExternalEntityParserCreate() argument 1")?;
        let settings = Settings { is_for_entity: true, uses_foreign_dtd: false, ..this.settings.get() };
        let parser =
            Parser::new(encoding, settings, this.names.clone(), Progress::for_entity(context), this.document.clone());
        parser.handlers.iter().zip(&this.handlers).for_each(|(own, inherited)| own.set(inherited.get()));
        Ok(Obj::new(parser))
    }

    /// Sets what handlers are told that system identifiers are relative to.
    #[def("SetBase(self, base, /)")]
    fn set_base(this: &Obj<Parser>, base: &str) {
        this.base.set(base.into());
    }

    /// What SetBase was given.
    #[def("GetBase(self, /)")]
    fn base(this: &Obj<Parser>) -> Value {
        this.base.get()
    }

    /// Inside a handler, the input from the current event on.
    #[def("GetInputContext(self, /)")]
    fn context(this: &Obj<Parser>) -> Option<Obj<Bytes>> {
        let source = this.source.borrow();
        this.is_parsing().then(|| Bytes::from_slice(&source.text.as_bytes()[source.event.get()..]))
    }

    /// Chooses when parameter entities are read. Gives zero if it is too late for that.
    #[def("SetParamEntityParsing(self, flag, /)")]
    fn set_parameter_entities(this: &Obj<Parser>, choice: i64) -> i64 {
        let is_early = !this.decoder.borrow().has_started;
        if is_early {
            this.configure(|settings| settings.parameter_entities = choice);
        }
        is_early.into()
    }

    /// Asks the handler for an external DTD even if the document names none.
    #[def("UseForeignDTD(self, flag=True, /)")]
    fn use_foreign_dtd(this: &Obj<Parser>, is_on: bool) -> PyResult<()> {
        if this.decoder.borrow().has_started {
            return Err(this.error(Problem::AlreadyParsing, None));
        }
        this.configure(|settings| settings.uses_foreign_dtd = is_on);
        Ok(())
    }

    /// Chooses whether an unfinished token waits until the input has doubled.
    #[def("SetReparseDeferralEnabled(self, flag, /)")]
    fn set_deferral(this: &Obj<Parser>, is_on: bool) {
        this.configure(|settings| settings.defers_reparsing = is_on);
    }

    /// Whether an unfinished token waits until the input has doubled.
    #[def("GetReparseDeferralEnabled(self, /)")]
    fn deferral(this: &Obj<Parser>) -> bool {
        this.settings.get().defers_reparsing
    }

    /// Sets the number of bytes from which the expansion of entities is limited.
    #[def("SetBillionLaughsAttackProtectionActivationThreshold(self, threshold, /)")]
    fn set_expansion_threshold(this: &Obj<Parser>, bytes: i64) -> PyResult<()> {
        set_threshold(this, &this.document.expansion, bytes)
    }

    /// Sets how many times its own size the document may expand to.
    #[def("SetBillionLaughsAttackProtectionMaximumAmplification(self, max_factor, /)")]
    fn set_expansion_factor(this: &Obj<Parser>, factor: f64) -> PyResult<()> {
        change_limit(this, &this.document.expansion, |limit| limit.factor = factor)
    }

    /// Sets the number of bytes from which the memory for declarations is limited.
    #[def("SetAllocTrackerActivationThreshold(self, threshold, /)")]
    fn set_memory_threshold(this: &Obj<Parser>, bytes: i64) -> PyResult<()> {
        set_threshold(this, &this.document.memory, bytes)
    }

    /// Sets how many times the document's size its declarations may take.
    #[def("SetAllocTrackerMaximumAmplification(self, max_factor, /)")]
    fn set_memory_factor(this: &Obj<Parser>, factor: f64) -> PyResult<()> {
        change_limit(this, &this.document.memory, |limit| limit.factor = factor)
    }
}
