"""What a client may ask of the console. docs/console.md states each of these."""

MAX_HEADER_BYTES = 16 * 2**10
MAX_BODY_BYTES = 16 * 2**10
MAX_UPLOAD_BYTES = 4 * 2**20
MAX_CONNECTIONS = 200
MAX_STREAMS = 50  # of those
STALL = 20.0  # seconds for a client to send its headers, to send its body, and to take our answer
