# Finding where a task adds the least cost.
#
# A sweep moves over the cuts. Each marked place makes an offer: what it costs downstream to lend
# its token to the task, by when the task starts. Firing a task replaces a few offers, and only the
# crews with one of those are new. Each is judged in constant time.


cdef struct Offer:
    int place
    int station  # where its token is
    double free  # when its token is free, or for a team's robot, when it is at the task
    double retrieval  # a shuttle's seconds from attaching to the source, else 0
    double fixed
    double price  # for each second that the task starts after `priced_from`
    double priced_from
    double steep  # more, for each second after `steep_from`
    double steep_from


cdef inline double offer_cost(Offer* offer, double start) noexcept nogil:
    return (
        offer.fixed
        + offer.price * excess(start, offer.priced_from)
        + offer.steep * excess(start, offer.steep_from)
    )


cdef inline void quote(Offer* offer, Node* after, Outlook change) noexcept nogil:
    """Price the change to the node after the task."""
    offer.fixed = change.travel - after.travel + delay_cost(after, change.others)
    offer.price, offer.priced_from = after.price, change.others - change.lag
    offer.steep, offer.steep_from = after.steep, max(change.others, after.knee) - change.lag


@cython.final
cdef class Sweep(Arena):
    """The search for one task's best crew and cut."""

    cdef Schedule plan
    cdef Offer* offers  # for each AGV
    cdef int* crew  # the AGVs under trial
    cdef int task, cut
    cdef double[2] least  # the lowest fixed cost offered so far by a carrier, and by a shuttle

    # Only with limited room.
    cdef Opening* openings  # of the task's destination, at each cut
    cdef int clearing  # the station from which it must take its shuttle, or -1

    # The best so far.
    cdef double best
    cdef int best_cut
    cdef int* best_places

    def __init__(self, Schedule plan):
        self.plan = plan
        self.offers = <Offer*>self.zeros(plan.agv_count, sizeof(Offer))
        self.crew = self.integers(plan.agv_count)
        self.best_places = self.integers(plan.agv_count)
        self.clearing = -1
        if plan.spare:
            self.openings = <Opening*>self.zeros(plan.task_count + 1, sizeof(Opening))

    cdef bint place_task(self, int task, int first, int last, double limit) noexcept nogil:
        """Insert a task at the best cut from `first` to `last`, if that adds less than `limit`."""
        cdef Node* node = &self.plan.nodes[task]
        cdef Node* fired
        cdef int place
        self.task, self.cut, self.best, self.best_cut = task, first, limit, -1
        self.least[CARRIER] = self.least[SHUTTLE] = INFINITY
        if first < self.plan.size:
            reprice(self.plan)
        if self.openings:
            find_openings(self.plan, destination_of(self.plan, task), self.openings)
        mark(self.plan, first)
        self.try_all()
        while self.cut < last:
            fired = &self.plan.nodes[self.plan.window[self.cut]]
            if own_cost(node, fired.start) > max(self.best, 0):
                break  # it would only be later still
            fire(self.plan, self.plan.window[self.cut])
            self.cut += 1
            if self.openings and self.openings[self.cut].until > self.openings[self.cut - 1].until:
                self.try_all()  # a place has come free
                continue
            for place in range(fired.first, fired.last):
                self.make_offer(self.plan.places[place].agv)
            for place in range(fired.first, fired.last):
                self.try_crews(self.plan.places[place].agv)
        spend(self.plan, (self.cut - first + 4) * (8 + self.plan.agv_count // 2))
        if self.best_cut < 0:
            return False
        insert(self.plan, task, self.best_cut, self.best_places)
        retime(self.plan, self.best_cut)
        return True

    cdef inline void try_all(self) noexcept nogil:
        cdef int agv, kind = self.plan.places[self.plan.nodes[self.task].last - 1].kind
        for agv in range(self.plan.agv_count):
            self.make_offer(agv)
        for agv in range(self.plan.kind_first[kind], self.plan.kind_first[kind + 1]):
            self.try_crews(agv)

    cdef inline void make_offer(self, int agv) noexcept nogil:
        if self.plan.paired:
            pair_offer(self, self.plan, agv)
        else:
            team_offer(self, self.plan, agv)

    cdef inline void try_crews(self, int agv) noexcept nogil:
        """Try the crews at this cut that have this AGV in them."""
        if self.plan.paired:
            try_pairs(self, agv)
        else:
            try_team(self, agv)

    cdef inline void prefer(self, double cost) noexcept nogil:
        """Take `crew`, at this cut and cost, as the best so far."""
        cdef Node* node = &self.plan.nodes[self.task]
        cdef int index
        self.best, self.best_cut = cost, self.cut
        for index in range(crew_size(node)):
            self.best_places[index] = self.offers[self.crew[index]].place
