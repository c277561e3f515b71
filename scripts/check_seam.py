"""Checks that what only Linux has stays behind the system seam: check_seam.py ROOT.

Outside the seam, it may not be named at all. Inside, it is under `#ifdef __linux__` or
`#ifdef __GLIBC__`, or in a file that is built for Linux alone.
"""

import re
import sys
from collections.abc import Iterator
from pathlib import Path

from source_lines import PRODUCT, read_lines, report

SEAM = ("src/base", "src/runtime")
BUILT_FOR_LINUX_ALONE = ("src/runtime/system/linux.cpp", "src/runtime/system/cgroup.cpp")

HEADERS = r"""
    linux/\w+ asm/\w+ elf link malloc features endian byteswap
    sys/(?:auxv|epoll|eventfd|inotify|personality|prctl|sendfile|signalfd|syscall|sysinfo|timerfd)
"""
CALLS = r"""
    accept4 close_range dl_iterate_phdr dlinfo dlmopen dup3 epoll_\w+ eventfd execvpe
    fallocate get_nprocs getauxval getrandom gettid inotify_\w+ mallinfo2? malloc_trim mallopt
    malloc_usable_size memfd_create memrchr mremap pidfd_\w+ pipe2 posix_fallocate ppoll prctl
    prlimit pthread_(?:[gs]etaffinity|getattr|tryjoin|timedjoin)_np pthread_barrier_\w+
    pthread_spin_\w+ renameat2 sched_[gs]etaffinity sched_getcpu secure_getenv sem_init signalfd
    sigtimedwait statx syscall sysinfo timer_create timerfd_\w+ unshare
"""
NAMES = r"""
    __linux__ CLOCK_(?:BOOTTIME|\w+_COARSE) CPU_(?:SET|ISSET|ZERO|COUNT) cpu_set_t environ
    MADV_(?:NO)?HUGEPAGE MAP_(?:GROWSDOWN|HUGETLB|POPULATE|STACK|FIXED_NOREPLACE) O_(?:PATH|TMPFILE)
    POLLRDHUP program_invocation_\w+ RTLD_DEEPBIND RUSAGE_THREAD SOCK_(?:CLOEXEC|NONBLOCK)
    st_[acm]tim
"""


def any_of(words: str) -> str:
    return "(?:" + "|".join(words.split()) + ")"


LINUX = re.compile(
    rf"<{any_of(HEADERS)}\.h>|(?<![\w.>]){any_of(CALLS)}(?=\()|\b{any_of(NAMES)}\b"
    r'|(?<=")/(?:proc|sys)/[\w/.]*'
)
DIRECTIVE = re.compile(r"\s*#\s*(if|el|endif)")
GUARD = re.compile(r"\s*#\s*(?:ifdef |(?:el)?if defined\()__(?:linux|GLIBC)__(?!.*\|\|)")


def leaks(root: Path) -> Iterator[str]:
    guards: list[bool] = []  # for each open #if, whether this branch of it is for Linux
    for line in read_lines(root, PRODUCT):
        if line.number == 1:
            guards = [line.is_under(*BUILT_FOR_LINUX_ALONE)]
        if directive := DIRECTIVE.match(line.text):
            if directive[1] != "if":
                guards.pop()
            if directive[1] != "endif":
                guards.append(GUARD.match(line.text) is not None)
        if found := LINUX.search(line.text.partition("//")[0]):
            if not line.is_under(*SEAM):
                yield line.fault(f"{found[0]} is Linux's: it belongs in {' or '.join(SEAM)}")
            elif not any(guards) and not directive:
                yield line.fault(f"{found[0]} is Linux's: put it under #ifdef __linux__")


if __name__ == "__main__":
    sys.exit(report(leaks(Path(sys.argv[1]))))
