"""A pytest plugin that puts the package in SciPy's place, and lists the tests that then fail."""

import re

import pytest
import scipy.interpolate._interpnd
import scipy.spatial._qhull

import delone

# These would only test SciPy itself.
NOT_OFFERED = r"Halfspace|Test_Qhull::test_swapping"

FAILURES = {
    "four dimensions and more": [
        r"(Test(Delaunay|ConvexHull)::\w+|test_ridges)\[random-[4-8]d",
        r"test_(nd_simplex|more_barycentric_transforms|area_unsupported_dimension)$",
        r"test_(single_hemisphere_handling|rank_deficient)\[\w+-[45]\b",
        r"test_(higher_dimensions|cross_polytope_regions|hypercube_regions)\[[45]",
        r"test_sort_vertices_of_regions_dimensionality",
    ],
    "Qhull's order of simplices, corners or vertices": [
        r"TestUtilities::test_(find_simplex|convex_hull)$",
        r"TestDelaunay::test_(2d_square|furthest_site)$",
        r"test_good[23]d\[|test_good2d_incremental_changes\[new_gen[123]",
        r"TestVoronoi::test_(simple|furthest_site)$",
        r"test_sort_vertices_of_regions_flattened|test_gh_19653",
    ],
    "Qhull's tolerance merges slivers, and Voronoi vertices that differ by rounding": [
        r"test_degenerate_barycentric_transforms",
        r"TestVoronoi::test_(ridges|incremental)\[pathological-2",
    ],
}


def pytest_configure():
    for ours, theirs in [
        (delone.spatial, [scipy.spatial, scipy.spatial._qhull]),
        (delone.interpolate, [scipy.interpolate, scipy.interpolate._interpnd]),
    ]:
        for module in theirs:
            vars(module).update({name: getattr(ours, name) for name in ours.__all__})
    for name in ["estimate_gradients_2d_global", "GradientEstimationWarning"]:
        setattr(scipy.interpolate._interpnd, name, getattr(delone.interpolate, name))


def pytest_collection_modifyitems(items):
    items[:] = [item for item in items if not re.search(NOT_OFFERED, item.nodeid)]
    for item in items:
        for reason, patterns in FAILURES.items():
            if re.search("|".join(patterns), item.nodeid):
                item.add_marker(pytest.mark.xfail(reason=reason, strict=True))
