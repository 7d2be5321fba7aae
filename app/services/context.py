"""What every service needs: the settings and a database that is up to date."""

import copy
import logging
from collections.abc import Collection, Iterator
from contextlib import AbstractContextManager, ExitStack, contextmanager

import psycopg
from sqlalchemy import URL, Engine, select
from sqlalchemy.exc import DBAPIError, OperationalError
from sqlalchemy.exc import TimeoutError as PoolTimeoutError
from sqlalchemy.orm import Session

from app.errors import UnavailableError
from app.services.rates import RequestRates
from app.settings import Settings
from app.store import database
from app.store.notifications import Listener
from app.store.schema import migrate
from app.store.snapshots import Snapshots

_log = logging.getLogger(__name__)


class Context:
    def __init__(self, settings: Settings, engine: Engine) -> None:
        self.settings = settings
        self.engine = engine
        self._autocommitting = engine.execution_options(isolation_level="AUTOCOMMIT")
        self.snapshots = Snapshots()
        self.listener = Listener(database.conninfo(engine))
        self.request_rates = RequestRates(settings.max_requests_per_minute)
        self._expected: Collection[int] | None = None

    def expecting(self, revisions: Collection[int]) -> "Context":
        """One in which a change is refused unless what it changes is at one of these revisions.

        `access` checks that under the lock of the model, document or panel.
        """
        conditional = copy.copy(self)
        conditional._expected = revisions
        return conditional

    def transaction(self) -> AbstractContextManager[Session]:
        return self._session(self.engine)

    def reading(self) -> AbstractContextManager[Session]:
        """For work that takes no lock: it saves the round trips of BEGIN and COMMIT.

        It reads the same, since in a transaction too each statement sees the latest commits.
        """
        return self._session(self._autocommitting)

    @contextmanager
    def _session(self, engine: Engine) -> Iterator[Session]:
        try:
            info = {"settings": self.settings, "expected": self._expected}
            with Session(engine, expire_on_commit=False, info=info) as db, db.begin():
                yield db
        except (OperationalError, psycopg.OperationalError, PoolTimeoutError) as error:
            _log.warning("The database failed: %s", str(error).partition("\n")[0])
            raise UnavailableError("The database is not answering. Try again shortly.") from error


def settings_of(db: Session) -> Settings:
    """Those of the context whose transaction this is."""
    settings: Settings = db.info["settings"]
    return settings


def is_expected(db: Session, revision: int) -> bool:
    expected = db.info["expected"]
    return expected is None or revision in expected


@contextmanager
def open_database(settings: Settings) -> Iterator[Engine]:
    """Reach the database as it is, starting the embedded one if no other is set."""
    with ExitStack() as stack:
        engine = database.connect(_database_url(settings, stack))
        stack.callback(engine.dispose)
        yield engine


@contextmanager
def open_context(settings: Settings) -> Iterator[Context]:
    """Reach the database and migrate it."""
    with open_database(settings) as engine:
        try:
            migrate(engine)
        except DBAPIError as error:
            raise UnavailableError(f"Cannot set up the database: {database.cause(error)}") from None
        yield Context(settings, engine)


def check_health(context: Context) -> None:
    with context.transaction() as db:
        db.execute(select(1))


def _database_url(settings: Settings, stack: ExitStack) -> URL:
    if settings.database_url:
        return database.parse_url(settings.database_url)
    from app.store.embedded import embedded_server

    return stack.enter_context(embedded_server(settings.data_dir))
