//! Statuses, messages and the version check.

use crate::boundary::{Out, guard};
use std::cell::RefCell;
use std::ffi::c_char;
use worldloom_core::{Error, ErrorKind};

/// Rises whenever the API gains something. A library serves programs built for any version up to its own.
pub const LOOM_API_VERSION: u32 = 1;

/// The outcome of a call. Errors are negative, and a number never changes its meaning.
pub type LoomStatus = i32;
/// Done, and the outputs are written.
pub const LOOM_OK: LoomStatus = 0;
/// No error, but nothing to give: no event, no loaded ground, no such place.
pub const LOOM_NOTHING: LoomStatus = 1;
/// A null pointer, a short struct, an unknown name, or a value out of range.
pub const LOOM_ERROR_ARGUMENT: LoomStatus = -1;
/// The recipe, or a file that it names, is wrong or cannot be read.
pub const LOOM_ERROR_RECIPE: LoomStatus = -2;
/// Something failed inside the library. A world that gives this gives it until it is freed.
pub const LOOM_ERROR_FAILED: LoomStatus = -3;
/// The library is older than the header that the program was built with.
pub const LOOM_ERROR_VERSION: LoomStatus = -4;
/// The bytes are no save, or not all of one.
pub const LOOM_ERROR_DAMAGED_SAVE: LoomStatus = -5;
/// A later release wrote the save.
pub const LOOM_ERROR_NEWER_SAVE: LoomStatus = -6;
/// The save belongs to another world.
pub const LOOM_ERROR_FOREIGN_SAVE: LoomStatus = -7;
/// A file cannot be written.
pub const LOOM_ERROR_FILE: LoomStatus = -8;

pub(crate) struct Failure {
    pub status: LoomStatus,
    pub message: String,
    pub line_and_column: Option<(u32, u32)>,
}

impl Failure {
    pub fn new(status: LoomStatus, message: String) -> Self {
        Self { status, message, line_and_column: None }
    }

    pub fn argument(message: String) -> Self {
        Self::new(LOOM_ERROR_ARGUMENT, message)
    }

    /// Leaves the message for this thread, and returns the status.
    pub fn record(self) -> LoomStatus {
        LAST.with_borrow_mut(|last| {
            let fits = |&length: &usize| self.message.is_char_boundary(length);
            let length = (0..last.message.len()).rfind(fits).unwrap_or(0);
            last.message[..length].copy_from_slice(&self.message.as_bytes()[..length]);
            last.message[length] = 0;
            last.line_and_column = self.line_and_column;
        });
        self.status
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::Recipe => LOOM_ERROR_RECIPE,
            ErrorKind::Argument => LOOM_ERROR_ARGUMENT,
            ErrorKind::DamagedSave => LOOM_ERROR_DAMAGED_SAVE,
            ErrorKind::NewerSave => LOOM_ERROR_NEWER_SAVE,
            ErrorKind::ForeignSave => LOOM_ERROR_FOREIGN_SAVE,
            ErrorKind::File => LOOM_ERROR_FILE,
            _ => LOOM_ERROR_FAILED,
        };
        Self { status, message: error.to_string(), line_and_column: error.line_and_column() }
    }
}

/// A fixed buffer needs no destructor, and one on a host's thread would keep the library from unloading.
struct LastError {
    message: [u8; 2048],
    line_and_column: Option<(u32, u32)>,
}

thread_local! {
    static LAST: RefCell<LastError> = const { RefCell::new(LastError { message: [0; 2048], line_and_column: None }) };
}

/// Checks that the library can serve this header: pass LOOM_API_VERSION. Any thread.
#[unsafe(no_mangle)]
pub extern "C" fn loom_check_version(api_version: u32) -> LoomStatus {
    guard(|| match api_version {
        1..=LOOM_API_VERSION => Ok(()),
        _ => Err(Failure::new(
            LOOM_ERROR_VERSION,
            format!(
                "the program needs API {api_version} and the library has 1 to {LOOM_API_VERSION}: update the library"
            ),
        )),
    })
}

/// The message of the calling thread's last error, or "". The library owns it, and that thread's next error
/// overwrites it. Any thread.
#[unsafe(no_mangle)]
pub extern "C" fn loom_last_error() -> *const c_char {
    LAST.with_borrow(|last| last.message.as_ptr().cast())
}

/// Where in a recipe the calling thread's last error lies, counted from 1, or LOOM_NOTHING if it has no such
/// place. Any thread.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn loom_last_error_line_and_column(line: *mut u32, column: *mut u32) -> LoomStatus {
    guard(|| {
        let (line, column) = unsafe { (Out::new(line, "line")?, Out::new(column, "column")?) };
        Ok(LAST.with_borrow(|last| last.line_and_column).map(|place| {
            line.set(place.0);
            column.set(place.1);
        }))
    })
}
