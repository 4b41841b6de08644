# The deadlock-free primitives for methods whose loop is in Python.


@cython.final
cdef class Draft:
    """Works on a schedule. Tasks and AGVs are known by number, the AGVs sorted by kind."""

    cdef Schedule plan
    cdef Solution kept  # the plan as it was after the last call that returned
    cdef Exhaustive exhaustive
    cdef Random rng

    def __init__(self, Schedule plan, uint64_t seed, bint bds, poll):
        self.plan, self.kept = plan, new_solution(plan)
        self.exhaustive = Exhaustive(plan, bds, poll)
        self.rng.state = seed
        self.keep()

    @property
    def cost(self):
        return self.kept.cost + self.plan.fixed_cost

    @property
    def counters(self):
        return {"positions": self.exhaustive.positions, "pruned": self.exhaustive.pruned}

    @property
    def mean_length(self):
        """The metres of a loaded drive, or in the team form of all the drives to a task."""
        cdef Node* node
        cdef double total = 0
        for node in self.plan.nodes[:self.plan.task_count]:
            total += node.loaded if self.plan.paired else task_distance(self.plan, node)
        return total / self.plan.task_count

    @property
    def steps(self):
        """The firing sequence, as (task, crew) pairs. Any order of them is deadlock-free."""
        cdef int task
        cdef Node* nodes = self.plan.nodes
        return [
            (task, tuple([agv for agv in self.kept.agvs[nodes[task].first:nodes[task].last]]))
            for task in self.kept.sequence[:self.kept.length]
        ]

    @steps.setter
    def steps(self, list steps):
        cdef int position, task, place
        self.kept.length = len(steps)
        for position, (task, crew) in enumerate(steps):
            self.kept.sequence[position] = task
            for place, agv in enumerate(crew, self.plan.nodes[task].first):
                self.kept.agvs[place] = agv
        restore(self.plan, &self.kept)
        self.keep()

    def peers(self, int agv):
        """The AGVs of the same kind as this one."""
        cdef int kind = self.plan.agvs[agv].kind
        return range(self.plan.kind_first[kind], self.plan.kind_first[kind + 1])

    def remove(self, int removal, int insertion, int count, double shaw_weight=SHAW_WEIGHT):
        """Remove tasks by one of the paper's rules. Returns them in the order of another."""
        cdef Arena arena = Arena()
        cdef Ranked* chosen = <Ranked*>arena.zeros(count + 1, sizeof(Ranked))
        cdef int index
        count = choose_tasks(
            self.plan, &self.rng, removal, shaw_weight, 0, self.plan.size, chosen, count
        )
        order_tasks(self.plan, &self.rng, insertion, chosen, count)
        for index in range(count):
            remove(self.plan, chosen[index].item)
        connect_links(self.plan)
        self.plan.length -= count
        self.keep()
        return [chosen[index].item for index in range(count)]

    def insert(self, int task):
        """Insert a missing task at the best of all its positions."""
        try:
            with nogil:
                self.exhaustive.place_task(task)
        except BaseException:
            restore(self.plan, &self.kept)
            raise
        self.keep()

    def dispatch(self):
        """Append the missing tasks."""
        Construction(self.plan).dispatch()
        self.keep()

    cdef void keep(self) noexcept:
        save(self.plan, &self.kept, open_whole(self.plan))
