# A floor's numbers, which all routers on it share.


cdef struct Arc:
    int end
    int block
    double metres
    double seconds


cdef struct Rows:  # row i is items[firsts[i]:firsts[i + 1]]
    int* firsts
    int* items


cdef int fill_rows(Rows* rows, list lists) except -1:
    cdef int index, size = 0
    rows.firsts = <int*>zeros(len(lists) + 1, sizeof(int))
    rows.items = <int*>zeros(sum(map(len, lists)), sizeof(int))
    for index, row in enumerate(lists):
        for item in row:
            rows.items[size] = item
            size += 1
        rows.firsts[index + 1] = size
    return 0


@cython.final
cdef class Network:
    """It keeps the first `room` tables of `Roads.to` at hand, to be read without the GIL."""

    cdef Arc* arcs
    cdef Rows exits, conflicts
    cdef int arc_count, point_count, piece_count, room
    cdef const double** tables  # for each goal, or NULL
    cdef list owners

    def __cinit__(self, plan, seconds, int room):
        cdef int index
        self.arc_count, self.point_count = len(plan.arcs), len(plan.points)
        self.piece_count, self.room, self.owners = len(plan.conflicts), room, []
        self.arcs = <Arc*>zeros(self.arc_count, sizeof(Arc))
        for index, arc in enumerate(plan.arcs):
            self.arcs[index] = Arc(arc.end, arc.block, arc.metres, seconds[index])
        fill_rows(&self.exits, plan.exits)
        fill_rows(&self.conflicts, plan.conflicts)
        self.tables = <const double**>zeros(self.point_count, sizeof(double*))

    def __dealloc__(self):
        free(self.arcs)
        free(self.exits.firsts)
        free(self.exits.items)
        free(self.conflicts.firsts)
        free(self.conflicts.items)
        free(self.tables)
