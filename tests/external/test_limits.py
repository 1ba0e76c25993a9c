"""Bad input under a cap on memory: random settings, what they have found, and files past each limit."""

import json
import struct
from collections import Counter

import pytest
from fuzz_recipes import capped, mutant, outcome


def test_settings_at_the_ends_of_their_ranges_give_a_world_or_a_refusal():
    outcomes = Counter(outcome(mutant(seed)[0]) for seed in range(40))
    assert outcomes.keys() == {"generated", "refused"} and outcomes["generated"] > 20


FENCE = "[markers.a]\nrole = 'fence'\nshape = 'path'\n"
RECIPES = [
    (" " * (5 << 20), "at most 4 MiB"),
    ("seed = " + "[" * 100_000, "recurs"),
    ("land.height = '" + "(" * 100_000 + "'", "nests more than"),
    ("scatter.a = { assets = { bush = 1 }, spacing = 0.01 }", "limit is 4 million"),
    ("dungeon.grid_size = [2048, 2048]", "smooth"),
    ("water.erosion = {}\nsites.spacing = 20000", "erode too much"),
    (FENCE + "points = [[0, 0, 0], [9, 1e9, 0], [9, 0, 9]]", "length or width"),
    (FENCE + "points = [[0, 0, 0], [9, 0, 0]]\nrotation = [0, 0, 90]", "length or width"),
    ("rasters.a = { path = 'huge.asc' }\nland.height = 'a'", "huge.asc"),
]


def expect_refusal(cause, *arguments):
    result = capped(*arguments, memory=64 << 20)
    assert result.returncode == 2 and cause in result.stderr, result.stderr[:500]


@pytest.mark.parametrize("text, cause", RECIPES, ids=range(len(RECIPES)))
def test_a_recipe_past_a_limit_is_refused_in_little_memory(tmp_path, text, cause):
    (tmp_path / "huge.asc").write_text("ncols 900000\nnrows 900000\nxllcorner 0\nyllcorner 0\ncellsize 1\n1 2 3")
    (tmp_path / "world.toml").write_text(text)
    expect_refusal(cause, "hash", tmp_path / "world.toml", "--size", 1, "--threads", 1)


def test_a_save_and_a_footprint_past_their_limits_are_refused_in_little_memory(tmp_path):
    save, plan = tmp_path / "game.loomsave", tmp_path / "plan.geojson"
    save.write_bytes(struct.pack("<8sI3Q", b"LOOMSAVE", 1, 1 << 60, 1 << 60, 0))
    expect_refusal("damaged", "hash", "--edits", save, "--threads", 1)
    ring = [[at / 100, at % 2] for at in range(50_000)] + [[0, 9]]
    plan.write_text(json.dumps({"type": "Polygon", "coordinates": [ring]}))
    expect_refusal("too many corners", "building", plan, "--out", tmp_path / "plan.glb")
