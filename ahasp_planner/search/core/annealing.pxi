# Which changes to keep, and at what temperature.


cdef enum:
    SAMPLES = 200


cdef struct Annealing:
    Random rng
    double temperature
    double hope  # for how much less crowding the next change is let through to find out
    double gain  # the sum of the improvements kept


cdef inline double allowance(Annealing* annealing) noexcept nogil:
    """Draw by how much the next change may raise the cost. Knowing it early cuts work short."""
    return annealing.hope - annealing.temperature * log(uniform(&annealing.rng))


cdef inline bint decide(Schedule plan, Annealing* annealing, double allowed) noexcept nogil:
    """Keep the decoded change if it costs no more than allowed, and else undo it."""
    cdef double crowded = plan.crowding, rise = plan.cost - plan.kept_cost
    if plan.spare and rise <= allowed and not all_have_room(plan):
        rise = INFINITY
    if plan.docks and rise <= allowed:
        crowded = crowding(plan)
        rise, allowed = rise + crowded - plan.crowding, allowed - annealing.hope
    if rise > allowed:
        rollback(plan)
        return False
    annealing.gain += excess(0, rise)
    plan.crowding = crowded
    commit(plan)
    return True


cdef Way typical_detour(Net net) noexcept nogil:
    """What one choice of the next task differs from another by, in cost of travel and in time.

    It comes from the quartiles of the distances between tasks, which a few huge ones do not sway.
    A little of the tasks' own time is added for sites where nothing is far.
    """
    cdef Ranked[SAMPLES + 1] lengths
    cdef Random rng = Random(0)
    cdef Place* place
    cdef int index, source
    cdef double length = 0, time = 0, hold = 0, spread
    for index in range(SAMPLES):
        place = &net.places[below(&rng, start_place(net, 0))]
        source = net.nodes[below(&rng, net.task_count)].source
        shortlist(lengths, index, SAMPLES, metres(net, place.station, source), index)
        length += metres(net, place.station, source)
        time += seconds(net, net.kind_first[place.kind], place.station, source)
        hold += place.hold / SAMPLES
    spread = lengths[3 * SAMPLES // 4].rank - lengths[SAMPLES // 4].rank
    return Way(net.distance_weight * spread, (time / length * spread if spread else 0) + 0.05 * hold)


cdef double cost_scale(Schedule plan, Way detour) noexcept nogil:
    """What a typical detour costs in the window at present: the unit of temperature.

    Where a few tasks are late at a huge weight, the cost of five average tasks bounds it.
    """
    cdef int task
    cdef double price = 0
    reprice(plan)
    for task in plan.window[:plan.size]:
        price += plan.nodes[task].price / plan.size
    return min(detour.travel + price * detour.time, 5 * plan.costs[plan.size] / plan.size)
