"""Real parts for tests and benchmarks: Truebid's own processes and a PostgreSQL, all on loopback."""

import os
import secrets
import shutil
import signal
import socket
import subprocess
import tempfile
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import httpx
import psutil
import psycopg
import pytest

from tests.forking import Forked
from tests.support import TRUEBID

TOKEN = "token-of-the-default-auctioneer"
MEASURING_COVERAGE = "COVERAGE_PROCESS_CONFIG" in os.environ


def free_port():
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return probe.getsockname()[1]


def eventually(check, seconds=60):
    """What `check` returns, once that is true."""
    deadline = time.monotonic() + seconds
    while not (found := check()):
        assert time.monotonic() < deadline, "it never came true"
        time.sleep(0.02)
    return found


def family_of(pid):
    """A process that we started, and its descendants."""
    return [psutil.Process(pid), *psutil.Process(pid).children(recursive=True)]


def signal_all(processes, number):
    for process in processes:
        with suppress(psutil.NoSuchProcess):
            process.send_signal(number)


def kill_family(pid):
    psutil.Process(pid).suspend()  # or it could start a child that we miss
    signal_all(family := family_of(pid), signal.SIGKILL)
    eventually(lambda: all(is_gone(member) for member in family))


@contextmanager
def frozen(*processes):
    signal_all(processes, signal.SIGSTOP)
    try:
        yield
    finally:
        signal_all(processes, signal.SIGCONT)


def is_gone(process):
    try:
        return process.status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


class Command:
    """A long-running `truebid` command, which can be killed and started again."""

    forks = in_tests = False
    """The tests set these. The benchmarks measure processes that were started as a user's are."""

    prepare = None
    """A function that the forked process calls before it runs the command."""

    real_children = False
    """A test that kills, freezes or counts a command's children needs this."""

    def __init__(self, database_url, *arguments, real_children=False, **settings):
        self.real_children |= real_children
        self.database_url, self.arguments = database_url, [str(argument) for argument in arguments]
        usual = {"auctioneer_token": TOKEN, "rate_limit": 0, "spare_process": not self.in_tests}
        settings = {"database_url": database_url} | usual | settings
        self.environment = os.environ | {f"TRUEBID_{name.upper()}": str(value) for name, value in settings.items()}
        self._log = tempfile.NamedTemporaryFile("a+", suffix=".log")  # noqa: SIM115
        self.program, self.process = TRUEBID, None

    def launch(self):
        command = [self.program, *self.arguments]
        if self.forks and self.program == TRUEBID:
            self.process = Forked(command, self.environment, self._log, self.real_children, self.prepare)
        else:
            self.process = subprocess.Popen(command, env=self.environment, stdout=subprocess.PIPE, stderr=self._log)
        return self

    def ready(self):
        self.welcome = ""
        while "Ctrl+C" not in self.welcome:
            line = self.process.stdout.readline().decode()
            assert line, self.log
            self.welcome += line
        return self

    def start(self):
        return self.launch().ready()

    @property
    def log(self):
        return Path(self._log.name).read_text()

    @property
    def children(self):
        assert self.real_children or not self.forks
        return family_of(self.process.pid)[1:]

    def kill(self):
        self.process.kill()
        self._reap()

    def stop(self):
        """Returns the exit code."""
        self.process.terminate()
        return self._reap()

    def _reap(self):
        code = self.process.wait(60)
        self.process.stdout.close()
        return code

    def __enter__(self):
        return self if self.process else self.start()

    def __exit__(self, *_):
        if MEASURING_COVERAGE and self.process.poll() is None:  # a killed process cannot write what it has run
            signal_all(family := family_of(self.process.pid), signal.SIGTERM)
            psutil.wait_procs(family, timeout=15)
        self.kill()


class Server(Command):
    def __init__(self, database_url, *arguments, **settings):
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        super().__init__(database_url, "serve", "--port", self.port, *arguments, **settings)
        self.http = httpx.Client(base_url=self.url, trust_env=False, timeout=600)

    def __exit__(self, *_):
        self.http.close()
        super().__exit__()


class _Daemon:
    """A server that speaks PostgreSQL's protocol, in a temporary folder. These refuse to run as root."""

    def __init__(self):
        self.folder, self.port = Path(tempfile.mkdtemp(prefix="truebid-postgres-")), free_port()
        self._as_user = {"cwd": self.folder}
        if os.geteuid() == 0:
            self._as_user |= {"user": 65534, "group": 65534, "extra_groups": []}
            os.chown(self.folder, 65534, 65534)

    def url(self, name):
        return f"postgresql://truebid@127.0.0.1:{self.port}/{name}"

    def start(self):
        with (self.folder / "log").open("a") as log:
            self.process = subprocess.Popen(self.command, stdout=log, stderr=log, **self._as_user)
        eventually(self._answers)
        return self

    def _answers(self):
        assert self.process.poll() is None, (self.folder / "log").read_text()
        with suppress(psycopg.OperationalError), psycopg.connect(self.url("postgres")):
            return True

    def kill(self):
        kill_family(self.process.pid)
        self.process.wait()

    def __enter__(self):
        return self.start()

    def __exit__(self, *_):
        self.process.send_signal(self.quick_stop)
        self.process.wait(60)
        shutil.rmtree(self.folder)


def postgres_programs():
    """The folder of PostgreSQL's server programs. Debian keeps them off the path, in a folder for each version."""
    newest_first = sorted(map(str, Path("/usr/lib/postgresql").glob("*/bin")), reverse=True)
    initdb = shutil.which("initdb") or shutil.which("initdb", path=os.pathsep.join(newest_first))
    if not initdb:
        pytest.skip("PostgreSQL is not installed")
    return Path(initdb).resolve().parent


class Postgres(_Daemon):
    quick_stop = signal.SIGQUIT

    def __init__(self, standby_of=None):
        self.bin = postgres_programs()
        super().__init__()
        if standby_of:
            making = [self.bin / "pg_basebackup", "-d", standby_of.url("postgres"), "-R", "--checkpoint=fast"]
        else:
            making = [self.bin / "initdb", "-U", "truebid", "-A", "trust", "-E", "UTF8", "--no-locale"]
        subprocess.run([*making, "-D", "data", "--no-sync"], check=True, capture_output=True, **self._as_user)
        self.command = [self.bin / "postgres", "-D", "data", "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]

    def new_database(self, options=""):
        name = f"test_{secrets.token_hex(4)}"
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} {options}")
        return self.url(name)

    def reload_with(self, name, setting):
        with psycopg.connect(self.url("postgres"), autocommit=True) as connection:
            connection.execute(f"ALTER SYSTEM SET {name} = '{setting}'")
            connection.execute("SELECT pg_reload_conf()")
            eventually(lambda: connection.execute(f"SHOW {name}").fetchone() == (setting,))

    def backends(self, url):
        """The processes that serve Truebid's connections to this database."""
        ours = "SELECT pid FROM pg_stat_activity WHERE application_name = 'truebid' AND datname = %s"
        with psycopg.connect(self.url("postgres")) as connection:
            pids = {pid for (pid,) in connection.execute(ours, [url.rpartition("/")[2]])}
        return [member for member in family_of(self.process.pid) if member.pid in pids]


class PgBouncer(_Daemon):
    program = shutil.which("pgbouncer") or shutil.which("/usr/sbin/pgbouncer")
    quick_stop = signal.SIGTERM

    def __init__(self, postgres, **settings):
        super().__init__()
        settings |= {"listen_addr": "127.0.0.1", "listen_port": self.port, "unix_socket_dir": "", "auth_type": "any"}
        lines = ["[databases]", f"* = host=127.0.0.1 port={postgres.port} user=truebid", "[pgbouncer]"]
        lines += [f"{name} = {setting}" for name, setting in settings.items()]
        (self.folder / "pgbouncer.ini").write_text("\n".join(lines))
        self.command = [self.program, "pgbouncer.ini"]

    def before(self, url):
        return self.url(url.rpartition("/")[2])
