#include "LoomRuntime.h"

#include "Components/SceneComponent.h"
#include "Engine/World.h"
#include "GameFramework/Pawn.h"
#include "GameFramework/PlayerController.h"
#include "LoomMarkerComponent.h"
#include "LoomMarkers.h"
#include "LoomObserverComponent.h"
#include "LoomWorld.h"
#include "Misc/Paths.h"

FLoomRuntime::FLoomRuntime(ALoomWorld& InOwner)
	: Session(GetOptions(InOwner, Loom::ToUtf8(InSavedFolder(InOwner.CacheFolder))), [this](const std::string& Message) { Complain(Loom::ToText(Message.c_str())); }),
	  Owner(InOwner),
	  Fixed(GetFixedSettings()),
	  Stage(InOwner, *InOwner.Anchor, Session, Assets)
{
	Owner.Anchor->SetRelativeLocation(FVector::ZeroVector);
}

FLoomRuntime::FFixedSettings FLoomRuntime::GetFixedSettings() const
{
	return {Owner.LodFactor, Owner.Threads, Loom::ToUtf8(Owner.CacheFolder), Owner.CacheMebibytes, Owner.CollisionProfile, Owner.TerrainMaterial.Get(), Owner.WaterMaterial.Get(), Owner.AssetMaterial.Get(),
			Owner.WallMaterial.Get(), Owner.RoofMaterial.Get(), Owner.RoadMaterial.Get(), Owner.CaveMaterial.Get()};
}

FLoomSource FLoomRuntime::GetSource() const { return {Owner.Recipe.Get(), Owner.Recipe ? Owner.Recipe->Revision : 0, Loom::ToUtf8(Owner.Preset)}; }

FString FLoomRuntime::InSavedFolder(const FString& Path) { return FPaths::ConvertRelativePathToFull(FPaths::ConvertRelativePathToFull(FPaths::ProjectSavedDir()), Path); }

LoomWorldOptions FLoomRuntime::GetOptions(const ALoomWorld& From, const std::string& Cache)
{
	LoomWorldOptions Options = loom::default_options(LOOM_SPACE_UNREAL);
	Options.vertex_arrays = LOOM_VERTEX_TANGENTS | LOOM_VERTEX_WEIGHTS | LOOM_VERTEX_COLORS;
	Options.lod_factor = FMath::Clamp(From.LodFactor, 0.5f, 8.0f);
	Options.threads = static_cast<uint32_t>(FMath::Clamp(From.Threads, 0, 256));
	Options.cache_folder = From.CacheFolder.IsEmpty() ? nullptr : Cache.c_str();
	Options.cache_bytes = static_cast<uint64_t>(FMath::Max(From.CacheMebibytes, 0)) << 20;
	// It runs on the workers, so it touches no object. Errors come back from the next poll.
	Options.log = [](void*, LoomLogLevel Level, const char* Message) {
		if (Level != LOOM_LOG_WARNING) return;
		UE_LOG(LogWorldloom, Warning, TEXT("%s"), *Loom::ToText(Message));
	};
	return Options;
}

void FLoomRuntime::Complain(const FString& Message)
{
	// A query in a loop would fill the log.
	if (!Complaints.IsEmpty() && Complaints.Last() == Message) return;
	UE_LOG(LogWorldloom, Error, TEXT("%s"), *Message);
	Complaints.Add(Message);
}

bool FLoomRuntime::Accept(const loom::Status& Status)
{
	if (!Status) Complain(Loom::ToText(Status.message().c_str()));
	return static_cast<bool>(Status);
}

const FTransform& FLoomRuntime::GetFrame() const { return Owner.Anchor->GetComponentTransform(); }

loom::Place FLoomRuntime::ToLocal(const FVector& Place) const { return Loom::ToPlace(GetFrame().InverseTransformPosition(Place)); }

loom::Result<loom::Recipe> FLoomRuntime::ReadRecipe() const
{
	const ULoomRecipe* Recipe = Owner.Recipe;
	if (!Recipe || Recipe->Text.IsEmpty()) return loom::Recipe::from_preset(Loom::ToUtf8(Owner.Preset).c_str());
	const std::string Text = Loom::ToUtf8(Recipe->Text);
	return loom::Recipe::from_bytes(Loom::ToUtf8(Recipe->GetName()).c_str(), Text.data(), Text.size(), [this](const char* Path) { return FindFile(Path); });
}

loom::Span<uint8_t> FLoomRuntime::FindFile(const char* Path) const
{
	if (!Owner.Recipe) return {};
	for (const FLoomFile& File : Owner.Recipe->Files)
	{
		if (Loom::ToUtf8(File.Path) == Path) return {File.Bytes.GetData(), static_cast<size_t>(File.Bytes.Num())};
	}
	return {};
}

TArray<uint8> FLoomRuntime::Save()
{
	const auto Bytes = Session.world()->save();
	if (Bytes->size() <= static_cast<size_t>(INT32_MAX)) return Accept(Bytes.status()) ? TArray<uint8>(Bytes->data(), static_cast<int32>(Bytes->size())) : TArray<uint8>();
	Complain(TEXT("the save is too large for an array: use fewer points in markers"));
	return TArray<uint8>();
}

bool FLoomRuntime::Load(const TArray<uint8>& Bytes, ELoomLoadMode Mode)
{
	const loom::Span<uint8_t> View(Bytes.GetData(), static_cast<size_t>(Bytes.Num()));
	Session.expect_changes();
	if (Mode != ELoomLoadMode::World) return Accept(Session.world()->load(View, Mode == ELoomLoadMode::IfSame ? LOOM_MISMATCH_REFUSE : LOOM_MISMATCH_ACCEPT));
	if (!Session.restore(View, [this](const char* Path) { return FindFile(Path); })) return false;
	RestoredSeed = Owner.Seed = static_cast<int64>(Session.recipe().info()->seed);
	Owner.Parameters.Reset();
	ListParameters();
	Configure(false);
	return true;
}

TSharedPtr<FLoomKeptEdits> FLoomRuntime::Keep() { return MakeShared<FLoomKeptEdits>(FLoomKeptEdits{Save(), Source, RestoredSeed}); }

void FLoomRuntime::Resume(const FLoomKeptEdits& Kept)
{
	const bool bStandsIn = Kept.RestoredSeed == Owner.Seed && Kept.Source == Source;
	if (!bStandsIn || !Load(Kept.Save, ELoomLoadMode::World)) Load(Kept.Save, ELoomLoadMode::EditsOnly);
}

void FLoomRuntime::ListParameters()
{
	TArray<FLoomParameter> Listed;
	for (size_t Index = 0; Index < Session.recipe().info()->parameter_count; Index++)
	{
		const LoomParameter Declared = *Session.recipe().parameter(Index);
		FLoomParameter& Entry = Listed.Emplace_GetRef();
		Entry.Name = Loom::ToText(Declared.name);
		Entry.Value = Declared.value;
		Entry.Default = Declared.default_value;
		Entry.Description = FString::Printf(TEXT("%s (%g to %g)"), *Loom::ToText(Declared.description), Declared.min, Declared.max);
		for (const FLoomParameter& Before : Owner.Parameters)
		{
			if (Loom::ToUtf8(Before.Name) == Declared.name && Before.Value != Before.Default) Entry.Value = Before.Value;
		}
	}
	Owner.Parameters = MoveTemp(Listed);
}

void FLoomRuntime::Configure(bool bWithMarkers)
{
	if (bIsTicking) return;
	const FLoomSource Now = GetSource();
	const bool bIsNewSource = Source != Now || RestoredSeed.value_or(Owner.Seed) != Owner.Seed;
	Source = Now;
	if (bIsNewSource) RestoredSeed.reset();
	// A client's list is its server's.
	if (bIsNewSource && Session.set_recipe(ReadRecipe()) && Owner.GetNetMode() != NM_Client) ListParameters();
	std::map<std::string, double> Overrides;
	for (const FLoomParameter& Parameter : Owner.Parameters)
	{
		if (Parameter.Value != Parameter.Default) Overrides[Loom::ToUtf8(Parameter.Name)] = Parameter.Value;
	}
	Session.set_variation(Owner.Seed == -1 ? std::nullopt : std::optional<uint64_t>(static_cast<uint64_t>(Owner.Seed)), Overrides);
	if (bWithMarkers || bIsNewSource) Loom::UpdateMarkers(Owner, ULoomMarkerComponent::GetRegistered(), Session);
	if (Session.apply() != loom::Session::Change::recipe) return;
	for (const FString& Name : Assets.Load(*Session.world(), Owner.Recipe))
	{
		Complain(FString::Printf(TEXT("%s maps `%s`, which its recipe does not have: rename or remove the entry"), *Owner.Recipe->GetName(), *Name));
	}
	WornSeason.reset();
}

void FLoomRuntime::Tick(double Seconds)
{
	// The rest of the budget is for steps whose cost cannot be foreseen.
	constexpr double PlannedShare = 0.7;
	const TGuardValue<bool> Guard(bIsTicking, true);
	if (Session.world() && Assets.IsLoaded())
	{
		if (std::exchange(WornSeason, Owner.Season) != Owner.Season) Stage.Redress();
		if (Session.world()->info()->has_runner)
		{
			const auto Offset = Session.world()->advance_runner(Owner.GetWorld()->IsGameWorld() ? Seconds : 0);
			if (Accept(Offset.status())) Owner.Anchor->SetRelativeLocation(Loom::ToVector(*Offset));
		}
		else if (!Owner.Anchor->GetRelativeLocation().IsZero())
		{
			Owner.Anchor->SetRelativeLocation(FVector::ZeroVector);
		}
		const std::chrono::duration<double, std::milli> Budget(PlannedShare * FMath::Clamp(Owner.FrameBudget, 0.0, 1000.0));
		Session.stream(Stage, std::chrono::duration_cast<loom::Clock::duration>(Budget));
	}
	if (Session.world()) Observe(Seconds);
	Stage.Announce();
	for (const FString& Message : std::exchange(Complaints, TArray<FString>())) Owner.OnError.Broadcast(Message);
	if (Session.has_become_settled()) Owner.OnSettled.Broadcast();
}

void FLoomRuntime::Observe(double Seconds)
{
	UWorld* World = Owner.GetWorld();
	const bool bDraws = Owner.GetNetMode() != NM_DedicatedServer;
	const double ActorRange = Assets.HasActors() && Owner.GetNetMode() != NM_Client ? Owner.ActorDistanceInMetres : 0;
	std::vector<loom::Observer> Observers;
	TArray<AActor*> Bodies;
	const auto AddObserver = [&](const UObject& Identity, const FVector& Place, double View, double Collision) {
		const double Drawn = bDraws ? View : 0;
		Observers.push_back({Identity.GetUniqueID(), ToLocal(Place), Drawn, FMath::Max(Drawn, Collision > 0 ? ActorRange : 0), Collision});
	};
	if (!World->IsGameWorld())
	{
		// A viewport that has drawn nothing this frame has not moved.
		if (World->ViewLocationsRenderedLastFrame.IsEmpty()) return;
		for (const FVector& Eye : World->ViewLocationsRenderedLastFrame)
		{
			Observers.push_back({Observers.size(), ToLocal(Eye), Owner.ViewDistanceInMetres, Owner.ViewDistanceInMetres, 0});
		}
		Session.set_observers(Observers, Seconds);
		return;
	}
	for (auto Players = World->GetPlayerControllerIterator(); Players && Owner.bFollowPlayers; ++Players)
	{
		const APlayerController* Player = Players->Get();
		if (Player && Player->IsLocalController())
		{
			FVector Eye;
			FRotator Unused;
			Player->GetPlayerViewPoint(Eye, Unused);
			AddObserver(*Player, Eye, Owner.ViewDistanceInMetres, 0);
		}
		if (APawn* Pawn = Player ? Player->GetPawn() : nullptr)
		{
			AddObserver(*Pawn, Pawn->GetActorLocation(), 0, Owner.ColliderRangeInMetres);
			if (Owner.bHoldPlayers && Owner.ColliderRangeInMetres > 0) Bodies.AddUnique(Pawn);
		}
	}
	for (const ULoomObserverComponent* Observer : ULoomObserverComponent::GetRegistered())
	{
		if (Observer->GetWorld() != World) continue;
		AddObserver(*Observer, Observer->GetComponentTransform().GetLocation(), Observer->ViewDistanceInMetres, Observer->ColliderRangeInMetres);
		AActor* Body = Observer->GetOwner();
		if (Observer->bHoldOwner && Observer->ColliderRangeInMetres > 0 && Body && Body != &Owner) Bodies.AddUnique(Body);
	}
	Session.set_observers(Observers, Seconds);
	HoldActors(Bodies);
}

void FLoomRuntime::HoldActors(const TArray<AActor*>& Actors)
{
	constexpr double RadiusInMetres = 2;
	const auto GetFloor = [this](const FVector& Place) {
		FVector Floor = FVector::ZeroVector;
		return Owner.FindCaveFloor(Place, Floor) ? Floor.Z : Owner.GetHeightAt(Place);
	};
	Holder.Keep(Actors);
	for (AActor* Actor : Actors)
	{
		if (!IsValid(Actor)) continue;
		const bool bHasGround = Owner.IsReadyAt(Actor->GetActorLocation(), RadiusInMetres);
		if (!bHasGround || Holder.IsNew(*Actor)) Holder.Hold(*Actor);
		if (bHasGround && Holder.Release(*Actor, GetFloor))
		{
			Owner.OnActorReleased.Broadcast(Actor);
		}
	}
}
