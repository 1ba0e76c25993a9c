// A world: its queries, its edits and its streaming. Include worldloom.hpp, and not this file.
#ifndef WORLDLOOM_WORLD_HPP
#define WORLDLOOM_WORLD_HPP

#include <chrono>
#include <optional>
#include <utility>
#include <vector>

#include "recipe.hpp"
#include "result.hpp"
#include "scene.hpp"

namespace loom {

using Clock = std::chrono::steady_clock;

// A river, a lake, a road, a building, a village or a cave: see LoomFeatureKind.
struct Feature {
    LoomFeatureKind kind = 0;
    float width = 0;
    std::vector<std::vector<Place>> lines;
};

inline LoomWorldOptions default_options(LoomSpacePreset space = LOOM_SPACE_GLTF) {
    LoomWorldOptions options = *detail::describe<LoomWorldOptions>(loom_world_options_default);
    // An unknown preset leaves a space that `World::create` refuses.
    options.space = *detail::get<LoomSpace>(loom_space_from_preset, space);
    return options;
}

inline LoomObserver default_observer() { return *detail::describe<LoomObserver>(loom_observer_default); }

inline LoomEdit default_edit(LoomEditKind kind, const Place& place = {}) {
    LoomEdit edit = *detail::describe<LoomEdit>(loom_edit_default);
    edit.kind = kind;
    for (size_t axis = 0; axis < 3; axis++) edit.place[axis] = place[axis];
    return edit;
}

inline Status write_atomically(const char* path, Span<uint8_t> bytes) {
    return loom_write_atomically(path, bytes.data(), bytes.size());
}

// Destroying it joins its threads.
class World {
public:
    // Takes over `handle`.
    explicit World(LoomWorld* handle = nullptr) : handle_(handle) {}

    static Result<World> create(const Recipe& recipe, const LoomWorldOptions& options = default_options()) {
        return detail::create<World, LoomWorld>(loom_world_new, recipe.get(), &options);
    }

    LoomWorld* get() const { return handle_.get(); }
    Status set_recipe(const Recipe& recipe) { return loom_world_set_recipe(get(), recipe.get()); }

    Result<LoomWorldInfo> info() const { return detail::describe<LoomWorldInfo>(loom_world_info, get()); }
    Result<LoomBiome> biome(size_t index) const {
        return detail::describe<LoomBiome>(loom_world_biome, get(), index);
    }
    Result<LoomMaterial> material(size_t index) const {
        return detail::describe<LoomMaterial>(loom_world_material, get(), index);
    }
    Result<LoomAsset> asset(size_t index) const {
        return detail::describe<LoomAsset>(loom_world_asset, get(), index);
    }
    Result<Mesh> asset_mesh(size_t index, LoomSeason season = LOOM_SEASON_SUMMER,
                            bool is_simple = false) const {
        const auto mesh = detail::describe<LoomMesh>(loom_world_asset_mesh, get(), index, season, is_simple);
        return {mesh.status(), Mesh{*mesh}};
    }

    Result<std::vector<Chunk>> generate(Span<LoomChunkKey> keys,
                                        LoomContent content = LOOM_CONTENT_ALL) const {
        std::vector<LoomChunk*> handles(keys.size());
        Status status = loom_world_generate(get(), keys.data(), keys.size(), content, handles.data());
        if (!status) handles.clear();
        return {std::move(status), std::vector<Chunk>(handles.begin(), handles.end())};
    }

    Result<float> height(const Place& place) const {
        return detail::get<float>(loom_world_heights, get(), place.data(), size_t{1});
    }
    Result<LoomSurface> surface(const Place& place) const {
        return detail::describe<LoomSurface>(loom_world_surfaces, get(), place.data(), size_t{1});
    }
    Result<std::vector<LoomSurface>> surfaces(Span<Place> places) const {
        std::vector<LoomSurface> found(places.size());
        Status status = loom_world_surfaces(get(), detail::numbers(places), places.size(), found.data(),
                                            sizeof(LoomSurface));
        return {std::move(status), std::move(found)};
    }
    Result<float> field_value(const char* field, const Place& place) const {
        return detail::get<float>(loom_world_field_values, get(), field, place.data(), size_t{1});
    }
    Result<std::vector<float>> heights(Span<Place> places) const {
        std::vector<float> values(places.size());
        Status status = loom_world_heights(get(), detail::numbers(places), places.size(), values.data());
        return {std::move(status), std::move(values)};
    }
    Result<std::vector<float>> biome_weights(const Place& place) const {
        std::vector<float> weights(info()->biome_count);
        Status status = loom_world_biome_weights(get(), place.data(), 1, weights.data(), weights.size());
        return {std::move(status), std::move(weights)};
    }
    Result<std::optional<float>> loaded_height(const Place& place) const {
        float value = 0;
        const LoomStatus code = loom_world_loaded_height(get(), place.data(), &value);
        return detail::unless_nothing(code, value);
    }
    Result<std::optional<Place>> find_spawn(const Place& place, double radius) const {
        Place found{};
        const LoomStatus code = loom_world_find_spawn(get(), place.data(), radius, found.data());
        return detail::unless_nothing(code, found);
    }
    Result<std::optional<LoomVillage>> nearest_village(const Place& place, double radius) const {
        LoomVillage found{};
        const LoomStatus code = loom_world_nearest_village(get(), place.data(), radius, &found, sizeof found);
        return detail::unless_nothing(code, found);
    }
    Result<std::optional<LoomCaveEntrance>> nearest_cave(const Place& place, double radius) const {
        LoomCaveEntrance found{};
        const LoomStatus code = loom_world_nearest_cave(get(), place.data(), radius, &found, sizeof found);
        return detail::unless_nothing(code, found);
    }
    Result<std::optional<float>> cave_floor(const Place& place) const {
        float value = 0;
        const LoomStatus code = loom_world_cave_floor(get(), place.data(), &value);
        return detail::unless_nothing(code, value);
    }
    Result<LoomDungeon> dungeon() const { return detail::describe<LoomDungeon>(loom_world_dungeon, get()); }
    Result<Chunk> dungeon_chunk(LoomContent content = LOOM_CONTENT_ALL) const {
        return detail::create<Chunk, LoomChunk>(loom_world_dungeon_chunk, get(), content);
    }
    // What touches the square of `metres` a side around a place.
    Result<std::vector<Feature>> features(const Place& place, double metres) const {
        const auto listed = detail::get<LoomFeatures*>(loom_world_features, get(), place.data(), metres);
        const detail::Owner<LoomFeatures, loom_features_free> list(*listed);
        std::vector<Feature> all(listed ? *detail::get<size_t>(loom_features_count, list.get()) : 0);
        for (size_t index = 0; index < all.size(); index++) {
            const LoomFeature view = *detail::describe<LoomFeature>(loom_features_item, list.get(), index);
            all[index] = {view.kind, view.width, {}};
            const double* next = view.points;
            for (const size_t size : Span<size_t>(view.line_sizes, view.line_count)) {
                std::vector<Place>& line = all[index].lines.emplace_back();
                for (; line.size() < size; next += 3) line.push_back({next[0], next[1], next[2]});
            }
        }
        return {listed.status(), std::move(all)};
    }

    // Gives the id of a new instance, or 0.
    Result<uint64_t> edit(const LoomEdit& change) {
        return detail::get<uint64_t>(loom_world_edit, get(), &change);
    }
    // The code is LOOM_NOTHING if there is no edit to take back.
    Status undo() { return loom_world_undo(get()); }
    Result<std::optional<LoomInstance>> find_instance(const Place& place, double radius,
                                                      LoomContent content) const {
        LoomInstance found{};
        const LoomStatus code =
            loom_world_find_instance(get(), place.data(), radius, content, &found, sizeof found);
        return detail::unless_nothing(code, found);
    }
    Result<std::vector<uint8_t>> save() const {
        const auto saved = detail::get<LoomSave*>(loom_world_save, get());
        const detail::Owner<LoomSave, loom_save_free> owner(*saved);
        const uint8_t* bytes = nullptr;
        const size_t size = saved ? *detail::get<size_t>(loom_save_bytes, owner.get(), &bytes) : 0;
        return {saved.status(), std::vector<uint8_t>(bytes, bytes + size)};
    }
    Status load(Span<uint8_t> bytes, LoomMismatch mismatch = LOOM_MISMATCH_REFUSE) {
        return loom_world_load(get(), bytes.data(), bytes.size(), mismatch);
    }

    Status set_observer(uint64_t id, const LoomObserver& observer) {
        return loom_world_set_observer(get(), id, &observer);
    }
    Status remove_observer(uint64_t id) { return loom_world_remove_observer(get(), id); }
    Result<LoomStatistics> statistics() const {
        return detail::describe<LoomStatistics>(loom_world_statistics, get());
    }
    Result<bool> is_ready(const Place& place, double radius, LoomContent content) const {
        return detail::get<bool>(loom_world_is_ready, get(), place.data(), radius, content);
    }
    // Gives the offset to add to every piece's origin.
    Result<Place> advance_runner(double seconds) {
        Place offset{};
        Status status = loom_world_advance_runner(get(), seconds, offset.data());
        return {std::move(status), offset};
    }

    // Gives whether there is an event to apply.
    Result<bool> wait(std::chrono::milliseconds timeout) const {
        const auto count = timeout.count() < 0 ? 0 : timeout.count();
        const LoomStatus code =
            loom_world_wait(get(), count > UINT32_MAX ? UINT32_MAX : static_cast<uint32_t>(count));
        return {code, code == LOOM_OK};
    }

    // Call once a frame. It applies at least one event if there is any, and stops when another like the
    // costliest so far would pass the budget. Gives the number applied.
    Result<size_t> apply_events(Scene& scene, Clock::duration budget) {
        const Clock::time_point start = Clock::now();
        Clock::duration spent{};
        Clock::duration costliest{};
        size_t applied = 0;
        do {
            LoomEvent event;
            const LoomStatus code = loom_world_poll(get(), &event, sizeof event);
            if (code != LOOM_OK) return {code, applied};
            detail::apply(scene, event);
            applied++;
            const Clock::duration cost = Clock::now() - start - spent;
            spent += cost;
            costliest = cost > costliest ? cost : costliest;
        } while (spent + costliest <= budget);
        return {LOOM_OK, applied};
    }

    // For loading screens: applies events until the observers have all that they want. The code is
    // LOOM_NOTHING if the time runs out first.
    Status settle(Scene& scene, std::chrono::milliseconds timeout) {
        const Clock::time_point start = Clock::now();
        while (!statistics()->settled) {
            const auto left =
                timeout - std::chrono::duration_cast<std::chrono::milliseconds>(Clock::now() - start);
            if (left.count() <= 0) return LOOM_NOTHING;
            if (const auto waited = wait(left); !waited) return waited.status();
            if (const auto applied = apply_events(scene, std::chrono::milliseconds(1)); !applied)
                return applied.status();
        }
        return LOOM_OK;
    }

private:
    detail::Owner<LoomWorld, loom_world_free> handle_;
};

}  // namespace loom

#endif  // WORLDLOOM_WORLD_HPP
