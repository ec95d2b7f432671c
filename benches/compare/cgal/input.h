// What both CGAL programs share: the kernel, the clock and the input.
#pragma once

#include <CGAL/Exact_predicates_inexact_constructions_kernel.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <vector>

using Kernel = CGAL::Exact_predicates_inexact_constructions_kernel;
using Clock = std::chrono::steady_clock;

inline double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

// Reads raw doubles straight into points, so that no second copy counts toward peak memory.
template <class Point>
std::vector<Point> read_points(const char* path) {
  constexpr int dimension = Point::Ambient_dimension::value;
  std::FILE* file = std::fopen(path, "rb");
  if (!file) {
    std::perror(path);
    std::exit(1);
  }
  std::vector<Point> points;
  std::fseek(file, 0, SEEK_END);
  points.reserve(std::ftell(file) / (dimension * sizeof(double)));
  std::rewind(file);
  for (double at[dimension]; std::fread(at, sizeof at, 1, file) == 1;) {
    if constexpr (dimension == 2) {
      points.emplace_back(at[0], at[1]);
    } else {
      points.emplace_back(at[0], at[1], at[2]);
    }
  }
  std::fclose(file);
  return points;
}
