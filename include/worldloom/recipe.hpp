// What a world is made from. Include worldloom.hpp, and not this file.
#ifndef WORLDLOOM_RECIPE_HPP
#define WORLDLOOM_RECIPE_HPP

#include <string>

#include "result.hpp"

namespace loom {

namespace detail {

template <class Load>
LoomLoadFunction loader() {
    return [](void* user, const char* path, const uint8_t** content, size_t* length) {
        const Span<uint8_t> file = (*static_cast<Load*>(user))(path);
        *content = file.data();
        *length = file.size();
        return !file.empty();
    };
}

}  // namespace detail

inline LoomMarker default_marker() { return *detail::describe<LoomMarker>(loom_marker_default); }

class Recipe {
public:
    // Takes over `handle`.
    explicit Recipe(LoomRecipe* handle = nullptr) : handle_(handle) {}

    static Result<Recipe> from_preset(const char* name) {
        return detail::create<Recipe, LoomRecipe>(loom_recipe_from_preset, name);
    }
    static Result<Recipe> from_file(const char* path) {
        return detail::create<Recipe, LoomRecipe>(loom_recipe_from_file, path);
    }
    static Result<Recipe> from_text(const char* name, const std::string& text) {
        return from_bytes(name, text.data(), text.size(), [](const char*) { return Span<uint8_t>(); });
    }

    // `load(path)` returns a `Span<uint8_t>` of a file that the recipe names, or an empty one if it has none.
    template <class Load>
    static Result<Recipe> from_bytes(const char* name, const void* bytes, size_t size, Load load) {
        return detail::create<Recipe, LoomRecipe>(loom_recipe_from_bytes, name, bytes, size,
                                                  detail::loader<Load>(), &load);
    }

    template <class Load>
    static Result<Recipe> from_save(Span<uint8_t> save, Load load) {
        return detail::create<Recipe, LoomRecipe>(loom_recipe_from_save, save.data(), save.size(),
                                                  detail::loader<Load>(), &load);
    }

    LoomRecipe* get() const { return handle_.get(); }
    Result<LoomRecipeInfo> info() const { return detail::describe<LoomRecipeInfo>(loom_recipe_info, get()); }
    Result<LoomParameter> parameter(size_t index) const {
        return detail::describe<LoomParameter>(loom_recipe_parameter, get(), index);
    }
    Status set_seed(uint64_t seed) { return loom_recipe_set_seed(get(), seed); }
    Status set_parameter(const char* name, double value) {
        return loom_recipe_set_parameter(get(), name, value);
    }
    Status set_host_field(const char* name, const char* version, LoomFieldFunction function, void* user) {
        return loom_recipe_set_host_field(get(), name, version, function, user);
    }
    Status set_marker(const char* name, const LoomMarker& marker) {
        return loom_recipe_set_marker(get(), name, &marker);
    }
    Status remove_marker(const char* name) { return loom_recipe_remove_marker(get(), name); }

private:
    detail::Owner<LoomRecipe, loom_recipe_free> handle_;
};

}  // namespace loom

#endif  // WORLDLOOM_RECIPE_HPP
