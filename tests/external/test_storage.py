"""The save format as docs/edits.md states it, and the cache on disks that fail. Mounting needs root."""

import struct
import subprocess

import pytest
import xxhash
from tools import BUILT, ROOT, worldloom


class Reader:
    def __init__(self, data):
        self.data = data

    def take(self, layout):
        size = struct.calcsize("<" + layout)
        values, self.data = struct.unpack("<" + layout, self.data[:size]), self.data[size:]
        return values[0] if len(values) == 1 else values

    def each(self, read):
        return [read() for _ in range(self.take("Q"))]

    def numbers(self, layout):
        return self.each(lambda: self.take(layout))

    def text(self):
        return bytes(self.numbers("B")).decode()

    def marker(self):
        words = [self.text() for _ in range(4)]
        self.take("10d")
        points, _, _ = (self.numbers(layout) for layout in ("3d", "4d", "d"))
        self.take("d3B")
        heights = self.numbers("2d")
        self.take("id")
        return words, len(points), heights

    def vertices(self, layout):
        def square():
            x, z, mask = self.take("2qQ")
            return [((8 * x + at % 8, 8 * z + at // 8), self.take(layout)) for at in range(64) if mask >> at & 1]

        return dict(item for items in self.each(square) for item in items)

    def instances(self, rest):
        def square():
            self.take("2q")
            return self.each(lambda: (self.take("Q"), (self.take("2q"), rest())))

        return dict(item for items in self.each(square) for item in items)


def test_the_fixture_follows_the_documented_format():
    save = (ROOT / "tests/releases/0.1.0/game.loomsave").read_bytes()
    read = Reader(save)
    assert read.take("8sIQ") == (b"LOOMSAVE", 1, len(save))
    assert read.text() == (ROOT / "tests/recipes/every-edit.toml").read_text() and read.take("Q") == 3
    assert read.each(lambda: (read.text(), read.take("d"))) == [("tilt", 0.05)]
    assert read.take("3Q") == (0, 0, 0)
    assert read.each(read.marker) == [(["clearing", "exclusion", "woods", "area"], 3, [(-90, 90)])]
    assert read.take("qQ") == (512, 1)
    rises, paint = read.vertices("f"), read.vertices("8B")
    assert rises[(9, 3)] == -2.5 and paint[(6, 2)] == (0, 255, 0, 0, 0, 0, 0, 0)
    removed = read.instances(lambda: None)
    added = read.instances(lambda: (read.text(), read.take("fB7f")))
    (moved,) = removed.keys() & added.keys()
    assert len(removed) == len(added) == 2 and added[moved][0] == (-20 * 256, -6 * 256)
    assert read.take("Q") == xxhash.xxh3_64_intdigest(save[:-8]) and not read.data


@pytest.mark.parametrize("options, cause", [("size=200k", "No space left"), ("ro", "Read-only")])
def test_a_failing_disk_only_costs_time(tmp_path, options, cause):
    script = f'mount -t tmpfs -o {options} tmpfs "$1" && "$0" hash --size 100 --cache "$1" && ls "$1"'
    command = ["unshare", "--mount", "sh", "-c", script, BUILT / "worldloom", tmp_path]
    result = subprocess.run(command, check=True, capture_output=True, text=True)
    digest, *files = result.stdout.split()
    assert digest == worldloom("hash", "--size", 100).strip()
    assert all(name.endswith(".loomtile") for name in files)
    assert result.stderr.count("warning") == 1 and cause in result.stderr
