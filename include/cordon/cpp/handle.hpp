// Ownership of a handle, and of the callbacks that it points to.
#pragma once

#include <map>

#include "callback.hpp"

namespace cordon {
inline namespace v1 {
namespace detail {

// It can be moved but not copied. One that has been moved from holds null, which every call refuses.
template <class Object, void (*destroy)(Object*)>
class Handle {
 public:
  // For calls of the C ABI.
  Object* handle() { return object_.get(); }
  const Object* handle() const { return object_.get(); }

  // Copies of these keep the callbacks alive.
  using Callbacks = std::map<void (*)(), std::shared_ptr<void>>;
  const Callbacks& callbacks() const { return callbacks_; }

 protected:
  template <class Create, class... Arguments>
  explicit Handle(Create create, Arguments... arguments) {
    Object* object = nullptr;
    check(create(arguments..., &object));
    object_.reset(object);
  }

  // Calls setter(handle, arguments..., relay, user), and keeps the callback until the setter's next use.
  template <class Setter, class Signature, class Relay, class... Arguments>
  void attach(Setter* setter, const Callback<Signature>& callback, Relay* relay, Arguments... arguments) {
    std::shared_ptr<void>& kept = kept_for(setter);
    std::shared_ptr<void> user = callback.user();
    check(setter(handle(), arguments..., user ? relay : nullptr, user.get()));
    kept = std::move(user);
  }

  // Where a setter's callback is kept. Take it before the call, so that nothing can fail afterwards.
  template <class Setter>
  std::shared_ptr<void>& kept_for(Setter* setter) {
    return callbacks_[reinterpret_cast<void (*)()>(setter)];
  }

  // For a call that adds a callback, in place of replacing one. Returns its `user` pointer.
  template <class Adder>
  void* keep_also(Adder* adder, std::shared_ptr<void> user) {
    std::shared_ptr<void>& kept = kept_for(adder);
    auto all = std::make_shared<std::vector<std::shared_ptr<void>>>();
    if (kept) *all = *std::static_pointer_cast<std::vector<std::shared_ptr<void>>>(kept);
    all->push_back(std::move(user));
    kept = all;
    return all->back().get();
  }

 private:
  struct Destroy {
    void operator()(Object* object) const { destroy(object); }
  };

  Callbacks callbacks_;
  std::unique_ptr<Object, Destroy> object_;
};

}  // namespace detail
}  // namespace v1
}  // namespace cordon
