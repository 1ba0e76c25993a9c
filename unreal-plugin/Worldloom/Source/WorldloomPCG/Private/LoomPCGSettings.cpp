#include "LoomPCGSettings.h"

#include "Data/PCGPointData.h"
#include "Data/PCGSpatialData.h"
#include "EngineUtils.h"
#include "LoomWorld.h"
#include "Metadata/PCGMetadata.h"
#include "Metadata/PCGMetadataAttributeTpl.h"
#include "Modules/ModuleManager.h"
#include "PCGComponent.h"
#include "PCGContext.h"
#include "PCGElement.h"
#include "PCGPin.h"
#include "PCGPoint.h"

DEFINE_LOG_CATEGORY_STATIC(LogWorldloomPCG, Log, All);

IMPLEMENT_MODULE(FDefaultModuleImpl, WorldloomPCG)

/** Runs a node for each input, with the level's Loom World. */
class FLoomElement : public IPCGElement
{
public:
	virtual bool CanExecuteOnlyOnMainThread(FPCGContext*) const override { return true; }
	/** The result depends on the actor, which the graph does not know of. */
	virtual bool IsCacheable(const UPCGSettings*) const override { return false; }

protected:
	virtual void Process(FPCGContext* Context, ALoomWorld& World, const FPCGTaggedData& Input, const UPCGSpatialData& Data) const = 0;

	virtual bool ExecuteInternal(FPCGContext* Context) const override
	{
		if (!Context->SourceComponent.IsValid()) return true;
		const TActorIterator<ALoomWorld> World(Context->SourceComponent->GetWorld());
		if (!World)
		{
			UE_LOG(LogWorldloomPCG, Error, TEXT("a Worldloom node has no world to ask: add a Loom World to the level"));
			return true;
		}
		for (const FPCGTaggedData& Input : Context->InputData.GetInputsByPin(FName(TEXT("In"))))
		{
			if (const UPCGSpatialData* Data = Cast<UPCGSpatialData>(Input.Data)) Process(Context, **World, Input, *Data);
		}
		return true;
	}

	static TArray<FLoomSurface> GetSurfaces(ALoomWorld& World, const TArray<FPCGPoint>& Points)
	{
		TArray<FVector> Places;
		for (const FPCGPoint& Point : Points) Places.Add(Point.Transform.GetLocation());
		return World.GetSurfacesAt(Places);
	}

	/** Empty, with the input's tags and attributes. */
	static UPCGPointData* AddOutput(FPCGContext* Context, const FPCGTaggedData& Input, const UPCGSpatialData& Data, FName Pin)
	{
		UPCGPointData* Points = FPCGContext::NewObject_AnyThread<UPCGPointData>(Context);
		Points->InitializeFromData(&Data);
		FPCGTaggedData& Output = Context->OutputData.TaggedData.Emplace_GetRef();
		Output.Tags = Input.Tags;
		Output.Data = Points;
		Output.Pin = Pin;
		return Points;
	}
};

class FLoomSurfaceElement final : public FLoomElement
{
	/** Its lines lie on the world's own, so that partitions neither share points nor leave gaps. */
	static TArray<FPCGPoint> MakeGrid(const FBox& Bounds, double Spacing)
	{
		constexpr double MaxPoints = 4e6;
		TArray<FPCGPoint> Points;
		const FVector Size = Bounds.GetExtent() * 2.0;
		if (!((Size.X / Spacing + 1) * (Size.Y / Spacing + 1) <= MaxPoints))
		{
			UE_LOG(LogWorldloomPCG, Error, TEXT("Worldloom Surface would make over 4 million points: use a wider Spacing or smaller bounds"));
			return Points;
		}
		for (int64 Row = FMath::CeilToInt64(Bounds.Min.Y / Spacing); static_cast<double>(Row) * Spacing < Bounds.Max.Y; Row++)
		{
			for (int64 Column = FMath::CeilToInt64(Bounds.Min.X / Spacing); static_cast<double>(Column) * Spacing < Bounds.Max.X; Column++)
			{
				const FVector Place(static_cast<double>(Column) * Spacing, static_cast<double>(Row) * Spacing, 0);
				FPCGPoint Point(FTransform(Place), 1.0f, static_cast<int32>(HashCombine(GetTypeHash(Column), GetTypeHash(Row))));
				Point.BoundsMax = FVector(Spacing / 2);
				Point.BoundsMin = FVector(-Spacing / 2);
				Points.Add(Point);
			}
		}
		return Points;
	}

	virtual void Process(FPCGContext* Context, ALoomWorld& World, const FPCGTaggedData& Input, const UPCGSpatialData& Data) const override
	{
		const ULoomSurfaceSettings* Settings = Context->GetInputSettings<ULoomSurfaceSettings>();
		const UPCGPointData* Given = Cast<UPCGPointData>(&Data);
		const TArray<FPCGPoint> Points = Given ? Given->GetPoints() : MakeGrid(Data.GetBounds(), FMath::Max(Settings->Spacing, 1.0));
		const TArray<FLoomSurface> Surfaces = GetSurfaces(World, Points);
		UPCGPointData* Output = AddOutput(Context, Input, Data, FName(TEXT("Out")));
		auto* Biomes = Output->Metadata->FindOrCreateAttribute<FName>(FName(TEXT("Biome")), FName(), false, true, true);
		auto* Materials = Output->Metadata->FindOrCreateAttribute<FName>(FName(TEXT("Material")), FName(), false, true, true);
		for (int32 Index = 0; Index < Surfaces.Num(); Index++)
		{
			FPCGPoint Point = Points[Index];
			Point.Transform.SetLocation(Surfaces[Index].Place);
			if (Settings->bAlign)
			{
				const FQuat Turn = Point.Transform.GetRotation();
				Point.Transform.SetRotation(FQuat::FindBetweenNormals(Turn.GetUpVector(), Surfaces[Index].Normal) * Turn);
			}
			Output->Metadata->InitializeOnSet(Point.MetadataEntry);
			if (Biomes) Biomes->SetValue(Point.MetadataEntry, Surfaces[Index].Biome);
			if (Materials) Materials->SetValue(Point.MetadataEntry, Surfaces[Index].Material);
			Output->GetMutablePoints().Add(Point);
		}
	}
};

class FLoomSplitByBiomeElement final : public FLoomElement
{
	virtual void Process(FPCGContext* Context, ALoomWorld& World, const FPCGTaggedData& Input, const UPCGSpatialData& Data) const override
	{
		const UPCGPointData* Given = Cast<UPCGPointData>(&Data);
		if (!Given) return;
		const TArray<FName> Labels = Context->GetInputSettings<ULoomSplitByBiomeSettings>()->GetPinLabels();
		TArray<UPCGPointData*> Outputs;
		for (const FName& Label : Labels) Outputs.Add(AddOutput(Context, Input, Data, Label));
		const TArray<FLoomSurface> Surfaces = GetSurfaces(World, Given->GetPoints());
		for (int32 Index = 0; Index < Surfaces.Num(); Index++)
		{
			const int32 Pin = Labels.Find(Surfaces[Index].Biome);
			(Pin == INDEX_NONE ? Outputs.Last() : Outputs[Pin])->GetMutablePoints().Add(Given->GetPoints()[Index]);
		}
	}
};

TArray<FPCGPinProperties> ULoomSurfaceSettings::InputPinProperties() const { return {FPCGPinProperties(FName(TEXT("In")), EPCGDataType::Spatial)}; }

TArray<FPCGPinProperties> ULoomSurfaceSettings::OutputPinProperties() const { return {FPCGPinProperties(FName(TEXT("Out")), EPCGDataType::Point)}; }

FPCGElementPtr ULoomSurfaceSettings::CreateElement() const { return MakeShared<FLoomSurfaceElement>(); }

ULoomSplitByBiomeSettings::ULoomSplitByBiomeSettings()
{
	for (const TCHAR* Name : {TEXT("desert"), TEXT("forest"), TEXT("meadow"), TEXT("steppe"), TEXT("taiga"), TEXT("tundra")}) Biomes.Add(FName(Name));
}

TArray<FName> ULoomSplitByBiomeSettings::GetPinLabels() const
{
	const FName Other(TEXT("Other"));
	TArray<FName> Labels;
	for (const FName& Biome : Biomes)
	{
		if (!Biome.IsNone() && Biome != Other) Labels.AddUnique(Biome);
	}
	Labels.Add(Other);
	return Labels;
}

TArray<FPCGPinProperties> ULoomSplitByBiomeSettings::InputPinProperties() const { return {FPCGPinProperties(FName(TEXT("In")), EPCGDataType::Point)}; }

TArray<FPCGPinProperties> ULoomSplitByBiomeSettings::OutputPinProperties() const
{
	TArray<FPCGPinProperties> Pins;
	for (const FName& Label : GetPinLabels()) Pins.Add(FPCGPinProperties(Label, EPCGDataType::Point));
	return Pins;
}

FPCGElementPtr ULoomSplitByBiomeSettings::CreateElement() const { return MakeShared<FLoomSplitByBiomeElement>(); }
