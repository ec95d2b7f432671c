// Times `hxtDelaunay`, HXT's fastest call, which may reorder the points. Reading, counting and
// freeing are not timed.
//
//   hxt 3 THREADS FILE    prints: seconds vertices cells boundary_faces

#include <hxt_tetDelaunay.h>
#include <omp.h>

#include <algorithm>

#include "input.h"

int main(int count, char** arguments) {
  const int threads = count == 4 ? std::atoi(arguments[2]) : 0;
  if (threads < 1 || std::atoi(arguments[1]) != 3) {
    std::fputs("usage: hxt 3 THREADS FILE\n", stderr);
    return 2;
  }
  HXTMesh* mesh;
  if (hxtMeshCreate(&mesh) != HXT_STATUS_OK) return 1;
  auto& points = mesh->vertices;
  points.size = count_points(arguments[3], 3);
  if (hxtAlignedMalloc(&points.coord, 4 * sizeof(double) * points.size) != HXT_STATUS_OK) return 1;
  for_each_point(arguments[3], 3, [&](const double* at) {
    *std::copy_n(at, 3, points.coord + std::size_t(4) * points.num++) = 0;
  });
  HXTDelaunayOptions options{};
  options.perfectDelaunay = 1;
  options.delaunayThreads = threads;
  omp_set_num_threads(threads);
  // Starts the threads before the clock, as Delone's are.
#pragma omp parallel
  {
#pragma omp barrier
  }
  const auto start = Clock::now();
  if (hxtDelaunay(mesh, &options) != HXT_STATUS_OK) return 1;
  const double seconds = seconds_since(start);
  const auto& cells = mesh->tetrahedra;
  const std::size_t ghosts = std::count(cells.node, cells.node + 4 * cells.num, HXT_GHOST_VERTEX);
  report(seconds, points.num, cells.num - ghosts, ghosts);
}
