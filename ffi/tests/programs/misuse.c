// Wrong arguments get a status and a message, and leave the outputs alone.
#include <math.h>
#include <string.h>

#include "expect.h"
#include "worldloom.h"

#define REFUSED(call, words) EXPECT((call) == LOOM_ERROR_ARGUMENT && strstr(loom_last_error(), words))

static void recipes(void) {
    static const char text[] = "[land]\n  hieght = 1";
    LoomRecipe* recipe = NULL;
    uint32_t line = 0, column = 0;
    EXPECT(loom_check_version(LOOM_API_VERSION + 1) == LOOM_ERROR_VERSION);
    REFUSED(loom_recipe_from_preset("hils", &recipe), "did you mean `hills`");
    REFUSED(loom_recipe_from_preset("\xFF", &recipe), "UTF-8");
    EXPECT(loom_last_error_line_and_column(&line, &column) == LOOM_NOTHING);
    EXPECT(loom_recipe_from_file("no/such.toml", &recipe) == LOOM_ERROR_RECIPE);
    EXPECT(loom_recipe_from_bytes("a.toml", text, sizeof text - 1, NULL, NULL, &recipe) == LOOM_ERROR_RECIPE);
    EXPECT(loom_last_error_line_and_column(&line, &column) == LOOM_OK && line == 2 && column == 3);
    EXPECT(recipe == NULL);
}

static void options(const LoomRecipe* recipe) {
    LoomWorld* world = NULL;
    LoomWorldOptions good, bad;
    REFUSED(loom_world_options_default(&good, 8), "sizeof");
    REFUSED(loom_space_from_preset(99, &good.space), "LOOM_SPACE_");
    EXPECT(loom_world_options_default(&good, sizeof good) == LOOM_OK);
#define REFUSED_OPTION(change, words) \
    bad = good;                       \
    bad.change;                       \
    REFUSED(loom_world_new(recipe, &bad, &world), words)
    REFUSED_OPTION(struct_size = 0, "_default");
    REFUSED_OPTION(struct_size -= 8, "_default");
    REFUSED_OPTION(threads = 100000, "threads");
    REFUSED_OPTION(space.axes[0] = 6, "LOOM_AXIS_");
    REFUSED_OPTION(space.axes[0] = LOOM_AXIS_PLUS_Z, "once each");
    REFUSED_OPTION(space.winding = 2, "LOOM_WINDING_");
    REFUSED_OPTION(space.units_per_metre = NAN, "units");
    REFUSED_OPTION(vertex_arrays = 32, "LOOM_VERTEX_");
    REFUSED_OPTION(lod_factor = 0, "LOD factor");
    REFUSED_OPTION(memory_bytes = 1, "budget");
    EXPECT(world == NULL);
}

static void places_and_indices(LoomWorld* world) {
    const double far_away[3] = {3e9, 0, 0}, origin[3] = {0, 0, 0};
    const LoomChunkKey keys[2] = {{0, 0, 0}, {0, 0, 17}};
    LoomChunk* chunks[2] = {NULL, NULL};
    const LoomPiece* piece;
    LoomPoints points;
    LoomBiome label;
    LoomObserver observer;
    float value = 7;
    bool is_ready;
    double found[3];
    REFUSED(loom_world_heights(world, far_away, 1, &value), "2e9");
    REFUSED(loom_world_heights(world, origin, SIZE_MAX, &value), "at most");
    REFUSED(loom_world_field_values(world, "temprature", origin, 1, &value), "`temperature`");
    REFUSED(loom_world_biome_weights(world, origin, 1, &value, 0), "room");
    REFUSED(loom_world_biome(world, 1, &label, sizeof label), "below 1");
    REFUSED(loom_world_biome(world, 0, &label, sizeof label - 1), "sizeof");
    REFUSED(loom_world_generate(world, keys, 2, LOOM_CONTENT_ALL, chunks), "level 17");
    REFUSED(loom_world_generate(world, keys, 1, 16, chunks), "LOOM_CONTENT_");
    REFUSED(loom_world_is_ready(world, origin, -1, LOOM_CONTENT_ALL, &is_ready), "radius");
    REFUSED(loom_world_find_spawn(world, origin, NAN, found), "radius");
    REFUSED(loom_world_advance_runner(world, 1, found), "[runner]");
    EXPECT(value == 7 && chunks[0] == NULL && loom_world_heights(world, NULL, 0, NULL) == LOOM_OK);

    EXPECT(loom_observer_default(&observer, sizeof observer) == LOOM_OK);
    observer.place[1] = INFINITY;
    REFUSED(loom_world_set_observer(world, 1, &observer), "observer");

    EXPECT(loom_world_generate(world, keys, 1, LOOM_CONTENT_MESHES, chunks) == LOOM_OK);
    REFUSED(loom_chunk_piece(chunks[0], 1, &piece), "below 1");
    EXPECT(loom_chunk_piece(chunks[0], 0, &piece) == LOOM_OK);
    REFUSED(loom_piece_points(piece, &points, sizeof points), "loom_piece_kind");
    loom_chunk_free(chunks[0]);
}

// A program built with a later header has larger structs.
static void larger_structs(LoomWorld* world) {
    const double places[6] = {0, 0, 0, 50, 0, 50};
    struct {
        LoomSurface known;
        uint32_t later;
    } surfaces[2];
    float heights[2];
    memset(surfaces, 0xFF, sizeof surfaces);
    EXPECT(loom_world_surfaces(world, places, 2, &surfaces[0].known, sizeof surfaces[0]) == LOOM_OK);
    EXPECT(loom_world_heights(world, places, 2, heights) == LOOM_OK);
    EXPECT(surfaces[1].known.height == heights[1] && surfaces[0].later == 0 && surfaces[1].later == 0);
}

int main(void) {
    LoomRecipe* recipe;
    LoomWorld* world;
    recipes();
    EXPECT(loom_recipe_from_preset("hills", &recipe) == LOOM_OK);
    options(recipe);
    EXPECT(loom_world_new(recipe, NULL, &world) == LOOM_OK);
    places_and_indices(world);
    larger_structs(world);
    loom_world_free(world);
    loom_recipe_free(recipe);
    return 0;
}
