// What the scenarios share: a level with a Loom World and a player, and a main loop.
#pragma once

#include "Components/HierarchicalInstancedStaticMeshComponent.h"
#include "LoomWorld.h"

#define EXPECT(Holds) RULE(Holds, #Holds)

// Registers a function that `main` runs.
#define SCENARIO(Name)                               \
    static void Name();                              \
    static const FScenario Name##Entry(#Name, Name); \
    static void Name()

struct FScenario {
    static inline std::vector<std::pair<const char*, void (*)()>> All;
    FScenario(const char* Name, void (*Run)()) { All.emplace_back(Name, Run); }
};

using UBatch = UHierarchicalInstancedStaticMeshComponent;

template <class T>
T* AddContent(const TCHAR* Path, T* Object) {
    return Object->StrongReferences++, Double::Content[Path] = Object, Object;
}

inline void ExpectComplaint(const TCHAR* Words) {
    const std::lock_guard Lock(Double::LogLock);
    const int32 Found = Double::Complaints.IndexOfByPredicate([&](const FString& Message) { return Message.Contains(Words); });
    RULE(Found != INDEX_NONE, Double::Narrow(Words).c_str());
    Double::Complaints.RemoveAt(Found);
}

struct FLevel {
    UWorld* World;
    ALoomWorld* Loom;
    APawn* Pawn = nullptr;
    int Frames = 0;

    // Without a text it has the default preset.
    explicit FLevel(const TCHAR* Text, ENetMode Mode = NM_Standalone, EWorldType::Type Type = EWorldType::Game)
        : World(UWorld::CreateWorld(Type, false)) {
        World->NetMode = Mode;
        Loom = Spawn<ALoomWorld>(FVector::ZeroVector);
        if (Text) {
            Loom->Recipe = NewObject<ULoomRecipe>(Loom);
            Loom->Recipe->SetText(Text);
            Loom->ViewDistanceInMetres = 250;
        }
        if (Type != EWorldType::Game) return;
        auto* Player = Spawn<APlayerController>(FVector::ZeroVector);
        Player->Pawn = Pawn = Spawn<APawn>(FVector::ZeroVector);
        Player->bIsLocal = Mode != NM_DedicatedServer;
    }

    ~FLevel() {
        World->DestroyWorld(false, nullptr);
        Double::CollectGarbage();
    }

    template <class T>
    T* Spawn(const FVector& Place) const {
        return World->SpawnActor<T>(T::StaticClass(), FTransform(Place), {});
    }

    void MovePawn(const FVector& Place) const { Pawn->SetActorLocation(Place, false, nullptr, ETeleportType::TeleportPhysics); }

    void Frame() {
        for (const auto& Actor : World->AllOf<AActor>()) {
            if (Actor.IsValid() && Actor->PrimaryActorTick.bCanEverTick &&
                (World->IsGameWorld() || Actor->ShouldTickIfViewportsOnly()))
                Actor->Tick(1.0f / 60);
        }
        FTaskGraphInterface::Get().ProcessThreadUntilIdle(ENamedThreads::GameThread);
        if (++Frames % 64 == 0) Double::CollectGarbage();
        FPlatformProcess::Sleep(0.0005f);
    }

    void Until(const std::function<bool()>& IsDone) {
        for (const int Start = Frames; Frames < Start + 2 || !IsDone(); Frame()) RULE(Frames < Start + 60000, "it ends");
    }

    void Settle() {
        Until([this] { return Loom->IsSettled(); });
    }

    template <class T>
    std::vector<T*> Shown() const {
        std::vector<T*> Found = Loom->AllOf<T>();
        return std::erase_if(Found, [](const T* Component) { return !Component->bVisible; }), Found;
    }

    // In world space.
    std::vector<FTransform> Instances() const {
        std::vector<FTransform> All;
        for (const UBatch* Batch : Shown<UBatch>()) {
            for (const FTransform& Instance : Batch->Instances) All.push_back(Instance * Batch->GetComponentTransform());
        }
        return All;
    }

    // The height at which a ray from above meets collision, or NaN.
    double Ray(const FVector& Place) const {
        FHitResult Hit;
        return World->LineTraceSingleByChannel(Hit, {Place.X, Place.Y, 1e6}, {Place.X, Place.Y, -1e6}, ECC_Visibility, {})
                   ? Hit.ImpactPoint.Z
                   : NAN;
    }
};
