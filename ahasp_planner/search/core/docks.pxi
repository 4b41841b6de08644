# What it costs that a station holds one carrier at a time.
#
# On a floor with traffic, most of the waiting is for a station. So the window is timed once more,
# with each visit in the first gap that the tasks before have left. That is a thousand times as
# quick as laying it on the floor, and is done only for a change that has passed without it.

cdef double DODGING = 0.08  # metres driven to get out of the way, for each second of waiting


cdef inline Dock* dock_at(Schedule plan, int station) noexcept nogil:
    cdef Dock* dock = &plan.docks[station]
    if dock.round != plan.round:
        dock.round, dock.count = plan.round, 0
    return dock


cdef inline double first_gap(
    Dock* dock, double start, double duration, int task, int before
) noexcept nogil:
    """The carrier's own visits, for this task and the one before, are not in its way."""
    cdef Visit* visit
    cdef bint moved = True
    while moved:
        moved = False
        for visit in dock.visits[:min(dock.count, <int>VISITS)]:
            if start < visit.end and visit.start < start + duration:
                if visit.task != task and visit.task != before:
                    start, moved = visit.end, True
    return start


cdef inline void occupy(Dock* dock, double start, double end, int task) noexcept nogil:
    dock.visits[dock.count % VISITS] = Visit(start - dock.handover, end + dock.handover, task)
    dock.count += 1


cdef inline double stop_at(
    Schedule plan, int station, double arrival, double duration, int task
) noexcept nogil:
    """Returns the wait."""
    cdef Dock* dock = dock_at(plan, station)
    cdef double start = first_gap(dock, arrival, duration, task, task)
    occupy(dock, start, start + duration, task)
    return start - arrival


cdef inline double crowded_start(Schedule plan, Node* node) noexcept nogil:
    cdef Place* place = &plan.places[node.first]
    cdef double start = max(node.release, plan.crowded[place[0].before] + place[0].lag)
    return max(start, plan.crowded[place[1].before] + place[1].lag)


cdef inline double crowd_task(Schedule plan, int task) noexcept nogil:
    """Time a task's three visits. Returns the cost of the metres that it drives to give way."""
    cdef Node* node = &plan.nodes[task]
    cdef Place* carrier = &plan.places[node.first + CARRIER]
    cdef Place* origin = &plan.places[carrier.prev]
    cdef Place* shuttle = &plan.places[node.first + SHUTTLE]
    cdef Place* meeting = &plan.places[shuttle.prev]
    cdef Dock* dock = dock_at(plan, meeting.station)
    cdef double earliest = crowded_start(plan, node), retrieval = shuttle.lag - meeting.hold
    cdef double attach = earliest - retrieval, since, detour = 0, start, arrival
    if plan.spare and plan.claims[task].giver >= 0:
        attach = max(attach, plan.claims[plan.claims[task].giver].crowded_attach + plan.attach_time)
        earliest = attach + retrieval
    since = attach
    if origin.station == meeting.station:  # it stays for its shuttle, unless another carrier comes
        since = plan.crowded[carrier.before] + origin.hold
        if first_gap(dock, since, attach + plan.attach_time - since, task, carrier.before) > since:
            detour = dock.round_trip
            since = attach = max(attach, since + dock.away)
    start = first_gap(dock, attach, plan.attach_time, task, carrier.before)
    occupy(dock, since if start == attach else start, start + plan.attach_time, task)
    if plan.spare:
        plan.claims[task].crowded_attach = start
    start += retrieval
    start += stop_at(plan, node.source, start, plan.load_time, task)
    arrival = start + plan.load_time + seconds(plan, 0, node.source, carrier.station)
    start += stop_at(plan, carrier.station, arrival, plan.detach_time, task)
    plan.crowded[task], plan.waits[task] = start, start - earliest
    return plan.distance_weight * (detour + DODGING * (start - earliest))


cdef double crowding(Schedule plan) noexcept nogil:
    """What waiting and giving way add to the cost of the decoded window."""
    cdef int task
    cdef Node* node
    cdef double cost = 0
    if not plan.docks:
        return 0
    plan.round += 1
    sort_window(plan)  # into the order in which trips are laid on the floor
    for task in plan.window[:plan.size]:
        node = &plan.nodes[task]
        cost += crowd_task(plan, task)
        cost += own_cost(node, plan.crowded[task]) - own_cost(node, node.start)
    for task in plan.exits[:plan.exit_count]:
        node = &plan.nodes[task]
        cost += delay_cost(node, crowded_start(plan, node))
        cost -= delay_cost(node, earliest_start(plan, node))
    return cost
