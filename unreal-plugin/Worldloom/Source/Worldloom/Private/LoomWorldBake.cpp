#include "LoomWorld.h"

#if WITH_EDITOR

#include "AssetRegistry/AssetRegistryModule.h"
#include "Components/HierarchicalInstancedStaticMeshComponent.h"
#include "Components/StaticMeshComponent.h"
#include "Engine/StaticMesh.h"
#include "Engine/World.h"
#include "LoomMeshes.h"
#include "LoomRuntime.h"
#include "Materials/MaterialInterface.h"
#include "Misc/Guid.h"
#include "Misc/PackageName.h"
#include "PhysicsEngine/BodySetup.h"
#include "UObject/Package.h"

/** Turns pieces into saved meshes, and into components of an ordinary actor. */
class FLoomBaker final : public loom::Scene
{
public:
	FLoomBaker(ALoomWorld& InSource, FLoomRuntime& InRuntime, AActor& InTarget)
		// A folder for each bake keeps it from replacing meshes that an earlier one uses.
		: Source(InSource), Runtime(InRuntime), Target(InTarget), Folder(InSource.BakeFolder / FGuid::NewGuid().ToString().Left(8))
	{
		Target.SetRootComponent(Add<USceneComponent>(FVector::ZeroVector));
		Target.GetRootComponent()->SetWorldTransform(Runtime.GetFrame());
		Target.GetRootComponent()->RegisterComponent();
	}

	virtual void add_mesh(uint64_t, const loom::Mesh& Mesh) override
	{
		auto* Component = Add<UStaticMeshComponent>(Loom::ToVector(Mesh.origin));
		Component->SetStaticMesh(Save(FString::Printf(TEXT("Chunk%d"), ChunkCount++), Mesh, Loom::GetMaterial(Source, Mesh)));
		Component->SetCastShadow(Loom::IsSolid(Mesh));
		Register(*Component, Loom::IsSolid(Mesh));
	}

	virtual void add_points(uint64_t, const loom::Points& Points) override
	{
		const loom::World& Library = *Runtime.Session.world();
		const LoomAsset Asset = *Library.asset(Points.asset);
		if (UClass* Class = Runtime.Assets.GetActorClass(Asset))
		{
			const FTransform Frame = FTransform(Loom::ToVector(Points.origin)) * Runtime.GetFrame();
			for (size_t Index = 0; Index < Points.count; Index++)
			{
				Target.GetWorld()->SpawnActor<AActor>(Class, Loom::GetInstance(Points, Index) * Frame, FActorSpawnParameters());
			}
			return;
		}
		UStaticMesh*& Mesh = Meshes[Points.asset];
		if (!Mesh) Mesh = Runtime.Assets.GetMappedMesh(Asset, Source.Season, false);
		if (!Mesh) Mesh = Save(Loom::ToText(Asset.name), *Library.asset_mesh(Points.asset, static_cast<LoomSeason>(Source.Season)), Source.AssetMaterial);
		auto* Batch = Add<UHierarchicalInstancedStaticMeshComponent>(Loom::ToVector(Points.origin));
		Runtime.Assets.Dress(*Batch, Mesh, Asset);
		Loom::WriteInstances(*Batch, Points, Asset);
		Register(*Batch, Asset.collider_shape != LOOM_COLLIDER_NONE);
	}

	virtual void set_shown(uint64_t, bool) override {}
	virtual void remove(uint64_t) override {}

private:
	template <class T>
	T* Add(const FVector& Origin)
	{
		T* Component = NewObject<T>(&Target, NAME_None, RF_Transactional);
		Component->SetMobility(EComponentMobility::Static);
		Component->SetRelativeLocation(Origin);
		if (Target.GetRootComponent()) Component->SetupAttachment(Target.GetRootComponent(), NAME_None);
		Target.AddInstanceComponent(Component);
		return Component;
	}

	void Register(UStaticMeshComponent& Component, bool bSolid) const
	{
		Component.SetCollisionProfileName(bSolid ? Source.CollisionProfile : FName(TEXT("NoCollision")), false);
		Component.RegisterComponent();
	}

	UStaticMesh* Save(const FString& Label, const loom::Mesh& Mesh, UMaterialInterface* Material) const
	{
		const FString Name = FString(TEXT("SM_")) + Label;
		UStaticMesh* Saved = NewObject<UStaticMesh>(CreatePackage(*(Folder / Name)), FName(*Name), RF_Public | RF_Standalone);
		Saved->CreateBodySetup();
		Saved->GetBodySetup()->CollisionTraceFlag = CTF_UseComplexAsSimple;
		// The normals must stay those that match the neighbours', and UV1 holds weights and no lightmap.
		Saved->SetNumSourceModels(1);
		FMeshBuildSettings& Settings = Saved->GetSourceModel(0).BuildSettings;
		Settings.bRecomputeNormals = false;
		Settings.bRecomputeTangents = false;
		Settings.bGenerateLightmapUVs = false;
		Loom::BuildStaticMesh(*Saved, Mesh, Material, false);
		FAssetRegistryModule::AssetCreated(Saved);
		Saved->MarkPackageDirty();
		return Saved;
	}

	ALoomWorld& Source;
	FLoomRuntime& Runtime;
	AActor& Target;
	const FString Folder;
	std::map<size_t, UStaticMesh*> Meshes;
	int32 ChunkCount = 0;
};

void ALoomWorld::Bake()
{
	constexpr size_t MaxChunks = 1100;
	constexpr size_t MaxChunksWithDetail = 9;
	const TSharedPtr<FLoomRuntime> Current = Prepare();
	if (!Current.IsValid() || !Current->Session.world()) return;
	Current->Configure(true);
	const loom::World& Library = *Current->Session.world();
	const auto Keys = loom::chunks_around(Library, Current->Session.space(), Loom::ToPlace(BakeCenter), 100 * BakeSizeInMetres, MaxChunks);
	if (Keys.empty() || !FPackageName::IsValidLongPackageName(BakeFolder / TEXT("Mesh"), false, static_cast<FText*>(nullptr)))
	{
		Current->Complain(TEXT("cannot bake: use a Bake Size In Metres that covers up to 1100 chunks, and a Bake Folder such as /Game/Baked"));
		return;
	}
	const LoomContent Content = LOOM_CONTENT_MESHES | LOOM_CONTENT_POINTS;
	const auto Chunks = Library.generate(Keys, Keys.size() <= MaxChunksWithDetail ? Content | LOOM_CONTENT_DETAIL : Content);
	AActor* Baked = Current->Accept(Chunks.status()) ? GetWorld()->SpawnActor<AActor>(AActor::StaticClass(), FTransform::Identity, FActorSpawnParameters()) : nullptr;
	if (!Baked) return;
	Baked->SetActorLabel(TEXT("BakedWorld"), true);
	Current->Assets.FinishLoading();
	FLoomBaker Baker(*this, *Current, *Baked);
	for (const loom::Chunk& Chunk : *Chunks) Chunk.add_to(Baker);
	UE_LOG(LogWorldloom, Display, TEXT("baked %d chunks into %s: use Save All to keep them"), static_cast<int32>(Keys.size()), *BakeFolder);
}

#endif
