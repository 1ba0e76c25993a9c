#pragma once

#include "CoreMinimal.h"
#include "Engine/DataAsset.h"
#include "Engine/EngineTypes.h"
#include "LoomRecipe.generated.h"

class AActor;
class UMaterialInterface;
class UStaticMesh;

UENUM(BlueprintType)
enum class ELoomSeason : uint8
{
	Spring,
	Summer,
	Autumn,
	Winter
};

/** A raster, an image or a mesh that a recipe names. */
USTRUCT()
struct WORLDLOOM_API FLoomFile
{
	GENERATED_BODY()

	/** As the recipe writes it, with forward slashes. */
	UPROPERTY(VisibleAnywhere, Category = "Recipe")
	FString Path;

	UPROPERTY()
	TArray<uint8> Bytes;
};

/** What stands for one of a recipe's assets. Whatever is left empty falls back on the built-in mesh. */
USTRUCT(BlueprintType)
struct WORLDLOOM_API FLoomAssetMapping
{
	GENERATED_BODY()

	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Assets")
	TSoftObjectPtr<UStaticMesh> Mesh;

	/** Replaces the mesh in some seasons. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Assets")
	TMap<ELoomSeason, TSoftObjectPtr<UStaticMesh>> SeasonalMeshes;

	/** Replaces it beyond the rule's near range. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Assets")
	TSoftObjectPtr<UStaticMesh> SimpleMesh;

	/** Spawned for each instance in place of a mesh. It brings its own collision. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Assets")
	TSoftClassPtr<AActor> Actor;

	/** Collides with the mesh's own collision, in place of the collider that the recipe gives the asset. */
	UPROPERTY(EditAnywhere, BlueprintReadWrite, Category = "Assets")
	bool bUseMeshCollision = false;
};

/** A recipe with its files, so that it cooks into a pak, and the project's own assets for its names. */
UCLASS(BlueprintType)
class WORLDLOOM_API ULoomRecipe : public UDataAsset
{
	GENERATED_BODY()

public:
	/** TOML or JSON. If it is empty, the world's preset is used with these mappings. */
	UPROPERTY(EditAnywhere, BlueprintReadOnly, Category = "Recipe", meta = (MultiLine = true))
	FString Text;

	/** The file that Import reads. A relative path starts at the project's folder. */
	UPROPERTY(EditAnywhere, Category = "Recipe", meta = (RelativeToGameDir))
	FFilePath SourceFile;

	UPROPERTY(VisibleAnywhere, Category = "Recipe", meta = (TitleProperty = "Path"))
	TArray<FLoomFile> Files;

	/** By the asset's name in the recipe. */
	UPROPERTY(EditAnywhere, BlueprintReadOnly, Category = "Assets")
	TMap<FString, FLoomAssetMapping> Assets;

	/** By the names that assets have as `render.material`. */
	UPROPERTY(EditAnywhere, BlueprintReadOnly, Category = "Assets")
	TMap<FString, TSoftObjectPtr<UMaterialInterface>> Materials;

	/** Reads the source file and the files that it names. After a mistake, the asset stays as it was. */
	UFUNCTION(CallInEditor, BlueprintCallable, Category = "Recipe")
	void Import();

	/** Worlds that use the recipe follow. This is not replicated. */
	UFUNCTION(BlueprintCallable, Category = "Recipe")
	void SetText(const FString& NewText);

#if WITH_EDITOR
	virtual void PostEditChangeProperty(FPropertyChangedEvent& Event) override;
#endif

private:
	friend class FLoomRuntime;

	/** Rises with every change. */
	int32 Revision = 0;
};
