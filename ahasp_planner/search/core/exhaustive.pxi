# The paper's greedy insertion: every combination of positions, pruned by BDS and decoded by FDD.


cdef enum:
    WAITED_FOR = 1  # a task that must fire before the new one
    WAITING = 2  # a task that can fire only after it
    POLL_WORK = 500_000


@cython.final
cdef class Exhaustive(Arena):
    cdef Schedule plan
    cdef bint bds
    cdef object poll  # called every millisecond or so, and may raise
    cdef int unpolled  # nodes visited since
    cdef int task
    cdef int* arrived  # tokens at each node, while decoding
    cdef int* queue
    cdef char* relations  # to the new task: a row of nodes for each of its places
    cdef double best
    cdef int* best_prevs
    cdef int64_t positions, pruned  # among those for a task's second and later AGVs

    def __init__(self, Schedule plan, bint bds, poll):
        cdef int nodes = plan.task_count + 2 * plan.agv_count
        self.plan, self.bds, self.poll = plan, bds, poll
        self.arrived, self.queue = self.integers(nodes), self.integers(nodes)
        self.relations = <char*>self.zeros(plan.agv_count, nodes)
        self.best_prevs = self.integers(plan.agv_count)

    cdef int place_task(self, int task) except -1 nogil:
        """Insert a task where it adds the least. If `poll` raises, the plan is left in pieces."""
        cdef Node* node = &self.plan.nodes[task]
        cdef int index
        self.task, self.best = task, INFINITY
        self.plan.length = self.plan.length + 1
        self.explore(0, 0)
        for index in range(crew_size(node)):
            self.splice(node.first + index, self.best_prevs[index])
        self.decode()
        return 0

    cdef inline void splice(self, int place, int prev) noexcept nogil:
        cdef int after = self.plan.places[prev].next
        join(self.plan, prev, place)
        join(self.plan, place, after)

    cdef int explore(self, int linked, int first_agv) except -1 nogil:
        """Try each position for the task's next place, with so many of its places linked."""
        cdef Node* node = &self.plan.nodes[self.task]
        cdef Place* places = self.plan.places
        cdef int agv, prev, after, place = node.first + linked
        cdef char* related
        if place == node.last:
            return self.consider()
        related = self.relations + linked * (self.plan.task_count + 2 * self.plan.agv_count)
        if self.bds and linked:
            self.search_dependencies(related, linked)
        first_agv = max(first_agv, self.plan.kind_first[places[place].kind])
        for agv in range(first_agv, self.plan.kind_first[places[place].kind + 1]):
            after = start_place(self.plan, agv)
            while after < end_place(self.plan, 0):
                prev, after = after, places[after].next
                self.positions += linked > 0
                if (
                    related[places[after].node] == WAITED_FOR
                    or related[places[prev].node] == WAITING
                ):
                    self.pruned += 1
                    continue
                self.splice(place, prev)
                self.explore(linked + 1, agv + 1)
                join(self.plan, prev, after)
                connect(self.plan, places[after].node)
        return 0

    cdef int consider(self) except -1 nogil:
        cdef Node* node = &self.plan.nodes[self.task]
        cdef double cost = self.decode()
        cdef int index
        if cost < self.best:
            self.best = cost
            for index in range(crew_size(node)):
                self.best_prevs[index] = self.plan.places[node.first + index].prev
        self.unpolled += self.plan.length + self.plan.agv_count
        if self.unpolled > POLL_WORK:
            self.unpolled = 0
            with gil:
                self.poll()
        return 0

    cdef void search_dependencies(self, char* related, int linked) noexcept nogil:
        """BDS, the paper's Algorithm 2."""
        memset(related, 0, self.plan.task_count)
        self.spread(related, linked, WAITED_FOR)
        self.spread(related, linked, WAITING)

    cdef void spread(self, char* related, int linked, char relation) noexcept nogil:
        cdef Node* node
        cdef Place* place
        cdef int found, head = 0, tail = 1
        self.queue[0] = self.task
        while head < tail:
            node = &self.plan.nodes[self.queue[head]]
            for place in self.plan.places[node.first:(node.last if head else node.first + linked)]:
                found = self.plan.places[place.prev if relation == WAITED_FOR else place.next].node
                if found < self.plan.task_count and not related[found]:
                    related[found], self.queue[tail] = relation, found
                    tail += 1
            head += 1

    cdef double decode(self) noexcept nogil:
        """FDD, the paper's Algorithm 1. Fills the sequence, and returns infinity on deadlock."""
        cdef Node* node = &self.plan.nodes[self.task]
        cdef int place, agv, fired = 0, enabled = 0
        cdef double cost = 0
        connect(self.plan, self.task)
        for place in range(node.first, node.last):
            connect(self.plan, self.plan.places[self.plan.places[place].next].node)
        memset(self.arrived, 0, self.plan.task_count * sizeof(int))
        for agv in range(self.plan.agv_count):
            enabled = self.pass_token(start_place(self.plan, agv), enabled)
            cost += node_of(self.plan, end_place(self.plan, agv)).travel
        while fired < enabled:
            node = &self.plan.nodes[self.plan.sequence[fired]]
            node.start = earliest_start(self.plan, node)
            cost += node.travel + own_cost(node, node.start)
            for place in range(node.first, node.last):
                enabled = self.pass_token(place, enabled)
            fired += 1
        return cost if fired == self.plan.length else INFINITY

    cdef inline int pass_token(self, int place, int enabled) noexcept nogil:
        """Move a token on from a place. Returns the new count of tasks enabled so far."""
        cdef int task = self.plan.places[self.plan.places[place].next].node
        if task >= self.plan.task_count:
            return enabled
        self.arrived[task] += 1
        if self.arrived[task] < crew_size(&self.plan.nodes[task]):
            return enabled
        self.plan.sequence[enabled] = task
        return enabled + 1
