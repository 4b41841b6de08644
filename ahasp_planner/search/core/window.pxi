# Choosing the part of the firing sequence that the operators see.

cdef double EXIT_CREDIT = 0.1  # the share of its price that an exit pays for starting earlier
cdef double EXIT_SURCHARGE = 0.3  # the share of the exits' mean price that each adds for delays


cdef inline int window_size(Net net) noexcept nogil:
    """It grows with the fleet, so that each route has a few tasks in it."""
    return 100 + 2 * net.agv_count


cdef double open_whole(Schedule plan) noexcept nogil:
    """Make the whole plan the window. Returns its exact cost."""
    cdef int agv
    for agv in range(plan.agv_count):
        plan.entries[agv] = start_place(plan, agv)
    plan.window, plan.size = plan.sequence, plan.length
    decode_window(plan)
    plan.crowding = crowding(plan)
    return plan.cost + plan.crowding


cdef void narrow(Schedule plan, int first, int size) noexcept nogil:
    """Narrow the window to `size` tasks from `first` on, or as near to that as fits.

    The tasks after it keep their times and prices, and so stand in for the rest of the plan.
    """
    cdef int agv, position
    if size >= plan.size:
        return
    first = max(0, min(first, plan.size - size))
    reprice(plan)
    mark(plan, first)
    for agv in range(plan.agv_count):
        plan.entries[agv] = plan.places[plan.marking[agv]].prev
    for position in range(plan.size):
        plan.nodes[plan.window[position]].position = EARLIER if position < first else LATER
    plan.window, plan.size = plan.window + first, size
    decode_window(plan)
    stiffen_exits(plan)
    plan.crowding = crowding(plan)


cdef void stiffen_exits(Schedule plan) noexcept nogil:
    """Make the exits' prices cautious.

    They hold for a small change to one task. When many tasks shift, nearly every delay spreads and
    nearly every gain is lost in waiting, and a search would be quick to exploit the difference.
    """
    cdef Node* node
    cdef int index
    cdef double surcharge = 0
    for index in plan.exits[:plan.exit_count]:
        surcharge += EXIT_SURCHARGE * plan.nodes[index].price / plan.exit_count
    for index in plan.exits[:plan.exit_count]:
        node = &plan.nodes[index]
        if node.price > 0:
            node.knee, node.steep = node.start, (1 - EXIT_CREDIT) * node.price + surcharge
            node.price *= EXIT_CREDIT
        else:
            node.steep = max(node.steep, surcharge)


cdef void open_end(Schedule plan) noexcept nogil:
    """Open an empty window after the last task."""
    cdef int agv
    for agv in range(plan.agv_count):
        plan.entries[agv] = plan.places[end_place(plan, agv)].prev
    plan.window, plan.size = plan.sequence + plan.length, 0
    decode_window(plan)


cdef void decode_window(Schedule plan) noexcept nogil:
    cdef int position, agv, index, node
    for position in range(plan.size):
        plan.nodes[plan.window[position]].position = position
    mark(plan, plan.size)
    plan.exit_count = 0
    for agv in range(plan.agv_count):
        node = plan.places[plan.marking[agv]].node
        if node < plan.task_count or plan.homing:
            for index in range(plan.exit_count):
                if plan.exits[index] == node:
                    break
            else:
                plan.exits[plan.exit_count] = node
                plan.exit_count += 1
    if plan.spare:
        enter_window(plan)
    retime(plan, 0)
    commit(plan)


cdef void shift_later(Schedule plan, int step) noexcept nogil:
    """Shift the tasks after the window, by 1 for one more to go into it, or by -1 back."""
    cdef int* end = plan.window + plan.size + (step < 0)
    memmove(end + step, end, (plan.sequence + plan.length - end) * sizeof(int))
    plan.length += step
