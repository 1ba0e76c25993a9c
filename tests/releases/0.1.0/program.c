// A program of release 0.1.0. It calls every function, and prints what any later release must print too.
#include <inttypes.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include "worldloom.h"

#define OK(call) check(call, LOOM_OK, #call)

static const char TEXT[] =
    "parameters.rise = { default = 20, min = 0, max = 50, description = 'Hills' }\n"
    "host_fields.tilt = {}\n"
    "rasters.step = { path = 'step.asc' }\n"
    "noise.hills = { wavelength = 400, octaves = 4 }\n"
    "land = { height = 'rise * hills + tilt + step', sea_level = -30 }\n"
    "caves = { spacing = 700, grid_size = 26 }\n"
    "dungeon = { grid_size = [50, 40], center = [900, 60, 0] }\n"
    "scatter.woods = { assets = { conifer = 1 }, spacing = 9 }\n"
    "markers.home = { role = 'village', shape = 'points', points = [[-400, 0, 0]] }\n";
static const double ORIGIN[3] = {0, 0, 0};

static void check(LoomStatus status, LoomStatus expected, const char *call) {
    if (status == expected) return;
    fprintf(stderr, "%s gave %d: %s\n", call, (int)status, loom_last_error());
    exit(1);
}

static bool load(void *user, const char *path, const uint8_t **bytes, size_t *size) {
    static const char raster[] = "ncols 2\nnrows 2\nxllcorner 0\nyllcorner 0\ncellsize 40\n0 1\n2 3\n";
    (void)user;
    *bytes = (const uint8_t *)raster;
    *size = sizeof raster - 1;
    return strcmp(path, "step.asc") == 0;
}

static void tilt(void *user, const double *xs, const double *zs, float *values, size_t count) {
    (void)user, (void)zs;
    for (size_t at = 0; at < count; at++) values[at] = (float)(xs[at] / 64);
}

static void show(const char *name, const double *place) {
    printf("%s %.3f %.3f %.3f\n", name, place[0], place[1], place[2]);
}

static void show_chunk(LoomChunk *chunk) {
    size_t count;
    OK(loom_chunk_piece_count(chunk, &count));
    for (size_t index = 0; index < count; index++) {
        const LoomPiece *piece;
        LoomPieceKind kind;
        uint64_t digest;
        OK(loom_chunk_piece(chunk, index, &piece));
        OK(loom_piece_kind(piece, &kind));
        OK(loom_piece_digest(piece, &digest));
        printf("piece %u %016" PRIx64, (unsigned)kind, digest);
        if (kind == LOOM_PIECE_MESH || kind == LOOM_PIECE_MESH_COLLIDER) {
            LoomMesh mesh;
            OK(loom_piece_mesh(piece, &mesh, sizeof mesh));
            printf(" %zu %zu %.3f %.3f %u %d\n", mesh.vertex_count, mesh.index_count, mesh.positions[2],
                   mesh.bounds.max[2], (unsigned)mesh.material_slot, (int)mesh.level);
        } else if (kind == LOOM_PIECE_HEIGHT_MAP) {
            LoomHeightMap map;
            OK(loom_piece_height_map(piece, &map, sizeof map));
            printf(" %zu %.3f %.3f %u\n", map.rows, map.heights[70], map.spacing, (unsigned)map.diagonal);
        } else {
            LoomPoints points;
            OK(loom_piece_points(piece, &points, sizeof points));
            printf(" %zu %016" PRIx64 " %.3f %d\n", points.count, points.ids[0], points.scales[0], points.is_simple);
        }
    }
    OK(loom_chunk_free(chunk));
}

static LoomRecipe *read_recipe(void) {
    LoomRecipe *recipe;
    LoomRecipeInfo info;
    LoomParameter parameter;
    LoomMarker marker;
    uint32_t line, column;
    check(loom_recipe_from_bytes("bad", "\n lnad = 1", 10, NULL, NULL, &recipe), LOOM_ERROR_RECIPE, "a misspelt key");
    OK(loom_last_error_line_and_column(&line, &column));
    printf("error at %u:%u\n", (unsigned)line, (unsigned)column);
    OK(loom_recipe_from_bytes("text", TEXT, sizeof TEXT - 1, load, NULL, &recipe));
    OK(loom_recipe_set_seed(recipe, 5));
    OK(loom_recipe_set_parameter(recipe, "rise", 45));
    OK(loom_recipe_set_host_field(recipe, "tilt", "1", tilt, NULL));
    OK(loom_recipe_info(recipe, &info, sizeof info));
    OK(loom_recipe_parameter(recipe, info.parameter_count - 1, &parameter, sizeof parameter));
    printf("seed %" PRIu64 ", %s %g in %g to %g\n", info.seed, parameter.name, parameter.value, parameter.min, parameter.max);
    OK(loom_marker_default(&marker, sizeof marker));
    marker.size[0] = marker.size[1] = marker.size[2] = 90;
    marker.has_heights = true;
    marker.heights[0] = -100, marker.heights[1] = 100;
    OK(loom_recipe_set_marker(recipe, "glade", &marker));
    OK(loom_recipe_set_marker(recipe, "spare", &marker));
    OK(loom_recipe_remove_marker(recipe, "spare"));
    return recipe;
}

static void describe(const LoomWorld *world) {
    LoomWorldInfo info;
    LoomBiome biome;
    LoomMaterial material;
    LoomAsset asset;
    LoomMesh mesh;
    OK(loom_world_info(world, &info, sizeof info));
    OK(loom_world_biome(world, 0, &biome, sizeof biome));
    OK(loom_world_material(world, 1, &material, sizeof material));
    printf("%g m, sea %g, %s, %s %d\n", info.chunk_size, info.sea_level, biome.name, material.name, material.color[1]);
    for (size_t index = 0; index < info.asset_count; index++) {
        OK(loom_world_asset(world, index, &asset, sizeof asset));
        if (strcmp(asset.name, "conifer") != 0) continue;
        OK(loom_world_asset_mesh(world, index, LOOM_SEASON_WINTER, false, &mesh, sizeof mesh));
        printf("conifer %u %.3f %d %zu\n", (unsigned)asset.collider_shape, asset.bounds.max[2], asset.cast_shadow, mesh.vertex_count);
    }
}

static void ask(const LoomWorld *world) {
    const double place[3] = {1234, -567, 0};
    double spawn[3];
    float height, weight, slope;
    size_t count;
    LoomSurface surface;
    LoomVillage village;
    LoomCaveEntrance entrance;
    LoomDungeon dungeon;
    LoomFeatures *features;
    LoomFeature feature;
    OK(loom_world_heights(world, place, 1, &height));
    OK(loom_world_surfaces(world, place, 1, &surface, sizeof surface));
    OK(loom_world_biome_weights(world, place, 1, &weight, 1));
    OK(loom_world_field_values(world, "slope", place, 1, &slope));
    printf("ground %.3f %.4f %u %g %.3f\n", height, surface.normal[2], (unsigned)surface.material, weight, slope);
    OK(loom_world_find_spawn(world, place, 500, spawn));
    show("spawn", spawn);
    OK(loom_world_nearest_village(world, place, 2000, &village, sizeof village));
    show("village", village.center);
    OK(loom_world_nearest_cave(world, place, 5000, &entrance, sizeof entrance));
    show("cave", entrance.direction);
    OK(loom_world_dungeon(world, &dungeon, sizeof dungeon));
    OK(loom_world_cave_floor(world, dungeon.exit, &height));
    printf("dungeon %zu %d %.3f\n", dungeon.rows, dungeon.cells[0], height);
    OK(loom_world_features(world, village.center, 60, &features));
    OK(loom_features_count(features, &count));
    OK(loom_features_item(features, 0, &feature, sizeof feature));
    printf("feature %u %zu %.3f %.3f\n", (unsigned)feature.kind, feature.line_sizes[0], feature.points[2], feature.width);
    OK(loom_features_free(features));
}

static void stream(LoomWorld *world) {
    LoomObserver observer;
    LoomEvent event;
    LoomStatistics statistics;
    size_t shown = 0;
    bool is_ready;
    float height;
    OK(loom_observer_default(&observer, sizeof observer));
    observer.terrain_range = observer.points_range = 100;
    OK(loom_world_set_observer(world, 7, &observer));
    do {
        loom_world_wait(world, 100);
        while (loom_world_poll(world, &event, sizeof event) == LOOM_OK) shown += event.show_count - event.hide_count;
        OK(loom_world_statistics(world, &statistics, sizeof statistics));
    } while (!statistics.settled);
    OK(loom_world_is_ready(world, ORIGIN, 10, LOOM_CONTENT_COLLIDERS, &is_ready));
    OK(loom_world_loaded_height(world, ORIGIN, &height));
    printf("streamed %d %d %.3f\n", shown > 0 && shown == statistics.shown_pieces, is_ready, height);
    OK(loom_world_remove_observer(world, 7));
}

static void edit_and_save(LoomWorld *world, const LoomWorldOptions *options, const char *file) {
    const double place[3] = {9000, 9000, 0};
    const uint8_t *bytes;
    size_t size;
    LoomEdit edit;
    LoomInstance tree;
    LoomSave *save;
    LoomRecipe *recipe;
    LoomWorld *again;
    LoomChunk *chunk;
    const LoomChunkKey key = {0, 0, 0};
    OK(loom_world_find_instance(world, place, 60, LOOM_CONTENT_COLLIDERS, &tree, sizeof tree));
    OK(loom_edit_default(&edit, sizeof edit));
    edit.id = tree.id;
    memcpy(edit.place, tree.place, sizeof edit.place);
    const LoomEditKind kinds[] = {LOOM_EDIT_REMOVE, LOOM_EDIT_RAISE, LOOM_EDIT_CLEAR};
    for (int step = 0; step < 3; step++) {
        edit.kind = kinds[step];
        OK(loom_world_edit(world, &edit, NULL));
    }
    OK(loom_world_undo(world));
    OK(loom_world_save(world, &save));
    OK(loom_save_bytes(save, &bytes, &size));
    OK(loom_write_atomically(file, bytes, size));
    OK(loom_recipe_from_save(bytes, size, load, NULL, &recipe));
    OK(loom_recipe_set_host_field(recipe, "tilt", "1", tilt, NULL));
    OK(loom_world_new(recipe, options, &again));
    OK(loom_world_load(again, bytes, size, LOOM_MISMATCH_REFUSE));
    OK(loom_world_generate(again, &key, 1, LOOM_CONTENT_ALL, &chunk));
    show_chunk(chunk);
    OK(loom_world_free(again));
    OK(loom_recipe_free(recipe));
    OK(loom_save_free(save));
}

// The arguments are runner.toml and a file to write.
int main(int count, char **arguments) {
    LoomRecipe *recipe = read_recipe();
    LoomWorldOptions options;
    LoomWorld *world;
    LoomChunk *chunk;
    double offset[3];
    if (count != 3) return 2;
    OK(loom_check_version(LOOM_API_VERSION));
    OK(loom_world_options_default(&options, sizeof options));
    OK(loom_space_from_preset(LOOM_SPACE_UNREAL, &options.space));
    options.vertex_arrays |= LOOM_VERTEX_COLORS;
    OK(loom_world_new(recipe, &options, &world));
    OK(loom_recipe_free(recipe));
    describe(world);
    ask(world);
    stream(world);
    edit_and_save(world, &options, arguments[2]);
    OK(loom_world_dungeon_chunk(world, LOOM_CONTENT_ALL, &chunk));
    show_chunk(chunk);

    OK(loom_recipe_from_preset("hills", &recipe));
    OK(loom_recipe_free(recipe));
    OK(loom_recipe_from_file(arguments[1], &recipe));
    OK(loom_world_set_recipe(world, recipe));
    OK(loom_world_advance_runner(world, 2, offset));
    show("runner", offset);
    OK(loom_recipe_free(recipe));
    OK(loom_world_free(world));
    return 0;
}
