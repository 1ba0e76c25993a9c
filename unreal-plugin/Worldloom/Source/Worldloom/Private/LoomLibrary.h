#pragma once

#include "CoreMinimal.h"
#include "UObject/ObjectMacros.h"

THIRD_PARTY_INCLUDES_START
#include "worldloom.hpp"
THIRD_PARTY_INCLUDES_END

DECLARE_LOG_CATEGORY_EXTERN(LogWorldloom, Log, All);

namespace Loom
{
inline FString ToText(const char* Utf8) { return FString(UTF8_TO_TCHAR(Utf8)); }
inline std::string ToUtf8(const FString& Text) { return TCHAR_TO_UTF8(*Text); }
inline FVector ToVector(const double* Numbers) { return FVector(Numbers[0], Numbers[1], Numbers[2]); }
inline FVector ToVector(const float* Numbers) { return FVector(Numbers[0], Numbers[1], Numbers[2]); }
inline FVector ToVector(const loom::Place& Place) { return ToVector(Place.data()); }
inline loom::Place ToPlace(const FVector& Vector) { return {Vector.X, Vector.Y, Vector.Z}; }

/** Generated objects stay out of saved levels, copies for play, and the clipboard. */
inline EObjectFlags TransientFlags() { return RF_Transient | RF_DuplicateTransient | RF_TextExportTransient; }
} // namespace Loom
