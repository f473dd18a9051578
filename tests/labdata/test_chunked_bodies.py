import io

import pytest
from django.core.handlers.wsgi import WSGIRequest

from labdata.chunked_bodies import with_chunked_bodies


def echo(environ, start_response):
    start_response("200 OK", [])
    return [WSGIRequest(environ).body]


def send(body, *, terminated=True):
    """As gunicorn hands over a chunked request: decoded, and without a length."""
    environ = {"REQUEST_METHOD": "PATCH", "HTTP_TRANSFER_ENCODING": "Chunked", "wsgi.input": io.BytesIO(body)}
    statuses = []
    answer = with_chunked_bodies(echo, 20)(
        environ | {"wsgi.input_terminated": terminated}, lambda status, headers: statuses.append(status[:3])
    )
    return statuses[0], b"".join(answer)


def test_a_chunked_body_reaches_django():
    assert send(b'{"title": "New"}') == ("200", b'{"title": "New"}')


@pytest.mark.parametrize(("size", "terminated", "status"), [(21, True, "413"), (5, False, "411")])
def test_a_body_that_cannot_be_taken_is_refused(size, terminated, status):
    assert send(b"x" * size, terminated=terminated)[0] == status
