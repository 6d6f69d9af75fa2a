//! A checker for connected subgraphs. It shares no code with the solvers.

pub fn is_connected(n: usize, indices: &[u32]) -> bool {
    let mut label: Vec<_> = (0..n).collect();
    for edge in indices.chunks(2) {
        let (from, to) = (label[edge[0] as usize], label[edge[1] as usize]);
        label.iter_mut().filter(|label| **label == from).for_each(|label| *label = to);
    }
    label.iter().all(|&own| own == label[0])
}

/// Checks that the edges are sorted, distinct and connected and have these degrees, and gives their weight.
pub fn subgraph(cost: &[f64], degrees: &[u32], indices: &[u32]) -> f64 {
    let (n, mut counts) = (degrees.len(), vec![0; degrees.len()]);
    indices.iter().for_each(|&end| counts[end as usize] += 1);
    assert_eq!(counts, degrees);
    assert!(indices.chunks(2).is_sorted_by(|a, b| a < b) && indices.chunks(2).all(|edge| edge[0] < edge[1]));
    assert!(is_connected(n, indices));
    let weight: f64 = indices.chunks(2).map(|edge| cost[edge[0] as usize * n + edge[1] as usize]).sum();
    assert!(weight.is_finite());
    weight
}
