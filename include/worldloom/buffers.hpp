// Reshapes buffers for engines that cannot take them as they are. Include worldloom.hpp, and not this file.
#ifndef WORLDLOOM_BUFFERS_HPP
#define WORLDLOOM_BUFFERS_HPP

#include <cmath>

#include "scene.hpp"

namespace loom {

// Something to collide with, in the host's space and winding.
struct Triangles {
    Place origin{};
    std::vector<Place> positions;
    std::vector<int32_t> indices;
};

// A terrain vertex in the ten spare channels of a mesh that has one colour and three further UV sets: the
// blended sRGB colour, then the first seven material weights. The eighth is what those leave of 1.
inline std::array<float, 10> spare_channels(const Mesh& mesh, size_t vertex) {
    std::array<float, 10> channels{};
    for (size_t part = 0; mesh.colors && part < 4; part++)
        channels[part] = static_cast<float>(mesh.colors[4 * vertex + part]) / 255;
    for (size_t layer = 0; mesh.weights && layer < 7; layer++) {
        channels[3 + layer] = static_cast<float>(mesh.weights[LOOM_MATERIAL_LAYERS * vertex + layer]) / 255;
    }
    return channels;
}

namespace detail {

// The three numbers of one vertex or instance.
inline Place triple(const float* numbers, size_t index) {
    return {numbers[3 * index], numbers[3 * index + 1], numbers[3 * index + 2]};
}

// A place on an asset's mesh, relative to the origin of a batch of its instances.
inline Place on_instance(const Points& points, size_t index, const Place& local) {
    const float* quaternion = points.rotations + 4 * index;
    const auto cross = [quaternion](const Place& with) {
        const Place axis = triple(quaternion, 0);
        return Place{axis[1] * with[2] - axis[2] * with[1], axis[2] * with[0] - axis[0] * with[2],
                     axis[0] * with[1] - axis[1] * with[0]};
    };
    const Place scale = triple(points.scales, index);
    const Place scaled{local[0] * scale[0], local[1] * scale[1], local[2] * scale[2]};
    const Place once = cross(scaled);
    const Place twice = cross(once);
    Place placed = triple(points.positions, index);
    for (size_t axis = 0; axis < 3; axis++)
        placed[axis] += scaled[axis] + 2 * (quaternion[3] * once[axis] + twice[axis]);
    return placed;
}

// The host's axes as a first level one, a second level one, and up.
class Frame {
public:
    explicit Frame(const LoomSpace& space) : probe_reach_(0.1 * space.units_per_metre) {
        bool is_mirrored = false;
        size_t level = 0;
        for (size_t axis = 0; axis < 3; axis++) {
            axes_[space.axes[axis] == LOOM_AXIS_PLUS_Y || level == 2 ? 2 : level++] = axis;
            is_mirrored = is_mirrored != (space.axes[axis] >= LOOM_AXIS_MINUS_X);
        }
        const bool starts_with_z = space.axes[axes_[0]] % 3 == LOOM_AXIS_PLUS_Z;
        is_reversed_ = (is_mirrored != starts_with_z) != (space.winding == LOOM_WINDING_CLOCKWISE);
    }

    size_t axis(size_t index) const { return axes_[index]; }

    Place place(double first, double second, double up) const {
        Place result{};
        result[axes_[0]] = first;
        result[axes_[1]] = second;
        result[axes_[2]] = up;
        return result;
    }

    // The corners are counter-clockwise if the first axis is x and the second is z.
    void add(Triangles& out, size_t a, size_t b, size_t c) const {
        for (const size_t corner : {a, is_reversed_ ? c : b, is_reversed_ ? b : c})
            out.indices.push_back(static_cast<int32_t>(corner));
    }

    // The ends of a ray through the middle of the largest of the first triangles, from its front.
    std::array<Place, 2> probe(const Triangles& of) const {
        std::array<Place, 2> ends{};
        double largest = 0;
        for (size_t first = 0; first < of.indices.size() && first < 300; first += 3) {
            const auto corner = [&](size_t number, size_t axis) {
                return of.positions[static_cast<size_t>(of.indices[first + number])][axes_[axis % 3]];
            };
            const auto side = [&](size_t number, size_t axis) {
                return corner(number, axis) - corner(0, axis);
            };
            Place normal{};
            for (size_t axis = 0; axis < 3; axis++)
                normal[axis] = side(2, axis + 1) * side(1, axis + 2) - side(2, axis + 2) * side(1, axis + 1);
            const double size = std::hypot(normal[0], normal[1], normal[2]);
            for (size_t axis = 0; axis < 3 && size > largest; axis++) {
                const double middle = (corner(0, axis) + corner(1, axis) + corner(2, axis)) / 3;
                const double reach = normal[axis] / size * (is_reversed_ ? -probe_reach_ : probe_reach_);
                ends[0][axes_[axis]] = middle + reach;
                ends[1][axes_[axis]] = middle - reach;
            }
            largest = size > largest ? size : largest;
        }
        return ends;
    }

private:
    std::array<size_t, 3> axes_{};
    bool is_reversed_ = false;
    double probe_reach_;
};

}  // namespace detail

// The very triangles of the full-detail mesh.
inline Triangles triangulate(const HeightMap& map, const LoomSpace& space) {
    const detail::Frame frame(space);
    Triangles out;
    out.origin = {map.origin[0], map.origin[1], map.origin[2]};
    out.positions.reserve(map.rows * map.columns);
    out.indices.reserve(6 * map.rows * map.columns);
    for (size_t row = 0; row < map.rows; row++) {
        for (size_t column = 0; column < map.columns; column++) {
            const size_t here = row * map.columns + column;
            const size_t below = here + map.columns;
            out.positions.push_back(frame.place(static_cast<double>(column) * map.spacing,
                                                static_cast<double>(row) * map.spacing, map.heights[here]));
            if (row + 1 == map.rows || column + 1 == map.columns || (map.holes && map.holes[here - row]))
                continue;
            const bool is_anti = map.diagonal == LOOM_DIAGONAL_ANTI;
            frame.add(out, here, below, is_anti ? here + 1 : below + 1);
            frame.add(out, here + 1, is_anti ? below : here, below + 1);
        }
    }
    return out;
}

// A mesh collider's own triangles.
inline Triangles triangulate(const Mesh& mesh) {
    Triangles out;
    out.origin = {mesh.origin[0], mesh.origin[1], mesh.origin[2]};
    for (size_t index = 0; index < mesh.vertex_count; index++)
        out.positions.push_back(detail::triple(mesh.positions, index));
    for (const uint32_t index : mesh.index_span()) out.indices.push_back(static_cast<int32_t>(index));
    return out;
}

// The asset's collider around each instance. A cylinder has eight sides.
inline Triangles triangulate(const Points& points, const LoomAsset& asset, const LoomSpace& space) {
    using Rim = std::vector<std::array<double, 2>>;
    const double slant = std::sqrt(0.5);
    const Rim rim = asset.collider_shape == LOOM_COLLIDER_CYLINDER
                        ? Rim{{1, 0},  {slant, -slant}, {0, -1}, {-slant, -slant},
                              {-1, 0}, {-slant, slant}, {0, 1},  {slant, slant}}
                        : Rim{{1, 1}, {1, -1}, {-1, -1}, {-1, 1}};
    const detail::Frame frame(space);
    const auto within = [&](size_t index, double share) {
        const double lower = asset.collider_bounds.min[frame.axis(index)];
        return lower + (asset.collider_bounds.max[frame.axis(index)] - lower) * (share + 1) / 2;
    };
    Triangles out;
    out.origin = {points.origin[0], points.origin[1], points.origin[2]};
    for (size_t index = 0; index < points.count && asset.collider_shape != LOOM_COLLIDER_NONE; index++) {
        const size_t top = out.positions.size();
        const size_t bottom = top + rim.size();
        for (const double up : {1.0, -1.0}) {
            for (const auto& corner : rim) {
                out.positions.push_back(detail::on_instance(
                    points, index, frame.place(within(0, corner[0]), within(1, corner[1]), within(2, up))));
            }
        }
        for (size_t corner = 2; corner < rim.size(); corner++) {
            frame.add(out, top, top + corner - 1, top + corner);
            frame.add(out, bottom, bottom + corner, bottom + corner - 1);
        }
        for (size_t corner = 0; corner < rim.size(); corner++) {
            const size_t next = (corner + 1) % rim.size();
            frame.add(out, top + corner, bottom + corner, top + next);
            frame.add(out, top + next, bottom + corner, bottom + next);
        }
    }
    return out;
}

}  // namespace loom

#endif  // WORLDLOOM_BUFFERS_HPP
