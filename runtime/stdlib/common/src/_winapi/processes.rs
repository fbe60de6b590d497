//! The functions about processes.

use std::collections::BTreeMap;
use std::ffi::CString;

use ophid_runtime::modules::sys::audit;
use ophid_runtime::os::command::Command;
use ophid_runtime::os::path;
use ophid_runtime::os::{self, failure};
use ophid_runtime::prelude::*;
use windows_sys::Win32::Globalization::LCMAP_UPPERCASE;

use crate::os::children::{self, Plan, Startup};
use crate::os::handles::{Raw, Word, whole_text};
use crate::os::services;
use crate::os::wide::Wide;
use crate::system::attempt;

fn native(bytes: impl Into<Vec<u8>>) -> PyResult<CString> {
    CString::new(bytes).map_err(|_| error!(ValueError, "embedded null character"))
}

fn argument(value: &Value, position: u32) -> PyResult<Option<CString>> {
    match value.downcast::<Str>() {
        Some(text) => native(path::encode(text)?).map(Some),
        None if value.is_none() => Ok(None),
        None => fail!(TypeError, "CreateProcess() argument {position} must be str or None, not {}", value.type_name()),
    }
}

fn variables(mapping: &Value) -> PyResult<Vec<CString>> {
    let Some(keys) = ops::find_attr(mapping, name!("keys"))? else {
        fail!(TypeError, "environment must be dictionary or None");
    };
    let entry = |key: &Value| {
        let value = ops::get_item(mapping, key)?;
        let (Some(name), Some(value)) = (key.downcast::<Str>(), value.downcast::<Str>()) else {
            fail!(TypeError, "environment can only contain strings");
        };
        // The current folder of each drive is a variable whose name starts with the sign.
        if name.as_bytes().split_first().is_none_or(|(_, rest)| rest.contains(&b'=')) {
            fail!(ValueError, "illegal environment variable name");
        }
        native([path::encode(name)?, path::encode(value)?].join(&b'='))
    };
    ops::to_vec(&ops::call(&keys, [])?)?.iter().map(entry).collect()
}

/// The system wants them in the order of their names in capitals. Of those with one name, the last counts.
fn sorted(variables: Vec<CString>) -> PyResult<Vec<Wide>> {
    let (invariant, mut by_name) = (whole_text(b"")?, BTreeMap::new());
    for variable in variables {
        let variable = whole_text(variable.as_bytes())?;
        let length = 1 + variable.units().iter().skip(1).take_while(|unit| **unit != u16::from(b'=')).count();
        let name = services::map_text(&invariant, LCMAP_UPPERCASE, &variable.units()[..length]).map_err(failure)?;
        by_name.insert(name, variable);
    }
    Ok(by_name.into_values().collect())
}

fn startup(info: &Value) -> PyResult<Startup> {
    let field = |name| PyResult::Ok(Some(ops::get_attr(info, name)?).filter(|value| !value.is_none()));
    let number = |name| field(name)?.as_ref().map_or(Ok(Raw(0)), Raw::of);
    let inherited = match field(name!("lpAttributeList"))? {
        Some(attributes) if attributes.special(Special::GetItem).is_none() => {
            fail!(TypeError, "lpAttributeList must be a mapping or None")
        }
        Some(attributes) => ops::get_item(&attributes, &"handle_list".into()).unless(&exc::KeyError)?,
        None => None,
    };
    let inherited = inherited.filter(|list| !list.is_none()).as_ref().map(ops::to_vec).transpose()?.unwrap_or_default();
    Ok(Startup {
        flags: number(name!("dwFlags"))?.0 as u32,
        window: number(name!("wShowWindow"))?.0 as u16,
        streams: [number(name!("hStdInput"))?, number(name!("hStdOutput"))?, number(name!("hStdError"))?],
        inherited: inherited.iter().map(Raw::of).collect::<PyResult<_>>()?,
    })
}

#[builtins("_winapi")]
pub(super) mod functions {
    use super::*;

    /// Starts a program. Gives the handles of its process and its thread, and then their numbers.
    #[def(
        "CreateProcess(application_name, command_line, proc_attrs, thread_attrs, inherit_handles, creation_flags, env_mapping, current_directory, startup_info, /)"
    )]
    #[expect(clippy::too_many_arguments, reason = "Python's function has them")]
    fn create(
        program: &Value,
        line: &Value,
        _: &Value,
        _: &Value,
        inherits: bool,
        Word(flags): Word,
        environment: &Value,
        folder: &Value,
        info: &Value,
    ) -> PyResult<Obj<Tuple>> {
        audit("_winapi.CreateProcess", &[program.clone(), line.clone(), folder.clone()])?;
        let command = Command {
            paths: argument(program, 1)?.into_iter().collect(),
            arguments: argument(line, 2)?.into_iter().collect(),
            variables: (!environment.is_none()).then(|| variables(environment)).transpose()?,
            folder: argument(folder, 8)?,
        };
        let (startup, command) = (startup(info)?, command.prepare()?);
        let text = |native: Option<&CString>| native.map(|native| whole_text(native.as_bytes())).transpose();
        let plan = Plan {
            program: text(command.paths.first())?,
            command_line: text(command.arguments.first())?,
            folder: text(command.folder.as_ref())?,
            variables: command.variables.map(sorted).transpose()?,
            inherits,
            flags,
            startup,
        };
        let child = attempt(|| children::start(&plan))?;
        Ok(Tuple::of([
            child.process.into(),
            child.thread.into(),
            child.process_number.into(),
            child.thread_number.into(),
        ]))
    }

    /// A handle that means this process.
    #[def("GetCurrentProcess()")]
    fn own() -> Raw {
        children::own()
    }

    /// A handle of the process that has this number.
    #[def("OpenProcess(desired_access, inherit_handle, process_id, /)")]
    fn open(Word(access): Word, inherits: bool, Word(number): Word) -> PyResult<Raw> {
        audit("_winapi.OpenProcess", &[number.into(), access.into()])?;
        children::open(access, inherits, number).map_err(failure)
    }

    /// The status with which a process ended, or STILL_ACTIVE.
    #[def("GetExitCodeProcess(process, /)")]
    fn exit_status(process: Raw) -> PyResult<u32> {
        children::exit_status(process).map_err(failure)
    }

    /// Ends a process at once.
    #[def("TerminateProcess(handle, exit_code, /)")]
    fn terminate(process: Raw, Word(status): Word) -> PyResult<()> {
        audit("_winapi.TerminateProcess", &[process.into(), status.into()])?;
        attempt(|| children::terminate(process, status))
    }

    /// Ends this process at once.
    #[def("ExitProcess(ExitCode, /)")]
    fn exit(Word(status): Word) {
        ophid_runtime::process::last_words();
        os::process::exit(status.cast_signed())
    }
}
