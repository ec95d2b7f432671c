// What both CGAL programs share: the kernel and its points.
#pragma once

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>

#include <vector>

#include "input.h"

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;

template <class Point>
std::vector<Point> read_points(const char* path) {
  constexpr int dimension = Point::Ambient_dimension::value;
  std::vector<Point> points;
  points.reserve(count_points(path, dimension));
  for_each_point(path, dimension, [&](const double* at) {
    if constexpr (dimension == 2) {
      points.emplace_back(at[0], at[1]);
    } else {
      points.emplace_back(at[0], at[1], at[2]);
    }
  });
  return points;
}
