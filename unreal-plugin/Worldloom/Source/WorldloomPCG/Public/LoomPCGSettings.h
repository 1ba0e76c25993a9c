#pragma once

#include "CoreMinimal.h"
#include "PCGSettings.h"
#include "LoomPCGSettings.generated.h"

/**
 * Puts points on the Loom World's ground, whether or not it is loaded there, with the attributes Biome and
 * Material. Points are projected. Any other input is covered with a grid within its bounds.
 */
UCLASS(BlueprintType, ClassGroup = (Procedural))
class WORLDLOOMPCG_API ULoomSurfaceSettings : public UPCGSettings
{
	GENERATED_BODY()

public:
	/** Between the points of the grid. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Settings", meta = (PCG_Overridable, ClampMin = 1, Units = "cm"))
	double Spacing = 400;

	/** Tilts each point with the ground. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Settings", meta = (PCG_Overridable))
	bool bAlign = true;

#if WITH_EDITOR
	virtual FName GetDefaultNodeName() const override { return FName(TEXT("LoomSurface")); }
	virtual FText GetDefaultNodeTitle() const override { return NSLOCTEXT("Worldloom", "Surface", "Worldloom Surface"); }
	virtual EPCGSettingsType GetType() const override { return EPCGSettingsType::Spatial; }
#endif

protected:
	virtual TArray<FPCGPinProperties> InputPinProperties() const override;
	virtual TArray<FPCGPinProperties> OutputPinProperties() const override;
	virtual FPCGElementPtr CreateElement() const override;
};

/** Sends each point to the pin of the Loom World's biome at its place, or to Other. */
UCLASS(BlueprintType, ClassGroup = (Procedural))
class WORLDLOOMPCG_API ULoomSplitByBiomeSettings : public UPCGSettings
{
	GENERATED_BODY()

public:
	ULoomSplitByBiomeSettings();

	/** A pin for each. It starts with the biomes of the default preset. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Settings")
	TArray<FName> Biomes;

#if WITH_EDITOR
	virtual FName GetDefaultNodeName() const override { return FName(TEXT("LoomSplitByBiome")); }
	virtual FText GetDefaultNodeTitle() const override { return NSLOCTEXT("Worldloom", "Split", "Worldloom Split By Biome"); }
	virtual EPCGSettingsType GetType() const override { return EPCGSettingsType::Spatial; }
#endif

protected:
	virtual TArray<FPCGPinProperties> InputPinProperties() const override;
	virtual TArray<FPCGPinProperties> OutputPinProperties() const override;
	virtual FPCGElementPtr CreateElement() const override;

private:
	friend class FLoomSplitByBiomeElement;

	/** The biomes, each once, and then Other. */
	TArray<FName> GetPinLabels() const;
};
