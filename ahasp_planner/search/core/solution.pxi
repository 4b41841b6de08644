# A plan at rest: a firing sequence, and an AGV for each place. Any such pair is deadlock-free.


@cython.final
cdef class Solution(Arena):
    cdef int* sequence
    cdef int length
    cdef int* agvs
    cdef readonly double cost  # without the net's fixed cost

    def __init__(self, Net net):
        self.sequence = self.integers(net.task_count)
        self.agvs = self.integers(net.place_count)
        self.cost = INFINITY


cdef void save(Schedule plan, Solution solution, double cost) noexcept nogil:
    cdef int agv, place
    memcpy(solution.sequence, plan.sequence, plan.length * sizeof(int))
    solution.length, solution.cost = plan.length, cost
    for agv in range(plan.agv_count):
        place = plan.places[start_place(plan, agv)].next
        while plan.places[place].node < plan.task_count:
            solution.agvs[place] = agv
            place = plan.places[place].next


cdef double restore(Schedule plan, Solution solution) noexcept nogil:
    """Link the plan as the solution says, and open all of it. Returns its cost."""
    cdef int agv, node, place
    cdef int* tips = plan.marking
    memcpy(plan.sequence, solution.sequence, solution.length * sizeof(int))
    plan.length, plan.log_size, plan.log_connected = solution.length, 0, 0
    for node in range(plan.task_count + 2 * plan.agv_count):
        plan.nodes[node].position = LATER
    for agv in range(plan.agv_count):
        tips[agv] = start_place(plan, agv)
        plan.nodes[plan.places[tips[agv]].node].position = EARLIER
    for node in plan.sequence[:plan.length]:
        for place in range(plan.nodes[node].first, plan.nodes[node].last):
            join(plan, tips[solution.agvs[place]], place)
            tips[solution.agvs[place]] = place
        connect(plan, node)
    for agv in range(plan.agv_count):
        join(plan, tips[agv], end_place(plan, agv))
        connect(plan, plan.places[end_place(plan, agv)].node)
    return open_whole(plan)


cdef dict routes_of(Net net, Solution solution):
    cdef int task, place
    cdef list routes = [[] for _ in net.agv_names]
    for task in solution.sequence[:solution.length]:
        for place in range(net.nodes[task].first, net.nodes[task].last):
            routes[solution.agvs[place]].append(net.task_ids[task])
    return dict(zip(net.agv_names, routes))


cdef Solution solution_of(Net net, routes, sequence):
    """The solution for valid routes and a firing sequence of theirs, both by name."""
    cdef Solution solution = Solution(net)
    cdef dict numbers = {name: number for number, name in enumerate(net.task_ids)}
    cdef int* filled = solution.integers(net.task_count)
    cdef int agv, task
    for name in sequence:
        solution.sequence[solution.length] = numbers[name]
        solution.length += 1
    for agv, name in enumerate(net.agv_names):  # by kind, as a task's places are
        for task_id in routes.get(name, ()):
            task = numbers[task_id]
            solution.agvs[net.nodes[task].first + filled[task]] = agv
            filled[task] += 1
    return solution
