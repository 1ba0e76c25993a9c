#pragma once

#include "CoreMinimal.h"
#include "Components/SceneComponent.h"
#include "LoomMarkerComponent.generated.h"

UENUM(BlueprintType)
enum class ELoomMarkerRole : uint8
{
	/** Paints the target biome. */
	Biome,
	/** Keeps out the target rule, or every rule if there is no target. */
	Exclusion,
	/** Gives points to the target rule. */
	Scatter,
	/** Places the target asset with its children. */
	Asset,
	/** Only draws the target asset. */
	Custom,
	/** Builds a road along a spline. */
	Road,
	/** Builds a fence along a spline. */
	Fence,
	/** Builds a village at a point. */
	Village,
	/** Builds a building on the points of a spline. Its walls run straight between them. */
	Building
};

/**
 * Makes the spline or the box that it is attached to paint a biome, steer scatter, or be a road, a fence or a building.
 * Attached to anything else, it is a single point. Moving it regenerates only what it touches.
 */
UCLASS(ClassGroup = (Worldloom), meta = (BlueprintSpawnableComponent))
class WORLDLOOM_API ULoomMarkerComponent : public USceneComponent
{
	GENERATED_BODY()

public:
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom")
	bool bEnabled = true;

	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom")
	ELoomMarkerRole MarkerRole = ELoomMarkerRole::Exclusion;

	/** The name of a biome, a rule, an asset or a kind in the recipe. What is built needs none. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom")
	FString Target;

	/** Uses what a closed spline surrounds, and not the line itself. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom")
	bool bFill = true;

	/** The width of a line, times the spline's own Y scale at each place. A road has one width, or at 0 that of its kind. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom", meta = (ClampMin = 0, Units = "cm"))
	double Width = 400;

	/** How far to each side its border wanders and fades. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom", meta = (ClampMin = 0, Units = "cm"))
	double Blend = 100;

	/** How far above and below its origin it applies, so that biomes can stack. At 0 there is no limit. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom", meta = (ClampMin = 0, Units = "cm"))
	double VerticalExtent = 0;

	/** Where painted biomes overlap, the lowest number wins. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom")
	int32 Priority = 0;

	/** Puts instances, roads and buildings on the ground, whatever their own height. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom")
	bool bOnGround = true;

protected:
	virtual void OnRegister() override;
	virtual void OnUnregister() override;

private:
	friend class FLoomRuntime;

	/** Those of every world. */
	static const TArray<ULoomMarkerComponent*>& GetRegistered();
};
