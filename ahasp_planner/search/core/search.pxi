cdef enum:
    MOST_REMOVED = 32
    OPS = 9

@cython.final
cdef class Search(Arena):
    cdef Schedule plan
    cdef Sweep sweep
    cdef Random rng
    cdef Annealing heat
    cdef readonly Solution best
    cdef Solution spare
    cdef int* urgent
    cdef int completed, focus, window_size
    cdef readonly int64_t iterations
    cdef double first_share, last_share, begun, seconds
    cdef int64_t first_iteration, count, window_left
    cdef double[OPS] spent, flux, uses, ups, times
    cdef bint warm
    cdef public list trace

    def __init__(self, problem, stations, matrix, seed):
        self.plan = Schedule(problem, stations, matrix)
        self.sweep = Sweep(self.plan)
        self.sweep.rng = &self.rng
        self.rng.state = seed
        self.rng.state = random_bits(&self.rng) << 32
        self.best, self.spare = Solution(self.plan), Solution(self.plan)
        self.window_size = <int>(P[10] or 100) + <int>(P[11] or 3) * self.plan.agv_count
        self.urgent = self.integers(self.plan.task_count)
        keys = sorted([(self.plan.nodes[t].due, self.plan.nodes[t].release, t) for t in range(self.plan.task_count)])
        for index, key in enumerate(keys):
            self.urgent[index] = key[2]
        restore(self.plan, self.best)
        self.focus = -self.window_size

    def load(self, routes, sequence):
        restore(self.plan, solution_of(self.plan, routes, sequence))
        self.warm = True

    def routes(self):
        return routes_of(self.plan, self.best)

    @property
    def cost(self):
        return self.best.cost + self.plan.fixed_cost

    @property
    def temperature(self):
        return self.heat.temperature

    def stats(self):
        return [(self.uses[o], self.spent[o], self.flux[o], self.ups[o]) for o in range(OPS)]

    def complete(self, double seconds):
        cdef double end = now() + seconds
        cdef int task
        cdef bint done = True
        with nogil:
            self.sweep.blink = 0
            while self.plan.length < self.plan.task_count:
                if now() > end:
                    done = False
                    break
                task = self.urgent[self.completed]
                if not placed(self.plan, task):
                    if self.completed - self.focus >= self.window_size // 4:
                        self.focus = self.completed
                        open_whole(self.plan)
                        narrow(self.plan, self.focus - self.window_size // 2, self.window_size)
                    make_room(self.plan)
                    self.sweep.place_task(task, 0, self.plan.size, INFINITY)
                    commit(self.plan)
                self.completed += 1
        return done

    def dispatch(self):
        cdef int task
        with nogil:
            open_whole(self.plan)
            for task in self.urgent[self.completed:self.plan.task_count]:
                if not placed(self.plan, task):
                    open_end(self.plan)
                    make_room(self.plan)
                    self.sweep.place_task(task, 0, 0, INFINITY)
                    commit(self.plan)
            save(self.plan, self.best, open_whole(self.plan))

    def begin(self, double first_share, double last_share, double seconds, int64_t count):
        self.first_share, self.last_share, self.seconds, self.count = first_share, last_share, seconds, count
        self.begun, self.first_iteration = now(), self.iterations

    def advance(self, double pause):
        cdef double time = now(), share
        cdef double end = time + pause
        cdef double scale
        cdef int64_t ups
        with nogil:
            while True:
                share = max((time - self.begun) / self.seconds, <double>(self.iterations - self.first_iteration) / self.count)
                if share >= 1 or time > end:
                    break
                self.iterate(self.first_share + share * (self.last_share - self.first_share))
                time = now()
            if share >= 1:
                self.close()
        return min(share, 1)

    cdef void close(self) noexcept nogil:
        cdef double cost = open_whole(self.plan)
        if cost < self.best.cost - 1e-9 * (1 + cost):
            save(self.plan, self.best, cost)
        self.window_left = 0

    cdef void iterate(self, double share) noexcept nogil:
        cdef int op, o, first, index, size, reach, a, b
        cdef int64_t work
        cdef double target
        if self.plan.task_count > self.window_size and self.window_left <= 0:
            self.close()
            narrow(self.plan, below(&self.rng, self.plan.size + self.window_size // 2) - 3 * self.window_size // 4, self.window_size)
            self.window_left = <int>(P[12] or 2) * self.window_size
        self.window_left -= 1
        if P[0]:
            self.heat.temperature = P[0] * pow(P[1] / P[0], share)
        elif self.heat.temperature == 0:
            self.heat.temperature = 1e-9 + 0.01 * self.best.cost / self.plan.task_count
        op = -1
        for o in range(OPS):
            if P[20 + o] > 0 and (op < 0 or self.spent[o] / P[20 + o] < self.spent[op] / P[20 + op]):
                op = o
        work, self.heat.flux, self.heat.accepted = self.plan.work, 0, 0
        size = self.plan.size
        reach = <int>(P[4] * self.plan.agv_count + P[5])
        if op < 6:
            self.rebuild(op, reach)
            if not P[0]:
                target = P[2] * pow(P[3] / P[2], share) * (0.3 if self.warm else 1)
                self.heat.temperature *= exp(P[13] * (target - self.heat.accepted) / target / (100 + sqrt(self.iterations)))
        elif op == 6:
            first = below(&self.rng, size)
            exchange_tails(self.plan, &self.heat, &self.rng, first, min(size, first + 12))
        elif op == 7:
            for index in range(8):
                a = below(&self.rng, size)
                b = a + 1 + below(&self.rng, 1 + below(&self.rng, reach))
                if b < size:
                    swap_tasks(self.plan, &self.heat, &self.rng, a, b)
                    self.note_best()
        else:
            for index in range(8):
                a = 1 + below(&self.rng, 1 + below(&self.rng, <int>P[14]))
                b = 1 + below(&self.rng, <int>P[15])
                if a + b <= size:
                    first = below(&self.rng, size - a - b + 1)
                    swap_runs(self.plan, &self.heat, &self.rng, first, first + (a if below(&self.rng, 2) else b), first + a + b)
                    self.note_best()
        self.note_best()
        self.spent[op] += self.plan.work - work + 10
        self.uses[op] += 1
        self.flux[op] += self.heat.flux
        self.ups[op] += self.heat.accepted
        self.iterations += 1

    cdef inline void note_best(self) noexcept nogil:
        if self.plan.size == self.plan.task_count and self.plan.cost < self.best.cost - 1e-9 * (1 + self.plan.cost):
            save(self.plan, self.best, self.plan.cost)

    cdef void rebuild(self, int rule, int reach) noexcept nogil:
        cdef Ranked[MOST_REMOVED + 1] chosen, queue
        cdef int[MOST_REMOVED] was
        cdef int size = self.plan.size, count = 0, index, task, position, place, k, agv, length
        cdef int room = min(size, <int>P[16] + below(&self.rng, <int>P[6]))
        cdef int centre = below(&self.rng, size)
        cdef int span = max(room, <int>(P[7] * self.plan.agv_count + P[17]))
        cdef int first, last, order = below(&self.rng, 3)
        cdef Node* seed = &self.plan.nodes[self.plan.window[centre]]
        cdef double allowed
        if rule == RANDOM:
            span = room + below(&self.rng, span - room + 1)
        first = max(0, min(centre - span // 2, size - span))
        last = min(size, first + span)
        if rule == STRINGS:
            while count < room:
                length = 1 + below(&self.rng, room - count)
                seed = &self.plan.nodes[self.plan.window[first + below(&self.rng, last - first)]]
                place = seed.first + below(&self.rng, seed.last - seed.first)
                while length and position_of(self.plan, place) < size:
                    task = self.plan.places[place].node
                    for index in range(count):
                        if chosen[index].task == task:
                            room -= 1
                            break
                    else:
                        chosen[count].task = task
                        count += 1
                    place = self.plan.places[place].next
                    length -= 1
        else:
            for task in self.plan.window[first:last]:
                count = shortlist(chosen, count, room, removal_rank(self.plan, rule, &self.plan.nodes[task], seed, P[18], &self.rng), task)
            self.plan.work += 3 * (last - first)
        first, last = size, 0
        for index in range(count):
            task = chosen[index].task
            shortlist(queue, index, count, insertion_rank(self.plan, order if P[19] == 0 else <int>P[19] - 1, &self.plan.nodes[task], &self.rng), task)
            first, last = min(first, self.plan.nodes[task].position), max(last, self.plan.nodes[task].position)
        for index in range(count):
            remove(self.plan, chosen[index].task)
        retime(self.plan, first)
        allowed = allowance(&self.heat, &self.rng)
        self.sweep.blink = P[8]
        if uniform(&self.rng) < P[30]:
            reach = size
        for index in range(count):
            if not self.sweep.place_task(queue[index].task, max(0, first - reach), min(self.plan.size, last + reach), self.plan.kept_cost + allowed - self.plan.cost - (count - 1 - index) * P[31]):
                rollback(self.plan)
                return
        decide(self.plan, &self.heat, allowed)


cdef inline bint placed(Schedule plan, int task) noexcept nogil:
    return plan.nodes[task].start >= 0
