#include "LoomStage.h"

#include "AI/NavigationSystemBase.h"
#include "CollisionQueryParams.h"
#include "Components/HierarchicalInstancedStaticMeshComponent.h"
#include "Engine/HitResult.h"
#include "Engine/World.h"
#include "LoomMeshes.h"
#include "Materials/MaterialInterface.h"
#include "ProceduralMeshComponent.h"

static constexpr int32 GLoomPoolSize = 128;

FLoomStage::FLoomStage(ALoomWorld& InOwner, USceneComponent& InAnchor, loom::Session& InSession, FLoomAssets& InAssets)
	: Owner(InOwner), Anchor(&InAnchor), Session(InSession), Assets(InAssets)
{
}

FLoomStage::~FLoomStage()
{
	for (const auto& Entry : Pieces)
	{
		if (Entry.second.Component.IsValid()) Entry.second.Component->DestroyComponent(false);
		for (const TWeakObjectPtr<AActor>& Actor : Entry.second.Actors)
		{
			if (Actor.IsValid()) Actor->Destroy(false, false);
		}
	}
	for (const TWeakObjectPtr<UProceduralMeshComponent>& Spare : Pool)
	{
		if (Spare.IsValid()) Spare->DestroyComponent(false);
	}
}

/** Hidden, without collision, and not yet registered. */
template <class T>
T* FLoomStage::Create(uint64_t Id, EKind Kind, const double* Origin)
{
	T* Component = NewObject<T>(&Owner, NAME_None, Loom::TransientFlags());
	Component->SetMobility(EComponentMobility::Movable);
	Component->SetupAttachment(Anchor.Get(), NAME_None);
	Component->SetRelativeLocation(Loom::ToVector(Origin));
	Component->SetVisibility(false, false);
	Component->SetCollisionProfileName(FName(TEXT("NoCollision")), false);
	Component->SetGenerateOverlapEvents(false);
	Component->SetCanEverAffectNavigation(Kind == EKind::Collider);
	Pieces[Id].Kind = Kind;
	Pieces[Id].Component = Component;
	return Component;
}

std::optional<FLoomChunk> FLoomStage::ChunkOf(const loom::Mesh& Mesh)
{
	if (Mesh.level < 0) return std::nullopt;
	const FVector Origin = Loom::ToVector(Mesh.origin);
	FLoomChunk Chunk;
	Chunk.Bounds = FBox(Origin + Loom::ToVector(Mesh.bounds.min), Origin + Loom::ToVector(Mesh.bounds.max));
	Chunk.Level = Mesh.level;
	return Chunk;
}

void FLoomStage::add_mesh(uint64_t Id, const loom::Mesh& Mesh)
{
	if (Owner.GetNetMode() == NM_DedicatedServer) return;
	UProceduralMeshComponent* Component = Pool.Num() > 0 ? Pool.Pop().Get() : nullptr;
	if (Component)
	{
		Component->SetRelativeLocation(Loom::ToVector(Mesh.origin));
		Pieces[Id].Component = Component;
	}
	else
	{
		Component = Create<UProceduralMeshComponent>(Id, EKind::Mesh, Mesh.origin);
		Component->bUseAsyncCooking = true;
		Component->RegisterComponent();
	}
	Component->SetCastShadow(Loom::IsSolid(Mesh));
	Component->SetMaterial(0, Loom::GetMaterial(Owner, Mesh));
	Loom::WriteSection(*Component, Mesh, false);
	Pieces[Id].Chunk = ChunkOf(Mesh);
}

void FLoomStage::add_points(uint64_t Id, const loom::Points& Points)
{
	const LoomAsset Asset = *Session.world()->asset(Points.asset);
	// Far away there would be too many actors, so a mesh stands in.
	if (UClass* Class = Points.is_simple ? nullptr : Assets.GetActorClass(Asset))
	{
		FPiece& Piece = Pieces[Id];
		Piece.Kind = EKind::Actors;
		Piece.AssetName = Asset.name;
		for (size_t Index = 0; Index < Points.count; Index++)
		{
			FTransform Local = Loom::GetInstance(Points, Index);
			Local.AddToTranslation(Loom::ToVector(Points.origin));
			Piece.Spawns.push_back([this, Id, Weak = TWeakObjectPtr<UClass>(Class), Local, InstanceId = Points.ids[Index]] { Spawn(Id, Weak.Get(), Local, InstanceId); });
		}
	}
	else if (Owner.GetNetMode() != NM_DedicatedServer && (Asset.visible || Asset.cast_hidden_shadow))
	{
		auto* Batch = Create<UHierarchicalInstancedStaticMeshComponent>(Id, EKind::Batch, Points.origin);
		Assets.Dress(*Batch, Assets.GetMesh(*Session.world(), Points.asset, Owner.Season, Points.is_simple, Owner.AssetMaterial), Asset);
		Loom::WriteInstances(*Batch, Points, Asset);
		Batch->RegisterComponent();
		Pieces[Id].AssetName = Asset.name;
		Pieces[Id].bSimple = Points.is_simple;
	}
}

void FLoomStage::add_height_map(uint64_t Id, const loom::HeightMap& Map) { AddCollider(Id, loom::triangulate(Map, Session.space())); }

void FLoomStage::add_mesh_collider(uint64_t Id, const loom::Mesh& Mesh) { AddCollider(Id, loom::triangulate(Mesh)); }

void FLoomStage::add_point_colliders(uint64_t Id, const loom::Points& Points)
{
	const LoomAsset Asset = *Session.world()->asset(Points.asset);
	if (Assets.GetActorClass(Asset)) return;
	if (UStaticMesh* Mesh = Assets.GetCollisionMesh(Asset))
	{
		auto* Batch = Create<UHierarchicalInstancedStaticMeshComponent>(Id, EKind::Collider, Points.origin);
		Batch->SetStaticMesh(Mesh);
		Loom::WriteInstances(*Batch, Points, Asset);
		Batch->bCastHiddenShadow = false;
		Batch->RegisterComponent();
		return;
	}
	AddCollider(Id, loom::triangulate(Points, Asset, Session.space()));
}

// Colliders are not pooled: a reused one would keep its old triangles until the new ones were cooked.
void FLoomStage::AddCollider(uint64_t Id, const loom::Triangles& Triangles)
{
	auto* Component = Create<UProceduralMeshComponent>(Id, EKind::Collider, Triangles.origin.data());
	Component->bUseAsyncCooking = true;
	Component->bUseComplexAsSimpleCollision = true;
	Component->RegisterComponent();
	Cook(Id, *Component, Triangles);
}

void FLoomStage::Cook(uint64_t Id, UProceduralMeshComponent& Component, const loom::Triangles& Triangles)
{
	if (Triangles.indices.empty())
	{
		Component.ClearAllMeshSections();
		return;
	}
	Loom::WriteCollision(Component, Triangles);
	// The engine does not announce the end of a cook, so a ray asks for it.
	const auto IsHit = [Weak = TWeakObjectPtr<UProceduralMeshComponent>(&Component)](const loom::Place& From, const loom::Place& To) {
		if (!Weak.IsValid()) return true;
		const FTransform& Frame = Weak->GetComponentTransform();
		FCollisionQueryParams Params;
		Params.bTraceComplex = true;
		FHitResult Hit;
		if (!Weak->LineTraceComponent(Hit, Frame.TransformPosition(Loom::ToVector(From)), Frame.TransformPosition(Loom::ToVector(To)), Params)) return false;
		FNavigationSystem::UpdateComponentData(*Weak.Get());
		return true;
	};
	Session.await_collision(Id, Triangles, IsHit);
}

void FLoomStage::update_mesh(uint64_t Id, const loom::Mesh& Mesh)
{
	const auto Found = Pieces.find(Id);
	auto* Component = Found == Pieces.end() ? nullptr : Cast<UProceduralMeshComponent>(Found->second.Component.Get());
	if (!Component) return;
	NoteChunk(Found->second, false);
	Component->SetRelativeLocation(Loom::ToVector(Mesh.origin));
	Loom::WriteSection(*Component, Mesh, true);
	Found->second.Chunk = ChunkOf(Mesh);
	NoteChunk(Found->second, true);
}

void FLoomStage::update_height_map(uint64_t Id, const loom::HeightMap& Map)
{
	if (auto* Component = Cast<UProceduralMeshComponent>(Pieces[Id].Component.Get()))
	{
		Component->SetRelativeLocation(Loom::ToVector(Map.origin));
		Cook(Id, *Component, loom::triangulate(Map, Session.space()));
	}
}

void FLoomStage::set_shown(uint64_t Id, bool bShown)
{
	const auto Found = Pieces.find(Id);
	if (Found == Pieces.end()) return;
	FPiece& Piece = Found->second;
	NoteChunk(Piece, bShown);
	if (!bShown) Session.forget(Id);
	for (std::function<void()>& Task : std::exchange(Piece.Spawns, {})) Session.defer(Id, MoveTemp(Task));
	if (!Piece.Component.IsValid()) return;
	if (Piece.Kind != EKind::Collider)
	{
		Piece.Component->SetVisibility(bShown, false);
		return;
	}
	Piece.Component->SetCollisionProfileName(bShown ? Owner.CollisionProfile : FName(TEXT("NoCollision")), false);
	FNavigationSystem::UpdateComponentData(*Piece.Component.Get());
}

void FLoomStage::remove(uint64_t Id)
{
	Session.forget(Id);
	const auto Found = Pieces.find(Id);
	if (Found == Pieces.end()) return;
	FPiece& Piece = Found->second;
	auto* Section = Cast<UProceduralMeshComponent>(Piece.Component.Get());
	if (Section && Piece.Kind == EKind::Mesh && Pool.Num() < GLoomPoolSize)
	{
		Section->ClearAllMeshSections();
		Pool.Add(Section);
	}
	else if (Piece.Component.IsValid())
	{
		Piece.Component->DestroyComponent(false);
	}
	if (Piece.Actors.Num() == 0)
	{
		Pieces.erase(Found);
		return;
	}
	// Actors go one at a time, and stay listed until then so that a shutdown finds them.
	for (int32 Left = Piece.Actors.Num(); Left > 0; Left--)
	{
		Session.defer(Id, [this, Id] {
			const TWeakObjectPtr<AActor> Actor = Pieces[Id].Actors.Pop();
			if (Pieces[Id].Actors.Num() == 0) Pieces.erase(Id);
			if (Actor.IsValid()) Actor->Destroy(false, false);
		});
	}
}

void FLoomStage::Spawn(uint64_t Id, UClass* Class, const FTransform& Local, uint64_t InstanceId)
{
	// A client gets replicated actors from its server.
	if (!Class || !Anchor.IsValid() || (Owner.GetNetMode() == NM_Client && Class->GetDefaultObject<AActor>()->GetIsReplicated())) return;
	FActorSpawnParameters Params;
	Params.ObjectFlags = Loom::TransientFlags();
	Params.SpawnCollisionHandlingOverride = ESpawnActorCollisionHandlingMethod::AlwaysSpawn;
	const FTransform Placed = Local * Anchor->GetComponentTransform();
	AActor* Actor = Owner.GetWorld()->SpawnActor<AActor>(Class, Placed, Params);
	if (!Actor) return;
	Pieces[Id].Actors.Add(Actor);
	if (Session.world()->info()->has_runner) Actor->AttachToComponent(Anchor.Get(), FAttachmentTransformRules::KeepWorldTransform, NAME_None);
	FLoomSpawnedActor Spawned;
	Spawned.Actor = Actor;
	Spawned.InstanceId = static_cast<int64>(InstanceId);
	Spawned.AssetName = Loom::ToText(Pieces[Id].AssetName.c_str());
	Owner.OnActorSpawned.Broadcast(Spawned);
}

void FLoomStage::Redress()
{
	const loom::World& World = *Session.world();
	std::map<std::string, size_t> Indices;
	for (size_t Index = 0; Index < World.info()->asset_count; Index++) Indices[World.asset(Index)->name] = Index;
	for (const auto& Entry : Pieces)
	{
		auto* Batch = Cast<UHierarchicalInstancedStaticMeshComponent>(Entry.second.Component.Get());
		const auto Found = Indices.find(Entry.second.AssetName);
		if (!Batch || Found == Indices.end()) continue;
		Assets.Dress(*Batch, Assets.GetMesh(World, Found->second, Owner.Season, Entry.second.bSimple, Owner.AssetMaterial), *World.asset(Found->second));
	}
}

void FLoomStage::NoteChunk(const FPiece& Piece, bool bShown)
{
	if (!Piece.Chunk || !Anchor.IsValid()) return;
	FLoomChunk Chunk = *Piece.Chunk;
	Chunk.Bounds = Chunk.Bounds.TransformBy(Anchor->GetComponentTransform());
	ChunkChanges.emplace_back(Chunk, bShown);
}

void FLoomStage::Announce()
{
	for (const auto& Change : std::exchange(ChunkChanges, {}))
	{
		(Change.second ? Owner.OnChunkAdded : Owner.OnChunkRemoved).Broadcast(Change.first);
	}
}
