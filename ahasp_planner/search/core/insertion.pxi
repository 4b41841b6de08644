# Finding where a task adds the least cost.
#
# A sweep moves over the cuts. Each marked place makes an offer: what it costs downstream to lend
# its token to the task, by when the task starts. Firing a task replaces a few offers, and only the
# crews with one of those are new. Each is judged in constant time.


cdef struct Offer:
    int place
    int station  # where its token is
    double ready  # the earliest start that this token allows
    double free  # carrier: when it is free
    double fixed
    double price  # for each second that the task starts after `priced_from`
    double priced_from
    double steep
    double steep_from
    double least  # its cost at `ready`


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
    cdef Schedule plan
    cdef Random* rng
    cdef Offer* offers  # for each AGV; `place` is -1 until it has made one
    cdef int* crew  # the AGVs under trial
    cdef int task, cut
    cdef double blink  # the share of crews that is passed over, for variety

    # The best so far.
    cdef double best
    cdef int best_cut
    cdef int* best_places

    def __init__(self, Schedule plan):
        self.plan = plan
        self.offers = <Offer*>self.zeros(plan.agv_count, sizeof(Offer))
        self.crew = self.integers(plan.agv_count)
        self.best_places = self.integers(plan.agv_count)

    cdef bint place_task(self, int task, int first, int last, double limit) noexcept nogil:
        """Insert a task at the best cut from `first` to `last`, if that adds less than `limit`."""
        cdef Node* node = &self.plan.nodes[task]
        cdef Node* fired
        cdef int agv, place
        self.task, self.cut, self.best, self.best_cut = task, first, limit, -1
        if first < self.plan.size:
            reprice(self.plan)
        mark(self.plan, first)
        for agv in range(self.plan.agv_count):
            self.make_offer(agv)
        for agv in range(self.plan.kind_first[self.plan.places[node.first].kind],
                         self.plan.kind_first[self.plan.places[node.first].kind + 1]):
            self.try_crews(agv)
        while self.cut < last:
            fired = &self.plan.nodes[self.plan.window[self.cut]]
            if own_cost(node, fired.start) > max(self.best, 0):
                break
            fire(self.plan, self.plan.window[self.cut])
            self.cut += 1
            for place in range(fired.first, fired.last):
                self.make_offer(self.plan.places[place].agv)
            for place in range(fired.first, fired.last):
                self.try_crews(self.plan.places[place].agv)
        self.plan.work += (self.cut - first + 4) * (8 + self.plan.agv_count // 2)
        if self.best_cut < 0:
            return False
        insert(self.plan, task, self.best_cut, self.best_places)
        retime(self.plan, self.plan.changed if False else self.best_cut)
        return True

    cdef inline void make_offer(self, int agv) noexcept nogil:
        if self.plan.paired:
            pair_offer(self.plan, &self.offers[agv], self.task, agv)
        else:
            team_offer(self.plan, &self.offers[agv], self.task, agv)

    cdef inline void try_crews(self, int agv) noexcept nogil:
        """Try the crews at this cut that have this AGV in them."""
        if self.plan.paired:
            try_pairs(self, agv)
        else:
            try_team(self, agv)

    cdef inline void consider(self, double cost) noexcept nogil:
        """Take `crew` as the best so far, which it is at this cost."""
        cdef Node* node = &self.plan.nodes[self.task]
        cdef int index
        if self.blink and uniform(self.rng) < self.blink:
            return
        self.best, self.best_cut = cost, self.cut
        for index in range(node.last - node.first):
            self.best_places[index] = self.offers[self.crew[index]].place


cdef inline void pair_offer(Schedule plan, Offer* offer, int task, int agv) noexcept nogil:
    cdef Node* node = &plan.nodes[task]
    cdef Place* place = &plan.places[plan.marking[agv]]
    cdef Way way
    offer.place, offer.station = plan.marking[agv], plan.places[place.prev].station
    offer.free = free_time(plan, place.prev)
    quote(offer, &plan.nodes[place.node], outlook(plan, offer.place, node.first + place.kind))
    if place.kind:
        way = retrieve(plan, offer.station, node.source)
        offer.fixed += way.travel
        offer.ready = way.time


cdef inline void try_pairs(Sweep sweep, int agv) noexcept nogil:
    cdef int other, carriers = sweep.plan.kind_first[1]
    if agv < carriers:
        for other in range(carriers, sweep.plan.agv_count):
            try_pair(sweep, sweep.plan, agv, other)
    else:
        for other in range(carriers):
            try_pair(sweep, sweep.plan, other, agv)


cdef inline void try_pair(Sweep sweep, Schedule plan, int one, int other) noexcept nogil:
    cdef Offer* carrier = &sweep.offers[one]
    cdef Offer* shuttle = &sweep.offers[other]
    cdef Node* node = &plan.nodes[sweep.task]
    cdef Node* after
    cdef PairWay onward
    cdef Way way = drive(plan, 0, carrier.station, shuttle.station)
    cdef double start = max(node.release, max(carrier.free + way.time, shuttle.free) + shuttle.ready)
    cdef double cost = way.travel + own_cost(node, start)
    if carrier.place + 1 == shuttle.place and plan.places[carrier.place].node < plan.task_count:
        after = &plan.nodes[plan.places[carrier.place].node]  # both go on to the same task
        onward = pair_way(plan, node.first, node.first + 1, after.source)
        start = max(after.release, start + max(onward.carrier_lag, onward.shuttle_lag))
        cost += retrieve(plan, shuttle.station, node.source).travel
        cost += onward.travel - after.travel + delay_cost(after, start)
    else:
        cost += offer_cost(carrier, start) + offer_cost(shuttle, start)
    if cost < sweep.best:
        sweep.crew[0], sweep.crew[1] = one, other
        sweep.consider(cost)


cdef inline void team_offer(Schedule plan, Offer* offer, int task, int agv) noexcept nogil:
    cdef Place* place = &plan.places[plan.marking[agv]]
    cdef Way way = robot_way(plan, place.model, place.prev, task)
    offer.place = plan.marking[agv]
    offer.ready = max(plan.nodes[task].release, plan.nodes[place.before].start + way.time)
    quote(offer, &plan.nodes[place.node], outlook(plan, offer.place, plan.nodes[task].first))
    offer.fixed += way.travel


cdef void try_team(Sweep sweep, int leader) noexcept nogil:
    """Build a team around one robot, adding the cheapest robot for each further place."""
    cdef Node* node = &sweep.plan.nodes[sweep.task]
    cdef Place* places = &sweep.plan.places[node.first]
    cdef Offer* offers = sweep.offers
    cdef int* crew = sweep.crew
    cdef int index, agv, member, size = node.last - node.first, lead = -1
    cdef double start = offers[leader].ready, cost, least, later
    for index in range(size):
        crew[index] = -1
        if places[index].kind == sweep.plan.agvs[leader].kind:
            lead = index
    if lead < 0:
        return
    crew[lead] = leader
    least = own_cost(node, start) + offer_cost(&offers[leader], start)
    for index in range(size):
        if index == lead:
            continue
        if least > sweep.best + P[9]:
            return
        least, member = INFINITY, -1
        for agv in range(
            sweep.plan.kind_first[places[index].kind], sweep.plan.kind_first[places[index].kind + 1]
        ):
            cost = cost_with(sweep, agv, max(start, offers[agv].ready))
            if cost < least:
                least, member = cost, agv
        crew[index], start = member, max(start, offers[member].ready)
        sweep.plan.work += sweep.plan.agv_count // 2
    if least < sweep.best:
        sweep.consider(least)


cdef inline double cost_with(Sweep sweep, int agv, double start) noexcept nogil:
    """The cost of the crew so far with one more robot, or infinity if that is in it already."""
    cdef Node* node = &sweep.plan.nodes[sweep.task]
    cdef double cost = own_cost(node, start) + offer_cost(&sweep.offers[agv], start)
    cdef int member
    for member in sweep.crew[:node.last - node.first]:
        if member == agv:
            return INFINITY
        if member >= 0:
            cost += offer_cost(&sweep.offers[member], start)
    return cost
