//! The public instances.

use planbound::formats::{read_dimacs, read_tensor, read_tsplib};

use crate::common;

fn files(folder: &str) -> impl Iterator<Item = (String, std::path::PathBuf)> {
    let entries = common::data(folder).into_iter().flat_map(|folder| folder.read_dir().unwrap());
    entries.map(Result::unwrap).map(|entry| (entry.file_name().into_string().unwrap(), entry.path()))
}

/// The first number in a file's name.
fn size_in(name: &str) -> usize {
    name.split(|c: char| !c.is_ascii_digit()).find_map(|digits| digits.parse().ok()).unwrap()
}

#[test]
fn every_network_is_balanced() {
    for (name, path) in files("dimacs") {
        let network = read_dimacs(path).unwrap();
        assert!(!network.tail.is_empty() && network.supply.iter().sum::<f64>() == 0.0, "{name}");
    }
}

#[test]
fn every_tensor_has_the_size_in_its_name() {
    for (name, path) in files("axial") {
        let (tensor, n) = (read_tensor(path).unwrap(), size_in(name.trim_start_matches("ap3")));
        assert_eq!((tensor.dims, tensor.cost.len()), (vec![n; 3], n.pow(3)), "{name}");
    }
}

#[test]
fn every_tsplib_file_has_the_size_in_its_name() {
    for (name, path) in files("tsplib") {
        let (file, n) = (read_tsplib(path, false).unwrap(), size_in(&name));
        let listed = if file.weight_type == "EXPLICIT" { (0, n * n) } else { (2 * n, 0) };
        assert_eq!((file.n, (file.points.len(), file.cost.len())), (n, listed), "{name}");
        assert_eq!(file.fixed_edges, if name == "linhp318.tsp" { vec![0, 213] } else { vec![] });
    }
}

#[test]
fn the_tours_in_file_order_have_their_published_lengths() {
    for (name, length) in [("pcb442", 221440.0), ("gr666", 423710.0), ("att532", 309636.0)] {
        let Some(path) = common::data(&format!("tsplib/{name}.tsp")) else { return };
        let file = read_tsplib(path, true).unwrap();
        assert_eq!((0..file.n).map(|i| file.cost[i * file.n + (i + 1) % file.n]).sum::<f64>(), length, "{name}");
    }
}
