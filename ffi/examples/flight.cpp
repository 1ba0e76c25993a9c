// Streams a flight over the default world, as a game would, within 2 ms a frame.
// Usage: flight [FRAMES]
#include <cstdio>
#include <cstdlib>
#include <map>

#include "worldloom.hpp"

// An engine would keep its meshes and bodies here. This one only counts.
class CountingScene : public loom::Scene {
public:
    struct Object {
        size_t triangles = 0;
        size_t instances = 0;
    };
    Object shown;

    void add_mesh(uint64_t id, const loom::Mesh& mesh) override {
        objects[id].triangles = mesh.index_count / 3;
    }
    void add_points(uint64_t id, const loom::Points& points) override {
        objects[id].instances = points.count;
    }
    void remove(uint64_t id) override { objects.erase(id); }

    void set_shown(uint64_t id, bool is_shown) override {
        const Object& object = objects[id];
        shown.triangles = is_shown ? shown.triangles + object.triangles : shown.triangles - object.triangles;
        shown.instances = is_shown ? shown.instances + object.instances : shown.instances - object.instances;
    }

private:
    std::map<uint64_t, Object> objects;
};

static int fail(const loom::Status& status) {
    std::fprintf(stderr, "%s\n", status.message().c_str());
    return 2;
}

int main(int argc, char** argv) {
    const long frames = argc > 1 ? std::strtol(argv[1], nullptr, 10) : 1200;
    auto recipe = loom::Recipe::from_preset("default");
    if (!recipe) return fail(recipe.status());
    auto world = loom::World::create(*recipe);
    if (!world) return fail(world.status());

    CountingScene scene;
    LoomObserver camera = loom::default_observer();
    camera.velocity[0] = 100;
    for (long frame = 0; frame < frames; frame++) {
        camera.place[0] += camera.velocity[0] / 60;
        auto ground = world->height({camera.place[0], 0, camera.place[2]});
        if (!ground) return fail(ground.status());
        camera.place[1] = *ground + 50;
        if (auto status = world->set_observer(1, camera); !status) return fail(status);
        if (auto applied = world->apply_events(scene, std::chrono::milliseconds(2)); !applied)
            return fail(applied.status());
        // In place of drawing the frame.
        if (auto waited = world->wait(std::chrono::milliseconds(14)); !waited) return fail(waited.status());
    }

    if (auto status = world->settle(scene, std::chrono::minutes(5)); !status) return fail(status);
    std::printf("after %.0f m: %lu triangles and %lu instances shown\n", camera.place[0],
                static_cast<unsigned long>(scene.shown.triangles),
                static_cast<unsigned long>(scene.shown.instances));
    return 0;
}
