//! What host programs do: threads, small stacks, `fork`, `dlclose`, and callbacks that call the library.

use std::cell::RefCell;
use std::ffi::{CStr, CString, c_void};
use std::sync::Barrier;
use std::thread;

use planbound::ffi::*;

use crate::common::Answer;
use crate::isolate::{each_solver, each_with_options, once};
use crate::model::instances::Style;
use crate::{brief, judged, solved};

/// Runs `body` on several threads at once, each with a stack of 256 KB.
pub fn on_small_stacks(threads: usize, body: impl Fn() + Sync) {
    let barrier = Barrier::new(threads);
    thread::scope(|scope| {
        for _ in 0..threads {
            let together = || {
                barrier.wait();
                body();
            };
            thread::Builder::new().stack_size(256 << 10).spawn_scoped(scope, together).unwrap();
        }
    });
}

fn thread_count() -> usize {
    std::fs::read_dir("/proc/self/task").unwrap().count()
}

/// These are the process's first calls, so they also race to set it up.
#[test]
fn many_threads_get_the_same_answer() {
    each_solver(|export| {
        let (args, answers) = (export.instance(20, Style::Real, false, 3), std::sync::Mutex::new(Vec::new()));
        on_small_stacks(8, || {
            let answer = format!("{:?}", export.solve(&args, &brief(false)));
            answers.lock().unwrap().push(answer);
        });
        assert_eq!(answers.into_inner().unwrap(), vec![format!("{:?}", solved(export, &args, &brief(false))); 8]);
        assert_eq!(args, export.instance(20, Style::Real, false, 3), "the buffers were written");
    });
}

#[test]
fn a_small_stack_is_enough_for_a_large_instance() {
    each_solver(|export| {
        for (style, seed) in [(Style::Plain, 1), (Style::Tied, 3)] {
            let args = export.instance(export.large_size(), style, true, seed);
            on_small_stacks(1, || {
                drop(judged(export, &args, &planbound_options { work_limit: 40_000_000, ..brief(true) }))
            });
        }
    });
}

#[test]
fn threads_end_with_the_call_and_work_after_a_fork() {
    each_with_options(|export| {
        let (args, before) = (export.instance(40, Style::Plain, false, 1), thread_count());
        let options = planbound_options { threads: 3, work_limit: 10_000_000, ..brief(false) };
        solved(export, &args, &options);
        // A thread that has been joined may stay in the list for a moment.
        let settled = || {
            thread::sleep(std::time::Duration::from_millis(1));
            thread_count() == before
        };
        assert!(std::iter::repeat_with(settled).take(5000).any(|settled| settled), "a thread outlives the call");
        // SAFETY: the only other thread is the harness's, which waits, and the child never returns.
        unsafe {
            let (child, mut status) = (libc::fork(), -1);
            if child == 0 {
                libc::alarm(60);
                let passed = std::panic::catch_unwind(|| solved(export, &args, &options)).is_ok();
                libc::_exit(if passed { 0 } else { 1 });
            }
            assert_eq!((libc::waitpid(child, &mut status, 0), status), (child, 0));
        }
    });
}

unsafe extern "C" fn call_closure(user: *mut c_void, now: *const planbound_progress) -> i32 {
    // SAFETY: `user` is the test's closure, and `now` is the library's.
    unsafe { (*user.cast::<&dyn Fn(&planbound_progress)>())(&*now) };
    0
}

#[test]
fn a_callback_may_call_the_library() {
    each_with_options(|export| {
        let (outer, inner) = (export.instance(24, Style::Real, false, 3), export.instance(12, Style::Plain, true, 1));
        let expected = [solved(export, &outer, &brief(false)), solved(export, &inner, &brief(true))];
        let (seen, caller) = (RefCell::new(Vec::new()), thread::current().id());
        let callback: &dyn Fn(&planbound_progress) = &|now| {
            assert_eq!((thread::current().id(), now.size), (caller, size_of_val(now)));
            seen.borrow_mut().push(export.solve(&inner, &brief(true)));
        };
        let options = planbound_options {
            progress: Some(call_closure),
            user: (&raw const callback).cast_mut().cast(),
            ..brief(false)
        };
        assert_eq!(format!("{:?}", solved(export, &outer, &options)), format!("{:?}", expected[0]));
        solved(export, &outer, &planbound_options { threads: 3, ..options });
        assert!(!seen.borrow().is_empty() || expected[0].work == 0, "never called");
        assert!(seen.borrow().iter().all(|answer: &Answer| format!("{answer:?}") == format!("{:?}", expected[1])));
    });
}

/// The shared library that was built with these tests.
pub struct Library(*mut c_void);

impl Library {
    pub fn open() -> Self {
        let path =
            CString::new(std::env::current_exe().unwrap().with_file_name("libplanbound.so").to_str().unwrap()).unwrap();
        // SAFETY: the path is a C string.
        let handle = unsafe { libc::dlopen(path.as_ptr(), libc::RTLD_NOW | libc::RTLD_LOCAL) };
        assert!(!handle.is_null(), "cannot load {path:?}");
        Self(handle)
    }

    /// NULL if there is none.
    pub fn symbol(&self, name: &CStr) -> *mut c_void {
        // SAFETY: the handle is open, and the name is a C string.
        unsafe { libc::dlsym(self.0, name.as_ptr()) }
    }

    /// Solves for a tour on threads of the library's own.
    fn work(&self) {
        type Solve = unsafe extern "C" fn(usize, *const f64, *const planbound_options) -> *mut planbound_result;
        type Free = unsafe extern "C" fn(*mut planbound_result);
        let cost: Vec<f64> = (0..30 * 30).map(|at| f64::from((at / 30 + 3) * (at % 30 + 3) % 31)).collect();
        // SAFETY: the types are those of the header, and the result is read before it is freed.
        unsafe {
            let solve = std::mem::transmute::<*mut c_void, Solve>(self.symbol(c"planbound_tour_solve"));
            let result =
                solve(30, cost.as_ptr(), &planbound_options { threads: 2, work_limit: 100_000, ..brief(false) });
            assert_eq!((*result).status, PLANBOUND_OK);
            std::mem::transmute::<*mut c_void, Free>(self.symbol(c"planbound_result_free"))(result);
        }
    }
}

impl Drop for Library {
    fn drop(&mut self) {
        // SAFETY: the handle is open, and nothing from the library is used after this.
        assert_eq!(unsafe { libc::dlclose(self.0) }, 0);
    }
}

/// There are more rounds than a process has thread keys, and every other one is on a thread that then exits.
#[test]
fn loading_and_unloading_in_a_loop() {
    once(|| {
        // SAFETY: it takes no arguments.
        let heap_in_use = || unsafe { libc::mallinfo2() }.uordblks;
        let rounds = |count| {
            for _ in 0..count {
                thread::spawn(|| Library::open().work()).join().unwrap();
                Library::open().work();
            }
            heap_in_use()
        };
        let (warm, after) = (rounds(50), rounds(550));
        assert!(after < warm + 32_000, "the heap grew from {warm} to {after} bytes");
    });
}
