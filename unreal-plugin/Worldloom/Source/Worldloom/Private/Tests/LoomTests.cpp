#include "CoreMinimal.h"
#include "Misc/AutomationTest.h"

#if WITH_AUTOMATION_TESTS

#include "CollisionQueryParams.h"
#include "Engine/Engine.h"
#include "Engine/HitResult.h"
#include "Engine/World.h"
#include "HAL/PlatformProcess.h"
#include "Async/TaskGraphInterfaces.h"
#include "LoomObserverComponent.h"
#include "LoomWorld.h"
#include "ProceduralMeshComponent.h"

/** A game world with a Loom World in it. */
struct FLoomTestLevel
{
	UWorld* Level = UWorld::CreateWorld(EWorldType::Game, false);
	ALoomWorld* Loom = nullptr;

	explicit FLoomTestLevel(const TCHAR* Text)
	{
		GEngine->CreateNewWorldContext(EWorldType::Game).SetCurrentWorld(Level);
		Loom = Level->SpawnActor<ALoomWorld>(ALoomWorld::StaticClass(), FTransform::Identity, FActorSpawnParameters());
		Loom->Recipe = NewObject<ULoomRecipe>(Loom, NAME_None, RF_Transient);
		Loom->Recipe->SetText(Text);
		auto* Observer = NewObject<ULoomObserverComponent>(Loom, NAME_None, RF_Transient);
		Observer->ViewDistanceInMetres = 200;
		Observer->RegisterComponent();
	}

	~FLoomTestLevel()
	{
		Loom->Destroy(false, false);
		GEngine->DestroyWorldContext(Level);
		Level->DestroyWorld(false, nullptr);
	}

	bool Settle() const
	{
		for (int32 Frame = 0; Frame < 6000 && (Frame == 0 || !Loom->IsSettled()); Frame++)
		{
			Loom->Tick(0.01f);
			// Cooks end in tasks on this thread.
			FTaskGraphInterface::Get().ProcessThreadUntilIdle(ENamedThreads::GameThread);
			FPlatformProcess::Sleep(0.005f);
		}
		return Loom->IsSettled();
	}
};

IMPLEMENT_SIMPLE_AUTOMATION_TEST(FLoomQueriesTest, "Worldloom.Queries", EAutomationTestFlags::EditorContext | EAutomationTestFlags::ProductFilter)

bool FLoomQueriesTest::RunTest(const FString&)
{
	const FLoomTestLevel Scene(TEXT("parameters.rise = { default = 0.5, min = 0, max = 1 }\nland.height = 'rise * x + 0.25 * z'"));
	TestTrue(TEXT("Heights are centimetres, and Y is the recipe's z"), FMath::Abs(Scene.Loom->GetHeightAt(FVector(1000, 400, 0)) - 600) < 0.01);
	TestTrue(TEXT("The normal leans away from the rise"), Scene.Loom->GetNormalAt(FVector::ZeroVector).X < -0.4);
	TestTrue(TEXT("The parameter exists"), Scene.Loom->SetParameter(TEXT("rise"), 0));
	TestTrue(TEXT("It counts at once"), FMath::Abs(Scene.Loom->GetHeightAt(FVector(1000, 400, 0)) - 100) < 0.01);
	return true;
}

IMPLEMENT_SIMPLE_AUTOMATION_TEST(FLoomStreamingTest, "Worldloom.Streaming", EAutomationTestFlags::EditorContext | EAutomationTestFlags::ProductFilter)

bool FLoomStreamingTest::RunTest(const FString&)
{
	const FLoomTestLevel Scene(TEXT("noise.n.wavelength = 90\nland.height = '20 * n'\nscatter.s.assets.bush = 1"));
	TestTrue(TEXT("It settles"), Scene.Settle());
	FCollisionQueryParams Params;
	Params.bTraceComplex = true;
	for (const FVector& Place : {FVector(130, 70, 0), FVector(-2050, 910, 0), FVector(1234, -3000, 0)})
	{
		FHitResult Hit;
		const bool bHit = Scene.Level->LineTraceSingleByChannel(Hit, Place + FVector(0, 0, 1e4), Place - FVector(0, 0, 1e4), ECC_Visibility, Params);
		TestTrue(TEXT("A ray from above meets the queried height"), bHit && FMath::Abs(Hit.ImpactPoint.Z - Scene.Loom->GetHeightAt(Place)) < 1);
	}
	Scene.Loom->Clear();
	Scene.Loom->Clear();
	TestTrue(TEXT("Clear leaves no mesh"), Scene.Loom->FindComponentByClass<UProceduralMeshComponent>() == nullptr);
	Scene.Loom->Generate();
	TestTrue(TEXT("It starts again"), Scene.Settle());
	return true;
}

#endif
