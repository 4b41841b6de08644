cdef struct Annealing:
    double temperature
    double flux
    int accepted

cdef inline double allowance(Annealing* heat, Random* rng) noexcept nogil:
    return -heat.temperature * log(uniform(rng))
