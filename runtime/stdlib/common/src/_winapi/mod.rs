//! `_winapi`: the calls of Windows on which `subprocess`, `multiprocessing` and `shutil` are built.

mod files;
mod objects;
mod pipes;
mod processes;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use windows_sys::Win32::Storage::FileSystem as storage;
use windows_sys::Win32::System::{Console as console, Memory as memory, Pipes as piping, Threading as threading};
use windows_sys::Win32::{Foundation as foundation, Globalization as language};

use crate::os::handles::Raw;
use crate::system::{self, Constants, named};

pub static MODULE: NativeModule = NativeModule {
    name: "_winapi",
    doc: "Calls of Windows that the standard library needs.",
    functions: &[
        files::functions::MEMBERS,
        objects::functions::MEMBERS,
        pipes::functions::MEMBERS,
        processes::functions::MEMBERS,
    ],
    types: &[&pipes::OVERLAPPED],
    init,
};

const CONSTANTS: &[Constants] = &[
    {
        use foundation::*;
        named!(
            DUPLICATE_CLOSE_SOURCE DUPLICATE_SAME_ACCESS ERROR_ACCESS_DENIED ERROR_ALREADY_EXISTS ERROR_BROKEN_PIPE
            ERROR_IO_PENDING ERROR_MORE_DATA ERROR_NETNAME_DELETED ERROR_NO_DATA ERROR_NO_SYSTEM_RESOURCES
            ERROR_OPERATION_ABORTED ERROR_PIPE_BUSY ERROR_PIPE_CONNECTED ERROR_PRIVILEGE_NOT_HELD ERROR_SEM_TIMEOUT
            GENERIC_READ GENERIC_WRITE STILL_ACTIVE WAIT_ABANDONED_0 WAIT_OBJECT_0 WAIT_TIMEOUT
        )
    },
    {
        use storage::*;
        named!(
            COPYFILE2_CALLBACK_CHUNK_FINISHED COPYFILE2_CALLBACK_CHUNK_STARTED COPYFILE2_CALLBACK_ERROR
            COPYFILE2_CALLBACK_POLL_CONTINUE COPYFILE2_CALLBACK_STREAM_FINISHED COPYFILE2_CALLBACK_STREAM_STARTED
            COPYFILE2_PROGRESS_CANCEL COPYFILE2_PROGRESS_CONTINUE COPYFILE2_PROGRESS_PAUSE COPYFILE2_PROGRESS_QUIET
            COPYFILE2_PROGRESS_STOP COPY_FILE_ALLOW_DECRYPTED_DESTINATION COPY_FILE_COPY_SYMLINK COPY_FILE_DIRECTORY
            COPY_FILE_FAIL_IF_EXISTS COPY_FILE_NO_BUFFERING COPY_FILE_NO_OFFLOAD COPY_FILE_OPEN_SOURCE_FOR_WRITE
            COPY_FILE_REQUEST_COMPRESSED_TRAFFIC COPY_FILE_REQUEST_SECURITY_PRIVILEGES COPY_FILE_RESTARTABLE
            COPY_FILE_RESUME_FROM_PAUSE FILE_FLAG_FIRST_PIPE_INSTANCE FILE_FLAG_OVERLAPPED FILE_GENERIC_READ
            FILE_GENERIC_WRITE FILE_TYPE_CHAR FILE_TYPE_DISK FILE_TYPE_PIPE FILE_TYPE_REMOTE FILE_TYPE_UNKNOWN
            OPEN_EXISTING PIPE_ACCESS_DUPLEX PIPE_ACCESS_INBOUND SYNCHRONIZE
        )
    },
    {
        use memory::*;
        named!(
            FILE_MAP_ALL_ACCESS FILE_MAP_COPY FILE_MAP_EXECUTE FILE_MAP_READ FILE_MAP_WRITE MEM_COMMIT MEM_FREE
            MEM_IMAGE MEM_MAPPED MEM_PRIVATE MEM_RESERVE PAGE_EXECUTE PAGE_EXECUTE_READ PAGE_EXECUTE_READWRITE
            PAGE_EXECUTE_WRITECOPY PAGE_GUARD PAGE_NOACCESS PAGE_NOCACHE PAGE_READONLY PAGE_READWRITE PAGE_WRITECOMBINE
            PAGE_WRITECOPY SEC_COMMIT SEC_IMAGE SEC_LARGE_PAGES SEC_NOCACHE SEC_RESERVE SEC_WRITECOMBINE
        )
    },
    {
        use threading::*;
        named!(
            ABOVE_NORMAL_PRIORITY_CLASS BELOW_NORMAL_PRIORITY_CLASS CREATE_BREAKAWAY_FROM_JOB CREATE_DEFAULT_ERROR_MODE
            CREATE_NEW_CONSOLE CREATE_NEW_PROCESS_GROUP CREATE_NO_WINDOW DETACHED_PROCESS HIGH_PRIORITY_CLASS
            IDLE_PRIORITY_CLASS INFINITE NORMAL_PRIORITY_CLASS PROCESS_ALL_ACCESS PROCESS_DUP_HANDLE
            REALTIME_PRIORITY_CLASS STARTF_FORCEOFFFEEDBACK STARTF_FORCEONFEEDBACK STARTF_PREVENTPINNING
            STARTF_RUNFULLSCREEN STARTF_TITLEISAPPID STARTF_TITLEISLINKNAME STARTF_UNTRUSTEDSOURCE STARTF_USECOUNTCHARS
            STARTF_USEFILLATTRIBUTE STARTF_USEHOTKEY STARTF_USEPOSITION STARTF_USESHOWWINDOW STARTF_USESIZE
            STARTF_USESTDHANDLES
        )
    },
    {
        use piping::*;
        named!(NMPWAIT_WAIT_FOREVER PIPE_READMODE_MESSAGE PIPE_TYPE_MESSAGE PIPE_UNLIMITED_INSTANCES PIPE_WAIT)
    },
    {
        use console::*;
        named!(STD_ERROR_HANDLE STD_INPUT_HANDLE STD_OUTPUT_HANDLE)
    },
    {
        use language::*;
        named!(
            LCMAP_FULLWIDTH LCMAP_HALFWIDTH LCMAP_HIRAGANA LCMAP_KATAKANA LCMAP_LINGUISTIC_CASING LCMAP_LOWERCASE
            LCMAP_SIMPLIFIED_CHINESE LCMAP_TITLECASE LCMAP_TRADITIONAL_CHINESE LCMAP_UPPERCASE
        )
    },
    ("NULL SW_HIDE LOCALE_NAME_MAX_LENGTH", &[0, 0, 85]),
];

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    system::define(globals, system::each_constant(CONSTANTS));
    let others = [
        ("INVALID_HANDLE_VALUE", Raw::INVALID.into()),
        ("LOCALE_NAME_INVARIANT", "".into()),
        ("LOCALE_NAME_SYSTEM_DEFAULT", "!x-sys-default-locale".into()),
        ("LOCALE_NAME_USER_DEFAULT", Value::NONE),
    ];
    others.into_iter().try_for_each(|(name, value)| globals.insert(&name.into(), value))
}

/// The address of security attributes, which must be null.
struct DefaultSecurity;

impl FromArg<'_> for DefaultSecurity {
    fn from_arg(value: &Value, _: Place) -> PyResult<Self> {
        if Raw::of(value)?.0 != 0 {
            fail!(NotImplementedError, "security attributes other than NULL are not supported");
        }
        Ok(DefaultSecurity)
    }
}
