// What an engine's world object does each frame, without the engine. Include worldloom.hpp, and not this
// file.
#ifndef WORLDLOOM_SESSION_HPP
#define WORLDLOOM_SESSION_HPP

#include <algorithm>
#include <cmath>
#include <functional>
#include <map>
#include <set>
#include <tuple>

#include "buffers.hpp"
#include "world.hpp"

namespace loom {

// A marker that owns its text and its arrays. Those in `settings` are ignored, and so is its space.
struct Marker {
    LoomMarker settings = default_marker();
    std::string target;
    std::vector<Place> points;
    // Each is empty, or has one entry for each point. A rotation is a quaternion as x, y, z, w.
    std::vector<std::array<double, 4>> rotations;
    std::vector<double> scales;

    bool operator==(const Marker& other) const {
        const auto parts = [](const Marker& marker) {
            const LoomMarker& of = marker.settings;
            const std::array<double, 14> numbers{
                of.center[0],   of.center[1],   of.center[2], of.rotation[0], of.rotation[1],
                of.rotation[2], of.rotation[3], of.size[0],   of.size[1],     of.size[2],
                of.heights[0],  of.heights[1],  of.width,     of.blend};
            return std::make_tuple(numbers, of.role, of.shape, of.priority, of.has_heights, of.closed,
                                   of.smooth, of.on_ground);
        };
        return parts(*this) == parts(other) && target == other.target && points == other.points &&
               rotations == other.rotations && scales == other.scales;
    }
};

// A place to stream around. Its velocity is worked out from frame to frame. Ranges are metres.
struct Observer {
    uint64_t id = 0;
    Place place{};
    double terrain_range = 0;
    double points_range = 0;
    double collider_range = 0;
};

// Keeps a world in line with settings that the host states again and again. It notices what has changed, and
// after a mistake the world goes on as it was. Use it from one thread.
class Session {
public:
    enum class Change { none, markers, recipe };

    // `complain` gets each mistake once, with its place, its cause and its fix.
    Session(const LoomWorldOptions& options, std::function<void(const std::string&)> complain)
        : options_(options),
          cache_folder_(options.cache_folder ? options.cache_folder : ""),
          complain_(std::move(complain)) {}

    const LoomSpace& space() const { return options_.space; }
    const Recipe& recipe() const { return recipe_; }
    // Null until a recipe has compiled.
    World* world() { return world_.get() ? &world_ : nullptr; }

    // Returns whether the recipe could be read.
    bool set_recipe(Result<Recipe> recipe) {
        if (!accept(recipe.status())) return false;
        recipe_ = std::move(*recipe);
        own_seed_ = recipe_.info()->seed;
        for (const auto& marker : markers_) changed_markers_.insert(marker.first);
        is_changed_ = true;
        return true;
    }

    // Without a seed the recipe's own is used. Values for parameters that it lacks are ignored.
    void set_variation(std::optional<uint64_t> seed, const std::map<std::string, double>& parameters) {
        const auto is_same = [](const auto& a, const auto& b) {
            return a.first == b.first &&
                   (a.second == b.second || (std::isnan(a.second) && std::isnan(b.second)));
        };
        if (seed == seed_ &&
            std::equal(parameters.begin(), parameters.end(), parameters_.begin(), parameters_.end(), is_same))
            return;
        seed_ = seed;
        parameters_ = parameters;
        is_changed_ = true;
    }

    // `read(index)` gives the marker of `names[index]`, or nothing if it has no shape now. New ones are read
    // at once and the others in turns, so that many cost little.
    template <class Read>
    void set_markers(const std::vector<std::string>& names, Read read) {
        constexpr size_t per_call = 4;
        const std::set<std::string> present(names.begin(), names.end());
        for (auto known = markers_.begin(); known != markers_.end();) {
            if (present.count(known->first) == 0) changed_markers_.insert(known->first);
            known = present.count(known->first) == 0 ? markers_.erase(known) : std::next(known);
        }
        marker_turn_ += per_call;
        for (size_t index = 0; index < names.size(); index++) {
            const auto entry = markers_.try_emplace(names[index]);
            if (!entry.second && (index + marker_turn_) % names.size() >= per_call) continue;
            std::optional<Marker> marker = read(index);
            if (marker == entry.first->second) continue;
            entry.first->second = std::move(marker);
            changed_markers_.insert(names[index]);
        }
    }

    // Hands what has changed to the world, which it makes at the first call.
    Change apply() {
        if (!recipe_.get() || (!is_changed_ && changed_markers_.empty())) return Change::none;
        for (const std::string& name : std::exchange(changed_markers_, {})) apply_marker(name);
        const bool is_new = std::exchange(is_changed_, false) || !world();
        if (is_new) apply_variation();
        const size_t assets_before = world() ? world_.info()->asset_count : 0;
        if (world()) {
            if (!accept(world_.set_recipe(recipe_))) return Change::none;
        } else {
            options_.cache_folder = cache_folder_.c_str();
            auto created = World::create(recipe_, options_);
            if (!accept(created.status())) return Change::none;
            world_ = std::move(*created);
        }
        was_settled_ = false;
        return is_new || world_.info()->asset_count != assets_before ? Change::recipe : Change::markers;
    }

    // Takes on a save's recipe with its seed, its parameters and its markers, and then its edits. `load` is
    // as for `Recipe::from_save`. Returns whether it could. From then on, state the save's seed and
    // parameters.
    template <class Load>
    bool restore(Span<uint8_t> save, Load load) {
        auto saved = Recipe::from_save(save, load);
        if (!world() || !accept(saved.status()) || !accept(world_.set_recipe(*saved))) return false;
        if (!accept(world_.load(save))) {
            accept(world_.set_recipe(recipe_));
            return false;
        }
        recipe_ = std::move(*saved);
        own_seed_ = recipe_.info()->seed;
        changed_markers_.clear();
        // The next `apply` then tells of a new recipe.
        is_changed_ = true;
        return true;
    }

    // After an edit, `has_become_settled` tells when it has arrived.
    void expect_changes() { was_settled_ = false; }

    // States all the observers. Those that are not among them any more are removed.
    void set_observers(const std::vector<Observer>& observers, double seconds) {
        if (!world()) return;
        auto before = std::exchange(observers_, {});
        for (const Observer& stated : observers) {
            const auto known = before.extract(stated.id);
            const LoomObserver observer = moved(known ? &known.mapped() : nullptr, stated, seconds);
            observers_[stated.id] = observer;
            // The message holds the place, so only the first of a run is passed on.
            const Status status = world_.set_observer(stated.id, observer);
            if (!status && refused_observers_.insert(stated.id).second) accept(status);
            if (status) refused_observers_.erase(stated.id);
        }
        for (const auto& gone : before) accept(world_.remove_observer(gone.first));
    }

    // Work that is spread over frames, such as spawning one actor of the piece `id`.
    void defer(uint64_t id, std::function<void()> task) { backlog_[id].push_back(std::move(task)); }

    // The piece `id` has no collision until `is_hit(from, to)` finds it with a ray between two places, which
    // are measured from the origin of the triangles.
    void await_collision(uint64_t id, const Triangles& triangles,
                         std::function<bool(const Place&, const Place&)> is_hit) {
        const std::array<Place, 2> ends = detail::Frame(space()).probe(triangles);
        Cooking cooking{triangles.origin, triangles.origin,
                        [is_hit, ends] { return is_hit(ends[0], ends[1]); }, Clock::now()};
        for (const Place& position : triangles.positions) {
            for (size_t axis = 0; axis < 3; axis++) {
                const double at = triangles.origin[axis] + position[axis];
                if (at < cooking.lower[axis]) cooking.lower[axis] = at;
                if (at > cooking.upper[axis]) cooking.upper[axis] = at;
            }
        }
        cooking_[id] = std::move(cooking);
    }

    // Drops what is deferred or awaited for a piece.
    void forget(uint64_t id) {
        backlog_.erase(id);
        cooking_.erase(id);
    }

    // Call once a frame. Events and deferred work both take at least one step, so neither starves.
    void stream(Scene& scene, Clock::duration budget) {
        if (!world() || has_failed_) return;
        const Clock::time_point deadline = Clock::now() + budget;
        poll_cooking();
        has_failed_ = !accept(
            world_.apply_events(scene, backlog_.empty() ? deadline - Clock::now() : budget / 2).status());
        for (bool is_first = true; !backlog_.empty() && (is_first || Clock::now() < deadline);
             is_first = false) {
            auto& tasks = backlog_.begin()->second;
            const std::function<void()> task = std::move(tasks.back());
            tasks.pop_back();
            if (tasks.empty()) backlog_.erase(backlog_.begin());
            task();
        }
    }

    // Whether there is cooked collision within `radius` metres of a place.
    bool has_ground(const Place& place, double radius) {
        const detail::Frame frame(space());
        const double reach = radius * space().units_per_metre;
        const auto is_under = [&](const auto& entry) {
            const auto spans = [&](size_t axis) {
                return entry.second.lower[axis] - reach <= place[axis] &&
                       place[axis] <= entry.second.upper[axis] + reach;
            };
            return spans(frame.axis(0)) && spans(frame.axis(1));
        };
        return world() && *world_.is_ready(place, radius, LOOM_CONTENT_COLLIDERS) &&
               std::none_of(cooking_.begin(), cooking_.end(), is_under);
    }

    // Whether all that the observers want has arrived, is spawned and has its collision.
    bool is_settled() {
        return world() && (!observers_.empty() || world_.info()->has_runner) &&
               world_.statistics()->settled && backlog_.empty() && cooking_.empty();
    }

    // True once each time that `is_settled` turns true.
    bool has_become_settled() { return !std::exchange(was_settled_, is_settled()) && was_settled_; }

private:
    struct Cooking {
        Place lower;
        Place upper;
        std::function<bool()> is_cooked;
        Clock::time_point start;
    };

    bool accept(const Status& status) {
        if (!status) complain_(status.message());
        return static_cast<bool>(status);
    }

    void apply_variation() {
        accept(recipe_.set_seed(seed_.value_or(own_seed_)));
        for (size_t index = 0; index < recipe_.info()->parameter_count; index++) {
            const LoomParameter parameter = *recipe_.parameter(index);
            const auto given = parameters_.find(parameter.name);
            // A value that is refused must give the same world on every machine, whatever came before it.
            if (given == parameters_.end() || !accept(recipe_.set_parameter(parameter.name, given->second))) {
                accept(recipe_.set_parameter(parameter.name, parameter.default_value));
            }
        }
    }

    void apply_marker(const std::string& name) {
        accept(recipe_.remove_marker(name.c_str()));
        const auto found = markers_.find(name);
        if (found == markers_.end() || !found->second) return;
        const Marker& marker = *found->second;
        const auto fits = [&](size_t count) { return count == 0 || count == marker.points.size(); };
        if (!fits(marker.rotations.size()) || !fits(marker.scales.size()))
            return complain_("marker `" + name +
                             "`: give one rotation and one scale for each point, or none");
        LoomMarker settings = marker.settings;
        settings.space = space();
        settings.target = marker.target.c_str();
        settings.point_count = marker.points.size();
        settings.points = detail::numbers(marker.points);
        settings.rotations = marker.rotations.empty() ? nullptr : marker.rotations[0].data();
        settings.scales = marker.scales.empty() ? nullptr : marker.scales.data();
        accept(recipe_.set_marker(name.c_str(), settings));
    }

    LoomObserver moved(const LoomObserver* before, const Observer& stated, double seconds) const {
        // A faster move, in metres a second, is a jump and says nothing of where the next will go.
        constexpr double fastest = 2000;
        constexpr double smoothing_seconds = 0.3;
        LoomObserver observer = before ? *before : default_observer();
        const double share = seconds < smoothing_seconds ? seconds / smoothing_seconds : 1;
        bool has_jumped = false;
        for (size_t axis = 0; axis < 3; axis++) {
            const double speed =
                before && seconds > 0 ? (stated.place[axis] - observer.place[axis]) / seconds : 0;
            has_jumped = has_jumped || !(std::abs(speed) < fastest * space().units_per_metre);
            observer.velocity[axis] += (speed - observer.velocity[axis]) * share;
            observer.place[axis] = stated.place[axis];
        }
        if (has_jumped) std::fill_n(observer.velocity, 3, 0.0);
        observer.terrain_range = stated.terrain_range;
        observer.points_range = stated.points_range;
        observer.collider_range = stated.collider_range;
        return observer;
    }

    void poll_cooking() {
        constexpr std::chrono::seconds patience(30);
        for (auto entry = cooking_.begin(); entry != cooking_.end();) {
            const bool is_cooked = entry->second.is_cooked();
            const bool is_overdue = !is_cooked && Clock::now() - entry->second.start > patience;
            if (is_overdue)
                complain_("a piece has no collision after 30 s: check that its collision answers queries");
            entry = is_cooked || is_overdue ? cooking_.erase(entry) : std::next(entry);
        }
    }

    LoomWorldOptions options_;
    std::string cache_folder_;
    std::function<void(const std::string&)> complain_;
    Recipe recipe_;
    World world_;
    uint64_t own_seed_ = 0;
    std::optional<uint64_t> seed_;
    std::map<std::string, double> parameters_;
    std::map<std::string, std::optional<Marker>> markers_;
    std::set<std::string> changed_markers_;
    size_t marker_turn_ = 0;
    std::map<uint64_t, LoomObserver> observers_;
    std::set<uint64_t> refused_observers_;
    std::map<uint64_t, std::vector<std::function<void()>>> backlog_;
    std::map<uint64_t, Cooking> cooking_;
    bool is_changed_ = false;
    bool was_settled_ = false;
    bool has_failed_ = false;
};

// The full-detail chunks that touch the square of `size` around a place, both in the host's space. Empty if
// there would be more than `limit`.
inline std::vector<LoomChunkKey> chunks_around(const World& world, const LoomSpace& space, const Place& place,
                                               double size, size_t limit) {
    const double chunk = world.info()->chunk_size * space.units_per_metre;
    std::array<double, 3> first{};
    std::array<double, 3> end{};
    for (size_t axis = 0; axis < 3; axis++) {
        const double middle = space.axes[axis] >= LOOM_AXIS_MINUS_X ? -place[axis] : place[axis];
        first[space.axes[axis] % 3] = std::floor((middle - size / 2) / chunk);
        end[space.axes[axis] % 3] = std::ceil((middle + size / 2) / chunk);
    }
    std::vector<LoomChunkKey> keys;
    const bool is_sane = size > 0 && std::abs(first[0]) + std::abs(first[2]) < 1e15;
    if (!(is_sane && (end[0] - first[0]) * (end[2] - first[2]) <= static_cast<double>(limit))) return keys;
    for (auto z = static_cast<int64_t>(first[2]); z < static_cast<int64_t>(end[2]); z++) {
        for (auto x = static_cast<int64_t>(first[0]); x < static_cast<int64_t>(end[0]); x++)
            keys.push_back({x, z, 0});
    }
    return keys;
}

}  // namespace loom

#endif  // WORLDLOOM_SESSION_HPP
