//! The global lock, and the states of threads and of the one interpreter.
#![allow(unsafe_code)]

use ophid_runtime::exec::foreign_threads;

use crate::abi::ThreadState;
use crate::mirror::containers;
use crate::prelude::*;

type State = &'static ThreadState;

/// Tells whether this thread is new to the runtime.
fn attach() -> bool {
    let is_new = foreign_threads::attach();
    containers::catch_up();
    is_new
}

fn detach() {
    // SAFETY: C has promised to stay away from the API until it has taken the lock again.
    unsafe { foreign_threads::detach() }
}

fn leave(state: State) {
    drop((state.dict.take(), state.exception.take()));
    // SAFETY: as in `detach`, and C has begun this state itself.
    unsafe { foreign_threads::leave() }
}

/// The results of `PyGILState_Ensure`.
const WAS_HELD: c_int = 0;
const WAS_FREE: c_int = 1;

#[exported]
mod functions {
    use super::*;

    fn PyEval_SaveThread() -> State {
        detach();
        ThreadState::current()
    }

    fn PyEval_ReleaseThread(_: State) {
        detach();
    }

    /// C reads `errno` afterwards, for the call that it has made meanwhile.
    fn PyEval_RestoreThread(_: State) {
        // SAFETY: this is the thread's own variable.
        unsafe {
            let error = *libc::__errno_location();
            attach();
            *libc::__errno_location() = error;
        }
    }

    fn PyEval_AcquireThread(state: State) {
        PyEval_RestoreThread(state);
    }

    fn PyEval_InitThreads() {}

    fn PyGILState_Ensure() -> c_int {
        let (state, was_held) = (ThreadState::current(), foreign_threads::holds_lock());
        state.entries.set(if attach() { 1 } else { state.entries.get() + 1 });
        if was_held { WAS_HELD } else { WAS_FREE }
    }

    fn PyGILState_Release(before: c_int) {
        let state = ThreadState::current();
        state.entries.set(state.entries.get() - 1);
        match (state.entries.get(), before) {
            (0, _) => leave(state),
            (_, WAS_FREE) => detach(),
            _ => {}
        }
    }

    fn PyGILState_Check() -> c_int {
        foreign_threads::holds_lock().into()
    }

    fn PyGILState_GetThisThreadState() -> Option<State> {
        foreign_threads::is_known().then(ThreadState::current)
    }

    fn PyThreadState_Get() -> State {
        ThreadState::current()
    }

    fn PyThreadState_GetUnchecked() -> Option<State> {
        foreign_threads::holds_lock().then(ThreadState::current)
    }

    /// A thread has only one state, which begins when it first takes the lock.
    fn PyThreadState_New(_: *const c_void) -> State {
        ThreadState::current()
    }

    fn PyThreadState_Swap(new: Option<State>) -> Option<State> {
        let old = PyThreadState_GetUnchecked();
        match (old, new) {
            (Some(_), None) => detach(),
            (None, Some(state)) => PyEval_RestoreThread(state),
            _ => {}
        }
        old
    }

    fn PyThreadState_Clear(state: State) {
        drop((state.dict.take(), state.exception.take()));
    }

    /// The state of another thread goes when that thread ends.
    fn PyThreadState_Delete(_: State) {}

    fn PyThreadState_DeleteCurrent() {
        leave(ThreadState::current());
    }

    fn PyThreadState_GetDict() -> Lent {
        let dict = &ThreadState::current().dict;
        if dict.peek().is_none() {
            dict.set(mirror_of(Dict::new().as_value()));
        }
        dict.peek().into()
    }

    fn PyThreadState_GetID(state: State) -> u64 {
        state.identifier()
    }

    fn PyThreadState_GetInterpreter(_: State) -> *const c_void {
        ThreadState::interpreter()
    }

    fn PyInterpreterState_Get() -> *const c_void {
        ThreadState::interpreter()
    }

    fn PyInterpreterState_Main() -> *const c_void {
        ThreadState::interpreter()
    }

    fn PyInterpreterState_Head() -> *const c_void {
        ThreadState::interpreter()
    }

    fn PyInterpreterState_Next(_: *const c_void) -> *const c_void {
        std::ptr::null()
    }

    fn PyInterpreterState_GetID(_: *const c_void) -> i64 {
        0
    }

    fn PyInterpreterState_GetDict(_: *const c_void) -> Lent {
        static DICT: Lazy<Obj<Dict>> = Lazy::new();
        lend(DICT.get(Dict::new).as_value())
    }

    fn PyThread_get_thread_ident() -> c_ulong {
        ThreadState::current().identifier()
    }
}
