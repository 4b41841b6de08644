# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False, auto_pickle=False
# distutils: extra_compile_args = -O2 -g0 -ffp-contract=off
"""The compiled router, and the laying of whole plans with it.

`router.py` and `timetable.py` say the same in plain Python, and are the place to start reading.
Both give the same moves to the last bit. An object here serves one thread at a time.
"""

cimport cython
from libc.math cimport INFINITY, floor
from libc.stdint cimport int64_t, uint64_t
from libc.stdlib cimport calloc, free, realloc
from libc.string cimport memcpy, memmove

from ahasp_planner.traffic import timetable

cdef double EPSILON = timetable.EPSILON

include "core/lists.pxi"
include "core/chance.pxi"
include "core/network.pxi"
include "core/timetable.pxi"
include "core/queue.pxi"
include "core/router.pxi"
include "core/layer.pxi"
include "core/untangler.pxi"
