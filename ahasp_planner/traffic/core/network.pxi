# A floor's numbers, which all routers on it share.


cdef struct Arc:
    int end
    int block
    double metres
    double seconds


cdef struct Exit:  # as in `model.poses`
    int arc
    int pose
    double turning


cdef struct Pose:
    int point
    int first_exit  # its exits end where those of the next pose begin
    int halted  # the pose during a step
    int docked  # of a point: the pose after a step, however the carrier came
    double halting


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
    cdef Pose* poses
    cdef Exit* exits
    cdef Rows conflicts
    cdef int arc_count, point_count, pose_count, piece_count, room
    cdef const double** tables  # for each goal, or NULL
    cdef list owners

    def __cinit__(self, plan, seconds, poses, int room):
        cdef int index, size = 0
        self.arc_count, self.point_count = len(plan.arcs), len(plan.points)
        self.piece_count, self.room, self.owners = len(plan.conflicts), room, []
        self.arcs = <Arc*>zeros(self.arc_count, sizeof(Arc))
        for index, arc in enumerate(plan.arcs):
            self.arcs[index] = Arc(arc.end, arc.block, arc.metres, seconds[index])
        self.pose_count = len(poses)
        self.poses = <Pose*>zeros(self.pose_count + 1, sizeof(Pose))
        self.exits = <Exit*>zeros(sum(map(len, poses.exits)), sizeof(Exit))
        for index, (halting, halted) in enumerate(poses.halts):
            point = poses.points[index]
            self.poses[index] = Pose(point, size, halted, poses.docked[point], halting)
            for number, turning, pose in poses.exits[index]:
                self.exits[size] = Exit(number, pose, turning)
                size += 1
        self.poses[self.pose_count].first_exit = size
        fill_rows(&self.conflicts, plan.conflicts)
        self.tables = <const double**>zeros(self.point_count, sizeof(double*))

    def __dealloc__(self):
        free(self.arcs)
        free(self.poses)
        free(self.exits)
        free(self.conflicts.firsts)
        free(self.conflicts.items)
        free(self.tables)
