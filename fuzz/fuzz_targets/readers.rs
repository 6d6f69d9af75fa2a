//! Any bytes, to each reader. A refusal names its line, what is read fits the solvers, and the same text gives the
//! same result as UTF-16 and with other line ends.

#![no_main]

use std::fmt::Debug;

use planbound::formats::{parse_dimacs, parse_tensor, parse_tsplib};
use planbound::{Error, Result};

fn read<T: Debug + PartialEq>(bytes: &[u8], parse: impl Fn(&[u8]) -> Result<T>) -> Option<T> {
    let file = match parse(bytes) {
        Ok(file) => file,
        Err(Error::TooLarge(_)) => return None,
        Err(error) => {
            assert!(error.to_string().starts_with("line "), "{error:?}");
            return None;
        }
    };
    if let Some(text) = str::from_utf8(bytes).ok().filter(|text| text.is_ascii() && !text.contains('\0')) {
        let wide: Vec<u8> = format!("\u{feff}{text}").encode_utf16().flat_map(u16::to_be_bytes).collect();
        assert_eq!(parse(&wide).unwrap(), file);
        assert_eq!(parse(text.replace('\n', "\r\n").as_bytes()).unwrap(), file);
    }
    Some(file)
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    if let Some(file) = read(bytes, |bytes| parse_dimacs(bytes)) {
        let arcs = file.tail.len();
        assert_eq!([file.head.len(), file.cost.len(), file.lower.len(), file.upper.len()], [arcs; 4]);
        assert!(file.tail.iter().chain(&file.head).all(|&node| (node as usize) < file.supply.len()));
        assert!((0..arcs).all(|arc| file.lower[arc] <= file.upper[arc] && !file.cost[arc].is_nan()));
        assert!(file.supply.iter().all(|supply| supply.is_finite()));
    }
    if let Some(file) = read(bytes, |bytes| parse_tensor(bytes)) {
        assert_eq!(file.cost.len(), file.dims.iter().fold(1usize, |cells, &size| cells.saturating_mul(size)));
        assert!(file.cost.iter().all(|cost| !cost.is_nan()));
    }
    if let Some(file) = read(bytes, |bytes| parse_tsplib(bytes, true)) {
        let n = file.n;
        assert_eq!((file.cost.len(), file.points.len()), (n * n, n * file.dim));
        assert!((0..n * n).all(|at| file.cost[at] == file.cost[at % n * n + at / n]));
        assert!(file.points.iter().chain(&file.display).all(|coordinate| coordinate.is_finite()));
        assert!([0, 2 * n].contains(&file.display.len()) && file.fixed_edges.iter().all(|&end| (end as usize) < n));
    }
});
