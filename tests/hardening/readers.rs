//! The file readers, under the same conditions as the solvers.

use std::ffi::{CStr, CString, c_char};
use std::path::Path;

use planbound::ffi::*;

use crate::isolate::each;
use crate::memory::{fail_each_growing_allocation, largest_allocation};

pub struct Reader {
    /// The function that reads, and the one that frees.
    pub names: [&'static str; 2],
    /// Reads, frees, and gives the status. A failure must have a message.
    read: fn(*const c_char, u32) -> planbound_status,
    flags: u32,
    /// A file that claims one size, and has the data for another.
    text: fn(usize, usize) -> String,
}

macro_rules! reader {
    ($read:ident, $free:ident, $flags:expr, $text:expr) => {
        Reader {
            names: [stringify!($read), stringify!($free)],
            // SAFETY: the path is NULL or a C string, and the struct is read before it is freed.
            read: |path, flags| unsafe {
                let file = $read(path, flags);
                let status = (*file).status;
                assert_eq!(status == PLANBOUND_OK, CStr::from_ptr((*file).message).is_empty());
                $free(file);
                $free(std::ptr::null_mut());
                status
            },
            flags: $flags,
            text: $text,
        }
    };
}

fn lines(count: usize, line: impl Fn(usize) -> String) -> String {
    (1..=count).map(|id| line(id) + "\n").collect()
}

pub const READERS: [Reader; 3] = [
    reader!(planbound_dimacs_read, planbound_dimacs_free, 0, |claimed, n| {
        format!("p min {claimed} {n}\n{}", lines(n, |id| format!("n {id} 0\na 1 {id} 0 5 7")))
    }),
    reader!(planbound_tensor_read, planbound_tensor_free, 0, |claimed, n| format!("2 {claimed} 1\n{}", "7 ".repeat(n))),
    reader!(planbound_tsplib_read, planbound_tsplib_free, PLANBOUND_TSPLIB_MATRIX, |claimed, n| {
        let (points, edges) = (lines(n, |id| format!("{id} {id} 0")), lines(n, |id| format!("1 {id}")));
        let head = format!("DIMENSION: {claimed}\nEDGE_WEIGHT_TYPE: EUC_2D\n");
        format!("{head}NODE_COORD_SECTION\n{points}DISPLAY_DATA_SECTION\n{points}FIXED_EDGES_SECTION\n{edges}-1")
    }),
];

impl Reader {
    pub fn file(&self, claimed: usize, n: usize) -> CString {
        let name = format!("{}-{claimed}-{n}", self.names[0]);
        let path = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        std::fs::write(&path, (self.text)(claimed, n)).unwrap();
        CString::new(path.to_str().unwrap()).unwrap()
    }

    pub fn status(&self, path: &CStr) -> planbound_status {
        (self.read)(path.as_ptr(), self.flags)
    }
}

fn each_reader(body: impl Fn(&Reader)) {
    each(READERS.iter().map(|reader| reader.names[0]), |at| body(&READERS[at]));
}

#[test]
fn bad_arguments_and_endless_input() {
    each_reader(|reader| {
        assert_eq!((reader.read)(std::ptr::null(), 0), PLANBOUND_INVALID_INPUT);
        assert_eq!((reader.read)(reader.file(3, 3).as_ptr(), u32::MAX), PLANBOUND_INVALID_INPUT);
        assert_eq!(reader.status(c"/dev/zero"), PLANBOUND_INVALID_INPUT);
        assert_eq!(reader.status(c"no such \xff file"), PLANBOUND_IO_ERROR);
    });
}

#[test]
fn a_huge_claim_allocates_nothing() {
    each_reader(|reader| {
        for claimed in [1_000_000, 1_000_000_000, 1 << 33, usize::MAX] {
            let path = reader.file(claimed, 4);
            assert!([PLANBOUND_INVALID_INPUT, PLANBOUND_TOO_LARGE].contains(&reader.status(&path)));
            assert!(largest_allocation(&|| reader.status(&path)) <= 1 << 16);
        }
    });
}

#[test]
fn out_of_memory() {
    each_reader(|reader| {
        let (small, large) = (reader.file(20, 20), reader.file(600, 600));
        assert!(fail_each_growing_allocation(&[&|| reader.status(&small), &|| reader.status(&large)], 0) > 2);
        assert_eq!(reader.status(&large), PLANBOUND_OK);
    });
}

#[test]
fn many_threads_with_small_stacks() {
    each_reader(|reader| {
        let path = reader.file(500, 500);
        crate::hosts::on_small_stacks(6, || assert_eq!(reader.status(&path), PLANBOUND_OK));
    });
}
