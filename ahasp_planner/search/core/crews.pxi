# The part of insertion that differs between the forms: making offers, and combining them.


cdef inline void pair_offer(Sweep sweep, Schedule plan, int agv) noexcept nogil:
    cdef Offer* offer = &sweep.offers[agv]
    cdef Node* node = &plan.nodes[sweep.task]
    cdef Place* place = &plan.places[plan.marking[agv]]
    cdef Way way
    offer.place, offer.station = plan.marking[agv], plan.places[place.prev].station
    offer.free = plan.nodes[place.before].start + plan.places[place.prev].hold
    quote(offer, &plan.nodes[place.node], outlook(plan, offer.place, node.first + place.kind))
    if place.kind == SHUTTLE:
        way = retrieve(plan, offer.station, node.source)
        offer.fixed += way.travel
        offer.retrieval = way.time
        if sweep.openings:
            allow_for_room(sweep, plan, offer)
    sweep.least[place.kind] = min(sweep.least[place.kind], offer.fixed)


cdef void allow_for_room(Sweep sweep, Schedule plan, Offer* shuttle) noexcept nogil:
    """A shuttle from elsewhere needs a place at the destination until its next task."""
    cdef Opening* opening = &sweep.openings[sweep.cut]
    if sweep.clearing >= 0 and shuttle.station != sweep.clearing:
        shuttle.fixed = INFINITY
    elif shuttle.station != destination_of(plan, sweep.task):
        shuttle.free = max(shuttle.free, opening.time)
        if position_of(plan, shuttle.place) > opening.until:
            shuttle.fixed = INFINITY


cdef inline void try_pairs(Sweep sweep, int agv) noexcept nogil:
    cdef int other, carriers = sweep.plan.kind_first[SHUTTLE]
    cdef Offer* offer = &sweep.offers[agv]
    cdef double soonest = offer.free + offer.retrieval
    cdef double cost = own_cost(&sweep.plan.nodes[sweep.task], soonest) + offer_cost(offer, soonest)
    if cost + sweep.least[SHUTTLE if agv < carriers else CARRIER] >= sweep.best:
        return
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
    cdef Way way = drive(plan, 0, carrier.station, shuttle.station)
    cdef double attach = max(carrier.free + way.time, shuttle.free)
    cdef double start = max(node.release, attach + shuttle.retrieval)
    cdef double cost = way.travel + own_cost(node, start)
    cdef int after = plan.places[carrier.place].node
    if shuttle.place == carrier.place + 1 and after < plan.task_count:  # they go on together
        if shuttle.fixed == INFINITY:
            return
        cost += retrieve(plan, shuttle.station, node.source).travel
        cost += way_cost(&plan.nodes[after], straight_after(plan, after, node, start))
    else:
        cost += offer_cost(carrier, start) + offer_cost(shuttle, start)
    if cost < sweep.best:
        sweep.crew[0], sweep.crew[1] = one, other
        sweep.prefer(cost)


cdef inline void team_offer(Sweep sweep, Schedule plan, int agv) noexcept nogil:
    cdef Offer* offer = &sweep.offers[agv]
    cdef int task = sweep.task
    cdef Place* place = &plan.places[plan.marking[agv]]
    cdef Way way = robot_way(plan, place.model, place.prev, task)
    offer.place = plan.marking[agv]
    offer.free = max(plan.nodes[task].release, plan.nodes[place.before].start + way.time)
    quote(offer, &plan.nodes[place.node], outlook(plan, offer.place, plan.nodes[task].first))
    offer.fixed += way.travel


cdef void try_team(Sweep sweep, int leader) noexcept nogil:
    """Build a team around one robot, adding the cheapest robot for each further place."""
    cdef Node* node = &sweep.plan.nodes[sweep.task]
    cdef Place* places = &sweep.plan.places[node.first]
    cdef Offer* offers = sweep.offers
    cdef int* crew = sweep.crew
    cdef int index, agv, member, size = crew_size(node), lead = -1
    cdef double start = offers[leader].free, cost, least, later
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
        if least >= sweep.best:
            return
        least, member = INFINITY, -1
        for agv in range(
            sweep.plan.kind_first[places[index].kind], sweep.plan.kind_first[places[index].kind + 1]
        ):
            cost = cost_with(sweep, agv, max(start, offers[agv].free))
            if cost < least:
                least, member = cost, agv
        crew[index], start = member, max(start, offers[member].free)
        spend(sweep.plan, sweep.plan.agv_count // 2)
    if least < sweep.best:
        sweep.prefer(least)


cdef inline double cost_with(Sweep sweep, int agv, double start) noexcept nogil:
    """The cost of the crew so far with one more robot, or infinity if that is in it already."""
    cdef Node* node = &sweep.plan.nodes[sweep.task]
    cdef double cost = own_cost(node, start) + offer_cost(&sweep.offers[agv], start)
    cdef int member
    for member in sweep.crew[:crew_size(node)]:
        if member == agv:
            return INFINITY
        if member >= 0:
            cost += offer_cost(&sweep.offers[member], start)
    return cost
