//! Every distance and every layout of a matrix.

use planbound::formats::parse_tsplib;

use crate::{CITIES, matrix_through_c};

fn pair(kind: &str, a: &str, b: &str) -> String {
    format!("DIMENSION : 2\nEDGE_WEIGHT_TYPE : {kind}\nNODE_COORD_SECTION\n0002 {b}\n0001 {a}\n")
}

#[test]
fn halves_round_up() {
    let cost = matrix_through_c("halves.tsp", CITIES);
    assert_eq!(cost[1] + cost[5] + cost[6], 7.0);
}

#[test]
fn every_distance_is_rounded_as_the_format_says() {
    for (kind, a, b, distance) in [
        ("GEO", "10.55 20.10", "12.20 21.50", 241.0),
        ("GEO", "-10.55 -20.10", "-12.20 -21.50", 241.0),
        ("GEO", "33.33 44.44", "33.33 44.44", 1.0),
        ("EUC_2D", "0 0", "1e0 1.0e+00", 1.0),
        ("EUC_3D", "1 1 1", "3 4 7", 7.0),
        ("CEIL_2D", "0 0", "1 1", 2.0),
        ("CEIL_2D", "0 0", "3 4", 5.0),
        ("CEIL_3D", "0 0 0", "1 2 2.1", 4.0),
        ("MAN_2D", "0 0", "1.3 -1.3", 3.0),
        ("MAN_3D", "0 0 0", "1 -2 3.4", 6.0),
        ("MAX_2D", "0 0", "1.3 -2.5", 3.0),
        ("MAX_3D", "0 0 0", "1 2 -7.2", 7.0),
        ("ATT", "0 0", "30 10", 10.0),
        ("ATT", "0 0", "30 11", 11.0),
        ("XRAY1", "355 0 0", "5 3 4", 1000.0),
        ("XRAY2", "355 0 0", "5 15 4", 1000.0),
        ("XRAY2", "355 0 0", "5 3 4", 800.0),
    ] {
        assert_eq!(matrix_through_c("pair.tsp", &pair(kind, a, b)), [0.0, distance, distance, 0.0], "{kind} {b}");
    }
}

#[test]
fn every_layout_gives_the_same_matrix() {
    let matrix = [0, 12, 13, 14, 12, 0, 23, 24, 13, 23, 0, 34, 14, 24, 34, 0].map(f64::from);
    for (layout, weights) in [
        ("FULL_MATRIX", "99 12 13 14\n12 99 23 24 13\n23 99 34 14 24 34 99"),
        ("UPPER_ROW", "12 13 14 23 24 34"),
        ("LOWER_ROW", "12 13 23 14 24 34"),
        ("UPPER_COL", "12 13 23 14 24 34"),
        ("LOWER_COL", "12 13 14 23 24 34"),
        ("UPPER_DIAG_ROW", "0 12 13 14 0 23 24 0 34 0"),
        ("LOWER_DIAG_ROW", "0 12 0 13 23 0 14 24 34 0"),
        ("UPPER_DIAG_COL", "0 12 0 13 23 0 14 24 34 0"),
        ("LOWER_DIAG_COL", "0 12 13 14 0 23 24 0 34 0"),
    ] {
        let text = format!(
            "TYPE: TSP (a note)\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n\
             EDGE_WEIGHT_SECTION\n{weights}\nDISPLAY_DATA_SECTION\n1 0 0\n2 0 1\n4 1 1\n3 1 0\n"
        );
        let file = parse_tsplib(text.as_bytes(), false).unwrap();
        assert_eq!((file.cost, file.dim), (matrix.to_vec(), 0), "{layout}");
        assert_eq!(file.display, [0, 0, 0, 1, 1, 0, 1, 1].map(f64::from));
    }
}
