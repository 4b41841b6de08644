# Exchanges between routes. Each operator estimates a row of candidates in constant time apiece,
# and decodes only one that may pass. One that changes no cost at all is not worth decoding.


cdef inline bint alike(Net net, int place, int other) noexcept nogil:
    """Whether the AGVs of two places can do each other's routes in the same time."""
    return net.places[place].model == net.places[other].model


cdef bint exchange_tails(Schedule plan, Annealing* annealing, int first) noexcept nogil:
    """At some cuts from `first` on, let two AGVs of one kind exchange the rest of their routes."""
    cdef int position, task, place, other
    cdef double allowed
    reprice(plan)
    mark(plan, first)
    for position in range(first, min(first + 12, plan.size)):
        task = plan.window[position]
        for place in range(plan.nodes[task].first, plan.nodes[task].last):
            allowed = allowance(annealing)
            other = find_tail(plan, place, allowed)
            if other >= 0:
                exchange(plan, place, other)
                retime(plan, position)
                return decide(plan, annealing, allowed)
        fire(plan, task)
    return False


cdef inline int find_tail(Schedule plan, int place, double allowed) noexcept nogil:
    """A marked place that can exchange tokens with this one for less than allowed, or -1."""
    cdef Place* mine = &plan.places[place]
    cdef Place* theirs
    cdef int other
    cdef double cost
    for other in plan.marking[plan.kind_first[mine.kind]:plan.kind_first[mine.kind + 1]]:
        theirs = &plan.places[other]
        spend(plan, 3)
        if theirs.node != mine.node and alike(plan, place, other):
            cost = rerouting_cost(plan, place, theirs.prev, plan.nodes[theirs.before].start)
            cost += rerouting_cost(plan, other, mine.prev, plan.nodes[mine.before].start)
            if cost < allowed and cost != 0:
                return other
    return -1


cdef bint exchange_crews(Schedule plan, Annealing* annealing, int position) noexcept nogil:
    """Let a task and another that is enabled with it exchange crews, each taking its tails along.

    This keeps which carrier meets which shuttle, as no exchange of single tails can.
    """
    cdef int index, other, task = plan.window[position]
    cdef int last = min(plan.size, position + 1 + 3 * plan.agv_count // 4)
    cdef Node* node = &plan.nodes[task]
    cdef Node* rival
    cdef double cost, allowed = allowance(annealing)
    reprice(plan)
    for other in plan.window[position + 1:last]:
        rival = &plan.nodes[other]
        spend(plan, 2)
        if not can_exchange_crews(plan, node, rival):
            continue
        cost = way_cost(node, instead_of(plan, task, rival))
        cost += way_cost(rival, instead_of(plan, other, node))
        spend(plan, 3)
        if cost < allowed and cost != 0:
            for index in range(crew_size(node)):
                exchange(plan, node.first + index, rival.first + index)
            retime(plan, position)
            return decide(plan, annealing, allowed)
    return False


cdef inline bint can_exchange_crews(Net net, Node* node, Node* later) noexcept nogil:
    cdef int index
    cdef bint possible = True
    if crew_size(node) != crew_size(later):
        return False
    for index in range(crew_size(node)):
        possible &= alike(net, node.first + index, later.first + index)
        possible &= net.nodes[net.places[later.first + index].before].position < node.position
    return possible


cdef bint swap_tasks(Schedule plan, Annealing* annealing, int position) noexcept nogil:
    """Let a task and a later one take each other's places in all their routes."""
    cdef int reach = 1 + below(&annealing.rng, 3 * plan.agv_count // 2 + 25)
    cdef int later, other, task = plan.window[position]
    cdef double allowed = allowance(annealing)
    reprice(plan)
    for later in range(min(plan.size - 1, position + reach), position, -1):
        other = plan.window[later]
        spend(plan, 6)
        if swap_cost(plan, task, other) < allowed:
            swap(plan, &plan.nodes[task], &plan.nodes[other])
            put(plan, position, other)
            put(plan, later, task)
            retime(plan, position)
            return decide(plan, annealing, allowed)
    return False


cdef inline double swap_cost(Net net, int task, int other) noexcept nogil:
    if not same_needs(net, &net.nodes[task], &net.nodes[other]):
        return INFINITY
    return stand_in_cost(net, task, &net.nodes[other]) + stand_in_cost(net, other, &net.nodes[task])


cdef inline double stand_in_cost(Net net, int task, Node* other) noexcept nogil:
    cdef Node* node = &net.nodes[task]
    cdef Way way = instead_of(net, task, other)
    cdef double own = own_cost(node, way.time) - own_cost(node, node.start)
    return way.travel - node.travel + own + handover_cost(net, other, node, way.time)


cdef void swap(Schedule plan, Node* one, Node* other) noexcept nogil:
    """Exchange what comes before two tasks, then what comes after. Neighbours need no care."""
    cdef int index
    for index in range(crew_size(one)):
        exchange(plan, one.first + index, other.first + index)
    for index in range(crew_size(one)):
        exchange(plan, plan.places[one.first + index].next, plan.places[other.first + index].next)
