#pragma once

#include "CoreMinimal.h"
#include "LoomLibrary.h"

class AActor;
class ULoomMarkerComponent;

namespace Loom
{
/** Tells the session about those marker components that are in the level of `World`, relative to that actor. */
void UpdateMarkers(const AActor& World, const TArray<ULoomMarkerComponent*>& Registered, loom::Session& Session);
} // namespace Loom
