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
#[cfg(unix)]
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
    #[cfg(target_os = "macos")]
    numbers!(
        EAUTH EBADARCH EBADEXEC EBADMACHO EBADRPC EDEVERR EFTYPE ENEEDAUTH ENOATTR ENOPOLICY EPROCLIM EPROCUNAVAIL
        EPROGMISMATCH EPROGUNAVAIL EPWROFF EQFULL ERPCMISMATCH ESHLIBVERS
    ),
];

#[cfg(windows)]
const TABLES: &[(&str, &[i32])] = &[numbers!(
    E2BIG EACCES EAGAIN EBADF EBADMSG EBUSY ECANCELED ECHILD EDEADLK EDEADLOCK EDOM EEXIST EFAULT EFBIG EIDRM EILSEQ
    EINTR EINVAL EIO EISDIR EMFILE EMLINK ENAMETOOLONG ENFILE ENODATA ENODEV ENOENT ENOEXEC ENOLCK ENOLINK ENOMEM
    ENOMSG ENOSPC ENOSR ENOSTR ENOSYS ENOTDIR ENOTEMPTY ENOTRECOVERABLE ENOTSUP ENOTTY ENXIO EOVERFLOW EOWNERDEAD EPERM
    EPIPE EPROTO ERANGE EROFS ESPIPE ESRCH ETIME ETXTBSY EXDEV
)];

/// The errors of Windows Sockets, without `WSA`, in runs that each start at a number.
#[cfg(windows)]
const OF_SOCKETS: &[(i32, &str)] = &[
    (10000, "BASEERR"),
    (10004, "EINTR"),
    (10009, "EBADF"),
    (10013, "EACCES EFAULT"),
    (10022, "EINVAL"),
    (10024, "EMFILE"),
    (
        10035,
        "EWOULDBLOCK EINPROGRESS EALREADY ENOTSOCK EDESTADDRREQ EMSGSIZE EPROTOTYPE ENOPROTOOPT EPROTONOSUPPORT \
        ESOCKTNOSUPPORT EOPNOTSUPP EPFNOSUPPORT EAFNOSUPPORT EADDRINUSE EADDRNOTAVAIL ENETDOWN ENETUNREACH ENETRESET \
        ECONNABORTED ECONNRESET ENOBUFS EISCONN ENOTCONN ESHUTDOWN ETOOMANYREFS ETIMEDOUT ECONNREFUSED ELOOP \
        ENAMETOOLONG EHOSTDOWN EHOSTUNREACH ENOTEMPTY EPROCLIM EUSERS EDQUOT ESTALE EREMOTE",
    ),
    (10091, "SYSNOTREADY VERNOTSUPPORTED NOTINITIALISED"),
    (10101, "EDISCON"),
];

fn init(globals: &Obj<Dict>) -> PyResult<()> {
    let names = Dict::new();
    for (name, number) in TABLES.iter().flat_map(|(names, numbers)| names.split(' ').zip(*numbers)) {
        let (name, number) = (intern::text(name), Value::from(*number));
        names.insert(&number, name.to_value())?;
        globals.set_name(&name, number);
    }
    #[cfg(windows)]
    for (name, number) in OF_SOCKETS.iter().flat_map(|(first, names)| names.split(' ').zip(*first..)) {
        let (long, short) = (intern::text(&format!("WSA{name}")), intern::text(name));
        names.insert(&number.into(), long.to_value())?;
        globals.set_name(&long, number.into());
        // A name of Unix that the C runtime has no use for stands for the error of a socket.
        if (10035..=10071).contains(&number) && name != "EPROCLIM" && globals.get_name(&short).is_none() {
            globals.set_name(&short, number.into());
        }
    }
    globals.set_name(name!("errorcode"), names.into());
    Ok(())
}
