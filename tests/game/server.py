"""The PostgreSQL server that `MIMIQUE_TEST_SERVER` names, and a cable to it that can be pulled."""

import os
import select
import socket
import socketserver
import threading
import uuid
from contextlib import contextmanager, suppress

import pytest
import sqlalchemy as sa


def server_url():
    if not (named := os.environ.get("MIMIQUE_TEST_SERVER")):
        pytest.skip("needs a PostgreSQL server's URL in MIMIQUE_TEST_SERVER")
    return sa.make_url(named)


def administrator(url):
    url = sa.make_url(url).set(drivername="postgresql+psycopg", query={"client_encoding": "utf8"})
    return sa.create_engine(url, isolation_level="AUTOCOMMIT", poolclass=sa.NullPool).connect()


@contextmanager
def new_database(options=""):
    url, name = server_url(), f"mimique_test_{uuid.uuid4().hex}"
    with administrator(url) as server:
        server.exec_driver_sql(f"CREATE DATABASE {name} {options}")
        try:
            yield url.set(database=name).render_as_string(hide_password=False)
        finally:
            server.exec_driver_sql(f"DROP DATABASE {name} WITH (FORCE)")


@contextmanager
def new_account(password):
    name, quoted = f"mimique_test_{uuid.uuid4().hex}", password.replace("'", "''").replace("%", "%%")
    with administrator(server_url()) as server:
        server.exec_driver_sql(f"CREATE ROLE {name} LOGIN PASSWORD '{quoted}'")
        try:
            yield name
        finally:
            server.exec_driver_sql(f"DROP ROLE {name}")


class Cable(socketserver.ThreadingTCPServer):
    """With `loses_answers`, the server commits and the kiosk never hears of it."""

    pulled = loses_answers = False

    def __init__(self, url):
        super().__init__(("127.0.0.1", 0), None)
        url = sa.make_url(url)
        self._server, self.lost = (url.host, url.port), 0
        self.url = url.set(port=self.server_address[1], query={"sslmode": "disable"}).render_as_string(False)
        threading.Thread(target=self.serve_forever, args=(0.05,)).start()

    def __exit__(self, *_exception):
        self.shutdown()
        self.server_close()

    def finish_request(self, kiosk, _address):
        with suppress(OSError), socket.create_connection(self._server) as server:
            while not self.pulled:
                source = select.select([kiosk, server], [], [])[0][0]
                data = source.recv(65536)
                if source is server and self.loses_answers and b"COMMIT" in data:
                    self.lost += 1
                    return
                if not data:
                    return
                (server if source is kiosk else kiosk).sendall(data)
