# Reordering a chain: tasks that one crew does in a row. Small fleets work in long chains.
#
# The move lets the run chain[middle:last] go before the run chain[first:middle]. That changes
# three links and shifts each run as a whole, so its cost is known without decoding.


cdef enum:
    LONGEST_CHAIN = 96


cdef struct Chain:
    int[LONGEST_CHAIN] tasks
    int size


cdef double chance_of_same_crew(Net net) noexcept nogil:
    """Roughly, for two tasks. The lower it is, the fewer chains there are to work on."""
    cdef Node* node
    cdef Place* place
    cdef double chance, total = 0
    for node in net.nodes[:net.task_count]:
        chance = 1
        for place in net.places[node.first:node.last]:
            chance /= net.kind_first[place.kind + 1] - net.kind_first[place.kind]
        total += chance
    return total / net.task_count


cdef inline int chained_next(Schedule plan, int task) noexcept nogil:
    """The task in the window that this one's whole crew, and no other AGV, does next; or -1."""
    cdef Node* node = &plan.nodes[task]
    cdef Node* after = node_of(plan, plan.places[node.first].next)
    cdef int index
    if after.position == LATER or crew_size(after) != crew_size(node):
        return -1
    for index in range(crew_size(node)):
        if plan.places[node.first + index].next != after.first + index:
            return -1
    return plan.window[after.position]


cdef void find_chain(Schedule plan, Chain* chain, int task) noexcept nogil:
    cdef int before
    for _ in range(LONGEST_CHAIN * 2 // 3):
        before = plan.places[plan.nodes[task].first].before
        if plan.nodes[before].position == EARLIER or chained_next(plan, before) != task:
            break
        task = before
    chain.size = 0
    while task >= 0 and chain.size < LONGEST_CHAIN:
        chain.tasks[chain.size] = task
        chain.size += 1
        task = chained_next(plan, task)
    spend(plan, 2 * chain.size + 2)


cdef bint reorder_chain(Schedule plan, Annealing* annealing, int position) noexcept nogil:
    """Try moves in the chain of the task at a position, until one is kept."""
    cdef Chain chain
    cdef int first, middle, last
    cdef double allowed
    find_chain(plan, &chain, plan.window[position])
    for _ in range(chain.size - 1):
        reprice(plan)
        first = below(&annealing.rng, chain.size - 1)
        middle = pick_middle(plan, &annealing.rng, &chain, first)
        allowed = allowance(annealing)
        last = find_last(plan, &chain, first, middle, allowed)
        if last >= 0:
            swap_runs(plan, chain.tasks + first, middle - first, last - first)
            if decide(plan, annealing, allowed):
                return True
    return False


cdef inline int pick_middle(Schedule plan, Random* rng, Chain* chain, int first) noexcept nogil:
    """Of a few later tasks, mostly near ones, the one that could start soonest at `first`."""
    cdef Node* node = &plan.nodes[chain.tasks[first]]
    cdef int index, middle = first + 1
    cdef double start, soonest = INFINITY
    for _ in range(1 + below(rng, min(16, chain.size - first))):
        index = first + 1 + below(rng, 1 + below(rng, chain.size - first - 1))
        start = instead_of(plan, chain.tasks[index], node).time
        if start < soonest:
            soonest, middle = start, index
        spend(plan, 2)
    return middle


cdef int find_last(
    Schedule plan, Chain* chain, int first, int middle, double allowed
) noexcept nogil:
    """An end for the second run with which the move should cost less than allowed, or -1."""
    cdef Node* head = &plan.nodes[chain.tasks[first]]  # of the run that goes back
    cdef Node* tail = &plan.nodes[chain.tasks[middle - 1]]
    cdef Node* node = &plan.nodes[chain.tasks[middle]]
    cdef Way way = instead_of(plan, chain.tasks[middle], head)
    cdef double advance = way.time - node.start, cost = way.travel - node.travel
    cdef double price = head.price - node.price, delay, total
    cdef int last, task
    for last in range(middle + 1, chain.size + 1):
        node = &plan.nodes[chain.tasks[last - 1]]
        cost += shift_cost(node, advance)
        way = straight_after(plan, chain.tasks[first], node, node.start + advance)
        delay = way.time - head.start
        total = cost + way.travel - head.travel
        total += handover_cost(plan, node, tail, tail.start + delay)
        spend(plan, 3)
        if total + price * delay < allowed:  # a lower bound, and quicker than the sum
            for task in chain.tasks[first:middle]:
                total += shift_cost(&plan.nodes[task], delay)
            spend(plan, (middle - first) // 2)
            if total < allowed and total != 0:
                return last
    return -1


cdef inline double shift_cost(Node* node, double shift) noexcept nogil:
    return own_cost(node, node.start + shift) - own_cost(node, node.start)


cdef void swap_runs(Schedule plan, int* tasks, int middle, int last) noexcept nogil:
    """Let tasks[middle:last] go before tasks[:middle], and decode."""
    cdef int[LONGEST_CHAIN] positions
    cdef int index, head, after
    for index in range(crew_size(&plan.nodes[tasks[0]])):
        head = plan.nodes[tasks[0]].first + index
        after = plan.places[plan.nodes[tasks[last - 1]].first + index].next
        exchange(plan, head, plan.nodes[tasks[middle]].first + index)
        exchange(plan, head, after)
    for index in range(last):
        positions[index] = plan.nodes[tasks[index]].position
    for index in range(last):
        put(plan, positions[index], tasks[(index + middle) % last])
    retime(plan, plan.nodes[tasks[middle]].position)
