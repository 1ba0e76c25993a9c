#include "LoomRuntime.h"
#include "LoomWorld.h"
#include "Misc/FileHelper.h"
#include "Misc/Paths.h"

namespace LoomEdits
{
static auto Stroke(LoomEditKind Kind, const FLoomBrush& Brush, double HeightInMetres = 0)
{
	return [=](FLoomRuntime& Runtime, LoomEdit& Out) {
		Out = loom::default_edit(Kind, Runtime.ToLocal(Brush.Center));
		Out.radius = Brush.RadiusInMetres;
		Out.hardness = Brush.Hardness;
		Out.strength = Brush.Strength;
		Out.metres = HeightInMetres;
		return true;
	};
}

/** Sets the destination, the rotation and the scale. */
static void SetPose(const FLoomRuntime& Runtime, const FTransform& Placed, LoomEdit& Out)
{
	const FTransform Local = Placed.GetRelativeTransform(Runtime.GetFrame());
	const FQuat Rotation = Local.GetRotation();
	std::copy_n(Loom::ToPlace(Local.GetLocation()).begin(), 3, Out.destination);
	std::copy_n(std::array<double, 4>{Rotation.X, Rotation.Y, Rotation.Z, Rotation.W}.begin(), 4, Out.rotation);
	Out.scale = Local.GetScale3D().Z;
}

/** Sets the index to that of a name among those that `NameOf` gives. */
template <class F>
static bool SetIndex(FLoomRuntime& Runtime, const FString& Name, size_t Count, F NameOf, LoomEdit& Out)
{
	FString Known;
	for (Out.index = 0; Out.index < Count; Out.index++)
	{
		if (Loom::ToUtf8(Name) == NameOf(Out.index)) return true;
		Known = Known + TEXT(" ") + Loom::ToText(NameOf(Out.index));
	}
	Runtime.Complain(FString::Printf(TEXT("the recipe has no `%s`: use one of%s"), *Name, *Known));
	return false;
}
} // namespace LoomEdits

bool ALoomWorld::Edit(TFunctionRef<bool(FLoomRuntime&, LoomEdit&)> Make, int64* AddedId)
{
	const TSharedPtr<FLoomRuntime> Current = Prepare();
	LoomEdit Change = {};
	if (!Current.IsValid() || !Current->Session.world() || !Make(*Current, Change)) return false;
	const auto Id = Current->Session.world()->edit(Change);
	if (AddedId) *AddedId = static_cast<int64>(*Id);
	Current->Session.expect_changes();
	return Current->Accept(Id.status());
}

bool ALoomWorld::RaiseGround(const FLoomBrush& Brush, double HeightInMetres) { return Edit(LoomEdits::Stroke(LOOM_EDIT_RAISE, Brush, HeightInMetres)); }

bool ALoomWorld::LowerGround(const FLoomBrush& Brush, double HeightInMetres) { return Edit(LoomEdits::Stroke(LOOM_EDIT_LOWER, Brush, HeightInMetres)); }

bool ALoomWorld::FlattenGround(const FLoomBrush& Brush) { return Edit(LoomEdits::Stroke(LOOM_EDIT_FLATTEN, Brush)); }

bool ALoomWorld::SmoothGround(const FLoomBrush& Brush) { return Edit(LoomEdits::Stroke(LOOM_EDIT_SMOOTH, Brush)); }

bool ALoomWorld::PaintGround(const FLoomBrush& Brush, const FString& MaterialName)
{
	return Edit([&](FLoomRuntime& Current, LoomEdit& Out) {
		const loom::World& Library = *Current.Session.world();
		const auto NameOf = [&](size_t Index) { return Library.material(Index)->name; };
		return LoomEdits::Stroke(LOOM_EDIT_PAINT, Brush)(Current, Out) && LoomEdits::SetIndex(Current, MaterialName, Library.info()->material_count, NameOf, Out);
	});
}

bool ALoomWorld::FindInstance(FVector Place, FLoomInstance& Found, double RadiusInMetres, bool bWithDetail)
{
	const TSharedPtr<FLoomRuntime> Current = Prepare();
	if (!Current.IsValid() || !Current->Session.world()) return false;
	const LoomContent Content = bWithDetail ? LOOM_CONTENT_ALL : LOOM_CONTENT_COLLIDERS | LOOM_CONTENT_POINTS;
	const auto Nearest = Current->Session.world()->find_instance(Current->ToLocal(Place), RadiusInMetres, Content);
	if (!Current->Accept(Nearest.status()) || !Nearest->has_value()) return false;
	const LoomInstance& From = **Nearest;
	const FQuat Rotation(From.rotation[0], From.rotation[1], From.rotation[2], From.rotation[3]);
	Found.Id = static_cast<int64>(From.id);
	Found.AssetName = Loom::ToText(Current->Session.world()->asset(From.asset)->name);
	Found.Transform = FTransform(Rotation.GetNormalized(), Loom::ToVector(From.place), Loom::ToVector(From.scale)) * Current->GetFrame();
	return true;
}

bool ALoomWorld::RemoveInstance(int64 InstanceId, FVector Place)
{
	return Edit([&](FLoomRuntime& Current, LoomEdit& Out) {
		Out = loom::default_edit(LOOM_EDIT_REMOVE, Current.ToLocal(Place));
		Out.id = static_cast<uint64_t>(InstanceId);
		return true;
	});
}

bool ALoomWorld::MoveInstance(int64 InstanceId, FVector Place, const FTransform& Destination)
{
	return Edit([&](FLoomRuntime& Current, LoomEdit& Out) {
		Out = loom::default_edit(LOOM_EDIT_MOVE, Current.ToLocal(Place));
		Out.id = static_cast<uint64_t>(InstanceId);
		LoomEdits::SetPose(Current, Destination, Out);
		return true;
	});
}

bool ALoomWorld::AddInstance(const FString& AssetName, const FTransform& Destination, int64& InstanceId)
{
	const auto Make = [&](FLoomRuntime& Current, LoomEdit& Out) {
		const loom::World& Library = *Current.Session.world();
		Out = loom::default_edit(LOOM_EDIT_ADD, Current.ToLocal(Destination.GetLocation()));
		LoomEdits::SetPose(Current, Destination, Out);
		return LoomEdits::SetIndex(Current, AssetName, Library.info()->asset_count, [&](size_t Index) { return Library.asset(Index)->name; }, Out);
	};
	return Edit(Make, &InstanceId);
}

bool ALoomWorld::UndoEdit()
{
	const TSharedPtr<FLoomRuntime> Current = Prepare();
	if (!Current.IsValid() || !Current->Session.world()) return false;
	Current->Session.expect_changes();
	return Current->Session.world()->undo().code() == LOOM_OK;
}

void ALoomWorld::ClearEdits()
{
	Edit([](FLoomRuntime&, LoomEdit& Out) {
		Out = loom::default_edit(LOOM_EDIT_CLEAR);
		return true;
	});
}

TArray<uint8> ALoomWorld::SaveEdits()
{
	const TSharedPtr<FLoomRuntime> Current = Prepare();
	return Current.IsValid() && Current->Session.world() ? Current->Save() : TArray<uint8>();
}

bool ALoomWorld::LoadEdits(const TArray<uint8>& Save, ELoomLoadMode Mode)
{
	const TSharedPtr<FLoomRuntime> Current = Prepare();
	return Current.IsValid() && Current->Session.world() && Current->Load(Save, Mode);
}

bool ALoomWorld::SaveEditsToFile(const FString& Path)
{
	const TArray<uint8> Save = SaveEdits();
	const loom::Span<uint8_t> View(Save.GetData(), static_cast<size_t>(Save.Num()));
	return !Save.IsEmpty() && Runtime->Accept(loom::write_atomically(Loom::ToUtf8(FLoomRuntime::InSavedFolder(Path)).c_str(), View));
}

bool ALoomWorld::LoadEditsFromFile(const FString& Path, ELoomLoadMode Mode)
{
	TArray<uint8> Save;
	const FString File = FLoomRuntime::InSavedFolder(Path);
	return FPaths::FileExists(File) && FFileHelper::LoadFileToArray(Save, *File, 0) && LoadEdits(Save, Mode);
}
