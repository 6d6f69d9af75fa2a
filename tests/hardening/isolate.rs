//! Runs a test's body in a process of its own, so that a crash, a hang or any output is caught and named.

use std::process::Command;

use crate::model::exports::{Export, SOLVERS};

const CHOICE: &str = "PLANBOUND_TEST_EXPORT";
const ADDRESS_SPACE: u64 = 4 << 30;
/// A process that uses this much processor time has hung.
const CPU_SECONDS: u64 = 60;
const MARK: &str = "<watched>";

/// Runs `body` for each solver.
pub fn each_solver(body: impl Fn(&Export)) {
    each(SOLVERS.iter().map(|export| export.name), |at| body(&SOLVERS[at]));
}

/// Runs `body` for each solver that takes options.
pub fn each_with_options(body: impl Fn(&Export)) {
    let chosen: Vec<&Export> = SOLVERS.iter().filter(|export| export.takes("options")).collect();
    each(chosen.iter().map(|export| export.name), |at| body(chosen[at]));
}

pub fn once(body: impl Fn()) {
    each(["once"].into_iter(), |_| body());
}

/// Runs `body` for the position of each name. The calling test is started again for each.
pub fn each<'a>(mut names: impl Iterator<Item = &'a str>, body: impl Fn(usize)) {
    if let Ok(choice) = std::env::var(CHOICE) {
        for (resource, most) in
            [(libc::RLIMIT_AS, ADDRESS_SPACE), (libc::RLIMIT_CPU, CPU_SECONDS), (libc::RLIMIT_CORE, 0)]
        {
            // SAFETY: the pointer is to a whole `rlimit`.
            assert_eq!(unsafe { libc::setrlimit(resource, &libc::rlimit { rlim_cur: most, rlim_max: most }) }, 0);
        }
        println!("{MARK}");
        names.position(|name| name == choice).into_iter().for_each(body);
        return println!("{MARK}");
    }
    let failures: Vec<String> = names.filter_map(failure).collect();
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

fn failure(name: &str) -> Option<String> {
    let output = Command::new(std::env::current_exe().unwrap())
        .args([std::thread::current().name().unwrap(), "--exact", "--nocapture", "--test-threads=1"])
        .envs([(CHOICE, name), ("RUST_BACKTRACE", "0")])
        .output()
        .unwrap();
    let [out, errors] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    let printed = out.split(MARK).nth(1).unwrap_or("the body did not run").trim();
    let silent = printed.is_empty() && errors.is_empty();
    (!(output.status.success() && silent)).then(|| {
        format!("== {name}, {}\n{errors}{}", output.status, if output.status.success() { printed } else { "" })
    })
}
