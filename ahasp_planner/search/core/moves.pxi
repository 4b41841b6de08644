# Small changes to the links. Each is estimated in constant time, and decoded only if it may pass.


cdef inline bint decide(Schedule plan, Annealing* heat, double allowed) noexcept nogil:
    """Keep the decoded change if it costs no more than allowed."""
    cdef double change = plan.cost - plan.kept_cost
    if change > allowed:
        rollback(plan)
        return False
    heat.flux += fabs(change)
    heat.accepted += change > 1e-7
    commit(plan)
    return True


cdef inline double rerouting_cost(Schedule plan, int place, int prev) noexcept nogil:
    cdef Node* node = &plan.nodes[plan.places[place].node]
    cdef Outlook change = outlook(plan, place, prev)
    cdef double start = max(change.others, plan.nodes[plan.places[prev].node].start + change.lag)
    return change.travel - node.travel + delay_cost(node, start)


cdef inline bint may_follow(Schedule plan, int prev, int place) noexcept nogil:
    return position_of(plan, prev) < position_of(plan, place)


cdef void exchange_tails(Schedule plan, Annealing* heat, Random* rng, int first, int last) noexcept nogil:
    """At each cut, offer the next task the other AGVs of each kind, with their routes so far."""
    cdef int position, place, agv, other, task, kind
    cdef double allowed, cost
    reprice(plan)
    mark(plan, first)
    for position in range(first, last):
        task = plan.window[position]
        for place in range(plan.nodes[task].first, plan.nodes[task].last):
            kind = plan.places[place].kind
            allowed = allowance(heat, rng)
            plan.work += 3 * (plan.kind_first[kind + 1] - plan.kind_first[kind])
            for agv in range(plan.kind_first[kind], plan.kind_first[kind + 1]):
                other = plan.marking[agv]
                if plan.places[other].node == task or plan.places[other].model != plan.places[place].model:
                    continue
                cost = rerouting_cost(plan, place, plan.places[other].prev)
                cost += rerouting_cost(plan, other, plan.places[place].prev)
                if cost < allowed:
                    exchange(plan, place, other)
                    retime(plan, position)
                    decide(plan, heat, allowed)
                    return
        fire(plan, task)


cdef inline bint same_needs(Net net, Node* one, Node* other) noexcept nogil:
    cdef int index
    if one.last - one.first != other.last - other.first:
        return False
    for index in range(one.last - one.first):
        if net.places[one.first + index].kind != net.places[other.first + index].kind:
            return False
    return True


cdef inline double estimate(Schedule plan, int one, int other) noexcept nogil:
    cdef Link* change
    cdef Node* node
    cdef double cost = 0
    cdef int index, task
    for index in range(2):
        task = other if index else one
        node = &plan.nodes[task]
        cost -= node.travel + own_cost(node, node.start)
        connect(plan, task)
        node.start = earliest_start(plan, node)
        cost += node.travel + own_cost(node, node.start)
    for index in range(plan.log_size):
        task = plan.places[plan.log[index].place].node
        if task == one or task == other:
            continue
        if index and task == plan.places[plan.log[index - 1].place].node:
            continue
        node = &plan.nodes[task]
        cost -= node.travel
        connect(plan, task)
        cost += node.travel + delay_cost(node, earliest_start(plan, node))
    plan.log_connected = plan.log_size
    plan.work += 4 * plan.log_size
    return cost


cdef void swap_tasks(Schedule plan, Annealing* heat, Random* rng, int early, int late) noexcept nogil:
    """Let the tasks at two positions take each other's AGVs and turn."""
    cdef int one = plan.window[early], other = plan.window[late], index, a, b, after
    cdef Node* x = &plan.nodes[one]
    cdef Node* y = &plan.nodes[other]
    cdef double allowed, x0 = x.start, y0 = y.start
    cdef int[64] pa, pb, na, nb
    cdef int k = x.last - x.first
    plan.work += 8
    if early == late or not same_needs(plan, x, y):
        return
    reprice(plan)
    for index in range(k):
        pa[index] = plan.places[x.first + index].prev
        pb[index] = plan.places[y.first + index].prev
        na[index] = plan.places[x.first + index].next
        nb[index] = plan.places[y.first + index].next
    for index in range(k):
        link(plan, pa[index], y.first + index)
    for index in range(k):
        if plan.places[na[index]].node != other:
            link(plan, y.first + index, na[index])
    for index in range(k):
        a = pb[index]
        link(plan, a - x.first + y.first if plan.places[a].node == one else a, x.first + index)
    for index in range(k):
        link(plan, x.first + index, nb[index])
    allowed = allowance(heat, rng)
    if estimate(plan, other, one) > allowed:
        x.start, y.start = x0, y0
        rollback(plan)
        return
    put(plan, early, other)
    put(plan, late, one)
    retime(plan, early)
    decide(plan, heat, allowed)


cdef void swap_runs(Schedule plan, Annealing* heat, Random* rng, int first, int middle, int last) noexcept nogil:
    """Let window[middle:last] fire before window[first:middle], each task keeping its AGVs."""
    cdef int position, place, head, tail, before, after, index
    cdef Node* node
    for position in range(middle, last):
        node = &plan.nodes[plan.window[position]]
        for place in range(node.first, node.last):
            before = plan.places[place].prev
            if not first <= position_of(plan, before) < middle:
                continue
            head, tail = before, place
            while position_of(plan, plan.places[head].prev) >= first:
                head = plan.places[head].prev
            while position_of(plan, plan.places[tail].next) < last:
                tail = plan.places[tail].next
            after = plan.places[tail].next
            link(plan, plan.places[head].prev, place)
            link(plan, tail, head)
            link(plan, before, after)
    plan.work += 8 + 2 * (last - first)
    if plan.log_size == 0:
        return
    for position in range(middle, last):
        put(plan, position - middle + first, plan.kept[position].task)
    for position in range(first, middle):
        put(plan, position + last - middle, plan.kept[position].task)
    retime(plan, first)
    decide(plan, heat, allowance(heat, rng))
