#!/bin/sh
# Redraws the PNG files in this folder. Run it from the repository's root.
set -eu
delone=${1:-target/release/delone}

"$delone" -q triangulate data/points.txt -o docs/images/mesh.png
"$delone" -q triangulate data/terrain.csv --trim-slivers --sliver-ratio 0.05 -o docs/images/terrain.png

# Points on a sphere, and those of a cube that fall well inside it.
{
    cat data/sphere.xyz
    "$delone" -q generate cube -n 4000 -o - |
        awk '{ x = 2 * $1 - 1; y = 2 * $2 - 1; z = 2 * $3 - 1 } x * x + y * y + z * z < 0.85 { print x, y, z }'
} | "$delone" -q tetrahedralize - -o docs/images/solid.png

site() {
    "$delone" -q "$@" data/tiles --class 2 --clip data/site.geojson --flatten data/water.geojson \
        --constraints data/roads.geojson -o - --to png
}
site raster --cell 2 > docs/images/dem.png
site contour --interval 10 > docs/images/contours.png
site triangulate --simplify 1 --drop-unused > docs/images/simplified.png
"$delone" -q voronoi data/cities.csv --sphere -o docs/images/globe.png
"$delone" -q surface data/scan.xyz -o docs/images/surface.png
"$delone" -q voronoi data/points.txt --clip 0,0,1,1 -o docs/images/cells.png
"$delone" -q generate cube -n 400 -o - |
    "$delone" -q voronoi - --dim 3 --clip 0,0,0,1,1,1 -o docs/images/grains.png
"$delone" -q triangulate data/plate.poly --min-angle 30 --max-area 0.01 -o docs/images/plate.png
"$delone" -q triangulate data/lakes.geojson -o docs/images/lakes.png
"$delone" -q triangulate data/lakes.geojson --min-angle 30 -o docs/images/lakes-refined.png
"$delone" -q tetrahedralize data/gear.stl --solid -o docs/images/gear.png
"$delone" -q tetrahedralize data/gear.stl --solid --quality 2 --max-volume 0.5 -o docs/images/gear-refined.png

# A smaller size and a palette keep the repository light. This step needs Pillow.
python3 - docs/images/*.png <<'PYTHON'
import sys
from PIL import Image

for path in sys.argv[1:]:
    image = Image.open(path).convert("RGB")
    image.thumbnail((720, 720), Image.Resampling.BOX)
    image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=3).save(path, optimize=True)
PYTHON
