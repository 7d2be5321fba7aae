import pytest

from app.errors import InvalidInputError
from app.store.database import connect


def test_a_database_that_cannot_hold_all_letters_is_refused(site):
    engine = site.context.engine
    with engine.execution_options(isolation_level="AUTOCOMMIT").connect() as connection:
        connection.exec_driver_sql(
            "CREATE DATABASE latin ENCODING 'LATIN1' LOCALE_PROVIDER libc LOCALE 'C' "
            "TEMPLATE template0"
        )
    with pytest.raises(InvalidInputError, match="encoding LATIN1"):
        connect(engine.url.set(database="latin"))
