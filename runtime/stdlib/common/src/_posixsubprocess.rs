//! `_posixsubprocess`: starts a program for `subprocess`, with no Python code between the fork and the exec.

use std::ffi::{CString, c_int};
use std::io::{self, Write};

use ophid_runtime::modules::NativeModule;
use ophid_runtime::os::command::Command;
use ophid_runtime::os::signal::{self, Disposition};
use ophid_runtime::os::{failure, file, relaunch};
use ophid_runtime::prelude::*;

use crate::os::calls;
use crate::os::files::{self, Control};
use crate::os::process::{self, TextArray};
use crate::system::{self, Int};

pub static MODULE: NativeModule = NativeModule {
    name: "_posixsubprocess",
    doc: "Starts programs. Use it through subprocess.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |_| Ok(()),
};

/// Everything that the child needs, made beforehand because it must not allocate. An absent descriptor is -1.
struct Child<'a> {
    /// Where to look for the program, in order.
    paths: Vec<CString>,
    arguments: TextArray,
    environment: Option<TextArray>,
    /// The environment is this process's own, with the mark of a start of the executable.
    is_only_marked: bool,
    folder: Option<CString>,
    /// What become its input, output and error streams.
    streams: [c_int; 3],
    parents_ends: [c_int; 4],
    /// Takes the reason for a failure to the parent.
    report: c_int,
    /// In ascending order.
    kept: Vec<c_int>,
    closes_others: bool,
    restores_signals: bool,
    starts_session: bool,
    process_group: c_int,
    groups: Option<Vec<u32>>,
    group: Option<u32>,
    user: Option<u32>,
    mask: c_int,
    hook: Option<&'a Value>,
}

impl Child<'_> {
    fn connect_streams(&self) -> io::Result<()> {
        let mut kept = self.kept.iter().filter(|file| **file != self.report);
        kept.try_for_each(|file| files::set_inheritable(*file, true))?;
        self.parents_ends.into_iter().filter(|end| *end != -1).try_for_each(file::close)?;
        let mut streams = self.streams;
        // A source that an earlier stream would overwrite moves out of the way first.
        for (target, source) in (0..).zip(&mut streams) {
            if (0..target).contains(source) {
                *source = files::control(*source, Control::Duplicate, 3)?;
            }
        }
        for (target, source) in (0..).zip(streams).filter(|(_, source)| *source != -1) {
            calls::dup2(source, target)?;
            files::set_inheritable(target, true)?;
        }
        Ok(())
    }

    fn take_identity(&self) -> io::Result<()> {
        if self.mask >= 0 {
            calls::umask(self.mask as _)?;
        }
        for number in [libc::SIGPIPE, libc::SIGXFSZ].into_iter().filter(|_| self.restores_signals) {
            signal::set_disposition(number, Disposition::Default)?;
        }
        self.starts_session.then(calls::setsid).transpose()?;
        (self.process_group >= 0).then(|| calls::setpgid(0, self.process_group)).transpose()?;
        self.groups.as_deref().map(process::set_groups).transpose()?;
        self.group.map(|group| calls::setregid(group, group)).transpose()?;
        self.user.map(|user| calls::setreuid(user, user)).transpose().map(drop)
    }

    /// Returns only if it fails. The text tells the parent at which step.
    fn execute(&self) -> Result<(), (Option<io::Error>, &'static str)> {
        self.connect_streams().map_err(|error| (Some(error), "noexec"))?;
        self.folder.as_deref().map(calls::chdir).transpose().map_err(|error| (Some(error), "noexec:chdir"))?;
        self.take_identity().map_err(|error| (Some(error), "noexec"))?;
        if self.hook.is_some_and(|hook| ops::call(hook, []).is_err()) {
            return Err((None, "Exception occurred in preexec_fn."));
        }
        // The hook may have changed the variables, and has shown that this process may allocate.
        let renew = || TextArray::from([relaunch::own_environment(), Vec::from_iter(relaunch::mark())].concat());
        let renewed = (self.hook.is_some() && self.is_only_marked).then(renew);
        let environment = renewed.as_ref().or(self.environment.as_ref());
        if self.closes_others {
            let mut first = 3;
            for kept in self.kept.iter().filter(|kept| **kept >= 3) {
                files::close_range(first, kept - 1);
                first = kept.saturating_add(1);
            }
            files::close_range(first, c_int::MAX);
        }
        let is_absence = |error: &io::Error| matches!(error.raw_os_error(), Some(libc::ENOENT | libc::ENOTDIR));
        let errors = self.paths.iter().map(|path| process::execute(path, &self.arguments, environment));
        Err((errors.reduce(|first, later| if is_absence(&first) { later } else { first }), ""))
    }

    fn run(&self) -> ! {
        if let Err((error, step)) = self.execute() {
            let mut message = io::Cursor::new([0; 80]);
            _ = match error.and_then(|error| error.raw_os_error()) {
                Some(code) => write!(message, "OSError:{code:X}:{step}"),
                None => write!(message, "SubprocessError:0:{step}"),
            };
            _ = file::write(self.report, &message.get_ref()[..message.position() as usize]);
        }
        process::exit_at_once(255)
    }
}

fn texts(items: &Value, convert: fn(&Value) -> PyResult<CString>) -> PyResult<Vec<CString>> {
    ops::to_vec(items)?.iter().map(convert).collect()
}

fn kept_descriptors(given: &Tuple) -> PyResult<Vec<c_int>> {
    let kept: Option<Vec<c_int>> = given.iter().map(|file| file.as_small_int()?.try_into().ok()).collect();
    kept.filter(|kept| kept.iter().all(|file| *file >= 0) && kept.is_sorted_by(|left, right| left < right))
        .ok_or_else(|| error!(ValueError, "bad value(s) in fds_to_keep"))
}

fn extra_groups(groups: &Value) -> PyResult<Vec<u32>> {
    let Some(groups) = groups.downcast::<List>() else { fail!(TypeError, "setgroups argument must be a list") };
    let number = |group| system::owner(&group, "gid").unless(&exc::OverflowError);
    groups.iter().map(|group| number(group)?.ok_or_else(|| error!(ValueError, "invalid group id"))).collect()
}

#[builtins("_posixsubprocess")]
mod functions {
    use super::*;

    /// Starts a program and gives its process's number. If it cannot run, the reason is written to errpipe_write.
    #[def("fork_exec(*args)")]
    fn fork_exec(given: &[Value]) -> PyResult<i64> {
        let [arguments, paths, closes_others, kept, folder, variables, rest @ ..] = given else {
            fail!(TypeError, "fork_exec expected 22 arguments, got {}", given.len());
        };
        let [files @ .., restores_signals, starts_session, process_group, group, groups, user, mask, hook] = rest
        else {
            fail!(TypeError, "fork_exec expected 22 arguments, got {}", given.len());
        };
        let files = files.iter().map(Int::of).collect::<PyResult<Vec<_>>>()?;
        let [input, to_input, from_output, output, from_errors, errors, from_report, report] = files[..] else {
            fail!(TypeError, "fork_exec expected 22 arguments, got {}", given.len());
        };
        let Some(kept) = kept.downcast::<Tuple>() else {
            fail!(TypeError, "fork_exec() argument 4 must be tuple, not {}", kept.type_name());
        };
        let present = |value| Some(value).filter(|value: &&Value| !value.is_none());
        if present(hook).is_some() && ophid_runtime::is_finalizing() {
            fail!(PythonFinalizationError, "preexec_fn not supported at interpreter shutdown");
        }
        let (closes_others, kept) = (ops::truth(closes_others)?, kept_descriptors(kept)?);
        if closes_others && report < 3 {
            fail!(ValueError, "errpipe_write must be >= 3");
        }
        let command = Command {
            paths: texts(paths, system::encode)?,
            arguments: present(arguments).map(|it| texts(it, system::encode)).transpose()?.unwrap_or_default(),
            variables: present(variables).map(|it| texts(it, system::encode)).transpose()?,
            folder: present(folder).map(system::encode).transpose()?,
        };
        let inherits_variables = command.variables.is_none();
        let Command { mut paths, arguments, variables, folder } = command.prepare()?;
        paths.iter_mut().for_each(|path| relaunch::keep_running_code(path, folder.as_deref()));
        let child = Child {
            is_only_marked: inherits_variables
                && variables.as_ref().and_then(|it| it.last()) == relaunch::mark().as_ref(),
            environment: variables.map(TextArray::from),
            paths,
            arguments: arguments.into(),
            folder,
            streams: [input, output, errors],
            parents_ends: [to_input, from_output, from_errors, from_report],
            report,
            kept,
            closes_others,
            restores_signals: ops::truth(restores_signals)?,
            starts_session: ops::truth(starts_session)?,
            process_group: Int::of(process_group)?,
            groups: present(groups).map(extra_groups).transpose()?,
            group: present(group).map(|group| system::owner(group, "gid")).transpose()?,
            user: present(user).map(|user| system::owner(user, "uid")).transpose()?,
            mask: Int::of(mask)?,
            hook: present(hook),
        };
        match if child.hook.is_some() { crate::posix::fork::with_hooks()? } else { calls::fork().map_err(failure)? } {
            0 => child.run(),
            process => Ok(process),
        }
    }
}
