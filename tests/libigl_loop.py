"""Prints libigl's Loop subdivision of a triangle mesh as OBJ: libigl_loop.py CAGE.obj LEVEL."""

import sys

import igl
import numpy

with open(sys.argv[1], encoding="latin-1") as cage:
    lines = [line.split() for line in cage]
points = numpy.array([line[1:4] for line in lines if line[:1] == ["v"]], dtype=float)
faces = numpy.array([[int(corner.split("/")[0]) - 1 for corner in line[1:]] for line in lines if line[:1] == ["f"]])
points, faces = igl.loop(points, faces, int(sys.argv[2]))
numpy.savetxt(sys.stdout, points, "v %.9g %.9g %.9g")
numpy.savetxt(sys.stdout, faces + 1, "f %d %d %d")
