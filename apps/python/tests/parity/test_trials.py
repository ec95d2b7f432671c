"""`generate` and `experiment`."""

import os

from support import assert_same_files, table

import delone

FILES = {
    "generate tilted-grid --count 50: txt csv node npy": lambda path: delone.write(
        path, delone.generate("tilted-grid", 50)
    ),
    "generate sphere --count 50 --seed 7: ply": lambda path: delone.write(
        path, delone.generate("sphere", 50, seed=7)
    ),
}


@table(FILES)
def test_files(command, line, job):
    assert_same_files(command, line, job)


EXPERIMENT = "experiment devillers-pion --scale 0.001 --seed 3 --input scan=data/sphere.xyz --out a"


def test_an_experiment_makes_the_same_tables(command):
    def headings(text):
        return [line.split() for line in text.splitlines() if "sphere.xyz" in line]

    models = {"scan": "data/sphere.xyz"}
    ours = delone.experiment("devillers-pion", scale=0.001, seed=3, models=models, out="b")
    assert headings(ours) == headings(command(EXPERIMENT)) != []
    assert sorted(os.listdir("a")) == sorted(os.listdir("b"))
