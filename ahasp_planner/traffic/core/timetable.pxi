# Who holds which piece when, as in `timetable.py`.


cdef struct Move:
    int arc
    double depart
    double arrive


cdef struct Booking:
    double start
    double end
    int carrier
    int piece


cdef struct Piece:
    double last_end  # of its last booking: most pieces are passed over by this alone
    List bookings  # in order of time


cdef struct Gap:
    double start
    double end
    int rivals  # the router's last label in it, or -1


cdef inline bint comes_before(Booking* one, Booking* other) noexcept nogil:
    if one.start != other.start:
        return one.start < other.start
    return one.end < other.end or (one.end == other.end and one.carrier < other.carrier)


cdef inline int insort(List* array, Booking* booking) except -1 nogil:
    reserve(array, 1, sizeof(Booking))
    cdef Booking* items = <Booking*>array.items
    cdef int slot = array.size
    while slot and comes_before(booking, &items[slot - 1]):
        items[slot] = items[slot - 1]
        slot -= 1
    items[slot] = booking[0]
    array.size += 1
    return 0


cdef inline void note_last_end(Piece* piece) noexcept nogil:
    cdef int size = piece.bookings.size
    piece.last_end = (<Booking*>piece.bookings.items)[size - 1].end if size else -INFINITY


cdef class Timetable:
    cdef Network network
    cdef Piece* pieces
    cdef int piece_count
    cdef List carriers  # for each a list of its bookings
    cdef List busy, found  # bookings and gaps, of `find_gaps`
    cdef List moves

    def __cinit__(self, roads, *_, **__):
        cdef int piece
        self.network = roads.network
        self.pieces = <Piece*>zeros(self.network.piece_count, sizeof(Piece))
        self.piece_count = self.network.piece_count
        for piece in range(self.piece_count):
            self.pieces[piece].last_end = -INFINITY

    def __dealloc__(self):
        cdef int index
        for index in range(self.piece_count):
            free(self.pieces[index].bookings.items)
        for index in range(self.carriers.size):
            free((<List*>self.carriers.items)[index].items)
        free(self.pieces)
        free(self.carriers.items)
        free(self.busy.items)
        free(self.found.items)
        free(self.moves.items)

    def book(self, int carrier, int point, double since, moves):
        self.moves.size = 0
        read_moves(self.network, moves, &self.moves)
        point = within(point, self.network.point_count)
        book(self, enrol(self, carrier), point, since, <Move*>self.moves.items, self.moves.size)

    def lift(self, int carrier, double since):
        lift(self, enrol(self, carrier), since)

    def gaps(self, int carrier, int piece, double since):
        cdef Gap* gap
        self.found.size = 0
        find_gaps(self, carrier, within(piece, self.piece_count), since)
        return [(gap.start, gap.end) for gap in (<Gap*>self.found.items)[:self.found.size]]


cdef int read_moves(Network network, moves, List* target) except -1:
    cdef Move move
    for arc, depart, arrive in moves:
        move = Move(within(arc, network.arc_count), depart, arrive)
        extend(target, &move, 1, sizeof(Move))
    return 0


cdef object named_tuple = tuple.__new__  # three times as fast as calling the class


cdef list write_moves(Move* moves, int first, int last):
    cdef Move* move
    kind = timetable.Move
    return [named_tuple(kind, (move.arc, move.depart, move.arrive)) for move in moves[first:last]]


cdef int enrol(Timetable table, int carrier) except -1:
    cdef List empty = List(NULL, 0, 0)
    while table.carriers.size <= within(carrier, 1 << 20):
        extend(&table.carriers, &empty, 1, sizeof(List))
    return carrier


cdef inline int add(
    Timetable table, int carrier, int piece, double start, double end
) except -1 nogil:
    cdef Booking booking = Booking(start, end, carrier, piece)
    if end > start + EPSILON:
        insort(&table.pieces[piece].bookings, &booking)
        note_last_end(&table.pieces[piece])
        extend(&(<List*>table.carriers.items)[carrier], &booking, 1, sizeof(Booking))
    return 0


cdef int book(
    Timetable table, int carrier, int point, double since, Move* moves, int count
) except -1 nogil:
    cdef Move* move
    lift(table, carrier, since)
    for move in moves[:count]:
        add(table, carrier, point, since, move.depart)
        add(table, carrier, table.network.arcs[move.arc].block, move.depart, move.arrive)
        point, since = table.network.arcs[move.arc].end, move.arrive
    return add(table, carrier, point, since, INFINITY)


cdef int lift(Timetable table, int carrier, double since) except -1 nogil:
    cdef List* own = &(<List*>table.carriers.items)[carrier]
    cdef Booking booking
    cdef Booking* items
    cdef Piece* piece
    cdef int slot
    while own.size and (<Booking*>own.items)[own.size - 1].end > since + EPSILON:
        own.size -= 1
        booking = (<Booking*>own.items)[own.size]
        piece = &table.pieces[booking.piece]
        piece.bookings.size -= 1
        items, slot = <Booking*>piece.bookings.items, piece.bookings.size
        while slot and comes_before(&booking, &items[slot]):
            slot -= 1
        if slot < piece.bookings.size:
            memmove(&items[slot], &items[slot + 1], (piece.bookings.size - slot) * sizeof(Booking))
        note_last_end(piece)
        add(table, carrier, booking.piece, booking.start, since)
    return 0


cdef void clear(Timetable table) noexcept nogil:
    cdef List* own
    cdef Booking* booking
    for own in (<List*>table.carriers.items)[:table.carriers.size]:
        for booking in (<Booking*>own.items)[:own.size]:
            table.pieces[booking.piece].bookings.size = 0
            table.pieces[booking.piece].last_end = -INFINITY
        own.size = 0


cdef int find_gaps(Timetable table, int carrier, int piece, double since) except -1 nogil:
    """Append the piece's gaps to `found`."""
    cdef Rows* conflicts = &table.network.conflicts
    cdef Booking* booking
    cdef Piece* near
    cdef int other, first, size
    table.busy.size = 0
    for other in conflicts.items[conflicts.firsts[piece]:conflicts.firsts[piece + 1]]:
        near = &table.pieces[other]
        if near.last_end > since:
            first = near.bookings.size - 1
            while first and (<Booking*>near.bookings.items)[first - 1].end > since:
                first -= 1
            for booking in (<Booking*>near.bookings.items)[first:near.bookings.size]:
                if booking.carrier != carrier:
                    insort(&table.busy, booking)
    reserve(&table.found, table.busy.size + 1, sizeof(Gap))
    cdef Gap* gaps = <Gap*>table.found.items
    size = table.found.size
    for booking in (<Booking*>table.busy.items)[:table.busy.size]:
        if booking.start >= since - EPSILON:
            gaps[size] = Gap(since, booking.start, -1)
            size += 1
        since = max(since, booking.end)
    gaps[size] = Gap(since, INFINITY, -1)
    table.found.size = size + (since < INFINITY)
    return 0
