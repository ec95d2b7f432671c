// What the programs here share: the clock, the input and the report.
#pragma once

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <filesystem>

using Clock = std::chrono::steady_clock;

inline double seconds_since(Clock::time_point start) {
  return std::chrono::duration<double>(Clock::now() - start).count();
}

inline std::size_t count_points(const char* path, int dimension) {
  return std::filesystem::file_size(path) / (dimension * sizeof(double));
}

// Shows `take` one point at a time, so that no second copy counts toward peak memory.
template <class Take>
void for_each_point(const char* path, int dimension, Take take) {
  std::FILE* file = std::fopen(path, "rb");
  if (!file) {
    std::perror(path);
    std::exit(1);
  }
  for (double at[3]; std::fread(at, dimension * sizeof(double), 1, file) == 1;) take(at);
  std::fclose(file);
}

inline void report(double seconds, std::size_t vertices, std::size_t cells, std::size_t boundary) {
  std::printf("%.9f %zu %zu %zu\n", seconds, vertices, cells, boundary);
}
