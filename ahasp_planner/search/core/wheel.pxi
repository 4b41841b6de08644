# Adaptive weights: operators share the work by what each has lately gained for a unit of it.


cdef enum:
    MOST_OPERATORS = 12


cdef double LEAST_MERIT = 0.03  # against the best operator's 1, so that none starves


cdef struct Operator:
    double prior  # its weight if all gained alike
    double weight
    double turn  # the operator whose turn is lowest goes next
    double gain  # this and `work` fade with each adaptation
    double work
    int64_t uses


cdef struct Wheel:
    Operator[MOST_OPERATORS] operators
    int size


cdef void add_operator(Wheel* wheel, double prior) noexcept nogil:
    wheel.operators[wheel.size] = Operator(prior, prior, 0 if prior else INFINITY, 0, 0, 0)
    wheel.size += 1


cdef inline int next_operator(Wheel* wheel) noexcept nogil:
    cdef int index, chosen = 0
    for index in range(1, wheel.size):
        chosen = index if wheel.operators[index].turn < wheel.operators[chosen].turn else chosen
    return chosen


cdef inline void credit(Wheel* wheel, int index, double gain, double work) noexcept nogil:
    cdef Operator* used = &wheel.operators[index]
    used.turn += work / used.weight
    used.gain += gain
    used.work += work
    used.uses += 1


cdef void adapt(Wheel* wheel, double reaction) noexcept nogil:
    """Weigh by the root of the gain: quick wins and their undoing overstate an operator's worth."""
    cdef Operator* each
    cdef double best = 0
    for each in wheel.operators[:wheel.size]:
        best = max(best, each.gain / (each.work + 1))
    if best == 0 or reaction == 0:
        return
    for each in wheel.operators[:wheel.size]:
        each.weight = each.prior * sqrt(LEAST_MERIT + each.gain / (each.work + 1) / best)
        each.gain *= 1 - reaction
        each.work *= 1 - reaction
