#include "ampl/deep_stack.hpp"

#include <pthread.h>

#include <future>
#include <string>
#include <system_error>

namespace cordon::ampl {

void run_with_stack(std::size_t bytes, const std::function<void()>& work) {
  using Task = std::packaged_task<void()>;
  Task task(work);
  const auto run = [](void* given) -> void* {
    (*static_cast<Task*>(given))();
    return nullptr;
  };
  pthread_attr_t attributes;
  pthread_t thread{};
  pthread_attr_init(&attributes);
  int error = pthread_attr_setstacksize(&attributes, bytes);
  if (error == 0) error = pthread_create(&thread, &attributes, run, &task);
  pthread_attr_destroy(&attributes);
  if (error != 0) {
    throw std::system_error(
        error, std::generic_category(),
        "cannot get the stack of " + std::to_string(bytes) + " bytes that the model's formulas need");
  }
  pthread_join(thread, nullptr);
  task.get_future().get();
}

}  // namespace cordon::ampl
