// Times CGAL's Delaunay construction by range insertion. Reading, counting and freeing are not timed.
//
//   triangulate DIMENSION THREADS FILE    prints: seconds vertices cells boundary_faces

#include "cgal.h"

#include <CGAL/Delaunay_triangulation_2.h>
#include <CGAL/Delaunay_triangulation_3.h>
#include <tbb/global_control.h>
#include <tbb/parallel_for.h>

using Parallel = CGAL::Delaunay_triangulation_3<
    Kernel, CGAL::Triangulation_data_structure_3<CGAL::Triangulation_vertex_base_3<Kernel>,
                                                 CGAL::Delaunay_triangulation_cell_base_3<Kernel>,
                                                 CGAL::Parallel_tag>>;

// The resolution that CGAL's manual uses.
constexpr int locks_per_axis = 50;

void plane(const char* path) {
  const auto points = read_points<Kernel::Point_2>(path);
  const auto start = Clock::now();
  const CGAL::Delaunay_triangulation_2<Kernel> mesh(points.begin(), points.end());
  const double seconds = seconds_since(start);
  const std::size_t cells = mesh.number_of_faces();
  report(seconds, mesh.number_of_vertices(), cells,
         cells ? mesh.tds().number_of_faces() - cells : 0);
}

template <class Mesh>
void report_space(double seconds, const Mesh& mesh) {
  const std::size_t cells = mesh.number_of_finite_cells();
  report(seconds, mesh.number_of_vertices(), cells, cells ? mesh.number_of_cells() - cells : 0);
}

void space(const char* path) {
  const auto points = read_points<Kernel::Point_3>(path);
  const auto start = Clock::now();
  const CGAL::Delaunay_triangulation_3<Kernel> mesh(points.begin(), points.end());
  report_space(seconds_since(start), mesh);
}

void space_in_parallel(const char* path, int threads) {
  const auto points = read_points<Kernel::Point_3>(path);
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, threads);
  // Starts the threads before the clock, as Delone's are.
  tbb::parallel_for(0, 1 << 16, [](int) {});
  const auto start = Clock::now();
  Parallel::Lock_data_structure locks(CGAL::bbox_3(points.begin(), points.end()), locks_per_axis);
  const Parallel mesh(points.begin(), points.end(), &locks);
  report_space(seconds_since(start), mesh);
}

int main(int count, char** arguments) {
  const int dimension = count == 4 ? std::atoi(arguments[1]) : 0;
  const int threads = count == 4 ? std::atoi(arguments[2]) : 0;
  if (dimension == 2 && threads == 1) {
    plane(arguments[3]);
  } else if (dimension == 3 && threads == 1) {
    space(arguments[3]);
  } else if (dimension == 3 && threads > 1) {
    space_in_parallel(arguments[3], threads);
  } else {
    std::fputs("usage: triangulate 2 1 FILE, or triangulate 3 THREADS FILE\n", stderr);
    return 2;
  }
}
