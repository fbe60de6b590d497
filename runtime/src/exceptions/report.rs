//! Prints the exceptions that nothing catches.

use crate::prelude::*;

pub fn report_uncaught(exception: &Obj<Exception>) {
    let mut entry = exception.traceback.get();
    while let Some(traceback) = entry {
        let code = traceback.frame.code();
        eprintln!("  File \"{}\", line {}, in {}", code.filename, traceback.line, code.name);
        entry = traceback.next.get();
    }
    let message = exception.args().first().and_then(|message| message.downcast::<Str>().map(ToString::to_string));
    eprintln!("{}: {}", exception.as_value().type_name(), message.unwrap_or_default());
}

/// For an exception that has no caller to go to. `context` continues "Exception ignored", and `object` follows it.
pub fn report_unraisable(raised: Raised, context: &str, object: &Value) {
    let exception = raised.catch();
    eprintln!("Exception ignored {context} {}:", object.type_name());
    report_uncaught(&exception);
}
