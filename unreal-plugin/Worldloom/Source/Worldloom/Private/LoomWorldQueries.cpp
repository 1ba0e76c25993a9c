#include "LoomRuntime.h"
#include "LoomWorld.h"

TArray<FLoomSurface> ALoomWorld::GetSurfacesAt(const TArray<FVector>& Places)
{
	TArray<FLoomSurface> Surfaces;
	const TSharedPtr<FLoomRuntime> Current = Prepare();
	const loom::World* Library = Current.IsValid() ? Current->Session.world() : nullptr;
	if (!Library) return Surfaces;
	std::vector<loom::Place> Local;
	for (const FVector& Place : Places) Local.push_back(Current->ToLocal(Place));
	const auto Found = Library->surfaces(Local);
	if (!Current->Accept(Found.status())) return Surfaces;
	for (size_t Index = 0; Index < Local.size(); Index++)
	{
		const LoomSurface& From = (*Found)[Index];
		FLoomSurface& Surface = Surfaces.Emplace_GetRef();
		Surface.Place = Current->GetFrame().TransformPosition(FVector(Local[Index][0], Local[Index][1], From.height));
		Surface.Normal = Current->GetFrame().TransformVectorNoScale(Loom::ToVector(From.normal));
		Surface.Biome = FName(*Loom::ToText(Library->biome(From.biome)->name));
		Surface.Material = FName(*Loom::ToText(Library->material(From.material)->name));
		if (From.water_level <= From.height) continue;
		const auto Beside = [&](const FVector& Offset) { return Current->GetFrame().TransformPosition(FVector(Local[Index][0], Local[Index][1], From.height) + Offset) - Surface.Place; };
		Surface.WaterDepth = Beside(FVector(0, 0, From.water_level - From.height)).Z;
		Surface.Flow = Beside(Loom::ToVector(From.flow));
	}
	return Surfaces;
}

FLoomSurface ALoomWorld::GetSurfaceAt(const FVector& Place)
{
	const TArray<FLoomSurface> Surfaces = GetSurfacesAt(TArray<FVector>(&Place, 1));
	return Surfaces.IsEmpty() ? FLoomSurface() : Surfaces[0];
}

FVector ALoomWorld::GetNormalAt(FVector Place) { return GetSurfaceAt(Place).Normal; }

FName ALoomWorld::GetBiomeAt(FVector Place) { return GetSurfaceAt(Place).Biome; }

FName ALoomWorld::GetMaterialAt(FVector Place) { return GetSurfaceAt(Place).Material; }

double ALoomWorld::GetHeightAt(FVector Place)
{
	const TSharedPtr<FLoomRuntime> Current = Prepare();
	if (!Current.IsValid() || !Current->Session.world()) return 0;
	const loom::Place Local = Current->ToLocal(Place);
	const auto Height = Current->Session.world()->height(Local);
	return Current->Accept(Height.status()) ? Current->GetFrame().TransformPosition(FVector(Local[0], Local[1], *Height)).Z : 0;
}

double ALoomWorld::GetFieldAt(const FString& FieldName, FVector Place)
{
	const TSharedPtr<FLoomRuntime> Current = Prepare();
	if (!Current.IsValid() || !Current->Session.world()) return 0;
	const auto Value = Current->Session.world()->field_value(Loom::ToUtf8(FieldName).c_str(), Current->ToLocal(Place));
	return Current->Accept(Value.status()) ? *Value : 0;
}

bool ALoomWorld::FindSpawn(FVector Place, double RadiusInMetres, FVector& Found)
{
	const TSharedPtr<FLoomRuntime> Current = Prepare();
	if (!Current.IsValid() || !Current->Session.world()) return false;
	const auto Spawn = Current->Session.world()->find_spawn(Current->ToLocal(Place), RadiusInMetres);
	if (!Current->Accept(Spawn.status()) || !Spawn->has_value()) return false;
	Found = Current->GetFrame().TransformPosition(Loom::ToVector(**Spawn));
	return true;
}

bool ALoomWorld::FindNearestVillage(FVector Place, double RadiusInMetres, FVector& Found)
{
	const TSharedPtr<FLoomRuntime> Current = Prepare();
	if (!Current.IsValid() || !Current->Session.world()) return false;
	const auto Village = Current->Session.world()->nearest_village(Current->ToLocal(Place), RadiusInMetres);
	if (!Current->Accept(Village.status()) || !Village->has_value()) return false;
	Found = Current->GetFrame().TransformPosition(Loom::ToVector((*Village)->center));
	return true;
}

bool ALoomWorld::FindNearestCave(FVector Place, double RadiusInMetres, FVector& Found)
{
	const TSharedPtr<FLoomRuntime> Current = Prepare();
	if (!Current.IsValid() || !Current->Session.world()) return false;
	const auto Entrance = Current->Session.world()->nearest_cave(Current->ToLocal(Place), RadiusInMetres);
	if (!Current->Accept(Entrance.status()) || !Entrance->has_value()) return false;
	Found = Current->GetFrame().TransformPosition(Loom::ToVector((*Entrance)->place));
	return true;
}

bool ALoomWorld::FindCaveFloor(FVector Place, FVector& Found)
{
	const TSharedPtr<FLoomRuntime> Current = Prepare();
	if (!Current.IsValid() || !Current->Session.world()) return false;
	const loom::Place Local = Current->ToLocal(Place);
	const auto Floor = Current->Session.world()->cave_floor(Local);
	if (!Current->Accept(Floor.status()) || !Floor->has_value()) return false;
	Found = Current->GetFrame().TransformPosition(FVector(Local[0], Local[1], **Floor));
	return true;
}

TArray<FLoomFeature> ALoomWorld::GetFeaturesAround(FVector Place, double SizeInMetres)
{
	TArray<FLoomFeature> Features;
	const TSharedPtr<FLoomRuntime> Current = Prepare();
	if (!Current.IsValid() || !Current->Session.world()) return Features;
	const auto Found = Current->Session.world()->features(Current->ToLocal(Place), SizeInMetres);
	if (!Current->Accept(Found.status())) return Features;
	for (const loom::Feature& From : *Found)
	{
		FLoomFeature& Feature = Features.Emplace_GetRef();
		Feature.Kind = static_cast<ELoomFeatureKind>(From.kind);
		Feature.WidthInMetres = From.width;
		for (const std::vector<loom::Place>& Points : From.lines)
		{
			FLoomLine& Line = Feature.Lines.Emplace_GetRef();
			for (const loom::Place& Point : Points) Line.Points.Add(Current->GetFrame().TransformPosition(Loom::ToVector(Point)));
		}
	}
	return Features;
}

bool ALoomWorld::IsReadyAt(FVector Place, double RadiusInMetres)
{
	const TSharedPtr<FLoomRuntime> Current = Runtime.IsValid() ? Prepare() : nullptr;
	return Current.IsValid() && Current->Session.has_ground(Current->ToLocal(Place), RadiusInMetres);
}

bool ALoomWorld::IsSettled()
{
	const TSharedPtr<FLoomRuntime> Current = Runtime.IsValid() ? Prepare() : nullptr;
	return Current.IsValid() && Current->Session.is_settled();
}
