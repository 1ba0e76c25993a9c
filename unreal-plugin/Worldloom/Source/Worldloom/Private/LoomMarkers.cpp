#include "LoomMarkers.h"

#include "Components/BoxComponent.h"
#include "Components/SplineComponent.h"
#include "GameFramework/Actor.h"
#include "LoomMarkerComponent.h"

static void LoomReadSpline(const USplineComponent& Spline, const FTransform& World, bool bFill, loom::Marker& Marker)
{
	const bool bBuilding = Marker.settings.role == LOOM_ROLE_BUILDING;
	const int32 StepsPerSpan = bBuilding ? 1 : 12;
	const bool bClosed = Spline.IsClosedLoop();
	const int32 Steps = StepsPerSpan * (Spline.GetNumberOfSplinePoints() - (bClosed ? 0 : 1));
	Marker.settings.shape = bBuilding || (bClosed && bFill && Marker.settings.role != LOOM_ROLE_ROAD) ? LOOM_SHAPE_AREA : LOOM_SHAPE_PATH;
	Marker.settings.closed = bClosed;
	Marker.settings.smooth = false;
	for (int32 Step = 0; Steps > 0 && Step < Steps + (bClosed ? 0 : 1); Step++)
	{
		const float Key = static_cast<float>(Step) / static_cast<float>(StepsPerSpan);
		const FVector Place = World.InverseTransformPosition(Spline.GetLocationAtSplineInputKey(Key, ESplineCoordinateSpace::World));
		Marker.points.push_back(Loom::ToPlace(Place - Loom::ToVector(Marker.settings.center)));
		Marker.scales.push_back(Spline.GetScaleAtSplineInputKey(Key).Y);
	}
}

static std::optional<loom::Marker> LoomReadMarker(const ULoomMarkerComponent& Component, const FTransform& World)
{
	if (!Component.bEnabled) return std::nullopt;
	const auto* Spline = Cast<USplineComponent>(Component.GetAttachParent());
	const auto* Box = Cast<UBoxComponent>(Component.GetAttachParent());
	const FTransform Frame = (Spline || Box ? Component.GetAttachParent() : &Component)->GetComponentTransform().GetRelativeTransform(World);
	loom::Marker Marker;
	LoomMarker& Settings = Marker.settings;
	Marker.target = Loom::ToUtf8(Component.Target);
	Settings.role = static_cast<LoomMarkerRole>(Component.MarkerRole);
	Settings.width = Component.Width;
	Settings.blend = Component.Blend;
	Settings.priority = Component.Priority;
	Settings.on_ground = Component.bOnGround;
	Settings.has_heights = Component.VerticalExtent > 0;
	Settings.heights[0] = Frame.GetLocation().Z - Component.VerticalExtent;
	Settings.heights[1] = Frame.GetLocation().Z + Component.VerticalExtent;
	std::copy_n(Loom::ToPlace(Frame.GetLocation()).data(), 3, Settings.center);
	if (Spline)
	{
		LoomReadSpline(*Spline, World, Component.bFill, Marker);
		return Marker;
	}
	const FQuat Turn = Frame.GetRotation();
	const double Rotation[] = {Turn.X, Turn.Y, Turn.Z, Turn.W};
	std::copy_n(Rotation, 4, Settings.rotation);
	Settings.shape = Box ? LOOM_SHAPE_BOX : LOOM_SHAPE_POINTS;
	if (Box)
	{
		std::copy_n(Loom::ToPlace(Box->GetUnscaledBoxExtent() * Frame.GetScale3D().GetAbs() * 2.0).data(), 3, Settings.size);
		return Marker;
	}
	Marker.points.emplace_back();
	Marker.scales.push_back(Frame.GetScale3D().GetAbs().Z);
	return Marker;
}

void Loom::UpdateMarkers(const AActor& World, const TArray<ULoomMarkerComponent*>& Registered, loom::Session& Session)
{
	std::vector<const ULoomMarkerComponent*> Components;
	std::vector<std::string> Names;
	for (const ULoomMarkerComponent* Component : Registered)
	{
		if (Component->GetWorld() != World.GetWorld() || !Component->GetOwner()) continue;
		Components.push_back(Component);
		// For an actor in a level, this is the same in the editor, in the game and on every machine.
		Names.push_back(ToUtf8(Component->GetOwner()->GetName()) + "." + ToUtf8(Component->GetName()));
	}
	Session.set_markers(Names, [&](size_t Index) { return LoomReadMarker(*Components[Index], World.GetActorTransform()); });
}
