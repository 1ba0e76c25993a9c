// The actor's life: flights, changes, servers and every way to end.
#include "LoomObserverComponent.h"
#include "level.h"

static const TCHAR* const Hills =
    LR"(
    parameters.relief = { default = 30, min = 0, max = 90, description = "Höhe" }
    noise.n = { wavelength = 200, octaves = 2 }
    land.height = "relief * n + 40"
    scatter.s = { assets = { conifer = 1, bush = 1 }, spacing = 14, range = 150 })";

static bool Stands(const FLevel& Level) {
    const FVector Place = Level.Pawn->GetActorLocation();
    const double Above = Place.Z - Level.Loom->GetHeightAt(Place);
    return Level.Pawn->Movement->IsActive() && Above >= 90 && Above < 115;
}

SCENARIO(it_flies_over_the_default_world_with_no_settings) {
    FLevel Level(nullptr);
    int Settled = 0, Chunks = 0;
    Level.Loom->OnSettled.Listeners.push_back([&] { Settled++; });
    Level.Loom->OnChunkAdded.Listeners.push_back(
        [&](const FLoomChunk& Chunk) { Chunks++, EXPECT(Chunk.Bounds.GetExtent().X == 6400 << Chunk.Level); });
    Level.Loom->OnChunkRemoved.Listeners.push_back([&](const FLoomChunk&) { Chunks--; });
    Level.Loom->FrameBudget = 20;
    Level.Settle();
    EXPECT(Settled == 1 && Chunks > 50 && Stands(Level) && Level.Instances().size() > 20000);
    for (int Step = 1; Step <= 300; Step++, Level.Frame()) {
        const FVector Place(150.0 * Step, 200.0 * Step, 0);
        Level.MovePawn(Place + FVector(0, 0, Level.Loom->GetHeightAt(Place) + 12000));
    }
    Level.Settle();
    const FVector End = Level.Pawn->GetActorLocation();
    EXPECT(Settled >= 2 && Level.Ray(End) >= Level.Loom->GetHeightAt(End) - 0.1 && std::isnan(Level.Ray(FVector::ZeroVector)));
    int Reused = 0, Terrain = 0;
    for (const UProceduralMeshComponent* Mesh : Level.Shown<UProceduralMeshComponent>()) {
        Reused += Mesh->Creations > 1, Terrain += Mesh->Section.Positions.Num() == 65 * 65;
        EXPECT(Mesh->Material && !Mesh->bCollides && !Mesh->bCanEverAffectNavigation);
    }
    EXPECT(Reused > 10 && Terrain == Chunks);
    for (const UActorComponent* Component : Level.Loom->AllOf<UPrimitiveComponent>()) {
        EXPECT(Component->ObjectFlags == (RF_Transient | RF_DuplicateTransient | RF_TextExportTransient));
    }
}

SCENARIO(readiness_and_pawns_wait_for_cooked_collision) {
    const TGuardValue<int> Slow(UProceduralMeshComponent::CookFrames, 400);
    FLevel Level(Hills);
    int Released = 0;
    Level.Loom->OnSettled.Listeners.push_back(
        [&] { EXPECT(!std::isnan(Level.Ray(Level.Pawn->GetActorLocation() + FVector(4000, -4000, 0)))); });
    Level.Loom->OnActorReleased.Listeners.push_back(
        [&](AActor* Actor) { Released++, EXPECT(!std::isnan(Level.Ray(Actor->GetActorLocation()))); });
    Level.Frame();
    EXPECT(!Level.Pawn->Movement->IsActive());
    Level.Settle();
    EXPECT(Level.Frames > 400 && Released == 1 && Stands(Level));
    EXPECT(Level.Loom->IsReadyAt({}) && Level.Loom->IsReadyAt({}, 40) && !Level.Loom->IsReadyAt({}, 1000));
    for (const UProceduralMeshComponent* Mesh : Level.Loom->AllOf<UProceduralMeshComponent>())
        EXPECT(Mesh->bIsInNavigation == Mesh->bCollides);

    auto* Capsule = Cast<UPrimitiveComponent>(Level.Pawn->GetRootComponent());
    Capsule->SetSimulatePhysics(true);
    Level.MovePawn({3e7, -2e7, -5000});
    Level.Frame();
    EXPECT(!Level.Pawn->Movement->IsActive() && !Capsule->bSimulates);
    Level.Settle();
    EXPECT(Released == 2 && Stands(Level) && Capsule->bSimulates);
}

SCENARIO(a_new_recipe_ends_in_the_scene_that_it_gives_afresh) {
    const auto Fingerprint = [](FLevel& Level) {
        std::multiset<double> Heights;
        Level.Settle();
        for (const FTransform& Instance : Level.Instances()) Heights.insert(Instance.GetLocation().Z);
        return Heights.insert(Level.Ray({700, 900, 0})), Heights;
    };
    FLevel Level(Hills), Fresh(Hills);
    const auto Before = Fingerprint(Level);
    EXPECT(Level.Loom->Parameters.Num() == 1 && Level.Loom->Parameters[0].Description == L"Höhe (0 to 90)");
    for (FLevel* Each : {&Level, &Fresh}) {
        Each->Loom->Seed = 9;
        EXPECT(Each->Loom->SetParameter(L"relief", 12) && !Each->Loom->SetParameter(L"Relief", 1));
    }
    EXPECT(Fingerprint(Level) == Fingerprint(Fresh) && Fingerprint(Level) != Before);

    int Errors = 0;
    Level.Loom->OnError.Listeners.push_back([&](const FString&) { Errors++; });
    Level.Loom->Recipe->SetText(L"[land]\nheight = 'nn'");
    EXPECT(Fingerprint(Level) == Fingerprint(Fresh) && Errors == 1);
    ExpectComplaint(L":2:11: unknown name `nn`");
    Level.Loom->Recipe->SetText(FString(Hills) + L"\nassets.aspen.shape = 'broadleaf'");
    EXPECT(Fingerprint(Level) == Fingerprint(Fresh) && Level.Loom->Parameters[0].Value == 12);
}

SCENARIO(a_dedicated_server_has_its_clients_collision_and_no_meshes) {
    FLevel Server(Hills, NM_DedicatedServer), Client(Hills, NM_Client);
    Server.Loom->Seed = 77;
    Server.Loom->SetParameter(L"relief", 50);
    TArray<FLifetimeProperty> Replicated;
    Server.Loom->GetLifetimeReplicatedProps(Replicated);
    EXPECT(Server.Loom->GetIsReplicated() && Server.Loom->bAlwaysRelevant && Replicated.Contains("Seed") &&
           Replicated.Contains("Parameters"));
    Client.Settle();
    Client.Loom->Seed = Server.Loom->Seed, Client.Loom->Parameters = Server.Loom->Parameters;
    Client.Settle(), Server.Settle();
    EXPECT(Server.Shown<UPrimitiveComponent>().empty() && Server.Loom->AllOf<UBatch>().empty() && Stands(Server));
    int Trunks = 0;
    for (const FTransform& Instance : Client.Instances()) {
        const FVector At = Instance.GetLocation();
        if (std::abs(At.X) > 4000 || std::abs(At.Y) > 4000) continue;
        Trunks += Server.Ray(At) > At.Z + 500;
        EXPECT(Server.Ray(At) == Client.Ray(At));
    }
    EXPECT(Trunks > 3);

    APawn* Guard = Server.Spawn<APawn>({9e5, 0, 0});
    NewObject<ULoomObserverComponent>(Guard)->SetupAttachment(Guard->GetRootComponent(), NAME_None);
    Guard->FindComponentByClass<ULoomObserverComponent>()->RegisterComponent();
    Server.Settle();
    EXPECT(std::abs(Guard->GetActorLocation().Z - Server.Ray({9e5, 0, 0}) - 100) < 15);
    Guard->Destroy(false, false);
    Server.Until([&] { return std::isnan(Server.Ray({9e5, 0, 0})); });
}

SCENARIO(a_runner_updates_its_sections_in_place) {
    FLevel Level(nullptr);
    Level.Loom->Preset = L"runner";
    Level.Loom->SetParameter(L"speed", 0);
    Level.Settle();
    const auto Sections = Level.Shown<UProceduralMeshComponent>();
    Level.Loom->SetParameter(L"speed", 200);
    Level.Until([&] { return Level.Loom->GetFieldAt(L"z", FVector::ZeroVector) < -1200; });
    Level.Loom->SetParameter(L"speed", 0);
    Level.Settle();
    EXPECT(Sections.size() == 14 && Level.Shown<UProceduralMeshComponent>() == Sections);
    for (const UProceduralMeshComponent* Section : Sections) EXPECT(Section->Updates > 0 && Section->Creations == 1);
    EXPECT(std::abs(Level.Ray({310, -60000, 0}) - Level.Loom->GetHeightAt({310, -60000, 0})) < 0.1);
}

SCENARIO(it_can_end_in_any_way_in_mid_generation) {
    const std::function<void(FLevel&)> Endings[] = {
        [](FLevel& Level) { Level.Loom->Destroy(false, false); },
        [](FLevel& Level) {
            Level.Loom->RouteEndPlay(EEndPlayReason::Quit);
            EXPECT(Level.Loom->AllOf<UPrimitiveComponent>().empty() && Level.Pawn->Movement->IsActive() &&
                   Level.Loom->GetHeightAt({}) == 0);
            Level.Loom->DispatchBeginPlay();
            Level.Until([&] { return !Level.Shown<UBatch>().empty(); });
            Level.Loom->RouteEndPlay(EEndPlayReason::Quit);
            Level.Loom->Destroy(false, false);
        },
        [](FLevel&) {},
        [](FLevel& Level) {
            const TWeakObjectPtr<ALoomWorld> Loom(Level.Loom);
            Level.Loom->OnChunkAdded.Listeners.push_back(
                [&](const FLoomChunk&) { Level.Loom->Clear(), Level.Loom->Destroy(false, false); });
            Level.Until([&] { return !Loom.IsValid(); });
        },
    };
    for (const auto& End : Endings) {
        FLevel Level(nullptr);
        Level.Until([&] { return Level.Shown<UProceduralMeshComponent>().size() > 3; });
        EXPECT(!Level.Loom->IsSettled());
        End(Level);
    }
}
