//! A faulty file gets a message with the line and the cause.

use planbound::Error;
use planbound::formats::{parse_dimacs, parse_tensor, parse_tsplib};

use crate::{CITIES, NETWORK, TENSOR};

/// Makes each change to `text`, and looks for the start of the error, as `Debug` shows it without its quotes.
fn refused<T>(text: &str, parse: impl Fn(&[u8]) -> Result<T, Error>, changes: &[(&str, &str, &str)]) {
    for (from, to, expected) in changes {
        assert!(text.contains(from), "{from}");
        let error = parse(text.replacen(from, to, 1).as_bytes()).err().unwrap_or_else(|| panic!("{to} was read"));
        let shown = format!("{error:?}").replace(['"', '\\'], "");
        assert!(shown.starts_with(expected), "{shown}");
    }
}

#[test]
fn dimacs() {
    let changes = [
        ("1.5", "1,5", "InvalidInput(line 5: the cost is 1,5, which is not a number; write a decimal point"),
        ("1.5", "nan", "InvalidInput(line 5: the cost is nan"),
        ("1.5", "1e999", "TooLarge(line 5: the cost is 1e999"),
        ("1.5", "9007199254740993", "TooLarge(line 5: the cost is 9007199254740993, above 2^53"),
        ("1.5", "1 500", "InvalidInput(line 5: 500 follows the cost"),
        (" 1.5", "", "InvalidInput(line 5: the line ends before the cost"),
        ("3 2", "3 3", "InvalidInput(line 6: the file ends after 2 of the 3 arcs that line 2 gives"),
        ("3 2", "3 1", "InvalidInput(line 6: more arcs than the 1"),
        ("3 2", "3 1000000000", "InvalidInput(line 6: the file ends after 2 of"),
        ("3 2", "1000000000 2", "TooLarge(line 2: 1000000000 nodes, of which the file mentions at most 6"),
        ("3 2", "3 99999999999999999999", "TooLarge(line 2: the number of arcs"),
        ("3 2", "-3 2", "InvalidInput(line 2: the number of nodes is -3"),
        ("3 -4", "1 -4", "InvalidInput(line 4: node 1 has a supply already"),
        ("3 -4", "0 -4", "InvalidInput(line 4: the node is 0, but the nodes are numbered from 1 to 3"),
        ("3 -4", "2.5 -4", "InvalidInput(line 4: the node is 2.5"),
        ("0 5", "0 -1", "InvalidInput(line 5: the upper bound -1 is below the lower bound 0"),
        ("min", "max", "Unsupported(line 2: the problem is max"),
        ("p min 3 2\n", "", "InvalidInput(line 2: a node or an arc comes before"),
        ("n 1 4", "p min 3 2", "InvalidInput(line 3: a second p line"),
        ("n 1 4", "x 1 4", "InvalidInput(line 3: a DIMACS line begins"),
        ("n 1 4", "n 1 4\0", "InvalidInput(line 3: a zero byte"),
        (NETWORK, "", "InvalidInput(line 1: the file ends with no line"),
    ];
    refused(NETWORK, |bytes| parse_dimacs(bytes), &changes);
}

#[test]
fn tensor() {
    let changes = [
        ("-1.5", "-1,5", "InvalidInput(line 5: a cost is -1,5, which is not a number; write a decimal point"),
        ("8\n", "", "InvalidInput(line 6: the file ends after 3 of the 4 costs that line 3 gives"),
        ("8\n", "8\n9\n", "InvalidInput(line 8: more costs than the 4"),
        ("3\n2 1 2\n", "", "InvalidInput(line 5: the file ends after 4 costs; with no header"),
        ("2 1 2", "2 2", "InvalidInput(line 3: several numbers, but no header"),
        ("3\n2 1 2", "3 2 2", "InvalidInput(line 2: the header gives rank 3, but 2 sizes"),
        ("2 1 2", "10000 10000 10000", "InvalidInput(line 7: the file ends after 4 of the 1000000000000"),
        ("2 1 2", "100000 100000 100000", "TooLarge(line 3: the tensor would have more"),
        ("3\n2 1 2", "70000 1", "TooLarge(line 2: the rank is 70000"),
        (TENSOR, "\n", "InvalidInput(line 1: the file has no numbers"),
    ];
    refused(TENSOR, |bytes| parse_tensor(bytes), &changes);
}

#[test]
fn tsplib() {
    let changes = [
        ("1.5 2", "1,5 2", "InvalidInput(line 8: the x coordinate is 1,5, which is not a number; write a decimal"),
        ("1.5 2", "1.5", "InvalidInput(line 8: the line ends before the y coordinate"),
        ("1.5 2", "1.5 2 3", "InvalidInput(line 8: 3 follows the y coordinate"),
        ("1.5 2", "inf 2", "InvalidInput(line 8: the x coordinate is inf"),
        ("1.5 2", "1e300 2", "TooLarge(the distance from node 1 to node 2 overflows"),
        ("2 1.5", "3 1.5", "InvalidInput(line 9: node 3 has coordinates already"),
        ("N: 3", "N: 4", "InvalidInput(line 10: the section ends after 3 of the 4 nodes"),
        ("N: 3", "N: 1000000000", "InvalidInput(line 10: the section ends after 3 of"),
        ("N: 3", "N: 2", "InvalidInput(line 9: more nodes than the 2"),
        ("DIMENSION: 3\n", "", "InvalidInput(line 5: NODE_COORD_SECTION needs DIMENSION"),
        ("EDGE_WEIGHT_TYPE: EUC_2D\n", "", "InvalidInput(line 9: the file ends with no EDGE_WEIGHT_TYPE"),
        ("NODE_COORD_SECTION\n", "", "InvalidInput(line 6: 1 0 0 is outside any section"),
        ("EUC_2D", "EXPLICIT", "InvalidInput(line 10: the file ends with no EDGE_WEIGHT_SECTION"),
        ("EUC_2D", "SPECIAL", "Unsupported(line 5: EDGE_WEIGHT_TYPE is SPECIAL"),
        ("TSP", "ATSP", "Unsupported(line 3: TYPE is ATSP"),
        ("EOF", "DIMENSION: 9", "InvalidInput(line 10: a second DIMENSION"),
        ("EOF", "FIXED_EDGES_SECTION\n1 2", "InvalidInput(line 11: FIXED_EDGES_SECTION ends without its -1"),
        ("EOF", "DEMAND_SECTION", "InvalidInput(line 10: DEMAND_SECTION is not a keyword"),
    ];
    refused(CITIES, |bytes| parse_tsplib(bytes, true), &changes);
    let listed =
        "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n0 5\n5 0\n";
    let changes = [
        ("5 0", "6 0", "InvalidInput(line 6: the matrix is not symmetric: node 2 to 1 is 6, but 1 to 2 is 5"),
        ("5 0", "5", "InvalidInput(line 6: the section ends after 3 of the 4 weights"),
        ("FULL_MATRIX", "UPPER_ROW", "InvalidInput(line 5: more weights than the 1"),
        ("FULL_MATRIX", "FUNCTION", "InvalidInput(line 4: EDGE_WEIGHT_SECTION needs the matrix"),
        ("N: 2", "N: 1000000", "InvalidInput(line 6: the section ends after 4 of"),
        ("N: 2", "N: 2000000", "TooLarge(line 4: the matrix would have more"),
    ];
    refused(listed, |bytes| parse_tsplib(bytes, false), &changes);
}

/// Only a cut inside the very last number cannot be told from a whole file with no last newline.
#[test]
fn a_cut_before_the_last_number_is_refused() {
    for end in 0..NETWORK.rfind("-2").unwrap() + 2 {
        assert!(parse_dimacs(&NETWORK.as_bytes()[..end]).is_err(), "{end}");
    }
    for end in TENSOR.find("2 1").unwrap()..=TENSOR.rfind('8').unwrap() {
        // The rank alone is also a whole file: the one cost of a 1 x 1 x 1 tensor.
        assert_eq!(parse_tensor(&TENSOR.as_bytes()[..end]).is_ok(), TENSOR[..end].ends_with("3\n"), "{end}");
    }
    for end in 0..=CITIES.rfind('0').unwrap() {
        assert!(parse_tsplib(&CITIES.as_bytes()[..end], true).is_err(), "{end}");
    }
    let wide: Vec<u8> = NETWORK.encode_utf16().flat_map(u16::to_le_bytes).collect();
    assert!(parse_dimacs(&wide[..wide.len() - 1]).unwrap_err().to_string().contains("middle of a character"));
}
