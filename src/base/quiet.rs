//! Keeps the library's own panics off the host's standard error, and passes all others to the host's hook.

use std::cell::Cell;
use std::panic::{self, PanicHookInfo};
use std::sync::OnceLock;

type Hook = Box<dyn Fn(&PanicHookInfo<'_>) + Sync + Send>;

static HOST_HOOK: OnceLock<Hook> = OnceLock::new();

thread_local! {
    static SILENT: Cell<bool> = const { Cell::new(false) };
}

/// Whether panics on this thread are silent now.
pub fn is_on() -> bool {
    SILENT.get()
}

/// Runs `body`, which must not unwind, with this thread's panics silent or not.
pub fn with<T>(silent: bool, body: impl FnOnce() -> T) -> T {
    // The hook cannot be changed while a panic unwinds.
    if silent && !std::thread::panicking() {
        HOST_HOOK.get_or_init(|| {
            let host = panic::take_hook();
            panic::set_hook(Box::new(|info| {
                if let Some(host) = HOST_HOOK.get().filter(|_| !is_on()) {
                    host(info);
                }
            }));
            host
        });
    }
    let outer = SILENT.replace(silent);
    let answer = body();
    SILENT.set(outer);
    answer
}
