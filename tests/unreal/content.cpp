// The project's side: mapped assets, markers, files, the editor's buttons and PCG.
#include "LoomMarkerComponent.h"
#include "LoomPCGSettings.h"
#include "level.h"

static const TCHAR* const Village =
    LR"(
    biomes = { plain = {}, wood = {} }
    classifiers.all = { kind = "split", by = "x", threshold = 5000, blend = 0, below = "plain", above = "wood" }
    assets.chest = { actor = true }
    assets.lamp = { render = { material = "brass", cast_shadow = false, quality = "high", cull_distance = [10, 60], animation_distance = 7 } }
    scatter.chests = { assets = { chest = 1 }, spacing = 30, range = 100 }
    scatter.lamps = { assets = { lamp = 1 }, spacing = 5, range = 100 }
    scatter.trees = { assets = { broadleaf = 1 }, biomes = ["wood"], range = 200 })";

class AChest : public APawn {
    DOUBLE_CLASS(AChest, APawn)
    AChest() { bReplicates = true; }
};

static size_t CountWithin(const FLevel& Level, const FVector& Center, double Radius) {
    const std::vector<FTransform> All = Level.Instances();
    return std::count_if(All.begin(), All.end(),
                         [&](const FTransform& Of) { return (Of.GetLocation() - Center).Size() < Radius; });
}

SCENARIO(assets_map_to_meshes_seasons_materials_and_actors) {
    UStaticMesh* Lamp = AddContent(L"/Game/Lamp", new UStaticMesh);
    UStaticMesh* Snowy = AddContent(L"/Game/Snowy", new UStaticMesh);
    UMaterialInterface* Brass = AddContent(L"/Game/Brass", new UMaterialInterface);
    AddContent(L"/Game/Chest", AChest::StaticClass());
    const auto Map = [](FLevel& Level) {
        FLoomAssetMapping& Mapping = Level.Loom->Recipe->Assets.Add(L"lamp", {});
        Mapping.Mesh = {{L"/Game/Lamp"}}, Mapping.bUseMeshCollision = true;
        Mapping.SeasonalMeshes.Add(ELoomSeason::Winter, {{L"/Game/Snowy"}});
        Level.Loom->Recipe->Assets.Add(L"chest", {}).Actor.Target = {L"/Game/Chest"};
        Level.Loom->Recipe->Materials.Add(L"brass", {{L"/Game/Brass"}});
    };
    FLevel Level(Village), Server(Village, NM_DedicatedServer), Client(Village, NM_Client);
    std::set<int64> Ids;
    Level.Loom->OnActorSpawned.Listeners.push_back([&](const FLoomSpawnedActor& Spawned) {
        EXPECT(Ids.insert(Spawned.InstanceId).second && Cast<AChest>(Spawned.Actor.Get()) && Spawned.AssetName == L"chest");
    });
    for (FLevel* Each : {&Level, &Server, &Client}) Map(*Each), Each->Settle();
    const auto Batches = Level.Shown<UBatch>();
    for (const UBatch* Batch : Batches) {
        EXPECT(Batch->Mesh == Lamp && Batch->Material == Brass && !Batch->CastShadow && !Batch->bCollides);
        EXPECT(Batch->DetailMode == DM_High && Batch->CullEnd <= 6000 && Batch->WorldPositionOffsetDisableDistance == 700);
    }
    EXPECT(!Batches.empty() && Ids.size() > 15 && Level.World->AllOf<AChest>().size() == Ids.size());
    EXPECT(Server.World->AllOf<AChest>().size() == Ids.size() && Client.World->AllOf<AChest>().empty());
    EXPECT(Server.Loom->AllOf<UBatch>().at(0)->bCollides && Server.Shown<UBatch>().empty());

    Level.Loom->Season = ELoomSeason::Winter;
    Level.Frame();
    EXPECT(Level.Loom->IsSettled() && Level.Shown<UBatch>() == Batches && Batches[0]->Mesh == Snowy);
    const auto Chest = Level.World->AllOf<AChest>()[0];
    Level.MovePawn({1e5, 0, 100});
    Level.Settle();
    EXPECT(!Chest.IsValid() && !Level.World->AllOf<AChest>().empty());
    Level.Loom->Recipe->Assets.Add(L"lantern", {});
    Level.Loom->Recipe->SetText(Village);
    Level.Frame();
    ExpectComplaint(L"maps `lantern`");
    Level.Loom->Clear();
    EXPECT(Level.World->AllOf<AChest>().empty());
}

template <class T>
static ULoomMarkerComponent* Mark(const FLevel& Level, T*& Shape, const FVector& Place) {
    APawn* Actor = Level.Spawn<APawn>(Place);
    Shape = NewObject<T>(Actor);
    auto* Marker = NewObject<ULoomMarkerComponent>(Actor);
    Shape->SetupAttachment(Actor->GetRootComponent(), NAME_None), Shape->RegisterComponent();
    Marker->SetupAttachment(Shape, NAME_None), Marker->RegisterComponent();
    return Marker;
}

SCENARIO(boxes_and_splines_exclude_and_paint) {
    FLevel Level(Village);
    UBoxComponent* Box;
    Mark(Level, Box, {3000, -2000, 0});
    Box->BoxExtent = {2500, 1200, 300};
    Level.Settle();
    EXPECT(CountWithin(Level, {4300, -2000, 0}, 1100) == 0 && CountWithin(Level, {3000, 500, 0}, 1100) > 3);
    Box->SetWorldTransform({FQuat(FVector::UpVector, PI / 2), {3000, -1000, 0}, FVector(1)});
    Level.Settle();
    EXPECT(CountWithin(Level, {5400, -2000, 0}, 1100) > 3 && CountWithin(Level, {3000, 300, 0}, 1100) == 0);

    USplineComponent* Spline;
    ULoomMarkerComponent* Paint = Mark(Level, Spline, {-9000, 0, 0});
    Spline->Knots = {{0, 0, 0}, {6000, 0, 0}, {0, 6000, 0}}, Spline->bClosed = true;
    Paint->MarkerRole = ELoomMarkerRole::Biome, Paint->Target = L"wod";
    Level.Settle();
    ExpectComplaint(L"did you mean `wood`");
    Paint->Target = L"wood";
    Level.Settle();
    EXPECT(Level.Loom->GetBiomeAt({-8000, 1000, 0}) == L"wood" && Level.Loom->GetBiomeAt({-8000, -1000, 0}) == L"plain");
    Paint->GetOwner()->Destroy(false, false);
    Level.Settle();
    EXPECT(Level.Loom->GetBiomeAt({-8000, 1000, 0}) == L"plain");
}

SCENARIO(splines_become_roads_fences_and_buildings) {
    FLevel Level(L"markers.town = { role = 'village', shape = 'points', points = [[3000, 0, 500]] }");
    Level.Loom->RoofMaterial = AddContent(L"/Game/Tiles", new UMaterialInterface);
    const auto Build = [&](ELoomMarkerRole Role, const TCHAR* Target, const TArray<FVector>& Knots) {
        USplineComponent* Spline;
        ULoomMarkerComponent* Marker = Mark(Level, Spline, {0, 0, 0});
        Spline->Knots = Knots, Marker->MarkerRole = Role, Marker->Target = Target;
    };
    Build(ELoomMarkerRole::Road, L"asphalt", {{-4000, -1000, 0}, {4000, -1000, 0}});
    Build(ELoomMarkerRole::Fence, L"", {{-3000, -2000, 0}, {3000, -2000, 0}});
    Build(ELoomMarkerRole::Building, L"", {{1000, 500, 0}, {2000, 500, 0}, {2000, 1300, 0}, {1000, 1300, 0}});
    Level.Settle();
    EXPECT(Level.Ray({1500, 850, 0}) > 500 && std::abs(Level.Ray({110, -2001, 0}) - 110) < 1 && Level.Ray({110, -1900, 0}) == 0);
    const auto Meshes = Level.Shown<UProceduralMeshComponent>();
    EXPECT(std::count_if(Meshes.begin(), Meshes.end(), [&](auto* Of) { return Of->Material == Level.Loom->RoofMaterial; }) == 1);
    const TArray<FLoomFeature> Features = Level.Loom->GetFeaturesAround({0, 0, 0}, 100);
    EXPECT(Features.Num() == 2 && Features[0].Kind == ELoomFeatureKind::Road && Features[0].WidthInMetres == 4);
    EXPECT(Features[0].Lines[0].Points[0].Y == -1000 && Features[1].Kind == ELoomFeatureKind::Building &&
           Features[1].Lines[0].Points.Num() == 5);
    FVector Town;
    EXPECT(!Level.Loom->FindNearestVillage({0, 0, 0}, 1000, Town) && Level.Loom->FindNearestVillage({0, 0, 0}, 5000, Town));
    EXPECT((Town - FVector(300000, 50000, 0)).Size() < 4000);
}

SCENARIO(a_feature_has_its_courtyard_as_a_second_line) {
    FLevel Level(
        LR"(
        [markers.court]
        role = "building"
        shape = "area"
        smooth = false
        points = [[0, 0, 0], [30, 0, 0], [30, 0, 30], [0, 0, 30], [0, 0, 0], [10, 0, 10], [10, 0, 20], [20, 0, 20], [20, 0, 10], [10, 0, 10]])");
    const TArray<FLoomFeature> Features = Level.Loom->GetFeaturesAround({1500, 1500, 0}, 100);
    EXPECT(Features.Num() == 1 && Features[0].Lines.Num() == 2);
    for (int32 Ring = 0; Ring < 2; Ring++) {
        const TArray<FVector>& Points = Features[0].Lines[Ring].Points;
        EXPECT(Points.Num() == 5 && (Points[0] - Points[4]).Size() < 1);
        for (const FVector& Point : Points) EXPECT(std::abs(std::abs(Point.X - 1500) - (Ring == 0 ? 1500 : 500)) < 1);
    }
}

SCENARIO(an_imported_recipe_needs_its_files_no_more) {
    std::filesystem::create_directories("source/meshes");
    std::ofstream("source/world.toml") << "assets.sail.path = 'meshes/sail.gltf'\nscatter.s.assets.sail = 1";
    std::ofstream("source/meshes/sail.gltf") << R"({"scenes": [{"nodes": [0]}], "nodes": [{"mesh": 0}],
        "meshes": [{"primitives": [{"attributes": {"POSITION": 0}}]}], "bufferViews": [{"buffer": 0}], "buffers": [{"uri": "sail.bin"}],
        "accessors": [{"bufferView": 0, "componentType": 5126, "count": 3, "type": "VEC3"}]})";
    FLevel Level(L"");
    Level.Loom->Recipe->SourceFile.FilePath = L"source/world.toml";
    Level.Loom->Recipe->Import();
    ExpectComplaint(L"world.toml:1:20: cannot read `meshes/sail.gltf`");
    EXPECT(Level.Loom->Recipe->Text.IsEmpty());
    const float Corners[] = {0, 0, 0, 1, 0, 0, 0, 7, 0};
    std::ofstream("source/meshes/sail.bin").write(reinterpret_cast<const char*>(Corners), sizeof Corners);
    Level.Loom->Recipe->Import();
    std::filesystem::remove_all("source");
    Level.Settle();
    EXPECT(Level.Loom->Recipe->Files.Num() == 2 && Level.Shown<UBatch>().at(0)->Mesh->Built.Positions[2].Z == 700);
}

SCENARIO(the_editor_previews_clears_and_bakes) {
    FLevel Level(Village, NM_Standalone, EWorldType::Editor);
    Level.World->ViewLocationsRenderedLastFrame.Add({0, 0, 500});
    Level.Settle();
    const size_t Previewed = CountWithin(Level, {}, 6000);
    EXPECT(Previewed > 100 && std::isnan(Level.Ray({})));
    Level.Loom->Clear();
    Level.Frame();
    EXPECT(Level.Loom->AllOf<UPrimitiveComponent>().empty());

    Level.Loom->BakeCenter = {6400, -6400, 0}, Level.Loom->BakeSizeInMetres = 1e5;
    Level.Loom->Bake();
    ExpectComplaint(L"cannot bake");
    Level.Loom->BakeSizeInMetres = 100;
    Level.Loom->Bake();
    Level.Loom->Generate();
    Level.Settle();
    EXPECT(CountWithin(Level, {}, 6000) == Previewed);
    Level.Loom->Destroy(false, false);
    Double::CollectGarbage();
    const AActor* Baked = Level.World->AllOf<AActor>().at(0).Get();
    const auto Meshes = Baked->AllOf<UStaticMeshComponent>();
    EXPECT(Meshes.size() == 3 && Baked->InstanceComponents.Num() == 4 &&
           Meshes[0]->GetComponentTransform().GetLocation().Y == -12800);
    for (const UStaticMeshComponent* Part : Meshes)
        EXPECT(Part->bRegistered && Part->Mesh->ObjectFlags & RF_Public && !(Part->ObjectFlags & RF_Transient));
    EXPECT(Meshes[0]->bCollides && Meshes[0]->Mesh->Built.Front(0).Z > 0);
}

SCENARIO(pcg_nodes_sample_the_surface_and_split_by_biome) {
    FLevel Level(*(FString(L"land.height = '0.001 * x'") + Village));
    auto* Source = NewObject<UPCGComponent>(Level.Pawn);
    auto* Volume = NewObject<UPCGSpatialData>(Source);
    Volume->Bounds = {{498100, 0, 0}, {502100, 800, 0}};
    const auto* Sampled = Cast<UPCGPointData>(NewObject<ULoomSurfaceSettings>(Source)->Run(Source, Volume).TaggedData[0].Data);
    EXPECT(Sampled->GetPoints().Num() == 20);
    for (const FPCGPoint& Point : Sampled->GetPoints()) {
        const FVector At = Point.Transform.GetLocation();
        EXPECT(std::abs(At.Z - At.X / 1000) < 0.01 && Point.Transform.GetRotation().GetUpVector().X < -0.0009);
        EXPECT(Sampled->Metadata->Attributes[L"Biome"].Values[Point.MetadataEntry] == (At.X > 500000 ? L"wood" : L"plain"));
    }
    auto* Split = NewObject<ULoomSplitByBiomeSettings>(Source);
    Split->Biomes = {L"wood", L"wood", NAME_None};
    const TArray<FPCGTaggedData> Pins = Split->Run(Source, Sampled).TaggedData;
    EXPECT(Pins.Num() == 2 && Pins[0].Pin == L"wood" && Pins[1].Pin == L"Other");
    for (int32 Pin = 0; Pin < 2; Pin++) {
        const TArray<FPCGPoint>& Points = Cast<UPCGPointData>(Pins[Pin].Data)->GetPoints();
        EXPECT(Points.Num() == 10 && (Points[9].Transform.GetLocation().X > 500000) == (Pin == 0));
    }
}
