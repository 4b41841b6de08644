# Plans near a given one, for a judge that is slower and knows better than the annealing.


@cython.final
cdef class Walk:
    """Carrier-shuttle plans go in and out as a firing sequence, and each task's two AGVs."""

    cdef Search search
    cdef Schedule plan
    cdef Solution given
    cdef int* links

    def __init__(self, Search search):
        """Take over a search, which is of no other use afterwards."""
        self.search, self.plan = search, search.plan
        self.given, self.links = new_solution(self.plan), self.plan.integers(self.plan.place_count)
        search.best.cost = -INFINITY

    def pad(self, const double[::1] delays, double margin):
        self.plan.pad(delays, margin)

    def stand_on(self, const int[::1] sequence, const int[::1] crews, double[::1] waits):
        """Make this the plan to step from, and fill in its tasks' waits for stations."""
        cdef int count = self.plan.task_count
        memcpy(self.given.sequence, &sequence[0], count * sizeof(int))
        memcpy(self.given.agvs, &crews[0], 2 * count * sizeof(int))
        self.given.length = count
        restore(self.plan, &self.given)
        memcpy(&waits[0], self.plan.waits, count * sizeof(double))

    def step(
        self, double heat, int first, int size, int least, int most,
        int[::1] sequence, int[::1] crews,
    ):
        """Anneal `size` tasks from `first` on, for `least` iterations and then until routes differ.

        Fills in the plan, unless `most` iterations have been in vain.
        """
        cdef Schedule plan = self.plan
        cdef Solution found = Solution(&sequence[0], 0, &crews[0], 0)
        cdef bint moved = False
        cdef int place
        with nogil:
            restore(plan, &self.given)
            for place in range(plan.place_count):
                self.links[place] = plan.places[place].prev
            self.search.annealing.temperature = heat * cost_scale(plan, self.search.detour)
            narrow(plan, first, size)
            for _ in range(most // least):
                for _ in range(least):
                    self.search.iterate()
                if self.has_moved():
                    save(plan, &found, 0)
                    moved = True
                    break
        return moved

    cdef bint has_moved(self) noexcept nogil:
        cdef int place
        for place in range(2 * self.plan.task_count):
            if self.links[place] != self.plan.places[place].prev:
                return True
        return False
