#pragma once

#include "CoreMinimal.h"
#include "LoomAssets.h"
#include "LoomLibrary.h"
#include "LoomWorld.h"

class UPrimitiveComponent;
class UProceduralMeshComponent;
class USceneComponent;

/** The generated components and actors, and how the library's events change them. */
class FLoomStage final : public loom::Scene
{
public:
	FLoomStage(ALoomWorld& InOwner, USceneComponent& InAnchor, loom::Session& InSession, FLoomAssets& InAssets);
	virtual ~FLoomStage() override;

	/** Gives every batch its mesh for the owner's season, and its material. */
	void Redress();
	/** Broadcasts the chunks that have come and gone. Listeners may do anything, so it comes after the events. */
	void Announce();

	virtual void add_mesh(uint64_t Id, const loom::Mesh& Mesh) override;
	virtual void add_points(uint64_t Id, const loom::Points& Points) override;
	virtual void add_height_map(uint64_t Id, const loom::HeightMap& Map) override;
	virtual void add_point_colliders(uint64_t Id, const loom::Points& Points) override;
	virtual void add_mesh_collider(uint64_t Id, const loom::Mesh& Mesh) override;
	virtual void update_mesh(uint64_t Id, const loom::Mesh& Mesh) override;
	virtual void update_height_map(uint64_t Id, const loom::HeightMap& Map) override;
	virtual void set_shown(uint64_t Id, bool bShown) override;
	virtual void remove(uint64_t Id) override;

private:
	enum class EKind : uint8
	{
		Mesh,
		Batch,
		Collider,
		Actors
	};

	struct FPiece
	{
		EKind Kind = EKind::Mesh;
		TWeakObjectPtr<UPrimitiveComponent> Component;
		/** Only terrain has one. Its bounds are from the anchor. */
		std::optional<FLoomChunk> Chunk;
		std::string AssetName;
		bool bSimple = false;
		/** Actors are spawned once their piece is shown. */
		std::vector<std::function<void()>> Spawns;
		TArray<TWeakObjectPtr<AActor>> Actors;
	};

	template <class T>
	T* Create(uint64_t Id, EKind Kind, const double* Origin);
	void AddCollider(uint64_t Id, const loom::Triangles& Triangles);
	void Cook(uint64_t Id, UProceduralMeshComponent& Component, const loom::Triangles& Triangles);
	void Spawn(uint64_t Id, UClass* Class, const FTransform& Local, uint64_t InstanceId);
	void NoteChunk(const FPiece& Piece, bool bShown);
	static std::optional<FLoomChunk> ChunkOf(const loom::Mesh& Mesh);

	ALoomWorld& Owner;
	TWeakObjectPtr<USceneComponent> Anchor;
	loom::Session& Session;
	FLoomAssets& Assets;
	/** The owner's components keep these alive. They are weak since an undo or a teardown may end them first. */
	std::map<uint64_t, FPiece> Pieces;
	TArray<TWeakObjectPtr<UProceduralMeshComponent>> Pool;
	std::vector<std::pair<FLoomChunk, bool>> ChunkChanges;
};
