# A plan at rest: a firing sequence, and an AGV for each place. Any such pair is deadlock-free.


cdef struct Solution:
    int* sequence
    int length
    int* agvs
    double cost  # without the net's fixed cost


cdef Solution new_solution(Net net) except *:
    """A solution with no tasks, which lives as long as the net."""
    return Solution(net.integers(net.task_count), 0, net.integers(net.place_count), INFINITY)


cdef void copy_solution(Net net, Solution* source, Solution* target) noexcept nogil:
    memmove(target.sequence, source.sequence, source.length * sizeof(int))
    memmove(target.agvs, source.agvs, net.place_count * sizeof(int))
    target.length, target.cost = source.length, source.cost


cdef void save(Schedule plan, Solution* solution, double cost) noexcept nogil:
    cdef int agv, place
    memcpy(solution.sequence, plan.sequence, plan.length * sizeof(int))
    solution.length, solution.cost = plan.length, cost
    for agv in range(plan.agv_count):
        place = plan.places[start_place(plan, agv)].next
        while plan.places[place].node < plan.task_count:
            solution.agvs[place] = agv
            place = plan.places[place].next


cdef double restore(Schedule plan, Solution* solution) noexcept nogil:
    """Link the plan as the solution says, and open all of it. Returns its cost."""
    cdef int agv, node, place
    cdef int* tips = plan.marking
    memcpy(plan.sequence, solution.sequence, solution.length * sizeof(int))
    plan.length, plan.log_size, plan.log_connected = solution.length, 0, 0
    for node in range(plan.task_count + 2 * plan.agv_count):
        plan.nodes[node].position = LATER
    for agv in range(plan.agv_count):
        tips[agv] = start_place(plan, agv)
        node_of(plan, tips[agv]).position = EARLIER
    for node in plan.sequence[:plan.length]:
        for place in range(plan.nodes[node].first, plan.nodes[node].last):
            join(plan, tips[solution.agvs[place]], place)
            tips[solution.agvs[place]] = place
        connect(plan, node)
    for agv in range(plan.agv_count):
        join(plan, tips[agv], end_place(plan, agv))
        connect(plan, plan.places[end_place(plan, agv)].node)
    return open_whole(plan)


cdef object write_routes(Schedule plan):
    cdef int agv, place, task
    cdef dict routes = {}
    for agv, name in enumerate(plan.agv_names):
        routes[name] = route = []
        place = plan.places[start_place(plan, agv)].next
        while plan.places[place].node < plan.task_count:
            route.append(plan.task_ids[plan.places[place].node])
            place = plan.places[place].next
    if plan.spare:
        return OrderedRoutes(routes, [plan.task_ids[task] for task in plan.sequence[:plan.length]])
    return routes


cdef void read_routes(Schedule plan, routes, sequence) except *:
    cdef Solution solution = new_solution(plan)
    cdef dict numbers = numbered(plan.task_ids)
    cdef int* filled = plan.integers(plan.task_count)
    cdef int agv, task
    for name in sequence:
        solution.sequence[solution.length] = numbers[name]
        solution.length += 1
    for agv, name in enumerate(plan.agv_names):  # by kind, as a task's places are
        for task_id in routes.get(name, ()):
            task = numbers[task_id]
            solution.agvs[plan.nodes[task].first + filled[task]] = agv
            filled[task] += 1
    restore(plan, &solution)
