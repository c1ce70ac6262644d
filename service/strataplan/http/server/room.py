"""The memory that large bodies and answers may take while they are on their way, over all workers."""

import mmap
import threading
from collections.abc import Iterator

from strataplan.http.server.client import PIECE_BYTES
from strataplan.http.server.shared import Seat


class Room:
    def __init__(self, seat: Seat, size: int) -> None:
        self.size = size
        self._held, self._own = seat.shared.held_bytes, seat.number
        self._changing = threading.Lock()

    def is_crowded(self) -> bool:
        """Half is kept for uploads that move: answers may not take it, and a client that stalls is given up."""
        return sum(self._held) > self.size // 2

    def take(self, count: int, within: int) -> bool:
        with self._changing:
            # Claim first and look after, so that two workers cannot both take the last of it.
            self._held[self._own] += count
            if not (fits := sum(self._held) <= within):
                self._held[self._own] -= count
        return fits

    def give_back(self, count: int) -> None:
        with self._changing:
            self._held[self._own] -= count


class Parcel:
    """Bytes held in the room. A mapping of its own takes memory only as it fills, and gives all of it back."""

    def __init__(self, room: Room, capacity: int) -> None:
        self._room, self._taken = room, 0
        self._content = mmap.mmap(-1, capacity, mmap.MAP_PRIVATE)

    def __len__(self) -> int:
        return self._content.tell()

    def __iter__(self) -> Iterator[bytes]:
        for start in range(0, len(self), PIECE_BYTES):
            yield self._content[start : min(start + PIECE_BYTES, len(self))]

    def reserve(self, count: int, within: int) -> bool:
        if fits := self._room.take(count, within):
            self._taken += count
        return fits

    def write(self, piece: bytes) -> None:
        self._content.write(piece)

    def close(self) -> None:
        self._content.close()
        self._room.give_back(self._taken)
        self._taken = 0
