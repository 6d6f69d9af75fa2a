"""Transport, assignment and tour solvers that return a plan and a proven bound on how good it is.

Functions have the C names without the prefix, take their sizes from NumPy arrays or lists, and take the keyword
arguments of `Options`. Bad input raises `ValueError`. An infeasible problem gives a `Result` that says why.
"""

from ._assignment import (
    assignment_solve,
    axial_greedy,
    axial_greedy_estimate,
    axial_improve,
    axial_solve,
    axial_solve_sparse,
    combine_in_order,
    combine_random,
    combine_shuffled,
    combine_solve,
    combine_sorted,
    cyclic_estimate,
    cyclic_gimadi_serdyukov,
    cyclic_solve,
)
from ._call import ALL_CORES, Options, result_new
from ._files import Dimacs, Tsplib, dimacs_read, tensor_read, tsplib_read
from ._flow import flow_cycles, flow_solve
from ._graphs import (
    degrees_realize,
    factor_solve,
    matching_solve,
    max_subgraph_baburin_gimadi,
    max_subgraph_points_baburin_gimadi,
    regular_subgraph_estimate,
    regular_subgraph_greedy,
    subgraph_solve,
)
from ._native import simd, version
from ._plan import TableConflict, TransportResult
from ._progress import Progress
from ._result import Conflict, Result, Status, Stop, TooLargeError, UnsupportedError
from ._table import Table
from ._tours import (
    max_tour_kostochka_serdyukov,
    max_tour_points_gimadi,
    max_tour_points_lattice,
    max_tour_points_serdyukov,
    max_tour_points_solve,
    max_tour_serdyukov,
    max_two_tours_ageev,
    min_tour_christofides,
    min_two_tours_one_metric,
    min_two_tours_two_metrics,
    tour_solve,
    two_tours_solve,
)
from ._transport import transport_project, transport_solve, transport_totals
from ._vectors import longest_sum_baburin_pyatkin, longest_sum_polyhedral, longest_sum_solve

__version__ = version()

__all__ = [
    "ALL_CORES",
    "Conflict",
    "Dimacs",
    "Options",
    "Progress",
    "Result",
    "Status",
    "Stop",
    "Table",
    "TableConflict",
    "TooLargeError",
    "TransportResult",
    "Tsplib",
    "UnsupportedError",
    "assignment_solve",
    "axial_greedy",
    "axial_greedy_estimate",
    "axial_improve",
    "axial_solve",
    "axial_solve_sparse",
    "combine_in_order",
    "combine_random",
    "combine_shuffled",
    "combine_solve",
    "combine_sorted",
    "cyclic_estimate",
    "cyclic_gimadi_serdyukov",
    "cyclic_solve",
    "degrees_realize",
    "dimacs_read",
    "factor_solve",
    "flow_cycles",
    "flow_solve",
    "longest_sum_baburin_pyatkin",
    "longest_sum_polyhedral",
    "longest_sum_solve",
    "matching_solve",
    "max_subgraph_baburin_gimadi",
    "max_subgraph_points_baburin_gimadi",
    "max_tour_kostochka_serdyukov",
    "max_tour_points_gimadi",
    "max_tour_points_lattice",
    "max_tour_points_serdyukov",
    "max_tour_points_solve",
    "max_tour_serdyukov",
    "max_two_tours_ageev",
    "min_tour_christofides",
    "min_two_tours_one_metric",
    "min_two_tours_two_metrics",
    "regular_subgraph_estimate",
    "regular_subgraph_greedy",
    "result_new",
    "simd",
    "subgraph_solve",
    "tensor_read",
    "tour_solve",
    "transport_project",
    "transport_solve",
    "transport_totals",
    "tsplib_read",
    "two_tours_solve",
    "version",
]
