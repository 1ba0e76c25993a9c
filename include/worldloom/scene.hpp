// The pieces of a world, and the scene that takes them. Include worldloom.hpp, and not this file.
#ifndef WORLDLOOM_SCENE_HPP
#define WORLDLOOM_SCENE_HPP

#include <cstdint>

#include "result.hpp"

namespace loom {

// The C views, with spans over their flat arrays. An absent array gives an empty span.
struct Mesh : LoomMesh {
    Span<float> position_span() const { return {positions, 3 * vertex_count}; }
    Span<float> normal_span() const { return {normals, 3 * vertex_count}; }
    Span<float> tangent_span() const { return {tangents, 4 * vertex_count}; }
    Span<float> uv_span() const { return {uvs, 2 * vertex_count}; }
    Span<uint8_t> weight_span() const { return {weights, LOOM_MATERIAL_LAYERS * vertex_count}; }
    Span<uint8_t> color_span() const { return {colors, 4 * vertex_count}; }
    Span<uint8_t> canopy_span() const { return {canopy, 4 * vertex_count}; }
    Span<uint32_t> index_span() const { return {indices, index_count}; }
};

struct Points : LoomPoints {
    Span<uint64_t> id_span() const { return {ids, count}; }
    Span<float> position_span() const { return {positions, 3 * count}; }
    Span<float> rotation_span() const { return {rotations, 4 * count}; }
    Span<float> scale_span() const { return {scales, 3 * count}; }
    Span<float> range_span() const { return {ranges, count}; }
};

struct HeightMap : LoomHeightMap {
    Span<float> height_span() const { return {heights, columns * rows}; }
    Span<uint8_t> hole_span() const { return {holes, (columns - 1) * (rows - 1)}; }
};

// The host's scene. Override what you use. Views last only for the call. `set_shown` and `remove` also come
// for pieces whose `add_*` you have not overridden.
class Scene {
public:
    virtual ~Scene() = default;
    // Build the piece hidden and without collision.
    virtual void add_mesh(uint64_t /*id*/, const Mesh&) {}
    virtual void add_points(uint64_t /*id*/, const Points&) {}
    virtual void add_height_map(uint64_t /*id*/, const HeightMap&) {}
    virtual void add_point_colliders(uint64_t /*id*/, const Points&) {}
    virtual void add_mesh_collider(uint64_t /*id*/, const Mesh&) {}
    // Rewrite a shown piece in place. Only runner strips do this.
    virtual void update_mesh(uint64_t /*id*/, const Mesh&) {}
    virtual void update_height_map(uint64_t /*id*/, const HeightMap&) {}
    // All the calls of one swap come within one `apply_events`.
    virtual void set_shown(uint64_t id, bool is_shown) = 0;
    virtual void remove(uint64_t id) = 0;
};

namespace detail {

inline void deliver(Scene& scene, uint64_t id, const LoomPiece* piece, bool is_update) {
    const LoomPieceKind kind = *get<LoomPieceKind>(loom_piece_kind, piece);
    if (kind == LOOM_PIECE_MESH) {
        const Mesh mesh{*describe<LoomMesh>(loom_piece_mesh, piece)};
        is_update ? scene.update_mesh(id, mesh) : scene.add_mesh(id, mesh);
    } else if (kind == LOOM_PIECE_MESH_COLLIDER) {
        scene.add_mesh_collider(id, Mesh{*describe<LoomMesh>(loom_piece_mesh, piece)});
    } else if (kind == LOOM_PIECE_HEIGHT_MAP) {
        const HeightMap map{*describe<LoomHeightMap>(loom_piece_height_map, piece)};
        is_update ? scene.update_height_map(id, map) : scene.add_height_map(id, map);
    } else if (kind == LOOM_PIECE_POINTS || kind == LOOM_PIECE_POINT_COLLIDERS) {
        const Points points{*describe<LoomPoints>(loom_piece_points, piece)};
        kind == LOOM_PIECE_POINTS ? scene.add_points(id, points) : scene.add_point_colliders(id, points);
    }
}

inline void apply(Scene& scene, const LoomEvent& event) {
    if (event.piece) deliver(scene, event.id, event.piece, event.kind == LOOM_EVENT_UPDATE);
    for (const uint64_t id : Span<uint64_t>(event.show, event.show_count)) scene.set_shown(id, true);
    for (const uint64_t id : Span<uint64_t>(event.hide, event.hide_count)) scene.set_shown(id, false);
    if (event.kind == LOOM_EVENT_REMOVE) scene.remove(event.id);
}

}  // namespace detail

class Chunk {
public:
    // Takes over `handle`.
    explicit Chunk(LoomChunk* handle = nullptr) : handle_(handle) {}

    LoomChunk* get() const { return handle_.get(); }

    // Calls the scene's `add_*` for each piece, with its index in the chunk as the id.
    void add_to(Scene& scene) const {
        const size_t count = *detail::get<size_t>(loom_chunk_piece_count, get());
        for (size_t index = 0; index < count; index++) {
            detail::deliver(scene, index, *detail::get<const LoomPiece*>(loom_chunk_piece, get(), index),
                            false);
        }
    }

private:
    detail::Owner<LoomChunk, loom_chunk_free> handle_;
};

}  // namespace loom

#endif  // WORLDLOOM_SCENE_HPP
