/* Preloaded, this makes a local file system behave as some network ones do. */
#define _GNU_SOURCE
#include <errno.h>
#include <fcntl.h>
#include <signal.h>
#include <stdio.h>
#include <stdlib.h>
#include <unistd.h>

static int setting(const char *name) {
    const char *value = getenv(name);
    return value ? atoi(value) : 0;
}

/* Dies before the KILL_AT-th change to a folder, and dawdles up to DELAY microseconds before each. */
static void step(void) {
    static int steps;
    static unsigned seed;
    if (++steps == 1) seed = (unsigned)getpid();
    if (steps == setting("KILL_AT")) raise(SIGKILL);
    if (setting("DELAY")) usleep((unsigned)(rand_r(&seed) % setting("DELAY")));
}

int rename(const char *from, const char *to) {
    step();
    return renameat(AT_FDCWD, from, AT_FDCWD, to);
}

int rmdir(const char *path) {
    step();
    return unlinkat(AT_FDCWD, path, AT_REMOVEDIR);
}

/* Every lock is granted at once, as it is between two clients of NFS. */
int flock(int descriptor, int operation) {
    (void)descriptor, (void)operation;
    return 0;
}

int fsync(int descriptor) {
    (void)descriptor;
    errno = setting("SYNC_ERROR");
    return errno ? -1 : 0;
}
