// Worldloom for C++17, header-only. MIT OR Apache-2.0.
//
// It needs neither exceptions nor RTTI, and avoids the names that engines define as macros.
// worldloom.h has the details of each call: its meaning, its lifetimes and its threads. Nothing in
// `loom::detail` is public.
#ifndef WORLDLOOM_HPP
#define WORLDLOOM_HPP

// The standard headers do not survive Windows' macros of these names.
#pragma push_macro("min")
#pragma push_macro("max")
#undef min
#undef max

#include "worldloom/buffers.hpp"
#include "worldloom/recipe.hpp"
#include "worldloom/result.hpp"
#include "worldloom/scene.hpp"
#include "worldloom/session.hpp"
#include "worldloom/world.hpp"

#pragma pop_macro("max")
#pragma pop_macro("min")

#endif  // WORLDLOOM_HPP
