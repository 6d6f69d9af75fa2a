//! The three readers: the public files, files as people save them, and files that must be refused.

#[path = "../common/mod.rs"]
mod common;
mod faults;
mod public;
mod saved;
mod tsplib;

use std::ffi::{CStr, CString};
use std::path::Path;

use planbound::ffi::*;

const NETWORK: &str = "c Café network\np min 3 2\nn 1 4\nn 3 -4\na 1 2 0 5 1.5\na 2 3 1 inf -2\n";
const TENSOR: &str = "# Café costs\n3\n2 1 2\n5\n-1.5\n7e2\n8\n";
const CITIES: &str = "NAME: three\nCOMMENT: Café\nTYPE: TSP\nDIMENSION: 3\nEDGE_WEIGHT_TYPE: EUC_2D\n\
                      NODE_COORD_SECTION\n1 0 0\n2 1.5 2\n3 1.5 0\nEOF\n";

/// Saves a file among the tests' scratch files, and gives its path for C.
fn save(name: &str, bytes: impl AsRef<[u8]>) -> CString {
    let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
    std::fs::write(&path, bytes).unwrap();
    CString::new(path.to_str().unwrap()).unwrap()
}

/// The matrix of a TSPLIB text, through the C interface.
fn matrix_through_c(name: &str, text: &str) -> Vec<f64> {
    // SAFETY: the struct is read before it is freed, and its counts are the lengths of its buffers.
    unsafe {
        let file = planbound_tsplib_read(save(name, text).as_ptr(), PLANBOUND_TSPLIB_MATRIX);
        assert_eq!((*file).status, PLANBOUND_OK);
        let cost = std::slice::from_raw_parts((*file).cost, (*file).n.pow(2)).to_vec();
        planbound_tsplib_free(file);
        cost
    }
}

#[test]
fn the_c_structs_hold_the_files() {
    use std::slice::from_raw_parts as view;
    // SAFETY: each struct is read before it is freed, and its counts are the lengths of its buffers.
    unsafe {
        let file = planbound_dimacs_read(save("réseau ñ.min", NETWORK).as_ptr(), 0);
        let f = &*file;
        assert_eq!((f.size, f.status, CStr::from_ptr(f.message)), (size_of_val(f), PLANBOUND_OK, c""));
        assert_eq!(view(f.supply, f.nodes), [4.0, 0.0, -4.0]);
        assert_eq!([f.tail, f.head].map(|ends| view(ends, f.arcs)), [[0, 1], [1, 2]]);
        assert_eq!([f.cost, f.lower, f.upper].map(|p| view(p, f.arcs)), [[1.5, -2.0], [0.0, 1.0], [5.0, common::INF]]);
        planbound_dimacs_free(file);

        let file = planbound_tensor_read(save("coûts.txt", TENSOR).as_ptr(), 0);
        let f = &*file;
        assert_eq!((f.size, f.status, view(f.dims, f.rank)), (size_of_val(f), PLANBOUND_OK, &[2, 1, 2][..]));
        assert_eq!(view(f.cost, f.cost_count), [5.0, -1.5, 700.0, 8.0]);
        planbound_tensor_free(file);

        let file = planbound_tsplib_read(save("города.tsp", CITIES).as_ptr(), 0);
        let f = &*file;
        assert_eq!(
            (f.size, CStr::from_ptr(f.name), CStr::from_ptr(f.weight_type)),
            (size_of_val(f), c"three", c"EUC_2D")
        );
        assert_eq!(view(f.points, f.n * f.dim), [0.0, 0.0, 1.5, 2.0, 1.5, 0.0]);
        assert!(f.cost.is_null() && f.display.is_null() && f.fixed_edge_count == 0);
        planbound_tsplib_free(file);
    }
}

#[test]
fn a_failure_in_c_has_a_status_a_message_and_no_counts() {
    let (good, cut) = (save("good.min", NETWORK), save("cut.min", "p min 3 2\na 1 2 0 5 1\n"));
    let folder = CString::new(env!("CARGO_TARGET_TMPDIR")).unwrap();
    for (path, flags, status, message) in [
        (std::ptr::null(), 0, PLANBOUND_INVALID_INPUT, "path is NULL"),
        (c"".as_ptr(), 0, PLANBOUND_INVALID_INPUT, "path is empty"),
        (c"no such file.min".as_ptr(), 0, PLANBOUND_IO_ERROR, "no such file.min: "),
        (folder.as_ptr(), 0, PLANBOUND_IO_ERROR, env!("CARGO_TARGET_TMPDIR")),
        (good.as_ptr(), PLANBOUND_TSPLIB_MATRIX, PLANBOUND_INVALID_INPUT, "flags has the bits 0x1"),
        (cut.as_ptr(), 0, PLANBOUND_INVALID_INPUT, "cut.min: line 2: the file ends after 1 of the 2 arcs"),
    ] {
        // SAFETY: the path is NULL or a C string, and the struct is read before it is freed.
        unsafe {
            let file = planbound_dimacs_read(path, flags);
            let text = CStr::from_ptr((*file).message).to_str().unwrap();
            assert!(text.contains(message), "{text}");
            assert_eq!(((*file).status, (*file).nodes, (*file).arcs), (status, 0, 0));
            planbound_dimacs_free(file);
        }
    }
}

#[test]
fn a_tensor_has_one_of_four_headers() {
    let costs = "1\n2\n3\n4\n5\n6\n7\n8\n";
    for header in ["", "3 2\n", "3\n2 2 2\n", "3 2 2 2\n"] {
        let tensor = planbound::formats::parse_tensor(format!("{header}{costs}").as_bytes()).unwrap();
        assert_eq!((tensor.dims, tensor.cost), (vec![2; 3], (1..=8).map(f64::from).collect()), "{header}");
    }
    let table = planbound::formats::parse_tensor("2\n2 3\n1 2 inf\n4 5 6".as_bytes()).unwrap();
    assert_eq!((table.dims, table.cost[2]), (vec![2, 3], common::INF));
}
