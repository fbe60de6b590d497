//! Starts, watches and ends other processes.

use std::io;
use std::ptr::{null, null_mut};

use ophid_runtime::os::windows::succeeded;
use windows_sys::Win32::Foundation::HANDLE;
use windows_sys::Win32::System::Threading::{self as system, PROCESS_INFORMATION, STARTUPINFOEXW, STARTUPINFOW};

use super::handles::{Raw, made};
use super::wide::{Wide, or_null};

/// Everything about a process that is to start.
pub struct Plan {
    pub program: Option<Wide>,
    pub command_line: Option<Wide>,
    /// Each as `NAME=VALUE`, in the order of their names. `None` stands for this process's own.
    pub variables: Option<Vec<Wide>>,
    pub folder: Option<Wide>,
    pub inherits: bool,
    pub flags: u32,
    pub startup: Startup,
}

#[derive(Default)]
pub struct Startup {
    pub flags: u32,
    pub window: u16,
    pub streams: [Raw; 3],
    /// If there are any, only these are inherited.
    pub inherited: Vec<Raw>,
}

pub struct Child {
    pub process: Raw,
    pub thread: Raw,
    pub process_number: u32,
    pub thread_number: u32,
}

/// A list of attributes whose only one names the handles to inherit.
struct Attributes<'a> {
    storage: Vec<usize>,
    _handles: &'a [HANDLE],
}

impl<'a> Attributes<'a> {
    fn new(handles: &'a [HANDLE]) -> io::Result<Self> {
        let (mut size, attribute) = (0, system::PROC_THREAD_ATTRIBUTE_HANDLE_LIST as usize);
        // SAFETY: the storage has the size that the first call asks for, and the list cannot outlive the handles.
        unsafe {
            system::InitializeProcThreadAttributeList(null_mut(), 1, 0, &mut size);
            let mut storage = vec![0usize; size.div_ceil(size_of::<usize>())];
            succeeded(system::InitializeProcThreadAttributeList(storage.as_mut_ptr().cast(), 1, 0, &mut size))?;
            let mut attributes = Attributes { storage, _handles: handles };
            let (list, value, size) = (attributes.get(), handles.as_ptr().cast(), size_of_val(handles));
            succeeded(system::UpdateProcThreadAttribute(list, 0, attribute, value, size, null_mut(), null()))?;
            Ok(attributes)
        }
    }

    fn get(&mut self) -> system::LPPROC_THREAD_ATTRIBUTE_LIST {
        self.storage.as_mut_ptr().cast()
    }
}

impl Drop for Attributes<'_> {
    fn drop(&mut self) {
        // SAFETY: the list was initialised, and is not used again.
        unsafe { system::DeleteProcThreadAttributeList(self.get()) };
    }
}

fn ended(text: &Wide) -> impl Iterator<Item = u16> {
    text.units().iter().copied().chain([0])
}

pub fn start(plan: &Plan) -> io::Result<Child> {
    let inherited: Vec<_> = plan.startup.inherited.iter().map(|handle| handle.get()).collect();
    let mut attributes = (!inherited.is_empty()).then(|| Attributes::new(&inherited)).transpose()?;
    let [input, output, errors] = plan.startup.streams.map(Raw::get);
    let startup = STARTUPINFOEXW {
        StartupInfo: STARTUPINFOW {
            cb: size_of::<STARTUPINFOEXW>() as u32,
            dwFlags: plan.startup.flags,
            wShowWindow: plan.startup.window,
            hStdInput: input,
            hStdOutput: output,
            hStdError: errors,
            ..STARTUPINFOW::default()
        },
        lpAttributeList: attributes.as_mut().map_or(null_mut(), Attributes::get),
    };
    // The system writes to the command line.
    let mut line: Option<Vec<u16>> = plan.command_line.as_ref().map(|line| ended(line).collect());
    let block: Option<Vec<u16>> = plan.variables.as_ref().map(|all| all.iter().flat_map(ended).chain([0, 0]).collect());
    let mut child = PROCESS_INFORMATION::default();
    // SAFETY: every text ends in a zero, and everything outlives the call.
    succeeded(unsafe {
        system::CreateProcessW(
            or_null(plan.program.as_ref()),
            line.as_mut().map_or(null_mut(), Vec::as_mut_ptr),
            null(),
            null(),
            plan.inherits.into(),
            plan.flags | system::EXTENDED_STARTUPINFO_PRESENT | system::CREATE_UNICODE_ENVIRONMENT,
            block.as_ref().map_or(null(), |block| block.as_ptr().cast()),
            or_null(plan.folder.as_ref()),
            (&raw const startup).cast(),
            &mut child,
        )
    })?;
    let (process, thread) = (Raw(child.hProcess as usize), Raw(child.hThread as usize));
    Ok(Child { process, thread, process_number: child.dwProcessId, thread_number: child.dwThreadId })
}

/// A handle that means this process, and needs no closing.
pub fn own() -> Raw {
    // SAFETY: no memory is involved.
    Raw(unsafe { system::GetCurrentProcess() } as usize)
}

pub fn open(access: u32, inherits: bool, number: u32) -> io::Result<Raw> {
    // SAFETY: no memory is involved.
    made(unsafe { system::OpenProcess(access, inherits.into(), number) })
}

pub fn exit_status(process: Raw) -> io::Result<u32> {
    let mut status = 0;
    // SAFETY: the number outlives the call.
    succeeded(unsafe { system::GetExitCodeProcess(process.get(), &mut status) }).map(|()| status)
}

pub fn terminate(process: Raw, status: u32) -> io::Result<()> {
    // SAFETY: no memory is involved.
    succeeded(unsafe { system::TerminateProcess(process.get(), status) })
}
