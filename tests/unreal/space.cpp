// The scene as Unreal would see it, against formulas and against the library's own glTF space.
#include "level.h"
#include "worldloom.hpp"

// It rises toward +x, and twice as fast toward +z, so no mirror image matches it.
static const char* const Ramp = R"(
    land.height = "0.1 * x + 0.2 * z + 5"
    biomes.only = { lowland = "dry_grass", highland = "snow", highland_mask = 0.25 }
    assets.flag = { triangles = [[[0, 0, 0], [2, 0, 0], [0, 4, 1]]], align = 0, sink = false, collider = { shape = "cylinder", radius = 0.5, height = 4 } }
    scatter.s = { assets = { flag = 1 }, spacing = 12, range = 250 })";

static bool IsNear(const FVector& A, const FVector& B) { return (A - B).Size() < 0.02; }

SCENARIO(terrain_is_in_centimetres_with_z_up_and_faces_up) {
    FLevel Level(Double::Widen(Ramp).c_str());
    Level.Settle();
    const FVector Up = FVector(-0.1, -0.2, 1).GetSafeNormal();
    int Chunks = 0;
    for (const UProceduralMeshComponent* Mesh : Level.Shown<UProceduralMeshComponent>()) {
        if (Mesh->Section.Positions.Num() != 65 * 65) continue;
        Chunks++;
        for (int32 Vertex = 0; Vertex < 65 * 65; Vertex += 97) {
            const FVector At = Mesh->GetComponentTransform().TransformPosition(Mesh->Section.Positions[Vertex]);
            EXPECT(std::abs(At.Z - (0.1 * At.X + 0.2 * At.Y + 500)) < 0.01 && IsNear(Mesh->Section.Normals[Vertex], Up));
            EXPECT(IsNear(Mesh->Section.Front(3 * Vertex).GetSafeNormal(), Up));
            const FVector2D First = Mesh->UVs[1][Vertex], Last = Mesh->UVs[3][Vertex];
            EXPECT(Mesh->Colors[Vertex].A == 0 && std::abs(First.X - 0.75) < 0.004 && First.Y + Last.X + Last.Y == 0 &&
                   Mesh->Colors[Vertex].R > 0.6);
        }
        // The bitangent must follow rising v, which runs along +Y.
        const FProcMeshTangent& Tangent = Mesh->Tangents[0];
        EXPECT(Tangent.TangentX.X > 0.9 && Mesh->UVs[0][65].Y > Mesh->UVs[0][0].Y &&
               (Up ^ Tangent.TangentX).Y * (Tangent.bFlipTangentY ? -1 : 1) > 0.9);
    }
    EXPECT(Chunks > 8 && IsNear(Level.Loom->GetNormalAt({}), Up) && Level.Loom->GetMaterialAt({}) == L"dry_grass" &&
           Level.Loom->GetBiomeAt({}) == L"only");
}

SCENARIO(instances_are_upright_and_those_of_gltf_space_unmirrored) {
    struct FReference : loom::Scene {
        std::vector<std::array<FVector, 3>> Flags;
        void add_points(uint64_t, const loom::Points& Points) override {
            for (size_t Index = 0; Index < Points.count; Index++) {
                const float* Turn = Points.rotations + 4 * Index;
                const auto Corner = [&](const FVector& Local) {
                    const FVector At = FQuat(Turn[0], Turn[1], Turn[2], Turn[3]).RotateVector(Local * Points.scales[3 * Index]);
                    const float* Place = Points.positions + 3 * Index;
                    // Seen from above, +z is a right turn from +x in glTF, and +Y is one from +X in Unreal.
                    return FVector(Points.origin[0] + Place[0] + At.X, Points.origin[2] + Place[2] + At.Z, Place[1] + At.Y) * 100;
                };
                Flags.push_back({Corner({0, 0, 0}), Corner({2, 0, 0}), Corner({0, 4, 1})});
            }
        }
        void set_shown(uint64_t, bool) override {}
        void remove(uint64_t) override {}
    } Reference;
    loom::World::create(*loom::Recipe::from_text("ramp", Ramp))
        ->generate(std::vector<LoomChunkKey>{{0, -1, 0}})
        ->at(0)
        .add_to(Reference);

    FLevel Level(Double::Widen(Ramp).c_str());
    Level.Settle();
    const Double::FTriangles& Flag = Level.Shown<UBatch>()[0]->Mesh->Built;
    const std::vector<FTransform> Instances = Level.Instances();
    EXPECT(Reference.Flags.size() > 40 && IsNear(Flag.Front(0).GetSafeNormal(), Flag.Normals[0]));
    for (const auto& Corners : Reference.Flags) {
        const auto Found = std::find_if(Instances.begin(), Instances.end(),
                                        [&](const FTransform& Of) { return IsNear(Of.GetLocation(), Corners[0]); });
        EXPECT(Found != Instances.end() && IsNear(Found->GetRotation().GetUpVector(), FVector::UpVector));
        for (int32 Corner = 0; Corner < 3; Corner++)
            EXPECT(IsNear(Found->TransformPosition(Flag.Positions[Corner]), Corners[Corner]));
        EXPECT(std::abs(Level.Ray(Corners[0] + FVector(9, 3, 0)) - Corners[2].Z) < 0.1);
    }
}

SCENARIO(the_actor_can_be_moved_turned_and_scaled) {
    FLevel Level(Double::Widen(Ramp).c_str());
    Level.Loom->GetRootComponent()->SetWorldTransform({FQuat(FVector::UpVector, PI / 2), {1000, 0, 300}, FVector(2)});
    Level.Settle();
    FVector Spawn;
    EXPECT(Level.Loom->FindSpawn({1000, 4000, 0}, 30, Spawn) && std::abs(Level.Ray(Spawn) - Spawn.Z) < 0.1);
    EXPECT(std::abs(Level.Loom->GetHeightAt({1000, 4000, 0}) - 1700) < 0.1 && Level.Loom->GetNormalAt({}).X > 0.19);
}

SCENARIO(a_surface_tells_the_depth_and_flow_of_a_river) {
    FLevel Level(
        L"land = { height = '30 - x / 100 + abs(z) / 20', size = 4000 }\nclimate.precipitation = 1000\n"
        L"water = { cell = 50, width = [8, 40], meander = 0 }");
    Level.Loom->GetRootComponent()->SetWorldTransform({FQuat(FVector::UpVector, PI / 2), {0, 0, 300}, FVector(2)});
    const FVector Places[] = {{0, 0, 0}, {18000, 4000, 0}};
    const TArray<FLoomSurface> Found = Level.Loom->GetSurfacesAt(TArray<FVector>(Places, 2));
    EXPECT(std::abs(Found[0].Place.Z + Found[0].WaterDepth - 6060) < 100 && Found[0].WaterDepth > 60);
    EXPECT(Found[0].Flow.Y > 100 && Found[1].WaterDepth == 0 && Found[1].Flow.Y == 0);
}

SCENARIO(collision_faces_outward_in_every_space) {
    struct FChecker : loom::Scene {
        LoomSpace Space;
        LoomAsset Asset;
        std::vector<loom::Triangles> All;
        void add_height_map(uint64_t, const loom::HeightMap& Map) override { All.push_back(loom::triangulate(Map, Space)); }
        void add_point_colliders(uint64_t, const loom::Points& Points) override {
            All.push_back(loom::triangulate(Points, Asset, Space));
        }
        void set_shown(uint64_t, bool) override {}
        void remove(uint64_t) override {}
    };
    // The sign that turns the cross product of two edges into the front.
    for (const auto& [Preset, Sign] :
         {std::pair{LOOM_SPACE_GLTF, 1}, {LOOM_SPACE_GODOT, -1}, {LOOM_SPACE_UNITY, 1}, {LOOM_SPACE_UNREAL, -1}}) {
        const LoomWorldOptions Options = loom::default_options(Preset);
        const auto World = *loom::World::create(*loom::Recipe::from_text("ramp", Ramp), Options);
        FChecker Scene;
        Scene.Space = Options.space, Scene.Asset = *World.asset(0);
        World.generate(std::vector<LoomChunkKey>{{0, 0, 0}})->at(0).add_to(Scene);
        EXPECT(Scene.All.size() == 2);
        for (const loom::Triangles& Soup : Scene.All) {
            const auto At = [&](size_t Corner) { return std::make_from_tuple<FVector>(Soup.positions[Soup.indices[Corner]]); };
            const bool bIsGround = &Soup == &Scene.All[0];
            for (size_t First = 0; First < (bIsGround ? 600 : 28 * 3); First += 3) {
                FVector Inside = At(First) - (Preset == LOOM_SPACE_UNREAL ? FVector(0, 0, 1) : FVector(0, 1, 0));
                if (!bIsGround)
                    Inside =
                        (std::make_from_tuple<FVector>(Soup.positions[0]) + std::make_from_tuple<FVector>(Soup.positions[12])) *
                        0.5;
                EXPECT(Sign * (((At(First + 1) - At(First)) ^ (At(First + 2) - At(First))) | (At(First) - Inside)) > 0);
            }
        }
    }
}
