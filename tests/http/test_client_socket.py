import socket
import time

import pytest

from strataplan.http.server.client import Client, OutOfTime, Stalled


@pytest.mark.parametrize(
    ("seconds", "in_the_way", "may_wait", "ending"),
    [(0.2, False, True, OutOfTime), (600, True, True, Stalled), (600, False, False, Stalled)],
)
def test_no_write_waits_for_ever_on_a_client_that_does_not_read(seconds, in_the_way, may_wait, ending):
    ours, deaf = socket.socketpair()
    with deaf, Client(fileno=ours.detach()) as client:
        client.may_wait = may_wait
        client.allow(time.monotonic() + seconds, 0.05, lambda: in_the_way)
        with pytest.raises(ending):
            client.sendall(bytes(2**24))
