"""Prints terrain.csv: made-up hills, sampled at random, with coordinates the size of UTM's."""

import math
import random

WIDTH, DEPTH, POINTS = 1500.0, 1000.0, 5000

# East, north, radius and height, in metres.
HILLS = [(420, 620, 260, 190), (1080, 700, 200, 130), (1180, 240, 240, 85), (150, 130, 170, 45)]


def height(east: float, north: float) -> float:
    """Round hills, with ridges that grow with the altitude."""
    base = sum(
        top * math.exp(-((east - x) ** 2 + (north - y) ** 2) / radius**2)
        for x, y, radius, top in HILLS
    )
    ridges = abs(math.sin(east / 95 + 1.4 * math.sin(north / 120))) + 0.5 * math.sin(north / 55)
    return 310 + base * (1.15 - 0.2 * ridges) + 3 * ridges


def main() -> None:
    generator = random.Random(1)
    print("easting,northing,elevation")
    for _ in range(POINTS):
        east, north = WIDTH * generator.random(), DEPTH * generator.random()
        print(f"{512_000 + east:.2f},{5_265_000 + north:.2f},{height(east, north):.2f}")


if __name__ == "__main__":
    main()
