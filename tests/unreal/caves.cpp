// The dungeon actor, and the endless world's caves.
#include "LoomDungeon.h"
#include "level.h"

static ALoomDungeon* SmallDungeon(const FLevel& Level) {
    auto* Dungeon = Level.Spawn<ALoomDungeon>({5000, 0, 2000});
    Dungeon->GridSize = {30, 24}, Dungeon->SpacingInMetres = {2, 3}, Dungeon->CorridorLengthInCells = {4, 9},
    Dungeon->RoomSizeInCells = {3, 5};
    Dungeon->Corridors = 2, Dungeon->Rooms = 3;
    return Dungeon;
}

static FVector CellMiddle(int32 Index) {
    return {5000 + (Index % 30 - 14.5) * 200, (std::floor(Index / 30.0) - 11.5) * 300, 2000};
}

SCENARIO(a_dungeon_actor_fits_a_mesh_to_each_cell_of_rock) {
    FLevel Level(L"", NM_Standalone, EWorldType::Editor);
    ALoomDungeon* Dungeon = SmallDungeon(Level);
    Dungeon->CellMesh = AddContent(L"/Game/Crate", new UStaticMesh);
    Dungeon->CellMesh->Built.Positions = {{-10, -20, -30}, {40, 80, 70}};
    Dungeon->Output = ELoomDungeonOutput::Instances, Dungeon->LootActor = {APawn::StaticClass()},
    Dungeon->LootHeightInMetres = 1.5;
    Dungeon->Generate();
    std::set<int32> Filled;
    const UBatch* Batch = Dungeon->AllOf<UBatch>().at(0);
    for (const FTransform& Instance : Batch->Instances) {
        const FBox Box = Dungeon->CellMesh->GetBoundingBox().TransformBy(Instance * Batch->GetComponentTransform());
        const FVector Middle = Box.GetCenter() - FVector(5000, 0, 0);
        const auto Index = static_cast<int32>(std::floor(Middle.Y / 300 + 12) * 30 + std::floor(Middle.X / 200 + 15));
        EXPECT((Box.GetCenter() - CellMiddle(Index) - FVector(0, 0, 250)).Size() < 1);
        EXPECT((Box.GetExtent() - FVector(100, 150, 250)).Size() < 1 && Filled.insert(Index).second);
    }
    for (int32 Index = 0; Index < 30 * 24; Index++) {
        EXPECT(Filled.contains(Index) == (Dungeon->Cells[Index] == 1));
        EXPECT(std::abs(Level.Ray(CellMiddle(Index)) - (Filled.contains(Index) ? 2500 : 2000)) < 1);
    }
    const auto Loot = Level.World->AllOf<APawn>();
    const auto IsAtStart = [&](const auto& Of) {
        return (Of->GetActorLocation() - Dungeon->Start - FVector(5000, 0, 2150)).Size() < 1;
    };
    EXPECT(Loot.size() == 3 && std::any_of(Loot.begin(), Loot.end(), IsAtStart));
    Dungeon->Remove();
    EXPECT(Level.World->AllOf<APawn>().empty() && Dungeon->AllOf<UPrimitiveComponent>().empty() && Dungeon->Cells.IsEmpty());
}

SCENARIO(a_dungeon_actor_reports_its_seed_and_its_errors) {
    FLevel Level(L"", NM_Standalone, EWorldType::Editor);
    ALoomDungeon* Dungeon = SmallDungeon(Level);
    const auto Cells = [&] { return Dungeon->Generate(), std::vector<uint8>(Dungeon->Cells.begin(), Dungeon->Cells.end()); };
    Dungeon->bSeedLock = false;
    const auto First = Cells();
    const int64 Drawn = Dungeon->Seed;
    EXPECT(Cells() != First && Dungeon->Seed != Drawn);
    Dungeon->Seed = Drawn, Dungeon->bSeedLock = true;
    // The rock, its collider and three chests.
    EXPECT(Cells() == First && Dungeon->AllOf<UProceduralMeshComponent>().size() == 5);
    Dungeon->RoomSizeInCells = {3, 40};
    EXPECT(Cells() == First && Dungeon->Error.Contains(L"room_size"));
    ExpectComplaint(L"`room_size` reaches 40 cells");
}

SCENARIO(a_pawn_in_a_cave_is_stood_on_its_floor) {
    FLevel Level(L"land.height = 'x / 5'\ncaves = {}");
    FVector Mouth;
    EXPECT(Level.Loom->FindNearestCave({0, 0, 0}, 3000, Mouth));
    const FLoomFeature Cave = Level.Loom->GetFeaturesAround(Mouth, 2)[0];
    const FVector Deepest = Cave.Lines[0].Points.Last();
    Level.MovePawn(Deepest + FVector(0, 0, 150));
    Level.Settle();
    EXPECT(Cave.Kind == ELoomFeatureKind::Cave && Level.Loom->GetHeightAt(Deepest) > Deepest.Z + 1000);
    EXPECT(std::abs(Level.Pawn->GetActorLocation().Z - Deepest.Z - 90) < 10);
    FHitResult Hit;
    const FVector Eye = Deepest + FVector(0, 0, 150);
    EXPECT(Level.World->LineTraceSingleByChannel(Hit, Eye, Eye - FVector(0, 0, 500), ECC_Visibility, {}));
    EXPECT(std::abs(Hit.ImpactPoint.Z - Deepest.Z) < 15);
    FVector Floor;
    EXPECT(Level.Loom->FindCaveFloor(Eye, Floor) && (Floor - Deepest).Size() < 15);
    EXPECT(!Level.Loom->FindCaveFloor({Eye.X, Eye.Y, Level.Loom->GetHeightAt(Eye) + 150}, Floor));
}
