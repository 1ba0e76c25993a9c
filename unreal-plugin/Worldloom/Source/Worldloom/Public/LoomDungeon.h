#pragma once

#include "CoreMinimal.h"
#include "GameFramework/Actor.h"
#include "Templates/SubclassOf.h"
#include "LoomDungeon.generated.h"

class UMaterialInterface;
class UPrimitiveComponent;
class UStaticMesh;

UENUM(BlueprintType)
enum class ELoomDungeonMethod : uint8
{
	Automaton,
	Walk,
	Noise
};

UENUM(BlueprintType)
enum class ELoomDungeonOutput : uint8
{
	Instances,
	Blocks,
	Smooth
};

/**
 * One dungeon on a grid of cells, with corridors, rooms and loot. The middle of its floor is at the actor.
 * Its settings are those of a recipe's dungeon table. What Generate makes is saved with the level.
 */
UCLASS()
class WORLDLOOM_API ALoomDungeon : public AActor
{
	GENERATED_BODY()

public:
	ALoomDungeon();

	/** Selects one dungeon of all that the settings allow. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom")
	int64 Seed = 1;

	/** If false, Generate draws a seed and writes it to Seed. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom")
	bool bSeedLock = true;

	/** Replaces any dungeon that was saved with the level. For a network game, lock the seed. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom")
	bool bGenerateOnBeginPlay = false;

	/** The cells along X and Y. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Grid")
	FIntPoint GridSize = FIntPoint(150, 150);

	/** The size of a cell along X and Y. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Grid")
	FVector2D SpacingInMetres = FVector2D(2, 2);

	/** Of the rock. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Grid", meta = (Units = "m"))
	double HeightInMetres = 5;

	/** A cellular automaton, a drunkard's walk, or layered noise. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Caverns")
	ELoomDungeonMethod Method = ELoomDungeonMethod::Automaton;

	/** The chance that the automaton starts a cell as rock. The other methods leave this share of rock. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Caverns", meta = (ClampMin = 0, ClampMax = 1))
	double Fill = 0.52;

	/** How often the automaton's rules are applied. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Caverns")
	int32 Iterations = 6;

	/** Rock with fewer than this of its 8 neighbours as rock becomes floor. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Caverns")
	int32 EmptyThreshold = 4;

	/** Floor with at least this many becomes rock. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Caverns")
	int32 FillThreshold = 5;

	/** The chance that the walk keeps its direction at a step. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Caverns")
	double Straightness = 0.4;

	/** Of the noise's first layer. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Caverns")
	double WavelengthInCells = 18;

	/** The number of the noise's layers. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Caverns")
	int32 Octaves = 3;

	/** Closes the border, and carves the shortest links that join all floor. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Caverns")
	bool bConnectFloor = true;

	/** The number of corridors. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Corridors")
	int32 Corridors = 10;

	/** The least and the greatest. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Corridors")
	FIntPoint CorridorLengthInCells = FIntPoint(10, 30);

	/** A diagonal corridor is a cell wider. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Corridors")
	int32 CorridorThicknessInCells = 2;

	/** Whether corridors may run along X or Y. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Corridors")
	bool bStraight = true;

	/** Whether they may run diagonally. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Corridors")
	bool bDiagonal = true;

	/** The number of rooms. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Rooms")
	int32 Rooms = 8;

	/** The least and the greatest length of a side. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Rooms")
	FIntPoint RoomSizeInCells = FIntPoint(6, 14);

	/** Whether the middle of each room has loot. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Rooms")
	bool bLoot = true;

	/** Above the floor. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Rooms", meta = (Units = "m"))
	double LootHeightInMetres = 0;

	/** Spawned in place of the built-in chest. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Rooms")
	TSubclassOf<AActor> LootActor;

	/** An instance for each cell of rock, one mesh of blocks, or a smooth mesh with a ceiling. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Look")
	ELoomDungeonOutput Output = ELoomDungeonOutput::Smooth;

	/** The mesh of the instances, in place of the engine's cube. It is stretched to fill its cell. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Look")
	TObjectPtr<UStaticMesh> CellMesh;

	/** Of the rock and the instances. Without one, meshes show their vertex colours. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom|Look")
	TObjectPtr<UMaterialInterface> Material;

	/** Row by row, with X along a row: 0 for floor, 1 for rock and 2 for loot. It is empty without a dungeon. */
	UPROPERTY(BlueprintReadOnly, Category = "Worldloom|Result")
	TArray<uint8> Cells;

	/** The middle of a room, from the actor. */
	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom|Result")
	FVector Start = FVector::ZeroVector;

	/** The middle of the room that is the longest walk from there. */
	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Category = "Worldloom|Result")
	FVector Exit = FVector::ZeroVector;

	/** What was wrong at the last Generate. It is in the log too. */
	UPROPERTY(VisibleAnywhere, BlueprintReadOnly, Transient, Category = "Worldloom|Result")
	FString Error;

	/** Makes the dungeon on the game thread, in place of the last. After an error the last stays. */
	UFUNCTION(CallInEditor, BlueprintCallable, Category = "Worldloom")
	void Generate();

	UFUNCTION(CallInEditor, BlueprintCallable, Category = "Worldloom")
	void Remove();

	virtual void Destroyed() override;

protected:
	virtual void BeginPlay() override;

private:
	friend class FLoomDungeonScene;

	FString GetRecipe(const UStaticMesh* Mesh) const;

	UPROPERTY()
	TArray<TObjectPtr<UPrimitiveComponent>> Parts;

	UPROPERTY()
	TArray<TObjectPtr<AActor>> Loot;
};
