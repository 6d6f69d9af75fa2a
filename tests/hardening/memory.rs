//! Each allocation that grows with the input is made to fail in turn. The answer is OUT_OF_MEMORY, nothing leaks, and
//! the next call works.
//!
//! An allocation is known by its call stack. It grows if its size differs between two instances, or if it is large.

use std::alloc::{GlobalAlloc, Layout, System};
use std::collections::{BTreeMap, BTreeSet};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::sync::Mutex;
use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicIsize};

use planbound::ffi::*;

use crate::isolate::each_solver;
use crate::model::exports::{Export, Family, Frame};
use crate::model::instances::{STYLES, Style};
use crate::{brief, judged};

/// No allocation of a fixed size that cannot fail is as large as this.
const LARGE: usize = 1024;
/// A run of bytes shorter than this is taken for a message.
const MESSAGE: usize = 400;
const MOST_LOGGED: usize = 1 << 18;

#[derive(Clone, Copy, Debug, PartialEq)]
struct Allocation {
    site: u64,
    layout: Layout,
}

/// What happens to the allocations of the call being watched, on whichever thread.
enum Plan {
    Log(Vec<Allocation>),
    /// Lets this many allocations like this one pass, and fails the next.
    Fail(Allocation, usize),
    Pass,
}

struct Watched;

#[global_allocator]
static ALLOCATOR: Watched = Watched;
static WATCHING: AtomicBool = AtomicBool::new(false);
static PLAN: Mutex<Plan> = Mutex::new(Plan::Pass);
/// The bytes allocated less those freed, while watching.
static HELD: AtomicIsize = AtomicIsize::new(0);

/// The process's first thread is the test harness's, which may allocate at any moment.
fn is_watched() -> bool {
    // SAFETY: neither takes an argument.
    WATCHING.load(Relaxed) && unsafe { libc::gettid() != libc::getpid() }
}

fn call_stack() -> u64 {
    let (mut frames, mut hasher) = ([std::ptr::null_mut(); 12], DefaultHasher::new());
    // SAFETY: the buffer has room for the frames asked for.
    unsafe { libc::backtrace(frames.as_mut_ptr(), frames.len() as i32) };
    frames.hash(&mut hasher);
    hasher.finish()
}

/// Follows the plan, and tells whether the allocation may be made.
fn allow(layout: Layout) -> bool {
    let mut plan = PLAN.lock().unwrap();
    let wanted = match &*plan {
        Plan::Log(log) => log.len() < log.capacity(),
        Plan::Fail(target, _) => target.layout == layout,
        Plan::Pass => false,
    };
    match (&mut *plan, wanted.then(|| Allocation { site: call_stack(), layout })) {
        (Plan::Log(log), Some(this)) => log.push(this),
        (Plan::Fail(target, 0), Some(this)) if this == *target => {
            *plan = Plan::Pass;
            return false;
        }
        (Plan::Fail(target, left), Some(this)) if this == *target => *left -= 1,
        _ => {}
    }
    HELD.fetch_add(layout.size() as isize, Relaxed);
    true
}

// SAFETY: every block comes from `System` and goes back to it.
unsafe impl GlobalAlloc for Watched {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promise is passed on.
        if is_watched() && !allow(layout) { std::ptr::null_mut() } else { unsafe { System.alloc(layout) } }
    }

    unsafe fn dealloc(&self, block: *mut u8, layout: Layout) {
        if is_watched() {
            HELD.fetch_sub(layout.size() as isize, Relaxed);
        }
        // SAFETY: the caller's promise is passed on.
        unsafe { System.dealloc(block, layout) }
    }
}

/// A call that frees what it gets, and gives its status.
pub type Call<'a> = &'a (dyn Fn() -> planbound_status + Sync);

/// The call has a thread of its own, so that its stack is always the same and what the thread keeps is freed.
fn watch(call: Call, plan: Plan) -> (planbound_status, Plan) {
    WATCHING.store(true, Relaxed);
    let planned = || {
        *PLAN.lock().unwrap() = plan;
        (call(), std::mem::replace(&mut *PLAN.lock().unwrap(), Plan::Pass))
    };
    let (status, plan) = std::thread::scope(|scope| scope.spawn(planned).join().unwrap());
    WATCHING.store(false, Relaxed);
    assert_eq!(HELD.load(Relaxed), 0, "bytes leaked, with status {status}");
    (status, plan)
}

/// The allocations of a call, once it has set up what the process keeps.
fn log_of(call: Call) -> Vec<Allocation> {
    call();
    let (_, Plan::Log(log)) = watch(call, Plan::Log(Vec::with_capacity(MOST_LOGGED))) else { unreachable!() };
    log
}

/// The most bytes that a call asks for at once.
pub fn largest_allocation(call: Call) -> usize {
    log_of(call).iter().map(|allocation| allocation.layout.size()).max().unwrap_or(0)
}

/// Fails the first and the last allocation of each site that grows, in the first call that has it. Gives their number.
/// The last `raced` calls use threads, so an allocation of theirs may not come again.
pub fn fail_each_growing_allocation(calls: &[Call], raced: usize) -> usize {
    let logs: Vec<Vec<Allocation>> = calls.iter().map(|call| log_of(*call)).collect();
    let mut sizes = BTreeMap::new();
    for Allocation { site, layout } in logs.iter().flatten() {
        let (least, most) = sizes.entry(site).or_insert((usize::MAX, 0));
        (*least, *most) = (layout.size().min(*least), layout.size().max(*most));
    }
    let mut turns = BTreeMap::new();
    for (call, log) in logs.iter().enumerate() {
        for (at, Allocation { site, layout }) in log.iter().enumerate() {
            let (least, most) = sizes[site];
            if most >= LARGE || least < most && (layout.align() > 1 || most >= MESSAGE) {
                let turn = turns.entry(site).or_insert([(call, at); 2]);
                if turn[0].0 == call {
                    turn[1] = (call, at);
                }
            }
        }
    }
    let turns: BTreeSet<_> = turns.into_values().flatten().collect();
    for &(call, at) in &turns {
        let target = logs[call][at];
        let earlier = logs[call][..at].iter().filter(|other| **other == target).count();
        match watch(calls[call], Plan::Fail(target, earlier)) {
            (status, Plan::Pass) => assert_eq!(status, PLANBOUND_OUT_OF_MEMORY, "{target:?}, {at} of call {call}"),
            _ => assert!(call >= calls.len() - raced, "{target:?}, {at} of call {call}, did not come again"),
        }
    }
    turns.len()
}

/// A call's arguments, for the thread that makes it.
struct Lent<'a>(Frame<'a>);

// SAFETY: the frame and what it points to are only read.
unsafe impl Sync for Lent<'_> {}

impl Lent<'_> {
    fn status(&self, export: &Export) -> planbound_status {
        // SAFETY: the instance is whole, and the result is read before it is freed.
        unsafe {
            let result = self.0.call(export);
            let status = (*result).status;
            planbound_result_free(result);
            status
        }
    }
}

/// Small instances of every style, then some with a start, a large one, and two on threads.
#[test]
fn every_solver_survives() {
    each_solver(|export| {
        let case = |size, style, seed: u64| (export.instance(size, style, seed % 2 == 1, seed), brief(seed % 2 == 1));
        let sizes = (3..23).chain([31, 34, 44]);
        let mut cases: Vec<_> = sizes.map(|size| case(size, STYLES[size % STYLES.len()], size as u64)).collect();
        for (size, style) in [(12, Style::Plain), (25, Style::Real), (26, Style::Plain)] {
            let (args, options) = case(size, style, size as u64);
            let other = args.clone().map_reals(&["cost"], |cost| cost + cost % 7.0);
            // SAFETY: the instance is whole. The start lasts as long as the process.
            let start = unsafe { Frame::new(&other, &options).call(export) };
            cases.push((args, planbound_options { start, ..options }));
        }
        for (size, seed, threads) in [(export.large_size(), 1, 1), (29, 2, 3), (41, 3, 3)] {
            let (args, options) = case(size, Style::Plain, seed);
            let polynomial = [Family::Flow, Family::Assignment, Family::Matching, Family::Factor];
            let work_limit = if polynomial.contains(&export.family) { 0 } else { 5_000_000 };
            cases.push((args, planbound_options { threads, work_limit, ..options }));
        }
        let frames = cases.iter().map(|(args, options)| Lent(Frame::new(args, options)));
        let calls: Vec<_> = frames.map(|frame| move || frame.status(export)).collect();
        let (args, options) = &cases[11];
        let before = format!("{:?}", judged(export, args, options));
        let failed = fail_each_growing_allocation(&calls.iter().map(|call| call as Call).collect::<Vec<_>>(), 2);
        assert!(failed > 0 || !export.takes("options"), "no allocation was seen to grow");
        assert_eq!(format!("{:?}", judged(export, args, options)), before);
    });
}
