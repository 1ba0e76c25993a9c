#include "LoomMeshes.h"

#include "Components/HierarchicalInstancedStaticMeshComponent.h"
#include "Engine/StaticMesh.h"
#include "LoomWorld.h"
#include "Materials/MaterialInterface.h"
#include "MeshDescription.h"
#include "ProceduralMeshComponent.h"
#include "StaticMeshAttributes.h"

UMaterialInterface* Loom::GetMaterial(const ALoomWorld& From, const loom::Mesh& Mesh)
{
	if (Mesh.material_slot == LOOM_SLOT_TERRAIN) return From.TerrainMaterial.Get();
	if (Mesh.material_slot == LOOM_SLOT_WATER) return From.WaterMaterial.Get();
	if (Mesh.material_slot == LOOM_SLOT_WALL && From.WallMaterial.Get()) return From.WallMaterial.Get();
	if (Mesh.material_slot == LOOM_SLOT_ROOF && From.RoofMaterial.Get()) return From.RoofMaterial.Get();
	if (Mesh.material_slot == LOOM_SLOT_ROAD && From.RoadMaterial.Get()) return From.RoadMaterial.Get();
	if (Mesh.material_slot == LOOM_SLOT_CAVE && From.CaveMaterial.Get()) return From.CaveMaterial.Get();
	return From.AssetMaterial.Get();
}

bool Loom::IsSolid(const loom::Mesh& Mesh) { return Mesh.material_slot != LOOM_SLOT_WATER && Mesh.material_slot != LOOM_SLOT_ROAD; }

void Loom::WriteSection(UProceduralMeshComponent& Component, const loom::Mesh& Mesh, bool bUpdate)
{
	const int32 Count = static_cast<int32>(Mesh.vertex_count);
	TArray<FVector> Positions, Normals;
	TArray<FVector2D> UVs[4];
	TArray<FLinearColor> Colors;
	TArray<FProcMeshTangent> Tangents;
	Positions.Reserve(Count);
	Normals.Reserve(Count);
	Colors.Reserve(Count);
	Tangents.Reserve(Count);
	for (TArray<FVector2D>& Set : UVs) Set.Reserve(Count);
	for (size_t Vertex = 0; Vertex < Mesh.vertex_count; Vertex++)
	{
		const std::array<float, 10> Spare = loom::spare_channels(Mesh, Vertex);
		Positions.Add(ToVector(Mesh.positions + 3 * Vertex));
		Normals.Add(ToVector(Mesh.normals + 3 * Vertex));
		// The library's sign leads toward falling v, and Unreal's bitangent follows rising v.
		if (const float* All = Mesh.tangents) Tangents.Add(FProcMeshTangent(ToVector(All + 4 * Vertex), All[4 * Vertex + 3] > 0));
		Colors.Add(FLinearColor(Spare[0], Spare[1], Spare[2], Spare[3]));
		if (Mesh.uvs) UVs[0].Add(FVector2D(Mesh.uvs[2 * Vertex], Mesh.uvs[2 * Vertex + 1]));
		for (size_t Set = 1; Set < 4; Set++) UVs[Set].Add(FVector2D(Spare[2 + 2 * Set], Spare[3 + 2 * Set]));
	}
	if (bUpdate)
	{
		Component.UpdateMeshSection_LinearColor(0, Positions, Normals, UVs[0], UVs[1], UVs[2], UVs[3], Colors, Tangents, false);
		return;
	}
	const TArray<int32> Indices(reinterpret_cast<const int32*>(Mesh.indices), static_cast<int32>(Mesh.index_count));
	Component.CreateMeshSection_LinearColor(0, Positions, Indices, Normals, UVs[0], UVs[1], UVs[2], UVs[3], Colors, Tangents, false, false);
}

void Loom::WriteCollision(UProceduralMeshComponent& Component, const loom::Triangles& Triangles)
{
	TArray<FVector> Positions;
	Positions.Reserve(static_cast<int32>(Triangles.positions.size()));
	for (const loom::Place& Position : Triangles.positions) Positions.Add(ToVector(Position));
	const TArray<int32> Indices(Triangles.indices.data(), static_cast<int32>(Triangles.indices.size()));
	const TArray<FVector2D> NoUVs;
	Component.CreateMeshSection_LinearColor(0, Positions, Indices, TArray<FVector>(), NoUVs, NoUVs, NoUVs, NoUVs, TArray<FLinearColor>(), TArray<FProcMeshTangent>(), true, false);
}

void Loom::BuildStaticMesh(UStaticMesh& Target, const loom::Mesh& Mesh, UMaterialInterface* Material, bool bFast)
{
	FMeshDescription Description;
	FStaticMeshAttributes Attributes(Description);
	Attributes.Register();
	const FName Slot(TEXT("Worldloom"));
	const FPolygonGroupID Group = Description.CreatePolygonGroup();
	Attributes.GetPolygonGroupMaterialSlotNames().Set(Group, Slot);
	auto Positions = Attributes.GetVertexPositions();
	auto Normals = Attributes.GetVertexInstanceNormals();
	auto Tangents = Attributes.GetVertexInstanceTangents();
	auto Signs = Attributes.GetVertexInstanceBinormalSigns();
	auto Colors = Attributes.GetVertexInstanceColors();
	auto UVs = Attributes.GetVertexInstanceUVs();
	UVs.SetNumChannels(Mesh.weights ? 4 : 1);

	TArray<FVertexInstanceID> Corners;
	for (size_t Index = 0; Index < Mesh.vertex_count; Index++)
	{
		const FVertexID Vertex = Description.CreateVertex();
		const FVertexInstanceID Corner = Description.CreateVertexInstance(Vertex);
		const std::array<float, 10> Spare = loom::spare_channels(Mesh, Index);
		const FVector Normal = ToVector(Mesh.normals + 3 * Index);
		FVector Tangent, Unused;
		Normal.FindBestAxisVectors(Tangent, Unused);
		Positions.Set(Vertex, FVector3f(ToVector(Mesh.positions + 3 * Index)));
		Normals.Set(Corner, FVector3f(Normal));
		Tangents.Set(Corner, FVector3f(Mesh.tangents ? ToVector(Mesh.tangents + 4 * Index) : Tangent));
		Signs.Set(Corner, Mesh.tangents ? -Mesh.tangents[4 * Index + 3] : 1.0f);
		// The build encodes colours as sRGB again, so materials see the same bytes as on procedural meshes.
		const FLinearColor Linear(FColor(Mesh.colors[4 * Index], Mesh.colors[4 * Index + 1], Mesh.colors[4 * Index + 2], 255));
		Colors.Set(Corner, FVector4f(Linear.R, Linear.G, Linear.B, Spare[3]));
		UVs.Set(Corner, 0, Mesh.uvs ? FVector2f(Mesh.uvs[2 * Index], Mesh.uvs[2 * Index + 1]) : FVector2f(0.0f, 0.0f));
		for (size_t Set = 1; Mesh.weights && Set < 4; Set++) UVs.Set(Corner, static_cast<int32>(Set), FVector2f(Spare[2 + 2 * Set], Spare[3 + 2 * Set]));
		Corners.Add(Corner);
	}
	for (size_t First = 0; First < Mesh.index_count; First += 3)
	{
		FVertexInstanceID Triangle[3];
		for (size_t Step = 0; Step < 3; Step++) Triangle[Step] = Corners[static_cast<int32>(Mesh.indices[First + Step])];
		Description.CreateTriangle(Group, MakeArrayView(Triangle, 3), nullptr);
	}

	FStaticMaterial Entry;
	Entry.MaterialInterface = Material;
	Entry.MaterialSlotName = Slot;
	// Texture streaming insists on it, and the fast build does not work it out.
	Entry.UVChannelData = FMeshUVChannelInfo(1.0f);
	Target.GetStaticMaterials().Add(Entry);
	UStaticMesh::FBuildMeshDescriptionsParams Params;
	Params.bFastBuild = bFast;
	Params.bCommitMeshDescription = !bFast;
	Params.bMarkPackageDirty = !bFast;
	Params.bBuildSimpleCollision = false;
	TArray<const FMeshDescription*> Levels;
	Levels.Add(&Description);
	Target.BuildFromMeshDescriptions(Levels, Params);
}

FTransform Loom::GetInstance(const loom::Points& Points, size_t Index)
{
	const float* Turn = Points.rotations + 4 * Index;
	return FTransform(FQuat(Turn[0], Turn[1], Turn[2], Turn[3]).GetNormalized(), ToVector(Points.positions + 3 * Index), ToVector(Points.scales + 3 * Index));
}

void Loom::WriteInstances(UHierarchicalInstancedStaticMeshComponent& Component, const loom::Points& Points, const LoomAsset& Asset)
{
	const bool bHasCull = Asset.cull_distance[1] > 0;
	const float End = Points.range;
	Component.SetCullDistances(static_cast<int32>(bHasCull ? FMath::Min(Asset.cull_distance[0], End) : 0.7f * End), static_cast<int32>(End));
	Component.SetCastShadow(Asset.cast_shadow);
	Component.SetHiddenInGame(!Asset.visible, false);
	Component.bCastHiddenShadow = Asset.cast_hidden_shadow;
	Component.bAffectDistanceFieldLighting = Asset.distance_field_lighting;
	Component.bEnableAutoLODGeneration = Asset.include_in_hlod;
	Component.DetailMode = static_cast<EDetailMode>(Asset.quality);
	Component.WorldPositionOffsetDisableDistance = static_cast<int32>(Asset.animation_distance);

	TArray<FTransform> Instances;
	Instances.Reserve(static_cast<int32>(Points.count));
	for (size_t Index = 0; Index < Points.count; Index++) Instances.Add(GetInstance(Points, Index));
	// Each change would start a build of the tree.
	Component.bAutoRebuildTreeOnInstanceChanges = false;
	Component.SetNumCustomDataFloats(1);
	Component.AddInstances(Instances, false, false, false);
	for (int32 Index = 0; Index < Instances.Num(); Index++)
	{
		Component.SetCustomDataValue(Index, 0, Points.ranges[Index], Index + 1 == Instances.Num());
	}
	Component.bAutoRebuildTreeOnInstanceChanges = true;
	Component.BuildTreeIfOutdated(true, false);
}
