# Completing a plan.


@cython.final
cdef class Construction:
    """Puts the tasks that a schedule lacks into it, the most urgent first. Releases the GIL."""

    cdef Schedule plan
    cdef Sweep sweep
    cdef int* missing
    cdef int* ranks  # of the missing tasks among all, by urgency
    cdef int count, done
    cdef int focus  # the rank that the window is centred on

    def __init__(self, Schedule plan):
        open_whole(plan)
        self.plan, self.sweep, self.focus = plan, Sweep(plan), -LATER
        self.missing = self.sweep.integers(plan.task_count)
        self.ranks = self.sweep.integers(plan.task_count)
        cdef int task, rank
        cdef list urgency = [
            (plan.nodes[task].due, plan.nodes[task].release, task)
            for task in range(plan.task_count)
        ]
        for rank, (_, _, task) in enumerate(sorted(urgency)):
            if plan.nodes[task].position == LATER:
                self.missing[self.count], self.ranks[self.count] = task, rank
                self.count += 1

    def insert(self, double pause):
        """For so many seconds, insert tasks near where their ranks belong. True once all are in."""
        cdef int size = window_size(self.plan)
        cdef double deadline = now() + pause
        with nogil:
            while self.done < self.count and now() < deadline:
                if self.count > size and self.ranks[self.done] == self.plan.length:
                    open_end(self.plan)  # many are missing, and none in the plan is less urgent
                elif self.ranks[self.done] - self.focus >= size // 4:
                    self.focus = self.ranks[self.done]
                    open_whole(self.plan)
                    narrow(self.plan, self.focus - size // 2, size)
                self.insert_next()
        return self.done == self.count

    def dispatch(self):
        """Append each task that is still missing to the crew that bids the least."""
        with nogil:
            while self.done < self.count:
                open_end(self.plan)
                self.insert_next()
            open_whole(self.plan)

    cdef void insert_next(self) noexcept nogil:
        cdef int task = self.missing[self.done]
        shift_later(self.plan, 1)
        if not self.sweep.place_task(task, 0, self.plan.size, INFINITY):
            # After the last task there is room, or else a shuttle to take from the destination.
            shift_later(self.plan, -1)
            open_whole(self.plan)
            open_end(self.plan)
            shift_later(self.plan, 1)
            self.sweep.place_task(task, 0, 0, INFINITY)
            self.focus = -LATER
        commit(self.plan)
        self.done += 1
