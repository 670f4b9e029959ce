//! Errors and panics as status codes with a message.

use std::cell::RefCell;
use std::ffi::{c_char, CString};
use std::mem::MaybeUninit;
use std::panic::{catch_unwind, AssertUnwindSafe};

use amanpg::Error;

/// Whether a call did its work. Later releases may add values.
#[repr(C)]
#[derive(Clone, Copy)]
pub enum amanpg_status {
    AMANPG_OK = 0,
    /// A pointer, a shape, a setting or the data cannot be used.
    AMANPG_INVALID_ARGUMENT = 1,
    /// The request is valid, but not in this combination or on this machine.
    AMANPG_UNSUPPORTED = 2,
    /// A matrix cannot be allocated, or has a side past 2^31 - 1.
    AMANPG_TOO_LARGE = 3,
    /// A result is not finite, or a LAPACK routine failed.
    AMANPG_NUMERICAL_ERROR = 4,
    /// A bug in amanpg. The handles of that call may only be freed.
    AMANPG_INTERNAL_ERROR = 5,
}

use amanpg_status::*;

pub struct Failure(amanpg_status, String);

pub type Result<T> = std::result::Result<T, Failure>;

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error {
            Error::Unsupported { .. } => AMANPG_UNSUPPORTED,
            Error::TooLarge { .. } => AMANPG_TOO_LARGE,
            Error::Overflow { .. } | Error::Lapack { .. } => AMANPG_NUMERICAL_ERROR,
            _ => AMANPG_INVALID_ARGUMENT,
        };
        Self(status, error.to_string())
    }
}

pub fn invalid(message: String) -> Failure {
    Failure(AMANPG_INVALID_ARGUMENT, message)
}

pub fn required<T>(pointer: Option<T>, name: &str) -> Result<T> {
    pointer.ok_or_else(|| invalid(format!("{name} is null")))
}

thread_local! {
    static MESSAGE: RefCell<CString> = RefCell::default();
}

/// Why the last call that failed on this thread did so, in UTF-8. The text lasts until the next one
/// fails.
#[no_mangle]
pub extern "C" fn amanpg_last_error() -> *const c_char {
    MESSAGE.try_with(|message| message.borrow().as_ptr()).unwrap_or(&0)
}

pub fn c_string(text: &str) -> CString {
    CString::new(text.replace('\0', " ")).unwrap_or_default()
}

/// Runs the body of an exported function. It allocates only on failure.
pub fn guard(body: impl FnOnce() -> Result<()>) -> amanpg_status {
    let Failure(status, message) = match catch_unwind(AssertUnwindSafe(body)) {
        Ok(Ok(())) => return AMANPG_OK,
        Ok(Err(failure)) => failure,
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("no message");
            Failure(AMANPG_INTERNAL_ERROR, format!("a bug in amanpg: {text}"))
        }
    };
    // A thread that is ending has nowhere to keep it.
    let _ = MESSAGE.try_with(|last| last.replace(c_string(&message)));
    status
}

/// Like [`guard`], for a body that makes a handle. After a failure `out` holds null.
pub fn create<T>(
    out: Option<&mut MaybeUninit<Option<Box<T>>>>,
    body: impl FnOnce() -> Result<T>,
) -> amanpg_status {
    guard(|| {
        let out = required(out, "the place for the new handle")?.write(None);
        *out = Some(Box::new(body()?));
        Ok(())
    })
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;

    use super::*;

    #[test]
    fn a_panic_becomes_a_status_and_a_message() {
        assert!(matches!(guard(|| panic!("at 1")), AMANPG_INTERNAL_ERROR));
        // SAFETY: no call has failed since.
        let message = unsafe { CStr::from_ptr(amanpg_last_error()) };
        assert_eq!(message.to_str(), Ok("a bug in amanpg: at 1"));
    }
}
