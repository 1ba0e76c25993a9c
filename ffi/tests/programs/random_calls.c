// Calls the library in a random order, with sound and wild arguments mixed. No call may fail inside, and the
// events must keep describing a whole scene. Usage: random_calls FIRST_SEED SEEDS
#include <math.h>
#include <string.h>

#include "expect.h"
#include "worldloom.h"

enum { CALLS = 300, MOST_IDS = 1 << 20 };
enum { UNUSED, HIDDEN, SHOWN, REMOVED };

#define LAND                                                  \
    "parameters.rise = { default = 20, min = 0, max = 90 }\n" \
    "noise.hills = { wavelength = 300 }\n"                    \
    "land = { height = 'rise * hills', sea_level = -5 }\n"

static const char* const TEXTS[] = {
    LAND "scatter.woods = { assets = { conifer = 1, rock = 1 }, spacing = 12, range = 150 }",
    LAND "terrain.spacing = 4\ndungeon = { grid_size = [40, 40], output = 'blocks' }",
    LAND "runner = { sections = 3, width = 32 }\nscatter.woods = { assets = { bush = 1 }, spacing = 9 }",
    "land = { height = 'x / 9', size = 300 }\nscatter.woods = { source = 'markers', assets = { rock = 1 } }",
};

static uint64_t state;
static unsigned char pieces[MOST_IDS];
static long accepted, refused;

static size_t below(size_t count) {
    state = state * 6364136223846793005u + 1442695040888963407u;
    return (size_t)(state >> 33) % count;
}

// Mostly between `low` and `high`.
static double number(double low, double high) {
    const double wild[] = {NAN,   INFINITY, -INFINITY, 0,    -1,         1e-300,
                           1e300, -1e300,   2e9,       -2e9, 1999999999, 1e18};
    return below(24) ? low + (high - low) * (double)below(1000) / 1000
                     : wild[below(sizeof wild / sizeof *wild)];
}

static double* numbers(double* values, size_t count, double reach) {
    for (size_t at = 0; at < count; at++) values[at] = number(-reach, reach);
    return values;
}

// Mostly below `count`.
static uint32_t choice(size_t count) { return below(16) ? (uint32_t)below(count) : UINT32_MAX >> below(32); }

static bool worked(LoomStatus status) {
    if (status == LOOM_ERROR_FAILED) fprintf(stderr, "%s\n", loom_last_error());
    EXPECT(status != LOOM_ERROR_FAILED);
    EXPECT(status >= LOOM_OK || *loom_last_error());
    ++*(status < LOOM_OK ? &refused : &accepted);
    return status == LOOM_OK;
}

static void expect_finite(const float* values, size_t count) {
    for (size_t at = 0; at < count; at++) EXPECT(isfinite(values[at]));
}

static void read_piece(const LoomPiece* piece) {
    LoomMesh mesh;
    LoomPoints points;
    LoomHeightMap map;
    if (loom_piece_mesh(piece, &mesh, sizeof mesh) == LOOM_OK) {
        expect_finite(mesh.positions, 3 * mesh.vertex_count);
        if (mesh.normals) expect_finite(mesh.normals, 3 * mesh.vertex_count);
        for (size_t at = 0; at < mesh.index_count; at++) EXPECT(mesh.indices[at] < mesh.vertex_count);
    } else if (loom_piece_points(piece, &points, sizeof points) == LOOM_OK) {
        expect_finite(points.positions, 3 * points.count);
        expect_finite(points.rotations, 4 * points.count);
        expect_finite(points.scales, 3 * points.count);
    } else {
        EXPECT(loom_piece_height_map(piece, &map, sizeof map) == LOOM_OK);
        expect_finite(map.heights, map.columns * map.rows);
    }
}

static void change(uint64_t id, int from, int to) {
    EXPECT(id < MOST_IDS && pieces[id] == from);
    pieces[id] = (unsigned char)to;
}

static void poll(LoomWorld* world) {
    LoomEvent event;
    worked(loom_world_wait(world, 5));
    for (size_t left = below(60); left-- && worked(loom_world_poll(world, &event, sizeof event));) {
        if (event.kind == LOOM_EVENT_ADD) change(event.id, UNUSED, HIDDEN);
        if (event.kind == LOOM_EVENT_UPDATE) change(event.id, SHOWN, SHOWN);
        if (event.kind == LOOM_EVENT_REMOVE) change(event.id, HIDDEN, REMOVED);
        for (size_t at = 0; at < event.hide_count; at++) change(event.hide[at], SHOWN, HIDDEN);
        for (size_t at = 0; at < event.show_count; at++) change(event.show[at], HIDDEN, SHOWN);
        if (event.piece) read_piece(event.piece);
    }
}

static void observe(LoomWorld* world) {
    LoomObserver observer;
    loom_observer_default(&observer, sizeof observer);
    numbers(observer.place, 3, 200);
    numbers(observer.velocity, 3, 50);
    observer.terrain_range = number(0, 500);
    observer.points_range = number(0, 200);
    observer.collider_range = number(0, 60);
    worked(below(5) ? loom_world_set_observer(world, below(3), &observer)
                    : loom_world_remove_observer(world, below(3)));
}

static void generate(LoomWorld* world) {
    const int64_t far[] = {0, -1, 1, 15624999, -15625000, INT64_MAX, INT64_MIN, 0, -1, 1};
    const LoomChunkKey key = {far[below(10)], far[below(10)], below(2) ? 0 : choice(18)};
    LoomChunk* chunk;
    if (!worked(below(8) ? loom_world_generate(world, &key, 1, choice(16), &chunk)
                         : loom_world_dungeon_chunk(world, choice(16), &chunk)))
        return;
    const LoomPiece* piece;
    for (size_t index = 0; loom_chunk_piece(chunk, index, &piece) == LOOM_OK; index++) read_piece(piece);
    loom_chunk_free(chunk);
}

static void edit(LoomWorld* world) {
    LoomEdit edit;
    LoomInstance instance;
    loom_edit_default(&edit, sizeof edit);
    edit.kind = choice(10);
    numbers(edit.place, 3, 40);
    if (worked(loom_world_find_instance(world, edit.place, number(0, 64), choice(16), &instance,
                                        sizeof instance))) {
        edit.id = instance.id;
        memcpy(edit.place, instance.place, sizeof edit.place);
    }
    edit.radius = number(1, 30);
    edit.hardness = number(0, 1);
    edit.strength = number(0, 1);
    edit.metres = number(0, 20);
    edit.index = choice(3);
    edit.scale = number(0.1, 3);
    numbers(edit.destination, 3, 200);
    numbers(edit.rotation, 4, 1);
    worked(below(6) ? loom_world_edit(world, &edit, NULL) : loom_world_undo(world));
}

static void query(LoomWorld* world) {
    double place[3], out[3];
    float value;
    bool is_ready;
    LoomSurface surface;
    LoomFeatures* features;
    LoomVillage village;
    LoomCaveEntrance entrance;
    numbers(place, 3, 300);
    if (worked(loom_world_surfaces(world, place, 1, &surface, sizeof surface)))
        EXPECT(isfinite(surface.height));
    if (worked(loom_world_field_values(world, below(4) ? "slope" : "sl0pe", place, 1, &value)))
        EXPECT(isfinite(value));
    if (worked(loom_world_features(world, place, number(0, 500), &features))) loom_features_free(features);
    worked(loom_world_loaded_height(world, place, &value));
    worked(loom_world_cave_floor(world, place, &value));
    worked(loom_world_find_spawn(world, place, number(0, 100), out));
    worked(loom_world_is_ready(world, place, number(0, 100), choice(16), &is_ready));
    worked(loom_world_nearest_village(world, place, number(0, 900), &village, sizeof village));
    worked(loom_world_nearest_cave(world, place, number(0, 900), &entrance, sizeof entrance));
    worked(loom_world_advance_runner(world, number(0, 3), out));
}

static void mark(LoomRecipe* recipe) {
    const char *names[] = {"a", "b", "c"}, *targets[] = {"", "", "woods", "rock", "ground"};
    double points[18], scales[6];
    LoomMarker marker;
    loom_marker_default(&marker, sizeof marker);
    marker.role = choice(9);
    marker.shape = below(2) ? choice(7) : LOOM_SHAPE_AREA + (uint32_t)below(3);
    marker.target = targets[below(5)];
    numbers(marker.center, 3, 90);
    if (below(2)) numbers(marker.rotation, 4, 1);
    for (int axis = 0; axis < 3; axis++) marker.size[axis] = number(0, 90);
    marker.point_count = below(7);
    marker.points = numbers(points, 3 * marker.point_count, 60);
    for (int at = 0; at < 6; at++) scales[at] = number(0.5, 2);
    marker.scales = below(4) ? NULL : scales;
    marker.width = number(0, 12);
    marker.blend = number(0, 12);
    marker.closed = below(2);
    marker.smooth = below(2);
    marker.on_ground = below(2);
    worked(below(8) ? loom_recipe_set_marker(recipe, names[below(3)], &marker)
                    : loom_recipe_remove_marker(recipe, names[below(3)]));
}

// A world must take back whatever it saves.
static void save_and_load(LoomWorld* world) {
    LoomSave* save;
    LoomRecipe* recipe;
    const uint8_t* bytes;
    size_t size;
    EXPECT(worked(loom_world_save(world, &save)) && worked(loom_save_bytes(save, &bytes, &size)));
    EXPECT(!worked(loom_world_load(world, bytes, below(size), choice(2))));
    EXPECT(worked(loom_recipe_from_save(bytes, size, NULL, NULL, &recipe)));
    EXPECT(worked(loom_world_set_recipe(world, recipe)));
    EXPECT(worked(loom_world_load(world, bytes, size, LOOM_MISMATCH_REFUSE)));
    loom_recipe_free(recipe);
    loom_save_free(save);
}

static LoomRecipe* any_recipe(void) {
    const char* text = TEXTS[below(sizeof TEXTS / sizeof *TEXTS)];
    LoomRecipe* recipe;
    EXPECT(worked(loom_recipe_from_bytes("random", text, strlen(text), NULL, NULL, &recipe)));
    loom_recipe_set_seed(recipe, state);
    return recipe;
}

static void run(void) {
    LoomRecipe* recipe = any_recipe();
    LoomWorldOptions options;
    LoomWorld* world;
    loom_world_options_default(&options, sizeof options);
    options.threads = 1 + (uint32_t)below(3);
    options.vertex_arrays = (uint32_t)below(16);
    options.memory_bytes = (uint64_t)1 << (20 + below(6));
    loom_space_from_preset((uint32_t)below(4), &options.space);
    EXPECT(worked(loom_world_new(recipe, &options, &world)));
    memset(pieces, UNUSED, sizeof pieces);

    void (*const steps[])(LoomWorld*) = {poll, poll, poll,  observe,      generate,
                                         edit, edit, query, save_and_load};
    for (int call = 0; call < CALLS; call++) {
        if (below(4)) {
            steps[below(sizeof steps / sizeof *steps)](world);
            continue;
        }
        if (!below(20)) {
            loom_recipe_free(recipe);
            recipe = any_recipe();
        }
        mark(recipe);
        if (!below(8)) worked(loom_recipe_set_parameter(recipe, "rise", number(0, 90)));
        worked(loom_world_set_recipe(world, recipe));
    }
    loom_world_free(world);
    loom_recipe_free(recipe);
}

int main(int argc, char** argv) {
    EXPECT(argc == 3);
    for (long seed = atol(argv[1]), end = seed + atol(argv[2]); seed < end; seed++) {
        fprintf(stderr, "seed %ld\n", seed);
        state = (uint64_t)seed * 0x9E3779B97F4A7C15u;
        run();
    }
    // Otherwise one side of the library's checks goes untried.
    EXPECT(accepted > refused && refused > accepted / 20);
    return 0;
}
