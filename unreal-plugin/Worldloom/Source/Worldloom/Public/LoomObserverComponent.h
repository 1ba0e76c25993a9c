#pragma once

#include "CoreMinimal.h"
#include "Components/SceneComponent.h"
#include "LoomObserverComponent.generated.h"

/** Makes every Loom World stream around it. Players need none: use it for AI, vehicles and teleport targets. */
UCLASS(ClassGroup = (Worldloom), meta = (BlueprintSpawnableComponent))
class WORLDLOOM_API ULoomObserverComponent : public USceneComponent
{
	GENERATED_BODY()

public:
	/** How far around it the world is drawn. At 0 it asks for collision only. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom", meta = (ClampMin = 0, Units = "m"))
	double ViewDistanceInMetres = 0;

	/** How far around it there is collision. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom", meta = (ClampMin = 0, Units = "m"))
	double ColliderRangeInMetres = 48;

	/** Stops its actor while there is no collision under it, and then stands it on the ground. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Worldloom")
	bool bHoldOwner = true;

protected:
	virtual void OnRegister() override;
	virtual void OnUnregister() override;

private:
	friend class FLoomRuntime;

	/** Those of every world. */
	static const TArray<ULoomObserverComponent*>& GetRegistered();
};
