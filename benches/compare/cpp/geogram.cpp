// Times geogram's Delaunay construction: `BDEL2d`, `BDEL`, or with threads `PDEL`. Reading, counting
// and freeing are not timed.
//
//   geogram DIMENSION THREADS FILE    prints: seconds vertices cells boundary_faces

#include <geogram/basic/command_line.h>
#include <geogram/basic/command_line_args.h>
#include <geogram/basic/logger.h>
#include <geogram/basic/process.h>
#include <geogram/delaunay/delaunay.h>

#include <algorithm>
#include <vector>

#include "input.h"

int main(int count, char** arguments) {
  const int dimension = count == 4 ? std::atoi(arguments[1]) : 0;
  const int threads = count == 4 ? std::atoi(arguments[2]) : 0;
  if (!(dimension == 2 && threads == 1) && !(dimension == 3 && threads >= 1)) {
    std::fputs("usage: geogram 2 1 FILE, or geogram 3 THREADS FILE\n", stderr);
    return 2;
  }
  GEO::initialize();
  GEO::CmdLine::import_arg_group("standard");
  GEO::CmdLine::import_arg_group("algo");
  GEO::Logger::instance()->set_quiet(true);
  GEO::Process::enable_multithreading(threads > 1);
  GEO::Process::set_max_threads(threads);
  // Its sort has a switch of its own.
  GEO::CmdLine::set_arg("algo:parallel", threads > 1);
  const std::size_t points = count_points(arguments[3], dimension);
  std::vector<double> coordinates;
  coordinates.reserve(points * dimension);
  for_each_point(arguments[3], dimension, [&](const double* at) {
    coordinates.insert(coordinates.end(), at, at + dimension);
  });
  // Starts the threads before the clock, as Delone's are.
  GEO::parallel_for(0, 1 << 16, [](GEO::index_t) {});
  const char* method = dimension == 2 ? "BDEL2d" : threads > 1 ? "PDEL" : "BDEL";
  const GEO::Delaunay_var mesh = GEO::Delaunay::create(dimension, method);
  const auto start = Clock::now();
  mesh->set_vertices(points, coordinates.data());
  const double seconds = seconds_since(start);
  std::vector<bool> is_used(points);
  std::size_t boundary = 0;
  for (GEO::index_t cell = 0; cell < mesh->nb_cells(); ++cell) {
    for (int corner = 0; corner <= dimension; ++corner) {
      is_used[mesh->cell_vertex(cell, corner)] = true;
      boundary += GEO::index_t(mesh->cell_adjacent(cell, corner)) == GEO::index_t(-1);
    }
  }
  report(seconds, std::count(is_used.begin(), is_used.end(), true), mesh->nb_cells(), boundary);
}
