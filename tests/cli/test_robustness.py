"""Pipes, signals, limits, threads and the compile cache, with real processes."""

import errno
import fcntl
import json
import os
import resource
import shlex
import shutil
import signal
import stat
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest
from known import COMMAND, EXAMPLE, NOT_HADAMARD, ROOT, run
from printers import BINARIES, TEXTS
from processes import alive, busy_children, paused_after, started, wait_for
from toys import Toy, search

import cocyclic
from cocyclic import SearchError
from cocyclic.search import limits, processes

pytestmark = [pytest.mark.slow, pytest.mark.fresh_processes]

GOOD, BAD = (json.dumps(diagram.record()) + "\n" for diagram in (EXAMPLE, NOT_HADAMARD))


@pytest.fixture
def shell(tmp_path):
    """Runs a line of bash in an empty folder that has the files `good` and `bad`."""
    (tmp_path / "good").write_text(GOOD)
    (tmp_path / "bad").write_text(BAD)

    def run_line(line):
        script = f'set -o pipefail; cocyclic() {{ {shlex.join(COMMAND)} "$@"; }}; {line}'
        done = subprocess.run(["bash", "-c", script], cwd=tmp_path, capture_output=True, text=True)
        assert "Traceback" not in done.stderr and "Exception ignored" not in done.stderr
        return done

    return run_line


# Output that is not a plain file


@pytest.mark.parametrize(
    "line",
    [
        "cocyclic list 3 -o /dev/stdout >> log",
        "cocyclic apply good -o /dev/fd/7 7>> log",
        "cocyclic export 1 -o /proc/self/fd/1 >> log",
        "ln -s /dev/stdout link; cocyclic show good -o link >> log",
        "exec 7>> log; cocyclic apply good -o /proc/$$/fd/7",
        "mkfifo pipe; cat pipe >> log & cocyclic apply good -o pipe; wait; test -p pipe",
        "(echo earlier; cocyclic apply good -o /dev/stdout; echo later) > log; tail -n 1 log | grep -qx later",
    ],
)
def test_descriptors_and_pipes_are_written_through(shell, tmp_path, line):
    assert shell(f"echo earlier > log; {line}").returncode == 0
    first, *rest = (tmp_path / "log").read_text().splitlines()
    assert first == "earlier" and len("".join(rest)) > 30


def test_a_stopped_listing_to_a_descriptor_makes_no_file(shell, tmp_path):
    assert shell("ln -s /dev/stdout out; cocyclic list 11 --plain --time-limit 0.2 -o out >> log").returncode == 3
    assert sorted(os.listdir(tmp_path)) == ["bad", "good", "log", "out"]


def test_a_replaced_file_keeps_its_mode_and_its_link(shell, tmp_path):
    assert shell("echo old > file; chmod 640 file; ln -s file link; cocyclic apply good -o link").returncode == 0
    assert (tmp_path / "link").is_symlink() and stat.S_IMODE((tmp_path / "file").stat().st_mode) == 0o640
    assert cocyclic.read(tmp_path / "file")[0].diagram == EXAMPLE


# Closed pipes and full disks


@pytest.mark.parametrize(
    ("arguments", "status"),
    [
        ("verify late", 1),
        ("verify many", 0),
        ("verify many missing", 2),
        ("count 61 --time-limit 0.1", 3),
        ("hunt 110 --time-limit 0.1", 3),
        ("list 13 --orbits --plain --time-limit 0.1", 3),
        ("list 57 --orbits --checkpoint . --time-limit 0.01", 3),
        ("list 57 --orbits --checkpoint . --time-limit 0.01 --format npy", 3),
        ("find 121", 0),
        ("find 47 --json", 1),
        ("census 71", 3),
        ("decode 5.cnf wrong.out", 1),
        ("distributions 9999", 0),
        ("list 9", 0),
    ],
)
def test_a_closed_pipe_changes_no_status(tmp_path, arguments, status):
    (tmp_path / "many").write_text(GOOD * 200)
    (tmp_path / "late").write_text(GOOD * 200 + BAD)
    shutil.copy(ROOT / "tests/fixtures/checkpoint-v1/all-57.json", tmp_path / "checkpoint.json")  # it has a find
    cocyclic.export(5, tmp_path / "5.cnf")
    literals = (k if k in NOT_HADAMARD.coboundaries else -k for k in range(1, 21))
    (tmp_path / "wrong.out").write_text(f"SAT\n{' '.join(map(str, literals))} 0\n")
    reader, writer = os.pipe()
    os.close(reader)
    done = subprocess.run([*COMMAND, *arguments.split()], cwd=tmp_path, stdout=writer, stderr=writer)
    os.close(writer)
    assert done.returncode == status


@pytest.mark.parametrize(
    ("line", "status", "message"),
    [
        ("cocyclic list 9 | head -n 1", 0, ""),
        ("cocyclic verify - <&-", 2, "standard input: it is closed"),
        ("cocyclic verify good >&-", 2, "cannot write the output"),
        ("cocyclic apply good -o out >&- <&- 2>&-; test -s out", 0, ""),
        ("cocyclic verify missing 2>&- | cmp - /dev/null", 2, ""),
        ("cocyclic verify bad 2> /dev/full", 1, ""),
        ("cocyclic list 3 -o /dev/full", 2, "cannot write /dev/full: No space"),
        ("cocyclic --help > /dev/full", 2, "No space"),
    ],
)
def test_closed_and_full_streams(shell, line, status, message):
    done = shell(line)
    assert (done.returncode, bool(done.stderr)) == (status, bool(message)) and message in done.stderr


@pytest.mark.parametrize("command", ["list 7", "export 9", "show good --row 8 --row 9 --row 10" + " --row 7" * 9])
def test_a_full_disk_leaves_the_old_file_whole(shell, tmp_path, command):
    done = shell(f"echo precious > out.tex; ulimit -f 1; cocyclic {command} -o out.tex")
    assert done.returncode == 2 and "cannot write" in done.stderr and "File too large" in done.stderr
    assert (tmp_path / "out.tex").read_text() == "precious\n" and not list(tmp_path.glob(".*"))


# Signals


def test_a_hangup_acts_like_ctrl_c_even_when_the_terminal_is_gone(tmp_path):
    arguments = "list", 21, "--solver", "pysat", "--jobs", 1, "--checkpoint", tmp_path, "-o", tmp_path / "out"
    with paused_after(1, *arguments) as process:
        children = process.children()
        process.stdout.close()
        process.stderr.close()
        process.send_signal(signal.SIGHUP)
        process.resume()
        assert process.wait(60) == 130
    assert children and not any(map(alive, children))
    assert sorted(os.listdir(tmp_path)) == ["checkpoint.json", "checkpoint.lock", "out.incomplete"]


def test_under_nohup_a_hangup_stays_ignored():
    with started("count", 13, "--solver", "pysat", "--json", command=["nohup", *COMMAND]) as process:
        wait_for(process.children)
        process.send_signal(signal.SIGHUP)
        assert json.loads(process.communicate(timeout=100)[0])["matrices"] == 8424


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGHUP])
def test_a_signal_in_an_export_leaves_nothing(tmp_path, number):
    with started("export", 127, "-o", tmp_path / "out") as process:
        wait_for(lambda: process.cpu_times().user > 1.5)
        process.send_signal(number)
        errors = process.communicate(timeout=60)[1]
    assert (process.returncode, errors, os.listdir(tmp_path)) == (130, "cocyclic: interrupted\n", [])


# Limits


def limited(kilobytes):
    return lambda: resource.setrlimit(resource.RLIMIT_AS, (kilobytes << 10, kilobytes << 10))


def test_verify_works_in_600_megabytes_of_address_space(tmp_path):
    for name, write in (TEXTS | BINARIES).items():
        content = write(EXAMPLE.matrix())
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    environment = os.environ | {"OPENBLAS_NUM_THREADS": "64"}
    done = run("verify", "-", *tmp_path.iterdir(), stdin=GOOD, preexec_fn=limited(600_000), env=environment)
    assert done.returncode == 0, done.stderr


def test_a_search_in_too_little_memory_says_so():
    done = run("count", 27, "--json", preexec_fn=limited(250_000))
    assert (done.returncode, done.stdout, done.stderr.count("\n")) == (4, "", 1) and "memory" in done.stderr


def test_a_worker_killed_for_lack_of_memory_ends_the_run(tmp_path, monkeypatch):
    (deaths := tmp_path / "deaths").write_text("x")
    monkeypatch.setattr(processes, "memory_kills", lambda: deaths.read_text() == "")  # the kernel's counter
    with pytest.raises(SearchError, match="killed for lack of memory"):
        search(Toy(5, deaths=str(deaths)))


@pytest.mark.parametrize(
    ("group", "files", "cores"),
    [
        ("0::/", {"cpu.max": "max 100000"}, 64),
        ("0::/", {"cpu.max": "250000 100000"}, 3),
        ("0::/job/step", {"job/cpu.max": "200000 100000", "job/step/cpu.max": "max 100000"}, 2),
        ("0::/", {"cpu.max": "9900000 100000"}, 64),
        (
            "3:cpu,cpuacct:/docker/1",
            {"cpu,cpuacct/cpu.cfs_quota_us": "50000", "cpu,cpuacct/cpu.cfs_period_us": "100000"},
            1,
        ),
        ("1:cpu:/a", {"cpu/a/cpu.cfs_quota_us": "-1", "cpu/a/cpu.cfs_period_us": "100000"}, 64),
        ("nonsense", {"cpu.max": "0 0"}, 64),
    ],
)
def test_the_default_jobs_respect_quota_and_affinity(tmp_path, monkeypatch, group, files, cores):
    monkeypatch.setattr(os, "sched_getaffinity", lambda _: range(64), raising=False)
    for name, content in {"../../../proc/self/cgroup": group, **files}.items():
        (path := (tmp_path / "sys/fs/cgroup" / name).resolve()).parent.mkdir(parents=True, exist_ok=True)
        path.write_text(content + "\n")
    assert limits.available_cores(tmp_path) == cores


@pytest.mark.parametrize("number", [errno.ENOSYS, errno.ENOLCK, errno.EOPNOTSUPP])
def test_checkpoints_work_without_flock(tmp_path, monkeypatch, number):
    def refuse(*arguments):
        raise OSError(number, os.strerror(number))

    monkeypatch.setattr(fcntl, "flock", refuse)
    for _ in range(2):
        notes = []
        assert cocyclic.count(5, checkpoint=tmp_path, notify=notes.append).matrices == 120
        assert "has no locks" in notes[0] and os.listdir(tmp_path) == ["checkpoint.json"]


# Threads


def test_each_next_may_come_from_another_short_lived_thread():
    def in_a_new_thread():
        with ThreadPoolExecutor(1) as pool:
            return pool.submit(next, listing, None).result()

    listing = cocyclic.solutions(5, plain=True, jobs=1)
    assert len(set(iter(in_a_new_thread, None))) == 120


def test_workers_started_by_a_thread_still_die_with_their_parent():
    program = (
        "import cocyclic, threading; threading.Thread(target=cocyclic.count, args=[31], kwargs={'plain': 1}).start()"
    )
    with started(command=[sys.executable, "-c", program]) as process:
        children = busy_children(process)
        process.kill()
    assert wait_for(lambda: not any(map(alive, children)))


# The compile cache

KERNEL = """
import builtins, errno, os, sys, tempfile
sys.modules["scipy"] = None
if locked := os.environ.get("READ_ONLY"):  # which modes cannot show to the superuser
    def refusing(function):
        def refuse(*arguments, **keywords):
            if locked in str(keywords.get("dir")) or (locked in str(arguments[:1]) and "x" in str(arguments[1:])):
                raise OSError(errno.EROFS, "Read-only file system")
            return function(*arguments, **keywords)
        return refuse
    builtins.open, tempfile.TemporaryFile = refusing(open), refusing(tempfile.TemporaryFile)
from cocyclic.solvers.native.jit import count_ones, kernel
ones = kernel(lambda word: count_ones(word))
print(ones(7), "loaded" if ones.versions[0].stats.cache_hits else "compiled")
"""


def use_cache(folder, **environment):
    environment |= {"COCYCLIC_CACHE_DIR": str(folder / "cache"), "XDG_CACHE_HOME": str(folder / "home")}
    with suppress(FileExistsError), open(folder / "program.py", "x") as program:
        program.write(KERNEL)
    done = subprocess.run(
        [sys.executable, folder / "program.py"], env=os.environ | environment, capture_output=True, text=True
    )
    assert done.stdout.startswith("3 "), done.stderr
    return done.stdout.split()[1]


def test_a_cache_that_is_filled_at_once_damaged_shared_or_read_only(tmp_path):
    with ThreadPoolExecutor(2) as pool:
        assert sorted(pool.map(use_cache, [tmp_path] * 2)) == ["compiled", "loaded"]
    (entry,) = tmp_path.glob("cache/*/*.code")
    whole = entry.read_bytes()
    for damaged in (b"", whole[:2000] + bytes(100) + whole[2100:]):
        entry.write_bytes(damaged)
        assert use_cache(tmp_path) == "compiled"
    read_only, other_cpu = {"READ_ONLY": str(tmp_path / "cache")}, {"NUMBA_CPU_NAME": "generic"}
    assert (
        use_cache(tmp_path, **read_only, **other_cpu) == "compiled" and len(list(tmp_path.glob("home/*/*/*.code"))) == 1
    )
    assert use_cache(tmp_path, **other_cpu) == "compiled" and len(list(tmp_path.glob("cache/*/*.code"))) == 2
    assert use_cache(tmp_path, **read_only) == "loaded"


def test_what_a_killed_worker_leaves_in_the_cache_is_removed_once_it_is_old(tmp_path):
    assert use_cache(tmp_path) == "compiled"
    (folder,) = (tmp_path / "cache").iterdir()
    kept = set(folder.iterdir())
    dying = "import os, numba, cocyclic.solvers.native.jit; numba.njit = lambda *_, **__: os._exit(9)\n" + KERNEL
    environment = os.environ | {"COCYCLIC_CACHE_DIR": str(tmp_path / "cache")}
    assert subprocess.run([sys.executable, "-c", dying], env=environment).returncode == 9
    (left,) = (path for path in folder.iterdir() if path.is_dir())
    assert use_cache(tmp_path) == "loaded" and left.exists()  # it might be in use
    for path in folder.iterdir():
        os.utime(path, (0, 0))
    assert use_cache(tmp_path) == "loaded" and not left.exists() and kept <= set(folder.iterdir())
