//! The `errno` module: the system's error numbers by name.

use ophid_runtime::modules::NativeModule;
use ophid_runtime::prelude::*;
use ophid_runtime::types::str::intern;

pub static MODULE: NativeModule =
    NativeModule { name: "errno", doc: "The system's error numbers.", functions: &[], types: &[], init };

/// The names as one text, which costs no relocations, and their numbers.
macro_rules! numbers {
    ($($name:ident)*) => {
        (concat!($(stringify!($name), " "),*), &[$(libc::$name),*])
    };
}

/// Of two names for one number, the later is the one in `errorcode`.
const TABLES: &[(&str, &[i32])] = &[
    numbers!(
        E2BIG EACCES EADDRINUSE EADDRNOTAVAIL EAFNOSUPPORT EWOULDBLOCK EAGAIN EALREADY EBADF EBADMSG EBUSY ECANCELED
        ECHILD ECONNABORTED ECONNREFUSED ECONNRESET EDEADLK EDESTADDRREQ EDOM EDQUOT EEXIST EFAULT EFBIG EHOSTDOWN
        EHOSTUNREACH EIDRM EILSEQ EINPROGRESS EINTR EINVAL EIO EISCONN EISDIR ELOOP EMFILE EMLINK EMSGSIZE EMULTIHOP
        ENAMETOOLONG ENETDOWN ENETRESET ENETUNREACH ENFILE ENOBUFS ENODATA ENODEV ENOENT ENOEXEC ENOLCK ENOLINK ENOMEM
        ENOMSG ENOPROTOOPT ENOSPC ENOSR ENOSTR ENOSYS ENOTBLK ENOTCONN ENOTDIR ENOTEMPTY ENOTRECOVERABLE ENOTSOCK
        EOPNOTSUPP ENOTSUP ENOTTY ENXIO EOVERFLOW EOWNERDEAD EPERM EPFNOSUPPORT EPIPE EPROTO EPROTONOSUPPORT EPROTOTYPE
        ERANGE EREMOTE EROFS ESHUTDOWN ESOCKTNOSUPPORT ESPIPE ESRCH ESTALE ETIME ETIMEDOUT ETOOMANYREFS ETXTBSY EUSERS
        EXDEV
    ),
    #[cfg(target_os = "linux")]
    numbers!(
        EADV EBADE EBADFD EBADR EBADRQC EBADSLT EBFONT ECHRNG ECOMM EDEADLOCK EDOTDOT EHWPOISON EISNAM EKEYEXPIRED
        EKEYREJECTED EKEYREVOKED EL2HLT EL2NSYNC EL3HLT EL3RST ELIBACC ELIBBAD ELIBEXEC ELIBMAX ELIBSCN ELNRNG
        EMEDIUMTYPE ENAVAIL ENOANO ENOCSI ENOKEY ENOMEDIUM ENONET ENOPKG ENOTNAM ENOTUNIQ EREMCHG EREMOTEIO ERESTART
        ERFKILL ESRMNT ESTRPIPE EUCLEAN EUNATCH EXFULL
    ),
];

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    let names = Dict::new();
    for (name, number) in TABLES.iter().flat_map(|(names, numbers)| names.split(' ').zip(*numbers)) {
        let (name, number) = (intern::text(name), Value::from(*number));
        names.insert(&number, name.to_value())?;
        globals.set_name(&name, number);
    }
    globals.set_name(name!("errorcode"), names.into());
    Ok(())
}
