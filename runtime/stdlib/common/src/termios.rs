//! `termios`: the settings of terminals.

use std::io;

use ophid_runtime::modules::NativeModule;
use ophid_runtime::os;
use ophid_runtime::prelude::*;
use ophid_runtime::types::bytes::Bytes;
use ophid_runtime::types::int::IntRef;

use crate::error_class::ErrorClass;
use crate::os::calls::{self, Plain};
use crate::os::{files, process};
use crate::system::{self, Constants, File, Int, constants};

pub static MODULE: NativeModule = NativeModule {
    name: "termios",
    doc: "The settings of terminals.",
    functions: &[functions::MEMBERS],
    types: &[],
    init: |globals| {
        system::define(globals, system::each_constant(CONSTANTS));
        ERROR.add_to(globals)
    },
};

static ERROR: ErrorClass = ErrorClass::new("termios", "error", &exc::Exception);

const CONSTANTS: &[Constants] = &[
    constants!(
        B0 B50 B75 B110 B134 B150 B200 B300 B600 B1200 B1800 B2400 B4800 B9600 B19200 B38400 B57600 B115200 B230400
        BRKINT BS0 BS1 BSDLY CLOCAL CR0 CR1 CR2 CR3 CRDLY CREAD CRTSCTS CS5 CS6 CS7 CS8 CSIZE CSTOPB ECHO ECHOCTL ECHOE
        ECHOK ECHOKE ECHONL ECHOPRT FF0 FF1 FFDLY FIOCLEX FIONBIO FIONCLEX FIONREAD FLUSHO HUPCL ICANON ICRNL IEXTEN
        IGNBRK IGNCR IGNPAR IMAXBEL INLCR INPCK ISIG ISTRIP IXANY IXOFF IXON NCCS NL0 NL1 NLDLY NOFLSH OCRNL OFDEL OFILL
        ONLCR ONLRET ONOCR OPOST PARENB PARMRK PARODD PENDIN TAB0 TAB1 TAB2 TAB3 TABDLY TCIFLUSH TCIOFF TCIOFLUSH TCION
        TCOFLUSH TCOOFF TCOON TCSADRAIN TCSAFLUSH TCSANOW TIOCEXCL TIOCGPGRP TIOCGWINSZ TIOCMBIC TIOCMBIS TIOCMGET
        TIOCMSET TIOCM_CAR TIOCM_CD TIOCM_CTS TIOCM_DSR TIOCM_DTR TIOCM_LE TIOCM_RI TIOCM_RNG TIOCM_RTS TIOCNOTTY
        TIOCNXCL TIOCOUTQ TIOCPKT TIOCSCTTY TIOCSPGRP TIOCSTI TIOCSWINSZ TOSTOP VDISCARD VEOF VEOL VEOL2 VERASE VINTR
        VKILL VLNEXT VMIN VQUIT VREPRINT VSTART VSTOP VSUSP VT0 VT1 VTDLY VTIME VWERASE
    ),
    #[cfg(target_os = "linux")]
    constants!(
        B460800 B500000 B576000 B921600 B1000000 B1152000 B1500000 B2000000 B2500000 B3000000 B3500000 B4000000 CBAUD
        CBAUDEX OLCUC TCFLSH TCGETS TCSBRK TCSETS TCXONC TIOCINQ XTABS
    ),
];

fn attempt<T>(call: impl FnMut() -> io::Result<T> + Send) -> PyResult<T> {
    os::blocking(call)?.map_err(|error| {
        let code = error.raw_os_error().unwrap_or(0);
        ERROR.raise_with(&[code.into(), String::from_utf8_lossy(&process::describe_error(code)).as_ref().into()])
    })
}

fn settings(file: i32) -> PyResult<libc::termios> {
    let mut settings = libc::termios::zeroed();
    attempt(|| calls::tcgetattr(file, &mut settings)).map(|_| settings)
}

fn list_of(list: &Value, length: usize) -> Option<Vec<Value>> {
    list.downcast::<List>().map(|list| list.to_vec()).filter(|items| items.len() == length)
}

#[builtins("termios")]
mod functions {
    use super::*;

    /// A terminal's settings: [iflag, oflag, cflag, lflag, ispeed, ospeed, cc].
    #[def("tcgetattr(fd, /)")]
    fn tcgetattr(File(file): File) -> PyResult<Vec<Value>> {
        let settings = settings(file)?;
        let mut characters: Vec<Value> = settings.c_cc.iter().map(|byte| Bytes::from_slice(&[*byte]).into()).collect();
        for count in [libc::VMIN, libc::VTIME].into_iter().filter(|_| settings.c_lflag & libc::ICANON == 0) {
            characters[count] = i32::from(settings.c_cc[count]).into();
        }
        let flags = [settings.c_iflag, settings.c_oflag, settings.c_cflag, settings.c_lflag].map(Value::from);
        let speeds = [calls::cfgetispeed(&settings), calls::cfgetospeed(&settings)].map(|speed| speed.ok().into());
        Ok(flags.into_iter().chain(speeds).chain([characters.into()]).collect())
    }

    /// Changes a terminal's settings, which are as tcgetattr gives them.
    #[def("tcsetattr(fd, when, attributes, /)")]
    fn tcsetattr(File(file): File, Int(when): Int, attributes: &Value) -> PyResult<()> {
        let Some(items) = list_of(attributes, 7) else { fail!(TypeError, "tcsetattr, arg 3: must be 7 element list") };
        let mut new = settings(file)?;
        let numbers = items[..6].iter().map(ops::to_i64).collect::<PyResult<Vec<_>>>()?;
        [new.c_iflag, new.c_oflag, new.c_cflag, new.c_lflag] = [0, 1, 2, 3].map(|index| numbers[index] as _);
        let Some(characters) = list_of(&items[6], libc::NCCS) else {
            fail!(TypeError, "tcsetattr: attributes[6] must be {} element list", libc::NCCS);
        };
        for (byte, character) in new.c_cc.iter_mut().zip(&characters) {
            *byte = match character.downcast::<Bytes>().map(|bytes| bytes.as_slice()) {
                Some([byte]) => *byte,
                _ if IntRef::of(character).is_some() => ops::to_i64(character)? as u8,
                _ => fail!(TypeError, "tcsetattr: elements of attributes must be characters or integers"),
            };
        }
        attempt(|| {
            calls::cfsetispeed(&mut new, numbers[4] as _)?;
            calls::cfsetospeed(&mut new, numbers[5] as _)?;
            calls::tcsetattr(file, when, &new).map(drop)
        })
    }

    /// Sends a break.
    #[def("tcsendbreak(fd, duration, /)")]
    fn tcsendbreak(File(file): File, Int(duration): Int) -> PyResult<()> {
        attempt(|| calls::tcsendbreak(file, duration).map(drop))
    }

    /// Waits until all output has been sent.
    #[def("tcdrain(fd, /)")]
    fn tcdrain(File(file): File) -> PyResult<()> {
        attempt(|| calls::tcdrain(file).map(drop))
    }

    /// Discards input or output that is waiting.
    #[def("tcflush(fd, queue, /)")]
    fn tcflush(File(file): File, Int(queue): Int) -> PyResult<()> {
        attempt(|| calls::tcflush(file, queue).map(drop))
    }

    /// Suspends or resumes input or output.
    #[def("tcflow(fd, action, /)")]
    fn tcflow(File(file): File, Int(action): Int) -> PyResult<()> {
        attempt(|| calls::tcflow(file, action).map(drop))
    }

    /// The rows and the columns of a terminal.
    #[def("tcgetwinsize(fd, /)")]
    fn tcgetwinsize(File(file): File) -> PyResult<(i32, i32)> {
        attempt(|| files::window_size(file)).map(|size| (size.ws_row.into(), size.ws_col.into()))
    }

    /// Sets the rows and the columns of a terminal.
    #[def("tcsetwinsize(fd, winsize, /)")]
    fn tcsetwinsize(File(file): File, size: &Value) -> PyResult<()> {
        let [rows, columns] = &ops::to_vec(size).unless(&exc::TypeError)?.unwrap_or_default()[..] else {
            fail!(TypeError, "tcsetwinsize, arg 2: must be a two-item sequence");
        };
        let count = |count| {
            u16::try_from(ops::to_i64(count)?).map_err(|_| error!(OverflowError, "winsize value(s) out of range."))
        };
        let (ws_row, ws_col) = (count(rows)?, count(columns)?);
        attempt(|| {
            files::set_window_size(file, &libc::winsize { ws_row, ws_col, ..files::window_size(file)? }).map(drop)
        })
    }
}
