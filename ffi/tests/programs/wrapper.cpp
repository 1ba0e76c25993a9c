// The C++ header, under the macros that engines and system headers define.
#include <algorithm>
#include <array>
#include <atomic>
#include <chrono>
#include <cmath>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>
#include <thread>
#include <vector>

#include "expect.h"

#define check(condition) a macro of Unreal
#define verify(condition) a macro of Unreal
#define ensure(condition) a macro of Unreal
#define PI a macro of Unreal
#define TEXT(text) a macro of Unreal
#define min(a, b) a macro of Windows
#define max(a, b) a macro of Windows
#define near a macro of Windows
#define far a macro of Windows
#define small a macro of Windows
#define interface a macro of Windows
#define ERROR a macro of Windows
#include "worldloom.hpp"

namespace {

using std::chrono::milliseconds;

struct Recorder : loom::Scene {
    std::map<uint64_t, std::string> kinds;
    std::set<uint64_t> shown;
    int updates = 0;
    milliseconds cost{0};

    void add(uint64_t id, const char* kind) {
        EXPECT(kinds.emplace(id, kind).second);
        std::this_thread::sleep_for(cost);
    }
    void add_mesh(uint64_t id, const loom::Mesh& mesh) override {
        EXPECT(mesh.position_span().size() == 3 * mesh.vertex_count);
        EXPECT(mesh.weight_span().empty() != mesh.color_span().empty());
        for (const uint32_t index : mesh.index_span()) EXPECT(index < mesh.vertex_count);
        add(id, "mesh");
    }
    void add_points(uint64_t id, const loom::Points& points) override {
        EXPECT(!points.id_span().empty() && points.rotation_span().size() == 4 * points.count);
        add(id, "points");
    }
    void add_height_map(uint64_t id, const loom::HeightMap& map) override {
        EXPECT(map.hole_span().empty() && map.height_span().size() == map.rows * map.columns);
        add(id, "height map");
    }
    void add_point_colliders(uint64_t id, const loom::Points&) override { add(id, "point colliders"); }
    void update_mesh(uint64_t id, const loom::Mesh&) override { updates += kinds.at(id) == "mesh"; }
    void update_height_map(uint64_t id, const loom::HeightMap&) override {
        updates += kinds.at(id) == "height map";
    }
    void set_shown(uint64_t id, bool is_shown) override {
        EXPECT(kinds.count(id) == 1 && (is_shown ? shown.insert(id).second : shown.erase(id) == 1));
    }
    void remove(uint64_t id) override { EXPECT(shown.count(id) == 0 && kinds.erase(id) == 1); }
};

void errors_keep_their_place() {
    const auto recipe = loom::Recipe::from_text("mine.toml", "\nseed = 'x'");
    EXPECT(!recipe && recipe.status().line() == 2 && recipe.status().message().find("mine.toml:2:8") == 0);
    EXPECT(loom::World::create(*recipe).status().code() == LOOM_ERROR_ARGUMENT);
    std::string asked;
    const std::string text = "rasters.r = { path = 'a\\b.png', cell = 1 }";
    const std::vector<uint8_t> junk(64, 1);
    const auto load = [&](const char* path) { return asked = path, loom::Span<uint8_t>(junk); };
    const auto unreadable = loom::Recipe::from_bytes("mine.toml", text.data(), text.size(), load);
    EXPECT(asked == "a/b.png" && unreadable.status().message().find("format") != std::string::npos);
}

void callbacks_reach_the_host() {
    auto recipe = *loom::Recipe::from_text(
        "", "parameters.p = { default = 1, min = 0, max = 9 }\nhost_fields.f = {}\nland.height = 'p * f'");
    const LoomFieldFunction field = [](void* user, const double* xs, const double*, float* values,
                                       size_t count) {
        for (size_t at = 0; at < count; at++)
            values[at] = std::sqrt(static_cast<float>(xs[at])) + *static_cast<float*>(user);
    };
    float lift = 1;
    EXPECT(recipe.set_host_field("f", "1", field, &lift) && recipe.set_parameter("p", 3) &&
           recipe.set_seed(5));
    EXPECT(recipe.info()->seed == 5 && recipe.parameter(0)->value == 3 && recipe.parameter(0)->max == 9);
    std::atomic<int> warnings{0};
    LoomWorldOptions options = loom::default_options(LOOM_SPACE_UNREAL);
    options.log = [](void* user, LoomLogLevel level, const char*) {
        *static_cast<std::atomic<int>*>(user) += level == LOOM_LOG_WARNING;
    };
    options.log_user = &warnings;
    const auto world = *loom::World::create(recipe, options);
    EXPECT(*world.height({1600, 0, 0}) == 1500 && warnings == 0 &&
           *world.field_value("f", {1600, 0, 0}) == 5);
    EXPECT(*world.heights(std::vector<loom::Place>{{-1000, 0, 0}, {400, 0, 0}}) ==
               (std::vector<float>{0, 900}) &&
           warnings == 1);
    EXPECT(world.surface({1e5, 0, 0})->normal[2] > 0.99F &&
           *world.biome_weights({}) == std::vector<float>{1});
}

void streaming_keeps_its_budget_and_settles() {
    auto recipe = *loom::Recipe::from_preset("default");
    auto world = *loom::World::create(recipe);
    LoomObserver observer = loom::default_observer();
    const loom::Place spawn = world.find_spawn({800, 0, 700}, 500)->value();
    std::copy(spawn.begin(), spawn.end(), observer.place);
    observer.terrain_range = observer.points_range = 300;
    EXPECT(!world.loaded_height(spawn)->has_value() && world.set_observer(1, observer) &&
           *world.wait(milliseconds(60000)));

    Recorder scene;
    scene.cost = milliseconds(3);
    EXPECT(*world.apply_events(scene, milliseconds(5)) <= 1);
    scene.cost = {};
    EXPECT(world.settle(scene, milliseconds(60000)).code() == LOOM_OK &&
           world.statistics()->shown_pieces == scene.kinds.size());
    EXPECT(*world.is_ready(spawn, 40, LOOM_CONTENT_ALL) && world.loaded_height(spawn)->value() == spawn[1]);
    std::set<std::string> kinds;
    for (const auto& piece : scene.kinds) kinds.insert(piece.second);
    EXPECT(kinds.size() == 4);

    EXPECT(world.set_recipe(*loom::Recipe::from_preset("runner")) && world.info()->has_runner);
    EXPECT(world.settle(scene, milliseconds(60000)) && (*world.advance_runner(3))[2] == 72);
    EXPECT(world.settle(scene, milliseconds(60000)) && scene.updates == 2);
    EXPECT(std::string(world.asset(0)->name) == "broadleaf" && !world.asset_mesh(0)->color_span().empty());
    EXPECT(std::string(world.biome(0)->name) == "valley" && world.material(7)->color[0] == 0xEE);
}

void markers_and_assets_cross_the_boundary() {
    struct Counter : loom::Scene {
        size_t instances = 0;
        void add_points(uint64_t, const loom::Points& points) override {
            instances += points.range_span().size();
        }
        void set_shown(uint64_t, bool) override {}
        void remove(uint64_t) override {}
    };
    auto recipe = *loom::Recipe::from_text("rows", R"(
        assets.oak = { shape = "broadleaf", actor = true, render = { material = "bark", quality = "epic" } }
        scatter.row = { assets = { oak = 1 }, source = "markers", spacing = 10 })");
    const auto count = [&recipe] {
        Counter scene;
        loom::World::create(recipe)->generate(std::vector<LoomChunkKey>{{0, 0, 0}})->at(0).add_to(scene);
        return scene.instances;
    };
    const double ends[] = {100, 100, 0, 10100, 100, 0};
    LoomMarker row = loom::default_marker();
    row.role = LOOM_ROLE_SCATTER;
    row.shape = LOOM_SHAPE_PATH;
    row.space = loom::default_options(LOOM_SPACE_UNREAL).space;
    row.points = ends;
    row.point_count = 2;
    row.target = "rows";
    EXPECT(recipe.set_marker("avenue", row).message().find("did you mean `row`") != std::string::npos);
    row.target = "row";
    EXPECT(recipe.set_marker("avenue", row) && count() == 11 && recipe.remove_marker("avenue") &&
           count() == 0);
    row.shape = 7;
    EXPECT(!recipe.set_marker("avenue", row));

    const auto world = *loom::World::create(recipe);
    const LoomAsset oak = *world.asset(0);
    EXPECT(oak.kind == LOOM_ASSET_ACTOR && oak.quality == LOOM_QUALITY_EPIC &&
           std::string(oak.material) == "bark");
    EXPECT(oak.collider_shape == LOOM_COLLIDER_CYLINDER && oak.collider_bounds.max[1] > 5 && oak.visible);
    EXPECT(world.asset_mesh(0, LOOM_SEASON_WINTER)->index_count != world.asset_mesh(0)->index_count &&
           !world.asset_mesh(0, 4));
}

void a_session_turns_each_point_of_a_marker() {
    std::string complaint;
    loom::Session session(loom::default_options(), [&](const std::string& message) { complaint = message; });
    session.set_recipe(loom::Recipe::from_text("posts", R"(
        assets.post = { shape = "rock", align = 0 }
        scatter.posts = { assets = { post = 1 }, source = "markers" })"));
    loom::Marker marker;
    marker.settings.role = LOOM_ROLE_SCATTER;
    marker.settings.shape = LOOM_SHAPE_POINTS;
    marker.target = "posts";
    marker.points = {{10, 0, 10}, {40, 0, 10}};
    const auto apply = [&](const std::vector<std::array<double, 4>>& rotations) {
        marker.rotations = rotations;
        session.set_markers({"pair"}, [&](size_t) { return marker; });
        return session.apply();
    };
    const auto is_turned = [&](size_t point, double quaternion_y) {
        const auto found = *session.world()->find_instance(marker.points[point], 3, LOOM_CONTENT_ALL);
        return found && std::abs(std::abs(found->rotation[1]) - quaternion_y) < 0.01;
    };
    apply({{0, 0.6, 0, 0.8}, {0, 0, 0, 1}});
    EXPECT(complaint.empty() && is_turned(0, 0.6) && is_turned(1, 0));
    EXPECT(apply({{0, 0.6, 0, 0.8}, {0, 0.8, 0, 0.6}}) == loom::Session::Change::markers &&
           is_turned(1, 0.8));
    apply({{0, 0, 0, 1}});
    EXPECT(complaint.find("one rotation") != std::string::npos);
}

void chunks_outlive_their_world() {
    const std::vector<LoomChunkKey> keys{{0, 0, 0}, {-1, 2, 3}};
    const auto chunks = *loom::World::create(*loom::Recipe::from_preset("hills"))->generate(keys);
    Recorder scene;
    chunks.at(0).add_to(scene);
    EXPECT(chunks.size() == 2 && scene.kinds.at(0) == "mesh" && scene.kinds.at(1) == "height map");
}

void edits_and_saves_cross_the_boundary() {
    const auto recipe = *loom::Recipe::from_text("flat", "land.height = 1\nassets.stone.shape = 'rock'");
    auto world = *loom::World::create(recipe);
    EXPECT(world.undo().code() == LOOM_NOTHING && !world.edit(loom::default_edit(0)));
    EXPECT(world.edit(loom::default_edit(LOOM_EDIT_RAISE)) && *world.height({}) == 2);
    const uint64_t id = *world.edit(loom::default_edit(LOOM_EDIT_ADD, {9, 1, 9}));
    EXPECT(id != 0 && (*world.find_instance({9, 1, 9}, 1, LOOM_CONTENT_ALL))->id == id);
    std::vector<uint8_t> save = *world.save();
    EXPECT(world.undo().code() == LOOM_OK && !*world.find_instance({9, 1, 9}, 1, LOOM_CONTENT_ALL));

    auto other = *loom::World::create(*loom::Recipe::from_preset("hills"));
    EXPECT(other.load(save).code() == LOOM_ERROR_FOREIGN_SAVE && !other.load(save, 2));
    EXPECT(
        other.set_recipe(*loom::Recipe::from_save(save, [](const char*) { return loom::Span<uint8_t>(); })));
    EXPECT(other.load(save) && *other.height({}) == 2 && *other.save() == save);
    save.pop_back();
    EXPECT(other.load(save).code() == LOOM_ERROR_DAMAGED_SAVE);
    EXPECT(loom::write_atomically(__FILE__ "/below", save).code() == LOOM_ERROR_FILE);
}

}  // namespace

int main() {
    errors_keep_their_place();
    callbacks_reach_the_host();
    streaming_keeps_its_budget_and_settles();
    markers_and_assets_cross_the_boundary();
    a_session_turns_each_point_of_a_marker();
    chunks_outlive_their_world();
    edits_and_saves_cross_the_boundary();
}
