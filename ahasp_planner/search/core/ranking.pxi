# The paper's operators, as rankings: which tasks to remove, and which to insert first.


cpdef enum Removal:
    RANDOM
    LONGEST_DISTANCE
    LARGEST_TARDINESS
    HIGHEST_COST
    SHAW


cpdef enum Insertion:
    GREEDY
    URGENCY_FIRST
    COST_FIRST


cdef double SHAW_WEIGHT = 0.3  # the paper's psi: of space against time


cdef inline double tardiness_cost(Net net, Node* node) noexcept nogil:
    return node.weight * excess(node.start + net.places[node.last - 1].hold, node.due)


cdef inline double task_cost(Net net, Node* node) noexcept nogil:
    return node.travel + net.distance_weight * node.loaded + tardiness_cost(net, node)


cdef inline double difference(Net net, Node* one, Node* other, double weight) noexcept nogil:
    """Shaw's measure of how unlike two tasks are."""
    cdef double space = metres(net, one.source, other.source)
    space += metres(net, net.places[one.first].station, net.places[other.first].station)
    return weight * space + (1 - weight) * fabs(one.due - other.due)


cdef int choose_tasks(
    Schedule plan, Random* rng, int rule, double shaw_weight,
    int first, int last, Ranked* chosen, int room,
) noexcept nogil:
    """Choose up to `room` tasks of window[first:last] for removal, and return how many."""
    cdef Node* reference = &plan.nodes[plan.window[first + below(rng, last - first)]]
    cdef Node* node
    cdef int task, count = 0
    cdef double rank
    for task in plan.window[first:last]:
        node = &plan.nodes[task]
        if rule == LONGEST_DISTANCE:
            rank = -task_distance(plan, node)
        elif rule == LARGEST_TARDINESS:
            rank = -tardiness_cost(plan, node)
        elif rule == HIGHEST_COST:
            rank = -task_cost(plan, node)
        elif rule == SHAW:
            rank = difference(plan, reference, node, shaw_weight)
        else:
            rank = uniform(rng)
        count = shortlist(chosen, count, room, rank, task)
    spend(plan, 3 * (last - first))
    return count


cdef void order_tasks(Net net, Random* rng, int rule, Ranked* chosen, int count) noexcept nogil:
    """Sort the chosen tasks into the order in which they go back."""
    cdef int index
    cdef Node* node
    cdef double rank
    for index in range(count):
        node = &net.nodes[chosen[index].item]
        if rule == URGENCY_FIRST:
            rank = node.due
        elif rule == COST_FIRST:
            rank = -task_cost(net, node)
        else:
            rank = uniform(rng)
        shortlist(chosen, index, count, rank, chosen[index].item)
