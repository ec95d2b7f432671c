#!/bin/sh
# Redraws mesh.png, terrain.png and solid.png. Run it from the repository's root.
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

# A smaller size and a palette keep the repository light. This step needs Pillow.
python3 - docs/images/mesh.png docs/images/terrain.png docs/images/solid.png <<'PYTHON'
import sys
from PIL import Image

for path in sys.argv[1:]:
    image = Image.open(path)
    image.thumbnail((720, 720), Image.Resampling.BOX)
    image.quantize(256, Image.Quantize.MAXCOVERAGE, kmeans=3).save(path, optimize=True)
PYTHON
