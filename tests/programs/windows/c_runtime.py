"""Locks, maps, signals, errors and times, as the C runtime of Windows has them."""

import errno
import mmap
import msvcrt
import os
import signal
import tempfile
import time


def locks() -> None:
    with tempfile.TemporaryFile() as file:
        number = file.fileno()
        print(msvcrt.setmode(number, os.O_BINARY) == os.O_BINARY, os.get_handle_inheritable(msvcrt.get_osfhandle(number)))
        for mode in msvcrt.LK_NBLCK, msvcrt.LK_NBLCK, msvcrt.LK_UNLCK:
            try:
                print(msvcrt.locking(number, mode, 4))
            except OSError:
                print("locked already")


def maps() -> None:
    name = f"ophid test {os.getpid()}"
    with mmap.mmap(-1, 8, name) as first, mmap.mmap(-1, 8, name, mmap.ACCESS_READ) as second:
        first[:2] = b"hi"
        print(second[:3], second.size())
    with tempfile.TemporaryFile() as file, mmap.mmap(file.fileno(), 4) as grown:
        grown.write(b"abcd")
        grown.resize(6)
        print(grown[:], os.fstat(file.fileno()).st_size)


def signals() -> None:
    print(sorted(number.name for number in signal.valid_signals()))
    signal.signal(signal.SIGTERM, lambda number, frame: print("caught", number))
    signal.raise_signal(signal.SIGTERM)
    try:
        signal.signal(7, signal.SIG_IGN)
    except ValueError as error:
        print(error)


def times() -> None:
    for seconds in 0, 1_609_459_200, 1_735_603_199:
        print(time.strftime("%F %T|%D|%e|%#d|%j|%G-W%V-%u|%a %b|%%", time.gmtime(seconds)))
    for template, year in ("%Q", 2000), ("%Y", 10000):
        try:
            time.strftime(template, (year, 1, 1, 0, 0, 0, 0, 1, 0))
        except ValueError as error:
            print(error)
    print(time.get_clock_info("monotonic").implementation, time.mktime(time.localtime(10**9)))


locks()
maps()
signals()
times()
print(errno.ECONNRESET, errno.errorcode[errno.EWOULDBLOCK], errno.ENOTEMPTY, errno.WSAENOTEMPTY)
