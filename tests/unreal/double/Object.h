// A test double of Unreal's CoreUObject module. Objects are freed only by `Double::CollectGarbage`.
#pragma once

#include <map>
#include <set>

#include "Core.h"

#define UCLASS(...)
#define USTRUCT(...)
#define UENUM(...)
#define UPROPERTY(...)
#define UFUNCTION(...)
#define DOUBLE_JOIN(File, Line) File##_##Line##_GENERATED_BODY
#define DOUBLE_BODY(File, Line) DOUBLE_JOIN(File, Line)
#define GENERATED_BODY() DOUBLE_BODY(CURRENT_FILE_ID, __LINE__)
#define DOUBLE_CLASS(Class, Parent)                                           \
public:                                                                       \
    using Super = Parent;                                                     \
    static UClass* StaticClass() { return Double::ClassOf<Class, Parent>(); } \
    UClass* GetClass() const override { return StaticClass(); }

enum EObjectFlags {
    RF_NoFlags = 0,
    RF_Public = 1,
    RF_Standalone = 2,
    RF_Transactional = 4,
    RF_Transient = 8,
    RF_DuplicateTransient = 16,
    RF_TextExportTransient = 32
};
constexpr EObjectFlags operator|(EObjectFlags A, EObjectFlags B) { return EObjectFlags(int(A) | int(B)); }
enum ELoadFlags { LOAD_NoWarn = 1, LOAD_Quiet = 2 };

class UClass;
class UWorld;
struct FPropertyChangedEvent {};
using FLifetimeProperty = std::string;

class UObject {
public:
    static inline std::map<uint32, UObject*> All;
    static inline uint32 LastId = 0;
    // What the next object is made with.
    static inline UObject* NextOuter = nullptr;

    UObject() { GAME_THREAD_ONLY(), All[Id] = this; }
    virtual ~UObject() { All.erase(Id); }
    static UClass* StaticClass() { return nullptr; }
    virtual UClass* GetClass() const { return nullptr; }
    virtual UWorld* GetWorld() const { return GAME_THREAD_ONLY(), Outer && !bIsUnreachable ? Outer->GetWorld() : nullptr; }
    virtual void BeginDestroy() { bHasBegunDestroy = true; }
    virtual void GetLifetimeReplicatedProps(TArray<FLifetimeProperty>&) const {}
    uint32 GetUniqueID() const { return Id; }
    FString GetName() const { return Name; }
    bool Modify(bool) { return true; }
    void MarkPackageDirty() {}
#if WITH_EDITOR
    virtual void PostEditChangeProperty(FPropertyChangedEvent&) {}
#endif
    template <class T>
    T* CreateDefaultSubobject(FName) {
        return NextOuter = this, new T;
    }

    // The double's own.
    virtual void AddReferences(std::vector<const UObject*>&) const {}
    const uint32 Id = ++LastId;
    UObject* const Outer = std::exchange(NextOuter, nullptr);
    EObjectFlags ObjectFlags = RF_NoFlags;
    int StrongReferences = 0;
    bool bIsGarbage = false;
    bool bIsUnreachable = false;
    bool bHasBegunDestroy = false;

private:
    FString Name = FString::Printf(L"Object_%u", Id);
};

inline bool IsValid(const UObject* Object) { return Object && !Object->bIsGarbage && !Object->bIsUnreachable; }

class UClass : public UObject {
public:
    UClass* Parent = nullptr;
    UObject* (*Make)() = nullptr;
    template <class T>
    T* GetDefaultObject() {
        if (!Default) (Default = Make())->StrongReferences++;
        return static_cast<T*>(Default);
    }

private:
    UObject* Default = nullptr;
};

namespace Double {
template <class T, class Parent>
UClass* ClassOf() {
    static UClass* const Class = [] {
        UObject* const Pending = std::exchange(UObject::NextOuter, nullptr);
        auto* New = new UClass;
        New->Parent = Parent::StaticClass();
        New->StrongReferences++;
        if constexpr (!std::is_abstract_v<T>) New->Make = []() -> UObject* { return new T; };
        return UObject::NextOuter = Pending, New;
    }();
    return Class;
}

// Frees every object that no root reaches. A stale pointer then shows under AddressSanitizer.
inline void CollectGarbage() {
    std::vector<const UObject*> Waiting;
    std::set<const UObject*> Reached;
    for (const auto& [Id, Object] : UObject::All) {
        if (Object->StrongReferences > 0 || Object->ObjectFlags & RF_Standalone) Waiting.push_back(Object);
    }
    std::set<const UObject*> Existing;
    for (const auto& [Id, Object] : UObject::All) Existing.insert(Object);
    while (!Waiting.empty()) {
        const UObject* Object = Waiting.back();
        Waiting.pop_back();
        if (!Existing.count(Object) || Object->bIsGarbage || !Reached.insert(Object).second) continue;
        Waiting.push_back(Object->Outer);
        Object->AddReferences(Waiting);
    }
    std::vector<UObject*> Dead;
    for (const auto& [Id, Object] : UObject::All) {
        if (!Reached.count(Object)) Object->bIsUnreachable = true, Dead.push_back(Object);
    }
    for (UObject* Object : Dead) Object->BeginDestroy(), RULE(Object->bHasBegunDestroy, "BeginDestroy must call Super");
    for (UObject* Object : Dead) delete Object;
}
}  // namespace Double

template <class T>
T* NewObject(UObject* Outer, FName = NAME_None, EObjectFlags Flags = RF_NoFlags) {
    RULE(Outer, "an object needs an outer");
    UObject::NextOuter = Outer;
    T* Object = new T;
    return Object->ObjectFlags = Flags, Object;
}

template <class T>
class TObjectPtr {
public:
    TObjectPtr(T* From = nullptr) : Pointer(From) {}
    T* Get() const { return Pointer; }
    operator T*() const { return Pointer; }
    T* operator->() const { return Pointer; }
    T& operator*() const { return *Pointer; }

private:
    T* Pointer;
};

template <class T, class From>
auto Cast(From* Object) {
    using Result = std::conditional_t<std::is_const_v<From>, const T, T>;
    for (UClass* Class = Object ? Object->GetClass() : nullptr; Class; Class = Class->Parent) {
        if (Class == T::StaticClass()) return static_cast<Result*>(Object);
    }
    return static_cast<Result*>(nullptr);
}

template <class T, class From>
auto Cast(const TObjectPtr<From>& Object) {
    return Cast<T>(Object.Get());
}

template <class T>
class TWeakObjectPtr {
public:
    TWeakObjectPtr() = default;
    TWeakObjectPtr(const T* Object) : Id(Object ? Object->GetUniqueID() : 0) {}
    T* Get() const {
        GAME_THREAD_ONLY();
        const auto Found = UObject::All.find(Id);
        return Found != UObject::All.end() && ::IsValid(Found->second) ? static_cast<T*>(Found->second) : nullptr;
    }
    bool IsValid() const { return Get() != nullptr; }
    T* operator->() const { return RULE(IsValid(), "stale pointer"), Get(); }
    bool operator==(const TWeakObjectPtr&) const = default;

private:
    uint32 Id = 0;
};

//@ UObject/ObjectMacros.h
//@ UObject/WeakObjectPtr.h
//@ UObject/StrongObjectPtr.h TStrongObjectPtr
template <class T>
class TStrongObjectPtr {
public:
    TStrongObjectPtr() = default;
    TStrongObjectPtr(const TStrongObjectPtr&) = delete;
    ~TStrongObjectPtr() { Reset(); }
    void Reset(T* New = nullptr) {
        if (Pointer) Pointer->StrongReferences--;
        if ((Pointer = New)) Pointer->StrongReferences++;
    }
    bool IsValid() const { return Pointer != nullptr; }
    T* Get() const { return static_cast<T*>(Pointer); }
    T& operator*() const { return *Get(); }

private:
    UObject* Pointer = nullptr;
};

namespace Double {
// What the project has on disk, and which of it is in memory.
inline std::map<std::wstring, UObject*> Content;
inline std::set<std::wstring> Loaded;
}  // namespace Double

struct FSoftObjectPath {
    std::wstring Path;
    UObject* TryLoad() const {
        return Double::Content.count(Path) ? (Double::Loaded.insert(Path), Double::Content[Path]) : nullptr;
    }
    bool operator==(const FSoftObjectPath&) const = default;
};

template <class T>
struct TSoftObjectPtr {
    FSoftObjectPath Target;
    const FSoftObjectPath& ToSoftObjectPath() const { return Target; }
    bool IsNull() const { return Target.Path.empty(); }
    T* Get() const { return Double::Loaded.count(Target.Path) ? static_cast<T*>(Target.TryLoad()) : nullptr; }
};

template <class T>
struct TSoftClassPtr : TSoftObjectPtr<UClass> {};

//@ Templates/SubclassOf.h TSubclassOf
template <class T>
struct TSubclassOf {
    UClass* Get() const { return Class; }
    UClass* Class = nullptr;
};

template <class T>
T* LoadObject(UObject*, const TCHAR* Name, const TCHAR*, uint32, void*) {
    return Cast<T>(FSoftObjectPath{Name}.TryLoad());
}

template <class... Arguments>
struct TDoubleDelegate {
    std::vector<std::function<void(Arguments...)>> Listeners;
    void Broadcast(Arguments... All) const {
        GAME_THREAD_ONLY();
        for (const auto& Listener : Listeners) Listener(All...);
    }
};
#define DECLARE_DYNAMIC_MULTICAST_DELEGATE(Name) using Name = TDoubleDelegate<>
#define DECLARE_DYNAMIC_MULTICAST_DELEGATE_OneParam(Name, A, NameA) using Name = TDoubleDelegate<A>

//@ UObject/Package.h GetTransientPackage CreatePackage
class UPackage : public UObject {
    DOUBLE_CLASS(UPackage, UObject)
};

inline UPackage* CreatePackage(const TCHAR* Name) {
    return RULE(Name[0] == L'/', "a package name starts with a slash"), new UPackage;
}

inline UPackage* GetTransientPackage() {
    static UPackage* const Package = new UPackage;
    return Package->StrongReferences = 1, Package;
}

//@ Misc/PackageName.h FPackageName
struct FPackageName {
    enum class EErrorCode {};
    static bool IsValidLongPackageName(const FString&, bool, EErrorCode*);
    static bool IsValidLongPackageName(const FString& Name, bool, FText*) { return Name.Left(6) == L"/Game/"; }
};

//@ Net/UnrealNetwork.h DOREPLIFETIME
#define DOREPLIFETIME(Class, Member) OutLifetimeProps.Add(sizeof(Class::Member) ? #Member : "")

// The engine's macros that collide with other people's names.
#define check(Holds) RULE(Holds, #Holds)
#define verify(Holds) RULE(Holds, #Holds)
#define ensure(Holds) RULE(Holds, #Holds)
#define PI 3.1415926535897932f
