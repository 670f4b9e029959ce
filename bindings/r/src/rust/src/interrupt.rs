//! Ctrl-C, without the jump that R would make over Rust's frames.

use std::ffi::{c_int, c_void};
use std::ptr::null_mut;

unsafe extern "C" {
    fn R_CheckUserInterrupt();
    fn R_ToplevelExec(function: unsafe extern "C" fn(*mut c_void), data: *mut c_void) -> c_int;
}

/// Takes a pending interrupt. It must be called on R's thread.
pub fn is_pending() -> bool {
    unsafe extern "C" fn check(_: *mut c_void) {
        // SAFETY: the jump leaves only this frame, which has nothing to drop.
        unsafe { R_CheckUserInterrupt() }
    }
    // SAFETY: any jump ends here.
    unsafe { R_ToplevelExec(check, null_mut()) == 0 }
}
