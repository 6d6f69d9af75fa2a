//! The dense and sparse solvers, and local search.

use super::*;

fn random_dims(rng: &mut Rng) -> Vec<usize> {
    let rank = rng.random_range(2..=6);
    let most = [6, 5, 4, 3, 3][rank - 2];
    if rng.random_bool(0.4) { vec![most; rank] } else { (0..rank).map(|_| rng.random_range(1..=most)).collect() }
}

fn limited(work_limit: u64) -> planbound_options {
    planbound_options { work_limit, ..options() }
}

#[test]
fn public_instances_are_proved() {
    let Some(folder) = common::data("axial") else { return };
    let balas = [
        [46, 47, 48, 53, 17],
        [46, 42, 42, 43, 28],
        [19, 32, 23, 37, 8],
        [25, 11, 21, 21, 17],
        [17, 22, 11, 14, 14],
        [9, 9, 13, 10, 9],
        [11, 7, 12, 11, 9],
        [6, 5, 7, 8, 6],
        [5, 5, 3, 7, 4],
        [5, 3, 5, 5, 2],
        [3, 2, 1, 1, 2],
        [0, 0, 2, 1, 2],
    ];
    let balas =
        (0..60).map(|at| (format!("balas-n{}-instance0{}.txt", 4 + at / 5 * 2, 1 + at % 5), balas[at / 5][at % 5]));
    for (name, optimum) in
        balas.chain([(10, 55), (30, 177), (50, 279)].map(|(n, best)| (format!("ap3.{n}.1.txt"), best)))
    {
        let tensor = planbound::formats::read_tensor(folder.join(&name)).unwrap();
        let answer = dense(&tensor.dims, &tensor.cost, options());
        let optimum = f64::from(optimum);
        assert_eq!((answer.objective, answer.bound, answer.optimal), (optimum, optimum, true), "{name}");
        assert_eq!(check::dense_total(&tensor.dims, &tensor.cost, &answer.indices), optimum);
    }
}

#[test]
fn small_buffers_agree_with_brute_force() {
    for seed in 0..1200 {
        let mut rng = common::rng(seed);
        let (dims, maximize) = (random_dims(&mut rng), rng.random());
        let cost = awkward(&mut rng, dims.iter().product(), maximize);
        let allowed = check::listed(dims.len(), &check::all_tuples(&dims), &cost, maximize);
        let best = check::brute_force(&dims, &allowed, maximize, &|_| true);
        judge(&dense(&dims, &cost, sensed(maximize)), &dims, &allowed, best, maximize, true);
        for work_limit in [1, 3000, 20_000] {
            let answer = dense(&dims, &cost, planbound_options { work_limit, ..sensed(maximize) });
            judge(&answer, &dims, &allowed, best, maximize, false);
            assert!(answer.status == PLANBOUND_OK || allowed.len() < cost.len());
        }
    }
}

#[test]
fn small_lists_agree_with_brute_force() {
    for seed in 0..2500 {
        let mut rng = common::rng(seed);
        let (rank, n, maximize) = (rng.random_range(2..=4), rng.random_range(1..=8), rng.random());
        let spare = [0, 0, 3, 1 << 29][rng.random_range(0..4)];
        let mut dims: Vec<usize> =
            (0..rank).map(|axis| n + if axis == 0 { 0 } else { rng.random_range(0..=spare) }).collect();
        dims.shuffle(&mut rng);
        let mut tuples = Vec::new();
        for at in 0..rng.random_range(0..=n * rank * 2) {
            tuples.extend(
                dims.iter()
                    .map(|&size| if size == n && rng.random() { at % n } else { rng.random_range(0..size) } as u32),
            );
        }
        if spare < 4 && rng.random() {
            let at = rank * rng.random_range(0..=tuples.len() / rank);
            tuples.splice(at..at, random_solution(&mut rng, &dims));
        }
        let cost = awkward(&mut rng, tuples.len() / rank, maximize);
        let allowed = check::listed(rank, &tuples, &cost, maximize);
        if spare > 3 && allowed.len() > 30 {
            continue;
        }
        let best = check::brute_force(&dims, &allowed, maximize, &|_| true);
        for work_limit in [0, 1, 8000, 30_000] {
            let answer = sparse(&dims, &tuples, &cost, planbound_options { work_limit, ..sensed(maximize) });
            judge(&answer, &dims, &allowed, best, maximize, work_limit == 0);
        }
    }
}

/// The optimum of three indices by dynamic programming over the sets of values used.
fn by_subsets(dims: [usize; 3], cost: &[f64]) -> f64 {
    let mut best = vec![INF; 1 << (dims[1] + dims[2])];
    best[0] = 0.0;
    let mut optimum = INF;
    for used in 0..best.len() {
        let (here, row) = (best[used], used.count_ones() as usize / 2);
        if row == dims[0] {
            optimum = optimum.min(here);
        } else if here < INF {
            for (j, k) in (0..dims[1]).flat_map(|j| (0..dims[2]).map(move |k| (j, k))) {
                let both = 1 << j | 1 << (dims[1] + k);
                if used & both == 0 {
                    best[used | both] = best[used | both].min(here + cost[(row * dims[1] + j) * dims[2] + k]);
                }
            }
        }
    }
    optimum
}

#[test]
fn problems_that_need_a_tree_agree_with_dynamic_programming() {
    for seed in 0..60 {
        let mut rng = common::rng(seed);
        let dims = [[9, 9, 9], [8, 9, 9], [8, 8, 10]][seed as usize % 3];
        let tuples = check::all_tuples(&dims);
        let mut cost = uniform(&mut rng, tuples.len() / 3, 1000);
        if seed % 2 == 1 {
            // Many slices are equal.
            let kind = uniform(&mut rng, 30, 4);
            let cell = |t: &[u32]| (0..3).fold(0, |cell, axis| 5 * cell + kind[10 * axis + t[axis] as usize] as usize);
            cost = tuples.chunks(3).map(|tuple| cost[cell(tuple)]).collect();
        }
        let best = by_subsets(dims, &cost);
        for answer in [dense(&dims, &cost, options()), sparse(&dims, &tuples, &cost, options())] {
            assert_eq!((answer.objective, answer.optimal), (best, true), "seed {seed}");
            assert_eq!(check::dense_total(&dims, &cost, &answer.indices), best);
        }
    }
}

/// A list is solved without the rules for equal slices and for exchanges, which prune most on products.
#[test]
fn a_buffer_agrees_with_its_list_on_costs_full_of_ties() {
    for seed in 0..240 {
        let mut rng = common::rng(seed);
        let dims = [&[11, 11, 11][..], &[12, 10, 11], &[7, 7, 7, 7], &[4; 6]][rng.random_range(0..4)];
        let (tuples, most) = (check::all_tuples(dims), [3, 8, 60][rng.random_range(0..3)]);
        let (factors, noise) = (uniform(&mut rng, 12 * dims.len(), most), uniform(&mut rng, 997, 40));
        let (kind, unit, maximize) = (seed % 4, [1.0, 0.1, 1.0 / 3.0][rng.random_range(0..3)], rng.random());
        let cost_of = |tuple: &[u32]| {
            let factors = tuple.iter().enumerate().map(|(axis, &value)| 1.0 + factors[12 * axis + value as usize]);
            let (product, hash) = factors.fold((1.0, 0), |(product, hash), f| (product * f, 61 * hash + f as usize));
            match kind {
                0 => product,
                1 => product + noise[hash % 997],
                2 if noise[hash % 997] < 8.0 => INF,
                2 => product,
                _ => noise[hash % 997],
            }
        };
        let cost: Vec<f64> =
            tuples.chunks(dims.len()).map(|t| cost_of(t) * if maximize { -unit } else { unit }).collect();
        let options = planbound_options { threads: 1 + seed as u32 % 5 / 4, ..sensed(maximize) };
        let listed = sparse(dims, &tuples, &cost, planbound_options { work_limit: 20_000_000, ..options });
        let (full, sign) = (dense(dims, &cost, options), if maximize { -1.0 } else { 1.0 });
        if full.status == PLANBOUND_INFEASIBLE {
            assert_ne!(listed.status, PLANBOUND_OK, "seed {seed}");
            continue;
        }
        let error = 1e-9 * full.objective.abs();
        assert!(full.optimal && (check::dense_total(dims, &cost, &full.indices) - full.objective).abs() <= error);
        assert!(
            sign * (full.objective - listed.objective) <= error && sign * (listed.bound - full.objective) <= error,
            "seed {seed}"
        );
    }
}

#[test]
fn the_optimum_follows_changes_of_scale_sense_and_names() {
    let (n, mut rng) = (20, common::rng(1));
    let (dims, cost) = ([n; 3], uniform(&mut rng, n * n * n, 300));
    let best = dense(&dims, &cost, options()).objective;
    for factor in [2f64.powi(-500), 0.01, 1000.0, 2f64.powi(500), -1.0] {
        let answer = dense(&dims, &cost.iter().map(|cost| cost * factor).collect::<Vec<_>>(), sensed(factor < 0.0));
        assert!((answer.objective / factor - best).abs() < 1e-9 && (answer.optimal || factor > 1e100), "{answer:?}");
    }
    let turned: Vec<f64> =
        (0..cost.len()).map(|cell| cost[cell % n * n * n + cell / n] + (cell % n) as f64 * 1e6).collect();
    assert_eq!(dense(&dims, &turned, options()).objective, best + 190e6);
}

#[test]
fn every_limit_leaves_a_solution_and_a_valid_bound() {
    let (dims, cost) = ([26; 3], uniform(&mut common::rng(2), 26 * 26 * 26, 1_000_000));
    let full = dense(&dims, &cost, options());
    assert!(full.optimal);
    for work_limit in (0..40).map(|step| (full.work as f64).powf(f64::from(step) / 40.0) as u64) {
        let answer = dense(&dims, &cost, limited(work_limit));
        assert!(answer.bound <= full.objective && full.objective <= answer.objective);
        assert_eq!(
            (answer.stop, answer.objective),
            (PLANBOUND_STOP_WORK, check::dense_total(&dims, &cost, &answer.indices))
        );
    }
    let near = dense(&dims, &cost, planbound_options { gap: 0.6, ..options() });
    assert!(near.gap <= 0.6 && near.stop == PLANBOUND_STOP_GAP && near.work < full.work, "{near:?}");
    extern "C" fn cancel(_: *mut std::ffi::c_void, _: *const planbound_progress) -> i32 {
        1
    }
    let cancelled = dense(&dims, &cost, planbound_options { progress: Some(cancel), ..options() });
    assert_eq!((cancelled.status, cancelled.stop), (PLANBOUND_OK, PLANBOUND_STOP_CANCELLED));
}

#[test]
fn threads_reach_the_same_optimum() {
    let threaded = planbound_options { threads: 3, ..options() };
    for seed in 0..3 {
        let cost = uniform(&mut common::rng(seed), 27 * 27 * 27, 1_000_000);
        let (one, three) = (dense(&[27; 3], &cost, options()), dense(&[27; 3], &cost, threaded));
        assert!(one.optimal && three.optimal && one.objective == three.objective);
    }
    let cost = uniform(&mut common::rng(4), 60 * 60 * 60, 1_000_000);
    let answer = dense(&[60; 3], &cost, planbound_options { work_limit: 300_000_000, ..threaded });
    assert_eq!(check::dense_total(&[60; 3], &cost, &answer.indices), answer.objective);
    assert!(answer.objective < 2.3 * answer.bound, "{answer:?}");
}

#[test]
fn equal_slices_do_not_defeat_the_proof() {
    for seed in 0..4 {
        let (n, factors) = (40, uniform(&mut common::rng(seed), 120, 9));
        let product = |t: &[u32]| (0..3).map(|axis| 1.0 + factors[axis * n + t[axis] as usize]).product();
        let cost: Vec<f64> = check::all_tuples(&[n; 3]).chunks(3).map(product).collect();
        let answer = dense(&[n; 3], &cost, options());
        assert!(answer.optimal && check::dense_total(&[n; 3], &cost, &answer.indices) == answer.objective);
    }
}

#[test]
fn the_last_rows_of_a_large_problem_are_not_left_to_chance() {
    let (dims, cost) = ([160; 3], uniform(&mut common::rng(8), 160 * 160 * 160, 1_000_000));
    let answer = dense(&dims, &cost, limited(400_000_000));
    assert_eq!(check::dense_total(&dims, &cost, &answer.indices), answer.objective);
    assert!(answer.objective < 3.5 * answer.bound, "{} against {}", answer.objective, answer.bound);
}

#[test]
fn the_end_of_a_long_last_index_is_scanned() {
    let dims = [2, 2, (1 << 16) + 1];
    let mut cost = uniform(&mut common::rng(9), 4 * dims[2], 1000);
    (cost[2 * dims[2] - 1], cost[3 * dims[2] - 1], cost[3 * dims[2] - 2]) = (-5000.0, -3000.0, -2000.0);
    let answer = dense(&dims, &cost, options());
    assert_eq!((answer.objective, answer.optimal), (-7000.0, true));
}

#[test]
fn the_answer_is_never_worse_than_a_start() {
    for dims in [vec![12, 12, 12], vec![9, 7, 8], vec![30, 20]] {
        let (rank, tuples) = (dims.len(), check::all_tuples(&dims));
        let cost = uniform(&mut common::rng(5), tuples.len() / rank, 1000);
        let best = dense(&dims, &cost, options());
        let backwards: Vec<u32> = best.indices.rchunks(rank).flatten().copied().collect();
        assert!(dense(&dims, &cost, limited(1)).objective > best.objective);
        assert_eq!(from_start(rank, &backwards, limited(1), |o| dense(&dims, &cost, o)).objective, best.objective);
        assert_eq!(
            from_start(rank, &backwards, limited(1), |o| sparse(&dims, &tuples, &cost, o)).objective,
            best.objective
        );
        for unfit in [vec![0; backwards.len()], vec![u32::MAX; backwards.len()], backwards[rank..].to_vec()] {
            assert_eq!(from_start(rank, &unfit, options(), |o| dense(&dims, &cost, o)).objective, best.objective);
            assert_eq!(
                from_start(rank, &unfit, options(), |o| sparse(&dims, &tuples, &cost, o)).objective,
                best.objective
            );
        }
    }
}

#[test]
fn a_long_banded_list_gets_a_solution_and_a_bound() {
    let (n, mut rng) = (1500, common::rng(6));
    let names = random_solution(&mut rng, &[n; 3]);
    let mut tuples: Vec<[u32; 3]> = (0..n * 25)
        .map(|at| {
            [names[at / 25 * 3], names[(at / 25 + at % 5) % n * 3 + 1], names[(at / 25 + at / 5 % 5) % n * 3 + 2]]
        })
        .collect();
    tuples.shuffle(&mut rng);
    let (tuples, cost) = (tuples.concat(), uniform(&mut rng, n * 25, 1000));
    let answer = sparse(&[n; 3], &tuples, &cost, limited(300_000_000));
    assert_eq!(check::total(&[n; 3], &check::listed(3, &tuples, &cost, false), &answer.indices), answer.objective);
    assert!(answer.bound <= answer.objective && answer.gap < 0.3, "{}", answer.gap);
}

#[test]
fn local_search_ends_where_no_index_can_be_reassigned() {
    for seed in 0..200 {
        let mut rng = common::rng(seed);
        let (dims, maximize) = (random_dims(&mut rng), rng.random());
        let (rank, cost) = (dims.len(), uniform(&mut rng, dims.iter().product(), 99));
        let start = random_solution(&mut rng, &dims);
        let answer = improve(&dims, &cost, (seed % 2 == 0).then_some(&start), sensed(maximize));
        assert_eq!(check::dense_total(&dims, &cost, &answer.indices), answer.objective);
        for axis in 0..rank {
            let mut near = check::listed(rank, &check::all_tuples(&dims), &cost, maximize);
            near.retain(|tuple, _| {
                answer.indices.chunks(rank).any(|own| (0..rank).all(|at| at == axis || own[at] == tuple[at]))
            });
            let distinct = |taken: &[u32]| taken.len() == answer.indices.len();
            assert_eq!(check::brute_force(&dims, &near, maximize, &distinct), Some(answer.objective));
        }
        assert_eq!(improve(&dims, &cost, Some(&answer.indices), sensed(maximize)).indices, answer.indices);
    }
}

#[test]
fn refusals_say_why() {
    let mut cost = [1.0; 8];
    refused(dense(&[8], &cost, options()), PLANBOUND_INVALID_INPUT, "rank is 1");
    refused(
        improve(&[2; 3], &cost, Some(&[0, 1, 0, 1, 1, 1]), options()),
        PLANBOUND_INVALID_INPUT,
        "tuples[1][1] is 1, as is tuples[0][1]",
    );
    refused(sparse(&[2; 3], &[0, 0, 0, 1, 2, 1], &[1.0; 2], options()), PLANBOUND_INVALID_INPUT, "tuples[1][1] is 2");
    refused(sparse(&[2; 3], &[0, 0, 0, 1, 0, 1], &[1.0; 2], options()), PLANBOUND_INFEASIBLE, "value 1 of index 1");
    let crowded = [0, 0, 1, 0, 2, 0, 2, 1, 2, 2];
    refused(sparse(&[3; 2], &crowded, &[1.0; 5], options()), PLANBOUND_INFEASIBLE, "only 1 value of index 1");
    let odd = [0, 0, 0, 0, 1, 1, 1, 0, 1, 1, 1, 0];
    refused(sparse(&[2; 3], &odd, &[1.0; 4], options()), PLANBOUND_INFEASIBLE, "complete search");
    refused(sparse(&[2; 3], &odd, &[1.0; 4], limited(1)), PLANBOUND_STOPPED, "work limit");
    cost[4..].fill(INF);
    refused(dense(&[2; 3], &cost, options()), PLANBOUND_INFEASIBLE, "value 1 of index 0");
    cost[5] = f64::NAN;
    refused(dense(&[2; 3], &cost, options()), PLANBOUND_INVALID_INPUT, "cost[1][0][1] is NaN");
    assert_eq!(dense(&[3, 0, 2], &[], options()).objective, 0.0);
}

#[test]
fn every_vector_level_takes_the_same_path() {
    common::same_at_every_level(|| {
        [[50, 50, 50], [21, 22, 13], [70, 9, 70]].map(|dims| {
            let mut rng = common::rng(7);
            let cost: Vec<f64> = (0..dims.iter().product()).map(|_| rng.random()).collect();
            dense(&dims, &cost, limited(40_000_000))
        })
    });
}
