#include "LoomDungeon.h"

#include "Components/HierarchicalInstancedStaticMeshComponent.h"
#include "Components/PrimitiveComponent.h"
#include "Components/SceneComponent.h"
#include "Engine/StaticMesh.h"
#include "Engine/World.h"
#include "LoomMeshes.h"
#include "Materials/MaterialInterface.h"
#include "ProceduralMeshComponent.h"

/** Turns the dungeon's pieces into components that a level can save. */
class FLoomDungeonScene final : public loom::Scene
{
public:
	FLoomDungeonScene(ALoomDungeon& InDungeon, const loom::World& InLibrary, UStaticMesh* InCellMesh)
		: Dungeon(InDungeon), Library(InLibrary), CellMesh(InCellMesh)
	{
	}

	virtual void add_mesh(uint64_t, const loom::Mesh& Mesh) override { AddMesh(Mesh, FTransform(Loom::ToVector(Mesh.origin)), Dungeon.Material); }

	virtual void add_points(uint64_t, const loom::Points& Points) override
	{
		const LoomAsset Asset = *Library.asset(Points.asset);
		const FTransform Origin(Loom::ToVector(Points.origin));
		if (std::string(Asset.name) == "cell")
		{
			auto* Batch = Add<UHierarchicalInstancedStaticMeshComponent>(Origin, TEXT("NoCollision"));
			Batch->SetStaticMesh(CellMesh);
			for (int32 Slot = 0; Dungeon.Material && Slot < Batch->GetNumMaterials(); Slot++) Batch->SetMaterial(Slot, Dungeon.Material);
			Loom::WriteInstances(*Batch, Points, Asset);
			Batch->RegisterComponent();
			return;
		}
		for (size_t Index = 0; Index < Points.count; Index++) AddLoot(Points.asset, Loom::GetInstance(Points, Index) * Origin);
	}

	virtual void add_mesh_collider(uint64_t, const loom::Mesh& Mesh) override
	{
		auto* Component = Add<UProceduralMeshComponent>(FTransform(Loom::ToVector(Mesh.origin)), TEXT("BlockAll"));
		Component->SetVisibility(false, false);
		Component->bUseComplexAsSimpleCollision = true;
		Component->RegisterComponent();
		Loom::WriteCollision(*Component, loom::triangulate(Mesh));
	}

	virtual void set_shown(uint64_t, bool) override {}
	virtual void remove(uint64_t) override {}

private:
	template <class T>
	T* Add(const FTransform& Local, const TCHAR* Profile)
	{
		T* Component = NewObject<T>(&Dungeon, NAME_None, RF_Transactional);
		Component->SetupAttachment(Dungeon.GetRootComponent(), NAME_None);
		Component->SetWorldTransform(Local * Dungeon.GetActorTransform());
		Component->SetCollisionProfileName(FName(Profile), false);
		Dungeon.AddInstanceComponent(Component);
		Dungeon.Parts.Add(Component);
		return Component;
	}

	void AddMesh(const loom::Mesh& Mesh, const FTransform& Local, UMaterialInterface* Own)
	{
		const TCHAR* Plain = TEXT("/Game/Worldloom/M_LoomAsset.M_LoomAsset");
		auto* Component = Add<UProceduralMeshComponent>(Local, TEXT("NoCollision"));
		// The sun sees only the back of a ceiling.
		Component->bCastShadowAsTwoSided = true;
		Component->RegisterComponent();
		Component->SetMaterial(0, Own ? Own : LoadObject<UMaterialInterface>(nullptr, Plain, nullptr, LOAD_NoWarn | LOAD_Quiet, nullptr));
		Loom::WriteSection(*Component, Mesh, false);
	}

	void AddLoot(size_t Asset, const FTransform& Local)
	{
		if (!Dungeon.LootActor.Get()) return AddMesh(*Library.asset_mesh(Asset, LOOM_SEASON_SUMMER), Local, nullptr);
		// A client gets replicated actors from its server.
		if (Dungeon.GetNetMode() == NM_Client && Dungeon.LootActor.Get()->GetDefaultObject<AActor>()->GetIsReplicated()) return;
		FActorSpawnParameters Params;
		Params.SpawnCollisionHandlingOverride = ESpawnActorCollisionHandlingMethod::AlwaysSpawn;
		AActor* Actor = Dungeon.GetWorld()->SpawnActor<AActor>(Dungeon.LootActor.Get(), Local * Dungeon.GetActorTransform(), Params);
		if (!Actor) return;
		Actor->AttachToComponent(Dungeon.GetRootComponent(), FAttachmentTransformRules::KeepWorldTransform, NAME_None);
		Dungeon.Loot.Add(Actor);
	}

	ALoomDungeon& Dungeon;
	const loom::World& Library;
	UStaticMesh* CellMesh;
};

ALoomDungeon::ALoomDungeon() { RootComponent = CreateDefaultSubobject<USceneComponent>(TEXT("Root")); }

FString ALoomDungeon::GetRecipe(const UStaticMesh* Mesh) const
{
	const auto Flag = [](bool bValue) { return bValue ? TEXT("true") : TEXT("false"); };
	const TCHAR* Methods[] = {TEXT("automaton"), TEXT("walk"), TEXT("noise")};
	const TCHAR* Outputs[] = {TEXT("instances"), TEXT("blocks"), TEXT("smooth")};
	const FBox Box = Mesh ? Mesh->GetBoundingBox() : FBox(FVector::ZeroVector, FVector(100, 100, 100));
	return FString::Printf(TEXT("assets.cell.bounds = [[%f, %f, %f], [%f, %f, %f]]\n"), Box.Min.X / 100, Box.Min.Z / 100, Box.Min.Y / 100, Box.Max.X / 100, Box.Max.Z / 100, Box.Max.Y / 100) +
		   FString::Printf(TEXT("[dungeon]\nseed_lock = %s\ngrid_size = [%d, %d]\nspacing = [%f, %f]\nheight = %f\n"), Flag(bSeedLock), GridSize.X, GridSize.Y, SpacingInMetres.X, SpacingInMetres.Y, HeightInMetres) +
		   FString::Printf(TEXT("method = '%s'\nfill = %f\niterations = %d\n"), Methods[static_cast<uint8>(Method) % 3], Fill, Iterations) +
		   FString::Printf(TEXT("empty_threshold = %d\nfill_threshold = %d\nconnect_floor = %s\n"), EmptyThreshold, FillThreshold, Flag(bConnectFloor)) +
		   FString::Printf(TEXT("straightness = %f\nwavelength = %f\noctaves = %d\n"), Straightness, WavelengthInCells, Octaves) +
		   FString::Printf(TEXT("corridors = %d\ncorridor_length = [%d, %d]\ncorridor_thickness = %d\n"), Corridors, CorridorLengthInCells.X, CorridorLengthInCells.Y, CorridorThicknessInCells) +
		   FString::Printf(TEXT("straight = %s\ndiagonal = %s\nrooms = %d\nroom_size = [%d, %d]\n"), Flag(bStraight), Flag(bDiagonal), Rooms, RoomSizeInCells.X, RoomSizeInCells.Y) +
		   FString::Printf(TEXT("loot = %s\nloot_height = %f\noutput = '%s'\ncell_asset = 'cell'\n"), Flag(bLoot), LootHeightInMetres, Outputs[static_cast<uint8>(Output) % 3]);
}

void ALoomDungeon::Generate()
{
	const auto Fails = [this](const loom::Status& Status) {
		Error = Status ? FString() : Loom::ToText(Status.message().c_str());
		if (Status) return false;
		UE_LOG(LogWorldloom, Error, TEXT("%s"), *Error);
		return true;
	};
	UStaticMesh* Mesh = CellMesh ? CellMesh.Get() : LoadObject<UStaticMesh>(nullptr, TEXT("/Engine/BasicShapes/Cube.Cube"), nullptr, LOAD_NoWarn | LOAD_Quiet, nullptr);
	const std::string Text = Loom::ToUtf8(GetRecipe(Mesh));
	auto Recipe = loom::Recipe::from_bytes("Loom Dungeon", Text.data(), Text.size(), [](const char*) { return loom::Span<uint8_t>(); });
	if (Fails(Recipe.status()) || (bSeedLock && Fails(Recipe->set_seed(static_cast<uint64_t>(Seed))))) return;
	LoomWorldOptions Options = loom::default_options(LOOM_SPACE_UNREAL);
	Options.threads = 1;
	const auto Library = loom::World::create(*Recipe, Options);
	if (Fails(Library.status())) return;
	const auto Chunk = Library->dungeon_chunk();
	if (Fails(Chunk.status())) return;
	Remove();
	const LoomDungeon Grid = *Library->dungeon();
	Seed = static_cast<int64>(Grid.seed);
	Cells = TArray<uint8>(Grid.cells, static_cast<int32>(Grid.columns * Grid.rows));
	Start = Loom::ToVector(Grid.start);
	Exit = Loom::ToVector(Grid.exit);
	FLoomDungeonScene Scene(*this, *Library, Mesh);
	Chunk->add_to(Scene);
}

void ALoomDungeon::Remove()
{
	Modify(true);
	for (UPrimitiveComponent* Part : Parts)
	{
		if (IsValid(Part)) Part->DestroyComponent(false);
	}
	for (AActor* Actor : Loot)
	{
		if (IsValid(Actor)) Actor->Destroy(false, true);
	}
	Parts.Reset();
	Loot.Reset();
	Cells.Reset();
}

void ALoomDungeon::BeginPlay()
{
	if (bGenerateOnBeginPlay) Generate();
	Super::BeginPlay();
}

void ALoomDungeon::Destroyed()
{
	Remove();
	Super::Destroyed();
}
