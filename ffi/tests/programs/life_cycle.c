// Loads the library, makes and frees worlds in mid-generation, unloads it, and counts what is left. Linux
// only. Usage: life_cycle LIBRARY LOADS ROUNDS_PER_LOAD PRESET
#define _POSIX_C_SOURCE 200809L
#include <dirent.h>
#include <dlfcn.h>
#include <time.h>

#include "expect.h"
#include "worldloom.h"

static void* library;

#define CALL(function, ...) ((__typeof__(&function))dlsym(library, #function))(__VA_ARGS__)

static int thread_count(void) {
    DIR* tasks = opendir("/proc/self/task");
    EXPECT(tasks);
    int count = 0;
    for (struct dirent* task; (task = readdir(tasks));) count += task->d_name[0] != '.';
    closedir(tasks);
    return count;
}

// A joined thread can stay listed for a moment.
static bool threads_fall_to(int count) {
    const struct timespec pause = {0, 1000000};
    for (int tries = 0; tries < 2000 && thread_count() != count; tries++) nanosleep(&pause, NULL);
    return thread_count() == count;
}

static void stream_and_stop(const LoomRecipe* recipe, int round, int threads_before) {
    LoomWorld* world;
    LoomWorldOptions options;
    LoomObserver observer;
    LoomEvent event;
    LoomStatistics statistics;
    float height;
    EXPECT(CALL(loom_world_options_default, &options, sizeof options) == LOOM_OK);
    options.threads = 1 + round % 3;
    EXPECT(CALL(loom_world_new, recipe, &options, &world) == LOOM_OK);
    EXPECT(thread_count() == threads_before + (int)options.threads);
    EXPECT(CALL(loom_observer_default, &observer, sizeof observer) == LOOM_OK);
    observer.place[0] = 1000.0 * round;
    EXPECT(CALL(loom_world_set_observer, world, 1, &observer) == LOOM_OK);
    for (int events = 0; events < round % 7; events++) {
        EXPECT(CALL(loom_world_wait, world, 600000) == LOOM_OK);
        EXPECT(CALL(loom_world_poll, world, &event, sizeof event) >= LOOM_OK);
    }
    if (round % 5 == 0) EXPECT(CALL(loom_world_set_recipe, world, recipe) == LOOM_OK);
    EXPECT(CALL(loom_world_heights, world, observer.place, 1, &height) == LOOM_OK);
    EXPECT(CALL(loom_world_heights, world, NULL, 1, &height) == LOOM_ERROR_ARGUMENT);
    EXPECT(CALL(loom_world_statistics, world, &statistics, sizeof statistics) == LOOM_OK &&
           !statistics.settled);
    EXPECT(CALL(loom_world_free, world) == LOOM_OK);
    EXPECT(threads_fall_to(threads_before));
}

int main(int argc, char** argv) {
    EXPECT(argc == 5);
    const long loads = strtol(argv[2], NULL, 10), rounds = strtol(argv[3], NULL, 10);
    const int threads_before = thread_count();
    int round = 0;
    for (long load = 0; load < loads; load++) {
        LoomRecipe* recipe;
        library = dlopen(argv[1], RTLD_NOW | RTLD_LOCAL);
        EXPECT(library);
        EXPECT(CALL(loom_recipe_from_preset, argv[4], &recipe) == LOOM_OK);
        for (long left = rounds; left > 0; left--) stream_and_stop(recipe, round++, threads_before);
        EXPECT(CALL(loom_recipe_free, recipe) == LOOM_OK);
        EXPECT(dlclose(library) == 0);
        EXPECT(dlopen(argv[1], RTLD_NOW | RTLD_NOLOAD) == NULL);
    }
    printf("%d rounds over %ld loads left no thread\n", round, loads);
    return 0;
}
