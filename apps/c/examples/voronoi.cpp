// Prints the Voronoi cell of the middle atom in a body-centred cubic crystal.
#include <delone.h>

#include <array>
#include <iostream>
#include <memory>
#include <stdexcept>
#include <vector>

namespace {

using Mesh = std::unique_ptr<delone_mesh, decltype(&delone_mesh_free)>;

void check(delone_status status) {
    if (status != DELONE_OK) {
        throw std::runtime_error(delone_message());
    }
}

Mesh voronoi(const std::vector<double> &points, const std::array<double, 6> &box) {
    delone_mesh *made = nullptr;
    check(
        delone_tetrahedralize(points.data(), points.size() / 3, nullptr, nullptr, nullptr, &made));
    const Mesh tetrahedra(made, delone_mesh_free);
    check(delone_voronoi(tetrahedra.get(), box.data(), nullptr, &made));
    return {made, delone_mesh_free};
}

}  // namespace

int main() try {
    std::vector<double> atoms{0, 0, 0};
    for (const double side : {-1, 1}) {
        atoms.insert(atoms.end(), {side, 1, 1, side, 1, -1, side, -1, 1, side, -1, -1});
        atoms.insert(atoms.end(), {2 * side, 0, 0, 0, 2 * side, 0, 0, 0, 2 * side});
    }
    const Mesh cells = voronoi(atoms, {-3, -3, -3, 3, 3, 3});

    const double *volumes = nullptr;
    const size_t *cell_starts = nullptr;
    const size_t *face_starts = nullptr;
    const uint32_t *across = nullptr;
    size_t rows = 0;
    check(delone_mesh_doubles(cells.get(), DELONE_MEASURES, &volumes, &rows));
    check(delone_mesh_offsets(cells.get(), DELONE_CELL_STARTS, &cell_starts, &rows));
    check(delone_mesh_offsets(cells.get(), DELONE_FACE_STARTS, &face_starts, &rows));
    check(delone_mesh_indices(cells.get(), DELONE_ACROSS, &across, &rows));

    std::cout << "volume " << volumes[0] << '\n';
    for (size_t face = cell_starts[0]; face < cell_starts[1]; face++) {
        const size_t corners = face_starts[face + 1] - face_starts[face];
        std::cout << corners << " corners toward atom " << across[face] << '\n';
    }
} catch (const std::exception &error) {
    std::cerr << error.what() << '\n';
    return 1;
}
