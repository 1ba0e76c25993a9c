#pragma once

#include "CoreMinimal.h"
#include "GameFramework/Actor.h"
#include "LoomRecipe.h"
#include "LoomWorld.generated.h"

struct LoomEdit;
class FLoomRuntime;
struct FLoomKeptEdits;
class UMaterialInterface;
class USceneComponent;

/** One of the recipe's parameters. */
USTRUCT(BlueprintType)
struct WORLDLOOM_API FLoomParameter
{
	GENERATED_BODY()

	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom")
	FString Name;

	UPROPERTY(EditAnywhere, BlueprintReadOnly, Category = "Worldloom")
	double Value = 0;

	/** While the value equals this, it follows the recipe. */
	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom")
	double Default = 0;

	/** What it does, and its range. */
	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, NotReplicated, Category = "Worldloom")
	FString Description;
};

/** The ground at a place, in world space. */
USTRUCT(BlueprintType)
struct WORLDLOOM_API FLoomSurface
{
	GENERATED_BODY()

	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom")
	FVector Place = FVector::ZeroVector;

	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom")
	FVector Normal = FVector::UpVector;

	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom")
	FName Biome;

	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom")
	FName Material;

	/** How far the sea, a lake or a river stands above Place. 0 on dry ground. */
	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom")
	double WaterDepth = 0;

	/** A river's velocity. */
	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom")
	FVector Flow = FVector::ZeroVector;
};

UENUM(BlueprintType)
enum class ELoomFeatureKind : uint8
{
	Unknown,
	River,
	Lake,
	Road,
	Building,
	Village,
	Cave
};

/** An open line or a closed ring, in world space. */
USTRUCT(BlueprintType)
struct WORLDLOOM_API FLoomLine
{
	GENERATED_BODY()

	/** A ring ends with its first point again. */
	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom")
	TArray<FVector> Points;
};

/** Something in the world, in world space. */
USTRUCT(BlueprintType)
struct WORLDLOOM_API FLoomFeature
{
	GENERATED_BODY()

	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom")
	ELoomFeatureKind Kind = ELoomFeatureKind::Unknown;

	/** A river's or a road's middle line, a village's middle, or a cave's way to its deepest loot. A lake or a building has its outer ring, and then its islands or courtyards. */
	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom")
	TArray<FLoomLine> Lines;

	/** That of a road or a village, or the greatest of a river. */
	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom")
	double WidthInMetres = 0;
};

/** One placed asset. */
USTRUCT(BlueprintType)
struct WORLDLOOM_API FLoomInstance
{
	GENERATED_BODY()

	/** The same in every run and on every machine. */
	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom")
	int64 Id = 0;

	/** As in the recipe. */
	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom")
	FString AssetName;

	/** In world space. */
	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom")
	FTransform Transform;
};

/** An actor that stands for an instance. */
USTRUCT(BlueprintType)
struct WORLDLOOM_API FLoomSpawnedActor
{
	GENERATED_BODY()

	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom")
	TObjectPtr<AActor> Actor;

	/** The same in every run and on every machine. */
	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom")
	int64 InstanceId = 0;

	/** As in the recipe. */
	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom")
	FString AssetName;
};

/** A square of terrain. */
USTRUCT(BlueprintType)
struct WORLDLOOM_API FLoomChunk
{
	GENERATED_BODY()

	/** In world space. */
	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom")
	FBox Bounds = FBox(ForceInit);

	/** 0 is full detail, and each level is twice as wide as the last. */
	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom")
	int32 Level = 0;
};

/** The disc of ground that an edit changes. */
USTRUCT(BlueprintType)
struct WORLDLOOM_API FLoomBrush
{
	GENERATED_BODY()

	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom")
	FVector Center = FVector::ZeroVector;

	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom")
	double RadiusInMetres = 4;

	/** The share of the radius that gets the full effect. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom")
	double Hardness = 0.5;

	/** The share of the effect that is applied. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom")
	double Strength = 1;
};

UENUM(BlueprintType)
enum class ELoomLoadMode : uint8
{
	/** The world takes on the save's recipe, seed, parameters and markers. */
	World,
	/** A save of another world is refused. */
	IfSame,
	/** The edits go onto the world as it is, as after an update of the recipe. */
	EditsOnly
};

DECLARE_DYNAMIC_MULTICAST_DELEGATE(FLoomSettledEvent);
DECLARE_DYNAMIC_MULTICAST_DELEGATE_OneParam(FLoomChunkEvent, const FLoomChunk&, Chunk);
DECLARE_DYNAMIC_MULTICAST_DELEGATE_OneParam(FLoomActorEvent, AActor*, Actor);
DECLARE_DYNAMIC_MULTICAST_DELEGATE_OneParam(FLoomSpawnEvent, const FLoomSpawnedActor&, Spawned);
DECLARE_DYNAMIC_MULTICAST_DELEGATE_OneParam(FLoomErrorEvent, const FString&, Message);

/**
 * An endless world, streamed around every player and Loom Observer. It works with no settings.
 * All generation runs on its own threads. It may be moved, turned about Z and scaled evenly.
 */
UCLASS()
class WORLDLOOM_API ALoomWorld : public AActor
{
	GENERATED_BODY()

public:
	ALoomWorld();

	/** Without one, or if it has no text, the preset is used. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Replicated, Category = "Worldloom")
	TObjectPtr<ULoomRecipe> Recipe;

	/** default, hills, six-biomes, island, runner or dungeon. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Replicated, Category = "Worldloom")
	FString Preset = TEXT("default");

	/** Selects one of the recipe's worlds. At -1 the recipe's own seed is used. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Replicated, Category = "Worldloom")
	int64 Seed = -1;

	/** The list follows the recipe. */
	UPROPERTY(EditAnywhere, EditFixedSize, BlueprintReadOnly, Replicated, Category = "Worldloom", meta = (TitleProperty = "Name"))
	TArray<FLoomParameter> Parameters;

	/** Switches every batch to its mesh for that season. Nothing is generated again. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Replicated, Category = "Worldloom")
	ELoomSeason Season = ELoomSeason::Summer;

	/** Streams around every player: the view of local ones, and collision for all. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Streaming")
	bool bFollowPlayers = true;

	/** Stops a player's pawn while there is no collision under it, and then stands it on the ground. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Streaming")
	bool bHoldPlayers = true;

	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Streaming", meta = (ClampMin = 0, Units = "m"))
	double ViewDistanceInMetres = 4000;

	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Streaming", meta = (ClampMin = 0, Units = "m"))
	double ColliderRangeInMetres = 48;

	/** How far from a remote player a server spawns the assets that are actors. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Streaming", meta = (ClampMin = 0, Units = "m"))
	double ActorDistanceInMetres = 150;

	/** The game thread's time for streaming in each frame. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Streaming", meta = (ClampMin = 0.1, Units = "ms"))
	double FrameBudget = 2;

	/** How far full detail reaches. The number of triangles grows with its square. A change starts afresh. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Streaming", meta = (ClampMin = 0.5, ClampMax = 8))
	float LodFactor = 1.5f;

	/** Worker threads. At 0, one core is left to the game. A change starts afresh. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Streaming", meta = (ClampMin = 0, ClampMax = 256))
	int32 Threads = 0;

	/** A folder under Saved that keeps climate, erosion and rivers for later runs. Empty for none. A change starts afresh. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Streaming")
	FString CacheFolder;

	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Streaming", meta = (ClampMin = 16))
	int32 CacheMebibytes = 512;

	/** Of the ground and of solid assets. It must answer queries. A change starts afresh, as for the materials. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Streaming")
	FName CollisionProfile = FName(TEXT("BlockAll"));

	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Materials")
	TObjectPtr<UMaterialInterface> TerrainMaterial;

	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Materials")
	TObjectPtr<UMaterialInterface> WaterMaterial;

	/** For the built-in meshes. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Materials")
	TObjectPtr<UMaterialInterface> AssetMaterial;

	/** For walls, foundations and bridges. Their UVs are metres. Without one, Asset Material is used. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Materials")
	TObjectPtr<UMaterialInterface> WallMaterial;

	/** For roofs. Their UVs are metres, with U along the eaves. Without one, Asset Material is used. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Materials")
	TObjectPtr<UMaterialInterface> RoofMaterial;

	/** For asphalt. Its U runs from 0 to 1 across a road. Without one, Asset Material is used. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Materials")
	TObjectPtr<UMaterialInterface> RoadMaterial;

	/** For the rock of caves. Their UVs are only X and Y, so use a triplanar one. Without one, Asset Material is used. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Materials")
	TObjectPtr<UMaterialInterface> CaveMaterial;

	/** Shows the world around the editor's viewports. What it shows is never saved. */
	UPROPERTY(EditAnywhere, Category = "Worldloom|Editor")
	bool bPreview = true;

	/** The middle of the square that Bake covers, from this actor. */
	UPROPERTY(EditAnywhere, Category = "Worldloom|Editor", meta = (MakeEditWidget = true))
	FVector BakeCenter = FVector::ZeroVector;

	UPROPERTY(EditAnywhere, Category = "Worldloom|Editor", meta = (ClampMin = 1, Units = "m"))
	double BakeSizeInMetres = 512;

	/** Where Bake puts its static meshes. */
	UPROPERTY(EditAnywhere, Category = "Worldloom|Editor")
	FString BakeFolder = TEXT("/Game/Worldloom/Baked");

	/** Fires each time that all around every observer has arrived, is spawned, and has its collision cooked. */
	UPROPERTY(BlueprintAssignable, Category = "Worldloom")
	FLoomSettledEvent OnSettled;

	/** A terrain chunk has appeared. */
	UPROPERTY(BlueprintAssignable, Category = "Worldloom")
	FLoomChunkEvent OnChunkAdded;

	/** A terrain chunk has gone, also when finer or coarser ones replace it. */
	UPROPERTY(BlueprintAssignable, Category = "Worldloom")
	FLoomChunkEvent OnChunkRemoved;

	/** A held actor stands on the ground and moves again. */
	UPROPERTY(BlueprintAssignable, Category = "Worldloom")
	FLoomActorEvent OnActorReleased;

	/** An asset that is an actor has been spawned. */
	UPROPERTY(BlueprintAssignable, Category = "Worldloom")
	FLoomSpawnEvent OnActorSpawned;

	/** The message is in the log too. */
	UPROPERTY(BlueprintAssignable, Category = "Worldloom")
	FLoomErrorEvent OnError;

	/** Starts afresh. The edits stay. */
	UFUNCTION(CallInEditor, BlueprintCallable, Category = "Worldloom")
	void Generate();

	/** Removes all that was generated and stops the threads, until Generate. Queries go on working. */
	UFUNCTION(CallInEditor, BlueprintCallable, Category = "Worldloom")
	void Clear();

#if WITH_EDITOR
	/** Makes static meshes of an area, and an actor that shows them. They need no plugin. */
	UFUNCTION(CallInEditor, Category = "Worldloom")
	void Bake();
#endif

	/** Returns false if the recipe has no such parameter. Call it on the server to reach every client. */
	UFUNCTION(BlueprintCallable, Category = "Worldloom")
	bool SetParameter(const FString& ParameterName, double NewValue);

	/** The world-space Z of the ground under or over a place. Queries work anywhere, loaded or not. */
	UFUNCTION(BlueprintPure, Category = "Worldloom|Queries")
	double GetHeightAt(FVector Place);

	UFUNCTION(BlueprintPure, Category = "Worldloom|Queries")
	FVector GetNormalAt(FVector Place);

	UFUNCTION(BlueprintPure, Category = "Worldloom|Queries")
	FName GetBiomeAt(FVector Place);

	UFUNCTION(BlueprintPure, Category = "Worldloom|Queries")
	FName GetMaterialAt(FVector Place);

	/** Any name that a field of the recipe can use, in the recipe's own units. */
	UFUNCTION(BlueprintPure, Category = "Worldloom|Queries")
	double GetFieldAt(const FString& FieldName, FVector Place);

	/** Far cheaper per place than single queries. After an error it is empty. */
	UFUNCTION(BlueprintCallable, Category = "Worldloom|Queries")
	TArray<FLoomSurface> GetSurfacesAt(const TArray<FVector>& Places);

	/** Finds dry, gentle, clear ground within so many metres of a place. */
	UFUNCTION(BlueprintCallable, Category = "Worldloom|Queries")
	bool FindSpawn(FVector Place, double RadiusInMetres, FVector& Found);

	/** Finds the middle of the nearest village within so many metres of a place. */
	UFUNCTION(BlueprintCallable, Category = "Worldloom|Queries")
	bool FindNearestVillage(FVector Place, double RadiusInMetres, FVector& Found);

	/** Finds the nearest entrance to a cave within so many metres of a place. */
	UFUNCTION(BlueprintCallable, Category = "Worldloom|Queries")
	bool FindNearestCave(FVector Place, double RadiusInMetres, FVector& Found);

	/** Finds the floor under a place, if that place is in a cave. */
	UFUNCTION(BlueprintCallable, Category = "Worldloom|Queries")
	bool FindCaveFloor(FVector Place, FVector& Found);

	/** The rivers, lakes, roads, buildings, villages and caves that touch a square around a place. */
	UFUNCTION(BlueprintCallable, Category = "Worldloom|Queries")
	TArray<FLoomFeature> GetFeaturesAround(FVector Place, double SizeInMetres);

	/** Whether there is cooked collision within a radius of a place. For a radius of over 32 chunks it is false. */
	UFUNCTION(BlueprintPure, Category = "Worldloom|Queries")
	bool IsReadyAt(FVector Place, double RadiusInMetres = 4);

	/** What On Settled announces. */
	UFUNCTION(BlueprintPure, Category = "Worldloom|Queries")
	bool IsSettled();

	/** Like every edit, it returns whether it was accepted, and On Settled follows when it has arrived. */
	UFUNCTION(BlueprintCallable, Category = "Worldloom|Edits")
	bool RaiseGround(const FLoomBrush& Brush, double HeightInMetres);

	UFUNCTION(BlueprintCallable, Category = "Worldloom|Edits")
	bool LowerGround(const FLoomBrush& Brush, double HeightInMetres);

	/** Brings the ground to the height of the brush's centre. */
	UFUNCTION(BlueprintCallable, Category = "Worldloom|Edits")
	bool FlattenGround(const FLoomBrush& Brush);

	UFUNCTION(BlueprintCallable, Category = "Worldloom|Edits")
	bool SmoothGround(const FLoomBrush& Brush);

	UFUNCTION(BlueprintCallable, Category = "Worldloom|Edits")
	bool PaintGround(const FLoomBrush& Brush, const FString& MaterialName);

	/** Finds the instance nearest to a place, such as a hit's Impact Point. Solid ones count with their colliders, others with their bounds. */
	UFUNCTION(BlueprintCallable, Category = "Worldloom|Edits")
	bool FindInstance(FVector Place, FLoomInstance& Found, double RadiusInMetres = 0.5, bool bWithDetail = false);

	/** The instance must stand within 8 m of Place. */
	UFUNCTION(BlueprintCallable, Category = "Worldloom|Edits")
	bool RemoveInstance(int64 InstanceId, FVector Place);

	/** It keeps its id and its size. */
	UFUNCTION(BlueprintCallable, Category = "Worldloom|Edits")
	bool MoveInstance(int64 InstanceId, FVector Place, const FTransform& Destination);

	/** The scale must be even. */
	UFUNCTION(BlueprintCallable, Category = "Worldloom|Edits")
	bool AddInstance(const FString& AssetName, const FTransform& Destination, int64& InstanceId);

	/** Returns whether there was an edit to take back. It reaches back up to 1,000. */
	UFUNCTION(BlueprintCallable, Category = "Worldloom|Edits")
	bool UndoEdit();

	/** Brings back the generated world. This can be undone. */
	UFUNCTION(BlueprintCallable, Category = "Worldloom|Edits")
	void ClearEdits();

	/** The edits, with the recipe, the seed, the parameters and the markers, as checksummed bytes. */
	UFUNCTION(BlueprintCallable, Category = "Worldloom|Edits")
	TArray<uint8> SaveEdits();

	/** Replaces the edits. After an error, which On Error names, nothing has changed. */
	UFUNCTION(BlueprintCallable, Category = "Worldloom|Edits")
	bool LoadEdits(const TArray<uint8>& Save, ELoomLoadMode Mode);

	/** The path starts from Saved. A crash at any moment leaves the old file or the new one, whole. */
	UFUNCTION(BlueprintCallable, Category = "Worldloom|Edits")
	bool SaveEditsToFile(const FString& Path);

	/** If there is no such file, as in a new game, it quietly returns false. */
	UFUNCTION(BlueprintCallable, Category = "Worldloom|Edits")
	bool LoadEditsFromFile(const FString& Path, ELoomLoadMode Mode);

	virtual void Tick(float DeltaSeconds) override;
	virtual bool ShouldTickIfViewportsOnly() const override { return true; }
	virtual void OnConstruction(const FTransform& Transform) override;
	virtual void Destroyed() override;
	virtual void BeginDestroy() override;
	virtual void GetLifetimeReplicatedProps(TArray<FLifetimeProperty>& OutLifetimeProps) const override;

protected:
	virtual void BeginPlay() override;
	virtual void EndPlay(const EEndPlayReason::Type EndPlayReason) override;

private:
	friend class FLoomRuntime;

	/** The runtime, in line with the properties. Null once play has ended. */
	TSharedPtr<FLoomRuntime> Prepare();
	FLoomSurface GetSurfaceAt(const FVector& Place);
	/** `Make` describes the edit, or returns false. */
	bool Edit(TFunctionRef<bool(FLoomRuntime&, LoomEdit&)> Make, int64* AddedId = nullptr);
	void FindDefaultMaterials();
	/** Safe to repeat. */
	void Shutdown();

	/** The parent of all that is generated. A runner's strip slides with it. */
	UPROPERTY()
	TObjectPtr<USceneComponent> Anchor;

	TSharedPtr<FLoomRuntime> Runtime;
	/** The last runtime's edits, for the next. */
	TSharedPtr<FLoomKeptEdits> KeptEdits;
	bool bIsCleared = false;
	bool bHasEnded = false;
};
