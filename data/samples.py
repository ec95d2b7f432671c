"""Writes the survey, its tiles, the GeoJSON files, the scan, the plate and the crystal here."""

import json
import math
import random
import struct
from itertools import pairwise, product
from pathlib import Path

from terrain import DEPTH, WIDTH, height

Point = tuple[float, float]

FOLDER = Path(__file__).parent
EAST, NORTH, EPSG = 512_000, 5_265_000, 32632
GROUND, VEGETATION = 2, 5
ROAD_HALF_WIDTH, ROAD_CUT = 9.0, 7.0


def blob(center: Point, radius: float, phase: float, count: int) -> list[Point]:
    """A wobbly ring."""
    angles = [2 * math.pi * k / count for k in range(count)]
    return [
        (center[0] + 1.3 * r * math.cos(angle), center[1] + r * math.sin(angle))
        for angle in angles
        for r in [radius * (1 + 0.2 * math.sin(3 * angle + phase) + 0.09 * math.sin(7 * angle))]
    ]


def road_north(east: float) -> float:
    return 420 + 70 * math.sin(east / 210 + 2.6)


def road_height(east: float) -> float:
    """A road is level from side to side, and cut into the ground."""
    return sum(height(east + step, road_north(east)) for step in range(-60, 61, 20)) / 7 - ROAD_CUT


def write_features(name: str, geometries: dict[str, dict[str, object]]) -> None:
    crs = json.dumps({"type": "name", "properties": {"name": f"EPSG:{EPSG}"}})
    features = ",\n".join(
        json.dumps({"type": "Feature", "properties": {"name": key}, "geometry": geometry})
        for key, geometry in geometries.items()
    )
    text = f'{{"type": "FeatureCollection", "crs": {crs}, "features": [\n{features}\n]}}\n'
    (FOLDER / name).write_text(text)


def placed(east: float, north: float, *rest: float) -> list[float]:
    return [round(value, 2) for value in (EAST + east, NORTH + north, *rest)]


def write_roads() -> None:
    def edge(side: int) -> dict[str, object]:
        line = [
            placed(east, road_north(east) + side * ROAD_HALF_WIDTH, road_height(east))
            for east in range(25, int(WIDTH), 25)
        ]
        return {"type": "LineString", "coordinates": line}

    write_features("roads.geojson", {"north edge": edge(1), "south edge": edge(-1)})


def write_lakes() -> None:
    def polygon(*rings: list[Point]) -> list[list[list[float]]]:
        return [[placed(*point) for point in [*ring, ring[0]]] for ring in rings]

    large = polygon(blob((500, 450), 330, 0.5, 90), blob((430, 480), 80, 2, 30))
    ponds = [polygon(blob((1220, 700), 140, 4, 48)), polygon(blob((1200, 270), 100, 1, 40))]
    write_features(
        "lakes.geojson",
        {
            "lake with an island": {"type": "Polygon", "coordinates": large},
            "two ponds": {"type": "MultiPolygon", "coordinates": ponds},
        },
    )


def write_site() -> None:
    corners = [(230, 60), (1010, 30), (1330, 380), (1210, 880), (640, 940), (170, 640), (230, 60)]
    plot = [(860, 620), (900, 780), (1060, 760), (1030, 590), (860, 620)]
    rings = [[placed(*corner) for corner in ring] for ring in (corners, plot)]
    write_features("site.geojson", {"site": {"type": "Polygon", "coordinates": rings}})
    angles = [2 * math.pi * (k % 60) / 60 for k in range(61)]
    shore = [
        placed(680 + 1.6 * radius * math.cos(angle), 170 + radius * math.sin(angle))
        for angle in angles
        for radius in [95 + 15 * math.sin(3 * angle)]
    ]
    write_features("water.geojson", {"lake": {"type": "Polygon", "coordinates": [shore]}})


def write_survey() -> None:
    """Water returns nothing, and a fifth of the returns are from trees."""
    generator = random.Random(2)
    points: list[tuple[float, float, float, int]] = []
    while len(points) < 10_000:
        east, north = WIDTH * generator.random(), DEPTH * generator.random()
        angle = math.atan2(north - 170, east - 680)
        if math.hypot((east - 680) / 1.6, north - 170) < 95 + 15 * math.sin(3 * angle):
            continue
        if abs(north - road_north(east)) < ROAD_HALF_WIDTH:
            points.append((east, north, road_height(east), GROUND))
        elif generator.random() < 0.2:
            points.append((east, north, height(east, north) + generator.uniform(5, 25), VEGETATION))
        else:
            points.append((east, north, height(east, north), GROUND))
    stored = [(round(100 * x), round(100 * y), round(100 * z), kind) for x, y, z, kind in points]
    write_las("survey.las", stored)
    (FOLDER / "tiles").mkdir(exist_ok=True)
    for column, row in product(range(3), range(2)):
        tile = [it for it in stored if (it[0] // 50_000, it[1] // 50_000) == (column, row)]
        write_las(f"tiles/{column}{row}.las", tile)


def write_las(name: str, stored: list[tuple[int, int, int, int]]) -> None:
    """LAS 1.2, point format 0, from centimetres and a class."""
    keys = struct.pack("<12H", 1, 1, 0, 2, 1024, 0, 1, 1, 3072, 0, 1, EPSG)
    record = struct.pack("<H16sHH32s", 0, b"LASF_Projection", 34735, len(keys), b"") + keys
    offsets = (EAST, NORTH, 0)
    bounds = [
        offsets[axis] + pick(point[axis] for point in stored) / 100
        for axis in range(3)
        for pick in (max, min)
    ]
    header = struct.pack("<4s20xBB32s32s4x", b"LASF", 1, 2, b"OTHER", b"samples.py")
    header += struct.pack("<HIIBHII16x", 227, 227 + len(record), 1, 0, 20, len(stored), len(stored))
    header += struct.pack("<12d", 0.01, 0.01, 0.01, *offsets, *bounds)
    body = b"".join(struct.pack("<3i2xBB4x", x, y, z, 0b1001, kind) for x, y, z, kind in stored)
    (FOLDER / name).write_bytes(header + record + body)


def write_scan() -> None:
    """Points on a wavy ring whose tube has a radius of 10."""
    generator = random.Random(3)
    count, golden = 4000, math.pi * (3 - math.sqrt(5))
    lines = []
    for k in range(count):
        around, across = 2 * math.pi * k / count, golden * k + generator.uniform(-0.03, 0.03)
        radius = 42 + 10 * math.cos(across)
        z = 7 * math.sin(3 * around) + 10 * math.sin(across)
        lines.append(f"{radius * math.cos(around):.3f} {radius * math.sin(around):.3f} {z:.3f}\n")
    (FOLDER / "scan.xyz").write_text("".join(lines))


def write_plate() -> None:
    def circle(x: float, y: float, radius: float, count: int) -> list[Point]:
        angles = [2 * math.pi * k / count for k in range(count)]
        return [(x + radius * math.cos(a), y + radius * math.sin(a)) for a in angles]

    outline: list[Point] = [(0, 0), (4, 0), (4, 0.9), (3.3, 1), (4, 1.1), (4, 2), (0, 2)]
    rings = [(outline, [1, 3, 1, 1, 3, 1, 2]), (circle(0.9, 1, 0.45, 32), [4] * 32)]
    rings.append((circle(2.4, 1, 0.4, 24), [5] * 24))
    points: list[Point] = []
    segments: list[str] = []
    for ring, markers in rings:
        numbers = [len(points) + 1 + k for k in [*range(len(ring)), 0]]
        segments += [f"{a} {b} {m}" for (a, b), m in zip(pairwise(numbers), markers, strict=True)]
        points += ring
    sections = [
        (
            "A plate with a hole, a notch and an inlay",
            " 2 0 0",
            [f"{x:.6g} {y:.6g}" for x, y in points],
        ),
        ("Segments. Markers: 1 free, 2 left, 3 right, 4 hole, 5 around the inlay", " 1", segments),
        ("Holes", "", ["0.9 1"]),
        ("Regions: a point, an attribute and an area limit", "", ["0.1 0.1 1 -1", "2.4 1 2 0.002"]),
    ]
    with (FOLDER / "plate.poly").open("w") as file:
        for title, counts, rows in sections:
            file.write(f"# {title}\n{len(rows)}{counts}\n")
            file.writelines(f"{number} {row}\n" for number, row in enumerate(rows, 1))


def write_crystal() -> None:
    draw, spacing = random.Random(1), 3.615
    basis = [(0.0, 0.0, 0.0), (0.5, 0.5, 0.0), (0.5, 0.0, 0.5), (0.0, 0.5, 0.5)]
    lines = ["ITEM: TIMESTEP", "0", "ITEM: NUMBER OF ATOMS", "108", "ITEM: BOX BOUNDS pp pp pp"]
    lines += [*["0 10.845"] * 3, "ITEM: ATOMS id type x y z"]
    for number, (cell, site) in enumerate(product(product(range(3), repeat=3), basis), 1):
        at = [spacing * (cell[k] + site[k] + 0.25) + draw.gauss(0, 0.02) for k in range(3)]
        lines.append(f"{number} 1 " + " ".join(f"{x:.4f}" for x in at))
    (FOLDER / "copper.lammpstrj").write_text("\n".join(lines) + "\n")


if __name__ == "__main__":
    write_survey()
    write_roads()
    write_lakes()
    write_site()
    write_scan()
    write_crystal()
    write_plate()
