"""Connections to PostgreSQL."""

import json
from functools import partial
from select import POLLIN, poll
from typing import Any

import psycopg
from psycopg.conninfo import make_conninfo
from sqlalchemy import URL, Connection, Engine, create_engine, event, func, make_url, select
from sqlalchemy.exc import ArgumentError, DBAPIError, DisconnectionError
from sqlalchemy.orm import Session

from app.errors import InvalidInputError, UnavailableError

_DEFAULT_OPTIONS = {
    "application_name": "alphacut",
    "client_encoding": "UTF8",
    "connect_timeout": "5",
    # Else a connection to a machine that has vanished would be waited on for hours.
    "keepalives_idle": "10",
    "keepalives_interval": "5",
    "keepalives_count": "3",
    "tcp_user_timeout": "30000",
}
_WRONG_URL = "ALPHACUT_DATABASE_URL must look like postgresql://USER:PASSWORD@HOST:5432/DATABASE."


def parse_url(text: str) -> URL:
    """Accepts `postgres://` and `postgresql://`, with or without a driver's name."""
    try:
        given = make_url(text)
        url = given.set(drivername="postgresql+psycopg")
        # Hosts and ports after the "?" are read only here.
        url.get_dialect()().create_connect_args(url)
    except (ArgumentError, ValueError):
        raise InvalidInputError(_WRONG_URL) from None
    if given.get_backend_name() not in ("postgres", "postgresql"):
        raise InvalidInputError(_WRONG_URL)
    return url


def connect(url: URL) -> Engine:
    """An engine that has reached its database once."""
    engine = create_engine(
        url.set(query={**_DEFAULT_OPTIONS, **url.query}),
        pool_size=10,
        max_overflow=10,
        hide_parameters=True,
        json_serializer=partial(json.dumps, allow_nan=False, separators=(",", ":")),
    )
    event.listen(engine, "checkout", _refuse_if_closed)
    try:
        with engine.connect() as connection:
            encoding = connection.scalar(select(func.current_setting("server_encoding")))
    except DBAPIError as error:
        raise UnavailableError(f"Cannot reach the database: {cause(error)}") from None
    # SQL_ASCII stores any bytes. Another would fail only later, at the first letter that it lacks.
    if encoding not in ("UTF8", "SQL_ASCII"):
        engine.dispose()
        raise InvalidInputError(
            f"The database has the encoding {encoding}, which cannot hold all letters. "
            "Create one with ENCODING 'UTF8' TEMPLATE template0."
        )
    return engine


def _refuse_if_closed(connection: psycopg.Connection[Any], *_: object) -> None:
    """The pool then takes another connection. Unlike a ping, this costs no round trip.

    An idle connection has something to read only if the server has closed it, or if the
    keepalives have found the server gone.
    """
    if connection.closed:
        raise DisconnectionError
    waiting = poll()
    waiting.register(connection.fileno(), POLLIN)
    if waiting.poll(0):
        raise DisconnectionError


def cause(error: DBAPIError | psycopg.Error) -> str:
    """The driver's reason, on one line."""
    return str(getattr(error, "orig", error)).strip().partition("\n")[0]


def conninfo(engine: Engine) -> str:
    """The same database, for code that uses psycopg itself."""
    _, options = engine.dialect.create_connect_args(engine.url)
    return make_conninfo(**{key: value for key, value in options.items() if key != "context"})


def take_turn(db: Session | Connection, subject: str) -> None:
    """Wait until no other transaction is at this subject, and keep it until this one ends."""
    db.execute(select(func.pg_advisory_xact_lock(func.hashtextextended(subject, 0))))
