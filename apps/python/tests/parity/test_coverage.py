"""No job or option of the command lacks a row in the tables beside this file."""

import re

import test_hulls
import test_inputs
import test_mesh_files
import test_meshes
import test_raster
import test_solid_jobs
import test_spaces
import test_surveys
import test_tiles
import test_trials
import test_verify
import test_voronoi


def test_every_job_and_option_is_in_a_table(command):
    modules = [test_inputs, test_mesh_files, test_meshes, test_raster, test_trials, test_voronoi]
    modules += [test_hulls, test_solid_jobs, test_spaces, test_surveys, test_tiles]
    tables = ["MESHES", "DIAGRAMS", "FILES", "REPORTS", "REFUSALS"]
    rows = [row for module in modules for name in tables for row in getattr(module, name, ())]
    rows += [test_trials.EXPERIMENT]
    rows += [f"verify {row.split('valid')[1]}" for row in test_verify.VERDICTS]
    covered = {word.rstrip(":") for row in rows for word in row.split()}
    # The tests pass the first two. The others are about the terminal, or have `set_threads`.
    covered |= {"--output", "--report", "--help", "--quiet", "--threads", "completions", "help"}
    jobs = re.findall(r"^  (\w+)  ", command("--help").split("Options:")[0], re.MULTILINE)
    assert len(jobs) >= 8
    assert set(jobs) <= covered
    for job in set(jobs) - {"help"}:
        flags = re.findall(r"^ +(?:-\w, )?(--[\w-]+)", command(f"{job} --help"), re.MULTILINE)
        assert set(flags) - covered == set(), job
