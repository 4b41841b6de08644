# Removal and insertion: a few tasks that are close in time go out, and back in at their best.


cdef enum:
    ROOM = 16


MOST_REMOVED = ROOM


cdef void rebuild(
    Sweep sweep, Schedule plan, Annealing* annealing, int removal, int insertion, int most
) noexcept nogil:
    """Gives up as soon as a task has no place within the allowance."""
    cdef Ranked[ROOM + 1] chosen
    cdef Random* rng = &annealing.rng
    cdef int count = 1 + below(rng, min(most, plan.size))
    cdef int span = min(plan.size, count + below(rng, plan.agv_count + 4))
    cdef int first = pick_stretch(rng, plan.size, span), last = first + span
    cdef int index, reach = plan.agv_count // 2 + 8  # how far from their stretch they may land
    cdef int latest
    cdef bint placed
    cdef double limit, allowed = allowance(annealing)
    count = choose_tasks(plan, rng, removal, SHAW_WEIGHT, first, last, chosen, count)
    order_tasks(plan, rng, insertion, chosen, count)
    for index in range(count):
        remove(plan, chosen[index].item)
    retime(plan, plan.changed)
    for index in range(count):
        limit = plan.kept_cost + allowed - plan.cost
        latest = min(plan.size, last + reach)
        if plan.spare and index == count - 1 and plan.overfull >= 0:  # the last chance to mend it
            sweep.clearing = destination_of(plan, plan.window[plan.overfull])
            latest = min(latest, plan.overfull)
        placed = sweep.place_task(
            chosen[index].item, min(latest, max(0, first - reach)), latest, limit
        )
        sweep.clearing = -1
        if not placed:
            rollback(plan)
            return
    decide(plan, annealing, allowed)
