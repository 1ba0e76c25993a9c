// Changing the world, and saving it.
#include "level.h"

static const TCHAR* const Woods =
    L"parameters.tilt = { default = 0.1, min = 0, max = 1 }\nland.height = 'tilt * x'\n"
    L"scatter.woods = { assets = { conifer = 1 }, spacing = 14 }\nassets.stone.shape = 'rock'";

static FLoomBrush BrushAt(const FVector& Center) {
    FLoomBrush Brush;
    return Brush.Center = Center, Brush.RadiusInMetres = 8, Brush;
}

static int32 CountAround(const FLevel& Level, const FVector& Place) {
    const auto All = Level.Instances();
    return static_cast<int32>(
        std::count_if(All.begin(), All.end(), [&](const FTransform& Of) { return (Of.GetLocation() - Place).Size() < 2; }));
}

SCENARIO(a_hit_on_a_tree_leads_to_its_id) {
    FLevel Level(Woods);
    Level.Loom->SetActorLocation({700, -300, 200}, false, nullptr, ETeleportType::TeleportPhysics);
    Level.Settle();
    auto Trees = Level.Instances();
    std::erase_if(Trees, [](const FTransform& Of) { return Of.GetLocation().Size() > 3000; });
    const FVector Tree = Trees.at(0).GetLocation(), Eye = Tree + FVector(0, 200, 120);
    FHitResult Hit;
    const auto IsHit = [&] {
        return Level.World->LineTraceSingleByChannel(Hit, Eye, Eye - FVector(0, 400, 0), ECC_Visibility, {});
    };
    FLoomInstance Found;
    EXPECT(IsHit() && Level.Loom->FindInstance(Hit.ImpactPoint, Found));
    EXPECT(Found.AssetName == L"conifer" && (Found.Transform.GetLocation() - Tree).Size() < 1);
    const int64 Id = Found.Id;
    EXPECT(Level.Loom->RemoveInstance(Id, Hit.ImpactPoint));
    Level.Settle();
    EXPECT(!IsHit() && CountAround(Level, Tree) == 0 && !Level.Loom->RemoveInstance(Id, Tree));
    ExpectComplaint(L"has the id");

    const FVector Elsewhere(500, 500, 4000);
    EXPECT(Level.Loom->UndoEdit() && Level.Loom->MoveInstance(Id, Tree, FTransform(Elsewhere)));
    EXPECT(Level.Loom->FindInstance(Elsewhere, Found) && Found.Id == Id);
    int64 Again = 0;
    EXPECT(Level.Loom->AddInstance(L"stone", FTransform(Tree), Again) && Again != Id);
    EXPECT(!Level.Loom->AddInstance(L"stoen", FTransform(Tree), Again));
    ExpectComplaint(L"use one of conifer stone");
    Level.Settle();
    EXPECT(CountAround(Level, Elsewhere) == 1 && CountAround(Level, Tree) == 1);
}

SCENARIO(brushes_move_the_collision_and_lift_the_pawn) {
    FLevel Level(L"land.height = 'x / 10'");
    Level.Settle();
    EXPECT(Level.Loom->RaiseGround(BrushAt({0, 0, 0}), 3) && Level.Loom->LowerGround(BrushAt({2000, 0, 0}), 1));
    EXPECT(Level.Loom->FlattenGround(BrushAt({0, 2000, 700})) && Level.Loom->PaintGround(BrushAt({0, -2000, 0}), L"sand"));
    Level.Settle();
    EXPECT(std::abs(Level.Ray({2000, 0, 0}) - 100) < 1 && std::abs(Level.Ray({200, 2000, 0}) - 700) < 1);
    EXPECT(Level.Pawn->GetActorLocation().Z > 385 && Level.Loom->GetMaterialAt({0, -2000, 0}) == FName(L"sand"));
    const double Rim = Level.Loom->GetHeightAt({0, 2400, 0});
    FLoomBrush Wide = BrushAt({0, 2400, 0});
    Wide.RadiusInMetres = 20;
    EXPECT(Level.Loom->SmoothGround(Wide) && Level.Loom->GetHeightAt({0, 2400, 0}) < Rim - 50);
    Level.Loom->ClearEdits();
    EXPECT(std::abs(Level.Loom->GetHeightAt({0, 0, 0})) < 1);
}

SCENARIO(a_save_brings_back_its_world_and_outlasts_a_fresh_start) {
    TArray<uint8> Save;
    {
        FLevel Level(Woods);
        Level.Loom->Seed = 9;
        EXPECT(Level.Loom->SetParameter(L"tilt", 0.5) && Level.Loom->RaiseGround(BrushAt({1000, 0, 0}), 3));
        EXPECT(Level.Loom->SaveEditsToFile(L"Saves/one.loomsave"));
        Save = Level.Loom->SaveEdits();
    }
    FLevel Level(L"land.height = 1\nclimate = {}\nwater = {}\nland.size = 2000");
    const auto Height = [&] { return std::round(Level.Loom->GetHeightAt({1000, 0, 0})); };
    Level.Loom->CacheFolder = L"Cache";
    const double Before = Height();
    EXPECT(!std::filesystem::is_empty("Saved/Cache"));
    EXPECT(!Level.Loom->LoadEdits(Save, ELoomLoadMode::IfSame) && !Level.Loom->LoadEditsFromFile(L"none", ELoomLoadMode::World));
    ExpectComplaint(L"another world");
    EXPECT(!Level.Loom->LoadEdits(TArray<uint8>(Save.GetData(), 99), ELoomLoadMode::World) && Height() == Before);
    ExpectComplaint(L"damaged");
    EXPECT(Level.Loom->LoadEdits(Save, ELoomLoadMode::EditsOnly) && Height() == Before + 300);
    EXPECT(Level.Loom->LoadEditsFromFile(L"Saves/one.loomsave", ELoomLoadMode::World) && Level.Loom->Seed == 9 &&
           Height() == 800);
    Level.Loom->Threads = 1;
    Level.Settle();
    EXPECT(Height() == 800 && !Level.Instances().empty() && Level.Loom->LoadEdits(Save, ELoomLoadMode::IfSame));
    Level.Loom->Generate();
    Level.Loom->Seed = -1;
    EXPECT(Height() == Before + 300 && Level.Loom->Seed == -1);
    EXPECT(Level.Loom->LoadEdits(Save, ELoomLoadMode::World) && Height() == 800);
    Level.Loom->Seed = -1;
    EXPECT(Height() == Before + 300);
}
