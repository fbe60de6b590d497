//! Calls and callbacks in the one convention of Windows on x86-64, which is simple enough to do without libffi.
//!
//! Each argument is one word. The first four are in registers, which are others for floats. A value whose size is not
//! 1, 2, 4 or 8 goes by its address, and such a result through a hidden first argument.

use std::arch::global_asm;
use std::ptr::null;

use ophid_runtime::exec::{foreign_threads, lock};
use ophid_runtime::os::{failure, windows};
use windows_sys::Win32::System::Memory::{
    MEM_COMMIT, MEM_RELEASE, MEM_RESERVE, PAGE_EXECUTE_READ, PAGE_READWRITE, VirtualAlloc, VirtualFree, VirtualProtect,
};

use crate::function::callback::Callback;
use crate::function::passing::Passing;
use crate::function::signature::Manner;
use crate::prelude::*;
use crate::raw::{self, errno};

const _: () = assert!(cfg!(target_arch = "x86_64"), "ctypes knows the calling convention of Windows only on x86-64");

const REGISTERS: usize = 4;

global_asm!(
    ".globl ophid_call_words",
    ".seh_proc ophid_call_words",
    "ophid_call_words:",
    "push rbp",
    ".seh_pushreg rbp",
    "push r9",
    ".seh_stackalloc 8",
    "push r9",
    ".seh_stackalloc 8",
    "mov rbp, rsp",
    ".seh_setframe rbp, 0",
    ".seh_endprologue",
    "mov rax, rcx",
    "2: push qword ptr [rdx + r8 * 8 - 8]",
    "dec r8",
    "jnz 2b",
    "mov rcx, [rsp]",
    "mov rdx, [rsp + 8]",
    "mov r8, [rsp + 16]",
    "mov r9, [rsp + 24]",
    "movq xmm0, rcx",
    "movq xmm1, rdx",
    "movq xmm2, r8",
    "movq xmm3, r9",
    "call rax",
    "mov rcx, [rbp]",
    "mov [rcx], rax",
    "movq qword ptr [rcx + 8], xmm0",
    "lea rsp, [rbp + 16]",
    "pop rbp",
    "ret",
    ".seh_endproc",
    ".globl ophid_receive_words",
    ".seh_proc ophid_receive_words",
    "ophid_receive_words:",
    "sub rsp, 72",
    ".seh_stackalloc 72",
    ".seh_endprologue",
    // The caller has left room for these, just below its other arguments.
    "mov [rsp + 80], rcx",
    "mov [rsp + 88], rdx",
    "mov [rsp + 96], r8",
    "mov [rsp + 104], r9",
    "movq qword ptr [rsp + 32], xmm0",
    "movq qword ptr [rsp + 40], xmm1",
    "movq qword ptr [rsp + 48], xmm2",
    "movq qword ptr [rsp + 56], xmm3",
    "mov rcx, r10",
    "lea rdx, [rsp + 80]",
    "lea r8, [rsp + 32]",
    "call {enter}",
    "movq xmm0, rax",
    "add rsp, 72",
    "ret",
    ".seh_endproc",
    enter = sym enter,
);

unsafe extern "C" {
    /// `count` is even and at least four. The results are the integer register and that for floats.
    fn ophid_call_words(function: usize, words: *const usize, count: usize, results: &mut [u64; 2]);
    /// Takes the address of a `Target` in `r10`.
    fn ophid_receive_words();
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Carrier {
    Integer,
    Float,
    Address,
}

impl Carrier {
    fn of(passing: &Passing) -> Carrier {
        match passing {
            Passing::Scalar(Code::Float | Code::Double | Code::LongDouble) => Carrier::Float,
            _ if matches!(passing.size(), 0 | 1 | 2 | 4 | 8) => Carrier::Integer,
            _ => Carrier::Address,
        }
    }
}

pub struct Interface {
    result: Carrier,
    parameters: Vec<Carrier>,
}

impl Interface {
    /// A float goes into both of its registers, so a variadic function is like any other.
    pub fn new<'a>(
        result: &Passing,
        parameters: impl ExactSizeIterator<Item = &'a Passing>,
        _fixed: Option<usize>,
    ) -> PyResult<Interface> {
        Ok(Interface { result: Carrier::of(result), parameters: parameters.map(Carrier::of).collect() })
    }

    /// `arguments` are where a copy of each value lies. Each of them, and `result`, has room for at least a word.
    pub fn call(&mut self, function: Address, arguments: &mut [Address], result: Address, manner: Manner) {
        let word =
            |(carrier, place): (&Carrier, &Address)| if *carrier == Carrier::Address { *place } else { place.follow() };
        let hidden = (self.result == Carrier::Address).then_some(result);
        let given = hidden.into_iter().chain(self.parameters.iter().zip(&*arguments).map(word));
        let mut words: Vec<_> = given.map(|word| word.0).collect();
        words.resize(words.len().max(REGISTERS).next_multiple_of(2), 0);
        let mut results = [0; 2];
        // SAFETY: the program vouches that the function has this prototype.
        let call = || unsafe { ophid_call_words(function.0, words.as_ptr(), words.len(), &mut results) };
        let cross = || errno::exchanged(manner.uses_errno, || super::keeping_last_error(manner.uses_last_error, call));
        if manner.uses_python {
            cross()
        } else {
            lock::released(cross)
        }
        if hidden.is_none() {
            result.write(&results[usize::from(self.result == Carrier::Float)].to_ne_bytes());
        }
    }
}

/// What the code needs before it has the global lock.
struct Target {
    interface: Interface,
    /// The identity of the callback that owns the closure.
    callback: u64,
    uses_errno: bool,
}

/// Machine code through which C calls Python, from any thread.
pub struct Closure {
    code: Address,
    _target: Box<Target>,
}

impl Closure {
    /// The callback must keep the result, since that does not keep the callback.
    pub fn new(callback: &Obj<Callback>, interface: Interface, uses_errno: bool) -> PyResult<Closure> {
        foreign_threads::expect();
        let target = Box::new(Target { interface, callback: callback.as_value().identity(), uses_errno });
        let [data, entry] = [Address::of(&raw const *target), Address::of(ophid_receive_words as *const ())];
        // mov r10, data; mov rax, entry; jmp rax
        let code =
            [&[0x49, 0xBA][..], &data.0.to_le_bytes(), &[0x48, 0xB8], &entry.0.to_le_bytes(), &[0xFF, 0xE0]].concat();
        // SAFETY: the page is new, and stops being writable before it can run.
        unsafe {
            let page = Address::of(VirtualAlloc(null(), code.len(), MEM_RESERVE | MEM_COMMIT, PAGE_READWRITE));
            let closure = Closure { code: page.non_null().ok_or_else(exceptions::memory_error)?, _target: target };
            page.write(&code);
            windows::succeeded(VirtualProtect(page.pointer(), code.len(), PAGE_EXECUTE_READ, &mut 0))
                .map_err(failure)?;
            Ok(closure)
        }
    }

    pub fn code(&self) -> Address {
        self.code
    }
}

impl Drop for Closure {
    fn drop(&mut self) {
        // SAFETY: it was allocated in `new`, and the program vouches that C calls it no more.
        unsafe { VirtualFree(self.code.pointer(), 0, MEM_RELEASE) };
    }
}

/// A callback's result is never a record, but may be a complex number.
unsafe extern "C" fn enter(target: *const Target, words: Address, floats: Address) -> usize {
    // SAFETY: the closure's code passes on the pointer from `Closure::new`.
    let &Target { ref interface, callback, uses_errno } = unsafe { &*target };
    let hidden = (interface.result == Carrier::Address).then(|| words.follow());
    let place = |(index, carrier): (usize, &Carrier)| match carrier {
        Carrier::Float if index < REGISTERS => floats.plus(index * size_of::<usize>()),
        Carrier::Address => words.plus(index * size_of::<usize>()).follow(),
        _ => words.plus(index * size_of::<usize>()),
    };
    let places: Vec<_> = (usize::from(hidden.is_some())..).zip(&interface.parameters).map(place).collect();
    let mut word = 0_usize;
    let result = hidden.unwrap_or(Address::of(&raw mut word));
    // SAFETY: the callback is alive, because its closure is.
    unsafe { raw::run_callback(callback, uses_errno, Address::of(places.as_ptr()), result) };
    hidden.map_or(word, |hidden| hidden.0)
}
