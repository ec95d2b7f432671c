// Times one of CGAL's predicates, in the same loop as src/children/predicate.rs.
//
//   predicates NAME[-intervals] FILE    prints: seconds_per_call hash_of_signs

#include "cgal.h"

#include <cstdint>
#include <string>

constexpr double least_seconds = 0.05;

// What Rust's `black_box` does: the value passes through memory that the compiler cannot see into.
template <class T>
inline T black_box(T value) {
  asm volatile("" : : "r"(&value) : "memory");
  return value;
}

template <class Point, int arity, class Sign>
void time_calls(const char* path, Sign sign) {
  const auto points = read_points<Point>(path);
  const std::size_t cases = points.size() / arity;
  std::vector<int> signs(cases);
  std::size_t passes = 0;
  auto start = Clock::now();
  while (passes < 2 || seconds_since(start) < least_seconds) {
    int* slot = signs.data();
    for (const Point *p = points.data(), *end = p + cases * arity; p != end; p += arity) {
      *slot++ = sign(black_box(p));
    }
    black_box(signs.data());
    if (passes++ == 0) start = Clock::now();
  }
  const double seconds = seconds_since(start) / ((passes - 1) * cases);
  std::uint64_t hash = 0;
  for (const int sign : signs) hash = 3 * hash + (sign + 1);
  std::printf("%.6e %llu\n", seconds, (unsigned long long)hash);
}

template <class K>
bool time_predicate(const std::string& name, const char* path) {
  using P2 = typename K::Point_2;
  using P3 = typename K::Point_3;
  // In 3D CGAL's signs are the opposite of Shewchuk's; swapping two points undoes that at no cost.
  if (name == "orient2d") {
    time_calls<P2, 3>(path, [](const P2* p) -> int { return CGAL::orientation(p[0], p[1], p[2]); });
  } else if (name == "incircle") {
    time_calls<P2, 4>(path, [](const P2* p) -> int {
      return CGAL::side_of_oriented_circle(p[0], p[1], p[2], p[3]);
    });
  } else if (name == "orient3d") {
    time_calls<P3, 4>(path, [](const P3* p) -> int {
      return CGAL::orientation(p[1], p[0], p[2], p[3]);
    });
  } else if (name == "insphere") {
    time_calls<P3, 5>(path, [](const P3* p) -> int {
      return CGAL::side_of_oriented_sphere(p[1], p[0], p[2], p[3], p[4]);
    });
  } else {
    return false;
  }
  return true;
}

int main(int count, char** arguments) {
  // Without the static filters that come before the intervals.
  using Intervals = CGAL::Filtered_kernel<CGAL::Simple_cartesian<double>, false>;
  const std::string name = count == 3 ? arguments[1] : "";
  const std::size_t suffix = name.find("-intervals");
  const auto time = suffix == name.npos ? time_predicate<Kernel> : time_predicate<Intervals>;
  if (count != 3 || !time(name.substr(0, suffix), arguments[2])) {
    std::fputs("usage: predicates orient2d|incircle|orient3d|insphere[-intervals] FILE\n", stderr);
    return 2;
  }
}
