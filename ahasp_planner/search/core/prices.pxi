# What a delay to each task would cost: the estimates rest on these prices.


cdef inline void find_critical(Schedule plan, Node* node, double start) noexcept nogil:
    cdef int place, critical = -1
    for place in range(node.first, node.last):
        critical = place if arrival(plan, &plan.places[place]) >= start else critical
    node.critical = critical


cdef void reprice(Schedule plan) noexcept nogil:
    """Set each task's price, knee and steep, in one backward pass.

    A task passes its price to the one that it waits for. The knee is where the next thing gives:
    a task turns late, or one with a price starts to wait.
    """
    cdef int position, index
    cdef Node* node
    cdef Node* after
    cdef Place* place
    cdef double price, knee, steep, bend
    cdef bint late, waits, blocks
    if plan.priced:
        return
    for index in range(plan.exit_count):
        node = &plan.nodes[plan.exits[index]]
        find_critical(plan, node, earliest_start(plan, node))
    for position in range(plan.size - 1, -1, -1):
        node = &plan.nodes[plan.window[position]]
        find_critical(plan, node, node.start)
        late = node.start > node.latest
        price, knee, steep = late * node.weight, node.latest + late * NEVER, node.weight
        for place in plan.places[node.first:node.last]:
            after = node_of(plan, place.next)
            waits = after.critical == place.next
            blocks = (after.price > 0) & (not waits)
            price += waits * after.price
            bend = (after.start if blocks else after.knee) - plan.places[place.next].lag
            steep = (after.price if blocks else after.steep) if bend < knee else steep
            knee = min(knee, bend)
        if plan.spare and plan.claims[plan.window[position]].taker >= 0:
            price += plan.nodes[plan.claims[plan.window[position]].taker].price
        node.price, node.knee, node.steep = price, max(knee, node.start), steep
    plan.priced, plan.kept_priced = True, plan.log_size == 0
    spend(plan, 3 * plan.size + plan.exit_count)
