//! The header against the list of exports, and against the record of what has been released.

use std::collections::BTreeSet;
use std::ffi::{CStr, CString};
use std::fs;
use std::path::Path;
use std::process::Command;

use planbound::ffi::*;

use crate::hosts::Library;
use crate::model::exports::SOLVERS;
use crate::readers::READERS;

const HEADER: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/include/planbound.h");
const RECORD: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/hardening/interface.txt");

/// The exports that are neither solvers nor readers. Each has a test of its own.
const OTHERS: [&str; 4] = ["planbound_options_init", "planbound_result_free", "planbound_version", "planbound_simd"];

/// The header's lines without comments: those for the preprocessor, and the C statements, each on one line.
fn header() -> (Vec<String>, Vec<String>) {
    let text = fs::read_to_string(HEADER).unwrap();
    let code: String = text.split("/*").map(|part| part.split_once("*/").map_or(part, |(_, code)| code)).collect();
    let lines = code.lines().filter(|line| !line.contains("extern \"C\""));
    let (directives, code): (Vec<_>, Vec<_>) = lines.map(str::to_owned).partition(|line| line.starts_with('#'));
    let code = code.join(" ").split_whitespace().collect::<Vec<_>>().join(" ");
    (directives, code.split([';', '{']).map(|statement| statement.trim().to_owned()).collect())
}

/// The name that a declaration ends in.
fn declared(declaration: &str) -> &str {
    declaration.rsplit([' ', '*']).next().unwrap()
}

/// A function's name and the names of its arguments, if the statement declares one.
fn function(statement: &str) -> Option<(&str, Vec<&str>)> {
    let (head, arguments) = statement.strip_suffix(')').filter(|_| !statement.contains("(*"))?.split_once('(')?;
    Some((declared(head), arguments.split(',').map(declared).collect()))
}

#[test]
fn the_list_has_every_export() {
    let (_, statements) = header();
    let functions: Vec<_> = statements.iter().filter_map(|statement| function(statement)).collect();
    let solvers = SOLVERS.iter().map(|export| export.name);
    let listed: BTreeSet<_> = solvers.chain(READERS.iter().flat_map(|reader| reader.names)).chain(OTHERS).collect();
    assert_eq!(functions.iter().map(|(name, _)| *name).collect::<BTreeSet<_>>(), listed);
    let library = Library::open();
    for name in listed {
        assert!(!library.symbol(&CString::new(name).unwrap()).is_null(), "{name} is not exported");
    }
    for export in SOLVERS {
        assert!(functions.contains(&(export.name, export.arguments.to_vec())), "the arguments of {}", export.name);
    }
}

#[test]
fn the_strings_are_static_and_null_may_be_freed() {
    // SAFETY: both return C strings, and NULL may be freed.
    unsafe {
        assert_eq!(CStr::from_ptr(planbound_version()).to_str(), Ok(planbound::VERSION));
        assert_eq!(CStr::from_ptr(planbound_simd()).to_str(), Ok(planbound::simd_level()));
        planbound_result_free(std::ptr::null_mut());
    }
}

/// One line for each function, constant, type, struct and field, with the numbers that a C compiler finds.
fn interface() -> String {
    let ((directives, statements), mut prints, mut inside) = (header(), Vec::new(), None);
    for name in directives.iter().filter_map(|line| line.strip_prefix("#define ")?.split_once(' ')).map(|pair| pair.0) {
        if name != "PLANBOUND_OPTIONS_INIT" {
            prints.push(format!(r#""constant {name} = %lld\n", (long long){name}"#));
        }
    }
    for statement in &statements {
        if let Some(name) = statement.strip_prefix("typedef struct ") {
            prints.push(format!(r#""struct {name}, %zu bytes\n", sizeof({name})"#));
            inside = Some(name);
        } else if statement.starts_with('}') || statement.is_empty() {
            inside = None;
        } else if let Some(name) = inside {
            let field = declared(statement.split(')').next().unwrap());
            prints.push(format!(r#""field {name} + %zu: {statement}\n", offsetof({name}, {field})"#));
        } else {
            prints.push(format!(r#""{}{statement}\n""#, if function(statement).is_some() { "function " } else { "" }));
        }
    }
    let body: String = prints.iter().map(|arguments| format!("printf({arguments});\n")).collect();
    let program = Path::new(env!("CARGO_TARGET_TMPDIR")).join("interface");
    let source = program.with_extension("c");
    fs::write(&source, format!("#include <stdio.h>\n#include \"{HEADER}\"\nint main(void) {{\n{body}}}\n")).unwrap();
    assert!(Command::new("cc").arg(source).arg("-o").arg(&program).status().unwrap().success());
    String::from_utf8(Command::new(program).output().unwrap().stdout).unwrap()
}

#[test]
fn nothing_recorded_is_removed_or_changed() {
    let (now, recorded) = (interface(), fs::read_to_string(RECORD).unwrap());
    let only_in = |a: &str, b: &str| {
        a.lines().filter(|line| !b.lines().any(|other| other == *line)).collect::<Vec<_>>().join("\n")
    };
    let lost = only_in(&recorded, &now);
    assert!(lost.is_empty(), "built programs rely on these, which are gone or changed:\n{lost}");
    if std::env::var_os("PLANBOUND_WRITE_RECORD").is_some() {
        return fs::write(RECORD, now).unwrap();
    }
    let added = only_in(&now, &recorded);
    assert!(added.is_empty(), "run this test with PLANBOUND_WRITE_RECORD=1 to record these:\n{added}");
}
