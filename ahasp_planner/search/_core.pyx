# cython: language_level=3, boundscheck=False, wraparound=False, cdivision=True
# cython: initializedcheck=False, auto_pickle=False
# distutils: extra_compile_args = -O3 -g0 -ffp-contract=off
"""The compiled search. It trusts its input, so only this package and the benchmarks import it.

Its parts are one module, so that the C compiler can inline across them. They are listed in the
order in which to read them.
"""

cimport cython
from libc.math cimport INFINITY, fabs, log, pow, sqrt
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy, memmove, memset
from posix.time cimport CLOCK_MONOTONIC, clock_gettime, timespec

from ahasp_planner.model import OrderedRoutes, Problem

include "core/basics.pxi"

# The problem.
include "core/net.pxi"
include "core/timing.pxi"
include "core/outlook.pxi"
include "core/reading.pxi"

# A plan.
include "core/schedule.pxi"
include "core/room.pxi"
include "core/prices.pxi"
include "core/docks.pxi"
include "core/window.pxi"
include "core/solution.pxi"

# Putting tasks in.
include "core/insertion.pxi"
include "core/crews.pxi"
include "core/construction.pxi"

# PN-ALNS.
include "core/annealing.pxi"
include "core/wheel.pxi"
include "core/ranking.pxi"
include "core/rebuild.pxi"
include "core/exchanges.pxi"
include "core/chains.pxi"
include "core/search.pxi"
include "core/walk.pxi"
include "core/rounds.pxi"

# The paper's ALNS.
include "core/exhaustive.pxi"
include "core/draft.pxi"
