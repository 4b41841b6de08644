# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False, auto_pickle=False
# distutils: extra_compile_args = -O3 -g0 -ffp-contract=off
"""The compiled search. Its parts are one module, so that the C compiler can inline across them."""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport INFINITY, exp, fabs, log, pow, sqrt
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memmove, memset
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

from ahasp_planner.model import Problem

cdef double[40] P
for i, v in {2:.1,3:.005,4:1,5:4,6:4,7:1,8:.03,9:1e9,13:.3,14:8,15:30,16:1,17:4,18:.3,20:2,21:.3,22:.3,23:.3,24:1,25:1,26:2,27:1,28:.5,30:.1}.items():
    P[i] = v
def tune(i, v):
    P[i] = v

include "core/basics.pxi"
include "core/net.pxi"
include "core/timing.pxi"
include "core/schedule.pxi"
include "core/window.pxi"
include "core/solution.pxi"
include "core/annealing.pxi"
include "core/insertion.pxi"
include "core/removal.pxi"
include "core/moves.pxi"
include "core/search.pxi"
